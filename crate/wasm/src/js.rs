//! Passing plain objects between JavaScript and Rust.

use js_sys::{Object, Reflect};
use serde::Serialize;
use wasm_bindgen::prelude::*;

pub use crate::read::read;

#[wasm_bindgen]
extern "C" {
    /// An object whose types and sizes the readers in `www/lib/runtime/read.ts` have checked.
    /// Each getter gives `None` for a field that was left out.
    #[wasm_bindgen(typescript_type = "object")]
    pub type Fields;

    #[wasm_bindgen(method, indexing_getter)]
    pub fn value(this: &Fields, name: &str) -> JsValue;

    #[wasm_bindgen(method, indexing_getter)]
    pub fn number(this: &Fields, name: &str) -> Option<f64>;

    #[wasm_bindgen(method, indexing_getter)]
    pub fn count(this: &Fields, name: &str) -> Option<usize>;

    #[wasm_bindgen(method, indexing_getter)]
    pub fn flag(this: &Fields, name: &str) -> Option<bool>;

    #[wasm_bindgen(method, indexing_getter)]
    pub fn text(this: &Fields, name: &str) -> Option<String>;

    #[wasm_bindgen(method, indexing_getter)]
    pub fn numbers(this: &Fields, name: &str) -> Option<Vec<f64>>;

    #[wasm_bindgen(method, indexing_getter)]
    pub fn record(this: &Fields, name: &str) -> Option<Fields>;

    #[wasm_bindgen(method, indexing_getter)]
    fn rows(this: &Fields, name: &str) -> Option<Vec<js_sys::Float64Array>>;
}

impl Fields {
    pub fn matrix(&self, name: &str) -> Option<Vec<Vec<f64>>> {
        Some(self.rows(name)?.iter().map(|row| row.to_vec()).collect())
    }

    pub fn seed(&self) -> Option<u64> {
        self.number("seed").map(|seed| seed as u64)
    }
}

/// A plain JavaScript object with these fields.
pub fn object(fields: &[(&str, JsValue)]) -> JsValue {
    let object = Object::new();
    for (name, value) in fields {
        Reflect::set(&object, &JsValue::from_str(name), value).unwrap_throw();
    }
    object.into()
}

/// Any value that serde can serialise, as plain objects and arrays. A `None` is `null`.
pub fn plain(value: &impl Serialize) -> JsValue {
    let serializer = serde_wasm_bindgen::Serializer::json_compatible();
    value.serialize(&serializer).unwrap_throw()
}

/// `{ value, error, converged }`.
pub fn estimate(found: lnsum::Estimate) -> JsValue {
    object(&[
        ("value", found.value.into()),
        ("error", found.error.into()),
        ("converged", found.converged.into()),
    ])
}

/// A `Float64Array` with a copy of these numbers.
pub fn array(numbers: &[f64]) -> JsValue {
    js_sys::Float64Array::from(numbers).into()
}
