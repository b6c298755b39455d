//! Quadrature rules for expectations under the law of a positive sum.

use crate::numeric::quadrature::panels;

/// Keeps a careless `max_step` from exhausting memory.
const MOST_PANELS: f64 = 2_000.0;

/// Ascending values of Z = ln T, each with the logarithm of its weight: E g(Z) = Σ weight·g(z).
pub(crate) type Rule = Vec<(f64, f64)>;

/// Gauss–Legendre panels over a stretch of some variable, which `point` maps to Z and to that
/// variable's log density.
pub(crate) fn cover(from: f64, to: f64, max_step: f64, point: &dyn Fn(f64) -> (f64, f64)) -> Rule {
    // A panel's middle nodes are a tenth of it apart.
    let count = ((to - from) / (10.0 * max_step)).ceil();
    let nodes = panels(from, to, count.clamp(1.0, MOST_PANELS)).map(|(at, weight)| {
        let (z, ln_density) = point(at);
        (z, ln_density + weight.ln())
    });
    nodes.filter(|node| node.1 > f64::NEG_INFINITY).collect()
}

/// Points from the `centre` of a law of Z to `end`, in steps that start at its `spread` and grow.
pub(crate) fn steps_outwards(centre: f64, spread: f64, end: f64) -> impl Iterator<Item = f64> {
    let next = move |&z: &f64| {
        let step = spread.min(1.0).max(0.4 * (z - centre).abs());
        (z != end && z.is_finite()).then(|| end.max(z - step).min(z + step))
    };
    std::iter::successors(Some(centre), next).skip(1)
}
