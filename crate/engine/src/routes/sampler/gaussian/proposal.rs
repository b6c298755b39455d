//! Normal laws that imitate the factors ξ, given that the sum is at the edge of a tail.
//!
//! Write the tail as g(ξ) = ln(A/B) > 0, where A and B each add up terms and the edge, with the signs
//! that make them positive. A proposal is a fixed point of "mean = λ·∇g and precision = 1 − λ·∇²g,
//! with λ such that g = 0": the design point of reliability analysis. Each term is taken at its mean
//! under the proposal, since in many dimensions the typical points are far from the likeliest one.

use nalgebra::DVector;

use super::Factors;
use crate::base::{ln_add, ln_sum};
use crate::numeric::special::ln_norm_cdf;

/// Design points that are nearer to each other than this share one proposal.
pub(super) const SAME: f64 = 1.5;
/// The law given the tail is skewed, so a proposal is made wider than the curvature says. It takes
/// this share of a curvature that narrows it, and this multiple of one that widens it.
const NARROWING: f64 = 0.75;
const WIDENING: f64 = 1.3;

/// The event Σ `signs`·exp(X) > `threshold`.
#[derive(Clone, Copy)]
pub(super) struct Tail<'a> {
    pub factors: &'a Factors,
    pub signs: &'a [f64],
    pub threshold: f64,
    /// If given, this is only the piece of the tail that [`super::ridges`] describes.
    pub held: Option<Held>,
}

/// One of the things that A adds up.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Term(usize),
    /// Minus the threshold, where that is negative.
    Threshold,
}

/// A part of A, and the share of A that it is taken to have.
#[derive(Clone, Copy)]
pub(super) struct Held {
    pub part: Part,
    pub share: f64,
}

#[derive(Clone)]
pub(super) struct Proposal {
    pub mean: DVector<f64>,
    pub scales: DVector<f64>,
    /// L times the mean.
    pub shift: DVector<f64>,
    /// g, ∇g, and the diagonal of ∇²g.
    pub gap: f64,
    pub gradient: DVector<f64>,
    pub bends: DVector<f64>,
    /// ∂g/∂Xᵢ.
    pub shares: DVector<f64>,
    /// The logarithms of the terms' parts of A and B.
    ln_parts: [f64; 2],
    pub multiplier: f64,
}

impl Proposal {
    /// A signed distance from the origin, √(2·KL). The tail's mass is roughly Φ(−distance).
    pub fn distance(&self) -> f64 {
        let spread: f64 = self.scales.iter().map(|s| s * s - 1.0 - 2.0 * s.ln()).sum();
        ((self.mean.norm_squared() + spread).sqrt()).copysign(self.multiplier)
    }

    /// The distance of the same proposal moved to another threshold, to first order.
    pub fn distance_at(&self, threshold: f64) -> f64 {
        self.distance() - gap(self.ln_parts, threshold) / self.gradient.norm().max(1e-300)
    }

    /// Whether this is a design point, rather than where a search gave up.
    pub fn is_on_edge(&self) -> bool {
        self.multiplier > 0.0 && self.gap.abs() < SAME * self.gradient.norm()
    }

    /// The share of A that a threshold makes up.
    pub fn share_of_threshold(&self, threshold: f64) -> f64 {
        ((-threshold).max(0.0).ln() - totals(self.ln_parts, threshold)[0]).exp()
    }

    /// Roughly, the logarithm of the mean of A over this part of the tail.
    pub fn ln_mean(&self) -> f64 {
        let (t, slope) = (self.distance(), self.gradient.norm());
        self.ln_parts[0] + slope * (0.5 * slope - t) + ln_norm_cdf(slope - t)
    }

    /// The unit vector along the gradient, or the first factor if there is no gradient.
    pub fn direction(&self) -> DVector<f64> {
        let first = || DVector::from_fn(self.mean.len(), |j, _| f64::from(j == 0));
        let least = 1e-9 * self.bends.amax().sqrt();
        self.gradient.try_normalize(least).unwrap_or_else(first)
    }
}

/// A proposal's variance along a factor, from λ times g's curvature there.
pub(super) fn variance(bend: f64) -> f64 {
    match bend {
        ..0.0 => (1.0 - NARROWING * bend).recip(),
        // 1/(1 − bend) is cut short of its pole.
        _ => 1.0 + (WIDENING * bend + bend * bend).min(3.0),
    }
}

/// ln A and ln B.
fn totals(ln_parts: [f64; 2], threshold: f64) -> [f64; 2] {
    [
        ln_add(ln_parts[0], (-threshold).max(0.0).ln()),
        ln_add(ln_parts[1], threshold.max(0.0).ln()),
    ]
}

