//! Schwartz–Yeh and MGF matching. The values are from NumPy, by other means than the engine's: a
//! two-dimensional product rule with regressions, and a product of one term's transforms.

use std::f64::consts::LN_10;

use lnsum::Method;
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::{assert_close, seeded, sum};

const DB: f64 = LN_10 / 10.0;

fn fitted(model: &Value, method: &Method) -> [f64; 2] {
    let fit = sum(model).approximate(method).unwrap();
    ["mu", "sigma"].map(|name| fit.parameter(name).unwrap())
}

#[track_caller]
fn assert_fit(model: &Value, method: &Method, truth: [f64; 2], relative: f64) {
    for (ours, truth) in fitted(model, method).into_iter().zip(truth) {
        assert_close(ours, truth, relative, &model.to_string());
    }
}

#[test]
fn schwartz_yeh_matches_an_independent_recursion() {
    let corr = [[1.0, -0.2, 0.3], [-0.2, 1.0, 0.5], [0.3, 0.5, 1.0]];
    for (model, truth) in [
        (
            json!({ "n": 4, "mu": 0, "sigma": 10.0 * DB }),
            [2.7390135010811, 1.4439079669834],
        ),
        (
            json!({ "n": 6, "mu": 0, "sigma": 8.0 * DB, "rho": 0.3 }),
            [2.6226909028456, 1.2764940938103],
        ),
        (
            json!({ "mu": [-0.5, 1, 0], "sigma": [0.9, 0.6, 1.2], "corr": corr }),
            [1.6251930416582, 0.6095541733112],
        ),
    ] {
        assert_fit(&model, &Method::schwartz_yeh(), truth, 1e-10);
    }
}

#[test]
fn mgf_matching_matches_an_independent_solution() {
    let correlated = json!({ "n": 6, "mu": 0, "sigma": 8.0 * DB, "rho": 0.3 });
    let at = |points| Method::mgf_matching().points(points);
    assert_fit(
        &correlated,
        &at([0.2, 1.0]),
        [2.602519268821, 1.260884557954],
        1e-8,
    );
    let independent = json!({ "n": 4, "mu": 0, "sigma": 6.0 * DB });
    assert_fit(
        &independent,
        &at([0.005, 0.001]),
        [1.915992042509, 0.921159210402],
        1e-8,
    );
    // Small points match the first two moments.
    let mild = json!({ "n": 4, "mu": 0, "sigma": 0.5 });
    assert_fit(
        &mild,
        &at([1e-4, 2e-4]),
        fitted(&mild, &Method::fenton_wilkinson()),
        1e-4,
    );
    for points in [[1e-12, 2e-12], [1.0, 1.0], [0.0, 1.0], [1.0, f64::NAN]] {
        let refusal = sum(&mild).approximate(&at(points)).unwrap_err();
        assert_eq!(refusal.field(), Some("points"));
    }
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn schwartz_yeh_is_exact_for_two_terms(mu in -6.0..6.0, sigma in 0.05..3.0, rho in -0.9..0.95) {
        let model = json!({ "mu": [8, 8.0 + mu], "sigma": [1, sigma], "rho": rho });
        let exact = sum(&model).log_moments().unwrap();
        assert_fit(&model, &Method::schwartz_yeh(), [exact.mean, exact.sd], 1e-7);
    }

    #[test]
    fn both_return_a_sum_that_is_lognormal(mu in -60.0..60.0, ln_sigma in -8.0..1.5f64) {
        let model = json!({ "n": 3, "mu": mu, "sigma": ln_sigma.exp(), "rho": 1 });
        for method in [Method::schwartz_yeh(), Method::mgf_matching()] {
            assert_fit(&model, &method, [mu + 3f64.ln(), ln_sigma.exp()], 1e-6);
        }
    }
}
