//! The functions of the inner loops, without branches or calls.

use std::f64::consts::LOG2_E;
use std::sync::LazyLock;

use crate::numeric::special::{ln_phi, norm_quantile};

/// e^x to a relative 1e-14, for x clamped to ±700. A loop over it uses SIMD.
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

/// A probability's cell is its exponent and the first five bits of its mantissa.
const CELL_SHIFT: u32 = 47;
/// The cells run from 2⁻²⁴ to 1/2.
const FIRST_CELL: u64 = (1023 - 24) << (52 - CELL_SHIFT);
const CELLS: u64 = (23 << (52 - CELL_SHIFT)) + 1;

/// For each cell, Hermite's cubic for Φ⁻¹ in the distance from the cell's start.
static QUANTILES: LazyLock<Vec<[f64; 4]>> = LazyLock::new(|| {
    let cubic = |cell: u64| {
        let [from, to] = [cell, cell + 1].map(|cell| f64::from_bits(cell << CELL_SHIFT));
        let [start, end] = [from, to].map(norm_quantile);
        let [first, last] = [start, end].map(|x| (-ln_phi(x)).exp());
        let (width, secant) = (to - from, (end - start) / (to - from));
        [
            start,
            first,
            (3.0 * secant - 2.0 * first - last) / width,
            (first + last - 2.0 * secant) / (width * width),
        ]
    };
    (FIRST_CELL..FIRST_CELL + CELLS).map(cubic).collect()
});

/// Φ⁻¹ of each of these uniform numbers, to 1e-8. None may be within 2⁻²⁴ of 0 or 1.
pub(crate) fn normals(uniforms: &[f64]) -> impl Iterator<Item = f64> {
    let cubics = QUANTILES.as_slice();
    uniforms.iter().map(move |u| {
        let tail = 0.5 - (u - 0.5).abs();
        let cell = tail.to_bits() >> CELL_SHIFT;
        let ([a, b, c, d], past) = (
            cubics[(cell - FIRST_CELL) as usize],
            tail - f64::from_bits(cell << CELL_SHIFT),
        );
        (a + past * (b + past * (c + past * d))).copysign(u - 0.5)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_of_quantiles_is_accurate_to_its_ends() {
        let tails = (0..1594).map(|step| 0.5f64.powi(24) * (0.01 * f64::from(step)).exp());
        let uniforms: Vec<f64> = tails
            .flat_map(|p| [p, 1.0 - p])
            .map(|u| (u * 2f64.powi(40)).round() / 2f64.powi(40))
            .chain([0.5])
            .collect();
        for (u, x) in uniforms.iter().zip(normals(&uniforms)) {
            assert!((x - norm_quantile(*u)).abs() < 1e-8, "{u}");
        }
    }

    #[test]
    fn the_exponential_matches_the_library() {
        for step in -7000..=7000 {
            let x = 0.099_97 * f64::from(step);
            assert!((clamped_exp(x) / x.exp() - 1.0).abs() < 1e-14, "{x}");
        }
    }
}
