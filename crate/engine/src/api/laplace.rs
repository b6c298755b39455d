//! The Laplace transform of the sum, and draws from its tilted law.

use super::LognormalSum;
use crate::base::{Estimate, Result, check, refuse};
use crate::methods::Run;
use crate::methods::laplace::{self, LaplaceOptions};

const MAX_POWER: f64 = 200.0;

impl LognormalSum {
    /// ln L_i(θ) = ln E[Sⁱ e^(−θS)], for θ ≥ 0.
    ///
    /// The Laplace approximation and Gauss–Hermite quadrature have no bound of their own, so their
    /// error is measured against the exact value.
    ///
    /// ```
    /// use lnsum::{LaplaceMethod, LaplaceOptions, LognormalSum, Model};
    ///
    /// let sum = LognormalSum::new(&Model::new(0.0, 1.0).with_n(4).with_rho(0.1))?;
    /// let options = LaplaceOptions::default().with_method(LaplaceMethod::GaussHermite);
    /// assert!((sum.log_laplace(1.0, &options)?.value.exp() - 0.027323).abs() < 1e-5);
    /// # Ok::<(), lnsum::Error>(())
    /// ```
    pub fn log_laplace(&self, theta: f64, options: &LaplaceOptions) -> Result<Estimate> {
        check::at_least("theta", theta, 0.0)?;
        check::whole("power", options.power.into(), 0.0, MAX_POWER)?;
        let (offset, power) = (self.terms().offset(), f64::from(options.power));
        if offset < 0.0 && power > 0.0 {
            let reason = "a negative shift lets the sum be negative, so it may have no logarithm";
            return refuse("A moment's logarithm", reason);
        }
        if self.terms().kinds().is_empty() {
            return Ok(Estimate::exact(laplace::ln_weight(offset, theta, power)));
        }
        laplace::log_laplace(&self.positive(laplace::NAME)?, theta, options)
    }

    /// `count` independent draws from the tilted density e^(−θx) f(x)/L(θ). They are exact.
    ///
    /// For dependent terms the sampler rejects more as θ and n grow, and it refuses a request that
    /// would take more than a few seconds.
    pub fn tilted_draws(&self, theta: f64, count: usize, seed: u64) -> Result<Vec<f64>> {
        check::at_least("theta", theta, 0.0)?;
        if count == 0 || self.terms().kinds().is_empty() {
            return self.draws(count, seed);
        }
        let sum = self.positive(laplace::SAMPLER)?;
        let draws = laplace::tilted_draws(&sum, theta, Run::new(&sum, Some(count), Some(seed))?)?;
        Ok(draws.into_iter().map(|t| t + sum.offset()).collect())
    }
}
