//! Real numbers held as a sign and a logarithm.
//!
//! Tails fall below 1e-308 and expansions go negative, so neither a plain number nor a plain
//! logarithm can carry an estimator's value.

use std::ops::{Add, Neg};

/// The number ±exp(`ln`).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Signed {
    /// The logarithm of the absolute value.
    pub ln: f64,
    pub negative: bool,
}

impl Signed {
    pub const ZERO: Self = Self::from_ln(f64::NEG_INFINITY);
    pub const ONE: Self = Self::from_ln(0.0);

    /// The positive number exp(`ln`).
    pub const fn from_ln(ln: f64) -> Self {
        Self {
            ln,
            negative: false,
        }
    }

    pub fn new(value: f64) -> Self {
        Self {
            ln: value.abs().ln(),
            negative: value < 0.0,
        }
    }

    pub fn value(self) -> f64 {
        if self.negative {
            -self.ln.exp()
        } else {
            self.ln.exp()
        }
    }

    /// This number times exp(`ln_factor`).
    pub fn scaled(self, ln_factor: f64) -> Self {
        Self {
            ln: self.ln + ln_factor,
            ..self
        }
    }

    pub fn positive_part(self) -> Self {
        if self.negative { Self::ZERO } else { self }
    }
}

impl Add for Signed {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (large, small) = if self.ln >= other.ln {
            (self, other)
        } else {
            (other, self)
        };
        if small.ln == f64::NEG_INFINITY {
            return large;
        }
        let gap = small.ln - large.ln;
        if large.negative == small.negative {
            large.scaled(gap.exp().ln_1p())
        } else if gap == 0.0 {
            Self::ZERO
        } else {
            large.scaled((-gap.exp_m1()).ln())
        }
    }
}

impl Neg for Signed {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            negative: !self.negative && self.ln > f64::NEG_INFINITY,
            ..self
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_keep_their_sign_far_below_the_smallest_float() {
        let tiny = |value: f64| Signed::new(value).scaled(-2000.0);
        let sum = (tiny(2.0) + tiny(-5.0)).scaled(2000.0);
        assert!((sum.value() + 3.0).abs() < 1e-11);
        assert_eq!(tiny(2.0) + tiny(-2.0), Signed::ZERO);
        assert_eq!(Signed::ZERO + -Signed::ZERO, Signed::ZERO);
    }
}
