//! What the tests share.

use lnsum::{LognormalSum, Model};
use serde_json::Value;

/// A file of `tests/reference`, by its name without the extension.
pub fn reference(name: &str) -> Value {
    let path = format!(
        "{}/../../tests/reference/{name}.json",
        env!("CARGO_MANIFEST_DIR")
    );
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

pub fn model(json: &Value) -> Model {
    serde_json::from_value(json.clone()).unwrap()
}

pub fn sum(json: &Value) -> LognormalSum {
    LognormalSum::new(&model(json)).unwrap()
}

pub fn number(json: &Value) -> f64 {
    json.as_f64().unwrap()
}

#[track_caller]
pub fn assert_close(ours: f64, truth: f64, relative: f64, label: &str) {
    let miss = (ours - truth).abs();
    assert!(
        miss <= relative * truth.abs(),
        "{label}: {ours:e} is not {truth:e}: off by {:.1e}",
        miss / truth.abs()
    );
}

/// Settings under which a property test tries the same cases on every run.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}
