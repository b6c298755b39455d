//! Plain numbers that describe a sum as a whole.

use serde::Serialize;

use super::LognormalSum;
use crate::base::{Result, ln_add, ln_sum, refuse};
use crate::law::Rule;
use crate::methods::{Measure, Node};
use crate::model::Terms;
use crate::routes::Route;

/// The steps in ln S that are tried in turn, until a rule holds the whole mass: to ten times the tolerance,
/// or to what rounding leaves of a narrow law.
const STEPS: [f64; 3] = [0.5, 0.03, 0.002];
const LEAST_LOST: f64 = 1e-6;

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
            let rules = STEPS
                .iter()
                .map(|step| law.continuous.rule(5.0 - negligible, *step, negligible));
            let lost = |rule: &Rule| ln_sum(rule.iter().map(|node| node.1)).abs();
            let allowed = (10.0 * self.tolerance()).max(LEAST_LOST);
            let mut whole =
                rules.filter(|rule| rule.as_ref().map_or(true, |rule| lost(rule) <= allowed));
            let reason = "the density is a row of peaks that are too narrow to integrate";
            let rule = whole
                .next()
                .unwrap_or_else(|| refuse("The logarithm of the sum", reason))?;
            let node =
                |(z, ln): (f64, f64)| Node::new(ln_add(offset.ln(), z), ln + law.rest().ln());
            nodes.extend(rule.into_iter().map(node));
        }
        let (mean, sd) = Measure::new(nodes).log_moments();
        Ok(LogMoments { mean, sd })
    }
}
