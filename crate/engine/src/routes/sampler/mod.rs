//! Any covariance and weights of either sign, by randomised quasi-Monte Carlo along lines. See
//! `docs/methods-general.md`.
//!
//! A [`Population`] draws lines through a model, on each of which the mass of a tail is integrated
//! exactly: `gaussian` is one, and copulas have another. [`Sampled`] makes a law of their averages.

mod gaussian;
mod point;
mod scheme;
mod source;
mod tally;

pub(crate) use point::{UNSEEN_EVENTS, at_point};
pub(super) use scheme::{Population, Question, RemotePart, Scheme, Wanted};
pub(super) use source::Sampled;
pub(super) use tally::Tally;

use self::gaussian::Gaussian;
use super::{Offer, Request, Route};
use crate::law::Aim;
use crate::model::{Dependence, MOST_GENERAL_TERMS, Terms};
use crate::numeric::sobol::branch;

/// The work for a portfolio, and at the lowest ρ, as multiples of the usual. At the lowest ρ no direction
/// moves all terms the same way, so integrating along a line removes little of the variance.
const PORTFOLIO_WORK: f64 = 0.2;
const LOWEST_RHO_WORK: f64 = 50.0;

pub(crate) fn offer(request: &Request) -> Option<Offer> {
    let (terms, seed) = (request.terms.clone(), short_seed(request.seed));
    let n = terms.len();
    let patterns = request.structure.gaussian()?;
    // A larger matrix has a structure that another route uses, and is sampled for its tails alone.
    let has_matrix = matches!(terms.dependence(), Dependence::Matrix(_));
    if !has_matrix && !(2..=MOST_GENERAL_TERMS).contains(&n) {
        return None;
    }
    let is_portfolio = is_portfolio(&terms);
    let each = 1e-3 * (40.0 + n as f64) * (300.0 + n as f64);
    let difficulty = match is_portfolio {
        true => PORTFOLIO_WORK,
        false if patterns.is_lowest_rho => LOWEST_RHO_WORK,
        false => 1.0,
    };
    Some(Offer {
        route: Route::QuasiMonteCarlo,
        grade: match is_portfolio {
            _ if n > MOST_GENERAL_TERMS => Aim::TAILS,
            true => Aim::PORTFOLIO,
            false => Aim::GENERAL,
        },
        cost: each * effort(request.tolerance) * difficulty,
        reach: f64::NEG_INFINITY,
        build: Box::new(move |aim| {
            let gaussian = Box::new(Gaussian::new(&terms, seed)?);
            Ok(Some(Sampled::source(gaussian, terms.clone(), aim)))
        }),
    })
}

/// Whether the terms are positive, narrow and correlated enough for control variates to gain a digit.
fn is_portfolio(terms: &Terms) -> bool {
    let mean_correlation = match terms.dependence() {
        Dependence::Equal(rho) => *rho,
        Dependence::Matrix(matrix) => matrix.mean_off_diagonal(),
        _ => 0.0,
    };
    mean_correlation >= 0.15 && terms.sign() == Some(1.0) && terms.widest_sigma() <= 0.5
}

/// Roughly how many times the least work a tolerance takes.
pub(super) fn effort(tolerance: Option<f64>) -> f64 {
    (2e-2 / tolerance.unwrap_or(Aim::GENERAL.body)).clamp(1.0, 300.0)
}

/// The seed of the scramblings.
pub(super) fn short_seed(seed: u64) -> u32 {
    branch(seed as u32, (seed >> 32) as usize)
}
