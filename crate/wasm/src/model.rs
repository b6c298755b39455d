//! From a JavaScript model to the engine's.

use lnsum::{Copula, Model, PerTerm};
use serde::Deserialize;
use serde::de::value::{Error, MapDeserializer};
use wasm_bindgen::JsError;

use crate::js::Fields;

pub fn model(fields: &Fields) -> Result<Model, JsError> {
    let mut model = Model::default();
    model.n = fields.count("n");
    model.mu = per_term(fields, "mu");
    model.sigma = per_term(fields, "sigma");
    model.rho = fields.number("rho");
    model.corr = fields.matrix("corr");
    model.cov = fields.matrix("cov");
    model.copula = fields.record("copula").as_ref().map(copula).transpose()?;
    model.weights = per_term(fields, "weights");
    model.shift = fields.number("shift");
    Ok(model)
}

pub fn copula(fields: &Fields) -> Result<Copula, JsError> {
    let family = fields.text("family").unwrap_or_default();
    let entries = [("family", family.as_str())].into_iter();
    let mut copula = Copula::deserialize(MapDeserializer::<_, Error>::new(entries))?;
    copula.theta = fields.number("theta");
    copula.tau = fields.number("tau");
    Ok(copula)
}

fn per_term(fields: &Fields, name: &str) -> Option<PerTerm> {
    match fields.value(name).as_f64() {
        Some(value) => Some(value.into()),
        None => fields.numbers(name).map(PerTerm::from),
    }
}
