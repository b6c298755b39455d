//! Terms that are independent given one normal factor F: Xᵢ = μᵢ + βᵢF + dᵢεᵢ.
//!
//! Given F the sum is a convolution, which may be far narrower than F's effect on it. Its *shape*
//! changes slowly with F, though. So the conditional log densities are tabulated at a few values of
//! F, standardised, and interpolated between those; more are added where that is not good enough.

use super::convolve::{breaks, sum_of};
use super::law::Law;
use super::table::Accuracy;
use crate::estimate::LnEstimate;
use crate::quadrature::ln_integral;
use crate::special::{ln_add, ln_phi, ln_sub, ln_sum};

/// How many conditional laws one interpolation uses.
const STENCIL: usize = 12;
/// The most convolutions, and the most conditional laws, that refinement may reach.
const MOST_CONVOLUTIONS: f64 = 1e5;
const MOST_SLICES: f64 = 600.0;

/// `count` equal terms.
#[derive(Clone, Copy, Debug)]
pub(super) struct Loaded {
    pub mu: f64,
    /// β.
    pub loading: f64,
    /// d, which is 0 for a term that the factor decides.
    pub own: f64,
    pub count: usize,
}

#[derive(Clone, Debug)]
pub(super) struct OneFactor {
    pub terms: Vec<Loaded>,
    /// The error that interpolation may add in the body.
    pub goal: f64,
    /// How many times that the tails may have.
    pub tail_allowance: f64,
}

/// The sum given F: a constant, plus a variable that is roughly lognormal.
#[derive(Clone, Copy)]
struct Outline {
    ln_constant: f64,
    centre: f64,
    spread: f64,
}

/// The conditional law at one value of F, of the random part divided by e^centre.
struct Slice {
    factor: f64,
    law: Law,
    ln_scale: f64,
    spread: f64,
    ln_spread: f64,
}

impl OneFactor {
    /// About how many convolutions its law costs.
    pub fn cost(&self) -> f64 {
        50.0 * self.convolutions()
    }

    fn convolutions(&self) -> f64 {
        self.terms
            .iter()
            .map(|term| f64::from(term.count.ilog2() + term.count.count_ones()))
            .sum()
    }

    pub fn law(&self, accuracy: Accuracy) -> Option<Law> {
        let ln_size = self
            .terms
            .iter()
            .fold(f64::MIN, |most, term| term.mu.max(most));
        let terms = self
            .terms
            .iter()
            .map(|term| Loaded {
                mu: term.mu - ln_size,
                ..*term
            })
            .collect();
        let model = Self { terms, ..*self };
        let reach = (2.0 * accuracy.depth).sqrt().ceil() as i32;
        let mut slices: Vec<Slice> = Vec::new();
        let mut wanted: Vec<f64> = (-reach..=reach).map(f64::from).collect();
        loop {
            for factor in wanted {
                slices.push(model.slice(factor, accuracy)?);
            }
            slices.sort_unstable_by(|a, b| a.factor.total_cmp(&b.factor));
            let mut mixture = Mixture::new(&model, &slices, accuracy);
            let law = mixture.law(ln_size);
            let rough = |cell: usize| law.is_none() || mixture.rough[cell];
            wanted = (0..slices.len() - 1)
                .filter(|&cell| rough(cell))
                .map(|cell| 0.5 * (slices[cell].factor + slices[cell + 1].factor))
                .collect();
            if wanted.is_empty()
                || (slices.len() + wanted.len()) as f64
                    > MOST_SLICES.min(MOST_CONVOLUTIONS / self.convolutions())
            {
                let inherited = slices
                    .iter()
                    .fold(0.0, |most, slice| slice.law.total_error().max(most));
                return Some(law?.inheriting(inherited, f64::EPSILON * (4.0 + ln_size.abs())));
            }
        }
    }

