//! Vectors of three dimensions. A smaller problem leaves the last ones at zero.

use nalgebra::{DMatrix, DVector};

use crate::numeric::linear::reflected;

pub(super) type Vector = [f64; 3];

pub(super) const ORIGIN: Vector = [0.0; 3];

pub(super) fn dot(a: &Vector, b: &Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// a + factor·b.
pub(super) fn along(a: &Vector, factor: f64, b: &Vector) -> Vector {
    std::array::from_fn(|i| a[i] + factor * b[i])
}

pub(super) fn scaled(factor: f64, a: &Vector) -> Vector {
    a.map(|entry| factor * entry)
}

/// An orthonormal frame of the first `rank` dimensions, whose first axis points along `pole`.
pub(super) fn frame(pole: &Vector, rank: usize) -> [Vector; 3] {
    let pole = if dot(pole, pole) > 1e-300 {
        *pole
    } else {
        [1.0, 0.0, 0.0]
    };
    let axes = reflected(
        &DMatrix::identity(3, 3),
        &DVector::from_column_slice(&pole),
        0,
    );
    let sign = -1f64.copysign(pole[0]);
    std::array::from_fn(|axis| {
        std::array::from_fn(|i| sign * axes[(i, axis)] * f64::from(axis < rank))
    })
}

/// A matrix I + Σ vvᵀ, held as its triangular root R so that huge v lose nothing.
pub(super) struct Metric([Vector; 3]);

impl Metric {
    pub const IDENTITY: Self = Self([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);

    /// Adds vvᵀ, by Givens rotations.
    pub fn add(&mut self, mut v: Vector) {
        for (k, row) in self.0.iter_mut().enumerate() {
            let length = (row[k] * row[k] + v[k] * v[k]).sqrt();
            let (cos, sin) = (row[k] / length, v[k] / length);
            for j in k..3 {
                (row[j], v[j]) = (cos * row[j] + sin * v[j], cos * v[j] - sin * row[j]);
            }
        }
    }

    /// R⁻ᵀg: a gradient in the coordinates where the metric is round.
    pub fn whiten(&self, g: &Vector) -> Vector {
        let r = &self.0;
        let first = g[0] / r[0][0];
        let second = (g[1] - r[0][1] * first) / r[1][1];
        [
            first,
            second,
            (g[2] - r[0][2] * first - r[1][2] * second) / r[2][2],
        ]
    }

    /// R⁻¹w: a step, back from those coordinates.
    pub fn stretch(&self, w: &Vector) -> Vector {
        let r = &self.0;
        let third = w[2] / r[2][2];
        let second = (w[1] - r[1][2] * third) / r[1][1];
        [
            (w[0] - r[0][1] * second - r[0][2] * third) / r[0][0],
            second,
            third,
        ]
    }

    /// ln det R.
    pub fn ln_volume(&self) -> f64 {
        (0..3).map(|k| self.0[k][k].ln()).sum()
    }
}
