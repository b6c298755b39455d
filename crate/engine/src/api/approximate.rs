//! Fitting the papers' estimators to a sum, and the studies of them that the explorer shows.

use super::LognormalSum;
use crate::base::Result;
use crate::methods::approximate::expansion::Expansion;
use crate::methods::approximate::expansion::incomplete::{self, Incompleteness};
use crate::methods::approximate::expansion::parts::{self, ExpansionParts};
use crate::methods::approximate::{self, Approximation, Convergence, Method, Range};
use crate::methods::{PositiveSum, estimator};

impl LognormalSum {
    /// Fits an estimator to this sum, which must have no negative weight.
    ///
    /// Samples and the exact density are kept in the sum, so another order or tilt is quick.
    ///
    /// ```
    /// use lnsum::{LognormalSum, Method, Model};
    ///
    /// let sum = LognormalSum::new(&Model::new(0.0, 1.0).with_n(4).with_rho(0.1))?;
    /// let fit = sum.approximate(&Method::hermite().order(18))?;
    /// assert!((fit.pdf(3.0)? - 0.13886).abs() < 1e-5);
    /// assert!(fit.l2_error()? < 2e-6);
    /// # Ok::<(), lnsum::Error>(())
    /// ```
    pub fn approximate(&self, method: &Method) -> Result<Approximation> {
        let entry = estimator(method)?;
        let sum = self.positive(entry.title)?;
        let fit = (entry.fit)(&sum, method)?;
        Ok(Approximation::new(entry.title, fit, Some(sum)))
    }

    /// `method`, an expansion, with the order, the tilt and the reference that give the least
    /// [`l2_error`](Approximation::l2_error).
    ///
    /// Options that are given are kept, so give the order to search the others alone. Of orders that
    /// are within 1% of the best, the lowest is taken.
    ///
    /// ```
    /// use lnsum::{LognormalSum, Method, Model};
    ///
    /// let sum = LognormalSum::new(&Model::new(0.0, 1.0).with_n(2))?;
    /// let best = sum.approximate(&sum.best_settings(&Method::laguerre().order(12))?)?;
    /// let plain = sum.approximate(&Method::laguerre().order(12))?;
    /// assert!(best.l2_error()? <= plain.l2_error()?);
    /// # Ok::<(), lnsum::Error>(())
    /// ```
    pub fn best_settings(&self, method: &Method) -> Result<Method> {
        self.best_settings_over(method, Range::BelowMean)
    }

    /// Like [`Self::best_settings`], for the error over a `range`.
    pub fn best_settings_over(&self, method: &Method, range: Range) -> Result<Method> {
        approximate::best_settings(&self.positive_for(method)?, method, range)
    }

    /// This sum as the papers' methods take it, or a refusal in the name of `method`.
    pub(super) fn positive(&self, method: &str) -> Result<PositiveSum> {
        PositiveSum::new(method, &self.plan, &self.approximations)
    }

    fn positive_for(&self, method: &Method) -> Result<PositiveSum> {
        self.positive(estimator(method)?.title)
    }
}

/// The coefficients and errors of the expansion that `method` describes, at every order up to its own.
pub fn convergence(sum: &LognormalSum, method: &Method, range: Range) -> Result<Convergence> {
    approximate::convergence(&sum.positive_for(method)?, method, range)
}

/// Compares the Hermite or lognormal expansion that `method` describes with `sum`.
pub fn incompleteness(sum: &LognormalSum, method: &Method) -> Result<Incompleteness> {
    incomplete::incompleteness(&sum.positive_for(method)?, method)
}

/// The reference, polynomials and coefficients of the Hermite or Laguerre expansion that `method` describes.
pub fn expansion_parts(sum: &LognormalSum, method: &Method) -> Result<ExpansionParts> {
    parts::parts(&sum.positive_for(method)?, method)
}

/// At each x, the density of the tilted sum, of the reference, and of the expansion before its tilt
/// is undone.
pub fn tilted_curves(sum: &LognormalSum, method: &Method, x: &[f64]) -> Result<Vec<[f64; 3]>> {
    let sum = sum.positive_for(method)?;
    let expansion = Expansion::of(&sum, method)?;
    let densities = |x: &f64| expansion.tilted_densities(&sum, x - sum.offset());
    x.iter().map(densities).collect()
}
