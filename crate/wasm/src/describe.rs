//! Bindings of the forms of a term and of correlation matrices.

use js_sys::Array;
use lnsum::describe::{self, Term};
use lnsum::{Count, PerTerm};
use wasm_bindgen::prelude::*;

use crate::js::{self, Fields};
use crate::model;
use crate::refusal::Refusal;

/// μ, σ, the mean, sd, cv, the median, the gsd, and μ and σ in dB, of the term with these numbers in `form`.
#[wasm_bindgen(js_name = describeTerm)]
pub fn describe_term(form: &str, a: f64, b: f64, p: f64, q: f64) -> Result<Vec<f64>, Refusal> {
    let term = match form {
        "mean-sd" => Term::from_mean_sd(a, b),
        "mean-cv" => Term::from_mean_cv(a, b),
        "quantiles" => Term::from_quantiles((p, a), (q, b)),
        "error-factor" => Term::from_error_factor(a, b, p),
        "mean-error-factor" => Term::from_mean_error_factor(a, b, p),
        "gsd" => Term::from_median_gsd(a, b),
        "holding" => Term::from_returns(a, b, p),
        "decibels" => Term::from_decibels(a, b),
        _ => Term::new(a, b),
    }?;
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

/// The model of the sum of these `Term`s of the library.
#[wasm_bindgen(js_name = modelOf)]
pub fn model_of(terms: Vec<Fields>) -> Result<JsValue, Refusal> {
    let term = |fields: &Fields| {
        let number = |name| fields.number(name).unwrap_or(f64::NAN);
        let term = Term::new(number("mu"), number("sigma"))?.with_weight(number("weight"));
        Ok(model::count(fields.value("count")).map_or(term, |count| term.with_count(count)))
    };
    let model = describe::model_of(&terms.iter().map(term).collect::<lnsum::Result<Vec<_>>>()?);
    let mut fields = Vec::new();
    for (name, figures) in [
        ("mu", model.mu),
        ("sigma", model.sigma),
        ("weights", model.weights),
    ] {
        if let Some(PerTerm::Each(figures)) = figures {
            fields.push((name, Array::from(&js::array(&figures)).into()));
        }
    }
    if let Some(PerTerm::Each(counts)) = model.count {
        fields.push((
            "count",
            counts
                .into_iter()
                .map(count_value)
                .collect::<Array>()
                .into(),
        ));
    }
    Ok(js::object(&fields))
}

fn count_value(count: Count) -> JsValue {
    let family = |name: &str| ("family", JsValue::from(name));
    match count {
        Count::Fixed(times) => times.into(),
        Count::Poisson { mean } => js::object(&[family("poisson"), ("mean", mean.into())]),
        Count::NegativeBinomial { mean, variance } => js::object(&[
            family("negative-binomial"),
            ("mean", mean.into()),
            ("variance", variance.into()),
        ]),
        Count::Binomial { trials, p } => js::object(&[
            family("binomial"),
            ("trials", trials.into()),
            ("p", p.into()),
        ]),
        _ => JsValue::UNDEFINED,
    }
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
