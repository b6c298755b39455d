//! Estimators, fitted to a sum.

use lnsum::{
    Approximation, Automatic, Coefficients, Diagnostic, Method, Range, Reference, Severity,
};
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
    match fields.text("automatic").as_deref() {
        Some("paper") => method = method.automatic(Automatic::Paper),
        Some("all-orders") => method = method.automatic(Automatic::AllOrders),
        Some(_) => method = method.automatic(Automatic::Best),
        None => {}
    }
    if let Some(&[one, other]) = fields.numbers("points").as_deref() {
        method = method.points([one, other]);
    }
    method
}

/// The range that `{ body }`, `{ ends }` or `{}` describes.
pub(crate) fn range(fields: &Fields) -> Range {
    match fields.numbers("ends").as_deref() {
        Some(&[from, to]) => Range::Between(from, to),
        _ if fields.flag("body").is_some() => Range::Body,
        _ => Range::BelowMean,
    }
}

fn named_numbers(numbers: &[(&str, f64)]) -> JsValue {
    js::object(&Vec::from_iter(
        numbers.iter().map(|&(name, value)| (name, value.into())),
    ))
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
        named_numbers(self.0.parameters())
    }

    pub fn coefficients(&self) -> Vec<f64> {
        self.0.coefficients().to_vec()
    }

    /// A list of `{ code, severity, text, figures, better? }`.
    pub fn diagnostics(&self) -> Vec<JsValue> {
        let plain = |remark: &Diagnostic| {
            let severity = if remark.severity == Severity::Note {
                "note"
            } else {
                "warning"
            };
            let mut fields = vec![
                ("code", remark.code.into()),
                ("severity", severity.into()),
                ("text", remark.text.as_str().into()),
                ("figures", named_numbers(&remark.figures)),
            ];
            fields.extend(remark.better.map(|name| ("better", name.into())));
            js::object(&fields)
        };
        self.0.diagnostics().iter().map(plain).collect()
    }

    #[wasm_bindgen(js_name = l2Error)]
    pub fn l2_error(&self, over: &Fields) -> Result<f64, Refusal> {
        Ok(self.0.l2_error_over(range(over))?)
    }

    /// Replaces each point by the value there, or by NaN if it has none.
    /// Returns the `Error` behind the first NaN, if there is one.
    pub fn evaluate(&self, quantity: &str, points: &mut [f64]) -> Result<JsValue, Refusal> {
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
                reason.get_or_insert(error);
                f64::NAN
            });
        }
        Ok(reason.map(Refusal::from).into())
    }
}
