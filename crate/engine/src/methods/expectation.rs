//! Integrals against the exact density, however far into a tail their weight lies.

use super::PositiveSum;
use crate::base::{LnEstimate, Result, ascending, ln_sum, progress};
use crate::law::steps_outwards;
use crate::numeric::quadrature::{PANEL_NODES, ln_integral};

/// The range ends where the integrand is this many e-folds below its peak.
const DEPTH: f64 = 45.0;
/// Covers the crudeness of the trapezoid rule by which the density's own error is integrated.
const INHERITED_SAFETY: f64 = 1.5;

/// ln ∫ g(z)^`power` exp(`ln_factor`(z)) dz, where g is the density of Z = ln T. It is never read to a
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
        let bound = power * found.highest().min(negligible) + ln_factor;
        Ok(match ln.is_finite() {
            true => [ln, ln + (power * found.error()).min(700.0).exp_m1().ln()],
            false => [f64::NEG_INFINITY, bound],
        })
    };
    let body = sum.body()?;
    let (centre, spread) = body.log_moments();
    // A counted sum can have peaks with gaps between them, all of which the body's rule has found.
    let panels = body.nodes.iter().step_by(PANEL_NODES).map(|node| node.z);
    let mut breaks = ascending(panels.filter(|_| sum.has_counts()).chain([centre]));
    let mut peak = integrand(centre, f64::NEG_INFINITY)?[0];
    let starts = [breaks[0], breaks[breaks.len() - 1]];
    for &z in &breaks {
        peak = peak.max(integrand(z, peak)?[0]);
    }
    for (start, end) in starts
        .into_iter()
        .zip([sum.floor()?.ln().max(-700.0), 700.0])
    {
        for z in steps_outwards(start, spread, end) {
            breaks.push(z);
            let [height, _] = integrand(z, peak)?;
            peak = peak.max(height);
            if height < peak - DEPTH {
                break;
            }
        }
    }
    let mut errors = Vec::<(f64, f64)>::new();
    let mut record = |z: f64| {
        let [ln, ln_error] = integrand(z, peak).unwrap_or([f64::NEG_INFINITY; 2]);
        errors.insert(errors.partition_point(|point| point.0 < z), (z, ln_error));
        ln
    };
    let tolerance = (sum.tolerance() / 100.0).max(1e-13);
    let total = ln_integral(&mut record, &ascending(breaks), tolerance);
    progress::check()?;
    let share = |near: &[(f64, f64)]| near[1].1 + ((near[2].0 - near[0].0) / 2.0).ln();
    let inherited = (ln_sum(errors.windows(3).map(share)) - total.ln).exp();
    Ok(total.widened(INHERITED_SAFETY * inherited))
}
