//! The mean excess over a threshold, and every term's mean beyond it, each from one set of lines.

use std::array::from_fn;

use super::Sampled;
use super::cell::goal;
use super::refinement::{Outcome, Refinement, Task};
use crate::base::{Estimate, Result};
use crate::law::{Aim, Reading, Side};
use crate::routes::sampler::scheme::{Question, Wanted};
use crate::routes::sampler::tally::{Average, Replicates, error, mean, skewed};

/// An error in a crossing moves an excess by at most about this many times as much, relatively.
const CROSSING_EFFECT: f64 = 10.0;
/// Beyond this mass, the aim for an excess eases in proportion to the mass.
const STRICT_EXCESS: f64 = 0.3e-3;
/// The share of the aim that the contributions' errors may take together. The rest is for the
/// quantile's error, and for adjusting them to their total.
const CONTRIBUTIONS_SHARE: f64 = 0.4;

/// What some lines say of the tail beyond x. Each scrambling's values are divided by the average mass.
struct Means {
    ln_mass: f64,
    mass: Replicates,
    /// Each kind's sum over the tail.
    kinds: Vec<Replicates>,
    /// What the scatter does not show: a relative error, and an absolute one from rounding.
    unseen: f64,
    rounding: f64,
}

impl Means {
    fn new(law: &Sampled, question: &Question, outputs: &[Average]) -> Self {
        let (mass, mut terms) = (&outputs[0], outputs[1..].iter());
        let average = mean(&mass.replicates);
        let mut kinds = vec![Replicates::default(); law.terms.kinds().len()];
        for (total, kind) in kinds.iter_mut().zip(law.terms.kinds()) {
            for term in terms.by_ref().take(kind.copies) {
                let unit = kind.sign * (term.ln_unit - mass.ln_unit).exp() / average;
                *total = from_fn(|r| total[r] + unit * term.replicates[r]);
            }
        }
        let ln_mass = mass.ln_unit + average.ln();
        let rounding = law.rounding(law.axis.scale.position(question.aimed));
        Self {
            ln_mass,
            mass: mass.replicates.map(|own| own / average),
            kinds,
            unseen: mass.unseen + CROSSING_EFFECT * question.precision,
            rounding: rounding * (8.0 + ln_mass.abs()),
        }
    }

    /// A sum over the tail, less `level` times the tail's mass.
    fn above(&self, sum: &Replicates, level: f64) -> Replicates {
        from_fn(|r| sum[r] - level * self.mass[r])
    }

    /// E |T − x|, given the tail on `side` of x, with an error that leaves out rounding.
    fn excess(&self, side: Side, x: f64) -> Estimate {
        let total = from_fn(|r| self.kinds.iter().map(|kind| kind[r]).sum());
        let excess = self.above(&total, x);
        let value = side.sign() * mean(&excess);
        let relative = skewed(error(&excess) / value.abs()) + self.unseen;
        Estimate::new(value, relative * value.abs())
    }

    /// Each kind's mean, given the tail.
    fn contributions(&self) -> Vec<Estimate> {
        let of_kind = |kind: &Replicates| {
            let value = mean(kind);
            let scatter = error(&self.above(kind, value));
            Estimate::new(value, scatter + self.unseen * value.abs() + self.rounding)
        };
        self.kinds.iter().map(of_kind).collect()
    }
}

/// The mean excess on `side` of x, where the tail's `mass` is roughly known. It is refined until it
/// meets the aim, or its absolute error is within e^`negligible`.
pub(super) fn excess(
    law: &Sampled,
    refinement: &Refinement<Reading>,
    (side, x): (Side, f64),
    mass: f64,
    negligible: f64,
) -> Result<Reading> {
    let goal = goal(law.aim, mass).min(law.aim.body * (STRICT_EXCESS / mass).max(1.0));
    let assess = |means: Means| {
        if !means.ln_mass.is_finite() {
            return (Reading::UNKNOWN, f64::INFINITY);
        }
        let Estimate { value, error, .. } = means.excess(side, x);
        let found = Reading::from_absolute(value, error + means.rounding).times(means.ln_mass);
        (found, error / (goal * value.abs()).max(means.rounding))
    };
    let suffices = |found: &Reading| found.suffices(0.0, negligible);
    let found = over_tail(law, refinement, (side, x), goal, &assess, &suffices)?;
    Ok(found.result().unwrap_or(Reading::UNKNOWN))
}

/// Each kind's mean, given the tail on `side` of x.
pub(super) fn contributions(law: &Sampled, side: Side, x: f64) -> Result<Option<Vec<Estimate>>> {
    let assess = |means: Means| {
        let parts = means.contributions();
        let totals = Estimate::totals(&parts);
        let aim = goal(law.aim, means.ln_mass.exp());
        let allowed =
            CONTRIBUTIONS_SHARE * aim.min(Aim::GENERAL.body.max(law.aim.body)) * totals.value;
        let least = 2.0 * means.rounding * parts.len() as f64;
        // A few heavy lines can agree on every term's share and still be unlike the tail.
        let excess = means.excess(side, x);
        let unsettled = excess.error / (law.aim.far_tails * excess.value.abs()).max(least);
        let shortfall = (totals.error / allowed.max(least)).max(unsettled);
        (means.ln_mass.is_finite().then_some(parts), shortfall)
    };
    let (fresh, never) = (Refinement::default(), |_: &_| false);
    let found = over_tail(law, &fresh, (side, x), law.aim.body, &assess, &never)?;
    Ok(found.result().flatten())
}

fn over_tail<T: Clone>(
    law: &Sampled,
    refinement: &Refinement<T>,
    (side, x): (Side, f64),
    tolerance: f64,
    assess: &dyn Fn(Means) -> (T, f64),
    suffices: &dyn Fn(&T) -> bool,
) -> Result<Outcome<T>> {
    let edges = [x];
    let question = Question::new(Wanted::Means, side, &edges, tolerance, law.aim);
    let task = Task {
        population: &*law.population,
        question: &question,
        outputs: 1 + law.terms.len(),
        assess: &|outputs| assess(Means::new(law, &question, outputs)),
        is_hopeless: &|_, _| false,
    };
    refinement.until(&task, suffices)
}
