//! Tells a triangle of correlations that leaves out its diagonal from a covariance that has one.

use super::grid::Grid;
use crate::error::{Error, Result};
use crate::options::{MatrixKind, Options};
use crate::report::{Report, Topic};

/// Widens such a triangle by a row and a column, and leaves its diagonal empty.
pub(super) fn make_room_for_diagonal(
    grid: &mut Grid,
    options: &Options,
    report: &mut Report,
) -> Result<()> {
    let (values, n) = (&grid.values, grid.values.len());
    let entries = || (0..n).flat_map(|i| (0..n).map(move |j| (i, j, values[i][j])));
    let is_lower = entries().all(|(i, j, value)| value.is_nan() == (j > i));
    let is_upper = entries().all(|(i, j, value)| value.is_nan() == (j < i));
    let could_be = (is_lower || is_upper)
        && !entries().any(|(.., value)| value.abs() > 1.0)
        && !(0..n).all(|i| (values[i][i] - 1.0).abs() < 1e-9)
        && options.kind != Some(MatrixKind::Covariance);
    let labels = grid.labels.as_ref().map(Vec::len);
    let names = options.names.as_ref().map(Vec::len);
    let is_meant = match labels.or(names) {
        Some(count) if count == n + 1 && could_be => true,
        _ if labels.is_some_and(|count| count != n) => {
            return Err(Error::new(format!(
                "The matrix is not square: it has {n} rows of numbers under {} labels.",
                n + 1
            )));
        }
        _ if !could_be => false,
        _ if labels.is_none() && options.kind.is_some() => names.is_none(),
        count => {
            let exceeds = |(i, j, value): (usize, usize, f64)| {
                value * value > 1.01 * values[i][i] * values[j][j]
            };
            let is_negative = (0..n).any(|i| values[i][i] < 0.0);
            if !is_negative && !entries().any(exceeds) {
                if names.is_none() {
                    report.assume(Topic::Kind, "The triangle was read as a covariance, with its diagonal. If it holds correlations, add their diagonal of 1s.");
                }
                false
            } else if count.is_some() {
                return Err(Error::new(
                    "The triangle is impossible as a covariance. If it holds correlations, add their diagonal of 1s.",
                ));
            } else if is_negative {
                true
            } else {
                let cause = "The triangle holds either correlations without their diagonal, or an impossible covariance.";
                return Err(Error::choose(cause, "kind", ["correlation", "covariance"]));
            }
        }
    };
    if !is_meant {
        return Ok(());
    }
    report.assume(
        Topic::Kind,
        "The triangle was read as correlations without their diagonal.",
    );
    let (new_row, new_column) = if is_lower { (0, n) } else { (n, 0) };
    for row in &mut grid.values {
        row.insert(new_column, f64::NAN);
    }
    grid.values.insert(new_row, vec![f64::NAN; n + 1]);
    grid.lines.insert(new_row, 0);
    Ok(())
}
