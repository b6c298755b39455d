//! What a column of a table of terms holds.

use serde::{Deserialize, Serialize};

/// The role of a column. Its name in JSON is that of the field of a term, or `p5`, `p97.5` and so on.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum Role {
    /// The term's name.
    Name,
    /// Its weight, or the value of a holding.
    Weight,
    /// Whether a holding is long or short.
    Side,
    /// The mean of the logarithm.
    Mu,
    /// The standard deviation of the logarithm.
    Sigma,
    /// μ in decibels.
    MuDb,
    /// σ in decibels.
    SigmaDb,
    /// The mean.
    Mean,
    /// The standard deviation.
    Sd,
    /// The coefficient of variation.
    Cv,
    /// The variance.
    Variance,
    /// The geometric standard deviation.
    Gsd,
    /// The ratio of a high quantile to the median.
    ErrorFactor,
    /// The quantile at this probability.
    At(f64),
    /// The lower end of a central interval.
    Low,
    /// Its upper end.
    High,
    /// The probability of that interval, or of the error factor's quantile.
    Level,
    /// The expected return in one period.
    ExpectedReturn,
    /// The standard deviation of the log return in one period.
    Volatility,
    /// The number of periods.
    Horizon,
    /// How many times the term occurs.
    Count,
    /// How many times it occurs on average.
    Frequency,
    /// The variance of that number.
    FrequencyVariance,
    /// The probability that it occurs, in each trial.
    Probability,
    /// The number of trials.
    Trials,
    /// An amount with no spread, such as a fine.
    Amount,
    /// What is taken off each occurrence.
    Deductible,
    /// The most that is paid for each occurrence.
    Limit,
    /// A number that is added to the sum, on a row of its own.
    Constant,
    /// Nothing that the sum needs.
    Ignore,
}

/// Where two names share a role, the first is the one that is written.
const NAMES: [(&str, Role); 31] = [
    ("name", Role::Name),
    ("weight", Role::Weight),
    ("value", Role::Weight),
    ("side", Role::Side),
    ("mean", Role::Mean),
    ("sd", Role::Sd),
    ("cv", Role::Cv),
    ("variance", Role::Variance),
    ("median", Role::MEDIAN),
    ("gsd", Role::Gsd),
    ("errorFactor", Role::ErrorFactor),
    ("low", Role::Low),
    ("high", Role::High),
    ("level", Role::Level),
    ("mu", Role::Mu),
    ("sigma", Role::Sigma),
    ("muDb", Role::MuDb),
    ("sigmaDb", Role::SigmaDb),
    ("expectedReturn", Role::ExpectedReturn),
    ("volatility", Role::Volatility),
    ("horizon", Role::Horizon),
    ("count", Role::Count),
    ("frequency", Role::Frequency),
    ("frequencyVariance", Role::FrequencyVariance),
    ("probability", Role::Probability),
    ("trials", Role::Trials),
    ("amount", Role::Amount),
    ("deductible", Role::Deductible),
    ("limit", Role::Limit),
    ("constant", Role::Constant),
    ("ignore", Role::Ignore),
];

impl Role {
    pub(crate) const MEDIAN: Self = Self::At(0.5);

    /// Every name, with two percentiles to stand for all.
    pub(crate) fn names() -> impl Iterator<Item = &'static str> {
        NAMES.iter().map(|&(name, _)| name).chain(["p5", "p95"])
    }

    /// Whether the column's cells are read as numbers.
    pub(crate) fn is_figure(self) -> bool {
        !matches!(self, Self::Name | Self::Side | Self::Ignore)
    }

    /// Whether its figures are values that the term could take.
    pub(crate) fn is_value(self) -> bool {
        matches!(
            self,
            Self::Mean | Self::At(_) | Self::Low | Self::High | Self::Amount
        )
    }

    /// Whether its figures have the unit of the term's values.
    pub(crate) fn has_unit(self) -> bool {
        self.is_value() || matches!(self, Self::Sd | Self::Deductible | Self::Limit)
    }

    /// Whether its figures are a standard deviation of some kind, which a table may give squared.
    pub(crate) fn is_spread(self) -> bool {
        matches!(
            self,
            Self::Sd | Self::Cv | Self::Gsd | Self::Sigma | Self::SigmaDb | Self::Volatility
        )
    }

    /// Whether it is one of the figures that give the size of an occurrence.
    pub(crate) fn describes_size(self) -> bool {
        self.is_value()
            || self.is_spread()
            || matches!(
                self,
                Self::Mu | Self::MuDb | Self::Variance | Self::ErrorFactor | Self::ExpectedReturn
            )
    }

    /// Whether it says how often the term occurs.
    pub(crate) fn is_count(self) -> bool {
        matches!(self, Self::Count | Self::Frequency | Self::Probability)
    }

    /// Whether its figures are rates, which people write in percent without saying so.
    pub(crate) fn is_rate(self) -> bool {
        matches!(
            self,
            Self::ExpectedReturn | Self::Volatility | Self::Probability
        )
    }
}

impl From<Role> for String {
    fn from(role: Role) -> Self {
        match (NAMES.iter().find(|known| known.1 == role), role) {
            (Some((name, _)), _) => (*name).to_owned(),
            (None, Role::At(p)) => format!("p{}", (p * 1e14).round() / 1e12),
            (None, _) => unreachable!("every role but a percentile has a name"),
        }
    }
}

impl TryFrom<String> for Role {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let percentile = || {
            let p: f64 = format!("{}e-2", name.strip_prefix(['p', 'P'])?)
                .parse()
                .ok()?;
            (p > 0.0 && p < 1.0).then_some(Self::At(p))
        };
        let known = NAMES
            .iter()
            .find(|known| known.0.eq_ignore_ascii_case(&name));
        known
            .map(|known| known.1)
            .or_else(percentile)
            .ok_or_else(|| {
                let names = Self::names().collect::<Vec<_>>().join(", ");
                format!("the role {name:?} is not one of {names} or another percentile")
            })
    }
}
