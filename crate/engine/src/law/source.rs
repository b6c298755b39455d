//! What a route provides: readings of a continuous distribution.

use super::Rule;
use crate::base::{Estimate, LnEstimate, Result};

/// One of the two tails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    /// The side of `centre` that x is on.
    pub fn of(x: f64, centre: f64) -> Self {
        if x < centre { Self::Lower } else { Self::Upper }
    }

    pub fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }

    /// The outward direction, ∓1.
    pub fn sign(self) -> f64 {
        if self == Self::Lower { -1.0 } else { 1.0 }
    }
}

/// A positive function of x that describes T, the sum of the random terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Density,
    /// P(T ≤ x), or P(T > x).
    Mass(Side),
    /// E (x − T)⁺, or the stop-loss premium E (T − x)⁺.
    Excess(Side),
}

impl Quantity {
    /// The tail that it is about. A density is about the one that x is in.
    pub fn side(self, x: f64, centre: f64) -> Side {
        match self {
            Self::Density => Side::of(x, centre),
            Self::Mass(side) | Self::Excess(side) => side,
        }
    }
}

/// What is known of a positive number, in its logarithm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reading {
    Value(LnEstimate),
    /// The logarithm is no more than this.
    AtMost(f64),
}

impl Reading {
    pub const UNKNOWN: Self = Self::AtMost(f64::INFINITY);
    pub const ZERO: Self = Self::Value(LnEstimate::ZERO);
    pub const INFINITE: Self = Self::Value(LnEstimate::new(f64::INFINITY, 0.0));

    /// From a number with an absolute error, which may leave it no more than a bound.
    pub fn from_absolute(value: f64, error: f64) -> Self {
        if error < 0.5 * value {
            Self::Value(LnEstimate::new(value.ln(), -(-error / value).ln_1p()))
        } else if error == 0.0 || (value + error).is_finite() {
            Self::AtMost((value.max(0.0) + error).ln())
        } else {
            Self::UNKNOWN
        }
    }

    /// The error in the logarithm, which is infinite for a bound.
    pub fn error(self) -> f64 {
        match self {
            Self::Value(found) if !(found.ln + found.error).is_nan() => found.error,
            _ => f64::INFINITY,
        }
    }

    /// The logarithm; −∞ for a bound.
    pub fn ln(self) -> f64 {
        match self {
            Self::Value(found) => found.ln,
            Self::AtMost(_) => f64::NEG_INFINITY,
        }
    }

    /// The largest that the logarithm can be.
    pub fn highest(self) -> f64 {
        let highest = match self {
            Self::Value(found) => found.ln + found.error,
            Self::AtMost(bound) => bound,
        };
        // NaN becomes ∞.
        highest.min(f64::INFINITY)
    }

    /// Whether the relative error is within `tolerance`, or the absolute one within e^`negligible`.
    pub fn suffices(self, tolerance: f64, negligible: f64) -> bool {
        self.error() <= tolerance || self.highest() + self.error().min(1.0).ln() <= negligible
    }

    /// Whichever of two readings of one number says more.
    pub fn or_better(self, other: Self) -> Self {
        let is_better = (other.error(), other.highest()) < (self.error(), self.highest());
        if is_better { other } else { self }
    }

    /// This reading, with its error widened to cover another of the same number, if the two conflict.
    pub fn covering_conflict(self, other: Self) -> Option<Self> {
        let lowest = |reading: Self| reading.ln() - reading.error();
        // The rounding of a logarithm is no conflict.
        let is_above =
            |a: Self, b: Self| lowest(a) - b.highest() > 8.0 * f64::EPSILON * (1.0 + a.ln().abs());
        if !is_above(self, other) && !is_above(other, self) {
            return None;
        }
        let (low, high) = (
            lowest(self).min(lowest(other)),
            self.highest().max(other.highest()),
        );
        Some(match low > f64::NEG_INFINITY {
            true => Self::Value(LnEstimate::new(
                self.ln(),
                (high - self.ln()).max(self.ln() - low),
            )),
            false => Self::AtMost(high),
        })
    }

    /// The sum of the two numbers.
    pub fn plus(self, other: Self) -> Self {
        let unit = self.highest().max(other.highest());
        match (self, other) {
            (Self::ZERO, only) | (only, Self::ZERO) => only,
            (Self::Value(a), Self::Value(b)) if a.error < 1.0 && b.error < 1.0 => {
                Self::Value(a.plus(b))
            }
            _ if !unit.is_finite() => Self::AtMost(unit),
            _ => {
                let sum = self.times(-unit).exp().plus(other.times(-unit).exp());
                Self::from_absolute(sum.value, sum.error).times(unit)
            }
        }
    }

    /// The same, with more error in the logarithm.
    pub fn widened(self, error: f64) -> Self {
        match self {
            Self::Value(found) => Self::Value(found.widened(error)),
            bound => bound.times(error),
        }
    }

    /// The number itself. A bound gives the middle of its range.
    pub fn exp(self) -> Estimate {
        match self {
            Self::Value(found) if found.error < 1.0 => found.exp(),
            _ => {
                let bound = self.highest().exp();
                let value = self.ln().exp().max(0.0);
                let value = if value > 0.0 { value } else { 0.5 * bound };
                Estimate::new(value, (bound - value).max(value).max(f64::from_bits(1)))
            }
        }
    }

