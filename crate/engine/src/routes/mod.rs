//! The ways to compute a law. Each route looks at a model, and makes an offer or declines it.

pub(crate) mod convolution;
pub(crate) mod copula;
pub(crate) mod frailty;
pub(crate) mod lowest_rho;
pub(crate) mod rank_one;
pub(crate) mod sampler;
pub(crate) mod spread;
pub(crate) mod transform;

use std::sync::Arc;

use serde::Serialize;

use crate::law::{Aim, Build};
use crate::model::Terms;

/// Every route.
pub(crate) const ALL: &[fn(&Request) -> Option<Offer>] = &[
    rank_one::offer,
    convolution::offer,
    frailty::offer,
    transform::offer_gaussian,
    transform::offer_independent,
    transform::offer_lumps,
    lowest_rho::offer,
    spread::offer,
    copula::lattice_offer,
    copula::sampler_offer,
    sampler::offer,
];

/// What a route is asked for.
pub(crate) struct Request {
    /// At least one is random, and not all are negative.
    pub terms: Arc<Terms>,
    /// The user's relative error for the body. Without one, a route should price its own grade.
    pub tolerance: Option<f64>,
    pub seed: u64,
}

/// What a route can do with a model. Making an offer must be quick: the work belongs in `build`.
pub(crate) struct Offer {
    /// The name that users see.
    pub route: Route,
    /// The errors that it meets by default.
    pub grade: Aim,
    /// The time for the body at the tolerance asked for, in milliseconds, roughly.
    pub cost: f64,
    /// The logarithm of the least tail mass that it can serve.
    pub reach: f64,
    pub build: Build,
}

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
    /// The points of a Markov chain, such as an autoregression.
    MarkovChain,
    /// Terms that occur a random number of times.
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
