//! From the figures that people have to the μ, σ and correlations of a [`Model`](crate::Model).
//!
//! ```
//! use lnsum::LognormalSum;
//! use lnsum::describe::{Term, log_correlation, model_of};
//!
//! let design = Term::from_quantiles((0.05, 4.5), (0.95, 12.0))?;
//! let build = Term::from_mean_sd(40.0, 14.0)?;
//! let sigma = [design.sigma(), build.sigma()];
//! let corr = log_correlation(&[vec![1.0, 0.3], vec![0.3, 1.0]], &sigma)?;
//! let total = LognormalSum::new(&model_of(&[design, build]).with_corr(corr))?;
//! let variance = design.sd().powi(2) + 14.0 * 14.0 + 2.0 * 0.3 * design.sd() * 14.0;
//! assert!((total.variance() / variance - 1.0).abs() < 1e-12);
//! # Ok::<(), lnsum::Error>(())
//! ```

mod correlation;
pub(crate) mod forms;
mod nearest;
mod term;

pub use correlation::{
    from_spearman, log_correlation, split_covariance, to_spearman, value_correlation,
};
pub use nearest::{Change, Nearest, nearest_correlation, nearest_value_correlation};
pub use term::{Term, model_of};
