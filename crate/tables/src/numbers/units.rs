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
const MULTIPLES: [(i32, &str, &str); 3] = [
    (3, "k 000 000s 1000 1000s thousand thousands tsd", "t"),
    (6, "mn mln mio million millions", "m mm"),
    (9, "bn mrd billion billions", "b"),
];

/// The spellings of each measure, of which the first is its name.
const MEASURES: [&str; 26] = [
    "year years yr yrs annual annually annualised annualized yearly pa ann",
    "quarter quarters quarterly",
    "month months monthly",
    "week weeks wk wks weekly",
    "day days d daily tage",
    "hour hours h hr hrs",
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

    /// The power of ten that takes figures in this unit to `other`, if one does.
    pub fn exponent_to(&self, other: &Self) -> Option<i32> {
        let is_implied = |a: &Self, b: &Self| a.name.is_empty() && b.is_currency;
        (self.name == other.name || is_implied(self, other) || is_implied(other, self))
            .then_some(self.exponent - other.exponent)
    }
}

pub(crate) fn without_decibels(text: &str) -> Option<&str> {
    ["dBm", "dBW", "dB", "db"]
        .iter()
        .find_map(|unit| text.strip_suffix(unit))
        .map(str::trim)
}

/// Reads `$4m`, `2.5 million` or `300k`. Without a currency, `4m` could be metres.
pub(super) fn abbreviated(text: &str) -> Option<Reading> {
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let has_currency = strip_currency(number.trim_start_matches(['-', '−'])).is_some();
    let exponent = exponent_of(&text[number.len()..], has_currency)?;
    Some(read(number.trim())?.shifted(exponent))
}
