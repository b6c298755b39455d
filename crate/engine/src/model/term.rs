//! One kind of term in a validated model.

use super::Count;

/// `copies` terms `sign`·exp(X) with X ~ N(`mu`, `sigma`²). The weight's size is folded into `mu`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Term {
    pub mu: f64,
    pub sigma: f64,
    /// ±1.
    pub sign: f64,
    pub copies: usize,
    /// How many times each copy occurs, if that is random. All terms are then independent.
    pub count: Option<Count>,
}

impl Term {
    /// Positive terms that occur once each.
    pub fn new(mu: f64, sigma: f64, copies: usize) -> Self {
        Self {
            mu,
            sigma,
            sign: 1.0,
            copies,
            count: None,
        }
    }

    /// The mean of one occurrence, with its sign.
    pub fn mean(&self) -> f64 {
        self.median() * (0.5 * self.sigma * self.sigma).exp()
    }

    /// The mean of all occurrences of all copies, added up.
    pub fn total_mean(&self) -> f64 {
        self.occurrences() * self.mean()
    }

    /// The mean number of occurrences of all copies.
    pub fn occurrences(&self) -> f64 {
        self.copies as f64 * self.times().mean()
    }

    /// ln P(no copy occurs).
    pub fn ln_none(&self) -> f64 {
        self.copies as f64 * self.times().ln_none()
    }

    /// The variance of that total, if the copies are independent.
    pub fn total_variance(&self) -> f64 {
        let spread = self.times().mean() * self.sigma.powi(2).exp_m1() + self.times().variance();
        self.copies as f64 * self.mean().powi(2) * spread
    }

    /// How many times each copy occurs.
    pub fn times(&self) -> Count {
        self.count.unwrap_or(Count::Fixed(1))
    }

    /// The median of one occurrence, with its sign.
    pub fn median(&self) -> f64 {
        self.sign * self.mu.exp()
    }
}
