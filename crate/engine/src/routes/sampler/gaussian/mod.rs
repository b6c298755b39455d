//! A Gaussian model as a population: X = μ + Lξ, with the *factors* ξ standard normal.

mod controls;
mod crossings;
mod descent;
mod family;
mod jumps;
mod lines;
mod measure;
mod proposal;
mod ridges;
mod schemes;
mod search;
mod ways;

use std::sync::Arc;

use nalgebra::{DMatrix, DVector};

use super::{Population, Question, Scheme};
use crate::base::{Estimate, Result, progress};
use crate::model::Terms;
use crate::numeric::kernels::{clamped_exp, sum_of};
use crate::numeric::linear::pivoted_factor;
use crate::numeric::sobol::{fill_point, to_normals};

#[derive(Clone)]
struct Factors {
    mu: DVector<f64>,
    loadings: DMatrix<f64>,
    /// Those of the Xᵢ.
    variances: DVector<f64>,
}

pub(super) struct Gaussian {
    terms: Arc<Terms>,
    factors: Arc<Factors>,
    /// The terms' signs, turned so that the lower tail is an upper one; and as they are.
    signs: [Vec<f64>; 2],
    /// The ξ at which T is least, and that value, if it is above 0.
    floor: Option<(DVector<f64>, Estimate)>,
    seed: u32,
}

impl Gaussian {
    pub fn new(terms: &Arc<Terms>, seed: u32) -> Result<Self> {
        let mu = terms.vector(|term| term.mu);
        let variances = terms.vector(|term| term.sigma.powi(2));
        let loadings = pivoted_factor(&terms.covariance()?);
        progress::advance(2e-7 * (terms.len() * loadings.len()) as f64)?;
        let factors = Arc::new(Factors {
            mu,
            loadings,
            variances,
        });
        let mixed =
            (factors.loadings.ncols() < terms.len()).then(|| terms.if_positive()?.min_variance());
        let floor = match mixed.flatten() {
            Some(least) if least.is_constant => factors.floor()?,
            _ => None,
        };
        Ok(Self {
            terms: terms.clone(),
            signs: [-1.0, 1.0].map(|turn| terms.each().map(|term| turn * term.sign).collect()),
            floor,
            factors,
            seed,
        })
    }
}

impl Population for Gaussian {
    fn floor(&self) -> Option<Estimate> {
        self.floor.as_ref().map(|floor| floor.1)
    }

    fn draws(&self, count: usize) -> Vec<f64> {
        let Factors { mu, loadings, .. } = &*self.factors;
        let mut normals = DMatrix::zeros(loadings.ncols(), count);
        for (index, point) in (0..).zip(normals.as_mut_slice().chunks_exact_mut(loadings.ncols())) {
            fill_point(point, index, self.seed);
            to_normals(point);
        }
        let term = |((x, mu), sign): ((&f64, &f64), &f64)| sign * clamped_exp(mu + x);
        let total = |offsets: &[f64]| offsets.iter().zip(mu).zip(&self.signs[1]).map(term).sum();
        let offsets = loadings * normals;
        offsets.as_slice().chunks(mu.len()).map(total).collect()
    }

    fn schemes<'a>(&'a self, question: &'a Question) -> Result<Vec<Box<dyn Scheme + 'a>>> {
        schemes::for_question(self, question)
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_of(a, b, |a, b| a * b)
}
