//! Estimators, fitted to a sum.

use lnsum::{Approximation, Coefficients, Method, Reference};
use wasm_bindgen::prelude::*;

use crate::js::{self, Fields};
use crate::refusal::Refusal;
use crate::sum::Sum;

#[wasm_bindgen]
pub struct Fit(pub(crate) Approximation);

/// The method that these fields describe.
pub(crate) fn method(fields: &Fields) -> Method {
    use Coefficients::{Exact, Moments, MonteCarlo, TiltedSampling};
    let mut method = Method::named(&fields.text("method").unwrap_or_default());
    if let Some(order) = fields.count("order") {
        method = method.order(order);
    }
    if let Some(theta) = fields.number("theta") {
        method = method.theta(theta);
    }
    if let Some(given) = fields.record("reference") {
        let mut reference = Reference::default();
        reference.mu = given.number("mu");
        reference.sigma = given.number("sigma");
        reference.shape = given.number("shape");
        reference.scale = given.number("scale");
        method = method.reference(reference);
    }
    let name = fields.text("coefficients");
    for source in [Exact, MonteCarlo, TiltedSampling, Moments] {
        if name.as_deref() == Some(source.name()) {
            method = method.coefficients(source);
        }
    }
    if let Some(samples) = fields.count("samples") {
        method = method.samples(samples);
    }
    if let Some(seed) = fields.seed() {
        method = method.seed(seed);
    }
    if let Some(non_negative) = fields.flag("nonNegative") {
        method = method.non_negative(non_negative);
    }
    method
}

#[wasm_bindgen]
impl Sum {
    pub fn approximate(&self, fields: &Fields) -> Result<Fit, Refusal> {
        Ok(Fit(self.0.approximate(&method(fields))?))
    }
}

#[wasm_bindgen]
impl Fit {
    /// A flat object, whose keys are paths such as `reference.mu`.
    pub fn parameters(&self) -> JsValue {
        let fields: Vec<_> = self
            .0
            .parameters()
            .iter()
            .map(|&(name, value)| (name, value.into()))
            .collect();
        js::object(&fields)
    }

    pub fn coefficients(&self) -> Vec<f64> {
        self.0.coefficients().to_vec()
    }

    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    #[wasm_bindgen(js_name = l2Error)]
    pub fn l2_error(&self) -> Result<f64, Refusal> {
        Ok(self.0.l2_error()?)
    }

    /// Replaces each point by the value there, or by NaN if it has none.
    /// Returns the reason for the first NaN.
    pub fn evaluate(&self, quantity: &str, points: &mut [f64]) -> Result<Option<String>, Refusal> {
        let function = match quantity {
            "pdf" => Approximation::pdf,
            "cdf" => Approximation::cdf,
            "sf" => Approximation::sf,
            "logPdf" => Approximation::log_pdf,
            "logCdf" => Approximation::log_cdf,
            "logSf" => Approximation::log_sf,
            _ => return Err(Refusal::new(&format!("there is no quantity {quantity}"))),
        };
        let mut reason = None;
        for point in points {
            *point = function(&self.0, *point).unwrap_or_else(|error| {
                reason.get_or_insert_with(|| error.to_string());
                f64::NAN
            });
        }
        Ok(reason)
    }
}
