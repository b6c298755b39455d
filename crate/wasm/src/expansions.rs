//! Studies of an expansion: its convergence, its best settings, and where it falls short.

use lnsum::unstable::{self, Heyde};
use wasm_bindgen::prelude::*;

use crate::approximation::{Fit, method, range};
use crate::js::{self, Fields};
use crate::refusal::Refusal;
use crate::sum::Sum;

#[wasm_bindgen]
impl Sum {
    /// The fit with the best settings.
    #[wasm_bindgen(js_name = bestFit)]
    pub fn best_fit(&self, fields: &Fields, over: &Fields) -> Result<Fit, Refusal> {
        let best = self.0.best_settings_over(&method(fields), range(over))?;
        Ok(Fit(self.0.approximate(&best)?))
    }

    /// `{ exact, reference, fit }`.
    #[wasm_bindgen(js_name = tiltedCurves)]
    pub fn tilted_curves(&self, fields: &Fields, points: &[f64]) -> Result<JsValue, Refusal> {
        let found = unstable::tilted_curves(&self.0, &method(fields), points)?;
        let curve = |index: usize| js::array(&Vec::from_iter(found.iter().map(|at| at[index])));
        Ok(js::object(&[
            ("exact", curve(0)),
            ("reference", curve(1)),
            ("fit", curve(2)),
        ]))
    }

    /// `{ points, target, reference, polynomials, coefficients }`.
    #[wasm_bindgen(js_name = expansionParts)]
    pub fn expansion_parts(&self, fields: &Fields) -> Result<JsValue, Refusal> {
        let found = unstable::expansion_parts(&self.0, &method(fields))?;
        let polynomials = found.polynomials.iter().map(|values| js::array(values));
        Ok(js::object(&[
            ("points", js::array(&found.points)),
            ("target", js::array(&found.target)),
            ("reference", js::array(&found.reference)),
            ("polynomials", js_sys::Array::from_iter(polynomials).into()),
            ("coefficients", js::array(&found.coefficients)),
        ]))
    }

    /// `{ coefficients, errors }`.
    pub fn convergence(&self, fields: &Fields, over: &Fields) -> Result<JsValue, Refusal> {
        let found = unstable::convergence(&self.0, &method(fields), range(over))?;
        Ok(js::object(&[
            ("coefficients", js::array(&found.coefficients)),
            ("errors", js::array(&found.errors)),
        ]))
    }

    /// `{ targetMoments, fittedMoments, captured, squaredNorm }`.
    pub fn incompleteness(&self, fields: &Fields) -> Result<JsValue, Refusal> {
        let found = unstable::incompleteness(&self.0, &method(fields))?;
        Ok(js::object(&[
            ("targetMoments", js::array(&found.target_moments)),
            ("fittedMoments", js::array(&found.fitted_moments)),
            ("captured", js::array(&found.captured)),
            ("squaredNorm", found.squared_norm.into()),
        ]))
    }
}

/// `{ pdf, moments }`.
#[wasm_bindgen]
pub fn heyde(mu: f64, sigma: f64, epsilon: f64, points: &[f64]) -> JsValue {
    let law = Heyde { mu, sigma, epsilon };
    let pdf: Vec<_> = points.iter().map(|x| law.pdf(*x)).collect();
    js::object(&[
        ("pdf", js::array(&pdf)),
        ("moments", js::array(&law.moments())),
    ])
}
