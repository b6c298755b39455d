//! Dense sweeps from tail to tail, on every route. Between each two neighbouring points the stop-loss
//! must fall at the rate sf, and the cdf rise at the rate pdf; at each, quantiles must invert and
//! tail means agree with the stop-loss. All within the stated errors, and nothing more. A stated error
//! counts only up to a cap, so that a route cannot pass by claiming little.

use lnsum::{Estimate, LognormalSum, Result};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use crate::support::{assert_close, sum};

/// A value and its error.
type Bounded = (f64, f64);

/// The largest relative error that is granted to an answer in a tail of mass `p`: ten times the aim
/// in the body, and twice the loosest aim of the route's grade in the tails.
fn cap(total: &LognormalSum, p: f64) -> f64 {
    match p {
        1e-3.. => 10.0 * total.tolerance(),
        1e-6.. if total.tolerance() <= 1e-9 => 2e-6,
        _ => 0.1,
    }
}

/// ∫ f by the five-point Gauss rule on two halves. Its error is f's own, plus the gap to the rule on the whole.
fn integral(f: &dyn Fn(f64) -> Bounded, from: f64, to: f64) -> Bounded {
    const RULE: [(f64, f64); 3] = [
        (0.0, 0.284_444_444_444_444_4),
        (0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
        (0.906_179_845_938_664, 0.236_926_885_056_189_1),
    ];
    let gauss = |from: f64, to: f64| {
        let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
        let nodes = RULE.iter().flat_map(|(t, w)| [(-t, w), (*t, w)]);
        nodes.fold((0.0, 0.0), |sum, (t, w)| {
            let (value, error) = f(middle + half * t);
            (sum.0 + half * w * value, sum.1 + half * w * error)
        })
    };
    let middle = 0.5 * (from + to);
    let (whole, first, second) = (gauss(from, to), gauss(from, middle), gauss(middle, to));
    let value = first.0 + second.0;
    (value, first.1 + second.1 + (value - whole.0).abs())
}

#[derive(Default)]
struct Tally {
    checks: usize,
    faults: Vec<String>,
}

impl Tally {
    /// The parts must add up to 0, within their errors and the rounding of the largest.
    fn balance(&mut self, what: &str, x: f64, parts: &[Bounded]) {
        let miss: f64 = parts.iter().map(|part| part.0).sum();
        let allowed: f64 = parts.iter().map(|part| part.1 + 4e-16 * part.0.abs()).sum();
        self.checks += 1;
        if miss.is_nan() || miss.abs() > allowed {
            self.faults.push(format!(
                "{what} at {x:e}: off by {miss:.2e}, allowed {allowed:.2e}"
            ));
        }
    }
}

fn minus((value, error): Bounded) -> Bounded {
    (-value, error)
}

/// Sweeps both tails down to masses of 10^−`decades`, `steps` points to a decade.
fn sweep(model: &Value, decades: f64, steps: f64) {
    let (total, mut tally) = (sum(model), Tally::default());
    let atoms = total.atoms().unwrap();
    let support = [0.0, 1.0].map(|p| total.quantile(p).unwrap().value);
    // The steps are finer in the body, where the quantiles of wide terms are far apart.
    let depths = (0..)
        .map(|k| f64::from(k) / steps)
        .map(|t| t * t / (t + 2.0));
    let masses: Vec<f64> = depths
        .take_while(|depth| *depth < decades)
        .map(|depth| 0.5 * 0.1_f64.powf(depth))
        .collect();
    for is_upper in [false, true] {
        let (quantile, tail): (fn(&_, _) -> _, fn(&_, _) -> _) = match is_upper {
            true => (LognormalSum::upper_quantile, LognormalSum::sf),
            false => (LognormalSum::quantile, LognormalSum::cdf),
        };
        let (sign, mut inner) = (if is_upper { 1.0 } else { -1.0 }, None::<f64>);
        for &p in &masses {
            let edge: Result<Estimate> = quantile(&total, p);
            let edge = edge.unwrap();
            // Next to an end of the support, rounding x alone costs more digits than any aim allows for.
            let is_near = |end: &f64| (edge.value - end).abs() < 1e-9 * edge.value.abs();
            let is_capped = !support.iter().any(is_near);
            let bounded = |found: Result<Estimate>| {
                let Estimate { value, error, .. } = found.unwrap();
                // A value that underflows has no relative accuracy to cap.
                let most = (cap(&total, p) * value.abs()).max(f64::MIN_POSITIVE);
                (value, if is_capped { error.min(most) } else { error })
            };
            let (x, x_error) = bounded(Ok(edge));
            let [within, beyond] = [-sign, sign]
                .map(|way| bounded(tail(&total, x + way * (x_error + 1e-15 * x.abs() + 1e-300))));
            tally.balance(
                "the quantile",
                x,
                &[
                    ((within.0 - p).min(0.0), within.1),
                    ((beyond.0 - p).max(0.0), beyond.1),
                ],
            );

            let stop_loss = bounded(total.stop_loss(x));
            let mass = bounded(tail(&total, x));
            let moved = (0.0, x_error * ((mass.0 - p).abs() + mass.1));
            let scaled = |(value, error): Bounded| (-p * value, p * error);
            if is_upper {
                let mean = scaled(bounded(total.upper_tail_mean(p)));
                tally.balance(
                    "the upper tail mean",
                    x,
                    &[mean, (p * x, 0.0), stop_loss, moved],
                );
            } else {
                let mean = scaled(bounded(total.lower_tail_mean(p)));
                let whole = (
                    total.mean(),
                    1e-14 * (total.mean().abs() + total.variance().sqrt()),
                );
                tally.balance(
                    "the lower tail mean",
                    x,
                    &[
                        mean,
                        whole,
                        minus(stop_loss),
                        (-x, 0.0),
                        (p * x, 0.0),
                        moved,
                    ],
                );
            }
            // Next to an end of the support, neighbouring quantiles are only rounding apart.
            let apart = |inner: &f64| (x - inner).abs() > 1e-11 * x.abs();
            if let Some(inner) = inner.replace(x).filter(apart) {
                let (from, to) = (x.min(inner), x.max(inner));
                // The mass steps at each atom, and the density may too.
                let within =
                    Vec::from_iter(atoms.iter().filter(|atom| from < atom.at && atom.at <= to));
                let breaks = Vec::from_iter(
                    [from]
                        .into_iter()
                        .chain(within.iter().map(|atom| atom.at))
                        .chain([to]),
                );
                let in_pieces = |f: &dyn Fn(f64) -> Bounded| {
                    let pieces = breaks.windows(2).filter(|ends| ends[0] < ends[1]);
                    let parts = pieces.map(|ends| integral(f, ends[0], ends[1]));
                    parts.fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1))
                };
                let fall = in_pieces(&|x| bounded(total.sf(x)));
                let ends = [from, to].map(|x| bounded(total.stop_loss(x)));
                tally.balance("the stop-loss", x, &[ends[0], minus(ends[1]), minus(fall)]);
                let rise = in_pieces(&|x| bounded(total.pdf(x)));
                let steps: f64 = within.iter().map(|atom| atom.mass).sum();
                let shaken = (
                    -steps,
                    1e-13 * steps + rise.0 * 4e-16 * x.abs() / (to - from),
                );
                let at_inner = bounded(tail(&total, inner));
                tally.balance("the mass", x, &[at_inner, minus(mass), minus(rise), shaken]);
            }
        }
    }
    // A random route's errors may miss one time in a hundred.
    let is_random = total.tolerance() >= 1e-4;
    let allowed = if is_random { tally.checks / 100 } else { 0 };
    let Tally { checks, faults } = tally;
    assert!(
        faults.len() <= allowed,
        "{model}: {} of {checks}\n{}",
        faults.len(),
        faults[..faults.len().min(6)].join("\n")
    );
}

