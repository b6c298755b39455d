//! Deductibles, limits, fixed amounts, and one correlation between counted terms.

use lnsum::{ErrorKind, Estimate, LognormalSum, Method, Result};
use serde_json::{Value, json};

use crate::support::{assert_close, model, number, reference, sum};

fn poisson(mean: f64) -> Value {
    json!({ "family": "poisson", "mean": mean })
}

fn chance(p: f64) -> Value {
    json!({ "family": "binomial", "trials": 1, "p": p })
}

fn phi(z: f64) -> f64 {
    0.5 * libm::erfc(-z / 2f64.sqrt())
}

/// The answer has converged, is right to `relative`, and is within its own error but for the truth's rounding.
#[track_caller]
fn assert_right(found: Result<Estimate>, truth: f64, relative: f64) {
    let found = found.unwrap();
    let miss = (found.value - truth).abs();
    let allowed = (relative * truth.abs()).min(found.error + 2e-13 * truth.abs());
    assert!(
        found.converged && miss <= allowed,
        "{found:?} is not {truth}"
    );
}

/// Two answers that should be the same number agree within their errors, which are at most `relative`.
#[track_caller]
fn assert_agree(ours: Estimate, theirs: (f64, f64), relative: f64) {
    let allowed = (ours.error + theirs.1).min(relative * theirs.0.abs());
    assert!(
        (ours.value - theirs.0).abs() <= allowed,
        "{ours:?} is not {theirs:?}"
    );
}

/// Σ weight·answer, with its error.
fn mixture(parts: impl Iterator<Item = (f64, Result<Estimate>)>) -> (f64, f64) {
    parts.fold((0.0, 0.0), |(value, error), (weight, part)| {
        let part = part.unwrap();
        (
            value + weight * part.value,
            error + weight * (part.error + 1e-14 * part.value),
        )
    })
}

type Question = fn(&LognormalSum, f64) -> Result<Estimate>;

const AT_A_POINT: [Question; 5] = [
    LognormalSum::pdf,
    LognormalSum::cdf,
    LognormalSum::sf,
    LognormalSum::stop_loss,
    LognormalSum::put,
];

#[test]
fn the_reference_cases_are_reproduced() {
    for case in reference("claims").as_array().unwrap() {
        let (total, name) = (sum(&case["model"]), case["name"].as_str().unwrap());
        if let Some(mean) = case["mean"].as_f64() {
            assert_close(total.mean(), mean, 1e-12, name);
        }
        for (atom, truth) in total
            .atoms()
            .unwrap()
            .iter()
            .zip(case["atoms"].as_array().unwrap_or(&Vec::new()))
        {
            assert_eq!(atom.at, number(&truth["at"]), "{name}");
            assert_close(atom.mass, number(&truth["mass"]), 1e-8, name);
        }
        for point in case["points"].as_array().unwrap() {
            let (x, accuracy) = (number(&point["x"]), number(&point["accuracy"]));
            let cdf = total.cdf(x).unwrap();
            let miss = (cdf.value - number(&point["cdf"])).abs();
            assert!(
                cdf.converged && miss <= accuracy + cdf.error.min(1e-12),
                "{name} at {x}"
            );
            for (field, found) in [("pdf", total.pdf(x)), ("stopLoss", total.stop_loss(x))] {
                if let Some(truth) = point[field].as_f64() {
                    assert_close(found.unwrap().value, truth, 2e-8, name);
                }
            }
        }
    }
}

