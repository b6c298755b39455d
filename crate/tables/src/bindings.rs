//! The readers as WebAssembly exports. Options, results and errors cross as JSON.

use crate::{Error, Options};
use js_sys::{Array, Float64Array, Function};
use serde::Serialize;
use wasm_bindgen::prelude::*;

fn json(value: &impl Serialize) -> JsValue {
    serde_json::to_string(value).unwrap_or_default().into()
}

fn run<T>(options: &str, read: impl FnOnce(&Options) -> crate::Result<T>) -> Result<T, JsValue> {
    let options =
        serde_json::from_str(options).map_err(|error| Error::new(format!("Bad options: {error}.")));
    options
        .and_then(|options| read(&options))
        .map_err(|error| json(&error))
}

/// Grows the module's memory in one step, which the allocator then keeps. Left to itself it would
/// grow by 64 kB at a time, and each step costs JavaScript's collector more as the memory gets larger.
fn make_room(bytes: usize) {
    /// A matrix's rows and numbers take about this many times the bytes of its text.
    const GROWTH: usize = 8;
    /// Enough for a matrix at the limit.
    const MOST: usize = 400_000_000;
    let mut room = Vec::<u8>::new();
    if room
        .try_reserve_exact(bytes.saturating_mul(GROWTH).min(MOST))
        .is_ok()
    {
        std::hint::black_box(&room);
    }
}

/// Gives the values, and the rest of the sample as JSON.
#[wasm_bindgen(js_name = readSample)]
pub fn read_sample(bytes: &[u8], options: &str, progress: &Function) -> Result<Array, JsValue> {
    let mut tell = |fraction: f64| drop(progress.call1(&JsValue::NULL, &fraction.into()));
    let sample = run(options, |options| {
        crate::read_sample(bytes, options, &mut tell)
    })?;
    Ok(Array::of2(
        &Float64Array::from(sample.values.as_slice()),
        &json(&sample),
    ))
}

/// Gives the rows, and the rest of the matrix as JSON.
#[wasm_bindgen(js_name = readMatrix)]
pub fn read_matrix(bytes: &[u8], options: &str) -> Result<Array, JsValue> {
    make_room(bytes.len());
    let matrix = run(options, |options| crate::read_matrix(bytes, options))?;
    let rows: Array = matrix
        .values
        .iter()
        .map(|row| Float64Array::from(row.as_slice()))
        .collect();
    Ok(Array::of2(&rows, &json(&matrix)))
}

#[wasm_bindgen(js_name = readTerms)]
pub fn read_terms(bytes: &[u8], options: &str) -> Result<JsValue, JsValue> {
    run(options, |options| crate::read_terms(bytes, options)).map(|terms| json(&terms))
}
