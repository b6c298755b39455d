//! The moments of T in closed form, by the multinomial formula:
//!
//! ```text
//! E T^k = k! Σ exp(jᵀμ + jᵀΣj/2) / (j₁! ⋯ jₙ!),    over the j with j₁ + ⋯ + jₙ = k.
//! ```

use nalgebra::DMatrix;

use crate::base::{ln_add, ln_sum};
use crate::model::{Dependence, Term, Terms};

/// The most terms of the formula that are added up: some tens of milliseconds.
const BUDGET: f64 = 2e6;

/// ln E T^k from k = 0 up to `order`, or as far as the budget goes.
pub(super) fn ln_moments(terms: &Terms, order: usize) -> Vec<f64> {
    let kinds = terms.kinds();

    let series = match (terms.dependence(), terms.covariance()) {
        (Dependence::Independent, _) => factored(kinds, 0.0, order),
        (Dependence::Equal(rho), _) if terms.has_one_sigma() => factored(kinds, *rho, order),
        (_, Ok(covariance)) => enumerated(terms.vector(|t| t.mu).as_slice(), &covariance, order),
        _ => vec![0.0, terms.mean().ln()],
    };
    let terms = series.iter().take(order + 1).enumerate();
    terms.map(|(k, ln)| ln + ln_factorial(k)).collect()
}

fn ln_factorial(k: usize) -> f64 {
    libm::lgamma(k as f64 + 1.0)
}

/// ln(E T^k/k!) when jᵀΣj = (1 − ρ) Σ σᵢ²jᵢ² + ρσ²k², which makes it a product of power series.
fn factored(kinds: &[Term], rho: f64, order: usize) -> Vec<f64> {
    let order = order.min((10.0 * BUDGET / kinds.len() as f64).sqrt() as usize);
    let multiply = |a: &[f64], b: &[f64]| {
        Vec::from_iter((0..=order).map(|k| ln_sum((0..=k).map(|j| a[j] + b[k - j]))))
    };
    let mut product = vec![f64::NEG_INFINITY; order + 1];
    product[0] = 0.0;
    for kind in kinds {
        let term = |j: usize| {
            j as f64 * kind.mu + (1.0 - rho) * (j as f64 * kind.sigma).powi(2) / 2.0
                - ln_factorial(j)
        };
        let mut power = Vec::from_iter((0..=order).map(term));
        for bit in 0..=kind.copies.ilog2() {
            if bit > 0 {
                power = multiply(&power, &power);
            }
            if kind.copies >> bit & 1 == 1 {
                product = multiply(&product, &power);
            }
        }
    }
    let common = |k: usize| rho * (k as f64 * kinds[0].sigma).powi(2) / 2.0;
    (0..=order).map(|k| product[k] + common(k)).collect()
}

/// ln(E T^k/k!), term by term.
fn enumerated(mu: &[f64], covariance: &DMatrix<f64>, order: usize) -> Vec<f64> {
    let (mut reach, mut terms) = (0, 1.0);
    while reach < order {
        terms *= (mu.len() + reach + 1) as f64 / (reach + 1) as f64;
        if terms > BUDGET {
            break;
        }
        reach += 1;
    }
    let mut series = vec![f64::NEG_INFINITY; reach + 1];
    extend(mu, covariance, &mut Vec::new(), 0.0, &mut series);
    series
}

/// Adds the term for the ascending indices `chosen`, whose logarithm is `ln_term`, and every term
/// that continues them.
fn extend(
    mu: &[f64],
    covariance: &DMatrix<f64>,
    chosen: &mut Vec<usize>,
    ln_term: f64,
    series: &mut [f64],
) {
    series[chosen.len()] = ln_add(series[chosen.len()], ln_term);
    if chosen.len() + 1 == series.len() {
        return;
    }
    for next in chosen.last().copied().unwrap_or(0)..mu.len() {
        let shared: f64 = chosen.iter().map(|&i| covariance[(i, next)]).sum();
        let repeats = 1 + chosen.iter().filter(|&&i| i == next).count();
        let growth = mu[next] + shared + covariance[(next, next)] / 2.0 - (repeats as f64).ln();
        chosen.push(next);
        extend(mu, covariance, chosen, ln_term + growth, series);
        chosen.pop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Model;

    #[test]
    fn the_two_ways_agree_with_each_other_and_with_the_variance() {
        let model = Model::new(vec![0.1, -0.4, 0.1], 0.6).with_rho(-0.3);
        let terms = &Terms::new(&model).unwrap();
        let mu: Vec<_> = terms.each().map(|term| term.mu).collect();
        let slow = enumerated(&mu, &terms.covariance().unwrap(), 12);
        let fast = ln_moments(terms, 12);
        for k in 0..=12 {
            assert!((slow[k] + ln_factorial(k) - fast[k]).abs() < 1e-12);
        }
        assert!((fast[2].exp() - terms.variance() - terms.mean().powi(2)).abs() < 1e-12);
    }
}
