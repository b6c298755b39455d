//! A quadrature rule over ln V, the logarithm of a copula's frailty.
//!
//! Given V, the terms' joint density depends on it only through (Vy)ⁿ·e^(−Vy), where y = Σ ψ⁻¹(uᵢ). In
//! ln V that is a bump about 1/√n wide. So V's law is first made discrete on a grid much finer than
//! the bump, and then each cell of that grid is replaced by the shortest Gauss rule that integrates
//! every such bump well enough.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use crate::base::Sorting;
use crate::model::{CopulaFamily, Generator};
use crate::numeric::quadrature::gauss_rules;
use crate::numeric::special::{exp_remainder, norm_cdf};

/// The fine grid's step, in widths of the bump. The trapezoid rule is then right to 1e-13.
const FINE_STEP: f64 = 0.65;
/// A cell's width, in widths of the bump.
const CELL_WIDTH: f64 = 8.0;
/// A step in ln E that integrates the density of an exponential variable E to the last digits.
const EXPONENTIAL_STEP: f64 = 0.25;
/// Frank's frailty is a whole number. Around this value its sum is blended into an integral, over
/// a normal transition of this width in ln V.
const FRANK_BLEND: (f64, f64) = (100.0, 0.1);

/// Values of ln V, each with its weight.
pub(super) type Nodes = Vec<(f64, f64)>;

/// The rule for one stretch of ln V.
pub(super) struct Cell {
    pub nodes: Nodes,
    /// The total variation distance between the terms' laws under the rule and under V itself.
    pub error: f64,
    /// The error that it was allowed.
    pub allowed: f64,
}

/// The cells for `n` terms, which leave out a mass of at most `left_out` at either end.
/// `allowed` gives the error that a cell may have, from the mass of V above its start.
pub(super) fn cells(
    generator: &Generator,
    n: usize,
    left_out: [f64; 2],
    allowed: &dyn Fn(f64) -> f64,
) -> Vec<Cell> {
    let n = n as f64;
    let mut fine = discretised(generator, n, 3.0 - left_out[0].min(left_out[1]).ln());
    fine.order_by(|a, b| a.0.total_cmp(&b.0));
    let total: f64 = fine.iter().map(|node| node.1).sum();
    for most in left_out {
        let mut mass = 0.0;
        fine.retain(|node| {
            mass += node.1 / total;
            mass > 0.5 * most && node.1 > 0.0
        });
        fine.reverse();
    }
    fine.iter_mut().for_each(|node| node.1 /= total);
    let index = |node: &(f64, f64)| (node.0 * n.sqrt() / CELL_WIDTH).floor();
    let mut above = 0.0;
    let cells = fine.chunk_by(|a, b| index(a) == index(b)).rev();
    let cells = cells.map(|cell| {
        above += cell.iter().map(|node| node.1).sum::<f64>();
        let with_error = |nodes: Nodes| Cell {
            error: distance(cell, &nodes, n),
            allowed: allowed(above),
            nodes,
        };
        let mut rules = gauss_rules(cell).map(with_error);
        (rules.find(|rule| rule.error <= rule.allowed)).unwrap_or_else(|| with_error(cell.to_vec()))
    });
    cells.collect()
}

/// ∫ |Σ weight·bump(ln V + ln y)| d ln y, over the difference of two rules.
fn distance(first: &[(f64, f64)], second: &[(f64, f64)], n: f64) -> f64 {
    let (from, to) = (first[0].0, first[first.len() - 1].0);
    let (step, reach) = (0.5 / n.sqrt(), 4.0 / n.sqrt() + 10.0 / n);
    let bumps = |rule: &[(f64, f64)], centre: f64| -> f64 {
        let bump = |u: f64| (n * (u - u.exp_m1())).exp() * (n / (2.0 * PI)).sqrt();
        rule.iter().map(|(v, w)| w * bump(v - centre)).sum()
    };
    let gap = |centre: f64| (bumps(first, centre) - bumps(second, centre)).abs();
    let count = ((to - from + 2.0 * reach) / step) as usize;
    (0..count)
        .map(|k| step * gap(from - reach + step * k as f64))
        .sum()
}

/// The multiples of `step` between two points.
fn grid(from: f64, to: f64, step: f64) -> impl Iterator<Item = (i64, f64)> {
    ((from / step).ceil() as i64..=(to / step).floor() as i64).map(move |k| (k, k as f64 * step))
}

/// A fine rule for ln V, out to masses of e^−`depth`, with weights up to a common factor.
fn discretised(generator: &Generator, n: f64, depth: f64) -> Nodes {
    let theta = generator.theta;
    let step = FINE_STEP / (n + 3.0).sqrt();
    match generator.family {
        // V is gamma, of shape 1/θ.
        CopulaFamily::Clayton => {
            let reach = depth * theta + (2.0 * depth * theta).sqrt();
            let step = FINE_STEP / (n + 3.0 + 1.0 / theta).sqrt();
            let node = |(_, u): (i64, f64)| (u - theta.ln(), (-exp_remainder(u) / theta).exp());
            grid(-reach, reach.ln_1p(), step).map(node).collect()
        }
        // P(V = k) is proportional to (1 − e^−θ)ᵏ/k.
        CopulaFamily::Frank => {
            let (ln_ratio, (middle, width)) = (generator.ln_scale, FRANK_BLEND);
            let score = |ln_v: f64| (ln_v - middle.ln()) / width;
            let whole = grid(1.0, middle * (8.0 * width).exp(), 1.0);
            let whole =
                whole.map(|(_, k)| (k.ln(), norm_cdf(-score(k.ln())) * (k * ln_ratio).exp() / k));
            let step = step.min(FINE_STEP * width);
            let rest = grid(middle.ln() - 8.0 * width, depth.ln() + theta, step);
            let rest =
                rest.map(|(_, u)| (u, norm_cdf(score(u)) * (u.exp() * ln_ratio).exp() * step));
            whole.chain(rest).collect()
        }
        // ln V = g(A) − (θ − 1)·ln E, for a uniform angle A and an exponential E.
        CopulaFamily::Gumbel => {
            let (excess, mut weights) = (theta - 1.0, BTreeMap::new());
            let inner_step = step.min(EXPONENTIAL_STEP * excess);
            let outer_step = (step.max(EXPONENTIAL_STEP * excess) / theta).min(EXPONENTIAL_STEP);
            for (_, logit) in grid(-depth, depth, outer_step) {
                let shares = [-logit, logit].map(|odds| 1.0 / (1.0 + odds.exp()));
                let (centre, outer) = (generator.kanter(shares), shares[0] * shares[1]);
                let range = [-depth.ln(), depth + outer.ln()].map(|end| centre + excess * end);
                for (index, ln_v) in grid(range[0], range[1], inner_step) {
                    let ln_e = (centre - ln_v) / excess;
                    *weights.entry(index).or_insert(0.0) += outer * (ln_e - ln_e.exp()).exp();
                }
            }
            let node = |(index, weight): (i64, f64)| (index as f64 * inner_step, weight);
            weights.into_iter().map(node).collect()
        }
    }
}
