//! A table of terms as it was read, for someone to check and correct.

use crate::role::Role;
use serde::Serialize;

/// The columns and rows of a table of terms, with what each was taken for.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Preview {
    /// The columns that hold anything.
    pub columns: Vec<PreviewColumn>,
    /// The rows below the header.
    pub rows: Vec<PreviewRow>,
}

/// A column of a [`Preview`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PreviewColumn {
    /// Its key in [`Options::columns`](crate::Options::columns).
    pub key: String,
    /// Its heading, which may be empty.
    pub heading: String,
    /// Its role; `None` while that is in question.
    pub role: Option<Role>,
    /// Whether the reader only guessed at that role, or at leaving the column unused.
    pub guessed: bool,
}

/// A row of a [`Preview`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PreviewRow {
    /// Its key in [`Options::rows`](crate::Options::rows).
    pub line: u32,
    /// The start of its cell in each column.
    pub cells: Vec<String>,
    /// Why it is not a term, if it is not.
    pub reason: Option<String>,
    /// Whether its cells are at fault, so that no option can make it a term.
    pub faulty: bool,
}
