//! Estimators, fitted to a sum or to data.

use lnsum::unstable::quantile_of_fit;
use lnsum::{Approximation, Range, Severity};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::convert::{Array, Numbers, list, unknown};
use crate::work::{run, run_each};

#[pyclass(frozen)]
pub struct Fit(pub Approximation);

/// No ends mean the paper's range, below the mean, unless `is_body`.
pub fn range((is_body, ends): Span) -> Range {
    match ends {
        Some((from, to)) => Range::Between(from, to),
        None if is_body => Range::Body,
        None => Range::BelowMean,
    }
}

pub type Span = (bool, Option<(f64, f64)>);

/// A diagnostic's code, whether it is only a note, its text, its figures and a better method.
type Remark = (
    &'static str,
    bool,
    String,
    Vec<(&'static str, f64)>,
    Option<&'static str>,
);

#[pymethods]
impl Fit {
    /// The names are paths such as `reference.mu`.
    fn parameters(&self) -> Vec<(&'static str, f64)> {
        self.0.parameters().to_vec()
    }

    fn coefficients<'py>(&self, py: Python<'py>) -> Array<'py> {
        PyArray1::from_slice(py, self.0.coefficients())
    }

    fn diagnostics(&self) -> Vec<Remark> {
        let found = self.0.diagnostics().iter().cloned();
        found
            .map(|it| {
                (
                    it.code,
                    it.severity == Severity::Note,
                    it.text,
                    it.figures,
                    it.better,
                )
            })
            .collect()
    }

    fn l2_error(&self, py: Python<'_>, over: Span) -> PyResult<f64> {
        run(py, || self.0.l2_error_over(range(over)))
    }

    /// `starts` has the true quantile at each of the `levels`, and `floor` is the least value.
    fn quantiles<'py>(
        &self,
        is_upper: bool,
        levels: Numbers<'py>,
        starts: Numbers<'py>,
        floor: f64,
    ) -> PyResult<Array<'py>> {
        let (py, pairs) = (levels.py(), list(&levels).into_iter().zip(list(&starts)));
        let values = run_each(py, pairs.collect(), |(p, start)| {
            quantile_of_fit(&self.0, is_upper, p, start, floor)
        })?;
        Ok(PyArray1::from_vec(py, values))
    }

    fn evaluate<'py>(&self, question: &str, points: Numbers<'py>) -> PyResult<Array<'py>> {
        let function = match question {
            "pdf" => Approximation::pdf,
            "cdf" => Approximation::cdf,
            "sf" => Approximation::sf,
            "logpdf" => Approximation::log_pdf,
            "logcdf" => Approximation::log_cdf,
            "logsf" => Approximation::log_sf,
            _ => return Err(unknown(question)),
        };
        let py = points.py();
        let values = run_each(py, list(&points), |x| function(&self.0, x))?;
        Ok(PyArray1::from_vec(py, values))
    }
}
