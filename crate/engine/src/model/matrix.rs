//! Checking correlation matrices.

use nalgebra::DMatrix;

use super::structure::{Order, Structure};
use crate::base::{Error, Result, Shown};
use crate::numeric::linear::cholesky_above;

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
    // A chain is always valid, and seeing that takes n² steps where factorising takes n³.
    if Order::fit(&matrix).explains(&matrix) {
        return Ok(matrix);
    }
    // Lifting the diagonal by the rounding makes a semidefinite matrix definite, and no other.
    matrix.fill_diagonal(1.0 + ROUNDING);
    let rank = cholesky_above(&matrix, 0.0).ncols();
    matrix.fill_diagonal(1.0);
    if rank < n {
        let value = "a matrix that gives some combination of the terms a negative variance";
        return Err(Error::invalid(name, value, "positive semidefinite"));
    }
    Ok(matrix)
}
