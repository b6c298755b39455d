//! L_i(θ) of a dependent sum, and its tilted draws.

use lnsum::{LaplaceMethod, LaplaceOptions};
use serde_json::json;

use crate::support::{assert_close, number, reference, sum};

fn options(power: usize, method: LaplaceMethod) -> LaplaceOptions {
    LaplaceOptions::default()
        .with_power(power as u32)
        .with_method(method)
}

#[test]
fn every_method_covers_the_reference_moments() {
    for case in reference("papers")["densityTests"].as_array().unwrap() {
        let (sum, theta) = (sum(&case["model"]), number(&case["theta"]));
        for (power, truth) in case["laplaceMoments"]
            .as_array()
            .unwrap()
            .iter()
            .enumerate()
        {
            for (method, accuracy) in [
                (LaplaceMethod::Exact, 1e-6),
                (LaplaceMethod::Approximation, 0.1),
                (LaplaceMethod::GaussHermite, 2e-2),
                (LaplaceMethod::MonteCarlo, 2e-2),
            ] {
                let found = sum.log_laplace(theta, &options(power, method));
                if case["model"]["copula"].is_object() && method != LaplaceMethod::Exact {
                    assert!(found.unwrap_err().to_string().contains("does not apply"));
                    continue;
                }
                let (found, label) = (
                    found.unwrap(),
                    format!("{} {method:?} {power}", case["name"]),
                );
                // The reference has eight digits.
                assert!(
                    (found.value - number(truth).ln()).abs() <= found.error + 5e-8,
                    "{label}"
                );
                assert!(found.error < accuracy, "{label}: {}", found.error);
            }
        }
    }
}

#[test]
fn one_term_matches_at_any_tilt() {
    for case in reference("papers")["laplace"].as_array().unwrap() {
        let sum = sum(&json!({ "n": 1, "mu": 0, "sigma": case["sigma"] }));
        for (power, truth) in case["logMoments"].as_array().unwrap().iter().enumerate() {
            let found = sum
                .log_laplace(
                    number(&case["theta"]),
                    &options(power, LaplaceMethod::Exact),
                )
                .unwrap();
            assert!(
                (found.value - number(truth)).abs() < 1e-10 * found.value.abs().max(1.0),
                "{case}"
            );
        }
    }
}

#[test]
fn a_saddle_is_not_taken_for_the_mode() {
    let sum = sum(&json!({ "n": 2, "mu": 0, "sigma": 1 }));
    let exact = sum
        .log_laplace(1.0, &options(20, LaplaceMethod::Exact))
        .unwrap()
        .value;
    let simulated = sum
        .log_laplace(1.0, &options(20, LaplaceMethod::MonteCarlo))
        .unwrap();
    assert!((simulated.value - exact).abs() <= simulated.error && simulated.error < 0.03);
    // One of two equal modes holds about half of the integral.
    let one_mode = sum
        .log_laplace(1.0, &options(20, LaplaceMethod::Approximation))
        .unwrap();
    assert!((0.3..0.7).contains(&(one_mode.value - exact).exp()));
}

#[test]
fn tilted_draws_pass_a_test_of_fit_against_the_exact_tilted_cdf() {
    for model in [
        json!({ "n": 4, "mu": 0, "sigma": 1, "rho": 0.1, "shift": 2 }),
        json!({ "mu": [0, 1, 1], "sigma": [2, 0.3, 0.3] }),
        json!({ "n": 3, "mu": 0, "sigma": 1, "copula": { "family": "clayton", "theta": 10 } }),
    ] {
        let (sum, theta, count) = (sum(&model), 1.5, 20_000);
        let draws = sum.tilted_draws(theta, count, 7).unwrap();
        let laplace = sum
            .log_laplace(theta, &LaplaceOptions::default())
            .unwrap()
            .value;
        let (mut mass, mut distance) = (0.0, 0.0f64);
        for cell in 0..1500 {
            let (middle, end) = (0.01 * f64::from(cell) + 0.005, 0.01 * f64::from(cell + 1));
            mass += 0.01 * sum.pdf(middle).unwrap().value * (-theta * middle - laplace).exp();
            let share = draws.iter().filter(|draw| **draw <= end).count() as f64 / count as f64;
            distance = distance.max((share - mass).abs());
        }
        assert_close(mass, 1.0, 1e-3, "the tilted mass");
        // Kolmogorov's 1% point.
        assert!(
            distance * (count as f64).sqrt() < 1.63,
            "{model}: {distance}"
        );
    }
}