    /// The number times e^`ln_factor`.
    pub fn times(self, ln_factor: f64) -> Self {
        match self {
            Self::Value(found) => Self::Value(found.times(ln_factor)),
            Self::AtMost(bound) => Self::AtMost(bound + ln_factor),
        }
    }

    /// `constant` + `sign`·(the number), where `constant` has an absolute error of `rounding`.
    pub fn added_to(self, constant: f64, rounding: f64, sign: f64) -> Self {
        let part = self.exp();
        let (value, error) = (constant + sign * part.value, rounding + part.error);
        match Self::from_absolute(value, error + f64::EPSILON * value.abs()) {
            _ if constant == 0.0 && rounding == 0.0 => self,
            _ if self == Self::ZERO && constant == 1.0 => Self::Value(LnEstimate::ONE),
            Self::Value(found) => Self::Value(found.widened(f64::EPSILON * found.ln.abs())),
            bound => bound,
        }
    }
}

/// Roughly where a distribution lies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bulk {
    /// A point near the median: between the quartiles will do.
    pub centre: f64,
    /// The width of the body around it, such as half the distance between the 16% and 84% points.
    pub width: f64,
}

/// The continuous part of the law of T, scaled to a mass of 1, as one route computes it.
///
/// No answer may depend on the order of the questions.
pub(crate) trait Source: Send + Sync {
    /// Only the source of a law's body is asked for this.
    fn bulk(&self) -> Bulk;

    /// The `quantity` at a finite x, which is positive if all terms are. A mass or an excess is only
    /// asked for on x's own side of the centre. An absolute error of e^`negligible` does no harm, so
    /// a source need not work beyond that. Past its reach it gives what it has: a bound, or
    /// [`Reading::UNKNOWN`].
    fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading>;

    /// Whether its readings rest on random samples.
    fn is_sampled(&self) -> bool {
        false
    }

    /// The least or greatest value of T and its rounding, if a singular covariance or a limit gives it one.
    fn end(&self, _side: Side) -> Option<Estimate> {
        None
    }

    /// For each kind of term, the mean of all its copies together, given that T is on `side` of x.
    fn contributions(&self, _side: Side, _x: f64) -> Result<Option<Vec<Estimate>>> {
        Ok(None)
    }

    /// For each kind of term, the mass on `side` of x under the law that is weighted by that kind. It is
    /// summed over the `points`, each of which is an x with a weight. Its error is absolute.
    fn size_biased_masses(
        &self,
        _side: Side,
        _points: &[(f64, f64)],
    ) -> Result<Option<Vec<Estimate>>> {
        Ok(None)
    }

    /// A rule as [`super::Continuous::rule`] describes it, if the source has a better way than reading its density.
    fn rule(&self, _depth: f64, _max_step: f64) -> Result<Option<Rule>> {
        Ok(None)
    }
}

/// A source, as a route hands it over.
pub(crate) fn boxed(source: impl Source + 'static) -> Box<dyn Source> {
    Box::new(source)
}

/// The law of −T.
pub(crate) struct Negated(pub Box<dyn Source>);

impl Source for Negated {
    fn bulk(&self) -> Bulk {
        let Bulk { centre, width } = self.0.bulk();
        let centre = -centre;
        Bulk { centre, width }
    }

    fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        let mirrored = match quantity {
            Quantity::Density => quantity,
            Quantity::Mass(side) => Quantity::Mass(side.other()),
            Quantity::Excess(side) => Quantity::Excess(side.other()),
        };
        self.0.read(mirrored, -x, negligible)
    }

    fn is_sampled(&self) -> bool {
        self.0.is_sampled()
    }

    fn end(&self, side: Side) -> Option<Estimate> {
        self.0.end(side.other()).map(|end| end.scaled(-1.0))
    }

    fn size_biased_masses(
        &self,
        side: Side,
        points: &[(f64, f64)],
    ) -> Result<Option<Vec<Estimate>>> {
        let mirrored = Vec::from_iter(points.iter().map(|&(x, weight)| (-x, weight)));
        self.0.size_biased_masses(side.other(), &mirrored)
    }

    fn contributions(&self, side: Side, x: f64) -> Result<Option<Vec<Estimate>>> {
        let found = self.0.contributions(side.other(), -x)?;
        Ok(found.map(|parts| parts.iter().map(|part| part.scaled(-1.0)).collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn readings_that_rule_each_other_out_are_both_covered() {
        let integrated = Reading::from_absolute(9.45e-14, 5e-15);
        let sampled = Reading::from_absolute(1.03e-17, 4e-20);
        let both = integrated.covering_conflict(sampled).unwrap();
        assert_eq!(both.ln(), integrated.ln());
        assert!(both.ln() - both.error() <= 1.026e-17_f64.ln() + 1e-12);
        let bound = Reading::AtMost(1e-18_f64.ln());
        assert_eq!(
            bound.covering_conflict(sampled),
            Some(Reading::AtMost(sampled.highest()))
        );
        assert_eq!(
            integrated.covering_conflict(Reading::from_absolute(9.5e-14, 1e-16)),
            None
        );
        assert_eq!(integrated.covering_conflict(Reading::UNKNOWN), None);
    }
}
