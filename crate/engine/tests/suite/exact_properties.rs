//! Identities that every exact distribution must keep, on random models and in the corners.

use lnsum::{Estimate, LognormalSum, Model, Options};
use proptest::prelude::*;
use serde_json::json;
use statrs::distribution::{Continuous, ContinuousCDF};

use crate::support::{assert_close, seeded, sum};

/// The terms as (μ, σ), and their correlation matrix.
type Draft = (Vec<(f64, f64)>, Vec<Vec<f64>>);

fn drafts() -> impl Strategy<Value = Draft> {
    let terms = prop::collection::vec((-2.0..2.0, 0.1..1.6), 1..=7);
    (terms, 0..5, -0.3..0.7).prop_map(|(mut terms, structure, rho): (Vec<(f64, f64)>, i32, f64)| {
        match structure {
            2 => terms.iter_mut().for_each(|term| term.1 = 0.8),
            3 => terms.truncate(4),
            _ => {}
        }
        let entry = |i: usize, j: usize| match structure {
            _ if i == j => 1.0,
            0 => 0.0,
            1 => terms[i].1.min(terms[j].1) / terms[i].1.max(terms[j].1),
            2 => rho.abs(),
            3 => rho.powi(i.abs_diff(j) as i32),
            _ => rho * f64::from(i / 2 == j / 2),
        };
        let corr = (0..terms.len())
            .map(|i| (0..terms.len()).map(|j| entry(i, j)).collect())
            .collect();
        (terms, corr)
    })
}

fn build((terms, corr): &Draft, added: f64) -> LognormalSum {
    let (mu, sigma): (Vec<f64>, Vec<f64>) =
        terms.iter().map(|(mu, sigma)| (mu + added, sigma)).unzip();
    LognormalSum::new(&Model::new(mu, sigma).with_corr(corr.clone())).unwrap()
}

#[track_caller]
fn assert_agree(a: Estimate, b: Estimate) {
    assert!(
        (a.value - b.value).abs() <= a.error + b.error,
        "{a:?} and {b:?}"
    );
    assert!(a.converged && b.converged, "{a:?} and {b:?}");
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_cdf_rises_and_completes_the_sf(draft in drafts()) {
        let sum = build(&draft, 0.0);
        let (low, high) = (sum.quantile(1e-20).unwrap().value, sum.upper_quantile(1e-9).unwrap().value);
        let mut last = 0.0;
        for step in 0..=60 {
            let x = low * (high / low).powf(f64::from(step) / 60.0);
            let (cdf, sf) = (sum.cdf(x).unwrap().value, sum.sf(x).unwrap().value);
            prop_assert!(cdf > last && (cdf + sf - 1.0).abs() < 1e-12);
            assert_close(sum.log_cdf(x).unwrap().value.exp(), cdf, 1e-12, "log cdf");
            last = cdf;
        }
    }

    #[test]
    fn quantiles_invert_down_to_the_least_float(n in 2..40_usize, sigma in 0.05..2.0, digits in 30.0..305.0_f64) {
        let (sum, p) = (sum(&json!({"n": n, "mu": 0, "sigma": sigma})), 10f64.powf(-digits));
        assert_close(sum.cdf(sum.quantile(p).unwrap().value).unwrap().value, p, 1e-8, "lower");
        assert_close(sum.sf(sum.upper_quantile(p).unwrap().value).unwrap().value, p, 1e-8, "upper");
    }

    #[test]
    fn quantiles_invert(draft in drafts(), digits in 0.01..30.0_f64) {
        let (sum, p) = (build(&draft, 0.0), 10f64.powf(-digits));
        assert_close(sum.cdf(sum.quantile(p).unwrap().value).unwrap().value, p, 1e-9, "lower");
        assert_close(sum.sf(sum.upper_quantile(p).unwrap().value).unwrap().value, p, 1e-9, "upper");
    }

    #[test]
    fn the_mean_matches_its_closed_form(draft in drafts(), p in 0.01..0.5) {
        let sum = build(&draft, 0.0);
        let mean: f64 = draft.0.iter().map(|(mu, sigma)| (mu + 0.5 * sigma * sigma).exp()).sum();
        assert_close(sum.mean(), mean, 1e-14, "closed form");
        let (lower, upper) = (sum.lower_tail_mean(p).unwrap().value, sum.upper_tail_mean(1.0 - p).unwrap().value);
        assert_close(p * lower + (1.0 - p) * upper, mean, 1e-10, "tail means");
    }

    #[test]
    fn reordering_the_terms_changes_nothing(draft in drafts(), turn in 1..7usize, p in 0.001..0.999) {
        let n = draft.0.len();
        let order: Vec<usize> = (0..n).rev().map(|i| (i + turn) % n).collect();
        let corr = order.iter().map(|&i| order.iter().map(|&j| draft.1[i][j]).collect()).collect();
        let (sum, reordered) = (build(&draft, 0.0), build(&(order.iter().map(|&i| draft.0[i]).collect(), corr), 0.0));
        prop_assert_eq!(sum.route(), reordered.route());
        prop_assert_eq!(sum.quantile(p), reordered.quantile(p));
    }

    #[test]
    fn adding_to_mu_scales_the_sum(draft in drafts(), added in -50.0..50.0, p in 1e-6..0.999) {
        let (sum, scaled) = (build(&draft, 0.0), build(&draft, added));
        let x = sum.quantile(p).unwrap().value;
        assert_agree(sum.cdf(x).unwrap(), scaled.cdf(x * f64::exp(added)).unwrap());
    }
}

