//! Takes an expansion's coefficients from a sum: from its exact law, or from its draws.

use std::cell::Cell;
use std::sync::Arc;

use super::{Expansion, Family, UNSEEN, expectations};
use crate::base::{Result, check, largest};
use crate::methods::approximate::Method;
use crate::methods::measure::Node;
use crate::methods::positive::BODY_DEPTH;
use crate::methods::{Measure, PositiveSum, laplace};

/// How far into the tails a rule reaches, in e-folds of density. High orders and strong tilts weigh
/// the far tails, which are slow to compute, so the shallowest that serves is used.
const DEPTHS: [f64; 6] = [BODY_DEPTH, 70.0, 120.0, 200.0, 380.0, 700.0];

/// Steps of a rule in one standard deviation of Z, at the finest. Only a reference so narrow
/// that its series diverges at once asks for more.
const FINEST: f64 = 1000.0;

/// Coefficients never wait for a tail that takes a slow route. They are called rough if it could
/// change them by more than [`UNSEEN`], and by more than this share of the last ones kept.
const SHARE_OF_LAST: f64 = 0.1;
/// A tilt does wait for such a tail, if the weight that it leaves on a rule's outermost node is more
/// than this, and more than this share of the tolerance. A looser law's rule ends sooner, tilted or not.
const MOST_CUT_OFF: f64 = 1e-5;
const CUT_OFF_SHARE: f64 = 0.1;

/// Weighted draws that are worth fewer equal ones than this give coefficients that are mostly noise.
const FEWEST_DRAWS: f64 = 30.0;

/// The first rule that resolves `frequency` and passes `suffices` at both ends, or else the deepest.
/// `suffices` is given the rule tilted by `theta`, and one of its outermost nodes.
fn deepen(
    sum: &PositiveSum,
    frequency: f64,
    theta: f64,
    suffices: &dyn Fn(&Measure, Node) -> bool,
) -> Result<(Arc<Measure>, bool)> {
    let mut rule = sum.body()?;
    let max_step = (2.0 / frequency).max(rule.log_moments().1 / FINEST);
    for depth in DEPTHS {
        rule = sum.rule(depth, max_step)?;
        let tilted = rule.tilted(theta);
        if (ends(sum, &rule)?.iter()).all(|&end| suffices(&tilted, tilted.nodes[end])) {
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

/// How small the term at an outermost node of a rule must be.
fn negligible(sum: &PositiveSum) -> f64 {
    (sum.tolerance() * 1e-3).clamp(1e-15, 1e-7)
}

/// Whether a deeper rule is not worth its wait.
fn is_too_slow(sum: &PositiveSum, end: Node) -> bool {
    end.weight < MOST_CUT_OFF.max(CUT_OFF_SHARE * sum.tolerance()) && sum.is_slow_beyond(end.z)
}

/// The shallowest rule that holds the law tilted by `theta`, at this frequency. It is not yet tilted.
pub(super) fn shallow_rule(sum: &PositiveSum, theta: f64, frequency: f64) -> Result<Arc<Measure>> {
    let suffices = |_: &Measure, end: Node| {
        theta == 0.0 || end.weight < negligible(sum) || is_too_slow(sum, end)
    };
    let (rule, reached) = deepen(sum, frequency, theta, &suffices)?;
    let allowed = "closer to 1/S: this tilt looks where the sum's density is below 1e-300";
    check::that(reached, "theta", theta, allowed).map(|_| rule)
}

/// A rule that serves for the moments of the tilted law. It is not yet tilted.
pub(crate) fn tilted_rule(sum: &PositiveSum, theta: f64) -> Result<Arc<Measure>> {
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
    let is_rough = Cell::new(false);
    let suffices = |tilted: &Measure, end: Node| {
        let sizes = expectations(family, order, tilted);
        let terms = expectations(family, order, &Measure::new([end]));
        // The coefficients of a diverging series need only be right relative to their size.
        let share = largest((0..=order).map(|k| terms[k].abs() / sizes[k].abs().max(1.0))).max(0.0);
        let last = largest(sizes.iter().rev().take(2).map(|a| a.abs()));
        let gives_up = share > negligible(sum) && is_too_slow(sum, end);
        if gives_up && share > UNSEEN.max(SHARE_OF_LAST * last.min(1.0)) {
            is_rough.set(true);
        }
        gives_up || share <= negligible(sum)
    };
    let frequency = family.frequency(order as f64);
    let (rule, reached) = deepen(sum, frequency, family.tilt(), &suffices)?;
    Ok((rule, reached && !is_rough.get()))
}

/// The expansion with exact coefficients.
pub(super) fn exact(sum: &PositiveSum, family: Arc<dyn Family>, order: usize) -> Result<Expansion> {
    let (rule, reached) = rule_for(sum, &*family, order)?;
    let mut expansion = Expansion::project(family, order, &rule);
    if !reached {
        let text = "The last coefficients depend on tails too far out to compute here, so they are \
                    rough. Lower K, or widen the reference.";
        expansion.warn("rough-coefficients", &[], text);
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
    let inflation: f64 = (pairs.map(|(new, old)| new.weight.powi(2) / old.weight)).sum();
    let effective = run.samples as f64 / inflation;
    if effective < FEWEST_DRAWS && inflation > 2.0 {
        let text = format!(
            "The tilt leaves the weight on about {effective:.0} of the draws, so these coefficients \
             are mostly noise. Lower θ, or sample the tilted sum itself."
        );
        expansion.warn("few-draws", &[("draws", effective)], &text);
    }
    Ok(expansion)
}
