//! The types that users hold.

mod sum;
mod traits;

pub use sum::{LognormalSum, Options, TailConstants};
