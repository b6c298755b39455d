//! Rows of delimited text, and the search for its delimiter.

use crate::error::{Error, Result, quote};
use crate::table::{Options, Row, Table, Visitor, too_long, too_wide};
use crate::{heading, limits, number};
use csv::StringRecord;
use std::ops::ControlFlow;

/// Whether the table may be a single column, in which a comma belongs to the number.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Column,
    Grid,
}

#[derive(Clone, Copy)]
pub(crate) struct Delimited<'a> {
    text: &'a str,
    delimiter: Option<u8>,
    /// An assumption that the user should see.
    pub remark: Option<&'static str>,
}

/// In order of trust: a tab is hardly ever part of a cell, and a comma often is.
const DELIMITERS: [u8; 4] = *b"\t;|,";

impl<'a> Delimited<'a> {
    pub fn new(text: &'a str, options: &Options, shape: Shape) -> Result<Self> {
        check_lines(text)?;
        let mut table = Self {
            text,
            delimiter: None,
            remark: None,
        };
        // Excel names the delimiter on a first line of its own.
        let first = text.split(['\r', '\n']).next().unwrap_or("");
        if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', named] =
            first.trim_matches('"').as_bytes()
        {
            table = Self {
                text: &text[first.len()..],
                delimiter: Some(*named),
                remark: None,
            };
        }
        table.delimiter = match options.delimiter.as_deref() {
            None if table.delimiter.is_some() => table.delimiter,
            None => table.detect(shape)?,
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
        if options.delimiter.is_none() && table.delimiter.is_none() {
            let could_be_pair = |line: &Row| line.text(0).contains(',') && line.has_number();
            let remark =
                "Each line was read as one number, its comma included, and not as two columns.";
            table.remark = table
                .trial(None)
                .iter()
                .all(could_be_pair)
                .then_some(remark);
        }
        Ok(table)
    }

    /// The first rows under a trial delimiter, up to any fault that it would cause.
    fn trial(self, delimiter: Option<u8>) -> Vec<Row> {
        let (mut rows, mut bytes) = (Vec::new(), 0);
        let _ = Self { delimiter, ..self }.visit(&mut |row, _| {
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
                .find(|&d| self.text.contains(char::from(d)))),
            _ => Ok(None),
        }
    }

    /// Whether a line that is no number as a whole is several, such as `7 1234`.
    fn has_spaced_numbers(self, lines: &[Row]) -> bool {
        let is_numbers = |row: &Row| row.filled().all(|column| row.number(column).is_some());
        self.trial(Some(b' '))
            .iter()
            .any(|row| is_numbers(row) && !is_one_number(row, lines))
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
            row.line < start && !row.has_number() && !heading::is_missing(row.first_text())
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
                text.starts_with("in ") || number::read(&format!("1 {text}")).is_some()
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
        let first = |row: &Row| row.text(0).parse::<u64>().ok();
        let counts =
            |pair: &[&Row]| first(pair[0]).is_some_and(|n| n.checked_add(1) == first(pair[1]));
        if body.len() >= 5
            && body.iter().all(|row| row.cells.len() == 2)
            && body.windows(2).all(counts)
        {
            return ambiguous("a row number and a value");
        }
        let is_triple = |row: &&Row| {
            row.cells.len() > 2
                && row.cells.len() == body[0].cells.len()
                && row.cells.iter().all(|cell| cell.len() == 3)
        };
        if body.iter().all(is_triple) {
            return ambiguous("several");
        }
        // Two cells such as 7,12.5 make no number, so they show the comma to be a delimiter.
        let pairs = body
            .iter()
            .filter(|row| row.cells.len() > 1 && row.has_number() && !is_one_number(row, lines));
        Ok(10 * pairs.count() > body.len())
    }
}

impl Table for Delimited<'_> {
    fn delimiter(&self) -> Option<char> {
        self.delimiter.map(char::from)
    }

    fn visit(&mut self, visitor: &mut Visitor) -> Result<()> {
        let bytes = self.text.as_bytes();
        let delimiter = self.delimiter.unwrap_or(0);
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .from_reader(bytes);
        let mut row = Row {
            line: 1,
            ..Row::default()
        };
        let (mut counted, mut end) = (0, 0);
        let unreadable = |error| Error::new(format!("The table cannot be read: {error}."));
        while reader.read_record(&mut row.cells).map_err(unreadable)? {
            // The reader's own line count misses lone carriage returns and empty lines.
            let start = end
                + bytes[end..]
                    .iter()
                    .take_while(|&&byte| is_break(byte))
                    .count();
            end = reader.position().byte() as usize;
            row.line += count_lines(&bytes[counted..start]);
            counted = start;
            if row.cells.as_slice().contains(['\r', '\n'])
                && !quotes_close(&bytes[start..end], delimiter)
            {
                let line = row.line;
                return Err(Error::new(format!(
                    "A quotation mark on line {line} is never closed."
                )));
            }
            if delimiter == b' ' {
                row.cells = row
                    .cells
                    .iter()
                    .filter(|cell| !cell.is_empty())
                    .collect::<StringRecord>();
            }
            if row.cells.len() > limits::COLUMNS || end - start > limits::LINE_BYTES {
                return Err(too_wide(row.line));
            }
            if row.width() > 0 && visitor(&row, end as f64 / bytes.len() as f64)?.is_break() {
                break;
            }
        }
        Ok(())
    }
}

/// Whether a row's line, which is among these unsplit `lines`, is a number as a whole.
fn is_one_number(row: &Row, lines: &[Row]) -> bool {
    lines
        .iter()
        .any(|line| line.line == row.line && line.has_number())
}

fn is_break(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

fn count_lines(bytes: &[u8]) -> u32 {
    let ends =
        |i: &usize| bytes[*i] == b'\n' || (bytes[*i] == b'\r' && bytes.get(i + 1) != Some(&b'\n'));
    (0..bytes.len()).filter(ends).count() as u32
}

/// Refuses too many lines, or an endless one, before the CSV reader spends time and memory on them.
fn check_lines(text: &str) -> Result<()> {
    const TITLES: usize = 100;
    let (bytes, mut start) = (text.as_bytes(), 0);
    let starts_line = |pair: &&[u8]| is_break(pair[0]) && !is_break(pair[1]);
    if bytes.len() > 2 * limits::ROWS
        && bytes.windows(2).filter(starts_line).count() > limits::ROWS + TITLES
    {
        return Err(too_long());
    }
    while let Some(window) = bytes.get(start..=start + limits::LINE_BYTES) {
        match window.iter().rposition(|&byte| is_break(byte)) {
            Some(last) => start += last + 1,
            None => return Err(too_wide(count_lines(&bytes[..start]) + 1)),
        }
    }
    Ok(())
}

/// Whether each quoted cell of a record ends where a cell may end. The CSV reader is lenient here,
/// and would let one stray quotation mark swallow the rows after it.
fn quotes_close(record: &[u8], delimiter: u8) -> bool {
    let ends_cell = |byte: u8| byte == delimiter || is_break(byte);
    let (mut quoted, mut previous) = (false, delimiter);
    let mut bytes = record.iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        if byte == b'"' && !quoted {
            quoted = ends_cell(previous);
        } else if byte == b'"' && bytes.next_if_eq(&b'"').is_none() {
            if !bytes.peek().is_none_or(|&next| ends_cell(next)) {
                return false;
            }
            quoted = false;
        }
        previous = byte;
    }
    !quoted
}
