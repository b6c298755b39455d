//! The routes by the characteristic function, held against convolution and each other on random models.

use super::crosscheck::Dice;
use crate::law::{Continuous, Quantity, Side};
use crate::model::{Count, Model, Terms};
use crate::numeric::random::rng;
use crate::plan::Plan;
use crate::routes::{Offer, Request, convolution, lowest_rho, spread, transform};

type Offering = fn(&Request) -> Option<Offer>;

fn law(model: &Model, route: Offering) -> Continuous {
    let plan = Plan::with_routes(Terms::new(model).unwrap(), None, 1, &[route]);
    plan.unwrap().law.continuous
}

/// The two routes' errors must overlap from 1e-12 to 1e-12, and ours must meet its grade.
fn hold(ours: Offering, theirs: Offering, usual: u64, draw: fn(&mut Dice) -> Model) {
    let models = std::env::var("LNSUM_MODELS").map_or(usual, |text| text.parse().unwrap());
    for seed in 0..models {
        let model = draw(&mut Dice(rng(seed)));
        let (ours, theirs) = (law(&model, ours), law(&model, theirs));
        for side in Side::BOTH {
            for p in [0.3, 1e-3, 1e-6, 1e-12] {
                let x = theirs.quantile(side, p, 0.0).unwrap().value;
                for quantity in [
                    Quantity::Density,
                    Quantity::Mass(side),
                    Quantity::Excess(Side::Upper),
                ] {
                    let [a, b] = [&ours, &theirs]
                        .map(|law| law.read(quantity, x, f64::NEG_INFINITY).unwrap().exp());
                    let label = || {
                        format!("{model:?}: {quantity:?} at {side:?} {p:e}: {a:?} against {b:?}")
                    };
                    assert!(
                        (a.value - b.value).abs() <= a.error + b.error,
                        "{}",
                        label()
                    );
                    let is_graded = quantity == Quantity::Mass(side);
                    assert!(
                        !is_graded || a.error <= ours.aim.at(p) * a.value,
                        "{}",
                        label()
                    );
                }
            }
        }
    }
}

fn terms(dice: &mut Dice, n: usize) -> Model {
    let (least, most) = [(0.1, 1.5), (0.01, 0.3), (0.5, 3.0)][dice.count(0, 2)];
    let term = |_| (dice.between(-1.0, 1.0), dice.log_between(least, most));
    let (mu, sigma): (Vec<f64>, Vec<f64>) = (0..n).map(term).unzip();
    Model::new(mu, sigma)
}

fn with_corr(model: Model, n: usize, entry: impl Fn(usize, usize) -> f64) -> Model {
    let row = |i: usize| {
        (0..n)
            .map(|j| {
                if i == j {
                    1.0
                } else {
                    entry(i.min(j), i.max(j))
                }
            })
            .collect()
    };
    model.with_corr((0..n).map(row).collect())
}

fn chain(dice: &mut Dice, n: usize) -> Model {
    let r: Vec<f64> = (0..n).map(|_| dice.between(-0.85, 0.95)).collect();
    with_corr(terms(dice, n), n, |i, j| r[i..j].iter().product())
}

#[test]
fn equal_terms_against_convolution() {
    hold(transform::offer_gaussian, convolution::offer, 8, |dice| {
        let n = dice.log_between(2.0, 1e6) as usize;
        Model::new(0.0, dice.log_between(0.05, 3.0))
            .with_n(n)
            .with_rho(dice.between(0.001, 0.99))
    });
}

#[test]
fn factors_of_both_kinds_against_the_integral_for_few_terms() {
    hold(transform::offer_gaussian, convolution::offer, 6, |dice| {
        let b: Vec<f64> = (0..3).map(|_| dice.between(-0.65, 0.65)).collect();
        let sign = [1.0, -1.0][dice.count(0, 1)];
        with_corr(terms(dice, 3), 3, |i, j| sign * b[i] * b[j])
    });
}

#[test]
fn chains_against_the_integral_for_few_terms() {
    hold(transform::offer_gaussian, convolution::offer, 6, |dice| {
        chain(dice, 3)
    });
}

#[test]
fn brownian_paths_against_their_recursion() {
    hold(transform::offer_gaussian, convolution::offer, 2, |dice| {
        let (n, step) = (dice.count(5, 20), dice.log_between(1e-3, 0.1));
        let row = |i: usize| (0..n).map(|j| step * (i.min(j) + 1) as f64).collect();
        Model::from_cov(0.0, (0..n).map(row).collect())
    });
}

#[test]
fn rounded_structures_against_the_integral_for_few_terms() {
    hold(transform::offer_gaussian, convolution::offer, 6, |dice| {
        let (b, is_chain): (Vec<f64>, _) = (
            (0..4).map(|_| dice.between(0.3, 0.9)).collect(),
            dice.count(0, 1) == 0,
        );
        let exact = |i: usize, j: usize| {
            if is_chain {
                b[i..j].iter().product()
            } else {
                b[i] * b[j]
            }
        };
        with_corr(terms(dice, 4), 4, |i, j| (exact(i, j) * 1e6).round() / 1e6)
    });
}

