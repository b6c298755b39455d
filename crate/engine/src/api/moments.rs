//! Moments of any order.
//!
//! Weighting the law by the size of one occurrence gives terms of the same kind again, which lowers
//! the order by one. With mᵢ the total mean of kind i, and Eᵢ the mean under its weighted law,
//!
//! ```text
//! E (c + T)^k = c·E (c + T)^(k−1) + Σᵢ mᵢ·Eᵢ (c + T)^(k−1).
//! ```
//!
//! The variance ends the recursion. Where it does not apply, or is too long, the density is integrated.

use super::LognormalSum;
use crate::base::{Estimate, Result, check, progress, refuse};
use crate::model::{Dependence, Terms};

/// The most work that the recursion may take, in pairs of terms: about a second.
const BUDGET: f64 = 2e8;
/// Building one weighted model costs about as much as this many pairs, for each of its terms.
const PAIRS_PER_TERM: f64 = 30.0;
const HIGHEST_ORDER: usize = 100;

/// E (`offset` + T)^`order`, for an order of 2 or more, with its rounding.
fn closed_form(terms: &Terms, offset: f64, order: u32) -> Result<Estimate> {
    if order == 2 {
        let (mean, variance) = (offset + terms.mean(), terms.variance());
        let value = variance + mean * mean;
        let rounding = terms.mean_rounding();
        let relative = 16.0 * f64::EPSILON * (1.0 + terms.widest_sigma().powi(2));
        return Ok(Estimate::new(
            value,
            (2.0 * mean.abs() + rounding) * rounding + relative * value,
        ));
    }
    progress::check()?;
    let mut total = Estimate::exact(0.0);
    if offset != 0.0 {
        total = closed_form(terms, offset, order - 1)?.scaled(offset);
    }
    for (index, kind) in terms.kinds().iter().enumerate() {
        let mut part =
            closed_form(&terms.weighted_by(index), offset, order - 1)?.scaled(kind.total_mean());
        part.error += kind.mean_rounding() * part.value.abs();
        total = total.plus(part);
    }
    Ok(total)
}

/// Whether [`closed_form`] applies to these terms, and is quick enough.
fn has_closed_form(terms: &Terms, offset: f64, order: u32) -> bool {
    if order > 2 && terms.copula().is_some() {
        return false;
    }
    // Each weighting splits one occurrence off its kind.
    let most_kinds = if terms.has_counts() {
        usize::MAX
    } else {
        terms.len()
    };
    let kinds_after = |steps: u32| (terms.kinds().len() + steps as usize).min(most_kinds) as f64;
    let models: f64 = (0..order - 2)
        .map(|steps| kinds_after(steps) + f64::from(offset != 0.0))
        .product();
    let kinds = kinds_after(order - 2);
    let partners = if matches!(terms.dependence(), Dependence::Independent) {
        0.0
    } else {
        kinds
    };
    order == 2 || models * kinds * (PAIRS_PER_TERM + partners) <= BUDGET
}

impl LognormalSum {
    /// E S^`order`. It is in closed form but for copulas, and for high orders of many terms.
    ///
    /// ```
    /// use lnsum::{LognormalSum, Model};
    ///
    /// let term = LognormalSum::new(&Model::new(0.0, 1.0).with_n(1))?;
    /// assert!((term.moment(3)?.value / f64::exp(4.5) - 1.0).abs() < 1e-14);
    /// # Ok::<(), lnsum::Error>(())
    /// ```
    pub fn moment(&self, order: u32) -> Result<Estimate> {
        check::limit("order", order as usize, HIGHEST_ORDER, "for a moment")?;
        match order {
            0 => Ok(Estimate::exact(1.0)),
            1 => Ok(Estimate::new(self.mean(), self.terms().mean_rounding())),
            _ => self.moment_about(self.terms().offset(), order),
        }
    }

    /// E ((S − E S)/sd)³.
    pub fn skewness(&self) -> Result<Estimate> {
        self.standardised_moment(3)
    }

    /// E ((S − E S)/sd)⁴ − 3, which is 0 for a normal law.
    pub fn excess_kurtosis(&self) -> Result<Estimate> {
        let mut kurtosis = self.standardised_moment(4)?;
        kurtosis.value -= 3.0;
        Ok(kurtosis)
    }

    fn standardised_moment(&self, order: u32) -> Result<Estimate> {
        let sd = self.variance().sqrt();
        if sd == 0.0 {
            return refuse("A standardised moment", "the sum is a constant");
        }
        let mut found = self.moment_about(-self.terms().mean(), order)?;
        // One factor at a time, since sd⁴ can overflow where the result does not.
        for _ in 0..order {
            found.value /= sd;
            found.error /= sd;
        }
        Ok(found)
    }

    /// E (`offset` + T)^`order`, where T is the random part of the sum.
    fn moment_about(&self, offset: f64, order: u32) -> Result<Estimate> {
        let terms = self.terms();
        let closed =
            has_closed_form(terms, offset, order).then(|| closed_form(terms, offset, order));
        let closed = closed.transpose()?;
        if closed.is_some_and(|found| !found.value.is_finite()) {
            return refuse("The moment", "it is too large for a float");
        }
        // An odd moment may be 0, so its error is judged beside the scale of the law.
        let scale = (self.variance() + (offset + terms.mean()).powi(2))
            .sqrt()
            .powi(order as i32);
        let is_accurate =
            |found: &Estimate| found.error <= self.tolerance() * found.value.abs().max(scale);
        if let Some(found) = closed.filter(is_accurate) {
            return Ok(found);
        }
        // The closed form loses its digits to cancellation when the law is narrow.
        let centre = terms.offset() - offset;
        let power = |x: f64| (x - centre).powi(order as i32);
        let integral = self.expect(power, f64::NEG_INFINITY, f64::INFINITY)?;
        Ok(match closed {
            Some(found) if found.error < integral.error => Estimate {
                converged: integral.converged,
                ..found
            },
            _ => integral,
        })
    }
}
