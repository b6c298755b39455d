//! Choosing one reference, and one tilt, for all the usual orders.
//!
//! A reference that is tuned for each K gives a different series at each K. To see one series
//! converge, the reference must stay. So this minimises the mean logarithm of the error of
//! [`search`](super::search) over a range of orders.
//!
//! The search takes weighted means over fixed ladders of trials, and never picks the best trial.
//! That makes its result a continuous function of the model, so a curve does not jitter while a
//! parameter is dragged.

use std::sync::Arc;

use super::Family;
use super::search::{Candidates, Profile, Question, ROUNDING};
use crate::base::{Result, smallest};
use crate::methods::{Measure, PositiveSum};

/// The orders that are judged.
const ORDERS: [usize; 9] = [2, 4, 6, 8, 12, 18, 28, 42, HIGHEST];
const HIGHEST: usize = 60;
/// An error below this scores little better than this does, so the last digits at a high order
/// cannot outweigh a visible miss at a low one.
const GOOD_ENOUGH: f64 = 1e-5;
/// An error counts as this at most. Where every reference diverges in the end, the low orders decide.
const HOPELESS: f64 = 100.0;
/// A trial whose score is worse by this much has 1/e of the weight.
const SOFTNESS: f64 = 0.08;

/// The coordinates of [`Candidates`].
const SHIFT: usize = 0;
const WIDENING: usize = 1;

/// Each pass moves one coordinate, by a weighted mean of these steps.
const PASSES: [(usize, &[f64]); 4] = [
    (WIDENING, &[-0.15, 0.0, 0.12, 0.25, 0.4, 0.6, 0.85]),
    (SHIFT, &[-0.4, 0.0, 0.4, 0.8]),
    (WIDENING, &[-0.12, -0.06, 0.0, 0.06, 0.12]),
    (SHIFT, &[-0.2, 0.0, 0.2]),
];
/// The same for the logarithm of θ over the natural tilt. Each tilt is tried at a few widenings.
const TILT_PASSES: [&[f64]; 2] = [
    &[-3.0, -2.0, -1.2, -0.6, 0.0, 0.6, 1.2, 2.0],
    &[-0.3, 0.0, 0.3],
];
const WIDENINGS_OF_A_TILT: [f64; 2] = [0.0, 0.2];
/// Too weak a tilt diverges through tails far beyond the rule's end. Doubting them this much more
/// keeps the search from such a tilt.
const CAUTION_OF_A_TILT: f64 = 1e4;

/// The keys of the results in the sum's cache.
#[derive(PartialEq)]
enum Key {
    Reference { theta: f64 },
    Tilt,
}

impl<F: Family + Copy + 'static> Candidates<'_, F> {
    /// The reference for all orders, at the tilt of the paper's choice.
    pub fn for_all_orders(&self, sum: &PositiveSum) -> Result<F> {
        let theta = self.paper.tilt();
        let search = || {
            let judge = Judge::new(sum, self, 1.0)?;
            let tilted = judge.rule.tilted(theta);
            if judge.errors(&self.paper, &tilted)[0] < ROUNDING {
                return Ok(self.paper);
            }
            let mut point = [0.0; 2];
            for (coordinate, steps) in PASSES {
                point[coordinate] += soft_minimum(steps, |step| {
                    let mut trial = point;
                    trial[coordinate] += step;
                    judge.score(self.decaying(&trial, &tilted), &tilted)
                });
            }
            Ok(self.decaying(&point, &tilted).unwrap_or(self.paper))
        };
        Ok(*sum.cache().get(Key::Reference { theta }, search)?)
    }

    /// The tilt for all orders, when the paper's choice has the natural one. It has three digits,
    /// so that giving it as it is shown leads to the same fit.
    pub fn tilt_for_all_orders(&self, sum: &PositiveSum) -> Result<f64> {
        let search = || {
            let judge = Judge::new(sum, self, CAUTION_OF_A_TILT)?;
            let score = |ln_ratio: f64| {
                let tilted = judge.rule.tilted(self.paper.tilt() * ln_ratio.exp());
                let family = |widening| self.decaying(&[0.0, widening, ln_ratio], &tilted);
                smallest(WIDENINGS_OF_A_TILT.map(|widening| judge.score(family(widening), &tilted)))
            };
            let mut ln_ratio = 0.0;
            for steps in TILT_PASSES {
                ln_ratio += soft_minimum(steps, |step| score(ln_ratio + step));
            }
            let theta = self.paper.tilt() * ln_ratio.exp();
            Ok(format!("{theta:.2e}").parse().unwrap_or(theta))
        };
        Ok(*sum.cache().get(Key::Tilt, search)?)
    }

    fn decaying(&self, point: &[f64], tilted: &Measure) -> Option<F> {
        (self.at)(point, tilted).filter(F::has_finite_mass)
    }
}

/// Scores references against one rule for the sum's law.
struct Judge {
    profile: Arc<Profile>,
    rule: Arc<Measure>,
    question: Question,
}

impl Judge {
    fn new<F: Family + Copy + 'static>(
        sum: &PositiveSum,
        candidates: &Candidates<F>,
        caution: f64,
    ) -> Result<Self> {
        Ok(Self {
            profile: Profile::of(sum)?,
            rule: candidates.comparing_rule(sum, HIGHEST)?,
            question: Question::exact(HIGHEST, caution),
        })
    }

    fn errors(&self, family: &dyn Family, tilted: &Measure) -> Vec<f64> {
        // Only the right tail can make a series diverge.
        let right_end = self.rule.nodes.len() - 1;
        (self.profile).errors(family, &self.question, [&self.rule, tilted], &[right_end])
    }

    /// Lower is better. It is infinite where there is no reference.
    fn score(&self, family: Option<impl Family>, tilted: &Measure) -> f64 {
        let Some(family) = family else {
            return f64::INFINITY;
        };
        let errors = self.errors(&family, tilted);
        let logarithms = ORDERS.map(|order| (errors[order].min(HOPELESS) + GOOD_ENOUGH).ln());
        logarithms.iter().sum::<f64>() / ORDERS.len() as f64
    }
}

/// The mean of `steps`, weighted towards those of the least score. It is 0 if no score is finite.
fn soft_minimum(steps: &[f64], score: impl Fn(f64) -> f64) -> f64 {
    let scores = Vec::from_iter(steps.iter().map(|step| score(*step)));
    let least = smallest(&scores);
    if !least.is_finite() {
        return 0.0;
    }
    let weights = scores
        .iter()
        .map(|score| ((least - score) / SOFTNESS).exp());
    let weighted = weights
        .clone()
        .zip(steps)
        .map(|(weight, step)| weight * step);
    weighted.sum::<f64>() / weights.sum::<f64>()
}