#[test]
fn one_claim_is_right_at_beside_and_inside_its_atoms() {
    for (sigma, deductible, limit) in [(1.0, 0.5, 2.0), (2.5, 0.1, 40.0), (0.2, 0.9, 0.25)] {
        let total = sum(
            &json!({ "n": 1, "mu": 0, "sigma": sigma, "deductible": deductible, "limit": limit }),
        );
        let score = |paid: f64| (paid + deductible).ln() / sigma;
        // E min(X, deductible + paid).
        let limited = |paid: f64| {
            (0.5 * sigma * sigma).exp() * phi(score(paid) - sigma)
                + (paid + deductible) * phi(-score(paid))
        };
        let (nothing, full) = (phi(score(0.0)), phi(-score(limit)));
        let atoms = total.atoms().unwrap();
        assert_eq!([atoms[0].at, atoms[1].at], [0.0, limit]);
        assert_close(atoms[1].mass, full, 1e-14, "the limit's mass");
        for x in [0.0, 1e-9, 0.3, 0.9, 1.0 - 1e-9].map(|share| share * limit) {
            assert_right(total.cdf(x), phi(score(x)), 1e-12);
            assert_right(total.sf(x), phi(-score(x)), 1e-12);
            if x > 0.0 {
                let density = (-0.5 * score(x).powi(2)).exp()
                    / (std::f64::consts::TAU.sqrt() * sigma * (x + deductible));
                assert_right(total.pdf(x), density, 1e-10);
            }
        }
        assert_right(total.cdf(limit), 1.0, 1e-14);
        for beyond in [
            total.sf(limit),
            total.pdf(1.1 * limit),
            total.cdf(-1e-300),
            total.stop_loss(limit),
        ] {
            assert_right(beyond, 0.0, 0.0);
        }
        let (low, high) = (0.25 * limit, 0.5 * limit);
        assert_right(total.stop_loss(low), limited(limit) - limited(low), 1e-11);
        assert_right(total.put(high), high - limited(high) + limited(0.0), 1e-11);
        assert_right(total.layer(low, low), limited(high) - limited(low), 1e-11);
        let just_below = limit * (1.0 - 1e-12);
        assert_right(
            total.probability_between(just_below, limit),
            phi(-score(just_below)),
            1e-12,
        );

        for p in [0.0, 0.5 * nothing, total.cdf(0.0).unwrap().value] {
            assert_eq!(total.quantile(p).unwrap().value, 0.0);
        }
        for p in [0.0, 1e-30, 0.999 * full] {
            assert_right(total.upper_quantile(p), limit, 0.0);
            assert_right(total.upper_tail_mean(p), limit, 0.0);
        }
        assert_right(total.quantile(phi(score(high))), high, 1e-11);
        let p = phi(-score(high));
        assert_right(
            total.upper_tail_mean(p),
            high + (limited(limit) - limited(high)) / p,
            1e-11,
        );
        let p = 1.0 - 0.5 * full;
        assert_right(
            total.lower_tail_mean(p),
            (total.mean() - 0.5 * full * limit) / p,
            1e-11,
        );
    }
}

#[test]
fn below_the_limit_the_law_is_that_of_whole_claims() {
    let counts = [
        json!(3),
        poisson(2.0),
        json!({ "family": "negative-binomial", "mean": 3, "variance": 20 }),
    ];
    for (count, sigma) in counts.iter().zip([0.6, 2.5, 1.2]) {
        let whole = sum(&json!({ "mu": 1, "sigma": sigma, "count": count }));
        let capped = sum(&json!({ "mu": 1, "sigma": sigma, "count": count, "limit": 15 }));
        for x in [2.0, 4.0, 9.0, 14.999_999] {
            for ask in [LognormalSum::pdf, LognormalSum::cdf, LognormalSum::put] {
                assert_agree(
                    ask(&capped, x).unwrap(),
                    mixture([(1.0, ask(&whole, x))].into_iter()),
                    1e-8,
                );
            }
        }
    }
}

#[test]
fn tails_hold_five_digits_down_to_one_in_a_million() {
    // Thinning and a binomial's mixture give the same law by other sums, with other panels.
    let of = |count: Value| {
        sum(&json!({ "mu": 0, "sigma": 1.5, "deductible": 1, "limit": 7, "count": count }))
    };
    let total = of(json!({ "family": "binomial", "trials": 6, "p": 0.5 }));
    let given = Vec::from_iter((0..=6).map(|k| of(json!(k))));
    let weights = [1.0, 6.0, 15.0, 20.0, 15.0, 6.0, 1.0].map(|ways| ways / 64.0);
    for p in [0.3, 1e-2, 1e-4, 1e-6] {
        let x = total.upper_quantile(p).unwrap().value + 0.01;
        for ask in AT_A_POINT {
            let parts = weights
                .iter()
                .zip(&given)
                .map(|(weight, law)| (*weight, ask(law, x)));
            let found = ask(&total, x).unwrap();
            assert!(found.error <= 1e-5 * found.value, "{found:?}");
            assert_agree(found, mixture(parts), 1e-5);
        }
    }
}

