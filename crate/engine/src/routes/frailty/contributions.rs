//! Each term's mean over a tail, as a mixture over the frailty.
//!
//! Given V the terms are independent. So E[term; tail | V] is the term's mean given V, times the mass
//! of the tail once that term's law is weighted by the term.

use super::{Mixture, Node, read_anywhere, term_given};
use crate::base::{Estimate, Result, progress};
use crate::law::table::Accuracy;
use crate::law::{Aim, Quantity, Side, Source, Tabulated};
use crate::model::Term;
use crate::routes::convolution::convolve::sum_of;

/// Past this many milliseconds, the sampler is the quicker way.
const MOST_COST: f64 = 2500.0;
/// Tables of this accuracy give contributions to about 1e-5, which is well within their aim.
const TABLE_TOLERANCE: f64 = 1e-6;

/// Each kind's mean, given the tail on `side` of x. `None` if the sampler would do better.
pub(super) fn over_tail(mixture: &Mixture, side: Side, x: f64) -> Result<Option<Vec<Estimate>>> {
    let kinds = mixture.terms.kinds();
    let cost = mixture.cost * (3.0 + (kinds.len() as f64).log2());
    let mass = mixture.read(Quantity::Mass(side), x, f64::NEG_INFINITY)?;
    if cost > MOST_COST || mass.error() > Aim::GENERAL.body.max(mixture.tolerance) {
        return Ok(None);
    }
    progress::expect(cost);
    let at_node = |node: &Node| {
        let mut accuracy = node.accuracy;
        accuracy.tolerance = accuracy.tolerance.max(TABLE_TOLERANCE);
        let given = Given {
            mixture,
            ln_v: node.ln_v,
            accuracy,
            side,
            x,
        };
        given.means(kinds, None)
    };
    let means: Option<Vec<Vec<Estimate>>> = mixture.nodes().map(at_node).collect();
    progress::check()?;
    let lost = match side {
        Side::Lower => mixture.lost_mass * x,
        Side::Upper => mixture.lost_mean,
    };
    let of_kind = |means: &[Vec<Estimate>], kind: usize| {
        let mut total = mixture.expectation(means.iter().map(|all| all[kind]), lost);
        total.error += (total.value + total.error) * mass.error().exp_m1();
        total.scaled((-mass.ln()).exp())
    };
    Ok(means.map(|means| (0..kinds.len()).map(|kind| of_kind(&means, kind)).collect()))
}

/// The tail on `side` of x, given one value of V.
struct Given<'a> {
    mixture: &'a Mixture,
    ln_v: f64,
    accuracy: Accuracy,
    side: Side,
    x: f64,
}

impl Given<'_> {
    /// E[the kind's total; tail] for each of these kinds, where `rest` is the sum of all other terms.
    /// Halving the list lets the kinds share most of their convolutions.
    fn means(&self, kinds: &[Term], rest: Option<&Tabulated>) -> Option<Vec<Estimate>> {
        if let [kind] = kinds {
            return Some(vec![self.mean(kind, rest)?]);
        }
        let (first, second) = kinds.split_at(kinds.len() / 2);
        let mut means = self.means(first, Some(&self.with(self.sum(second)?, rest)?))?;
        means.extend(self.means(second, Some(&self.with(self.sum(first)?, rest)?))?);
        Some(means)
    }

    fn mean(&self, kind: &Term, rest: Option<&Tabulated>) -> Option<Estimate> {
        let Tabulated { table, scale, .. } = self.term(kind, None)?;
        let (start, end) = table.span();
        let mean = table.integral(start, end, &|y| y).times(scale.ln());
        let mut weighted = self.with(self.term(kind, Some(mean.ln))?, rest)?;
        if kind.copies > 1 {
            let others = Term {
                copies: kind.copies - 1,
                ..*kind
            };
            weighted = self.with(weighted, Some(&self.sum(&[others])?))?;
        }
        let mut mass = read_anywhere(&weighted, Quantity::Mass(self.side), self.x);
        mass.error += mass.value * mean.error;
        Some(mass.scaled(kind.copies as f64 * mean.ln.exp()))
    }

    fn term(&self, kind: &Term, ln_mean: Option<f64>) -> Option<Tabulated> {
        term_given(
            kind,
            &self.mixture.generator,
            self.ln_v,
            ln_mean,
            self.accuracy,
        )
    }

    fn sum(&self, kinds: &[Term]) -> Option<Tabulated> {
        sum_of(kinds, &|kind| self.term(kind, None), self.accuracy)
    }

    /// The law of a sum, once another is added to it, if there is one.
    fn with(&self, law: Tabulated, other: Option<&Tabulated>) -> Option<Tabulated> {
        match other {
            Some(other) => law.plus(other, self.accuracy),
            None => Some(law),
        }
    }
}
