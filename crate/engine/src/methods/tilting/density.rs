//! The density of a tilted term, and the three familiar laws that approximate it.

use super::TiltedLognormal;
use crate::base::{Result, check, refuse};
use crate::numeric::special::{ln_gamma_peak, ln_phi};

/// A familiar law close to a tilted lognormal. With w = W(θσ²e^μ), each becomes exact as θ grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TiltedApproximation {
    /// ln X ~ N(μ − w, σ²/(1 + w)). It is exact for θ = 0 too.
    Lognormal,
    /// Shape w/σ² and rate θ.
    Gamma,
    /// The mean and variance of that gamma law.
    Normal,
}

impl TiltedLognormal {
    /// f_θ(x).
    pub fn pdf(&self, x: f64) -> Result<f64> {
        self.log_pdf(x).map(f64::exp)
    }

    /// ln f_θ(x).
    pub fn log_pdf(&self, x: f64) -> Result<f64> {
        let constant = ln_phi(0.0) - self.shape.sigma.ln() - self.moments.ln_mass;
        self.on_log_scale(x, |u| self.shape.ln_kernel(u) + constant)
    }

    /// The logarithm of the density of an approximating law at `x`.
    ///
    /// It is refused when `x` is NaN, or the law does not exist for θ = 0.
    pub fn approximate_log_pdf(&self, x: f64, law: TiltedApproximation) -> Result<f64> {
        let (mean, _) = self.approximate_moments(law)?;
        let (shape, width) = (self.shape, self.shape.width());
        match law {
            TiltedApproximation::Lognormal => {
                self.on_log_scale(x, |u| ln_phi(u / width) - width.ln())
            }
            TiltedApproximation::Gamma => {
                self.on_log_scale(x, |u| ln_gamma_peak(shape.rate) - shape.penalty(u))
            }
            TiltedApproximation::Normal => {
                let ln_sd = self.ln_scale() - 0.5 * shape.rate.ln();
                let standardised = (check::number("x", x)? / mean - 1.0) * shape.rate.sqrt();
                Ok(ln_phi(standardised) - ln_sd)
            }
        }
    }

    /// The mean and the variance of an approximating law.
    ///
    /// It is refused when the law does not exist for θ = 0.
    pub fn approximate_moments(&self, law: TiltedApproximation) -> Result<(f64, f64)> {
        if law == TiltedApproximation::Lognormal {
            let spread = self.shape.width().powi(2);
            let mean = (self.ln_scale() + 0.5 * spread).exp();
            return Ok((mean, mean * spread.exp_m1() * mean));
        }
        if self.shape.rate == 0.0 {
            return refuse(
                "A gamma or normal approximation",
                "its variance is infinite for θ = 0",
            );
        }
        Ok((self.scale(), self.scale() / self.theta()))
    }

    /// Turns a log density of U = ln X − (μ − w) into one of X.
    fn on_log_scale(&self, x: f64, ln_density: impl Fn(f64) -> f64) -> Result<f64> {
        if check::number("x", x)? <= 0.0 || x == f64::INFINITY {
            return Ok(f64::NEG_INFINITY);
        }
        Ok(ln_density(x.ln() - self.ln_scale()) - x.ln())
    }
}
