//! The saddlepoint and the two asymptotes.

use lnsum::{Approximation, Method};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::{assert_close, number, reference, sum};

fn fit(model: &Value, method: &Method) -> Approximation {
    sum(model).approximate(method).unwrap()
}

#[test]
fn the_saddlepoint_reproduces_the_left_tail_paper() {
    for case in reference("papers")["leftTail"].as_array().unwrap() {
        for order in [1, 2] {
            let fit = fit(
                &json!({ "n": case["n"], "mu": 0, "sigma": case["sigma"] }),
                &Method::saddlepoint().order(order),
            );
            let (z, label) = (number(&case["z"]), format!("{case}, order {order}"));
            assert_close(
                fit.pdf(z).unwrap(),
                number(&case[format!("pdfSaddle{order}")]),
                1e-5,
                &label,
            );
            assert_close(
                fit.cdf(z).unwrap(),
                number(&case[format!("cdfSaddle{order}")]),
                1e-5,
                &label,
            );
        }
    }
}

#[test]
fn the_saddlepoint_follows_unequal_terms() {
    let cases = reference("exact");
    let case = cases
        .as_array()
        .unwrap()
        .iter()
        .find(|case| case["name"] == "large-mu")
        .unwrap();
    let fit = fit(&case["model"], &Method::saddlepoint());
    for point in &case["points"].as_array().unwrap()[..4] {
        assert_close(
            fit.cdf(number(&point["x"])).unwrap(),
            number(&point["cdf"]),
            2e-4,
            "cdf",
        );
        assert_close(
            fit.pdf(number(&point["x"])).unwrap(),
            number(&point["pdf"]),
            2e-4,
            "pdf",
        );
    }
}

#[test]
fn the_saddlepoint_keeps_its_digits_for_a_tiny_sigma() {
    // One term, 8 and 30,000 standard deviations down; ln Φ is from mpmath.
    let fit = fit(
        &json!({ "n": 1, "mu": 0, "sigma": 1e-4 }),
        &Method::saddlepoint(),
    );
    assert_close(
        fit.log_cdf((-8e-4f64).exp()).unwrap(),
        -3.50134371599146e+01,
        1e-11,
        "near",
    );
    assert_close(
        fit.log_cdf((-3f64).exp()).unwrap(),
        -4.500000112278912e+08,
        1e-14,
        "far",
    );
}

#[test]
fn the_left_asymptote_reproduces_table_4() {
    let fit = fit(
        &json!({ "n": 4, "mu": 0, "sigma": 0.25 }),
        &Method::left_asymptote(),
    );
    for (z, cdf, pdf) in [
        (0.1, 4.77e-192, 7.03e-189),
        (0.5, 1.01e-61, 8.92e-60),
        (0.9, 1.66e-30, 1.24e-29),
    ] {
        assert_close(fit.cdf(z).unwrap(), cdf, 5e-3, "cdf");
        assert_close(fit.pdf(z).unwrap(), pdf, 5e-3, "pdf");
    }
}

#[test]
fn the_left_asymptote_meets_importance_sampling_far_out() {
    let models = [
        json!({ "mu": [0.3, -0.2, 0], "sigma": [1, 1.2, 3], "rho": 0.5 }),
        json!({ "mu": [0.3, -0.2, 0], "sigma": [1, 1.5, 1], "corr": [[1, -0.3, 0.2], [-0.3, 1, 0], [0.2, 0, 1]] }),
        json!({ "mu": [0, 0, 1], "sigma": 1, "corr": [[1, 1, 0], [1, 1, 0], [0, 0, 1]] }),
        json!({ "mu": [0, 0, 1], "sigma": [1, 1, 2], "rho": 1 }),
    ];
    for model in models {
        let fit = fit(&model, &Method::left_asymptote());
        let options = lnsum::ImportanceOptions::default().with_samples(10_000);
        let truth = sum(&model).importance_sample(1e-200, &options).unwrap();
        assert!(
            (fit.log_cdf(1e-200).unwrap() - truth.log_cdf.value).abs() < 0.04,
            "{model}"
        );
        assert!(
            (fit.log_pdf(1e-200).unwrap() - truth.log_pdf.value).abs() < 0.04,
            "{model}"
        );
        assert!(fit.warnings().is_empty());
    }
    let path = json!({ "mu": 0, "cov": [[1, 1, 1], [1, 2, 2], [1, 2, 3]] });
    assert!(fit(&path, &Method::left_asymptote()).warnings()[0].contains("leading order"));
}

#[test]
fn the_right_asymptote_meets_the_exact_tail() {
    for case in reference("exact").as_array().unwrap() {
        if ["interferers-12-dB", "wide-plus-narrow", "test-1"]
            .contains(&case["name"].as_str().unwrap())
        {
            let (fit, last) = (
                fit(&case["model"], &Method::right_asymptote()),
                case["points"].as_array().unwrap().last().unwrap(),
            );
            assert_close(
                fit.sf(number(&last["x"])).unwrap(),
                number(&last["sf"]),
                1e-3,
                "sf",
            );
            assert_close(
                fit.pdf(number(&last["x"])).unwrap(),
                number(&last["pdf"]),
                1e-3,
                "pdf",
            );
        }
    }
    // Terms that move as one are a single lognormal.
    let locked = fit(
        &json!({ "n": 4, "mu": 0, "sigma": 1, "rho": 1 }),
        &Method::right_asymptote(),
    );
    assert_close(locked.sf(4.0).unwrap(), 0.5, 1e-14, "median");
}

#[test]
fn refusals_say_why() {
    let refusal = |model: Value, method: Method, x: f64| {
        sum(&model)
            .approximate(&method)
            .and_then(|fit| fit.cdf(x))
            .unwrap_err()
            .to_string()
    };
    let four = |rho: f64| json!({ "n": 4, "mu": 0, "sigma": 1, "rho": rho });
    assert!(refusal(four(0.1), Method::saddlepoint(), 1.0).contains("independent"));
    assert!(refusal(four(0.0), Method::saddlepoint(), 7.0).contains("below the mean"));
    assert!(refusal(four(0.0), Method::saddlepoint().order(3), 1.0).starts_with("order is 3"));
    assert!(refusal(four(0.0), Method::left_asymptote(), 1.0).contains("only for x below 1"));
    assert!(refusal(four(-1.0 / 3.0), Method::left_asymptote(), 0.5).contains("away from zero"));
    assert!(refusal(four(0.0), Method::right_asymptote(), 1.0).contains("above 1"));
}

proptest! {
    #![proptest_config(crate::support::seeded(300))]

    #[test]
    fn weights_and_a_shift_only_move_the_saddlepoint(
        terms in prop::collection::vec((-50.0..50.0f64, -9.0..1.6f64), 1..5),
        weight in 0.1..10.0f64,
        ln_depth in -6.0..2.0f64,
    ) {
        let (mu, sigma): (Vec<f64>, Vec<f64>) = terms.iter().map(|&(mu, ln_sigma)| (mu, ln_sigma.exp())).unzip();
        let plain = json!({ "mu": mu, "sigma": sigma });
        let x = sum(&plain).mean() * (-ln_depth.exp()).exp();
        let moved = json!({ "mu": mu, "sigma": sigma, "weights": weight, "shift": -x });
        let [plain, moved] = [plain, moved].map(|model| fit(&model, &Method::saddlepoint().order(1)));
        let (here, there) = (plain.log_cdf(x).unwrap(), moved.log_cdf(weight * x - x).unwrap());
        prop_assert!(here < 0.0 && plain.log_cdf(0.99 * x).unwrap() < here);
        assert_close(there, here, 1e-8, "log cdf");
    }
}
