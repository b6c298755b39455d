//! The random routes held against the deterministic ones, on random models that both can solve.
//!
//! `npm run accuracy` sets `LNSUM_MODELS`, which draws that many models at the default tolerance.
//! Without it, a few models are drawn at a quick tolerance.

use super::crosscheck::{Dice, ln_value};
use crate::law::{Aim, Quantity, Side};
use crate::model::{Copula, CopulaFamily, Dependence, Model, Terms};
use crate::plan::Plan;
use crate::routes::{Request, convolution, copula, frailty, sampler, transform};

/// The masses at which values are compared: the body, the stated tails, and beyond them.
const REGIONS: [&[f64]; 3] = [&[0.4, 0.05, 1e-3], &[1e-6, 1e-12], &[1e-30]];

/// Each value's true error and stated bound, both in the logarithm, by region.
type Misses = [Vec<(f64, f64)>; 3];

fn compare(model: &Model, tolerance: f64, seed: u64, misses: &mut Misses) {
    let terms = Terms::new(model).unwrap();
    // The frailty route and the transform reach only so far into a tail.
    let (deterministic, reach): (fn(&Request) -> _, f64) = match terms.dependence() {
        Dependence::Copula(_) if terms.len() > 3 => (frailty::offer, 1e-3),
        Dependence::Copula(_) => (copula::lattice_offer, 0.0),
        _ if terms.sign().is_none() => (transform::offer_gaussian, 1e-6),
        _ => (convolution::offer, 0.0),
    };
    let truth = Plan::with_routes(terms.clone(), Some(1e-6), 1, &[deterministic]).unwrap();
    let truth = truth.law.continuous;
    let routes = [sampler::offer, copula::sampler_offer];
    let ours = Plan::with_routes(terms, Some(tolerance), seed, &routes)
        .unwrap()
        .law
        .continuous;
    for (masses, misses) in REGIONS.into_iter().zip(misses) {
        for side in Side::BOTH {
            for &p in masses.iter().filter(|p| **p >= reach) {
                let x = truth.quantile(side, p, 0.0).unwrap().value;
                for quantity in [
                    Quantity::Density,
                    Quantity::Mass(side),
                    Quantity::Excess(side),
                ] {
                    let (found, right) =
                        (ln_value(&ours, quantity, x), ln_value(&truth, quantity, x));
                    assert!(
                        !(found.ln + found.error).is_nan(),
                        "{quantity:?} at {x}: {model:?}"
                    );
                    if right.error < 1e-3 {
                        let miss = ((found.ln - right.ln).abs() - right.error).max(0.0);
                        if miss > found.error {
                            println!(
                                "seed {seed}, {quantity:?} at {side:?} {p:e}: off by {miss:.1e}, bound {:.1e}",
                                found.error
                            );
                        }
                        misses.push((miss, found.error));
                    }
                }
            }
        }
    }
}

fn measure(name: &str, draw: fn(&mut Dice) -> Model) {
    let (models, tolerance) = match std::env::var("LNSUM_MODELS") {
        Ok(count) => (count.parse().unwrap(), Aim::GENERAL.body),
        Err(_) => (4, 2e-2),
    };
    let mut misses = Misses::default();
    for seed in 0..models {
        compare(
            &draw(&mut Dice(crate::numeric::random::rng(seed))),
            tolerance,
            seed,
            &mut misses,
        );
    }
    let all = misses.concat();
    let percent = |values: &[(f64, f64)], passes: &dyn Fn(f64, f64) -> bool| {
        100.0
            * values
                .iter()
                .filter(|(miss, bound)| passes(*miss, *bound))
                .count() as f64
            / values.len() as f64
    };
    let covered = percent(&all, &|miss, bound| miss <= bound);
    // A bound that is far below the aim is narrow enough, and the reference is no better than it.
    let wide = all.iter().filter(|(_, bound)| *bound > 1e-2 * tolerance);
    let mut widths: Vec<f64> = wide.map(|(miss, bound)| bound / miss).collect();
    widths.sort_by(f64::total_cmp);
    let within = |region: usize, goal: f64| {
        let [truly, stated] = [
            percent(&misses[region], &|miss, _| miss <= goal),
            percent(&misses[region], &|_, bound| bound <= goal),
        ];
        match misses[region].is_empty() {
            true => "no reference".to_owned(),
            false => format!("{truly:.1}% / {stated:.0}%"),
        }
    };
    let width = widths[widths.len() / 2];
    println!(
        "| {name} | {models} | {} | {covered:.1}% | {width:.0} | {} | {} |",
        all.len(),
        within(0, tolerance),
        within(1, 50.0 * tolerance)
    );
    assert!(covered >= 99.0, "{name}: {covered}% covered");
    assert!(width < 30.0, "{name}: bounds are {width} times the errors");
}

fn some_terms(dice: &mut Dice, least: usize, most: usize) -> (Vec<f64>, Vec<f64>) {
    let n = dice.count(least, most);
    dice.terms(n)
}

fn with_correlation(
    (mu, sigma): (Vec<f64>, Vec<f64>),
    entry: &dyn Fn(usize, usize) -> f64,
) -> Model {
    let row = |i: usize| {
        (0..mu.len())
            .map(|j| if i == j { 1.0 } else { entry(i, j) })
            .collect()
    };
    let correlation = (0..mu.len()).map(row).collect();
    Model::new(mu, sigma).with_corr(correlation)
}

