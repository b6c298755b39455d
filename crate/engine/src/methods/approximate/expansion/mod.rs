//! One orthonormal polynomial expansion, over any reference distribution ν:
//!
//! ```text
//! f(t) ≈ e^(θt) L(θ) f_ν(t) Σ a_k Q_k(t),    a_k = E Q_k(T_θ),
//! ```
//!
//! where T_θ is T tilted by e^(−θT). Only the gamma reference has θ > 0. Everything is computed
//! as a density of Z = ln T, and every polynomial by its recurrence: the monomial form cancels.

mod all_orders;
mod family;
pub(crate) mod hermite;
pub(crate) mod incomplete;
pub(crate) mod laguerre;
pub(crate) mod lognormal;
mod moments;
pub(crate) mod parts;
mod search;
mod source;

use std::sync::Arc;

use super::integrated::{Density, Integrated};
use super::method::MAX_ORDER;
use super::{Fit, Method};
use crate::base::{Error, Result, Signed};
use crate::methods::{Diagnostic, Measure, PositiveSum};
pub(crate) use family::{Family, Polynomials};
use family::{HUGE, Step, expectations};
use search::Profile;
pub(crate) use source::tilted_rule;

/// The paper's reference is widened to meet its integrability condition by at most this factor
/// in standard deviation. Beyond it, even order 200 leaves over 1% of error.
const MAX_WIDENING: f64 = 5.0;

/// An error this small, in a density of Z or in a coefficient, shows in no plot.
const UNSEEN: f64 = 1e-6;