#[test]
fn independent_terms_against_convolution() {
    hold(
        transform::offer_independent,
        convolution::offer,
        3,
        |dice| {
            let n = dice.count(7, 10);
            terms(dice, n)
        },
    );
}

#[test]
fn spreads_against_signed_chains() {
    hold(spread::offer, transform::offer_gaussian, 3, |dice| {
        let r = [dice.between(-0.5, 0.8), dice.between(-0.5, 0.8)];
        let sigma: Vec<f64> = (0..3).map(|_| dice.between(0.15, 0.4)).collect();
        let model = Model::new(0.0, sigma).with_weights(vec![1.0, -dice.between(1.0, 2.0), 0.7]);
        with_corr(model, 3, |i, j| r[i..j].iter().product())
    });
}

#[test]
fn lumps_against_the_transform_of_the_whole() {
    hold(
        transform::offer_lumps,
        transform::offer_independent,
        4,
        |dice| {
            let counts = vec![
                Count::Poisson {
                    mean: dice.log_between(0.01, 50.0),
                },
                Count::Binomial { trials: 2, p: 0.3 },
            ];
            let sigma = vec![dice.between(0.03, 0.11), dice.between(0.03, 0.11)];
            let weights = vec![1.0, dice.between(-2.0, 2.0)];
            Model::new(0.0, sigma)
                .with_weights(weights)
                .with_count(counts)
        },
    );
}

/// Weighting by a term gives another model of the same family, whose tail is that term's share.
#[test]
fn contributions_are_the_tails_of_the_weighted_models() {
    for seed in 0..9 {
        let dice = &mut Dice(rng(seed));
        let (model, route): (Model, Offering) = match seed % 3 {
            0 => (chain(dice, 5), transform::offer_gaussian),
            1 => (
                terms(dice, 5).with_rho(dice.between(-0.2, 0.4)),
                transform::offer_gaussian,
            ),
            _ => {
                let (mean, variance) = (dice.log_between(0.1, 10.0), 30.0);
                let counts = [
                    Count::Poisson { mean },
                    Count::NegativeBinomial { mean, variance },
                ];
                let counts = [
                    &counts[..],
                    &[
                        Count::Fixed(2),
                        Count::Binomial { trials: 3, p: 0.2 },
                        Count::Fixed(1),
                    ],
                ];
                (
                    terms(dice, 5).with_count(counts.concat()),
                    transform::offer_independent,
                )
            }
        };
        let model = model.with_weights(vec![1.0, 2.0, -1.0, 0.5, 1.0]);
        let (terms, whole) = (Terms::new(&model).unwrap(), law(&model, route));
        let far = if terms.has_counts() { 1e-12 } else { 1e-5 };
        for (side, p) in [(Side::Upper, 0.01), (Side::Lower, 0.05), (Side::Upper, far)] {
            let x = whole.quantile(side, p, 0.0).unwrap().value;
            let mass = |law: &Continuous| {
                law.read(Quantity::Mass(side), x, f64::NEG_INFINITY)
                    .unwrap()
                    .exp()
            };
            let parts = whole
                .body()
                .unwrap()
                .contributions(side, x)
                .unwrap()
                .unwrap();
            let size: f64 = parts.iter().map(|part| part.value.abs()).sum();
            for (index, (kind, part)) in terms.kinds().iter().zip(parts).enumerate() {
                let weighted =
                    Plan::with_routes(terms.weighted_by(index), None, 1, &[route]).unwrap();
                let truth =
                    mass(&weighted.law.continuous).scaled(kind.total_mean() / mass(&whole).value);
                let label =
                    format!("{model:?}, kind {index} at {side:?} {p}: {part:?} against {truth:?}");
                assert!(
                    (part.value - truth.value).abs() <= part.error + truth.error,
                    "{label}"
                );
                assert!(part.error <= 1e-7 * size, "{label}");
            }
        }
    }
}

#[test]
fn the_lowest_correlation_against_the_surface() {
    for sigma in [1.0, 1.4] {
        let model = Model::new(0.5, sigma).with_n(4).with_rho(-1.0 / 3.0);
        let (ours, theirs) = (
            law(&model, lowest_rho::offer),
            law(&model, convolution::offer),
        );
        for side in Side::BOTH {
            for p in (0..40).map(|step| 0.5 * 0.8_f64.powi(step)) {
                let x = theirs.quantile(side, p, 0.0).unwrap().value;
                for quantity in [
                    Quantity::Density,
                    Quantity::Mass(side),
                    Quantity::Excess(side),
                ] {
                    let [a, b] = [&ours, &theirs]
                        .map(|law| law.read(quantity, x, f64::NEG_INFINITY).unwrap().exp());
                    assert!(
                        (a.value - b.value).abs() <= a.error,
                        "σ = {sigma}: {quantity:?} at {side:?} {p:e}: {a:?} against {b:?}"
                    );
                }
            }
        }
    }
}
