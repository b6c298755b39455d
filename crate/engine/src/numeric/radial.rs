//! The normal measure along a line, or along a ray from a point.

use crate::base::ln_sub;
use crate::numeric::kernels::{clamped_exp, ln_given_m1};
use crate::numeric::quadrature::{PANEL_NODES, panel};
use crate::numeric::special::{ln_norm_cdf, ln_phi, norm_cdf};

/// A ray's integrand is followed down by this many e-folds, over which the rule is right to about 1e-9.
const DEPTH: f64 = 24.0;

/// ln P(`low` < N < `high`) for a standard normal N.
pub(crate) fn ln_between(low: f64, high: f64) -> f64 {
    if low + high > 0.0 {
        ln_between(-high, -low)
    } else if low == f64::NEG_INFINITY {
        ln_norm_cdf(high)
    } else if high > 1.0 {
        (-norm_cdf(low) - norm_cdf(-high)).ln_1p()
    } else {
        ln_sub(ln_norm_cdf(high), ln_norm_cdf(low))
    }
}

/// ln ∫ r^`power`·φ(r − a) dr from `from` to `to`. A line has the power 0, and a ray in d dimensions
/// the power d − 1.
pub(crate) fn ln_measure(power: f64, a: f64, from: f64, to: f64) -> f64 {
    if power == 0.0 {
        return ln_between(from - a, to - a);
    }
    let root = 0.5 * (a.abs() + (a * a + 4.0 * power).sqrt());
    let peak = if a > 0.0 { root } else { power / root };
    let peak = peak.max(from).min(to);
    // The integrand's logarithm is concave. This is how far it has fallen at the offset t from the peak.
    let fall = |t: f64| t * (0.5 * t + peak - a) - power * ln_given_m1(1.0 + t / peak, t / peak);
    let (slope, bend) = ((power / peak + a - peak).abs(), power / (peak * peak));
    let reach = |bend: f64| 2.0 * DEPTH / (slope + (slope * slope + 2.0 * DEPTH * bend).sqrt());
    // Inwards it bends more than at the peak, and outwards less, but by at least 1.
    let outwards = (0..2).fold(reach(1.0), |t, _| {
        t - (fall(t) - DEPTH) / (t + peak - a - power / (peak + t))
    });
    let inwards = reach(1.0 + bend).min(peak - from);
    let part = |length: f64| {
        let mut heights = [0.0; PANEL_NODES];
        for (height, (t, weight)) in heights.iter_mut().zip(panel(0.0, length)) {
            *height = weight * clamped_exp(-fall(t));
        }
        heights.iter().sum::<f64>()
    };
    let lengths = [-inwards, outwards.min(to - peak).max(0.0)];
    let total = lengths.map(|length| if length == 0.0 { 0.0 } else { part(length) });
    (total[0] + total[1]).ln() + power * peak.ln() + ln_phi(peak - a)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::quadrature::ln_integral;
    use crate::numeric::special::ln_phi;

    #[test]
    fn matches_adaptive_quadrature() {
        for power in [0.0, 1.0, 4.0, 99.0] {
            for a in [-30.0, -2.0, 0.0, 3.0, 40.0] {
                for [from, to] in [
                    [0.0, 1e-4],
                    [0.0, 2.5],
                    [1.0, 11.0],
                    [7.0, 80.0],
                    [0.0, 80.0],
                ] {
                    let breaks: Vec<f64> = (0..=80)
                        .map(|k| from + (to - from) * f64::from(k) / 80.0)
                        .collect();
                    let truth =
                        ln_integral(&mut |r| power * r.ln() + ln_phi(r - a), &breaks, 1e-11);
                    let miss = ln_measure(power, a, from, to) - truth.ln;
                    assert!(miss.abs() < 1e-7, "{power} {a} {from} {to}: {miss}");
                }
            }
        }
    }
}
