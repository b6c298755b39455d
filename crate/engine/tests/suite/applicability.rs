//! The papers' methods on sums with negative weights or random counts.

use std::f64::consts::TAU;
use std::ops::ControlFlow;

use lnsum::unstable::tilted_curves;
use lnsum::{
    Coefficients, Error, ErrorKind, ImportanceOptions, LaplaceMethod, LaplaceOptions, LognormalSum,
    Method, Range, Result, with_progress,
};
use serde_json::json;

use crate::support::{assert_close, sum};

const FOR_COUNTS: [&str; 4] = ["fenton-wilkinson", "mgf-matching", "hermite", "laguerre"];
const FOR_FIXED_TERMS: [&str; 7] = [
    "schwartz-yeh",
    "log-skew-normal",
    "conditional-mc",
    "lognormal-expansion",
    "saddlepoint",
    "left-asymptote",
    "right-asymptote",
];

fn claims(sigma: f64, mean: f64) -> LognormalSum {
    sum(
        &json!({ "mu": 0, "sigma": sigma, "shift": 5, "count": { "family": "poisson", "mean": mean } }),
    )
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T>, cause: &str) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotApplicable, "{error}");
    assert!(error.to_string().contains(cause), "{error}");
}

#[test]
fn what_needs_fixed_positive_terms_refuses_by_name() {
    let signed = [[1, -1], [-1, -1]]
        .map(|weights| sum(&json!({ "mu": [1, 0], "sigma": 0.5, "weights": weights })));
    for sum in &signed {
        for method in FOR_COUNTS.map(Method::named) {
            assert_refused(sum.approximate(&method), "negative weight");
        }
        assert_refused(
            sum.best_settings(&Method::hermite()),
            "The Hermite expansion",
        );
        assert_refused(
            sum.log_laplace(1.0, &LaplaceOptions::default()),
            "negative weight",
        );
    }
    let cases = signed.map(|sum| (sum, "negative weight"));
    for (sum, cause) in cases
        .into_iter()
        .chain([(claims(1.0, 3.0), "random count")])
    {
        for method in FOR_FIXED_TERMS.map(Method::named) {
            assert_refused(sum.approximate(&method), cause);
        }
        let at_the_peak = LaplaceOptions::default().with_method(LaplaceMethod::Approximation);
        assert_refused(sum.log_laplace(1.0, &at_the_peak), cause);
        assert_refused(
            sum.importance_sample(5.5, &ImportanceOptions::default()),
            cause,
        );
        assert_refused(sum.tilted_draws(1.0, 10, 1), cause);
        assert_refused(
            sum.approximate(&Method::laguerre().coefficients(Coefficients::TiltedSampling)),
            cause,
        );
    }
}

#[test]
fn fenton_wilkinson_matches_the_moments_of_the_positive_part() {
    // A Poisson sum has the mean λ·E X and the variance λ·E X².
    let (rate, occurs) = (0.7, -(-0.7f64).exp_m1());
    let first = rate * 0.5f64.exp();
    let second = rate * 2f64.exp() + first * first;
    let variance = (second * occurs / (first * first)).ln();
    let fit = claims(1.0, rate)
        .approximate(&Method::fenton_wilkinson())
        .unwrap();
    assert_close(fit.parameter("sigma").unwrap(), variance.sqrt(), 1e-13, "σ");
    assert_close(
        fit.parameter("mu").unwrap(),
        (first / occurs).ln() - variance / 2.0,
        1e-13,
        "μ",
    );
}

