//! The deterministic routes held against each other on random models, corners included.
//!
//! `npm run accuracy` sets `LNSUM_MODELS`, to draw more models.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use crate::base::{Estimate, LnEstimate};
use crate::law::table::Goal;
use crate::law::{Aim, Continuous, Quantity, Side, Stage};
use crate::model::{Model, Term, Terms};
use crate::plan::{Offering, Plan};
use crate::routes::convolution::one_factor::OneFactor;
use crate::routes::convolution::recipe::{Recipe, Step};
use crate::routes::convolution::{self, structure::as_few_terms};
use crate::routes::{Route, rank_one, sampler, transform};

const PRECISE: f64 = Aim::PRECISE.body;

pub(super) struct Dice(pub Xoshiro256PlusPlus);

impl Dice {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    pub fn log_between(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    pub fn count(&mut self, low: usize, high: usize) -> usize {
        self.0.random_range(low..=high)
    }

    /// Mostly everyday terms, and now and then the ends of the sliders.
    pub fn terms(&mut self, n: usize) -> (Vec<f64>, Vec<f64>) {
        let (least, most) = [(0.1, 1.5), (0.1, 1.5), (0.02, 5.0), (1e-4, 5.0)][self.count(0, 3)];
        let (level, spread) = [
            (0.0, 1.0),
            (0.0, 3.0),
            (48.0, 2.0),
            (0.0, 50.0),
            (-49.0, 0.5),
        ][self.count(0, 4)];
        (0..n)
            .map(|_| {
                (
                    level + self.between(-spread, spread),
                    self.log_between(least, most),
                )
            })
            .unzip()
    }

    pub fn rho(&mut self) -> f64 {
        if self.count(0, 2) == 0 {
            1.0 - self.log_between(1e-6, 0.1)
        } else {
            self.between(0.01, 0.95)
        }
    }
}

fn following(steps: Vec<Step>, terms: &Terms) -> Continuous {
    let offer = convolution::following(Route::Blocks, Recipe(steps), terms.len());
    Continuous {
        stages: vec![Stage {
            route: offer.route,
            aim: Aim::PRECISE,
            cost: offer.cost,
            reach: offer.reach,
            build: offer.build,
            source: Default::default(),
        }],
        ..by_convolution(terms)
    }
}

fn on_a_surface(terms: &Terms) -> Continuous {
    let steps = match as_few_terms(terms, PRECISE).unwrap() {
        Step::FewTerms(_, surface, sigma) => vec![Step::Surface(surface), Step::Scale(sigma)],
        surface => vec![surface],
    };
    following(steps, terms)
}

/// The same terms, with the factor turned into an integral over conditional laws. ρ is their one correlation.
fn over_the_factor(terms: &Terms, rho: f64) -> Continuous {
    let loaded = |kind: &Term| {
        (
            Term::new(kind.mu, (1.0 - rho).sqrt() * kind.sigma, kind.copies),
            rho.sqrt() * kind.sigma,
        )
    };
    following(
        vec![Step::OneFactor(OneFactor {
            terms: terms.kinds().iter().map(loaded).collect(),
            goal: Goal::new(PRECISE, true),
        })],
        terms,
    )
}

/// The law from these routes alone.
fn pinned(terms: &Terms, tolerance: f64, routes: &[Offering]) -> Continuous {
    let plan = Plan::with_routes(terms.clone(), Some(tolerance), 1, routes);
    plan.unwrap().law.continuous
}

/// The route under test. Correlations that round to ±1 are not its to take.
fn by_convolution(terms: &Terms) -> Continuous {
    pinned(terms, PRECISE, &[convolution::offer, rank_one::offer])
}

/// A mere bound counts as an infinite error.
pub(super) fn ln_value(law: &Continuous, quantity: Quantity, x: f64) -> LnEstimate {
    let found = law.read(quantity, x, f64::NEG_INFINITY).unwrap();
    let ln = if found.error().is_finite() {
        found.ln()
    } else {
        0.0
    };
    LnEstimate::new(ln, found.error())
}

type Rival = Box<dyn Fn(&Terms) -> Continuous>;

/// What a rival must achieve, so that it cannot agree by saying little.
struct Standard {
    /// It has at most this relative error, in tails of at least this mass.
    error: f64,
    mass: f64,
    /// Its errors are multiplied by this. A sampler's hold only 99 times in 100.
    margin: f64,
}

const DETERMINISTIC: Standard = Standard {
    error: 1e-5,
    mass: 0.0,
    margin: 1.0,
};
const SAMPLED: Standard = Standard {
    error: 0.1,
    mass: 0.02,
    margin: 3.0,
};

/// Compares convolution with a rival that is as accurate.
fn hold(name: &str, usual: usize, draw: fn(&mut Dice) -> (Model, Rival)) {
    hold_to(&DETERMINISTIC, name, usual, draw);
}

/// Compares convolution with its rival, from 1e-30 to 1e-30, on a few models or on `LNSUM_MODELS`.
fn hold_to(standard: &Standard, name: &str, usual: usize, draw: fn(&mut Dice) -> (Model, Rival)) {
    let models = std::env::var("LNSUM_MODELS").map_or(usual, |text| text.parse().unwrap());
    let (mut values, mut closest, mut widest, mut faults) = (0, 0.0_f64, [0.0_f64; 2], Vec::new());
    for seed in 0..models {
        let (model, rival) = draw(&mut Dice(crate::numeric::random::rng(seed as u64)));
        let terms = Terms::new(&model).unwrap();
        let (ours, theirs) = (by_convolution(&terms), rival(&terms));
        let before = faults.len();
        for (side, p) in [Side::Lower, Side::Upper]
            .into_iter()
            .flat_map(|side| [0.4, 0.02, 1e-6, 1e-14, 1e-30].map(|p| (side, p)))
        {
            let Estimate {
                value: x, error, ..
            } = ours.quantile(side, p, 0.0).unwrap();
            let tail = usize::from(p < 1e-6);
            let aim = [1e-9, 1e-6][tail];
            if error > aim * x || !x.is_finite() {
                faults.push(format!(
                    "seed {seed}: the quantile at {side:?} {p:e} is {x:e} ± {error:e}"
                ));
            }
            // The mean below x, which is the hard one when wide terms put most of the mean above it.
            let below = if side == Side::Lower { p } else { 1.0 - p };
            // Past the rival's reach, only our own accuracy is checked.
            let rival = if p >= standard.mass { &theirs } else { &ours };
            let [a, b] = [&ours, rival].map(|law| law.tail_mean(Side::Lower, below, 0.0).unwrap());
            let agrees = (a.value - b.value).abs() <= a.error + standard.margin * b.error;
            if !(agrees && a.error <= aim * a.value) {
                faults.push(format!(
                    "seed {seed}: the mean below {side:?} {p:e}: {a:?} against {b:?}"
                ));
            }
            for quantity in [
                Quantity::Density,
                Quantity::Mass(Side::Lower),
                Quantity::Mass(Side::Upper),
                Quantity::Excess(side),
                Quantity::Excess(Side::Upper),
            ] {
                let (a, b) = (ln_value(&ours, quantity, x), ln_value(rival, quantity, x));
                let share = if a.ln == b.ln {
                    0.0
                } else {
                    (a.ln - b.ln).abs() / (a.error + standard.margin * b.error)
                };
                // Rounding x alone costs this much, which near a floor is more than any tolerance.
                let moved = |by: f64| (ln_value(&ours, quantity, x * (1.0 + by)).ln - a.ln).abs();
                let rounding = moved(1e-13).max(moved(-1e-13));
                let is_sharp =
                    a.error <= aim + 2.0 * rounding && b.error <= standard.error + 2.0 * rounding;
                if !(share <= 1.0 && is_sharp) {
                    faults.push(format!("seed {seed}, share {share:.1e}: {quantity:?} at {side:?} {p:e}: {a:?} against {b:?}"));
                }
                values += usize::from(p >= standard.mass);
                closest = closest.max(share);
                widest[tail] = widest[tail].max(a.error - 2.0 * rounding);
            }
        }
        if let Some(first) = faults.get_mut(before) {
            *first = format!("{}\n{first}", serde_json::to_string(&model).unwrap());
        }
    }
    let [body, tails] = widest;
    println!(
        "| {name} | {models} | {values} | {} | {closest:.2} | {body:.0e} | {tails:.0e} |",
        faults.len()
    );
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn independent_terms_against_the_surface() {
    hold(
        "Independent terms, against the surface integral",
        8,
        |dice| {
            let n = dice.count(2, 4);
            let (mu, sigma) = dice.terms(n);
            (Model::new(mu, sigma), Box::new(on_a_surface))
        },
    );
}

#[test]
fn few_terms_against_the_factor_integral() {
    hold("Few terms, against the integral over a factor", 6, |dice| {
        let (n, rho) = (dice.count(2, 4), dice.rho());
        let (mu, sigma) = dice.terms(n);
        (
            Model::new(mu, sigma).with_rho(rho),
            Box::new(move |terms| over_the_factor(terms, rho)),
        )
    });
}

#[test]
fn paths_against_the_surface() {
    hold("Brownian paths, against the surface integral", 8, |dice| {
        let n = dice.count(2, 4);
        let (mu, mut sigma) = dice.terms(n);
        sigma.sort_by(f64::total_cmp);
        let cov = (0..n)
            .map(|i| (0..n).map(|j| sigma[i.min(j)].powi(2)).collect())
            .collect();
        (Model::from_cov(mu, cov), Box::new(on_a_surface))
    });
}

#[test]
fn a_common_factor_against_the_factor_integral() {
    hold("A common factor, against the integral over it", 4, |dice| {
        let (n, rho) = (dice.log_between(2.0, 300.0) as usize, dice.rho());
        let (mu, sigma) = dice.terms(1);
        (
            Model::new(mu[0], sigma[0]).with_n(n).with_rho(rho),
            Box::new(move |terms| over_the_factor(terms, rho)),
        )
    });
}

#[test]
fn doubling_against_another_order() {
    hold("Equal terms to a million, against thirds", 6, |dice| {
        let (mu, sigma) = dice.terms(1);
        let thirds = |terms: &Terms| {
            let all = terms.kinds()[0];
            let parts = [
                all.copies / 3,
                all.copies / 3 + 1,
                all.copies - 2 * (all.copies / 3) - 1,
            ];
            following(
                vec![Step::Independent(
                    parts.map(|copies| Term { copies, ..all }).to_vec(),
                )],
                terms,
            )
        };
        (
            Model::new(mu[0], sigma[0]).with_n(dice.log_between(10.0, 1e6) as usize),
            Box::new(thirds),
        )
    });
}

#[test]
fn unequal_terms_against_another_order() {
    hold("Unequal terms, against adding them one by one", 6, |dice| {
        let n = dice.count(3, 40);
        let (mu, sigma) = dice.terms(n);
        let one_by_one = |terms: &Terms| {
            let mut steps: Vec<Step> = terms
                .kinds()
                .iter()
                .map(|kind| Step::Independent(vec![*kind]))
                .collect();
            steps.extend(vec![Step::Add; terms.len() - 1]);
            following(steps, terms)
        };
        (Model::new(mu, sigma), Box::new(one_by_one))
    });
}

#[test]
fn any_covariance_against_the_sampler() {
    hold_to(
        &SAMPLED,
        "Any covariance of few terms, singular too, against the sampler",
        10,
        |dice| {
            let n = dice.count(2, 4);
            let (mu, sigma) = dice.terms(n);
            let (rank, thin) = (dice.count(2, n), [1.0, 1.0, 1e-2, 1e-5][dice.count(0, 3)]);
            let rows: Vec<Vec<f64>> = (0..n)
                .map(|_| {
                    (0..rank)
                        .map(|k| dice.between(-1.0, 1.0) * if k == 0 { thin } else { 1.0 })
                        .collect()
                })
                .collect();
            let dot = |i: usize, j: usize| {
                rows[i]
                    .iter()
                    .zip(&rows[j])
                    .map(|(a, b)| a * b)
                    .sum::<f64>()
            };
            let corr = (0..n)
                .map(|i| {
                    (0..n)
                        .map(|j| dot(i, j) / (dot(i, i) * dot(j, j)).sqrt())
                        .collect()
                })
                .collect();
            (
                Model::new(mu, sigma).with_corr(corr),
                Box::new(|terms| pinned(terms, 1e-2, &[sampler::offer])),
            )
        },
    );
}

#[test]
fn the_lattice_against_the_surface() {
    hold("The lattice, against the surface integral", 4, |dice| {
        let n = dice.count(3, 4);
        let (mu, sigma): (Vec<f64>, Vec<f64>) = (0..n)
            .map(|_| (dice.between(-2.0, 2.0), dice.log_between(0.1, 1.5)))
            .unzip();
        (
            Model::new(mu, sigma).with_rho(dice.between(-0.25, 0.5)),
            Box::new(on_a_surface),
        )
    });
}

#[test]
fn one_factor_against_the_transform() {
    let standard = Standard {
        mass: 1e-6,
        ..DETERMINISTIC
    };
    hold_to(&standard, "One factor, against the transform", 2, |dice| {
        let (n, rho) = (dice.count(5, 9), dice.between(0.01, 0.95));
        let (mu, sigma): (Vec<f64>, Vec<f64>) = (0..n)
            .map(|_| (dice.between(-2.0, 2.0), dice.log_between(0.1, 1.5)))
            .unzip();
        (
            Model::new(mu, sigma).with_rho(rho),
            Box::new(|terms| pinned(terms, PRECISE, &[transform::offer_gaussian])),
        )
    });
}

#[test]
fn one_factor_against_the_sampler() {
    hold_to(
        &SAMPLED,
        "One factor at the corners, against the sampler",
        2,
        |dice| {
            let (n, rho) = (dice.count(5, 9), dice.rho());
            let (mu, sigma) = dice.terms(n);
            (
                Model::new(mu, sigma).with_rho(rho),
                Box::new(|terms| pinned(terms, 1e-2, &[sampler::offer])),
            )
        },
    );
}
