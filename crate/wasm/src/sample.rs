//! Data, and the densities fitted to them.

use lnsum::{Sample, unstable};
use wasm_bindgen::prelude::*;

use crate::approximation::{Fit, method};
use crate::js::{self, Fields};
use crate::refusal::Refusal;

#[wasm_bindgen]
pub struct Data(Sample);

#[wasm_bindgen]
impl Data {
    #[wasm_bindgen(constructor)]
    pub fn new(values: &[f64]) -> Result<Data, Refusal> {
        Ok(Self(Sample::new(values)?))
    }

    pub fn mean(&self) -> f64 {
        self.0.mean()
    }

    pub fn quantiles(&self, levels: &[f64]) -> Result<Vec<f64>, Refusal> {
        Ok(levels
            .iter()
            .map(|p| self.0.quantile(*p))
            .collect::<lnsum::Result<_>>()?)
    }

    pub fn approximate(&self, fields: &Fields) -> Result<Fit, Refusal> {
        Ok(Fit(self.0.approximate(&method(fields))?))
    }

    #[wasm_bindgen(js_name = validationScores)]
    pub fn validation_scores(&self, fields: &Fields) -> Result<Vec<f64>, Refusal> {
        Ok(unstable::validation_scores(&self.0, &method(fields))?)
    }

    /// `{ edges, shares, isRounded }`.
    pub fn histogram(&self, edges: &[f64]) -> JsValue {
        let histogram = unstable::histogram(&self.0, edges);
        js::object(&[
            ("edges", js::array(&histogram.edges)),
            ("shares", js::array(&histogram.shares)),
            ("isRounded", histogram.is_rounded.into()),
        ])
    }

    /// `{ low, high }`.
    #[wasm_bindgen(js_name = quantileIntervals)]
    pub fn quantile_intervals(&self, levels: &[f64]) -> Result<JsValue, Refusal> {
        let intervals = levels
            .iter()
            .map(|p| unstable::quantile_interval(&self.0, *p));
        let (low, high): (Vec<_>, Vec<_>) = intervals.collect::<lnsum::Result<_>>()?;
        Ok(js::object(&[
            ("low", js::array(&low)),
            ("high", js::array(&high)),
        ]))
    }

    /// NaN where the fit's cdf never reaches the level.
    #[wasm_bindgen(js_name = fittedQuantiles)]
    pub fn fitted_quantiles(&self, fit: &Fit, levels: &[f64]) -> Vec<f64> {
        let quantile = |p: &f64| unstable::fitted_quantile(&self.0, &fit.0, *p).unwrap_or(f64::NAN);
        levels.iter().map(quantile).collect()
    }
}
