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
}

impl Error {
    /// Reads "`field` is `value`, but must be `allowed`".
    pub(crate) fn invalid(field: impl Display, value: impl Display, allowed: impl Display) -> Self {
        Self::Invalid {
            field: field.to_string(),
            value: value.to_string(),
            allowed: allowed.to_string(),
        }
    }

    /// Reads "`what` does not apply: `reason`".
    pub(crate) fn not_applicable(what: impl Display, reason: impl Display) -> Self {
        Self::NotApplicable {
            what: what.to_string(),
            reason: reason.to_string(),
        }
    }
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
    // Read back as integers: the parser of floats would add 12 kB to the page's download.
    let rounded = scientific.split_once('e').and_then(|(mantissa, exponent)| {
        let digits = f64::from(mantissa.replace('.', "").parse::<i32>().ok()?);
        let exponent = exponent.parse::<i32>().ok()?;
        (-3..6)
            .contains(&exponent)
            .then(|| digits * 10f64.powi(exponent + 3) / 1e5)
    });
    rounded.map_or(scientific, |rounded| rounded.to_string())
}