fn dice(seed: u64) -> impl FnMut(f64, f64) -> f64 {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    move |low, high| rng.random_range(low..high)
}

fn list(n: usize, mut entry: impl FnMut(usize) -> f64) -> Vec<f64> {
    (0..n).map(&mut entry).collect()
}

fn matrix(n: usize, entry: impl Fn(usize, usize) -> f64) -> Vec<Vec<f64>> {
    (0..n).map(|i| list(n, |j| entry(i, j))).collect()
}

#[test]
fn a_stop_loss_deep_in_the_money_is_the_mean_less_the_strike() {
    let total = sum(&json!({ "n": 1000, "mu": 0, "sigma": 1 }));
    for k in (800..1250).step_by(5).map(f64::from) {
        let truth = 1000.0 * 0.5_f64.exp() - k;
        assert_close(total.stop_loss(k).unwrap().value, truth, 1e-10, "stop-loss");
    }
}

#[test]
fn independent_terms_and_a_common_factor() {
    let mut roll = dice(1);
    for rho in [0.0, 0.0, 0.0, 0.0, 0.3, 0.9] {
        let (n, sigma) = (roll(0.7, 9.0).exp() as usize, roll(-3.0, 1.0).exp());
        sweep(
            &json!({ "n": n, "mu": roll(-5.0, 5.0), "sigma": sigma, "rho": rho }),
            70.0,
            2.0,
        );
    }
    sweep(
        &json!({ "mu": list(7, |_| roll(-1.0, 1.0)), "sigma": list(7, |_| roll(0.1, 2.0)) }),
        70.0,
        2.0,
    );
    sweep(&json!({ "n": 16, "mu": 0, "sigma": 0.125 }), 300.0, 1.0);
}

