//! What the simulations share: their size and seed, and an average with its error.

use super::PositiveSum;
use crate::base::{Error, LnEstimate, Result, check, progress};
use crate::model::Sampler;
use crate::numeric::random::{DEFAULT_SEED, rng};

/// The number of samples in both papers' tests.
pub(super) const DEFAULT_SAMPLES: usize = 100_000;
/// The most terms that a fit draws: a few seconds' work.
const MOST_DRAWN_TERMS: usize = 200_000_000;
/// The milliseconds that drawing one term takes, roughly.
const TERM_COST: f64 = 2e-5;
pub(super) const MIN_SAMPLES: usize = 100;
pub(super) const MAX_SAMPLES: usize = 10_000_000;
/// Terms drawn in one call: about a minute of work.
const MAX_WORK: f64 = 1e9;
/// Above this relative standard error, fewer than about 25 samples carry the average, and they cannot vouch for it.
const MAX_STANDARD_ERROR: f64 = 0.2;
/// Covers 99.7% of normal errors, which leaves room for what the skewness term misses.
const NORMAL_QUANTILE: f64 = 3.0;

pub(super) type Generator = rand::rngs::Xoshiro256PlusPlus;

/// The size and seed of a simulation. Estimators with the same run see the same draws.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Run {
    pub samples: usize,
    pub seed: u64,
}

impl Run {
    /// Without a size, a sum of many terms gets a quarter of the samples that it may have.
    pub fn new(sum: &PositiveSum, samples: Option<usize>, seed: Option<u64>) -> Result<Self> {
        let terms = sum.draw_size() as usize;
        let most = MOST_DRAWN_TERMS / terms.max(20);
        let samples = samples.unwrap_or(DEFAULT_SAMPLES.min(MOST_DRAWN_TERMS / 4 / terms).max(1));
        if !(1..=most).contains(&samples) {
            let allowed = format!("from 1 to {most} for a sum of {terms} terms");
            return Err(Error::invalid("samples", samples, allowed));
        }
        let seed = seed.unwrap_or(DEFAULT_SEED);
        Ok(Self { samples, seed })
    }

    pub fn parameters(self) -> Vec<(&'static str, f64)> {
        vec![("samples", self.samples as f64), ("seed", self.seed as f64)]
    }

    /// Calls `draw` once for each sample, and reports progress. A call takes about as long as
    /// drawing `cost` terms.
    pub fn repeat(self, cost: f64, mut draw: impl FnMut(&mut Generator)) -> Result<()> {
        self.in_batches(cost, |rng, count| (0..count).for_each(|_| draw(rng)))
    }

    fn in_batches(self, cost: f64, mut draw: impl FnMut(&mut Generator, usize)) -> Result<()> {
        let (mut rng, batch) = (rng(self.seed), (1.0 / (TERM_COST * cost)) as usize + 1);
        progress::expect(TERM_COST * cost * self.samples as f64);
        for done in (0..self.samples).step_by(batch) {
            let count = batch.min(self.samples - done);
            draw(&mut rng, count);
            progress::advance(TERM_COST * cost * count as f64)?;
        }
        Ok(())
    }
    /// Draws of T, each of which takes `size` lognormal variables.
    pub fn sums(self, sampler: &Sampler, size: f64) -> Result<Vec<f64>> {
        let mut sums = Vec::with_capacity(self.samples);
        self.in_batches(size, |rng, count| sampler.draw_sums(rng, count, &mut sums))?;
        Ok(sums)
    }
}

/// Refuses a number of samples that is out of range, when each costs as much as drawing `cost` terms.
pub(crate) fn check_samples(samples: usize, cost: f64) -> Result<()> {
    let most = ((MAX_WORK / cost) as usize).min(MAX_SAMPLES);
    let allowed = format!("a whole number from {MIN_SAMPLES} to {most} for this model");
    let is_valid = (MIN_SAMPLES..=most).contains(&samples);
    check::that(is_valid, "samples", samples as f64, &allowed).map(drop)
}

pub(super) fn too_few_samples() -> Error {
    let reason = "too few samples carry the estimate for its error to be stated; use more samples";
    Error::not_applicable("This simulation", reason)
}

/// Running central moments (Welford's update), in units of e^`ln_unit`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Average {
    ln_unit: Option<f64>,
    count: f64,
    mean: f64,
    second: f64,
    third: f64,
}

/// A finished average. Both errors are relative.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Averaged {
    pub ln_mean: f64,
    pub standard_error: f64,
    /// Holds at least 99 times in 100, and is below 1.
    pub error: f64,
}

impl Average {
    /// Adds e^`ln_value`.
    pub fn add(&mut self, ln_value: f64) {
        if ln_value == f64::NEG_INFINITY {
            return self.add_plain(0.0);
        }
        let ln_unit = *self.ln_unit.get_or_insert(ln_value);
        if ln_value <= ln_unit {
            return self.add_plain((ln_value - ln_unit).exp());
        }
        let shrink = (ln_unit - ln_value).exp();
        self.ln_unit = Some(ln_value);
        self.mean *= shrink;
        self.second *= shrink.powi(2);
        self.third *= shrink.powi(3);
        self.add_plain(1.0);
    }

    /// Adds `value` units. The unit is 1 until [`Self::add`] is used.
    pub fn add_plain(&mut self, value: f64) {
        self.count += 1.0;
        let step = (value - self.mean) / self.count;
        let square = step * step * self.count * (self.count - 1.0);
        self.mean += step;
        self.third += step * (square * (self.count - 2.0) - 3.0 * self.second);
        self.second += square;
    }

    /// `least_spread` is a known lower bound on the values' coefficient of variation, which a sample can miss.
    pub fn finish(&self, least_spread: f64) -> Result<Averaged> {
        let spread = (self.second / (self.count - 1.0)).sqrt() / self.mean;
        let standard_error = spread.max(least_spread) / self.count.sqrt();
        // A skewed average misses on one side more often: widen by the first Cornish–Fisher term.
        let skewness = (self.third.abs() / self.second.powf(1.5)).min(1.0);
        let skewness = if self.second > 0.0 { skewness } else { 0.0 };
        let quantile = NORMAL_QUANTILE + skewness * (2.0 * NORMAL_QUANTILE.powi(2) + 1.0) / 6.0;
        let error = quantile * standard_error;
        if self.mean > 0.0 && standard_error <= MAX_STANDARD_ERROR && error < 1.0 {
            return Ok(Averaged {
                ln_mean: self.mean.ln() + self.ln_unit.unwrap_or(0.0),
                standard_error,
                error,
            });
        }
        Err(too_few_samples())
    }
}

impl Averaged {
    /// The mean, with the bound on the error of its logarithm.
    pub fn ln_estimate(self) -> LnEstimate {
        LnEstimate::new(self.ln_mean, -(-self.error).ln_1p())
    }
}
