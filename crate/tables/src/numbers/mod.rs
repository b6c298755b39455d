//! Cells as numbers.

mod decimal;
mod spelling;
pub(crate) mod units;

pub(crate) use decimal::Evidence;
pub(crate) use spelling::{Reading, read, shift, unit};

use crate::cells::{CURRENCIES, Row};

impl Row {
    pub fn number(&self, column: usize) -> Option<Reading> {
        let text = self.text(column);
        if !self.is_stored(column) {
            return read(text);
        }
        let value: f64 = match text.strip_suffix('%') {
            Some(percent) => format!("{percent}e-2").parse().ok()?,
            None => text.trim_start_matches(CURRENCIES).parse().ok()?,
        };
        value.is_finite().then(|| Reading::certain(value))
    }

    /// The positions of the cells that are numbers.
    pub fn numbers(&self) -> impl Iterator<Item = usize> {
        self.filled()
            .filter(|&column| self.number(column).is_some())
    }

    pub fn has_number(&self) -> bool {
        self.numbers().next().is_some()
    }

    /// A number that may carry a unit which only a term's figures have: `-95 dBm`, `$4m`, `300k`.
    pub fn figure(&self, column: usize) -> Option<Reading> {
        let text = self.text(column);
        self.number(column)
            .or_else(|| read(units::without_decibels(text)?))
            .or_else(|| units::abbreviated(text))
    }
}
