//! Two terms of a sum: their joint law, and the correlations that they can have.

use lnsum::unstable;
use wasm_bindgen::prelude::*;

use crate::js;
use crate::refusal::Refusal;

/// `{ x, y }`, two arrays of coordinates.
fn path(points: &[[f64; 2]]) -> JsValue {
    let coordinate = |index: usize| js::array(&Vec::from_iter(points.iter().map(|p| p[index])));
    js::object(&[("x", coordinate(0)), ("y", coordinate(1))])
}

#[wasm_bindgen(js_name = pairLaw)]
pub fn pair_law(model: &js::Fields, x: f64, shares: &[f64], seed: f64) -> Result<JsValue, Refusal> {
    let law = unstable::pair_law(&crate::model::model(model)?, x, shares, seed as u64)?;
    let contours: js_sys::Array = law.contours.iter().map(|line| path(line)).collect();
    Ok(js::object(&[
        ("contours", contours.into()),
        ("draws", path(&law.draws)),
        ("curve", path(&law.curve)),
        ("alongCurve", js::array(&law.along_curve)),
    ]))
}

/// `entries` holds the matrix row after row.
#[wasm_bindgen(js_name = correlationRange)]
pub fn correlation_range(entries: &[f64], i: usize, j: usize) -> Result<Vec<f64>, Refusal> {
    let size = entries.len().isqrt().max(1);
    let rows = Vec::from_iter(entries.chunks(size).map(<[f64]>::to_vec));
    Ok(unstable::correlation_range(&rows, i, j)?.to_vec())
}
