//! The waves of a sum of independent kinds: every product of one wave of each, merged where their shifts agree.

use std::array::from_fn;

use super::kind::{Factor, Wave, size_of};
use crate::base::Sorting;
use crate::law::SAME_VALUE;
use crate::numeric::complex::Complex;
use crate::numeric::filon::NODES;

/// The most waves on a panel. The others are left out, and their sizes go into the error.
pub(crate) const MOST_WAVES: usize = 1_500;
/// The milliseconds to weigh a pair of waves, and to multiply them.
const PAIR_COSTS: [f64; 2] = [5e-6, 3e-4];

/// Bounds on the atoms and on the rest of a wave, or of several together.
#[derive(Clone, Copy)]
struct Size {
    atoms: f64,
    rest: f64,
}

impl Size {
    const ONE: Self = Self {
        atoms: 1.0,
        rest: 0.0,
    };

    fn of(wave: &Wave) -> Self {
        Self {
            atoms: size_of(&wave.atoms),
            rest: size_of(&wave.rest),
        }
    }

    fn total(sizes: &[Self]) -> Self {
        Self {
            atoms: sizes.iter().map(|size| size.atoms).sum(),
            rest: sizes.iter().map(|size| size.rest).sum(),
        }
    }

    fn whole(self) -> f64 {
        self.atoms + self.rest
    }

    fn times(self, other: Self) -> Self {
        Self {
            atoms: self.atoms * other.atoms,
            rest: self.rest * other.whole() + self.atoms * other.rest,
        }
    }
}

/// A product of two waves, by their places, with a bound on what it adds to the final waves' rest.
struct Pair {
    shift: f64,
    places: (usize, usize),
    size: f64,
}

pub(super) struct Product {
    /// By rising shift.
    pub waves: Vec<Wave>,
    /// The sum of the sizes of the waves that were left out as negligible.
    pub left_out: f64,
    /// The same for those that were left out as too many, and the size of the largest of them.
    pub crowded_out: f64,
    pub largest_crowded_out: f64,
    /// The rounding in all waves together.
    pub noise: f64,
    /// In milliseconds.
    pub cost: f64,
}

impl Product {
    /// Waves whose rest stays below `least` are left out. `cancelled` is the size of what can cancel in a shift.
    pub fn new(mut factors: Vec<Factor>, least: f64, cancelled: f64) -> Self {
        factors.order_by_key(|factor| factor.waves.len());
        let sizes_of = |factor: &Factor| Vec::from_iter(factor.waves.iter().map(Size::of));
        let sizes = Vec::from_iter(factors.iter().map(sizes_of));
        let mut later = vec![Size::ONE; factors.len() + 1];
        for i in (0..factors.len()).rev() {
            later[i] = later[i + 1].times(Size::total(&sizes[i]));
        }
        let mut product = Self {
            waves: vec![Wave {
                shift: 0.0,
                atoms: [Complex::ONE; NODES],
                rest: [Complex::ZERO; NODES],
            }],
            left_out: 0.0,
            crowded_out: 0.0,
            largest_crowded_out: 0.0,
            noise: 0.0,
            cost: 0.0,
        };
        for (i, factor) in factors.iter().enumerate() {
            let so_far = Vec::from_iter(product.waves.iter().map(Size::of));
            product.noise += factor.noise * Size::total(&so_far).whole() * later[i + 1].whole();
            let mut pairs = Vec::new();
            for (first, own) in so_far.iter().enumerate() {
                for (second, other) in sizes[i].iter().enumerate() {
                    let size = own.times(*other).times(later[i + 1]).rest;
                    let shift = product.waves[first].shift + factor.waves[second].shift;
                    match size > least {
                        true => pairs.push(Pair {
                            shift,
                            places: (first, second),
                            size,
                        }),
                        false => product.left_out += size,
                    }
                }
            }
            product.cost += PAIR_COSTS[0] * (so_far.len() * sizes[i].len()) as f64
                + PAIR_COSTS[1] * pairs.len() as f64;
            product.multiply(factor, pairs, cancelled);
        }
        product
    }

    fn multiply(&mut self, factor: &Factor, mut pairs: Vec<Pair>, cancelled: f64) {
        pairs.order_by(|a, b| a.shift.total_cmp(&b.shift));
        let mut groups =
            Vec::from_iter(pairs.chunk_by(|a, b| is_same_shift(a.shift, b.shift, cancelled)));
        let size = |group: &[Pair]| group.iter().map(|pair| pair.size).sum::<f64>();
        if groups.len() > MOST_WAVES {
            let mut sizes = Vec::from_iter(groups.iter().map(|group| size(group)));
            let first_left_out = *sizes
                .select_nth_unstable_by(MOST_WAVES, |a, b| b.total_cmp(a))
                .1;
            self.largest_crowded_out = self.largest_crowded_out.max(first_left_out);
            self.crowded_out += sizes
                .iter()
                .filter(|size| **size <= first_left_out)
                .sum::<f64>();
            groups.retain(|group| size(group) > first_left_out);
        }
        let merged = |group: &&[Pair]| {
            let (mut atoms, mut rest) = ([Complex::ZERO; NODES], [Complex::ZERO; NODES]);
            for pair in *group {
                let (a, b) = (&self.waves[pair.places.0], &factor.waves[pair.places.1]);
                atoms = from_fn(|j| atoms[j] + a.atoms[j] * b.atoms[j]);
                rest = from_fn(|j| {
                    rest[j] + a.rest[j] * (b.atoms[j] + b.rest[j]) + a.atoms[j] * b.rest[j]
                });
            }
            Wave {
                shift: group[0].shift,
                atoms,
                rest,
            }
        };
        self.waves = groups.iter().map(merged).collect();
    }
}

/// Whether two shifts differ only by rounding.
pub(super) fn is_same_shift(a: f64, b: f64, cancelled: f64) -> bool {
    (a - b).abs() <= 0.5 * SAME_VALUE * (a.abs() + cancelled)
}
