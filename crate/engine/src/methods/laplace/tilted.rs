//! Exact draws from the tilted sum, whose density is e^(−θt) f(t)/L(θ).
//!
//! Let x* be the mode of the tilted X − μ, and cᵢ = θ exp(μᵢ + x*ᵢ). Draw U ~ N(0, Σ), and accept
//! X = μ + x* + U with probability exp(−Σ cᵢ(e^Uᵢ − 1 − Uᵢ)), which is at most 1 by convexity.
//! Independent terms are accepted one by one. A copula has no such shift, so its plain draws are
//! accepted with probability e^(−θT).

use std::sync::Arc;

use rand::RngExt;
use rand_distr::Exp1;

use super::mode::Integrand;
use crate::base::{Result, brief, progress, refuse};
use crate::methods::simulation::too_few_samples;
use crate::methods::tilting::TiltedTerm;
use crate::methods::{Measure, PositiveSum, Run};
use crate::model::Dependence;
use crate::numeric::random::rng;

pub(crate) const SAMPLER: &str = "Sampling the tilted sum";

/// The most terms that are proposed in one call: a few seconds' work.
const MOST_PROPOSED_TERMS: f64 = 3e8;
/// Proposals after which the acceptance rate is trusted to say whether the run can finish.
const TRIAL: f64 = 2e4;

/// The law of draws of T tilted by e^(−θT), which are plain if θ is 0. The sum keeps it.
pub(crate) fn empirical_law(sum: &PositiveSum, run: Run, theta: f64) -> Result<Arc<Measure>> {
    sum.cache().get((run, theta), || {
        if theta > 0.0 {
            return Ok(Measure::of_sample(&tilted_draws(sum, theta, run)?));
        }
        let mut draws = run.sums(sum.sampler(), sum.draw_size())?;
        // A draw in which no term occurs belongs to the atom.
        draws.retain(|total| *total > 0.0);
        if draws.len() < run.samples.min(2) {
            return Err(too_few_samples());
        }
        Ok(Measure::of_sample(&draws))
    })
}

/// Draws of the tilted T.
pub(crate) fn tilted_draws(sum: &PositiveSum, theta: f64, run: Run) -> Result<Vec<f64>> {
    tilted_draws_within(sum, theta, run, MOST_PROPOSED_TERMS)
}

/// The same, refused if they would take proposals of more than `most_terms` terms in all.
pub(crate) fn tilted_draws_within(
    sum: &PositiveSum,
    theta: f64,
    run: Run,
    most_terms: f64,
) -> Result<Vec<f64>> {
    let (terms, mut draws) = (sum.terms(SAMPLER)?, Vec::with_capacity(run.samples));
    let centres = match terms.dependence() {
        Dependence::Independent => {
            let kinds = TiltedTerm::of_each(terms.kinds(), theta.ln(), 1.0);
            run.repeat(2.0 * terms.len() as f64, |rng| {
                let values = TiltedTerm::copies(&kinds).map(|term| term.draw_ln(rng).exp());
                draws.push(values.sum());
            })?;
            return Ok(draws);
        }
        Dependence::Copula(_) => None,
        _ => {
            let integrand = Integrand::new(terms, theta, 0.0)?;
            Some(integrand.terms(&integrand.modes()?[0].point))
        }
    };
    let (sampler, mut rng, mut proposals) = (sum.sampler(), rng(run.seed), 0.0);
    let mut logs = vec![0.0; terms.len()];
    let mu = terms.vector(|term| term.mu);
    while draws.len() < run.samples {
        progress::advance(3e-5 * logs.len() as f64)?;
        sampler.draw_logs(&mut rng, &mut logs);
        let (mut total, mut tangent) = (0.0, 0.0);
        for (i, x) in logs.iter().enumerate() {
            let Some(centres) = &centres else {
                total += x.exp();
                continue;
            };
            total += centres[i] * (x - mu[i]).exp();
            tangent += centres[i] * (1.0 + x - mu[i]);
        }
        if theta * (total - tangent) <= rng.sample(Exp1) {
            draws.push(total);
        }
        proposals += 1.0;
        let rate = (draws.len() as f64 + 3.0) / proposals;
        if proposals >= TRIAL && run.samples as f64 / rate * mu.len() as f64 > most_terms {
            let reason = format!(
                "it accepts fewer than {} of its proposals here. Lower θ or the number of samples",
                brief(rate)
            );
            return refuse(SAMPLER, &reason);
        }
    }
    Ok(draws)
}
