//! What a reader left out or assumed.

use crate::error::excerpt;
use crate::limits;
use serde::Serialize;
use serde_json::Value;

/// A row that could not be used.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Skipped {
    /// The line of the file or the row of the sheet, from 1.
    pub line: u32,
    /// What stood there.
    pub text: String,
    /// Why it could not be used.
    pub reason: String,
}

/// What a note is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Topic {
    /// The encoding of the text.
    Encoding,
    /// What separates the cells.
    Delimiter,
    /// The decimal mark.
    Decimal,
    /// Which sheet was read.
    Sheet,
    /// Hidden rows or columns of a sheet.
    Hidden,
    /// Titles, remarks and the direction of the table.
    Layout,
    /// What a column was taken for.
    Columns,
    /// A row that might be a total.
    Total,
    /// Currencies, percent and other units.
    Units,
    /// The labels of a matrix, and the order that they gave it.
    Labels,
    /// What the entries of a matrix were taken for.
    Kind,
    /// Rounding that was undone.
    Rounding,
    /// Words in a heading or a title that were not used, or were guessed at.
    Words,
    /// Cells or correlations that were left empty.
    Blanks,
    /// Rates for a period other than a year.
    Period,
    /// A distribution other than the lognormal.
    Family,
}

/// Another way to read a file.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Alternative {
    /// A few words for a button.
    pub label: String,
    /// The fields of [`Options`](crate::Options) to set, as in JSON. The others stay as they were.
    pub options: Value,
}

/// A note as data.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Assumption {
    /// What it is about.
    pub kind: Topic,
    /// The field of [`Options`](crate::Options) that would have the file read otherwise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub option: Option<&'static str>,
    /// The values of that option that would.
    pub choices: Vec<String>,
    /// The other readings that take more than one word to ask for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub alternatives: Vec<Alternative>,
    /// The lines that it concerns, if only some.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lines: Vec<u32>,
    /// Whether it only says what was done, and no number is in doubt.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub harmless: bool,
}

impl Assumption {
    /// Offers the readings with `option` set to each of `choices`.
    pub(crate) fn or_set(&mut self, option: &'static str, choices: &[&str]) {
        self.option = Some(option);
        self.choices = choices.iter().map(|&choice| choice.to_owned()).collect();
    }

    /// Offers another reading.
    pub(crate) fn or(&mut self, label: impl Into<String>, options: Value) -> &mut Self {
        let label = label.into();
        self.alternatives.push(Alternative { label, options });
        self
    }

    pub(crate) fn on_lines(&mut self, lines: impl IntoIterator<Item = u32>) -> &mut Self {
        self.lines = lines.into_iter().take(limits::LISTED_ROWS).collect();
        self
    }
}

/// The rows that a reader left out, and the assumptions that it made.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Report {
    /// How many rows were left out. Empty rows, titles and the header do not count.
    pub skipped_count: usize,
    /// The first [`limits::LISTED_ROWS`] of them.
    pub skipped: Vec<Skipped>,
    /// Assumptions that the user should see.
    pub notes: Vec<String>,
    /// Each of the notes as data, in the same order.
    pub assumptions: Vec<Assumption>,
}

impl Report {
    /// Says what was done, where no number is in doubt.
    pub(crate) fn note(&mut self, kind: Topic, text: impl Into<String>) {
        self.assume(kind, text).harmless = true;
    }

    /// States an assumption that can change the answer. The caller adds the other readings to it.
    pub(crate) fn assume(&mut self, kind: Topic, text: impl Into<String>) -> &mut Assumption {
        let place = self.assumptions.len();
        self.notes.push(text.into());
        self.assumptions.push(Assumption {
            kind,
            option: None,
            choices: Vec::new(),
            alternatives: Vec::new(),
            lines: Vec::new(),
            harmless: false,
        });
        &mut self.assumptions[place]
    }

    pub(crate) fn skip(&mut self, line: u32, text: &str, reason: &str) {
        self.skipped_count += 1;
        if self.skipped.len() < limits::LISTED_ROWS {
            self.skipped.push(Skipped {
                line,
                text: excerpt(text),
                reason: reason.to_owned(),
            });
        }
    }

    /// Notes the lines that stood around the table, which are in ascending order.
    pub(crate) fn note_ignored(&mut self, lines: &[u32], taken_as: &str) {
        let subject = match lines {
            [] => return,
            [line] => format!("Line {line} was"),
            [first, .., last] => format!("Lines {first} to {last} were"),
        };
        self.note(Topic::Layout, format!("{subject} taken as {taken_as}."));
    }

    /// Adds the rows that a later pass left out.
    pub(crate) fn merge(&mut self, later: Report) {
        self.skipped_count += later.skipped_count;
        self.skipped.extend(later.skipped);
        self.skipped.sort_by_key(|row| row.line);
        self.skipped.truncate(limits::LISTED_ROWS);
    }

    /// A sentence on the first row left out, for when no row was usable.
    pub(crate) fn first_cause(&self) -> String {
        self.skipped.first().map_or_else(String::new, |row| {
            format!(
                " Rows left out: {}; the first is line {}, \"{}\": {}.",
                self.skipped_count, row.line, row.text, row.reason
            )
        })
    }
}
