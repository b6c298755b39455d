//! Negative correlations, chains, signed weights and counts, against values from elsewhere.

use lnsum::{Count, Estimate, LognormalSum, Model, Route};
use serde_json::{Value, json};

use crate::support::{assert_close, model, number, reference, sum};

/// The reference files print thirteen digits of a value, and ten of a contribution.
const PRINTED: f64 = 1e-12;
/// A reference's `accuracy` is the gap between two resolutions. Its true error reaches 14 times
/// that, as the symmetry of `signed-difference` shows.
const UNDERSTATEMENT: f64 = 15.0;

fn matrix(n: usize, entry: impl Fn(usize, usize) -> f64) -> Vec<Vec<f64>> {
    (0..n)
        .map(|i| {
            (0..n)
                .map(|j| if i == j { 1.0 } else { entry(i, j) })
                .collect()
        })
        .collect()
}

/// The case's sum, with `lags` spelt out.
fn sum_of(case: &Value) -> LognormalSum {
    let mut model = case["model"].clone();
    if let Some(Value::Array(lags)) = model.as_object_mut().unwrap().remove("lags") {
        model["corr"] = json!(matrix(lags.len(), |i, j| number(&lags[i.abs_diff(j)])));
    }
    sum(&model)
}

/// ∫ f(y)·φ(y) dy by the trapezoid rule.
fn normal_mean(f: impl Fn(f64) -> f64) -> f64 {
    let part = |y: f64| 0.01 * (-0.5 * y * y).exp() / std::f64::consts::TAU.sqrt() * f(y);
    (-1400..=1400).map(|j| part(0.01 * f64::from(j))).sum()
}

fn normal_sf(z: f64) -> f64 {
    0.5 * libm::erfc(z / std::f64::consts::SQRT_2)
}

/// Within our own error, which in turn is within `grade`.
#[track_caller]
fn assert_covers(found: Estimate, truth: f64, theirs: f64, grade: f64, label: &str) {
    assert_close(
        found.value,
        truth,
        found.error / truth.abs() + theirs,
        label,
    );
    assert!(found.error <= grade * truth.abs(), "{label}: {found:?}");
}

#[test]
fn the_wider_cases_meet_their_grade_within_our_error() {
    let cases = reference("wider");
    for case in cases
        .as_array()
        .unwrap()
        .iter()
        .filter(|case| case["grade"] == "transform")
    {
        let sum = sum_of(case);
        for point in case["points"].as_array().unwrap() {
            let (x, tail) = (
                number(&point["x"]),
                number(&point["cdf"]).min(number(&point["sf"])),
            );
            let grades = [(0.9e-3, 1e-9), (0.9e-6, 1e-6), (0.0, 5e-2)];
            let grade = grades.iter().find(|grade| tail >= grade.0).unwrap().1;
            let theirs = PRINTED + UNDERSTATEMENT * number(&point["accuracy"]);
            let ours = [sum.pdf(x), sum.cdf(x), sum.sf(x), sum.stop_loss(x)];
            for (name, found) in ["pdf", "cdf", "sf", "stopLoss"].into_iter().zip(ours) {
                let label = format!("{} {name}({x})", case["name"]);
                assert_covers(found.unwrap(), number(&point[name]), theirs, grade, &label);
            }
        }
        if let Some(parts) = case.get("upperContributions") {
            let ours = sum.upper_contributions(number(&parts["p"])).unwrap();
            for (found, truth) in ours.into_iter().zip(parts["values"].as_array().unwrap()) {
                assert_covers(found, number(truth), 1e-9, 1e-7, "a contribution");
            }
        }
    }
}

#[test]
fn published_spreads_baskets_and_compound_laws_are_reproduced() {
    for case in reference("published-wider").as_array().unwrap() {
        let sum = LognormalSum::new(&model(&case["model"])).unwrap();
        for point in case["points"].as_array().unwrap() {
            let argument = number(&point["argument"]);
            let found = match point["quantity"].as_str().unwrap() {
                "stopLoss" => sum.stop_loss(argument),
                "sf" => sum.sf(argument),
                "quantile" => sum.quantile(argument),
                other => panic!("{other} is not a quantity"),
            };
            let miss = number(&point["discount"]) * found.unwrap().value - number(&point["value"]);
            assert!(
                miss.abs() <= number(&point["tolerance"]),
                "{point}: off by {miss:e}"
            );
        }
    }
}

