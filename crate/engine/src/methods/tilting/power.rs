//! Estimates of L(θ)ⁿ by simulation, from Appendix B of the preprint.
//!
//! All start from the unbiased estimate L̂ = e^peak·V, with V = exp(−a(e^Y − 1 − Y)) and Y ~ N(0, σ²).

use rand::Rng;

use super::{Shape, TiltedLognormal};
use crate::base::{Estimate, Result, check, refuse};
use crate::methods::Run;
use crate::methods::simulation::{Average, check_samples};
use crate::numeric::random::normal;

/// A way to estimate L(θ)ⁿ, the Laplace transform of a sum of n equal independent terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LaplacePower {
    /// The nth power of the average of L̂. It is biased upwards.
    Power,
    /// That power, less the leading term of its bias.
    BiasCorrected,
    /// The average of products of n independent L̂. It is unbiased, and costs n times as much.
    Product,
    /// The nth power of an average that uses exp(−aY²/2), whose mean is 1/√(1 + w), as a control variate.
    ControlVariate,
}

impl TiltedLognormal {
    /// The logarithm of a simulated estimate of L(θ)ⁿ. Its error holds 99 times in 100.
    ///
    /// It is refused when `n` or `samples` is out of range, or the samples are too few for an error to be stated.
    pub fn simulate_log_laplace(
        &self,
        n: usize,
        estimator: LaplacePower,
        samples: usize,
        seed: u64,
    ) -> Result<Estimate> {
        check::whole("n", n as f64, 1.0, 1e6)?;
        let (shape, power) = (self.shape, n as f64);
        let is_product = estimator == LaplacePower::Product;
        let factors = if is_product { n } else { 1 };
        check_samples(samples, factors as f64)?;
        let (run, mut average) = (Run { samples, seed }, Average::default());
        let sd = |variance: f64| variance.max(0.0).sqrt();
        let mut spread = sd((factors as f64 * shape.ln_estimate_spread()).exp_m1());
        if estimator == LaplacePower::ControlVariate {
            let known = |w: f64| (1.0 + w).sqrt().recip();
            let control_sd = sd(known(2.0 * shape.w) - known(shape.w).powi(2));
            spread = (spread - control_sd / shape.ln_mass().exp()).abs();
            run.repeat(2.0, |rng| {
                let y = shape.sigma * normal(rng);
                let control = (-0.5 * shape.rate * y * y).exp();
                average.add_plain((-shape.penalty(y)).exp() - control + known(shape.w));
            })?;
        } else {
            run.repeat(factors as f64, |rng| {
                average.add((0..factors).map(|_| shape.ln_estimate(rng)).sum());
            })?;
        }
        let found = average.finish(spread)?;
        let exponent = power / factors as f64;
        let (mut ln_value, mut error) = (
            exponent * found.ln_mean,
            exponent * found.ln_estimate().error,
        );
        if estimator == LaplacePower::BiasCorrected {
            let bias = 0.5 * power * (power - 1.0) * found.standard_error.powi(2);
            if bias >= 1.0 {
                let reason = "the correction exceeds the estimate; use more samples";
                return refuse("The bias correction", reason);
            }
            ln_value += (-bias).ln_1p();
            error -= (-bias).ln_1p();
        }
        ln_value += power * shape.ln_peak();
        let rounding = 8.0 * f64::EPSILON * (power + ln_value.abs());
        Ok(Estimate::new(ln_value, error + rounding))
    }
}

impl Shape {
    /// ln V for one new Y.
    pub(crate) fn ln_estimate(&self, rng: &mut impl Rng) -> f64 {
        -self.penalty(self.sigma * normal(rng))
    }

    /// ln(E V²/(E V)²). Squaring V doubles a.
    pub(crate) fn ln_estimate_spread(&self) -> f64 {
        Self::from_w(self.sigma, 2.0 * self.w).ln_mass() - 2.0 * self.ln_mass()
    }
}
