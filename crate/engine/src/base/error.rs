//! Why a request was refused.

use std::fmt::Display;

/// The result of anything in this crate that can be refused.
pub type Result<T> = std::result::Result<T, Error>;

/// A refusal, with its reason.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input has a value that is not allowed.
    #[error("{field} is {value}, but must be {allowed}")]
    #[non_exhaustive]
    Invalid {
        /// The input's name, such as `sigma[2]`.
        field: String,
        /// What was given.
        value: String,
        /// What would have been accepted.
        allowed: String,
        /// Whether the value makes sense, and is only past one of the engine's limits.
        is_past_limit: bool,
    },
    /// The input is valid, but the method has no answer for it.
    #[error("{what} does not apply: {reason}")]
    #[non_exhaustive]
    NotApplicable {
        /// The method or quantity that was asked for.
        what: String,
        /// Why it has no answer here.
        reason: String,
    },
    /// The listener of [`with_progress`](crate::with_progress) asked to stop.
    #[error("the computation was stopped")]
    Stopped,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input makes no sense.
    Invalid,
    /// The input is too large or too small for the engine.
    Limit,
    /// The method has no answer for this input.
    NotApplicable,
    /// The work was stopped on request.
    Stopped,
}

impl ErrorKind {
    /// The kind's name, as in the JavaScript API.
    pub fn name(self) -> &'static str {
        match self {
            Self::Invalid => "invalid",
            Self::Limit => "limit",
            Self::NotApplicable => "not-applicable",
            Self::Stopped => "stopped",
        }
    }
}

impl Error {
    /// What went wrong, for a program to act on.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Invalid { is_past_limit, .. } if *is_past_limit => ErrorKind::Limit,
            Self::Invalid { .. } => ErrorKind::Invalid,
            Self::NotApplicable { .. } => ErrorKind::NotApplicable,
            Self::Stopped => ErrorKind::Stopped,
        }
    }

    /// The input at fault, without its position: `sigma` for `sigma[2]`.
    pub fn field(&self) -> Option<&str> {
        self.path().next()
    }

    /// The position in a list, or the row in a matrix, of the input at fault.
    pub fn index(&self) -> Option<usize> {
        self.path().nth(1)?.parse().ok()
    }

    /// The column of the matrix entry at fault.
    pub fn column(&self) -> Option<usize> {
        self.path().nth(3)?.parse().ok()
    }

    fn path(&self) -> impl Iterator<Item = &str> {
        let field = match self {
            Self::Invalid { field, .. } => field,
            _ => "",
        };
        field.split_terminator(['[', ']'])
    }

    /// Marks an invalid input as only past a limit, if `is_past`.
    pub(crate) fn past_limit(mut self, is_past: bool) -> Self {
        if let Self::Invalid { is_past_limit, .. } = &mut self {
            *is_past_limit = is_past;
        }
        self
    }

    /// Reads "`field` is `value`, but must be `allowed`".
    pub(crate) fn invalid(field: impl Display, value: impl Display, allowed: impl Display) -> Self {
        Self::Invalid {
            field: field.to_string(),
            value: value.to_string(),
            allowed: allowed.to_string(),
            is_past_limit: false,
        }
    }

    /// Reads "`what` does not apply: `reason`".
    pub(crate) fn not_applicable(what: &str, reason: &str) -> Self {
        let (what, reason) = (what.to_owned(), reason.to_owned());
        Self::NotApplicable { what, reason }
    }
}

/// The result of a method that has no answer: "`what` does not apply: `reason`".
pub(crate) fn refuse<T>(what: &str, reason: &str) -> Result<T> {
    Err(Error::not_applicable(what, reason))
}

/// Prints a number for a message: 1e300 stays five characters long.
pub(crate) struct Shown(pub f64);

impl Display for Shown {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0.abs() {
            f64::INFINITY if self.0 > 0.0 => f.write_str("Infinity"),
            f64::INFINITY => f.write_str("-Infinity"),
            size if size >= 1e15 || (size > 0.0 && size < 1e-6) => write!(f, "{:e}", self.0),
            _ => write!(f, "{}", self.0),
        }
    }
}

/// A number to three significant digits, for a sentence.
pub(crate) fn brief(value: f64) -> String {
    let scientific = format!("{value:.2e}");
    match scientific.parse::<f64>() {
        Ok(rounded) if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) => {
            rounded.to_string()
        }
        _ => scientific,
    }
}
