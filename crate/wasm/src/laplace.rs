//! The Laplace transform of the sum, and its tilted draws.

use lnsum::{LaplaceMethod, LaplaceOptions};
use wasm_bindgen::prelude::*;

use crate::js::{self, Fields};
use crate::refusal::Refusal;
use crate::sum::Sum;

#[wasm_bindgen]
impl Sum {
    /// `{ value, error, converged }`.
    #[wasm_bindgen(js_name = logLaplace)]
    pub fn log_laplace(&self, theta: f64, fields: &Fields) -> Result<JsValue, Refusal> {
        let mut options = LaplaceOptions::default();
        options.power = fields.count("power").unwrap_or(0) as u32;
        options.method = match fields.text("method").as_deref() {
            Some("approximation") => LaplaceMethod::Approximation,
            Some("gauss-hermite") => LaplaceMethod::GaussHermite,
            Some("monte-carlo") => LaplaceMethod::MonteCarlo,
            _ => LaplaceMethod::Exact,
        };
        options.nodes = fields.count("nodes");
        options.samples = fields.count("samples");
        options.seed = fields.seed();
        let found = self.0.log_laplace(theta, &options)?;
        Ok(js::object(&[
            ("value", found.value.into()),
            ("error", found.error.into()),
            ("converged", found.converged.into()),
        ]))
    }

    #[wasm_bindgen(js_name = tiltedDraws)]
    pub fn tilted_draws(&self, theta: f64, count: usize, seed: f64) -> Result<Vec<f64>, Refusal> {
        Ok(self.0.tilted_draws(theta, count, seed as u64)?)
    }
}
