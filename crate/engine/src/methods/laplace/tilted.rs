//! Exact draws from the tilted sum, whose density is e^(−θt) f(t)/L(θ).
//!
//! Let x* be the mode of the tilted X − μ, and cᵢ = θ exp(μᵢ + x*ᵢ). Draw U ~ N(0, Σ), and accept
//! X = μ + x* + U with probability exp(−Σ cᵢ(e^Uᵢ − 1 − Uᵢ)), which is at most 1 by convexity.
//! Independent terms are accepted one by one. A copula has no such shift, so its plain draws are
//! accepted with probability e^(−θT).

use rand::Rng;
use rand_distr::{Distribution, Exp1};

use super::mode::Integrand;
use crate::base::brief;
use crate::methods::approximate::Run;
use crate::model::{Dependence, Terms};
use crate::numeric::random;
use crate::{Error, LognormalSum, Result};

/// The most terms that are proposed in one call: a few seconds' work.
const MOST_PROPOSED_TERMS: f64 = 3e8;
/// Proposals after which the acceptance rate is trusted to say whether the run can finish.
const TRIAL: f64 = 2e4;

/// Draws of the tilted T.
pub(crate) fn tilted_draws(sum: &LognormalSum, theta: f64, run: Run) -> Result<Vec<f64>> {
    let (terms, mut rng) = (sum.terms(), random::rng(run.seed));
    if matches!(terms.dependence(), Dependence::Independent) {
        return Ok(term_by_term(terms, theta, run.samples, &mut rng));
    }
    let centres = match terms.min_variance() {
        Some(_) => {
            let integrand = Integrand::new(terms, theta, 0.0)?;
            Some(integrand.terms(&integrand.modes()[0].point))
        }
        None => None,
    };
    let mut logs = vec![0.0; terms.len()];
    let mu: Vec<_> = terms.each().map(|term| term.mu).collect();
    let (mut draws, mut proposals) = (Vec::with_capacity(run.samples), 0.0);
    while draws.len() < run.samples {
        sum.sampler().draw_logs(&mut rng, &mut logs);
        let (mut total, mut tangent) = (0.0, 0.0);
        for (i, x) in logs.iter().enumerate() {
            let Some(centres) = &centres else {
                total += x.exp();
                continue;
            };
            total += centres[i] * (x - mu[i]).exp();
            tangent += centres[i] * (1.0 + x - mu[i]);
        }
        if accepts(theta * (total - tangent), &mut rng) {
            draws.push(total);
        }
        proposals += 1.0;
        let rate = (draws.len() as f64 + 3.0) / proposals;
        if proposals >= TRIAL && run.samples as f64 / rate * mu.len() as f64 > MOST_PROPOSED_TERMS {
            let reason = format!(
                "it accepts fewer than {} of its proposals here. Lower θ or the number of samples",
                brief(rate)
            );
            return Err(Error::not_applicable("Sampling the tilted sum", reason));
        }
    }
    Ok(draws)
}

/// True with probability e^(−`cost`).
fn accepts(cost: f64, rng: &mut impl Rng) -> bool {
    let allowance: f64 = Exp1.sample(rng);
    cost <= allowance
}

fn term_by_term(terms: &Terms, theta: f64, count: usize, rng: &mut impl Rng) -> Vec<f64> {
    let mut totals = vec![0.0; count];
    for kind in terms.kinds() {
        // x* = −w, where w e^w = θσ²e^μ. Newton's method for ln w falls steadily from this start.
        let target = (theta * kind.sigma * kind.sigma).ln() + kind.mu;
        let target = target.max(-700.0);
        let start = if target > 1.0 { target.ln() } else { target };
        let ln_w = (0..30).fold(start, |s, _| s - (s + s.exp() - target) / (1.0 + s.exp()));
        let centre = (kind.mu - ln_w.exp()).exp();
        for total in &mut totals {
            let mut accepted = 0;
            while accepted < kind.copies {
                let u = kind.sigma * random::normal(rng);
                let growth = u.exp();
                if accepts(theta * centre * (growth - 1.0 - u), rng) {
                    *total += centre * growth;
                    accepted += 1;
                }
            }
        }
    }
    totals
}
