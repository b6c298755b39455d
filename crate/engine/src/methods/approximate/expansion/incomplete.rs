//! Evidence that the lognormal's polynomials are not complete: the moments agree, and yet part of
//! the target is never reached.

use std::f64::consts::TAU;

use super::hermite::widest_sigma;
use super::lognormal::StieltjesWigert;
use super::moments::ln_moments;
use super::{Expansion, too_narrow};
use crate::methods::approximate::fenton_wilkinson::Lognormal;
use crate::methods::approximate::integrated::Density;
use crate::methods::approximate::{Method, Signed};
use crate::{LognormalSum, Result};

/// The moments from 1 to this are compared.
const MOMENTS: usize = 4;

/// A lognormal expansion, held against its target.
#[derive(Clone, Debug)]
pub struct Incompleteness {
    /// E T, E T², … in closed form, as far as they can be had.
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

/// Compares the lognormal expansion that `method` describes with `sum`.
pub fn incompleteness(sum: &LognormalSum, method: &Method) -> Result<Incompleteness> {
    let expansion = Expansion::of(sum, method)?;
    let parameters = expansion.family.parameters();
    let reference = Lognormal {
        mu: parameters[0].1,
        sigma: parameters[1].1,
    };
    let squared_norm = if too_narrow(reference.sigma, widest_sigma(sum)).is_some() {
        f64::INFINITY
    } else {
        sum.ln_expectation(&|z, ln_density| ln_density - reference.ln_density(z))?
            .ln
            .exp()
    };
    let (start, end) = expansion.body();
    let end = end + MOMENTS as f64 * reference.sigma.powi(2);
    let step = 2.0 / expansion.family.frequency(expansion.order() as f64 + 16.0);
    let squares = expansion.coefficients.iter().scan(0.0, |total, a| {
        *total += a * a;
        Some(*total)
    });
    let mut fitted_moments = moments_of(&|z| expansion.at(z), (start, end), step);
    for (power, moment) in (1..).zip(&mut fitted_moments) {
        // Rounding the coefficients moves the moment by up to a few ε times the norm of t^power.
        let ln_norm = StieltjesWigert(reference).ln_moment(2 * power) / 2.0;
        if moment.abs().ln() < ln_norm + (1e4 * f64::EPSILON).ln() {
            *moment = f64::NAN;
        }
    }
    Ok(Incompleteness {
        target_moments: ln_moments(sum, MOMENTS)[1..]
            .iter()
            .map(|ln| ln.exp())
            .collect(),
        fitted_moments,
        captured: squares.collect(),
        squared_norm,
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
        let ripple = 1.0 + self.epsilon * (TAU * (z - self.mu) / self.sigma.powi(2)).sin();
        Signed::new(ripple).scaled(
            Lognormal {
                mu: self.mu,
                sigma: self.sigma,
            }
            .ln_density(z),
        )
    }

    /// The density at `x`.
    pub fn pdf(&self, x: f64) -> f64 {
        if x > 0.0 {
            self.at(x.ln()).value() / x
        } else {
            0.0
        }
    }

    /// Its first moments, by integrating the density.
    pub fn moments(&self) -> Vec<f64> {
        let Self { mu, sigma, .. } = *self;
        let range = (
            mu - 9.0 * sigma,
            mu + sigma * (9.0 + MOMENTS as f64 * sigma),
        );
        moments_of(&|z| self.at(z), range, sigma * sigma.clamp(1e-3, 1.0) / 4.0)
    }
}

/// ∫ e^(jz) density(z) dz for j = 1 to [`MOMENTS`], by the trapezoid rule.
fn moments_of(density: &dyn Fn(f64) -> Signed, (start, end): (f64, f64), step: f64) -> Vec<f64> {
    // Each moment, and the same integral of the absolute value.
    let mut sums = [(0.0, 0.0); MOMENTS];
    for node in 0..((end - start) / step) as usize {
        let z = start + node as f64 * step;
        let value = density(z);
        for (index, (moment, size)) in sums.iter_mut().enumerate() {
            let term = step * value.scaled((index + 1) as f64 * z).value();
            *moment += term;
            *size += term.abs();
        }
    }
    let kept = |(moment, size): (f64, f64)| {
        if size < 1e8 * moment.abs() {
            moment
        } else {
            f64::NAN
        }
    };
    sums.map(kept).to_vec()
}
