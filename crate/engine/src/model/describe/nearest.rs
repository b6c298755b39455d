//! The valid correlation matrix nearest to an impossible one G, in the sum of squared changes.
//!
//! It is (G + diag y)₊, the matrix without its negative eigenvalues, at the y that gives it a unit
//! diagonal. That y minimises a convex function whose gradient is the diagonal less 1. Steps of
//! length 1 down it are Higham's alternating projections; Barzilai–Borwein steps are much quicker.

use nalgebra::{DMatrix, DVector};

use super::correlation::{check_correlation, map_pairs, to_logs, to_values};
use super::log_correlation;
use crate::base::{Error, Result, Sorting, progress, refuse};
use crate::model::matrix::refuse_entry;
use crate::model::{Model, Terms};

/// The most rows of a matrix that is repaired. Each step decomposes it.
const MOST_ROWS: usize = 500;

/// A valid correlation matrix, and how it differs from the one given.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// The valid matrix, by rows.
    pub values: Vec<Vec<f64>>,
    /// The entries below the diagonal that changed, the largest change first. It is empty exactly
    /// when the matrix given was valid.
    pub changes: Vec<Change>,
}

/// An entry that had to change.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// Its row, from 0.
    pub row: usize,
    /// Its column, from 0.
    pub column: usize,
    /// The entry given.
    pub from: f64,
    /// The entry of the valid matrix.
    pub to: f64,
}

/// The valid correlation matrix nearest to a symmetric one with a unit diagonal.
pub fn nearest_correlation(matrix: &[Vec<f64>]) -> Result<Nearest> {
    check_correlation(matrix, None)?;
    if is_valid(matrix) {
        return Ok(compare(matrix, matrix.to_vec()));
    }
    Ok(compare(matrix, project(matrix)?))
}

/// Correlations of the values that lognormal terms with these σ can have, near to those given.
///
/// Each entry is brought within its pair's reach, and nearness is then measured between the
/// correlations of the logarithms.
pub fn nearest_value_correlation(of_values: &[Vec<f64>], sigma: &[f64]) -> Result<Nearest> {
    check_correlation(of_values, Some(sigma))?;
    if log_correlation(of_values, sigma).is_ok_and(|of_logs| is_valid(&of_logs)) {
        return Ok(compare(of_values, of_values.to_vec()));
    }
    let convert = |rows: &[Vec<f64>], to: fn(f64, f64, f64) -> f64| {
        map_pairs(rows, &|i, j, entry| Ok(to(entry, sigma[i], sigma[j])))
    };
    let of_logs = project(&convert(of_values, to_logs)?)?;
    Ok(compare(of_values, convert(&of_logs, to_values)?))
}

/// Asks the model itself, so that the two can never disagree.
fn is_valid(matrix: &[Vec<f64>]) -> bool {
    Terms::new(&Model::new(0.0, 1.0).with_corr(matrix.to_vec())).is_ok()
}

/// Lists the changes, and undoes those that are only rounding.
fn compare(given: &[Vec<f64>], mut values: Vec<Vec<f64>>) -> Nearest {
    let mut changes = Vec::new();
    for (row, column) in (0..given.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let (from, to) = (given[row][column], values[row][column]);
        if (to - from).abs() > 1e-14 * from.abs().max(1e-3) {
            changes.push(Change {
                row,
                column,
                from,
                to,
            });
        } else {
            (values[row][column], values[column][row]) = (from, from);
        }
    }
    changes.reverse();
    changes.order_by(|a, b| (b.to - b.from).abs().total_cmp(&(a.to - a.from).abs()));
    Nearest { values, changes }
}

