//! Plans of payments, and averages of prices.

use lnsum::{Average, Plan};
use wasm_bindgen::prelude::*;

use crate::js;
use crate::refusal::Refusal;

#[wasm_bindgen(js_name = modelOfPlan)]
pub fn model_of_plan(plan: &JsValue) -> Result<JsValue, Refusal> {
    Ok(js::plain(&js::read::<Plan>(plan)?.model()?))
}

#[wasm_bindgen(js_name = planOverTime)]
pub fn plan_over_time(plan: &JsValue, ps: &[f64]) -> Result<JsValue, Refusal> {
    Ok(js::plain(&js::read::<Plan>(plan)?.over_time(ps)?))
}

#[wasm_bindgen(js_name = leastDeposit)]
pub fn least_deposit(
    plan: &JsValue,
    stage: usize,
    goal: f64,
    confidence: f64,
) -> Result<JsValue, Refusal> {
    let plan = js::read::<Plan>(plan)?;
    Ok(js::estimate(plan.least_deposit(stage, goal, confidence)?))
}

#[wasm_bindgen(js_name = largestWithdrawal)]
pub fn largest_withdrawal(
    plan: &JsValue,
    stage: usize,
    goal: f64,
    confidence: f64,
) -> Result<JsValue, Refusal> {
    let plan = js::read::<Plan>(plan)?;
    Ok(js::estimate(
        plan.largest_withdrawal(stage, goal, confidence)?,
    ))
}

#[wasm_bindgen(js_name = samplePaths)]
pub fn sample_paths(plan: &JsValue, count: usize, seed: f64) -> Result<JsValue, Refusal> {
    let plan = js::read::<Plan>(plan)?;
    Ok(js::plain(&plan.sample_paths(count, seed as u64)?))
}

#[wasm_bindgen(js_name = modelOfAverage)]
pub fn model_of_average(average: &JsValue) -> Result<JsValue, Refusal> {
    Ok(js::plain(&js::read::<Average>(average)?.model()?))
}

#[wasm_bindgen(js_name = optionPrices)]
pub fn option_prices(average: &JsValue, strike: f64) -> Result<JsValue, Refusal> {
    let average = js::read::<Average>(average)?;
    Ok(js::plain(&average.option_prices(strike)?))
}
