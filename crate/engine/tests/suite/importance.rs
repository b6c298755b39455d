//! Importance sampling of the left tail.

use lnsum::{ImportanceEstimate, ImportanceEstimator, ImportanceOptions, LognormalSum, Options};
use proptest::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::json;

use crate::support::{number, reference, sum};

fn options(samples: usize, seed: u64) -> ImportanceOptions {
    ImportanceOptions::default()
        .with_samples(samples)
        .with_seed(seed)
}

/// How many of the two values miss the truth, which is known to 10 digits, by more than their error.
fn misses(found: &ImportanceEstimate, cdf: f64, pdf: f64) -> usize {
    let pairs = [(found.cdf, cdf), (found.pdf, pdf)];
    pairs
        .iter()
        .filter(|(ours, truth)| (ours.value - truth).abs() > ours.error + 1e-9 * truth)
        .count()
}

/// Runs many seeds, requires the errors to cover 99 times in 100, and returns the widest relative one.
fn widest_covering_error(
    sum: &LognormalSum,
    x: f64,
    truth: (f64, f64),
    options: ImportanceOptions,
) -> f64 {
    let runs: Vec<_> = (0..250)
        .map(|seed| sum.importance_sample(x, &options.with_seed(seed)).unwrap())
        .collect();
    let missed: usize = runs.iter().map(|run| misses(run, truth.0, truth.1)).sum();
    assert!(missed <= 5, "x = {x}, {options:?}: {missed} misses in 500");
    runs.iter()
        .map(|run| (run.cdf.error / truth.0).max(run.pdf.error / truth.1))
        .fold(0.0, f64::max)
}

#[test]
fn every_estimator_reproduces_the_left_tail_paper() {
    use ImportanceEstimator::{Automatic, SimulatedLaplace, Tilting};
    let mut missed = 0;
    for (seed, case) in (0..).zip(reference("papers")["leftTail"].as_array().unwrap()) {
        let sum = sum(&json!({ "n": case["n"], "mu": 0, "sigma": case["sigma"] }));
        for (estimator, samples, widest) in [
            (Automatic, 1000, 0.01),
            (Tilting, 10_000, 0.3),
            (SimulatedLaplace, 20_000, 0.6),
        ] {
            let found = sum
                .importance_sample(
                    number(&case["z"]),
                    &options(samples, seed).with_estimator(estimator),
                )
                .unwrap();
            missed += misses(&found, number(&case["cdf"]), number(&case["pdf"]));
            assert!(
                found
                    .cdf
                    .error
                    .max(found.pdf.error * found.cdf.value / found.pdf.value)
                    < widest * found.cdf.value,
                "{case}: {found:?}"
            );
        }
    }
    assert!(missed <= 1, "{missed} misses in 144");
}

#[test]
fn errors_cover_the_reference_values_of_every_model() {
    let (mut missed, mut count) = (0, 0);
    for case in reference("exact").as_array().unwrap() {
        let sum = sum(&case["model"]);
        let samples = if case["name"] == "claims-2000" {
            1000
        } else {
            4000
        };
        for point in case["points"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|point| number(&point["x"]) < sum.mean())
        {
            let found = sum
                .importance_sample(number(&point["x"]), &options(samples, count))
                .unwrap();
            missed += misses(&found, number(&point["cdf"]), number(&point["pdf"]));
            count += 2;
            assert!(
                found.log_cdf.error < 0.05 && found.log_pdf.error < 0.1,
                "{}, {point}: {found:?}",
                case["name"]
            );
        }
    }
    assert!(
        count > 200 && missed as u64 * 100 <= count,
        "{missed} misses in {count}"
    );
}

#[test]
fn errors_cover_99_times_in_100_with_few_samples() {
    let portfolio = sum(&json!({ "n": 4, "mu": 0, "sigma": 0.25 }));
    let truth = (1.591469506e-4, 1.870314735e-3);
    for estimator in [
        ImportanceEstimator::Tilting,
        ImportanceEstimator::SimulatedLaplace,
    ] {
        assert!(
            widest_covering_error(
                &portfolio,
                2.6,
                truth,
                options(2000, 0).with_estimator(estimator)
            ) < 0.3
        );
    }
    assert!(widest_covering_error(&portfolio, 2.6, truth, options(100, 0)) < 0.05);
    for case in reference("exact").as_array().unwrap() {
        if [
            "test-1",
            "test-4",
            "interferers-12-dB",
            "nearly-opposed",
            "unequal-and-correlated",
        ]
        .contains(&case["name"].as_str().unwrap())
        {
            for point in [&case["points"][1], &case["points"][4]] {
                let truth = (number(&point["cdf"]), number(&point["pdf"]));
                assert!(
                    widest_covering_error(
                        &sum(&case["model"]),
                        number(&point["x"]),
                        truth,
                        options(400, 0)
                    ) < 0.25
                );
            }
        }
    }
}

