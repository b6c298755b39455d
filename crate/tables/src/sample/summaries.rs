//! Tells the totals and statistics that people add to a column from the values themselves.

use crate::cells::Row;
use crate::layout::words;
use crate::numbers::Reading;
use crate::options::Decimal;
use crate::report::{Report, Topic};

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
    /// Whether "Total" is a kind of row here, as it is a kind of loss.
    total_is_category: bool,
    last_line: u32,
    gaps: usize,
    /// Whether the row before was no plain value.
    is_closing: bool,
}

fn opening(row: &Row) -> (bool, bool) {
    (!row.text(0).is_empty(), row.number(0).is_some())
}

/// The cell that calls a row a total.
fn total_label(row: &Row) -> Option<usize> {
    // Most cells are figures, which this first test passes over cheaply.
    let is_word = |cell: &str| !cell.starts_with(|c: char| c.is_ascii_digit());
    (0..)
        .zip(&row.cells)
        .position(|(column, cell)| is_word(cell) && words::is_total(row.text(column)))
}

/// Whether the rows labelled "Total" are a category: most add up nothing above or below them, and
/// they recur or stand among other labels that do. `is_whole` says that no more rows follow.
fn total_is_category(rows: &[Row], column: usize, is_whole: bool) -> bool {
    /// Totals of figures that are rounded for display match to this.
    const DISPLAY: f64 = 0.01;
    let values: Vec<(f64, Option<usize>, &Row)> = rows
        .iter()
        .filter_map(|row| Some((row.number(column)?.size(), total_label(row), row)))
        .collect();
    let plain = |part: &[(f64, Option<usize>, &Row)]| {
        part.iter()
            .filter(|row| row.1.is_none())
            .map(|row| row.0)
            .sum::<f64>()
    };
    let labelled: Vec<usize> = (0..values.len())
        .filter(|&k| values[k].1.is_some())
        .collect();
    let adds_up = |&(place, &k): &(usize, &usize)| {
        let start = place.checked_sub(1).map_or(0, |before| labelled[before]);
        let end = labelled.get(place + 1).copied().unwrap_or(values.len());
        let value = values[k].0;
        let sums = [
            &values[start..k],
            &values[..k],
            &values[k..end],
            &values[k..],
        ]
        .map(plain);
        sums.iter()
            .any(|sum| (sum - value).abs() <= DISPLAY * value.abs())
            || (!is_whole && value > sums[3])
    };
    let totals = labelled.iter().enumerate().filter(adds_up).count();
    let Some((&first, label)) = labelled
        .first()
        .and_then(|first| Some((first, values[*first].1?)))
    else {
        return false;
    };
    let mut seen = std::collections::HashSet::new();
    let recurs = values
        .iter()
        .map(|row| row.2.text(label))
        .any(|text| !text.is_empty() && !seen.insert(text));
    let is_plain_word = labelled
        .iter()
        .all(|&k| values[k].2.text(label).eq_ignore_ascii_case("total"));
    let only_closes = labelled.len() == 1
        && values[first + 1..]
            .iter()
            .all(|row| words::is_statistic(row.2.first_text()));
    is_plain_word
        && recurs
        && !only_closes
        && 2 * totals <= labelled.len()
        && totals < labelled.len()
}

impl Summaries {
    /// Starts from a look at the first `rows`, which are all of them if the table `is_whole`.
    pub fn new(rows: &[Row], column: usize, is_whole: bool, report: &mut Report) -> Self {
        let total_is_category = total_is_category(rows, column, is_whole);
        if total_is_category {
            report.assume(Topic::Total, "The rows labelled \"Total\" do not add up the others, so they were read as values.");
        }
        Self {
            total_is_category,
            ..Self::default()
        }
    }

    /// Judges the next row, whose cell in the sample's column has this reading.
    pub fn judge(&mut self, row: &Row, reading: Option<Reading>) -> Kind {
        let follows_gap = self.all.count > 0 && row.line - 1 > self.last_line;
        self.last_line = row.line;
        self.gaps += usize::from(follows_gap);
        let is_apart = self.is_closing || (follows_gap && self.gaps == 1);
        let label = total_label(row).map(|column| row.text(column));
        let is_category = self.total_is_category
            && label.is_some_and(|label| label.eq_ignore_ascii_case("total"));
        let kind = match reading {
            Some(reading) if is_category && self.all.count > 1 && self.all.equals(reading) => {
                Kind::Closing("the sum of the rows above")
            }
            _ if is_category => Kind::Value,
            _ if label.is_some() => Kind::Total,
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
        if words::is_statistic(row.first_text()) && self.categories.len() < MOST_CATEGORIES {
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
        let says_total = || row.filled().any(|c| words::mentions_total(row.text(c)));
        let names_statistic = || {
            row.filled()
                .any(|c| words::opens_with_statistic(row.text(c)))
        };
        let is_unlike = || self.opening.is_some_and(|first| first != opening(row));
        let adds_up = self.all.count > 1 && self.all.equals(reading);
        if self.all.count > 1 && (adds_up || self.group.equals(reading)) && says_total() {
            Kind::Total
        } else if adds_up && (self.all.count >= TELLING_COUNT || is_apart || is_unlike()) {
            Kind::Closing("the sum of the rows above")
        } else if self.categories.iter().any(|known| known == label) {
            Kind::Value
        } else if words::is_statistic(label)
            || (reading.size() > self.largest && self.all.count > 1 && says_total())
            || (is_apart && (is_unlike() || names_statistic()))
        {
            Kind::Closing("a summary of the other rows")
        } else {
            Kind::Value
        }
    }
}
