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
        self.sign * self.mu.exp() * (0.5 * self.sigma * self.sigma).exp()
    }

    /// The mean of all occurrences of all copies, added up.
    pub fn total_mean(&self) -> f64 {
        self.copies as f64 * self.count.map_or(1.0, Count::mean) * self.mean()
    }
}
