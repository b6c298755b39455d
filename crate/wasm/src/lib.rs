//! The engine's bindings, one module for each feature.
//!
//! Only `www/lib` calls these, after it has checked the types and sizes of the arguments.

pub mod approximation;
mod copula;
mod describe;
pub mod js;
pub mod model;
mod runtime;
pub mod sum;
pub mod tilting;
