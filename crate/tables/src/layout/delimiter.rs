//! Finds what separates the cells of a text.

use super::words;
use crate::cells::delimited::Delimited;
use crate::cells::{Row, Table};
use crate::error::{Error, Result, quote};
use crate::numbers;
use crate::report::{Report, Topic};
use std::ops::ControlFlow;

/// Whether the table may be a single column, in which a comma belongs to the number.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Column,
    Grid,
}

/// In order of trust: a tab is hardly ever part of a cell, and a comma often is.
const DELIMITERS: [u8; 4] = *b"\t;|,";

/// The text with the delimiter that is `wanted`, else the one that it names, else the one that fits.
pub(super) fn split<'a>(
    text: &'a str,
    wanted: Option<&str>,
    shape: Shape,
    report: &mut Report,
) -> Result<Delimited<'a>> {
    // Excel names the delimiter on a first line of its own.
    let first = text.split(['\r', '\n']).next().unwrap_or("");
    let (text, named) = match first.trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', named] => {
            (&text[first.len()..], Some(*named))
        }
        _ => (text, None),
    };
    let delimiter = match wanted {
        None if named.is_some() => named,
        None => Unsplit(text).detect(shape)?,
        Some("none") => None,
        Some(one @ ("," | ";" | "\t" | "|" | " ")) => one.bytes().next(),
        Some(other) => {
            let cause = format!("The delimiter {} is not known.", quote(other));
            return Err(Error::choose(
                cause,
                "delimiter",
                [",", ";", "\t", "|", " ", "none"],
            ));
        }
    };
    let could_be_pair = |line: &Row| line.text(0).contains(',') && line.has_number();
    if wanted.is_none()
        && delimiter.is_none()
        && Unsplit(text).trial(None).iter().all(could_be_pair)
    {
        let note = "Each line was read as one number, its comma included, and not as two columns.";
        report
            .assume(Topic::Delimiter, note)
            .or_set("delimiter", &[","]);
    }
    if wanted.is_none() && delimiter.is_none() && Unsplit(text).has_spaced_triples() {
        let note = "Each line was read as one number, its spaces included, and not as several.";
        report
            .assume(Topic::Delimiter, note)
            .or_set("delimiter", &[" "]);
    }
    Ok(Delimited { text, delimiter })
}

#[derive(Clone, Copy)]
struct Unsplit<'a>(&'a str);

