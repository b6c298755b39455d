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
use crate::law::{Side, Solver};
use crate::model::{CopulaFamily, Generator, Terms};

/// The most terms that the deterministic rule takes.
pub(crate) const MOST_LATTICE_TERMS: usize = 3;

/// Without a `seed` the proportions are integrated on a lattice, which takes few terms only.
pub(crate) fn solver(
    terms: &Terms,
    generator: Generator,
    tolerance: f64,
    seed: Option<u64>,
) -> Box<dyn Solver> {
    let owned = terms.clone();
    let survey = move || survey(&owned, generator, tolerance, seed);
    Box::new(Profile::new(terms.mean(), tolerance, Box::new(survey)))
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
