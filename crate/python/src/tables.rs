//! The page's readers of tables. Options, results and refusals cross as JSON.

use lnsum_tables::Options;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde::Serialize;

use crate::work::run;

/// `{"Ok": …}` or `{"Err": …}`.
fn outcome<T: Serialize>(
    py: Python<'_>,
    options: &str,
    read: impl FnOnce(&Options) -> lnsum_tables::Result<T> + Send,
) -> PyResult<String> {
    let invalid = |error: serde_json::Error| PyValueError::new_err(error.to_string());
    // Through a value, so that a message has no line and column of a text that the caller never saw.
    let options = serde_json::from_str(options).and_then(serde_json::from_value::<Options>);
    let options = options.map_err(invalid)?;
    run(py, || Ok(serde_json::to_string(&read(&options))))?.map_err(invalid)
}

#[pyfunction]
pub fn read_terms(py: Python<'_>, content: &[u8], options: &str) -> PyResult<String> {
    outcome(py, options, |options| {
        lnsum_tables::read_terms(content, options)
    })
}

/// Gives the rows, and the rest of the matrix.
#[pyfunction]
pub fn read_matrix(py: Python<'_>, content: &[u8], options: &str) -> PyResult<String> {
    outcome(py, options, |options| {
        let mut matrix = lnsum_tables::read_matrix(content, options)?;
        Ok((std::mem::take(&mut matrix.values), matrix))
    })
}
