//! Plans and averages.

use lnsum::{Average, Plan};
use pyo3::prelude::*;
use pythonize::pythonize;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::convert::read;
use crate::work::run;

type Object<'py> = Bound<'py, PyAny>;

/// Reads a plan or an average, asks it a question, and gives the answer as a dictionary.
fn ask<'py, Path: DeserializeOwned + Sync, Answer: Serialize + Send>(
    fields: &Object<'py>,
    question: impl FnOnce(&Path) -> lnsum::Result<Answer> + Send,
) -> PyResult<Object<'py>> {
    let (py, path) = (fields.py(), read(fields)?);
    Ok(pythonize(py, &run(py, || question(&path))?)?)
}

#[pyfunction]
pub fn model_of_plan<'py>(plan: &Object<'py>) -> PyResult<Object<'py>> {
    ask(plan, Plan::model)
}

#[pyfunction]
pub fn plan_over_time<'py>(plan: &Object<'py>, ps: Vec<f64>) -> PyResult<Object<'py>> {
    ask(plan, |plan: &Plan| plan.over_time(&ps))
}

#[pyfunction]
pub fn least_deposit<'py>(
    plan: &Object<'py>,
    stage: usize,
    goal: f64,
    confidence: f64,
) -> PyResult<Object<'py>> {
    ask(plan, |plan: &Plan| {
        plan.least_deposit(stage, goal, confidence)
    })
}

#[pyfunction]
pub fn largest_withdrawal<'py>(
    plan: &Object<'py>,
    stage: usize,
    goal: f64,
    confidence: f64,
) -> PyResult<Object<'py>> {
    ask(plan, |plan: &Plan| {
        plan.largest_withdrawal(stage, goal, confidence)
    })
}

#[pyfunction]
pub fn model_of_average<'py>(average: &Object<'py>) -> PyResult<Object<'py>> {
    ask(average, Average::model)
}

#[pyfunction]
pub fn option_prices<'py>(average: &Object<'py>, strike: f64) -> PyResult<Object<'py>> {
    ask(average, |average: &Average| average.option_prices(strike))
}
