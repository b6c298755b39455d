//! Units, in a heading or after a number: `($m)`, `in days`, `300k`.

use super::spelling::{Reading, read, strip_currency};

/// A unit, such as thousands of euros.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Unit {
    /// A currency or a measure; empty in "thousands".
    pub name: String,
    pub is_currency: bool,
    /// The power of ten that multiplies it.
    pub exponent: i32,
}

/// Each power of ten, with its words, and the letters that stand for it only beside a currency.
const MULTIPLES: [(i32, &str, &str); 4] = [
    (3, "k 000 000s 1000 1000s x1000 thousand thousands tsd", "t"),
    (6, "mn mln mio million millions", "m mm"),
    (9, "bn mrd billion billions", "b"),
    (12, "tn trillion trillions", ""),
];

/// The spellings of each measure, of which the first is its name.
const MEASURES: [&str; 26] = [
    "year years yr yrs annual annually annualised annualized yearly pa ann",
    "quarter quarters quarterly",
    "month months monthly",
    "week weeks wk wks weekly",
    "day days d daily tage",
    "hour hours h hr hrs hourly",
    "minute minutes mins",
    "second seconds s sec secs",
    "ms",
    "mg",
    "g grams",
    "kg",
    "t tonne tonnes ton tons",
    "kt",
    "mt",
    "mm",
    "cm",
    "m metres meters",
    "km",
    "kw",
    "mw",
    "gw",
    "kwh",
    "mwh",
    "gwh",
    "bp bps",
];

fn exponent_of(word: &str, beside_currency: bool) -> Option<i32> {
    let has = |words: &str| {
        words
            .split(' ')
            .any(|known| known.eq_ignore_ascii_case(word))
    };
    let fits =
        |(_, words, letters): &&(i32, &str, &str)| has(words) || (beside_currency && has(letters));
    MULTIPLES.iter().find(fits).map(|multiple| multiple.0)
}

/// The currency at the start or the end of a text, and the rest.
pub(crate) fn currency(text: &str) -> Option<(&str, &str)> {
    let rest = strip_currency(text)?;
    let name = text.strip_suffix(rest).or(text.strip_prefix(rest))?;
    Some((name.trim(), rest))
}

impl Unit {
    /// The unit that the whole of a text names.
    pub fn read(text: &str) -> Option<Self> {
        let text = text.trim();
        let text = ["in ", "per "]
            .iter()
            .find_map(|word| text.strip_prefix(word))
            .unwrap_or(text);
        let key = |text: &str| {
            text.to_lowercase()
                .replace(|c: char| !c.is_alphanumeric(), "")
        };
        if let Some((name, rest)) = currency(text) {
            let exponent = match key(rest).as_str() {
                "" => 0,
                word => exponent_of(word, true)?,
            };
            let name = match name.to_uppercase().as_str() {
                "USD" | "US$" => "$".to_owned(),
                "EUR" | "EURO" => "€".to_owned(),
                "GBP" => "£".to_owned(),
                other => other.to_owned(),
            };
            return Some(Self {
                name,
                is_currency: true,
                exponent,
            });
        }
        let word = key(text);
        if let Some(exponent) = exponent_of(&word, false) {
            return Some(Self {
                exponent,
                ..Self::default()
            });
        }
        let spellings = MEASURES
            .iter()
            .find(|spellings| spellings.split(' ').any(|known| known == word))?;
        Some(Self {
            name: spellings.split(' ').next()?.to_owned(),
            ..Self::default()
        })
    }

    /// How many of this unit make a year, if it is a period. A year has 252 trading days.
    pub fn per_year(&self) -> Option<f64> {
        let periods = [
            ("year", 1.0),
            ("quarter", 4.0),
            ("month", 12.0),
            ("week", 52.0),
            ("day", 252.0),
        ];
        periods
            .iter()
            .find(|period| period.0 == self.name)
            .map(|period| period.1)
    }

    pub fn is_time(&self) -> bool {
        self.per_year().is_some() || matches!(self.name.as_str(), "hour" | "minute" | "second")
    }

    /// The power of ten that takes figures in this unit to `other`, if one does.
    pub fn exponent_to(&self, other: &Self) -> Option<i32> {
        let is_implied = |a: &Self, b: &Self| a.name.is_empty() && b.is_currency;
        (self.name == other.name || is_implied(self, other) || is_implied(other, self))
            .then_some(self.exponent - other.exponent)
    }
}

/// A power of ten in words, as in "millions".
pub(crate) fn multiple_name(exponent: i32) -> String {
    match exponent {
        3 => "thousands".to_owned(),
        6 => "millions".to_owned(),
        9 => "billions".to_owned(),
        _ => format!("units of 1e{exponent}"),
    }
}

/// Splits `-95 dBm` into its number and its unit.
pub(crate) fn split_decibels(text: &str) -> Option<(&str, &'static str)> {
    ["dBm", "dBW", "dB"].into_iter().find_map(|unit| {
        let (number, end) = text.split_at_checked(text.len().checked_sub(unit.len())?)?;
        end.eq_ignore_ascii_case(unit)
            .then(|| (number.trim(), unit))
    })
}

/// Takes the multiple out of `$4m`, `(2.5 million)` or `300k €`, and gives the rest with the power of
/// ten. Without a currency, `4m` could be metres.
pub(crate) fn split_multiple(text: &str) -> Option<(String, i32)> {
    let (digits, tail) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
    let tail = tail.trim_start();
    let after = tail.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let word = &tail[..tail.len() - after.len()];
    if word.is_empty() {
        return None;
    }
    let number = format!("{digits}{}", after.trim_start_matches('.'));
    let unsigned = number.trim_matches(['+', '-', '−', '(', ')']);
    let exponent = exponent_of(word, strip_currency(unsigned).is_some())?;
    Some((number, exponent))
}

pub(super) fn abbreviated(text: &str) -> Option<Reading> {
    let (number, exponent) = split_multiple(text)?;
    Some(read(&number)?.shifted(exponent))
}
