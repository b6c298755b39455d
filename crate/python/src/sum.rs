//! The sum and its exact distribution.

use lnsum::{Estimate, LaplaceOptions, LognormalSum, Model, Options};
use numpy::PyArray1;
use pyo3::prelude::*;
use pythonize::pythonize;

use crate::approximation::{Fit, Span, range};
use crate::convert::{Array, Matrix, Numbers, list, read, rows, unknown};
use crate::work::{run, run_each};

#[pyclass(frozen)]
pub struct Sum(LognormalSum);

/// Values, their errors, and whether all met the tolerance.
type Estimates<'py> = (Array<'py>, Array<'py>, bool);

fn estimates<'py>(py: Python<'py>, found: &[Estimate]) -> Estimates<'py> {
    (
        PyArray1::from_iter(py, found.iter().map(|estimate| estimate.value)),
        PyArray1::from_iter(py, found.iter().map(|estimate| estimate.error)),
        found.iter().all(|estimate| estimate.converged),
    )
}

#[pymethods]
impl Sum {
    /// The matrices come apart from the other fields, as arrays.
    #[new]
    fn new(
        fields: &Bound<'_, PyAny>,
        corr: Option<Matrix<'_>>,
        cov: Option<Matrix<'_>>,
        settings: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let mut model: Model = read(fields)?;
        model.corr = corr.as_ref().map(rows);
        model.cov = cov.as_ref().map(rows);
        let options: Options = read(settings)?;
        run(fields.py(), || LognormalSum::with_options(&model, &options)).map(Self)
    }

    fn mean(&self, py: Python<'_>) -> PyResult<f64> {
        run(py, || Ok(self.0.mean()))
    }

    fn variance(&self, py: Python<'_>) -> PyResult<f64> {
        run(py, || Ok(self.0.variance()))
    }

    fn route(&self, py: Python<'_>) -> PyResult<&'static str> {
        run(py, || Ok(self.0.route().name()))
    }

    fn tolerance(&self, py: Python<'_>) -> PyResult<f64> {
        run(py, || Ok(self.0.tolerance()))
    }

    fn tail_constants(&self, py: Python<'_>) -> PyResult<(f64, f64)> {
        run(py, || self.0.tail_constants()).map(|found| (found.left, found.right))
    }

    fn evaluate<'py>(&self, question: &str, points: Numbers<'py>) -> PyResult<Estimates<'py>> {
        let function = match question {
            "pdf" => LognormalSum::pdf,
            "cdf" => LognormalSum::cdf,
            "sf" => LognormalSum::sf,
            "logpdf" => LognormalSum::log_pdf,
            "logcdf" => LognormalSum::log_cdf,
            "logsf" => LognormalSum::log_sf,
            "ppf" => LognormalSum::quantile,
            "isf" => LognormalSum::upper_quantile,
            "stop_loss" => LognormalSum::stop_loss,
            "lower_tail_mean" => LognormalSum::lower_tail_mean,
            "upper_tail_mean" => LognormalSum::upper_tail_mean,
            "log_laplace" => {
                |sum: &LognormalSum, theta| sum.log_laplace(theta, &LaplaceOptions::default())
            }
            _ => return Err(unknown(question)),
        };
        let py = points.py();
        let found = run_each(py, list(&points), |point| function(&self.0, point))?;
        Ok(estimates(py, &found))
    }

    fn between<'py>(&self, lows: Numbers<'py>, highs: Numbers<'py>) -> PyResult<Estimates<'py>> {
        let (py, ends) = (lows.py(), list(&lows).into_iter().zip(list(&highs)));
        let found = run_each(py, ends.collect(), |(low, high)| {
            self.0.probability_between(low, high)
        })?;
        Ok(estimates(py, &found))
    }

    /// For each probability in turn, the entries of all terms.
    fn contributions<'py>(&self, is_upper: bool, levels: Numbers<'py>) -> PyResult<Estimates<'py>> {
        let function = if is_upper {
            LognormalSum::upper_contributions
        } else {
            LognormalSum::lower_contributions
        };
        let found = run_each(levels.py(), list(&levels), |p| function(&self.0, p))?;
        Ok(estimates(levels.py(), &found.concat()))
    }

    fn log_moments(&self, py: Python<'_>) -> PyResult<(f64, f64)> {
        run(py, || self.0.log_moments()).map(|found| (found.mean, found.sd))
    }

    fn atom(&self, py: Python<'_>) -> PyResult<Option<(f64, f64)>> {
        run(py, || Ok(self.0.atom().map(|atom| (atom.at, atom.mass))))
    }

    fn draws<'py>(&self, py: Python<'py>, count: usize, seed: u64) -> PyResult<Array<'py>> {
        run(py, || self.0.draws(count, seed)).map(|draws| PyArray1::from_vec(py, draws))
    }

    fn approximate(&self, fields: &Bound<'_, PyAny>) -> PyResult<Fit> {
        let method = read(fields)?;
        run(fields.py(), || self.0.approximate(&method)).map(Fit)
    }

    fn best_settings<'py>(
        &self,
        fields: &Bound<'py, PyAny>,
        over: Span,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, method) = (fields.py(), read(fields)?);
        Ok(pythonize(
            py,
            &run(py, || self.0.best_settings_over(&method, range(over)))?,
        )?)
    }

    fn importance_sample<'py>(
        &self,
        x: f64,
        settings: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, options) = (settings.py(), read(settings)?);
        Ok(pythonize(
            py,
            &run(py, || self.0.importance_sample(x, &options))?,
        )?)
    }
}
