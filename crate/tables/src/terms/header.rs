//! Finds the header of a table of terms, and checks that it describes them.

use super::role::{Role, role_of};
use crate::error::{Error, Result, quote, quote_all};
use crate::overflow::Overflow;
use crate::report::Report;
use crate::table::{Options, Row, counts_rows};
use serde::Deserialize;

/// The form of a table that has no header. Its columns are a name if any, two numbers, and a weight if any.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FormName {
    /// μ and σ.
    MuSigma,
    /// The mean and the standard deviation.
    MeanSd,
    /// The mean and the coefficient of variation.
    MeanCv,
    /// The ends of a central interval, with [`Options::level`].
    Quantiles,
    /// The median and the error factor, with [`Options::level`].
    ErrorFactor,
    /// μ and σ in dB.
    Decibels,
}

const PAIRS: [(Role, Role); 7] = [
    (Role::Mu, Role::Sigma),
    (Role::MuDb, Role::SigmaDb),
    (Role::Mean, Role::Sd),
    (Role::Mean, Role::Cv),
    (Role::Mean, Role::Variance),
    (Role::At(0.5), Role::ErrorFactor),
    (Role::Low, Role::High),
];

pub(super) struct Column {
    pub position: usize,
    pub heading: String,
    role: Role,
    /// Whether the heading says that its bare numbers are in percent.
    pub percent: bool,
}

pub(super) struct Header {
    pub columns: Vec<Column>,
    pub overflow: Option<Overflow>,
    /// The level in a heading such as `EF95`.
    pub factor_level: Option<f64>,
}

