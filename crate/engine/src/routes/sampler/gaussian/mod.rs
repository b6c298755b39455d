//! The lines that are drawn through a Gaussian model, X = μ + Lξ with ξ standard normal.

mod floor;
mod heuristic;
mod line;
mod lines;
mod modes;
mod radial;
mod rays;
mod tilt;

use nalgebra::{DMatrix, DVector};
use rand::Rng;

use self::lines::GaussianLines;
use self::radial::Radial;
use self::tilt::Tilt;
use super::profile::{Survey, Surveyor, landmarks};
use super::sampled::Sampled;
use crate::law::Side;
use crate::model::Terms;
use crate::numeric::linear::pivoted_factor;
use crate::numeric::special::ln_sub;

/// A variance this small, relative to those that it comes from, is rounding.
const NO_VARIANCE: f64 = 1e-12;

pub(super) fn survey(terms: &Terms, tolerance: f64, seed: u64) -> Survey {
    let mu = DVector::from_iterator(terms.len(), terms.each().map(|term| term.mu));
    let covariance = terms
        .covariance()
        .expect("the route was chosen for a small Gaussian model");
    let loadings = pivoted_factor(&covariance);
    let radial = Radial::new(loadings.ncols());
    let floor = if loadings.ncols() < terms.len() && has_floor(terms) {
        floor::least_value(&mu, &loadings)
    } else {
        (0.0, 0.0)
    };
    let mut rng = crate::numeric::random::rng(seed);
    let (tilt, levels) = Tilt::new(mu, loadings, &mut rng);
    Survey {
        floor,
        landmarks: landmarks(levels.iter().map(|z| ln_sub(*z, floor.0.ln())).collect()),
        deepest_valley: 0.0,
        surveyors: [Side::Lower, Side::Upper].map(|side| {
            let lines = GaussianLines::new(tilt.clone(), radial.clone(), side);
            Box::new(Sampled::new(
                Box::new(lines),
                rng.next_u64(),
                floor.0,
                tolerance,
            )) as Box<dyn Surveyor>
        }),
    }
}

/// Whether some mix of the Xᵢ is constant.
fn has_floor(terms: &Terms) -> bool {
    terms.min_variance().is_some_and(|least| {
        let parts = terms.kinds().iter().zip(&least.weights);
        let unmixed: f64 = parts
            .map(|(kind, weight)| kind.copies as f64 * (weight * kind.sigma).powi(2))
            .sum();
        least.variance <= NO_VARIANCE * unmixed
    })
}

/// Lᵀ·diag(`weights`)·L.
fn weighted_gram(loadings: &DMatrix<f64>, weights: &DVector<f64>) -> DMatrix<f64> {
    let (n, rank) = loadings.shape();
    DMatrix::from_fn(rank, n, |j, i| loadings[(i, j)] * weights[i]) * loadings
}
