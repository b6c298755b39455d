//! What a sum keeps between fits, so that a new order or tilt draws and integrates nothing again.

use std::sync::{Arc, Mutex, PoisonError};

use super::l2::Grid;
use super::measure::Measure;
use super::{Fit, Method};
use crate::methods::laplace;
use crate::numeric::random;
use crate::{Error, LognormalSum, Result};

/// The number of samples in the paper's tests.
const DEFAULT_SAMPLES: usize = 100_000;
/// The most terms that one simulation draws: a few seconds' work.
const MOST_DRAWN_TERMS: usize = 200_000_000;
/// Entries kept of each kind.
const CAPACITY: usize = 16;

#[derive(Default)]
pub(crate) struct Cache {
    /// By depth and step.
    rules: Memo<(f64, f64), Measure>,
    /// By simulation and tilt.
    draws: Memo<(Run, f64), Measure>,
    pub(super) conditional: Memo<Run, Fit>,
    pub(super) grid: Memo<(), Grid>,
}

/// The latest results of a function.
pub(super) struct Memo<K, V>(Mutex<Vec<(K, Arc<V>)>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, V> Memo<K, V> {
    pub fn get(&self, key: K, compute: impl FnOnce() -> Result<V>) -> Result<Arc<V>> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = {
            let mut entries = lock();
            entries
                .iter()
                .position(|entry| entry.0 == key)
                .map(|index| entries.remove(index).1)
        };
        let value = match known {
            Some(value) => value,
            None => Arc::new(compute()?),
        };
        let mut entries = lock();
        entries.insert(0, (key, value.clone()));
        entries.truncate(CAPACITY);
        Ok(value)
    }
}

/// The size and seed of a simulation. Estimators with the same run see the same draws.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Run {
    pub samples: usize,
    pub seed: u64,
}

impl Run {
    pub fn new(sum: &LognormalSum, method: &Method) -> Result<Self> {
        Self::sized(sum, method.sample_count(), method.seed_value())
    }

    /// Without a size, a sum of many terms gets a quarter of the samples that it may have.
    pub fn sized(sum: &LognormalSum, samples: Option<usize>, seed: u64) -> Result<Self> {
        let terms = sum.terms().len();
        let most = MOST_DRAWN_TERMS / terms.max(20);
        match samples {
            Some(samples) if samples > most || samples == 0 => {
                let allowed = format!("from 1 to {most} for a sum of {terms} terms");
                Err(Error::invalid("samples", samples, allowed))
            }
            _ => Ok(Self {
                samples: samples
                    .unwrap_or(DEFAULT_SAMPLES.min(MOST_DRAWN_TERMS / 4 / terms.max(1))),
                seed,
            }),
        }
    }

    pub fn parameters(self) -> Vec<(&'static str, f64)> {
        vec![("samples", self.samples as f64), ("seed", self.seed as f64)]
    }
}

/// A rule for the exact law. The step is rounded down to a power of 2, so nearby orders share it.
pub(super) fn rule(sum: &LognormalSum, depth: f64, max_step: f64) -> Result<Arc<Measure>> {
    let step = max_step.log2().floor().exp2();
    sum.approximations.rules.get((depth, step), || {
        let rule = sum.law()?.rule(depth, step, -depth)?;
        if rule.z.is_empty() {
            return Err(Error::not_applicable(
                "An expansion",
                "the sum has no density to expand",
            ));
        }
        Ok(Measure {
            z: rule.z,
            ln_weight: rule.ln_weight,
        })
    })
}

/// Draws of T tilted by e^(−θT); plain draws if θ is 0.
pub(super) fn draws(sum: &LognormalSum, run: Run, theta: f64) -> Result<Arc<Measure>> {
    sum.approximations.draws.get((run, theta), || {
        let mut draws = if theta == 0.0 {
            sum.sampler()
                .draw_sums(&mut random::rng(run.seed), run.samples)
        } else {
            laplace::tilted_draws(sum, theta, run)?
        };
        draws.iter_mut().for_each(|draw| *draw = draw.ln());
        Ok(Measure::of_sample(&draws))
    })
}
