//! Terms joined by an Archimedean copula. See `docs/methods-general.md`.
//!
//! With yᵢ = ψ⁻¹(Φ(xᵢ)), the radius R = Σ yᵢ is independent of the proportions yᵢ/R, which are
//! uniform on the simplex (McNeil and Nešlehová, 2009). Z falls as R grows, so R is integrated
//! exactly. The proportions are integrated on a lattice for two or three terms, and sampled for more.

mod dirichlet;
mod inverse_cdf;
mod joint;
mod lattice;
mod lines;
mod scores;

use rand::Rng;

use self::joint::Joint;
use self::lattice::Lattice;
use self::lines::CopulaLines;
use super::sampler::profile::{Profile, Survey, Surveyor, landmarks};
use super::sampler::sampled::Sampled;
use super::{Offer, Request, Route};
use crate::law::{Aim, Side};
use crate::model::{CopulaFamily, Dependence, Generator, Terms};

/// The most terms that the deterministic rule takes.
pub(crate) const MOST_LATTICE_TERMS: usize = 3;

pub(crate) fn offer(request: &Request) -> Option<Offer> {
    let few = request.terms.len() <= MOST_LATTICE_TERMS;
    offer_with(request, (!few).then_some(request.seed))
}

/// Without a `seed` the proportions are integrated on a lattice, which takes few terms only.
pub(crate) fn offer_with(request: &Request, seed: Option<u64>) -> Option<Offer> {
    let terms = request.terms.clone();
    let Dependence::Copula(joined) = terms.if_positive()?.dependence() else {
        return None;
    };
    let generator = joined.generator;
    Some(Offer {
        route: Route::Copula,
        grade: if seed.is_some() {
            Aim::GENERAL
        } else {
            Aim::COPULA
        },
        cost: 2000.0,
        reach: f64::NEG_INFINITY,
        build: Box::new(move |aim| {
            let survey = survey(&terms, generator, aim.body, seed);
            Ok(Some(Box::new(Profile::new(terms.mean(), aim.body, survey))))
        }),
    })
}

fn survey(terms: &Terms, generator: Generator, tolerance: f64, seed: Option<u64>) -> Survey {
    // These draws only place the first panels.
    let mut rng = crate::numeric::random::rng(seed.unwrap_or(0));
    let draws = terms.sampler().draw_sums(&mut rng, 256);
    let joint = Joint::new(terms, generator);
    Survey {
        floor: (0.0, 0.0),
        landmarks: landmarks(draws.into_iter().map(f64::ln).collect()),
        // Frank's frailty is a whole number, and each of its first values makes a hump of its own.
        deepest_valley: if generator.family == CopulaFamily::Frank {
            0.06 * terms.len() as f64
        } else {
            0.0
        },
        surveyors: [Side::Lower, Side::Upper].map(|side| -> Box<dyn Surveyor> {
            if seed.is_none() {
                return Box::new(Lattice::new(joint.clone()));
            }
            let lines = CopulaLines::new(joint.clone(), terms.kinds(), side);
            Box::new(Sampled::new(
                Box::new(lines),
                rng.next_u64(),
                0.0,
                tolerance,
            ))
        }),
    }
}
