//! What holds for every estimator, on models far from the paper's.

use lnsum::{Approximation, Automatic, Coefficients, LognormalSum, Method, Model, Reference};
use proptest::prelude::*;
use serde_json::json;

use crate::support::{assert_close, seeded, sum};

fn methods() -> [Method; 9] {
    [
        Method::fenton_wilkinson(),
        Method::schwartz_yeh(),
        Method::mgf_matching(),
        Method::log_skew_normal(),
        Method::conditional_mc().samples(500),
        Method::hermite(),
        Method::laguerre(),
        Method::laguerre().order(6).non_negative(true),
        Method::lognormal_expansion(),
    ]
}

/// ∫ pdf, by Simpson's rule in ln x.
fn integral(fit: &Approximation, from: f64, to: f64) -> f64 {
    let step = (to / from).ln() / 2000.0;
    let term = |index: i32| {
        let x = from * (f64::from(index) * step).exp();
        let weight = if index % 2000 == 0 {
            1
        } else {
            2 + 2 * (index % 2)
        };
        f64::from(weight) * x * fit.pdf(x).unwrap()
    };
    (0..=2000).map(term).sum::<f64>() * step / 3.0
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_cdf_integrates_the_pdf_and_fits_follow_the_scale(
        n in 1..6usize, sigma in 0.2..1.3, rho in 0.0..0.9, mu in -50.0..50.0f64,
    ) {
        let model = |mu: f64| Model::new(mu, sigma).with_n(n).with_rho(rho);
        let base = LognormalSum::new(&model(0.0)).unwrap();
        let (scale, mean) = (mu.exp(), base.mean());
        let moved = LognormalSum::new(&model(mu).with_shift(3.0 * scale)).unwrap();
        for method in methods() {
            let (fit, other) = (base.approximate(&method).unwrap(), moved.approximate(&method).unwrap());
            let between = fit.cdf(1.5 * mean).unwrap() - fit.cdf(0.3 * mean).unwrap();
            assert_close(between, integral(&fit, 0.3 * mean, 1.5 * mean), 1e-5, method.name());
            let mass = fit.cdf(mean).unwrap() + fit.sf(mean).unwrap();
            assert_close(mass, fit.cdf(f64::INFINITY).unwrap(), 1e-9, method.name());
            // Merging the draws of a simulation depends a little on the scale.
            let accuracy = if method.name() == "conditional-mc" { 2e-3 } else { 1e-6 };
            assert_close(scale * other.pdf(scale * (mean + 3.0)).unwrap(), fit.pdf(mean).unwrap(), accuracy, method.name());
            prop_assert_eq!(other.pdf(2.9 * scale).unwrap(), 0.0);
        }
    }
}

#[test]
fn defaults_are_close_at_the_corners() {
    for model in [
        json!({ "n": 1, "mu": 50, "sigma": 1e-4 }),
        json!({ "n": 16, "mu": -50, "sigma": 0.125 }),
        json!({ "n": 60, "mu": 0, "sigma": 0.5 }),
        json!({ "n": 2000, "mu": 0, "sigma": 1 }),
        json!({ "n": 1_000_000, "mu": 0, "sigma": 1 }),
        json!({ "n": 1_000_000, "mu": 0, "sigma": 0.5, "rho": 0.5 }),
        json!({ "n": 3, "mu": 0, "sigma": 1, "rho": 1 }),
        json!({ "n": 4, "mu": 0, "sigma": 1.5 }),
    ] {
        let sum = sum(&model);
        let width = sum.quantile(0.75).unwrap().value - sum.quantile(0.25).unwrap().value;
        for method in [Method::hermite(), Method::laguerre()] {
            let fit = sum.approximate(&method).unwrap();
            let relative = fit.l2_error().unwrap() * width.sqrt();
            assert!(relative < 0.02, "{model} {fit:?}: {relative}");
            assert!(
                (fit.cdf(sum.upper_quantile(1e-3).unwrap().value).unwrap() - 1.0).abs() < 0.1,
                "{model} {fit:?}"
            );
        }
    }
}

#[test]
fn a_sum_that_stays_away_from_zero_can_be_tilted() {
    let sum = sum(&json!({ "n": 2, "mu": 0, "sigma": 1, "rho": -1 }));
    let fit = sum.approximate(&Method::laguerre()).unwrap();
    assert!(
        (fit.cdf(4.0).unwrap() - sum.cdf(4.0).unwrap().value).abs() < 0.05,
        "{fit:?}"
    );
    assert!(
        fit.l2_error()
            .unwrap_err()
            .to_string()
            .contains("no integral")
    );
}

