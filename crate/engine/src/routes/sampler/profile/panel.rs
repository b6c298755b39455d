//! One polynomial piece of a log density, through noisy values at Chebyshev points.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::{Noisy, Reading};

pub(crate) const NODES: usize = 9;
pub(super) const LAST: usize = NODES - 1;
pub(crate) type Nodes = [f64; NODES];

/// Where the nodes lie between 0 and 1.
pub(super) static PLACES: LazyLock<Nodes> =
    LazyLock::new(|| std::array::from_fn(|i| 0.5 - 0.5 * (PI * i as f64 / LAST as f64).cos()));

/// Positions are distances from the centre, and the readings run outward.
pub(super) struct Panel {
    pub from: f64,
    pub width: f64,
    pub reading: Reading,
}

/// The sign of a node in the barycentric formula, halved at the ends.
fn alternating(i: usize) -> f64 {
    let sign = if i.is_multiple_of(2) { 1.0 } else { -1.0 };
    if i == 0 || i == LAST {
        0.5 * sign
    } else {
        sign
    }
}

impl Panel {
    pub fn to(&self) -> f64 {
        self.from + self.width
    }

    pub fn node(&self, i: usize) -> f64 {
        self.from + self.width * PLACES[i]
    }

    /// The weight of each node's value at this distance.
    pub fn basis(&self, distance: f64) -> Nodes {
        let (place, places) = ((distance - self.from) / self.width, &*PLACES);
        if let Some(hit) = places.iter().position(|node| (place - node).abs() < 1e-100) {
            return std::array::from_fn(|i| f64::from(i == hit));
        }
        let terms: Nodes = std::array::from_fn(|i| alternating(i) / (place - places[i]));
        let scale = terms.iter().sum::<f64>().recip();
        terms.map(|term| term * scale)
    }

    pub fn ln_density(&self, basis: &Nodes) -> f64 {
        basis
            .iter()
            .zip(&self.reading)
            .map(|(weight, value)| weight * value.ln)
            .sum()
    }

    /// The nodes' values, mixed in the logarithm by weights that add up to 1.
    pub fn mix(&self, weights: &Nodes) -> Noisy {
        let mut mixed = Noisy::certain(0.0, 0.0);
        weights
            .iter()
            .zip(&self.reading)
            .for_each(|(weight, value)| mixed.add_ln(*weight, value));
        mixed
    }

    /// The slope of the log density, outward.
    pub fn slope(&self, distance: f64) -> f64 {
        let step = 1e-3 * self.width;
        let at = |distance: f64| self.ln_density(&self.basis(distance));
        (at(distance + step) - at(distance - step)) / (2.0 * step)
    }

    /// The slope and the second derivative at the outer end, of the parabola through the outer half.
    pub fn trend(&self) -> (f64, f64) {
        let secant = |a: usize, b: usize| {
            (self.reading[b].ln - self.reading[a].ln) / (self.width * (PLACES[b] - PLACES[a]))
        };
        let (middle, between) = (LAST / 2, 3 * LAST / 4);
        let bend = (secant(between, LAST) - secant(middle, between)) / (0.5 * self.width);
        (
            secant(between, LAST) + bend * self.width * (1.0 - PLACES[between]),
            2.0 * bend,
        )
    }

    /// The sizes of the last two Chebyshev coefficients, added up, which bound the interpolation
    /// error; and how much of that the readings' own errors could explain.
    pub fn roughness(&self) -> (f64, f64) {
        [true, false]
            .into_iter()
            .fold((0.0, 0.0), |(size, error), odd| {
                let factor = |i: usize| if odd { 2.0 - 4.0 * PLACES[i] } else { 1.0 };
                let coefficient = self.mix(&std::array::from_fn(|i| {
                    alternating(i) * factor(i) / LAST as f64
                }));
                (size + coefficient.ln.abs(), error + coefficient.error())
            })
    }

    /// Makes the curve continuous: starts it at `inner`, by a correction that fades outward.
    /// A gap that the errors do not explain is added to them.
    pub fn join(&mut self, inner: &Noisy) {
        let mut gap = inner.over(&self.reading[0]);
        let unexplained = (gap.ln.abs() - gap.error()).max(0.0);
        gap.bias = (inner.bias - self.reading[0].bias).max(0.0);
        for (value, place) in self.reading.iter_mut().zip(*PLACES) {
            value.add_ln(1.0 - place, &gap);
            value.bias += unexplained;
        }
    }
}
