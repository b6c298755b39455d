//! A fitted estimator, as users see it.

use std::fmt;

use super::Fit;
use super::l2::{Grid, Range};
use crate::base::{Error, Result, Signed, brief, check, refuse};
use crate::methods::{Diagnostic, PositiveSum, Severity};

/// An approximate distribution, from [`LognormalSum::approximate`](crate::LognormalSum::approximate).
///
/// Its values carry no error estimate: how far off it is depends on the method, which is what
/// [`l2_error`](Self::l2_error) measures. An expansion can be negative, and the mass of the
/// Laguerre expansion is not exactly 1, unless [`Method::non_negative`](super::Method::non_negative)
/// is set.
#[derive(Clone)]
pub struct Approximation {
    title: &'static str,
    fit: Fit,
    warnings: Vec<String>,
    /// The sum that is approximated. A fit to data has none.
    target: Option<PositiveSum>,
}

impl Approximation {
    pub(crate) fn new(title: &'static str, fit: Fit, target: Option<PositiveSum>) -> Self {
        let serious = |remark: &&Diagnostic| remark.severity == Severity::Warning;
        let warnings = fit.diagnostics.iter().filter(serious);
        Self {
            title,
            warnings: warnings.map(|warning| warning.text.clone()).collect(),
            fit,
            target,
        }
    }

    /// The density at `x`.
    pub fn pdf(&self, x: f64) -> Result<f64> {
        self.finite(self.density(x)?.value(), x)
    }

    /// The integral of the density below `x`.
    pub fn cdf(&self, x: f64) -> Result<f64> {
        self.finite(self.below(x)?.value(), x)
    }

    /// The integral of the density above `x`.
    pub fn sf(&self, x: f64) -> Result<f64> {
        self.finite(self.above(x)?.value(), x)
    }

    /// The logarithm of [`pdf`](Self::pdf). It is an error where that is negative.
    pub fn log_pdf(&self, x: f64) -> Result<f64> {
        self.logarithm(self.density(x)?, x)
    }

    /// The logarithm of [`cdf`](Self::cdf). It is an error where that is negative.
    pub fn log_cdf(&self, x: f64) -> Result<f64> {
        self.logarithm(self.below(x)?, x)
    }

    /// The logarithm of [`sf`](Self::sf). It is an error where that is negative.
    pub fn log_sf(&self, x: f64) -> Result<f64> {
        self.logarithm(self.above(x)?, x)
    }

    /// The L² distance to the exact density, from the start of the support to the mean.
    pub fn l2_error(&self) -> Result<f64> {
        self.l2_error_over(Range::BelowMean)
    }

    /// The L² distance to the exact density, over a `range`.
    pub fn l2_error_over(&self, range: Range) -> Result<f64> {
        let Some(sum) = &self.target else {
            return refuse("The L² error", "data have no exact density to compare with");
        };
        let density = |z: &f64| Ok(self.fit.estimator.pdf(z.exp())?.scaled(*z).value());
        let densities = |z: &[f64]| Ok(vec![z.iter().map(density).collect::<Result<_>>()?]);
        Ok(sum.mass() * Grid::of(sum, range)?.errors(&densities)?[0])
    }

    /// The settings in use, automatic ones included, such as `order` and `reference.sigma`.
    pub fn parameters(&self) -> &[(&'static str, f64)] {
        &self.fit.parameters
    }

    /// One of the [`parameters`](Self::parameters), by name.
    pub fn parameter(&self, name: &str) -> Option<f64> {
        Some(self.parameters().iter().find(|entry| entry.0 == name)?.1)
    }

    /// The coefficients a₀ to a_K of an expansion. Other estimators have none.
    pub fn coefficients(&self) -> &[f64] {
        &self.fit.coefficients
    }

    /// Reasons to distrust this fit, such as a broken integrability condition, in plain words.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The [`warnings`](Self::warnings) with their codes and figures, and notes that are no warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.fit.diagnostics
    }

    fn density(&self, x: f64) -> Result<Signed> {
        match self.random_part(x)? {
            t if t <= 0.0 || t == f64::INFINITY => Ok(Signed::ZERO),
            t => Ok(self.with_atom(self.fit.estimator.pdf(t)?, false)),
        }
    }

    fn below(&self, x: f64) -> Result<Signed> {
        let t = self.random_part(x)?;
        let continuous = match t {
            ..=0.0 => Signed::ZERO,
            f64::INFINITY => self.fit.estimator.mass()?,
            _ => self.fit.estimator.cdf(t)?,
        };
        Ok(self.with_atom(continuous, t >= 0.0))
    }

    fn above(&self, x: f64) -> Result<Signed> {
        let t = self.random_part(x)?;
        let continuous = match t {
            ..=0.0 => self.fit.estimator.mass()?,
            f64::INFINITY => Signed::ZERO,
            _ => self.fit.estimator.sf(t)?,
        };
        Ok(self.with_atom(continuous, t < 0.0))
    }

    /// An estimator describes a counted sum given that some term occurs. This weighs its value by
    /// that chance, and adds the exact chance that none occurs if the event `includes` that.
    fn with_atom(&self, continuous: Signed, includes: bool) -> Signed {
        match &self.target {
            Some(sum) if includes => {
                continuous.scaled(sum.mass().ln()) + Signed::from_ln(sum.ln_atom())
            }
            Some(sum) => continuous.scaled(sum.mass().ln()),
            None => continuous,
        }
    }

    fn random_part(&self, x: f64) -> Result<f64> {
        Ok(check::number("x", x)? - self.target.as_ref().map_or(0.0, PositiveSum::offset))
    }

    fn logarithm(&self, value: Signed, x: f64) -> Result<f64> {
        if value.sign < 0.0 {
            let reason = format!("it is negative at x = {}, so it has no logarithm", brief(x));
            return refuse(self.title, &reason);
        }
        if value.ln == f64::NEG_INFINITY {
            Ok(value.ln)
        } else {
            self.finite(value.ln, x)
        }
    }

    fn finite(&self, value: f64, x: f64) -> Result<f64> {
        let reason = || format!("its value at x = {} is too large for a float", brief(x));
        (value.is_finite().then_some(value))
            .ok_or_else(|| Error::not_applicable(self.title, &reason()))
    }
}

impl fmt::Debug for Approximation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Approximation")
            .field("method", &self.title)
            .field("parameters", &self.fit.parameters)
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}
