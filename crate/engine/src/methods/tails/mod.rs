//! Methods for the tails of the sum: the saddlepoint, importance sampling, and the two asymptotes.

pub(crate) mod importance;
pub(crate) mod left_asymptote;
mod proportional;
pub(crate) mod rare_event;
pub(crate) mod right_asymptote;
pub(crate) mod saddlepoint;

use crate::base::{Result, Shown, Signed, refuse};
use crate::model::Terms;

/// Refuses a value of T that no tilt can make the mean.
fn below_mean(method: &str, terms: &Terms, t: f64) -> Result<()> {
    if t < terms.mean() {
        return Ok(());
    }
    let [x, mean] = [t, terms.mean()].map(|part| Shown(part + terms.offset()));
    let reason = format!("tilting only reaches values below the mean, {mean}, and x is {x}");
    refuse(method, &reason)
}

/// The probability with this logarithm, unless a tail formula has been pushed past 1.
fn probability(method: &str, ln_value: f64) -> Result<Signed> {
    if ln_value <= 0.0 {
        return Ok(Signed::from_ln(ln_value));
    }
    refuse(
        method,
        "it gives a probability above 1 this far from the tail",
    )
}
