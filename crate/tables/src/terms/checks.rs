//! Checks that the columns of a table describe its terms in one way only, and asks where they do not.
//! A check that doubts a column leaves its role open. A role that the options gave is never doubted.

use crate::cells::Row;
use crate::error::{Error, Result, quote};
use crate::layout::columns::{Column, Columns, ask, has_form};
use crate::numbers;
use crate::options::{Decimal, Options};
use crate::report::{Report, Topic};
use crate::role::Role::{self, *};

const KNOWN: &str = "mean with sd or cv; two percentiles such as P5 and P95; expected return and volatility; \
    median with GSD or error factor; mu and sigma; mean dB and sd dB";

/// 1 − p, rounded so that 0.9 gives 0.1 and not 0.09999999999999998.
pub(super) fn complement(p: f64) -> f64 {
    ((1.0 - p) * 1e15).round() / 1e15
}

pub(super) fn in_percent(row: &Row, column: &Column) -> bool {
    column.meaning.words.percent || row.text(column.position).contains('%')
}

/// Whether a row's sd is in percent and its mean is not, so that the sd could be a CV.
pub(super) fn sd_may_be_relative(columns: &Columns, row: &Row) -> bool {
    let pair = columns.get(Mean).zip(columns.get(Sd));
    pair.is_some_and(|(mean, sd)| !sd.is_given && in_percent(row, sd) && !in_percent(row, mean))
}

/// The level in the heading of the error factors, or in those of both ends of an interval.
pub(super) fn level_of(columns: &Columns, role: Role) -> Option<f64> {
    let level = |role| columns.get(role)?.meaning.level;
    level(role).filter(|&own| role == ErrorFactor || (level(Low) == Some(own) && own >= 0.5))
}

/// Checks that every column of numbers has a role, no two the same, and that they make a form.
pub(super) fn roles(
    columns: &mut Columns,
    header: Option<&Row>,
    body: &[Row],
    options: &Options,
) -> Result<()> {
    let titles = |columns: &Columns| {
        let open = columns.0.iter().filter(|column| column.role.is_none());
        open.take(12)
            .map(Column::title)
            .collect::<Vec<_>>()
            .join(", ")
    };
    if body.is_empty() && has_form(&columns.roles()) {
        return Err(Error::new("The table has a header, but no rows below it."));
    }
    if !has_form(&columns.roles()) {
        let forms = [
            "mean-sd",
            "mean-cv",
            "quantiles",
            "error-factor",
            "decibels",
            "mu-sigma",
        ];
        let numbers = |row: &Row| {
            row.filled()
                .filter(|&column| row.figure(column).is_some())
                .count()
        };
        return Err(match header {
            _ if body.iter().all(|row| numbers(row) < 2) => Error::new(format!(
                "The table has no row with two numbers. A term needs {KNOWN}."
            )),
            None if options.form.is_none()
                && options.columns.is_empty()
                && body.iter().all(|row| numbers(row) < 5) =>
            {
                Error::choose(
                    format!(
                        "The table has no header to say what its numbers are. Known headings: {KNOWN}."
                    ),
                    "form",
                    forms,
                )
            }
            _ => match (columns.centre_and_spread(), titles(columns).as_str()) {
                (Some((centre, spread)), _) if options.form.is_none() => {
                    let (centre, spread) = (columns.0[centre].title(), columns.0[spread].title());
                    Error::choose(
                        format!(
                            "The headings {centre} and {spread} could be of the values or of their logarithms."
                        ),
                        "form",
                        forms,
                    )
                }
                (_, "") => ask(format!(
                    "These columns do not describe a term, which needs {KNOWN}."
                )),
                (_, open) => ask(format!(
                    "It is not clear what the numbers in {open} are. A term needs {KNOWN}."
                )),
            },
        });
    }
    for k in 0..columns.0.len() {
        let role = columns.0[k].role.filter(|&role| role != Ignore);
        let is_twin = |&twin: &usize| {
            let (own, other) = (&columns.0[k], &columns.0[twin]);
            // In a table of mixed forms, holdings may have a value where other terms have a weight.
            let take_turns = role == Some(Weight) && own.is_apart_from(other.position, body);
            role.is_some() && other.role == role && !take_turns
        };
        if let Some(twin) = (0..k).find(is_twin) {
            let cause = format!(
                "The columns {} and {} mean the same, and only one can be used.",
                columns.0[twin].title(),
                columns.0[k].title()
            );
            (columns.0[twin].role, columns.0[k].role) = (None, None);
            return Err(ask(cause));
        }
    }
    let mut with_figures = body
        .iter()
        .filter(|row| {
            columns
                .get(Sd)
                .is_some_and(|sd| row.figure(sd.position).is_some())
        })
        .peekable();
    if with_figures.peek().is_some() && with_figures.all(|row| sd_may_be_relative(columns, row)) {
        let title = reopen(columns, Sd);
        return Err(ask(format!(
            "{title} is in percent but the mean is not. It could be an sd, or a cv, which is relative to the mean."
        )));
    }
    match titles(columns).as_str() {
        "" => Ok(()),
        open => Err(ask(format!(
            "It is not clear what the numbers in {open} are, or whether they are needed."
        ))),
    }
}

