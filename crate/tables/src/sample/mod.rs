//! Reads one column of positive numbers.

mod column;
mod header;
mod summaries;

use crate::cells::{Row, Table, UNCALCULATED};
use crate::error::{Error, Result, quote};
use crate::layout::{self, Shape, heading, titles};
use crate::limits;
use crate::numbers::{self, Evidence, Reading, units};
use crate::options::{Decimal, Options};
use crate::report::{Report, Topic};
use column::Layout;
use serde::Serialize;
use std::ops::ControlFlow;
use summaries::{Kind, Summaries};

/// The rows from which the layout is found.
const HEAD_ROWS: usize = 1000;

/// A column of positive numbers.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Sample {
    /// The usable values, in the file's order.
    #[serde(skip)]
    pub values: Vec<f64>,
    /// The heading of the column, or `column 1` and so on where it has none.
    pub column: String,
    /// Every column that holds numbers.
    pub columns: Vec<String>,
    /// What was left out or assumed.
    #[serde(flatten)]
    pub report: Report,
}

/// Reads a sample in one pass, telling `progress` now and then the fraction that is done.
pub fn read_sample(
    bytes: &[u8],
    options: &Options,
    progress: &mut dyn FnMut(f64),
) -> Result<Sample> {
    let sample = layout::open(bytes, options, Shape::Column, &mut |table, report| {
        read(table, report, options, progress)
    })?;
    progress(1.0);
    Ok(sample)
}

fn read(
    table: &mut dyn Table,
    report: Report,
    options: &Options,
    progress: &mut dyn FnMut(f64),
) -> Result<Sample> {
    let head = table.head(HEAD_ROWS, 4_000_000)?;
    let delimiter = table.delimiter();
    let mut found = Found {
        report,
        ..Found::default()
    };
    let is_title = |row: &Row| row.filled().count() == 1 && !row.has_number();
    let (column, columns) = match head.as_slice() {
        [above @ .., row]
            if options.column.is_none()
                && row.numbers().count() > 2
                && above.iter().all(is_title) =>
        {
            titles::set_aside(above, "a title", &mut found.report);
            found.report.note(
                Topic::Layout,
                format!("The values were read along line {}.", row.line),
            );
            row.filled()
                .for_each(|column| found.take(row, column, row.number(column)));
            (format!("line {}", row.line), Vec::new())
        }
        _ => {
            let layout = Layout::find(&head, options, &mut found.report)?;
            found.take_column(table, &head, &layout, progress)?;
            (layout.name, layout.numeric)
        }
    };
    // One such formula is likely a summary; more are values, without which the sample is not fair.
    if let (count, Some(line)) = found.uncalculated
        && (count > 1 || found.readings.is_empty())
    {
        return Err(Error::uncalculated(&quote(&column), line));
    }
    let mut elsewhere = Evidence::default();
    for row in &head {
        for (column, reading) in row
            .filled()
            .filter_map(|column| Some((column, row.number(column)?)))
        {
            elsewhere.add(row.line, row.text(column), reading);
        }
    }
    let decimal = match options.decimal {
        Some(decimal) => decimal,
        None => found
            .evidence
            .decide(&elsewhere, delimiter, &mut found.report)?,
    };
    let (values, report) = found.resolve(decimal);
    if values.is_empty() {
        let (column, cause) = (quote(&column), report.first_cause());
        return Err(Error::new(format!(
            "There is no positive number under {column}.{cause}"
        )));
    }
    Ok(Sample {
        values,
        column,
        columns,
        report,
    })
}

/// The cells read so far, still under both decimal marks.
#[derive(Default)]
struct Found {
    readings: Vec<Reading>,
    lines: Vec<u32>,
    evidence: Evidence,
    /// The first two currencies or percent signs, each with the line on which it was first seen.
    units: Vec<(String, u32)>,
    /// How many formulas have no result, and the line of the first.
    uncalculated: (usize, Option<u32>),
    report: Report,
}

