//! The model as users give it, and its validated form.

mod claim;
mod copula;
mod count;
mod dependence;
pub mod describe;
mod discrete;
mod frequency;
mod matrix;
mod min_variance;
pub(crate) mod paths;
pub(crate) mod pattern;
mod row;
mod sampler;
mod structure;
mod term;
mod terms;
mod validate;

use serde::{Deserialize, Serialize};

pub(crate) use claim::{Chances, Claim, Layer, Nodes};
pub use copula::{Copula, CopulaFamily};
pub(crate) use copula::{Derivative, Generator};
pub use count::Count;
pub(crate) use dependence::{Correlations, Dependence};
pub(crate) use frequency::Frequency;
pub(crate) use sampler::Sampler;
pub(crate) use structure::{Near, Patterns, Structure};
pub(crate) use term::{Payout, Term};
pub(crate) use terms::{Origin, SAME_SIGMA, Terms};

/// The most terms of a covariance with no structure to use.
pub(crate) const MOST_GENERAL_TERMS: usize = 1_000;

/// The sum S = shift + Σ weightᵢ·exp(Xᵢ), with each Xᵢ normal.
///
/// With no dependence field the terms are independent. The fields are checked by
/// [`LognormalSum::new`](crate::LognormalSum::new).
///
/// ```
/// use lnsum::Model;
///
/// let equal = Model::new(0.0, 1.0).with_n(4).with_rho(0.1);
/// let unequal = Model::new([0.0, 0.5], [0.3, 0.8]).with_weights([2.0, 1.0]);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Model {
    /// The number of terms; needed only when no other field shows it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub n: Option<usize>,
    /// The mean of Xᵢ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mu: Option<PerTerm>,
    /// The standard deviation of Xᵢ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sigma: Option<PerTerm>,
    /// One correlation between every pair of Xᵢ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rho: Option<f64>,
    /// The correlation matrix of the Xᵢ, by rows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub corr: Option<Vec<Vec<f64>>>,
    /// The covariance matrix of the Xᵢ, by rows, in place of `sigma` too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cov: Option<Vec<Vec<f64>>>,
    /// An Archimedean copula that joins the Xᵢ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub copula: Option<Copula>,
    /// Whether the Xᵢ are points of one Brownian path, so that Cov(Xᵢ, Xⱼ) = min(σᵢ, σⱼ)².
    #[serde(skip_serializing_if = "Option::is_none")]
    pub brownian: Option<bool>,
    /// The terms' weights, of either sign; 1 by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weights: Option<PerTerm>,
    /// How many times a term occurs, each time drawn anew; once by default. With it, `n` is 1 by
    /// default, and `rho` is the correlation between the logarithms of any two occurrences.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<PerTerm<Count>>,
    /// Each occurrence of a term pays weight·min((exp(X) − deductible)⁺, limit). `None` in a list
    /// means that the term has no deductible. The terms must be independent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deductible: Option<PerTerm<Option<f64>>>,
    /// The most that one occurrence pays, before its weight. `None` in a list means no limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<PerTerm<Option<f64>>>,
    /// A constant added to the sum; 0 by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shift: Option<f64>,
}

impl Model {
    /// Independent terms with these means and standard deviations of Xᵢ.
    pub fn new(mu: impl Into<PerTerm>, sigma: impl Into<PerTerm>) -> Self {
        Self {
            mu: Some(mu.into()),
            sigma: Some(sigma.into()),
            ..Self::default()
        }
    }

    /// Terms with these means and this covariance matrix of the Xᵢ.
    pub fn from_cov(mu: impl Into<PerTerm>, cov: Vec<Vec<f64>>) -> Self {
        Self {
            mu: Some(mu.into()),
            cov: Some(cov),
            ..Self::default()
        }
    }

    /// Sets the number of terms.
    #[must_use]
    pub fn with_n(self, n: usize) -> Self {
        Self { n: Some(n), ..self }
    }

    /// Sets one correlation between every pair of Xᵢ.
    #[must_use]
    pub fn with_rho(mut self, rho: f64) -> Self {
        self.rho = Some(rho);
        self
    }

    /// Sets the correlation matrix of the Xᵢ.
    #[must_use]
    pub fn with_corr(mut self, corr: Vec<Vec<f64>>) -> Self {
        self.corr = Some(corr);
        self
    }

    /// Joins the Xᵢ by a copula.
    #[must_use]
    pub fn with_copula(mut self, copula: Copula) -> Self {
        self.copula = Some(copula);
        self
    }

    /// Makes the Xᵢ points of one Brownian path.
    #[must_use]
    pub fn with_brownian(mut self) -> Self {
        self.brownian = Some(true);
        self
    }

    /// Sets the terms' weights.
    #[must_use]
    pub fn with_weights(mut self, weights: impl Into<PerTerm>) -> Self {
        self.weights = Some(weights.into());
        self
    }

    /// Sets how many times each term occurs.
    #[must_use]
    pub fn with_count(mut self, count: impl Into<PerTerm<Count>>) -> Self {
        self.count = Some(count.into());
        self
    }

    /// Sets the deductible of each occurrence: one number, or an `Option` for each term.
    #[must_use]
    pub fn with_deductible(mut self, deductible: impl Into<PerTerm<Option<f64>>>) -> Self {
        self.deductible = Some(deductible.into());
        self
    }

    /// Sets the most that each occurrence pays: one number, or an `Option` for each term.
    #[must_use]
    pub fn with_limit(mut self, limit: impl Into<PerTerm<Option<f64>>>) -> Self {
        self.limit = Some(limit.into());
        self
    }

    /// Sets the constant added to the sum.
    #[must_use]
    pub fn with_shift(mut self, shift: f64) -> Self {
        self.shift = Some(shift);
        self
    }
}

/// One value for all terms, or one for each.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "one value or a list of them")]
#[non_exhaustive]
pub enum PerTerm<T = f64> {
    // This comes first, or serde would read a list of fixed counts as the tag and fields of one count.
    /// One for each term, in order.
    Each(Vec<T>),
    /// The same for every term.
    All(T),
}

impl<T: Copy> PerTerm<T> {
    pub(crate) fn get(&self, index: usize) -> T {
        match self {
            Self::All(value) => *value,
            Self::Each(values) => values[index],
        }
    }

    pub(crate) fn list_len(&self) -> Option<usize> {
        match self {
            Self::All(_) => None,
            Self::Each(values) => Some(values.len()),
        }
    }
}

impl From<f64> for PerTerm {
    fn from(value: f64) -> Self {
        Self::All(value)
    }
}

impl From<f64> for PerTerm<Option<f64>> {
    fn from(value: f64) -> Self {
        Self::All(Some(value))
    }
}

impl From<Count> for PerTerm<Count> {
    fn from(count: Count) -> Self {
        Self::All(count)
    }
}

impl<T> From<Vec<T>> for PerTerm<T> {
    fn from(values: Vec<T>) -> Self {
        Self::Each(values)
    }
}

impl<T: Copy> From<&[T]> for PerTerm<T> {
    fn from(values: &[T]) -> Self {
        Self::Each(values.to_vec())
    }
}

impl<T: Copy, const N: usize> From<[T; N]> for PerTerm<T> {
    fn from(values: [T; N]) -> Self {
        Self::Each(values.to_vec())
    }
}
