//! Plain and tilted draws side by side, for a picture of importance sampling:
//!
//! ```text
//! P(T ≤ t) = E 1{T ≤ t} = E_θ L(θ) e^(θT) 1{T ≤ t}.
//! ```

use super::below_mean;
use super::importance::NAME;
use crate::base::{ErrorKind, Result, check, refuse};
use crate::methods::approximate::expansion::tilted_rule;
use crate::methods::{PositiveSum, Run, laplace, no_root};
use crate::numeric::roots::Search;

/// The most terms that the tilted sampler proposes: a fraction of a second's work.
const MOST_PROPOSED_TERMS: f64 = 2e7;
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
    let tilted = match laplace::tilted_draws_within(sum, theta, run, MOST_PROPOSED_TERMS) {
        Err(error) if error.kind() == ErrorKind::NotApplicable => {
            let reason = "exact draws of so many dependent terms under this tilt take too long";
            return refuse(NAME, reason);
        }
        found => found?,
    };
    Ok(RareEvent {
        offset: sum.offset(),
        saddlepoint,
        theta,
        plain: pile(sum, plain, 0.0, t)?,
        tilted: pile(sum, tilted, theta, t)?,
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

fn pile(sum: &PositiveSum, draws: Vec<f64>, theta: f64, t: f64) -> Result<Pile> {
    let law = tilted_rule(sum, theta)?.tilted(theta);
    let ln_ratio = |value: f64| law.ln_laplace + theta * value;
    let mut total = 0.0;
    let estimate = |(index, &draw): (usize, &f64)| {
        if draw <= t {
            total += ln_ratio(draw).exp();
        }
        total / (index + 1) as f64
    };
    let (mean, sd) = law.log_moments();
    let across = |index: usize| 2.0 * index as f64 / (CURVE_POINTS - 1) as f64 - 1.0;
    let z = (0..CURVE_POINTS).map(|index| mean + CURVE_WIDTHS * sd * across(index));
    let density = |z: f64| {
        let ln_ratio = ln_ratio(z.exp());
        let negligible = (ln_ratio + 1e-3f64.ln()).min(0.0);
        Ok((sum.read(z, negligible)?.ln() - ln_ratio).exp())
    };
    Ok(Pile {
        weights: draws
            .iter()
            .map(|draw| (theta * (draw - t)).exp())
            .collect(),
        estimates: draws.iter().enumerate().map(estimate).collect(),
        points: z.clone().map(f64::exp).collect(),
        density: z.map(density).collect::<Result<_>>()?,
        draws,
    })
}
