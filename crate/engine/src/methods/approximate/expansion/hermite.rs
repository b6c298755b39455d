//! The normal reference N(μ, σ²) for Z = ln T, and its Hermite polynomials:
//!
//! ```text
//! √(k+1) Q_(k+1) = u Q_k − √k Q_(k−1),    u = (z − μ)/σ.
//! ```
//!
//! The series converges if 2σ² > max Σᵢᵢ (Proposition 1.2).

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use super::{Expansion, Family, MAX_WIDENING, Step, default_order, source, too_narrow};
use crate::methods::approximate::fenton_wilkinson::Lognormal;
use crate::methods::approximate::{Coefficients, Method, Registration};
use crate::{LognormalSum, Result};

pub(crate) const NAME: &str = "hermite";

pub(crate) const REGISTRATION: Registration = Registration {
    name: NAME,
    title: "The Hermite expansion",
    options: &[
        "order",
        "reference.mu",
        "reference.sigma",
        "coefficients",
        "samples",
        "seed",
        "nonNegative",
    ],
    fit: |sum, method| expand(sum, method)?.into_fit(method),
};

impl Method {
    /// The expansion of ln S in Hermite polynomials, around a normal reference.
    pub fn hermite() -> Self {
        Self::named(NAME)
    }
}

pub(crate) struct Hermite(pub Lognormal);

pub(super) fn expand(sum: &LognormalSum, method: &Method) -> Result<Expansion> {
    let coefficients = method.source(&[Coefficients::Exact, Coefficients::MonteCarlo])?;
    let order = method.expansion_order()?;
    let (mean, sd) = source::body(sum)?.mean_and_sd(&|z| z);
    let given = method.reference.unwrap_or_default();
    let sigma = given.sigma.unwrap_or_else(|| widened(sd, sum));
    let warning = too_narrow(sigma, widest_sigma(sum));
    let order = order.unwrap_or_else(|| default_order(20, sigma / sd, warning.is_none()));
    let family = Arc::new(Hermite(Lognormal {
        mu: given.mu.unwrap_or(mean),
        sigma,
    }));
    let mut expansion = match coefficients {
        Coefficients::Exact => source::exact(sum, family, order)?,
        _ => source::simulated(sum, family, order, method)?,
    };
    expansion.warnings.splice(0..0, warning);
    Ok(expansion)
}

pub(super) fn widest_sigma(sum: &LognormalSum) -> f64 {
    sum.terms()
        .kinds()
        .iter()
        .map(|term| term.sigma)
        .fold(0.0, f64::max)
}

/// `sd`, or 1% more than the integrability condition needs, if that is more and within reach.
pub(super) fn widened(sd: f64, sum: &LognormalSum) -> f64 {
    let least = 1.01 * widest_sigma(sum) / SQRT_2;
    if least > MAX_WIDENING * sd {
        sd
    } else {
        sd.max(least)
    }
}

impl Family for Hermite {
    fn parameters(&self) -> Vec<(&'static str, f64)> {
        vec![
            ("reference.mu", self.0.mu),
            ("reference.sigma", self.0.sigma),
        ]
    }

    fn ln_density(&self, z: f64) -> f64 {
        self.0.ln_density(z)
    }

    fn argument(&self, z: f64) -> f64 {
        self.0.standardise(z)
    }

    fn step(&self, k: f64) -> Step {
        Step {
            slope: (k + 1.0).sqrt().recip(),
            intercept: 0.0,
            back: (k / (k + 1.0)).sqrt(),
        }
    }

    fn body(&self, order: f64) -> (f64, f64) {
        let reach = (2.0 * order.sqrt() + 6.0) * self.0.sigma;
        (self.0.mu - reach, self.0.mu + reach)
    }

    fn rate(&self, z: f64, order: f64) -> f64 {
        self.frequency(order) + self.argument(z).abs() / self.0.sigma
    }

    fn frequency(&self, order: f64) -> f64 {
        (order.sqrt() + 2.0) / self.0.sigma
    }
}
