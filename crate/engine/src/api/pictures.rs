//! What the explorer's pictures need of a sum.

use super::LognormalSum;
use crate::base::{Estimate, Result, check};
use crate::law::Quantity;
use crate::methods::Run;
use crate::methods::tails::importance;
use crate::methods::tails::rare_event::{self, RareEvent};
use crate::model::Origin;
use crate::numeric::random;

/// The most numbers that [`term_draws`] returns.
const MOST_VALUES: usize = 1_000_000;

/// The density to within the tolerance times its usual height, so that no far tail is computed.
/// Where it has no value, as at a pole, this gives 0 with an infinite error.
pub fn plotted_density(sum: &LognormalSum, x: f64) -> Result<Estimate> {
    if !sum.plan.law.has_density() {
        return sum.pdf(x);
    }
    let law = &sum.plan.law;
    let allowed = sum.tolerance() * law.rest() / law.continuous.bulk()?.width;
    let (found, provenance) = sum.trace(Quantity::Density, "x", x, (0.1 * allowed).ln())?;
    let (value, error) = (found.ln().exp(), 2.0 * found.exp().error);
    Ok(Estimate {
        converged: error <= 2.0 * allowed.max(sum.tolerance() * value),
        ..Estimate::new(value, error).owing_to(provenance)
    })
}

/// `count` draws of the model's terms, row by row, each with its weight. A counted term's value is
/// the total of its occurrences.
pub fn term_draws(sum: &LognormalSum, count: usize, seed: u64) -> Result<Vec<f64>> {
    let terms = sum.terms();
    let most = sum.most_draws().min(MOST_VALUES / terms.origins().count());
    check::limit("count", count, most, "")?;
    let (mut rng, mut values) = (random::rng(seed), vec![0.0; terms.len()]);
    let mut rows = Vec::new();
    for _ in 0..count {
        terms.sampler().draw_terms(&mut rng, &mut values);
        let mut all = values.as_slice();
        let copies = terms.kinds().iter().map(|kind| kind.copies);
        let mut left = Vec::from_iter(copies.flat_map(|copies| all.split_off(..copies)));
        rows.extend(terms.origins().map(|origin| match origin {
            Origin::Constant(value) => value,
            Origin::Kind { index, copies } => {
                left[index].split_off(..copies).into_iter().flatten().sum()
            }
        }));
    }
    Ok(rows)
}

/// `count` plain draws and as many tilted ones, with their estimates of P(S ≤ `x`). Without a
/// `theta`, the tilt makes `x` the mean.
pub fn rare_event(
    sum: &LognormalSum,
    x: f64,
    theta: Option<f64>,
    count: usize,
    seed: u64,
) -> Result<RareEvent> {
    let sum = sum.positive(importance::NAME)?;
    let run = Run::new(&sum, Some(count), Some(seed))?;
    rare_event::simulate(&sum, check::number("x", x)?, theta, run)
}

/// How many digits of a value are right to within one unit of the last, up to all 17 of an f64.
pub fn significant_digits(value: f64, error: f64) -> usize {
    match value.abs().log10().floor() - (2.0 * error).log10().ceil() + 1.0 {
        _ if error == 0.0 => 17,
        digits => (digits as usize).min(17),
    }
}