#[test]
fn fixed_amounts_alone_are_a_discrete_law() {
    let total = sum(
        &json!({ "mu": 0, "sigma": 0, "weights": [0.1, 0.2, 0.3], "count": [chance(0.5), chance(0.5), chance(0.1)] }),
    );
    let atoms = total.atoms().unwrap();
    assert_eq!(
        Vec::from_iter(atoms.iter().map(|atom| atom.at)),
        [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6]
    );
    assert_close(atoms[3].mass, 0.25, 1e-14, "two ways to 0.3");
    for x in [0.3, 0.1 + 0.2, 0.35] {
        assert_right(total.cdf(x), 0.925, 1e-14);
    }
    assert_right(total.pdf(0.3), 0.0, 0.0);
    for (p, x) in [
        (0.225, 0.0),
        (0.2251, 0.1),
        (0.45, 0.1),
        (0.925, 0.3),
        (0.9251, 0.4),
        (1.0, 0.6),
    ] {
        assert_right(total.quantile(p), x, 0.0);
    }
    // The worst tenth is 0.4, 0.5 and 0.6, and a tenth of the atom at 0.3.
    let parts = total.upper_contributions(0.1).unwrap();
    for (part, truth) in parts.iter().zip([0.0725, 0.145, 0.2325]) {
        assert_right(Ok(*part), truth, 1e-12);
    }
    let fines =
        sum(&json!({ "mu": 5000_f64.ln(), "sigma": 0, "count": poisson(2.0), "shift": 0.1 }));
    assert_eq!(fines.atoms().unwrap()[1].at, 5000.1);
    assert_right(fines.cdf(10_000.1), 5.0 * (-2.0_f64).exp(), 1e-14);
    assert_right(fines.upper_quantile(1e-20), 130_000.1, 1e-15);
    assert_eq!(fines.quantile(1.0).unwrap().value, f64::INFINITY);
}

#[test]
fn a_register_of_fifty_risks_is_the_mixture_over_its_fixed_costs() {
    let spread = |i: usize, step: f64| (i as f64 * step).fract();
    let register = |rows: std::ops::Range<usize>| {
        let each = |entry: &dyn Fn(usize) -> Value| Vec::from_iter(rows.clone().map(entry));
        sum(&json!({
            "mu": each(&|i| json!(8.0 + 4.0 * spread(i, 2f64.sqrt()))),
            "sigma": each(&|i| json!(if i < 12 { 0.0 } else { 0.3 + spread(i, 3f64.sqrt()) })),
            "count": each(&|i| chance(0.1 + 0.4 * spread(i, 5f64.sqrt()))),
        }))
    };
    let (total, fixed, others) = (register(0..50), register(0..12), register(12..50));
    let totals = fixed.atoms().unwrap();
    assert_eq!(totals.len(), 4096);
    for p in [0.5, 1e-6] {
        let x = total.upper_quantile(p).unwrap().value;
        for ask in [LognormalSum::pdf, LognormalSum::sf, LognormalSum::stop_loss] {
            let parts = totals
                .iter()
                .map(|atom| (atom.mass, ask(&others, x - atom.at)));
            assert_agree(ask(&total, x).unwrap(), mixture(parts), 1e-9 / p.sqrt());
        }
    }
    assert!(
        total
            .upper_contributions(0.01)
            .unwrap()
            .iter()
            .all(|part| part.converged)
    );
}

#[test]
fn correlated_counts_are_a_mixture_of_correlated_sums() {
    for (rho, weight) in [(0.3, 2.0), (0.97, 2.0), (1.0, 2.0), (0.5, -2.0)] {
        let of = |count: Value| {
            sum(
                &json!({ "mu": 0, "sigma": [0.9, 0.4], "weights": [1, weight], "rho": rho, "count": count }),
            )
        };
        let total = of(json!([{ "family": "binomial", "trials": 2, "p": 0.5 }, chance(0.25)]));
        let ways = [
            (0, 0, 3.0),
            (1, 0, 6.0),
            (2, 0, 3.0),
            (0, 1, 1.0),
            (1, 1, 2.0),
            (2, 1, 1.0),
        ];
        let given = ways.map(|(first, second, weight)| (weight / 16.0, of(json!([first, second]))));
        let square: f64 = given
            .iter()
            .map(|(weight, law)| weight * (law.variance() + law.mean().powi(2)))
            .sum();
        assert_close(
            total.variance() + total.mean().powi(2),
            square,
            1e-13,
            "E S²",
        );
        for (x, relative) in [(0.4, 1e-9), (3.0, 1e-9), (12.0, 1e-9), (90.0, 1e-6)] {
            for ask in AT_A_POINT {
                let parts = given.iter().map(|(weight, law)| (*weight, ask(law, x)));
                assert_agree(ask(&total, x).unwrap(), mixture(parts), relative);
            }
        }
    }
}

