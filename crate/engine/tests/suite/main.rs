//! The engine's integration tests, in one binary.

mod copula_model;
mod support;
mod importance;
mod tails;
mod tilting;
