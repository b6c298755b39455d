//! exp and ln without branches or tables, so that a loop over them compiles to SIMD.
//!
//! Each is within two units in the last place, which the tests hold them to.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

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

/// Replaces each positive value by its logarithm, which is at least that of 2e-308.
pub(crate) fn ln_each(values: &mut [f64]) {
    for value in values {
        let u = if *value > f64::MIN_POSITIVE {
            *value
        } else {
            f64::MIN_POSITIVE
        };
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

#[cfg(test)]
mod tests {
    use super::*;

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
