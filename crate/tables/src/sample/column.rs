//! Finds the column of a sample in the first rows of a table.

use super::header::{find_header, find_header_of_years, find_named, is_title, names_measure};
use crate::cells::{DATE, Row, UNCALCULATED};
use crate::error::{Error, Result, quote};
use crate::layout::overflow::Overflow;
use crate::layout::rows::{counts_rows, matching, with_corner};
use crate::layout::titles;
use crate::layout::words::{fold, names_index};
use crate::options::{Column, FirstRow, Options};
use crate::report::{Report, Topic};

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
        // Under "name, amount", a word and two numbers are a name and an unquoted 1,234.
        let heads_labels = |first: &str| {
            let is_pairs = body
                .iter()
                .all(|row| row.cells.len() == 2 && row.number(1).is_some());
            names_index(first) || !(counts_rows(body, 0) || is_pairs || names_measure(first))
        };
        let header = found.map(|found| with_corner(&head[found], body, heads_labels));
        let header = header
            .as_ref()
            .filter(|row| named.is_some() || !is_title(row, body));
        let above = head.len() - body.len() - usize::from(header.is_some());
        titles::set_aside(&head[..above], "a title", report);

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
                let mut measured: Vec<usize> =
                    numeric.iter().copied().filter(|&c| !is_index(c)).collect();
                // Beside plain numbers that measure something, "5k" and "10k" are labels.
                let is_plain = |&c: &usize| body.iter().any(|row| row.number(c).is_some());
                if measured
                    .iter()
                    .any(|c| is_plain(c) && !are_identifiers(body, *c))
                {
                    measured.retain(|c| is_plain(c) || names_measure(heading(*c)));
                }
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
                    .filter(|c| !numeric.contains(c))
                    .find(|&c| {
                        let is_only_figures =
                            measured.iter().all(|&other| are_identifiers(body, other));
                        names_measure(heading(c)) || (is_only_figures && are_quantities(body, c))
                    });
                let example = |c: usize| {
                    body.iter()
                        .map(|row| row.text(c))
                        .find(|text| !text.is_empty())
                };
                // "Claim" heads the amounts of some lists, and the claims' numbers in others.
                let names_amounts = |c: usize| {
                    names_measure(heading(c))
                        && !(fold(heading(c)) == "claim" && are_identifiers(body, c))
                };
                match (numeric.as_slice(), measured.as_slice(), unread) {
                    (_, [only], _) if names_amounts(*only) => *only,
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
        if wanted.is_none() {
            doubt_choice(body, &names, column, &numeric, report);
        }
        Ok(Self {
            column,
            name: names[column].clone(),
            numeric: listed(&numeric),
            first_line: found.map_or(0, |found| head[found].line.saturating_add(1)),
            overflow: header.map(|row| Overflow::new(row, body)),
        })
    }
}

/// Whether a column runs as claim numbers do: whole, of one length, and either rising, or long
/// and never round.
fn are_identifiers(body: &[Row], column: usize) -> bool {
    let codes: Vec<&str> = body
        .iter()
        .map(|row| row.text(column))
        .filter(|text| !text.is_empty())
        .collect();
    let is_code = |text: &&str| {
        text.len() == codes[0].len() && text.bytes().all(|byte| byte.is_ascii_digit())
    };
    if codes.len() < 3 || codes[0].len() < 3 || !codes.iter().all(is_code) {
        return false;
    }
    let round = codes.iter().filter(|code| code.ends_with("00")).count();
    codes.is_sorted_by(|a, b| a < b) || (codes[0].len() >= 5 && 10 * round < codes.len())
}

/// Whether most cells of a column are a number and then a word, as `12 days` is.
fn are_quantities(body: &[Row], column: usize) -> bool {
    let is_quantity = |row: &&Row| {
        let text = row.text(column);
        let number = text.trim_end_matches(char::is_alphabetic);
        number.len() < text.len() && crate::numbers::read(number.trim()).is_some()
    };
    2 * body.iter().filter(is_quantity).count() > body.len()
}

/// Says why the column that was chosen without being named may be the wrong one.
fn doubt_choice(
    body: &[Row],
    names: &[String],
    column: usize,
    numeric: &[usize],
    report: &mut Report,
) {
    let name = quote(&names[column]);
    let rival = (0..names.len()).find(|&other| other != column && are_quantities(body, other));
    if let Some(rival) = rival {
        let note = format!(
            "{name} was read, and not the figures under {}.",
            quote(&names[rival])
        );
        let assumption = report.assume(Topic::Columns, note);
        if numeric.contains(&rival) {
            assumption.or_set("column", &[&names[rival]]);
        }
    } else if names.len() > 1 && !names_measure(&names[column]) && are_identifiers(body, column) {
        let note = format!(
            "The numbers under {name} were read as values, though they look like identifiers."
        );
        report.assume(Topic::Columns, note);
    }
}

/// A sentence that shows what a table holds in place of numbers.
fn first_row(body: &[Row]) -> String {
    body.first().map_or_else(String::new, |row| {
        format!(" Line {} is {}.", row.line, quote(&row.joined()))
    })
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
            counts[column].0 += usize::from(row.amount(column).is_some());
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
