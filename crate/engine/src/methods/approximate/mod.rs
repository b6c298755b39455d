//! Approximations of the distribution of a sum.

mod approximation;
pub(super) mod conditional;
mod estimator;
pub(crate) mod expansion;
pub(super) mod fenton_wilkinson;
mod integrated;
mod l2;
pub(super) mod log_skew_normal;
mod method;
pub(super) mod mgf_matching;
pub(super) mod schwartz_yeh;
mod tuning;

pub use approximation::Approximation;
pub(crate) use estimator::{Estimator, Fit, Registration};
pub(crate) use fenton_wilkinson::Lognormal;
pub(crate) use integrated::Density;
pub use l2::Range;
pub use method::{Automatic, Coefficients, Method, Reference};
pub use tuning::Convergence;
pub(crate) use tuning::{best_settings, convergence};
