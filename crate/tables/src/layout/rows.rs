//! Questions about rows that every reader asks.

use super::words::{fold, stem};
use crate::cells::{Row, Table};
use crate::error::{Error, Result};
use crate::limits;
use std::ops::{ControlFlow, Range};

/// Rows that are near the top, but far enough down for a number that labels one to be above 1.
const CHECKED_ROWS: Range<usize> = 4..8;

/// Whether a row has more numbers than a matrix may. A whole number above 1 at its start may be its label.
fn is_too_wide(row: &Row) -> bool {
    let is_label = |column: usize| row.text(column).parse::<u32>().is_ok_and(|label| label > 1);
    row.cells.len() > limits::TERMS
        && row.numbers().count() - usize::from(row.numbers().next().is_some_and(is_label))
            > limits::TERMS
}

/// Refuses a table by the width of its first rows, before any work on the rest.
pub(super) fn check_width(table: &mut dyn Table) -> Result<()> {
    let head = table.head(CHECKED_ROWS.end, limits::FILE_BYTES)?;
    if head.iter().skip(CHECKED_ROWS.start).any(is_too_wide) {
        return Err(Error::too_many_terms("table"));
    }
    Ok(())
}

/// Every row of a table that has a row for each term. A table past the limit is refused as soon as
/// that shows.
pub(crate) fn all(table: &mut dyn Table, what: &str) -> Result<Vec<Row>> {
    const TITLES_AND_NOTES: usize = 100;
    let (mut rows, mut bytes) = (Vec::new(), 0);
    table.visit(&mut |row, _| {
        bytes += row.bytes();
        let is_checked = CHECKED_ROWS.contains(&rows.len()) || rows.len() >= limits::TERMS;
        if (is_checked && is_too_wide(row))
            || rows.len() == limits::TERMS + TITLES_AND_NOTES
            || bytes >= limits::FILE_BYTES
        {
            return Err(Error::too_many_terms(what));
        }
        rows.push(row.clone());
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(rows)
}

/// Whether a column counts 0, 1, 2 or 1, 2, 3 down the rows.
pub(crate) fn counts_rows(body: &[Row], column: usize) -> bool {
    let numbers: Vec<Option<usize>> = body
        .iter()
        .filter(|row| row.number(column).is_some())
        .map(|row| row.text(column).parse().ok())
        .collect();
    let from = |start: usize| {
        (start..)
            .zip(&numbers)
            .all(|(count, &number)| number == Some(count))
    };
    numbers.len() > 1 && (from(0) || from(1))
}

pub(crate) fn is_year(text: &str) -> bool {
    matches!(text.parse(), Ok(1900..=2100))
}

/// The header, moved right if it has no cell for the labels of the rows below it, as R writes tables.
pub(crate) fn with_corner(
    header: &Row,
    body: &[Row],
    is_label_heading: impl Fn(&str) -> bool,
) -> Row {
    let cornerless = !body.is_empty()
        && body
            .iter()
            .all(|row| row.cells.len() == header.cells.len() + 1 && row.width() > header.width());
    let has_labels = || counts_rows(body, 0) || body.iter().all(|row| row.number(0).is_none());
    if !cornerless || header.text(0).is_empty() || is_label_heading(header.text(0)) || !has_labels()
    {
        return header.clone();
    }
    let corner = Row::default();
    let cells = (0..header.cells.len()).map(|column| (header, column));
    Row::gathered(header.line, [(&corner, 0)].into_iter().chain(cells))
}

/// The cells of a row that bear a name: exactly, else in any case, else but for a unit in brackets.
pub(crate) fn matching(row: &Row, name: &str) -> Vec<usize> {
    let folded = fold(name);
    let spellings: [fn(&str) -> String; 3] = [str::to_owned, fold, stem];
    let mut found = spellings
        .into_iter()
        .zip([name, &folded, &folded])
        .map(|(spell, name)| {
            row.filled()
                .filter(|&column| spell(row.text(column)) == name)
                .collect::<Vec<_>>()
        });
    found
        .find(|columns| !columns.is_empty())
        .unwrap_or_default()
}
