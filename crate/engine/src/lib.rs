//! The distribution of a sum of lognormal variables, with an estimate of every answer's error.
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

mod api;
mod base;
mod law;
mod methods;
mod model;
mod numeric;
mod plan;
mod routes;

pub use api::path_options::OptionPrices;
pub use api::paths::PlanOverTime;
pub use api::{Atom, LogMoments, LognormalSum, Options, Sample, TailConstants};
pub use base::progress::with_progress;
pub use base::{Error, ErrorKind, Estimate, Result};
pub use methods::approximate::{Approximation, Automatic, Coefficients, Method, Range, Reference};
pub use methods::laplace::{LaplaceMethod, LaplaceOptions};
pub use methods::tails::importance::{ImportanceEstimate, ImportanceEstimator, ImportanceOptions};
pub use methods::tilting::{
    LaplaceApproximation, LaplacePower, TiltedApproximation, TiltedLognormal, TiltedSampler,
};
pub use methods::{Diagnostic, Severity};
pub use model::paths::{Average, Plan, Stage};
pub use model::{Copula, CopulaFamily, Count, Model, PerTerm, describe};
pub use routes::Route;

/// What only the explorer needs. Nothing here is covered by the promise of compatibility.
#[doc(hidden)]
pub mod unstable {
    pub use crate::api::approximate::{
        convergence, expansion_parts, incompleteness, tilted_curves,
    };
    pub use crate::api::fitted_quantile::quantile_of_fit;
    pub use crate::api::pair::{PairLaw, correlation_range, pair_law};
    pub use crate::api::pictures::{plotted_density, rare_event, significant_digits, term_draws};
    pub use crate::api::question::{Answers, Question};
    pub use crate::api::sample::{
        fitted_quantile, histogram, quantile_interval, validation_scores,
    };
    pub use crate::api::sum::planned_costs;
    pub use crate::base::progress::listen;
    pub use crate::methods::approximate::Convergence;
    pub use crate::methods::approximate::expansion::incomplete::{Heyde, Incompleteness};
    pub use crate::methods::approximate::expansion::parts::ExpansionParts;
    pub use crate::methods::tails::rare_event::{Pile, RareEvent};
    pub use crate::model::describe::forms::{TERM_FORMS, TermForm, term_in_form};
}

/// Tests that need the routes themselves.
#[cfg(test)]
#[path = "../tests/internal/mod.rs"]
mod internal;
