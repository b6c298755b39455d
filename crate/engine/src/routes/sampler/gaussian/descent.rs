//! The path down a positive sum T = Σ exp(μ + Lξ), on which each point is the likeliest for its value of T.
//!
//! It ends at the floor, T's least value, which is positive if some mix of the Xᵢ has no variance.

use nalgebra::DVector;

use super::Factors;
use crate::base::{Estimate, Result, ln_sum};
use crate::numeric::linear::weighted_gram;
use crate::numeric::minimise::{Minimum, newton};

impl Factors {
    pub fn ln_total(&self, point: &DVector<f64>) -> f64 {
        ln_sum(&(&self.mu + &self.loadings * point))
    }

    /// The minimum of ln T + `pull`·|ξ|²/2.
    pub fn lowest(&self, pull: f64, start: DVector<f64>) -> Result<Option<Minimum>> {
        let height = |point: &DVector<f64>| self.ln_total(point) + 0.5 * pull * point.dot(point);
        let derivatives = |point: &DVector<f64>| {
            let logs = (&self.mu + &self.loadings * point).add_scalar(-self.ln_total(point));
            let shares = logs.map(f64::exp);
            let slope = self.loadings.tr_mul(&shares);
            let mut hessian = weighted_gram(&self.loadings, &shares);
            // The ridge keeps a flat direction from making the step infinite.
            for (j, column) in self.loadings.column_iter().enumerate() {
                hessian[(j, j)] += pull + 1e-13 * hessian[(j, j)] + 1e-18 * column.amax().powi(2);
            }
            // With no pull these are Newton's steps for T itself, which is never flat where it falls.
            hessian.ger(-f64::from(pull > 0.0), &slope, &slope, 1.0);
            (slope + point * pull, hessian)
        };
        newton(&height, &derivatives, start)
    }

    /// The ξ at which T is least, and that value with its rounding.
    pub fn floor(&self) -> Result<Option<(DVector<f64>, Estimate)>> {
        let rounding = 8.0 * f64::EPSILON * (4.0 + self.mu.amax() + (self.mu.len() as f64).sqrt());
        let found = self.lowest(0.0, DVector::zeros(self.loadings.ncols()))?;
        Ok(found.map(|least| {
            let relative = Estimate::new(1.0, rounding + 2.0 * least.decrement);
            (least.point, relative.scaled(least.height.exp()))
        }))
    }
}