#[test]
fn draws_agree_with_the_law_and_its_contributions() {
    const DRAWS: usize = 60_000;
    for case in [
        json!({ "mu": [0, 1], "sigma": [1, 0.8], "deductible": [0.5, 1], "limit": [1, 2], "count": [poisson(2.0), 1] }),
        json!({ "mu": 0, "sigma": [0, 0, 0.5], "weights": [2, -1, 1], "count": [poisson(1.0), poisson(1.0), chance(0.3)] }),
        json!({ "mu": 0, "sigma": [0, 1, 0.5], "weights": [3, 1, 2], "rho": 0.6, "count": [chance(0.3), poisson(2.0), 1] }),
        json!({ "mu": 0, "sigma": [0.6, 0.5], "deductible": [1, null], "count": poisson(1.5) }),
    ] {
        let total = sum(&case);
        let draws = total.draws(DRAWS, 3).unwrap();
        let share = |is_in: &dyn Fn(f64) -> bool| {
            draws.iter().filter(|draw| is_in(**draw)).count() as f64 / DRAWS as f64
        };
        let is_near =
            |share: f64, p: f64| (share - p).abs() <= 4.5 * (p * (1.0 - p) / DRAWS as f64).sqrt();
        for atom in total
            .atoms()
            .unwrap()
            .iter()
            .filter(|atom| atom.mass > 1e-3)
        {
            assert!(
                is_near(share(&|draw| draw == atom.at), atom.mass),
                "{case}: {atom:?}"
            );
        }
        let terms = lnsum::unstable::term_draws(&total, DRAWS, 4).unwrap();
        let mut rows = Vec::from_iter(terms.chunks(terms.len() / DRAWS));
        // Ties keep the order of the draws, so a tail takes a fair sample of the atom that it ends in.
        rows.sort_by(|a, b| b.iter().sum::<f64>().total_cmp(&a.iter().sum()));
        for p in [0.05, 0.3, 0.7] {
            let x = total.upper_quantile(p).unwrap().value;
            assert!(
                is_near(share(&|draw| draw > x), total.sf(x).unwrap().value),
                "{case}"
            );
            let tail = &rows[..(p * DRAWS as f64) as usize];
            for (i, part) in total.upper_contributions(p).unwrap().iter().enumerate() {
                let mean = tail.iter().map(|row| row[i]).sum::<f64>() / tail.len() as f64;
                let noise = (2.0 * total.variance() / (p * DRAWS as f64)).sqrt();
                assert!(
                    part.converged && (part.value - mean).abs() < 5.0 * noise,
                    "{case} at {p}: {part:?}, {mean}"
                );
            }
        }
    }
}

#[test]
fn the_logarithm_of_a_limited_claim_has_the_moments_of_a_censored_normal() {
    let found = sum(&json!({ "n": 1, "mu": 0, "sigma": 1, "limit": 1 }))
        .log_moments()
        .unwrap();
    let mean = -std::f64::consts::TAU.sqrt().recip();
    assert_close(found.mean, mean, 1e-9, "the mean");
    assert_close(found.sd, (0.5 - mean * mean).sqrt(), 1e-9, "the sd");
}

#[test]
fn what_is_not_supported_is_refused_in_plain_words() {
    let many = Vec::from_iter((2..42).map(|i| f64::from(i).ln()));
    for (case, start, kind) in [
        (
            json!({ "mu": 0, "sigma": 1, "limit": 2, "corr": [[1, 0.5], [0.5, 1]] }),
            "limit is given",
            ErrorKind::Invalid,
        ),
        (
            json!({ "mu": 0, "sigma": 1, "deductible": 2, "rho": 0.1, "count": poisson(1.0) }),
            "deductible is given",
            ErrorKind::Invalid,
        ),
        (
            json!({ "mu": 0, "sigma": 1, "count": poisson(1.0), "corr": [[1, 0.5], [0.5, 1]] }),
            "count is given",
            ErrorKind::Invalid,
        ),
        (
            json!({ "mu": 0, "sigma": 1, "deductible": [1, -1] }),
            "deductible[1] is -1",
            ErrorKind::Invalid,
        ),
        (
            json!({ "mu": [0, 1], "sigma": 1, "limit": [1, 2, null] }),
            "limit is a list of length 3",
            ErrorKind::Invalid,
        ),
        (
            json!({ "mu": 0, "sigma": 0, "weights": many, "count": chance(0.4) }),
            "count is such that",
            ErrorKind::Limit,
        ),
    ] {
        let error = LognormalSum::new(&model(&case)).unwrap_err();
        assert!(
            error.to_string().starts_with(start) && error.kind() == kind,
            "{error}"
        );
    }
    let layer = sum(&json!({ "n": 2, "mu": 0, "sigma": 1, "limit": 3 }));
    let error = layer.approximate(&Method::hermite()).unwrap_err();
    assert!(
        error.kind() == ErrorKind::NotApplicable && error.to_string().contains("a limit"),
        "{error}"
    );
}
