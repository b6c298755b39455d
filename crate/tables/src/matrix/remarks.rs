//! Sets aside the columns of words beside a matrix, such as remarks or labels on its right.

use crate::cells::Row;
use crate::layout::words::{self, fold};
use crate::report::{Report, Topic};
use std::collections::HashSet;

/// Leaves the rows with at most one column of words, which holds the labels and comes first.
pub(super) fn tidy(rows: &mut [Row], report: &mut Report) {
    let is_data = |row: &Row| row.filled().filter_map(|c| row.number(c)).nth(1).is_some();
    let Some(above) = rows.iter().position(is_data) else {
        return;
    };
    let Some(top) = rows[..above].iter().rposition(|row| !row.has_number()) else {
        return;
    };
    let header = &rows[top];
    let body: Vec<&Row> = rows[top..].iter().filter(|row| row.has_number()).collect();
    let width = body.iter().map(|row| row.width()).max().unwrap_or(0);
    let has_numbers = |column: usize| body.iter().any(|row| row.number(column).is_some());
    let has_words = |column: usize| body.iter().any(|row| !words::is_missing(row.text(column)));
    let worded: Vec<usize> = (0..width)
        .filter(|&column| !has_numbers(column) && has_words(column))
        .collect();
    let first_numbers = (0..width).position(has_numbers).unwrap_or(0);
    if worded.len() < 2 && worded.iter().all(|&column| column < first_numbers) {
        return;
    }
    let headings: HashSet<String> = header.filled().map(|c| fold(header.text(c))).collect();
    let repeats_header = |&column: &usize| {
        let repeats = |row: &&&Row| headings.contains(&fold(row.text(column)));
        2 * body.iter().filter(repeats).count() > body.len()
    };
    let on_left = worded.first().copied().filter(|&c| c < first_numbers);
    let labels = worded.iter().copied().find(repeats_header).or(on_left);
    for column in worded.iter().filter(|&&column| Some(column) != labels) {
        let note = format!("Column {} holds words, and was not used.", column + 1);
        report.note(Topic::Columns, note);
    }
    for row in &mut rows[top..] {
        let rest = (first_numbers..row.cells.len()).filter(|c| worded.binary_search(c).is_err());
        let kept: Vec<usize> = labels.into_iter().chain(rest).collect();
        *row = Row::gathered(row.line, kept.iter().map(|&column| (&*row, column)));
    }
}
