//! Importance sampling of the cdf and the density in the left tail.

mod scaling;
mod termwise;

use serde::{Deserialize, Serialize};

use super::below_mean;
use super::proportional::merged;
use crate::base::{Estimate, LnEstimate, Result, largest, refuse};
use crate::methods::simulation::{
    Average, Averaged, DEFAULT_SAMPLES, Generator, MIN_SAMPLES, check_samples, too_few_samples,
};
use crate::methods::{PositiveSum, Run};
use crate::model::{Dependence, MOST_GENERAL_TERMS, Terms};
use crate::numeric::random::DEFAULT_SEED;
use crate::routes::sampler::at_point;

pub(crate) const NAME: &str = "Importance sampling";
/// By default a large model gets fewer samples, so that it draws about this many terms: a second or two.
const DEFAULT_WORK: f64 = 3e7;
/// Past this many independent terms, exact tilting beats a normal proposal; sooner if one of them is wide.
const MOST_INDEPENDENT_ON_LINES: usize = 32;
const MOST_WIDE_ON_LINES: usize = 6;
/// With a σ above this, a tilted term is far from lognormal.
const WIDE_SIGMA: f64 = 1.0;

/// Which estimator [`LognormalSum::importance_sample`](crate::LognormalSum::importance_sample) uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ImportanceEstimator {
    /// The best one for the model. It takes any covariance, and integrates one direction exactly where it can.
    #[default]
    Automatic,
    /// The paper's estimator for independent terms, with the saddlepoint θ(x) and the exact L(θ).
    Tilting,
    /// The paper's Algorithm 4.4, which needs no quadrature: it takes θ̃(x), and simulates L(θ)ⁿ.
    SimulatedLaplace,
}

/// The settings of [`LognormalSum::importance_sample`](crate::LognormalSum::importance_sample).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ImportanceOptions {
    /// How many sums to draw, from 100 to 10⁷. The default is 10⁵, or fewer for hundreds of terms.
    pub samples: Option<usize>,
    /// The same seed gives the same result.
    pub seed: Option<u64>,
    /// The estimator.
    pub estimator: ImportanceEstimator,
}

impl ImportanceOptions {
    /// Sets the number of sums to draw.
    #[must_use]
    pub fn with_samples(mut self, samples: usize) -> Self {
        self.samples = Some(samples);
        self
    }

    /// Sets the seed.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }

    /// Sets the estimator.
    #[must_use]
    pub fn with_estimator(mut self, estimator: ImportanceEstimator) -> Self {
        self.estimator = estimator;
        self
    }
}

/// Simulated values at one point. Each error holds at least 99 times in 100.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ImportanceEstimate {
    /// P(S ≤ x).
    pub cdf: Estimate,
    /// The density at x.
    pub pdf: Estimate,
    /// The logarithm of `cdf`, which works below 1e-308.
    pub log_cdf: Estimate,
    /// The logarithm of `pdf`.
    pub log_pdf: Estimate,
}

/// The cdf and the density of S at `x`.
pub(crate) fn estimate(
    sum: &PositiveSum,
    x: f64,
    options: &ImportanceOptions,
) -> Result<ImportanceEstimate> {
    let terms = sum.gaussian_terms(NAME)?;
    let (scheme, n) = (choose(terms, options.estimator)?, terms.len() as f64);
    let cost = match scheme {
        Scheme::Lines => n * (2.0 + n / 100.0),
        _ => n,
    };
    let affordable = ((DEFAULT_WORK / cost) as usize).clamp(MIN_SAMPLES, DEFAULT_SAMPLES);
    let samples = options.samples.unwrap_or(affordable);
    check_samples(samples, cost)?;
    let (t, seed) = (x - terms.offset(), options.seed.unwrap_or(DEFAULT_SEED));
    below_mean(NAME, terms, t)?;
    let run = Run { samples, seed };
    // Each scheme gives P(T ≤ t), and the density of ln T at ln t.
    let [cdf, pdf] = match scheme {
        _ if t <= 0.0 => [LnEstimate::ZERO; 2],
        Scheme::Scaling { rho: 1.0 } => scaling::estimate(&merged(terms).kinds, 0.0, t, run)?,
        Scheme::Scaling { rho } => scaling::estimate(terms.kinds(), rho, t, run)?,
        Scheme::Termwise { is_simulated } => {
            termwise::estimate(terms.kinds(), is_simulated, t, run)?
        }
        Scheme::Lines => at_point(terms, t, samples, seed)?.ok_or_else(too_few_samples)?,
    };
    // Rounding acts like a small change in ln t, to which the tail responds with its slope.
    let largest_mu = largest(terms.kinds().iter().map(|term| term.mu.abs()));
    let change =
        8.0 * f64::EPSILON * (1.0 + largest_mu + t.ln().abs()) + terms.offset_rounding() / t;
    let slope = 2.0 * (pdf.ln - cdf.ln).exp();
    let [cdf, pdf] = [(cdf, 1.0), (pdf, t)].map(|(found, unit)| match found {
        LnEstimate::ZERO => found,
        _ => (found.widened(change * (slope + n + found.ln.abs()))).times(-unit.ln()),
    });
    Ok(ImportanceEstimate {
        cdf: cdf.exp(),
        pdf: pdf.exp(),
        log_cdf: Estimate::new(cdf.ln, cdf.error),
        log_pdf: Estimate::new(pdf.ln, pdf.error),
    })
}

enum Scheme {
    /// See [`scaling`].
    Scaling { rho: f64 },
    /// See [`termwise`].
    Termwise { is_simulated: bool },
    /// The lines of the exact law's sampler, which take any covariance.
    Lines,
}

fn choose(terms: &Terms, estimator: ImportanceEstimator) -> Result<Scheme> {
    let (n, is_automatic) = (terms.len(), estimator == ImportanceEstimator::Automatic);
    let is_simulated = estimator == ImportanceEstimator::SimulatedLaplace;
    // Near the lowest ρ the common scale hardly varies, and integrating it out gains nothing.
    let least_scale = if n <= MOST_GENERAL_TERMS { 0.25 } else { 1e-9 };
    let scales = |rho: f64| terms.has_one_sigma() && 1.0 + (n - 1) as f64 * rho > least_scale;
    let is_many = n > MOST_INDEPENDENT_ON_LINES
        || (n > MOST_WIDE_ON_LINES && terms.widest_sigma() > WIDE_SIGMA);
    Ok(match *terms.dependence() {
        Dependence::Independent if is_automatic && scales(0.0) => Scheme::Scaling { rho: 0.0 },
        Dependence::Independent if is_many || !is_automatic => Scheme::Termwise { is_simulated },
        _ if !is_automatic => {
            let reason =
                "the paper's estimators need independent terms; the automatic one does not";
            return refuse(NAME, reason);
        }
        Dependence::Equal(rho) if scales(rho) => Scheme::Scaling { rho },
        _ => Scheme::Lines,
    })
}

/// The averages of two values, whose logarithms `draw` gives. See [`Average::finish`] for `least_spread`.
fn averages(
    run: Run,
    terms: f64,
    least_spread: f64,
    mut draw: impl FnMut(&mut Generator) -> [f64; 2],
) -> Result<[Averaged; 2]> {
    let (mut mass, mut density) = (Average::default(), Average::default());
    run.repeat(3.0 * terms + 20.0, |rng| {
        let logs = draw(rng);
        mass.add(logs[0]);
        density.add(logs[1]);
    })?;
    Ok([mass.finish(least_spread)?, density.finish(least_spread)?])
}