#[test]
fn errors_cover_the_exact_law_of_random_models() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let (mut missed, mut count) = (0, 0);
    for _ in 0..40 {
        let n = rng.random_range(2..=3);
        let mut list = |from: f64, to: f64| {
            (0..n)
                .map(|_| rng.random_range(from..to))
                .collect::<Vec<_>>()
        };
        let (mu, sigma) = (list(-1.0, 1.0), list(0.3, 2.5));
        let model = json!({ "mu": mu, "sigma": sigma, "rho": rng.random_range(-0.4..0.8) });
        let sum = LognormalSum::with_options(
            &crate::support::model(&model),
            &Options::default().with_tolerance(1e-6),
        )
        .unwrap();
        for p in [1e-20, 1e-4, 0.05, 0.5] {
            let x = sum.quantile(p).unwrap().value;
            let (cdf, pdf) = (sum.cdf(x).unwrap().value, sum.pdf(x).unwrap().value);
            for _ in 0..3 {
                missed += misses(
                    &sum.importance_sample(x, &options(1000, count)).unwrap(),
                    cdf,
                    pdf,
                );
                count += 2;
            }
        }
    }
    println!("{missed} misses in {count}");
    assert!(missed as u64 * 100 <= count, "{missed} misses in {count}");
}

#[test]
fn a_singular_sum_is_sampled_down_to_its_least_value() {
    // Three terms at ρ = −1/2 have logarithms on a plane, at a radius with a Rayleigh law. The values
    // integrate the radius at which the sum is x over the angle, with mpmath.
    let sum = sum(&json!({ "n": 3, "mu": 0, "sigma": 1, "rho": -0.5 }));
    for (x, truth) in [
        (3.001, (6.6640748009e-04, 6.6614836619e-01)),
        (4.0, (4.6686328729e-01, 3.1521127948e-01)),
    ] {
        assert!(widest_covering_error(&sum, x, truth, options(400, 0)) < 0.05);
    }
    let below = sum.importance_sample(2.999, &options(100, 0)).unwrap();
    assert_eq!(
        (below.cdf.value, below.pdf.value, below.cdf.error),
        (0.0, 0.0, 0.0)
    );
}

#[test]
fn two_opposed_terms_are_sampled_down_to_their_least_value() {
    for (mu, sigma) in [
        ([0.0, 0.0], [1.0, 1.0]),
        ([0.0, 0.5], [0.4, 1.0]),
        ([1.0, -2.0], [2.5, 0.1]),
    ] {
        let sum = sum(&json!({ "mu": mu, "sigma": sigma, "rho": -1 }));
        let floor = sum.quantile(0.0).unwrap().value;
        for (k, samples) in (8..=48).zip([100, 1000, 10_000].into_iter().cycle()) {
            let x = floor * (1.0 + 10f64.powf(-0.25 * f64::from(k)));
            let found = sum.importance_sample(x, &options(samples, 1)).unwrap();
            for (ours, truth) in [
                (found.log_cdf, sum.log_cdf(x)),
                (found.log_pdf, sum.log_pdf(x)),
            ] {
                let truth = truth.unwrap();
                assert!(
                    (ours.value - truth.value).abs() <= ours.error + truth.error,
                    "{sigma:?} at {x}: {ours:?} is not {truth:?}"
                );
            }
        }
    }
}

#[test]
fn sigmas_that_differ_by_rounding_or_are_tiny_are_sampled() {
    for (model, x) in [
        (json!({ "mu": 0, "sigma": [0.3, 0.1 + 0.2], "rho": 1 }), 1.2),
        (json!({ "mu": 0, "sigma": [1e-8, 2e-8, 3e-8] }), 2.5),
        (
            json!({ "mu": 0, "sigma": [1e-4, 2e-4, 3e-4], "rho": 0.3 }),
            2.5,
        ),
    ] {
        let sum = sum(&model);
        let (ours, truth) = (
            sum.importance_sample(x, &options(1000, 1)).unwrap().log_cdf,
            sum.log_cdf(x).unwrap(),
        );
        assert!(
            (ours.value - truth.value).abs() <= ours.error + truth.error,
            "{model}: {ours:?} is not {truth:?}"
        );
    }
}

