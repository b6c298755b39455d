//! Checking correlation matrices.

use nalgebra::DMatrix;

use super::pattern::{Order, Pattern};
use super::{MOST_GENERAL_TERMS, PerTerm};
use crate::base::{Error, Result, Shown};
use crate::numeric::linear::is_definite;

/// How far a correlation may be from symmetric, from its range or from semidefinite, and still
/// count as rounded.
pub(super) const ROUNDING: f64 = 1e-8;
/// The rows of a large matrix that are checked at once.
const CORNER: usize = 500;

/// The error for one entry.
pub(super) fn refuse_entry<T>(
    name: &str,
    [i, j]: [usize; 2],
    entry: f64,
    allowed: &str,
) -> Result<T> {
    let field = format!("{name}[{i}][{j}]");
    Err(Error::invalid(field, Shown(entry), allowed))
}

/// Checks that the rows make a symmetric matrix of finite numbers.
pub(super) fn check_symmetric(name: &str, rows: &[Vec<f64>]) -> Result<()> {
    if rows.is_empty() {
        return Err(Error::invalid(name, "empty", "a square matrix"));
    }
    for (i, row) in rows.iter().enumerate() {
        if row.len() != rows.len() {
            let given = format!("a row of length {}", row.len());
            let allowed = format!("of length {}, for a square matrix", rows.len());
            return Err(Error::invalid(format!("{name}[{i}]"), given, allowed));
        } else if let Some(j) = row.iter().position(|entry| !entry.is_finite()) {
            return refuse_entry(name, [i, j], row[j], "a finite number");
        }
        let unit = |j: usize| (row[i] * rows[j][j]).abs().sqrt();
        if let Some(j) = (0..i).find(|&j| (row[j] - rows[j][i]).abs() > ROUNDING * unit(j)) {
            let mirror = Shown(rows[j][i]);
            let allowed = format!("equal to {name}[{j}][{i}] = {mirror}, for a symmetric matrix");
            return refuse_entry(name, [i, j], row[j], &allowed);
        }
    }
    Ok(())
}

/// Checks all of a correlation matrix but the range of its entries, and whether they are possible together.
pub(super) fn check_unit_diagonal(name: &str, rows: &[Vec<f64>]) -> Result<()> {
    check_symmetric(name, rows)?;
    let allowed = "1, as on every correlation matrix's diagonal";
    let wrong = (0..rows.len()).find(|&i| (rows[i][i] - 1.0).abs() > ROUNDING);
    wrong.map_or(Ok(()), |i| refuse_entry(name, [i, i], rows[i][i], allowed))
}

/// The correlation matrix of symmetric `rows`, whose diagonal is `sigma` squared. Of one that
/// [`is_large`], only a corner is checked to be semidefinite.
pub(super) fn correlation(name: &str, rows: &[Vec<f64>], sigma: &PerTerm) -> Result<DMatrix<f64>> {
    let n = rows.len();
    let mut matrix = DMatrix::identity(n, n);
    for (i, j) in (0..n).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let (entry, unit) = (rows[i][j], sigma.get(i) * sigma.get(j));
        if entry.abs() > (1.0 + ROUNDING) * unit {
            let unit = Shown(unit);
            let allowed = format!("from -{unit} to {unit}, for a positive semidefinite matrix");
            return refuse_entry(name, [i, j], entry, &allowed);
        } else if unit > 0.0 {
            matrix[(i, j)] = (0.5 * (entry + rows[j][i]) / unit).clamp(-1.0, 1.0);
            matrix[(j, i)] = matrix[(i, j)];
        }
    }
    let checked_rows = if is_large(n) { CORNER } else { n };
    check_semidefinite(name, &matrix, checked_rows)?;
    Ok(matrix)
}

/// Whether a matrix of this many rows needs a structure to be of use, and takes long to factorise.
pub(super) fn is_large(rows: usize) -> bool {
    rows > MOST_GENERAL_TERMS
}

/// Checks that the correlations among the first `size` terms are possible together.
pub(super) fn check_semidefinite(name: &str, matrix: &DMatrix<f64>, size: usize) -> Result<()> {
    // A chain is always valid, and seeing that takes n² steps where factorising takes n³.
    let is_chain = size == matrix.nrows() && Order::fit(matrix).explains(matrix);
    // The total of all terms is the quickest combination to try.
    let total_is_possible = matrix.sum() > -2.0 * ROUNDING * matrix.nrows() as f64;
    // Lifting the diagonal by the rounding makes a semidefinite matrix definite, and no other.
    if is_chain || (total_is_possible && is_definite(matrix, size, ROUNDING)) {
        return Ok(());
    }
    let value = "a matrix that gives some combination of the terms a negative variance";
    Err(Error::invalid(name, value, "positive semidefinite"))
}
