//! Reads one column of positive numbers.

mod layout;

use crate::delimited::Shape;
use crate::error::{Error, Result, quote};
use crate::number::{self, Decimal, Evidence, Reading};
use crate::report::Report;
use crate::table::{self, Options, Row, Table};
use crate::{heading, limits};
use layout::Layout;
use serde::Serialize;
use std::ops::ControlFlow;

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
    let sample = table::open(bytes, options, Shape::Column, &mut |table, report| {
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
    let head = table.head(1000, 4_000_000)?;
    let delimiter = table.delimiter();
    let mut found = Found {
        report,
        ..Found::default()
    };
    let (column, columns) = match head.as_slice() {
        [row]
            if options.column.is_none()
                && row.filled().filter_map(|c| row.number(c)).count() > 2 =>
        {
            found
                .report
                .notes
                .push(format!("The values were read along line {}.", row.line));
            row.filled().for_each(|column| found.take(row, column));
            (format!("line {}", row.line), Vec::new())
        }
        _ => {
            let layout = Layout::find(&head, options.column.as_ref(), &mut found.report)?;
            found.take_column(table, &layout, progress)?;
            (layout.name, layout.numeric)
        }
    };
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
    /// The first line on which each currency or percent sign was seen.
    units: Vec<(char, u32)>,
    report: Report,
}

impl Found {
    fn take_column(
        &mut self,
        table: &mut dyn Table,
        layout: &Layout,
        progress: &mut dyn FnMut(f64),
    ) -> Result<()> {
        // An unquoted 1,234 adds a cell and moves the rest, so no cell of that row can be trusted.
        let width = layout.width.filter(|_| table.delimiter() == Some(','));
        let mut count = 0;
        // "Average" may be a category, so such rows count as statistics only if a few end the table.
        const MOST_STATISTICS: usize = 8;
        let mut statistics: Vec<Row> = Vec::new();
        table.visit(&mut |row, fraction| {
            if row.line < layout.first_line {
                return Ok(ControlFlow::Continue(()));
            }
            if count == limits::ROWS {
                return Err(table::too_long());
            }
            if count % 16_384 == 0 {
                progress(fraction);
            }
            count += 1;
            if width.is_some_and(|width| row.width() > width) {
                self.report.skip(
                    row.line,
                    &row.joined(),
                    "more cells than the header: is a comma unquoted?",
                );
            } else if heading::is_total(row.first_text()) {
                self.report.skip(row.line, &row.joined(), "a total");
            } else if heading::is_statistic(row.first_text()) && statistics.len() < MOST_STATISTICS
            {
                statistics.push(row.clone());
            } else {
                statistics
                    .drain(..)
                    .for_each(|held| self.take(&held, layout.column));
                self.take(row, layout.column);
            }
            Ok(ControlFlow::Continue(()))
        })?;
        for row in statistics {
            self.report
                .skip(row.line, &row.joined(), "a summary of the other rows");
        }
        Ok(())
    }

    fn take(&mut self, row: &Row, column: usize) {
        let text = row.text(column);
        let Some(reading) = row.number(column) else {
            return self.report.skip(
                row.line,
                text,
                if text.is_empty() {
                    "empty"
                } else {
                    "not a number"
                },
            );
        };
        // The sign is the same under both marks.
        match reading
            .under(Decimal::Point)
            .or(reading.under(Decimal::Comma))
        {
            Some(0.0) => self.report.skip(row.line, text, "zero"),
            Some(..0.0) => self.report.skip(row.line, text, "negative"),
            _ => {
                let unit = text.chars().find(|&c| number::is_unit(c));
                if let Some(unit) =
                    unit.filter(|&unit| self.units.iter().all(|seen| seen.0 != unit))
                {
                    self.units.push((unit, row.line));
                }
                self.evidence.add(row.line, text, reading);
                self.readings.push(reading);
                self.lines.push(row.line);
            }
        }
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
        if let [(first, a), (second, b), ..] = self.units[..] {
            self.report.notes.push(format!("The column mixes {first} (line {a}) and {second} (line {b}). Nothing was converted."));
        }
        (values, self.report)
    }
}
