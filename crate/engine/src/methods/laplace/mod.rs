//! L_i(θ) = E[Sⁱ e^(−θS)] for a dependent sum, and draws from its tilted law.

mod correction;
mod mode;
mod tilted;

pub(crate) use mode::ln_weight;
pub(super) use tilted::empirical_law;
pub(crate) use tilted::{SAMPLER, tilted_draws, tilted_draws_within};

use super::expectation::ln_weighted;
use super::{PositiveSum, Run};
use crate::base::{Estimate, LnEstimate, Result, refuse};
use mode::Integrand;

pub(crate) const NAME: &str = "The Laplace transform";

/// A way to compute L_i(θ). All but the first need Gaussian dependence and at most 500 terms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LaplaceMethod {
    /// An integral against the exact density.
    #[default]
    Exact,
    /// The Laplace approximation (1.4.6): the integrand is replaced by a Gaussian at its mode.
    Approximation,
    /// That approximation, corrected by Gauss–Hermite quadrature (1.4.7). It suits few terms.
    GaussHermite,
    /// That approximation, corrected by simulation.
    MonteCarlo,
}

/// The options of [`LognormalSum::log_laplace`](crate::LognormalSum::log_laplace).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LaplaceOptions {
    /// The power i, from 0 to 200.
    pub power: u32,
    /// How to compute it.
    pub method: LaplaceMethod,
    /// Gauss–Hermite nodes in each dimension: by default the paper's 64, 32 and 16 for two, three
    /// and four terms.
    pub nodes: Option<usize>,
    /// The size of the simulation; 100,000 by default.
    pub samples: Option<usize>,
    /// The seed of the simulation; 1 by default.
    pub seed: Option<u64>,
}

impl LaplaceOptions {
    /// Sets the power i.
    #[must_use]
    pub fn with_power(self, power: u32) -> Self {
        Self { power, ..self }
    }

    /// Sets the method.
    #[must_use]
    pub fn with_method(self, method: LaplaceMethod) -> Self {
        Self { method, ..self }
    }
}

/// ln L_i(θ).
pub(crate) fn log_laplace(
    sum: &PositiveSum,
    theta: f64,
    options: &LaplaceOptions,
) -> Result<Estimate> {
    let power = f64::from(options.power);
    let at = |t: f64| ln_weight(sum.offset() + t, theta, power);
    let exact = || -> Result<_> {
        let continuous = ln_weighted(sum, 1.0, &|z| at(z.exp()), f64::NEG_INFINITY)?;
        let atom = LnEstimate::new(sum.ln_atom() + at(0.0), 0.0);
        Ok(continuous.times(sum.mass().ln()).plus(atom))
    };
    let measured =
        |ln: f64| exact().map(|truth| LnEstimate::new(ln, (ln - truth.ln).abs() + truth.error));
    let integrand = || Integrand::new(sum.gaussian_terms("Laplace's method")?, theta, power);
    let found = match options.method {
        LaplaceMethod::Exact => exact()?,
        LaplaceMethod::Approximation => measured(integrand()?.approximation()?)?,
        LaplaceMethod::GaussHermite => {
            measured(correction::by_quadrature(&integrand()?, options.nodes)?)?
        }
        LaplaceMethod::MonteCarlo => {
            correction::by_simulation(&integrand()?, Run::new(sum, options.samples, options.seed)?)?
        }
    };
    if !found.ln.is_finite() || found.error.is_nan() {
        return refuse(NAME, "its weight lies beyond the range of floats");
    }
    let mut estimate = Estimate::new(found.ln, found.error);
    estimate.converged = options.method != LaplaceMethod::Exact
        || found.error <= sum.tolerance() * found.ln.abs().max(1.0);
    Ok(estimate)
}
