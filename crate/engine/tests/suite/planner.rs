//! What the planner finds in a model, and what it says of an answer.

use lnsum::unstable::Question;
use lnsum::{ErrorKind, LognormalSum, Model, Options, Route};
use serde_json::json;

use crate::support::{assert_close, model, sum};

fn matrix(n: usize, entry: impl Fn(usize, usize) -> f64) -> Vec<Vec<f64>> {
    (0..n)
        .map(|i| (0..n).map(|j| entry(i, j)).collect())
        .collect()
}

/// A book whose correlations have no structure.
fn book(n: usize) -> Model {
    let entry = |i: usize, j: usize| {
        if i == j {
            1.0
        } else {
            0.3 + 0.1 * ((i * j + i + j) as f64).sin()
        }
    };
    Model::new(
        0.0,
        Vec::from_iter((0..n).map(|i| 0.3 + 0.01 * (i % 9) as f64)),
    )
    .with_corr(matrix(n, entry))
}

#[test]
fn a_factor_matrix_printed_to_thirteen_digits_keeps_its_far_tails() {
    let (b, sigma) = (
        |i: usize| 0.3 + 0.5 * (i as f64).sin().abs(),
        |i: usize| (0.11 + 0.013 * i as f64).sqrt(),
    );
    let entry = |i: usize, j: usize| sigma(i) * sigma(j) * if i == j { 1.0 } else { b(i) * b(j) };
    let printed = |i: usize, j: usize| format!("{:.12e}", entry(i, j)).parse().unwrap();
    let [exact, printed] = [matrix(5, entry), matrix(5, printed)]
        .map(|cov| LognormalSum::new(&Model::from_cov(0.0, cov)).unwrap());
    let [truth, found] = [exact, printed].map(|total| total.cdf(0.4).unwrap());
    assert!(truth.value < 1e-20 && !found.is_sampled(), "{found:?}");
    assert_close(found.value, truth.value, 1e-6, "the far tail");
}

#[test]
fn a_brownian_path_is_the_model_of_its_matrix() {
    let sigma = [0.5, 0.1, 0.3, 0.0, 0.3, 0.2, 0.4, 0.6];
    for weights in [[1.0; 8], [1.0, 2.0, 1.0, 1.0, 0.0, 1.0, -1.0, 1.0]] {
        let cov = matrix(8, |i, j| f64::min(sigma[i], sigma[j]).powi(2));
        let path = sum(&json!({ "mu": 0, "sigma": sigma, "weights": weights, "brownian": true }));
        let written = sum(&json!({ "mu": 0, "cov": cov, "weights": weights }));
        assert_close(path.variance(), written.variance(), 1e-13, "the variance");
        assert_close(
            path.sf(9.0).unwrap().value,
            written.sf(9.0).unwrap().value,
            1e-9,
            "the sf",
        );
        let draws = path.draws(20_000, 1).unwrap();
        let share = draws.iter().filter(|draw| **draw > 9.0).count() as f64 / 20_000.0;
        assert!((share - written.sf(9.0).unwrap().value).abs() < 0.015);
    }
}

#[test]
fn an_answer_names_the_route_that_gave_it() {
    let corr = matrix(6, |i, j| (-0.5_f64).powi(i.abs_diff(j) as i32));
    let chain = sum(&json!({ "mu": 0, "sigma": 0.5, "corr": corr }));
    let (body, tail) = (chain.cdf(7.0).unwrap(), chain.sf(400.0).unwrap());
    assert_eq!(
        (body.route(), body.is_sampled()),
        (Some(Route::MarkovChain), false)
    );
    assert_eq!(
        (tail.route(), tail.is_sampled()),
        (Some(Route::QuasiMonteCarlo), true)
    );
    assert!(chain.upper_quantile(1e-25).unwrap().is_sampled());
    assert!(
        Question::Sf
            .ask(&chain, &[7.0, 400.0], &|| true)
            .unwrap()
            .is_sampled()
    );
}

