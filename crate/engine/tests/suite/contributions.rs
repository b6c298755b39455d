//! Each term's share of a tail, and the law itself, against plain simulation of the terms.

use lnsum::unstable::term_draws;
use serde_json::{Value, json};

use crate::support::sum;

const DRAWS: usize = 100_000;

/// Holds both tails' contributions to within five standard errors of a simulation, and to their total.
fn check(model: Value) {
    let total = sum(&model);
    let draws = term_draws(&total, DRAWS, 3).unwrap();
    let mut rows: Vec<&[f64]> = draws.chunks(draws.len() / DRAWS).collect();
    rows.sort_by(|a, b| a.iter().sum::<f64>().total_cmp(&b.iter().sum()));
    let shift = model["shift"].as_f64().unwrap_or(0.0);
    for (p, is_upper) in [(0.05, true), (0.05, false), (0.7, true), (0.7, false)] {
        let size = (p * DRAWS as f64) as usize;
        let (tail, parts, mean) = match is_upper {
            true => (
                &rows[DRAWS - size..],
                total.upper_contributions(p),
                total.upper_tail_mean(p),
            ),
            false => (
                &rows[..size],
                total.lower_contributions(p),
                total.lower_tail_mean(p),
            ),
        };
        let (parts, mean) = (parts.unwrap(), mean.unwrap().value);
        let label = format!("{model} at {p}, upper {is_upper}: {parts:?}");
        let sizes: f64 = parts.iter().map(|part| part.value.abs()).sum();
        assert!(
            (parts.iter().fold(shift, |sum, part| sum + part.value) - mean).abs() <= 1e-12 * sizes,
            "{label}"
        );
        assert_eq!(parts.len(), rows[0].len());
        for (i, part) in parts.iter().enumerate() {
            let average = |rows: &[&[f64]], f: &dyn Fn(f64) -> f64| {
                rows.iter().map(|row| f(row[i])).sum::<f64>() / rows.len() as f64
            };
            let simulated = average(tail, &|x| x);
            // The tail's edge is simulated too, which adds at most the term's whole variance.
            let overall = average(&rows, &|x| x);
            let variance = average(tail, &|x| (x - simulated).powi(2))
                + average(&rows, &|x| (x - overall).powi(2));
            let allowed = 5.0 * (variance / size as f64).sqrt() + part.error + 1e-10 * sizes;
            assert!(
                part.converged && (part.value - simulated).abs() <= allowed,
                "{i} is {simulated}: {label}"
            );
        }
    }
}

#[test]
fn positive_terms() {
    check(json!({ "mu": [1, 0, 0, 0.3], "sigma": [0.2, 0.9, 0.9, 0], "shift": 2 }));
    check(json!({ "mu": [1, 0, 0], "sigma": 0.5, "rho": 0.4 }));
    check(json!({ "mu": 0, "sigma": [0.3, 0.8], "rho": -0.5 }));
    check(json!({ "mu": 0, "sigma": [0.3, 0.8], "count": [3, 2] }));
}

#[test]
fn one_normal_variable() {
    check(json!({ "mu": 0, "sigma": [0.3, 0.8], "rho": -1 }));
    check(json!({ "mu": 0, "sigma": [0.2, 0.5], "rho": 1, "weights": [3, -1] }));
    check(json!({ "mu": 0, "sigma": [0.2, 0.5], "weights": [-3, -1] }));
}

#[test]
fn signs_chains_and_counts() {
    check(json!({ "mu": 0, "sigma": [0.2, 0.3, 0.4], "rho": 0.5, "weights": [1, 2, -1] }));
    check(json!({ "mu": [0, 0, 0, 1, 1], "sigma": 0.5, "rho": -0.2 }));
    let entry = |i: i32, j: i32| 0.6_f64.powi((i - j).abs());
    let corr: Vec<Vec<f64>> = (0..6)
        .map(|i| (0..6).map(|j| entry(i, j)).collect())
        .collect();
    check(json!({ "mu": 0, "sigma": 0.6, "corr": corr }));
    let counts = json!([
        { "family": "poisson", "mean": 0.5 },
        { "family": "negative-binomial", "mean": 0.4, "variance": 1 },
        { "family": "binomial", "trials": 2, "p": 0.1 },
    ]);
    check(json!({ "mu": [0, 0, 1], "sigma": 0.5, "count": counts }));
    check(json!({ "mu": [0, 0, 1], "sigma": 0.5, "count": counts, "weights": [1, 1, -1] }));
}

#[test]
fn matrices_and_copulas() {
    let legs = [[1.0, 0.87, 0.3], [0.87, 1.0, 0.43], [0.3, 0.43, 1.0]];
    check(json!({ "mu": 0, "sigma": [0.2, 0.3, 0.5], "weights": [3, -2, -0.5], "corr": legs }));
    let entry = |i: usize, j: usize| {
        if i == j {
            1.0
        } else {
            0.3 + 0.25 * ((i * j + i + j) as f64).sin()
        }
    };
    let corr: Vec<Vec<f64>> = (0..6)
        .map(|i| (0..6).map(|j| entry(i, j)).collect())
        .collect();
    check(json!({ "mu": [0, 1, 0, 2, 1, 0], "sigma": 0.3, "corr": corr }));
    check(
        json!({ "mu": [0, 0, 1, 1], "sigma": 0.5, "copula": { "family": "gumbel", "tau": 0.4 } }),
    );
}
