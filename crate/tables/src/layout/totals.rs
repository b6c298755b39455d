//! Tells the totals in a table of terms from the terms, by their labels and their arithmetic.

use super::columns::Columns;
use super::words;
use crate::cells::Row;
use crate::role::Role::{self, *};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Verdict {
    Term,
    /// A term, though its figures are the sums of the rows above.
    Doubtful,
    /// No term, for this reason.
    Summary(&'static str),
}

/// With no word to say so, a row is a total only if this many of its digits agree with the sums.
/// Tables of round figures, such as 10, 20, 30, agree in fewer by chance.
const TELLING_DIGITS: usize = 5;
/// A labelled total may be this far from the sum of its parts, which are rounded for display.
const ROUNDING: f64 = 0.005;
/// How far the middle of a simulated total's range may be from the sum of the parts' middles.
const SKEW: f64 = 0.15;

/// A row's figure for each role.
pub(crate) type Figures = Vec<(Role, f64)>;

fn get(figures: &Figures, role: Role) -> Option<f64> {
    figures
        .iter()
        .find(|figure| figure.0 == role)
        .map(|figure| figure.1)
}

/// How strongly a row's words say that it is a total.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Label {
    Plain,
    /// "All tasks", or no name among rows that have one.
    Inclusive,
    /// "Total Bond Market", "Total works".
    MentionsTotal,
    /// The one word "Portfolio" or "Overall".
    Whole,
    /// "Total", "Phase 1 total".
    Total,
}

fn label(row: &Row, name: &str, rows: &[Row], are_named: bool) -> Label {
    let says = |test: fn(&str) -> bool| row.filled().any(|column| test(row.text(column)));
    let is_total = |text: &str| words::is_total(text) || words::announces_total(text);
    // Beside a name, "Total" may be a kind of loss, unless it opens this row and no other.
    let has_own_name = name.contains(char::is_alphabetic) && !is_total(name);
    let first = row.first_text();
    let opens_alone = || {
        is_total(first)
            && rows
                .iter()
                .filter(|other| other.first_text() == first)
                .count()
                == 1
    };
    if says(is_total) && (!has_own_name || opens_alone()) {
        Label::Total
    } else if says(words::mentions_total) {
        Label::MentionsTotal
    } else if words::names_whole(name) && !name.contains(' ') {
        Label::Whole
    } else if words::names_whole(name) || (are_named && name.is_empty()) {
        Label::Inclusive
    } else {
        Label::Plain
    }
}

/// Judges each row, given its figures.
pub(crate) fn judge(rows: &[Row], figures: &[Figures], columns: &Columns) -> Vec<Verdict> {
    let name = |k: usize| {
        columns
            .get(Name)
            .map_or("", |column| rows[k].text(column.position))
    };
    let filled: Vec<usize> = (0..rows.len())
        .filter(|&k| !figures[k].is_empty())
        .collect();
    let listed: Vec<&Figures> = filled.iter().map(|&k| &figures[k]).collect();
    let are_named = 2 * filled.iter().filter(|&&k| name(k).is_empty()).count() < filled.len();
    let mut verdicts = vec![Verdict::Term; rows.len()];
    // The terms so far, and where those since the last total start.
    let (mut terms, mut group): (Vec<&Figures>, usize) = (Vec::new(), 0);
    // A total may also stand above its parts: first in the table, or where the last such parts end.
    let mut next_above_parts = 0;
    for (place, &k) in filled.iter().enumerate() {
        let (own, rest) = (listed[place], &listed[place + 1..]);
        let label = label(&rows[k], name(k), rows, are_named);
        let agreement_with = |parts: &[&Figures]| agreement(own, parts, label, rest.is_empty());
        let above = agreement_with(&terms).max(agreement_with(&terms[group..]));
        let parts_below = (place == next_above_parts)
            .then(|| parts_below(own, rest, label))
            .flatten();
        // In 1, 1, 2, 4, 8, 16 every row is the sum of those above.
        let follows_doubt = place > 0 && verdicts[filled[place - 1]] == Verdict::Doubtful;
        if let Some(count) = parts_below {
            // Below a total of all the rest may stand the total of the first group.
            next_above_parts = place + 1 + count % rest.len();
        }
        verdicts[k] = match above {
            _ if parts_below.is_some() || (label == Label::Total && place > 0) => {
                Verdict::Summary("a total")
            }
            Some(_) if label > Label::Plain => Verdict::Summary("a total"),
            Some(TELLING_DIGITS..) if !follows_doubt => {
                Verdict::Summary("the sum of the rows above")
            }
            _ if words::is_statistic(name(k)) && is_average(own, &terms) => {
                Verdict::Summary("a summary of the other rows")
            }
            Some(_) => Verdict::Doubtful,
            None => Verdict::Term,
        };
        match verdicts[k] {
            Verdict::Summary(_) => group = terms.len(),
            _ => terms.push(own),
        }
    }
    verdicts
}

/// How many of the rows below a row add up to it, if any do.
fn parts_below(row: &Figures, below: &[&Figures], label: Label) -> Option<usize> {
    const LONGEST_GROUP: usize = 50;
    let mut counts =
        (2..below.len().min(LONGEST_GROUP)).chain((below.len() > 1).then_some(below.len()));
    counts.find(|&count| {
        // Each count is a chance to agree by accident, so a part of the table needs the stronger label.
        let needed = if count == below.len() {
            Label::Inclusive
        } else {
            Label::MentionsTotal
        };
        agreement(row, &below[..count], label, false)
            .is_some_and(|digits| label >= needed || digits >= TELLING_DIGITS)
    })
}

