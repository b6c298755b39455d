//! Why a table could not be read.

use serde::Serialize;
use std::fmt;

/// The result of a reader.
pub type Result<T> = std::result::Result<T, Error>;

/// A refusal that names its cause and, where the file is ambiguous, the option that settles it.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Error {
    /// The cause, in words for the user.
    pub message: String,
    /// The field of [`Options`](crate::Options) that settles the ambiguity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub option: Option<&'static str>,
    /// The values that the option can take for this file.
    pub choices: Vec<String>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            option: None,
            choices: Vec::new(),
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
        let message = format!("{cause} Set {option} to one of {}.", quote_all(&choices));
        Self {
            message,
            option: Some(option),
            choices,
        }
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