fn project(rows: &[Vec<f64>]) -> Result<Vec<Vec<f64>>> {
    const MOST_STEPS: usize = 500;
    /// The nominal milliseconds of a step, for each n³.
    const EIGEN_COST: f64 = 2e-6;
    let n = rows.len();
    if n > MOST_ROWS {
        let allowed = format!("at most {MOST_ROWS} by {MOST_ROWS} to be repaired");
        return Err(Error::invalid("matrix", format!("{n} by {n}"), allowed));
    }
    let given = map_pairs(rows, &|i, j, entry| match entry.abs() {
        ..=2.0 => Ok(entry),
        _ => refuse_entry("matrix", [i, j], entry, "a correlation, from -1 to 1"),
    })?;
    let mut shifted = DMatrix::from_fn(n, n, |i, j| given[i][j]);
    let (mut previous, mut length) = (DVector::zeros(n), 1.0_f64);
    for _ in 0..MOST_STEPS {
        progress::advance(EIGEN_COST * (n as f64).powi(3))?;
        let mut eigen = shifted.clone().symmetric_eigen();
        eigen.eigenvalues.apply(|value| *value = value.max(0.0));
        let gradient = (eigen.eigenvectors.map(|v| v * v) * &eigen.eigenvalues).add_scalar(-1.0);
        if gradient.amax() < 1e-10 {
            // Scaling rows and columns alike keeps the matrix semidefinite.
            let (kept, sd) = (eigen.recompose(), gradient.map(|g| (1.0 + g).sqrt()));
            let entry = |i, j, _| Ok(f64::clamp(kept[(i, j)] / sd[i] / sd[j], -1.0, 1.0));
            return map_pairs(rows, &entry);
        }
        let change = &previous - &gradient;
        // The first step has the length 1, and so has one after which nothing changed.
        length = (length * previous.dot(&change) / change.norm_squared())
            .max(1.0)
            .min(n as f64);
        shifted.set_diagonal(&(shifted.diagonal() - &gradient * length));
        previous = gradient;
    }
    refuse(
        "the nearest correlation matrix",
        "its iteration did not settle",
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    fn three(a: f64, b: f64, c: f64) -> Vec<Vec<f64>> {
        vec![vec![1.0, a, b], vec![a, 1.0, c], vec![b, c, 1.0]]
    }

    #[test]
    fn agrees_with_a_closed_form() {
        // By symmetry the answer is (a, 2a² − 1, a), at the root of 4a³ − a − 1.
        let nearest = nearest_correlation(&three(1.0, 0.0, 1.0)).unwrap();
        let a = nearest.values[1][0];
        assert!((4.0 * a.powi(3) - a - 1.0).abs() < 1e-9, "{a}");
        assert!((nearest.values[2][0] - (2.0 * a * a - 1.0)).abs() < 1e-9);
        assert_eq!(nearest.changes.len(), 3);
        assert_eq!(
            (
                nearest.changes[2].row,
                nearest.changes[2].column,
                nearest.changes[2].from
            ),
            (2, 0, 0.0)
        );
    }

    #[test]
    fn a_valid_matrix_is_left_alone() {
        for matrix in [
            three(0.2, -0.3, 0.5),
            three(1.0, 1.0, 1.0),
            three(-0.5, -0.5, -0.5),
        ] {
            assert_eq!(
                nearest_correlation(&matrix).unwrap(),
                Nearest {
                    values: matrix,
                    changes: vec![]
                }
            );
        }
    }

    #[test]
    fn a_pair_out_of_reach_moves_to_the_edge_of_its_range() {
        let nearest = nearest_value_correlation(&three(-0.9, 0.0, 0.0), &[1.0; 3]).unwrap();
        assert!((nearest.changes[0].to + (-1f64).exp()).abs() < 1e-9);
    }

    #[test]
    fn random_matrices_become_valid() {
        let mut rng = crate::numeric::random::rng(11);
        for n in (2..40).chain([80]) {
            let mut matrix = vec![vec![1.0; n]; n];
            for (i, j) in (0..n).flat_map(|i| (0..i).map(move |j| (i, j))) {
                matrix[i][j] = rng.random_range(-1.0..1.0);
                matrix[j][i] = matrix[i][j];
            }
            assert!(
                is_valid(&nearest_correlation(&matrix).unwrap().values),
                "n = {n}"
            );
            let sigma: Vec<f64> = (0..n).map(|_| rng.random_range(0.0..2.0)).collect();
            let repaired = nearest_value_correlation(&matrix, &sigma).unwrap().values;
            assert!(
                is_valid(&log_correlation(&repaired, &sigma).unwrap()),
                "n = {n}"
            );
        }
    }
}
