//! A discrete law: a list of values, each with its mass.

use super::{Quantity, Reading, Side};
use crate::base::{Estimate, sums_from_ends};

/// Two sums of amounts that differ by no more than this share of their size are the same value.
pub(crate) const SAME_VALUE: f64 = 64.0 * f64::EPSILON;

/// What is known of a discrete law beside its list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Remainder {
    /// The mass of the values that were too unlikely, or too many, to list.
    pub mass: f64,
    /// The least and the greatest that those values can be.
    pub within: [f64; 2],
    /// A size that few of them exceed.
    pub size: f64,
    /// No single one of them has more mass than this, roughly.
    pub heaviest: f64,
}

impl Remainder {
    pub const NONE: Self = Self {
        mass: 0.0,
        within: [0.0; 2],
        size: 0.0,
        heaviest: 0.0,
    };
}

/// A discrete law. Its masses add up to 1, with those that are not listed.
#[derive(Clone, Debug)]
pub(crate) struct Atoms {
    /// Rising values.
    at: Vec<f64>,
    mass: Vec<f64>,
    /// For each gap between two values, and at both ends: the mass below it, and the mass above.
    masses_beyond: [Vec<f64>; 2],
    /// For each value v: E (v − D)⁺ and E (D − v)⁺.
    excesses: [Vec<f64>; 2],
    pub unlisted: Remainder,
    /// The least and the greatest value, listed or not.
    pub ends: [f64; 2],
    /// The relative rounding in a sum of masses.
    pub rounding: f64,
    /// The amounts that the values are sums of, with their signs.
    pub amounts: Vec<f64>,
}

impl Atoms {
    /// The value 0, for sure.
    pub fn zero() -> Self {
        Self::new(&[(0.0, 1.0)])
    }

    /// The law of exactly these rising values, with their masses.
    pub fn new(list: &[(f64, f64)]) -> Self {
        let (at, mass): (Vec<f64>, Vec<f64>) = list.iter().copied().unzip();
        let masses_beyond = sums_from_ends(&mass, 0.0, |a, b| a + b);
        let [mut lower, mut upper] = [(); 2].map(|()| vec![0.0; at.len()]);
        for (up, down) in (1..at.len()).zip((1..at.len()).rev()) {
            lower[up] = lower[up - 1] + masses_beyond[0][up] * (at[up] - at[up - 1]);
            upper[down - 1] = upper[down] + masses_beyond[1][down] * (at[down] - at[down - 1]);
        }
        Self {
            ends: [at.first(), at.last()].map(|end| end.copied().unwrap_or(0.0)),
            at,
            mass,
            masses_beyond,
            excesses: [lower, upper],
            unlisted: Remainder::NONE,
            rounding: 0.0,
            amounts: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.at.len()
    }

    /// Whether 0 is the only value.
    pub fn is_only_zero(&self) -> bool {
        self.ends == [0.0; 2]
    }

    /// The value at this place in the list, and its mass.
    pub fn get(&self, index: usize) -> (f64, f64) {
        (self.at[index], self.mass[index])
    }

    pub fn iter(&self) -> impl Iterator<Item = (f64, f64)> + Clone {
        self.at.iter().copied().zip(self.mass.iter().copied())
    }

    /// The listed mass at x.
    pub fn mass_at(&self, x: f64) -> f64 {
        let index = self.at.partition_point(|&at| at < x);
        match self.at.get(index) == Some(&x) {
            true => self.mass[index],
            false => 0.0,
        }
    }

    /// The listed mass on one side of the gap that has `below` values under it.
    pub fn mass_beyond(&self, side: Side, below: usize) -> f64 {
        self.masses_beyond[side as usize][below]
    }

    /// The listed value that differs from x only by rounding, if any. `added` has been subtracted from x.
    ///
    /// Sums of whole numbers and halves are exact, so with such amounts no x is moved.
    pub fn value_near(&self, x: f64, added: f64) -> Option<f64> {
        let is_exact = |amount: &f64| (1024.0 * amount).fract() == 0.0 && amount.abs() < 1e9;
        let can_cancel = self.ends[0] < 0.0 && self.ends[1] > 0.0;
        let cancelled: f64 = self
            .amounts
            .iter()
            .filter(|_| can_cancel)
            .map(|a| a.abs())
            .sum();
        let is_rounded = !(self.amounts.iter().all(is_exact) && is_exact(&added));
        let tolerance = match is_rounded && !self.amounts.is_empty() && x.is_finite() {
            true => SAME_VALUE * (x.abs() + added.abs() + cancelled),
            false => 0.0,
        };
        let index = self.at.partition_point(|&at| at < x - tolerance);
        self.at
            .get(index)
            .copied()
            .filter(|&at| at <= x + tolerance)
    }

    /// The mass that is not listed, if some of it can be on this side of x.
    pub fn unlisted_beyond(&self, side: Side, x: f64) -> f64 {
        let reaches = match side {
            Side::Lower => self.unlisted.within[0] <= x,
            Side::Upper => self.unlisted.within[1] > x,
        };
        if reaches { self.unlisted.mass } else { 0.0 }
    }

    /// A mass or a mean excess at any x. The lower mass includes the value x.
    pub fn read(&self, quantity: Quantity, x: f64) -> Reading {
        let below = self.at.partition_point(|&at| at <= x);
        let Estimate { value, error, .. } = match quantity {
            Quantity::Density => return Reading::ZERO,
            Quantity::Mass(side) if x.is_infinite() => {
                Estimate::exact(f64::from(side.sign() * x < 0.0))
            }
            Quantity::Mass(side) => {
                Estimate::new(self.mass_beyond(side, below), self.unlisted_beyond(side, x))
            }
            Quantity::Excess(side) if x.is_infinite() => {
                Estimate::exact((-side.sign() * x).max(0.0))
            }
            Quantity::Excess(side) => {
                let farthest = x.abs() + self.unlisted.size;
                Estimate::new(
                    self.excess(side, x, below),
                    self.unlisted_beyond(side, x) * farthest,
                )
            }
        };
        match value {
            f64::INFINITY => Reading::INFINITE,
            0.0 if error == 0.0 => Reading::ZERO,
            _ => Reading::from_absolute(value, error + self.rounding * value),
        }
    }

    fn excess(&self, side: Side, x: f64, below: usize) -> f64 {
        let nearest = match side {
            Side::Lower => below.checked_sub(1),
            Side::Upper => Some(below).filter(|&index| index < self.len()),
        };
        nearest.map_or(0.0, |index| {
            let distance = (x - self.at[index]).abs();
            self.excesses[side as usize][index] + self.mass_beyond(side, below) * distance
        })
    }
}
