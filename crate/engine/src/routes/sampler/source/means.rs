//! Every term's mean over a tail, from one set of lines.

use std::array::from_fn;

use super::Sampled;
use crate::base::{Estimate, Result};
use crate::law::{Reading, Side};
use crate::routes::sampler::scheme::{Question, Wanted, refine};
use crate::routes::sampler::tally::{Average, Replicates, error, mean, skewed};

/// An error in a crossing moves an excess by at most about this many times as much, relatively.
const CROSSING_EFFECT: f64 = 10.0;

pub(super) struct Means {
    pub excess: Reading,
    /// Each kind's mean, given the tail.
    pub contributions: Vec<Estimate>,
}

/// Samples the tail on `side` of x, until the excess has the relative error `goal`.
pub(super) fn over_tail(law: &Sampled, side: Side, x: f64, goal: f64) -> Result<Option<Means>> {
    let edges = [x];
    let question = Question::new(Wanted::Means, side, &edges, goal, law.aim);
    let assess = |outputs: &[Average]| {
        let (mass, mut terms) = (&outputs[0], outputs[1..].iter());
        let share = mean(&mass.replicates);
        // Each kind's sum over the tail, and the tail's mass, both divided by the average mass.
        let mut kinds = vec![Replicates::default(); law.terms.kinds().len()];
        for (total, kind) in kinds.iter_mut().zip(law.terms.kinds()) {
            for term in terms.by_ref().take(kind.copies) {
                let unit = kind.sign * (term.ln_unit - mass.ln_unit).exp() / share;
                *total = from_fn(|r| total[r] + unit * term.replicates[r]);
            }
        }
        let less = |total: &Replicates, threshold: f64| -> Replicates {
            from_fn(|r| total[r] - threshold * mass.replicates[r] / share)
        };
        let excess = less(&from_fn(|r| kinds.iter().map(|kind| kind[r]).sum()), x);
        let (value, ln_mass) = (side.sign() * mean(&excess), mass.ln_unit + share.ln());
        let rounding = law.rounding(law.axis.scale.position(x)) * (8.0 + ln_mass.abs());
        let relative = mass.unseen + CROSSING_EFFECT * question.precision;
        let noise = (skewed(error(&excess) / value.abs()) + relative) * value.abs();
        let contribution = |kind: &Replicates| {
            let fixed = relative * mean(kind).abs() + rounding;
            Estimate::new(mean(kind), error(&less(kind, mean(kind))) + fixed)
        };
        let means = Means {
            excess: Reading::from_absolute(value, noise + rounding).times(ln_mass),
            contributions: kinds.iter().map(contribution).collect(),
        };
        let shortfall = noise / (goal * value.abs()).max(rounding);
        ((share > 0.0).then_some(means), shortfall)
    };
    let (schemes, outputs) = (law.population.schemes(&question)?, 1 + law.terms.len());
    let never = |_: &Option<Means>, _| false;
    Ok(refine(schemes, outputs, goal, question.budget, assess, never)?.flatten())
}
