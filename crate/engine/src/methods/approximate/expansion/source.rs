//! Takes an expansion's coefficients from a sum: from its exact law, or from its draws.

use std::sync::Arc;

use super::{Expansion, Family, expectations};
use crate::base::Shown;
use crate::methods::approximate::measure::Measure;
use crate::methods::approximate::{Method, cache};
use crate::{Error, LognormalSum, Result};

/// How far into the tails a rule reaches, in e-folds of density. High orders and strong tilts
/// weigh the far tails, which are slow to compute, so the shallowest that serves is used.
const DEPTHS: [f64; 6] = [40.0, 70.0, 120.0, 200.0, 380.0, 700.0];

/// Steps of a rule in one standard deviation of Z, at the finest. Only a reference so narrow
/// that its series diverges at once asks for more.
const FINEST: f64 = 1000.0;

/// The exact law of Z, good for smooth functions that grow slowly.
pub(super) fn body(sum: &LognormalSum) -> Result<Arc<Measure>> {
    cache::rule(sum, DEPTHS[0], f64::INFINITY)
}

/// A z that Z passes about once in 10⁵ times.
pub(super) fn upper_end(sum: &LognormalSum) -> Result<f64> {
    let (rule, mut tail) = (body(sum)?, 0.0);
    let last = rule.ln_weight.iter().rposition(|ln| {
        tail += ln.exp();
        tail > 1e-5
    });
    Ok(rule.z[last.unwrap_or(0)])
}

/// The first rule that passes `reaches`, or else the deepest, and whether it passed.
fn deepen(
    sum: &LognormalSum,
    frequency: f64,
    reaches: &dyn Fn(&Measure) -> bool,
) -> Result<(Arc<Measure>, bool)> {
    let mut rule = body(sum)?;
    let max_step = (2.0 / frequency).max(rule.mean_and_sd(&|z| z).1 / FINEST);
    for depth in DEPTHS {
        rule = cache::rule(sum, depth, max_step)?;
        if reaches(&rule) {
            return Ok((rule, true));
        }
    }
    Ok((rule, false))
}

/// The outermost points of a rule. Where it starts at the least value of T, nothing lies beyond.
fn ends(sum: &LognormalSum, rule: &Measure) -> Vec<Measure> {
    let floor =
        (sum.law().and_then(|law| law.end(crate::law::Side::Lower))).map_or(0.0, |end| end.value);
    let last = rule.z.len() - 1;
    let at_floor = rule.z[0] - floor.ln() < 0.01 * (rule.z[last] - rule.z[0]);
    let point = |end: &usize| Measure {
        z: vec![rule.z[*end]],
        ln_weight: vec![rule.ln_weight[*end]],
    };
    [0, last][usize::from(at_floor)..]
        .iter()
        .map(point)
        .collect()
}

/// How small the outermost terms of an expectation must be.
fn negligible(sum: &LognormalSum) -> f64 {
    (sum.tolerance() * 1e-3).clamp(1e-15, 1e-7)
}

/// The exact law of Z, not yet tilted, on a rule that serves for e^(−θT).
pub(super) fn tilted_rule(sum: &LognormalSum, theta: f64) -> Result<Arc<Measure>> {
    let weigh = |rule: &Measure| rule.tilted(theta).0;
    let reaches = |rule: &Measure| {
        ends(sum, &weigh(rule))
            .iter()
            .all(|end| end.ln_weight[0] < negligible(sum).ln())
    };
    let (coarse, _) = deepen(sum, 0.0, &reaches)?;
    // The factor e^(−θT) is a bump of width 1/√(θT) in z.
    let curvature = theta * weigh(&coarse).mean_and_sd(&f64::exp).0;
    match deepen(sum, 8.0 * (1.0 + curvature).sqrt(), &reaches)? {
        (rule, true) => Ok(rule),
        _ => Err(Error::invalid(
            "theta",
            Shown(theta),
            "closer to 1/S: this tilt looks where the sum's density is below 1e-300",
        )),
    }
}

/// A rule that serves for the polynomials of `family` up to `order`, and whether it truly does.
pub(super) fn rule_for(
    sum: &LognormalSum,
    family: &dyn Family,
    order: usize,
) -> Result<(Arc<Measure>, bool)> {
    deepen(sum, family.frequency(order as f64), &|rule| {
        let tilted = rule.tilted(family.tilt()).0;
        let edges: Vec<_> = ends(sum, &tilted)
            .iter()
            .map(|end| expectations(family, order, end))
            .collect();
        let small = |sizes: &[f64]| {
            edges
                .iter()
                .flat_map(|edge| edge.iter().zip(sizes))
                .all(|(term, size)| {
                    !size.is_finite() || term.abs() <= negligible(sum) * size.abs().max(1.0)
                })
        };
        // The coefficients of a diverging series need only be right relative to their size.
        small(&vec![1.0; order + 1]) || small(&expectations(family, order, &tilted))
    })
}

/// The expansion with exact coefficients.
pub(super) fn exact(
    sum: &LognormalSum,
    family: Arc<dyn Family>,
    order: usize,
) -> Result<Expansion> {
    let (rule, reached) = rule_for(sum, &*family, order)?;
    let mut expansion = Expansion::project(family, order, &rule);
    if !reached {
        let warning = "The last coefficients depend on tails too far out to tabulate, so they are \
                       rough. Lower K, or widen the reference.";
        expansion.warnings.push(warning.into());
    }
    Ok(expansion)
}

/// The expansion with coefficients that are means over draws of the sum.
pub(super) fn simulated(
    sum: &LognormalSum,
    family: Arc<dyn Family>,
    order: usize,
    method: &Method,
) -> Result<Expansion> {
    let run = cache::Run::new(sum, method)?;
    let draws = cache::draws(sum, run, 0.0)?;
    let mut expansion = Expansion::project(family, order, &draws);
    expansion.simulation = run.parameters();
    let tilted = draws.tilted(expansion.family.tilt()).0;
    // Σ (tilted weight)² over the draws, each point standing for weight × samples of them.
    let inverse: f64 = tilted
        .points()
        .zip(draws.points())
        .map(|(new, old)| (2.0 * new.1 - old.1).exp())
        .sum();
    let effective = run.samples as f64 / inverse;
    if effective < 30.0 && inverse > 2.0 {
        expansion.warnings.push(format!(
            "The tilt leaves the weight on about {effective:.0} of the draws, so these coefficients \
             are mostly noise. Lower θ, or sample the tilted sum itself."
        ));
    }
    Ok(expansion)
}