#[test]
fn a_difference_of_two_terms_is_its_one_dimensional_integral() {
    for (sigma, rho) in [
        ([1.0, 1.0], 0.0),
        ([0.2, 1.5], -0.9),
        ([0.4, 0.3], 0.99),
        ([3.0, 2.0], 0.5),
    ] {
        let model = Model::new(0.0, sigma.to_vec())
            .with_weights(vec![1.0, -1.0])
            .with_rho(rho);
        let sum = LognormalSum::new(&model).unwrap();
        for (p, grade) in [(0.2, 1e-9), (2e-3, 1e-9), (2e-6, 1e-6), (2e-12, 5e-2)] {
            let x = sum.upper_quantile(p).unwrap().value;
            let truth = normal_mean(|y| {
                let level = (x + (sigma[1] * y).exp()).max(0.0).ln() / sigma[0];
                normal_sf((level - rho * y) / (1.0 - rho * rho).sqrt())
            });
            assert_covers(
                sum.sf(x).unwrap(),
                truth,
                1e-12,
                grade,
                &format!("{model:?} at {p}"),
            );
        }
    }
}

/// So far out, one occurrence makes the sum, and phases such as t·x have long lost every digit.
#[test]
fn the_far_tail_of_very_wide_terms_is_that_of_one_of_them() {
    for sigma in [4.0, 7.0, 10.0] {
        let one = sum(&json!({ "n": 1, "mu": 0, "sigma": sigma }));
        for (times, model) in [
            (
                2.0,
                json!({ "mu": 0, "sigma": sigma, "count": { "family": "poisson", "mean": 2 } }),
            ),
            (1.0, json!({ "mu": 0, "sigma": sigma, "weights": [1, -1] })),
        ] {
            let all = sum(&model);
            for x in (700..2500).map(|k| (0.01 * f64::from(k) * sigma).exp()) {
                for (found, single) in [(all.pdf(x), one.pdf(x)), (all.sf(x), one.sf(x))] {
                    let (found, truth) = (found.unwrap(), times * single.unwrap().value);
                    assert!(
                        (found.value - truth).abs() <= found.error + 1e-6 * truth,
                        "{model} at {x:e}: {found:?} is not {truth:e}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_term_that_may_not_occur_is_a_lognormal_into_both_tails() {
    for sigma in [1e-6, 0.01, 0.05, 0.13, 0.3, 1.0, 3.0, 10.0] {
        let count = Count::Binomial { trials: 1, p: 0.25 };
        let sum = LognormalSum::new(&Model::new(0.0, sigma).with_count(count)).unwrap();
        for z in (-8..=8).map(|z| 1.1 * f64::from(z)) {
            let x = (sigma * z).exp();
            let (z, label) = (x.ln() / sigma, format!("σ = {sigma}, z = {z}"));
            let pdf = (-0.5 * z * z).exp() / (x * sigma * std::f64::consts::TAU.sqrt());
            let grade = if sigma < 0.01 { 1e-6 } else { 1e-9 };
            assert_covers(sum.pdf(x).unwrap(), 0.25 * pdf, 1e-13, grade, &label);
            assert_covers(
                sum.sf(x).unwrap(),
                0.25 * normal_sf(z),
                1e-13,
                grade,
                &label,
            );
        }
    }
}

#[test]
fn a_count_is_a_mixture_of_fixed_counts() {
    type Ratio = fn(f64) -> f64;
    let (mean, variance) = (0.5, 0.6);
    // Each count with P(N = 0), and P(N = k + 1)/P(N = k).
    let counts: [(Count, f64, Ratio); 3] = [
        (Count::Poisson { mean: 2.0 }, (-2f64).exp(), |k| {
            2.0 / (k + 1.0)
        }),
        (
            Count::NegativeBinomial { mean, variance },
            1.2f64.powf(-2.5),
            |k| (k + 2.5) / (k + 1.0) / 6.0,
        ),
        (Count::Binomial { trials: 6, p: 0.5 }, 1.0 / 64.0, |k| {
            (6.0 - k) / (k + 1.0)
        }),
    ];
    for sigma in [0.03, 0.2, 1.5] {
        let fixed: Vec<_> = (1..=36)
            .map(|n| LognormalSum::new(&Model::new(0.0, sigma).with_n(n)).unwrap())
            .collect();
        for (count, none, ratio) in counts {
            let sum = LognormalSum::new(&Model::new(0.0, sigma).with_count(count)).unwrap();
            let far = [1e-3, 1e-12].map(|p| sum.upper_quantile(p).unwrap().value);
            for x in [0.8, 1.0, 1.6, 3.05].into_iter().chain(far) {
                let (mut weight, mut truth) = (none, [0.0; 3]);
                for (k, given) in fixed.iter().enumerate() {
                    weight *= ratio(k as f64);
                    let parts = [given.pdf(x), given.sf(x), given.stop_loss(x)];
                    for (total, part) in truth.iter_mut().zip(parts) {
                        *total += weight * part.unwrap().value;
                    }
                }
                for (found, truth) in [sum.pdf(x), sum.sf(x), sum.stop_loss(x)]
                    .into_iter()
                    .zip(truth)
                {
                    let label = format!("{count:?}, σ = {sigma}, x = {x}");
                    assert_close(found.unwrap().value, truth, 1e-8, &label);
                }
            }
        }
    }
}

#[test]
fn counts_meet_their_grade_at_every_mean() {
    for mean in [1e-6, 1e-2, 30.0, 1e6] {
        for sigma in [0.01, 0.4, 2.0, 5.0] {
            let variance = 20.0 * mean;
            for count in [
                Count::Poisson { mean },
                Count::NegativeBinomial { mean, variance },
            ] {
                let sum = LognormalSum::new(&Model::new(0.0, sigma).with_count(count)).unwrap();
                let none = sum.atom().map_or(0.0, |atom| atom.mass);
                for (p, grade) in [(1e-3, 1e-9), (1e-6, 1e-6), (1e-12, 5e-2)] {
                    let lower = (p > none).then(|| sum.quantile(p));
                    let upper = (p < 0.5 * (1.0 - none)).then(|| sum.upper_quantile(p));
                    for x in lower.into_iter().chain(upper).map(|x| x.unwrap().value) {
                        for found in [sum.pdf(x), sum.cdf(x), sum.sf(x)].map(Result::unwrap) {
                            let is_met = found.error <= grade * found.value;
                            assert!(
                                is_met,
                                "{count:?}, σ = {sigma}, p = {p}, x = {x}: {found:?}"
                            );
                        }
                    }
                }
            }
        }
    }
}

#[test]
fn a_chain_of_two_thousand_steps_meets_its_grade() {
    let corr = matrix(2000, |i, j| 0.8f64.powi(i.abs_diff(j).min(400) as i32));
    let sum = LognormalSum::new(&Model::new(0.0, 0.4).with_corr(corr)).unwrap();
    // The variance has a closed form, which the density must reproduce.
    let (mean, sd) = (sum.mean(), sum.variance().sqrt());
    let moment = |j: i32| {
        0.2 * f64::from(j * j) * 0.04 * sd * sum.pdf(mean + 0.2 * sd * f64::from(j)).unwrap().value
    };
    assert_close((-25..=30).map(moment).sum(), 1.0, 1e-4, "the variance");
    for (p, grade) in [(1e-3, 1e-9), (1e-6, 1e-6), (1e-12, 5e-2)] {
        let x = sum.upper_quantile(p).unwrap().value;
        assert!(sum.sf(x).unwrap().error <= grade * p, "{p}");
    }
}

#[test]
fn structure_is_recognised_in_any_order() {
    let n = 11;
    let place = |i: usize| (7 * i + 3) % n;
    let r: Vec<f64> = (0..n).map(|k| [0.8, -0.5, 0.3, 0.0, 0.95][k % 5]).collect();
    let chain = matrix(n, |i, j| {
        r[place(i).min(place(j))..place(i).max(place(j))]
            .iter()
            .product()
    });
    let b = |i: usize| 0.05 * (place(i) as f64 - 4.0);
    let route = |corr: Vec<Vec<f64>>| {
        let weights: Vec<f64> = (0..n).map(|i| i as f64 - 3.5).collect();
        let model = Model::new(0.0, 0.3).with_weights(weights).with_corr(corr);
        LognormalSum::new(&model).unwrap().route()
    };
    assert_eq!(route(chain), Route::MarkovChain);
    assert_eq!(route(matrix(n, |i, j| b(i) * b(j))), Route::OneFactor);
    assert_eq!(route(matrix(n, |i, j| -b(i) * b(j))), Route::OneFactor);
}
