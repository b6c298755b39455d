//! Choosing the order of an expansion by leave-one-out cross-validation, and by its tail.
//!
//! With g the fitted density of the logarithms, which makes the choice free of units, the score
//! ∫g² − (2/n) Σ g₋ᵢ(zᵢ) estimates the squared L² error of g, up to a constant. Given its
//! reference, g is a mean over the sample, so leaving a value out only takes away that value's own
//! term, and one pass scores every order. Equal values are left out together: otherwise each would
//! vouch for a spike at the others.
//!
//! That score hardly sees the tail. So the order minimises n·score/∫g², which varies like a χ²
//! statistic, plus the deviances at the sample's quantiles, and a cost for each that it misses.

use std::sync::Arc;

use super::Data;
use super::agreement::Quantile;
use crate::base::{Result, ascending, progress, smallest};
use crate::methods::approximate::expansion::{Expansion, Family, Polynomials};
use crate::methods::approximate::{Density, Method};
use crate::numeric::kernels::sum_of;
use crate::numeric::quadrature::panel;

/// The highest order that is tried, as in the paper.
const HIGHEST: usize = 40;
/// A value's own term is taken away this many times. Once is unbiased, but then the noise in the
/// scores too often picks a high order for plain lognormal data.
const OWN_TERM_SAFETY: f64 = 1.5;
/// A deviance up to this is taken for noise, so that no order is raised to chase it.
const NOISE: f64 = 2.0;
/// The cost of a quantile that the sample rules out, in units of deviance.
const MISS: f64 = 10.0;
/// A group of ties counts if it holds one value in this many. Rarer ones lie too close together for an
/// expansion to tell them apart.
const TIE_SHARE: usize = 100;
/// Radians of oscillation in a panel.
const PANEL_PHASE: f64 = 12.0;
/// Automatic references need under a hundred panels.
const MAX_PANELS: usize = 2_000;

pub(super) struct Validation {
    /// Up to the highest order tried.
    pub expansion: Expansion,
    pub scores: Vec<f64>,
    /// The order that was asked for, or else the one with the least loss.
    pub order: usize,
    pub loss: f64,
    /// Whether the sample rules out some quantile at that order.
    pub misses: bool,
}

impl Validation {
    pub fn new(data: &Data, family: Arc<dyn Family>, method: &Method) -> Result<Self> {
        progress::advance(2.0)?;
        let given = method.expansion_order()?;
        let highest = given.unwrap_or(HIGHEST.min(data.values.len()));
        let mut expansion = Expansion::project(family, highest, &data.law);
        if expansion.family.tilt() > 0.0 {
            expansion.end = data.quantile(1.0).ln() + data.law.log_moments().1 / 2.0;
        }
        let cuts = (data.quantiles.iter()).flat_map(|at| [at.low, at.unrounded, at.high]);
        let (z, weights) = rule(&expansion, cuts.map(f64::ln).filter(|z| z.is_finite()));
        // ∫g² is about 0.28/σ for a normal law.
        let unit = 0.28 / data.law.log_moments().1 / data.size();
        let (mut scores, mut losses, mut misses) = (Vec::new(), Vec::new(), Vec::new());
        let densities = expansion.by_order(&z);
        for (density, left_out) in densities.iter().zip(left_out_means(data, &expansion)) {
            let squares = sum_of(&weights, density, |weight, g| weight * g * g);
            let below = masses_below(&expansion, method, [&z, &weights, density]);
            let cdf = |x: f64| below[z.partition_point(|z| *z < x.ln())];
            let is_missed =
                |at: &&Quantile| !(at.admits(&cdf) && at.admits_sf(&cdf, below[z.len()]));
            let missed = data.quantiles.iter().filter(is_missed).count();
            let excess = |at: &Quantile| (at.deviance(&cdf) - NOISE).max(0.0);
            let cost = MISS * missed as f64 + data.quantiles.iter().map(excess).sum::<f64>();
            let score = Some(squares - 2.0 * left_out).filter(|score| score.is_finite());
            let score = score.unwrap_or(f64::INFINITY);
            scores.push(score);
            losses.push(score / unit + cost);
            misses.push(missed > 0);
        }
        // Orders that only repeat the reference differ by rounding; the lowest of them is taken.
        let least = smallest(&losses);
        let best = (losses.iter()).position(|loss| *loss <= least + 1e-8 * least.abs());
        let order = given.map_or(best.unwrap_or(0), |_| expansion.order());
        Ok(Self {
            loss: losses[order],
            misses: misses[order],
            expansion,
            scores,
            order,
        })
    }
}

