//! The error of an expansion against its order, and the settings that make it least.

use super::expansion::{Expansion, laguerre};
use super::l2::{Grid, Range};
use super::method::MAX_ORDER;
use super::{Automatic, Method};
use crate::base::{Result, progress, smallest};
use crate::methods::PositiveSum;
use crate::numeric::minimise::nelder_mead;

/// Where the order is free, the references that suit these orders are tried.
const ORDERS: [usize; 6] = [8, 16, 32, 64, 128, MAX_ORDER];
/// Of the orders whose error is within this factor of the least, the lowest is taken.
const AS_GOOD: f64 = 1.01;
/// Enough to fix θ to a fraction of a percent.
const TILT_TRIALS: usize = 20;

/// An expansion at every order up to the one asked for.
#[derive(Clone, Debug)]
pub struct Convergence {
    /// a₀ to a_K.
    pub coefficients: Vec<f64>,
    /// The L² error of the series that stops at each of them. Negative values are left in.
    pub errors: Vec<f64>,
}

/// The coefficients and errors of the expansion that `method` describes, in one pass.
pub(crate) fn convergence(sum: &PositiveSum, method: &Method, range: Range) -> Result<Convergence> {
    let expansion = Expansion::of(sum, method)?;
    let errors = Grid::of(sum, range)?.errors(&|z| Ok(expansion.by_order(z)))?;
    Ok(Convergence {
        coefficients: expansion.coefficients,
        errors: errors.iter().map(|error| error * sum.mass()).collect(),
    })
}

/// `method` with the order, tilt and reference that it leaves out set for the least error.
pub(crate) fn best_settings(sum: &PositiveSum, method: &Method, range: Range) -> Result<Method> {
    let given = method.expansion_order()?;
    // The settings that `candidate` leads to, at their best order, and their error.
    let attempt = |candidate: &Method| -> Result<(Method, f64)> {
        progress::advance(2.0)?;
        let pinned = Expansion::of(sum, candidate)?.pinned(method);
        let longest = pinned.clone().order(given.unwrap_or(MAX_ORDER));
        let errors = convergence(sum, &longest, range)?.errors;
        let least = smallest(&errors);
        let lowest = errors.iter().position(|error| *error <= AS_GOOD * least);
        let order = (lowest.filter(|_| given.is_none())).unwrap_or(errors.len() - 1);
        Ok((pinned.order(order), errors[order]))
    };
    let paper = method.clone().automatic(Automatic::Paper).order(0);
    let mut best = attempt(&paper)?;
    // Settings that cannot be computed are just not a candidate.
    let consider = |candidate: &Method, best: &mut (Method, f64)| {
        let Ok(found) = attempt(candidate) else {
            return f64::INFINITY;
        };
        let error = found.1;
        if error < best.1 {
            *best = found;
        }
        error
    };
    let free_tilt = method.name() == laguerre::NAME && method.theta.is_none();
    if free_tilt {
        let natural = sum.body()?.natural_tilt();
        for octaves in (-8..=8).map(|half| f64::from(half) / 2.0) {
            consider(&paper.clone().theta(natural * octaves.exp2()), &mut best);
        }
    }
    if method.searches() {
        for order in given.map_or(ORDERS.to_vec(), |order| vec![order]) {
            consider(&method.clone().order(order), &mut best);
        }
    }
    if let Some(theta) = best.0.theta.filter(|_| free_tilt) {
        let start = best.0.clone();
        let mut error = |x: &[f64]| consider(&start.clone().theta(theta * x[0].exp()), &mut best);
        nelder_mead(&mut error, &[0.0], &[0.1], TILT_TRIALS);
    }
    // A stop that a candidate swallowed must still end the search.
    progress::advance(0.0)?;
    Ok(best.0)
}