#[test]
fn tails_of_an_integrated_density_keep_their_relative_accuracy() {
    // With one term, the normal reference is the exact law and the skew is zero.
    let sum = sum(&json!({ "n": 1, "mu": 1, "sigma": 0.5 }));
    for method in [Method::hermite().order(0), Method::log_skew_normal()] {
        let fit = sum.approximate(&method).unwrap();
        for x in [1e-30, 1e-3, 2.0, 1e3, 1e30] {
            let near = |ours: f64, truth: f64| (ours - truth).abs() < 1e-6 * (1.0 + truth.abs());
            assert!(
                near(fit.log_cdf(x).unwrap(), sum.log_cdf(x).unwrap().value),
                "{fit:?} {x}"
            );
            assert!(
                near(fit.log_sf(x).unwrap(), sum.log_sf(x).unwrap().value),
                "{fit:?} {x}"
            );
        }
    }
}

#[test]
fn removing_negative_values_leaves_a_density() {
    let sum = sum(&json!({ "n": 10, "mu": 0, "sigma": 0.316 }));
    let raw = sum
        .approximate(&Method::hermite().automatic(Automatic::Paper).order(4))
        .unwrap();
    let clipped = sum
        .approximate(
            &Method::hermite()
                .automatic(Automatic::Paper)
                .order(4)
                .non_negative(true),
        )
        .unwrap();
    let points = || (50..250).map(|tenth| f64::from(tenth) / 10.0);
    let negative = points().find(|x| raw.pdf(*x).unwrap() < 0.0).unwrap();
    assert!(
        raw.log_pdf(negative)
            .unwrap_err()
            .to_string()
            .contains("negative")
    );
    assert!(points().all(|x| clipped.pdf(x).unwrap() >= 0.0));
    assert_close(integral(&clipped, 1.0, 100.0), 1.0, 1e-5, "the mass");
    // This series has ripples of mass 1e10 far to the right, which must not flatten it.
    let tilted = sum
        .approximate(
            &Method::laguerre()
                .automatic(Automatic::Paper)
                .non_negative(true),
        )
        .unwrap();
    assert!(tilted.l2_error().unwrap() < 1e-3);
    assert_close(tilted.cdf(1e3).unwrap(), 1.0, 1e-12, "the mass");
    assert_eq!(tilted.sf(1e3).unwrap(), 0.0);
}

#[test]
fn merging_draws_moves_conditional_monte_carlo_far_less_than_its_noise() {
    // For independent terms, the draws of a sum with one term made negligible are the shifts.
    let fit = sum(&json!({ "mu": [0, 0, 0], "sigma": [0.8, 0.9, 1] }))
        .approximate(&Method::conditional_mc())
        .unwrap();
    let shifts = sum(&json!({ "mu": [0, 0, -50], "sigma": [0.8, 0.9, 1] }))
        .draws(100_000, 1)
        .unwrap();
    let last = |t: f64| (-t.ln().powi(2) / 2.0).exp() / (t * std::f64::consts::TAU.sqrt());
    for x in [1.0, 2.03, 3.07, 5.0, 9.0] {
        let plain: f64 = shifts
            .iter()
            .filter(|shift| **shift < x)
            .map(|shift| last(x - shift))
            .sum();
        // The noise is about 7e-4.
        assert!((fit.pdf(x).unwrap() - plain / 1e5).abs() < 1e-4, "{x}");
    }
}

#[test]
fn conditional_monte_carlo_conditions_on_the_other_terms() {
    for model in [
        json!({ "mu": [0, 1, 0], "sigma": [1, 0.3, 0.6], "corr": [[1, 0.8, -0.4], [0.8, 1, -0.1], [-0.4, -0.1, 1]] }),
        json!({ "n": 5, "mu": 0, "sigma": 0.5, "rho": 0.7 }),
    ] {
        let error = sum(&model)
            .approximate(&Method::conditional_mc())
            .unwrap()
            .l2_error()
            .unwrap();
        assert!(error < 6e-3, "{model}: {error}");
    }
}

#[test]
fn conditional_monte_carlo_serves_each_copula() {
    for (n, family, theta) in [(3, "clayton", 10), (3, "gumbel", 2), (2, "frank", -5)] {
        let sum = sum(
            &json!({ "n": n, "mu": 0, "sigma": 0.7, "copula": { "family": family, "theta": theta } }),
        );
        let fit = sum
            .approximate(&Method::conditional_mc().samples(20_000))
            .unwrap();
        let draws = sum.draws(100_000, 5).unwrap();
        for x in [2.0, 3.0, 6.0] {
            let share = draws.iter().filter(|draw| **draw <= x).count() as f64 / 1e5;
            assert!((fit.cdf(x).unwrap() - share).abs() < 0.012, "{family} {x}");
            assert_close(fit.cdf(x).unwrap() + fit.sf(x).unwrap(), 1.0, 1e-9, family);
            let slope = (fit.cdf(x + 1e-5).unwrap() - fit.cdf(x - 1e-5).unwrap()) / 2e-5;
            assert_close(fit.pdf(x).unwrap(), slope, 1e-6, family);
        }
        assert!(fit.pdf(1e-300).is_ok() && fit.log_sf(1e300).is_ok());
    }
}

