//! Densities fitted to samples.

use lnsum::unstable::{fitted_quantile, histogram};
use lnsum::{Approximation, Method, Sample};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::json;

use crate::support::{assert_close, sum};

/// Two humps: a third of the values are from the second.
fn mixture() -> (Vec<f64>, impl Fn(f64) -> f64) {
    let [low, high] = [(0.0, 0.4), (1.5, 0.3)]
        .map(|(mu, sigma)| sum(&json!({ "n": 1, "mu": mu, "sigma": sigma })));
    let values = [
        low.draws(40_000, 1).unwrap(),
        high.draws(20_000, 2).unwrap(),
    ]
    .concat();
    (values, move |x| {
        (2.0 * low.pdf(x).unwrap().value + high.pdf(x).unwrap().value) / 3.0
    })
}

#[test]
fn both_expansions_find_two_humps_at_any_scale() {
    let (values, truth) = mixture();
    for scale in [1.0, 1e-200, 1e9, 1e200] {
        let sample =
            Sample::new(&values.iter().map(|value| value * scale).collect::<Vec<_>>()).unwrap();
        for method in [Method::hermite(), Method::laguerre()] {
            let fit = sample.approximate(&method).unwrap();
            for x in [0.6, 1.0, 2.4, 4.0, 6.0] {
                assert!(
                    (scale * fit.pdf(x * scale).unwrap() - truth(x)).abs() < 0.02,
                    "{fit:?} {x}"
                );
            }
            let median = fitted_quantile(&sample, &fit, 0.5).unwrap();
            assert_close(median, sample.quantile(0.5).unwrap(), 0.02, "the median");
            assert!(
                fit.l2_error()
                    .unwrap_err()
                    .to_string()
                    .contains("no exact density")
            );
        }
    }
}

#[test]
fn cross_validation_leaves_lognormal_data_nearly_alone() {
    let sum = sum(&json!({ "n": 1, "mu": 9, "sigma": 1.4 }));
    let order = |seed| {
        let sample = Sample::new(&sum.draws(1000, seed).unwrap()).unwrap();
        sample
            .approximate(&Method::hermite())
            .unwrap()
            .parameter("order")
            .unwrap()
    };
    assert!((0..20).filter(|seed| order(*seed) <= 4.0).count() >= 15);
}

#[test]
fn narrow_and_wide_data_get_a_sound_fit() {
    for sigma in [1e-6, 0.02, 1.0, 2.0] {
        let sum = sum(&json!({ "n": 1, "mu": 7, "sigma": sigma }));
        let sample = Sample::new(&sum.draws(20_000, 3).unwrap()).unwrap();
        for method in [Method::hermite(), Method::laguerre(), Method::lognormal()] {
            let fit = sample.approximate(&method).unwrap();
            for p in [0.25, 0.5, 0.75] {
                let ours = fit.cdf(sum.quantile(p).unwrap().value).unwrap();
                assert!((ours - p).abs() < 0.03, "{sigma} {fit:?}: {ours} at {p}");
            }
        }
    }
}

#[test]
fn coefficients_are_sample_means() {
    let values = [1.0, 2.0, 2.5, 9.0];
    let sample = Sample::new(&values).unwrap();
    let fit = sample
        .approximate(
            &Method::hermite()
                .order(3)
                .reference(lnsum::Reference::normal(0.0, 1.0)),
        )
        .unwrap();
    let third: f64 = values
        .iter()
        .map(|x: &f64| x.ln().powi(3) - 3.0 * x.ln())
        .sum();
    assert_close(
        fit.coefficients()[3],
        third / 4.0 / 6f64.sqrt(),
        1e-13,
        "a₃",
    );
    assert_eq!(histogram(&sample, &[0.0, 2.0, 5.0]), [0.5, 0.25]);
    assert_eq!(
        (sample.mean(), sample.quantile(0.5).unwrap()),
        (3.625, 2.25)
    );
}

#[test]
fn unusable_values_are_named() {
    for (values, words) in [
        (&[1.0, 0.0][..], "values[1] is 0"),
        (&[1.0, 2.0, f64::NAN], "values[2] is NaN"),
        (&[1.0], "length 1"),
        (&[3.0, 3.0], "3 in every place"),
    ] {
        assert!(
            Sample::new(values).unwrap_err().to_string().contains(words),
            "{words}"
        );
    }
}

