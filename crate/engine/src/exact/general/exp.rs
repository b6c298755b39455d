//! An exponential without branches or calls, so that loops over it use SIMD.

use std::f64::consts::LOG2_E;

/// e^x to a relative 1e-14, for x clamped to ±700.
#[inline(always)]
pub(crate) fn clamped_exp(x: f64) -> f64 {
    /// Adding this rounds to a whole number, and leaves that number in the low bits.
    const ROUNDER: f64 = (3u64 << 51) as f64 + 1023.0;
    /// ln 2, split so that the first part's multiples are exact.
    const LN_2: (f64, f64) = (0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10);
    let x = if x < -700.0 { -700.0 } else { x };
    let x = if x > 700.0 { 700.0 } else { x };
    let shifted = x * LOG2_E + ROUNDER;
    let whole = shifted - ROUNDER;
    let r = x - whole * LN_2.0 - whole * LN_2.1;
    let (r2, r4) = (r * r, (r * r) * (r * r));
    let low = (1.0 + r) + r2 * (1.0 / 2.0 + r * (1.0 / 6.0));
    let middle = (1.0 / 24.0 + r * (1.0 / 120.0)) + r2 * (1.0 / 720.0 + r * (1.0 / 5_040.0));
    let high = (1.0 / 40_320.0 + r * (1.0 / 362_880.0))
        + r2 * (1.0 / 3_628_800.0 + r * (1.0 / 39_916_800.0));
    (low + r4 * (middle + r4 * high)) * f64::from_bits(shifted.to_bits() << 52)
}

#[cfg(test)]
mod tests {
    #[test]
    fn matches_the_library() {
        for step in -7000..=7000 {
            let x = 0.099_97 * f64::from(step);
            assert!((super::clamped_exp(x) / x.exp() - 1.0).abs() < 1e-14, "{x}");
        }
    }
}
