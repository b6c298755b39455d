//! Gauss rules: Legendre's, Hermite's, and those of a discrete measure.

use std::sync::LazyLock;

use nalgebra::{DMatrix, DVector};

/// The nodes of a [`panel`]. They integrate twelve radians of oscillation, or as many e-folds of
/// decay, to rounding.
pub(crate) const PANEL_NODES: usize = 16;

/// The nodes and positive weights of the Gauss–Legendre rule between two points.
pub(crate) fn panel(from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss_legendre(PANEL_NODES));
    let half = 0.5 * (to - from);
    (RULE.iter()).map(move |(node, weight)| (from + half * (1.0 + node), half.abs() * weight))
}

/// The same on `count` equal panels.
pub(crate) fn panels(from: f64, to: f64, count: f64) -> impl Iterator<Item = (f64, f64)> {
    let edge = move |index: usize| from + (to - from) * index as f64 / count;
    (0..count as usize).flat_map(move |index| panel(edge(index), edge(index + 1)))
}

/// The nodes, ascending, and weights of the Gauss–Legendre rule on (−1, 1).
pub(crate) fn gauss_legendre(order: usize) -> Vec<(f64, f64)> {
    let n = order as f64;
    let legendre = |x: f64| {
        let (below, top) = (1..order).fold((1.0, x), |(below, top), k| {
            let k = k as f64;
            (top, ((2.0 * k + 1.0) * x * top - k * below) / (k + 1.0))
        });
        (top, n * (x * top - below) / (x * x - 1.0))
    };
    let node = |i: usize| {
        // Five of Newton's steps from this asymptotic form reach the last bit.
        let start = -(std::f64::consts::PI * (i as f64 + 0.75) / (n + 0.5)).cos();
        let x = (0..5).fold(start, |x, _| x - legendre(x).0 / legendre(x).1);
        (x, 2.0 / ((1.0 - x * x) * legendre(x).1.powi(2)))
    };
    (0..order).map(node).collect()
}

/// Nodes and log weights for the standard normal density.
///
/// The nodes are the eigenvalues of the matrix of the polynomials' recurrence (Golub and Welsch).
/// A weight is 1/Σ Q_k² there, which keeps its relative accuracy however small it is.
pub(crate) fn gauss_hermite(order: usize) -> Vec<(f64, f64)> {
    let entry = |i: usize, j: usize| f64::from(i.abs_diff(j) == 1) * (i.max(j) as f64).sqrt();
    let nodes = DMatrix::from_fn(order, order, entry).symmetric_eigenvalues();
    let with_weight = |&z: &f64| {
        let (mut below, mut top, mut squares) = (0.0, 1.0, 0.0);
        for k in (0..order).map(|k| k as f64) {
            squares += top * top;
            (below, top) = (top, (z * top - k.sqrt() * below) / (k + 1.0).sqrt());
        }
        (z, -f64::ln(squares))
    };
    nodes.iter().map(with_weight).collect()
}

/// The Gauss rules of 1, 2, 3… nodes for these points and positive weights, as far as they exist.
/// A rule of m nodes has the measure's moments up to degree 2m − 1.
///
/// Lanczos's process gives the Jacobi matrix, whose eigenvalues are the nodes (Golub and Welsch, 1969).
pub(crate) fn gauss_rules(points: &[(f64, f64)]) -> impl Iterator<Item = Vec<(f64, f64)>> {
    let total: f64 = points.iter().map(|point| point.1).sum();
    let origin = points[0].0;
    let places = DVector::from_fn(points.len(), |i, _| points[i].0 - origin);
    let mut basis = vec![DVector::from_fn(points.len(), |i, _| {
        (points[i].1 / total).sqrt()
    })];
    let mut jacobi = DMatrix::zeros(0, 0);
    std::iter::from_fn(move || {
        let last = jacobi.nrows();
        let mut next = basis.get(last)?.component_mul(&places);
        jacobi.resize_mut(last + 1, last + 1, 0.0);
        for (k, vector) in basis.iter().enumerate() {
            jacobi[(last, k)] = vector.dot(&next);
        }
        // The second pass removes what rounding left in the first.
        for vector in basis.iter().chain(&basis) {
            next.axpy(-vector.dot(&next), vector, 1.0);
        }
        basis.extend(next.try_normalize(1e-14 * places.amax()));
        let eigen = jacobi.clone().symmetric_eigen();
        let weights = eigen.eigenvectors.row(0).map(|v| total * v * v);
        let node = |k: usize| (origin + eigen.eigenvalues[k], weights[k]);
        Some((0..=last).map(node).collect())
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn gauss_legendre_is_exact_to_its_degree() {
        let sum: f64 = super::gauss_legendre(16)
            .iter()
            .map(|(x, w)| w * x.powi(30))
            .sum();
        assert!((sum * 15.5 - 1.0).abs() < 1e-14);
    }

    #[test]
    fn gauss_hermite_has_every_node_and_gives_the_lognormal_mean() {
        assert!(
            (1..=200)
                .step_by(13)
                .all(|order| super::gauss_hermite(order).len() == order)
        );
        let mean: f64 = super::gauss_hermite(64)
            .iter()
            .map(|(z, ln)| (3.0 * z + ln).exp())
            .sum();
        assert!((mean.ln() - 4.5).abs() < 1e-13);
    }

    #[test]
    fn a_rule_has_the_moments_of_its_measure() {
        let points: Vec<_> = (1..=9)
            .map(|k| (f64::from(k), 1.0 / f64::from(k)))
            .collect();
        let moment = |rule: &[(f64, f64)], power: i32| {
            rule.iter().map(|(x, w)| w * x.powi(power)).sum::<f64>()
        };
        let rules: Vec<_> = super::gauss_rules(&points).collect();
        assert_eq!(rules.len(), points.len());
        for rule in rules {
            let power = 2 * rule.len() as i32 - 1;
            assert!((moment(&rule, power) / moment(&points, power) - 1.0).abs() < 1e-12);
        }
    }
}
