//! The engine's integration tests, in one binary.

mod copula_model;
mod importance;
mod support;
mod tails;
mod tilting;
