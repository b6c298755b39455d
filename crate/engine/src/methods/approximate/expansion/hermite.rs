//! The normal reference N(μ, σ²) for Z = ln T, and its Hermite polynomials:
//!
//! ```text
//! √(k+1) Q_(k+1) = u Q_k − √k Q_(k−1),    u = (z − μ)/σ.
//! ```
//!
//! The series converges if 2σ² > max Σᵢᵢ (Proposition 1.2).

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use super::search::Candidates;
use super::{Expansion, Family, MAX_WIDENING, Step, order_for, source};
use crate::base::{Result, brief};
use crate::methods::approximate::{Coefficients, Lognormal, Method, Reference, Registration};
use crate::methods::{Diagnostic, PositiveSum};

pub(crate) const NAME: &str = "hermite";

pub(crate) const REGISTRATION: Registration = Registration {
    name: NAME,
    title: "The Hermite expansion",
    options: &[
        "order",
        "reference.mu",
        "reference.sigma",
        "automatic",
        "coefficients",
        "samples",
        "seed",
        "nonNegative",
    ],
    fit: Expansion::fit,
};

/// The orders from which one is chosen if none is given. A narrow sum of wide terms needs a low one.
const ORDERS: [usize; 3] = [20, 10, 4];

impl Method {
    /// The expansion of ln S in Hermite polynomials, around a normal reference.
    pub fn hermite() -> Self {
        Self::named(NAME)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Hermite(pub Lognormal);

pub(super) fn expand(sum: &PositiveSum, method: &Method) -> Result<Expansion> {
    let source = method.source(&[Coefficients::Exact, Coefficients::MonteCarlo])?;
    let (mean, sd) = sum.body()?.log_moments();
    let given = method.reference.unwrap_or_default();
    let sigma = given.sigma.unwrap_or_else(|| widened(sd, sum));
    let paper = Hermite(Lognormal::new(given.mu.unwrap_or(mean), sigma));
    let order = method.expansion_order()?;
    let (order, family, remark) = if method.searches() {
        // The coordinates are the shift in standard deviations, and the log of the widening.
        let at =
            |x: &[f64], _: &_| Some(Hermite(Lognormal::new(mean + x[0] * sd, sd * x[1].exp())));
        let starts = [0.0, 0.25, 0.5, 0.8].map(|wider| [vec![0.0, wider], vec![1.0, wider]]);
        let candidates = Candidates {
            paper,
            at: &at,
            starts: starts.concat(),
            steps: &[0.4, 0.12],
        };
        let orders = order.as_ref().map_or(&ORDERS[..], std::slice::from_ref);
        candidates.best(sum, method, orders, source)?
    } else {
        let warning = paper.broken_condition(sum.widest_sigma());
        let suited = order_for(ORDERS[0], paper.0.sigma / sd, warning.is_none());
        (order.unwrap_or(suited), paper, warning)
    };
    let mut expansion = match source {
        Coefficients::Exact => source::exact(sum, Arc::new(family), order)?,
        _ => source::simulated(sum, Arc::new(family), order, method)?,
    };
    expansion.diagnostics.splice(0..0, remark);
    Ok(expansion)
}

/// `sd`, or 1% more than the integrability condition needs, if that is more and within reach.
pub(super) fn widened(sd: f64, sum: &PositiveSum) -> f64 {
    let least = 1.01 * sum.widest_sigma() / SQRT_2;
    if least > MAX_WIDENING * sd {
        sd
    } else {
        sd.max(least)
    }
}

impl Family for Hermite {
    fn reference(&self) -> Reference {
        Reference::normal(self.0.mu, self.0.sigma)
    }

    fn ln_density(&self, z: f64) -> f64 {
        self.0.ln_density(z)
    }

    fn argument(&self, z: f64, _: f64) -> f64 {
        self.0.standardise(z)
    }

    fn step(&self, k: f64) -> Step {
        Step {
            slope: (k + 1.0).sqrt().recip(),
            intercept: 0.0,
            back: (k / (k + 1.0)).sqrt(),
        }
    }

    fn body(&self, order: f64) -> (f64, f64) {
        let reach = (2.0 * order.sqrt() + 6.0) * self.0.sigma;
        (self.0.mu - reach, self.0.mu + reach)
    }

    fn rate(&self, z: f64, order: f64) -> f64 {
        self.frequency(order) + self.0.standardise(z).abs() / self.0.sigma
    }

    fn frequency(&self, order: f64) -> f64 {
        (order.sqrt() + 2.0) / self.0.sigma
    }

    fn broken_condition(&self, widest: f64) -> Option<Diagnostic> {
        let (sigma, least) = (self.0.sigma, widest / SQRT_2);
        (sigma <= least).then(|| {
            let text = format!(
                "The integrability condition fails: the reference's σ = {} must exceed {}, the widest \
                 term's σ over √2. The reference's right tail is too light for the sum's, so the series \
                 can diverge as K grows.",
                brief(sigma),
                brief(least),
            );
            Diagnostic::warning("reference-too-narrow", &[("sigma", sigma), ("least", least)], text)
        })
    }
}
