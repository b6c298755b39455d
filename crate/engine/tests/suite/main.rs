//! The engine's integration tests, in one binary.

mod copula_model;
mod support;