#[test]
fn a_narrow_interval_in_the_body_is_held_to_the_aim_of_the_body() {
    for total in [
        LognormalSum::new(&book(6)).unwrap(),
        sum(&json!({ "n": 4, "mu": 0, "sigma": 1, "rho": 0.1 })),
    ] {
        let width = 2f64.powi(-20);
        let found = total.probability_between(6.0, 6.0 + width).unwrap();
        assert!(
            found.converged && found.error <= 2.0 * total.tolerance() * found.value,
            "{found:?}"
        );
        let density = total.pdf(6.0 + 0.5 * width).unwrap().value;
        assert_close(
            found.value,
            density * width,
            2.0 * total.tolerance(),
            "the interval",
        );
    }
}

#[test]
fn a_put_and_a_layer_keep_their_digits_in_the_tails() {
    let one = sum(&json!({ "n": 1, "mu": 0, "sigma": 1 }));
    let phi = |z: f64| 0.5 * libm::erfc(-z / 2f64.sqrt());
    let put = |z: f64| z.exp() * phi(z) - 0.5_f64.exp() * phi(z - 1.0);
    let call = |z: f64| 0.5_f64.exp() * phi(1.0 - z) - z.exp() * phi(-z);
    for z in [-12.0, -1.0, 2.0] {
        assert_close(
            one.put(f64::exp(z)).unwrap().value,
            put(z),
            1e-11,
            "the put",
        );
    }
    for (from, to) in [(-2.0, -1.0), (0.0, 1.0), (9.0, 9.5)] {
        let found = one
            .layer(f64::exp(from), f64::exp(to) - f64::exp(from))
            .unwrap();
        assert_close(found.value, call(from) - call(to), 1e-11, "the layer");
    }
    let thin = one.layer(1.0, 1e-11).unwrap();
    assert!(thin.converged);
    assert_close(thin.value, 0.5e-11, 1e-9, "a thin layer");
    assert_eq!(one.layer(1.0, f64::INFINITY), one.stop_loss(1.0));
    assert_eq!(one.layer(1.0, -1.0).unwrap_err().field(), Some("limit"));
}

#[test]
fn sampled_contributions_follow_the_seed() {
    let shares = |seed: u64| {
        let options = Options::default().with_seed(seed).with_tolerance(1e-2);
        let total = LognormalSum::with_options(&book(5), &options).unwrap();
        total.upper_contributions(0.05).unwrap()
    };
    assert_eq!(shares(2), shares(2));
    assert_ne!(shares(2), shares(3));
}

#[test]
fn a_result_of_too_many_contributions_is_refused() {
    let total = sum(&json!({ "n": 1_000_000, "mu": 0, "sigma": 1 }));
    let refusal = Question::UpperContributions
        .ask(&total, &[0.5; 1000], &|| true)
        .err()
        .unwrap();
    assert_eq!(
        (refusal.kind(), refusal.field()),
        (ErrorKind::Limit, Some("p"))
    );
}

#[test]
fn a_large_matrix_is_checked_to_its_last_row() {
    let refusal = |corr: Vec<Vec<f64>>| {
        LognormalSum::new(&model(&json!({ "mu": 0, "sigma": 0.3 })).with_corr(corr)).unwrap_err()
    };
    // Independent terms, but for three at the end whose correlations are impossible together.
    let impossible = |i: usize, j: usize| match (i, j) {
        _ if i == j => 1.0,
        (1098.., 1098..) => -0.9,
        _ => 0.0,
    };
    assert!(
        refusal(matrix(1101, impossible))
            .to_string()
            .contains("positive semidefinite")
    );
    // One ρ that is possible for 500 terms, but not for all of them.
    let too_low = matrix(1101, |i, j| if i == j { 1.0 } else { -0.001 });
    assert!(
        refusal(too_low)
            .to_string()
            .contains("positive semidefinite")
    );
    let unstructured = |i: usize, j: usize| {
        if i == j {
            1.0
        } else {
            0.3 + 0.01 * ((i * j) as f64).sin()
        }
    };
    assert_eq!(refusal(matrix(1101, unstructured)).kind(), ErrorKind::Limit);
}