#[test]
fn paths_blocks_and_few_terms() {
    let path = matrix(12, |i, j| 0.01 * (1 + i.min(j)) as f64);
    sweep(&json!({ "mu": 2, "cov": path }), 70.0, 2.0);
    let sectors = matrix(6, |i, j| {
        [0.2, 0.6, 1.0][usize::from(i / 3 == j / 3) + usize::from(i == j)]
    });
    sweep(
        &json!({ "mu": 0, "sigma": 0.7, "corr": sectors }),
        60.0,
        2.0,
    );
    sweep(
        &json!({ "mu": [0, 1], "sigma": [0.5, 1], "rho": -0.4 }),
        60.0,
        2.0,
    );
    sweep(
        &json!({ "n": 3, "mu": 0, "sigma": 0.6, "rho": -0.5 }),
        40.0,
        2.0,
    );
}

#[test]
fn one_normal_variable() {
    sweep(&json!({ "n": 1, "mu": 1, "sigma": 2 }), 300.0, 1.0);
    sweep(
        &json!({ "n": 2, "mu": 0, "sigma": 1, "rho": -1 }),
        60.0,
        2.0,
    );
    sweep(
        &json!({ "mu": 0, "sigma": [0.3, 1], "rho": 1, "weights": [-1, -2] }),
        60.0,
        2.0,
    );
    sweep(
        &json!({ "mu": 0, "sigma": [0.3, 1], "rho": -1, "weights": [1, -1] }),
        60.0,
        2.0,
    );
    sweep(
        &json!({ "mu": 0, "sigma": [0.2, 0.5], "rho": 1, "weights": [3, -1] }),
        60.0,
        2.0,
    );
}

#[test]
fn copulas() {
    for (family, n) in [("clayton", 10), ("frank", 6), ("gumbel", 5), ("clayton", 2)] {
        let copula = json!({ "family": family, "tau": 0.4 });
        sweep(
            &json!({ "n": n, "mu": 0, "sigma": 0.8, "copula": copula }),
            9.0,
            3.0,
        );
    }
}

#[test]
fn one_factor_of_either_sign() {
    let mut roll = dice(2);
    for n in [5, 12, 40] {
        let rho = -roll(0.1, 0.95) / f64::from(n - 1);
        sweep(
            &json!({ "n": n, "mu": roll(-3.0, 3.0), "sigma": roll(0.2, 1.5), "rho": rho }),
            11.0,
            4.0,
        );
    }
    sweep(
        &json!({ "mu": 0, "sigma": list(6, |_| roll(0.2, 1.2)), "rho": 0.3 }),
        32.0,
        2.0,
    );
}

