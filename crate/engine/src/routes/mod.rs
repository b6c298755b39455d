//! The ways to compute a law.

pub(crate) mod convolution;
pub(crate) mod copula;
pub(crate) mod rank_one;
pub(crate) mod sampler;

use serde::Serialize;

/// How a model's exact distribution is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Route {
    /// No term is random.
    Constant,
    /// One normal variable drives every term: a single term, or ρ = ±1.
    RankOne,
    /// Independent terms, by convolution.
    Independent,
    /// Independent terms, all scaled by one lognormal variable.
    CommonFactor,
    /// Terms that are independent given one factor, on which they load unequally.
    OneFactor,
    /// The points of a Brownian path, by a backward recursion.
    Brownian,
    /// Any covariance of a few terms, by quadrature.
    FewTerms,
    /// Independent or nested blocks of the other structures.
    Blocks,
    /// An Archimedean copula.
    Copula,
    /// Any other covariance, by randomised quasi-Monte Carlo.
    QuasiMonteCarlo,
}

impl Route {
    /// The route's name, as in the JavaScript API.
    pub fn name(self) -> &'static str {
        match self {
            Self::Constant => "constant",
            Self::RankOne => "rank-one",
            Self::Independent => "independent",
            Self::CommonFactor => "common-factor",
            Self::OneFactor => "one-factor",
            Self::Brownian => "brownian",
            Self::FewTerms => "few-terms",
            Self::Blocks => "blocks",
            Self::Copula => "copula",
            Self::QuasiMonteCarlo => "quasi-monte-carlo",
        }
    }
}
