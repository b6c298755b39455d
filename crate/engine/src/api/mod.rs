//! The types that users hold.

pub(crate) mod pictures;
mod sum;
mod traits;

pub use sum::{Atom, LogMoments, LognormalSum, Options, TailConstants};
