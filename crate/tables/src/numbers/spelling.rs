//! Numbers as people write them: `1,234.50`, `1.234,50 €`, `(12)`, `15%`.
//!
//! A cell is read under both conventions. The table as a whole then decides between them.

use crate::options::Decimal;

/// A cell's value under each decimal mark; NaN where the cell is no number under that mark.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reading {
    point: f64,
    comma: f64,
}

impl Reading {
    pub(crate) fn certain(value: f64) -> Self {
        Self {
            point: value,
            comma: value,
        }
    }

    pub(crate) fn under(self, decimal: Decimal) -> Option<f64> {
        let value = if decimal == Decimal::Point {
            self.point
        } else {
            self.comma
        };
        value.is_finite().then_some(value)
    }

    /// The reading times 10^`exponent`, as if it had been typed so.
    pub(crate) fn shifted(self, exponent: i32) -> Self {
        Self {
            point: shift(self.point, exponent),
            comma: shift(self.comma, exponent),
        }
    }

    /// The value under either mark, which has the right sign under both.
    pub(crate) fn size(self) -> f64 {
        self.under(Decimal::Point).unwrap_or(self.comma)
    }
}

/// `value` times 10^`exponent`. Moving the exponent gives the double that would have been typed.
pub(crate) fn shift(value: f64, exponent: i32) -> f64 {
    if exponent == 0 {
        return value;
    }
    format!("{value}e{exponent}").parse().unwrap_or(f64::NAN)
}

const CURRENCY_SIGNS: &str = "$€£¥₹₽₩₺₪₫฿₴₦₱¤円元";
/// Longer names stand before the names that they start or end with.
const CURRENCY_NAMES: [&str; 53] = [
    "USD", "Euro", "EUR", "GBP", "CHF", "JPY", "CNY", "CAD", "AUD", "NZD", "SEK", "NOK", "DKK",
    "PLN", "CZK", "HUF", "INR", "BRL", "MXN", "ZAR", "SGD", "HKD", "KRW", "AED", "SAR", "ILS",
    "TRY", "RUB", "RON", "THB", "IDR", "MYR", "SFr.", "Ft", "R ", "руб.", "lei", "US$", "HK$",
    "NZ$", "CA$", "AU$", "R$", "A$", "C$", "S$", "kr.", "kr", "zł", "Kč", "Fr.", "Rs.", "Rs",
];

/// The currency or percent sign of a cell that is a positive number; empty if it has none.
pub(crate) fn unit(text: &str) -> &str {
    let unit =
        text.trim_matches(|c: char| !(c.is_alphabetic() || c == '%' || CURRENCY_SIGNS.contains(c)));
    if unit.eq_ignore_ascii_case("e") {
        ""
    } else {
        unit
    }
}

/// Reads a trimmed cell, or gives `None` when it is no number under either mark.
pub(crate) fn read(text: &str) -> Option<Reading> {
    if !text.is_ascii() && text.contains(is_full_width) {
        let narrow = |c: char| {
            if is_full_width(c) {
                char::from((c as u32 - 0xFEE0) as u8)
            } else {
                c
            }
        };
        return read(&text.chars().map(narrow).collect::<String>());
    }
    if text.len() > 400 || !text.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let (digits, negative, percent) = undress(text)?;
    let (mantissa, exponent) = match digits.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, exponent.replace('−', "-").parse::<i16>().ok()?),
        None => (digits, 0),
    };
    // Moving the exponent keeps 15% and 0.15 the same double, which a division would not.
    let exponent = i32::from(exponent) - if percent { 2 } else { 0 };
    let value = |mark| match parse(mantissa, mark, exponent) {
        Some(value) if negative => -value,
        Some(value) => value,
        None => f64::NAN,
    };
    let reading = Reading {
        point: value('.'),
        comma: value(','),
    };
    (reading.point.is_finite() || reading.comma.is_finite()).then_some(reading)
}

/// The wide twins of ASCII that East Asian keyboards type.
fn is_full_width(c: char) -> bool {
    ('！'..='～').contains(&c)
}

/// Strips the sign, the currency and the percent sign: (what is left, negative, percent).
fn undress(text: &str) -> Option<(&str, bool, bool)> {
    let bare = |c: char| c.is_ascii_digit();
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    if unsigned.starts_with(bare) && unsigned.ends_with(bare) {
        return Some((unsigned, unsigned.len() < text.len(), false));
    }
    // Spreadsheets write '12 or ="12" for a number kept as text.
    let quoted = text
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'));
    let mut rest = quoted.or_else(|| text.strip_prefix('\'')).unwrap_or(text);
    let (mut minus, mut plus, mut percent, mut currency) = (0, 0, 0, 0);
    loop {
        rest = rest.trim();
        let (count, inner) = if let Some(inner) = strip_currency(rest) {
            (&mut currency, inner)
        } else if let Some(inner) = rest.strip_suffix('%') {
            (&mut percent, inner)
        } else if let Some(inner) = rest.strip_prefix('+') {
            (&mut plus, inner)
        } else if let Some(inner) = strip_minus(rest) {
            (&mut minus, inner)
        } else {
            break;
        };
        *count += 1;
        rest = inner;
    }
    // "12,–" is twelve and no cents.
    let rest = rest
        .trim_end_matches(|c| "-–—".contains(c) && rest.trim_end_matches(c).ends_with([',', '.']));
    (minus + plus <= 1 && percent + currency <= 1).then_some((rest, minus == 1, percent == 1))
}

