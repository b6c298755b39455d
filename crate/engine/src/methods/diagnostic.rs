//! What a fit has to say about itself, as data beside the sentence.

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// Worth knowing, but no reason to distrust the fit.
    Note,
    /// A reason to distrust the fit.
    Warning,
}

/// A remark on a fit. Its code and figures are for programs, and its wording may change.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What it is about, such as `"reference-too-narrow"`. The manual lists the codes.
    pub code: &'static str,
    /// How much it matters.
    pub severity: Severity,
    /// The numbers that it rests on, by name.
    pub figures: Vec<(&'static str, f64)>,
    /// Whole sentences, in plain words.
    pub text: String,
    /// For the code `"other-fits"`, the name of a method that fits the data better, if one does.
    pub better: Option<&'static str>,
}

impl Diagnostic {
    pub(crate) fn warning(
        code: &'static str,
        figures: &[(&'static str, f64)],
        text: impl Into<String>,
    ) -> Self {
        Self {
            code,
            severity: Severity::Warning,
            figures: figures.to_vec(),
            text: text.into(),
            better: None,
        }
    }
}
