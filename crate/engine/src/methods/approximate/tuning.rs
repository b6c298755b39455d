//! The error of an expansion against its order, and the order and tilt that make it least.

use super::expansion::{Expansion, laguerre};
use super::method::MAX_ORDER;
use super::{Method, l2};
use crate::{LognormalSum, Result};

/// An expansion at every order up to the one asked for.
#[derive(Clone, Debug)]
pub struct Convergence {
    /// a₀ to a_K.
    pub coefficients: Vec<f64>,
    /// The L² error of the series that stops at each of them. Negative values are left in.
    pub errors: Vec<f64>,
}

/// The coefficients and errors of the expansion that `method` describes, in one pass.
pub fn convergence(sum: &LognormalSum, method: &Method) -> Result<Convergence> {
    let expansion = Expansion::of(sum, method)?;
    let errors = l2::grid(sum)?.errors(&|z| Ok(expansion.by_order(z)))?;
    Ok(Convergence {
        coefficients: expansion.coefficients,
        errors,
    })
}

/// An order and a tilt, with their error.
#[derive(Clone, Copy)]
struct Trial {
    order: usize,
    theta: Option<f64>,
    error: f64,
}

impl LognormalSum {
    /// `method`, an expansion, with the order and the tilt that give the least L² error.
    ///
    /// Options that are given are kept, so give the order to search the tilt alone. Of orders that
    /// are within 1% of the best, the lowest is taken.
    ///
    /// ```
    /// use lnsum::{LognormalSum, Method, Model};
    ///
    /// let sum = LognormalSum::new(&Model::new(0.0, 1.0).with_n(2))?;
    /// let best = sum.approximate(&sum.best_settings(&Method::laguerre().order(12))?)?;
    /// let plain = sum.approximate(&Method::laguerre().order(12))?;
    /// assert!(best.l2_error()? <= plain.l2_error()?);
    /// # Ok::<(), lnsum::Error>(())
    /// ```
    pub fn best_settings(&self, method: &Method) -> Result<Method> {
        let given = method.expansion_order()?;
        let attempt = |theta: Option<f64>| -> Result<Trial> {
            let mut widest = method.clone().order(given.unwrap_or(MAX_ORDER));
            widest.theta = theta;
            let errors = convergence(self, &widest)?.errors;
            let least = errors.iter().copied().fold(f64::INFINITY, f64::min);
            let order = match given {
                Some(_) => errors.len() - 1,
                None => errors
                    .iter()
                    .position(|error| *error <= 1.01 * least)
                    .unwrap_or(0),
            };
            Ok(Trial {
                order,
                theta,
                error: errors[order],
            })
        };
        let mut best = attempt(method.theta)?;
        if method.name() == laguerre::NAME && method.theta.is_none() {
            best.theta = Some(laguerre::default_theta(self)?);
            // Half octaves around the default, then ever finer steps around the best so far.
            for (reach, octaves) in [(8, 0.5), (1, 0.25), (1, 0.125), (1, 0.0625)] {
                let centre = best.theta;
                for step in (-reach..=reach).filter(|step| *step != 0) {
                    let theta = centre.map(|theta| theta * (f64::from(step) * octaves).exp2());
                    // A tilt that cannot be computed is just not a candidate.
                    best = attempt(theta)
                        .ok()
                        .filter(|trial| trial.error < best.error)
                        .unwrap_or(best);
                }
            }
        }
        let mut chosen = method.clone().order(best.order);
        chosen.theta = best.theta;
        Ok(chosen)
    }
}
