//! Estimators, fitted to a sum or to data.

use lnsum::Approximation;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::convert::{Array, Numbers, list, unknown};
use crate::work::{run, run_each};

#[pyclass(frozen)]
pub struct Fit(pub Approximation);

#[pymethods]
impl Fit {
    /// The names are paths such as `reference.mu`.
    fn parameters(&self) -> Vec<(&'static str, f64)> {
        self.0.parameters().to_vec()
    }

    fn coefficients<'py>(&self, py: Python<'py>) -> Array<'py> {
        PyArray1::from_slice(py, self.0.coefficients())
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn l2_error(&self, py: Python<'_>) -> PyResult<f64> {
        run(py, || self.0.l2_error())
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
