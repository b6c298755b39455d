//! Tells the header of a sample from the titles above it and the values below.

use crate::cells::{DATE, Row, UNCALCULATED};
use crate::error::{Error, Result, quote};
use crate::layout::heading::meaning;
use crate::layout::rows::{is_year, matching};
use crate::layout::words::{self, names_index, stem};

/// Headings that tell a header from a title above it or a stray word below it.
const MEASURES: [&str; 16] = [
    "duration",
    "claims",
    "claim amount",
    "paid",
    "betrag",
    "montant",
    "amount",
    "amounts",
    "value",
    "values",
    "x",
    "loss",
    "losses",
    "cost",
    "size",
    "claim",
];

/// The row with this heading. A title may bear the name too, so the last one above the numbers counts.
pub(super) fn find_named(head: &[Row], name: &str) -> Option<usize> {
    let has_name = |row: &Row| !matching(row, name).is_empty();
    let first = head.iter().take(100).position(has_name)?;
    let more = head[first + 1..]
        .iter()
        .take_while(|row| !row.has_amount())
        .enumerate();
    let widest = head[first].filled().count();
    let later = more
        .filter(|(_, row)| has_name(row) && row.filled().count() >= widest)
        .last();
    Some(later.map_or(first, |(offset, _)| first + 1 + offset))
}

/// The fullest row of words that has only titles above it.
pub(super) fn find_header(head: &[Row]) -> Option<usize> {
    let (mut best, mut widest_data, mut data_rows) = (None, 0, 0);
    for (position, row) in head.iter().enumerate().take(50) {
        let below = &head[position + 1..];
        if row.has_amount()
            && !(data_rows == 0 && (is_dated_heading(row, below) || is_beside_figures(row)))
        {
            // "Rows: | 400" is a title, though it has a number.
            if !row.first_text().ends_with(':') && !row.first_text().starts_with('#') {
                widest_data = widest_data.max(row.width());
                data_rows += 1;
            }
        } else if data_rows <= 3 && !is_spoilt_value(row) {
            let known = row.filled().any(|column| names_measure(row.text(column)));
            // A title with a number in it may be as wide as the table.
            let is_top = row.width() > widest_data
                || (row.width() == widest_data
                    && best.is_none()
                    && (known || names_index(row.first_text())));
            if is_top && (data_rows == 0 || below.iter().any(Row::has_amount)) {
                best = best.max(Some((row.filled().count(), known, position)));
            }
        }
    }
    best.map(|(.., position)| position)
}

/// Tells the header "Region, 2023" from the row "North, 2023" by its words, or else asks.
pub(super) fn find_header_of_years(head: &[Row]) -> Result<Option<usize>> {
    /// Years that head a column today. Outside them, four digits are far likelier an amount.
    const RECENT: std::ops::RangeInclusive<u32> = 1990..=2040;
    let Some(position) = head
        .iter()
        .position(|row| row.has_number() && !row.first_text().ends_with(':'))
    else {
        return Ok(None);
    };
    let (row, below) = (&head[position], &head[position + 1..]);
    let is_recent = |row: &Row| {
        row.numbers().all(|column| {
            row.text(column)
                .parse()
                .is_ok_and(|year| RECENT.contains(&year))
        })
    };
    let Some(next) = below
        .first()
        .filter(|_| row.numbers().all(|column| is_year(row.text(column))))
    else {
        return Ok(None);
    };
    let ask = || {
        let cause = format!(
            "Line {}, {}, could be a header with a year, or the first value.",
            row.line,
            quote(&row.joined())
        );
        Err(Error::choose(cause, "firstRow", ["headings", "values"]))
    };
    let Some(column) = next
        .filled()
        .next()
        .filter(|&column| row.number(column).is_none())
    else {
        // With no words to go by, a round 2000 is an amount.
        let stands_out = is_recent(row)
            && row.first_text() != "2000"
            && !below.iter().any(|row| row.has_number() && is_recent(row));
        return if stands_out && next.line > row.line && head.len() > 2 {
            ask()
        } else {
            Ok(None)
        };
    };
    let label = row.text(column);
    let is_heading = meaning(label).role.is_some_and(|role| !role.is_figure());
    let repeats = below.iter().any(|other| other.text(column) == label);
    if !repeats && (label.is_empty() || is_heading || next.number(column).is_some()) {
        return Ok(Some(position));
    }
    let is_like_others = repeats
        || below
            .iter()
            .all(|other| other.text(column).len() == label.len())
        || (label.contains(|c: char| c.is_ascii_digit())
            && next.text(column).contains(|c: char| c.is_ascii_digit()))
        || below.iter().all(is_recent);
    if is_like_others || !is_recent(row) {
        return Ok(None);
    }
    ask()
}

/// Whether a lone cell stands above numbers that are mostly beyond it.
pub(super) fn is_title(row: &Row, body: &[Row]) -> bool {
    let reaches_past =
        |below: &&Row| (row.width()..below.width()).any(|c| below.number(c).is_some());
    row.filled().count() == 1 && 2 * body.iter().filter(reaches_past).count() > body.len()
}

/// Whether a row is a header with some figure, such as a mean, worked out to the side of it.
fn is_beside_figures(row: &Row) -> bool {
    let start = row.filled().next().unwrap_or(0);
    let mut headings = (start..).take_while(|&column| !row.text(column).is_empty());
    headings.clone().all(|column| row.number(column).is_none())
        && headings.any(|column| names_measure(row.text(column)))
}

/// Whether a row's only numbers are years, with words or fractions below them.
fn is_dated_heading(row: &Row, below: &[Row]) -> bool {
    let is_whole = |row: &Row, column| row.text(column).parse::<i64>().is_ok();
    let stands_out = |column| {
        below.first().is_some_and(|next| !next.has_number())
            || (below.len() > 1
                && 2 * below.iter().filter(|row| is_whole(row, column)).count() < below.len())
    };
    let mut numbers = row.filled().filter(|&column| row.number(column).is_some());
    row.filled().count() > 1
        && numbers.all(|column| is_year(row.text(column)) && stands_out(column))
}

/// Whether a row without a number is a missing or mistyped value, such as `n/a` or `1O0`.
fn is_spoilt_value(row: &Row) -> bool {
    let text = row.text(row.width() - 1);
    let digits = text.bytes().filter(u8::is_ascii_digit).count();
    words::is_missing(text)
        || row.cells.iter().any(|cell| cell == UNCALCULATED)
        || text == DATE
        || (row.width() == 1
            && text.starts_with(|c: char| c.is_ascii_digit())
            && 2 * digits > text.len())
}

pub(super) fn names_measure(text: &str) -> bool {
    MEASURES.contains(&stem(text).as_str())
}
