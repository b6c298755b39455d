//! The cdf and the density of a positive Gaussian sum at one point, from a given number of lines.

use std::sync::Arc;

use super::gaussian::Gaussian;
use super::tally::{Average, REPLICATES, Tally, error, mean};
use super::{Population, Question, Scheme, Wanted, short_seed};
use crate::base::{LnEstimate, Result, Sorting, ascending};
use crate::law::{Aim, Reading, Side};
use crate::model::Terms;

/// The schemes are compared on lines of their own, from this index on, so that the choice biases nothing.
const PILOT_START: u32 = 1 << 24;
/// The range of those lines for each scrambling.
const PILOT_LINES: [u32; 2] = [8, 64];
/// In few dimensions the error of m lines falls like 1/m², and comes from the outermost ones, whose
/// scatter is skewed. So no relative error is stated below this over m². Crossings are located a hundred
/// times more closely.
const LEAST_ERROR: f64 = 0.1;
/// An event that a sample expects this many times is absent from it once in 400. The upper tail has
/// corners, at which a rare line loses or doubles its value.
pub(crate) const UNSEEN_EVENTS: f64 = 6.0;

/// P(T ≤ t), and the density of ln T at ln t. `None` if the lines are too few to vouch for a digit.
pub(crate) fn at_point(
    terms: &Arc<Terms>,
    t: f64,
    lines: usize,
    seed: u64,
) -> Result<Option<[LnEstimate; 2]>> {
    let model = Gaussian::new(terms, short_seed(seed))?;
    if (model.floor()).is_some_and(|floor| t <= floor.value) {
        return Ok(Some([LnEstimate::ZERO; 2]));
    }
    // Above the upper quartile it is the upper tail that is sampled.
    let (side, edges) = (Side::of(t, ascending(model.draws(64))[48]), [t]);
    let count = lines.div_ceil(REPLICATES) as u32;
    let least = (LEAST_ERROR / f64::from(count).powi(2)).max(1e-7);
    let mut question = Question::new(Wanted::Density, side, &edges, least, Aim::GENERAL);
    question.precision = 0.01 * least;
    let unseen = least + UNSEEN_EVENTS / lines as f64 * f64::from(side == Side::Upper);
    let reading = |average: &Average| {
        let (value, score) = (mean(&average.replicates), average.ln_unit.abs().sqrt());
        let error = error(&average.replicates) + average.unseen * value.abs();
        let found = Reading::from_absolute(value, error).times(average.ln_unit);
        found.widened(2.0 * score * question.precision)
    };
    let measure = |scheme: &mut dyn Scheme, start: u32, count: u32| -> Result<[Reading; 2]> {
        let mut tally = Tally::new(2, scheme.controls(), scheme.scatter_safety());
        scheme.draw_all(start..start + count, &mut tally)?;
        let averages = tally.averages(count, unseen);
        let below = match side {
            Side::Lower => reading(&averages[0]),
            Side::Upper => reading(&averages[0]).added_to(1.0, 0.0, -1.0),
        };
        Ok([below, reading(&averages[1])])
    };
    let pilot = ((count / 8).next_power_of_two()).clamp(PILOT_LINES[0], PILOT_LINES[1]);
    let mut ranked = Vec::new();
    // So few lines cannot be trusted to meet a part of the tail that they are not aimed at.
    let schemes = model.schemes(&question)?.into_iter();
    for mut scheme in schemes.filter(|scheme| scheme.remote_parts().is_empty()) {
        let [mass, density] = measure(&mut *scheme, PILOT_START, pilot)?;
        ranked.push((mass.error() + density.error(), scheme));
    }
    ranked.order_by(|a, b| a.0.total_cmp(&b.0));
    for (_, mut scheme) in ranked {
        if let [Reading::Value(mass), Reading::Value(density)] = measure(&mut *scheme, 0, count)? {
            return Ok(Some([mass, density]));
        }
    }
    Ok(None)
}
