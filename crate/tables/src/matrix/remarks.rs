//! Sets aside what stands around a matrix: columns of words, a row of units, and rows of totals.

use crate::cells::Row;
use crate::layout::words::{self, fold};
use crate::numbers::units::Unit;
use crate::report::{Report, Topic};
use std::collections::HashSet;

/// Drops a row of dashes or units below the header, and last rows such as "Total" that no column is named for.
pub(super) fn drop_rows(rows: &mut Vec<Row>, report: &mut Report) {
    let mut headings = HashSet::new();
    // The first row of a labelled matrix has a number, and a label that stands in a row above it.
    let Some(first) = rows.iter().take(20).position(|row| {
        let is_first = row.has_number() && headings.contains(&fold(row.first_text()));
        headings.extend(
            row.filled()
                .filter(|&column| !is_first && row.number(column).is_none())
                .map(|column| fold(row.text(column))),
        );
        is_first
    }) else {
        return;
    };
    let is_summary = |row: &Row| {
        let label = row.first_text();
        (words::is_total(label) || words::is_statistic(label)) && !headings.contains(&fold(label))
    };
    let end = rows
        .iter()
        .rposition(|row| row.has_number() && !is_summary(row))
        .map_or(rows.len(), |last| last + 1);
    if rows[end..].iter().any(Row::has_number) {
        report.note_ignored(
            &rows.drain(end..).map(|row| row.line).collect::<Vec<_>>(),
            "a summary",
        );
    }
    let is_unit = |text: &str| words::is_gap(text) || text == "%" || Unit::read(text).is_some();
    let above = &rows[first - 1];
    let is_label = |header: &Row| {
        header
            .filled()
            .any(|column| header.text(column) == above.first_text())
    };
    if first > 1
        && !is_label(&rows[first - 2])
        && above.filled().all(|column| is_unit(above.text(column)))
    {
        report.note_ignored(&[rows.remove(first - 1).line], "units");
    }
}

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
