//! Importance sampling of the cdf and the density in the left tail.

mod exit;
mod gaussian_tilt;
mod lines;
mod pivots;
mod rays;
mod scaling;
mod termwise;

use nalgebra::DVector;
use serde::{Deserialize, Serialize};

use super::{below_mean, proportional};
use crate::base::{Error, Estimate, LnEstimate, Result};
use crate::methods::simulation::{
    Average, Averaged, DEFAULT_SAMPLES, Generator, MIN_SAMPLES, check_samples, too_few_samples,
};
use crate::methods::tilting::{TiltedSum, approximate_ln_saddlepoint};
use crate::methods::{PositiveSum, Run};
use crate::model::{Dependence, MOST_GENERAL_TERMS, Terms};
use crate::numeric::linear::pivoted_factor;
use crate::numeric::random::DEFAULT_SEED;
use gaussian_tilt::GaussianTilt;
use lines::Lines;
use pivots::Pivots;
use rays::Rays;
use scaling::Scaling;
use termwise::Termwise;

pub(crate) const NAME: &str = "Importance sampling";
/// By default a large model gets fewer samples, so that it draws about this many terms: a second or two.
const DEFAULT_WORK: f64 = 3e7;
/// Past this many independent terms, exact tilting beats a normal proposal; sooner if one of them is wide.
const MOST_INDEPENDENT_ON_LINES: usize = 32;
const MOST_WIDE_ON_LINES: usize = 6;
/// With a σ above this, a tilted term is far from lognormal, and one term can outweigh all others below the mean.
const WIDE_SIGMA: f64 = 1.0;
/// An event that a sample expects this many times is absent from it once in 400.
const UNSEEN_EVENTS: f64 = 6.0;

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

impl ImportanceEstimate {
    fn new(cdf: LnEstimate, pdf: LnEstimate) -> Self {
        Self {
            cdf: cdf.exp(),
            pdf: pdf.exp(),
            log_cdf: Estimate::new(cdf.ln, cdf.error),
            log_pdf: Estimate::new(pdf.ln, pdf.error),
        }
    }
}

/// A way to draw unbiased values of P(T ≤ t), and of the density of ln T at ln t.
trait Scheme {
    /// The logarithms of both values.
    fn replicate(&mut self, rng: &mut Generator) -> [f64; 2];

    fn traits(&self) -> Traits {
        Traits::default()
    }
}

/// What a scheme knows of its values that a sample of them may not show.
#[derive(Default)]
struct Traits {
    /// Whether a replicate is a mirrored pair, which counts as two samples.
    is_antithetic: bool,
    /// A smaller sample could not vouch for its error.
    fewest_replicates: f64,
    /// The share by which the errors are widened, for values with a long tail.
    widening: f64,
    /// Whether a rare draw can drop the cdf's value to 0, while all others are close to 1.
    has_jumps: bool,
    /// See [`Average::expect_spread`].
    least_spread: f64,
    /// The relative error of a quadrature within each value, which no averaging removes.
    bias: f64,
}

enum Choice {
    Scaling { rho: f64 },
    Termwise { simulate_laplace: bool },
    Gaussian,
}

/// The cdf and the density of S at `x`.
pub(crate) fn estimate(
    sum: &PositiveSum,
    x: f64,
    options: &ImportanceOptions,
) -> Result<ImportanceEstimate> {
    let terms = sum.gaussian_terms(NAME)?;
    let (choice, n) = (choose(terms, options.estimator)?, terms.len() as f64);
    let cost = match choice {
        Choice::Gaussian => n * (2.0 + n / 100.0),
        _ => n,
    };
    let affordable = ((DEFAULT_WORK / cost) as usize).clamp(MIN_SAMPLES, DEFAULT_SAMPLES);
    let samples = options.samples.unwrap_or(affordable);
    check_samples(samples, cost)?;

    let t = x - terms.offset();
    below_mean(NAME, terms, t)?;
    let Some(mut scheme) = prepare(terms, &choice, t)? else {
        return Ok(ImportanceEstimate::new(LnEstimate::ZERO, LnEstimate::ZERO));
    };
    let traits = scheme.traits();
    let run = Run {
        samples: samples.div_ceil(1 + usize::from(traits.is_antithetic)),
        seed: options.seed.unwrap_or(DEFAULT_SEED),
    };
    if (run.samples as f64) < traits.fewest_replicates {
        return Err(too_few_samples());
    }
    let (mut cdf, mut pdf) = (Average::default(), Average::default());
    cdf.expect_spread(traits.least_spread);
    pdf.expect_spread(traits.least_spread);
    run.repeat(3.0 * cost + 20.0, |rng| {
        let [ln_mass, ln_density] = scheme.replicate(rng);
        cdf.add(ln_mass);
        pdf.add(ln_density);
    })?;
    let (mut cdf, pdf) = (cdf.finish()?, pdf.finish()?);
    if traits.has_jumps {
        cdf.error += (1.0 - cdf.error) * UNSEEN_EVENTS / run.samples as f64;
    }

    // Rounding acts like a small change in ln t, to which the tail responds with its slope.
    let largest_mu = terms.each().map(|term| term.mu.abs()).fold(0.0, f64::max);
    let change =
        8.0 * f64::EPSILON * (1.0 + largest_mu + t.ln().abs()) + terms.offset_rounding() / t;
    let slope = 2.0 * (pdf.ln_mean - cdf.ln_mean).exp();
    let bounded = |found: Averaged| {
        let rounding = change * (slope + n + found.ln_mean.abs());
        LnEstimate::new(
            found.ln_mean,
            (1.0 + traits.widening) * found.ln_error() + rounding + traits.bias,
        )
    };
    Ok(ImportanceEstimate::new(
        bounded(cdf),
        bounded(pdf).times(-t.ln()),
    ))
}

