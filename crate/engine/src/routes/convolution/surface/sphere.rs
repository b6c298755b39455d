//! Integrating over the directions of a line, a plane or space.

use std::f64::consts::{PI, TAU};

use super::linear::Vector;
use crate::base::{LnEstimate, ln_add, ln_sum};
use crate::numeric::quadrature::{breaks, finer_error, ln_integral};

/// ln ∫ e^f over the unit vectors of `rank` dimensions. The bulk should face the first axis, and
/// `peaks` are the directions of any narrow peaks elsewhere.
pub(super) fn ln_over_sphere(
    f: &mut dyn FnMut(Vector) -> f64,
    rank: usize,
    peaks: &[Vector],
    tolerance: f64,
) -> LnEstimate {
    match rank {
        1 => LnEstimate::new(ln_add(f(Vector::x()), f(-Vector::x())), 0.0),
        2 => {
            let marks = peaks.iter().map(|peak| peak[1].atan2(peak[0]));
            let mut around = |angle: f64| f(Vector::new(angle.cos(), angle.sin(), 0.0));
            ln_integral(&mut around, &breaks(-PI, PI, marks), tolerance)
        }
        _ => {
            let longitudes = breaks(-PI, PI, peaks.iter().map(|peak| peak[2].atan2(peak[1])));
            let latitude = |peak: &Vector| peak[1].hypot(peak[2]).atan2(peak[0]);
            let latitudes = breaks(0.0, PI, peaks.iter().map(latitude));
            let (mut top, mut top_error) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
            let mut ring = |latitude: f64| {
                let (sin, cos) = latitude.sin_cos();
                let mut around =
                    |turn: f64| f(Vector::new(cos, sin * turn.cos(), sin * turn.sin()));
                let found =
                    ln_around(&mut around, &longitudes, tolerance, top - sin.ln()).times(sin.ln());
                top = top.max(found.ln);
                top_error = top_error.max(found.ln + found.error.ln());
                found.ln
            };
            ln_integral(&mut ring, &latitudes, tolerance).widened((top_error - top).exp())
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
    const FINEST: usize = 192;
    let mut heights = [f64::NEG_INFINITY; FINEST];
    let mut coarse = f64::NEG_INFINITY;
    let allowed_at = |ln: f64| (tolerance * (rival - ln).exp().max(1.0)).min(tolerance.max(0.1));
    let mut allowed = tolerance;
    // A peak can be narrow enough to hide between the points only where `marks` expects one.
    let narrow = marks.len() > 2;
    for stride in [32, 16, 8, 4, 2, 1] {
        let is_new = |i: &usize| stride == 32 || !i.is_multiple_of(2 * stride);
        for i in (0..FINEST).step_by(stride).filter(is_new) {
            heights[i] = f(START + TAU * i as f64 / FINEST as f64).max(f64::NEG_INFINITY);
        }
        let ln = ln_sum(heights.iter().step_by(stride).copied())
            + (TAU * stride as f64 / FINEST as f64).ln();
        let gap = (ln - coarse).abs();
        // One point that outweighs all others makes a gap of ln 2, which says nothing.
        allowed = allowed_at(ln);
        if finer_error(gap) <= allowed && gap < if narrow { 0.01 } else { 0.3 } {
            return LnEstimate::new(ln, finer_error(gap));
        }
        let hopeless = match stride {
            16 => narrow && gap > 1e-3,
            8 => ln == f64::NEG_INFINITY,
            // The next gap will be about the square of this one.
            2 => finer_error(gap * gap) > 10.0 * allowed,
            _ => false,
        };
        if hopeless {
            break;
        }
        coarse = ln;
    }
    // The trapezoid rule may have missed most of the integral, and so asked too little.
    let found = ln_integral(f, marks, allowed);
    if found.error > 2.0 * allowed_at(found.ln) && allowed > allowed_at(found.ln) {
        ln_integral(f, marks, allowed_at(found.ln))
    } else {
        found
    }
}
