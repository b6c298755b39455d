//! Bindings of the forms of a term and of correlation matrices.

use js_sys::Array;
use lnsum::describe::{self, Term};
use lnsum::{Count, unstable};
use serde::Deserialize;
use wasm_bindgen::prelude::*;

use crate::js::{self, Fields};
use crate::refusal::Refusal;

/// The names of the figures of each form of a term.
#[wasm_bindgen(js_name = termForms)]
pub fn term_forms() -> JsValue {
    js::plain(&Vec::from_iter(
        unstable::TERM_FORMS.iter().map(|form| form.figures),
    ))
}

/// μ, σ, the mean, sd, cv, the median, the gsd, and μ and σ in dB, of the term with these numbers in
/// the form at this place of `termForms`.
#[wasm_bindgen(js_name = describeTerm)]
pub fn describe_term(form: usize, numbers: &[f64]) -> Result<Vec<f64>, Refusal> {
    let term = unstable::term_in_form(form, numbers)?;
    Ok(vec![
        term.mu(),
        term.sigma(),
        term.mean(),
        term.sd(),
        term.cv(),
        term.median(),
        term.gsd(),
        term.mu_db(),
        term.sigma_db(),
    ])
}

#[wasm_bindgen(js_name = termQuantile)]
pub fn term_quantile(mu: f64, sigma: f64, p: f64) -> Result<f64, Refusal> {
    Ok(Term::new(mu, sigma)?.quantile(p)?)
}

#[wasm_bindgen(js_name = termErrorFactor)]
pub fn term_error_factor(mu: f64, sigma: f64, level: f64) -> Result<f64, Refusal> {
    Ok(Term::new(mu, sigma)?.error_factor(level)?)
}

#[wasm_bindgen(js_name = termReturns)]
pub fn term_returns(mu: f64, sigma: f64, horizon: f64) -> Result<Vec<f64>, Refusal> {
    Ok(<[f64; 2]>::from(Term::new(mu, sigma)?.returns(horizon)?).to_vec())
}

/// What a `Term` of the library brings to a model.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Summand {
    mu: f64,
    sigma: f64,
    weight: f64,
    count: Option<Count>,
    deductible: Option<f64>,
    limit: Option<f64>,
}

impl Summand {
    fn term(self) -> lnsum::Result<Term> {
        let term = Term::new(self.mu, self.sigma)?.with_weight(self.weight);
        let term = self.count.into_iter().fold(term, Term::with_count);
        let term = self
            .deductible
            .into_iter()
            .fold(term, Term::with_deductible);
        Ok(self.limit.into_iter().fold(term, Term::with_limit))
    }
}

/// The model of the sum of a list of [`Summand`]s.
#[wasm_bindgen(js_name = modelOf)]
pub fn model_of(terms: &JsValue) -> Result<JsValue, Refusal> {
    let terms = js::read::<Vec<Summand>>(terms)?
        .into_iter()
        .map(Summand::term);
    Ok(js::plain(&describe::model_of(
        &terms.collect::<lnsum::Result<Vec<_>>>()?,
    )))
}

fn rows(matrix: &[Vec<f64>]) -> JsValue {
    matrix
        .iter()
        .map(|row| JsValue::from(Array::from(&js::array(row))))
        .collect::<Array>()
        .into()
}

fn matrix_of(fields: &Fields) -> Vec<Vec<f64>> {
    fields.matrix("matrix").unwrap_or_default()
}

/// Converts `matrix`, for terms with `sigma`, to correlations of the logarithms or of the values.
#[wasm_bindgen(js_name = convertCorrelation)]
pub fn convert_correlation(fields: &Fields, to_logs: bool) -> Result<JsValue, Refusal> {
    let convert = if to_logs {
        describe::log_correlation
    } else {
        describe::value_correlation
    };
    Ok(rows(&convert(
        &matrix_of(fields),
        &fields.numbers("sigma").unwrap_or_default(),
    )?))
}

/// Converts `matrix` from Spearman's correlations to those of the logarithms, or back.
#[wasm_bindgen(js_name = convertSpearman)]
pub fn convert_spearman(fields: &Fields, to_logs: bool) -> Result<JsValue, Refusal> {
    let convert = if to_logs {
        describe::from_spearman
    } else {
        describe::to_spearman
    };
    Ok(rows(&convert(&matrix_of(fields))?))
}

#[wasm_bindgen(js_name = splitCovariance)]
pub fn split_covariance(fields: &Fields) -> Result<JsValue, Refusal> {
    let (sd, correlation) = describe::split_covariance(&matrix_of(fields))?;
    Ok(js::object(&[
        ("sd", Array::from(&js::array(&sd)).into()),
        ("correlation", rows(&correlation)),
    ]))
}

/// Repairs `matrix`, which is of the values when `sigma` is given and else of the logarithms.
#[wasm_bindgen(js_name = nearestCorrelation)]
pub fn nearest_correlation(fields: &Fields) -> Result<JsValue, Refusal> {
    let nearest = match fields.numbers("sigma") {
        Some(sigma) => describe::nearest_value_correlation(&matrix_of(fields), &sigma),
        None => describe::nearest_correlation(&matrix_of(fields)),
    }?;
    let changes = nearest.changes.iter().map(|change| {
        js::object(&[
            ("row", change.row.into()),
            ("column", change.column.into()),
            ("from", change.from.into()),
            ("to", change.to.into()),
        ])
    });
    Ok(js::object(&[
        ("values", rows(&nearest.values)),
        ("changes", changes.collect::<Array>().into()),
    ]))
}
