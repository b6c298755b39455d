//! The normal measure along a line, or along a ray from a point.

use std::sync::LazyLock;

use crate::base::{ln_add, ln_sub};
use crate::numeric::kernels::{clamped_exp, ln_given_m1};
use crate::numeric::quadrature::gauss_legendre;
use crate::numeric::special::{LN_SQRT_2PI, ln_norm_cdf};

/// A ray's integrand is followed down by this many e-folds, over which the rule is right to about 1e-9.
const DEPTH: f64 = 24.0;
const ORDER: usize = 16;
static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss_legendre(ORDER));

/// ln ∫ r^`power`·φ(r − a) dr from `from` to `to`. A line has the power 0, and a ray in d dimensions
/// the power d − 1.
pub(crate) fn ln_measure(power: f64, a: f64, from: f64, to: f64) -> f64 {
    if power == 0.0 {
        let (near, far) = if from - a > a - to {
            (a - from, a - to)
        } else {
            (to - a, from - a)
        };
        return match far {
            f64::NEG_INFINITY => ln_norm_cdf(near),
            _ => ln_sub(ln_norm_cdf(near), ln_norm_cdf(far)),
        };
    }
    let root = 0.5 * (a.abs() + (a * a + 4.0 * power).sqrt());
    let peak = (if a > 0.0 { root } else { power / root })
        .max(from)
        .min(to);
    // The integrand's logarithm is concave. This is how far it has fallen at the offset t from the peak.
    let fall = |t: f64| t * (0.5 * t + peak - a) - power * ln_given_m1(1.0 + t / peak, t / peak);
    let (slope, bend) = ((power / peak + a - peak).abs(), power / (peak * peak));
    let reach = |bend: f64| 2.0 * DEPTH / (slope + (slope * slope + 2.0 * DEPTH * bend).sqrt());
    // Inwards it bends more than at the peak, and outwards less, but by at least 1.
    let outwards = (0..2).fold(reach(1.0), |t, _| {
        t - (fall(t) - DEPTH) / (t + peak - a - power / (peak + t))
    });
    let lengths = [
        -reach(1.0 + bend).min(peak - from),
        outwards.min(to - peak).max(0.0),
    ];
    let part = |length: f64| {
        let mut heights = [0.0; ORDER];
        for (height, (node, weight)) in heights.iter_mut().zip(&*RULE) {
            *height = weight * clamped_exp(-fall(0.5 * length * (1.0 + node)));
        }
        (0.5 * length.abs() * heights.iter().sum::<f64>()).ln()
    };
    let total = lengths
        .into_iter()
        .filter(|length| *length != 0.0)
        .map(part)
        .fold(f64::NEG_INFINITY, ln_add);
    total + power * peak.ln() - 0.5 * (peak - a).powi(2) - LN_SQRT_2PI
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
