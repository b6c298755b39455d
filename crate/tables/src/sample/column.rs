//! Finds the header and the column of a sample in the first rows of a table.

use crate::cells::{DATE, Row, UNCALCULATED};
use crate::error::{Error, Result, quote};
use crate::layout::heading::meaning;
use crate::layout::overflow::Overflow;
use crate::layout::rows::{counts_rows, is_year, matching, with_corner};
use crate::layout::words::{self, fold, names_index, stem};
use crate::options::{Column, FirstRow, Options};
use crate::report::Report;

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

pub(super) struct Layout {
    pub column: usize,
    pub name: String,
    /// The names of all the columns that hold numbers.
    pub numeric: Vec<String>,
    pub first_line: u32,
    pub overflow: Option<Overflow>,
}

impl Layout {
    pub fn find(head: &[Row], options: &Options, report: &mut Report) -> Result<Self> {
        let wanted = options.column.as_ref();
        let named = match wanted {
            Some(Column::Name(name)) => find_named(head, name),
            _ => None,
        };
        let found = match (options.first_row, named.or_else(|| find_header(head))) {
            (Some(FirstRow::Values), _) => None,
            (Some(FirstRow::Headings), None) => head
                .iter()
                .position(|row| row.filled().count() > 1)
                .or((!head.is_empty()).then_some(0)),
            (None, None) => find_header_of_years(head)?,
            (_, found) => found,
        };
        let body = &head[found.map_or(0, |found| found + 1)..];
        let header = found.map(|found| {
            with_corner(&head[found], body, |first| {
                names_index(first)
                    || (!counts_rows(body, 0)
                        && !body
                            .iter()
                            .all(|row| row.number(1).is_some() && row.cells.len() == 2)
                        && !names_measure(first))
            })
        });
        let header = header
            .as_ref()
            .filter(|row| named.is_some() || !is_title(row, body));
        let titles: Vec<u32> = head[..head.len() - body.len() - usize::from(header.is_some())]
            .iter()
            .map(|row| row.line)
            .collect();
        report.note_ignored(&titles, "a title");

        let width = head.iter().map(Row::width).max().unwrap_or(0);
        let names = column_names(header, width);
        let mut numeric = numeric_columns(body, width);
        let is_headed = |&column: &usize| header.is_none_or(|row| column < row.cells.len());
        if numeric.iter().any(is_headed) {
            numeric.retain(is_headed);
        }
        let listed = |columns: &[usize]| {
            columns
                .iter()
                .map(|&c| names[c].clone())
                .collect::<Vec<_>>()
        };
        let ask = |cause: String, columns: &[usize]| match columns {
            [] => Error::new(cause),
            _ => Error::choose(cause, "column", listed(columns)),
        };
        let column = match wanted {
            Some(Column::Index(index)) if *index < width => *index,
            Some(Column::Index(index)) => {
                return Err(ask(
                    format!(
                        "There is no column {index}: they count from 0 to {}.",
                        width.max(1) - 1
                    ),
                    &numeric,
                ));
            }
            Some(Column::Name(name)) => {
                let by_position = || {
                    (0..width)
                        .filter(|&c| fold(name) == format!("column {}", c + 1))
                        .collect()
                };
                let matches = header
                    .map(|row| matching(row, name))
                    .filter(|found| !found.is_empty());
                match matches.unwrap_or_else(by_position).as_slice() {
                    [only] => *only,
                    [] => {
                        return Err(ask(
                            format!("There is no column {}.", quote(name)),
                            &numeric,
                        ));
                    }
                    several => {
                        return Err(ask(
                            format!("Several columns are named {}.", quote(name)),
                            several,
                        ));
                    }
                }
            }
            None => {
                let heading = |column: usize| header.map_or("", |row| row.text(column));
                let is_index = |c: usize| {
                    names_index(heading(c)) || (counts_rows(body, c) && !names_measure(heading(c)))
                };
                let measured: Vec<usize> =
                    numeric.iter().copied().filter(|&c| !is_index(c)).collect();
                // Row numbers must not stand in for a column of amounts that cannot be read.
                let is_figure = |text: &str| {
                    text == UNCALCULATED
                        || text == DATE
                        || text.contains(|c: char| c.is_ascii_digit())
                };
                let has_digits =
                    |&column: &usize| body.iter().any(|row| is_figure(row.text(column)));
                let unread = (0..width)
                    .filter(has_digits)
                    .find(|c| !numeric.contains(c) && names_measure(heading(*c)));
                let example = |c: usize| {
                    body.iter()
                        .map(|row| row.text(c))
                        .find(|text| !text.is_empty())
                };
                match (numeric.as_slice(), measured.as_slice(), unread) {
                    (_, [only], _) if names_measure(heading(*only)) => *only,
                    (.., Some(c)) => {
                        let (name, example) = (quote(&names[c]), quote(example(c).unwrap_or("")));
                        return Err(ask(
                            format!("The cells under {name}, such as {example}, are not numbers."),
                            &numeric,
                        ));
                    }
                    ([], ..) if body.is_empty() => {
                        return Err(Error::new(
                            "The table has no column of numbers: no row stands below its header.",
                        ));
                    }
                    ([], ..) => {
                        return Err(Error::new(format!(
                            "The table has no column of numbers.{}",
                            first_row(body)
                        )));
                    }
                    (_, [only], _) => *only,
                    ([only], ..) if head.iter().all(|row| row.filled().count() == 1) => *only,
                    ([_], ..) => {
                        return Err(ask(
                            "The only column of numbers seems to count or date the rows.".into(),
                            &numeric,
                        ));
                    }
                    _ => return Err(ask("Several columns hold numbers.".into(), &numeric)),
                }
            }
        };
        Ok(Self {
            column,
            name: names[column].clone(),
            numeric: listed(&numeric),
            first_line: found.map_or(0, |found| head[found].line.saturating_add(1)),
            overflow: header.map(|row| Overflow::new(row, body)),
        })
    }
}

