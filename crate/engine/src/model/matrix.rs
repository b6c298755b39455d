//! Checking and factoring correlation matrices.

use nalgebra::DMatrix;

use crate::base::{Error, Result, Shown};

/// How far a correlation may be from symmetric, from its range or from semidefinite, and still
/// count as rounded.
pub(super) const ROUNDING: f64 = 1e-8;

/// Checks that the rows make a square matrix of finite numbers.
pub(super) fn check_entries(name: &str, rows: &[Vec<f64>]) -> Result<()> {
    for (i, row) in rows.iter().enumerate() {
        if row.len() != rows.len() {
            let allowed = format!("of length {}, for a square matrix", rows.len());
            return Err(Error::invalid(
                format!("{name}[{i}]"),
                format!("a row of length {}", row.len()),
                allowed,
            ));
        }
        if let Some(j) = row.iter().position(|entry| !entry.is_finite()) {
            return Err(Error::invalid(
                format!("{name}[{i}][{j}]"),
                Shown(row[j]),
                "a finite number",
            ));
        }
    }
    Ok(())
}

/// The correlation matrix of `rows`, whose diagonal should be `sigma` squared.
pub(super) fn correlation(
    name: &str,
    rows: &[Vec<f64>],
    sigma: &dyn Fn(usize) -> f64,
) -> Result<DMatrix<f64>> {
    let n = rows.len();
    let mut matrix = DMatrix::identity(n, n);
    for i in 0..n {
        for j in 0..=i {
            let (entry, mirror, unit) = (rows[i][j], rows[j][i], sigma(i) * sigma(j));
            let refuse = |allowed: String| {
                Err(Error::invalid(
                    format!("{name}[{i}][{j}]"),
                    Shown(entry),
                    allowed,
                ))
            };
            if i == j && (entry - unit).abs() > ROUNDING * unit {
                return refuse("1, as on every correlation matrix's diagonal".to_owned());
            }
            if (entry - mirror).abs() > ROUNDING * unit {
                return refuse(format!(
                    "equal to {name}[{j}][{i}] = {}, for a symmetric matrix",
                    Shown(mirror)
                ));
            }
            if entry.abs() > (1.0 + ROUNDING) * unit {
                return refuse(format!(
                    "from -{0} to {0}, for a positive semidefinite matrix",
                    Shown(unit)
                ));
            }
            if i != j && unit > 0.0 {
                matrix[(i, j)] = (0.5 * (entry + mirror) / unit).clamp(-1.0, 1.0);
                matrix[(j, i)] = matrix[(i, j)];
            }
        }
    }
    // Lifting the diagonal by the rounding makes a semidefinite matrix definite, and no other.
    matrix.fill_diagonal(1.0 + ROUNDING);
    let rank = pivoted_factor(&matrix, 0.0).ncols();
    matrix.fill_diagonal(1.0);
    if rank < n {
        let value = "a matrix that gives some combination of the terms a negative variance";
        return Err(Error::invalid(name, value, "positive semidefinite"));
    }
    Ok(matrix)
}

/// A factor F of a semidefinite matrix M = FFᵀ, by Cholesky's method with pivoting.
///
/// F has a column for each pivot above `negligible` times its row's diagonal entry, so as many
/// as M's rank.
pub(crate) fn pivoted_factor(matrix: &DMatrix<f64>, negligible: f64) -> DMatrix<f64> {
    let n = matrix.nrows();
    let mut left: Vec<f64> = (0..n).map(|i| matrix[(i, i)]).collect();
    let mut columns: Vec<f64> = Vec::new();
    loop {
        let open = (0..n).filter(|&i| left[i] > negligible * matrix[(i, i)]);
        let share = |i: usize| left[i] / matrix[(i, i)];
        let Some(pivot) = open.max_by(|&a, &b| share(a).total_cmp(&share(b))) else {
            return DMatrix::from_vec(n, columns.len() / n.max(1), columns);
        };
        let mut column: Vec<f64> = matrix.column(pivot).iter().copied().collect();
        for earlier in columns
            .chunks_exact(n)
            .filter(|earlier| earlier[pivot] != 0.0)
        {
            let weight = earlier[pivot];
            column
                .iter_mut()
                .zip(earlier)
                .for_each(|(entry, e)| *entry -= weight * e);
        }
        let root = left[pivot].sqrt();
        for (entry, left) in column.iter_mut().zip(&mut left) {
            *entry = if *left == f64::NEG_INFINITY {
                0.0
            } else {
                *entry / root
            };
            *left -= *entry * *entry;
        }
        left[pivot] = f64::NEG_INFINITY;
        columns.append(&mut column);
    }
}
