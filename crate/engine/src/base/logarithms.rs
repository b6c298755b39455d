//! Adding and subtracting numbers that are held as their logarithms.

use std::borrow::Borrow;
use std::ops::{Add, Neg};

/// ln(e^a + e^b).
pub(crate) fn ln_add(a: f64, b: f64) -> f64 {
    let (low, high) = if a < b { (a, b) } else { (b, a) };
    if low == f64::NEG_INFINITY {
        high
    } else {
        high + (low - high).exp().ln_1p()
    }
}

/// ln(e^a − e^b), or −∞ if that is not positive.
pub(crate) fn ln_sub(a: f64, b: f64) -> f64 {
    if a > b {
        a + (-(b - a).exp_m1()).ln()
    } else {
        f64::NEG_INFINITY
    }
}

/// ln Σ e^v over the values.
pub(crate) fn ln_sum(values: impl IntoIterator<Item: Borrow<f64>, IntoIter: Clone>) -> f64 {
    let values = values.into_iter();
    let top = super::largest(values.clone());
    if !top.is_finite() {
        return top;
    }
    top + values.map(|v| (v.borrow() - top).exp()).sum::<f64>().ln()
}

/// The number `sign`·exp(`ln`). Tails fall below 1e-308 and expansions go negative, so neither a plain
/// number nor a plain logarithm can carry an estimator's value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Signed {
    /// ±1, and 1 for the number 0.
    pub sign: f64,
    pub ln: f64,
}

impl Signed {
    pub const ZERO: Self = Self::from_ln(f64::NEG_INFINITY);
    pub const ONE: Self = Self::from_ln(0.0);

    /// The positive number exp(`ln`).
    pub const fn from_ln(ln: f64) -> Self {
        Self { sign: 1.0, ln }
    }

    pub fn new(value: f64) -> Self {
        let size = Self::from_ln(value.abs().ln());
        if value < 0.0 { -size } else { size }
    }

    pub fn value(self) -> f64 {
        self.sign * self.ln.exp()
    }

    /// This number times exp(`ln_factor`).
    pub fn scaled(mut self, ln_factor: f64) -> Self {
        self.ln += ln_factor;
        self
    }
}

impl Add for Signed {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let sign = if self.ln >= other.ln { self } else { other }.sign;
        let gap = -(self.ln - other.ln).abs();
        let ln = match self.sign == other.sign {
            true => ln_add(self.ln, other.ln),
            false if gap == 0.0 => return Self::ZERO,
            false => self.ln.max(other.ln) + (-gap.exp_m1()).ln(),
        };
        Self { sign, ln }
    }
}

impl Neg for Signed {
    type Output = Self;

    fn neg(mut self) -> Self {
        self.sign = if self.ln == f64::NEG_INFINITY {
            1.0
        } else {
            -self.sign
        };
        self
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
