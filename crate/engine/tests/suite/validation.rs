//! What is refused, with which words, and what is let through.

use lnsum::{LognormalSum, Model, Options, Route};
use serde_json::json;

use crate::support::{model, sum};

#[track_caller]
fn assert_refused(model: &Model, words: &[&str]) {
    let message = LognormalSum::new(model).unwrap_err().to_string();
    assert!(
        words.iter().all(|word| message.contains(word)),
        "{message:?} lacks one of {words:?}"
    );
}

#[test]
fn a_refusal_names_the_field_and_the_value() {
    let impossible = [[1.0, 0.9, -0.6], [0.9, 1.0, 0.7], [-0.6, 0.7, 1.0]];
    let band = |i: usize, j: usize| [1.0, 0.3, 0.0][i.abs_diff(j).min(2)];
    let row = |i: usize| (0..1001).map(|j| band(i, j)).collect::<Vec<f64>>();
    let banded: Vec<_> = (0..1001).map(row).collect();
    let distinct: Vec<f64> = (0..2001).map(|i| f64::from(i) / 2001.0).collect();
    let cases = [
        (json!({ "mu": 0, "sigma": 1 }), vec!["n", "missing"]),
        (json!({ "n": 2, "sigma": 1 }), vec!["mu", "missing"]),
        (json!({ "n": 0, "mu": 0, "sigma": 1 }), vec!["n is 0"]),
        (
            json!({ "n": 1_000_001, "mu": 0, "sigma": 1 }),
            vec!["n is 1000001", "1000000"],
        ),
        (
            json!({ "mu": distinct, "sigma": 1 }),
            vec!["n is 2001", "2000"],
        ),
        (
            json!({ "mu": 0, "sigma": 1, "corr": banded }),
            vec!["n is 1001", "no structure"],
        ),
        (
            json!({ "mu": [0, 0], "sigma": [1, 1, 1] }),
            vec!["sigma", "length 3", "mu"],
        ),
        (json!({ "mu": 0, "sigma": [1, -2] }), vec!["sigma[1] is -2"]),
        (
            json!({ "n": 2, "mu": 1e300, "sigma": 1 }),
            vec!["mu is 1e300"],
        ),
        (
            json!({ "mu": 0, "sigma": 1, "weights": [1, -1], "copula": { "family": "clayton", "theta": 2 } }),
            vec!["weights is of both signs", "copula"],
        ),
        (
            json!({ "n": 4, "mu": 0, "sigma": 1, "rho": -0.34 }),
            vec!["rho is -0.34", "-0.333"],
        ),
        (
            json!({ "mu": 0, "sigma": 1, "rho": 0, "corr": [[1]] }),
            vec!["rho", "corr"],
        ),
        (
            json!({ "mu": 0, "sigma": 1, "cov": [[1]] }),
            vec!["sigma", "cov"],
        ),
        (
            json!({ "mu": 0, "cov": [[1, 0.2], [0.3, 1]] }),
            vec!["cov[1][0] is 0.3", "symmetric"],
        ),
        (
            json!({ "mu": 0, "cov": [[1, 0], [0]] }),
            vec!["cov[1]", "length 1"],
        ),
        (json!({ "mu": 0, "cov": [[-1]] }), vec!["cov[0][0] is -1"]),
        (
            json!({ "mu": 0, "cov": [[0, 0.1], [0.1, 1]] }),
            vec!["cov[1][0] is 0.1"],
        ),
        (
            json!({ "mu": 0, "sigma": 1, "corr": [[2, 0], [0, 1]] }),
            vec!["corr[0][0] is 2"],
        ),
        (
            json!({ "mu": 0, "sigma": 1, "corr": impossible }),
            vec!["corr", "semidefinite"],
        ),
    ];
    for (json, words) in cases {
        assert_refused(&model(&json), &words);
    }
}

#[test]
fn nan_is_refused_wherever_it_stands() {
    let good = || Model::new(0.0, 1.0).with_n(2);
    assert_refused(&Model::new([0.0, f64::NAN], 1.0), &["mu[1] is NaN"]);
    assert_refused(&good().with_rho(f64::NAN), &["rho is NaN"]);
    assert_refused(&good().with_shift(f64::INFINITY), &["shift is Infinity"]);
    assert_refused(
        &good().with_corr(vec![vec![1.0, f64::NAN]; 2]),
        &["corr[0][1] is NaN"],
    );
    assert!(
        LognormalSum::with_options(&good(), &Options::default().with_tolerance(f64::NAN)).is_err()
    );
    let sum = LognormalSum::new(&good()).unwrap();
    assert!(
        sum.cdf(f64::NAN)
            .unwrap_err()
            .to_string()
            .contains("x is NaN")
    );
    assert!(
        sum.quantile(1.5)
            .unwrap_err()
            .to_string()
            .contains("p is 1.5")
    );
}

#[test]
fn an_unknown_field_is_named() {
    let error = serde_json::from_value::<Model>(json!({ "mu": 0, "sigmas": 1 })).unwrap_err();
    assert!(error.to_string().contains("sigmas"));
}

#[test]
fn a_matrix_that_is_off_by_rounding_is_accepted() {
    let low = -0.5 - 1e-12;
    let corr = [[1.0 + 1e-15, low, -0.5], [-0.5, 1.0, low], [low, -0.5, 1.0]];
    let rounded = sum(&json!({ "mu": 0, "sigma": 1, "corr": corr }))
        .cdf(4.0)
        .unwrap();
    let clean = sum(&json!({ "n": 3, "mu": 0, "sigma": 1, "rho": -0.5 }))
        .cdf(4.0)
        .unwrap();
    assert!((rounded.value - clean.value).abs() < 1e-10);
}

#[test]
fn structure_is_recognised_in_any_order() {
    let order = [3, 0, 5, 1, 4, 2];
    let route = |entry: &dyn Fn(usize, usize) -> f64| {
        let cov = order
            .iter()
            .map(|&i| order.iter().map(|&j| entry(i, j)).collect())
            .collect();
        LognormalSum::new(&Model::from_cov(0.0, cov))
            .unwrap()
            .route()
    };
    let own = |i: usize, j: usize| if i == j { 0.1 + 0.03 * i as f64 } else { 0.0 };
    let loading = |i: usize| 0.7 - 0.25 * i as f64;
    let path = |i: usize, j: usize| 0.1 * (1 + i.min(j)) as f64;
    assert_eq!(route(&|_, _| 0.0), Route::Constant);
    assert_eq!(route(&own), Route::Independent);
    assert_eq!(route(&|i, j| own(i, j) + 0.2), Route::CommonFactor);
    assert_eq!(route(&|i, j| loading(i) * loading(j)), Route::RankOne);
    assert_eq!(
        route(&|i, j| own(i, j) + loading(i) * loading(j)),
        Route::OneFactor
    );
    assert_eq!(route(&path), Route::Brownian);
    assert_eq!(
        route(&|i, j| if i / 3 == j / 3 { path(i, j) } else { 0.0 }),
        Route::Blocks
    );
    assert_eq!(
        route(&|i, j| 0.5f64.powi(i.abs_diff(j) as i32)),
        Route::MarkovChain
    );
    assert_eq!(
        route(&|i, j| 1.0 / (1 + i.abs_diff(j)) as f64),
        Route::QuasiMonteCarlo
    );
}
