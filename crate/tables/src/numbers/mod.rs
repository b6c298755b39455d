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

    /// A number that may carry a multiple: `$4m`, `300k`.
    pub fn amount(&self, column: usize) -> Option<Reading> {
        self.number(column)
            .or_else(|| units::abbreviated(self.text(column)))
    }

    pub fn has_amount(&self) -> bool {
        self.filled().any(|column| self.amount(column).is_some())
    }

    /// An amount, or a level such as `-95 dBm`.
    pub fn figure(&self, column: usize) -> Option<Reading> {
        self.amount(column)
            .or_else(|| read(units::split_decibels(self.text(column))?.0))
    }

    /// The power of ten that brings a cell to the multiple, 10^`heading`, that its heading states.
    /// Under "$k" a bare 300 is in that multiple already, and `$0.3m` is not.
    pub fn power_to_heading(&self, column: usize, heading: i32) -> i32 {
        if heading == 0 {
            0
        } else if units::split_multiple(self.text(column)).is_some() {
            -heading
        } else {
            -self.power_shown(column)
        }
    }
}