impl Header {
    /// The header and the rows below it.
    pub fn find<'a>(
        rows: &'a [Row],
        options: &Options,
        report: &mut Report,
    ) -> Result<(Self, &'a [Row])> {
        let found = rows
            .iter()
            .take(100)
            .map(Self::from_row)
            .enumerate()
            .find(|(_, header)| header.is_complete());
        let (titles, mut header, body) = match found {
            Some((position, header)) => {
                let body = &rows[position + 1..];
                let overflow = Some(Overflow::new(&rows[position], body));
                (&rows[..position], Self { overflow, ..header }, body)
            }
            None => {
                let is_data =
                    |row: &Row| row.filled().filter_map(|column| row.number(column)).count() > 1;
                let (titles, body) =
                    rows.split_at(rows.iter().position(is_data).unwrap_or(rows.len()));
                (
                    titles,
                    Self::from_form(options.form, titles.last(), body, report)?,
                    body,
                )
            }
        };
        report.note_ignored(
            &titles.iter().map(|row| row.line).collect::<Vec<_>>(),
            "a title",
        );
        header.choose_name_column(body);
        header.check(options.level)?;
        Ok((header, body))
    }

    fn from_row(row: &Row) -> Self {
        let mut header = Self {
            columns: Vec::new(),
            overflow: None,
            factor_level: None,
        };
        for position in row.filled() {
            let heading = row.text(position);
            let (role, level) = role_of(heading);
            header.factor_level = header.factor_level.or(level);
            let percent = heading.contains('%')
                && matches!(
                    role,
                    Role::Weight | Role::Mu | Role::Sigma | Role::Mean | Role::Sd | Role::Cv
                );
            header.columns.push(Column {
                position,
                heading: heading.to_owned(),
                role,
                percent,
            });
        }
        // "5%" and "95%" are headings only in a row that has no plain number.
        if row.filled().any(|c| {
            row.number(c).is_some()
                && !row.text(c).ends_with('%')
                && role_of(row.text(c)).0 == Role::Other
        }) {
            header.columns.clear();
        }
        header
    }

    fn from_form(
        form: Option<FormName>,
        above: Option<&Row>,
        body: &[Row],
        report: &mut Report,
    ) -> Result<Self> {
        let known = "mu and sigma; mean with sd or cv; two percentiles such as P5 and P95; median and error factor; mean dB and sd dB";
        let Some(first) = body.first() else {
            return Err(Error::new(format!(
                "The table has no row with two numbers. A term needs {known}."
            )));
        };
        let Some(form) = form else {
            let seen = above.map_or_else(
                || "The table has no header to say what its numbers are.".to_owned(),
                |row| {
                    let headings: Vec<&str> = row.filled().map(|column| row.text(column)).collect();
                    format!(
                        "The headings on line {} ({}) do not say what the numbers are.",
                        row.line,
                        quote_all(&headings)
                    )
                },
            );
            let forms = [
                "mean-sd",
                "mean-cv",
                "quantiles",
                "error-factor",
                "decibels",
                "mu-sigma",
            ];
            return Err(Error::choose(
                format!("{seen} Known headings: {known}."),
                "form",
                forms,
            ));
        };
        let [a, b] = match form {
            FormName::MuSigma => ["mu", "sigma"],
            FormName::MeanSd => ["mean", "sd"],
            FormName::MeanCv => ["mean", "cv"],
            FormName::Quantiles => ["low", "high"],
            FormName::ErrorFactor => ["median", "error factor"],
            FormName::Decibels => ["mean dB", "sd dB"],
        };
        let mut numeric: Vec<usize> = first
            .filled()
            .filter(|&column| first.number(column).is_some())
            .collect();
        let numbering = numeric
            .first()
            .copied()
            .filter(|&c| numeric.len() > 2 && body.len() > 2 && counts_rows(body, c));
        if numbering.is_some() {
            numeric.remove(0);
            report
                .notes
                .push("The first numbers count the rows, and were not used.".into());
        }
        if numeric.len() > 3 {
            let (line, count) = (first.line, numeric.len());
            return Err(Error::new(format!(
                "Line {line} has {count} numbers, but without a header a row is a name, {a}, {b} and a weight."
            )));
        }
        let column = |(position, heading): (usize, &str)| Column {
            position,
            heading: heading.to_owned(),
            role: role_of(heading).0,
            percent: false,
        };
        let columns = numeric
            .into_iter()
            .zip([a, b, "weight"])
            .map(column)
            .collect();
        Ok(Self {
            columns,
            overflow: Some(Overflow::new(first, body)),
            factor_level: None,
        })
    }

    pub fn column(&self, role: Role) -> Option<&Column> {
        self.columns.iter().find(|column| column.role == role)
    }

    pub fn numeric_columns(&self) -> impl Iterator<Item = usize> {
        self.columns
            .iter()
            .filter(|column| !matches!(column.role, Role::Name | Role::Other))
            .map(|column| column.position)
    }

    /// The probabilities of the quantile columns that are `filled`, ascending.
    pub fn quantile_levels(&self, filled: impl Fn(Role) -> bool) -> Vec<f64> {
        let level = |column: &Column| match column.role {
            Role::At(p) if filled(column.role) => Some(p),
            _ => None,
        };
        let mut levels: Vec<f64> = self.columns.iter().filter_map(level).collect();
        levels.sort_by(f64::total_cmp);
        levels
    }

    fn has(&self, (a, b): (Role, Role)) -> bool {
        self.column(a).is_some() && self.column(b).is_some()
    }

    fn is_complete(&self) -> bool {
        PAIRS.into_iter().any(|pair| self.has(pair)) || self.quantile_levels(|_| true).len() > 1
    }

    /// Takes the first column headed as names, else the first one of words.
    fn choose_name_column(&mut self, body: &[Row]) {
        let headed = self.column(Role::Name).map(|column| column.position);
        let is_free = |&position: &usize| self.numeric_columns().all(|numeric| numeric != position);
        let worded = || {
            body.first().and_then(|row| {
                row.filled()
                    .filter(is_free)
                    .find(|&c| row.number(c).is_none())
            })
        };
        let Some(position) = headed.or_else(worded) else {
            return;
        };
        self.columns.retain(|column| column.position != position);
        self.columns
            .iter_mut()
            .filter(|column| column.role == Role::Name)
            .for_each(|column| column.role = Role::Other);
        self.columns.push(Column {
            position,
            heading: "name".into(),
            role: Role::Name,
            percent: false,
        });
    }

    fn check(&self, level: Option<f64>) -> Result<()> {
        let meant: Vec<&Column> = self
            .columns
            .iter()
            .filter(|column| column.role != Role::Other)
            .collect();
        for (k, column) in meant.iter().enumerate() {
            if let Some(twin) = meant[..k]
                .iter()
                .find(|earlier| earlier.role == column.role)
            {
                let (twin, column) = (quote(&twin.heading), quote(&column.heading));
                return Err(Error::new(format!(
                    "The columns {twin} and {column} mean the same. Remove or rename one."
                )));
            }
        }
        if level.is_some()
            || self.column(Role::Level).is_some()
            || PAIRS[..5].iter().any(|&pair| self.has(pair))
        {
            return Ok(());
        }
        if self.has(PAIRS[5]) && self.factor_level.is_none() {
            let cause = "The error factors have no level: which quantile is the median times the factor? Add a column \"level\", or head them EF95.";
            return Err(Error::choose(cause, "level", ["0.95", "0.975", "0.9"]));
        }
        if self.has(PAIRS[6]) && self.quantile_levels(|_| true).len() < 2 {
            let cause = "The intervals have no level: how likely is a value between low and high? Add a column \"level\", or head them P5 and P95.";
            return Err(Error::choose(cause, "level", ["0.9", "0.8", "0.95"]));
        }
        Ok(())
    }
}
