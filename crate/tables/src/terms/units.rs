//! The units of a table of terms: its multiples, its currency, and the period of its rates.

use crate::cells::Row;
use crate::error::{Result, quote};
use crate::layout::columns::{Column, Columns, ask};
use crate::layout::titles;
use crate::numbers::units::{self, Unit, multiple_name};
use crate::options::{Options, Scale};
use crate::report::{Report, Topic};
use crate::role::Role::{self, *};
use serde::Serialize;

/// What the figures of a table are in.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Units {
    /// The currency of the amounts, where the table shows one and they are not in a multiple of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
    /// The multiple that the sum is in, such as a million under "$m", unless that was applied.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scale: Option<f64>,
    /// Any other unit that the table shows, such as "days" or "dBm".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// How many periods of the returns and volatilities make a year, if not 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub periods_per_year: Option<f64>,
}

/// The column whose unit the other figures of a term are brought to.
fn leader(columns: &Columns) -> Option<usize> {
    let values = (0..columns.0.len()).filter(|&k| columns.0[k].role.is_some_and(Role::is_value));
    values.min_by_key(|&k| columns.0[k].role == Some(Amount))
}

/// Sets the multiple of each column, or asks if no power of ten brings them to one unit.
pub(super) fn settle(
    columns: &mut Columns,
    titles: &[Row],
    options: &Options,
    report: &mut Report,
) -> Result<()> {
    let titled = take_title(columns, titles, report);
    let kept = |exponent: i32| {
        if options.scale == Scale::Keep {
            exponent
        } else {
            0
        }
    };
    let stated = |column: &Column| column.meaning.words.unit.as_ref().map(|unit| unit.exponent);
    let leader = leader(columns);
    let of_values = leader.and_then(|k| stated(&columns.0[k])).unwrap_or(0);
    let of_weights = columns.get(Weight).and_then(stated).unwrap_or(0);
    for k in 0..columns.0.len() {
        let own = stated(&columns.0[k]);
        let (written_in, wanted) = match (columns.0[k].role, leader) {
            (Some(Weight), _) => (own.unwrap_or(0), of_weights),
            (Some(Constant), _) => (
                own.unwrap_or(of_values + of_weights),
                of_values + of_weights,
            ),
            (Some(Variance), _) => (of_values, of_values),
            (Some(role), Some(leader)) if role.has_unit() => (
                of_values + exponent_to(columns, k, leader, report)?,
                of_values,
            ),
            _ => (0, 0),
        };
        (columns.0[k].written_in, columns.0[k].given_in) = (written_in, kept(wanted));
    }
    compare_periods(columns, report)?;

    let source = [
        (leader.map(|k| &columns.0[k]), of_values),
        (columns.get(Weight), of_weights),
    ];
    let titles: Vec<String> = source
        .iter()
        .filter(|part| part.1 != 0)
        .filter_map(|part| Some(part.0?.title()))
        .collect();
    if !titles.is_empty() {
        let (titles, multiple) = (
            titles.join(" times "),
            multiple_name(of_values + of_weights),
        );
        let (done, other) = match options.scale {
            Scale::Keep => ("and so is the sum", "apply"),
            Scale::Apply => ("and was multiplied out", "keep"),
        };
        let assumption = report.assume(Topic::Units, format!("{titles} is in {multiple}, {done}."));
        // A heading leaves no doubt, but a title may be about something else.
        assumption.harmless = options.scale == Scale::Apply && !titled;
        assumption.or_set("scale", &[other]);
    }
    Ok(())
}

/// Gives the amounts the multiple that a title states, if no heading states one. Says whether it did.
fn take_title(columns: &mut Columns, titles: &[Row], report: &mut Report) -> bool {
    let Some((title, unit)) = titles
        .iter()
        .find_map(|row| Some((row, titles::multiple(row)?)))
    else {
        return false;
    };
    let is_stated = |column: &Column| {
        column
            .meaning
            .words
            .unit
            .as_ref()
            .is_some_and(|unit| unit.exponent != 0)
    };
    if columns.figures().any(|(column, _)| is_stated(column)) {
        return false;
    }
    let (line, text) = (title.line, quote(&title.joined()));
    let is_holdings = columns.has(ExpectedReturn);
    let is_amount = |role: Role| {
        if is_holdings {
            role == Weight
        } else {
            role.has_unit()
        }
    };
    let mut amounts: Vec<&mut Column> = columns
        .0
        .iter_mut()
        .filter(|column| column.role.is_some_and(is_amount))
        .collect();
    let fits = |column: &&mut Column| {
        let words = &column.meaning.words;
        !words.percent
            && words
                .unit
                .as_ref()
                .is_none_or(|own| own.exponent_to(&unit).is_some())
    };
    if amounts.is_empty() || !amounts.iter().all(fits) {
        report.assume(
            Topic::Words,
            format!("Line {line} says {text}. The figures were not converted for that."),
        );
        return false;
    }
    for column in &mut amounts {
        let own = column
            .meaning
            .words
            .unit
            .get_or_insert_with(|| unit.clone());
        own.exponent = unit.exponent;
    }
    report.note(
        Topic::Units,
        format!("The multiple of the amounts was taken from line {line}, {text}."),
    );
    true
}

