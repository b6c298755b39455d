//! Integrals against the exact density, however far into a tail their weight lies.

use super::PositiveSum;
use crate::base::{Error, LnEstimate, Result, ln_sum};
use crate::numeric::quadrature::ln_integral;

/// The range ends where the integrand is this many e-folds below its peak.
const DEPTH: f64 = 45.0;
/// Covers the crudeness of the trapezoid rule by which the density's own error is integrated.
const INHERITED_SAFETY: f64 = 1.5;

/// ln E exp(`ln_factor`(Z)), for Z = ln T.
pub(super) fn ln_expectation(
    sum: &PositiveSum,
    ln_factor: &dyn Fn(f64) -> f64,
) -> Result<LnEstimate> {
    ln_weighted(sum, 1.0, ln_factor, f64::NEG_INFINITY)
}

/// ln ∫ g(z)^`power` exp(`ln_factor`(z)) dz, where g is the density of Z. It is never read to a
/// smaller absolute error than e^`finest`.
pub(super) fn ln_weighted(
    sum: &PositiveSum,
    power: f64,
    ln_factor: &dyn Fn(f64) -> f64,
    finest: f64,
) -> Result<LnEstimate> {
    // The logarithms of the integrand and of its absolute error.
    let integrand = |z: f64, peak: f64| -> Result<[f64; 2]> {
        let ln_factor = ln_factor(z).max(f64::MIN);
        let negligible = ((peak + sum.ln_negligible() - ln_factor) / power).max(finest);
        let found = sum.read(z, negligible)?;
        let ln = power * found.ln() + ln_factor;
        Ok(match ln.is_finite() {
            true => [ln, ln + (power * found.error()).min(700.0).exp_m1().ln()],
            false => [
                f64::NEG_INFINITY,
                power * found.highest().min(negligible) + ln_factor,
            ],
        })
    };
    let (centre, spread) = sum.body()?.log_moments();
    let lowest = sum.floor()?.ln().max(-700.0);
    let (mut breaks, mut peak) = (vec![centre], integrand(centre, f64::NEG_INFINITY)?[0]);
    for side in [-1.0, 1.0] {
        let mut z = centre;
        while if side < 0.0 { z > lowest } else { z < 700.0 } {
            z = (z + side * spread.min(1.0).max(0.4 * (z - centre).abs())).clamp(lowest, 700.0);
            breaks.insert(if side < 0.0 { 0 } else { breaks.len() }, z);
            let [height, _] = integrand(z, peak)?;
            peak = peak.max(height);
            if height < peak - DEPTH {
                break;
            }
        }
    }
    let (mut errors, mut failure) = (Vec::<(f64, f64)>::new(), Ok(()));
    let mut record = |z: f64| {
        let [ln, ln_error] = integrand(z, peak).unwrap_or_else(|error: Error| {
            failure = Err(error);
            [f64::NEG_INFINITY; 2]
        });
        errors.insert(errors.partition_point(|point| point.0 < z), (z, ln_error));
        ln
    };
    let total = ln_integral(&mut record, &breaks, (sum.tolerance() / 100.0).max(1e-13));
    failure?;
    let shares = errors
        .windows(3)
        .map(|near| near[1].1 + ((near[2].0 - near[0].0) / 2.0).ln());
    let inherited = (ln_sum(shares) - total.ln).exp();
    Ok(total.widened(INHERITED_SAFETY * inherited))
}
