//! L_i(θ) = E[Sⁱ e^(−θS)] for a dependent sum, and draws from its tilted law.

mod correction;
mod exact;
mod mode;
mod tilted;

pub(crate) use tilted::tilted_draws;

use crate::base::LnEstimate;
use crate::base::Shown;
use crate::methods::approximate::Run;
use crate::numeric::random::DEFAULT_SEED;
use crate::{Error, Estimate, LognormalSum, Result};
use mode::Integrand;

const MAX_POWER: u32 = 200;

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

/// The options of [`LognormalSum::log_laplace`].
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
        check_theta(theta)?;
        if options.power > MAX_POWER {
            return Err(Error::invalid(
                "power",
                options.power,
                format!("at most {MAX_POWER}"),
            ));
        }
        let (offset, power) = (self.terms().offset(), f64::from(options.power));
        if offset < 0.0 && power > 0.0 {
            let reason = "a negative shift lets the sum be negative, so it may have no logarithm";
            return Err(Error::not_applicable("A moment's logarithm", reason));
        }
        if self.terms().kinds().is_empty() {
            return Ok(Estimate::exact(mode::ln_weight(offset, theta, power)));
        }
        let exact = || self.ln_expectation(&|z, _| mode::ln_weight(offset + z.exp(), theta, power));
        let measured =
            |ln: f64| exact().map(|truth| LnEstimate::new(ln, (ln - truth.ln).abs() + truth.error));
        let integrand = || Integrand::new(self.terms(), theta, power);
        let found = match options.method {
            LaplaceMethod::Exact => exact()?,
            LaplaceMethod::Approximation => {
                let mode = &integrand()?.modes()[0];
                measured(-mode.height - mode.ln_determinant / 2.0)?
            }
            LaplaceMethod::GaussHermite => {
                measured(correction::by_quadrature(&integrand()?, options.nodes)?)?
            }
            LaplaceMethod::MonteCarlo => {
                let run = Run::sized(self, options.samples, options.seed.unwrap_or(DEFAULT_SEED))?;
                correction::by_simulation(&integrand()?, run)?
            }
        };
        if !found.ln.is_finite() || found.error.is_nan() {
            return Err(Error::not_applicable(
                "The Laplace transform",
                "its weight lies beyond the range of floats",
            ));
        }
        let converged = options.method != LaplaceMethod::Exact
            || found.error <= self.tolerance() * found.ln.abs().max(1.0);
        Ok(Estimate {
            converged,
            ..Estimate::new(found.ln, found.error)
        })
    }

    /// `count` independent draws from the tilted density e^(−θx) f(x)/L(θ). They are exact.
    ///
    /// For dependent terms the sampler rejects more as θ and n grow, and it refuses a request that
    /// would take more than a few seconds.
    pub fn tilted_draws(&self, theta: f64, count: usize, seed: u64) -> Result<Vec<f64>> {
        check_theta(theta)?;
        if count == 0 {
            return Ok(Vec::new());
        }
        let mut draws = tilted_draws(self, theta, Run::sized(self, Some(count), seed)?)?;
        draws
            .iter_mut()
            .for_each(|draw| *draw += self.terms().offset());
        Ok(draws)
    }
}

fn check_theta(theta: f64) -> Result<()> {
    if (0.0..f64::INFINITY).contains(&theta) {
        Ok(())
    } else {
        Err(Error::invalid(
            "theta",
            Shown(theta),
            "a finite number, 0 or more",
        ))
    }
}
