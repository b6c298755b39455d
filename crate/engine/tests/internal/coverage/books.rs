//! Random books of calm positions with a few small, volatile ones on the other side.
//!
//! One tail of such a book is reached in two ways: the large positions lose together, or a small
//! one explodes. Every matrix has a structure that the transform solves, and the sampler ignores.

use super::Dice;
use crate::law::Side;
use crate::model::Model;

pub struct Book {
    pub model: Model,
    /// The same law to 13 digits, with two tiny positions that hide its structure from every route.
    pub disguised: Model,
    /// The tail that the small positions lead into.
    pub side: Side,
}

pub fn hedged(dice: &mut Dice) -> Book {
    let large = dice.log_between(1.5, 25.0) as usize;
    let small = [1, 1, 1, 2, 3, 6][dice.count(0, 5)];
    let mut sigma: Vec<f64> = (0..large).map(|_| dice.between(0.1, 0.5)).collect();
    let mut weights: Vec<f64> = (0..large).map(|_| dice.between(20.0, 120.0)).collect();
    let total: f64 = weights.iter().sum();
    // Some books also have a calm hedge.
    if dice.count(0, 4) == 0 {
        sigma.push(dice.between(0.1, 0.4));
        weights.push(-total * dice.between(0.05, 0.6));
    }
    for _ in 0..small {
        sigma.push(dice.between(0.5, 1.5));
        weights.push(-total * dice.log_between(1e-3, 5e-2));
    }
    // Turned round, the small positions are long and lead into the upper tail.
    let side = Side::BOTH[dice.count(0, 1)];
    let weights: Vec<f64> = weights.iter().map(|w| -side.sign() * w).collect();
    let n = weights.len();
    let corr = match dice.count(0, 3) {
        0 | 1 => {
            let rho = dice.between(0.05, 0.8);
            correlations(n, |_, _| rho)
        }
        2 => one_factor(dice, n),
        _ => chain(dice, n),
    };
    // The tiny positions are noisy copies of the first position and of the last.
    let copied = |i: usize| match i.checked_sub(n) {
        None => (i, 1.0),
        Some(extra) => [(0, 0.4), (n - 1, -0.6)][extra],
    };
    let hidden = correlations(n + 2, |i, j| {
        let ((i, first), (j, second)) = (copied(i), copied(j));
        first * second * corr[i][j]
    });
    let disguised = Model::new(0.0, [&sigma[..], &[0.3, 0.2]].concat())
        .with_weights([&weights[..], &[1e-12, -1e-12]].concat())
        .with_corr(hidden);
    Book {
        model: Model::new(0.0, sigma).with_weights(weights).with_corr(corr),
        disguised,
        side,
    }
}

pub fn correlations(n: usize, entry: impl Fn(usize, usize) -> f64) -> Vec<Vec<f64>> {
    let row = |i: usize| {
        (0..n)
            .map(|j| if i == j { 1.0 } else { entry(i, j) })
            .collect()
    };
    (0..n).map(row).collect()
}

fn one_factor(dice: &mut Dice, n: usize) -> Vec<Vec<f64>> {
    let loadings: Vec<f64> = (0..n).map(|_| dice.between(-0.3, 0.95)).collect();
    correlations(n, |i, j| loadings[i] * loadings[j])
}

/// An autoregression, in which the terms take random places.
fn chain(dice: &mut Dice, n: usize) -> Vec<Vec<f64>> {
    let mut places: Vec<usize> = (0..n).collect();
    for i in 1..n {
        places.swap(i, dice.count(0, i));
    }
    let neighbours = dice.between(0.3, 0.85);
    correlations(n, |i, j| {
        neighbours.powi(places[i].abs_diff(places[j]) as i32)
    })
}
