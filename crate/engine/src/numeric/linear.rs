//! Factoring semidefinite matrices, and reflections.

use nalgebra::{DMatrix, DVector};

use super::kernels::sum_of;
use crate::base::{Sorting, place_of_largest};

/// The share of a variance that rounding can leave in a singular matrix of `rows` rows. Every
/// decision on a rank uses it.
pub(crate) fn rank_threshold(rows: usize) -> f64 {
    f64::EPSILON * (80.0 + 4.0 * rows as f64)
}

/// A factor F of a semidefinite matrix M = FFᵀ, with as many columns as M's rank.
pub(crate) fn pivoted_factor(matrix: &DMatrix<f64>) -> DMatrix<f64> {
    cholesky_above(matrix, rank_threshold(matrix.nrows()))
}

/// `matrix`·H, for the Householder reflection H whose column `axis` is the unit vector along ±`direction`.
pub(crate) fn reflected(
    matrix: &DMatrix<f64>,
    direction: &DVector<f64>,
    axis: usize,
) -> DMatrix<f64> {
    let mut normal = direction.normalize();
    normal[axis] += 1f64.copysign(normal[axis]);
    matrix - (matrix * &normal) * normal.transpose() / normal[axis].abs()
}

/// Cholesky's method with pivoting, which gives a column for each pivot above `negligible` times its
/// row's diagonal entry.
pub(crate) fn cholesky_above(matrix: &DMatrix<f64>, negligible: f64) -> DMatrix<f64> {
    let n = matrix.nrows();
    let mut left: Vec<f64> = (0..n).map(|i| matrix[(i, i)]).collect();
    let mut columns: Vec<f64> = Vec::new();
    loop {
        let open = (0..n).filter(|&i| left[i] > negligible * matrix[(i, i)]);
        let Some(pivot) = place_of_largest(open, |i| left[i] / matrix[(i, i)]) else {
            return DMatrix::from_vec(n, columns.len() / n.max(1), columns);
        };
        let mut column: Vec<f64> = matrix.column(pivot).iter().copied().collect();
        for earlier in columns.chunks_exact(n).filter(|c| c[pivot] != 0.0) {
            let weight = earlier[pivot];
            for (entry, part) in column.iter_mut().zip(earlier) {
                *entry -= weight * part;
            }
        }
        let root = left[pivot].sqrt();
        for (entry, left) in column.iter_mut().zip(&mut left) {
            *entry = if left.is_finite() { *entry / root } else { 0.0 };
            *left -= *entry * *entry;
        }
        left[pivot] = f64::NEG_INFINITY;
        columns.append(&mut column);
    }
}

/// Whether the first `size` rows and columns of a symmetric matrix are positive definite, once
/// `lift` is added to the diagonal. It is Cholesky's method, which stops at the first bad pivot.
pub(crate) fn is_definite(matrix: &DMatrix<f64>, size: usize, lift: f64) -> bool {
    /// This many rows are worked on together, so that each earlier row is fetched once for all.
    const ROWS_AT_ONCE: usize = 16;
    let dot = |a: &[f64], b: &[f64]| sum_of(a, b, |a, b| a * b);
    let mut factor: Vec<Vec<f64>> = Vec::with_capacity(size);
    for first in (0..size).step_by(ROWS_AT_ONCE) {
        let lower_part = |i: usize| matrix.column(i).as_slice()[..=i].to_vec();
        let mut rows = Vec::from_iter((first..size.min(first + ROWS_AT_ONCE)).map(lower_part));
        rows.reverse();
        let mut used = 0;
        while !rows.is_empty() {
            for (j, earlier) in factor.iter().enumerate().skip(used) {
                for row in &mut rows {
                    row[j] = (row[j] - dot(&row[..j], &earlier[..j])) / earlier[j];
                }
            }
            used = factor.len();
            let mut row = rows.pop().expect("a row is left");
            let pivot = row[used] + lift - dot(&row[..used], &row[..used]);
            if pivot <= 0.0 || pivot.is_nan() {
                return false;
            }
            row[used] = pivot.sqrt();
            factor.push(row);
        }
    }
    true
}

/// Aᵀ·diag(`weights`)·A.
pub(crate) fn weighted_gram(matrix: &DMatrix<f64>, weights: &DVector<f64>) -> DMatrix<f64> {
    let (rows, columns) = matrix.shape();
    DMatrix::from_fn(columns, rows, |j, i| matrix[(i, j)] * weights[i]) * matrix
}

/// The eigenvectors of [`weighted_gram`], by falling size of their eigenvalues.
pub(crate) fn principal_axes(matrix: &DMatrix<f64>, weights: &DVector<f64>) -> DMatrix<f64> {
    let gram = weighted_gram(matrix, weights);
    let eigen = (&gram / gram.amax().max(f64::MIN_POSITIVE)).symmetric_eigen();
    let (mut order, sizes) = (Vec::from_iter(0..gram.nrows()), eigen.eigenvalues.abs());
    order.order_by(|a, b| sizes[*b].total_cmp(&sizes[*a]));
    eigen.eigenvectors.select_columns(&order)
}
