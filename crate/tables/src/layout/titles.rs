//! The lines around a table, which may say what its figures are.

use super::words::{self, fold};
use crate::cells::Row;
use crate::error::quote;
use crate::numbers::units::Unit;
use crate::report::{Report, Topic};

/// Words that change the meaning of the figures below them.
const TELLING: &str = "daily weekly monthly quarterly hourly squared percent log logs ln log10 db dbm \
    kendall partial lakh lakhs crore crores";

/// The multiple that a title states, as in "All figures in £000" or "Costs (millions)".
pub(crate) fn multiple(title: &Row) -> Option<Unit> {
    let text = fold(&title.joined())
        .replace('(', " in ")
        .replace([')', ',', ':'], " ");
    let words: Vec<&str> = text.split_whitespace().collect();
    let candidates = (0..words.len()).flat_map(|k| [(k, k + 2), (k, k + 1)]);
    candidates.into_iter().find_map(|(start, end)| {
        let unit = Unit::read(&words.get(start..end)?.join(" "))?;
        let is_stated = unit.is_currency || words[start] == "in";
        // "$1000" is an amount, where "$000" is a multiple.
        (unit.exponent != 0 && is_stated && !words[end - 1].ends_with("1000")).then_some(unit)
    })
}

/// Whether a text has a word that may change the meaning of figures.
pub(crate) fn is_telling(text: &str) -> bool {
    let text = fold(text)
        .replace("log-normal", "")
        .replace("log normal", "");
    let is_period = ["day", "week", "month", "quarter"]
        .iter()
        .any(|period| text.contains(&format!("per {period}")));
    is_period
        || text.split(|c: char| !c.is_alphanumeric()).any(|word| {
            TELLING.split(' ').any(|known| known == word) || words::is_other_family(word)
        })
}

/// Notes the lines that were set aside, and quotes each that may bear on the figures.
pub(crate) fn set_aside(rows: &[Row], taken_as: &str, report: &mut Report) {
    report.note_ignored(
        &rows.iter().map(|row| row.line).collect::<Vec<_>>(),
        taken_as,
    );
    quote_telling(rows, report);
}

/// Quotes the first few of these lines that may bear on the figures.
pub(crate) fn quote_telling<'a>(rows: impl IntoIterator<Item = &'a Row>, report: &mut Report) {
    for row in rows
        .into_iter()
        .filter(|row| is_telling(&row.joined()))
        .take(5)
    {
        let (line, text) = (row.line, quote(&row.joined()));
        report.assume(
            Topic::Words,
            format!("Line {line} says {text}. The figures were not converted for that."),
        );
    }
}
