//! What every layer uses: errors, checks of inputs, values with their errors, and progress.

pub(crate) mod check;
mod decimal;
mod error;
mod estimate;
mod lists;
mod logarithms;
pub(crate) mod progress;
mod route;
mod sorting;

pub(crate) use decimal::nearest_decimal;
pub use error::{Error, ErrorKind, Result};
pub(crate) use error::{Shown, brief, refuse};
pub use estimate::Estimate;
pub(crate) use estimate::LnEstimate;
pub(crate) use lists::{ascending, largest, place_of_largest, smallest, sums_from_ends};
pub(crate) use logarithms::{Signed, ln_add, ln_sub, ln_sum};
pub(crate) use route::Provenance;
pub use route::Route;
pub(crate) use sorting::Sorting;
