//! Decides the decimal mark for a column or a table as a whole.

use super::spelling::{Reading, read, unit};
use crate::error::{Error, Result, quote};
use crate::options::Decimal;
use crate::report::{Report, Topic};

type Example = Option<(u32, String)>;

/// What the cells seen so far say about the decimal mark.
#[derive(Debug, Default)]
pub(crate) struct Evidence {
    point: Example,
    comma: Example,
    /// A cell such as 1,234 or 1.234, which is a number under both marks, but not the same one.
    doubtful: Example,
    /// Whether a whole number was seen, as one would be among amounts with grouped thousands.
    whole: bool,
}

impl Evidence {
    pub(crate) fn add(&mut self, line: u32, text: &str, reading: Reading) {
        let example = match (reading.under(Decimal::Point), reading.under(Decimal::Comma)) {
            (Some(point), Some(comma)) if point == comma => {
                self.whole = true;
                return;
            }
            (Some(_), Some(_)) => &mut self.doubtful,
            (Some(_), None) => &mut self.point,
            (None, _) => &mut self.comma,
        };
        example.get_or_insert_with(|| (line, text.to_owned()));
    }

    fn proven(&self) -> Option<Decimal> {
        match (&self.point, &self.comma) {
            (Some(_), None) => Some(Decimal::Point),
            (None, Some(_)) => Some(Decimal::Comma),
            _ => None,
        }
    }

    /// The mark that these cells prove, else the one that the `other` cells of the file prove, else
    /// the one that its delimiter implies. What is still open is refused.
    pub(crate) fn decide(
        &self,
        other: &Evidence,
        delimiter: Option<char>,
        report: &mut Report,
    ) -> Result<Decimal> {
        let ask = |cause: String| Err(Error::choose(cause, "decimal", [".", ","]));
        if let (Some((a, point)), Some((b, comma))) = (&self.point, &self.comma) {
            let (point, comma) = (quote(point), quote(comma));
            return ask(format!(
                "The decimal mark is ambiguous: {point} on line {a} needs a point, but {comma} on line {b} needs a comma."
            ));
        }
        let Some((line, text)) = self.doubtful.as_ref().filter(|_| self.proven().is_none()) else {
            return Ok(self.proven().unwrap_or(Decimal::Point));
        };
        let has_comma = text.contains(',');
        let is_english_money = matches!(unit(text), "$" | "£" | "₹");
        let is_money = !matches!(unit(text), "" | "%");
        // 1,234 among whole numbers has its thousands grouped; 1.234 among them could have too.
        let implied = if has_comma {
            (delimiter == Some(',') && self.whole) || is_english_money
        } else {
            !is_money && (delimiter == Some(',') || (!self.whole && delimiter != Some(';')))
        };
        let Some(decimal) = other.proven().or(implied.then_some(Decimal::Point)) else {
            let mark = if has_comma { "comma" } else { "point" };
            return ask(format!(
                "{} on line {line} is ambiguous: the {mark} could be a decimal mark or a thousands separator.",
                quote(text)
            ));
        };
        if let Some(value) = read(text).and_then(|reading| reading.under(decimal)) {
            let text = quote(text);
            let (how, rival) = match decimal {
                Decimal::Point if has_comma => ("its comma grouping thousands", ","),
                Decimal::Point => ("a decimal point", ","),
                Decimal::Comma => ("a decimal comma", "."),
            };
            if has_comma || decimal == Decimal::Comma || other.proven().is_none() {
                let note = format!("{text} on line {line} was read as {value}, with {how}.");
                let assumption = report.assume(Topic::Decimal, note);
                assumption.harmless = is_english_money && has_comma && decimal == Decimal::Point;
                assumption.or_set("decimal", &[rival]);
            }
        }
        Ok(decimal)
    }
}
