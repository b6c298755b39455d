//! Reads a table of named, weighted terms, each in any of the forms that describe a lognormal.

mod cells;
mod checks;
mod term;

pub use term::{Count, Form, Quantile, Term};

use crate::cells::{DATE, Row, Table, UNCALCULATED};
use crate::error::{Error, Result, excerpt, quote_all};
use crate::layout::columns::Columns;
use crate::layout::overflow::Overflow;
use crate::layout::totals::{self, Figures, Verdict};
use crate::layout::{self, Shape, extent, header, rows, words};
use crate::limits;
use crate::numbers::Evidence;
use crate::options::{Decimal, Options};
use crate::preview::{Preview, PreviewColumn, PreviewRow};
use crate::report::{Report, Topic};
use crate::role::Role;
use cells::Reader;
use serde::Serialize;
use std::collections::BTreeMap;

/// A table of terms.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Terms {
    /// The usable rows.
    pub terms: Vec<Term>,
    /// The role of each column, as [`Options::columns`] takes them.
    pub columns: BTreeMap<String, Role>,
    /// The currency of the amounts, where the table shows one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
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
    layout::open(bytes, options, Shape::Grid, &mut |table, report| {
        read(table, report, options)
    })
}

fn read(table: &mut dyn Table, mut report: Report, options: &Options) -> Result<Terms> {
    let mut body = rows::all(table, "table")?;
    let header = header::take(&mut body, options, &mut report);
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
            (_, fault) => fault.map(|reason| LeftOut::fault(reason.to_owned())),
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
        &candidates[..]
    } else {
        &body[..own]
    };
    let columns = Columns::find(header.as_ref(), shown, options, &mut report)?;
    let mut sheet = Sheet {
        header,
        body: &body,
        left_out,
        columns,
        options,
        report,
    };
    match sheet.terms(shown, table.delimiter()) {
        Ok((terms, currency)) => {
            let roles = sheet
                .columns
                .0
                .iter()
                .filter_map(|column| Some((column.key.clone(), column.role?)));
            Ok(Terms {
                terms,
                columns: roles.collect(),
                currency,
                preview: sheet.preview(),
                report: sheet.report,
            })
        }
        Err(error) => {
            let has_numbers = body.iter().any(Row::has_number);
            Err(Error {
                preview: has_numbers.then(|| Box::new(sheet.preview())),
                ..error
            })
        }
    }
}

/// Why a row is not a term.
struct LeftOut {
    reason: String,
    is_faulty: bool,
}

impl LeftOut {
    fn fault(reason: String) -> Self {
        Self {
            reason,
            is_faulty: true,
        }
    }

    /// A reason that [`Options::rows`] can overrule.
    fn choice(reason: &str) -> Self {
        Self {
            reason: reason.to_owned(),
            is_faulty: false,
        }
    }
}

/// A table, and all that is known of it so far.
struct Sheet<'a> {
    header: Option<Row>,
    body: &'a [Row],
    /// For each row of the body.
    left_out: Vec<Option<LeftOut>>,
    columns: Columns,
    options: &'a Options,
    report: Report,
}

impl Sheet<'_> {
    /// The terms and their currency. The columns are judged by the rows that are `shown`.
    fn terms(
        &mut self,
        shown: &[Row],
        delimiter: Option<char>,
    ) -> Result<(Vec<Term>, Option<String>)> {
        self.check_cells(shown)?;
        checks::roles(&mut self.columns, self.header.as_ref(), shown, self.options)?;
        checks::level(&self.columns, self.options)?;
        checks::units(&mut self.columns, &mut self.report)?;
        let decimal = self.decimal(shown, delimiter)?;
        checks::rates(&self.columns, shown, self.options, decimal)?;
        checks::direction(&mut self.columns, shown, decimal, &mut self.report);

        let reader = Reader {
            columns: &self.columns,
            options: self.options,
            decimal,
            used: Default::default(),
        };
        let figures = |(row, left_out): (&Row, &Option<LeftOut>)| -> Figures {
            let columns = reader.columns.figures().filter(|_| left_out.is_none());
            columns
                .filter_map(|(column, role)| Some((role, reader.number(row, column)?)))
                .collect()
        };
        let figures: Vec<Figures> = self.body.iter().zip(&self.left_out).map(figures).collect();
        let verdicts = totals::judge(self.body, &figures, &self.columns);
        let (mut terms, mut rows, mut doubtful) = (Vec::new(), Vec::new(), None);
        for ((row, left_out), verdict) in self.body.iter().zip(&mut self.left_out).zip(verdicts) {
            let verdict = if self.options.rows.contains_key(&row.line) {
                Verdict::Term
            } else {
                verdict
            };
            match verdict {
                _ if left_out.is_some() => {}
                Verdict::Summary(reason) => *left_out = Some(LeftOut::choice(reason)),
                _ => match reader.term(row, terms.len() + 1) {
                    Ok(term) => {
                        terms.push(term);
                        rows.push(row);
                        doubtful = (verdict == Verdict::Doubtful).then_some(row.line);
                    }
                    Err(_) if words::is_total(row.first_text()) => {
                        *left_out = Some(LeftOut::fault("a total".into()))
                    }
                    Err(reason) => *left_out = Some(LeftOut::fault(reason)),
                },
            }
            if let Some(LeftOut { reason, .. }) = left_out {
                self.report.skip(row.line, &row.joined(), reason);
            }
        }
        if terms.is_empty() {
            return Err(Error::new(format!(
                "The table has no usable term.{}",
                self.report.first_cause()
            )));
        }
        if terms.len() > limits::TERMS {
            return Err(Error::too_many_terms("table"));
        }
        let used = reader.used.into_inner();
        if let Some(line) = doubtful {
            let note = format!(
                "Line {line} adds up the rows above it, but was read as a term. Leave it out if it is their total."
            );
            self.report.note(Topic::Total, note);
        }
        if figures
            .iter()
            .flatten()
            .any(|&(role, value)| role.is_value() && value < 0.0)
        {
            self.report.note(Topic::Columns, "A term is never negative. For a credit or a short position, give positive figures and a negative weight.");
        }
        self.note_unused(&used, shown);
        checks::note_percent_means(&self.columns, &rows, &mut self.report);
        Ok((
            terms,
            checks::currency(&self.columns, &rows, &mut self.report),
        ))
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

    fn note_unused(&mut self, used: &[Role], rows: &[Row]) {
        let unused = self.columns.0.iter().filter(|column| {
            let is_meant = column.is_given && column.role == Some(Role::Ignore);
            column.role.is_some_and(|role| {
                !matches!(role, Role::Name | Role::Side) && !used.contains(&role)
            }) && !is_meant
                && !column.heading.is_empty()
                && rows.iter().any(|row| !row.text(column.position).is_empty())
        });
        let unused: Vec<&str> = unused.map(|column| column.heading.as_str()).collect();
        if !unused.is_empty() {
            self.report.note(
                Topic::Columns,
                format!("Columns not used: {}.", quote_all(&unused)),
            );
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
        });
        Preview {
            columns: headings.collect(),
            rows: rows.collect(),
        }
    }
}