/// A truncated series.
#[derive(Clone)]
pub(crate) struct Expansion {
    pub family: Arc<dyn Family>,
    steps: Vec<Step>,
    pub coefficients: Vec<f64>,
    /// ln L(θ).
    ln_laplace: f64,
    /// The z at which the non-negative form is cut off. Undoing a tilt blows up the ripples to the
    /// right of the target, and their mass must not decide the rescaling.
    pub end: f64,
    /// Parameters of the simulation, if there was one.
    simulation: Vec<(&'static str, f64)>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Expansion {
    /// The expansion that `method` asks for.
    pub fn of(sum: &PositiveSum, method: &Method) -> Result<Self> {
        match method.name() {
            hermite::NAME => hermite::expand(sum, method),
            laguerre::NAME => laguerre::expand(sum, method),
            lognormal::NAME => lognormal::expand(sum, method),
            name => {
                let allowed = "hermite, laguerre or lognormal-expansion";
                Err(Error::invalid("method", name, allowed))
            }
        }
    }

    /// That expansion as an estimator, with a warning if it strays far from the exact density.
    fn fit(sum: &PositiveSum, method: &Method) -> Result<Fit> {
        let mut expansion = Self::of(sum, method)?;
        let explosion = Profile::of(sum)?.explosion(sum, &expansion, method);
        expansion.diagnostics.extend(explosion);
        expansion.into_fit(method)
    }

    fn new(family: Arc<dyn Family>, coefficients: Vec<f64>, ln_laplace: f64) -> Self {
        let overflow = (coefficients.iter()).position(|a| !a.is_finite() || a.abs() > HUGE);
        let mut expansion = Self {
            steps: Vec::from_iter((1..coefficients.len()).map(|k| family.step(k as f64 - 1.0))),
            family,
            coefficients,
            ln_laplace,
            end: f64::INFINITY,
            simulation: Vec::new(),
            diagnostics: Vec::new(),
        };
        if let Some(first) = overflow {
            expansion.stop_at(first.saturating_sub(1), "the next coefficient passes 1e100");
        }
        expansion
    }

    /// Takes the coefficients as expectations against `law`, which is not yet tilted.
    pub fn project(family: Arc<dyn Family>, order: usize, law: &Measure) -> Self {
        let tilted = law.tilted(family.tilt());
        let coefficients = expectations(&*family, order, &tilted);
        Self::new(family, coefficients, tilted.ln_laplace)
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
        let text = format!("The series stops at K = {order}, because {reason}.");
        self.warn("order-cut", &[("order", order as f64)], &text);
    }

    fn warn(&mut self, code: &'static str, figures: &[(&'static str, f64)], text: &str) {
        (self.diagnostics).push(Diagnostic::warning(code, figures, text));
    }

    fn theta(&self) -> Option<f64> {
        Some(self.family.tilt()).filter(|theta| *theta > 0.0)
    }

    /// `method`, with this expansion's reference and tilt.
    pub fn pinned(&self, method: &Method) -> Method {
        let mut pinned = method.clone().reference(self.family.reference());
        pinned.theta = self.theta();
        pinned
    }

    /// The density of Z at each of these points, for every order from 0 up.
    pub fn by_order(&self, z: &[f64]) -> Vec<Vec<f64>> {
        let envelope = |z| self.family.ln_envelope(z, self.ln_laplace);
        let mut terms = Polynomials::scaled(&*self.family, z, envelope);
        let mut series = vec![0.0; z.len()];
        let next = |coefficient: &f64| {
            terms.add_to(&mut series, *coefficient);
            terms.advance();
            series.clone()
        };
        self.coefficients.iter().map(next).collect()
    }

    /// Σ a_k Q_k at `z`. It is rescaled as it grows, so it holds however far out `z` lies.
    fn series(&self, z: f64) -> Signed {
        let u = self.family.argument(z, z.exp()).clamp(-HUGE, HUGE);
        let (mut previous, mut current, mut ln_scale) = (0.0, 1.0, 0.0);
        let mut sum = self.coefficients[0];
        for (step, coefficient) in self.steps.iter().zip(&self.coefficients[1..]) {
            (previous, current) = (current, step.next(u, current, previous));
            if current.abs() > HUGE {
                let size = current.abs();
                (previous, current, sum) = (previous / size, current / size, sum / size);
                ln_scale += size.ln();
            }
            sum += coefficient * current;
        }
        Signed::new(sum).scaled(ln_scale)
    }

    /// The densities at `t` of the tilted sum, of the reference, and of the series before the tilt
    /// is undone.
    pub fn tilted_densities(&self, sum: &PositiveSum, t: f64) -> Result<[f64; 3]> {
        if !(t > 0.0 && t.is_finite()) {
            return Ok([0.0; 3]);
        }
        let (z, ln_tilt) = (t.ln(), -self.family.tilt() * t - self.ln_laplace);
        let ln_reference = self.family.ln_density(z) - z;
        let negligible = (UNSEEN.ln() - ln_tilt).max(sum.ln_finest_at_once()?);
        let exact = sum.read(z, negligible)?.ln() + ln_tilt - z;
        let series = self.series(z).scaled(ln_reference);
        Ok([exact.exp(), ln_reference.exp(), series.value()])
    }

    pub fn into_fit(mut self, method: &Method) -> Result<Fit> {
        let mut parameters = vec![("order", self.order() as f64)];
        parameters.extend(self.theta().map(|theta| ("theta", theta)));
        parameters.extend(self.family.reference().fields());
        parameters.extend(&self.simulation);
        let (coefficients, end) = (self.coefficients.clone(), self.end);
        let diagnostics = std::mem::take(&mut self.diagnostics);
        let estimator = match method.non_negative {
            Some(true) => Integrated::non_negative(self, end)?,
            _ => Integrated::new(self),
        };
        Ok(Fit {
            coefficients,
            diagnostics,
            ..Fit::new(estimator, &parameters)
        })
    }
}

impl Density for Expansion {
    fn at(&self, z: f64) -> Signed {
        match self.family.ln_envelope(z, self.ln_laplace) {
            f64::NEG_INFINITY => Signed::ZERO,
            ln_envelope => self.series(z).scaled(ln_envelope),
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

/// The order for a reference that was not searched for, when none is given.
///
/// The coefficients for a reference `widening` times as wide as its target fall like
/// (1 − 1/widening²)^(k/2), so this goes on until they reach 1e-5. A series whose condition is
/// broken is at best asymptotic, and is stopped early.
fn order_for(least: usize, widening: f64, converges: bool) -> usize {
    if !converges {
        return 4;
    }
    let needed = 2.0 * 1e-5f64.ln() / (1.0 - widening.max(1.0).powi(-2)).ln();
    (needed as usize).clamp(least, MAX_ORDER)
}
