//! The forms of a term, and correlation matrices.

use lnsum::describe::{self, Term};
use lnsum::unstable;
use pyo3::prelude::*;

use crate::convert::{Matrix, Numbers, list, refusal, rows, unknown};
use crate::work::run;

/// The names of the figures of each form of a term, as in JavaScript.
#[pyfunction]
pub fn term_forms() -> Vec<Vec<&'static str>> {
    (unstable::TERM_FORMS
        .iter()
        .map(|form| form.figures.to_vec()))
    .collect()
}

/// μ and σ of the term that has these numbers in the form at this place of `term_forms`.
#[pyfunction]
pub fn term(form: usize, numbers: Vec<f64>) -> PyResult<(f64, f64)> {
    let term = unstable::term_in_form(form, &numbers);
    term.map(|term| (term.mu(), term.sigma())).map_err(refusal)
}

/// One figure of the term with this μ and σ. Some take an argument, such as a probability.
#[pyfunction]
#[pyo3(signature = (mu, sigma, name, argument = 0.0))]
pub fn term_figure(mu: f64, sigma: f64, name: &str, argument: f64) -> PyResult<f64> {
    let term = Term::new(mu, sigma).map_err(refusal)?;
    Ok(match name {
        "mean" => term.mean(),
        "sd" => term.sd(),
        "cv" => term.cv(),
        "median" => term.median(),
        "gsd" => term.gsd(),
        "expected_return" => term.returns(argument).map_err(refusal)?.0,
        "volatility" => term.returns(argument).map_err(refusal)?.1,
        "mu_db" => term.mu_db(),
        "sigma_db" => term.sigma_db(),
        "ppf" => term.quantile(argument).map_err(refusal)?,
        "error_factor" => term.error_factor(argument).map_err(refusal)?,
        _ => return Err(unknown(name)),
    })
}

/// The correlations of the logarithms, from those of the values.
#[pyfunction]
pub fn log_correlation(of_values: Matrix<'_>, sigma: Numbers<'_>) -> PyResult<Vec<Vec<f64>>> {
    let (py, matrix, sigma) = (sigma.py(), rows(&of_values), list(&sigma));
    run(py, || describe::log_correlation(&matrix, &sigma))
}

/// The correlations of the logarithms, from those of the ranks.
#[pyfunction]
pub fn from_spearman(of_ranks: Matrix<'_>) -> PyResult<Vec<Vec<f64>>> {
    let matrix = rows(&of_ranks);
    run(of_ranks.py(), || describe::from_spearman(&matrix))
}

#[pyfunction]
pub fn nearest_correlation(matrix: Matrix<'_>) -> PyResult<Vec<Vec<f64>>> {
    let copy = rows(&matrix);
    run(matrix.py(), || describe::nearest_correlation(&copy)).map(|nearest| nearest.values)
}
