//! The Gauss–Hermite rule.

use nalgebra::DMatrix;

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

#[cfg(test)]
mod tests {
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
}
