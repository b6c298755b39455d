//! Finds the rows of a text file that a delimiter inside a cell has pushed out of line.

use crate::cells::Row;

/// An unquoted 1,234 adds a cell and moves the rest, so no cell of that row can be trusted.
#[derive(Clone, Copy)]
pub(crate) struct Overflow {
    /// The header's cells, and those of them up to its last heading.
    cells: usize,
    headed: usize,
    /// The cells of a sound row, which may end in a delimiter that the header lacks.
    usual: usize,
}

impl Overflow {
    pub fn new(header: &Row, body: &[Row]) -> Self {
        let cells = header.cells.len();
        let lengths = body.iter().map(|row| row.cells.len());
        Self {
            cells,
            headed: header.width(),
            usual: lengths.filter(|&n| n >= cells).min().unwrap_or(cells),
        }
    }

    /// Why this row cannot be used, if it has too many cells.
    pub fn fault(self, row: &Row, delimiter: Option<char>) -> Option<&'static str> {
        if row.cells.len() <= self.cells {
            return None;
        }
        let spills = row.width() > self.headed;
        match delimiter? {
            ',' => (spills || (row.cells.len() > self.usual && has_split_number(row)))
                .then_some("more cells than the header: is a comma unquoted?"),
            // Other delimiters are rare inside a cell, so words past the header are a remark.
            _ => (spills && row.number(row.width() - 1).is_some())
                .then_some("more cells than the header"),
        }
    }
}

fn has_split_number(row: &Row) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let mut pairs = row.cells.iter().zip(row.cells.iter().skip(1));
    pairs.any(|(left, right)| left.ends_with(is_digit) && right.starts_with(is_digit))
}
