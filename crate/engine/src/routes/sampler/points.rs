//! Scrambled Sobol points, in independent replicates.

use rand::Rng;
use sobol_burley::{NUM_DIMENSION_SETS_4D, sample_4d};

use super::profile::REPLICATES;

/// How many points are made at once. Point `i` of a batch belongs to replicate `i % REPLICATES`.
pub(crate) const BATCH: usize = 64;
/// The library's points are multiples of 2⁻²³. Half of that puts them inside (0, 1).
const HALF_CELL: f64 = 0.5 / (1 << 23) as f64;

pub(crate) struct Points {
    dimension: usize,
    seeds: [u32; REPLICATES],
    made: usize,
    batch: Vec<f64>,
}

impl Points {
    pub fn new(dimension: usize, rng: &mut impl Rng) -> Self {
        Self {
            dimension,
            seeds: std::array::from_fn(|_| rng.next_u32()),
            made: 0,
            batch: vec![0.0; dimension * BATCH],
        }
    }

    /// The next batch, point after point.
    pub fn next_batch(&mut self) -> &[f64] {
        for point in self.batch.chunks_exact_mut(self.dimension) {
            let index = (self.made / REPLICATES) as u32;
            for (set, four) in (0..).zip(point.chunks_mut(4)) {
                // Past the library's 256 dimensions or 2¹⁶ points, another scrambling carries on.
                let block = set / NUM_DIMENSION_SETS_4D + 4 * (index >> 16);
                let seed = self.seeds[self.made % REPLICATES]
                    .wrapping_add(block.wrapping_mul(0x9e37_79b9));
                let sample = sample_4d(index & 0xffff, set % NUM_DIMENSION_SETS_4D, seed);
                four.iter_mut()
                    .zip(sample)
                    .for_each(|(u, sample)| *u = f64::from(sample) + HALF_CELL);
            }
            self.made += 1;
        }
        &self.batch
    }
}

/// The first `count` points of fresh replicates, one after another.
pub(crate) fn some_points(dimension: usize, count: usize, rng: &mut impl Rng) -> Vec<f64> {
    let mut points = Points::new(dimension, rng);
    (0..count / BATCH)
        .flat_map(|_| points.next_batch().to_vec())
        .collect()
}
