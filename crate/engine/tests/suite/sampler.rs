//! The routes that sample, on models that no other route takes.

use std::ops::ControlFlow;

use lnsum::unstable::term_draws;
use lnsum::{
    Copula, CopulaFamily, Error, Estimate, LognormalSum, Model, Options, Route, with_progress,
};
use serde_json::Value;

use crate::support::{assert_close, model, number, reference};

/// A correlation matrix with no structure: the products of `n` unit vectors in `rank` dimensions,
/// which lean towards one axis by `common`.
fn unstructured(n: usize, rank: usize, common: f64) -> Vec<Vec<f64>> {
    let entry = |i: usize, k: usize| {
        let scattered = (((i * 131 + k * 17 + 5) as f64).powi(2) * 0.618).sin();
        scattered
            + if k == 0 {
                common * (rank as f64).sqrt()
            } else {
                0.0
            }
    };
    let rows: Vec<Vec<f64>> = (0..n)
        .map(|i| (0..rank).map(|k| entry(i, k)).collect())
        .collect();
    let dot =
        |i: usize, j: usize| -> f64 { rows[i].iter().zip(&rows[j]).map(|(a, b)| a * b).sum() };
    let row = |i: usize| {
        (0..n)
            .map(|j| dot(i, j) / (dot(i, i) * dot(j, j)).sqrt())
            .collect()
    };
    (0..n).map(row).collect()
}

fn spread(n: usize, from: f64, to: f64) -> Vec<f64> {
    (0..n)
        .map(|i| from + (to - from) * (0.618 * i as f64).fract())
        .collect()
}

fn at_tolerance(model: &Model, tolerance: f64) -> LognormalSum {
    LognormalSum::with_options(model, &Options::default().with_tolerance(tolerance)).unwrap()
}

fn case_model(case: &Value) -> Model {
    let mut json = case["model"].clone();
    if let Some(lags) = json.as_object_mut().unwrap().remove("lags") {
        let n = lags.as_array().unwrap().len();
        let row = |i: usize| -> Value { (0..n).map(|j| lags[i.abs_diff(j)].clone()).collect() };
        json["corr"] = (0..n).map(row).collect();
    }
    model(&json)
}

#[track_caller]
fn assert_covers(found: Estimate, truth: f64, slack: f64, label: &str) {
    let miss = (found.value - truth).abs();
    assert!(
        miss <= found.error + slack,
        "{label}: {found:?} is not {truth:e}"
    );
}

#[test]
fn the_reference_portfolios_and_books_meet_their_grades() {
    let (file, mut seen) = (reference("wider"), 0);
    for case in file.as_array().unwrap() {
        let grade = match case["grade"].as_str().unwrap() {
            "portfolio" => 1e-4,
            "general" => 1e-3,
            _ => continue,
        };
        let sum = LognormalSum::new(&case_model(case)).unwrap();
        assert_eq!(sum.route(), Route::QuasiMonteCarlo);
        for point in case["points"].as_array().unwrap() {
            let x = number(&point["x"]);
            let ours = [
                ("pdf", sum.pdf(x)),
                ("cdf", sum.cdf(x)),
                ("sf", sum.sf(x)),
                ("stopLoss", sum.stop_loss(x)),
            ];
            for (name, found) in ours {
                let (found, truth) = (found.unwrap(), number(&point[name]));
                let label = format!("{} {name}({x})", case["name"]);
                assert_close(found.value, truth, grade, &label);
                assert_covers(found, truth, truth * number(&point["accuracy"]), &label);
                assert!(found.converged, "{label}: {found:?}");
            }
        }
        seen += 1;
    }
    assert_eq!(seen, 4);
}

#[test]
fn a_portfolio_reaches_a_tolerance_of_1e_6() {
    let file = reference("wider");
    let case = file
        .as_array()
        .unwrap()
        .iter()
        .find(|case| case["name"] == "portfolio-12")
        .unwrap();
    let sum = at_tolerance(&case_model(case), 1e-6);
    for point in case["points"].as_array().unwrap() {
        let (found, truth) = (sum.cdf(number(&point["x"])).unwrap(), number(&point["cdf"]));
        assert!(found.converged, "{found:?}");
        assert_close(found.value, truth, 1e-6 + number(&point["accuracy"]), "cdf");
    }
}

