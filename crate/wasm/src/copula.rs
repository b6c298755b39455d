//! A copula's parameter and Kendall's τ.

use wasm_bindgen::prelude::*;

use crate::js::{self, Fields};
use crate::refusal::Refusal;

#[wasm_bindgen(js_name = copulaStrength)]
pub fn copula_strength(copula: &Fields) -> Result<JsValue, Refusal> {
    let copula: lnsum::Copula = js::read(copula)?;
    Ok(js::object(&[
        ("theta", copula.parameter()?.into()),
        ("tau", copula.kendalls_tau()?.into()),
    ]))
}