impl Unsplit<'_> {
    /// The first rows under a trial delimiter, up to any fault that it would cause.
    fn trial(self, delimiter: Option<u8>) -> Vec<Row> {
        let (mut rows, mut bytes) = (Vec::new(), 0);
        let _ = Delimited {
            text: self.0,
            delimiter,
        }
        .visit(&mut |row, _| {
            bytes += row.cells.as_slice().len() + row.cells.len();
            rows.push(row.clone());
            let enough = rows.len() == 200 || (rows.len() > 20 && bytes > 100_000);
            Ok(if enough {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        });
        rows
    }

    /// Takes the most trusted delimiter among those that split numbers out of many rows.
    fn detect(self, shape: Shape) -> Result<Option<u8>> {
        let score = |delimiter| {
            let rows = self.trial(Some(delimiter));
            rows.iter()
                .filter(|row| row.cells.len() > 1 && row.has_number())
                .count()
        };
        let scores = DELIMITERS.map(score);
        let best = scores.into_iter().max().unwrap_or(0);
        let found = DELIMITERS
            .into_iter()
            .zip(scores)
            .find(|&(_, score)| score > 0 && 2 * score >= best);
        let lines = self.trial(None);
        let numbers = lines.iter().filter(|line| line.has_number()).count();
        match found {
            Some((b',', _)) if shape == Shape::Column && 2 * numbers >= best => {
                Ok(self.commas_split_columns(&lines)?.then_some(b','))
            }
            Some((delimiter, score)) if shape == Shape::Grid || 2 * score > numbers => {
                Ok(Some(delimiter))
            }
            // A sample needs several values, so a lone `340 125 980` is read as three numbers.
            _ if shape == Shape::Column && numbers == 1 && self.most_numbers(b' ') > 2 => {
                Ok(Some(b' '))
            }
            _ if shape == Shape::Column && self.has_glued_row_numbers(&lines) => {
                let header = lines.iter().rfind(|line| !line.has_number());
                if header.is_some_and(|header| {
                    words::names_index(header.text(0).split(' ').next().unwrap_or(""))
                }) {
                    return Ok(Some(b' '));
                }
                let cause = "The spaces are ambiguous: each line could be one number, or a row number and a value.";
                Err(Error::choose(cause, "delimiter", [" ", "none"]))
            }
            // Titles aside, only bare numbers side by side show that a column of numbers is spaced.
            _ if shape == Shape::Column
                && 2 * numbers > lines.len()
                && !self.has_spaced_numbers(&lines) =>
            {
                Ok(None)
            }
            // A title such as "Claims 2024" must not make a single column look spaced.
            _ if score(b' ') > numbers.max(usize::from(lines.len() > 1 && numbers > 0)) => {
                Ok(Some(b' '))
            }
            _ if shape == Shape::Grid && numbers < lines.len() && score(b' ') > 0 => Ok(Some(b' ')),
            // With no number to go by, the header still has to be split.
            _ if numbers == 0 => Ok(DELIMITERS
                .into_iter()
                .find(|&d| self.0.contains(char::from(d)))),
            _ => Ok(None),
        }
    }

    /// The most numbers that a delimiter finds on a line which has nothing else.
    fn most_numbers(self, delimiter: u8) -> usize {
        let rows = self.trial(Some(delimiter));
        let counts = rows
            .iter()
            .map(|row| (row.numbers().count(), row.filled().count()));
        counts
            .filter(|(numbers, all)| numbers == all)
            .map(|(numbers, _)| numbers)
            .max()
            .unwrap_or(0)
    }

    /// Whether every value runs like `340 125`, which could be one number or several.
    fn has_spaced_triples(self) -> bool {
        let mut rows = self.trial(Some(b' '));
        rows.retain(|row| row.number(0).is_some());
        let is_triples =
            |row: &Row| row.cells.len() > 1 && row.cells.iter().all(|cell| cell.len() == 3);
        !rows.is_empty() && rows.iter().all(is_triples)
    }

    /// Whether a line that is no number as a whole is several, such as `7 1234`.
    fn has_spaced_numbers(self, lines: &[Row]) -> bool {
        let is_numbers = |row: &Row| row.filled().all(|column| row.number(column).is_some());
        self.trial(Some(b' '))
            .iter()
            .any(|row| is_numbers(row) && !is_one_number(row, lines))
    }

    /// Whether the lines run `1 120`, `2 450`, `3 300`: numbers as a whole, but counting up.
    fn has_glued_row_numbers(self, lines: &[Row]) -> bool {
        let mut rows = self.trial(Some(b' '));
        rows.retain(|row| row.number(0).is_some());
        rows.len() > 1
            && rows
                .iter()
                .all(|row| row.cells.len() > 1 && is_one_number(row, lines))
            && counts_up(&rows)
    }

    /// Tells `12,5` the number from `12,5` the two cells: by the header, else by the lines' shapes.
    fn commas_split_columns(self, lines: &[Row]) -> Result<bool> {
        let rows = self.trial(Some(b','));
        let start = lines
            .iter()
            .find(|line| line.has_number())
            .map_or(0, |line| line.line);
        let ambiguous = |other: &str| {
            let cause =
                format!("The commas are ambiguous: line {start} could be one number, or {other}.");
            Err(Error::choose(cause, "delimiter", [",", "none"]))
        };
        let is_header = |row: &&Row| {
            row.line < start && !row.has_number() && !words::is_missing(row.first_text())
        };
        if let Some(header) = rows.iter().rfind(is_header) {
            if header.cells.len() == 1
                || header
                    .cells
                    .iter()
                    .skip(1)
                    .any(|cell| !cell.starts_with(' '))
            {
                return Ok(header.cells.len() > 1);
            }
            // "Amount, EUR" is prose, but "id, amount" is two headings.
            let is_unit = |text: &str| {
                text.starts_with("in ") || numbers::read(&format!("1 {text}")).is_some()
            };
            if header.cells.len() == 2 && is_unit(header.text(1)) {
                return Ok(false);
            }
            let is_split = |row: &Row| row.line < start || row.cells.len() == header.cells.len();
            return if rows.iter().all(is_split) {
                ambiguous("several")
            } else {
                Ok(false)
            };
        }
        let body: Vec<&Row> = rows.iter().filter(|row| row.line >= start).collect();
        if body.len() >= 5
            && body.iter().all(|row| row.cells.len() == 2)
            && counts_up(body.iter().copied())
        {
            return ambiguous("a row number and a value");
        }
        let is_triple = |row: &&Row| {
            row.cells.len() > 2
                && row.cells.len() == body[0].cells.len()
                && row.cells.iter().all(|cell| cell.len() == 3)
        };
        if body.iter().all(is_triple)
            || matches!(body[..], [only] if only.cells.len() > 2 && is_one_number(only, lines))
        {
            return ambiguous("several");
        }
        // Two cells such as 7,12.5 make no number, so they show the comma to be a delimiter.
        let pairs = body
            .iter()
            .filter(|row| row.cells.len() > 1 && row.has_number() && !is_one_number(row, lines));
        Ok(10 * pairs.count() > body.len())
    }
}

/// Whether a row's line, which is among these unsplit `lines`, is a number as a whole.
fn is_one_number(row: &Row, lines: &[Row]) -> bool {
    lines
        .iter()
        .any(|line| line.line == row.line && line.has_number())
}

/// Whether the first cells are whole numbers, each one more than the last.
fn counts_up<'a>(rows: impl IntoIterator<Item = &'a Row>) -> bool {
    let firsts: Vec<Option<u64>> = rows
        .into_iter()
        .map(|row| row.text(0).parse().ok())
        .collect();
    firsts
        .windows(2)
        .all(|pair| pair[0].is_some_and(|n| n.checked_add(1) == pair[1]))
}
