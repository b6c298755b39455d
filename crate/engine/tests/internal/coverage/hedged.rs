//! Hedged books, swept densely through the tail in which one way takes over from another.
//!
//! `npm run accuracy -- hedged` sets `LNSUM_MODELS`, which sweeps that many books. No setting of the
//! sampler was chosen with those in view.

use super::books::{Book, hedged};
use super::{DEFAULT, Dice, Misses, QUICK, Route, law, models_asked_for};
use crate::law::{Aim, Continuous, Quantity};
use crate::model::Terms;
use crate::numeric::random::rng;
use crate::routes::{sampler, spread, transform};

/// The measured books are drawn from this seed on. Those before it are for development.
const FIRST_UNSEEN: u64 = 100_000;
/// Books in which free searches for design points miss a way into the tail.
const HARDEST: [u64; 5] = [1, 20, 36, 60, 69];
/// The transform's error is absolute, and near 1e-12 it is about this share of the mass.
const ROUGHEST_TRUTH: f64 = 0.03;

/// Compares the masses from 1e-2 to 1e-12, in steps of half a decade.
fn sweep(book: &Book, ours: &Continuous, seed: u64, misses: &mut Misses) {
    let truth = law(&book.model, 1e-9, 1, &[transform::offer_gaussian]);
    for mass in (4..=24).map(|step| 10f64.powf(-0.5 * f64::from(step))) {
        let x = truth.quantile(book.side, mass, 0.0).unwrap().value;
        let tail = Quantity::Mass(book.side);
        misses.add([ours, &truth], tail, (x, mass), ROUGHEST_TRUTH, seed);
    }
}

fn book(seed: u64) -> Book {
    hedged(&mut Dice(rng(seed)))
}

fn on_the_sampler(seeds: impl IntoIterator<Item = u64>, tolerance: f64) -> Misses {
    let mut misses = Misses::default();
    for seed in seeds {
        let book = book(seed);
        let ours = law(&book.disguised, tolerance, seed, &[sampler::offer]);
        sweep(&book, &ours, seed, &mut misses);
    }
    misses
}

/// Books of three or four terms, on the routes that they would take with a full matrix.
fn on_the_product_rule(seeds: impl IntoIterator<Item = u64>) -> (usize, Misses) {
    let routes: [Route; 2] = [spread::offer, sampler::offer];
    let (mut books, mut misses) = (0, Misses::default());
    for seed in seeds {
        let book = book(seed);
        if (3..=4).contains(&Terms::new(&book.model).unwrap().len()) {
            sweep(
                &book,
                &law(&book.model, DEFAULT, seed, &routes),
                seed,
                &mut misses,
            );
            books += 1;
        }
    }
    (books, misses)
}

fn report(name: &str, books: usize, misses: &Misses) {
    let aim = |mass: f64| Aim::GENERAL.at(1.001 * mass);
    println!(
        "| {name} | {books} | {} | {:.2}% | {:.1} | {:.1}% |",
        misses.0.len(),
        misses.covered(),
        misses.worst(),
        misses.percent([0.0, 1.0], |miss| miss.bound <= aim(miss.mass)),
    );
    misses.assert_honest(name);
}

#[test]
fn the_sampler_finds_every_way_into_the_tail() {
    let Some(books) = models_asked_for() else {
        on_the_sampler(HARDEST, DEFAULT).assert_honest("The hardest books");
        on_the_sampler(0..30, QUICK).assert_honest("A quick tolerance");
        return;
    };
    let misses = on_the_sampler(FIRST_UNSEEN..FIRST_UNSEEN + books, DEFAULT);
    report("The sampler", books as usize, &misses);
}

#[test]
fn the_product_rule_knows_when_it_is_too_coarse() {
    let (books, misses) = match models_asked_for() {
        Some(books) => on_the_product_rule(FIRST_UNSEEN..FIRST_UNSEEN + books),
        // In these, rules of different sizes agree by chance.
        None => on_the_product_rule([3, 39, 44]),
    };
    report("Those of 3 or 4 terms, by quadrature first", books, &misses);
}
