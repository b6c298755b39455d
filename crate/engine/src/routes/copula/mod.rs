//! Terms that are joined by an Archimedean copula. See `docs/methods-general.md`.
//!
//! With the generator ψ, put yᵢ = ψ⁻¹(Φ((Xᵢ − μᵢ)/σᵢ)). The yᵢ have the density |ψ⁽ⁿ⁾(Σ yᵢ)|, so the
//! radius R = Σ yᵢ is independent of the proportions yᵢ/R, which are uniform on the simplex (McNeil
//! and Nešlehová, 2009). A term falls as its y grows. The code works with the sᵢ = ln yᵢ.

mod curve;
mod jumps;
mod lattice;
mod rays;
mod scores;
mod tilt;

use std::sync::Arc;

use self::jumps::Jumps;
use self::rays::Rays;
use self::scores::Scores;
use self::tilt::Tilt;
use super::convolution::depths::Depths;
use super::sampler::{Population, Question, Sampled, Scheme, Wanted, effort, short_seed};
use super::{Offer, Request, Route};
use crate::base::{Result, ln_add, ln_sub, ln_sum};
use crate::law::{Aim, Side};
use crate::model::{CopulaFamily, Derivative, Generator, Term, Terms};
use crate::numeric::random::rng;
use crate::numeric::special::ln_norm_cdf;

/// The points at which a line's tail is sampled for the terms' means.
const MEAN_POINTS: usize = 12;

/// The lattice takes this many terms at most.
const MOST_LATTICE_TERMS: usize = 3;
/// Its tables reach past a mass of 1e-6, then of 1e-30, and then of 1e-100.
const LATTICE_DEPTHS: [f64; 3] = [17.0, 80.0, 240.0];

pub(crate) fn sampler_offer(request: &Request) -> Option<Offer> {
    let copula = Copula::new(request)?;
    let n = copula.each.len();
    Some(Offer {
        route: Route::Copula,
        grade: Aim::GENERAL,
        cost: (20.0 + 4.0 * n as f64) * effort(request.tolerance),
        reach: f64::NEG_INFINITY,
        build: Box::new(move |aim| {
            let terms = copula.terms.clone();
            Ok(Some(Sampled::source(Box::new(copula.clone()), terms, aim)))
        }),
    })
}

pub(crate) fn lattice_offer(request: &Request) -> Option<Offer> {
    let copula = Copula::new(request).filter(|copula| copula.each.len() <= MOST_LATTICE_TERMS)?;
    let n = copula.each.len();
    let cost = if n == 2 { 15.0 } else { 500.0 };
    Some(Offer {
        route: Route::Copula,
        grade: Aim::COPULA,
        cost,
        reach: -LATTICE_DEPTHS[2],
        build: Box::new(move |aim| {
            let copula = copula.clone();
            let build = Box::new(move |accuracy| lattice::tabulate(&copula, accuracy));
            Depths::source(build, cost, &LATTICE_DEPTHS, n, 0.5 * aim.body)
        }),
    })
}

#[derive(Clone)]
struct Copula {
    terms: Arc<Terms>,
    each: Vec<Term>,
    generator: Generator,
    /// ψ⁽ⁿ⁻¹⁾ and ψ⁽ⁿ⁾.
    derivatives: [Derivative; 2],
    seed: u32,
}

impl Copula {
    fn new(request: &Request) -> Option<Self> {
        let terms = request.terms.clone();
        let (generator, n) = (terms.if_positive()?.copula()?, terms.len());
        Some(Self {
            each: terms.each().copied().collect(),
            generator,
            derivatives: [n - 1, n].map(|order| generator.derivative(order)),
            seed: short_seed(request.seed),
            terms,
        })
    }

    /// The log density of ln R.
    fn ln_radial(&self, s: f64) -> f64 {
        self.derivatives[1].ln_scaled(s) - libm::lgamma(self.each.len() as f64)
    }

    /// For each term, the log probability that it takes the sum past x while the others are at their medians.
    fn ln_jump_masses(&self, x: f64) -> impl Iterator<Item = f64> + Clone {
        let ln_gap = ln_sub(x.ln(), ln_sum(self.each.iter().map(|term| term.mu)));
        let score = move |term: &Term| (ln_add(ln_gap, term.mu) - term.mu) / term.sigma;
        self.each.iter().map(move |term| ln_norm_cdf(-score(term)))
    }

    /// How far the log density of ln R may dip before it rises again. Frank's frailty is a whole
    /// number, and each of its first values makes a hump of its own.
    fn deepest_dip(&self) -> f64 {
        0.06 * self.each.len() as f64 * f64::from(self.generator.family == CopulaFamily::Frank)
    }
}

impl Population for Copula {
    fn draws(&self, count: usize) -> Vec<f64> {
        let (mut rng, mut sums) = (rng(self.seed.into()), Vec::new());
        self.terms.sampler().draw_sums(&mut rng, count, &mut sums);
        sums
    }

    fn schemes<'a>(&'a self, question: &'a Question) -> Result<Vec<Box<dyn Scheme + 'a>>> {
        let mut schemes: Vec<Box<dyn Scheme>> = Vec::new();
        let scores = || Scores::new(self.generator);
        let tilted = match question.wanted {
            Wanted::Body => None,
            _ => Tilt::fit(self, &mut scores(), question.side, question.aimed)?,
        };
        for tilt in [Tilt::none(self)].into_iter().chain(tilted) {
            schemes.extend(Rays::new(self, question, tilt).map(|rays| Box::new(rays) as _));
        }
        if question.side == Side::Upper && question.wanted != Wanted::Body {
            schemes.push(Box::new(Jumps::new(self, question, scores())));
        }
        Ok(schemes)
    }
}

/// A randomly shifted rule for an integral over t > 0 whose integrand dies away over about `scale`:
/// its points, and the logarithms of their weights. `shift` is uniform.
fn half_line(scale: f64, shift: f64) -> impl Iterator<Item = (f64, f64)> {
    (0..MEAN_POINTS).map(move |k| {
        let rest = 1.0 - (k as f64 + shift) / MEAN_POINTS as f64;
        let weight = scale / MEAN_POINTS as f64 / (rest * rest);
        (scale * (1.0 - rest) / rest, weight.ln())
    })
}
