//! Plain numbers that describe a sum as a whole.

use serde::Serialize;

use super::LognormalSum;
use crate::base::{Error, Result, ln_add};
use crate::model::Terms;
use crate::routes::Route;

/// The constants in f(x) = O(exp(−c·ln²x)), which hold as x tends to 0 and to ∞.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TailConstants {
    /// c₁ = 1/(2 min wᵀΣw), over the simplex; infinite if the sum stays away from 0.
    pub left: f64,
    /// c₂ = 1/(2 max Σᵢᵢ).
    pub right: f64,
}

/// A value that the sum takes with a positive probability.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Atom {
    /// The value.
    pub at: f64,
    /// Its probability.
    pub mass: f64,
}

/// The mean and the standard deviation of ln S.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LogMoments {
    /// E ln S.
    pub mean: f64,
    /// The square root of Var ln S.
    pub sd: f64,
}

impl LognormalSum {
    /// How fast the density of the random part falls at either end. It needs Gaussian dependence.
    pub fn tail_constants(&self) -> Result<TailConstants> {
        let least = self.terms().if_positive().and_then(Terms::min_variance);
        match (least, self.terms().kinds().last()) {
            (Some(least), Some(widest)) => Ok(TailConstants {
                left: 0.5 / least.variance,
                right: 0.5 / widest.sigma.powi(2),
            }),
            _ => Err(Error::not_applicable(
                "The lemma on tail constants",
                "it needs a fixed number of positive random terms with Gaussian dependence",
            )),
        }
    }

    /// The value that S takes when no term occurs, and the probability of that. `None` if some term always does.
    pub fn atom(&self) -> Option<Atom> {
        let mass = self.plan.law.atom().value;
        let at = self.terms().offset();
        (mass > 0.0).then_some(Atom { at, mass })
    }

    /// The mean and the standard deviation of ln S, for a sum that is always positive.
    pub fn log_moments(&self) -> Result<LogMoments> {
        let (law, offset) = (&self.plan.law, self.terms().offset());
        let atom = law.atom().value;
        if self.terms().sign() != Some(1.0)
            || offset < 0.0
            || (offset == 0.0 && atom > f64::EPSILON)
        {
            return Err(Error::not_applicable(
                "The logarithm of the sum",
                "the sum can be 0 or less",
            ));
        }
        let mut points = vec![(offset.ln(), atom); usize::from(offset > 0.0)];
        if self.route() != Route::Constant {
            let negligible = (0.01 * self.tolerance()).ln();
            let rule = law.continuous.rule(5.0 - negligible, 0.5, negligible)?;
            let nodes = rule.z.iter().zip(&rule.ln_weight);
            points.extend(nodes.map(|(z, ln)| (ln_add(offset.ln(), *z), law.rest() * ln.exp())));
        }
        let total: f64 = points.iter().map(|point| point.1).sum();
        let average = |f: &dyn Fn(f64) -> f64| {
            points.iter().map(|(z, mass)| f(*z) * mass).sum::<f64>() / total
        };
        let mean = average(&|z| z);
        let sd = average(&|z| (z - mean).powi(2)).sqrt();
        Ok(LogMoments { mean, sd })
    }
}