#[test]
fn the_lognormal_expansion_of_a_sum_has_the_sum_s_moments() {
    for model in [
        json!({ "mu": [0, 0.5], "sigma": [0.7, 1], "rho": -0.2 }),
        json!({ "n": 3, "mu": 0, "sigma": 0.05, "rho": 0.5 }),
    ] {
        let (sum, method) = (sum(&model), Method::lognormal_expansion().order(12));
        let found = lnsum::unstable::incompleteness(&sum, &method).unwrap();
        assert_eq!(found.captured.len(), 13);
        assert!(found.captured[12] <= found.squared_norm * (1.0 + 1e-8));
        assert_close(
            found.fitted_moments[1],
            sum.variance() + sum.mean().powi(2),
            1e-8,
            "E S²",
        );
    }
}

#[test]
fn broken_conditions_are_explained_and_the_curve_is_still_there() {
    let sum = sum(&json!({ "n": 2, "mu": 0, "sigma": 1 }));
    for (method, words) in [
        (
            Method::hermite().reference(Reference::normal(1.0, 0.5)),
            "must exceed 0.707",
        ),
        (
            Method::laguerre()
                .theta(1.0)
                .reference(Reference::gamma(3.0, 0.4)),
            "must exceed 1/(2θ) = 0.5",
        ),
        (
            Method::laguerre()
                .theta(1.0)
                .reference(Reference::gamma(3.0, 1.2)),
            "without bound",
        ),
        (
            Method::lognormal_expansion().reference(Reference::normal(1.0, 0.3)),
            "must exceed 0.707",
        ),
    ] {
        for order in [5, 200] {
            let fit = sum.approximate(&method.clone().order(order)).unwrap();
            assert!(fit.warnings()[0].contains(words), "{fit:?}");
            assert!(fit.pdf(2.0).unwrap().is_finite() && fit.cdf(2.0).unwrap().is_finite());
            assert!(!fit.l2_error().unwrap().is_nan());
        }
    }
}

#[test]
fn a_tilt_in_the_wrong_units_is_pointed_out() {
    let sum = sum(&json!({ "n": 2, "mu": -10, "sigma": 1 }));
    let fit = sum
        .approximate(&Method::laguerre().theta(1.0).automatic(Automatic::Paper))
        .unwrap();
    assert!(fit.warnings()[0].contains("units of 1/S"), "{fit:?}");
}

#[test]
fn refusals_name_their_cause() {
    let pair = json!({ "n": 2, "mu": 0, "sigma": 1 });
    for (model, method, words) in [
        (
            &pair,
            Method::named("pade"),
            "method is \"pade\", but must be one of fenton-wilkinson",
        ),
        (&pair, Method::hermite().order(201), "order is 201"),
        (&pair, Method::hermite().theta(1.0), "theta is 1"),
        (
            &pair,
            Method::hermite().coefficients(Coefficients::Moments),
            "coefficients is moments",
        ),
        (&pair, Method::laguerre().theta(f64::NAN), "theta is NaN"),
        (
            &pair,
            Method::laguerre().reference(Reference::normal(0.0, 1.0)),
            "reference.mu is 0",
        ),
        (&pair, Method::laguerre().theta(1e40), "theta is 1e40"),
        (
            &json!({ "n": 2, "mu": 0, "sigma": 0 }),
            Method::fenton_wilkinson(),
            "constant",
        ),
        (
            &json!({ "n": 2, "mu": 0, "sigma": 1, "rho": 1 }),
            Method::conditional_mc(),
            "fixed by the others",
        ),
        (
            &json!({ "n": 1_000_000, "mu": 0, "sigma": 1 }),
            Method::conditional_mc().samples(1000),
            "samples is 1000",
        ),
    ] {
        let message = sum(model).approximate(&method).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

/// With a gamma shape below 1/2, the square of the density has no integral at 0.
#[test]
fn a_diverging_l2_error_is_infinite_however_small_its_start() {
    let wide = sum(&json!({"n": 4, "mu": 0, "sigma": 5, "rho": 0.1}));
    let fit = wide
        .approximate(&Method::laguerre().order(18).automatic(Automatic::Paper))
        .unwrap();
    assert!(fit.parameter("reference.shape").unwrap() < 0.5);
    assert_eq!(fit.l2_error(), Ok(f64::INFINITY));
}

#[test]
fn an_expansion_s_moments_are_right_or_withheld() {
    for sigma in [0.5, 2.0, 3.0, 5.0] {
        let sum = sum(&json!({"n": 4, "mu": 0, "sigma": sigma, "rho": 0.1}));
        let found = lnsum::unstable::incompleteness(&sum, &Method::lognormal_expansion().order(10))
            .unwrap();
        for (fitted, target) in found.fitted_moments.iter().zip(found.target_moments) {
            if sigma == 0.5 || !fitted.is_nan() {
                assert_close(*fitted, target, 1e-4, &format!("σ = {sigma}"));
            }
        }
    }
}
