//! The sum and its exact distribution.

use lnsum::unstable::Question;
use lnsum::{Estimate, LognormalSum, Model, Options, PerTerm};
use numpy::PyArray1;
use pyo3::prelude::*;
use pythonize::pythonize;

use crate::approximation::{Fit, Span, range};
use crate::convert::{Array, Matrix, Numbers, list, read, rows};
use crate::work::{goes_on, run};

#[pyclass(frozen)]
pub struct Sum(LognormalSum);

/// Values, their errors, whether all met the tolerance, their route, and whether any was sampled.
type Estimates<'py> = (Array<'py>, Array<'py>, bool, &'static str, bool);

/// A value, its error, and whether it met the tolerance.
type Figure = (f64, f64, bool);

fn figure(found: Estimate) -> Figure {
    (found.value, found.error, found.converged)
}

#[pymethods]
impl Sum {
    /// The matrices come apart from the other fields, as arrays. A list of counts has each different
    /// count once, and `count_places` gives each term's place in it.
    #[new]
    fn new(
        fields: &Bound<'_, PyAny>,
        corr: Option<Matrix<'_>>,
        cov: Option<Matrix<'_>>,
        count_places: Option<Vec<usize>>,
        settings: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let mut model: Model = read(fields)?;
        model.corr = corr.as_ref().map(rows);
        model.cov = cov.as_ref().map(rows);
        if let (Some(PerTerm::Each(counts)), Some(places)) = (&mut model.count, count_places) {
            *counts = places.iter().map(|&place| counts[place]).collect();
        }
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

    /// `points` has all the first arguments, and then any second ones.
    fn ask<'py>(
        &self,
        question: &Bound<'py, PyAny>,
        points: Numbers<'py>,
    ) -> PyResult<Estimates<'py>> {
        let (py, points) = (points.py(), list(&points));
        let question: Question = read(question)?;
        let answers = run(py, || question.ask(&self.0, &points, &goes_on))?;
        let (route, is_sampled) = (answers.route().name(), answers.is_sampled());
        let [values, errors] =
            [answers.values, answers.errors].map(|all| PyArray1::from_vec(py, all));
        Ok((values, errors, answers.converged, route, is_sampled))
    }

    fn moment(&self, py: Python<'_>, order: u32) -> PyResult<Figure> {
        run(py, || self.0.moment(order)).map(figure)
    }

    fn skewness(&self, py: Python<'_>) -> PyResult<Figure> {
        run(py, || self.0.skewness()).map(figure)
    }

    fn excess_kurtosis(&self, py: Python<'_>) -> PyResult<Figure> {
        run(py, || self.0.excess_kurtosis()).map(figure)
    }

    fn entropy(&self, py: Python<'_>) -> PyResult<Figure> {
        run(py, || self.0.entropy()).map(figure)
    }

    /// What `function` raises ends the integral, and is raised again.
    fn expect(&self, py: Python<'_>, function: Py<PyAny>, low: f64, high: f64) -> PyResult<Figure> {
        let mut raised = None;
        let call = |x: f64| {
            let value = Python::attach(|py| function.call1(py, (x,))?.extract(py));
            value.unwrap_or_else(|error| {
                raised = Some(error);
                f64::NAN
            })
        };
        let found = run(py, || self.0.expect(call, low, high));
        raised.map_or(found.map(figure), Err)
    }

    fn log_moments(&self, py: Python<'_>) -> PyResult<(f64, f64)> {
        run(py, || self.0.log_moments()).map(|found| (found.mean, found.sd))
    }

    fn atom(&self, py: Python<'_>) -> PyResult<Option<(f64, f64)>> {
        run(py, || Ok(self.0.atom().map(|atom| (atom.at, atom.mass))))
    }

    fn atoms<'py>(&self, py: Python<'py>) -> PyResult<(Array<'py>, Array<'py>)> {
        let atoms = run(py, || self.0.atoms())?;
        Ok((
            PyArray1::from_iter(py, atoms.iter().map(|atom| atom.at)),
            PyArray1::from_iter(py, atoms.iter().map(|atom| atom.mass)),
        ))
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
