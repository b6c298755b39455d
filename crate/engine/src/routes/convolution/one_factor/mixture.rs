//! The integral over the factor, with the quantile function interpolated between conditional laws.

use super::conditional::Conditional;
use crate::base::{LnEstimate, largest, progress};
use crate::numeric::quadrature::{breaks, ln_integral};
use crate::numeric::roots::Search;
use crate::numeric::special::ln_phi;

/// How many conditional laws one interpolation uses.
const STENCIL: usize = 14;
/// The time for one point of the integral over the factor, in milliseconds.
const POINT_COST: f64 = 2e-3;

pub(super) struct Mixture<'a> {
    conditionals: &'a [Conditional],
    /// For each cell between two conditional laws: its stencil's first conditional law, and the barycentric weights.
    stencils: Vec<(usize, [f64; STENCIL])>,
    /// The median of ln T at each conditional law.
    pub medians: Vec<f64>,
    /// For each cell, the relative error that its interpolation caused in the latest density.
    pub cell_errors: Vec<f64>,
}

/// The conditional laws' shares in the value at one F.
struct Interpolation<'a> {
    conditionals: &'a [Conditional],
    /// Which of them starts the cell.
    near: usize,
    shares: [f64; STENCIL],
    /// The shares less those of an interpolation without the outermost two, scaled to their size mid-cell.
    checks: [f64; STENCIL],
}

impl<'a> Mixture<'a> {
    /// The conditional laws are in order, and at least as many as a stencil.
    pub fn new(conditionals: &'a [Conditional]) -> Self {
        let cells = conditionals.len() - 1;
        let stencil = |cell: usize| {
            let first = (cell + 1).saturating_sub(STENCIL / 2);
            let first = first.min(conditionals.len() - STENCIL);
            let at = |j: usize| conditionals[first + j].factor;
            let gaps = |j: usize| {
                (0..STENCIL)
                    .filter(move |&k| k != j)
                    .map(move |k| at(j) - at(k))
            };
            (
                first,
                std::array::from_fn(|j| 1.0 / gaps(j).product::<f64>()),
            )
        };
        let median = |law: &Conditional| law.ln_size + law.at(0.0).0;
        Self {
            conditionals,
            stencils: (0..cells).map(stencil).collect(),
            medians: conditionals.iter().map(median).collect(),
            cell_errors: vec![0.0; cells],
        }
    }

    /// The log density of ln T at z.
    pub fn ln_density(&mut self, z: f64, allowed: f64) -> LnEstimate {
        let (conditionals, cells) = (self.conditionals, self.cell_errors.len());
        // The conditional median passes z in these cells, so the integrand may have a narrow peak there.
        let crossings =
            (0..cells).filter(|&cell| (self.medians[cell] < z) != (self.medians[cell + 1] < z));
        let narrow =
            crossings.filter(|&cell| conditionals[cell].at(0.0).1 < 0.1 * self.drift(cell).abs());
        let around = narrow.flat_map(|cell| [cell.saturating_sub(1), (cell + 2).min(cells)]);
        let marks = around.map(|index| conditionals[index].factor);
        let marks = breaks(conditionals[0].factor, conditionals[cells].factor, marks);
        let mut cell_errors = vec![f64::NEG_INFINITY; cells];
        let (mut top, mut score) = (f64::NEG_INFINITY, 0.0);
        let mut integrand = |factor: f64| {
            // A stop is noticed by the table, at its next panel.
            progress::advance(POINT_COST).ok();
            let cell = conditionals[1..cells].partition_point(|law| law.factor <= factor);
            let interpolation = self.interpolation(cell, factor);
            let Some(found) = interpolation.ln_density(z, factor, &mut score) else {
                return f64::NEG_INFINITY;
            };
            let ln = ln_phi(factor) + found.ln;
            cell_errors[cell] = cell_errors[cell].max(ln + found.error.ln());
            top = top.max(ln);
            ln
        };
        let found = ln_integral(&mut integrand, &marks, allowed);
        self.cell_errors = Vec::from_iter(cell_errors.iter().map(|error| (error - top).exp()));
        found.widened(largest(&self.cell_errors).max(0.0))
    }

    /// How fast the median moves with the factor, in a cell.
    pub fn drift(&self, cell: usize) -> f64 {
        (self.medians[cell + 1] - self.medians[cell])
            / (self.conditionals[cell + 1].factor - self.conditionals[cell].factor)
    }

    fn interpolation(&self, cell: usize, factor: f64) -> Interpolation<'a> {
        let (first, weights) = &self.stencils[cell];
        let conditionals = &self.conditionals[*first..first + STENCIL];
        let normalised = |weights: [f64; STENCIL]| {
            let total: f64 = weights.iter().sum();
            weights.map(|weight| weight / total)
        };
        let gap = |j: usize| match factor - conditionals[j].factor {
            0.0 => 1e-100,
            gap => gap,
        };
        let shares = normalised(std::array::from_fn(|j| weights[j] / gap(j)));
        let inward = |j: usize| {
            (conditionals[j].factor - conditionals[0].factor)
                * (conditionals[j].factor - conditionals[STENCIL - 1].factor)
        };
        let fewer = normalised(std::array::from_fn(|j| shares[j] * inward(j)));
        let near = cell - first;
        let bulge = -4.0 * gap(near) * gap(near + 1) / (gap(near) - gap(near + 1)).powi(2);
        Interpolation {
            conditionals,
            near,
            shares,
            checks: std::array::from_fn(|j| (shares[j] - fewer[j]) / bulge.max(0.05)),
        }
    }
}

impl Interpolation<'_> {
    /// The conditional log density at z. `score` holds a guess at z's normal score, and is updated.
    fn ln_density(&self, z: f64, factor: f64, score: &mut f64) -> Option<LnEstimate> {
        let near = &self.conditionals[self.near];
        let mut last = LnEstimate::ZERO;
        let miss = |w: f64| {
            let points: [(f64, f64); STENCIL] = std::array::from_fn(|j| self.conditionals[j].at(w));
            let base = points[self.near].0;
            let rise =
                |j: usize| (self.conditionals[j].ln_size - near.ln_size) + (points[j].0 - base);
            let mix = |shares: &[f64; STENCIL]| {
                (0..STENCIL).fold((0.0, 0.0), |sum, j| {
                    (sum.0 + shares[j] * rise(j), sum.1 + shares[j] * points[j].1)
                })
            };
            let (height, mixed) = mix(&self.shares);
            // A coarse stencil can undershoot a slope that grows fast; the check below then reports it.
            let slope = mixed.max(0.1 * points[self.near].1.min(points[self.near + 1].1));
            let step = ((z - near.ln_size) - base - height) / slope;
            let rounding = 4.0 * f64::EPSILON * (base.abs() + height.abs()) / slope;
            let (moved, tilted) = mix(&self.checks);
            let width = self.conditionals[self.near + 1].factor - near.factor;
            // A misplaced Q matters on the scale of the conditional law or of the factor's effect, whichever is wider.
            let sensitivity = ((1.0 + w.abs()) / slope)
                .min(((1.0 + factor.abs()) * width + 4.0) / rise(self.near + 1).abs());
            let error = moved.abs() * sensitivity + tilted.abs() / slope;
            last = LnEstimate::new(ln_phi(w + step) - slope.ln(), error);
            let is_close = step.abs() <= 1e-12 * (1.0 + w.abs()) + rounding;
            (if is_close { 0.0 } else { -step * slope }, slope)
        };
        let root = Search::anywhere(4.0).root(score.clamp(-8.0, 8.0), miss);
        *score = root.ok()?;
        Some(last)
    }
}
