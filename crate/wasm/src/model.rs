//! From a JavaScript model to the engine's.

use lnsum::{Copula, Count, Model, PerTerm};
use serde::Deserialize;
use serde::de::value::{Error, MapDeserializer};
use wasm_bindgen::{JsCast, JsValue};

use crate::js::Fields;
use crate::refusal::Refusal;

pub fn model(fields: &Fields) -> Result<Model, Refusal> {
    let mut model = Model::default();
    model.n = fields.count("n");
    model.mu = per_term(fields, "mu");
    model.sigma = per_term(fields, "sigma");
    model.rho = fields.number("rho");
    model.corr = fields.matrix("corr");
    model.cov = fields.matrix("cov");
    model.copula = fields.record("copula").as_ref().map(copula).transpose()?;
    model.weights = per_term(fields, "weights");
    let counts = fields.value("count");
    model.count = match counts.dyn_ref::<js_sys::Array>() {
        Some(list) => Some(PerTerm::Each(list.iter().filter_map(count).collect())),
        None => count(counts).map(PerTerm::All),
    };
    model.shift = fields.number("shift");
    Ok(model)
}

pub fn copula(fields: &Fields) -> Result<Copula, Refusal> {
    let family = fields.text("family").unwrap_or_default();
    let entries = [("family", family.as_str())].into_iter();
    let mut copula = Copula::deserialize(MapDeserializer::<_, Error>::new(entries))?;
    copula.theta = fields.number("theta");
    copula.tau = fields.number("tau");
    Ok(copula)
}

/// `None` if the value is undefined.
pub fn count(value: JsValue) -> Option<Count> {
    if !value.is_object() {
        return value.as_f64().map(|times| Count::Fixed(times as u32));
    }
    let fields: Fields = value.unchecked_into();
    let number = |name: &str| fields.number(name).unwrap_or(f64::NAN);
    let (mean, variance) = (number("mean"), number("variance"));
    Some(match fields.text("family")?.as_str() {
        "poisson" => Count::Poisson { mean },
        "negative-binomial" => Count::NegativeBinomial { mean, variance },
        _ => Count::Binomial {
            trials: number("trials") as u32,
            p: number("p"),
        },
    })
}

fn per_term(fields: &Fields, name: &str) -> Option<PerTerm> {
    match fields.value(name).as_f64() {
        Some(value) => Some(value.into()),
        None => fields.numbers(name).map(PerTerm::from),
    }
}
