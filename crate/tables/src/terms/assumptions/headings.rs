//! The words in the headings of the columns that were used.

use super::account::{Account, listed};
use crate::error::quote_all;
use crate::layout::columns::Column;
use crate::report::{Report, Topic};
use crate::role::Role::{self, *};
use crate::terms::checks::level_of;
use serde_json::json;

pub(super) fn state(account: &Account, report: &mut Report) {
    for &(column, role) in account.used.iter().filter(|used| used.0.is_squared()) {
        let note = format!(
            "{} was read as squared, so its square root was used.",
            column.title()
        );
        report.assume(Topic::Words, note).or(
            "It is not squared",
            account.with_plain_headings(&[(column, role)]),
        );
    }
    period_of_rates(account, report);

    // Columns that have the same words left over share one assumption.
    let mut groups: Vec<(Vec<String>, Vec<String>)> = Vec::new();
    for &(column, role) in account.used.iter().filter(|used| used.1.is_figure()) {
        let words = left_over(account, column, role);
        match groups.iter_mut().find(|group| group.0 == words) {
            Some(group) => group.1.push(column.title()),
            None => groups.push((words, vec![column.title()])),
        }
    }
    for (words, titles) in groups.iter().filter(|group| !group.0.is_empty()) {
        let (words, titles) = (quote_all(words), listed(titles));
        let note = format!(
            "The figures under {titles} were used as they stand, with no conversion for {words}."
        );
        report.assume(Topic::Words, note);
    }
}

/// The words of a heading that had no effect on the terms.
fn left_over(account: &Account, column: &Column, role: Role) -> Vec<String> {
    let words = &column.meaning.words;
    let mut left = words.unread.clone();
    let follows_period = matches!(role, ExpectedReturn | Volatility | Horizon);
    // A count is for a year unless it says otherwise.
    let is_yearly = role.is_count() || role == FrequencyVariance;
    let is_used_period = |per_year: Option<f64>| {
        (follows_period && per_year.is_some()) || (is_yearly && per_year == Some(1.0))
    };
    if let Some(period) = words
        .period
        .as_ref()
        .filter(|period| !is_used_period(period.per_year()))
    {
        left.push(format!("per {}", period.name));
    }
    if let Some(unit) = &words.unit {
        let is_money = unit.is_currency || unit.name.is_empty();
        let is_used = role.has_unit()
            || (is_money && matches!(role, Weight | Constant))
            || (role.is_rate() && words.is_in_basis_points())
            || is_used_period(unit.per_year());
        left.extend((!is_used).then(|| words.unit_text.clone()));
    }
    if matches!(role, Low | High) && level_of(account.reader.columns, High).is_none() {
        left.extend(
            column
                .meaning
                .level
                .map(|level| format!("{}%", (level * 1e6).round() / 1e4)),
        );
    }
    left.retain(|words| !words.is_empty());
    left
}

/// Returns and volatilities that are not yearly, and horizons that are in days.
fn period_of_rates(account: &Account, report: &mut Report) {
    let horizon = account.used(Horizon);
    let horizon_unit = horizon.and_then(|column| column.meaning.words.period_of_rate());
    let Some(words) = account
        .used(ExpectedReturn)
        .map(|column| &column.meaning.words)
    else {
        return;
    };
    let per_year = words.periods_per_year();
    if let Some((column, unit)) = horizon.zip(horizon_unit)
        && unit.per_year().is_some_and(|own| own != per_year)
    {
        let note = format!(
            "{} was converted to the period of the returns.",
            column.title()
        );
        if unit.name == "day" || per_year == 252.0 {
            report.assume(
                Topic::Period,
                format!("{note} A year has 252 trading days."),
            );
        } else {
            report.note(Topic::Period, note);
        }
    }
    let Some(period) = words.period_of_rate().filter(|_| per_year != 1.0) else {
        return;
    };
    let rates: Vec<(&Column, Role)> = account
        .used
        .iter()
        .copied()
        .filter(|used| matches!(used.1, ExpectedReturn | Volatility))
        .collect();
    let titles: Vec<String> = rates.iter().map(|rate| rate.0.title()).collect();
    let (period, periods) = (&period.name, account.reader.options.horizon.unwrap_or(1.0));
    let held = match (horizon, horizon_unit) {
        (Some(column), None) => format!(", and {} as a number of {period}s", column.title()),
        (Some(_), Some(_)) => String::new(),
        (None, _) if periods == 1.0 => format!(", and the holdings as held for one {period}"),
        (None, _) => format!(", and the holdings as held for {periods} {period}s"),
    };
    let note = format!(
        "The figures under {} were read as those of one {period}{held}.",
        listed(&titles)
    );
    let assumption = report.assume(Topic::Period, note);
    if horizon.is_none() && periods != per_year {
        assumption.or(
            format!("Hold for a year of {per_year} {period}s"),
            json!({ "horizon": per_year }),
        );
    }
    if account.reader.options.horizon.is_none() {
        assumption.or(
            "They are yearly figures",
            account.with_plain_headings(&rates),
        );
    }
}
