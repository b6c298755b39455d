//! Takes an expansion's coefficients from a sum: from its exact law, or from its draws.

use std::sync::Arc;

use super::{Expansion, Family, expectations};
use crate::base::{Error, Result, Shown};
use crate::methods::approximate::Method;
use crate::methods::measure::Node;
use crate::methods::positive::BODY_DEPTH;
use crate::methods::{Diagnostic, Measure, PositiveSum, laplace};

/// How far into the tails a rule reaches, in e-folds of density. High orders and strong tilts weigh
/// the far tails, which are slow to compute, so the shallowest that serves is used.
const DEPTHS: [f64; 6] = [BODY_DEPTH, 70.0, 120.0, 200.0, 380.0, 700.0];

/// Steps of a rule in one standard deviation of Z, at the finest. Only a reference so narrow
/// that its series diverges at once asks for more.
const FINEST: f64 = 1000.0;

/// A change in a coefficient that is below the first, or below this share of the last ones kept,
/// shows in no plot and in no L² error's first two digits.
const UNSEEN: f64 = 1e-6;
const SHARE_OF_LAST: f64 = 0.1;

/// Weighted draws that are worth fewer equal ones than this give coefficients that are mostly noise.
const FEWEST_DRAWS: f64 = 30.0;

/// The first rule that resolves `frequency` and passes `reaches`, or else the deepest; and whether
/// it passed.
fn deepen(
    sum: &PositiveSum,
    frequency: f64,
    reaches: &dyn Fn(&Measure, &[usize]) -> bool,
) -> Result<(Arc<Measure>, bool)> {
    let mut rule = sum.body()?;
    let max_step = (2.0 / frequency).max(rule.log_moments().1 / FINEST);
    for depth in DEPTHS {
        rule = sum.rule(depth, max_step)?;
        if reaches(&rule, &ends(sum, &rule)?) {
            return Ok((rule, true));
        }
    }
    Ok((rule, false))
}

/// The outermost nodes of a rule. Where it starts at the least value of T, nothing lies beyond.
pub(super) fn ends(sum: &PositiveSum, rule: &Measure) -> Result<Vec<usize>> {
    let last = rule.nodes.len() - 1;
    let (first_z, last_z) = (rule.nodes[0].z, rule.nodes[last].z);
    let at_floor = first_z - sum.floor()?.ln() < 0.01 * (last_z - first_z);
    Ok([0, last][usize::from(at_floor)..].to_vec())
}

/// How small the term at an outermost node of a rule must be, if the series is cut off at
/// coefficients of about the size `last`. A tail that only a slower route reaches is computed only
/// if it would show beside that.
fn negligible(sum: &PositiveSum, end: &Node, last: f64) -> f64 {
    let strict = (sum.tolerance() * 1e-3).clamp(1e-15, 1e-7);
    match sum.is_past_the_body_route(end.z) {
        Ok(true) => UNSEEN.max(SHARE_OF_LAST * last.min(1e-2)),
        _ => strict,
    }
}

/// The shallowest rule that holds the law tilted by `theta`, at this frequency. It is not yet tilted.
pub(super) fn shallow_rule(sum: &PositiveSum, theta: f64, frequency: f64) -> Result<Arc<Measure>> {
    let reaches = |rule: &Measure, ends: &[usize]| {
        let nodes = rule.tilted(theta).nodes;
        ends.iter()
            .all(|&end| nodes[end].weight < negligible(sum, &nodes[end], 0.0))
    };
    match deepen(sum, frequency, &reaches)? {
        (rule, reached) if reached || theta == 0.0 => Ok(rule),
        _ => {
            let allowed = "closer to 1/S: this tilt looks where the sum's density is below 1e-300";
            Err(Error::invalid("theta", Shown(theta), allowed))
        }
    }
}

/// A rule that serves for the moments of the tilted law. It is not yet tilted.
pub(super) fn tilted_rule(sum: &PositiveSum, theta: f64) -> Result<Arc<Measure>> {
    // The factor e^(−θT) is a bump of width 1/√(θT) in z.
    let curvature = theta * shallow_rule(sum, theta, 0.0)?.tilted(theta).moments().0;
    shallow_rule(sum, theta, 8.0 * (1.0 + curvature).sqrt())
}

/// A rule that serves for the polynomials of `family` up to `order`, and whether it truly does.
pub(super) fn rule_for(
    sum: &PositiveSum,
    family: &dyn Family,
    order: usize,
) -> Result<(Arc<Measure>, bool)> {
    deepen(sum, family.frequency(order as f64), &|rule, ends| {
        let tilted = rule.tilted(family.tilt());
        let sizes = expectations(family, order, &tilted);
        let last = sizes
            .iter()
            .rev()
            .take(2)
            .fold(0.0, |most, a| a.abs().max(most));
        ends.iter().all(|&end| {
            let negligible = negligible(sum, &tilted.nodes[end], last);
            let terms = expectations(family, order, &Measure::new([tilted.nodes[end]]));
            // The coefficients of a diverging series need only be right relative to their size.
            let small = |(term, size): (&f64, &f64)| {
                !size.is_finite() || term.abs() <= negligible * size.abs().max(1.0)
            };
            terms.iter().zip(&sizes).all(small)
        })
    })
}

/// The expansion with exact coefficients.
pub(super) fn exact(sum: &PositiveSum, family: Arc<dyn Family>, order: usize) -> Result<Expansion> {
    let (rule, reached) = rule_for(sum, &*family, order)?;
    let mut expansion = Expansion::project(family, order, &rule);
    if !reached {
        let text = "The last coefficients depend on tails too far out to tabulate, so they are \
                    rough. Lower K, or widen the reference.";
        expansion
            .diagnostics
            .push(Diagnostic::warning("rough-coefficients", &[], text));
    }
    Ok(expansion)
}

/// The expansion with coefficients that are means over draws of the sum.
pub(super) fn simulated(
    sum: &PositiveSum,
    family: Arc<dyn Family>,
    order: usize,
    method: &Method,
) -> Result<Expansion> {
    let run = method.run(sum)?;
    let draws = laplace::empirical_law(sum, run, 0.0)?;
    let tilted = draws.tilted(family.tilt());
    let mut expansion = Expansion::project(family, order, &draws);
    expansion.simulation = run.parameters();
    // Σ (tilted weight)² over the draws, each node standing for weight × samples of them.
    let pairs = tilted.nodes.iter().zip(&draws.nodes);
    let inflation: f64 = pairs
        .map(|(new, old)| new.weight.powi(2) / old.weight)
        .sum();
    let effective = run.samples as f64 / inflation;
    if effective < FEWEST_DRAWS && inflation > 2.0 {
        let text = format!(
            "The tilt leaves the weight on about {effective:.0} of the draws, so these coefficients \
             are mostly noise. Lower θ, or sample the tilted sum itself."
        );
        expansion.diagnostics.push(Diagnostic::warning(
            "few-draws",
            &[("draws", effective)],
            text,
        ));
    }
    Ok(expansion)
}
