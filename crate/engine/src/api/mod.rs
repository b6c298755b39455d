//! The types that users hold.

pub(crate) mod approximate;
mod importance;
mod laplace;
pub(crate) mod pictures;
pub(crate) mod sample;
mod sum;
mod traits;

pub use sample::Sample;
pub use sum::{Atom, LogMoments, LognormalSum, Options, TailConstants};
