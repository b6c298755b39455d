//! Sums, and exp, ln and sin without branches or tables, so that a loop over them compiles to SIMD.
//!
//! exp and ln are within two units in the last place, which the tests hold them to.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E, TAU};

/// ln 2, split so that a whole number of up to eleven bits times the head is exact.
const LN_2_HEAD: f64 = f64::from_bits(LN_2.to_bits() & !0xffff_ffff);
const LN_2_TAIL: f64 = 4.749_325_039_031_672_6e-7;
/// Adding this leaves the nearest whole number in the low bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// e^x and e^x − 1, with x held within ±708.
#[inline(always)]
pub(crate) fn exp_and_m1(x: f64) -> (f64, f64) {
    let x = if x > -708.0 { x } else { -708.0 };
    let x = if x < 708.0 { x } else { 708.0 };
    let rounded = x * LOG2_E + ROUNDER;
    let k = rounded - ROUNDER;
    let r = (x - k * LN_2_HEAD) - k * LN_2_TAIL;
    let (r2, r4) = (r * r, r * r * (r * r));
    // Taylor's series from r² to r¹³, in three groups that do not wait for each other.
    let low = (1.0 / 2.0 + r * (1.0 / 6.0)) + r2 * (1.0 / 24.0 + r * (1.0 / 120.0));
    let middle =
        (1.0 / 720.0 + r * (1.0 / 5_040.0)) + r2 * (1.0 / 40_320.0 + r * (1.0 / 362_880.0));
    let high = (1.0 / 3_628_800.0 + r * (1.0 / 39_916_800.0))
        + r2 * (1.0 / 479_001_600.0 + r * (1.0 / 6_227_020_800.0));
    let rise = r + r2 * (low + r4 * (middle + r4 * high));
    let power = f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52);
    (power * rise + power, power * rise + (power - 1.0))
}

/// e^x, with x held within ±708.
#[inline(always)]
pub(crate) fn clamped_exp(x: f64) -> f64 {
    exp_and_m1(x).0
}

/// ln u for a positive, normal u. `less_one` is u − 1, which the caller may know more precisely.
#[inline(always)]
pub(crate) fn ln_given_m1(u: f64, less_one: f64) -> f64 {
    // u = 2^k·m, with m from 1/√2 to √2.
    let biased = (u.to_bits() + (1f64.to_bits() - FRAC_1_SQRT_2.to_bits())) >> 52;
    let k = f64::from_bits(ROUNDER.to_bits() + biased) - (ROUNDER + 1023.0);
    let m = f64::from_bits(u.to_bits().wrapping_sub(biased.wrapping_sub(1023) << 52));
    let f = if k == 0.0 { less_one } else { m - 1.0 };
    // ln(1 + f) = 2·artanh(s).
    let s = f / (2.0 + f);
    let (z, z2) = (s * s, s * s * (s * s));
    let low = (2.0 / 3.0 + z * (2.0 / 5.0)) + z2 * (2.0 / 7.0 + z * (2.0 / 9.0));
    let high = (2.0 / 11.0 + z * (2.0 / 13.0))
        + z2 * ((2.0 / 15.0 + z * (2.0 / 17.0)) + z2 * (2.0 / 19.0));
    let series = z * (low + z2 * z2 * high);
    k * LN_2_HEAD + (f - s * (f - series) + k * LN_2_TAIL)
}

/// sin x and 1 − cos x. Both keep their relative accuracy near 0, and are finite for any x.
#[inline(always)]
pub(crate) fn sin_and_versine(x: f64) -> (f64, f64) {
    /// 2π, split so that a whole number of up to 26 bits times the head is exact.
    const HEAD: f64 = f64::from_bits(TAU.to_bits() & !0x7ff_ffff);
    const TAIL: f64 = (TAU - HEAD) + 2.449_293_598_294_706_4e-16;
    /// Taylor's coefficients ±1/k!, with the signs that they have in sin and cos.
    const TAYLOR: [f64; 22] = {
        let (mut all, mut k) = ([1.0; 22], 2);
        while k < all.len() {
            all[k] = -all[k - 2] / (k * (k - 1)) as f64;
            k += 1;
        }
        all
    };
    /// Every second term from the `first`, in z = x². A closure might not be inlined.
    #[inline(always)]
    fn series(first: usize, z: f64) -> f64 {
        let (c, z2) = (&TAYLOR[first..], z * z);
        let low = (c[0] + z * c[2]) + z2 * (c[4] + z * c[6]);
        let high = (c[8] + z * c[10]) + z2 * ((c[12] + z * c[14]) + z2 * (c[16] + z * c[18]));
        z * (low + z2 * z2 * high)
    }
    let turns = (x * (1.0 / TAU) + ROUNDER) - ROUNDER;
    let half = 0.5 * ((x - turns * HEAD) - turns * TAIL);
    let half = if half.abs() < 2.0 { half } else { 0.0 };
    let z = half * half;
    let (sin, cos) = (half + half * series(3, z), 1.0 + series(2, z));
    (2.0 * sin * cos, 2.0 * sin * sin)
}

/// Replaces each positive value by its logarithm, which is at least that of 2e-308.
pub(crate) fn ln_each(values: &mut [f64]) {
    for value in values {
        const LEAST: f64 = f64::MIN_POSITIVE;
        let u = if *value > LEAST { *value } else { LEAST };
        *value = ln_given_m1(u, u - 1.0);
    }
}

/// Replaces each value v by e^(v − `top`), or by 0 where that is below 1e-307.
pub(crate) fn exp_below(values: &mut [f64], top: f64) {
    for value in values {
        let x = *value - top;
        let exp = exp_and_m1(x).0;
        *value = if x > -708.0 { exp } else { 0.0 };
    }
}

/// Σ `term`(aᵢ, bᵢ), from partial sums that do not wait for each other.
#[inline(always)]
pub(crate) fn sum_of(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a, a_rest), (b, b_rest), mut sums) = (a.as_chunks::<8>(), b.as_chunks::<8>(), [0.0; 8]);
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|i| sums[i] + term(a[i], b[i]));
    }
    let rest = a_rest.iter().zip(b_rest).map(|(a, b)| term(*a, *b));
    sums.into_iter().chain(rest).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sine_agrees_with_the_standard_library() {
        for step in 0..20_000 {
            let x = -1e7 * (-0.002 * f64::from(step)).exp();
            let (sin, versine) = sin_and_versine(x);
            let allowed = 6.0 * f64::EPSILON;
            assert!((sin - x.sin()).abs() < allowed * x.abs().min(1.0), "{x}");
            let truth = 2.0 * (0.5 * x).sin().powi(2);
            assert!((versine - truth).abs() < allowed * (x * x).min(1.0), "{x}");
        }
    }

    #[test]
    fn the_kernels_agree_with_the_standard_library() {
        let close = |ours: f64, truth: f64| {
            assert!(
                (ours - truth).abs() <= 2.0 * f64::EPSILON * truth.abs(),
                "{ours} is not {truth}"
            )
        };
        for step in 0..20_000 {
            let size = 700.0 * (-0.002 * f64::from(step)).exp();
            for x in [size, -size] {
                let (exp, less_one) = exp_and_m1(x);
                close(exp, x.exp());
                close(less_one, x.exp_m1());
                close(ln_given_m1(x.exp(), x.exp_m1()), x);
            }
        }
    }
}