    /// Matches the conditional mean and variance, as Fenton and Wilkinson do.
    fn outline(&self, factor: f64) -> Outline {
        let ln_mean = |term: &Loaded| term.mu + term.loading * factor + 0.5 * term.own * term.own;
        let random = self.terms.iter().filter(|term| term.own > 0.0);
        let top = random.clone().map(ln_mean).fold(f64::MIN, f64::max);
        let (mean, variance) = random.fold((0.0, 0.0), |(mean, variance), term| {
            let (one, square) = ((ln_mean(term) - top).exp(), term.own * term.own);
            (
                mean + term.count as f64 * one,
                variance + term.count as f64 * one * one * square,
            )
        });
        // σ² in place of e^σ² − 1 keeps the outline near the bulk when the tails are heavy.
        let square = variance / (mean * mean);
        let fixed = self.terms.iter().filter(|term| term.own == 0.0);
        Outline {
            ln_constant: ln_sum(fixed.map(|term| ln_mean(term) + (term.count as f64).ln())),
            centre: top + mean.ln() - 0.5 * square,
            spread: square.sqrt(),
        }
    }

    fn slice(&self, factor: f64, accuracy: Accuracy) -> Option<Slice> {
        let Outline { centre, spread, .. } = self.outline(factor);
        let random: Vec<&Loaded> = self.terms.iter().filter(|term| term.own > 0.0).collect();
        let part = |i: usize| {
            let term = random[i];
            Law::lognormal(
                (term.mu + term.loading * factor - centre).max(-300.0),
                term.own,
                accuracy,
            )?
            .repeated(term.count, accuracy)
        };
        let law = sum_of(0..random.len(), &part, accuracy)?;
        Some(Slice {
            factor,
            ln_scale: law.scale.ln(),
            law,
            spread,
            ln_spread: spread.ln(),
        })
    }
}

/// The integral over F, for one set of slices.
struct Mixture<'a> {
    model: &'a OneFactor,
    slices: &'a [Slice],
    accuracy: Accuracy,
    /// For each cell between two slices: its stencil's first slice, and the barycentric weights.
    stencils: Vec<(usize, [f64; STENCIL])>,
    /// Where the bulk of ln T lies at each slice.
    levels: Vec<f64>,
    /// The cells whose interpolation has missed the goal.
    rough: Vec<bool>,
}

impl<'a> Mixture<'a> {
    fn new(model: &'a OneFactor, slices: &'a [Slice], accuracy: Accuracy) -> Self {
        let stencil = |cell: usize| {
            let first = (cell + 1)
                .saturating_sub(STENCIL / 2)
                .min(slices.len() - STENCIL);
            let at = |j: usize| slices[first + j].factor;
            (
                first,
                std::array::from_fn(|j| {
                    (0..STENCIL)
                        .filter(|&k| k != j)
                        .map(|k| at(j) - at(k))
                        .product::<f64>()
                        .recip()
                }),
            )
        };
        let level = |slice: &Slice| {
            let outline = model.outline(slice.factor);
            ln_add(
                outline.ln_constant,
                outline.centre + slice.ln_scale + slice.law.table.mode(),
            )
        };
        let cells = slices.len() - 1;
        Self {
            model,
            slices,
            accuracy,
            stencils: (0..cells).map(stencil).collect(),
            levels: slices.iter().map(level).collect(),
            rough: vec![false; cells],
        }
    }

    fn law(&mut self, ln_size: f64) -> Option<Law> {
        let middle = self.slices.partition_point(|slice| slice.factor < 0.0);
        let (centre, next) = (self.levels[middle], &self.slices[middle + 1]);
        let drift = (self.levels[middle + 1] - centre) / next.factor;
        let spread = drift.hypot(self.slices[middle].law.table.width());
        let accuracy = Accuracy {
            tolerance: self.accuracy.tolerance.max(0.1 * self.model.goal),
            ..self.accuracy
        };
        Law::fit(
            0.0,
            centre.exp() * ln_size.exp(),
            &mut |y, allowed| self.ln_density(centre + y, allowed),
            spread,
            accuracy,
        )
    }

