//! The sum and its exact distribution.

use lnsum::{Estimate, LognormalSum, Options, unstable};
use wasm_bindgen::prelude::*;

use crate::js::{self, Fields};
use crate::model::model;
use crate::refusal::Refusal;

#[wasm_bindgen]
pub struct Sum(pub(crate) LognormalSum);

#[wasm_bindgen]
impl Sum {
    #[wasm_bindgen(constructor)]
    pub fn new(fields: &Fields, settings: &Fields) -> Result<Sum, Refusal> {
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
    pub fn tail_constants(&self) -> Result<JsValue, Refusal> {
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
    ) -> Result<bool, Refusal> {
        let function = match quantity {
            "pdf" => LognormalSum::pdf,
            "plottedDensity" => unstable::plotted_density,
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
            _ => return Err(Refusal::new(&format!("there is no quantity {quantity}"))),
        };
        let mut converged = true;
        for (point, error) in points.iter_mut().zip(errors) {
            let estimate = function(&self.0, *point)?;
            (*point, *error) = (estimate.value, estimate.error);
            converged &= estimate.converged;
        }
        Ok(converged)
    }

    /// `{ at, mass }`, or null.
    pub fn atom(&self) -> JsValue {
        let fields =
            |atom: lnsum::Atom| js::object(&[("at", atom.at.into()), ("mass", atom.mass.into())]);
        self.0.atom().map_or(JsValue::NULL, fields)
    }

    /// `{ mean, sd }`.
    #[wasm_bindgen(js_name = logMoments)]
    pub fn log_moments(&self) -> Result<JsValue, Refusal> {
        let found = self.0.log_moments()?;
        Ok(js::object(&[
            ("mean", found.mean.into()),
            ("sd", found.sd.into()),
        ]))
    }

    /// `{ value, error, converged }`.
    #[wasm_bindgen(js_name = probabilityBetween)]
    pub fn probability_between(&self, low: f64, high: f64) -> Result<JsValue, Refusal> {
        Ok(js::estimate(self.0.probability_between(low, high)?))
    }

    /// `{ value, error, converged }`, with a list of values and one of errors.
    pub fn contributions(&self, is_upper: bool, p: f64) -> Result<JsValue, Refusal> {
        let parts = match is_upper {
            true => self.0.upper_contributions(p)?,
            false => self.0.lower_contributions(p)?,
        };
        let list =
            |pick: fn(&Estimate) -> f64| js::array(&parts.iter().map(pick).collect::<Vec<_>>());
        Ok(js::object(&[
            ("value", list(|part| part.value)),
            ("error", list(|part| part.error)),
            ("converged", parts.iter().all(|part| part.converged).into()),
        ]))
    }

    #[wasm_bindgen(js_name = termDraws)]
    pub fn term_draws(&self, count: usize, seed: f64) -> Result<Vec<f64>, Refusal> {
        Ok(unstable::term_draws(&self.0, count, seed as u64)?)
    }

    pub fn draws(&self, count: usize, seed: f64) -> Result<Vec<f64>, Refusal> {
        Ok(self.0.draws(count, seed as u64)?)
    }
}

/// A seed from the system's source of randomness.
#[wasm_bindgen(js_name = freshSeed)]
pub fn fresh_seed() -> Result<u32, Refusal> {
    getrandom::u32().map_err(|_| Refusal::new("the system has no source of random numbers"))
}

#[wasm_bindgen(js_name = significantDigits)]
pub fn significant_digits(value: f64, error: f64) -> usize {
    unstable::significant_digits(value, error)
}