/// Two of these prices are printed to nine digits, which is more than the default tolerance gives.
#[test]
fn published_spreads_and_baskets_are_within_our_error() {
    let file = reference("published-wider");
    let cases = file.as_array().unwrap().iter();
    for case in cases.filter(|case| case["model"].get("corr").is_some()) {
        let sum = LognormalSum::new(&case_model(case)).unwrap();
        for point in case["points"].as_array().unwrap() {
            let [truth, slack] =
                ["value", "tolerance"].map(|key| number(&point[key]) / number(&point["discount"]));
            let found = sum.stop_loss(number(&point["argument"])).unwrap();
            assert_covers(found, truth, slack, "price");
            assert_close(found.value, truth, 1e-4 + slack / truth, "price");
        }
    }
}

/// In each book the lower tail is reached in two ways: the longs fall, or a small short explodes.
#[test]
fn both_ways_into_the_tail_of_a_hedged_book_are_found() {
    for case in reference("hedged").as_array().unwrap() {
        let sum = LognormalSum::new(&model(&case["model"])).unwrap();
        // Turned round, the book has a small long that leads into the upper tail.
        let mut turned = case["model"].clone();
        for weight in turned["weights"].as_array_mut().unwrap() {
            *weight = (-number(weight)).into();
        }
        let turned = LognormalSum::new(&model(&turned)).unwrap();
        for point in case["points"].as_array().unwrap() {
            let (x, truth) = (number(&point["x"]), number(&point["cdf"]));
            let label = format!("{} at {x}", case["name"]);
            for found in [sum.cdf(x).unwrap(), turned.sf(-x).unwrap()] {
                assert_covers(found, truth, truth * number(&point["accuracy"]), &label);
                assert!(found.converged, "{label}: {found:?}");
            }
        }
    }
}

/// At the lowest ρ no direction moves all terms up, and the far tail is that of any one term alone.
#[test]
fn the_far_tail_at_the_lowest_rho_is_made_of_single_jumps() {
    // Φ(−ln x), from Python's erfc. The other terms add less than 1e-3 of it.
    for (x, single) in [
        (4e3, 5.4728370772e-17),
        (2e4, 2.0100319440e-23),
        (9e4, 1.9165493173e-30),
    ] {
        let sum = at_tolerance(&Model::new(0.0, 1.0).with_n(4).with_rho(-1.0 / 3.0), 1e-2);
        assert_covers(sum.sf(x).unwrap(), 4.0 * single, 4e-3 * single, "sf");
    }
}

/// A loose tolerance allows one polynomial to span the whole body, where it converges slowly.
#[test]
fn a_loose_tolerance_states_the_error_of_its_interpolation() {
    let corr = [[1.0, 0.86, 0.32], [0.86, 1.0, 0.62], [0.32, 0.62, 1.0]];
    let model = Model::new(0.0, [0.5, 0.42, 0.27])
        .with_weights([119.0, -25.0, -80.0])
        .with_corr(corr.map(Vec::from).to_vec());
    let precise = LognormalSum::new(&model).unwrap();
    assert_eq!(precise.route(), Route::FewTerms);
    for seed in 0..8 {
        let options = Options::default().with_tolerance(0.05).with_seed(seed);
        let loose = LognormalSum::with_options(&model, &options).unwrap();
        for p in [0.01, 0.1, 0.3, 0.5, 0.7, 0.9] {
            let x = precise.quantile(p).unwrap().value;
            assert_covers(loose.cdf(x).unwrap(), p, 1e-7, &format!("seed {seed}"));
        }
    }
}

/// The mean of some values, and five of its standard errors.
fn mean_and_noise(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let count = values.clone().count() as f64;
    let mean = values.clone().sum::<f64>() / count;
    let variance = values.map(|value| (value - mean).powi(2)).sum::<f64>() / count;
    (mean, 5.0 * (variance / count).sqrt())
}

