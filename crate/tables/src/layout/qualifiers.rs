//! The words of a heading besides its role: a unit, a period, a percent sign.
//! Each word is either understood or kept as unread, so that none is lost.

use crate::numbers::units::Unit;

/// Words that say what a figure is of. Two figures of one term are of the same thing.
const SUBJECTS: &str = "cost duration effort emissions volume";
/// Words that add nothing to a role.
const FILLERS: &str = "of the in per case estimate value amount loss severity impact size claim time power shadowing ci";

#[derive(Debug, Clone, Default)]
pub(crate) struct Qualifiers {
    /// Whether the bare numbers below the heading are in percent.
    pub percent: bool,
    pub unit: Option<Unit>,
    /// The unit as the heading writes it.
    pub unit_text: String,
    /// A remark such as "bbl", which may be a unit that is not known here.
    pub unknown_unit: Option<Unit>,
    /// The period in "daily" or "per month".
    pub period: Option<Unit>,
    /// "dBm" or "dBW", for a level.
    pub decibels: Option<&'static str>,
    pub is_squared: bool,
    /// What the figures are of, as "cost" in "Mean cost".
    pub subject: Option<String>,
    /// The words that were not understood.
    pub unread: Vec<String>,
}

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

impl Qualifiers {
    /// Takes the qualifiers out of a phrase such as "mean cost per day in $ m", and gives the rest.
    pub(super) fn take_from(&mut self, phrase: &str) -> String {
        let has_digit = phrase.contains(|c: char| c.is_ascii_digit());
        let phrase = phrase.replace('/', " per ");
        let words: Vec<&str> = phrase
            .split(' ')
            .map(|word| word.trim_end_matches([',', ':']))
            .filter(|word| !word.is_empty())
            .collect();
        let (mut rest, mut place) = (Vec::new(), 0);
        while let Some(&word) = words.get(place) {
            let follows_per = place > 0 && words[place - 1] == "per";
            // A currency and its multiple may be two words, as in "EUR m".
            let pair = words
                .get(place..place + 2)
                .map(|pair| pair.join(" "))
                .unwrap_or_default();
            let money = Unit::read(&pair).filter(|unit| unit.is_currency && unit.exponent != 0);
            place += 1 + usize::from(money.is_some());
            if let Some(unit) = money {
                self.set_unit(unit, &pair);
            } else if is_in(SUBJECTS, word) {
                self.subject = Some(word.to_owned());
            } else if let Some(unit) = Unit::read(word) {
                let is_adverb = word.ends_with("ly") || word.starts_with(['a', 'p']);
                if unit.is_time() && (follows_per || is_adverb) {
                    self.set_period(unit);
                } else if follows_per {
                    self.unread.push(format!("per {word}"));
                } else {
                    self.set_unit(unit, word);
                }
            } else if word == "%" || (matches!(word, "percent" | "pct") && !has_digit) {
                self.percent |= !has_digit;
                rest.extend(has_digit.then_some(word));
            } else if !is_in(FILLERS, word) {
                rest.push(word);
            }
        }
        rest.join(" ")
    }

    /// Takes a phrase only if all of it is understood: "30 day" is no period of a day.
    pub(super) fn take_whole(&mut self, phrase: &str) -> bool {
        let mut trial = self.clone();
        let is_understood = trial.take_from(phrase.trim_start_matches('%')).is_empty();
        if is_understood {
            *self = trial;
        }
        is_understood
    }

    fn set_unit(&mut self, unit: Unit, text: &str) {
        match &mut self.unit {
            None => (self.unit, self.unit_text) = (Some(unit), text.to_owned()),
            Some(known) if *known == unit => {}
            // "In thousands of dollars" has its multiple and its currency apart.
            Some(known) if known.name.is_empty() && unit.exponent == 0 => {
                *known = Unit {
                    exponent: known.exponent,
                    ..unit
                };
                text.clone_into(&mut self.unit_text);
            }
            Some(known) if known.exponent == 0 && unit.name.is_empty() => {
                known.exponent = unit.exponent
            }
            Some(_) => self.unread.push(text.to_owned()),
        }
    }

    /// A figure that is both "daily" and "annualised" is for a year.
    fn set_period(&mut self, period: Unit) {
        match self.period.take() {
            Some(known) if known != period => {
                let (kept, other) = if period.name == "year" {
                    (period, known)
                } else {
                    (known, period)
                };
                self.unread.push(format!("per {}", other.name));
                self.period = Some(kept);
            }
            _ => self.period = Some(period),
        }
    }

    /// The period of a rate, for which "(days)" is the same as "daily".
    pub fn period_of_rate(&self) -> Option<&Unit> {
        self.period
            .as_ref()
            .or(self.unit.as_ref().filter(|unit| unit.is_time()))
    }

    /// How many periods of a rate make a year: 1, unless the heading says otherwise.
    pub fn periods_per_year(&self) -> f64 {
        self.period_of_rate()
            .and_then(Unit::per_year)
            .unwrap_or(1.0)
    }

    pub fn is_in_basis_points(&self) -> bool {
        self.unit.as_ref().is_some_and(|unit| unit.name == "bp")
    }
}
