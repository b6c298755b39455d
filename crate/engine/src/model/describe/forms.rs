//! The forms in which a term can be stated, as the one table that the bindings read.

use super::Term;
use crate::base::{Error, Result};

/// One way to state a term.
pub struct TermForm {
    /// The names of its figures, as in JavaScript. Each is one number, but `quantiles` is four: a
    /// probability and its value, twice.
    pub figures: &'static [&'static str],
    make: fn([f64; 4]) -> Result<Term>,
}

const fn form(figures: &'static [&'static str], make: fn([f64; 4]) -> Result<Term>) -> TermForm {
    TermForm { figures, make }
}

/// Every form.
pub const TERM_FORMS: &[TermForm] = &[
    form(&["mu", "sigma"], |[mu, sigma, ..]| Term::new(mu, sigma)),
    form(&["mean", "sd"], |[mean, sd, ..]| {
        Term::from_mean_sd(mean, sd)
    }),
    form(&["mean", "cv"], |[mean, cv, ..]| {
        Term::from_mean_cv(mean, cv)
    }),
    form(&["quantiles"], |[p, x, q, y]| {
        Term::from_quantiles((p, x), (q, y))
    }),
    form(
        &["median", "errorFactor", "level"],
        |[median, factor, level, _]| Term::from_error_factor(median, factor, level),
    ),
    form(
        &["mean", "errorFactor", "level"],
        |[mean, factor, level, _]| Term::from_mean_error_factor(mean, factor, level),
    ),
    form(&["median", "gsd"], |[median, gsd, ..]| {
        Term::from_median_gsd(median, gsd)
    }),
    form(
        &["expectedReturn", "volatility", "horizon"],
        |[gain, volatility, horizon, _]| Term::from_returns(gain, volatility, horizon),
    ),
    form(&["muDb", "sigmaDb"], |[mu, sigma, ..]| {
        Term::from_decibels(mu, sigma)
    }),
];

/// The term that has these `numbers` in the form at this place of [`TERM_FORMS`].
pub fn term_in_form(place: usize, numbers: &[f64]) -> Result<Term> {
    let unknown = || Error::invalid("form", place, "the place of a form");
    let form = TERM_FORMS.get(place).ok_or_else(unknown)?;
    (form.make)(std::array::from_fn(|i| {
        numbers.get(i).copied().unwrap_or(f64::NAN)
    }))
}
