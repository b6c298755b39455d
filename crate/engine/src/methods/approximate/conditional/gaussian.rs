//! Under Gaussian dependence, one term is lognormal given the others.

use nalgebra::DMatrix;

use super::{Conditional, Mixture, merged};
use crate::base::{Error, Result, place_of_largest};
use crate::methods::approximate::{Fit, Lognormal};
use crate::methods::{PositiveSum, Run};
use crate::model::{Dependence, Terms};
use crate::numeric::special::{LN_SQRT_2PI, ln_norm_cdf};

pub(super) fn fit(sum: &PositiveSum, terms: &Terms, run: Run) -> Result<Fit> {
    let given = Regression::new(terms)?;
    let sigma = given.sigma;
    // A row of cells is σ/2 high. Its cells are as wide as the finest feature of its lognormal,
    // the steep rise on the left.
    let height = sigma / 2.0;
    let width = |row: f64| 0.55 * sigma * (row * height - 2.0 * sigma).exp();
    let row_of = |logs: &[f64]| given.mean(logs) / height;
    let nodes = merged(sum, run, given.index, &row_of, &width)?;
    let mixture = Mixture::new(nodes, |node| {
        // The scatter of the merged locations joins the lognormal's own.
        let law = Lognormal::new(node.row * height, sigma.hypot(node.scatter * height));
        let ln_height = -law.sigma.ln() - LN_SQRT_2PI;
        Term { law, ln_height }
    });
    let centre: Vec<_> = terms.each().map(|term| term.mu).collect();
    Ok(mixture.into_fit(sum, run, sigma * given.mean(&centre).exp()))
}

struct Term {
    law: Lognormal,
    /// −ln(σ√(2π)).
    ln_height: f64,
}

impl Conditional for Term {
    fn ln_density(&self, z: f64) -> f64 {
        self.ln_height - self.law.standardise(z).powi(2) / 2.0
    }

    fn ln_cdf(&self, z: f64) -> f64 {
        ln_norm_cdf(self.law.standardise(z))
    }

    fn ln_sf(&self, z: f64) -> f64 {
        ln_norm_cdf(-self.law.standardise(z))
    }
}

/// The law of one Xᵢ given the others: N(`intercept` + `slopes`·X, `sigma`²).
struct Regression {
    index: usize,
    intercept: f64,
    /// Zero at `index`.
    slopes: Vec<f64>,
    sigma: f64,
}

impl Regression {
    fn mean(&self, logs: &[f64]) -> f64 {
        let terms = self.slopes.iter().zip(logs);
        self.intercept + terms.map(|(slope, x)| slope * x).sum::<f64>()
    }

    /// For the term that smooths the most: the one with the largest mean times conditional σ.
    fn new(terms: &Terms) -> Result<Self> {
        let each: Vec<_> = terms.each().collect();
        let n = each.len();
        // Both the share of each variance that the other terms leave, and the slopes between
        // standardised terms, come from the inverse of the correlation matrix.
        let inverse = match terms.dependence() {
            Dependence::Matrix(correlation) => {
                let ridge = &**correlation + DMatrix::identity(n, n) * 1e-12;
                Some(ridge.cholesky().ok_or_else(determined)?.inverse())
            }
            _ => None,
        };
        let rho = terms.dependence().between(0, 0);
        let common = rho / (1.0 + (n as f64 - 2.0) * rho);
        let slope = |i, j| inverse.as_ref().map_or(common, |p| -p[(i, j)] / p[(i, i)]);
        let unexplained = 1.0 - (n - 1) as f64 * rho * common;
        let share = |i| inverse.as_ref().map_or(unexplained, |p| 1.0 / p[(i, i)]);
        let sigma = |i: usize| each[i].sigma * share(i).sqrt();
        let free = (0..n).filter(|&i| share(i) > 1e-8);
        let index = place_of_largest(free, |i| each[i].mean() * sigma(i)).ok_or_else(determined)?;
        let scaled = |j: usize| slope(index, j) * each[index].sigma / each[j].sigma;
        let mut slopes = Vec::from_iter((0..n).map(scaled));
        slopes[index] = 0.0;
        let explained: f64 = (0..n).map(|j| slopes[j] * each[j].mu).sum();
        Ok(Self {
            index,
            intercept: each[index].mu - explained,
            slopes,
            sigma: sigma(index),
        })
    }
}

fn determined() -> Error {
    let reason = "every term is fixed by the others, so none has a density given them";
    Error::not_applicable(super::REGISTRATION.title, reason)
}