impl Found {
    fn take_column(
        &mut self,
        table: &mut dyn Table,
        head: &[Row],
        layout: &Layout,
        progress: &mut dyn FnMut(f64),
    ) -> Result<()> {
        /// More closing rows than this are values after all.
        const MOST_CLOSING: usize = 12;
        let (column, delimiter) = (layout.column, table.delimiter());
        let unit = heading::meaning(&layout.name).words.unit;
        let multiple = unit.map_or(0, |unit| unit.exponent);
        let top = head.partition_point(|row| row.line < layout.first_line);
        let mut summaries = Summaries::new(
            &head[top..],
            column,
            head.len() < HEAD_ROWS,
            &mut self.report,
        );
        let mut closing: Vec<(Row, Reading, &str)> = Vec::new();
        let (mut count, mut overflows, mut first_overflow) = (0, 0, None);
        table.visit(&mut |row, fraction| {
            if row.line < layout.first_line {
                return Ok(ControlFlow::Continue(()));
            }
            if count == limits::ROWS {
                return Err(Error::too_long());
            }
            if count % 16_384 == 0 {
                progress(fraction);
            }
            count += 1;
            if let Some(fault) = layout
                .overflow
                .and_then(|check| check.fault(row, delimiter))
            {
                overflows += 1;
                first_overflow.get_or_insert((row.line, fault));
                self.report.skip(row.line, &row.joined(), fault);
                return Ok(ControlFlow::Continue(()));
            }
            let power = row.power_to_heading(column, multiple);
            let reading = row.amount(column).map(|reading| reading.shifted(power));
            // No statistic is given twice, so a label that comes again is a category.
            let repeats = || {
                closing
                    .iter()
                    .any(|held| held.0.first_text() == row.first_text())
            };
            match (summaries.judge(row, reading), reading) {
                (Kind::Total, _) => self.report.skip(row.line, &row.joined(), "a total"),
                (_, None) => self.take(row, column, None),
                (Kind::Closing(reason), Some(reading))
                    if closing.len() < MOST_CLOSING && !repeats() =>
                {
                    closing.push((row.clone(), reading, reason));
                }
                _ => {
                    for (held, reading, _) in closing.drain(..) {
                        summaries.readmit(&held, reading);
                        self.take(&held, column, Some(reading));
                    }
                    self.take(row, column, reading);
                }
            }
            Ok(ControlFlow::Continue(()))
        })?;
        // What is left would be the small amounts alone, which is no fair sample.
        if let Some((line, fault)) =
            first_overflow.filter(|_| overflows > 2 && 5 * overflows > count)
        {
            return Err(Error::new(format!(
                "{overflows} of {count} rows, from line {line} on, cannot be used ({fault})."
            )));
        }
        for (row, _, reason) in closing {
            self.report.skip(row.line, &row.joined(), reason);
        }
        Ok(())
    }

    fn take(&mut self, row: &Row, column: usize, reading: Option<Reading>) {
        let text = row.text(column);
        let reason = match reading {
            None if text.is_empty() => "empty",
            None if text == UNCALCULATED => {
                self.uncalculated.0 += 1;
                self.uncalculated.1.get_or_insert(row.line);
                "open the workbook in a spreadsheet and save it again"
            }
            None => "not a number",
            Some(reading) if reading.size() == 0.0 => "zero",
            Some(reading) if reading.size() < 0.0 => "negative",
            Some(reading) => {
                let split = units::split_multiple(text);
                let unit = numbers::unit(split.as_ref().map_or(text, |split| &split.0));
                if !unit.is_empty()
                    && self.units.len() < 2
                    && self.units.iter().all(|seen| seen.0 != unit)
                {
                    self.units.push((unit.to_owned(), row.line));
                }
                self.evidence.add(row.line, text, reading);
                self.readings.push(reading);
                return self.lines.push(row.line);
            }
        };
        self.report.skip(row.line, text, reason);
    }

    fn resolve(mut self, decimal: Decimal) -> (Vec<f64>, Report) {
        let other = if decimal == Decimal::Point {
            Decimal::Comma
        } else {
            Decimal::Point
        };
        let (mut values, mut late) = (Vec::with_capacity(self.readings.len()), Report::default());
        for (reading, line) in self.readings.into_iter().zip(self.lines) {
            match reading.under(decimal).filter(|&value| value > 0.0) {
                Some(value) => values.push(value),
                None => {
                    let text = reading.under(other).unwrap_or(0.0).to_string();
                    late.skip(line, &text, "written with the other decimal mark");
                }
            }
        }
        self.report.merge(late);
        if let [(first, a), (second, b)] = &self.units[..] {
            self.report.assume(Topic::Units, format!("The column mixes {first} (line {a}) and {second} (line {b}). Nothing was converted."));
        }
        (values, self.report)
    }
}
