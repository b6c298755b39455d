//! Reads a table of named, weighted terms, each in any of the forms that describe a lognormal.

mod header;
mod role;

use crate::delimited::Shape;
use crate::error::{Error, Result, quote, quote_all};
use crate::number::{self, Decimal, Evidence, Reading};
use crate::report::Report;
use crate::table::{self, Options, Row, Table, too_many_terms};
use crate::workbook::UNCALCULATED;
use crate::{heading, limits};
pub use header::FormName;
use header::Header;
use role::Role;
use serde::Serialize;

/// The value below which a term falls with probability `p`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Quantile {
    /// The probability.
    pub p: f64,
    /// The value.
    pub value: f64,
}

/// A term as the file describes it. The engine turns it into μ and σ.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(untagged, rename_all_fields = "camelCase")]
pub enum Form {
    /// The mean and the standard deviation of the logarithm.
    MuSigma { mu: f64, sigma: f64 },
    /// The mean and the standard deviation of the value.
    MeanSd { mean: f64, sd: f64 },
    /// The mean and the coefficient of variation.
    MeanCv { mean: f64, cv: f64 },
    /// Two quantiles, the lower first.
    Quantiles { quantiles: [Quantile; 2] },
    /// The median, and the ratio of the quantile at `level` to it.
    ErrorFactor {
        median: f64,
        error_factor: f64,
        level: f64,
    },
    /// The mean and the standard deviation of 10 log₁₀ of the value.
    Decibels { mu_db: f64, sigma_db: f64 },
}

/// A row of the table.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Term {
    /// Its name, or `Term 1` and so on.
    pub name: String,
    /// Its weight; 1 where the table has none.
    pub weight: f64,
    /// Its distribution.
    #[serde(flatten)]
    pub form: Form,
}

/// A table of terms.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Terms {
    /// The usable rows.
    pub terms: Vec<Term>,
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
    table::open(bytes, options, Shape::Grid, &mut |table, report| {
        read(table, report, options)
    })
}

fn read(table: &mut dyn Table, mut report: Report, options: &Options) -> Result<Terms> {
    let rows = table.all("table")?;

    let (header, body) = Header::find(&rows, options, &mut report)?;
    let mut evidence = Evidence::default();
    for row in body {
        for column in header.numeric_columns() {
            reading(row, column)
                .inspect(|&reading| evidence.add(row.line, row.text(column), reading));
        }
    }
    let decimal = match options.decimal {
        Some(decimal) => decimal,
        None => evidence.decide(&Evidence::default(), table.delimiter(), &mut report)?,
    };
    let last = body
        .iter()
        .rfind(|row| row.has_number())
        .map(|row| row.line);
    let (mut terms, mut used) = (Vec::new(), Vec::new());
    for row in body {
        let mut cells = Cells {
            row,
            header: &header,
            decimal,
            level: options.level,
            used: &mut used,
        };
        let fault = header
            .overflow
            .and_then(|check| check.fault(row, table.delimiter()));
        let is_total = heading::is_total(row.first_text())
            || (Some(row.line) == last
                && terms.len() > 1
                && heading::mentions_total(row.first_text()));
        let term = if let Some(fault) = fault {
            Err(fault.to_owned())
        } else if !terms.is_empty() && is_total {
            Err("a total".to_owned())
        } else {
            cells.term(terms.len() + 1)
        };
        match term {
            Ok(term) => terms.push(term),
            Err(reason) => report.skip(row.line, &row.joined(), &reason),
        }
    }
    if terms.is_empty() {
        return Err(Error::new(format!(
            "The table has no usable term.{}",
            report.first_cause()
        )));
    }
    if terms.len() > limits::TERMS {
        return Err(too_many_terms("table"));
    }
    let is_unused = |column: &&header::Column| {
        !used.contains(&column.position)
            && body.iter().any(|row| !row.text(column.position).is_empty())
    };
    let unused: Vec<&str> = header
        .columns
        .iter()
        .filter(is_unused)
        .map(|column| column.heading.as_str())
        .collect();
    if !unused.is_empty() {
        report
            .notes
            .push(format!("Columns not used: {}.", quote_all(&unused)));
    }
    Ok(Terms { terms, report })
}

/// A number, which here may carry the unit dB or dBm.
fn reading(row: &Row, column: usize) -> Option<Reading> {
    row.number(column)
        .or_else(|| number::read(without_decibels(row.text(column))?))
}

fn without_decibels(text: &str) -> Option<&str> {
    ["dBm", "dBW", "dB", "db"]
        .iter()
        .find_map(|unit| text.strip_suffix(unit))
        .map(str::trim)
}

/// A value, or why its row cannot be used.
type Usable<T> = std::result::Result<T, String>;

/// One row, seen through the header.
struct Cells<'a> {
    row: &'a Row,
    header: &'a Header,
    decimal: Decimal,
    level: Option<f64>,
    /// The columns that any row has used.
    used: &'a mut Vec<usize>,
}