#[test]
fn the_lowest_correlation() {
    sweep(
        &json!({ "n": 20, "mu": 1, "sigma": 0.6, "rho": -1.0 / 19.0 }),
        3.0,
        4.0,
    );
}

#[test]
fn chains() {
    for (n, sigma, rho) in [(8, 0.9, 0.7_f64), (30, 0.3, -0.5)] {
        let corr = matrix(n, |i, j| rho.powi(i.abs_diff(j) as i32));
        sweep(&json!({ "mu": 1, "sigma": sigma, "corr": corr }), 11.0, 4.0);
    }
}

#[test]
fn weights_of_both_signs() {
    sweep(
        &json!({ "mu": 0, "sigma": 1, "weights": [1, -1] }),
        11.0,
        4.0,
    );
    sweep(
        &json!({ "mu": 0, "sigma": [0.1, 0.15], "rho": 0.3, "weights": [110, -100], "shift": -4 }),
        11.0,
        4.0,
    );
    sweep(
        &json!({ "mu": 0, "sigma": [0.2, 0.3, 0.4, 0.2, 0.3], "rho": 0.6, "weights": [1, 1, 1, -1, -1] }),
        11.0,
        4.0,
    );
}

#[test]
fn counts() {
    let mut roll = dice(3);
    for mean in [1e-4, 0.7, 5.0, 60.0, 1e5] {
        let count = json!({ "family": "poisson", "mean": mean });
        sweep(
            &json!({ "mu": roll(-3.0, 3.0), "sigma": roll(0.3, 2.0), "count": count }),
            12.0,
            4.0,
        );
    }
    let counts = json!([{ "family": "negative-binomial", "mean": 4, "variance": 30 }, { "family": "binomial", "trials": 3, "p": 0.2 }]);
    sweep(
        &json!({ "mu": [0, 1], "sigma": [0.8, 0.5], "count": counts }),
        12.0,
        4.0,
    );
    sweep(
        &json!({ "mu": [0, 1], "sigma": [0.8, 0.5], "count": counts, "weights": [1, -1] }),
        12.0,
        4.0,
    );
    sweep(
        &json!({ "mu": 0, "sigma": 0.1, "count": { "family": "poisson", "mean": 3 } }),
        12.0,
        12.0,
    );
}

#[test]
fn claims() {
    let poisson = |mean: f64| json!({ "family": "poisson", "mean": mean });
    for model in [
        json!({ "mu": 0.7, "sigma": 1.2, "deductible": 1, "limit": 9, "count": poisson(6.0) }),
        json!({ "mu": 0, "sigma": 0.8, "deductible": 0.5, "limit": 2, "count": poisson(300.0) }),
        json!({ "mu": 0, "sigma": [1, 0.6], "deductible": 0.5, "limit": [3, null], "weights": [-1, 1], "count": poisson(2.0) }),
        json!({ "mu": 0, "sigma": [0, 0.7], "weights": [2.5, 1], "count": poisson(2.0) }),
        json!({ "mu": 0, "sigma": 0.8, "rho": 0.4, "count": poisson(20.0) }),
    ] {
        sweep(&model, 6.0, 4.0);
    }
}

#[test]
fn matrices_with_no_structure() {
    let entry = |i: usize, j: usize| {
        if i == j {
            1.0
        } else {
            0.3 + 0.12 * ((i * j + i + j) as f64).sin()
        }
    };
    sweep(
        &json!({ "mu": 0, "sigma": list(8, |i| 0.15 + 0.04 * i as f64), "corr": matrix(8, entry) }),
        9.0,
        2.0,
    );
    let legs = [[1.0, 0.87, 0.3], [0.87, 1.0, 0.43], [0.3, 0.43, 1.0]];
    sweep(
        &json!({ "mu": 0, "sigma": [0.2, 0.3, 0.5], "weights": [3, -2, -0.5], "corr": legs }),
        9.0,
        2.0,
    );
}
