//! Evidence that the lognormal's polynomials are not complete: the moments agree, and yet part of
//! the target is never reached.

use std::f64::consts::TAU;

use super::lognormal::StieltjesWigert;
use super::moments::ln_moments;
use super::{Expansion, hermite, laguerre};
use crate::base::{Error, Result, Signed};
use crate::methods::PositiveSum;
use crate::methods::approximate::{Density, Lognormal, Method};
use crate::methods::expectation::ln_weighted;

/// The moments from 1 to this are compared.
const MOMENTS: usize = 8;
/// An integral is withheld if its absolute value's is this many times as large.
const MOST_CANCELLATION: f64 = 1e8;

/// A lognormal or Hermite expansion, held against its target.
#[derive(Clone, Debug)]
pub struct Incompleteness {
    /// E T, E T², … in closed form, as far as they can be had. For Hermite, the moments of ln T.
    pub target_moments: Vec<f64>,
    /// The same moments of the expansion, by integrating its density. One that is lost to
    /// cancellation, as in a diverging series, is NaN.
    pub fitted_moments: Vec<f64>,
    /// Σ a_k² up to each order.
    pub captured: Vec<f64>,
    /// ‖f/f_ν‖², which `captured` would reach if the polynomials were complete. It is infinite
    /// when the integrability condition fails.
    pub squared_norm: f64,
}

/// Compares the expansion that `method` describes with `sum`.
pub(crate) fn incompleteness(sum: &PositiveSum, method: &Method) -> Result<Incompleteness> {
    if method.name() == laguerre::NAME {
        let allowed = "hermite or lognormal-expansion";
        return Err(Error::invalid("method", method.name(), allowed));
    }
    let expansion = Expansion::of(sum, method)?;
    let family = &*expansion.family;
    let ln_norm = match family.broken_condition(sum.widest_sigma()) {
        Some(_) => f64::INFINITY,
        None => ln_weighted(sum, 2.0, &|z| -family.ln_density(z), f64::NEG_INFINITY)?.ln,
    };
    let reference = family.reference();
    let (mu, sigma) = reference.mu.zip(reference.sigma).unwrap_or_default();
    let (start, end) = expansion.body();
    let further = sigma * (3.0 + MOMENTS as f64 * sigma);
    let range = (start - 3.0 * sigma, end + further);
    let step = 2.0 / family.frequency(expansion.order() as f64 + 16.0);
    let fitted = |base| moments_of(&|z| expansion.at(z), base, range, step);
    let (target_moments, fitted_moments) = if method.name() == hermite::NAME {
        let body = sum.body()?;
        let moment = |power| body.mean_and_sd(|node| node.z.powi(power as i32)).0;
        ((1..=MOMENTS).map(moment).collect(), fitted(Signed::new))
    } else {
        let mut moments = fitted(Signed::from_ln);
        for (power, moment) in (1..).zip(&mut moments) {
            // Rounding the coefficients moves the moment by up to a few ε times the norm of t^power.
            let ln_norm = StieltjesWigert(Lognormal { mu, sigma }).ln_moment(2 * power) / 2.0;
            if moment.abs().ln() < ln_norm + (1e4 * f64::EPSILON).ln() {
                *moment = f64::NAN;
            }
        }
        let exact = ln_moments(sum.terms("A closed form for the moments")?, MOMENTS);
        (exact[1..].iter().map(|ln| ln.exp()).collect(), moments)
    };
    let squares = expansion.coefficients.iter().scan(0.0, |total, a| {
        *total += a * a;
        Some(*total)
    });
    Ok(Incompleteness {
        target_moments,
        fitted_moments,
        captured: squares.collect(),
        squared_norm: ln_norm.exp(),
    })
}

/// Heyde's density f_ν(x)·(1 + ε sin(2π(ln x − μ)/σ²)), whose moments do not depend on ε.
#[derive(Clone, Copy, Debug)]
pub struct Heyde {
    /// μ.
    pub mu: f64,
    /// σ, which is positive.
    pub sigma: f64,
    /// ε, from −1 to 1.
    pub epsilon: f64,
}

impl Heyde {
    fn at(&self, z: f64) -> Signed {
        let Self { mu, sigma, epsilon } = *self;
        let ripple = 1.0 + epsilon * (TAU * (z - mu) / sigma.powi(2)).sin();
        Signed::new(ripple).scaled(Lognormal { mu, sigma }.ln_density(z))
    }

    /// The density at `x`.
    pub fn pdf(&self, x: f64) -> f64 {
        match x > 0.0 {
            true => self.at(x.ln()).value() / x,
            false => 0.0,
        }
    }

    /// Its first moments, by integrating the density.
    pub fn moments(&self) -> Vec<f64> {
        let Self { mu, sigma, .. } = *self;
        let end = mu + sigma * (9.0 + MOMENTS as f64 * sigma);
        let step = sigma * sigma.clamp(1e-3, 1.0) / 4.0;
        let range = (mu - 9.0 * sigma, end);
        moments_of(&|z| self.at(z), Signed::from_ln, range, step)
    }
}

/// ∫ base(z)^j density(z) dz for j = 1 to [`MOMENTS`], by the trapezoid rule.
fn moments_of(
    density: &dyn Fn(f64) -> Signed,
    base: fn(f64) -> Signed,
    (start, end): (f64, f64),
    step: f64,
) -> Vec<f64> {
    // Each moment, and the same integral of the absolute value.
    let mut sums = [(0.0, 0.0); MOMENTS];
    for node in 0..((end - start) / step) as usize {
        let z = start + node as f64 * step;
        let (mut value, base) = (density(z), base(z));
        for (moment, size) in &mut sums {
            value = if base.sign < 0.0 { -value } else { value }.scaled(base.ln);
            let term = step * value.value();
            *moment += term;
            *size += term.abs();
        }
    }
    let kept = |(moment, size): (f64, f64)| match size < MOST_CANCELLATION * moment.abs() {
        true => moment,
        false => f64::NAN,
    };
    sums.map(kept).to_vec()
}
