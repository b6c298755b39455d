//! Archimedean copulas.

use serde::{Deserialize, Serialize};

use super::Dependence;
use crate::error::{Error, Result};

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
    /// The validated dependence of `n` terms.
    pub(super) fn dependence(&self, _n: usize) -> Result<Dependence> {
        Err(Error::not_applicable(
            "copula",
            "only Gaussian dependence is supported",
        ))
    }
}
