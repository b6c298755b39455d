//! Reads a table of named, weighted terms, each in any of the forms that describe a lognormal.

mod assumptions;
mod cells;
mod checks;
mod rows;
mod term;
mod units;

pub use term::{Count, Form, Quantile, Term};
pub use units::Units;

use crate::cells::{DATE, Row, Table, UNCALCULATED};
use crate::error::{Error, Result, excerpt};
use crate::layout::columns::Columns;
use crate::layout::overflow::Overflow;
use crate::layout::{self, Shape, extent, header, words};
use crate::limits;
use crate::numbers::Evidence;
use crate::options::{Decimal, Options};
use crate::preview::{Preview, PreviewColumn, PreviewRow};
use crate::report::Report;
use crate::role::Role;
use cells::Reader;
use rows::LeftOut;
use serde::Serialize;
use std::collections::BTreeMap;

/// A table of terms.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Terms {
    /// The usable rows.
    pub terms: Vec<Term>,
    /// The role of each column, as [`Options::columns`] takes them.
    pub columns: BTreeMap<String, Role>,
    /// The constant to add to the sum, where the table has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shift: Option<f64>,
    /// What the figures are in.
    #[serde(flatten)]
    pub units: Units,
    /// The table as it was read.
    pub preview: Preview,
    /// What was left out or assumed.
    #[serde(flatten)]
    pub report: Report,
}

/// Reads a table of terms. Its header says what the columns are; rows may differ in their form.
pub fn read_terms(bytes: &[u8], options: &Options) -> Result<Terms> {
    if let Some(level) = options
        .level
        .filter(|level| !(*level > 0.0 && *level < 1.0))
    {
        return Err(Error::new(format!(
            "level is {level}, but must be between 0 and 1."
        )));
    }
    if let Some(horizon) = options
        .horizon
        .filter(|horizon| !(*horizon > 0.0 && horizon.is_finite()))
    {
        return Err(Error::new(format!(
            "horizon is {horizon}, but must be positive."
        )));
    }
    layout::open(bytes, options, Shape::Grid, &mut |table, report| {
        read(table, report, options)
    })
}

fn read(table: &mut dyn Table, mut report: Report, options: &Options) -> Result<Terms> {
    let mut body = layout::rows::all(table, "table")?;
    let header::Top { titles, header } = header::take(&mut body, options, &mut report);
    let own = extent::own_rows(header.as_ref(), &body);
    let overflow = header
        .as_ref()
        .or(body.first())
        .map(|first| Overflow::new(first, &body[..own]));
    let left_out = body.iter().enumerate().map(|(k, row)| {
        let fault = overflow.and_then(|check| check.fault(row, table.delimiter()));
        match (options.rows.get(&row.line), fault) {
            (Some(false), _) => Some(LeftOut::choice("left out on request")),
            (None, _) if k >= own => Some(LeftOut::choice("part of another table")),
            (_, fault) => fault.map(LeftOut::fault),
        }
    });
    let left_out: Vec<Option<LeftOut>> = left_out.collect();
    let candidates = body
        .iter()
        .zip(&left_out)
        .filter(|(_, left_out)| left_out.is_none());
    let candidates: Vec<Row> = candidates.map(|(row, _)| row.clone()).collect();
    // With no row to go by, the rows that were left out still show what the columns hold.
    let shown = if candidates.iter().any(Row::has_number) {
        candidates
    } else {
        body[..own].to_vec()
    };
    let columns = Columns::find(header.as_ref(), &shown, options, &mut report)?;
    for key in &options.fill_down {
        fill_down(&mut body[..own], columns.0[columns.find_key(key)?].position);
    }
    let mut sheet = Sheet {
        titles,
        header,
        body: &body,
        left_out,
        columns,
        options,
        report,
    };
    sheet.terms(&shown, table.delimiter()).map_err(|error| {
        let has_numbers = body.iter().any(Row::has_number);
        Error {
            preview: has_numbers.then(|| Box::new(sheet.preview())),
            ..error
        }
    })
}

/// Copies into each empty cell of a column the last filled one above it.
fn fill_down(body: &mut [Row], column: usize) {
    let mut source: Option<Row> = None;
    for row in body.iter_mut().filter(|row| row.has_amount()) {
        if !row.text(column).is_empty() {
            source = Some(row.clone());
        } else if let Some(source) = &source {
            let cell = |place| (if place == column { source } else { &*row }, place);
            *row = Row::gathered(row.line, (0..row.cells.len().max(column + 1)).map(cell));
        }
    }
}

/// A table, and all that is known of it so far.
struct Sheet<'a> {
    titles: Vec<Row>,
    header: Option<Row>,
    body: &'a [Row],
    /// For each row of the body.
    left_out: Vec<Option<LeftOut>>,
    columns: Columns,
    options: &'a Options,
    report: Report,
}

