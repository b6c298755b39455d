//! What a reader left out or assumed.

use crate::error::excerpt;
use crate::limits;
use serde::Serialize;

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
}

impl Report {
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
        match lines {
            [] => {}
            [line] => self
                .notes
                .push(format!("Line {line} was taken as {taken_as}.")),
            [first, .., last] => {
                self.notes
                    .push(format!("Lines {first} to {last} were taken as {taken_as}."));
            }
        }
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
