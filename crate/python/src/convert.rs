//! From Python's values to the engine's, and from the engine's errors to exceptions.

use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pythonize::Depythonizer;
use serde::de::DeserializeOwned;

/// An array for Python.
pub type Array<'py> = Bound<'py, PyArray1<f64>>;

/// An array from Python.
pub type Numbers<'py> = PyReadonlyArray1<'py, f64>;

pub type Matrix<'py> = PyReadonlyArray2<'py, f64>;

/// A copy, which other threads cannot change while the GIL is released.
pub fn list(numbers: &Numbers<'_>) -> Vec<f64> {
    numbers.as_array().to_vec()
}

pub fn rows(matrix: &Matrix<'_>) -> Vec<Vec<f64>> {
    let matrix = matrix.as_array();
    matrix.rows().into_iter().map(|row| row.to_vec()).collect()
}

/// Reads a dictionary in the shape of the engine's JSON.
pub fn read<T: DeserializeOwned>(fields: &Bound<'_, PyAny>) -> PyResult<T> {
    serde_path_to_error::deserialize(&mut Depythonizer::from_object(fields))
        .map_err(|error| PyValueError::new_err(error.to_string()))
}

/// A `ValueError` that carries the error's `kind`, `field`, `index` and `column`.
pub fn refusal(error: lnsum::Error) -> PyErr {
    let exception = PyValueError::new_err(error.to_string());
    let described = Python::attach(|py| {
        let value = exception.value(py);
        value.setattr("kind", error.kind().name())?;
        value.setattr("field", error.field())?;
        value.setattr("index", error.index())?;
        value.setattr("column", error.column())
    });
    described.err().unwrap_or(exception)
}

/// The error for a name that `python/lnsum` should not have passed.
pub fn unknown(name: &str) -> PyErr {
    PyValueError::new_err(format!("there is no quantity {name}"))
}
