//! The names of the ways in which an answer is computed.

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
    /// The points of a Brownian path, by a recursion along it.
    Brownian,
    /// Any covariance of a few terms, by quadrature.
    FewTerms,
    /// Independent or nested blocks of the other structures.
    Blocks,
    /// The points of a Markov chain, such as an autoregression.
    MarkovChain,
    /// Terms that occur a random number of times, or that have a deductible or a limit.
    Compound,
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
            Self::MarkovChain => "markov-chain",
            Self::Compound => "compound",
            Self::Copula => "copula",
            Self::QuasiMonteCarlo => "quasi-monte-carlo",
        }
    }
}

/// What produced an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Provenance {
    pub route: Route,
    /// Whether the answer rests on random samples.
    pub is_sampled: bool,
}

impl Provenance {
    /// Of an answer that rests on two others: the first, unless only the second was sampled.
    pub fn of_both(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        let sampled = |part: Option<Self>| part.filter(|part| part.is_sampled);
        sampled(first).or(sampled(second)).or(first).or(second)
    }
}