#[test]
fn points_outside_the_support_have_exact_answers() {
    let sum = sum(&json!({ "mu": 0, "sigma": [1, 0.5, 0], "weights": [1, 2, 3], "shift": -1 }));
    for x in [f64::NEG_INFINITY, -5.0, 0.0, 2.0] {
        assert_eq!(
            [sum.pdf(x), sum.cdf(x), sum.sf(x)].map(|found| found.unwrap().value),
            [0.0, 0.0, 1.0]
        );
        assert_eq!(sum.log_cdf(x).unwrap().value, f64::NEG_INFINITY);
    }
    assert_close(
        sum.stop_loss(-5.0).unwrap().value,
        sum.mean() + 5.0,
        1e-15,
        "stop-loss",
    );
    let far = [
        sum.pdf(f64::INFINITY),
        sum.cdf(f64::INFINITY),
        sum.stop_loss(f64::INFINITY),
    ];
    assert_eq!(far.map(|found| found.unwrap().value), [0.0, 1.0, 0.0]);
    assert_eq!(
        [0.0, 1.0].map(|p| sum.quantile(p).unwrap().value),
        [2.0, f64::INFINITY]
    );
}

#[test]
fn a_constant_sum_is_a_step() {
    let sum = sum(&json!({ "n": 3, "mu": 0, "sigma": 0, "rho": 0.5 }));
    assert_eq!([2.9, 3.0].map(|x| sum.cdf(x).unwrap().value), [0.0, 1.0]);
    assert_eq!(
        (sum.quantile(0.3).unwrap().value, sum.variance()),
        (3.0, 0.0)
    );
    assert_close(sum.stop_loss(1.0).unwrap().value, 2.0, 1e-15, "stop-loss");
}

/// Two opposed terms sum to 2·cosh(σU), whose quantiles are known. Four terms at the least ρ never fall below 4.
#[test]
fn singular_covariances_have_a_floor() {
    for sigma in [1e-4, 1.0, 5.0] {
        let opposed = sum(&json!({ "n": 2, "mu": 0, "sigma": sigma, "rho": -1 }));
        let median = opposed.quantile(0.5).unwrap();
        assert!(
            (median.value - 2.0 * f64::cosh(sigma * 0.674_489_750_196_081_7)).abs() <= median.error
        );
        assert!(median.converged);
    }
    let balanced = sum(&json!({ "n": 4, "mu": 0, "sigma": 0.1, "rho": -1.0 / 3.0 }));
    assert_close(balanced.quantile(0.0).unwrap().value, 4.0, 1e-14, "floor");
    let premium = balanced.stop_loss(4.0 + 1e-12).unwrap();
    assert_close(premium.value, balanced.mean() - 4.0, 1e-9, "stop-loss");
    assert!(premium.converged, "{premium:?}");
    assert_eq!(balanced.cdf(3.999).unwrap().value, 0.0);
    assert_close(
        balanced.stop_loss(4.0).unwrap().value,
        balanced.mean() - 4.0,
        1e-10,
        "mean",
    );
}

/// The right-hand values are from mpmath, as one integral over the terms' difference at 40 digits.
#[test]
fn logarithms_work_far_below_the_least_f64() {
    let cases: [(f64, f64, f64, f64); 6] = [
        (1.0, 0.0, 1e-20, -3298.668677676528),
        (1.0, 0.0, 1e40, -4334.540830635685),
        (0.1, 0.5, 0.001, -6300.664358725931),
        (0.1, -0.5, 1000.0, -2391.2948175615193),
        (0.0001, 0.0, 2.5, -557923.0033382889),
        (2.0, 0.3, 1e200, -26971.619656704563),
    ];
    for (sigma, rho, x, truth) in cases {
        let sum = sum(&json!({ "mu": [0, 0.3], "sigma": [sigma, 0.7 * sigma], "rho": rho }));
        let found = sum.log_pdf(x).unwrap();
        assert!(
            (found.value - truth).abs() <= found.error,
            "{found:?} is not {truth}"
        );
        assert!(
            found.converged && found.error < 1e-7 * truth.abs(),
            "{found:?}"
        );
        assert_eq!(sum.pdf(x).unwrap().value, 0.0);
    }
}

#[test]
fn a_tolerance_that_cannot_be_met_is_reported() {
    let model = Model::new(0.0, 1.0).with_n(100);
    let at = |tolerance: f64| {
        let sum = LognormalSum::with_options(&model, &Options::default().with_tolerance(tolerance))
            .unwrap();
        sum.cdf(150.0).unwrap()
    };
    assert_agree(at(1e-4), at(1e-10));
    assert!(at(1e-10).error < 1e-10 && !at(1e-17).converged);
}

#[test]
fn the_statrs_traits_give_the_same_values() {
    let sum = sum(&json!({ "n": 4, "mu": 0, "sigma": 1, "rho": 0.1 }));
    assert_close(Continuous::pdf(&sum, 3.0), 0.138863932824, 1e-11, "pdf");
    assert_close(
        ContinuousCDF::cdf(&sum, sum.inverse_cdf(0.25)),
        0.25,
        1e-10,
        "cdf",
    );
}

#[test]
fn seeded_draws_follow_the_distribution() {
    let sum =
        sum(&json!({ "mu": [0, 0.5, -1], "sigma": [0.3, 0.8, 1.5], "rho": -0.4, "shift": 2 }));
    let mut draws = sum.draws(20_000, 5).unwrap();
    assert_eq!(draws[..3], sum.draws(3, 5).unwrap());
    draws.sort_by(f64::total_cmp);
    let gap = |(rank, x): (usize, &f64)| (sum.cdf(*x).unwrap().value - rank as f64 / 2e4).abs();
    // Kolmogorov's statistic, at the 1% level.
    assert!(
        draws
            .iter()
            .enumerate()
            .step_by(20)
            .map(gap)
            .fold(0.0, f64::max)
            < 1.63 / 2e4_f64.sqrt()
    );
}
