//! One kind of term in a validated model.

use super::{Claim, Count, Frequency, Layer};

/// What one occurrence of a term adds to the sum, before its sign.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Payout {
    /// exp(X).
    Whole,
    /// The part of exp(X) that lies between a deductible and a limit.
    Layer(Layer),
    /// This amount. The term's σ is 0.
    Fixed(f64),
}

/// `copies` terms `sign`·exp(X) with X ~ N(`mu`, `sigma`²). The weight's size is folded into `mu`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Term {
    pub mu: f64,
    pub sigma: f64,
    /// ±1.
    pub sign: f64,
    pub copies: usize,
    /// How many times each copy occurs, if that is random.
    pub count: Option<Count>,
    pub payout: Payout,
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
            payout: Payout::Whole,
        }
    }

    /// What sorts terms, by rising σ first. Terms with the same key are copies of one kind.
    pub(super) fn key(&self) -> impl PartialOrd + use<> {
        // No `..` here: a field that is added to the term must be added to its key.
        let Self {
            mu,
            sigma,
            sign,
            copies: _,
            count,
            payout,
        } = *self;
        (sigma, mu, sign, count, payout)
    }

    /// The law of one occurrence, before its sign. `None` for a fixed amount.
    pub fn claim(&self) -> Option<Claim> {
        match self.payout {
            Payout::Whole => Some(Claim::new(self.mu, self.sigma, Layer::WHOLE)),
            Payout::Layer(layer) => Some(Claim::new(self.mu, self.sigma, layer)),
            Payout::Fixed(_) => None,
        }
    }

    /// The most that one occurrence adds, before its sign.
    pub fn limit(&self) -> f64 {
        match self.payout {
            Payout::Whole => f64::INFINITY,
            Payout::Layer(layer) => layer.limit,
            Payout::Fixed(amount) => amount,
        }
    }

    pub fn is_fixed(&self) -> bool {
        matches!(self.payout, Payout::Fixed(_))
    }

    /// The mean of one occurrence, with its sign.
    pub fn mean(&self) -> f64 {
        match self.payout {
            Payout::Whole => self.median() * (0.5 * self.sigma * self.sigma).exp(),
            Payout::Layer(layer) => self.sign * Claim::new(self.mu, self.sigma, layer).mean(),
            Payout::Fixed(amount) => self.sign * amount,
        }
    }

    /// The relative rounding in [`Self::mean`].
    pub fn mean_rounding(&self) -> f64 {
        let of_layer = match self.payout {
            Payout::Layer(layer) => 4.0 * Claim::new(self.mu, self.sigma, layer).rounding(),
            _ => 0.0,
        };
        of_layer + f64::EPSILON * (self.mu.abs() + self.sigma * self.sigma)
    }

    /// The mean of all occurrences of all copies, added up.
    pub fn total_mean(&self) -> f64 {
        self.occurrences() * self.mean()
    }

    /// The mean number of occurrences of all copies.
    pub fn occurrences(&self) -> f64 {
        self.copies as f64 * self.times().mean()
    }

    /// The law of the number of occurrences of all copies.
    pub fn frequency(&self) -> Frequency {
        Frequency {
            mean: self.occurrences(),
            share: self.times().share(),
        }
    }

    /// ln P(no copy occurs).
    pub fn ln_none(&self) -> f64 {
        self.copies as f64 * self.times().ln_none()
    }

    /// The variance of that total, if all occurrences are independent.
    pub fn total_variance(&self) -> f64 {
        let relative_variance = match self.payout {
            Payout::Whole => self.sigma.powi(2).exp_m1(),
            Payout::Layer(layer) => {
                let claim = Claim::new(self.mu, self.sigma, layer);
                let of_count = self.times().variance() * claim.mean().powi(2);
                return self.occurrences() * claim.variance() + self.copies as f64 * of_count;
            }
            Payout::Fixed(_) => 0.0,
        };
        let spread = self.times().mean() * relative_variance + self.times().variance();
        self.copies as f64 * self.mean().powi(2) * spread
    }

    /// How many times each copy occurs.
    pub fn times(&self) -> Count {
        self.count.unwrap_or(Count::Fixed(1))
    }

    /// The median of exp(X), with the term's sign.
    pub fn median(&self) -> f64 {
        self.sign * self.mu.exp()
    }
}
