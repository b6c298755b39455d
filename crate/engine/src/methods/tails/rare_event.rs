//! Plain and tilted draws side by side, for a picture of importance sampling:
//!
//! ```text
//! P(T ≤ t) = E 1{T ≤ t} = E_θ L(θ) e^(θT) 1{T ≤ t}.
//! ```

use rand::RngExt;

use super::below_mean;
use super::importance::NAME;
use crate::base::{ErrorKind, Result, check};
use crate::methods::approximate::expansion::tilted_rule;
use crate::methods::{PositiveSum, Run, laplace, no_root};
use crate::numeric::random::rng;
use crate::numeric::roots::Search;

/// The most terms that the tilted sampler proposes, so that a slider keeps up.
const MOST_PROPOSED_TERMS: f64 = 1e6;
/// A density of ln T below this shows in no plot.
const UNSEEN: f64 = 1e-3;
const CURVE_POINTS: usize = 161;
/// A curve reaches this many standard deviations of ln T to either side of its mean.
const CURVE_WIDTHS: f64 = 4.5;

/// Draws from one law, and what they say of P(S ≤ x).
#[derive(Clone, Debug)]
pub struct Pile {
    /// Values of T, which is the sum less its constant part.
    pub draws: Vec<f64>,
    /// The likelihood ratio L(θ)e^(θT) of each draw, over that of a draw on the threshold.
    pub weights: Vec<f64>,
    /// The estimate from the first draw, from the first two, and so on.
    pub estimates: Vec<f64>,
    /// Values of T across the law.
    pub points: Vec<f64>,
    /// The density of ln T at each of them.
    pub density: Vec<f64>,
}

/// Two simulations of one probability.
#[derive(Clone, Debug)]
pub struct RareEvent {
    /// The sum's constant part, S − T.
    pub offset: f64,
    /// The tilt under which the sum's mean is the threshold.
    pub saddlepoint: f64,
    /// The tilt in use.
    pub theta: f64,
    /// Draws of the sum as it is.
    pub plain: Pile,
    /// Draws of the tilted sum.
    pub tilted: Pile,
}

/// Simulates P(S ≤ `x`) plainly, and under the tilt `theta`, which is the saddlepoint by default.
pub(crate) fn simulate(
    sum: &PositiveSum,
    x: f64,
    theta: Option<f64>,
    run: Run,
) -> Result<RareEvent> {
    let t = x - sum.offset();
    below_mean(NAME, sum.gaussian_terms(NAME)?, t)?;
    let saddlepoint = saddlepoint(sum, check::positive("the threshold", t)?)?;
    let theta = check::at_least("theta", theta.unwrap_or(saddlepoint), 0.0)?;
    let plain = run.sums(sum.sampler(), sum.draw_size())?;
    let (plain_law, tilted_law) = (Tilted::new(sum, 0.0)?, Tilted::new(sum, theta)?);
    let tilted = match laplace::tilted_draws_within(sum, theta, run, MOST_PROPOSED_TERMS) {
        Err(error) if error.kind() == ErrorKind::NotApplicable => tilted_law.draws(run),
        found => found?,
    };
    Ok(RareEvent {
        offset: sum.offset(),
        saddlepoint,
        theta,
        plain: plain_law.pile(plain, t),
        tilted: tilted_law.pile(tilted, t),
    })
}

/// The θ under which T has the mean `t`, from the exact density, so for any dependence.
fn saddlepoint(sum: &PositiveSum, t: f64) -> Result<f64> {
    let mut failure = None;
    let shortfall = |ln_theta: f64| {
        let theta = ln_theta.exp();
        let moments = tilted_rule(sum, theta).map(|rule| rule.tilted(theta).moments());
        let (mean, sd) = moments.unwrap_or_else(|error| {
            failure = Some(error);
            (f64::NAN, f64::NAN)
        });
        ((t / mean).ln(), theta * sd * (sd / mean))
    };
    let start = sum.body()?.natural_tilt().ln();
    let root = Search::anywhere(0.7).to(1e-6).root(start, shortfall);
    failure.map_or_else(|| root.map(f64::exp).map_err(no_root(NAME)), Err)
}

/// The law of T under one tilt.
struct Tilted {
    theta: f64,
    /// ln L(θ).
    ln_laplace: f64,
    /// Evenly spaced values of ln T, and its density at each.
    z: Vec<f64>,
    density: Vec<f64>,
}

impl Tilted {
    fn new(sum: &PositiveSum, theta: f64) -> Result<Self> {
        let law = tilted_rule(sum, theta)?.tilted(theta);
        let (mean, sd) = law.log_moments();
        let across = |index: usize| 2.0 * index as f64 / (CURVE_POINTS - 1) as f64 - 1.0;
        let z = Vec::from_iter((0..CURVE_POINTS).map(|i| mean + CURVE_WIDTHS * sd * across(i)));
        let density = |z: &f64| {
            let ln_ratio = law.ln_laplace + theta * z.exp();
            let negligible = (ln_ratio + UNSEEN.ln()).min(0.0);
            Ok((sum.read(*z, negligible)?.ln() - ln_ratio).exp())
        };
        Ok(Self {
            theta,
            ln_laplace: law.ln_laplace,
            density: z.iter().map(density).collect::<Result<_>>()?,
            z,
        })
    }

    /// Draws of T, by inverting the distribution function. They stand in for draws of the terms
    /// where those are nearly all rejected, as they are for many dependent terms.
    fn draws(&self, run: Run) -> Vec<f64> {
        let mut below = vec![0.0];
        for pair in self.density.windows(2) {
            below.push(below[below.len() - 1] + pair[0] + pair[1]);
        }
        let mut rng = rng(run.seed);
        let draw = |_| {
            let level = rng.random::<f64>() * below[CURVE_POINTS - 1];
            let cell = below
                .partition_point(|mass| *mass <= level)
                .clamp(1, CURVE_POINTS - 1)
                - 1;
            let share = (level - below[cell]) / (below[cell + 1] - below[cell]);
            (self.z[cell] + share * (self.z[1] - self.z[0])).exp()
        };
        (0..run.samples).map(draw).collect()
    }

    /// What these draws from the law say of P(T ≤ `t`).
    fn pile(self, draws: Vec<f64>, t: f64) -> Pile {
        let mut total = 0.0;
        let estimate = |(index, &draw): (usize, &f64)| {
            if draw <= t {
                total += (self.ln_laplace + self.theta * draw).exp();
            }
            total / (index + 1) as f64
        };
        let weight = |draw: &f64| (self.theta * (draw - t)).exp();
        Pile {
            weights: draws.iter().map(weight).collect(),
            estimates: draws.iter().enumerate().map(estimate).collect(),
            points: self.z.iter().map(|z| z.exp()).collect(),
            density: self.density,
            draws,
        }
    }
}
