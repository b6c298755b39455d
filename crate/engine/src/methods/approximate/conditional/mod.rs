//! Conditional Monte Carlo: draw every term but one, and average the exact density of that one.
//!
//! Each draw gives that density a shift, the sum of the other terms, and a location. Draws that
//! are closer in both than the density can tell apart are merged into two, with the same moments.
//! 10⁵ draws become a mixture of a few thousand, and the estimate moves by a small fraction of
//! its noise.

mod archimedean;
mod gaussian;

use std::collections::BTreeMap;

use super::{Estimator, Fit, Lognormal, Method, Registration};
use crate::base::{Result, Signed, ln_sum};
use crate::methods::measure::Cell;
use crate::methods::{PositiveSum, Run};
use crate::numeric::kernels::{exp_below, ln_each};

pub(crate) const REGISTRATION: Registration = Registration {
    name: "conditional-mc",
    title: "Conditional Monte Carlo",
    options: &["samples", "seed"],
    fit: |sum, method| {
        let (terms, run) = (sum.terms(REGISTRATION.title)?, method.run(sum)?);
        let fit = sum.cache().get(run, || match terms.copula() {
            Some(generator) => archimedean::fit(sum, terms, run, generator),
            None => gaussian::fit(sum, terms, run),
        })?;
        Ok(Fit::clone(&fit))
    },
};

/// Fewer draws than this within one term's width leave the estimate a row of spikes.
const FEWEST_OVERLAPPING: f64 = 30.0;

impl Method {
    /// Conditional Monte Carlo: the mean, over draws, of one term's density given the others.
    pub fn conditional_mc() -> Self {
        Self::named(REGISTRATION.name)
    }
}

/// The law of one term's logarithm, given the others.
trait Conditional: Send + Sync + 'static {
    fn ln_density(&self, z: f64) -> f64;
    fn ln_cdf(&self, z: f64) -> f64;
    fn ln_sf(&self, z: f64) -> f64;
}

/// Draws that were merged into one.
struct Node {
    shift: f64,
    /// Their location, in rows of cells.
    row: f64,
    /// The standard deviation of their locations, given the shift.
    scatter: f64,
    ln_weight: f64,
}

/// The draws in one cell of the plane of shift and location, in units of the cell's sides.
#[derive(Default)]
struct Group {
    shifts: Cell,
    rows: Cell,
    /// Σ shift × row.
    cross: f64,
}

/// Draws all terms but the one at `index`, and merges the draws. `row_of` gives a draw's location
/// from its logarithms, and `width` the width of the cells in a row.
fn merged(
    sum: &PositiveSum,
    run: Run,
    index: usize,
    row_of: &dyn Fn(&[f64]) -> f64,
    width: &dyn Fn(f64) -> f64,
) -> Result<Vec<Node>> {
    // Rows and columns can pass the largest integer, so they are keyed by their bits.
    let mut rows = BTreeMap::<u64, (f64, BTreeMap<u64, Group>)>::new();
    let (sampler, mut logs) = (sum.sampler(), vec![0.0; sum.draw_size() as usize]);
    run.repeat(logs.len() as f64 + 5.0, |rng| {
        sampler.draw_logs(rng, &mut logs);
        let up = row_of(&logs);
        exp_below(&mut logs, 0.0);
        logs[index] = 0.0;
        let shift: f64 = logs.iter().sum();
        let row = rows.entry(up.floor().to_bits());
        let (width, columns) = row.or_insert_with(|| (width(up.floor()), BTreeMap::new()));
        let across = shift / *width;
        let group = columns.entry(across.floor().to_bits()).or_default();
        let (across, up) = (across - across.floor(), up - up.floor());
        group.shifts.add(across);
        group.rows.add(up);
        group.cross += across * up;
    })?;
    let mut nodes = Vec::new();
    for (row, (width, columns)) in rows {
        for (column, group) in columns {
            let (shifts, rows) = (group.shifts, group.rows);
            // Within a cell, the location follows the shift along its regression line.
            let covariance = group.cross / shifts.count() - shifts.mean() * rows.mean();
            let slope = match shifts.variance() {
                0.0 => 0.0,
                variance => covariance / variance,
            };
            nodes.extend(shifts.nodes().map(|(across, count)| Node {
                shift: (f64::from_bits(column) + across) * width,
                row: f64::from_bits(row) + rows.mean() + slope * (across - shifts.mean()),
                scatter: (rows.variance() - slope * covariance).max(0.0).sqrt(),
                ln_weight: (count / run.samples as f64).ln(),
            }));
        }
    }
    Ok(nodes)
}

/// Shifted terms, by ascending shift.
struct Mixture<T> {
    nodes: Vec<Node>,
    terms: Vec<T>,
}

impl<T: Conditional> Mixture<T> {
    fn new(mut nodes: Vec<Node>, term: impl Fn(&Node) -> T) -> Self {
        nodes.sort_unstable_by(|a, b| a.shift.total_cmp(&b.shift));
        Self {
            terms: nodes.iter().map(term).collect(),
            nodes,
        }
    }

    /// `width` is that of a typical term's density.
    fn into_fit(self, sum: &PositiveSum, run: Run, width: f64) -> Fit {
        let Lognormal { mu, sigma } = Lognormal::matching(sum);
        Fit::new(self, &run.parameters()).warned(
            run.samples as f64 * width < FEWEST_OVERLAPPING * sigma * mu.exp(),
            "spiky",
            "One term's density is narrow beside the sum's, so the estimate is a row of spikes. It \
             needs far more samples.",
        )
    }

    /// Σ weight · exp(`ln_value`(term, ln(t − shift))) over the terms that start below `t`, and the
    /// nodes that are left.
    fn below(&self, t: f64, ln_value: impl Fn(&T, f64) -> f64) -> (Signed, &[Node]) {
        let (below, above) = (self.nodes).split_at(self.nodes.partition_point(|n| n.shift < t));
        // Each step has a loop of its own, so that the logarithms and exponentials use SIMD.
        let mut parts: Vec<f64> = below.iter().map(|node| t - node.shift).collect();
        ln_each(&mut parts);
        let mut top = f64::MIN;
        for ((part, node), term) in parts.iter_mut().zip(below).zip(&self.terms) {
            *part = node.ln_weight + ln_value(term, *part);
            top = if *part > top { *part } else { top };
        }
        exp_below(&mut parts, top);
        (Signed::from_ln(top + parts.iter().sum::<f64>().ln()), above)
    }
}

impl<T: Conditional> Estimator for Mixture<T> {
    fn pdf(&self, t: f64) -> Result<Signed> {
        Ok(self.below(t, |term, z| term.ln_density(z) - z).0)
    }

    fn cdf(&self, t: f64) -> Result<Signed> {
        Ok(Signed::from_ln(self.below(t, T::ln_cdf).0.ln.min(0.0)))
    }

    fn sf(&self, t: f64) -> Result<Signed> {
        let (total, above) = self.below(t, T::ln_sf);
        let total = total + Signed::from_ln(ln_sum(above.iter().map(|node| node.ln_weight)));
        Ok(Signed::from_ln(total.ln.min(0.0)))
    }
}
