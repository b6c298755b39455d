//! Schwartz and Yeh's lognormal, with Safak's extension to correlated terms.
//!
//! Add the terms one at a time, and treat the logarithm Y of each partial sum as normal. With the
//! next term's logarithm X, and W = X − Y, the new partial sum has the logarithm Y + g(W), where
//! g(w) = ln(1 + e^w). With p = E g′(W), Stein's lemma gives
//!
//! ```text
//! E (Y + g) = E Y + E g,
//! Var (Y + g) = Var Y + Var g + 2p Cov(Y, W),
//! Cov(Y + g, Xⱼ) = (1 − p) Cov(Y, Xⱼ) + p Cov(X, Xⱼ).
//! ```
//!
//! These are exact for two terms. For more, the result depends a little on their order, so they
//! are always taken by falling median.

use super::{Fit, Lognormal, Method, Registration};
use crate::base::{Result, Sorting, ln_add, progress};
use crate::methods::PositiveSum;
use crate::model::Dependence;
use crate::numeric::special::ln_phi;

pub(crate) const REGISTRATION: Registration = Registration {
    name: "schwartz-yeh",
    title: "Schwartz–Yeh",
    options: &[],
    fit,
};

/// A normal density is below rounding this many standard deviations out.
const REACH: f64 = 8.5;
/// The milliseconds that adding a term takes, roughly.
const TERM_COST: f64 = 3e-3;

impl Method {
    /// One lognormal, whose μ and σ approximate the mean and standard deviation of ln S.
    pub fn schwartz_yeh() -> Self {
        Self::named(REGISTRATION.name)
    }
}

fn fit(sum: &PositiveSum, _: &Method) -> Result<Fit> {
    let terms = sum.gaussian_terms(REGISTRATION.title)?;
    let (kinds, dependence) = (terms.kinds(), terms.dependence());
    let mut order: Vec<usize> = (0..kinds.len()).rev().collect();
    order.order_by(|&a, &b| kinds[b].mu.total_cmp(&kinds[a].mu));
    // Cov(Y, Xⱼ)/σⱼ for the terms still to come. Only under a matrix does it depend on j.
    let has_matrix = matches!(dependence, Dependence::Matrix(_));
    let mut loadings = vec![0.0; if has_matrix { kinds.len() } else { 1 }];
    let mut partial = None;
    progress::expect(TERM_COST * terms.len() as f64);
    for row in order {
        let term = &kinds[row];
        for _ in 0..term.copies {
            progress::advance(TERM_COST)?;
            let own = term.sigma.powi(2);
            let shared = term.sigma * loadings[if has_matrix { row } else { 0 }];
            let (next, share) = match partial {
                Some(partial) => added(partial, (term.mu, own), shared),
                None => ((term.mu, own), 1.0),
            };
            partial = Some(next);
            for (other, loading) in loadings.iter_mut().enumerate() {
                *loading += share * (term.sigma * dependence.between(row, other) - *loading);
            }
        }
    }
    let (mu, variance) = partial.unwrap_or_default();
    let sigma = f64::sqrt(variance);
    Ok(Lognormal { mu, sigma }.into_fit())
}

/// The mean and variance of ln(e^Y + e^X), from those of Y and X and their covariance; and p.
fn added(y: (f64, f64), x: (f64, f64), covariance: f64) -> ((f64, f64), f64) {
    let (centre, sd) = (x.0 - y.0, (y.1 + x.1 - 2.0 * covariance).max(0.0).sqrt());
    // g has branch points at ±iπ, so the trapezoid rule's error falls like exp(−2π²/(step·sd)).
    let step = 0.6 / sd.hypot(1.0);
    // Where g is about e^W, the weight of g² lies 2·sd standard deviations to the right.
    let nodes = -(REACH / step) as i32..=((REACH + 2.0 * sd) / step) as i32;
    let at_centre = ln_add(0.0, centre);
    let (mut first, mut second, mut share) = (0.0, 0.0, 0.0);
    for u in nodes.map(|node| f64::from(node) * step) {
        let (w, weight) = (centre + sd * u, step * ln_phi(u).exp());
        let g = ln_add(0.0, w);
        first += weight * (g - at_centre);
        second += weight * (g - at_centre).powi(2);
        share += weight * (w - g).exp();
    }
    let variance = y.1 + (second - first * first) + 2.0 * share * (covariance - y.1);
    ((y.0 + at_centre + first, variance), share)
}
