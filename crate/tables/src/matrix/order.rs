//! Matches the labels of a matrix to the names of the terms.

use super::grid::{self, Grid};
use crate::error::{Error, Result, quote, quote_all};
use crate::layout::words::fold;
use crate::options::{MatrixKind, Options};
use crate::report::{Report, Topic};
use std::collections::HashMap;

/// Puts the rows and columns in the order of the names.
pub(super) fn match_to(
    names: &[String],
    grid: &mut Grid,
    kind: MatrixKind,
    options: &Options,
    report: &mut Report,
) -> Result<()> {
    let (n, wanted) = (grid.values.len(), names.len());
    let positions: HashMap<String, usize> = grid
        .labels
        .iter()
        .flatten()
        .map(|label| fold(label))
        .zip(0..)
        .collect();
    // R makes a name of "US shares" by putting a point for the space.
    let position = |name: &str| {
        positions
            .get(&fold(name))
            .or_else(|| positions.get(&fold(name).replace(|c: char| !c.is_alphanumeric(), ".")))
    };
    let names_terms = |labels: &Vec<String>| {
        !grid::are_default(labels) || names.iter().any(|name| position(name).is_some())
    };
    let Some(labels) = grid.labels.take().filter(names_terms) else {
        if n != wanted {
            return Err(Error::new(format!(
                "The matrix is {n} by {n}, but there are {wanted} terms."
            )));
        }
        report.assume(Topic::Labels, "The matrix has no labels that name terms, so its rows were taken in the order of the terms.");
        return Ok(());
    };
    let (mut order, mut missing, mut used) = (Vec::new(), Vec::new(), vec![false; n]);
    for name in names {
        match position(name) {
            Some(&i) if std::mem::replace(&mut used[i], true) => {
                return Err(Error::new(format!(
                    "Two terms are named {}, so the labels cannot be matched.",
                    quote(name)
                )));
            }
            Some(&i) => order.push(Some(i)),
            None => {
                order.push(None);
                missing.push(name);
            }
        }
    }
    if !missing.is_empty() {
        // A covariance has no variance to give a term that it leaves out.
        let can_be_zero = kind == MatrixKind::Correlation && missing.len() < wanted;
        let (missing, labels) = (quote_all(&missing), quote_all(&labels));
        let cause = format!("The matrix has no row for {missing}. Its labels are {labels}.");
        if !can_be_zero {
            return Err(Error::new(cause));
        }
        if options.missing.is_none() {
            return Err(Error::choose(cause, "missing", ["zero"]));
        }
        let note =
            format!("Taken as uncorrelated with every other term, for want of a row: {missing}.");
        report.assume(Topic::Blanks, note);
    }
    let unused: Vec<&String> = (0..n).filter(|&i| !used[i]).map(|i| &labels[i]).collect();
    if !unused.is_empty() {
        report.assume(
            Topic::Labels,
            format!(
                "No term is named {}: left out of the matrix.",
                quote_all(&unused)
            ),
        );
    }
    if !order.iter().flatten().is_sorted() {
        report.note(
            Topic::Labels,
            "The rows and columns were put in the order of the terms.",
        );
    }
    let entry = |row: usize, column: usize| match order[row].zip(order[column]) {
        Some((i, j)) => grid.values[i][j],
        None if row == column => 1.0,
        None => 0.0,
    };
    let row = |row| (0..wanted).map(|column| entry(row, column)).collect();
    grid.values = (0..wanted).map(row).collect();
    let label =
        |(place, name): (&Option<usize>, &String)| place.map_or(name, |i| &labels[i]).clone();
    grid.labels = Some(order.iter().zip(names).map(label).collect());
    Ok(())
}
