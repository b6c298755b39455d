//! Archimedean copulas.

mod derivative;
mod frailty;
mod generator;
mod variance;

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

pub(crate) use derivative::Derivative;
pub(crate) use generator::Generator;

use super::Term;
use crate::base::{Error, Result, check};
use crate::numeric::quadrature::panels;
use crate::numeric::roots::Search;

/// The most terms that a copula may join.
const MOST_TERMS: usize = 500;
/// The largest |θ|. It is τ = 0.96 for Frank's family, and more for the others.
const MOST_THETA: f64 = 100.0;
/// A θ this near to independence is independence to every digit that matters.
const NEGLIGIBLE_THETA: f64 = 1e-30;

/// A family of Archimedean copulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum CopulaFamily {
    /// Small values come together.
    Clayton,
    /// Neither tail is favoured.
    Frank,
    /// Large values come together.
    Gumbel,
}

/// An Archimedean copula, set by its parameter or by Kendall's τ.
///
/// ```
/// use lnsum::{Copula, CopulaFamily};
///
/// let copula = Copula::from_tau(CopulaFamily::Clayton, 0.5);
/// assert_eq!(copula.parameter()?, 2.0);
/// # Ok::<(), lnsum::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Copula {
    /// The family.
    pub family: CopulaFamily,
    /// The family's parameter.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub theta: Option<f64>,
    /// Kendall's τ, in place of `theta`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tau: Option<f64>,
}

impl Copula {
    /// The copula with parameter `theta`: from 0 (Clayton, Frank) or 1 (Gumbel), which is
    /// independence, to 100. For two terms, Frank's may also be negative.
    pub fn from_theta(family: CopulaFamily, theta: f64) -> Self {
        let (theta, tau) = (Some(theta), None);
        Self { family, theta, tau }
    }

    /// The copula with Kendall's rank correlation `tau`.
    pub fn from_tau(family: CopulaFamily, tau: f64) -> Self {
        let (theta, tau) = (None, Some(tau));
        Self { family, theta, tau }
    }

    /// The parameter θ, however the copula was set.
    pub fn parameter(&self) -> Result<f64> {
        self.parameter_for(2)
    }

    /// Kendall's τ, however the copula was set.
    pub fn kendalls_tau(&self) -> Result<f64> {
        let theta = self.parameter()?;
        Ok(self.tau.unwrap_or_else(|| self.family.tau(theta)))
    }

    /// The validated copula of `n` terms, or `None` if it leaves them independent.
    pub(super) fn joining(&self, n: usize) -> Result<Option<Archimedean>> {
        let theta = self.parameter_for(n)?;
        // Gumbel's family has independence at θ = 1, and the others at 0.
        if (theta - f64::from(self.family == CopulaFamily::Gumbel)).abs() < NEGLIGIBLE_THETA {
            return Ok(None);
        }
        check::limit("n", n, MOST_TERMS, "under a copula")?;
        let (generator, variance) = (Generator::new(self.family, theta), OnceLock::new());
        Ok(Some(Archimedean {
            generator,
            variance,
        }))
    }

    fn parameter_for(&self, n: usize) -> Result<f64> {
        let family = self.family;
        let (least, scope) = match family {
            CopulaFamily::Clayton => (0.0, "Clayton's family"),
            CopulaFamily::Frank if n <= 2 => (-MOST_THETA, "Frank's family"),
            CopulaFamily::Frank => (0.0, "Frank's family with more than two terms"),
            CopulaFamily::Gumbel => (1.0, "Gumbel's family"),
        };
        let within = |field: &str, value: f64, from: f64, to: f64| {
            let [low, high] = [from, to].map(|end| (end * 1e4).trunc() / 1e4);
            let allowed = format!("from {low} to {high} for {scope}");
            check::that((from..=to).contains(&value), field, value, &allowed)
        };
        match (self.theta, self.tau) {
            (Some(theta), None) => within("copula.theta", theta, least, MOST_THETA),
            (None, Some(tau)) => {
                within("copula.tau", tau, family.tau(least), family.tau(MOST_THETA))
                    .map(|tau| family.theta(tau))
            }
            (Some(_), Some(_)) => {
                let given = "given together with copula.theta";
                Err(Error::invalid(
                    "copula.tau",
                    given,
                    "the only one of the two",
                ))
            }
            (None, None) => {
                let allowed = "given, unless copula.tau is";
                Err(Error::invalid("copula.theta", "missing", allowed))
            }
        }
    }
}

impl CopulaFamily {
    fn tau(self, theta: f64) -> f64 {
        match self {
            Self::Clayton => theta / (theta + 2.0),
            Self::Frank => frank_tau(theta),
            Self::Gumbel => 1.0 - 1.0 / theta,
        }
    }

    fn theta(self, tau: f64) -> f64 {
        match self {
            Self::Clayton => 2.0 * tau / (1.0 - tau),
            Self::Gumbel => 1.0 / (1.0 - tau),
            Self::Frank => {
                // θ/τ rises from 9 at independence to 104 at the largest θ.
                let search = Search::within(9.0 * tau.abs(), 105.0 * tau.abs());
                let size = search.secant(10.0 * tau.abs(), |theta| frank_tau(theta) - tau.abs());
                size.expect("τ rises with θ").copysign(tau)
            }
        }
    }
}

/// τ = (4/θ²) ∫ (t/2·coth(t/2) − 1) dt over (0, θ): Debye's function, with nothing left to cancel.
fn frank_tau(theta: f64) -> f64 {
    let size = theta.abs();
    if size < 0.1 {
        let square = theta * theta;
        let rest = 1.0 / 900.0 - square * (1.0 / 52_920.0 - square / 2_721_600.0);
        return theta * (1.0 / 9.0 - square * rest);
    }
    let part = |(t, weight): (f64, f64)| weight * (t / t.exp_m1() + 0.5 * t - 1.0);
    let integral: f64 = panels(0.0, size, (size / 4.0).ceil()).map(part).sum();
    4.0 * integral / (size * theta)
}

/// A validated copula that is not independence.
#[derive(Clone, Debug)]
pub(crate) struct Archimedean {
    pub generator: Generator,
    variance: OnceLock<f64>,
}

impl Archimedean {
    /// The variance of the sum of the terms that this copula joins.
    pub(super) fn variance(&self, kinds: &[Term]) -> f64 {
        *(self.variance).get_or_init(|| variance::of_sum(&self.generator, kinds))
    }
}