/// A sentence that shows what a table holds in place of numbers.
fn first_row(body: &[Row]) -> String {
    body.first().map_or_else(String::new, |row| {
        format!(" Line {} is {}.", row.line, quote(&row.joined()))
    })
}

/// The row with this heading. A title may bear the name too, so the last one above the numbers counts.
fn find_named(head: &[Row], name: &str) -> Option<usize> {
    let has_name = |row: &Row| !matching(row, name).is_empty();
    let first = head.iter().take(100).position(has_name)?;
    let more = head[first + 1..]
        .iter()
        .take_while(|row| !row.has_number())
        .enumerate();
    let widest = head[first].filled().count();
    let later = more
        .filter(|(_, row)| has_name(row) && row.filled().count() >= widest)
        .last();
    Some(later.map_or(first, |(offset, _)| first + 1 + offset))
}

/// The fullest row of words that has only titles above it.
fn find_header(head: &[Row]) -> Option<usize> {
    let (mut best, mut widest_data, mut data_rows) = (None, 0, 0);
    for (position, row) in head.iter().enumerate().take(50) {
        let below = &head[position + 1..];
        if row.has_number()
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
            if is_top && (data_rows == 0 || below.iter().any(Row::has_number)) {
                best = best.max(Some((row.filled().count(), known, position)));
            }
        }
    }
    best.map(|(.., position)| position)
}

/// Tells the header "Region, 2023" from the row "North, 2023" by its words, or else asks.
fn find_header_of_years(head: &[Row]) -> Result<Option<usize>> {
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
fn is_title(row: &Row, body: &[Row]) -> bool {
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

/// A name for each column that `Column::Name` will find again.
fn column_names(header: Option<&Row>, width: usize) -> Vec<String> {
    let text = |column| header.map_or("", |row| row.text(column));
    let mut counts = std::collections::HashMap::new();
    (0..width).for_each(|column| *counts.entry(text(column)).or_insert(0) += 1);
    let name = |column| match text(column) {
        own if !own.is_empty() && counts[own] == 1 => own.to_owned(),
        _ => format!("column {}", column + 1),
    };
    (0..width).map(name).collect()
}

/// The columns in which numbers are at least a quarter of the filled cells, or else any with a number.
fn numeric_columns(body: &[Row], width: usize) -> Vec<usize> {
    let mut counts = vec![(0, 0); width];
    for row in body {
        for column in row.filled() {
            counts[column].0 += usize::from(row.number(column).is_some());
            counts[column].1 += 1;
        }
    }
    let some = (0..width).filter(|&column| counts[column].0 > 0);
    let mostly: Vec<usize> = some
        .clone()
        .filter(|&c| 4 * counts[c].0 >= counts[c].1)
        .collect();
    if mostly.is_empty() {
        some.collect()
    } else {
        mostly
    }
}

fn names_measure(text: &str) -> bool {
    MEASURES.contains(&stem(text).as_str())
}
