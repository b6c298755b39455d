//! The paper's estimators, for independent terms drawn from their tilted laws.
//!
//! The cdf averages L(θ)ⁿe^(θT)·1{T ≤ t}. The density replaces one term at a time by what is needed
//! to reach t. The paper gives each replacement the weight 1/n; here the weight is that term's share of
//! Σ(σᵢXᵢ)² after the replacement. The two are alike for equal terms with a small σ, and ours also
//! avoids the spike in the density of a narrow term, or of a wide one near zero.

use super::averages;
use crate::base::{LnEstimate, Result, largest};
use crate::methods::simulation::{Averaged, Generator, Run};
use crate::methods::tilting::{Shape, TiltedSum, TiltedTerm, approximate_ln_saddlepoint};
use crate::model::Term;
use crate::numeric::special::ln_phi;
use crate::routes::sampler::UNSEEN_EVENTS;

/// With `is_simulated` this is Algorithm 4.4, which simulates each term's normalising constant, its mass.
pub(super) fn estimate(
    terms: &[Term],
    is_simulated: bool,
    t: f64,
    run: Run,
) -> Result<[LnEstimate; 2]> {
    let ln_theta = match is_simulated {
        true => approximate_ln_saddlepoint(terms, t),
        false => TiltedSum::with_mean(terms, t)?.ln_theta,
    };
    // The terms are in units of t.
    let (kinds, tilt) = (
        TiltedTerm::of_each(terms, ln_theta, t),
        (ln_theta + t.ln()).exp(),
    );
    let total = |part: &dyn Fn(&Shape) -> f64| -> f64 {
        kinds.iter().map(|k| k.copies as f64 * part(&k.shape)).sum()
    };
    // ln L(θ)ⁿ + θt, less the logarithms of the masses.
    let ln_peak = tilt + total(&Shape::ln_peak);
    let ln_masses = Vec::from_iter(kinds.iter().map(|kind| kind.shape.ln_mass()));
    // The simulated masses scatter at least this much, though the density leaves one out.
    let least_spread = is_simulated.then(|| {
        let widest = largest(kinds.iter().map(|kind| kind.shape.ln_estimate_spread()));
        (total(&Shape::ln_estimate_spread) - widest)
            .exp_m1()
            .max(0.0)
            .sqrt()
    });
    // Each term's value, and the logarithm of its mass.
    let mut draws: Vec<(f64, f64)> = Vec::new();
    let draw = |rng: &mut Generator| {
        draws.clear();
        let (mut gap, mut squares, mut ln_factor) = (1.0, 0.0, ln_peak);
        for (kind, &exact) in kinds.iter().zip(&ln_masses) {
            for _ in 0..kind.copies {
                let x = kind.draw_ln(rng).exp();
                let simulated = is_simulated.then(|| kind.shape.ln_estimate(rng));
                // A mass that underflows is still a finite factor to divide by below.
                let ln_mass = simulated.unwrap_or(exact).max(-1e4);
                (gap, ln_factor) = (gap - x, ln_factor + ln_mass);
                squares += (kind.shape.sigma * x).powi(2);
                draws.push((x, ln_mass));
            }
        }
        let mut density = 0.0;
        for (term, &(x, ln_mass)) in TiltedTerm::copies(&kinds).zip(&draws) {
            let (needed, sigma) = (x + gap, term.shape.sigma);
            if needed > 0.0 {
                let (own, others) = (sigma * needed, (squares - (sigma * x).powi(2)).max(0.0));
                let ln_height = term.shape.ln_kernel(needed.ln() - term.ln_mode);
                density += (ln_height - ln_mass.max(-700.0)).exp() / (own + others / own);
            }
        }
        let ln_below = f64::from(gap >= 0.0).ln() - tilt * gap.max(0.0);
        [ln_below, ln_phi(0.0) + density.ln()].map(|ln| ln_factor + ln)
    };
    let [mut cdf, pdf] = averages(run, total(&|_| 1.0), least_spread.unwrap_or(0.0), draw)?;
    // A rare draw can drop the cdf's value to 0, while all others are close to 1.
    cdf.error += (1.0 - cdf.error) * UNSEEN_EVENTS / run.samples as f64;
    Ok([cdf, pdf].map(Averaged::ln_estimate))
}
