//! Convolution.

pub(crate) mod convolve;
pub(crate) mod lattice;
pub(crate) mod one_factor;
pub(crate) mod recipe;
pub(crate) mod structure;
pub(crate) mod surface;
pub(crate) mod tiers;
