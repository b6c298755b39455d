//! Choosing the order of an expansion by leave-one-out cross-validation.
//!
//! With g the fitted density of the logarithms, which makes the choice free of units, the score
//! ∫g² − (2/n) Σ g₋ᵢ(zᵢ) estimates the squared L² error of g, up to a constant. Given its
//! reference, g is a mean over the sample, so leaving a value out only takes away that value's own
//! term, and one pass scores every order.

use std::sync::Arc;

use super::Sample;
use crate::methods::approximate::{Density, Expansion, Family};

/// The highest order that is tried, as in the paper.
const HIGHEST: usize = 40;
/// A value's own term is taken away this many times. Once is unbiased, but then the noise in the
/// scores too often picks a high order for plain lognormal data.
const CAUTION: f64 = 1.5;
/// Automatic references need a few hundred steps for ∫g².
const MAX_STEPS: usize = 20_000;

pub(super) struct Validation {
    /// Up to the highest order tried.
    pub expansion: Expansion,
    pub scores: Vec<f64>,
    /// The order that was asked for, or else the one with the lowest score.
    pub order: usize,
}

impl Validation {
    pub fn new(sample: &Sample, family: Arc<dyn Family>, order: Option<usize>) -> Self {
        let highest = order.unwrap_or(HIGHEST.min(sample.size()));
        let expansion = Expansion::project(family, highest, &sample.law);
        let mut scores = vec![0.0; expansion.order() + 1];

        let (mut z, end) = expansion.body();
        for _ in 0..MAX_STEPS {
            let width = 1.0 / expansion.rate(z);
            for (score, value) in scores.iter_mut().zip(expansion.by_order(z + width / 2.0)) {
                *score += width * value * value;
            }
            z += width;
            if z > end {
                break;
            }
        }

        // A reference that matches some moments has fitted them too, so every order pays for those.
        let leading = expansion.coefficients[1..].iter().take(2);
        let matched = leading.take_while(|a| a.abs() < 1e-7).count();
        let size = sample.size() as f64;
        for (z, ln_weight) in sample.law.points() {
            let (values, own) = (expansion.by_order(z), expansion.leverage_by_order(z));
            let weight = 2.0 * ln_weight.exp() / (size - 1.0);
            for (k, score) in scores.iter_mut().enumerate() {
                *score -= weight * (size * values[k] - CAUTION * own[k.max(matched)]);
            }
        }
        scores
            .iter_mut()
            .filter(|score| !score.is_finite())
            .for_each(|score| *score = f64::INFINITY);

        // Orders that only repeat the reference differ by rounding; the lowest of them is taken.
        let least = scores.iter().copied().fold(f64::INFINITY, f64::min);
        let best = scores
            .iter()
            .position(|score| *score <= least + 1e-9 * least.abs());
        Self {
            order: order.map_or(best.unwrap_or(0), |_| expansion.order()),
            expansion,
            scores,
        }
    }

    pub fn score(&self) -> f64 {
        self.scores[self.order]
    }
}
