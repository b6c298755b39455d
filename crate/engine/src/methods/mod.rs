//! The papers' methods: expansions, classical fits, tilting, the saddlepoint and importance sampling.

pub(crate) mod approximate;
pub(crate) mod data;
pub(crate) mod laplace;
pub(crate) mod tails;
pub(crate) mod tilting;
