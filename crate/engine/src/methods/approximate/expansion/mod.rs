//! One orthonormal polynomial expansion, over any reference distribution ν:
//!
//! ```text
//! f(t) ≈ e^(θt) L(θ) f_ν(t) Σ a_k Q_k(t),    a_k = E Q_k(T_θ),
//! ```
//!
//! where T_θ is T tilted by e^(−θT). Only the gamma reference has θ > 0. Everything is computed
//! as a density of Z = ln T, and every polynomial by its recurrence: the monomial form cancels.

pub(crate) mod hermite;
pub(crate) mod incomplete;
pub(crate) mod laguerre;
pub(crate) mod lognormal;
mod moments;
mod source;

use std::sync::Arc;

use super::integrated::{Density, Integrated};
use super::measure::Measure;
use super::method::MAX_ORDER;
use super::{Fit, Method, Signed};
use crate::base::brief;
use crate::{Error, LognormalSum, Result};

/// Values are rescaled, and a diverging series is cut short, at this size. The product of three
/// such numbers is still finite.
const HUGE: f64 = 1e100;

/// An automatic reference is widened to meet its integrability condition by at most this factor
/// in standard deviation. Beyond it, even order 200 leaves over 1% of error.
const MAX_WIDENING: f64 = 5.0;

/// Q_(k+1) = (`slope` · u − `intercept`) Q_k − `back` · Q_(k−1).
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub slope: f64,
    pub intercept: f64,
    pub back: f64,
}

/// A reference distribution, with its orthonormal polynomials.
pub(crate) trait Family: Send + Sync {
    fn parameters(&self) -> Vec<(&'static str, f64)>;

    /// The log density of ln Y at `z`, for Y with the reference law.
    fn ln_density(&self, z: f64) -> f64;

    /// The argument u of the polynomials.
    fn argument(&self, z: f64) -> f64;

    /// The step from degree `k` to degree `k` + 1.
    fn step(&self, k: f64) -> Step;

    /// See [`Density::body`].
    fn body(&self, order: f64) -> (f64, f64);

    /// See [`Density::rate`].
    fn rate(&self, z: f64, order: f64) -> f64;

    /// The fastest oscillation of the polynomials, in radians per unit of z.
    fn frequency(&self, order: f64) -> f64;

    /// θ.
    fn tilt(&self) -> f64 {
        0.0
    }

    /// See [`Density::has_finite_mass`].
    fn has_finite_mass(&self) -> bool {
        true
    }
}

/// A truncated series.
#[derive(Clone)]
pub(crate) struct Expansion {
    pub family: Arc<dyn Family>,
    steps: Vec<Step>,
    pub coefficients: Vec<f64>,
    /// ln L(θ).
    pub ln_laplace: f64,
    /// The z at which the non-negative form is cut off. Undoing a tilt blows up the ripples to the
    /// right of the target, and their mass must not decide the rescaling.
    pub end: f64,
    /// Parameters of the simulation, if there was one.
    simulation: Vec<(&'static str, f64)>,
    pub warnings: Vec<String>,
}

impl Expansion {
    /// The expansion that `method` asks for.
    pub fn of(sum: &LognormalSum, method: &Method) -> Result<Self> {
        match super::registration(sum, method)?.name {
            hermite::NAME => hermite::expand(sum, method),
            laguerre::NAME => laguerre::expand(sum, method),
            lognormal::NAME => lognormal::expand(sum, method),
            name => Err(Error::invalid(
                "method",
                name,
                "hermite, laguerre or lognormal-expansion",
            )),
        }
    }

    fn new(family: Arc<dyn Family>, coefficients: Vec<f64>, ln_laplace: f64) -> Self {
        let steps = (1..coefficients.len())
            .map(|k| family.step(k as f64 - 1.0))
            .collect();
        let (simulation, warnings) = (Vec::new(), Vec::new());
        let mut expansion = Self {
            family,
            steps,
            coefficients,
            ln_laplace,
            end: f64::INFINITY,
            simulation,
            warnings,
        };
        if let Some(first) = expansion
            .coefficients
            .iter()
            .position(|a| !a.is_finite() || a.abs() > HUGE)
        {
            expansion.stop_at(first.saturating_sub(1), "the next coefficient passes 1e100");
        }
        expansion
    }

    /// Takes the coefficients as expectations against `law`, which is not yet tilted.
    pub fn project(family: Arc<dyn Family>, order: usize, law: &Measure) -> Self {
        let (tilted, ln_laplace) = law.tilted(family.tilt());
        let coefficients = expectations(&*family, order, &tilted);
        Self::new(family, coefficients, ln_laplace)
    }

    pub fn order(&self) -> usize {
        self.steps.len()
    }

    pub fn truncate(&mut self, order: usize) {
        self.steps.truncate(order);
        self.coefficients.truncate(order + 1);
    }

    fn stop_at(&mut self, order: usize, reason: &str) {
        self.truncate(order);
        self.warnings.push(format!(
            "The series stops at K = {order}, because {reason}."
        ));
    }