/// The significant digits of a figure, and half a unit of its last decimal.
fn precision(value: f64) -> (usize, f64) {
    let text = value.abs().to_string();
    let decimals = text
        .split_once('.')
        .map_or(0, |(_, decimals)| decimals.len());
    let digits = text.replace('.', "").trim_matches('0').len();
    (
        digits,
        (0.5 * 10f64.powi(-(decimals as i32))).max(1e-12 * value.abs()),
    )
}

/// In how many digits a row agrees with the total of `parts`; `None` if it cannot be their total.
fn agreement(row: &Figures, parts: &[&Figures], label: Label, is_last: bool) -> Option<usize> {
    let is_hinted = label > Label::Plain;
    if parts.len() < 2 {
        // The total of one row repeats it.
        return (label >= Label::MentionsTotal && parts.first() == Some(&row)).then_some(0);
    }
    let sum = |term: &dyn Fn(&Figures) -> f64| parts.iter().map(|part| term(part)).sum::<f64>();
    let of = |role| move |part: &Figures| get(part, role).unwrap_or(0.0);
    let weight = |part: &Figures| get(part, Weight).unwrap_or(1.0);
    let equals = |value: f64, sum: f64| {
        // A whole number such as 2 is hardly ever 1.6 rounded.
        let rounding = precision(value).1.min(0.05 * value.abs());
        (value - sum).abs()
            <= rounding.max(if is_hinted {
                ROUNDING * value.abs()
            } else {
                0.0
            })
    };
    let sd = |part: &Figures| get(part, Sd).unwrap_or_else(|| of(Cv)(part) * of(Mean)(part));
    let independent_sd = || sum(&|part| sd(part).powi(2)).sqrt();
    let weights = sum(&weight);
    let weights_add = get(row, Weight).is_some_and(|own| equals(own, weights));
    // A portfolio's return may be worked out in other ways than as the weighted mean.
    if weights_add && label >= Label::Whole {
        return Some(TELLING_DIGITS);
    }
    // A row that is stated in another form than its neighbours agrees with them only by chance.
    let is_shared = |&(role, _): &(Role, f64)| parts.iter().all(|part| get(part, role).is_some());
    if !is_hinted
        && !row
            .iter()
            .filter(|figure| figure.0.is_value())
            .all(is_shared)
    {
        return None;
    }
    let (mut digits, mut adds_up) = (0, weights_add);
    for &(role, value) in row {
        let own_digits = precision(value).0;
        let weighted = || sum(&|part| weight(part) * of(role)(part));
        let differs = || parts.iter().any(|part| of(role)(part) != value);
        digits += match role {
            // Shares that add up to the whole leave no room for another.
            Weight
                if weights_add
                    && (value == 1.0 || value == 100.0)
                    && parts.iter().any(|part| weight(part) != weight(parts[0])) =>
            {
                TELLING_DIGITS - 1
            }
            Weight if weights_add => own_digits,
            Weight if value != 1.0 => return None,
            _ if role.is_value()
                && (equals(value, sum(&of(role))) || equals(value, weighted())) =>
            {
                adds_up = true;
                own_digits
            }
            _ if (role.is_value() || role == ExpectedReturn)
                && (equals(value, weighted() / weights)
                    || equals(value, sum(&of(role)) / parts.len() as f64)) =>
            {
                own_digits * usize::from(differs())
            }
            At(_) | Low | High if is_hinted && is_last && is_simulated_total(row, parts) => {
                adds_up = true;
                0
            }
            // A total's percentiles are not the sums of its parts', though its mean is.
            At(_) | Low | High if get(row, Mean).is_some() => 0,
            Mean | At(_) | Low | High | ExpectedReturn => return None,
            Sd | Cv if own_digits > 1 && equals(value, independent_sd() * value / sd(row)) => {
                own_digits + 2
            }
            // Small sds often add up by chance, so their sum counts only where a total is expected, in the
            // last row. Where each is the same share of its mean, it tells nothing new.
            Sd | Variance if equals(value, sum(&of(role))) => {
                let share = |part: &Figures| of(role)(part) / of(Mean)(part);
                if !is_last
                    || parts
                        .iter()
                        .all(|part| (share(part) / share(row) - 1.0).abs() < 1e-9)
                {
                    1
                } else {
                    3
                }
            }
            _ => 0,
        };
    }
    // A sum of many parts is the less likely to be met by chance.
    adds_up.then_some(digits + (parts.len() - 2).min(3))
}

/// Whether a row's range lies within the sum of the parts' ranges and about its middle, as the
/// percentiles of a sum do.
fn is_simulated_total(row: &Figures, parts: &[&Figures]) -> bool {
    let range = |figures: &Figures| {
        let values = figures
            .iter()
            .filter(|figure| figure.0.is_value())
            .map(|figure| figure.1);
        values.fold((f64::INFINITY, 0.0_f64), |(low, high), x| {
            (low.min(x), high.max(x))
        })
    };
    let (low, high) = range(row);
    let (lows, highs) = parts
        .iter()
        .map(|part| range(part))
        .fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1));
    lows <= low && high <= highs && ((low + high) / (lows + highs) - 1.0).abs() < SKEW
}

fn is_average(row: &Figures, parts: &[&Figures]) -> bool {
    let is_mean = |&(role, value): &(Role, f64)| {
        let mean =
            parts.iter().filter_map(|part| get(part, role)).sum::<f64>() / parts.len() as f64;
        (value - mean).abs() <= precision(value).1
    };
    parts.len() > 1 && row.iter().all(is_mean)
}
