//! Reads a correlation or covariance matrix: labelled or not, whole or one triangle.

mod grid;
mod triangle;
mod words;

use crate::delimited::Shape;
use crate::error::{Error, Result, quote, quote_all};
use crate::heading::fold;
use crate::report::Report;
use crate::table::{self, Options, Table};
use grid::Grid;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// What the entries of a matrix are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum MatrixKind {
    /// The diagonal is 1, 100% or left out.
    Correlation,
    /// Any other diagonal.
    Covariance,
}

/// A whole symmetric matrix. Whether it is possible, that is semidefinite, is the engine's question.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Matrix {
    /// The rows, as fractions.
    pub values: Vec<Vec<f64>>,
    /// The names of the rows and columns, where the file has them.
    pub labels: Option<Vec<String>>,
    /// What the entries are.
    pub kind: MatrixKind,
    /// Assumptions that the user should see.
    pub notes: Vec<String>,
}

/// Reads a matrix. With [`Options::names`], its rows and columns come in the order of those names.
pub fn read_matrix(bytes: &[u8], options: &Options) -> Result<Matrix> {
    table::open(bytes, options, Shape::Grid, &mut |table, report| {
        read(table, report, options)
    })
}

fn read(table: &mut dyn Table, mut report: Report, options: &Options) -> Result<Matrix> {
    let mut grid = Grid::read(table, options, &mut report)?;
    triangle::make_room_for_diagonal(&mut grid, options, &mut report)?;
    let kind = settle_diagonal(&mut grid, options.kind, &mut report)?;
    mirror(&mut grid)?;
    let matrix = Matrix {
        values: grid.values,
        labels: grid.labels,
        kind,
        notes: report.notes,
    };
    match &options.names {
        Some(names) => matrix.matched_to(names),
        None => Ok(matrix),
    }
}

/// Tells the kind from the diagonal, fills in one that was left out, and turns percent into fractions.
fn settle_diagonal(
    grid: &mut Grid,
    wanted: Option<MatrixKind>,
    report: &mut Report,
) -> Result<MatrixKind> {
    let n = grid.values.len();
    let diagonal: Vec<f64> = (0..n).map(|i| grid.values[i][i]).collect();
    let all = |unit: f64| diagonal.iter().all(|d| (d / unit - 1.0).abs() < 1e-9);
    let absent = diagonal.iter().all(|d| d.is_nan());
    let within = |unit: f64| {
        !grid
            .values
            .iter()
            .flatten()
            .any(|value| value.abs() > unit * (1.0 + 1e-9))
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
        report.notes.push(
            "The diagonal is 100, so the entries were read as correlations in percent.".into(),
        );
        for value in grid.values.iter_mut().flatten() {
            // Moving the exponent gives the double that the fraction would have been typed as.
            *value = format!("{value}e-2").parse().unwrap_or(f64::NAN);
        }
    } else if !all(1.0) {
        let Some(i) = diagonal
            .iter()
            .position(|&d| d != 1.0)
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
fn mirror(grid: &mut Grid) -> Result<()> {
    for i in 0..grid.values.len() {
        for j in 0..i {
            let (lower, upper) = (grid.values[i][j], grid.values[j][i]);
            let scale = grid.values[i][i].abs().sqrt() * grid.values[j][j].abs().sqrt();
            if lower.is_nan() && upper.is_nan() {
                return Err(Error::new(format!(
                    "{} is empty on both sides of the diagonal.",
                    grid.place(i, j)
                )));
            }
            if (lower - upper).abs() > 1e-8 * scale {
                return Err(Error::new(format!(
                    "The matrix is not symmetric. {} is {lower}, but its mirror image is {upper}. Correct one, or leave one triangle empty.",
                    grid.place(i, j)
                )));
            }
            let value = if lower.is_nan() { upper } else { lower };
            (grid.values[i][j], grid.values[j][i]) = (value, value);
        }
    }
    Ok(())
}

impl Matrix {
    fn matched_to(mut self, names: &[String]) -> Result<Self> {
        let (n, wanted) = (self.values.len(), names.len());
        let Some(labels) = self.labels.take() else {
            if n != wanted {
                return Err(Error::new(format!(
                    "The matrix is {n} by {n}, but there are {wanted} terms."
                )));
            }
            self.notes.push(
                "The matrix has no labels, so its rows were taken in the order of the terms."
                    .into(),
            );
            return Ok(self);
        };
        let positions: HashMap<String, usize> =
            labels.iter().map(|label| fold(label)).zip(0..).collect();
        let (mut order, mut missing, mut used) = (Vec::new(), Vec::new(), vec![false; n]);
        for name in names {
            match positions.get(&fold(name)) {
                Some(&i) if std::mem::replace(&mut used[i], true) => {
                    return Err(Error::new(format!(
                        "Two terms are named {}, so the labels cannot be matched.",
                        quote(name)
                    )));
                }
                Some(&i) => order.push(i),
                None => missing.push(name),
            }
        }
        if !missing.is_empty() {
            let (missing, labels) = (quote_all(&missing), quote_all(&labels));
            return Err(Error::new(format!(
                "The matrix has no row for {missing}. Its labels are {labels}."
            )));
        }
        let unused: Vec<&String> = (0..n).filter(|&i| !used[i]).map(|i| &labels[i]).collect();
        if !unused.is_empty() {
            self.notes.push(format!(
                "No term is named {}: left out of the matrix.",
                quote_all(&unused)
            ));
        }
        if !order.is_sorted() {
            self.notes
                .push("The rows and columns were put in the order of the terms.".into());
        }
        let values = order
            .iter()
            .map(|&i| order.iter().map(|&j| self.values[i][j]).collect())
            .collect();
        let labels = Some(order.iter().map(|&i| labels[i].clone()).collect());
        Ok(Self {
            values,
            labels,
            ..self
        })
    }
}