/// Plain draws of the `n` terms share no code with the lines. Over each 2% tail they check the quantile,
/// the tail's mean and every term's contribution, to five of their own standard errors.
fn assert_matches_plain_draws(sum: &LognormalSum, n: usize, count: usize) {
    const BATCH: usize = 20_000;
    let p = 0.02;
    let batch = |seed: usize| term_draws(sum, BATCH, seed as u64).unwrap();
    let terms: Vec<f64> = (0..count / BATCH).flat_map(batch).collect();
    for sign in [-1.0, 1.0] {
        let (edge, mean, parts) = match sign < 0.0 {
            true => (
                sum.quantile(p),
                sum.lower_tail_mean(p),
                sum.lower_contributions(p),
            ),
            false => (
                sum.upper_quantile(p),
                sum.upper_tail_mean(p),
                sum.upper_contributions(p),
            ),
        };
        let edge = edge.unwrap().value;
        let excess = |row: &[f64]| (sign * (row.iter().sum::<f64>() - edge)).max(0.0);
        let tail: Vec<&[f64]> = terms.chunks(n).filter(|row| excess(row) > 0.0).collect();
        let share = tail.len() as f64 / count as f64;
        assert_close(share, p, 1e-2 + 5.0 / (p * count as f64).sqrt(), "mass");
        let (beyond, noise) = mean_and_noise(terms.chunks(n).map(|row| excess(row) / p));
        assert_covers(mean.unwrap(), edge + sign * beyond, noise, "tail mean");
        for (i, part) in parts.unwrap().into_iter().enumerate() {
            let (drawn, noise) = mean_and_noise(tail.iter().map(|row| row[i]));
            // The engine's own error may excuse no more than the tolerance.
            let allowed = noise + part.error.min(sum.tolerance() * drawn.abs());
            let label = format!("term {i} of {n}");
            assert_close(part.value, drawn, allowed / drawn.abs(), &label);
        }
    }
}

#[test]
fn unstructured_matrices_match_plain_draws() {
    // Full rank and singular; positive, long and short, and all short.
    for (n, rank, common, lowest, highest) in [
        (9, 14, 0.0, 0.5, 2.0),
        (30, 60, 0.6, -1.0, 1.0),
        (20, 7, 0.3, -1.0, 2.0),
        (12, 5, 0.0, 0.2, 1.0),
        (8, 20, 0.5, -2.0, -0.5),
    ] {
        let model = Model::new(0.0, spread(n, 0.15, 0.7))
            .with_weights(spread(n + 3, lowest, highest)[3..].to_vec())
            .with_corr(unstructured(n, rank, common));
        assert_matches_plain_draws(&at_tolerance(&model, 1e-2), n, 400_000);
    }
}

#[test]
fn copulas_of_many_unequal_terms_match_plain_draws() {
    for (family, tau, n) in [
        (CopulaFamily::Clayton, 0.3, 40),
        (CopulaFamily::Frank, 0.5, 25),
        (CopulaFamily::Gumbel, 0.15, 30),
    ] {
        let model = Model::new(spread(n, -1.0, 1.0), spread(n + 1, 0.2, 0.9)[1..].to_vec());
        let sum = at_tolerance(&model.with_copula(Copula::from_tau(family, tau)), 1e-2);
        assert_matches_plain_draws(&sum, n, 60_000);
    }
}

