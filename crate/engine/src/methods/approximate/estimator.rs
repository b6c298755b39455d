//! What an estimator provides, and how it is registered.
//!
//! Estimators see only T, the sum of the random terms. The shift, the atom of a counted sum,
//! the ends of the support and the checking of arguments are the business of
//! [`Approximation`](super::Approximation).

use std::sync::Arc;

use super::Method;
use crate::base::{Result, Signed};
use crate::methods::{Diagnostic, PositiveSum};

/// An approximate law of T. Every argument is finite and positive.
pub(crate) trait Estimator: Send + Sync {
    fn pdf(&self, t: f64) -> Result<Signed>;

    /// The integral of the density below `t`.
    fn cdf(&self, t: f64) -> Result<Signed>;

    /// The integral of the density above `t`. An estimator that is meant for the right tail has its own.
    fn sf(&self, t: f64) -> Result<Signed> {
        Ok(self.mass()? + -self.cdf(t)?)
    }

    /// The integral of the whole density.
    fn mass(&self) -> Result<Signed> {
        Ok(Signed::ONE)
    }
}

/// An estimator, with what it has to say about itself.
#[derive(Clone)]
pub(crate) struct Fit {
    pub estimator: Arc<dyn Estimator>,
    /// A dot nests a name, as in `reference.mu`.
    pub parameters: Vec<(&'static str, f64)>,
    pub coefficients: Vec<f64>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Fit {
    pub fn new(estimator: impl Estimator + 'static, parameters: &[(&'static str, f64)]) -> Self {
        Self {
            estimator: Arc::new(estimator),
            parameters: parameters.to_vec(),
            coefficients: Vec::new(),
            diagnostics: Vec::new(),
        }
    }

    /// This fit, with a warning if `applies`.
    pub fn warned(mut self, applies: bool, code: &'static str, text: &str) -> Self {
        let warning = applies.then(|| Diagnostic::warning(code, &[], text));
        self.diagnostics.extend(warning);
        self
    }
}

/// An entry of the list of estimators.
pub(crate) struct Registration {
    /// The value of `method` that selects it.
    pub name: &'static str,
    /// What a sentence about it starts with.
    pub title: &'static str,
    /// The options that it takes. Any other is refused before `fit` is called.
    pub options: &'static [&'static str],
    pub fit: fn(&PositiveSum, &Method) -> Result<Fit>,
}
