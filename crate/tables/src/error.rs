//! Why a table could not be read.

use crate::limits;
use crate::preview::Preview;
use serde::Serialize;
use std::fmt;

/// The result of a reader.
pub type Result<T> = std::result::Result<T, Error>;

/// The kind of a refusal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file or an option is faulty or ambiguous.
    Invalid,
    /// The file is past one of the [`limits`].
    Limit,
}

/// A refusal that names its cause and, where the file is ambiguous, the option that settles it.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Error {
    /// The cause, and the option to set if there is one.
    pub message: String,
    /// The cause alone, for someone who is offered the choices in another way.
    pub reason: String,
    /// Its kind.
    pub kind: ErrorKind,
    /// The field of [`Options`](crate::Options) that settles the ambiguity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub option: Option<&'static str>,
    /// The values that the option can take for this file.
    pub choices: Vec<String>,
    /// A table of terms, as far as it was understood.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub preview: Option<Box<Preview>>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        let message = message.into();
        Self {
            reason: message.clone(),
            message,
            kind: ErrorKind::Invalid,
            option: None,
            choices: Vec::new(),
            preview: None,
        }
    }

    pub(crate) fn limit(message: String) -> Self {
        Self {
            kind: ErrorKind::Limit,
            ..Self::new(message)
        }
    }

    pub(crate) fn choose<S: ToString>(
        cause: impl fmt::Display,
        option: &'static str,
        choices: impl IntoIterator<Item = S>,
    ) -> Self {
        let choices: Vec<String> = choices
            .into_iter()
            .map(|choice| choice.to_string())
            .collect();
        Self {
            message: format!("{cause} Set {option} to one of {}.", quote_all(&choices)),
            option: Some(option),
            choices,
            ..Self::new(cause.to_string())
        }
    }

    /// The refusal of a workbook that a program wrote, and no spreadsheet has worked out.
    pub(crate) fn uncalculated(column: &str, line: u32) -> Self {
        Self::new(format!(
            "The formula under {column} on line {line} was saved without its result. Open the workbook in a spreadsheet, have it calculated, and save it again."
        ))
    }

    pub(crate) fn too_many_terms(what: &str) -> Self {
        Self::limit(format!(
            "The {what} is too large: the limit is {} terms.",
            limits::TERMS
        ))
    }

    pub(crate) fn too_long() -> Self {
        Self::limit(format!(
            "The table is too long: the limit is {} million rows.",
            limits::ROWS / 1_000_000
        ))
    }

    pub(crate) fn too_wide(line: u32) -> Self {
        Self::limit(format!(
            "Line {line} is too long: the limit is {} cells and {} MB in a row.",
            limits::COLUMNS,
            limits::LINE_BYTES / 1_000_000
        ))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// The start of a cell, short enough for a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

pub(crate) fn quote(text: &str) -> String {
    format!("\"{}\"", excerpt(text))
}

pub(crate) fn quote_all<S: AsRef<str>>(texts: &[S]) -> String {
    const SHOWN: usize = 12;
    let shown: Vec<String> = texts
        .iter()
        .take(SHOWN)
        .map(|text| quote(text.as_ref()))
        .collect();
    match texts.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
