//! Importance sampling of the left tail.

use super::LognormalSum;
use crate::base::{Result, check};
use crate::methods::tails::importance::{self, ImportanceEstimate, ImportanceOptions};

impl LognormalSum {
    /// The cdf and the density at an `x` below the mean, by simulating where the sum is near `x`.
    /// The relative error stays about the same however far into the tail `x` lies.
    ///
    /// ```
    /// use lnsum::{ImportanceOptions, LognormalSum, Model};
    ///
    /// let sum = LognormalSum::new(&Model::new(0.0, 0.25).with_n(4))?;
    /// let cdf = sum.importance_sample(0.1, &ImportanceOptions::default())?.cdf;
    /// assert!((cdf.value - 1.023673733e-192).abs() < cdf.error);
    /// assert!(cdf.error < 1e-3 * cdf.value);
    /// # Ok::<(), lnsum::Error>(())
    /// ```
    ///
    /// It is refused for a copula, from the mean up, and when too few samples carry the estimate to vouch for it.
    pub fn importance_sample(
        &self,
        x: f64,
        options: &ImportanceOptions,
    ) -> Result<ImportanceEstimate> {
        check::number("x", x)?;
        importance::estimate(&self.positive(importance::NAME)?, x, options)
    }
}
