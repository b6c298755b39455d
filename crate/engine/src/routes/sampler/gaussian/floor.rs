//! The least value of T, which is positive if some mix of the Xᵢ has no variance.

use nalgebra::{DMatrix, DVector};

use crate::base::{Estimate, ln_sum};
use crate::model::Terms;

/// A variance this small, relative to those that it is made from, is what the search for it leaves.
const NO_VARIANCE: f64 = 1e-12;

/// Whether the terms are positive, and some mix of their logarithms is constant.
pub(super) fn exists(terms: &Terms) -> bool {
    terms
        .if_positive()
        .and_then(Terms::min_variance)
        .is_some_and(|least| {
            let parts = terms.kinds().iter().zip(&least.weights);
            let unmixed: f64 = parts
                .map(|(kind, weight)| kind.copies as f64 * (weight * kind.sigma).powi(2))
                .sum();
            least.variance <= NO_VARIANCE * unmixed
        })
}

/// The ξ at which Σ exp(μ + Lξ) is least, and that value with its rounding, by Newton's method. Terms that can be driven to 0
/// lose a factor e at each step.
pub(super) fn least_value(mu: &DVector<f64>, loadings: &DMatrix<f64>) -> (DVector<f64>, Estimate) {
    let ln_total = |logs: &DVector<f64>| ln_sum(logs.iter().copied());
    let (mut point, mut logs, mut gain) = (DVector::zeros(loadings.ncols()), mu.clone(), 1.0);
    for _ in 0..600 {
        let ln_least = ln_total(&logs);
        let shares = logs.map(|x| (x - ln_least).exp());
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
        let step = loadings * &solved;
        let mut lengths = (0..40).map(|halvings| 0.5f64.powi(halvings));
        let Some(length) = lengths.find(|length| ln_total(&(&logs - &step * *length)) < ln_least)
        else {
            break;
        };
        logs -= step * length;
        point -= solved * length;
    }
    let ln_least = ln_total(&logs);
    let rounding = 8.0 * f64::EPSILON * (4.0 + mu.amax() + (mu.len() as f64).sqrt());
    (
        point,
        Estimate::new(1.0, rounding + 2.0 * gain).scaled(ln_least.exp()),
    )
}
