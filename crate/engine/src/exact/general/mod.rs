//! Any covariance, by randomised quasi-Monte Carlo along lines. See `docs/methods-general.md`.
//!
//! `gaussian` draws the lines, `sampled` averages them into readings of the density, and `profile`
//! turns readings into a distribution. Copulas use the last two as well.

mod gaussian;
pub(super) mod kernels;
pub(super) mod mixture;
pub(super) mod points;
pub(super) mod profile;
pub(super) mod sampled;

use self::profile::Profile;
use super::Solver;
use crate::model::Terms;

/// The solver for two or more terms with Gaussian dependence, few enough to have a covariance matrix.
pub(super) fn solver(terms: &Terms, tolerance: f64, seed: u64) -> Box<dyn Solver> {
    let owned = terms.clone();
    let survey = move || gaussian::survey(&owned, tolerance, seed);
    Box::new(Profile::new(terms.mean(), tolerance, Box::new(survey)))
}
