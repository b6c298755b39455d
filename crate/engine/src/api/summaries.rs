//! Plain numbers that describe a sum as a whole.

use serde::Serialize;

use super::LognormalSum;
use crate::base::{Result, ln_add, refuse};
use crate::methods::{Measure, Node};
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
        let Some(least) = least else {
            let reason =
                "it needs a fixed number of positive random terms with Gaussian dependence";
            return refuse("The lemma on tail constants", reason);
        };
        Ok(TailConstants {
            left: 0.5 / least.variance,
            right: 0.5 / self.terms().widest_sigma().powi(2),
        })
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
            return refuse("The logarithm of the sum", "the sum can be 0 or less");
        }
        let mut nodes = vec![Node::new(offset.ln(), atom.ln()); usize::from(offset > 0.0)];
        if self.route() != Route::Constant {
            let negligible = (0.01 * self.tolerance()).ln();
            let rule = law.continuous.rule(5.0 - negligible, 0.5, negligible)?;
            let node =
                |(z, ln): (f64, f64)| Node::new(ln_add(offset.ln(), z), ln + law.rest().ln());
            nodes.extend(rule.into_iter().map(node));
        }
        let (mean, sd) = Measure::new(nodes).log_moments();
        Ok(LogMoments { mean, sd })
    }
}
