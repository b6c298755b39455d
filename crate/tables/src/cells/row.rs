//! Rows of text, and tables that stream them.

use crate::error::Result;
use csv::StringRecord;
use std::ops::ControlFlow;

/// The text of a workbook's cell whose formula was saved without its result.
pub(crate) const UNCALCULATED: &str = "a formula with no saved result";
/// The text of a workbook's cell that is formatted as a date, a time or a duration.
pub(crate) const DATE: &str = "a date, time or duration";

/// The signs that a workbook's format may put before a stored number.
pub(crate) const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '₹'];

/// A row with at least one filled cell.
#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    /// The line of the file or the row of the sheet, from 1.
    pub line: u32,
    pub cells: StringRecord,
    /// Which cells a program stored as numbers. Their text has a decimal point in every locale.
    pub stored: Vec<bool>,
    /// The cells that a workbook shows in thousands or millions, each with that power of ten.
    pub shown_in: Vec<(usize, i32)>,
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

    /// The power of ten by which a workbook divides a cell before showing it.
    pub fn power_shown(&self, column: usize) -> i32 {
        let found = self.shown_in.iter().find(|cell| cell.0 == column);
        found.map_or(0, |cell| cell.1)
    }

    /// The positions of the cells that are not empty.
    pub fn filled(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.cells.len()).filter(|&column| !self.text(column).is_empty())
    }

    /// The number of cells up to the last filled one.
    pub fn width(&self) -> usize {
        self.filled().next_back().map_or(0, |last| last + 1)
    }

    /// About the bytes that the row takes in memory.
    pub fn bytes(&self) -> usize {
        self.cells.as_slice().len() + 8 * self.cells.len()
    }

    pub fn first_text(&self) -> &str {
        self.filled().next().map_or("", |column| self.text(column))
    }

    /// A row on `line` whose cells are taken from other rows, each as (row, column).
    pub fn gathered<'a>(line: u32, cells: impl IntoIterator<Item = (&'a Row, usize)>) -> Self {
        let mut gathered = Self {
            line,
            ..Self::default()
        };
        for (row, column) in cells {
            gathered.push(row.text(column), row.is_stored(column));
            gathered.show_last_in(row.power_shown(column));
        }
        gathered
    }

    pub fn push(&mut self, text: &str, stored: bool) {
        if stored {
            self.stored.resize(self.cells.len(), false);
            self.stored.push(true);
        }
        self.cells.push_field(text);
    }

    /// Records the power of ten in which the last cell is shown.
    pub fn show_last_in(&mut self, power: i32) {
        if power != 0 {
            self.shown_in.push((self.cells.len() - 1, power));
        }
    }

    pub fn clear(&mut self) {
        self.shown_in.clear();
        self.cells.clear();
        self.stored.clear();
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
            held += row.bytes();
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
}
