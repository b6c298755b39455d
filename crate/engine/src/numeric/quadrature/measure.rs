//! Gauss rules for a discrete measure.

use nalgebra::{DMatrix, DVector};

/// The Gauss rules of 1, 2, 3… nodes for these points and positive weights, as far as they exist.
/// A rule of m nodes has the measure's moments up to degree 2m − 1.
///
/// Lanczos's process gives the Jacobi matrix, whose eigenvalues are the nodes (Golub and Welsch, 1969).
pub(crate) fn gauss_rules(points: &[(f64, f64)]) -> impl Iterator<Item = Vec<(f64, f64)>> {
    let total: f64 = points.iter().map(|point| point.1).sum();
    let origin = points[0].0;
    let column =
        |f: &dyn Fn(&(f64, f64)) -> f64| DVector::from_iterator(points.len(), points.iter().map(f));
    let places = column(&|point| point.0 - origin);
    let mut basis = vec![column(&|point| (point.1 / total).sqrt())];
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
        let node = |k: usize| {
            (
                origin + eigen.eigenvalues[k],
                total * eigen.eigenvectors[(0, k)].powi(2),
            )
        };
        Some((0..=last).map(node).collect())
    })
}

#[cfg(test)]
mod tests {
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
