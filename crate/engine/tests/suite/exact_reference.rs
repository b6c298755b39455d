//! The exact distribution against values that were computed elsewhere.

use lnsum::Estimate;

use crate::support::{assert_close, number, reference, sum};

/// The reference files print thirteen digits.
const PRINTED: f64 = 1e-12;

#[test]
fn every_exact_case_is_within_its_tolerance_and_our_error() {
    for case in reference("exact").as_array().unwrap() {
        let sum = sum(&case["model"]);
        let theirs = PRINTED + number(&case["agreement"]);
        // For the left tail, the body and the right tail: the worst miss and the widest bound.
        let mut worst = [[0.0_f64; 2]; 3];
        for point in case["points"].as_array().unwrap() {
            let x = number(&point["x"]);
            let body = number(&point["cdf"]).min(number(&point["sf"])) >= 0.99e-6;
            let tolerance = if body { 1e-9 } else { 1e-6 };
            let region = &mut worst[if body {
                1
            } else {
                2 * usize::from(number(&point["sf"]) < 0.5)
            }];
            let ours = [
                ("pdf", sum.pdf(x)),
                ("cdf", sum.cdf(x)),
                ("sf", sum.sf(x)),
                ("stopLoss", sum.stop_loss(x)),
            ];
            for (name, found) in ours {
                let Estimate {
                    value,
                    error,
                    converged,
                    ..
                } = found.unwrap();
                let (truth, label) = (
                    number(&point[name]),
                    format!("{} {name}({x})", case["name"]),
                );
                assert_close(value, truth, tolerance, &label);
                assert_close(value, truth, error / truth + theirs, &label);
                assert!(
                    converged && error <= tolerance * truth,
                    "{label}: error {error:e}"
                );
                *region = [
                    region[0].max((value / truth - 1.0).abs()),
                    region[1].max(error / truth),
                ];
            }
        }
        let cells = worst.map(|[miss, bound]| {
            if bound > 0.0 {
                format!("{miss:.0e} / {bound:.0e}")
            } else {
                "no point".to_owned()
            }
        });
        let (name, agreement) = (case["name"].as_str().unwrap(), number(&case["agreement"]));
        println!(
            "| {name} | {} | {} | {agreement:.0e} |",
            sum.route().name(),
            cells.join(" | ")
        );
    }
}

#[test]
fn published_option_prices_are_reproduced() {
    for case in reference("published").as_array().unwrap() {
        let payoff = sum(&case["model"])
            .stop_loss(number(&case["strike"]))
            .unwrap();
        let miss = (number(&case["discount"]) * payoff.value - number(&case["call"])).abs();
        assert!(
            miss <= number(&case["tolerance"]),
            "{} at {}: off by {miss:e}",
            case["source"],
            case["strike"]
        );
    }
}

#[test]
fn left_tails_are_reproduced_down_to_1e_192() {
    for row in reference("papers")["leftTail"].as_array().unwrap() {
        let sum = sum(&serde_json::json!({ "n": row["n"], "mu": 0, "sigma": row["sigma"] }));
        let z = number(&row["z"]);
        assert_close(sum.pdf(z).unwrap().value, number(&row["pdf"]), 1e-9, "pdf");
        assert_close(sum.cdf(z).unwrap().value, number(&row["cdf"]), 1e-9, "cdf");
    }
}
