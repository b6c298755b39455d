//! Copulas as models: their parameters, their variance and their draws.

use lnsum::CopulaFamily::{Clayton, Frank, Gumbel};
use lnsum::{Copula, LognormalSum, Model};
use serde_json::json;

use crate::support::{assert_close, model};

#[test]
fn tau_and_theta_convert_both_ways() {
    // Frank's values are Debye's function from mpmath.
    for (family, theta, tau) in [
        (Clayton, 10.0, 10.0 / 12.0),
        (Gumbel, 4.0, 0.75),
        (Frank, 0.05, 0.00555541667257486),
        (Frank, 5.0, 0.456700958160117),
        (Frank, -5.0, -0.456700958160117),
        (Frank, 100.0, 0.960657973626739 - 1e-14),
    ] {
        let label = format!("{family:?} {theta}");
        assert_close(
            Copula::from_theta(family, theta).kendalls_tau().unwrap(),
            tau,
            1e-11,
            &label,
        );
        assert_close(
            Copula::from_tau(family, tau).parameter().unwrap(),
            theta,
            1e-11,
            &label,
        );
    }
}

#[test]
fn the_variance_matches_hoeffdings_formula() {
    // From NumPy: the trapezoid rule on C(u, v) − uv, with a step of 0.01 in the normal scores.
    for (family, theta, n, variance) in [
        (Clayton, 10.0, 3, 8.926052605877755),
        (Frank, 5.0, 3, 7.3867259023589),
        (Frank, -6.0, 2, 2.3367715491540166),
        (Gumbel, 2.5, 3, 9.581334528399562),
    ] {
        let terms = Model::new([0.0, 0.5, 0.2][..n].to_vec(), [0.3, 0.7, 0.7][..n].to_vec());
        let sum = LognormalSum::new(&terms.with_copula(Copula::from_theta(family, theta))).unwrap();
        assert_close(
            sum.variance(),
            variance,
            1e-9,
            &format!("{family:?} {theta}"),
        );
    }
}

#[test]
fn the_variance_is_right_near_independence_at_any_sigma() {
    for sigma in [1e-4, 1.0, 5.0] {
        let terms = Model::new(0.0, sigma).with_n(400);
        let independent = LognormalSum::new(&terms).unwrap().variance();
        for family in [Clayton, Frank] {
            let joined = terms.clone().with_copula(Copula::from_theta(family, 1e-13));
            let variance = LognormalSum::new(&joined).unwrap().variance();
            assert_close(variance, independent, 1e-9, &format!("{family:?} {sigma}"));
        }
    }
}

#[test]
fn bad_copulas_are_refused_by_name() {
    for (n, copula, words) in [
        (
            3,
            json!({"family": "clayton", "theta": -1}),
            "copula.theta is -1, but must be from 0 to 100",
        ),
        (
            3,
            json!({"family": "gumbel", "theta": 0.5}),
            "copula.theta is 0.5, but must be from 1 to 100",
        ),
        (
            3,
            json!({"family": "frank", "theta": -2}),
            "more than two terms",
        ),
        (
            2,
            json!({"family": "frank", "tau": 1}),
            "copula.tau is 1, but must be from -0.9606 to 0.9606",
        ),
        (2, json!({"family": "frank"}), "copula.theta is missing"),
        (
            2,
            json!({"family": "frank", "theta": 1, "tau": 0.1}),
            "together with copula.theta",
        ),
        (
            501,
            json!({"family": "frank", "theta": 1}),
            "n is 501, but must be at most 500",
        ),
    ] {
        let given = model(&json!({"n": n, "mu": 0, "sigma": 1, "copula": copula}));
        let message = LognormalSum::new(&given).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    assert!(
        Copula::from_theta(Clayton, f64::NAN)
            .kendalls_tau()
            .is_err()
    );
}

/// The values were computed with NumPy, and are within `accuracy` of the truth.
#[test]
fn ten_terms_under_claytons_copula_have_their_reference_values() {
    let cases = crate::support::reference("wider");
    let is_copula = |case: &&serde_json::Value| case["grade"] == "copula";
    for case in cases.as_array().unwrap().iter().filter(is_copula) {
        let total = crate::support::sum(&case["model"]);
        for point in case["points"].as_array().unwrap() {
            let given = |name: &str| point[name].as_f64().unwrap();
            let x = given("x");
            let ours = [
                ("pdf", total.pdf(x)),
                ("cdf", total.cdf(x)),
                ("sf", total.sf(x)),
                ("stopLoss", total.stop_loss(x)),
            ];
            for (name, found) in ours {
                let found = found.unwrap();
                assert!(
                    found.converged && found.error <= 1e-6 * found.value,
                    "{name}({x}): {found:?}"
                );
                let allowed = found.error + given("accuracy") * found.value;
                assert!(
                    (found.value - given(name)).abs() <= allowed,
                    "{name}({x}): {found:?}"
                );
            }
        }
    }
}

/// The variance comes from the pairs' joint law, by a quadrature that shares nothing with the mixture.
#[test]
fn the_mixture_over_the_frailty_has_the_right_mean_and_variance() {
    use lnsum::CopulaFamily::{Clayton, Frank, Gumbel};
    for (family, tau) in [
        (Clayton, 0.01),
        (Clayton, 0.6),
        (Frank, 0.1),
        (Frank, 0.7),
        (Gumbel, 0.05),
        (Gumbel, 0.5),
    ] {
        let model = lnsum::Model::new([0.0, 0.0, 0.0, 0.5], 0.3)
            .with_copula(lnsum::Copula::from_tau(family, tau));
        let total = lnsum::LognormalSum::new(&model).unwrap();
        let moment = |power: i32| -> f64 {
            let points = (-300..300).map(|k| total.mean() * (0.007 * f64::from(k)).exp());
            let density = |x: f64| lnsum::unstable::plotted_density(&total, x).unwrap().value;
            points
                .map(|x| 0.007 * x * density(x) * (x - total.mean()).powi(power))
                .sum()
        };
        assert!(
            moment(1).abs() < 1e-7 * total.mean(),
            "{family:?} {tau}: {}",
            moment(1)
        );
        assert!(
            (moment(2) / total.variance() - 1.0).abs() < 1e-6,
            "{family:?} {tau}: {}",
            moment(2) / total.variance()
        );
    }
}
