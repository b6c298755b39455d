//! What a heading in a table of terms means.

use crate::heading::{fold, stem};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Role {
    Name,
    Weight,
    Mu,
    Sigma,
    MuDb,
    SigmaDb,
    Mean,
    Sd,
    Cv,
    Variance,
    ErrorFactor,
    /// The quantile at this probability.
    At(f64),
    Low,
    High,
    Level,
    Other,
}

/// Headings, in lower case with only their letters and digits.
const HEADINGS: [(Role, &str); 13] = [
    (
        Role::Name,
        "name names term terms label asset task item component source activity risk",
    ),
    (
        Role::Weight,
        "weight weights w wt exposure holding holdings position multiplier gewicht poids",
    ),
    (Role::Mu, "mu μ µ meanlog logmean lnmean muln mulog"),
    (Role::Sigma, "sigma σ sdlog logsd lnsd sigmaln sigmalog"),
    (
        Role::Mean,
        "mean average avg expected expectedvalue expectation mittelwert erwartungswert moyenne",
    ),
    (
        Role::Sd,
        "sd std stdev stddev standarddeviation stddeviation standarddev standardabweichung écarttype",
    ),
    (Role::Cv, "cv coefficientofvariation coeffofvariation"),
    (Role::Variance, "variance"),
    (Role::At(0.5), "median"),
    (Role::Low, "low lower lowerbound lo"),
    (Role::High, "high upper upperbound hi"),
    (Role::Level, "level confidence confidencelevel coverage"),
    (Role::ErrorFactor, "ef errorfactor"),
];

/// The meaning of a heading, and the level that it gives an error factor.
pub(super) fn role_of(heading: &str) -> (Role, Option<f64>) {
    let letters = |text: &str| {
        text.chars()
            .filter(|c| c.is_alphanumeric())
            .collect::<String>()
    };
    let listed = |key: &str| {
        HEADINGS
            .iter()
            .find(|(_, keys)| keys.split(' ').any(|k| k == key))
            .map(|&(role, _)| role)
    };
    let (folded, whole) = (fold(heading), letters(&fold(heading)));
    if let Some(bare) = ["indb", "dbm", "dbw", "db"]
        .iter()
        .find_map(|unit| whole.strip_suffix(unit))
    {
        return match (listed(bare), bare) {
            (Some(Role::Mu | Role::Mean | Role::At(_) | Role::Level), _)
            | (_, "power" | "meanpower") => (Role::MuDb, None),
            (Some(Role::Sigma | Role::Sd), _) | (_, "spread" | "shadowing") => {
                (Role::SigmaDb, None)
            }
            _ => (Role::Other, None),
        };
    }
    // "Mean (log)" is μ, not a mean with a unit.
    if let Some(bare) = [
        "ofln",
        "oflog",
        "oflogs",
        "logscale",
        "naturallog",
        "log",
        "ln",
    ]
    .iter()
    .find_map(|unit| whole.strip_suffix(unit))
    {
        match listed(bare) {
            Some(Role::Mean | Role::Mu) => return (Role::Mu, None),
            Some(Role::Sd | Role::Sigma) => return (Role::Sigma, None),
            _ => {}
        }
    }
    // Nor is "Mean (log10)" or "SD (geometric)" a figure with a unit.
    let remark = folded
        .split_once(['(', '['])
        .map_or("", |(_, remark)| remark);
    if ["log", "ln", "geom", "rel", "db"]
        .iter()
        .any(|word| remark.contains(word))
    {
        return (Role::Other, None);
    }
    let words: String = folded.chars().filter(|c| c.is_alphabetic()).collect();
    let level = probability_in(&folded);
    if matches!(
        words.as_str(),
        "ef" | "errorfactor" | "efat" | "errorfactorat"
    ) {
        return (Role::ErrorFactor, level);
    }
    let name = stem(heading);
    let words: String = name.chars().filter(|c| c.is_alphabetic()).collect();
    let word = ["th", "st", "nd", "rd"]
        .iter()
        .find_map(|ending| words.strip_prefix(ending))
        .unwrap_or(&words);
    let is_quantile = matches!(word, "p" | "q" | "pct" | "percentile" | "quantile")
        || (word.is_empty() && name.contains('%'));
    // Q1 and Q3 are quartiles; any other Q is a percentile or a probability.
    let at = match name.as_str() {
        "q1" => Some(0.25),
        "q3" => Some(0.75),
        _ => probability_in(&name).filter(|_| is_quantile),
    };
    (
        at.map(Role::At)
            .or_else(|| listed(&letters(&name)))
            .unwrap_or(Role::Other),
        None,
    )
}

/// The probability in `p5`, `97.5%` or `q0.05`.
fn probability_in(heading: &str) -> Option<f64> {
    let digits = heading
        .trim_matches(|c: char| !c.is_ascii_digit())
        .replace(',', ".");
    let is_percent = heading.contains('%') || heading.contains("perc") || heading.starts_with('p');
    let exponent = if digits.starts_with("0.") && !is_percent {
        0
    } else {
        -2
    };
    // q025 is 2.5% to some and 25% to others.
    let is_padded = digits.len() > 2 && digits.starts_with('0') && !digits.contains('.');
    format!("{digits}e{exponent}")
        .parse()
        .ok()
        .filter(|&p| p > 0.0 && p < 1.0 && !is_padded)
}
