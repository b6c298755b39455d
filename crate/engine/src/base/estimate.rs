//! Numbers that carry their error.

use serde::Serialize;

use super::{Provenance, Route};

/// A value and a careful estimate of the most that it can be off by.
///
/// The error comes from the convergence of rules and series, from rounding and, on a random route,
/// from independent replicates. It is not a proof: the manual's page on accuracy gives its measured coverage.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The best value.
    pub value: f64,
    /// An estimate of the most that it is off by.
    pub error: f64,
    /// False if the error is larger than the tolerance asked for.
    pub converged: bool,
    #[serde(skip)]
    pub(crate) provenance: Option<Provenance>,
}

impl Estimate {
    /// The route that gave this answer of the exact distribution. Far in a tail it need not be the
    /// [route of the body](crate::LognormalSum::route). Other methods' estimates have none.
    pub fn route(&self) -> Option<Route> {
        self.provenance.map(|provenance| provenance.route)
    }

    /// Whether this answer of the exact distribution came from simulation, and not from integration alone.
    pub fn is_sampled(&self) -> bool {
        self.provenance.is_some_and(|from| from.is_sampled)
    }

    /// The same number, which also rests on an answer of this `provenance`.
    pub(crate) fn owing_to(self, provenance: Option<Provenance>) -> Self {
        let provenance = Provenance::of_both(self.provenance, provenance);
        Self { provenance, ..self }
    }

    /// An estimate with no tolerance to miss.
    pub(crate) fn new(value: f64, error: f64) -> Self {
        Self {
            value,
            error,
            converged: true,
            provenance: None,
        }
    }

    pub(crate) fn exact(value: f64) -> Self {
        Self::new(value, 0.0)
    }

    /// The number times a factor.
    pub(crate) fn scaled(self, factor: f64) -> Self {
        let product = Self::new(self.value * factor, self.error * factor.abs());
        (product.rounded(factor.abs() != 1.0)).owing_to(self.provenance)
    }

    /// Adds a multiple of another number, whose error already covers the rounding.
    pub(crate) fn accumulate(&mut self, other: Self, weight: f64) {
        self.value += weight * other.value;
        self.error += weight.abs() * other.error;
    }

    /// The sum of the two numbers.
    pub(crate) fn plus(self, other: Self) -> Self {
        let is_rounded = self.value != 0.0 && other.value != 0.0;
        let sum = Self::new(self.value + other.value, self.error + other.error);
        (sum.rounded(is_rounded)).owing_to(Provenance::of_both(self.provenance, other.provenance))
    }

    /// The sum of the numbers' sizes, and of their errors.
    pub(crate) fn totals(parts: &[Self]) -> Self {
        let size = parts.iter().map(|part| part.value.abs()).sum();
        Self::new(size, parts.iter().map(|part| part.error).sum())
    }

    /// Whichever of two estimates of one number has the smaller error.
    pub(crate) fn or_better(self, other: Self) -> Self {
        std::cmp::min_by(self, other, |a, b| a.error.abs().total_cmp(&b.error.abs()))
    }

    fn rounded(self, is_rounded: bool) -> Self {
        match is_rounded && self.value.is_finite() {
            true => Self::new(self.value, self.error + f64::EPSILON * self.value.abs()),
            false => self,
        }
    }
}

/// The logarithm of a positive number, and a bound on that logarithm's error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LnEstimate {
    pub ln: f64,
    pub error: f64,
}

impl LnEstimate {
    /// The number 0, exactly.
    pub const ZERO: Self = Self::new(f64::NEG_INFINITY, 0.0);
    /// The number 1, exactly.
    pub const ONE: Self = Self::new(0.0, 0.0);

    pub const fn new(ln: f64, error: f64) -> Self {
        Self { ln, error }
    }

    /// The sum of the two numbers.
    pub fn plus(self, other: Self) -> Self {
        let ln = super::ln_add(self.ln, other.ln);

        let part = |part: Self| match part.ln {
            f64::NEG_INFINITY => 0.0,
            own => (own - ln).exp() * part.error,
        };
        Self::new(ln, part(self) + part(other))
    }

    /// The number times e^`ln_factor`.
    pub fn times(self, ln_factor: f64) -> Self {
        Self::new(self.ln + ln_factor, self.error)
    }

    /// The same number, with more error.
    pub fn widened(self, error: f64) -> Self {
        Self::new(self.ln, self.error + error)
    }

    /// The number itself. One that underflows keeps an error that covers it.
    pub fn exp(self) -> Estimate {
        if self.ln.is_infinite() && self.error == 0.0 {
            return Estimate::exact(self.ln.exp());
        }
        let value = self.ln.exp();
        let error = if self.error < 1.0 {
            value * (self.error.exp_m1() + f64::EPSILON)
        } else if self.error < f64::INFINITY {
            (self.ln + self.error).exp()
        } else {
            f64::INFINITY
        };
        Estimate::new(value, error.max(f64::from_bits(1)))
    }

    /// One minus the number, which is a probability.
    pub fn complement(self) -> Self {
        let Estimate { value, error, .. } = self.exp();
        let rest = -self.ln.min(0.0).exp_m1();
        let ln = if value < 0.5 {
            (-value).ln_1p()
        } else {
            rest.ln()
        };
        Self::new(ln, -(-(error / rest).min(1.0)).ln_1p())
    }
}
