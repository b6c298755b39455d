//! The lognormal reference LN(μ, σ²), and its Stieltjes–Wigert polynomials (Theorem 1.1).
//!
//! With q = e^(−σ²), the Gaussian binomials [k, i] and the reference's moments sᵢ,
//!
//! ```text
//! Q_k(t) = √(q^k/(q; q)_k) Σ (−1)^(k−i) [k, i] q^(i(i−1)/2) tⁱ/sᵢ.
//! ```
//!
//! They are not complete, so the series settles on a density that has the target's moments but
//! need not be the target.

use std::sync::Arc;

use super::hermite::{Hermite, widened};
use super::moments::ln_moments;
use super::{Expansion, Family, Step, expectations, source};
use crate::base::{Result, Signed, ln_add};
use crate::methods::approximate::{Lognormal, Method, Reference, Registration};
use crate::methods::{Diagnostic, PositiveSum};

pub(crate) const NAME: &str = "lognormal-expansion";

pub(crate) const REGISTRATION: Registration = Registration {
    name: NAME,
    title: "The lognormal expansion",
    options: &[
        "order",
        "reference.mu",
        "reference.sigma",
        "automatic",
        "nonNegative",
    ],
    fit: Expansion::fit,
};

/// A coefficient is kept if its rounding error is below this, relative to it or to 1.
const ACCURACY: f64 = 1e-9;

impl Method {
    /// The expansion around a lognormal reference, which can settle on the wrong density.
    pub fn lognormal_expansion() -> Self {
        Self::named(NAME)
    }
}

pub(crate) struct StieltjesWigert(pub Lognormal);

pub(super) fn expand(sum: &PositiveSum, method: &Method) -> Result<Expansion> {
    let (terms, order) = (sum.terms(REGISTRATION.title)?, method.expansion_order()?);
    let given = method.reference.unwrap_or_default();
    let matched = Lognormal::matching(sum).sigma;
    let sigma = given.sigma.unwrap_or_else(|| widened(matched, sum));
    let mu = given.mu.unwrap_or(sum.mean().ln() - sigma * sigma / 2.0);
    let warning = Hermite(Lognormal { mu, sigma }).broken_condition(sum.widest_sigma());
    let order = order.unwrap_or(if warning.is_none() { 10 } else { 2 });
    let family = Arc::new(StieltjesWigert(Lognormal { mu, sigma }));

    let moments = ln_moments(terms, order);
    let mut coefficients =
        Vec::from_iter((0..moments.len()).map_while(|k| family.coefficient(k, &moments)));
    // Moments cancel when σ is small, which is when the exact density reaches far enough.
    if coefficients.len() <= order {
        coefficients.extend(by_quadrature(sum, &family, coefficients.len(), order)?);
    }
    let reached = coefficients.len() - 1;
    let mut expansion = Expansion::new(family, coefficients, 0.0);
    if reached < order && expansion.order() == reached {
        let reason = "the sum's higher moments cannot be had to enough digits";
        expansion.stop_at(reached, reason);
    }
    let incomplete = "The lognormal's polynomials are not complete: however large K is, the series \
                      can settle on another density with the same moments.";
    let incomplete = Diagnostic::warning("incomplete", &[], incomplete);
    let first = warning.into_iter().chain([incomplete]);
    expansion.diagnostics.splice(0..0, first);
    Ok(expansion)
}

/// Coefficients from `first` on, up to the highest order that the exact density serves.
fn by_quadrature(
    sum: &PositiveSum,
    family: &StieltjesWigert,
    first: usize,
    order: usize,
) -> Result<Vec<f64>> {
    // T^k is centred where the density is e^(−k²σ²/2), and no rule goes past e^(−700).
    let mut order = order.min((25.0 / sum.widest_sigma()) as usize);
    while order >= first {
        if let (rule, true) = source::rule_for(sum, family, order)? {
            return Ok(expectations(family, order, &rule).split_off(first));
        }
        order /= 2;
        if order == 0 {
            break;
        }
    }
    Ok(Vec::new())
}

impl StieltjesWigert {
    /// 1 − q^`power`.
    fn gap(&self, power: f64) -> f64 {
        -(-power * self.0.sigma.powi(2)).exp_m1()
    }

    /// E Q_k from the target's moments, unless rounding leaves it too few digits.
    fn coefficient(&self, k: usize, ln_moments: &[f64]) -> Option<f64> {
        let variance = self.0.sigma.powi(2);
        let ln_pochhammer: f64 = (1..=k).map(|j| self.gap(j as f64).ln()).sum();
        let mut ln_factor = -(k as f64 * variance + ln_pochhammer) / 2.0;
        let (mut total, mut ln_error) = (Signed::ZERO, f64::NEG_INFINITY);
        for (i, ln_moment) in ln_moments[..=k].iter().enumerate() {
            let ln = ln_factor + (ln_moment - self.ln_moment(i));
            let sign = if (k - i) % 2 == 1 { -1.0 } else { 1.0 };
            total = total + Signed { sign, ln };
            // A term's rounding grows with the size of the logarithms that went into it.
            let size = ln_factor.abs() + self.ln_moment(i).abs();
            ln_error = ln_add(ln_error, ln + size.ln_1p());
            let binomial = self.gap((k - i) as f64) / self.gap(i as f64 + 1.0);
            ln_factor += binomial.ln() - i as f64 * variance;
        }
        ((ln_error - total.ln.max(0.0)).exp() * f64::EPSILON < ACCURACY).then(|| total.value())
    }

    /// ln sᵢ.
    pub fn ln_moment(&self, i: usize) -> f64 {
        i as f64 * self.0.mu + (i as f64 * self.0.sigma).powi(2) / 2.0
    }
}

impl Family for StieltjesWigert {
    fn reference(&self) -> Reference {
        Hermite(self.0).reference()
    }

    fn ln_density(&self, z: f64) -> f64 {
        self.0.ln_density(z)
    }

    fn argument(&self, z: f64, _: f64) -> f64 {
        (z - self.0.mu).exp()
    }

    // The classical coefficients grow like q^(−2k). These are their ratios, which cannot overflow.
    fn step(&self, k: f64) -> Step {
        let q = |power: f64| (-power * self.0.sigma.powi(2)).exp();
        let root = self.gap(k + 1.0).sqrt();
        Step {
            slope: q(2.0 * k + 1.0) / root,
            intercept: q(0.5) * (q(1.0) + self.gap(k + 1.0)) / root,
            back: q(2.0) * self.gap(k).sqrt() / root,
        }
    }

    fn body(&self, order: f64) -> (f64, f64) {
        // The term in tⁱ is centred iσ standard deviations to the right.
        let (start, end) = Hermite(self.0).body(order);
        (start, end + self.0.sigma * (order * self.0.sigma).min(10.0))
    }

    fn rate(&self, z: f64, order: f64) -> f64 {
        Hermite(self.0).rate(z, order)
    }

    fn frequency(&self, order: f64) -> f64 {
        Hermite(self.0).frequency(order)
    }

    fn broken_condition(&self, widest: f64) -> Option<Diagnostic> {
        Hermite(self.0).broken_condition(widest)
    }
}
