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