/// The fit's mass below each node, and last its whole mass, in the form that `method` asks for.
fn masses_below(
    expansion: &Expansion,
    method: &Method,
    [z, weights, density]: [&[f64]; 3],
) -> Vec<f64> {
    let (mut below, is_clipped) = (vec![0.0], method.non_negative == Some(true));
    for i in 0..z.len() {
        let is_removed = is_clipped && (density[i] < 0.0 || z[i] > expansion.end);
        let part = weights[i] * density[i];
        below.push(below[i] + if is_removed { 0.0 } else { part });
    }
    let mass = if is_clipped { below[z.len()] } else { 1.0 };
    below.into_iter().map(|part| part / mass).collect()
}

/// Nodes and weights for integrals of the expansion, in panels that end at each of `cuts`.
fn rule(expansion: &Expansion, cuts: impl Iterator<Item = f64>) -> (Vec<f64>, Vec<f64>) {
    let (start, end) = expansion.body();
    // A gamma reference of small shape keeps some mass far to the left, where its panels are wide.
    let mut z = start - 20.0 / expansion.rate(start - 50.0);
    let mut edges = Vec::from_iter(cuts);
    while z < end && edges.len() < MAX_PANELS {
        edges.push(z);
        z += PANEL_PHASE / expansion.rate(z);
    }
    edges.push(z);
    let edges = ascending(edges);
    edges
        .windows(2)
        .flat_map(|ends| panel(ends[0], ends[1]))
        .unzip()
}

/// The logarithm of each tied value among the ascending `values`, with the weight of what its m copies
/// add to each other's density: m(m − 1)/n. Only large groups count.
pub(super) fn tie_weights(values: &[f64]) -> Vec<(f64, f64)> {
    let weighted = |group: &[f64]| {
        let pairs = group.len() as f64 * (group.len() - 1) as f64;
        (group[0].ln(), pairs / values.len() as f64)
    };
    (values.chunk_by(|a, b| a == b))
        .filter(|group| group.len() > 1 && group.len() * TIE_SHARE >= values.len())
        .map(weighted)
        .collect()
}

/// The mean over the sample of g₋ᵢ(zᵢ), for every order. What a value adds to the fitted density at
/// itself is f_ν Σ Q_k²/n.
fn left_out_means(data: &Data, expansion: &Expansion) -> Vec<f64> {
    let (family, nodes) = (&*expansion.family, &data.law.nodes);
    let z: Vec<_> = nodes.iter().map(|node| node.z).collect();
    let weights = Vec::from_iter(nodes.iter().map(|node| node.weight));
    let mean = |values: &[f64]| sum_of(&weights, values, |w, x| w * x);
    let (own_z, own_weights): (Vec<_>, Vec<_>) = (nodes.iter())
        .map(|node| (node.z, node.weight))
        .chain(data.ties.iter().copied())
        .unzip();
    let mut roots = Polynomials::scaled(family, &own_z, |z| family.ln_density(z) / 2.0);
    let mut own = Vec::new();
    for _ in &expansion.coefficients {
        let of_order = sum_of(&own_weights, &roots.values, |w, root| w * root * root);
        own.push(own.last().unwrap_or(&0.0) + of_order);
        roots.advance();
    }
    // A reference that matches some moments has fitted them too, so every order pays for those.
    let leading = expansion.coefficients[1..].iter().take(2);
    let matched = leading.take_while(|a| a.abs() < 1e-7).count();
    let left_out = |(k, fitted): (usize, &Vec<f64>)| {
        (data.size() * mean(fitted) - OWN_TERM_SAFETY * own[k.max(matched)]) / (data.size() - 1.0)
    };
    let densities = expansion.by_order(&z);
    densities.iter().enumerate().map(left_out).collect()
}
