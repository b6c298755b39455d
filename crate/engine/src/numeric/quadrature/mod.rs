//! One-dimensional integration.

mod adaptive;
mod gauss;
mod kronrod;

pub(crate) use adaptive::{BATCH, breaks, finer_error, ln_batch_integral, ln_integral};
pub(crate) use gauss::{PANEL_NODES, gauss_hermite, gauss_legendre, gauss_rules, panel, panels};
