//! The Laplace transform of a dependent sum, and draws from its tilted law.

mod mode;
mod tilted;

pub(crate) use tilted::tilted_draws;
