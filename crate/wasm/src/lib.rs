//! The engine's bindings, one module for each feature.
//!
//! Only `www/lib` calls these, after it has checked the types and sizes of the arguments.

pub mod approximation;
mod copula;
mod describe;
pub mod expansions;
pub mod js;
pub mod laplace;
pub mod model;
mod pair;
mod paths;
mod read;
pub mod refusal;
mod runtime;
pub mod sample;
pub mod sum;
pub mod tilting;
