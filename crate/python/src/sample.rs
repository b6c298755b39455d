//! Data, and the densities fitted to them.

use lnsum::Sample;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::approximation::Fit;
use crate::convert::{Array, Numbers, list, read};
use crate::work::{run, run_each};

#[pyclass(frozen)]
pub struct Data(Sample);

#[pymethods]
impl Data {
    #[new]
    fn new(values: Numbers<'_>) -> PyResult<Self> {
        let copy = list(&values);
        run(values.py(), || Sample::new(&copy)).map(Self)
    }

    fn mean(&self) -> f64 {
        self.0.mean()
    }

    fn quantiles<'py>(&self, levels: Numbers<'py>) -> PyResult<Array<'py>> {
        let py = levels.py();
        let values = run_each(py, list(&levels), |p| self.0.quantile(p))?;
        Ok(PyArray1::from_vec(py, values))
    }

    fn approximate(&self, fields: &Bound<'_, PyAny>) -> PyResult<Fit> {
        let method = read(fields)?;
        run(fields.py(), || self.0.approximate(&method)).map(Fit)
    }
}