/// Weighting by a term moves the mean of X by that term's column of the covariance.
#[test]
fn contributions_match_the_mass_under_a_shifted_mean() {
    let (n, p) = (10, 0.01);
    let (sigma, weights, corr) = (
        spread(n, 0.2, 0.5),
        spread(n, -1.0, 2.0),
        unstructured(n, 25, 0.5),
    );
    let book = |mu: Vec<f64>| {
        let model = Model::new(mu, sigma.clone()).with_weights(weights.clone());
        at_tolerance(&model.with_corr(corr.clone()), 3e-3)
    };
    let sum = book(vec![0.0; n]);
    let (x, parts) = (
        sum.quantile(p).unwrap().value,
        sum.lower_contributions(p).unwrap(),
    );
    for i in [0, 3, 8] {
        let mass = book((0..n).map(|j| corr[i][j] * sigma[i] * sigma[j]).collect())
            .cdf(x)
            .unwrap();
        let scale = weights[i] * (0.5 * sigma[i] * sigma[i]).exp() / p;
        assert_close(parts[i].value, scale * mass.value, 1e-2, "contribution");
    }
}

/// A few unequal terms take the mixture over the frailty, and not the sampler.
#[test]
fn contributions_of_a_few_terms_under_a_copula_match_plain_draws() {
    use CopulaFamily::{Clayton, Frank, Gumbel};
    for family in [Clayton, Frank, Gumbel] {
        let model = Model::new([0.8, -0.5, 0.0, 0.0], [0.23, 0.9, 0.56, 0.56]);
        let sum = at_tolerance(&model.with_copula(Copula::from_tau(family, 0.3)), 1e-4);
        let parts = sum.upper_contributions(0.02).unwrap();
        assert!(parts.iter().all(|part| !part.is_sampled()), "{parts:?}");
        assert_matches_plain_draws(&sum, 4, 400_000);
    }
}

/// Equal terms share a tail's mean equally, also when a slight difference hides that they are equal.
#[test]
fn contributions_under_a_copula_are_equal_for_equal_terms() {
    let copula = Copula::from_tau(CopulaFamily::Gumbel, 0.3);
    let sum = at_tolerance(
        &Model::new(spread(30, 0.0, 1e-9), 0.5).with_copula(copula),
        1e-2,
    );
    let upper = (sum.upper_contributions(0.01), sum.upper_tail_mean(0.01));
    let lower = (sum.lower_contributions(0.01), sum.lower_tail_mean(0.01));
    for (parts, mean) in [upper, lower] {
        let each = mean.unwrap().value / 30.0;
        for part in parts.unwrap() {
            assert_covers(part, each, 0.0, "contribution");
            assert_close(part.value, each, 0.1, "contribution");
        }
    }
}

#[test]
fn answers_survive_a_stop_and_do_not_depend_on_the_order_of_questions() {
    let model = Model::new(0.0, spread(12, 0.3, 1.0)).with_corr(unstructured(12, 20, 0.3));
    let (forwards, backwards) = (at_tolerance(&model, 1e-2), at_tolerance(&model, 1e-2));
    let stopped = with_progress(|_| ControlFlow::Break(()), || backwards.sf(60.0));
    assert_eq!(stopped, Err(Error::Stopped));
    let xs = [2.0, 6.0, 14.0, 60.0, 3e3];
    let ask = |sum: &LognormalSum, x: f64| (sum.pdf(x).unwrap(), sum.stop_loss(x).unwrap());
    let last = xs
        .iter()
        .rev()
        .map(|x| ask(&backwards, *x))
        .collect::<Vec<_>>();
    assert!(
        xs.iter()
            .map(|x| ask(&forwards, *x))
            .eq(last.into_iter().rev())
    );
}

/// A quantile of a slow model stops at a draft, which later and finer work must not replace.
#[test]
fn drafts_do_not_depend_on_the_order_of_questions() {
    let model = Model::new(0.0, 1.5).with_corr(unstructured(8, 20, 0.3));
    let (first, last) = (at_tolerance(&model, 2e-3), at_tolerance(&model, 2e-3));
    let quantile = first.quantile(0.02).unwrap();
    let mass = last.cdf(quantile.value).unwrap();
    assert_eq!(last.quantile(0.02).unwrap(), quantile);
    assert_eq!(first.cdf(quantile.value).unwrap(), mass);
    let [below, above] = [-1.0, 1.0].map(|side| last.cdf(quantile.value + side * quantile.error));
    assert!(quantile.converged && below.unwrap().value < 0.02 && 0.02 < above.unwrap().value);
}