#[test]
fn a_second_wide_term_is_not_missed_near_the_mean() {
    // The mean lies far out in the right tail, which the narrower term reaches once in 10⁴ draws.
    for rho in [0.0, 0.3, -0.5] {
        let sum = sum(&json!({ "mu": 0, "sigma": [3.4, 5], "rho": rho }));
        let x = 0.99 * sum.mean();
        let truth = (sum.cdf(x).unwrap().value, sum.pdf(x).unwrap().value);
        assert!(widest_covering_error(&sum, x, truth, options(1000, 0)) < 0.6);
    }
}

#[test]
fn many_unequal_terms_agree_with_the_saddlepoint() {
    let spread = |from: f64, to: f64| {
        (0..200)
            .map(|i| from + (to - from) * f64::from(i) / 200.0)
            .collect::<Vec<_>>()
    };
    let sum = sum(
        &json!({ "mu": spread(-1.0, 1.0), "sigma": spread(0.5, 0.01), "weights": 2, "shift": -7 }),
    );
    let fit = sum.approximate(&lnsum::Method::saddlepoint()).unwrap();
    let found = sum.importance_sample(400.0, &options(10_000, 1)).unwrap();
    assert_eq!(
        misses(&found, fit.cdf(400.0).unwrap(), fit.pdf(400.0).unwrap()),
        0
    );
    assert!(
        found.cdf.value < 1e-30 && found.log_cdf.error < 0.25,
        "{found:?}"
    );
}

#[test]
fn refusals_say_why() {
    let refusal = |model, x, options| {
        sum(&model)
            .importance_sample(x, &options)
            .unwrap_err()
            .to_string()
    };
    let (pair, usual) = (
        json!({ "n": 2, "mu": 0, "sigma": 1, "rho": 0.5 }),
        options(1000, 1),
    );
    assert!(refusal(pair.clone(), 4.0, usual).contains("below the mean"));
    assert!(refusal(pair.clone(), f64::NAN, usual).starts_with("x is NaN"));
    assert!(refusal(pair.clone(), 1.0, options(5, 1)).starts_with("samples is 5"));
    assert!(
        refusal(
            pair,
            1.0,
            usual.with_estimator(ImportanceEstimator::Tilting)
        )
        .contains("independent")
    );
    assert!(refusal(json!({ "n": 2, "mu": 0, "sigma": 0 }), 1.0, usual).contains("constant"));
    let few = options(100, 1).with_estimator(ImportanceEstimator::Tilting);
    assert!(refusal(json!({ "n": 4, "mu": 0, "sigma": 0.25 }), 0.1, few).contains("more samples"));
}

proptest! {
    #![proptest_config(crate::support::seeded(200))]

    /// The same model goes down two routes, since a σ that differs in its last digits rules out the common scale.
    #[test]
    fn two_routes_agree_anywhere(n in 2..7usize, mu in -50.0..50.0f64, ln_sigma in -6.0..1.0f64, rho in -0.1..0.99, depth in 0.1..40.0) {
        let sigma = ln_sigma.exp();
        let mut sigmas = vec![sigma; n];
        sigmas[0] *= 1.0 + 1e-14;
        let x = n as f64 * f64::exp(mu - depth * sigma);
        let [one, other] = [json!(sigma), json!(sigmas)].map(|sigma| {
            sum(&json!({ "n": n, "mu": mu, "sigma": sigma, "rho": rho })).importance_sample(x, &options(2000, 7)).unwrap()
        });
        for (a, b) in [(one.log_cdf, other.log_cdf), (one.log_pdf, other.log_pdf)] {
            prop_assert!((a.value - b.value).abs() <= a.error + b.error, "{a:?} {b:?}");
        }
    }

    #[test]
    fn any_covariance_gives_a_probability(
        loadings in prop::collection::vec(prop::collection::vec(-1.5..1.5f64, 3), 2..7),
        depth in 0.01..30.0f64,
    ) {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let cov: Vec<Vec<f64>> = loadings.iter().map(|a| loadings.iter().map(|b| dot(a, b)).collect()).collect();
        let sum = sum(&json!({ "mu": 0, "cov": cov }));
        let at = |depth: f64| sum.importance_sample(sum.mean() * (-depth).exp(), &options(2000, 3)).unwrap().log_cdf;
        let (near, far) = (at(depth / 10.0), at(depth));
        prop_assert!(near.value <= near.error && far.value - far.error <= near.value + near.error, "{near:?} {far:?}");
    }
}
