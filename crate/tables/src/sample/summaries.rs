//! Tells the totals and statistics that people add to a column from the values themselves.

use crate::heading;
use crate::number::{Decimal, Reading};
use crate::table::Row;

pub(super) enum Kind {
    Value,
    /// Not a value, wherever it stands.
    Total,
    /// Not a value, for this reason, if only such rows follow it.
    Closing(&'static str),
}

/// Values in a column are rounded for display, so their total matches only this closely.
const ROUNDING: f64 = 1e-4;
/// Fewer values than this may add up to the next one by chance.
const TELLING_COUNT: usize = 5;

/// A running sum, under each decimal mark.
#[derive(Default)]
struct Sum {
    count: usize,
    under: [f64; 2],
}

fn both(reading: Reading) -> [f64; 2] {
    [Decimal::Point, Decimal::Comma].map(|mark| reading.under(mark).unwrap_or(0.0))
}

impl Sum {
    fn add(&mut self, reading: Reading) {
        self.count += 1;
        for (sum, value) in self.under.iter_mut().zip(both(reading)) {
            *sum += value;
        }
    }

    fn equals(&self, reading: Reading) -> bool {
        let mut pairs = self.under.into_iter().zip(both(reading));
        pairs.any(|(sum, value)| (sum - value).abs() < ROUNDING * value)
    }
}

/// What the rows so far have been like.
#[derive(Default)]
pub(super) struct Summaries {
    all: Sum,
    /// The values since the last total.
    group: Sum,
    largest: f64,
    /// Whether the first row's first cell is filled, and whether it is a number.
    opening: Option<(bool, bool)>,
    /// Labels such as "Average" that have turned out to be categories.
    categories: Vec<String>,
    last_line: u32,
    gaps: usize,
    /// Whether the row before was no plain value.
    is_closing: bool,
}

fn opening(row: &Row) -> (bool, bool) {
    (!row.text(0).is_empty(), row.number(0).is_some())
}

impl Summaries {
    /// Judges the next row, whose cell in the sample's column has this reading.
    pub fn judge(&mut self, row: &Row, reading: Option<Reading>) -> Kind {
        let follows_gap = self.all.count > 0 && row.line - 1 > self.last_line;
        self.last_line = row.line;
        self.gaps += usize::from(follows_gap);
        let is_apart = self.is_closing || (follows_gap && self.gaps == 1);
        let kind = match reading {
            _ if heading::is_total(row.first_text()) => Kind::Total,
            Some(reading) => self.kind_of(row, reading, is_apart),
            None => {
                self.is_closing = is_apart;
                return Kind::Value;
            }
        };
        self.is_closing = !matches!(kind, Kind::Value);
        match kind {
            Kind::Total => self.group = Sum::default(),
            Kind::Value => reading.into_iter().for_each(|value| self.count(row, value)),
            Kind::Closing(_) => {}
        }
        kind
    }

    /// Counts in a closing row that values have followed after all.
    pub fn readmit(&mut self, row: &Row, reading: Reading) {
        const MOST_CATEGORIES: usize = 16;
        if heading::is_statistic(row.first_text()) && self.categories.len() < MOST_CATEGORIES {
            self.categories.push(row.first_text().to_owned());
        }
        self.count(row, reading);
    }

    fn count(&mut self, row: &Row, reading: Reading) {
        self.opening.get_or_insert_with(|| opening(row));
        self.largest = self.largest.max(reading.size());
        self.all.add(reading);
        self.group.add(reading);
    }

    fn kind_of(&self, row: &Row, reading: Reading, is_apart: bool) -> Kind {
        let label = row.first_text();
        // "Total loss" is a kind of claim, so the word needs the figures on its side.
        let says_total = || row.filled().any(|c| heading::mentions_total(row.text(c)));
        let names_statistic = || {
            row.filled()
                .any(|c| heading::opens_with_statistic(row.text(c)))
        };
        let is_unlike = || self.opening.is_some_and(|first| first != opening(row));
        let adds_up = self.all.count > 1 && self.all.equals(reading);
        if self.all.count > 1 && (adds_up || self.group.equals(reading)) && says_total() {
            Kind::Total
        } else if adds_up && (self.all.count >= TELLING_COUNT || is_apart || is_unlike()) {
            Kind::Closing("the sum of the rows above")
        } else if self.categories.iter().any(|known| known == label) {
            Kind::Value
        } else if heading::is_statistic(label)
            || (reading.size() > self.largest && self.all.count > 1 && says_total())
            || (is_apart && (is_unlike() || names_statistic()))
        {
            Kind::Closing("a summary of the other rows")
        } else {
            Kind::Value
        }
    }
}
