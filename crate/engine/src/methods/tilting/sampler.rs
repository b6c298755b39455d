//! Three exact rejection samplers for a tilted term, in the notation of [`super::shape`].

use std::f64::consts::TAU;

use rand::{Rng, RngExt};
use rand_distr::{Exp1, Gamma};

use super::{Shape, TiltedLognormal};
use crate::base::{Result, check, refuse};
use crate::methods::Run;
use crate::model::Term;
use crate::numeric::random::{normal, rng};
use crate::numeric::special::ln_gamma_peak;

const MAX_DRAWS: f64 = 1e7;
/// About ten seconds of work.
const MAX_PROPOSALS: f64 = 2e8;

/// A way to draw from a tilted lognormal. All are exact; they differ in how often they accept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TiltedSampler {
    /// Algorithm 4.1: propose the untilted lognormal. It accepts with probability L(θ).
    Naive,
    /// Algorithm 4.2: propose a gamma law. It accepts nearly always for large θ, and never for θ = 0.
    Gamma,
    /// Propose the lognormal moved to the tilted mode. It accepts about 1/√(1 + w) of the time.
    ShiftedLognormal,
}

/// Equal tilted terms, ready to be drawn.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TiltedTerm {
    pub shape: Shape,
    /// μ − w, the mode of a term's logarithm.
    pub ln_mode: f64,
    pub copies: usize,
    proposal: Proposal,
}

#[derive(Clone, Copy, Debug)]
enum Proposal {
    Naive,
    Gamma(Gamma<f64>),
    ShiftedLognormal,
}

impl TiltedTerm {
    /// Each of `kinds`, tilted and measured in `unit`s, with the sampler that accepts most often.
    pub fn of_each(kinds: &[Term], ln_theta: f64, unit: f64) -> Vec<Self> {
        let tilted = |term: &Term| {
            let (shape, mu) = (
                Shape::new(term.sigma, ln_theta + term.mu),
                term.mu - unit.ln(),
            );
            Self::new(shape, mu, term.copies, best_sampler(&shape))
        };
        kinds.iter().map(tilted).collect()
    }

    /// Every term in turn, repeats included.
    pub fn copies(kinds: &[Self]) -> impl Iterator<Item = &Self> {
        (kinds.iter()).flat_map(|kind| std::iter::repeat_n(kind, kind.copies))
    }

    fn new(shape: Shape, mu: f64, copies: usize, sampler: TiltedSampler) -> Self {
        let proposal = match (sampler, Gamma::new(shape.rate, 1.0)) {
            (TiltedSampler::Naive, _) => Proposal::Naive,
            (TiltedSampler::Gamma, Ok(gamma)) => Proposal::Gamma(gamma),
            _ => Proposal::ShiftedLognormal,
        };
        Self {
            shape,
            ln_mode: mu - shape.w,
            copies,
            proposal,
        }
    }

    /// One draw of the logarithm.
    pub fn draw_ln(&self, rng: &mut impl Rng) -> f64 {
        loop {
            if let Some(ln) = self.attempt(rng) {
                return ln;
            }
        }
    }

    /// Proposes U once, and accepts with probability e^−cost.
    fn attempt(&self, rng: &mut impl Rng) -> Option<f64> {
        let shape = &self.shape;
        let (u, cost) = match self.proposal {
            Proposal::Naive => {
                let u = shape.w + shape.sigma * normal(rng);
                (u, shape.rate * u.exp())
            }
            Proposal::Gamma(gamma) => {
                let u = (rng.sample(gamma) / shape.rate).ln();
                (u, 0.5 * (u / shape.sigma).powi(2))
            }
            Proposal::ShiftedLognormal => {
                let u = shape.sigma * normal(rng);
                (u, shape.penalty(u))
            }
        };
        (rng.sample::<f64, _>(Exp1) >= cost).then_some(self.ln_mode + u)
    }
}

impl TiltedLognormal {
    /// The probability that `sampler` accepts a proposal.
    pub fn acceptance_rate(&self, sampler: TiltedSampler) -> f64 {
        let gain = match sampler {
            TiltedSampler::Naive => self.shape.ln_peak(),
            TiltedSampler::Gamma => ln_gamma_gain(&self.shape),
            TiltedSampler::ShiftedLognormal => 0.0,
        };
        (self.moments.ln_mass + gain).exp().min(1.0)
    }

    /// The sampler that accepts most often.
    pub fn best_sampler(&self) -> TiltedSampler {
        best_sampler(&self.shape)
    }

    /// `count` independent draws. The same `seed` gives the same draws.
    ///
    /// It is refused when `count` is above ten million, or `sampler` accepts too rarely to finish.
    pub fn draws(&self, sampler: TiltedSampler, count: usize, seed: u64) -> Result<Vec<f64>> {
        check::whole("count", count as f64, 0.0, MAX_DRAWS)?;
        let rate = self.acceptance_rate(sampler);
        if count as f64 > rate * MAX_PROPOSALS {
            let reason =
                format!("it accepts with probability {rate:.1e}, too rarely for {count} draws");
            return refuse("This sampler", &reason);
        }
        let (term, mut draws) = (TiltedTerm::new(self.shape, self.mu, 1, sampler), Vec::new());
        let (samples, cost) = (count, 2.0 / rate.max(1.0 / MAX_PROPOSALS));
        Run { samples, seed }.repeat(cost, |rng| draws.push(term.draw_ln(rng).exp()))?;
        Ok(draws)
    }

    /// The draws that `sampler` accepts out of a fixed number of `proposals`.
    #[doc(hidden)]
    pub fn trial(&self, sampler: TiltedSampler, proposals: usize, seed: u64) -> Result<Vec<f64>> {
        check::whole("proposals", proposals as f64, 0.0, MAX_DRAWS)?;
        if self.acceptance_rate(sampler) == 0.0 {
            return Ok(Vec::new());
        }
        let (term, mut rng) = (TiltedTerm::new(self.shape, self.mu, 1, sampler), rng(seed));
        let accepted = (0..proposals).filter_map(|_| term.attempt(&mut rng));
        Ok(accepted.map(f64::exp).collect())
    }
}

/// The naive sampler never beats the shifted one: its rate is smaller by the factor e^`ln_peak`.
fn best_sampler(shape: &Shape) -> TiltedSampler {
    if ln_gamma_gain(shape) > 0.0 {
        TiltedSampler::Gamma
    } else {
        TiltedSampler::ShiftedLognormal
    }
}

/// ln of the gamma sampler's acceptance rate over the shifted sampler's.
fn ln_gamma_gain(shape: &Shape) -> f64 {
    ln_gamma_peak(shape.rate) + (shape.sigma * TAU.sqrt()).ln()
}