#[test]
fn independent_terms() {
    measure("5 to 30 unequal independent terms", |dice| {
        let (mu, sigma) = some_terms(dice, 5, 30);
        Model::new(mu, sigma)
    });
}

#[test]
fn equal_terms() {
    measure("5 to 200 equal terms with one ρ", |dice| {
        let n = dice.log_between(5.0, 200.0) as usize;
        Model::new(0.0, dice.log_between(0.05, 2.5))
            .with_n(n)
            .with_rho(dice.between(0.0, 0.95).powi(2))
    });
}

#[test]
fn many_weakly_dependent_terms() {
    measure("200 to 500 equal terms with ρ from 1e-4 to 0.1", |dice| {
        Model::new(0.0, dice.log_between(0.1, 1.5))
            .with_n(dice.count(200, 500))
            .with_rho(dice.log_between(1e-4, 0.1))
    });
}

#[test]
fn brownian_paths() {
    measure("Brownian paths of 5 to 50 steps", |dice| {
        let (n, last) = (dice.count(5, 50), dice.log_between(0.05, 3.0));
        let sigma: Vec<f64> = (1..=n)
            .map(|i| last * (i as f64 / n as f64).sqrt())
            .collect();
        let mu = (0..n).map(|_| dice.between(-1.0, 1.0)).collect();
        with_correlation((mu, sigma), &|i, j| {
            ((i.min(j) + 1) as f64 / (i.max(j) + 1) as f64).sqrt()
        })
    });
}

#[test]
fn pairs() {
    measure("3 to 10 independent pairs, each with any ρ", |dice| {
        let rho: Vec<f64> = (0..dice.count(3, 10))
            .map(|_| dice.between(-0.95, 0.95))
            .collect();
        with_correlation(dice.terms(2 * rho.len()), &|i, j| {
            if i / 2 == j / 2 { rho[i / 2] } else { 0.0 }
        })
    });
}

#[test]
fn singular_matrices() {
    measure("4 to 12 terms of rank 2", |dice| {
        let terms = some_terms(dice, 4, 12);
        let spread = dice.between(0.3, 3.2);
        let angles: Vec<f64> = terms
            .0
            .iter()
            .map(|_| dice.between(-spread, spread))
            .collect();
        with_correlation(terms, &|i, j| (angles[i] - angles[j]).cos())
    });
}

#[test]
fn signed_weights() {
    measure("5 to 20 terms of both signs, with one ρ", |dice| {
        let n = dice.count(5, 20);
        let sigma: Vec<f64> = (0..n).map(|_| dice.between(0.1, 0.8)).collect();
        let weight =
            |i: usize| dice.between(0.2, 2.0) * if i.is_multiple_of(3) { -1.0 } else { 1.0 };
        let model = Model::new(0.0, sigma).with_weights((0..n).map(weight).collect::<Vec<_>>());
        model.with_rho(dice.between(-0.04, 0.8))
    });
}

fn some_family(dice: &mut Dice) -> CopulaFamily {
    use CopulaFamily::{Clayton, Frank, Gumbel};
    [Clayton, Frank, Gumbel][dice.count(0, 2)]
}

#[test]
fn copulas() {
    measure("3 terms under a copula", |dice| {
        let family = some_family(dice);
        let (mu, sigma) = dice.terms(3);
        Model::new(mu, sigma).with_copula(Copula::from_tau(family, dice.between(0.02, 0.9)))
    });
}

#[test]
fn copulas_of_more_terms() {
    measure("5 to 20 equal terms under a copula", |dice| {
        let copula = Copula::from_tau(some_family(dice), dice.between(0.05, 0.6));
        let model = Model::new(0.0, dice.log_between(0.1, 1.5));
        model.with_n(dice.count(5, 20)).with_copula(copula)
    });
}

/// Each term has its own way into the right tail, and the narrower ones' are rare.
#[test]
fn few_wide_terms() {
    measure("2 to 4 terms with σ from 1 to 5 and one ρ", |dice| {
        let n = dice.count(2, 4);
        let sigma: Vec<f64> = (0..n).map(|_| dice.between(1.0, 5.0)).collect();
        Model::new(0.0, sigma).with_rho(dice.between(-0.3, 0.6))
    });
}

#[test]
fn errors_hold_all_the_way_down_to_a_floor() {
    for sigma in [[1.0, 1.0, 1.0], [0.2, 0.7, 1.5]] {
        let terms = Terms::new(&Model::new([0.0, 0.4, -1.0], sigma).with_rho(-0.5)).unwrap();
        let [truth, ours] = [convolution::offer, sampler::offer].map(|route| {
            let plan = Plan::with_routes(terms.clone(), None, 1, &[route]);
            plan.unwrap().law.continuous
        });
        let floor = truth.end(Side::Lower).unwrap().value;
        for x in (2..=44).map(|k| floor * (1.0 + 10f64.powf(-0.25 * f64::from(k)))) {
            for quantity in [Quantity::Density, Quantity::Mass(Side::Lower)] {
                let [right, found] = [&truth, &ours].map(|law| ln_value(law, quantity, x));
                // Rounding x leaves the last few points little more than a digit.
                let widest = 0.1 + 1e-11 * floor / (x - floor);
                assert!(
                    (found.ln - right.ln).abs() <= found.error + right.error
                        && found.error < widest,
                    "{sigma:?}, {quantity:?} at {x}: {found:?} is not {right:?}"
                );
            }
        }
    }
}
