//! The paper's measure of error: the L² distance between two densities of T, on (0, E T).
//!
//! The integral is taken over z = ln t. The exact values are computed once for each sum.

use std::sync::Arc;

use super::{Estimator, Signed, cache};
use crate::law::{Quantity, Side};
use crate::numeric::quadrature::gauss_legendre;
use crate::{Error, LognormalSum, Result};

const NODES: usize = 16;
/// Panels where the exact density matters. With these, the error of an expansion of order 200 is
/// right to 0.1%.
const PANELS: usize = 16;
/// The exact density counts as zero where its share of ∫f² is this many e-folds below the peak.
const DEPTH: f64 = 60.0;
/// A log density of Z this low adds nothing to the integral, so no deeper table is built for it.
const NEGLIGIBLE: f64 = -70.0;

/// Nodes, with the exact density at each.
pub(super) struct Grid {
    nodes: Vec<Node>,
    /// The nodes' lower limit, below which only the estimator has any mass.
    start: f64,
    /// The width of the first panel.
    width: f64,
    /// Densities are multiplied by E T, so that their squares cannot overflow.
    mean: f64,
    rule: Vec<(f64, f64)>,
}

struct Node {
    z: f64,
    /// Of dt/E T.
    weight: f64,
    exact: f64,
}

pub(super) fn grid(sum: &LognormalSum) -> Result<Arc<Grid>> {
    sum.approximations.grid.get((), || Grid::new(sum))
}

pub(super) fn error(sum: &LognormalSum, estimator: &dyn Estimator) -> Result<f64> {
    let errors = grid(sum)?.errors(&|z| Ok(vec![estimator.pdf(z.exp())?.scaled(z).value()]))?;
    Ok(errors[0])
}

impl Grid {
    fn new(sum: &LognormalSum) -> Result<Self> {
        let (law, mean) = (sum.law()?, sum.terms().mean());
        let ln_pdf = |z: f64| Ok(law.read(Quantity::Density, z.exp(), NEGLIGIBLE - z)?.ln());
        let floor = law.end(Side::Lower)?.value;
        if floor > 0.0 && sum.route() == crate::Route::RankOne {
            let reason =
                "the exact density is so steep at its least value that its square has no integral";
            return Err(Error::not_applicable("The L² error", reason));
        }
        // Walk down from the mean in steps of half a standard deviation of Z, or thereabouts.
        let (end, stride) = (
            mean.ln(),
            cache::rule(sum, 40.0, f64::INFINITY)?.mean_and_sd(&|z| z).1 / 2.0,
        );
        let (mut start, mut peak) = (end, f64::NEG_INFINITY);
        for _ in 0..200 {
            start -= stride;
            let share = 2.0 * ln_pdf(start)? + start;
            peak = peak.max(share);
            if share < peak - DEPTH {
                break;
            }
        }
        let start = start.max(floor.ln());
        // Laguerre polynomials oscillate fastest at the top, so the panels narrow towards it.
        let edge = |index: usize| {
            let share = 1.0 - index as f64 / PANELS as f64;
            end - (end - start) * share * (0.3 + 0.7 * share)
        };
        let (rule, width) = (gauss_legendre(NODES), edge(1) - start);
        let mut grid = Self {
            nodes: Vec::new(),
            start,
            width,
            mean,
            rule,
        };
        grid.nodes = (0..PANELS)
            .flat_map(|index| grid.panel(edge(index), edge(index + 1)))
            .collect();
        for node in &mut grid.nodes {
            node.exact = Signed::from_ln(ln_pdf(node.z)? + end).value();
        }
        Ok(grid)
    }

    fn panel(&self, from: f64, to: f64) -> Vec<Node> {
        let half = (to - from) / 2.0;
        let node = |&(position, weight): &(f64, f64)| {
            let z = from + half * (1.0 + position);
            Node {
                z,
                weight: half * weight * z.exp() / self.mean,
                exact: 0.0,
            }
        };
        self.rule.iter().map(node).collect()
    }

    /// The errors of several estimators at once. `densities(z)` gives their densities of Z.
    /// An error that is too large for a float, or whose integral diverges at 0, is infinite.
    pub fn errors(&self, densities: &dyn Fn(f64) -> Result<Vec<f64>>) -> Result<Vec<f64>> {
        let squares = |nodes: &[Node]| {
            let mut totals = Vec::new();
            for node in nodes {
                let (values, to_density) = (densities(node.z)?, self.mean / node.z.exp());
                totals.resize(values.len(), 0.0);
                for (total, value) in totals.iter_mut().zip(values) {
                    let miss = value * to_density - node.exact;
                    *total += node.weight * miss * miss;
                }
            }
            Ok(totals)
        };
        let mut totals: Vec<f64> = squares(&self.nodes)?;
        // A reference that is wider than the sum reaches further down.
        let (mut top, mut width) = (self.start, self.width);
        let mut heights = vec![0.0; totals.len()];
        loop {
            let parts = squares(&self.panel(top - width, top))?;
            // However small it is so far, an integrand that still rises may diverge.
            let open: Vec<_> = (0..parts.len())
                .map(|i| parts[i] > 1e-7 * totals[i] || parts[i] / width > heights[i])
                .collect();
            heights = parts.iter().map(|part| part / width).collect();
            totals
                .iter_mut()
                .zip(&parts)
                .for_each(|(total, part)| *total += part);
            (top, width) = (top - width, (1.3 * width).min(40.0));
            let exhausted = top < (self.mean.ln() - 600.0).max(-660.0);
            if exhausted || !open.contains(&true) {
                let finish = |(total, open): (&f64, bool)| {
                    if open || total.is_nan() {
                        f64::INFINITY
                    } else {
                        (total / self.mean).sqrt()
                    }
                };
                return Ok(totals.iter().zip(open).map(finish).collect());
            }
        }
    }
}
