//! The random routes held against the deterministic ones, on random models that both can solve.
//!
//! Each family draws a few models at a quick tolerance, and one at the default. `npm run accuracy`
//! sets `LNSUM_MODELS`, which draws that many at the default tolerance instead.

mod books;
mod hedged;

use self::books::correlations;
use super::crosscheck::{Dice, ln_value};
use crate::base::{ascending, largest};
use crate::law::{Aim, Continuous, Quantity, Side};
use crate::model::{Copula, CopulaFamily, Dependence, Model, Terms};
use crate::numeric::random::rng;
use crate::plan::Plan;
use crate::routes::{Offer, Request, convolution, copula, frailty, sampler, transform};

const DEFAULT: f64 = Aim::GENERAL.body;
const QUICK: f64 = 2e-2;
/// The masses at which values are compared: in the body, in the stated tails, and beyond them.
const MASSES: [f64; 6] = [0.4, 0.05, 1e-3, 1e-6, 1e-12, 1e-30];

type Route = fn(&Request) -> Option<Offer>;

fn law(model: &Model, tolerance: f64, seed: u64, routes: &[Route]) -> Continuous {
    let plan = Plan::with_routes(Terms::new(model).unwrap(), Some(tolerance), seed, routes);
    plan.unwrap().law.continuous
}

fn models_asked_for() -> Option<u64> {
    let count = std::env::var("LNSUM_MODELS").ok()?;
    Some(count.parse().unwrap())
}

/// One value's true error and stated bound, both in the logarithm, and the mass of its tail.
struct Miss {
    error: f64,
    bound: f64,
    mass: f64,
}

#[derive(Default)]
struct Misses(Vec<Miss>);

impl Misses {
    /// Compares a quantity at x, if the truth knows it to within `needed`.
    fn add(
        &mut self,
        [ours, truth]: [&Continuous; 2],
        quantity: Quantity,
        (x, mass): (f64, f64),
        needed: f64,
        seed: u64,
    ) {
        let (found, right) = (ln_value(ours, quantity, x), ln_value(truth, quantity, x));
        let label = format!("seed {seed}, {quantity:?} at {x}, in a tail of {mass:.0e}");
        assert!(!(found.ln + found.error).is_nan(), "{label}");
        if right.error < needed {
            let error = ((found.ln - right.ln).abs() - right.error).max(0.0);
            let bound = found.error;
            if error > bound {
                println!("{label}: off by {error:.1e}, bound {bound:.1e}");
            }
            self.0.push(Miss { error, bound, mass });
        }
    }

    /// The percentage of the values in tails of these `masses` that pass.
    fn percent(&self, masses: [f64; 2], passes: impl Fn(&Miss) -> bool) -> f64 {
        let within = (self.0.iter()).filter(|miss| (masses[0]..=masses[1]).contains(&miss.mass));
        100.0 * within.clone().filter(|miss| passes(miss)).count() as f64 / within.count() as f64
    }

    fn covered(&self) -> f64 {
        self.percent([0.0, 1.0], |miss| miss.error <= miss.bound)
    }

    /// The largest error, as a multiple of its bound.
    fn worst(&self) -> f64 {
        largest(self.0.iter().map(|miss| miss.error / miss.bound))
    }

    /// The median of the bounds over the errors. A bound that is far below the `tolerance` is narrow
    /// enough, and the reference is no better than it.
    fn width(&self, tolerance: f64) -> f64 {
        let wide = self.0.iter().filter(|miss| miss.bound > 1e-2 * tolerance);
        let widths = ascending(wide.map(|miss| miss.bound / miss.error));
        widths[widths.len() / 2]
    }

    #[track_caller]
    fn assert_honest(&self, name: &str) {
        let (covered, worst) = (self.covered(), self.worst());
        assert!(covered >= 99.0, "{name}: {covered}% covered");
        assert!(worst < 3.0, "{name}: an error is {worst} times its bound");
    }
}

fn compare(model: &Model, tolerance: f64, masses: &[f64], seed: u64, misses: &mut Misses) {
    let terms = Terms::new(model).unwrap();
    // The frailty route and the transform reach only so far into a tail.
    let (deterministic, reach): (Route, f64) = match terms.dependence() {
        Dependence::Copula(_) if terms.len() > 3 => (frailty::offer, 1e-3),
        Dependence::Copula(_) => (copula::lattice_offer, 0.0),
        _ if terms.sign().is_none() => (transform::offer_gaussian, 1e-6),
        _ => (convolution::offer, 0.0),
    };
    let truth = law(model, 1e-6, 1, &[deterministic]);
    let ours = law(
        model,
        tolerance,
        seed,
        &[sampler::offer, copula::sampler_offer],
    );
    for side in Side::BOTH {
        for &mass in masses.iter().filter(|mass| **mass >= reach) {
            let x = truth.quantile(side, mass, 0.0).unwrap().value;
            for quantity in [
                Quantity::Density,
                Quantity::Mass(side),
                Quantity::Excess(side),
            ] {
                misses.add([&ours, &truth], quantity, (x, mass), 1e-3, seed);
            }
        }
    }
}

fn measure(name: &str, draw: fn(&mut Dice) -> Model) {
    let (models, tolerance) = models_asked_for().map_or((4, QUICK), |count| (count, DEFAULT));
    let model = |seed: u64| draw(&mut Dice(rng(seed)));
    let mut misses = Misses::default();
    for seed in 0..models {
        compare(&model(seed), tolerance, &MASSES, seed, &mut misses);
    }
    let within = |masses: [f64; 2], goal: f64| {
        let truly = misses.percent(masses, |miss| miss.error <= goal);
        let stated = misses.percent(masses, |miss| miss.bound <= goal);
        match truly.is_nan() {
            true => "no reference".to_owned(),
            false => format!("{truly:.1}% / {stated:.0}%"),
        }
    };
    let width = misses.width(tolerance);
    println!(
        "| {name} | {models} | {} | {:.1}% | {width:.0} | {} | {} |",
        misses.0.len(),
        misses.covered(),
        within([1e-3, 1.0], tolerance),
        within([1e-12, 1e-6], 50.0 * tolerance)
    );
    if tolerance != DEFAULT {
        // One mass is enough, since the default tolerance takes seconds for each interval.
        compare(&model(models), DEFAULT, &[0.05], models, &mut misses);
    }
    misses.assert_honest(name);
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
    let correlation = correlations(mu.len(), entry);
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

#[test]
fn hedged_books() {
    measure("Books with small, volatile hedges", |dice| {
        books::hedged(dice).model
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

#[test]
fn interferers() {
    measure("6 to 18 terms of 5 to 8 dB with one factor", |dice| {
        let n = dice.count(6, 18);
        let mu: Vec<f64> = (0..n).map(|_| dice.between(-2.3, 0.0)).collect();
        let loadings: Vec<f64> = (0..n).map(|_| dice.between(0.1, 0.85)).collect();
        let corr = correlations(n, |i, j| loadings[i] * loadings[j]);
        Model::new(mu, dice.between(1.2, 1.9)).with_corr(corr)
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
