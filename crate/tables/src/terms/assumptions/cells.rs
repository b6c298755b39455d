//! Blanks in the rows that became terms, and cells whose unit is not that of their neighbours.

use super::account::{Account, lines, named};
use crate::layout::columns::Column;
use crate::layout::words;
use crate::report::{Report, Topic};
use crate::role::Role::*;
use crate::terms::cells::Supposed;
use crate::terms::rows::Taken;
use crate::terms::term::Count;
use serde_json::json;

pub(super) fn state(account: &Account, report: &mut Report) {
    blanks(account, report);
    for (supposed, kind, what) in [
        (
            Supposed::NoSpread,
            Topic::Blanks,
            "There is no spread, so the amount was taken as fixed",
        ),
        (
            Supposed::NextPercentile,
            Topic::Columns,
            "A lognormal is never zero, so the lowest percentile above zero was used",
        ),
    ] {
        let terms: Vec<&Taken> = account
            .terms
            .iter()
            .filter(|taken| taken.supposed == Some(supposed))
            .collect();
        if !terms.is_empty() {
            report
                .assume(kind, format!("{what}, for {}.", named(&terms)))
                .on_lines(lines(&terms));
        }
    }
    if let Some((column, unit)) = account.used(MuDb).zip(account.reader.reference_level) {
        let is_converted = |taken: &&Taken| account.reader.level_offset(taken.row, column) != 0.0;
        let terms: Vec<&Taken> = account.terms.iter().filter(is_converted).collect();
        if !terms.is_empty() {
            let note = format!(
                "The levels mix dBm and dBW. They were converted to {unit} for {}.",
                named(&terms)
            );
            report.note(Topic::Units, note);
        }
    }
    for &(column, role) in &account.used {
        if role != Level && role != Side {
            percent_signs(account, column, report);
        }
    }
}

fn blanks(account: &Account, report: &mut Report) {
    let columns = account.reader.columns;
    let first_count = columns
        .figures()
        .find(|figure| figure.1.is_count())
        .map(|figure| figure.0.position);
    for column in &columns.0 {
        let mut terms = account.terms_where(column, str::is_empty);
        let taken_as = match column.role {
            _ if Some(column.position) == first_count => {
                terms.retain(|taken| taken.term.count.is_none());
                "to occur exactly once"
            }
            Some(Trials) => {
                terms.retain(|taken| matches!(taken.term.count, Some(Count::Binomial { .. })));
                "to have one trial"
            }
            Some(FrequencyVariance) => {
                terms.retain(|taken| matches!(taken.term.count, Some(Count::Poisson { .. })));
                "to have a Poisson count"
            }
            Some(Side) => {
                terms = account.terms_where(column, words::is_missing);
                "to have the sign of its weight"
            }
            Some(Deductible) => "to have no deductible",
            Some(Limit) => "to have no limit",
            _ => continue,
        };
        let Some(first) = terms.first() else {
            continue;
        };
        let each = if terms.len() == 1 { "it" } else { "each" };
        let note = format!(
            "{} is empty for {}, so {each} was taken {taken_as}.",
            column.title(),
            named(&terms)
        );
        let assumption = report.assume(Topic::Blanks, note).on_lines(lines(&terms));
        // These two only refine a count that the row does state.
        assumption.harmless = matches!(column.role, Some(Trials | FrequencyVariance));
        let filled = account.terms_where(column, |text| !text.is_empty());
        let mut keys = account.reader.options.fill_down.clone();
        if !assumption.harmless
            && !keys.contains(&column.key)
            && filled
                .first()
                .is_some_and(|above| above.row.line < first.row.line)
        {
            keys.push(column.key.clone());
            assumption.or("As in the row above", json!({ "fillDown": keys }));
        }
    }
}

/// A column in which only some figures have a % sign.
fn percent_signs(account: &Account, column: &Column, report: &mut Report) {
    let is_rate = column.role.is_some_and(|role| role.is_rate());
    if column.meaning.words.percent || (is_rate && account.reader.options.rates.is_some()) {
        return;
    }
    let signed = account.terms_where(column, |text| text.contains('%'));
    // Zero is the same either way.
    let is_bare =
        |text: &str| !text.contains('%') && text.contains(|c: char| ('1'..='9').contains(&c));
    let bare = account.terms_where(column, is_bare);
    if signed.is_empty() || bare.is_empty() {
        return;
    }
    let title = column.title();
    if is_rate {
        let note = format!(
            "{title} has no % sign for {}, so it was read as a fraction there.",
            named(&bare)
        );
        report
            .assume(Topic::Units, note)
            .on_lines(lines(&bare))
            .or_set("rates", &["percent"]);
    } else {
        let note = format!(
            "{title} is in percent only for {}. It was read as a number, and not as a share of the others.",
            named(&signed)
        );
        report.assume(Topic::Units, note).on_lines(lines(&signed));
    }
}
