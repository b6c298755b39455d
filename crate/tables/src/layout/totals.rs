//! Tells the totals in a table of terms from the terms, by their labels and their arithmetic.

use super::roles::Columns;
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

/// Judges each row, given its figures.
pub(crate) fn judge(rows: &[Row], figures: &[Figures], columns: &Columns) -> Vec<Verdict> {
    let name = |row: &Row| {
        columns
            .get(Name)
            .map_or("", |column| row.text(column.position))
            .to_owned()
    };
    let filled: Vec<usize> = (0..rows.len())
        .filter(|&k| !figures[k].is_empty())
        .collect();
    let are_named = filled
        .iter()
        .filter(|&&k| name(&rows[k]).is_empty())
        .count()
        * 2
        < filled.len();
    let mut verdicts = vec![Verdict::Term; rows.len()];
    let (mut all, mut group_start): (Vec<&Figures>, usize) = (Vec::new(), 0);
    // A total may also stand above its parts: first in the table, or where the last such parts end.
    let mut next_heading = 0;
    for (place, &k) in filled.iter().enumerate() {
        let (row, own, name) = (&rows[k], &figures[k], name(&rows[k]));
        let is_last = place + 1 == filled.len();
        let says = |test: fn(&str) -> bool| row.filled().any(|column| test(row.text(column)));
        let is_labelled = |text: &str| words::is_total(text) || words::announces_total(text);
        // Beside a name of its own, "Total" may be a kind of loss.
        let has_own_name = name.contains(char::is_alphabetic) && !is_labelled(&name);
        let is_certain = is_labelled(row.first_text())
            && (!has_own_name || row.number(0).is_none() && !are_categories(rows, row))
            || (!has_own_name && row.filled().any(|column| is_labelled(row.text(column))));
        let is_hinted = says(words::mentions_total)
            || words::names_whole(&name)
            || (are_named && name.is_empty());
        let agreement = |parts: &[&Figures]| {
            agreement(own, parts, is_hinted, is_last)
                .filter(|_| parts.len() > 1 || says(words::mentions_total))
        };
        let is_telling = |digits: usize| is_hinted || digits >= TELLING_DIGITS;

        let above = agreement(&all).max(agreement(&all[group_start..]));
        let below = (place == next_heading)
            .then(|| {
                let rest: Vec<&Figures> =
                    filled[place + 1..].iter().map(|&j| &figures[j]).collect();
                let lengths = (2..rest.len().min(50)).chain([rest.len()]);
                // Each length is a chance to agree by accident, so a part of the table needs more proof.
                lengths.into_iter().find(|&n| {
                    agreement(&rest[..n]).is_some_and(|digits| {
                        is_certain
                            || (n == rest.len() && is_hinted)
                            || (is_telling(digits)
                                && (says(words::mentions_total) || digits >= TELLING_DIGITS))
                    })
                })
            })
            .flatten();
        let follows_doubt = place > 0 && verdicts[filled[place - 1]] == Verdict::Doubtful;
        verdicts[k] = if let Some(length) = below {
            next_heading = place
                + 1
                + if length + place + 1 == filled.len() {
                    0
                } else {
                    length
                };
            Verdict::Summary("a total")
        } else if (is_certain && place > 0) || (is_hinted && above.is_some()) {
            Verdict::Summary("a total")
        } else if above.is_some_and(is_telling) && !follows_doubt {
            Verdict::Summary("the sum of the rows above")
        } else if words::is_statistic(&name) && is_average(own, &all) {
            Verdict::Summary("a summary of the other rows")
        } else if above.is_some() {
            Verdict::Doubtful
        } else {
            Verdict::Term
        };
        match verdicts[k] {
            Verdict::Summary(_) => group_start = all.len(),
            _ => all.push(own),
        }
    }
    verdicts
}

/// Whether the first cells of other rows repeat, as kinds do and names do not.
fn are_categories(rows: &[Row], row: &Row) -> bool {
    rows.iter()
        .any(|other| other.line != row.line && other.first_text() == row.first_text())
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
fn agreement(row: &Figures, parts: &[&Figures], is_hinted: bool, is_last: bool) -> Option<usize> {
    if parts.len() < 2 {
        // The total of one row repeats it.
        return (is_hinted && parts.first() == Some(&row)).then_some(0);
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
            // Where each sd is the same share of its mean, their sum tells nothing new.
            Sd | Variance if equals(value, sum(&of(role))) => {
                let share = |part: &Figures| of(role)(part) / of(Mean)(part);
                if parts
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