    /// Calls `visit(q, sum, ln_scale)` for each k, where Q_k = q·exp(ln_scale), and the series up
    /// to k is sum·exp(ln_scale).
    fn walk(&self, z: f64, mut visit: impl FnMut(f64, f64, f64)) {
        let u = self.family.argument(z).clamp(-HUGE, HUGE);
        let (mut previous, mut current, mut ln_scale) = (0.0, 1.0, 0.0);
        let mut sum = self.coefficients[0];
        visit(current, sum, ln_scale);
        for (step, coefficient) in self.steps.iter().zip(&self.coefficients[1..]) {
            let next = (step.slope * u - step.intercept) * current - step.back * previous;
            (previous, current) = (current, next);
            if current.abs() > HUGE {
                let size = current.abs();
                (previous, current, sum) = (previous / size, current / size, sum / size);
                ln_scale += size.ln();
            }
            sum += coefficient * current;
            visit(current, sum, ln_scale);
        }
    }

    /// The logarithm of what multiplies the series.
    fn ln_envelope(&self, z: f64) -> f64 {
        match self.family.ln_density(z) {
            f64::NEG_INFINITY => f64::NEG_INFINITY,
            ln if self.family.tilt() > 0.0 => ln + self.family.tilt() * z.exp() + self.ln_laplace,
            ln => ln,
        }
    }

    /// The density of Z at `z`, for every order from 0 up.
    pub fn by_order(&self, z: f64) -> Vec<f64> {
        let ln_envelope = self.ln_envelope(z);
        let mut values = Vec::with_capacity(self.coefficients.len());
        let mut factor = (0.0, ln_envelope.exp());
        self.walk(z, |_, sum, ln_scale| {
            if ln_scale != factor.0 {
                factor = (ln_scale, (ln_envelope + ln_scale).exp());
            }
            values.push(sum * factor.1);
        });
        values
    }

    /// f_ν Σ Q_k² at `z`, for every order from 0 up. Divided by the size of a sample, this is what
    /// one of its values adds to the fitted density of Z at itself.
    pub fn leverage_by_order(&self, z: f64) -> Vec<f64> {
        let ln_root = self.family.ln_density(z) / 2.0;
        let (mut values, mut total) = (Vec::with_capacity(self.coefficients.len()), 0.0);
        self.walk(z, |q, _, ln_scale| {
            total += (q * (ln_root + ln_scale).exp()).powi(2);
            values.push(total);
        });
        values
    }

    pub fn into_fit(mut self, method: &Method) -> Result<Fit> {
        let mut parameters = vec![("order", self.order() as f64)];
        parameters.extend(self.family.parameters());
        parameters.extend(&self.simulation);
        let (coefficients, warnings) = (
            self.coefficients.clone(),
            std::mem::take(&mut self.warnings),
        );
        let estimator = match method.non_negative {
            Some(true) => {
                let end = self.end;
                Integrated::non_negative(self, end)?
            }
            _ => Integrated::new(self),
        };
        Ok(Fit {
            coefficients,
            warnings,
            ..Fit::new(estimator, &parameters)
        })
    }
}

impl Density for Expansion {
    fn at(&self, z: f64) -> Signed {
        let mut series = (0.0, 0.0);
        self.walk(z, |_, sum, ln_scale| series = (sum, ln_scale));
        match self.ln_envelope(z) {
            f64::NEG_INFINITY => Signed::ZERO,
            ln_envelope => Signed::new(series.0).scaled(series.1 + ln_envelope),
        }
    }

    fn body(&self) -> (f64, f64) {
        self.family.body(self.order() as f64)
    }

    fn rate(&self, z: f64) -> f64 {
        self.family.rate(z, self.order() as f64)
    }

    fn has_finite_mass(&self) -> bool {
        self.family.has_finite_mass()
    }
}

/// Σ weight · Q_k for k = 0 to `order`.
///
/// The recurrence runs on weight · Q_k, which stays finite where Q_k alone would not, and across
/// all points at once, which vectorises.
fn expectations(family: &dyn Family, order: usize, law: &Measure) -> Vec<f64> {
    let (arguments, mut current): (Vec<_>, Vec<_>) = law
        .points()
        .map(|(z, ln_weight)| (family.argument(z), ln_weight.exp()))
        .filter(|point| point.1 > 0.0)
        .unzip();
    let mut previous = vec![0.0; current.len()];
    let mut sums = vec![current.iter().sum()];
    for k in 0..order {
        let Step {
            slope,
            intercept,
            back,
        } = family.step(k as f64);
        for ((older, newer), u) in previous.iter_mut().zip(&current).zip(&arguments) {
            *older = (slope * u - intercept) * newer - back * *older;
        }
        std::mem::swap(&mut previous, &mut current);
        sums.push(current.iter().sum());
    }
    sums
}

/// The order to use when none is given.
///
/// The coefficients for a reference `widening` times as wide as its target fall like
/// (1 − 1/widening²)^(k/2), so this goes on until they reach 1e-5. A series whose condition is
/// broken is at best asymptotic, and is stopped early.
fn default_order(least: usize, widening: f64, converges: bool) -> usize {
    if !converges {
        return 4;
    }
    let needed = 2.0 * 1e-5f64.ln() / (1.0 - widening.max(1.0).powi(-2)).ln();
    (needed as usize).clamp(least, MAX_ORDER)
}

/// The warning for a normal or lognormal reference that breaks 2σ² > max Σᵢᵢ.
fn too_narrow(sigma: f64, widest: f64) -> Option<String> {
    let least = widest / std::f64::consts::SQRT_2;
    (sigma <= least).then(|| {
        format!(
            "The integrability condition fails: the reference's σ = {} must exceed {}, the widest \
             term's σ over √2. The reference's right tail is too light for the sum's, so the series \
             can diverge as K grows.",
            brief(sigma),
            brief(least),
        )
    })
}
