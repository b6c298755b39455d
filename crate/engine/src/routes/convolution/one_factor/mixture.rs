//! The integral over the factor, with the quantile function interpolated between slices.

use super::slice::Slice;
use crate::base::LnEstimate;
use crate::numeric::quadrature::ln_integral;
use crate::numeric::special::ln_phi;
use crate::routes::convolution::convolve::breaks;

/// How many slices one interpolation uses.
const STENCIL: usize = 14;

pub(super) struct Mixture<'a> {
    slices: &'a [Slice],
    /// For each cell between two slices: its stencil's first slice, and the barycentric weights.
    stencils: Vec<(usize, [f64; STENCIL])>,
    /// The median of ln T at each slice.
    pub medians: Vec<f64>,
    /// For each cell, the relative error that its interpolation caused in the latest density.
    pub doubts: Vec<f64>,
}

/// The slices' shares in the value at one F.
struct Blend<'a> {
    slices: &'a [Slice],
    /// Which of them starts the cell.
    near: usize,
    shares: [f64; STENCIL],
    /// The shares less those of an interpolation without the outermost two, scaled to their size mid-cell.
    checks: [f64; STENCIL],
}

impl<'a> Mixture<'a> {
    /// The slices are in order, and at least as many as a stencil.
    pub fn new(slices: &'a [Slice]) -> Self {
        let cells = slices.len() - 1;
        let stencil = |cell: usize| {
            let first = (cell + 1)
                .saturating_sub(STENCIL / 2)
                .min(slices.len() - STENCIL);
            let at = |j: usize| slices[first + j].factor;
            let weight = |j: usize| {
                (0..STENCIL)
                    .filter(|&k| k != j)
                    .map(|k| at(j) - at(k))
                    .product::<f64>()
                    .recip()
            };
            (first, std::array::from_fn(weight))
        };
        Self {
            slices,
            stencils: (0..cells).map(stencil).collect(),
            medians: slices
                .iter()
                .map(|slice| slice.level + slice.at(0.0).0)
                .collect(),
            doubts: vec![0.0; cells],
        }
    }

    /// The log density of ln T at z.
    pub fn ln_density(&mut self, z: f64, allowed: f64) -> LnEstimate {
        let (slices, cells) = (self.slices, self.doubts.len());
        // The conditional median passes z in these cells, so the integrand may have a narrow peak there.
        let crossings =
            (0..cells).filter(|&cell| (self.medians[cell] < z) != (self.medians[cell + 1] < z));
        let narrow =
            crossings.filter(|&cell| slices[cell].at(0.0).1 < 0.1 * self.drift(cell).abs());
        let marks = narrow.flat_map(|cell| {
            [
                slices[cell.saturating_sub(1)].factor,
                slices[(cell + 2).min(cells)].factor,
            ]
        });
        let marks = breaks(slices[0].factor, slices[cells].factor, marks);
        let mut doubts = vec![f64::NEG_INFINITY; cells];
        let (mut top, mut score) = (f64::NEG_INFINITY, 0.0);
        let mut integrand = |factor: f64| {
            let cell = slices
                .partition_point(|slice| slice.factor <= factor)
                .clamp(1, cells)
                - 1;
            let Some(found) = self.blend(cell, factor).ln_density(z, factor, &mut score) else {
                return f64::NEG_INFINITY;
            };
            let ln = ln_phi(factor) + found.ln;
            doubts[cell] = doubts[cell].max(ln + found.error.ln());
            top = top.max(ln);
            ln
        };
        let found = ln_integral(&mut integrand, &marks, allowed);
        self.doubts = doubts.iter().map(|doubt| (doubt - top).exp()).collect();
        LnEstimate::new(
            found.ln,
            found.error + self.doubts.iter().copied().fold(0.0, f64::max),
        )
    }

    /// How fast the median moves with the factor, in a cell.
    pub fn drift(&self, cell: usize) -> f64 {
        (self.medians[cell + 1] - self.medians[cell])
            / (self.slices[cell + 1].factor - self.slices[cell].factor)
    }

    fn blend(&self, cell: usize, factor: f64) -> Blend<'a> {
        let (first, weights) = &self.stencils[cell];
        let slices = &self.slices[*first..first + STENCIL];
        let normalised = |weights: [f64; STENCIL]| {
            let total: f64 = weights.iter().sum();
            weights.map(|weight| weight / total)
        };
        let gap = |j: usize| {
            if factor == slices[j].factor {
                1e-100
            } else {
                factor - slices[j].factor
            }
        };
        let shares = normalised(std::array::from_fn(|j| weights[j] / gap(j)));
        let inward = |j: usize| {
            (slices[j].factor - slices[0].factor) * (slices[j].factor - slices[STENCIL - 1].factor)
        };
        let fewer = normalised(std::array::from_fn(|j| shares[j] * inward(j)));
        let near = cell - first;
        let bulge = -4.0 * gap(near) * gap(near + 1) / (gap(near) - gap(near + 1)).powi(2);
        Blend {
            slices,
            near,
            shares,
            checks: std::array::from_fn(|j| (shares[j] - fewer[j]) / bulge.max(0.05)),
        }
    }
}

impl Blend<'_> {
    /// The conditional log density at z. `score` holds a guess at z's normal score, and is updated.
    fn ln_density(&self, z: f64, factor: f64, score: &mut f64) -> Option<LnEstimate> {
        let near = &self.slices[self.near];
        let (mut low, mut high, mut w) = (f64::NEG_INFINITY, f64::INFINITY, score.clamp(-8.0, 8.0));
        for _ in 0..60 {
            let points: [(f64, f64); STENCIL] = std::array::from_fn(|j| self.slices[j].at(w));
            let base = points[self.near].0;
            let rise = |j: usize| (self.slices[j].level - near.level) + (points[j].0 - base);
            let mix = |shares: &[f64; STENCIL]| {
                (0..STENCIL).fold((0.0, 0.0), |sum, j| {
                    (sum.0 + shares[j] * rise(j), sum.1 + shares[j] * points[j].1)
                })
            };
            let (height, mixed) = mix(&self.shares);
            // A coarse stencil can undershoot a slope that grows fast; the check below then reports it.
            let slope = mixed.max(0.1 * points[self.near].1.min(points[self.near + 1].1));
            let step = ((z - near.level) - base - height) / slope;
            let rounding = 4.0 * f64::EPSILON * (base.abs() + height.abs()) / slope;
            if step.abs() <= 1e-12 * (1.0 + w.abs()) + rounding || high - low <= 1e-13 * w.abs() {
                *score = w;
                let (moved, tilted) = mix(&self.checks);
                let width = self.slices[self.near + 1].factor - near.factor;
                // A misplaced Q matters on the scale of the conditional law or of the factor's effect, whichever is wider.
                let sensitivity = ((1.0 + w.abs()) / slope)
                    .min(((1.0 + factor.abs()) * width + 4.0) / rise(self.near + 1).abs());
                return Some(LnEstimate::new(
                    ln_phi(w + step) - slope.ln(),
                    moved.abs() * sensitivity + tilted.abs() / slope,
                ));
            }
            *(if step > 0.0 { &mut low } else { &mut high }) = w;
            let next = w + step.clamp(
                -4.0 - 30.0 * (w.abs() - 6.0).max(0.0),
                4.0 + 30.0 * (w.abs() - 6.0).max(0.0),
            );
            w = if low < next && next < high {
                next
            } else {
                0.5 * (low + high)
            };
        }
        None
    }
}
