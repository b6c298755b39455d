//! Checks of one input. Each gives the value back, or an error that names the field. NaN fails them all.

use super::{Error, Result, Shown};

/// Reads "`field` is `value`, but must be `allowed`" unless the value `is_valid`.
pub(crate) fn that(is_valid: bool, field: &str, value: f64, allowed: &str) -> Result<f64> {
    match is_valid && !value.is_nan() {
        true => Ok(value),
        false => Err(Error::invalid(field, Shown(value), allowed)),
    }
}

pub(crate) fn number(field: &str, value: f64) -> Result<f64> {
    that(true, field, value, "a number")
}

pub(crate) fn finite(field: &str, value: f64) -> Result<f64> {
    that(value.is_finite(), field, value, "a finite number")
}

pub(crate) fn positive(field: &str, value: f64) -> Result<f64> {
    let is_valid = value > 0.0 && value.is_finite();
    that(is_valid, field, value, "a finite number above 0")
}

pub(crate) fn at_least(field: &str, value: f64, least: f64) -> Result<f64> {
    let allowed = format!("a finite number, {least} or more");
    that(value >= least && value.is_finite(), field, value, &allowed)
}

pub(crate) fn probability(field: &str, p: f64) -> Result<f64> {
    let is_valid = (0.0..=1.0).contains(&p);
    that(is_valid, field, p, "a probability from 0 to 1")
}

pub(crate) fn within(field: &str, value: f64, least: f64, most: f64) -> Result<f64> {
    let allowed = format!("a number from {} to {}", Shown(least), Shown(most));
    that(least <= value && value <= most, field, value, &allowed)
}

pub(crate) fn whole(field: &str, value: f64, least: f64, most: f64) -> Result<f64> {
    let is_valid = value.fract() == 0.0 && least <= value && value <= most;
    let allowed = format!("a whole number from {least} to {most}");
    that(is_valid, field, value, &allowed)
}

/// A size against one of the engine's limits. `scope` ends the sentence.
pub(crate) fn limit(field: &str, size: usize, most: usize, scope: &str) -> Result<usize> {
    let allowed = format!("at most {most} {scope}");
    that(size <= most, field, size as f64, allowed.trim_end()).map_err(|e| e.past_limit(true))?;
    Ok(size)
}
