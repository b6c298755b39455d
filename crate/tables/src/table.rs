//! A file as a stream of rows, whatever its format.

use crate::delimited::{Delimited, Shape};
use crate::error::{Error, Result};
use crate::matrix::MatrixKind;
use crate::number::{self, Decimal, Reading};
use crate::report::Report;
use crate::terms::FormName;
use crate::{decode, limits, workbook};
use csv::StringRecord;
use serde::Deserialize;
use std::ops::ControlFlow;

/// A column, by its heading or by its position from 0.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(untagged)]
pub enum Column {
    /// The position, from 0.
    Index(usize),
    /// The heading, in any case.
    Name(String),
}

/// Settings that settle what a file leaves open. Each reader uses those that concern it.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// `,`, `;`, a tab, `|`, a space, or `none` for a single column.
    pub delimiter: Option<String>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// The column of a sample.
    pub column: Option<Column>,
    /// The names to which a matrix's labels are matched, in the order wanted.
    pub names: Option<Vec<String>>,
    /// What a matrix holds.
    pub kind: Option<MatrixKind>,
    /// The form of a table of terms that has no header.
    pub form: Option<FormName>,
    /// The level of error factors, or the probability between `low` and `high`, where a table has none.
    pub level: Option<f64>,
}

/// A row with at least one filled cell.
#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    /// The line of the file or the row of the sheet, from 1.
    pub line: u32,
    pub cells: StringRecord,
    /// Which cells a workbook stored as numbers. Their text has a decimal point in every locale.
    pub stored: Vec<bool>,
}

impl Row {
    pub fn text(&self, column: usize) -> &str {
        let invisible =
            |c: char| c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}'..='\u{200F}');
        let text = self.cells.get(column).unwrap_or("").trim_matches(invisible);
        // A quote after a space, as in `a, "b"`, is left in the cell by the CSV reader.
        text.strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'))
            .unwrap_or(text)
    }

    pub fn is_stored(&self, column: usize) -> bool {
        self.stored.get(column) == Some(&true)
    }

    pub fn number(&self, column: usize) -> Option<Reading> {
        let text = self.text(column);
        if self.is_stored(column) {
            return text
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite())
                .map(Reading::certain);
        }
        number::read(text)
    }

    /// The positions of the cells that are not empty.
    pub fn filled(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.cells.len()).filter(|&column| !self.text(column).is_empty())
    }

    /// The number of cells up to the last filled one.
    pub fn width(&self) -> usize {
        self.filled().next_back().map_or(0, |last| last + 1)
    }

    pub fn has_number(&self) -> bool {
        self.filled().any(|column| self.number(column).is_some())
    }

    pub fn first_text(&self) -> &str {
        self.filled().next().map_or("", |column| self.text(column))
    }

    pub fn joined(&self) -> String {
        self.filled()
            .map(|column| self.text(column))
            .collect::<Vec<_>>()
            .join(" | ")
    }
}

/// Takes a row and the fraction of the table that has been read.
pub(crate) type Visitor<'a> = dyn FnMut(&Row, f64) -> Result<ControlFlow<()>> + 'a;

/// Rows that can be streamed, from the top, any number of times.
pub(crate) trait Table {
    fn visit(&mut self, visitor: &mut Visitor) -> Result<()>;

    /// What separates the cells of a text file.
    fn delimiter(&self) -> Option<char>;

    /// Up to `count` rows from the top, stopping early once they hold `bytes` of text and cells.
    fn head(&mut self, count: usize, bytes: usize) -> Result<Vec<Row>> {
        let (mut rows, mut held) = (Vec::new(), 0);
        self.visit(&mut |row, _| {
            held += weight(row);
            rows.push(row.clone());
            let more = rows.len() < count && held < bytes;
            Ok(if more {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            })
        })?;
        Ok(rows)
    }

    /// Every row of a table that has a row for each term.
    fn all(&mut self, what: &str) -> Result<Vec<Row>> {
        const TITLES_AND_NOTES: usize = 100;
        let most = limits::TERMS + TITLES_AND_NOTES;
        let rows = self.head(most, limits::FILE_BYTES)?;
        if rows.len() == most || rows.iter().map(weight).sum::<usize>() >= limits::FILE_BYTES {
            return Err(too_many_terms(what));
        }
        Ok(rows)
    }
}

/// Whether a column counts 0, 1, 2 or 1, 2, 3 down the rows.
pub(crate) fn counts_rows(body: &[Row], column: usize) -> bool {
    let numbers: Vec<Option<usize>> = body
        .iter()
        .filter(|row| row.number(column).is_some())
        .map(|row| row.text(column).parse().ok())
        .collect();
    let from = |start: usize| {
        numbers
            .iter()
            .enumerate()
            .all(|(i, &number)| number == Some(start + i))
    };
    numbers.len() > 1 && (from(0) || from(1))
}

/// About the bytes that a row takes in memory.
fn weight(row: &Row) -> usize {
    row.cells.as_slice().len() + 8 * row.cells.len()
}

pub(crate) fn too_many_terms(what: &str) -> Error {
    Error::new(format!(
        "The {what} is too large: the limit is {} terms.",
        limits::TERMS
    ))
}

pub(crate) fn too_long() -> Error {
    Error::new(format!(
        "The table is too long: the limit is {} million rows.",
        limits::ROWS / 1_000_000
    ))
}

pub(crate) fn too_wide(line: u32) -> Error {
    Error::new(format!(
        "Line {line} is too long: the limit is {} cells and {} MB in a row.",
        limits::COLUMNS,
        limits::LINE_BYTES / 1_000_000
    ))
}

/// Opens a file of any format and gives its table to `read`, with a report to go on with.
pub(crate) fn open<T>(
    bytes: &[u8],
    options: &Options,
    shape: Shape,
    read: &mut dyn FnMut(&mut dyn Table, Report) -> Result<T>,
) -> Result<T> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(Error::new(format!(
            "The file has {} MB: the limit is {} MB.",
            bytes.len().div_ceil(1_000_000),
            limits::FILE_BYTES / 1_000_000
        )));
    }
    if bytes.starts_with(b"PK\x03\x04") {
        return workbook::open(bytes, options, read);
    }
    if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(Error::new(
            "The file is an old xls workbook or has a password. Save it as xlsx or CSV, without one.",
        ));
    }
    let (text, remark) = decode::decode(bytes)?;
    if text.trim().is_empty() {
        return Err(Error::new("The table is empty."));
    }
    let mut table = Delimited::new(&text, options, shape)?;
    let remarks = remark.into_iter().chain(table.remark).map(String::from);
    read(
        &mut table,
        Report {
            notes: remarks.collect(),
            ..Report::default()
        },
    )
}
