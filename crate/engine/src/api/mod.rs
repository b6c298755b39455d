//! The types that users hold.

pub(crate) mod approximate;
mod expectation;
pub(crate) mod fitted_quantile;
mod importance;
mod laplace;
mod moments;
mod options;
pub(crate) mod pair;
pub(crate) mod path_options;
pub(crate) mod paths;
pub(crate) mod pictures;
pub(crate) mod question;
pub(crate) mod sample;
pub(crate) mod sum;
mod summaries;
mod traits;

pub use options::Options;
pub use sample::Sample;
pub use sum::LognormalSum;
pub use summaries::{Atom, LogMoments, TailConstants};