fn is_wide(terms: &Terms) -> bool {
    terms.kinds().iter().any(|kind| kind.sigma > WIDE_SIGMA)
}

fn choose(terms: &Terms, estimator: ImportanceEstimator) -> Result<Choice> {
    let (first, n) = (terms.kinds()[0], terms.len());
    let rho = match terms.dependence() {
        Dependence::Matrix(_) => None,
        other => Some(other.between(0, 0)),
    };
    let independent = rho == Some(0.0);
    if estimator != ImportanceEstimator::Automatic {
        if !independent {
            let reason =
                "the paper's estimators need independent terms; the automatic one does not";
            return Err(Error::not_applicable(NAME, reason));
        }
        let simulate_laplace = estimator == ImportanceEstimator::SimulatedLaplace;
        return Ok(Choice::Termwise { simulate_laplace });
    }
    // Near the lowest ρ the common scale hardly varies, and integrating it out gains nothing.
    let least_scale = if n <= MOST_GENERAL_TERMS { 0.25 } else { 1e-9 };
    let most_on_lines = if is_wide(terms) {
        MOST_WIDE_ON_LINES
    } else {
        MOST_INDEPENDENT_ON_LINES
    };
    let one_sigma = terms.kinds().iter().all(|kind| kind.sigma == first.sigma);
    Ok(match rho {
        Some(rho) if one_sigma && 1.0 + (n - 1) as f64 * rho > least_scale => {
            Choice::Scaling { rho }
        }
        _ if independent && n > most_on_lines => Choice::Termwise {
            simulate_laplace: false,
        },
        _ => Choice::Gaussian,
    })
}

/// `None` means that T never falls to t.
fn prepare(terms: &Terms, choice: &Choice, t: f64) -> Result<Option<Box<dyn Scheme>>> {
    let kinds = terms.kinds();
    Ok(Some(match *choice {
        _ if t <= 0.0 => return Ok(None),
        Choice::Scaling { rho: 1.0 } => {
            Box::new(Scaling::new(&proportional::merged(terms).kinds, 0.0, t)?)
        }
        Choice::Scaling { rho } => Box::new(Scaling::new(kinds, rho, t)?),
        Choice::Termwise { simulate_laplace } => {
            let ln_theta = match simulate_laplace {
                true => approximate_ln_saddlepoint(kinds, t),
                false => TiltedSum::with_mean(kinds, t)?.ln_theta,
            };
            Box::new(Termwise::new(kinds, ln_theta, t, simulate_laplace))
        }
        Choice::Gaussian => {
            let factor = pivoted_factor(&terms.covariance()?);
            let mu = DVector::from_iterator(terms.len(), terms.each().map(|term| term.mu - t.ln()));
            if is_wide(terms) && Pivots::suits(&mu, &factor) {
                return Ok(Some(Box::new(Pivots::new(mu, factor))));
            }
            match GaussianTilt::new(mu, factor)? {
                Some(tilt) if tilt.is_enclosed() => Box::new(Rays::new(&tilt)),
                Some(tilt) => Box::new(Lines::new(tilt)),
                None => return Ok(None),
            }
        }
    }))
}

/// The index on which a `uniform` draw falls, among `chances` that add up to 1.
fn pick(chances: impl ExactSizeIterator<Item = f64>, mut uniform: f64) -> usize {
    let last = chances.len() - 1;
    let mut left = chances.map(|chance| {
        uniform -= chance;
        uniform
    });
    left.position(|left| left < 0.0).unwrap_or(last)
}
