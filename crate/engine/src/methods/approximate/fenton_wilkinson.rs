//! Fenton–Wilkinson: the one lognormal with the mean and variance of the sum.
//!
//! σ² = ln(1 + Var T/(E T)²) and μ = ln E T − σ²/2.

use super::{Estimator, Fit, Method, Registration};
use crate::base::{Result, Signed};
use crate::methods::PositiveSum;
use crate::numeric::special::{ln_norm_cdf, ln_phi};

pub(crate) const REGISTRATION: Registration = Registration {
    name: "fenton-wilkinson",
    title: "Fenton–Wilkinson",
    options: &[],
    fit: |sum, _| Ok(Lognormal::matching(sum).into_fit()),
};

impl Method {
    /// One lognormal, with the mean and variance of the sum.
    pub fn fenton_wilkinson() -> Self {
        Self::named(REGISTRATION.name)
    }
}

/// The law of exp(N(`mu`, `sigma`²)).
#[derive(Clone, Copy)]
pub(crate) struct Lognormal {
    pub mu: f64,
    pub sigma: f64,
}

impl Lognormal {
    pub fn new(mu: f64, sigma: f64) -> Self {
        Self { mu, sigma }
    }

    /// The lognormal with the mean and variance of the random part of `sum`.
    pub fn matching(sum: &PositiveSum) -> Self {
        Self::with_moments(sum.mean(), sum.sd())
    }

    /// The lognormal with this mean and standard deviation.
    pub fn with_moments(mean: f64, sd: f64) -> Self {
        let variance = (sd / mean).powi(2).ln_1p();
        Self::new(mean.ln() - variance / 2.0, variance.sqrt())
    }

    pub fn into_fit(self) -> Fit {
        Fit::new(self, &[("mu", self.mu), ("sigma", self.sigma)])
    }

    pub fn standardise(&self, z: f64) -> f64 {
        (z - self.mu) / self.sigma
    }

    /// The log density of the logarithm, at `z`.
    pub fn ln_density(&self, z: f64) -> f64 {
        ln_phi(self.standardise(z)) - self.sigma.ln()
    }
}

impl Estimator for Lognormal {
    fn pdf(&self, t: f64) -> Result<Signed> {
        Ok(Signed::from_ln(self.ln_density(t.ln()) - t.ln()))
    }

    fn cdf(&self, t: f64) -> Result<Signed> {
        Ok(Signed::from_ln(ln_norm_cdf(self.standardise(t.ln()))))
    }

    fn sf(&self, t: f64) -> Result<Signed> {
        Ok(Signed::from_ln(ln_norm_cdf(-self.standardise(t.ln()))))
    }
}
