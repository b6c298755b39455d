//! Any covariance, by randomised quasi-Monte Carlo along lines. See `docs/methods-general.md`.
//!
//! `gaussian` draws the lines, `sampled` averages them into readings of the density, and `profile`
//! turns readings into a distribution. Copulas use the last two as well.

mod gaussian;
pub(crate) mod kernels;
pub(crate) mod mixture;
pub(crate) mod points;
pub(crate) mod profile;
pub(crate) mod sampled;

use self::profile::Profile;
use crate::law::Solver;
use crate::model::Terms;

/// The solver for two or more terms with Gaussian dependence, few enough to have a covariance matrix.
pub(crate) fn solver(terms: &Terms, tolerance: f64, seed: u64) -> Box<dyn Solver> {
    let owned = terms.clone();
    let survey = move || gaussian::survey(&owned, tolerance, seed);
    Box::new(Profile::new(terms.mean(), tolerance, Box::new(survey)))
}
