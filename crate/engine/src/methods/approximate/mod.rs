//! Approximations of the distribution of a sum.
//!
//! To add an estimator, write a file that implements [`Estimator`] and defines a [`Registration`],
//! as `fenton_wilkinson.rs` does, and list that in [`ESTIMATORS`].

mod approximation;
mod cache;
mod conditional;
mod estimator;
mod expansion;
mod fenton_wilkinson;
mod integrated;
mod l2;
mod log_skew_normal;
mod measure;
mod method;
mod signed;
mod tuning;

pub use approximation::Approximation;
pub(crate) use cache::{Cache, Run};
pub(crate) use estimator::{Estimator, Fit, Registration};
pub(crate) use expansion::hermite::Hermite;
pub use expansion::incomplete::{Heyde, Incompleteness, incompleteness};
pub(crate) use expansion::laguerre::{Laguerre, automatic_theta};
pub(crate) use expansion::{Expansion, Family};
pub(crate) use fenton_wilkinson::Lognormal;
pub(crate) use integrated::{Density, bisect};
pub(crate) use measure::Measure;
pub use method::{Coefficients, Method, Reference};
pub(crate) use signed::Signed;
pub use tuning::{Convergence, convergence};

use crate::{Error, LognormalSum, Result};

const ESTIMATORS: &[Registration] = &[
    fenton_wilkinson::REGISTRATION,
    log_skew_normal::REGISTRATION,
    conditional::REGISTRATION,
    expansion::hermite::REGISTRATION,
    expansion::laguerre::REGISTRATION,
    expansion::lognormal::REGISTRATION,
    crate::methods::tails::saddlepoint::REGISTRATION,
    crate::methods::tails::left_asymptote::REGISTRATION,
    crate::methods::tails::right_asymptote::REGISTRATION,
];

impl LognormalSum {
    /// Fits an estimator to this sum.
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
        let entry = registration(self, method)?;
        Ok(Approximation::new(
            entry.title,
            (entry.fit)(self, method)?,
            Some(self),
        ))
    }
}

/// The estimator that `method` names, once its options are checked.
pub(crate) fn checked(method: &Method) -> Result<&'static Registration> {
    let Some(entry) = ESTIMATORS.iter().find(|entry| entry.name == method.name()) else {
        let names: Vec<_> = ESTIMATORS.iter().map(|entry| entry.name).collect();
        let allowed = format!("one of {}", names.join(", "));
        return Err(Error::invalid(
            "method",
            format!("\"{}\"", method.name()),
            allowed,
        ));
    };
    method.check(entry.options)?;
    Ok(entry)
}

fn registration(sum: &LognormalSum, method: &Method) -> Result<&'static Registration> {
    let entry = checked(method)?;
    if sum.terms().kinds().is_empty() {
        let reason = "no term is random, so the sum is a constant and has no density";
        return Err(Error::not_applicable(entry.title, reason));
    }
    Ok(entry)
}
