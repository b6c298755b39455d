//! The routes held against each other, which needs more than the public API. `lib.rs` includes this.

mod coverage;
mod crosscheck;
mod forward;
mod transform;
