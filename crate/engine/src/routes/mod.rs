//! The ways to compute a law. Each route makes an offer for the structures that it serves.

pub(crate) mod convolution;
pub(crate) mod copula;
pub(crate) mod forward;
pub(crate) mod frailty;
pub(crate) mod lowest_rho;
pub(crate) mod rank_one;
pub(crate) mod sampler;
pub(crate) mod spread;
pub(crate) mod transform;

use std::sync::Arc;

pub use crate::base::Route;
use crate::law::{Aim, Build};
use crate::model::{Structure, Terms};

/// Every route.
pub(crate) const ALL: &[fn(&Request) -> Option<Offer>] = &[
    rank_one::offer,
    convolution::offer,
    forward::offer,
    frailty::offer,
    transform::offer_gaussian,
    transform::offer_independent,
    transform::offer_lumps,
    transform::shock::offer,
    transform::claims::offer,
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
    pub structure: Structure,
    /// The user's relative error for the body. Without one, a route should price its own grade.
    pub tolerance: Option<f64>,
    pub seed: u64,
}

impl Request {
    pub fn new(terms: Arc<Terms>, tolerance: Option<f64>, seed: u64) -> Self {
        Self {
            structure: Structure::of(&terms),
            terms,
            tolerance,
            seed,
        }
    }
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
