//! Any covariance, by randomised quasi-Monte Carlo along lines. See `docs/methods-general.md`.
//!
//! `gaussian` draws the lines, `sampled` averages them into readings of the density, and `profile`
//! turns readings into a distribution. Copulas use the last two as well.

mod gaussian;
pub(crate) mod kernels;
pub(crate) mod mixture;
pub(crate) mod points;
pub(crate) mod profile;
pub(crate) mod sampled;

use self::profile::Profile;
use super::{Offer, Request, Route};
use crate::law::Aim;
use crate::model::{Dependence, MOST_GENERAL_TERMS};

pub(crate) fn offer(request: &Request) -> Option<Offer> {
    let (terms, seed) = (request.terms.clone(), request.seed);
    let is_gaussian = !matches!(terms.if_positive()?.dependence(), Dependence::Copula(_));
    (is_gaussian && (2..=MOST_GENERAL_TERMS).contains(&terms.len())).then(|| Offer {
        route: Route::QuasiMonteCarlo,
        grade: Aim::GENERAL,
        cost: if request.tolerance > Some(1e-3) {
            80.0
        } else {
            4000.0
        },
        reach: f64::NEG_INFINITY,
        build: Box::new(move |aim| {
            let survey = gaussian::survey(&terms, aim.body, seed);
            Ok(Some(Box::new(Profile::new(terms.mean(), aim.body, survey))))
        }),
    })
}
