//! Finds where a table of terms ends, when a matrix or another table stands below it.

use super::heading::meaning;
use super::words::{self, fold};
use crate::cells::{Row, UNCALCULATED};
use crate::role::Role;
use std::collections::HashSet;

/// How many of the rows below the header belong to its table.
pub(crate) fn own_rows(header: Option<&Row>, body: &[Row]) -> usize {
    let Some(first) = body.iter().position(Row::has_number) else {
        return body.len();
    };
    let follows_gap = |k: usize| body[k].line > body[k - 1].line + 1;
    let is_double_spaced = body.len() > first + 2 && (first + 1..body.len()).all(follows_gap);
    let figures: Vec<usize> = body[first].numbers().collect();
    let mut names = HashSet::new();
    for k in first + 1..body.len() {
        let (row, above) = (&body[k], &body[k - 1]);
        if above.has_number() {
            names.extend(
                above
                    .filled()
                    .filter(|&column| above.number(column).is_none())
                    .map(|column| fold(above.text(column))),
            );
        }
        let is_apart = (follows_gap(k) && !is_double_spaced)
            || (!above.has_number() && above.filled().count() == 1);
        let length = || {
            (k + 1..body.len())
                .take_while(|&j| body[j].has_number() && (is_double_spaced || !follows_gap(j)))
                .count()
        };
        let repeats_names = |block: &[Row]| {
            block.len() > 1
                && block
                    .iter()
                    .all(|row| names.contains(&fold(row.first_text())))
        };
        let is_word = |&column: &usize| {
            let text = row.text(column);
            row.figure(column).is_none() && !words::is_missing(text) && text != UNCALCULATED
        };
        let starts_table =
            if figures.iter().any(|&column| row.figure(column).is_some()) && !is_percentiles(row) {
                let block = || &body[k..=k + length()];
                is_apart
                    && (is_matrix(block())
                        || (repeats_names(block()) && has_other_shape(block(), &figures)))
            } else if header.is_some_and(|header| fold(&header.joined()) == fold(&row.joined())) {
                // Printed pages and joined files repeat the header within one table.
                is_apart || repeats_names(&body[k + 1..=k + length()])
            } else {
                let headings: HashSet<String> = row
                    .filled()
                    .skip(1)
                    .filter(is_word)
                    .map(|column| fold(row.text(column)))
                    .collect();
                let is_known = |text: &String| {
                    names.contains(text) || meaning(text).role.is_some_and(Role::is_figure)
                };
                let over_figures = figures
                    .iter()
                    .filter(|column| is_word(column))
                    .map(|&column| fold(row.text(column)))
                    .collect::<HashSet<_>>();
                let is_header = is_percentiles(row)
                    || over_figures.iter().any(is_known)
                    || (is_apart
                        && !over_figures.is_empty()
                        && (headings.len() > 1 || row.width() < body[first].width()));
                length() > 0 && (is_header || is_matrix(&body[k + 1..=k + length()]))
            };
        if starts_table {
            let has_title = !above.has_number() && above.filled().count() == 1;
            return k - usize::from(has_title);
        }
    }
    body.len()
}

/// Whether a row is a header such as "Task, 5%, 95%".
fn is_percentiles(row: &Row) -> bool {
    row.numbers().count() > 1
        && row.numbers().all(|column| row.text(column).ends_with('%'))
        && row.first_text().len() < 6
        && meaning(row.first_text()).role == Some(Role::Name)
}

/// Whether no row has its numbers in just the columns of the terms' figures.
fn has_other_shape(block: &[Row], figures: &[usize]) -> bool {
    block
        .iter()
        .any(|row| !row.numbers().eq(figures.iter().copied()))
        || is_symmetric(block)
}

fn entries(block: &[Row]) -> Vec<Vec<f64>> {
    let sizes = |row: &Row| {
        row.filled()
            .filter_map(|column| Some(row.number(column)?.size()))
            .collect()
    };
    block.iter().map(sizes).collect()
}

fn is_symmetric(block: &[Row]) -> bool {
    let rows = entries(block);
    rows.iter().all(|row| row.len() == rows.len())
        && (0..rows.len()).all(|i| (0..i).all(|j| rows[i][j] == rows[j][i]))
}

/// Whether the rows are a correlation matrix, or its lower triangle.
fn is_matrix(block: &[Row]) -> bool {
    let rows = entries(block);
    let has_ones = rows
        .iter()
        .enumerate()
        .all(|(i, row)| row.get(i) == Some(&1.0) && row.iter().all(|x| x.abs() <= 1.0));
    let is_triangle = || rows.iter().enumerate().all(|(i, row)| row.len() == i + 1);
    rows.len() > 1 && has_ones && (is_triangle() || is_symmetric(block))
}
