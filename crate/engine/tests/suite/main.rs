//! The engine's integration tests, in one binary.

mod applicability;
mod automatic;
mod claims;
mod contributions;
mod copula_model;
mod data;
mod estimators;
mod exact_properties;
mod exact_reference;
mod expansions_paper;
mod importance;
mod lognormal_fits;
mod paths;
mod planner;
mod questions;
mod sampler;
mod sum_laplace;
mod support;
mod sweeps;
mod tails;
mod tilting;
mod transform;
mod validation;