    fn ln_density(&mut self, z: f64, allowed: f64) -> LnEstimate {
        let cells = self.slices.len() - 1;
        // The conditional bulk passes z in these cells, so the integrand may have a narrow peak there.
        let crossings =
            (0..cells).filter(|&cell| (self.levels[cell] < z) != (self.levels[cell + 1] < z));
        let marks = crossings.flat_map(|cell| {
            [
                self.slices[cell.saturating_sub(1)].factor,
                self.slices[(cell + 2).min(cells)].factor,
            ]
        });
        let marks = breaks(self.slices[0].factor, self.slices[cells].factor, marks);
        let mut doubts = vec![f64::NEG_INFINITY; cells];
        let (mut top, mut noise) = (f64::NEG_INFINITY, 0.0);
        let mut integrand = |factor: f64| {
            let outline = self.model.outline(factor);
            let ln_random = if outline.ln_constant.is_finite() {
                ln_sub(z, outline.ln_constant)
            } else {
                z
            };
            if !ln_random.is_finite() {
                return f64::NEG_INFINITY;
            }
            let score = (ln_random - outline.centre) / outline.spread;
            let cell = self
                .slices
                .partition_point(|slice| slice.factor <= factor)
                .clamp(1, cells)
                - 1;
            let shape = self.interpolate(cell, factor, score);
            let ln = ln_phi(factor) + shape.ln - outline.spread.ln() + z - ln_random;
            doubts[cell] = doubts[cell].max(ln + shape.error.ln());
            if ln > top {
                (top, noise) = (ln, f64::EPSILON * (1.0 + z.abs()) / outline.spread);
            }
            ln
        };
        let found = ln_integral(&mut integrand, &marks, allowed);
        let depth = (-found.ln).max(0.0);
        let allowance = if depth > 17.0 {
            self.model.tail_allowance
        } else {
            1.0
        };
        let goal = self.model.goal * allowance * (1.0 + 0.25 * depth);
        let counts = depth < self.accuracy.depth - Accuracy::MARGIN - 5.0;
        let mut worst = 0.0_f64;
        for (rough, doubt) in self.rough.iter_mut().zip(doubts) {
            let doubt = (doubt - top).exp();
            *rough |= counts && doubt > goal;
            worst = worst.max(doubt);
        }
        LnEstimate::new(found.ln, found.error + worst + noise)
    }

    /// The standardised conditional log density. Its error is its distance from the
    /// interpolation without either outermost slice.
    fn interpolate(&self, cell: usize, factor: f64, score: f64) -> LnEstimate {
        let (first, weights) = &self.stencils[cell];
        let slices = &self.slices[*first..first + STENCIL];
        let heights: [f64; STENCIL] = std::array::from_fn(|j| {
            slices[j]
                .law
                .table
                .continued(score * slices[j].spread - slices[j].ln_scale)
                + slices[j].ln_spread
        });
        let (near, far) = (heights[cell - first], heights[cell + 1 - first]);
        let (mut full, mut inner) = ((0.0, 0.0), (0.0, 0.0));
        for (j, slice) in slices.iter().enumerate() {
            if factor == slice.factor {
                return LnEstimate::new(heights[j], 0.0);
            }
            let weight = weights[j] / (factor - slice.factor);
            let fewer = weight
                * (slice.factor - slices[0].factor)
                * (slice.factor - slices[STENCIL - 1].factor);
            full = (full.0 + weight * (heights[j] - near), full.1 + weight);
            inner = (inner.0 + fewer * (heights[j] - near), inner.1 + fewer);
        }
        let rise = full.0 / full.1;
        // Far out, neighbours can disagree so much that the polynomial overshoots them all.
        let most = near.max(far);
        LnEstimate::new(
            (near + rise).min(most + 0.1 * most.abs() + 1.0),
            (rise - inner.0 / inner.1).abs(),
        )
    }
}