impl Sheet<'_> {
    /// Reads the terms. The columns are judged by the rows that are `shown`.
    fn terms(&mut self, shown: &[Row], delimiter: Option<char>) -> Result<Terms> {
        self.check_cells(shown)?;
        checks::roles(&mut self.columns, self.header.as_ref(), shown, self.options)?;
        checks::level(&self.columns, self.options)?;
        units::settle(
            &mut self.columns,
            &self.titles,
            self.options,
            &mut self.report,
        )?;
        let decimal = self.decimal(shown, delimiter)?;
        checks::rates(&self.columns, shown, self.options, decimal)?;
        checks::direction(&mut self.columns, shown, decimal, &mut self.report);

        let reader = Reader {
            columns: &self.columns,
            options: self.options,
            decimal,
            reference_level: units::reference_level(&self.columns, shown),
            used: Default::default(),
        };
        let reading = rows::read(&reader, self.body, &mut self.left_out);
        for (row, left_out) in self.body.iter().zip(&self.left_out) {
            if let Some(LeftOut { reason, .. }) = left_out {
                self.report.skip(row.line, &row.joined(), reason);
            }
        }
        if reading.terms.is_empty() {
            return Err(Error::new(format!(
                "The table has no usable term.{}",
                self.report.first_cause()
            )));
        }
        if reading.terms.len() > limits::TERMS {
            return Err(Error::too_many_terms("table"));
        }
        let rows: Vec<&Row> = reading.terms.iter().map(|taken| taken.row).collect();
        let units = units::describe(
            &self.columns,
            &rows,
            reader.reference_level,
            &mut self.report,
        );
        let remarks = self.body.iter().filter(|row| row.filled().count() == 1);
        layout::titles::quote_telling(remarks, &mut self.report);
        assumptions::state(&reader, &reading, &mut self.report);
        let roles = self
            .columns
            .0
            .iter()
            .filter_map(|column| Some((column.key.clone(), column.role?)));
        Ok(Terms {
            terms: reading.terms.into_iter().map(|taken| taken.term).collect(),
            columns: roles.collect(),
            shift: reading.shift,
            units,
            preview: self.preview(),
            report: std::mem::take(&mut self.report),
        })
    }

    /// Refuses a table in which a term needs a cell that a workbook shows as a number, but does not hold as one.
    fn check_cells(&self, rows: &[Row]) -> Result<()> {
        let needed = || {
            self.columns
                .0
                .iter()
                .filter(|column| column.role.is_none_or(Role::is_figure))
        };
        let is_total = |row: &Row| row.filled().any(|column| words::is_total(row.text(column)));
        for row in rows.iter().filter(|row| !is_total(row)) {
            if let Some(column) = needed().find(|column| row.text(column.position) == UNCALCULATED)
            {
                return Err(Error::uncalculated(&column.title(), row.line));
            }
            if let Some((column, _)) = self
                .columns
                .figures()
                .find(|(column, _)| row.text(column.position) == DATE)
            {
                let (title, line) = (column.title(), row.line);
                return Err(Error::new(format!(
                    "{title} on line {line} is {DATE}. Write it as a number, such as of hours."
                )));
            }
        }
        Ok(())
    }

    fn decimal(&mut self, rows: &[Row], delimiter: Option<char>) -> Result<Decimal> {
        let mut evidence = Evidence::default();
        for row in rows {
            for (column, _) in self.columns.figures() {
                if let Some(reading) = row.figure(column.position) {
                    evidence.add(row.line, row.text(column.position), reading);
                }
            }
        }
        match self.options.decimal {
            Some(decimal) => Ok(decimal),
            None => evidence.decide(&Evidence::default(), delimiter, &mut self.report),
        }
    }

    fn preview(&self) -> Preview {
        /// More columns than this are not a table that anyone would correct by hand.
        const MOST_COLUMNS: usize = 100;
        let columns = &self.columns.0[..self.columns.0.len().min(MOST_COLUMNS)];
        let rows = self
            .body
            .iter()
            .zip(&self.left_out)
            .map(|(row, left_out)| PreviewRow {
                line: row.line,
                cells: columns
                    .iter()
                    .map(|column| excerpt(row.text(column.position)))
                    .collect(),
                reason: left_out.as_ref().map(|left_out| left_out.reason.clone()),
                faulty: left_out.as_ref().is_some_and(|left_out| left_out.is_faulty),
            });
        let headings = columns.iter().map(|column| PreviewColumn {
            key: column.key.clone(),
            heading: excerpt(&column.heading),
            role: column.role,
            guessed: !column.is_given && (column.is_guess || column.role == Some(Role::Ignore)),
        });
        Preview {
            columns: headings.collect(),
            rows: rows.collect(),
        }
    }
}
