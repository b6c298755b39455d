//! What a workbook's number format does that changes the meaning of a cell.

use super::row::CURRENCIES;
use std::fmt::{self, Write};

#[derive(Clone, Copy, Default)]
enum Sign {
    #[default]
    Plain,
    /// `0%` shows 0.6 as 60%.
    Percent,
    /// `0"%"` shows 60 as 60%.
    LiteralPercent,
    /// `[$€-407]0` shows 60 as €60.
    Currency(char),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Format {
    sign: Sign,
    /// `0.0,,` shows 4,000,000 as 4.0: each comma after the last digit divides by a thousand.
    pub power: i32,
}

impl Format {
    /// Reads the part of a format that is for positive numbers.
    pub fn of(code: &str) -> Self {
        // The characters that act on the number, and those that are only printed beside it.
        let (mut active, mut printed) = (String::new(), String::new());
        let mut rest = code.chars();
        while let Some(next) = rest.next() {
            match next {
                ';' => break,
                // `_€` leaves a space as wide as €, and `*-` fills the cell with dashes.
                '_' | '*' => drop(rest.next()),
                '\\' => printed.extend(rest.next()),
                '"' => printed.extend(rest.by_ref().take_while(|&c| c != '"')),
                '[' => {
                    let inside: String = rest.by_ref().take_while(|&c| c != ']').collect();
                    printed += inside.strip_prefix('$').unwrap_or("");
                }
                _ if CURRENCIES.contains(&next) => printed.push(next),
                _ => active.push(next),
            }
        }
        let sign = if active.contains('%') {
            Sign::Percent
        } else if printed.contains('%') {
            Sign::LiteralPercent
        } else {
            let currency = printed.chars().find(|c| CURRENCIES.contains(c));
            currency.map_or(Sign::Plain, Sign::Currency)
        };
        let after_digits = active.rsplit(['0', '#', '?']).next().unwrap_or("");
        let commas = after_digits
            .chars()
            .take_while(|&c| c == ',')
            .take(4)
            .count();
        Self {
            sign,
            power: 3 * commas as i32,
        }
    }

    /// Writes a number with its sign of percent or currency, and with all its digits.
    pub fn write(self, number: f64, text: &mut String) -> fmt::Result {
        match self.sign {
            Sign::Plain => write!(text, "{number}"),
            Sign::Percent => write!(text, "{}%", hundredfold(number)),
            Sign::LiteralPercent => write!(text, "{number}%"),
            Sign::Currency(sign) => write!(text, "{sign}{number}"),
        }
    }
}

/// The digits of a number with the point moved two places, which loses nothing to rounding.
fn hundredfold(number: f64) -> String {
    let digits = number.abs().to_string();
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let (moved, rest) = fraction.split_at(fraction.len().min(2));
    let whole = format!("{whole}{moved:0<2}");
    let (sign, point) = (
        if number < 0.0 { "-" } else { "" },
        if rest.is_empty() { "" } else { "." },
    );
    format!("{sign}{:0>1}{point}{rest}", whole.trim_start_matches('0'))
}
