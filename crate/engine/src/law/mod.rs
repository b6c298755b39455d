//! A computed distribution.

mod quantile;
mod source;
pub(crate) mod table;
mod tabulated;

pub(crate) use quantile::{Side, quantile, tail_mean};
pub(crate) use source::{Quantity, Rule, Solver};
pub(crate) use tabulated::Law;
