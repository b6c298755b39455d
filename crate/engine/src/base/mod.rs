//! What every layer uses: errors, values with their errors, and progress.

mod error;
mod estimate;
mod logarithms;
pub(crate) mod progress;

pub use error::{Error, ErrorKind, Result};
pub(crate) use error::{Shown, brief};
pub use estimate::Estimate;
pub(crate) use estimate::LnEstimate;
pub(crate) use logarithms::{ln_add, ln_sub, ln_sum};