/// Leaves the column with this role open, and gives its title.
fn reopen(columns: &mut Columns, role: Role) -> String {
    let column = columns
        .0
        .iter_mut()
        .find(|column| column.role == Some(role));
    column.map_or_else(String::new, |column| {
        column.role = None;
        column.title()
    })
}

/// Checks that error factors and intervals have a level, unless the table has another form to go by.
pub(super) fn level(columns: &Columns, options: &Options) -> Result<()> {
    let mut others = columns.roles();
    others.retain(|&role| !matches!(role, ErrorFactor | High) || level_of(columns, role).is_some());
    // A median with an error factor is read before any two percentiles.
    let is_first =
        columns.has(Role::MEDIAN) && columns.has(ErrorFactor) && !others.contains(&ErrorFactor);
    others.retain(|role| !(is_first && matches!(role, At(_))));
    if options.level.is_some() || columns.has(Level) || has_form(&others) {
        Ok(())
    } else if columns.has(ErrorFactor) {
        let cause = "The error factors have no level: which quantile is the median times the factor? Add a column \"level\", or head them EF95.";
        Err(Error::choose(cause, "level", ["0.95", "0.975", "0.9"]))
    } else {
        let cause = "The intervals have no level: how likely is a value between low and high? Add a column \"level\", or head them P5 and P95.";
        Err(Error::choose(cause, "level", ["0.9", "0.8", "0.95"]))
    }
}

/// Asks about returns, volatilities and probabilities that have no % sign and seem to need one.
pub(super) fn rates(
    columns: &Columns,
    body: &[Row],
    options: &Options,
    decimal: Decimal,
) -> Result<()> {
    for (column, role) in columns
        .figures()
        .filter(|&(_, role)| role.is_rate() && options.rates.is_none())
    {
        let is_large = |x: f64| {
            if role == ExpectedReturn {
                x.abs() >= 1.0
            } else {
                x > 1.0
            }
        };
        let is_doubtful = |row: &&Row| {
            !in_percent(row, column)
                && !column.meaning.words.is_in_basis_points()
                && row
                    .figure(column.position)
                    .and_then(|x| x.under(decimal))
                    .is_some_and(is_large)
        };
        if let Some(row) = body.iter().find(is_doubtful) {
            let (text, title) = (quote(row.text(column.position)), column.title());
            let cause = format!(
                "{text} under {title} on line {} has no % sign, but is large for a fraction.",
                row.line
            );
            return Err(Error::choose(cause, "rates", ["percent", "fractions"]));
        }
    }
    Ok(())
}

/// Turns round the percentiles of a table in which they fall from row to row. In oil and gas, P90
/// is the value that is exceeded with probability 90%; and a best case may be the high one.
pub(super) fn direction(
    columns: &mut Columns,
    body: &[Row],
    decimal: Decimal,
    report: &mut Report,
) {
    let level = |(_, role)| if let At(p) = role { Some(p) } else { None };
    let levels: Vec<f64> = columns.figures().filter_map(level).collect();
    let (least, most) = (
        levels.iter().copied().fold(1.0, f64::min),
        levels.iter().copied().fold(0.0, f64::max),
    );
    for (low, high) in [(At(least), At(most)), (Low, High)] {
        let Some((lower, upper)) = columns.get(low).zip(columns.get(high)) else {
            continue;
        };
        let value = |row: &Row, column: &Column| {
            Some(numbers::shift(
                row.figure(column.position)?.under(decimal)?,
                column.exponent(),
            ))
        };
        let pairs: Vec<(f64, f64)> = body
            .iter()
            .filter_map(|row| value(row, lower).zip(value(row, upper)))
            .collect();
        // A zero may stand for a missing figure, so it neither shows a fall nor rules one out.
        let falls = pairs.iter().any(|(a, b)| a > b && *b > 0.0)
            && pairs.iter().all(|(a, b)| a >= b && *b >= 0.0);
        if !falls || lower.is_given || upper.is_given {
            continue;
        }
        let (lower, upper) = (lower.title(), upper.title());
        let meant = if low == Low {
            "the low value"
        } else {
            "the value that is exceeded with its probability"
        };
        report.assume(
            Topic::Columns,
            format!("{upper} is below {lower} in every row, so it was read as {meant}."),
        );
        for column in &mut columns.0 {
            column.role = match (column.role, low) {
                (Some(At(p)), At(_)) => Some(At(complement(p))),
                (Some(Low), Low) => Some(High),
                (Some(High), Low) => Some(Low),
                (role, _) => role,
            };
        }
    }
}
