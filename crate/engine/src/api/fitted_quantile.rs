//! The quantiles of an approximation.

use crate::base::{Result, Shown, check, refuse};
use crate::methods::approximate::Approximation;
use crate::numeric::roots::Search;

/// The first step in ln(x − floor). Short steps come first, so that the nearest crossing is found.
const FIRST_STEP: f64 = 1e-3;

/// A point at which a fit's `cdf` is `p`, or its `sf` if `is_upper`. An expansion's can waver, so the
/// search sets out from the true quantile, `start`. The law has no mass below `floor`.
pub fn quantile_of_fit(
    fit: &Approximation,
    is_upper: bool,
    p: f64,
    start: f64,
    floor: f64,
) -> Result<f64> {
    let is_end = check::probability("p", p)? == 0.0 || p == 1.0;
    if is_end {
        return Ok(if (p == 1.0) == is_upper {
            floor
        } else {
            f64::INFINITY
        });
    }
    let excess = |x: f64| {
        Ok(if is_upper {
            p - fit.sf(x)?
        } else {
            fit.cdf(x)? - p
        })
    };
    // A counted sum has an atom at its floor.
    if start <= floor && excess(floor)? >= 0.0 {
        return Ok(floor);
    }
    let mut failure = None;
    let above_floor = (start - floor).max(f64::MIN_POSITIVE);
    let root = Search::anywhere(FIRST_STEP).to(1e-15).secant(0.0, |step| {
        excess(floor + above_floor * step.exp()).unwrap_or_else(|error| {
            failure = Some(error);
            f64::NAN
        })
    });
    match (failure, root.map(|step| floor + above_floor * step.exp())) {
        (Some(error), _) => Err(error),
        (None, Ok(x)) if x.is_finite() => Ok(x),
        _ => refuse(
            "The quantile of this fit",
            &format!("its probability never reaches {}", Shown(p)),
        ),
    }
}
