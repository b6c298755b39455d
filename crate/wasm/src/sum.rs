//! The sum and its exact distribution.

use lnsum::unstable::{self, Question};
use lnsum::{Atom, LognormalSum};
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
        let options = js::read(settings)?;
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

    /// The milliseconds that the body should take, and the body with the far tails.
    #[wasm_bindgen(js_name = plannedCosts)]
    pub fn planned_costs(&self) -> Vec<f64> {
        unstable::planned_costs(&self.0).to_vec()
    }

    /// `{ left, right }`.
    #[wasm_bindgen(js_name = tailConstants)]
    pub fn tail_constants(&self) -> Result<JsValue, Refusal> {
        Ok(js::plain(&self.0.tail_constants()?))
    }

    /// `{ value, error, converged, route, sampled }`, with a list of values and one of errors.
    /// `points` has all the first arguments, and then any second ones.
    pub fn ask(&self, question: &JsValue, points: &[f64]) -> Result<JsValue, Refusal> {
        let answers = js::read::<Question>(question)?.ask(&self.0, points, &|| true)?;
        Ok(js::object(&[
            ("value", js::array(&answers.values)),
            ("error", js::array(&answers.errors)),
            ("converged", answers.converged.into()),
            ("route", answers.route().name().into()),
            ("sampled", answers.is_sampled().into()),
        ]))
    }

    /// `{ at, mass }`, or null.
    pub fn atom(&self) -> JsValue {
        js::plain(&self.0.atom())
    }

    /// `{ at, mass }`, as two lists.
    pub fn atoms(&self) -> Result<JsValue, Refusal> {
        let atoms = self.0.atoms()?;
        let list = |pick: fn(&Atom) -> f64| js::array(&Vec::from_iter(atoms.iter().map(pick)));
        Ok(js::object(&[
            ("at", list(|atom| atom.at)),
            ("mass", list(|atom| atom.mass)),
        ]))
    }

    /// `{ mean, sd }`.
    #[wasm_bindgen(js_name = logMoments)]
    pub fn log_moments(&self) -> Result<JsValue, Refusal> {
        Ok(js::plain(&self.0.log_moments()?))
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
