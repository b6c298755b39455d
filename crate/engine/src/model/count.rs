//! How many times a term occurs.

use rand::Rng;
use rand_distr::{Binomial, Distribution, Gamma, Poisson};
use serde::{Deserialize, Serialize};

use crate::base::{Error, Result, Shown};

/// The largest mean of a count, and the largest ratio of its variance to its mean.
const MOST_MEAN: f64 = 1e6;
/// The least positive mean of a count.
const LEAST_MEAN: f64 = 1e-12;

/// How many times a term occurs, each time drawn anew.
///
/// ```
/// use lnsum::{Count, LognormalSum, Model};
///
/// let claims = Model::new(0.0, 1.0).with_count(Count::Poisson { mean: 10.0 });
/// assert_eq!(claims.count, Some(Count::Poisson { mean: 10.0 }.into()));
/// # Ok::<(), lnsum::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(tag = "family", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Count {
    /// Events that come independently, at a steady rate.
    Poisson {
        /// The expected number.
        mean: f64,
    },
    /// A Poisson count whose rate has a gamma law.
    NegativeBinomial {
        /// The expected number.
        mean: f64,
        /// Its variance, which is at least the mean.
        variance: f64,
    },
    /// The successes among independent trials.
    Binomial {
        /// The number of trials.
        trials: u32,
        /// The probability of each success.
        p: f64,
    },
    /// Always this many times.
    #[serde(untagged)]
    Fixed(u32),
}

impl Count {
    /// E N.
    pub(crate) fn mean(self) -> f64 {
        match self {
            Self::Poisson { mean } | Self::NegativeBinomial { mean, .. } => mean,
            Self::Binomial { trials, p } => f64::from(trials) * p,
            Self::Fixed(times) => f64::from(times),
        }
    }

    /// Var N.
    pub(crate) fn variance(self) -> f64 {
        match self {
            Self::Poisson { mean } => mean,
            Self::NegativeBinomial { variance, .. } => variance,
            Self::Binomial { p, .. } => self.mean() * (1.0 - p),
            Self::Fixed(_) => 0.0,
        }
    }

    /// ln P(N = 0).
    pub(crate) fn ln_none(self) -> f64 {
        match self {
            Self::Poisson { mean } => -mean,
            Self::NegativeBinomial { mean, variance } => {
                let excess = (variance - mean) / mean;
                -mean * excess.ln_1p() / excess
            }
            Self::Binomial { trials, p } => f64::from(trials) * (-p).ln_1p(),
            Self::Fixed(times) => f64::from(times == 0).ln(),
        }
    }

    /// The number of other occurrences, as one of them sees it: N − 1 under the law weighted by N.
    /// `None` if there can be none.
    pub(super) fn others(self) -> Option<Self> {
        match self {
            Self::NegativeBinomial { mean, variance } => {
                let ratio = variance / mean;
                let mean = mean + (ratio - 1.0);
                Some(Self::NegativeBinomial {
                    mean,
                    variance: ratio * mean,
                })
            }
            Self::Binomial { trials, p } => (trials > 1).then(|| Self::Binomial {
                trials: trials - 1,
                p,
            }),
            Self::Fixed(times) => (times > 1).then(|| Self::Fixed(times - 1)),
            Self::Poisson { .. } => Some(self),
        }
    }

    /// One draw of a checked count.
    pub(super) fn draw<R: Rng + ?Sized>(self, rng: &mut R) -> usize {
        let rate = match self {
            Self::Fixed(times) => return times as usize,
            Self::Binomial { trials, p } => {
                let law = Binomial::new(trials.into(), p).expect("p was checked");
                return law.sample(rng) as usize;
            }
            Self::Poisson { mean } => mean,
            Self::NegativeBinomial { mean, variance } => {
                let scale = (variance - mean) / mean;
                let law = Gamma::new(mean / scale, scale).expect("the variance was checked");
                law.sample(rng)
            }
        };
        // A gamma variable of a small shape can underflow to 0, which is no Poisson mean.
        Poisson::new(rate).map_or(0, |law| law.sample(rng) as usize)
    }

    /// The count in its simplest family, so `Fixed` if it is not random. `name` is for the error.
    pub(super) fn checked(self, name: &str) -> Result<Self> {
        let refuse = |part: &str, value: f64, allowed: &str| {
            Error::invalid(format!("{name}{part}"), Shown(value), allowed)
        };
        let mean = self.mean();
        match self {
            Self::Binomial { p, .. } if !(0.0..=1.0).contains(&p) => {
                Err(refuse(".p", p, "a probability from 0 to 1"))
            }
            _ if !(mean == 0.0 || (LEAST_MEAN..=MOST_MEAN).contains(&mean)) => {
                let part = match self {
                    Self::Poisson { .. } | Self::NegativeBinomial { .. } => ".mean",
                    _ => "",
                };
                let allowed = format!("0 or from {LEAST_MEAN:e} to {MOST_MEAN}, on average");
                Err(refuse(part, mean, &allowed).past_limit(mean > 0.0 && mean.is_finite()))
            }
            Self::NegativeBinomial { variance, .. }
                if !(mean..=MOST_MEAN * mean).contains(&variance) =>
            {
                let allowed = format!("from the mean, {mean}, to {MOST_MEAN} times that");
                Err(refuse(".variance", variance, &allowed).past_limit(variance > mean))
            }
            _ if self.variance() == 0.0 => Ok(Self::Fixed(mean as u32)),
            Self::NegativeBinomial { variance, .. } if variance == mean => {
                Ok(Self::Poisson { mean })
            }
            _ => Ok(self),
        }
    }
}
