//! The expansions paper's tests and figures, against values recomputed with NumPy and mpmath.

use lnsum::unstable::{Heyde, convergence, incompleteness};
use lnsum::{Automatic, Coefficients, LognormalSum, Method, Range, Reference};
use serde_json::Value;

use crate::support::{assert_close, number, reference, sum};

fn cases() -> Vec<(LognormalSum, Value)> {
    let tests = reference("papers")["densityTests"]
        .as_array()
        .unwrap()
        .clone();
    tests
        .into_iter()
        .map(|case| (sum(&case["model"]), case))
        .collect()
}

fn method(json: &Value) -> Method {
    serde_json::from_value(json.clone()).unwrap()
}

/// The first method of this name in a case: the paper's own settings.
fn pinned(case: &Value, name: &str) -> Method {
    let fits = case["fits"].as_array().unwrap();
    method(
        &fits
            .iter()
            .find(|fit| fit["options"]["method"] == name)
            .unwrap()["options"],
    )
}

fn error(sum: &LognormalSum, method: &Method) -> f64 {
    sum.approximate(method).unwrap().l2_error().unwrap()
}

#[test]
fn l2_errors_match_and_hermite_references_are_found_automatically() {
    for (sum, case) in cases() {
        for fit in case["fits"].as_array().unwrap() {
            let (options, truth) = (&fit["options"], number(&fit["l2"]));
            let label = format!("{} {options}", case["name"]);
            let ours = sum.approximate(&method(options)).unwrap();
            assert_eq!(ours.warnings(), [""; 0], "{label}");
            if truth < 1e-9 {
                assert!(ours.l2_error().unwrap() < 1e-9, "{label}");
            } else {
                assert_close(ours.l2_error().unwrap(), truth, 1e-3, &label);
            }
        }
        let (automatic, given) = (
            Method::hermite().automatic(Automatic::Paper),
            pinned(&case, "hermite"),
        );
        let [automatic, given] = [automatic, given].map(|method| sum.approximate(&method).unwrap());
        for name in ["reference.mu", "reference.sigma"] {
            assert_close(
                automatic.parameter(name).unwrap(),
                given.parameter(name).unwrap(),
                1e-6,
                name,
            );
        }
    }
}

#[test]
fn simulated_estimators_land_where_the_paper_s_do() {
    for (sum, case) in cases().into_iter().take(4) {
        for method in [
            Method::conditional_mc(),
            pinned(&case, "hermite").coefficients(Coefficients::MonteCarlo),
            pinned(&case, "laguerre").coefficients(Coefficients::MonteCarlo),
            pinned(&case, "laguerre").coefficients(Coefficients::TiltedSampling),
        ] {
            let error = error(&sum, &method);
            assert!(
                (1e-4..1e-2).contains(&error),
                "{} {method:?}: {error}",
                case["name"]
            );
        }
    }
}

#[test]
fn the_moment_route_agrees_until_it_says_that_it_cancels() {
    let (sum, case) = cases().swap_remove(2);
    let fit = |order, source| {
        sum.approximate(&pinned(&case, "laguerre").order(order).coefficients(source))
            .unwrap()
    };
    let (exact, moments) = (fit(16, Coefficients::Exact), fit(16, Coefficients::Moments));
    assert!(moments.warnings().is_empty());
    for (ours, truth) in moments.coefficients().iter().zip(exact.coefficients()) {
        assert!((ours - truth).abs() < 1e-7);
    }
    assert!(fit(40, Coefficients::Moments).warnings()[0].contains("Cancellation"));
}

#[test]
fn exact_coefficients_keep_improving_to_order_200_while_simulated_ones_stall() {
    let (sum, case) = cases().swap_remove(3);
    for (name, floor) in [("hermite", 1e-10), ("laguerre", 1e-7)] {
        let deep = pinned(&case, name).order(200);
        let exact = convergence(&sum, &deep, Range::BelowMean).unwrap().errors;
        assert!(exact[200] < floor, "{name}: {}", exact[200]);
        assert_close(exact[18], error(&sum, &deep.clone().order(18)), 1e-4, name);
        let simulated = convergence(
            &sum,
            &deep.coefficients(Coefficients::MonteCarlo),
            Range::BelowMean,
        )
        .unwrap();
        assert!(simulated.errors.iter().all(|error| *error > 1e-4));
    }
}

#[test]
fn the_best_settings_beat_the_paper_s() {
    let (sum, case) = cases().swap_remove(0);
    let best = sum.best_settings(&Method::laguerre().order(16)).unwrap();
    assert!(error(&sum, &best) < error(&sum, &pinned(&case, "laguerre")));
    let noisy = Method::hermite()
        .automatic(Automatic::Paper)
        .coefficients(Coefficients::MonteCarlo);
    let least = error(&sum, &sum.best_settings(&noisy).unwrap());
    assert!((0..60).all(|order| least <= 1.011 * error(&sum, &noisy.clone().order(order))));
}

#[test]
fn figure_2_settles_on_the_wrong_density() {
    let figure = &reference("papers")["figure2"];
    let sum = sum(&figure["model"]);
    let method = |order| {
        Method::lognormal_expansion()
            .order(order)
            .reference(Reference::normal(0.0, 1.22))
    };
    let fit = sum.approximate(&method(200)).unwrap();
    assert_eq!(fit.coefficients().len(), 201);
    for (ours, truth) in fit
        .coefficients()
        .iter()
        .zip(figure["coefficients"].as_array().unwrap())
    {
        assert_close(*ours, number(truth), 1e-8, "coefficient");
    }
    for point in figure["pdf"].as_array().unwrap() {
        let fit = sum
            .approximate(&method(number(&point["order"]) as usize))
            .unwrap();
        assert_close(
            fit.pdf(number(&point["x"])).unwrap(),
            number(&point["value"]),
            1e-8,
            "pdf",
        );
    }
    let found = incompleteness(&sum, &method(40)).unwrap();
    assert_close(found.captured[40], 1.06688, 1e-5, "Σ a²");
    assert_close(found.squared_norm, 1.16391, 1e-5, "the squared norm");
    let ripple = Heyde {
        mu: 0.0,
        sigma: 1.5,
        epsilon: 0.7,
    };
    for (index, moment) in found.fitted_moments.iter().enumerate() {
        let truth = ((index + 1) as f64 * 1.5).powi(2) / 2.0;
        for ours in [
            *moment,
            found.target_moments[index],
            ripple.moments()[index],
        ] {
            // The last is e^72, and sums terms that cancel.
            assert_close(
                ours,
                truth.exp(),
                if index < 4 { 1e-9 } else { 1e-7 },
                "moment",
            );
        }
    }
}