#[test]
fn fits_to_a_counted_sum_keep_its_atom_and_follow_the_rest() {
    for (sigma, rate) in [(1.0, 1e-4), (0.8, 2.0), (1.0, 50.0)] {
        let sum = claims(sigma, rate);
        let (atom, occurs) = ((-rate).exp(), -(-rate).exp_m1());
        let simulated = Method::hermite().coefficients(Coefficients::MonteCarlo);
        let methods = FOR_COUNTS
            .map(Method::named)
            .into_iter()
            .zip([0.1, 0.1, 1e-3, 5e-3]);
        for (method, allowed) in methods.chain((rate > 1.0).then_some((simulated, 0.01))) {
            let fit = sum.approximate(&method).unwrap();
            assert_eq!((fit.cdf(4.99), fit.pdf(5.0)), (Ok(0.0), Ok(0.0)));
            assert_close(fit.cdf(5.0).unwrap(), atom, 1e-13, "the atom");
            assert_close(
                fit.sf(4.0).unwrap() - fit.sf(5.0).unwrap() + 1.0,
                atom + 1.0,
                1e-12,
                "its jump",
            );
            for share in [0.1, 0.5, 0.9] {
                let x = sum.upper_quantile(share * occurs).unwrap().value;
                let miss = fit.cdf(x).unwrap() - (1.0 - share * occurs);
                assert!(miss.abs() < allowed * occurs, "{rate} {fit:?}: {miss}");
            }
            assert!(
                fit.l2_error_over(Range::Body).unwrap() < 3.0 * allowed * occurs,
                "{rate} {fit:?}"
            );
        }
    }
}

#[test]
fn a_row_of_peaks_is_warned_of_or_refused() {
    let lumpy = claims(0.08, 3.0)
        .approximate(&Method::hermite().order(12))
        .unwrap();
    assert!(
        lumpy
            .diagnostics()
            .iter()
            .any(|remark| remark.code == "explodes"),
        "{lumpy:?}"
    );
    let spikes = claims(0.005, 3.0);
    assert_refused(spikes.approximate(&Method::hermite()), "narrow peaks");
    assert_refused(
        spikes
            .approximate(&Method::fenton_wilkinson())
            .unwrap()
            .l2_error(),
        "narrow peaks",
    );
}

#[test]
fn the_transform_of_a_counted_sum_is_its_generating_function() {
    let at = |u: f64| 0.01 * (-u * u / 2.0 - 0.4 * u.exp()).exp() / TAU.sqrt();
    let of_one: f64 = (-1000..1000).map(|i| at(f64::from(i) / 100.0)).sum();
    let found = claims(1.0, 2.0)
        .log_laplace(0.4, &LaplaceOptions::default())
        .unwrap();
    let truth = 2.0 * (of_one - 1.0) - 0.4 * 5.0;
    assert!(
        (found.value - truth).abs() <= found.error + 1e-14 && found.error < 1e-8,
        "{found:?}"
    );
}

#[test]
fn a_stopped_fit_can_be_asked_for_again() {
    let model = json!({ "n": 30, "mu": 0, "sigma": 0.5 });
    for method in [
        Method::conditional_mc(),
        Method::hermite().coefficients(Coefficients::MonteCarlo),
    ] {
        let [stopped, fresh] = [sum(&model), sum(&model)];
        let first = with_progress(|_| ControlFlow::Break(()), || stopped.approximate(&method));
        assert_eq!(first.unwrap_err(), Error::Stopped);
        let [again, truth] =
            [stopped, fresh].map(|sum| sum.approximate(&method).unwrap().pdf(33.0));
        assert_eq!(again, truth);
    }
}

#[test]
fn under_a_negative_correlation_no_fit_waits_for_a_far_tail() {
    let sum = sum(&json!({ "n": 40, "mu": 0, "sigma": 1.3, "rho": -0.02 }));
    sum.quantile(0.5).unwrap();
    // Work is counted in nominal time, and the sampler behind the tails would be stopped at once.
    let fits = || {
        for method in [
            Method::hermite().order(18),
            Method::laguerre(),
            Method::laguerre().theta(1e-4),
        ] {
            sum.approximate(&method)?
                .l2_error_over(Range::Between(0.0, 2.0 * sum.mean()))?;
        }
        sum.approximate(&Method::mgf_matching())?;
        tilted_curves(&sum, &Method::laguerre(), &[1.0, 10.0, 30.0, 50.0])?;
        Ok(())
    };
    let mut reports = 0;
    let listener = move |_| {
        reports += 1;
        if reports > 10 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    assert_eq!(with_progress(listener, fits), Result::Ok(()));
}
