//! The least value of T, which is positive if some mix of the Xᵢ has no variance.

use nalgebra::{DMatrix, DVector};

use crate::numeric::special::ln_sum;

/// The infimum of Σ exp(μ + Lξ) and its rounding, by Newton's method. Terms that can be driven to 0
/// lose a factor e at each step.
pub(super) fn least_value(mu: &DVector<f64>, loadings: &DMatrix<f64>) -> (f64, f64) {
    let ln_total = |logs: &DVector<f64>| ln_sum(logs.iter().copied());
    let (mut logs, mut gain) = (mu.clone(), 1.0);
    for _ in 0..600 {
        let level = ln_total(&logs);
        let shares = logs.map(|x| (x - level).exp());
        let gradient = loadings.tr_mul(&shares);
        let mut hessian = super::weighted_gram(loadings, &shares);
        for (j, column) in loadings.column_iter().enumerate() {
            hessian[(j, j)] += 1e-13 * hessian[(j, j)] + 1e-18 * column.amax().powi(2);
        }
        let Some(factor) = hessian.cholesky() else {
            break;
        };
        let solved = factor.solve(&gradient);
        gain = gradient.dot(&solved);
        let step = loadings * solved;
        let lengths = (0..40).map(|halvings| 0.5f64.powi(halvings));
        let Some(next) = lengths
            .map(|length| &logs - &step * length)
            .find(|next| ln_total(next) < level)
        else {
            break;
        };
        logs = next;
    }
    let level = ln_total(&logs);
    let rounding = 8.0 * f64::EPSILON * (4.0 + mu.amax() + (mu.len() as f64).sqrt());
    (level.exp(), level.exp() * (rounding + 2.0 * gain))
}
