//! From a JavaScript model to the engine's. The engine's `Model` is the one list of its fields.

use js_sys::{Object, Reflect};
use lnsum::{Model, PerTerm};
use wasm_bindgen::prelude::*;

use crate::js::{self, Fields};
use crate::refusal::Refusal;

/// `readModel` lists each different count once, and under this key gives each term's place in that
/// list. A million objects would take seconds to read.
const COUNT_PLACES: &str = "countPlaces";

pub fn model(fields: &Fields) -> Result<Model, Refusal> {
    let plain = Object::assign(&Object::new(), fields.unchecked_ref());
    Reflect::delete_property(&plain, &COUNT_PLACES.into()).unwrap_throw();
    let mut model: Model = js::read(&plain)?;
    if let (Some(PerTerm::Each(counts)), Some(places)) =
        (&mut model.count, fields.numbers(COUNT_PLACES))
    {
        *counts = places.iter().map(|&place| counts[place as usize]).collect();
    }
    Ok(model)
}
