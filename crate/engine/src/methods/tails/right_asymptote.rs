//! The right asymptote: a very large sum is one very large term, so P(T > t) ~ Σ P(e^Xᵢ > t).
//!
//! It holds for any covariance once proportional terms are merged (Asmussen and Rojas-Nandayapa, 2008), but slowly
//! when σ is small or the correlations are high.

use super::probability;
use super::proportional::merged;
use crate::base::{Result, Signed, ln_sum};
use crate::methods::PositiveSum;
use crate::methods::approximate::{Estimator, Fit, Method, Registration};
use crate::model::{CopulaFamily, Term};
use crate::numeric::special::{ln_norm_cdf, ln_phi};

pub(crate) const REGISTRATION: Registration = Registration {
    name: "right-asymptote",
    title: "The right asymptote",
    options: &[],
    fit,
};

impl Method {
    /// The sum of the terms' own right tails, which the sum's tail approaches as x grows.
    pub fn right_asymptote() -> Self {
        Self::named(REGISTRATION.name)
    }
}

fn fit(sum: &PositiveSum, _: &Method) -> Result<Fit> {
    let terms = sum.terms(REGISTRATION.title)?;
    let is_gumbel = (terms.copula()).is_some_and(|copula| copula.family == CopulaFamily::Gumbel);
    Ok(Fit::new(RightAsymptote(merged(terms).kinds), &[]).warned(
        is_gumbel,
        "tail-dependence",
        "Under Gumbel's copula the terms are large together, so the right asymptote, which counts \
         one at a time, can stay far below the true tail.",
    ))
}

struct RightAsymptote(Vec<Term>);

impl RightAsymptote {
    /// Adds up `ln_part(standardised ln t, σ)` over the terms.
    fn ln_total(&self, t: f64, ln_part: fn(f64, f64) -> f64) -> f64 {
        ln_sum(self.0.iter().map(|kind| {
            (kind.copies as f64).ln() + ln_part((t.ln() - kind.mu) / kind.sigma, kind.sigma)
        }))
    }
}

impl Estimator for RightAsymptote {
    fn pdf(&self, t: f64) -> Result<Signed> {
        let ln_density = self.ln_total(t, |z, sigma| ln_phi(z) - sigma.ln());
        Ok(Signed::from_ln(ln_density - t.ln()))
    }

    fn cdf(&self, t: f64) -> Result<Signed> {
        Ok(Signed::ONE + -self.sf(t)?)
    }

    fn sf(&self, t: f64) -> Result<Signed> {
        probability(REGISTRATION.title, self.ln_total(t, |z, _| ln_norm_cdf(-z)))
    }
}
