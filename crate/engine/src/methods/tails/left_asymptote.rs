//! The left asymptote of Gulisashvili and Tankov.
//!
//! Keep the k terms on which the minimiser w of wᵀΣw over the simplex is positive. With B their
//! covariance, A = 1/(wᵀBw), ℓ = ln(1/t) and bᵢ = μᵢ − ln wᵢ + ℓ, as t falls to 0,
//!
//! P(T ≤ t) ~ (2π·det B·A·ΠAwᵢ)^(−1/2) · ℓ^(−(1+k)/2) · exp(−bᵀB⁻¹b/2),   f(t) ~ P(T ≤ t)·Aℓ/t.

use nalgebra::{DMatrix, DVector};

use super::{probability, proportional};
use crate::base::{Error, Result, Shown, Signed, refuse};
use crate::methods::PositiveSum;
use crate::methods::approximate::{Estimator, Fit, Method, Registration};
use crate::model::{Dependence, Term};
use crate::numeric::special::LN_SQRT_2PI;

const NAME: &str = "The left asymptote";

pub(crate) const REGISTRATION: Registration = Registration {
    name: "left-asymptote",
    title: NAME,
    options: &[],
    fit,
};

impl Method {
    /// The Gulisashvili–Tankov asymptote, which the left tail approaches as x falls to the shift.
    /// It takes any covariance, and exists within 1 of the shift.
    pub fn left_asymptote() -> Self {
        Self::named(REGISTRATION.name)
    }
}

struct LeftAsymptote {
    /// A.
    precision: f64,
    /// k.
    kept: f64,
    /// bᵀB⁻¹b is A(ℓ + `centre`)² and a constant.
    centre: f64,
    ln_constant: f64,
    offset: f64,
}

/// A kind of term, its weight in the minimiser, and its row of the correlation matrix.
struct Weighted {
    term: Term,
    weight: f64,
    row: usize,
}

impl Weighted {
    /// bᵢ − ℓ.
    fn location(&self) -> f64 {
        self.term.mu - self.weight.ln()
    }
}

fn total(kinds: &[Weighted], value: impl Fn(&Weighted) -> f64) -> f64 {
    let part = |kind: &Weighted| kind.term.copies as f64 * value(kind);
    kinds.iter().map(part).sum()
}

fn fit(sum: &PositiveSum, _: &Method) -> Result<Fit> {
    let terms = sum.gaussian_terms(NAME)?;
    let refusal = |reason: &str| Error::not_applicable(NAME, reason);

    let least = (terms.min_variance().filter(|least| !least.is_constant))
        .ok_or_else(|| refusal("the terms offset each other, so the sum stays away from zero"))?;
    let merged = proportional::merged(terms);
    let weighted = |(&term, &row)| Weighted {
        term,
        weight: 0.0,
        row,
    };
    let mut all = Vec::from_iter(merged.kinds.iter().zip(&merged.first).map(weighted));
    for ((kind, weight), &home) in terms.kinds().iter().zip(&least.weights).zip(&merged.home) {
        all[home].weight += weight * kind.copies as f64 / all[home].term.copies as f64;
    }
    // A share of the variance this small is the rounding of a weight that is really 0.
    let (kept, dropped): (Vec<_>, Vec<_>) = all.into_iter().partition(|kind| {
        kind.weight * kind.term.sigma > 1e-9 * least.variance.sqrt() / terms.len() as f64
    });

    let centre = total(&kept, |kind| kind.weight * kind.location());
    let (ln_det, distance) =
        correlation_forms(terms.dependence(), &kept, centre).ok_or_else(|| {
            refusal("the terms that matter in the left tail have a singular covariance")
        })?;
    let (precision, count) = (1.0 / least.variance, total(&kept, |_| 1.0));
    let ln_product = total(&kept, |kind| {
        (precision * kind.weight * kind.term.sigma.powi(2)).ln()
    });
    let asymptote = LeftAsymptote {
        precision,
        kept: count,
        centre,
        ln_constant: -LN_SQRT_2PI - 0.5 * (ln_det + precision.ln() + ln_product + distance),
        offset: terms.offset(),
    };
    let on_the_edge = |other: &Weighted| {
        let covariance = total(&kept, |kind| {
            kind.weight * kind.term.sigma * terms.dependence().between(kind.row, other.row)
        });
        other.term.sigma * covariance < least.variance * (1.0 + 1e-8)
    };
    Ok(Fit::new(asymptote, &[("terms", count)]).warned(
        dropped.iter().any(on_the_edge),
        "leading-order-only",
        "A term that the left asymptote leaves out shrinks as fast as those it keeps, as on a \
         Brownian path. Only the leading order of its logarithm is right.",
    ))
}

/// ln det R and yᵀR⁻¹y, for the correlation matrix R of the kept terms and their standardised locations y.
fn correlation_forms(
    dependence: &Dependence,
    kept: &[Weighted],
    centre: f64,
) -> Option<(f64, f64)> {
    let standardised = |kind: &Weighted| (kind.location() - centre) / kind.term.sigma;
    let count = total(kept, |_| 1.0);
    if let Dependence::Matrix(matrix) = dependence {
        let size = kept.len();
        let factor =
            DMatrix::from_fn(size, size, |i, j| matrix[(kept[i].row, kept[j].row)]).cholesky()?;
        let y = DVector::from_iterator(size, kept.iter().map(standardised));
        let pivots = factor.l_dirty().diagonal();
        return (pivots.min() > 1e-6)
            .then(|| (2.0 * pivots.map(f64::ln).sum(), y.dot(&factor.solve(&y))));
    }
    let rho = f64::from(count > 1.0) * dependence.between(0, 1);
    let along = 1.0 + (count - 1.0) * rho;
    let squares = total(kept, |kind| standardised(kind).powi(2));
    let distance = (squares - rho / along * total(kept, standardised).powi(2)) / (1.0 - rho);
    Some(((count - 1.0) * (-rho).ln_1p() + along.ln(), distance))
}

impl LeftAsymptote {
    fn ln_cdf(&self, t: f64) -> Result<f64> {
        if t >= 1.0 {
            let end = Shown(1.0 + self.offset);
            return refuse(NAME, &format!("its formula exists only for x below {end}"));
        }
        let depth = -t.ln();
        let exponent = self.precision * (depth + self.centre).powi(2);
        Ok(self.ln_constant - 0.5 * ((1.0 + self.kept) * depth.ln() + exponent))
    }
}

impl Estimator for LeftAsymptote {
    fn pdf(&self, t: f64) -> Result<Signed> {
        let ln_rate = (-self.precision * t.ln()).ln() - t.ln();
        Ok(Signed::from_ln(self.ln_cdf(t)? + ln_rate))
    }

    fn cdf(&self, t: f64) -> Result<Signed> {
        probability(NAME, self.ln_cdf(t)?)
    }
}