/// The power of ten that takes the figures of column `k` to the unit of the `leader`.
fn exponent_to(columns: &mut Columns, k: usize, leader: usize, report: &mut Report) -> Result<i32> {
    let [own, wanted] = [k, leader].map(|k| &columns.0[k].meaning.words);
    let [own_unit, wanted_unit] =
        [own, wanted].map(|words| words.unit.as_ref().or(words.unknown_unit.as_ref()));
    let exponent = match (own_unit, wanted_unit) {
        (Some(own), Some(wanted)) => own.exponent_to(wanted),
        // A limit is often in millions beside claims that are not.
        (Some(own), None) if matches!(columns.0[k].role, Some(Deductible | Limit)) => {
            Some(own.exponent)
        }
        // A figure with no unit has that of the leader, which "SD ($k)" alone does not show.
        (Some(own), None) => (own.exponent == 0).then_some(0),
        (None, _) => Some(0),
    };
    let agree = own
        .subject
        .as_ref()
        .zip(wanted.subject.as_ref())
        .is_none_or(|(a, b)| a == b)
        && own
            .period
            .as_ref()
            .zip(wanted.period.as_ref())
            .is_none_or(|(a, b)| a == b);
    let is_certain = wanted_unit.is_some();
    match exponent.filter(|_| agree) {
        Some(0) => Ok(0),
        Some(exponent) => {
            let (own, wanted) = (columns.0[k].title(), columns.0[leader].title());
            let note = format!("{own} was converted to the unit of {wanted}");
            if is_certain {
                report.note(Topic::Units, format!("{note}."));
            } else {
                report.assume(
                    Topic::Units,
                    format!("{note}, which was taken to have no multiple."),
                );
            }
            Ok(exponent)
        }
        None => differ(columns, k, leader, report).map(|()| 0),
    }
}

/// Checks that returns and volatilities are for the same period.
fn compare_periods(columns: &mut Columns, report: &mut Report) -> Result<()> {
    let place = |role| {
        columns
            .0
            .iter()
            .position(|column| column.role == Some(role))
    };
    let Some((returns, volatilities)) = place(ExpectedReturn).zip(place(Volatility)) else {
        return Ok(());
    };
    let per_year = |k: usize| columns.0[k].meaning.words.periods_per_year();
    if per_year(returns) == per_year(volatilities) {
        return Ok(());
    }
    differ(
        columns,
        returns.max(volatilities),
        returns.min(volatilities),
        report,
    )
}

/// Asks about two columns whose units differ, unless the role of column `k` was given.
fn differ(columns: &mut Columns, k: usize, other: usize, report: &mut Report) -> Result<()> {
    let cause = format!(
        "{} and {} seem to differ in their units.",
        columns.0[k].title(),
        columns.0[other].title()
    );
    if columns.0[k].is_given {
        report.assume(Topic::Units, format!("{cause} Nothing was converted."));
        return Ok(());
    }
    columns.0[k].role = None;
    Err(ask(format!(
        "{cause} Restate one in the unit of the other, unless they are the same."
    )))
}

/// "dBm" or "dBW", by the heading of the levels or else by the first cell that says.
pub(super) fn reference_level(columns: &Columns, rows: &[Row]) -> Option<&'static str> {
    let column = columns.get(MuDb)?;
    let in_cells = rows
        .iter()
        .filter_map(|row| Some(units::split_decibels(row.text(column.position))?.1));
    column
        .meaning
        .words
        .decibels
        .into_iter()
        .chain(in_cells)
        .find(|&unit| unit != "dB")
}

/// What the terms in these rows are in.
pub(super) fn describe(
    columns: &Columns,
    rows: &[&Row],
    level: Option<&str>,
    report: &mut Report,
) -> Units {
    let leader = leader(columns).map(|k| &columns.0[k]);
    let exponent: i32 = leader
        .into_iter()
        .chain(columns.get(Weight))
        .map(|column| column.given_in)
        .sum();
    let measure = leader.map(|column| &column.meaning.words).filter(|words| {
        words
            .unit
            .as_ref()
            .is_some_and(|unit| !unit.is_currency && !unit.name.is_empty())
    });
    let per_year = columns
        .get(ExpectedReturn)
        .map(|column| column.meaning.words.periods_per_year());
    Units {
        currency: currency(columns, rows, report).filter(|_| exponent == 0),
        scale: (exponent != 0).then(|| 10f64.powi(exponent)),
        unit: measure
            .map(|words| words.unit_text.clone())
            .or(level.map(str::to_owned)),
        periods_per_year: per_year.filter(|&periods| periods != 1.0),
    }
}

/// The currency of the amounts, if the table shows one. If it shows several, a note says so.
fn currency(columns: &Columns, rows: &[&Row], report: &mut Report) -> Option<String> {
    let mut found: Vec<String> = Vec::new();
    let amounts = columns
        .figures()
        .filter(|&(_, role)| role.has_unit() || matches!(role, Weight | Constant));
    for (column, _) in amounts {
        let in_cell = |row: &&Row| {
            let text = row
                .text(column.position)
                .trim_matches(['-', '−', '(', ')', ' ']);
            Unit::read(units::currency(text)?.0)
        };
        let in_heading = column.meaning.words.unit.clone();
        for unit in in_heading
            .into_iter()
            .chain(rows.iter().filter_map(in_cell))
        {
            if unit.is_currency && !found.contains(&unit.name) {
                found.push(unit.name);
            }
        }
    }
    if let [a, b, ..] = &found[..] {
        report.assume(
            Topic::Units,
            format!("The table mixes {a} and {b}. Nothing was converted."),
        );
        return None;
    }
    found.pop()
}
