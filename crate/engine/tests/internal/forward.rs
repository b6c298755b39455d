//! The forward recursion along a Brownian path, held against convolution and the transform.

use super::crosscheck::Dice;
use crate::law::{Aim, Continuous, Quantity, Side};
use crate::model::{Model, Terms};
use crate::numeric::random::rng;
use crate::plan::Plan;
use crate::routes::{Offer, Request, convolution, forward, transform};

fn law(model: &Model, route: fn(&Request) -> Option<Offer>) -> Continuous {
    let plan = Plan::with_routes(Terms::new(model).unwrap(), None, 1, &[route]);
    plan.unwrap().law.continuous
}

/// A path with uneven steps and weights. `sign` gives the sign of the payment with each index.
fn path(dice: &mut Dice, n: usize, sign: impl Fn(usize) -> f64) -> Model {
    let step = dice.log_between(1e-4, 0.3);
    let unevenness = [1.0, 1.5, 20.0][dice.count(0, 2)];
    let mut variance = 0.0;
    let (mut sigma, mut weights) = (Vec::new(), Vec::new());
    for index in (0..n).rev() {
        variance += step * dice.log_between(0.999 / unevenness, 1.0);
        sigma.push(variance.sqrt());
        weights.push(sign(index) * dice.log_between(0.999 / unevenness, 1.0));
    }
    Model::new(dice.between(-30.0, 30.0), sigma)
        .with_weights(weights)
        .with_brownian()
}

/// Both errors must overlap, and both be within `precision`, so that neither can excuse a miss.
fn hold(model: &Model, rival: &Continuous, masses: &[f64], precision: Aim) {
    let ours = law(model, forward::offer);
    for side in Side::BOTH {
        for &p in masses {
            let x = ours.quantile(side, p, 0.0).unwrap().value;
            for quantity in [
                Quantity::Density,
                Quantity::Mass(side),
                Quantity::Excess(side),
            ] {
                let read =
                    |law: &Continuous| law.read(quantity, x, f64::NEG_INFINITY).unwrap().exp();
                let (a, b) = (read(&ours), read(rival));
                let label =
                    format!("{model:?}: {quantity:?} at {side:?} {p:e}: {a:?} against {b:?}");
                assert!((a.value - b.value).abs() <= a.error + b.error, "{label}");
                assert!(a.error <= Aim::PRECISE.at(p) * a.value, "{label}");
                assert!(b.error <= precision.at(p) * b.value, "{label}");
            }
        }
    }
}

#[test]
fn positive_paths_against_convolution() {
    for seed in 0..12 {
        let dice = &mut Dice(rng(seed));
        let n = dice.count(5, 24);
        let model = path(dice, n, |_| 1.0);
        let masses = [0.4, 1e-3, 1e-6, 1e-9, 1e-12, 1e-20, 1e-30, 1e-80];
        hold(
            &model,
            &law(&model, convolution::offer),
            &masses,
            Aim::new(1e-8, 1e-8, 1e-6),
        );
    }
}

#[test]
fn paths_that_cross_zero_against_the_transform() {
    for seed in 0..8 {
        let dice = &mut Dice(rng(seed));
        let (n, deposits) = (dice.count(8, 30), dice.count(2, 7));
        let alternates = seed % 4 == 3;
        let is_deposit = |index: usize| {
            if alternates {
                index.is_multiple_of(2)
            } else {
                index < deposits
            }
        };
        let model = path(dice, n, |index| if is_deposit(index) { 1.0 } else { -0.6 });
        let rival = law(&model, transform::offer_gaussian);
        hold(
            &model,
            &rival,
            &[0.4, 0.05, 1e-3],
            Aim::new(1e-6, 1e-6, 1e-6),
        );
    }
}
