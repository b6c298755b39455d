//! The sum and its exact distribution.

use lnsum::{LognormalSum, Options};
use wasm_bindgen::prelude::*;

use crate::js::{self, Fields};
use crate::model::model;

#[wasm_bindgen]
pub struct Sum(pub(crate) LognormalSum);

#[wasm_bindgen]
impl Sum {
    #[wasm_bindgen(constructor)]
    pub fn new(fields: &Fields, settings: &Fields) -> Result<Sum, JsError> {
        let mut options = Options::default();
        options.tolerance = settings.number("tolerance");
        options.seed = settings.seed();
        Ok(Self(LognormalSum::with_options(&model(fields)?, &options)?))
    }

    pub fn mean(&self) -> f64 {
        self.0.mean()
    }

    pub fn variance(&self) -> f64 {
        self.0.variance()
    }

    pub fn route(&self) -> String {
        self.0.route().name().into()
    }

    pub fn tolerance(&self) -> f64 {
        self.0.tolerance()
    }

    /// `{ left, right }`.
    #[wasm_bindgen(js_name = tailConstants)]
    pub fn tail_constants(&self) -> Result<JsValue, JsError> {
        let constants = self.0.tail_constants()?;
        Ok(js::object(&[
            ("left", constants.left.into()),
            ("right", constants.right.into()),
        ]))
    }

    /// Replaces each point by the value there, and writes its bound into `errors`.
    /// Returns whether every value met the tolerance.
    pub fn evaluate(
        &self,
        quantity: &str,
        points: &mut [f64],
        errors: &mut [f64],
    ) -> Result<bool, JsError> {
        let function = match quantity {
            "pdf" => LognormalSum::pdf,
            "cdf" => LognormalSum::cdf,
            "sf" => LognormalSum::sf,
            "logPdf" => LognormalSum::log_pdf,
            "logCdf" => LognormalSum::log_cdf,
            "logSf" => LognormalSum::log_sf,
            "quantile" => LognormalSum::quantile,
            "upperQuantile" => LognormalSum::upper_quantile,
            "stopLoss" => LognormalSum::stop_loss,
            "lowerTailMean" => LognormalSum::lower_tail_mean,
            "upperTailMean" => LognormalSum::upper_tail_mean,
            _ => return Err(JsError::new(&format!("there is no quantity {quantity}"))),
        };
        let mut converged = true;
        for (point, error) in points.iter_mut().zip(errors) {
            let estimate = function(&self.0, *point)?;
            (*point, *error) = (estimate.value, estimate.error);
            converged &= estimate.converged;
        }
        Ok(converged)
    }

    pub fn draws(&self, count: usize, seed: f64) -> Result<Vec<f64>, JsError> {
        Ok(self.0.draws(count, seed as u64)?)
    }
}

/// A seed from the system's source of randomness.
#[wasm_bindgen(js_name = freshSeed)]
pub fn fresh_seed() -> Result<u32, JsError> {
    getrandom::u32().map_err(|_| JsError::new("the system has no source of random numbers"))
}