/// A sample from the law with this upper quantile function.
fn drawn(size: usize, seed: u64, upper_quantile: impl Fn(f64) -> f64) -> Sample {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let values: Vec<_> = (0..size).map(|_| upper_quantile(rng.random())).collect();
    Sample::new(&values).unwrap()
}

fn misses(fit: &Approximation, code: &str) -> bool {
    fit.diagnostics().iter().any(|remark| remark.code == code)
}

#[test]
fn a_fit_that_misses_a_heavy_or_a_light_tail_says_so_and_names_a_better_one() {
    let heavy = drawn(5000, 1, |p| 100.0 * (p.powf(-1.0 / 1.5) - 0.7));
    let light = drawn(5000, 2, |p| -p.ln());
    for (sample, is_too_high) in [(heavy, false), (light, true)] {
        let fit = sample.approximate(&Method::lognormal()).unwrap();
        let [.., warning, advice] = fit.diagnostics() else {
            panic!("{fit:?}")
        };
        assert_eq!((warning.code, advice.code), ("misses-tail", "other-fits"));
        assert!(fit.warnings().contains(&warning.text));
        let [level, observed, fitted] = [0, 1, 2].map(|i| warning.figures[i].1);
        assert_eq!(observed, sample.quantile(level).unwrap());
        assert_close(fit.cdf(fitted).unwrap(), level, 1e-9, "the fit's quantile");
        assert_eq!(fitted > observed, is_too_high);
        let better = sample
            .approximate(&Method::named(advice.better.unwrap()))
            .unwrap();
        assert!(!misses(&better, "misses-tail"), "{better:?}");
    }
}

#[test]
fn two_humps_are_missed_in_the_body() {
    let sample = Sample::new(&mixture().0).unwrap();
    assert!(misses(
        &sample.approximate(&Method::lognormal()).unwrap(),
        "misses-body"
    ));
    assert!(!misses(
        &sample.approximate(&Method::hermite()).unwrap(),
        "misses-body"
    ));
}

#[test]
fn no_fit_is_far_off_at_the_99_5_percent_point_without_a_warning() {
    let laws: [fn(f64) -> f64; 4] = [
        |p| p.powf(-1.0 / 1.2),
        |p| p.powf(-1.0 / 2.5) - 1.0,
        |p| p.ln().powi(2),
        |p| (1.0 / p - 1.0).powf(0.6),
    ];
    for (seed, law) in (0..16).zip(laws.iter().cycle()) {
        let sample = drawn(3000, seed, law);
        let truth = sample.quantile(0.995).unwrap();
        for name in ["lognormal", "fenton-wilkinson", "hermite", "laguerre"] {
            let fit = sample.approximate(&Method::named(name)).unwrap();
            let ratio = fitted_quantile(&sample, &fit, 0.995).map_or(f64::NAN, |x| x / truth);
            assert!(
                (0.5..2.0).contains(&ratio) || misses(&fit, "misses-tail"),
                "{seed} {fit:?}: {ratio}"
            );
        }
    }
}

#[test]
fn data_that_a_fit_suits_seldom_raise_an_alarm() {
    let lognormal = sum(&json!({ "n": 1, "mu": 3, "sigma": 1.2 }));
    let (mut alarms, mut fits) = (Vec::new(), 0);
    for (seed, size) in (0..60).zip([20, 100, 1000, 10_000].into_iter().cycle()) {
        let values = lognormal.draws(size, seed).unwrap();
        let rounded: Vec<_> = values
            .iter()
            .map(|value| (value * 10.0).round().max(1.0))
            .collect();
        for (sample, method) in [
            (Sample::new(&values).unwrap(), Method::lognormal()),
            (Sample::new(&rounded).unwrap(), Method::hermite()),
            (drawn(size, seed, |p| -p.ln()), Method::laguerre()),
        ] {
            let fit = sample.approximate(&method).unwrap();
            if !fit.warnings().is_empty() {
                alarms.push(format!("{size} {fit:?}"));
            }
            fits += 1;
        }
    }
    assert!(alarms.len() * 30 <= fits, "of {fits} fits: {alarms:#?}");
}
