//! Densities fitted to samples.

use lnsum::unstable::{fitted_quantile, histogram};
use lnsum::{Method, Sample};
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
