//! The distribution of a sum of lognormal variables, with error bounds that can be relied on.
//!
//! Describe the sum as a [`Model`], and ask a [`LognormalSum`]. Every answer is an [`Estimate`].
//!
//! ```
//! use lnsum::{LognormalSum, Model};
//!
//! let portfolio = LognormalSum::new(&Model::new(0.0, 0.125).with_n(16))?;
//! let crash = portfolio.cdf(11.2)?;
//! assert!((crash.value / 1.761282114e-31 - 1.0).abs() < 1e-8);
//! # Ok::<(), lnsum::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod approximate;
mod data;
pub mod describe;
mod error;
mod estimate;
mod exact;
mod kernels;
mod laplace;
mod model;
mod quadrature;
mod sampling;
mod sort;
mod special;
mod sum;
mod tails;
mod tilting;
mod traits;

pub use approximate::{Approximation, Coefficients, Method, Reference};
pub use data::Sample;
pub use error::{Error, Result};
pub use estimate::Estimate;
pub use exact::Route;
pub use laplace::{LaplaceMethod, LaplaceOptions};
pub use model::{Copula, CopulaFamily, Model, PerTerm};
pub use sum::{LognormalSum, Options, TailConstants};
pub use tails::{ImportanceEstimate, ImportanceEstimator, ImportanceOptions};
pub use tilting::{
    LaplaceApproximation, LaplacePower, TiltedApproximation, TiltedLognormal, TiltedSampler,
};

/// What only the explorer needs. Nothing here is covered by the promise of compatibility.
#[doc(hidden)]
pub mod unstable {
    pub use crate::approximate::{Convergence, Heyde, Incompleteness, convergence, incompleteness};
    pub use crate::data::{fitted_quantile, histogram, validation_scores};
}
