//! Plain numbers that describe a sum as a whole.

use serde::Serialize;

use super::LognormalSum;
use crate::base::{Error, Result, ln_add, ln_sum, refuse};
use crate::law::Rule;
use crate::methods::{Measure, Node};
use crate::model::Terms;
use crate::plan::MOST_ATOMS;

/// The steps in ln S that are tried in turn, until a rule holds the whole mass: to ten times the tolerance,
/// or to what rounding leaves of a narrow law.
const STEPS: [f64; 3] = [0.5, 0.03, 0.002];
const LEAST_LOST: f64 = 1e-6;
/// The least mass of the atoms that users are given.
const LEAST_ATOM: f64 = 1e-12;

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

    /// The value that S takes when no random term adds anything, and the probability of that value.
    /// `None` if it has none.
    pub fn atom(&self) -> Option<Atom> {
        let mass = self.plan.law.mass_at(0.0);
        let at = self.terms().offset();
        (mass > 0.0).then_some(Atom { at, mass })
    }

    /// The values that S takes with a probability of 1e-12 or more, in rising order. It is refused if
    /// there are more than 100,000.
    pub fn atoms(&self) -> Result<Vec<Atom>> {
        let (law, offset) = (&self.plan.law, self.terms().offset());
        let discrete = law.ln_discrete.exp();
        if law.atoms.len() > 1 && discrete * law.atoms.unlisted.heaviest > LEAST_ATOM {
            let value =
                format!("such that over {MOST_ATOMS} values have a mass of {LEAST_ATOM:e} or more");
            let allowed = "such that fewer do, for the atoms to be listed";
            return Err(Error::invalid("count", value, allowed).past_limit(true));
        }
        let atoms = law.atoms.iter().map(|(at, mass)| Atom {
            at: at + offset,
            mass: discrete * mass,
        });
        Ok(atoms.filter(|atom| atom.mass >= LEAST_ATOM).collect())
    }

    /// The mean and the standard deviation of ln S, for a sum that is always positive.
    pub fn log_moments(&self) -> Result<LogMoments> {
        let (law, offset) = (&self.plan.law, self.terms().offset());
        let atom = law.mass_at(0.0);
        if self.terms().sign() != Some(1.0)
            || offset < 0.0
            || (offset == 0.0 && atom > f64::EPSILON)
        {
            return refuse("The logarithm of the sum", "the sum can be 0 or less");
        }
        if self.terms().has_claims() {
            let (mean, sd) = law.log_moments(offset)?;
            return Ok(LogMoments { mean, sd });
        }
        let mut nodes = vec![Node::new(offset.ln(), atom.ln()); usize::from(offset > 0.0)];
        if law.has_density() {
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