/// The text without the currency at its start or its end, if it has one.
pub(crate) fn strip_currency(text: &str) -> Option<&str> {
    let sign = |c| CURRENCY_SIGNS.contains(c);
    let named = |name: &&str| {
        // Short names keep their case, so that a code such as KR12 is no amount.
        let is_name =
            |part: &str| part == *name || (name.len() > 2 && part.eq_ignore_ascii_case(name));
        let (start, after) = text.split_at_checked(name.len()).unwrap_or_default();
        let (before, end) = text
            .split_at_checked(text.len().checked_sub(name.len())?)
            .unwrap_or_default();
        is_name(start)
            .then_some(after)
            .or(is_name(end).then_some(before))
    };
    let has_letter = text.contains(char::is_alphabetic);
    has_letter
        .then(|| CURRENCY_NAMES.iter().find_map(named))
        .flatten()
        .or_else(|| text.strip_prefix(sign))
        .or_else(|| text.strip_suffix(sign))
}

/// A leading minus, or the trailing minus or the brackets of accounts.
fn strip_minus(text: &str) -> Option<&str> {
    text.strip_prefix(['-', '−', '–'])
        .or_else(|| text.strip_prefix('(')?.strip_suffix(')'))
        .or_else(|| {
            text.strip_suffix('-')
                .filter(|rest| !rest.ends_with([',', '.', '-']))
        })
}

fn parse(mantissa: &str, mark: char, exponent: i32) -> Option<f64> {
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
    let plain = is_digits(whole);
    if !is_digits(fraction) || !(plain || is_grouped(whole)) {
        return None;
    }
    if plain && exponent == 0 && (mark == '.' || whole.len() == mantissa.len()) {
        return mantissa.parse().ok();
    }
    let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
    format!("{whole}.{fraction}e{exponent}").parse().ok()
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether digits are grouped in threes, or the Indian way (12,34,567), by one separator.
fn is_grouped(whole: &str) -> bool {
    // Most cells fail this first test, which costs nothing.
    if whole.starts_with('0') || whole.bytes().rev().take_while(u8::is_ascii_digit).count() != 3 {
        return false;
    }
    let Some(separator) = whole
        .chars()
        .find(|c| ".,'’‘ʼ´ \u{A0}\u{202F}\u{2009}".contains(*c))
    else {
        return false;
    };
    let groups: Vec<&str> = whole.split(separator).collect();
    let [first, middle @ .., last] = groups.as_slice() else {
        return false;
    };
    let all_of = |size: usize| middle.iter().all(|group| group.len() == size);
    groups.iter().all(|group| is_digits(group))
        && (1..=3).contains(&first.len())
        && last.len() == 3
        && (all_of(3) || (separator == ',' && first.len() < 3 && all_of(2)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn both(text: &str) -> (Option<f64>, Option<f64>) {
        read(text).map_or((None, None), |r| {
            (r.under(Decimal::Point), r.under(Decimal::Comma))
        })
    }

    #[test]
    fn reads_each_spelling_under_its_own_mark_only() {
        let point = [
            "1234.5",
            "1,234.5",
            "$1,234.50",
            "1'234.5 CHF",
            "+1.2345E+03",
            "US$ 1234.5",
            "１２３４．５",
        ];
        let comma = [
            "1234,5",
            "1.234,50 €",
            "1\u{A0}234,5",
            "kr. 1 234,5",
            "1,2345e3",
            "123450,0%",
        ];
        for text in point {
            assert_eq!(both(text), (Some(1234.5), None), "{text}");
        }
        for text in comma {
            assert_eq!(both(text), (None, Some(1234.5)), "{text}");
        }
        assert_eq!(both("12,34,567"), (Some(1234567.0), None));
        assert_eq!(both("Fr. 1’234.–"), (Some(1234.0), None));
        assert_eq!(both("1.234,-- euro"), (None, Some(1234.0)));
        assert_eq!(both("0.125"), (Some(0.125), None));
        assert_eq!(both("1,234"), (Some(1234.0), Some(1.234)));
    }

    #[test]
    fn reads_every_way_to_write_a_negative() {
        for text in [
            "-5", "−5", "(5)", "5-", "-$5", "$-5", "($5)", "$ (5)", "-500 %",
        ] {
            assert_eq!(both(text), (Some(-5.0), Some(-5.0)), "{text}");
        }
    }

    #[test]
    fn dates_codes_and_overflows_are_no_numbers() {
        let texts = [
            "2024-01-01",
            "1.2.2024",
            "1/2",
            "12:30",
            "A1",
            "1e999",
            "1,2,3",
            "--5",
            "5k",
            "e5",
        ];
        for text in texts
            .into_iter()
            .chain(["1 2", "1,23.4", "inf", "NaN", "0x10", "KR12", ".e1"])
        {
            assert_eq!(both(text), (None, None), "{text}");
        }
    }
}
