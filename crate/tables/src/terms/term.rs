//! A term as a table describes it. The engine turns it into μ and σ.

use serde::Serialize;

/// The value below which a term falls with probability `p`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Quantile {
    /// The probability.
    pub p: f64,
    /// The value.
    pub value: f64,
}

/// The figures of a term.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(untagged, rename_all_fields = "camelCase")]
#[non_exhaustive]
pub enum Form {
    /// The mean and the standard deviation of the logarithm.
    MuSigma { mu: f64, sigma: f64 },
    /// The mean and the standard deviation of the value.
    MeanSd { mean: f64, sd: f64 },
    /// The mean and the coefficient of variation.
    MeanCv { mean: f64, cv: f64 },
    /// Two quantiles, the lower first.
    Quantiles { quantiles: [Quantile; 2] },
    /// The median, and the ratio of the quantile at `level` to it.
    ErrorFactor {
        median: f64,
        error_factor: f64,
        level: f64,
    },
    /// The mean, and the ratio of the quantile at `level` to the median.
    MeanErrorFactor {
        mean: f64,
        error_factor: f64,
        level: f64,
    },
    /// The geometric mean and the geometric standard deviation.
    Geometric { median: f64, gsd: f64 },
    /// The growth of one unit over `horizon` periods.
    Returns {
        expected_return: f64,
        volatility: f64,
        horizon: f64,
    },
    /// The mean and the standard deviation of 10 log₁₀ of the value.
    Decibels { mu_db: f64, sigma_db: f64 },
}

/// How many times a term occurs.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(tag = "family", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Count {
    /// A Poisson number of times.
    Poisson { mean: f64 },
    /// A number of times whose variance exceeds its mean.
    NegativeBinomial { mean: f64, variance: f64 },
    /// With probability `p` in each of the trials.
    Binomial { trials: u32, p: f64 },
    /// Exactly so many times.
    #[serde(untagged)]
    Fixed(u32),
}

/// A row of the table.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Term {
    /// Its name, or `Term 1` and so on.
    pub name: String,
    /// Its weight, or the value of a holding; 1 where the table has none.
    pub weight: f64,
    /// How many times it occurs, where the table says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<Count>,
    /// What is taken off each occurrence, where the table says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deductible: Option<f64>,
    /// The most that is paid for each occurrence, where the table says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<f64>,
    /// Its distribution.
    #[serde(flatten)]
    pub form: Form,
}
