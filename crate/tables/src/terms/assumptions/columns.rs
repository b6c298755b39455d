//! Columns whose role was a guess, and columns that were not used.

use super::account::{Account, lines, named};
use crate::error::{quote, quote_all};
use crate::layout::columns::{Column, has_form};
use crate::layout::{titles, words};
use crate::numbers::units::Unit;
use crate::report::{Report, Topic};
use crate::role::Role::{self, *};
use crate::terms::cells::percentiles;
use crate::terms::checks::in_percent;

pub(super) fn state(account: &Account, report: &mut Report) {
    for column in &account.reader.columns.0 {
        other_families(account, column, report);
    }
    for &(column, role) in account.used.iter().filter(|used| !used.0.is_given) {
        guess(account, column, role, report);
    }
    unused(account, report);
}

/// The different things that the terms have in a column.
fn contents<'a>(account: &'a Account, column: &Column) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    let cells = account
        .terms
        .iter()
        .map(|taken| taken.row.text(column.position));
    cells
        .filter(|text| !text.is_empty() && seen.insert(*text))
        .collect()
}

/// Whether a column says which distribution each row has, by its heading or by what it holds.
fn holds_families(account: &Account, column: &Column) -> bool {
    let cells = contents(account, column);
    let is_family = |text: &&str| words::is_other_family(text) || words::is_lognormal(text);
    // Terms may be named Alpha, Beta and Gamma.
    let says_so = column.role == Some(Ignore)
        && 2 * cells.iter().copied().filter(is_family).count() > cells.len();
    column.has_words && (words::names_families(&column.heading) || says_so)
}

fn other_families(account: &Account, column: &Column, report: &mut Report) {
    if !holds_families(account, column) {
        return;
    }
    let is_other = |text: &str| !text.is_empty() && !words::is_lognormal(text);
    let terms = account.terms_where(column, is_other);
    let mut families = contents(account, column);
    families.retain(|text| is_other(text));
    if !terms.is_empty() {
        let (title, families, terms_named) = (column.title(), quote_all(&families), named(&terms));
        let note = format!(
            "Every term was read as lognormal, but {title} says {families} for {terms_named}."
        );
        report.assume(Topic::Family, note).on_lines(lines(&terms));
    }
}

/// What a role means for the sum.
fn explained(role: Role) -> String {
    let words = match role {
        Weight => "a weight, which multiplies the term",
        Side => "long or short, which gives the sign of the term",
        Amount => "a fixed amount each time",
        Mean => "the mean of the term itself",
        Sd => "the standard deviation of the term",
        Cv => "the coefficient of variation, sd / mean",
        Mu => "the mean of the natural logarithm",
        Sigma => "the standard deviation of the natural logarithm",
        Frequency => "how many times the term occurs on average",
        Deductible => "a deductible on each occurrence",
        At(p) => return format!("the {}% point", (p * 1e6).round() / 1e4),
        _ => return format!("the {}", String::from(role)),
    };
    words.to_owned()
}

fn guess(account: &Account, column: &Column, role: Role, report: &mut Report) {
    let heading = words::fold(&column.heading);
    let is_counted = account.used.iter().any(|used| used.1.is_count());
    let is_all_percent = account
        .terms
        .iter()
        .all(|taken| in_percent(taken.row, column));
    let advice = match role {
        Mean if is_all_percent => " If it is a return on a holding, head it \"expected return\".",
        Mean if is_counted && heading.starts_with("expected") => {
            " That is its mean when it does occur."
        }
        _ if column.is_guess => "",
        _ => return,
    };
    let note = format!(
        "{} was read as {}.{advice}",
        column.title(),
        explained(role)
    );
    let assumption = report.assume(Topic::Columns, note);
    let mut others = account.reader.columns.roles();
    others.retain(|&other| other != role);
    if has_form(&others) && !role.describes_size() {
        assumption.or(
            format!("Do not use {}", column.title()),
            account.with_role(column, Ignore),
        );
    }
}

/// Whether a column only labels the rows, with nothing in it that could bear on their figures.
fn only_labels(account: &Account, column: &Column) -> bool {
    let is_telling = |text: &&str| {
        let is_unit = text.chars().count() > 1 && Unit::read(text).is_some();
        is_unit || titles::is_telling(text) || words::reverses_sign(text)
    };
    let is_index = column.heading.is_empty() && column.position == 0;
    let is_label = is_index
        || matches!(column.meaning.role, Some(Name))
        || words::names_index(&column.heading)
        || words::names_category(&column.heading);
    is_label && !contents(account, column).iter().any(is_telling)
}

fn unused(account: &Account, report: &mut Report) {
    let is_unused = |column: &&Column| {
        let is_meant = column.is_given && column.role == Some(Ignore);
        let is_used = column.role == Some(Name)
            || account
                .used
                .iter()
                .any(|used| used.0.position == column.position);
        !is_used
            && !is_meant
            && !contents(account, column).is_empty()
            && !holds_families(account, column)
    };
    let (mut headings, mut has_figures) = (Vec::new(), false);
    for column in account.reader.columns.0.iter().filter(is_unused) {
        let is_label = only_labels(account, column);
        if !is_label && (!column.is_numeric || column.heading.is_empty()) {
            unused_words(account, column, report);
        } else if !column.heading.is_empty() {
            headings.push(column.heading.as_str());
            has_figures |= !is_label;
        }
    }
    if headings.is_empty() {
        return;
    }
    let assumption = report.assume(
        Topic::Columns,
        format!("Columns not used: {}.", quote_all(&headings)),
    );
    assumption.harmless = !has_figures;
    // The outer percentiles are used, so leaving out either brings in the next.
    if let [lowest, _, .., highest] = percentiles(&account.reader.columns.roles())[..] {
        for column in [lowest, highest]
            .into_iter()
            .filter_map(|p| account.used(At(p)))
        {
            assumption.or(
                format!("Do not use {}", column.title()),
                account.with_role(column, Ignore),
            );
        }
    }
}

fn unused_words(account: &Account, column: &Column, report: &mut Report) {
    const SHOWN: usize = 4;
    let mut cells = contents(account, column);
    // Those that may matter most come first.
    cells.sort_by_key(|text| !(titles::is_telling(text) || words::reverses_sign(text)));
    let shown: Vec<String> = cells.iter().take(SHOWN).map(|text| quote(text)).collect();
    let more = if cells.len() > SHOWN { " and more" } else { "" };
    let note = format!(
        "Nothing under {} was used: it says {}{more}.",
        column.title(),
        shown.join(", ")
    );
    let assumption = report.assume(Topic::Columns, note);
    if !account.reader.columns.has(Side) && cells.iter().all(|text| words::side(text).is_some()) {
        assumption.or("It says long or short", account.with_role(column, Side));
    }
}
