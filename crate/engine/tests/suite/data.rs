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
    assert_eq!(histogram(&sample, &[0.0, 2.0, 5.0]).shares, [0.5, 0.25]);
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

/// Lognormal losses as a report would give them. Those that round to zero are not reported.
fn rounded_losses(size: usize, seed: u64, round: impl Fn(f64) -> f64) -> Sample {
    let losses = sum(&json!({ "n": 1, "mu": 8, "sigma": 1 })).draws(size, seed);
    let values = losses.unwrap().into_iter().map(round);
    Sample::new(&Vec::from_iter(values.filter(|value| *value > 0.0))).unwrap()
}

fn nearest(step: f64, x: f64) -> f64 {
    step * (x / step).round()
}

#[test]
fn rounded_lognormal_losses_are_still_lognormal() {
    let roundings: [fn(f64) -> f64; 6] = [
        |x| nearest(1000.0, x),
        |x| nearest(1000.0, x).max(1000.0),
        |x| nearest(2500.0, x).max(2500.0),
        |x| nearest(500.0, x),
        |x| nearest(100.0, x),
        |x| nearest(10f64.powf(x.log10().floor() - 1.0), x),
    ];
    let (mut alarms, mut high_orders) = (Vec::new(), Vec::new());
    for (seed, round) in (0..36).zip(roundings.iter().cycle()) {
        let sample = rounded_losses([300, 3000, 30_000][seed as usize / 12], seed, round);
        let lognormal = sample.approximate(&Method::lognormal()).unwrap();
        if !lognormal.warnings().is_empty() {
            alarms.push(format!("{seed}: {:?}", lognormal.warnings()));
        }
        let hermite = sample.approximate(&Method::hermite()).unwrap();
        if hermite.parameter("order").unwrap() > 12.0 && sample.size() <= 3000 {
            high_orders.push(format!("{seed}: {hermite:?}"));
        }
    }
    assert!(alarms.len() <= 1, "{alarms:#?}");
    assert!(high_orders.len() <= 1, "{high_orders:#?}");
}

#[test]
fn rounding_does_not_bias_the_fitted_lognormal() {
    // Taken at their word, these values give σ = 0.82.
    let sample = rounded_losses(100_000, 1, |x| nearest(2000.0, x).max(2000.0));
    let fit = sample.approximate(&Method::lognormal()).unwrap();
    for (z, mass) in [(-1.0, 0.158_655), (0.0, 0.5), (2.0, 0.977_250)] {
        let ours = fit.cdf(f64::exp(8.0 + z)).unwrap();
        assert!((ours - mass).abs() < 0.005, "{ours} at {z}");
    }
}

#[test]
fn rounding_does_not_hide_a_wrong_tail() {
    let rounded = |x: f64| nearest(1000.0, x).max(1000.0);
    let heavy = drawn(3000, 1, |p| rounded(2000.0 * p.powf(-1.0 / 1.5)));
    let light = drawn(3000, 2, |p| rounded(5000.0 * (-p.ln()).powf(0.7)));
    for sample in [heavy, light] {
        let fit = sample.approximate(&Method::lognormal()).unwrap();
        assert!(misses(&fit, "misses-tail"), "{fit:?}");
    }
}

#[test]
fn a_heap_of_equal_values_does_not_raise_the_order() {
    for seed in 0..4 {
        let is_heaped = |x: f64| (4500.0..5500.0).contains(&x);
        let sample = rounded_losses(3000, seed, |x| if is_heaped(x) { 5000.0 } else { x });
        let order = sample
            .approximate(&Method::hermite())
            .unwrap()
            .parameter("order");
        assert!(order.unwrap() <= 8.0, "{seed}: {order:?}");
    }
}

#[test]
fn the_bins_of_rounded_values_hold_whole_steps() {
    let sample = rounded_losses(3000, 1, |x| nearest(1000.0, x));
    let bins = histogram(&sample, &[900.0, 1100.0, 1400.0, 2100.0, 4800.0]);
    assert_eq!(bins.edges, [500.0, 1500.0, 2500.0, 5500.0]);
    assert!(bins.is_rounded);
    assert!(!histogram(&rounded_losses(3000, 1, |x| nearest(0.01, x)), &[0.0, 1.0]).is_rounded);
}
