//! Reads a correlation or covariance matrix: labelled or not, whole, one triangle or a list of pairs.

mod grid;
mod order;
mod pairs;
mod remarks;
mod triangle;

use crate::cells::Table;
use crate::error::{Error, Result};
use crate::layout::{self, Shape};
use crate::numbers;
use crate::options::{MatrixKind, Options};
use crate::report::{Assumption, Report, Topic};
use grid::Grid;
use serde::Serialize;

/// Correlations worked out in single precision, or printed with six decimals, miss 1 on the
/// diagonal and their mirror images by less than this.
const ROUNDING: f64 = 4e-6;

/// A whole symmetric matrix. Whether it is possible, that is semidefinite, is the engine's question.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Matrix {
    /// The rows, as fractions.
    #[serde(skip)]
    pub values: Vec<Vec<f64>>,
    /// The names of the rows and columns, where the file has them.
    pub labels: Option<Vec<String>>,
    /// What the entries are.
    pub kind: MatrixKind,
    /// Whether the file says that they are Spearman's correlations, of the ranks.
    pub ranks: bool,
    /// Assumptions that the user should see.
    pub notes: Vec<String>,
    /// Each of the notes as data, in the same order.
    pub assumptions: Vec<Assumption>,
}

/// Reads a matrix. With [`Options::names`], its rows and columns come in the order of those names.
pub fn read_matrix(bytes: &[u8], options: &Options) -> Result<Matrix> {
    layout::open(bytes, options, Shape::Grid, &mut |table, report| {
        read(table, report, options)
    })
}

fn read(table: &mut dyn Table, mut report: Report, options: &Options) -> Result<Matrix> {
    let mut grid = match pairs::read(table, options, &mut report)? {
        Some(grid) => grid,
        None => {
            let mut grid = Grid::read(table, options, &mut report)?;
            triangle::make_room_for_diagonal(&mut grid, options, &mut report)?;
            grid
        }
    };
    let kind = settle_diagonal(&mut grid, options.kind, &mut report)?;
    let mut is_rounded = mirror(&mut grid, options, &mut report)?;
    if kind == MatrixKind::Correlation {
        is_rounded |= round_to_one(&mut grid);
    }
    if is_rounded {
        report.note(Topic::Rounding, "Rounding in the sixth decimal or later was evened out, for a symmetric matrix with an exact diagonal.");
    }
    let ranks = grid.is_of_ranks && kind == MatrixKind::Correlation;
    if ranks {
        report.note(
            Topic::Kind,
            "The table says that these are Spearman's correlations, of the ranks.",
        );
    }
    if let Some(names) = &options.names {
        order::match_to(names, &mut grid, kind, options, &mut report)?;
    }
    let Report {
        notes, assumptions, ..
    } = report;
    Ok(Matrix {
        values: grid.values,
        labels: grid.labels,
        kind,
        ranks,
        notes,
        assumptions,
    })
}

/// Tells the kind from the diagonal, fills in one that was left out, and turns percent into fractions.
fn settle_diagonal(
    grid: &mut Grid,
    wanted: Option<MatrixKind>,
    report: &mut Report,
) -> Result<MatrixKind> {
    let n = grid.values.len();
    let diagonal: Vec<f64> = (0..n).map(|i| grid.values[i][i]).collect();
    let all = |unit: f64| diagonal.iter().all(|d| (d / unit - 1.0).abs() < ROUNDING);
    let absent = diagonal.iter().all(|d| d.is_nan());
    let within = |unit: f64| {
        !grid
            .values
            .iter()
            .flatten()
            .any(|value| value.abs() > unit * (1.0 + ROUNDING))
    };
    if let Some(i) = diagonal.iter().position(|d| d.is_nan())
        && !(absent && wanted != Some(MatrixKind::Covariance) && within(1.0))
    {
        return Err(Error::new(format!(
            "{} is empty. Only correlations, as fractions or with a % sign, may leave out the whole diagonal.",
            grid.place(i, i)
        )));
    }
    if wanted == Some(MatrixKind::Covariance) {
        return Ok(MatrixKind::Covariance);
    }
    if absent {
        (0..n).for_each(|i| grid.values[i][i] = 1.0);
    } else if all(100.0) && within(100.0) {
        let note = "The diagonal is 100, so the entries were read as correlations in percent.";
        report
            .assume(Topic::Kind, note)
            .or_set("kind", &["covariance"]);
        grid.values
            .iter_mut()
            .flatten()
            .for_each(|value| *value = numbers::shift(*value, -2));
    } else if !all(1.0) {
        let Some(i) = diagonal
            .iter()
            .position(|&d| (d - 1.0).abs() >= ROUNDING)
            .filter(|_| wanted.is_some())
        else {
            return Ok(MatrixKind::Covariance);
        };
        let (place, value) = (grid.place(i, i), diagonal[i]);
        return Err(Error::new(format!(
            "{place} is {value}, but a correlation matrix has 1 on its diagonal."
        )));
    }
    Ok(MatrixKind::Correlation)
}

/// Fills each gap from across the diagonal, and checks that the two sides agree where both are given.
/// Says whether any pair differed by more than the rounding of doubles.
fn mirror(grid: &mut Grid, options: &Options, report: &mut Report) -> Result<bool> {
    let n = grid.values.len();
    let sd: Vec<f64> = (0..n).map(|i| grid.values[i][i].abs().sqrt()).collect();
    let (mut is_rounded, mut zeros) = (false, 0);
    for i in 0..n {
        for j in 0..i {
            let (lower, upper) = (grid.values[i][j], grid.values[j][i]);
            let scale = sd[i] * sd[j];
            if lower.is_nan() && upper.is_nan() {
                if options.missing.is_none() {
                    let cause = format!(
                        "{} is empty on both sides of the diagonal.",
                        grid.place(i, j)
                    );
                    return Err(Error::choose(cause, "missing", ["zero"]));
                }
                (grid.values[i][j], grid.values[j][i]) = (0.0, 0.0);
                zeros += 1;
                continue;
            }
            if (lower - upper).abs() > ROUNDING * scale {
                return Err(Error::new(format!(
                    "The matrix is not symmetric. {} is {lower}, but its mirror image is {upper}. Correct one, or leave one triangle empty.",
                    grid.place(i, j)
                )));
            }
            is_rounded |= (lower - upper).abs() > 1e-8 * scale;
            let value = if lower.is_nan() { upper } else { lower };
            (grid.values[i][j], grid.values[j][i]) = (value, value);
        }
    }
    if zeros > 0 {
        let note = format!(
            "Pairs that are empty on both sides of the diagonal were taken as uncorrelated: {zeros}."
        );
        report.assume(Topic::Blanks, note);
    }
    Ok(is_rounded)
}

/// Makes the diagonal exactly 1, and brings back entries that rounding took past ±1. Says whether
/// any moved by more than the rounding of doubles.
fn round_to_one(grid: &mut Grid) -> bool {
    let mut is_rounded = false;
    for (i, row) in grid.values.iter_mut().enumerate() {
        for (j, value) in row.iter_mut().enumerate() {
            if i == j || (1.0..1.0 + ROUNDING).contains(&value.abs()) {
                is_rounded |= (value.abs() - 1.0).abs() > 1e-9;
                *value = value.signum();
            }
        }
    }
    is_rounded
}
