//! The distribution traits of statrs and rand.
//!
//! Their methods return bare numbers: a value without its error, or NaN for an argument that the
//! method of the same name on [`LognormalSum`] refuses.

use rand::Rng;
use statrs::distribution::{Continuous, ContinuousCDF};
use statrs::statistics::{Max, Median, Min};

use crate::{Estimate, LognormalSum, Result};

fn bare(found: Result<Estimate>) -> f64 {
    found.map_or(f64::NAN, |estimate| estimate.value)
}

impl Continuous<f64, f64> for LognormalSum {
    fn pdf(&self, x: f64) -> f64 {
        bare(self.pdf(x))
    }

    fn ln_pdf(&self, x: f64) -> f64 {
        bare(self.log_pdf(x))
    }
}

impl ContinuousCDF<f64, f64> for LognormalSum {
    fn cdf(&self, x: f64) -> f64 {
        bare(self.cdf(x))
    }

    fn sf(&self, x: f64) -> f64 {
        bare(self.sf(x))
    }

    fn inverse_cdf(&self, p: f64) -> f64 {
        bare(self.quantile(p))
    }
}

impl Min<f64> for LognormalSum {
    fn min(&self) -> f64 {
        bare(self.quantile(0.0))
    }
}

impl Max<f64> for LognormalSum {
    fn max(&self) -> f64 {
        bare(self.quantile(1.0))
    }
}

impl Median<f64> for LognormalSum {
    fn median(&self) -> f64 {
        bare(self.quantile(0.5))
    }
}

impl statrs::statistics::Distribution<f64> for LognormalSum {
    fn mean(&self) -> Option<f64> {
        Some(self.mean())
    }

    fn variance(&self) -> Option<f64> {
        Some(self.variance())
    }
}

/// Draws S with any generator.
///
/// ```
/// use lnsum::{LognormalSum, Model};
/// use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
///
/// let sum = LognormalSum::new(&Model::new(0.0, 0.5).with_n(3).with_shift(10.0))?;
/// let draw: f64 = Xoshiro256PlusPlus::seed_from_u64(7).sample(&sum);
/// assert!(draw > 10.0);
/// # Ok::<(), lnsum::Error>(())
/// ```
impl rand::distr::Distribution<f64> for LognormalSum {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let mut sums = Vec::new();
        self.terms().sampler().draw_sums(rng, 1, &mut sums);
        self.terms().offset() + sums[0]
    }
}
