//! How many times a term occurs.

use rand::Rng;
use rand_distr::{Binomial, Distribution, Gamma, Poisson};
use serde::{Deserialize, Serialize};

use crate::base::{Error, Result, Shown, check};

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
        match self.share() {
            _ if self.mean() == 0.0 => 0.0,
            0.0 => -self.mean(),
            share => self.mean() / share * (-share).ln_1p(),
        }
    }

    /// Every count has the generating function (1 + b·(s − 1))^(mean/b). This is b: 0 in the limit for
    /// Poisson's, negative for a negative binomial, and 1 for a fixed count.
    pub(crate) fn share(self) -> f64 {
        match self {
            Self::Binomial { p, .. } => p,
            Self::Fixed(_) => 1.0,
            _ => (self.mean() - self.variance()) / self.mean(),
        }
    }

    /// The number of other occurrences, as one of them sees it: N − 1 under the law weighted by N.
    /// `None` if there can be none.
    pub(super) fn others(self) -> Option<Self> {
        let mean = self.mean() - self.share();
        let variance = mean * (1.0 - self.share());
        (mean > 0.0).then(|| match self {
            Self::NegativeBinomial { .. } => Self::NegativeBinomial { mean, variance },
            Self::Binomial { trials, p } => Self::Binomial {
                trials: trials - 1,
                p,
            },
            Self::Fixed(times) => Self::Fixed(times - 1),
            Self::Poisson { .. } => self,
        })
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
            Self::NegativeBinomial { mean, .. } => {
                let law = Gamma::new(mean / -self.share(), -self.share());
                law.expect("the variance was checked").sample(rng)
            }
        };
        // A gamma variable of a small shape can underflow to 0, which is no Poisson mean.
        Poisson::new(rate).map_or(0, |law| law.sample(rng) as usize)
    }

    /// The count in its simplest family, so `Fixed` if it is not random. `name` gives its name for an error.
    pub(super) fn checked(self, name: &dyn Fn() -> String) -> Result<Self> {
        let (mean, variance) = (self.mean(), self.variance());
        let part = match self {
            Self::Binomial { p, .. } if !(0.0..=1.0).contains(&p) => {
                return check::probability(&format!("{}.p", name()), p).map(|_| self);
            }
            Self::Binomial { .. } | Self::Fixed(_) => "",
            _ => ".mean",
        };
        if !(mean == 0.0 || (LEAST_MEAN..=MOST_MEAN).contains(&mean)) {
            let allowed = format!("0 or from {LEAST_MEAN:e} to {MOST_MEAN}, on average");
            let error = Error::invalid(name() + part, Shown(mean), allowed);
            return Err(error.past_limit(mean > 0.0 && mean.is_finite()));
        }
        match self {
            Self::NegativeBinomial { .. } if !(mean..=MOST_MEAN * mean).contains(&variance) => {
                let allowed = format!("from the mean, {mean}, to {MOST_MEAN} times that");
                let error = Error::invalid(name() + ".variance", Shown(variance), allowed);
                Err(error.past_limit(variance > mean))
            }
            _ if variance == 0.0 => Ok(Self::Fixed(mean as u32)),
            Self::NegativeBinomial { .. } if variance == mean => Ok(Self::Poisson { mean }),
            _ => Ok(self),
        }
    }
}
