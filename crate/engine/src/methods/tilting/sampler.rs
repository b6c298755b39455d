//! Three exact rejection samplers for a tilted term, in the notation of [`super::shape`].

use super::{Shape, TiltedLognormal};
use crate::numeric::random::rng;
use crate::{Error, Result};
use rand::{Rng, RngExt};
use rand_distr::{Exp1, Gamma, StandardNormal};
use std::f64::consts::TAU;

const MAX_DRAWS: usize = 10_000_000;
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

/// A sampler, ready to draw U.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Proposal {
    Naive(Shape),
    Gamma(Shape, Gamma<f64>),
    ShiftedLognormal(Shape),
}

impl Proposal {
    /// The sampler that accepts most often.
    pub fn best(shape: Shape) -> Self {
        Self::new(shape, best_sampler(&shape))
    }

    fn new(shape: Shape, sampler: TiltedSampler) -> Self {
        match (sampler, Gamma::new(shape.rate, 1.0)) {
            (TiltedSampler::Naive, _) => Self::Naive(shape),
            (TiltedSampler::Gamma, Ok(gamma)) => Self::Gamma(shape, gamma),
            _ => Self::ShiftedLognormal(shape),
        }
    }

    /// One draw of U = ln X − (μ − w).
    pub fn draw(&self, rng: &mut impl Rng) -> f64 {
        loop {
            if let Some(u) = self.attempt(rng) {
                return u;
            }
        }
    }

    /// Proposes once, and accepts with probability e^−cost.
    fn attempt(&self, rng: &mut impl Rng) -> Option<f64> {
        let (u, cost) = match self {
            Self::Naive(shape) => {
                let u = shape.w + shape.sigma * rng.sample::<f64, _>(StandardNormal);
                (u, shape.rate * u.exp())
            }
            Self::Gamma(shape, gamma) => {
                let u = (rng.sample(gamma) / shape.rate).ln();
                (u, 0.5 * (u / shape.sigma).powi(2))
            }
            Self::ShiftedLognormal(shape) => {
                let u = shape.sigma * rng.sample::<f64, _>(StandardNormal);
                (u, shape.penalty(u))
            }
        };
        (rng.sample::<f64, _>(Exp1) >= cost).then_some(u)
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
        check_count("count", count)?;
        let rate = self.acceptance_rate(sampler);
        if count as f64 > rate * MAX_PROPOSALS {
            let reason =
                format!("it accepts with probability {rate:.1e}, too rarely for {count} draws");
            return Err(Error::not_applicable("This sampler", reason));
        }
        let (proposal, mut rng) = (Proposal::new(self.shape, sampler), rng(seed));
        let draw = |_| (self.ln_scale() + proposal.draw(&mut rng)).exp();
        Ok((0..count).map(draw).collect())
    }

    /// The draws that `sampler` accepts out of a fixed number of `proposals`.
    #[doc(hidden)]
    pub fn trial(&self, sampler: TiltedSampler, proposals: usize, seed: u64) -> Result<Vec<f64>> {
        check_count("proposals", proposals)?;
        if self.acceptance_rate(sampler) == 0.0 {
            return Ok(Vec::new());
        }
        let (proposal, mut rng) = (Proposal::new(self.shape, sampler), rng(seed));
        let accepted = (0..proposals).filter_map(|_| proposal.attempt(&mut rng));
        Ok(accepted.map(|u| (self.ln_scale() + u).exp()).collect())
    }
}

fn check_count(field: &'static str, count: usize) -> Result<()> {
    if count > MAX_DRAWS {
        return Err(Error::invalid(field, count, "at most 10,000,000"));
    }
    Ok(())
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

/// ln(aᵃe⁻ᵃ/Γ(a)): the log density of ln G at its mode, for G of shape a.
pub(super) fn ln_gamma_peak(a: f64) -> f64 {
    if a > 100.0 {
        // Stirling's series, since the three terms cancel.
        0.5 * (a / TAU).ln() - (1.0 - 1.0 / (30.0 * a * a)) / (12.0 * a)
    } else if a > 0.0 {
        a * a.ln() - a - libm::lgamma(a)
    } else {
        f64::NEG_INFINITY
    }
}