impl Cells<'_> {
    fn term(&mut self, number: usize) -> Usable<Term> {
        let form = self.form()?;
        let weight = match self.header.column(Role::Weight) {
            Some(_) => self.at_least(Role::Weight, 0.0)?,
            None => 1.0,
        };
        let name = self
            .header
            .column(Role::Name)
            .map(|column| self.text(column.position).to_owned());
        let name = name
            .filter(|name| !name.is_empty())
            .unwrap_or_else(|| format!("Term {number}"));
        Ok(Term {
            name: heading::name(&name).to_owned(),
            weight,
            form,
        })
    }

    fn form(&mut self) -> Usable<Form> {
        use Role::*;
        let has = |role| {
            self.header
                .column(role)
                .is_some_and(|column| !self.row.text(column.position).is_empty())
        };
        let levels = self.header.quantile_levels(has);
        Ok(if has(Mu) && has(Sigma) {
            Form::MuSigma {
                mu: self.value(Mu)?,
                sigma: self.at_least(Sigma, 0.0)?,
            }
        } else if has(MuDb) && has(SigmaDb) {
            Form::Decibels {
                mu_db: self.value(MuDb)?,
                sigma_db: self.at_least(SigmaDb, 0.0)?,
            }
        } else if has(Mean) && has(Sd) {
            Form::MeanSd {
                mean: self.positive(Mean)?,
                sd: self.at_least(Sd, 0.0)?,
            }
        } else if has(Mean) && has(Cv) {
            Form::MeanCv {
                mean: self.positive(Mean)?,
                cv: self.at_least(Cv, 0.0)?,
            }
        } else if has(Mean) && has(Variance) {
            Form::MeanSd {
                mean: self.positive(Mean)?,
                sd: self.at_least(Variance, 0.0)?.sqrt(),
            }
        } else if has(At(0.5)) && has(ErrorFactor) {
            let (median, error_factor) =
                (self.positive(At(0.5))?, self.at_least(ErrorFactor, 1.0)?);
            Form::ErrorFactor {
                median,
                error_factor,
                level: self.level(self.header.factor_level, 0.5)?,
            }
        } else if let [low, .., high] = levels[..] {
            self.quantiles([(low, At(low)), (high, At(high))])?
        } else if has(Low) && has(High) {
            // Rounded, so that 90% gives 0.05 and not 0.04999999999999999.
            let tail = ((1.0 - self.level(None, 0.0)?) * 5e14).round() / 1e15;
            self.quantiles([(tail, Low), (1.0 - tail, High)])?
        } else {
            return Err("a value is missing".into());
        })
    }

    fn quantiles(&mut self, [(p, low), (q, high)]: [(f64, Role); 2]) -> Usable<Form> {
        let low = self.positive(low)?;
        let high = self.at_least(high, low)?;
        Ok(Form::Quantiles {
            quantiles: [Quantile { p, value: low }, Quantile { p: q, value: high }],
        })
    }

    /// The row's own level, else the heading's, else the option's.
    fn level(&mut self, in_heading: Option<f64>, above: f64) -> Usable<f64> {
        let own = self
            .header
            .column(Role::Level)
            .is_some_and(|column| !self.row.text(column.position).is_empty());
        let level = if own {
            self.value(Role::Level)?
        } else {
            in_heading.or(self.level).ok_or("the level is missing")?
        };
        let level = if level > 1.0 { level / 100.0 } else { level };
        let allowed = level > above && level < 1.0;
        allowed
            .then_some(level)
            .ok_or_else(|| format!("the level must be between {above} and 1"))
    }

    fn text(&mut self, column: usize) -> &str {
        if !self.used.contains(&column) {
            self.used.push(column);
        }
        self.row.text(column)
    }

    fn value(&mut self, role: Role) -> Usable<f64> {
        let column = self.header.column(role).ok_or("a column is missing")?;
        let (name, text) = (
            quote(&column.heading),
            self.text(column.position).to_owned(),
        );
        if without_decibels(&text).is_some() && !matches!(role, Role::MuDb | Role::SigmaDb) {
            return Err(format!("{name} is in dB, which its heading must say"));
        }
        let has_percent = |role| {
            let column = self.header.column(role);
            column.is_some_and(|column| {
                column.percent || self.row.text(column.position).contains('%')
            })
        };
        if role == Role::Sd && has_percent(role) && !has_percent(Role::Mean) {
            return Err(format!(
                "{name} is in percent but the mean is not: head the column \"cv\" if it is relative"
            ));
        }
        let in_percent = column.percent && !text.contains('%');
        match reading(self.row, column.position).and_then(|reading| reading.under(self.decimal)) {
            Some(value) => Ok(if in_percent { value / 100.0 } else { value }),
            None if text.is_empty() => Err(format!("{name} is empty")),
            None if text == UNCALCULATED => Err(format!("{name} is {text}")),
            None => Err(format!("{name} is not a number")),
        }
    }

    fn require(&mut self, role: Role, allowed: impl Fn(f64) -> bool, rule: &str) -> Usable<f64> {
        let value = self.value(role)?;
        let name = self
            .header
            .column(role)
            .map_or("", |column| &column.heading);
        allowed(value)
            .then_some(value)
            .ok_or_else(|| format!("{} must be {rule}", quote(name)))
    }

    fn positive(&mut self, role: Role) -> Usable<f64> {
        self.require(role, |value| value > 0.0, "positive")
    }

    fn at_least(&mut self, role: Role, least: f64) -> Usable<f64> {
        self.require(role, |value| value >= least, &format!("at least {least}"))
    }
}