fn gap(ln_parts: [f64; 2], threshold: f64) -> f64 {
    let [a, b] = totals(ln_parts, threshold);
    a - b
}

impl Tail<'_> {
    /// The proposal N(`mean`, `scales`²), with g's derivatives there. Without `scales` it has the
    /// factors' own, and its curvature is not computed.
    pub fn at(
        &self,
        mean: DVector<f64>,
        scales: Option<DVector<f64>>,
        multiplier: f64,
    ) -> Proposal {
        let (factors, mu) = (self.factors, &self.factors.mu);
        let (loadings, variances) = (&factors.loadings, &factors.variances);
        let (shift, length) = (loadings * &mean, mean.norm_squared().max(f64::MIN_POSITIVE));
        let mut spread = variances.clone();
        if let Some(scales) = &scales {
            spread.fill(0.0);
            for (column, scale) in loadings.column_iter().zip(scales) {
                spread.zip_apply(&column, |v, loading| *v += (loading * scale).powi(2));
            }
        }
        // The variance along the mean is spent on reaching the edge. A term's mean is cut off at the
        // size that the largest of n draws would have.
        let largest = (2.0 * (mu.len() as f64).ln()).sqrt();
        let logs = DVector::from_fn(mu.len(), |i, _| {
            spread[i] *= (1.0 - shift[i] * shift[i] / length / variances[i]).max(0.0);
            let (sigma, cut) = (spread[i].sqrt(), spread[i].sqrt().min(largest));
            mu[i] + shift[i] + cut * (sigma - 0.5 * cut)
        });
        let ln_parts = [1.0, -1.0].map(|sign| {
            let part = (0..mu.len()).filter(|i| self.signs[*i] == sign);
            ln_sum(part.map(|i| logs[i]))
        });
        let totals = totals(ln_parts, self.threshold);
        let mut shares = DVector::from_fn(mu.len(), |i, _| {
            self.signs[i] * (logs[i] - totals[usize::from(self.signs[i] < 0.0)]).exp()
        });
        let ln_a = (self.held).map_or(totals[0], |held| self.hold(held, &logs, &mut shares));
        let gradient = loadings.tr_mul(&shares);
        let mut bends = DVector::zeros(mean.len());
        if scales.is_some() {
            // A widely spread term of B meets a wall rather than a bowl, and is free on its other side.
            let weights = shares.zip_map(&spread, |share, v| {
                share / if share < 0.0 { 1.0 + 0.5 * v } else { 1.0 }
            });
            let of_a = loadings.tr_mul(&shares.map(|share| share.max(0.0)));
            for (j, column) in loadings.column_iter().enumerate() {
                let second = column.zip_fold(&weights, 0.0, |sum, l, weight| sum + weight * l * l);
                bends[j] = second - of_a[j].powi(2) + (gradient[j] - of_a[j]).powi(2);
                if ln_parts[0] == f64::NEG_INFINITY {
                    bends[j] = bends[j].min(0.0);
                }
            }
        }
        let scales = scales.unwrap_or_else(|| DVector::repeat(mean.len(), 1.0));
        Proposal {
            mean,
            scales,
            shift,
            gap: ln_a - totals[1],
            gradient,
            bends,
            shares,
            ln_parts,
            multiplier,
        }
    }

    /// Jensen's bound on ln A, from the terms' `logs`. The `shares` of A's terms become its derivatives.
    fn hold(
        &self,
        Held { part, share }: Held,
        logs: &DVector<f64>,
        shares: &mut DVector<f64>,
    ) -> f64 {
        let ln_size = |part: Part| match part {
            Part::Term(i) => logs[i],
            Part::Threshold => (-self.threshold).ln(),
        };
        let ln_rest = ln_sum(self.parts().filter(|other| *other != part).map(ln_size));
        for i in (0..logs.len()).filter(|i| self.signs[*i] > 0.0) {
            shares[i] = match Part::Term(i) == part {
                true => share,
                false => (1.0 - share) * (logs[i] - ln_rest).exp(),
            };
        }
        share * (ln_size(part) - share.ln()) + (1.0 - share) * (ln_rest - (-share).ln_1p())
    }

    /// What A adds up.
    pub fn parts(&self) -> impl Iterator<Item = Part> + Clone {
        let terms = (0..self.signs.len()).filter(|i| self.signs[*i] > 0.0);
        let threshold = (self.threshold < 0.0).then_some(Part::Threshold);
        terms.map(Part::Term).chain(threshold)
    }

    /// The factors' own law.
    pub fn origin(&self) -> Proposal {
        let rank = self.factors.loadings.ncols();
        self.at(DVector::zeros(rank), Some(DVector::repeat(rank, 1.0)), 0.0)
    }
}
