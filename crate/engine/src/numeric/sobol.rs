//! Sobol points with Owen's scrambling, in Burley's hashed form (2020), and normals made from them.

use std::sync::LazyLock;

use sobol_burley::NUM_DIMENSION_SETS_4D;
use sobol_burley::parts::{Int4, hash, hash_int4, owen_scramble_int4_rev, sobol_int4_rev};

use super::special::{ln_phi, norm_quantile};

/// A seed for one of many independent uses of `seed`.
pub(crate) fn branch(seed: u32, index: usize) -> u32 {
    hash(hash(seed).wrapping_add(index as u32))
}

/// Fills `point` with the point at `index` of the scrambling `seed`. Its coordinates have 32 bits,
/// and lie inside (0, 1).
pub(crate) fn fill_point(point: &mut [f64], index: u32, seed: u32) {
    const SETS: usize = NUM_DIMENSION_SETS_4D as usize;
    // The library has 256 dimensions and 2¹⁶ points. Past either, another scrambling carries on.
    let seed = branch(seed, index as usize >> 16);
    for (block, coordinates) in point.chunks_mut(4 * SETS).enumerate() {
        let seed = branch(seed, block);
        // Shuffling the order of the points makes the blocks of dimensions independent.
        let order = sobol_burley::parts::owen_scramble_rev((index & 0xffff).reverse_bits(), seed);
        let order = if block == 0 {
            index.reverse_bits()
        } else {
            order
        };
        for (set, four) in (0..).zip(coordinates.chunks_mut(4)) {
            let keys = Int4::from([seed.wrapping_add(4 * set); 4]) + [0, 1, 2, 3].into();
            let reversed = owen_scramble_int4_rev(sobol_int4_rev(order, set), hash_int4(keys));
            let digits: [u32; 4] = reversed.reverse_bits().into();
            for (u, digits) in four.iter_mut().zip(digits) {
                *u = (f64::from(digits) + 0.5) / (1u64 << 32) as f64;
            }
        }
    }
}

/// A probability's cell is its exponent and the first five bits of its mantissa.
const CELL_SHIFT: u32 = 47;
/// The cells run from 2⁻³³ to 1/2.
const FIRST_CELL: u64 = (1023 - 33) << (52 - CELL_SHIFT);
const CELLS: u64 = (32 << (52 - CELL_SHIFT)) + 1;

/// For each cell, Hermite's cubic for Φ⁻¹ in the distance from the cell's start.
static QUANTILES: LazyLock<Vec<[f64; 4]>> = LazyLock::new(|| {
    let cubic = |cell: u64| {
        let [from, to] = [cell, cell + 1].map(|cell| f64::from_bits(cell << CELL_SHIFT));
        let [start, end] = [from, to].map(norm_quantile);
        let [first, last] = [start, end].map(|x| (-ln_phi(x)).exp());
        let (width, secant) = (to - from, (end - start) / (to - from));
        let square = (3.0 * secant - 2.0 * first - last) / width;
        let cube = (first + last - 2.0 * secant) / (width * width);
        [start, first, square, cube]
    };
    (FIRST_CELL..FIRST_CELL + CELLS).map(cubic).collect()
});

/// Replaces each uniform number by its Φ⁻¹, to 1e-8. None may be within 2⁻³³ of 0 or 1.
pub(crate) fn to_normals(uniforms: &mut [f64]) {
    let cubics = QUANTILES.as_slice();
    for u in uniforms {
        let tail = 0.5 - (*u - 0.5).abs();
        let cell = tail.to_bits() >> CELL_SHIFT;
        let [a, b, c, d] = cubics[(cell - FIRST_CELL) as usize];
        let past = tail - f64::from_bits(cell << CELL_SHIFT);
        *u = (a + past * (b + past * (c + past * d))).copysign(*u - 0.5);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_of_quantiles_is_accurate_to_its_ends() {
        for step in 0..2218 {
            let tail = (0.5 * (0.01 * f64::from(step)).exp() * 256.0).round() / 2f64.powi(40);
            let mut normals = [tail, 1.0 - tail, 0.5];
            to_normals(&mut normals);
            let truth = norm_quantile(tail);
            for (found, truth) in normals.iter().zip([truth, -truth, 0.0]) {
                assert!((found - truth).abs() < 1e-8, "{tail}");
            }
        }
    }

    #[test]
    fn each_coordinate_is_stratified_and_unrelated_to_the_next_block() {
        let mut point = [0.0; 600];
        let (mut seen, mut product) = (vec![[false; 600]; 1024], 0.0);
        for index in 0..1024 {
            fill_point(&mut point, index, 7);
            product += (point[0] - 0.5) * (point[256] - 0.5) * 12.0 / 1024.0;
            for (j, u) in point.iter().enumerate() {
                seen[(u * 1024.0) as usize][j] = true;
            }
        }
        assert!(seen.iter().flatten().all(|seen| *seen));
        assert!(product.abs() < 0.15, "{product}");
    }
}
