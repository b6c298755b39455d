//! A metric in three dimensions. A smaller problem leaves the last coordinates at zero.

use nalgebra::{DMatrix, DVector, Matrix3, Vector3};

use crate::numeric::linear::reflected;

pub(super) type Vector = Vector3<f64>;

/// An orthonormal frame of the first `rank` dimensions, whose first column points along `pole`.
pub(super) fn frame(pole: &Vector, rank: usize) -> Matrix3<f64> {
    let pole = pole.try_normalize(1e-150).unwrap_or(Vector::x());
    let direction = DVector::from_column_slice(pole.as_slice());
    let axes = reflected(&DMatrix::identity(3, 3), &direction, 0);
    let sign = -1f64.copysign(pole.x);
    Matrix3::from_fn(|i, axis| sign * axes[(i, axis)] * f64::from(axis < rank))
}

/// A matrix I + Σ vvᵀ, held as its upper triangular root R so that huge v lose nothing.
pub(super) struct Metric(pub Matrix3<f64>);

impl Metric {
    /// Adds vvᵀ, by Givens rotations.
    pub fn add(&mut self, mut v: Vector) {
        for (k, mut row) in self.0.row_iter_mut().enumerate() {
            let length = (row[k] * row[k] + v[k] * v[k]).sqrt();
            let (cos, sin) = (row[k] / length, v[k] / length);
            for j in k..3 {
                (row[j], v[j]) = (cos * row[j] + sin * v[j], cos * v[j] - sin * row[j]);
            }
        }
    }

    /// R⁻ᵀg: a gradient in the coordinates where the metric is round.
    pub fn whiten(&self, g: &Vector) -> Vector {
        self.0.tr_solve_upper_triangular_unchecked(g)
    }

    /// R⁻¹w: a step, back from those coordinates.
    pub fn stretch(&self, w: &Vector) -> Vector {
        self.0.solve_upper_triangular_unchecked(w)
    }
}
