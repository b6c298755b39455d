//! What surrounds an answer: tolerances, progress, the data on errors, and the smaller questions.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;

use lnsum::{Error, ErrorKind, LognormalSum, Options, unstable, with_progress};
use proptest::prelude::*;
use serde_json::json;

use crate::support::{assert_close, model, seeded, sum};

proptest! {
    #![proptest_config(seeded(24))]

    /// Rounding x gives a narrow sum errors of every size, far into the tails, whatever the tolerance.
    #[test]
    fn what_meets_a_tolerance_meets_every_looser_one(ln_sigma in -23.0..-12.0_f64, score in 0.0..30.0_f64) {
        let sigma = ln_sigma.exp();
        let model = model(&json!({ "n": 1, "mu": 3, "sigma": sigma }));
        let meets = |step: i32| {
            let options = Options::default().with_tolerance(0.9 * 0.9_f64.powi(step));
            let total = LognormalSum::with_options(&model, &options).unwrap();
            total.sf((3.0 + score * sigma).exp()).unwrap().converged
        };
        let verdicts: Vec<bool> = (0..260).rev().map(meets).collect();
        prop_assert!(verdicts.is_sorted() && verdicts[259] && !verdicts[0]);
    }
}

#[test]
fn progress_rises_and_a_stopped_question_can_be_asked_again() {
    let mu: Vec<f64> = (0..80).map(|i| f64::from(i) / 80.0).collect();
    let json = json!({ "mu": mu, "sigma": 0.5 });
    let (total, heard) = (sum(&json), Rc::new(RefCell::new(Vec::new())));
    let stopped = with_progress(|_| ControlFlow::Break(()), || total.cdf(70.0));
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Stopped);
    let record = heard.clone();
    let listener = move |fraction| {
        record.borrow_mut().push(fraction);
        ControlFlow::Continue(())
    };
    assert_eq!(
        with_progress(listener, || total.cdf(70.0)),
        sum(&json).cdf(70.0)
    );
    let heard = heard.borrow();
    assert!(
        heard.len() > 2 && heard.is_sorted() && heard[0] > 0.0,
        "{heard:?}"
    );
    assert!((0.4..1.0).contains(&heard[heard.len() - 1]), "{heard:?}");
}

#[test]
fn an_error_says_its_kind_and_its_place() {
    use ErrorKind::{Invalid, Limit};
    let poisson = |mean: f64| json!({ "family": "poisson", "mean": mean });
    for (json, data) in [
        (
            json!({ "mu": 0, "sigma": [1, -1] }),
            (Invalid, "sigma", Some(1), None),
        ),
        (
            json!({ "mu": 0, "sigma": [11, 1] }),
            (Limit, "sigma", Some(0), None),
        ),
        (
            json!({ "n": 2_000_000, "mu": 0, "sigma": 1 }),
            (Limit, "n", None, None),
        ),
        (
            json!({ "mu": 0, "sigma": 1, "corr": [[1, 2], [2, 1]] }),
            (Invalid, "corr", Some(1), Some(0)),
        ),
        (
            json!({ "mu": 0, "sigma": 1, "count": [1, poisson(-1.0)] }),
            (Invalid, "count", Some(1), None),
        ),
        (
            json!({ "mu": 0, "sigma": 1, "count": [poisson(2e6)] }),
            (Limit, "count", Some(0), None),
        ),
        (
            json!({ "n": 2, "mu": 0, "sigma": 1, "rho": -0.2, "count": poisson(2.0) }),
            (Invalid, "rho", None, None),
        ),
        (
            json!({ "mu": 0, "sigma": 1, "limit": [0], "count": poisson(2.0) }),
            (Invalid, "limit", Some(0), None),
        ),
    ] {
        let error: Error = LognormalSum::new(&model(&json)).unwrap_err();
        assert_eq!(
            (
                error.kind(),
                error.field().unwrap(),
                error.index(),
                error.column()
            ),
            data,
            "{error}"
        );
    }
}

#[test]
fn a_value_of_which_no_digit_is_known_is_refused() {
    let opposed = sum(&json!({ "n": 2, "mu": 0, "sigma": 1, "rho": -1 }));
    assert_eq!(
        opposed.pdf(2.0).unwrap_err().kind(),
        ErrorKind::NotApplicable
    );
    assert!(opposed.cdf(2.0).unwrap().error < 1e-6);
}

#[test]
fn an_interval_keeps_its_digits_in_both_tails() {
    let one = sum(&json!({ "n": 1, "mu": 0, "sigma": 1 }));
    // Φ(−10) − Φ(−11), from Python's `math.erfc`.
    for ends in [[-11.0, -10.0], [10.0, 11.0]] {
        let [low, high] = ends.map(f64::exp);
        assert_close(
            one.probability_between(low, high).unwrap().value,
            7.619_661_958_203_143e-24,
            1e-12,
            "tail",
        );
    }
    assert!(one.probability_between(2.0, 1.0).is_err());
}

