//! Integrating over the directions of a line, a plane or space.

use std::f64::consts::{PI, TAU};

use super::linear::Vector;
use crate::estimate::LnEstimate;
use crate::exact::convolve::breaks;
use crate::quadrature::{finer_error, ln_integral};
use crate::special::ln_add;

/// ln ∫ e^f over the unit vectors of `rank` dimensions. The bulk should face the first axis, and
/// `peaks` are the directions of any narrow peaks elsewhere.
pub(super) fn ln_over_sphere(
    f: &mut dyn FnMut(Vector) -> f64,
    rank: usize,
    peaks: &[Vector],
    tolerance: f64,
) -> LnEstimate {
    match rank {
        1 => LnEstimate::new(ln_add(f([1.0, 0.0, 0.0]), f([-1.0, 0.0, 0.0])), 0.0),
        2 => {
            let marks = peaks.iter().map(|peak| peak[1].atan2(peak[0]));
            ln_integral(
                &mut |angle| f([angle.cos(), angle.sin(), 0.0]),
                &breaks(-PI, PI, marks),
                tolerance,
            )
        }
        _ => {
            let longitudes = breaks(-PI, PI, peaks.iter().map(|peak| peak[2].atan2(peak[1])));
            let latitudes = breaks(
                0.0,
                PI,
                peaks
                    .iter()
                    .map(|peak| peak[1].hypot(peak[2]).atan2(peak[0])),
            );
            let (mut top, mut top_error) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
            let mut ring = |latitude: f64| {
                let (sin, cos) = latitude.sin_cos();
                let mut around =
                    |longitude: f64| f([cos, sin * longitude.cos(), sin * longitude.sin()]);
                let found =
                    ln_around(&mut around, &longitudes, tolerance, top - sin.ln()).times(sin.ln());
                top = top.max(found.ln);
                top_error = top_error.max(found.ln + found.error.ln());
                found.ln
            };
            let found = ln_integral(&mut ring, &latitudes, tolerance);
            LnEstimate::new(found.ln, found.error + (top_error - top).exp())
        }
    }
}

/// ln ∫ e^f around a circle, to a `tolerance` relative to the larger of itself and e^`rival`.
///
/// The trapezoid rule is doubled while it stands a chance, and then the adaptive rule takes over.
fn ln_around(
    f: &mut dyn FnMut(f64) -> f64,
    marks: &[f64],
    tolerance: f64,
    rival: f64,
) -> LnEstimate {
    // Starting off the axes keeps a symmetric f from fooling the comparison of two rules.
    const START: f64 = 0.3;
    let mut heights: Vec<f64> = Vec::with_capacity(192);
    let mut coarse = f64::NEG_INFINITY;
    let mut allowed = tolerance;
    for count in [6, 12, 24, 48, 96, 192] {
        let (first, stride) = if count == 6 { (0, 1) } else { (1, 2) };
        heights.extend(
            (first..count)
                .step_by(stride)
                .map(|i| f(START + TAU * f64::from(i) / f64::from(count)).max(f64::NEG_INFINITY)),
        );
        let ln = crate::special::ln_sum(heights.iter().copied()) + (TAU / f64::from(count)).ln();
        let gap = (ln - coarse).abs();
        allowed = (tolerance * (rival - ln).exp().max(1.0)).min(tolerance.max(0.7));
        // A narrow peak can hide between the points, but only where `marks` expects one.
        let narrow = marks.len() > 2;
        if finer_error(gap) <= allowed && (!narrow || gap < 0.01) {
            return LnEstimate::new(ln, finer_error(gap));
        }
        if (count == 24 && ln == f64::NEG_INFINITY)
            || (count >= 96 && gap > 1e-3)
            || (narrow && count == 12 && gap > 1e-3)
        {
            break;
        }
        coarse = ln;
    }
    ln_integral(f, marks, allowed)
}
