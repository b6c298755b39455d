//! A positive number that was estimated several times over.

use crate::base::LnEstimate;
use crate::numeric::special::ln_add;

/// How many independent scramblings of the points are averaged.
pub(crate) const REPLICATES: usize = 16;
/// The bound is this many standard errors: 99.9% of Student's t with 15 degrees of freedom. What
/// that has over 99% pays for skewed estimates, and for stopping as soon as the bound is small.
const STANDARD_ERRORS: f64 = 4.0;

/// Carrying each replicate through sums and ratios lets errors that move together cancel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Noisy {
    pub ln: f64,
    /// Each replicate's relative deviation from the mean of all.
    pub deviations: [f64; REPLICATES],
    /// A bound on the error in `ln` that the replicates do not show.
    pub bias: f64,
}

impl Noisy {
    pub const ZERO: Self = Self::certain(f64::NEG_INFINITY, 0.0);

    /// A number with no sampling noise.
    pub const fn certain(ln: f64, bias: f64) -> Self {
        Self {
            ln,
            deviations: [0.0; REPLICATES],
            bias,
        }
    }

    /// The bound on the relative sampling error.
    pub fn noise(&self) -> f64 {
        let squares: f64 = self.deviations.iter().map(|d| d * d).sum();
        STANDARD_ERRORS * (squares / (REPLICATES * (REPLICATES - 1)) as f64).sqrt()
    }

    /// The bound on the error in `ln`.
    pub fn error(&self) -> f64 {
        let noise = self.noise();
        noise * (1.0 + noise) + self.bias
    }

    /// Whether it is too rough to say even where the next value lies.
    pub fn is_lost(&self) -> bool {
        self.error() > 2.0 + 0.01 * self.ln.abs()
    }

    pub fn estimate(&self) -> LnEstimate {
        LnEstimate::new(self.ln, self.error())
    }

    /// Adds `weight` times the other's logarithm to this one's.
    pub fn add_ln(&mut self, weight: f64, other: &Self) {
        self.ln += weight * other.ln;
        self.bias += weight.abs() * other.bias;
        for (own, theirs) in self.deviations.iter_mut().zip(&other.deviations) {
            *own += weight * theirs;
        }
    }

    pub fn over(mut self, other: &Self) -> Self {
        self.add_ln(-1.0, other);
        self
    }

    pub fn plus(self, other: &Self) -> Self {
        let ln = ln_add(self.ln, other.ln);
        let mut sum = Self::certain(0.0, 0.0);
        for part in [&self, other]
            .into_iter()
            .filter(|part| part.ln > f64::NEG_INFINITY)
        {
            sum.add_ln((part.ln - ln).exp(), part);
        }
        Self { ln, ..sum }
    }

    /// Adds a number of either sign, known to within `error`. The sum must be positive.
    pub fn offset(self, by: f64, error: f64) -> Self {
        let value = self.ln.exp();
        let total = (value + by)
            .max(f64::EPSILON * value)
            .max(f64::MIN_POSITIVE);
        let mut sum = Self::certain(0.0, error / total);
        sum.add_ln(value / total, &self);
        Self {
            ln: total.ln(),
            ..sum
        }
    }

    /// Multiplies by e^`ln`.
    pub fn scaled(self, ln: f64) -> Self {
        Self {
            ln: self.ln + ln,
            ..self
        }
    }

    pub fn widened(self, bias: f64) -> Self {
        Self {
            bias: self.bias + bias,
            ..self
        }
    }
}