#[test]
fn four_interferers_at_10_db_have_their_published_mean_and_sd() {
    let decibel = 10_f64.ln() / 10.0;
    let found = sum(&json!({ "n": 4, "mu": 0, "sigma": 10.0 * decibel }))
        .log_moments()
        .unwrap();
    assert!(
        (found.mean / decibel - 11.88486).abs() < 1e-5
            && (found.sd / decibel - 6.39751).abs() < 1e-5
    );
    let one = sum(&json!({ "n": 1, "mu": 2, "sigma": 3 }))
        .log_moments()
        .unwrap();
    assert!(
        (one.mean - 2.0).abs() < 1e-10 && (one.sd - 3.0).abs() < 1e-10,
        "{one:?}"
    );
    assert!(
        sum(&json!({ "n": 2, "mu": 0, "sigma": 1, "shift": -1 }))
            .log_moments()
            .is_err()
    );
}

/// Draws share no code with the rule. Each model has a gap, or a density that spans many e-folds.
#[test]
fn expectations_over_a_counted_sum_miss_no_part_of_it() {
    let sometimes = json!({ "family": "binomial", "trials": 1, "p": 0.1 });
    let poisson = |mean: f64| json!({ "family": "poisson", "mean": mean });
    for model in [
        json!({ "mu": 0, "sigma": 7, "count": poisson(2.0), "shift": 1 }),
        json!({ "mu": 0, "sigma": 10, "count": poisson(0.3), "shift": 1 }),
        json!({ "mu": 0, "sigma": 0.02, "count": poisson(3.0), "shift": 0.5 }),
        json!({ "mu": [-15, 15], "sigma": 1, "count": [1, sometimes] }),
        json!({ "mu": [-2, 3], "sigma": [0.3, 0.05], "count": [1, sometimes] }),
        json!({ "mu": [-3, 3], "sigma": 0.2, "count": [1, poisson(3.0)] }),
    ] {
        let sum = sum(&model);
        let draws = sum.draws(100_000, 1).unwrap();
        let assert_mean = |found: f64, f: &dyn Fn(f64) -> f64| {
            let [mean, square] =
                [1, 2].map(|k| draws.iter().map(|x| f(*x).powi(k)).sum::<f64>() / 1e5);
            let noise = 5.0 * ((square - mean * mean) / 1e5).sqrt();
            assert!(
                (found - mean).abs() < noise,
                "{model}: {found} is not {mean}"
            );
        };
        let found = sum.log_moments().unwrap();
        assert_mean(found.mean, &f64::ln);
        assert_mean(found.sd.powi(2), &|x| (x.ln() - found.mean).powi(2));
        if model["sigma"] == 0.02 {
            // The papers' methods refuse a row of narrow peaks.
            continue;
        }
        let theta = (-found.mean - 2.0 * found.sd).exp();
        let options = lnsum::LaplaceOptions::default().with_power(1);
        let transform = sum.log_laplace(theta, &options).unwrap();
        assert_mean(transform.value.exp(), &|x| x * (-theta * x).exp());
    }
}

#[test]
fn terms_that_cancel_leave_a_constant() {
    let hedged = sum(&json!({ "mu": 0, "sigma": 0.3, "rho": 1, "weights": [2, -2], "shift": 5 }));
    assert_eq!(hedged.quantile(0.3).unwrap().value, 5.0);
}

#[test]
fn a_fixed_count_is_that_many_terms() {
    let counted = sum(&json!({ "mu": [0, 1], "sigma": 0.5, "count": [3, 0] }));
    assert_eq!(
        counted.cdf(3.0),
        sum(&json!({ "n": 3, "mu": 0, "sigma": 0.5 })).cdf(3.0)
    );
}

#[test]
fn a_list_of_small_counts_is_read_as_a_list() {
    for counts in [vec![0, 5], vec![1, 2, 3], vec![2, 4, 1], vec![2, 1, 0]] {
        let found = crate::support::model(&json!({ "mu": 0, "sigma": 1, "count": counts }));
        let each: Vec<_> = counts.into_iter().map(lnsum::Count::Fixed).collect();
        assert_eq!(found.count, Some(each.into()));
    }
}

#[test]
fn draws_of_the_terms_come_in_the_given_order() {
    let total = sum(
        &json!({ "mu": [3, 0, 1], "sigma": [0.01, 0.001, 0], "rho": 1, "weights": [1, -1, 2] }),
    );
    for row in unstable::term_draws(&total, 5, 1).unwrap().chunks(3) {
        for (draw, usual) in row.iter().zip([3_f64.exp(), -1.0, 2.0 * 1_f64.exp()]) {
            assert_close(*draw, usual, 0.05, "a term");
        }
    }
}
