//! The normal distribution, accurate far into the tails, and other functions that would cancel.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, PI, SQRT_2};

/// ln √(2π).
pub(crate) const LN_SQRT_2PI: f64 = 0.918_938_533_204_672_8;

/// The logarithm of the standard normal density.
pub(crate) fn ln_phi(x: f64) -> f64 {
    -0.5 * x * x - LN_SQRT_2PI
}

/// Φ(x), the standard normal cdf.
pub(crate) fn norm_cdf(x: f64) -> f64 {
    0.5 * libm::erfc(-x * FRAC_1_SQRT_2)
}

/// ln Φ(x), for any x.
pub(crate) fn ln_norm_cdf(x: f64) -> f64 {
    if x > 0.0 {
        (-norm_cdf(-x)).ln_1p()
    } else if x > -30.0 {
        norm_cdf(x).ln()
    } else {
        erfcx(-x * FRAC_1_SQRT_2).ln() - 0.5 * x * x - LN_2
    }
}

/// The scaled complementary error function, e^(x²)·erfc(x).
pub(crate) fn erfcx(x: f64) -> f64 {
    if x < 12.0 {
        // x² is split into an exact square and a small rest, so that its rounding is not amplified.
        let head = f64::from_bits(x.to_bits() & !0x7ff_ffff);
        return (head * head).exp() * ((x - head) * (x + head)).exp() * libm::erfc(x);
    }
    // From 12 on, Laplace's continued fraction to a depth of twelve reaches the last bit.
    let tail = (1..=12).rfold(x, |rest, k| x + 0.5 * f64::from(k) / rest);
    1.0 / (PI.sqrt() * tail)
}

/// Φ⁻¹(p). It is ∓∞ at and beyond 0 and 1.
pub(crate) fn norm_quantile(p: f64) -> f64 {
    if p > 0.5 {
        return -norm_quantile(1.0 - p);
    }
    if p <= 0.0 {
        return f64::NEG_INFINITY;
    }
    -SQRT_2 * statrs::function::erf::erfc_inv(2.0 * p)
}

/// e^u − 1 − u, which keeps its relative accuracy near 0.
#[inline]
pub(crate) fn exp_remainder(u: f64) -> f64 {
    /// Up to |u| = 1/4, this many terms of Taylor's series reach the last bit.
    const SERIES: [f64; 11] = {
        let (mut series, mut k) = ([0.5; 11], 1);
        while k < series.len() {
            series[k] = series[k - 1] / (k + 2) as f64;
            k += 1;
        }
        series
    };
    match u.abs() < 0.25 {
        true => u * u * SERIES.iter().rfold(0.0, |sum, c| sum * u + c),
        false => u.exp_m1() - u,
    }
}

/// ln(aᵃe⁻ᵃ/Γ(a)): the log density of ln G at its mode, for a gamma variable G of shape a.
pub(crate) fn ln_gamma_peak(a: f64) -> f64 {
    if a > 100.0 {
        // Stirling's series, since the three terms cancel.
        0.5 * a.ln() - LN_SQRT_2PI - (1.0 - 1.0 / (30.0 * a * a)) / (12.0 * a)
    } else if a > 0.0 {
        a * a.ln() - a - libm::lgamma(a)
    } else {
        f64::NEG_INFINITY
    }
}

/// Φ⁻¹(p), from ln p.
pub(crate) fn norm_quantile_of_ln(ln_p: f64) -> f64 {
    if ln_p > -700.0 {
        return norm_quantile(ln_p.exp());
    }
    // p = φ(x)/|x|·(1 − 1/x² + 3/x⁴ − …), and each pass gains a factor x².
    (0..5).fold(-(-2.0 * ln_p).min(f64::MAX).sqrt(), |x, _| {
        let r = 1.0 / (x * x);
        let ln_mills = (-(1.0 - r * (1.0 - 3.0 * r * (1.0 - 5.0 * r * (1.0 - 7.0 * r)))) / x).ln();
        -(2.0 * (ln_phi(0.0) + ln_mills - ln_p)).min(f64::MAX).sqrt()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn close(ours: f64, truth: f64, tolerance: f64) {
        assert!(
            (ours / truth - 1.0).abs() < tolerance,
            "{ours} is not {truth}"
        );
    }

    // The right-hand values are from mpmath, at 30 digits.
    #[test]
    fn tails_keep_their_relative_accuracy() {
        close(ln_norm_cdf(-100.0), -5005.524208694205, 4e-15);
        close(ln_norm_cdf(-31.0), -484.85396362717927, 4e-15);
        close(ln_norm_cdf(-5.0), -15.064998393988725, 4e-15);
        close(ln_norm_cdf(3.0), -0.0013508099647481938, 4e-15);
        close(erfcx(-2.5), 1035.814842972623, 1e-15);
        close(erfcx(0.7), 0.525930337349441, 1e-15);
        close(erfcx(11.9), 0.04724523248408767, 1e-15);
        close(erfcx(12.1), 0.04646960733983501, 1e-15);
        close(erfcx(500.0), 0.0011283769103507188, 1e-15);
    }

    #[test]
    fn the_quantile_inverts_the_cdf() {
        for p in [1e-300, 1e-30, 1e-5, 0.3, 0.6, 0.999] {
            close(norm_cdf(norm_quantile(p)), p, 1e-12);
        }
    }
}
