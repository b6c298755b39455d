//! A reference distribution, and the three-term recurrence of its orthonormal polynomials.

use crate::methods::approximate::Reference;
use crate::methods::{Diagnostic, Measure};
use crate::numeric::kernels::sum_of;

/// Values are rescaled, and a diverging series is cut short, at this size. The product of three
/// such numbers is still finite.
pub(super) const HUGE: f64 = 1e100;

/// Q_(k+1) = (`slope` · u − `intercept`) Q_k − `back` · Q_(k−1).
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub slope: f64,
    pub intercept: f64,
    pub back: f64,
}

impl Step {
    pub fn next(self, u: f64, current: f64, previous: f64) -> f64 {
        (self.slope * u - self.intercept) * current - self.back * previous
    }
}

/// A reference distribution, with its orthonormal polynomials.
pub(crate) trait Family: Send + Sync {
    fn reference(&self) -> Reference;

    /// The log density of ln Y at `z`, for Y with the reference law.
    fn ln_density(&self, z: f64) -> f64;

    /// The argument u of the polynomials, at `z` = ln `t`.
    fn argument(&self, z: f64, t: f64) -> f64;

    /// The step from degree `k` to degree `k` + 1.
    fn step(&self, k: f64) -> Step;

    /// An interval of z outside which the series of this order only falls away.
    fn body(&self, order: f64) -> (f64, f64);

    /// A bound on how fast the series oscillates or decays near `z`, per unit of z.
    fn rate(&self, z: f64, order: f64) -> f64;

    /// The fastest oscillation of the polynomials, in radians per unit of z.
    fn frequency(&self, order: f64) -> f64;

    /// The warning, if the series need not converge for a sum whose widest term has this σ.
    fn broken_condition(&self, widest: f64) -> Option<Diagnostic>;

    /// θ.
    fn tilt(&self) -> f64 {
        0.0
    }

    /// False if the series grows without bound on the right.
    fn has_finite_mass(&self) -> bool {
        true
    }

    /// The logarithm of what multiplies the series: e^(θt) L(θ) f_ν, as a density of Z.
    fn ln_envelope(&self, z: f64, ln_laplace: f64) -> f64 {
        match self.ln_density(z) {
            ln if self.tilt() > 0.0 && ln > f64::NEG_INFINITY => {
                ln + self.tilt() * z.exp() + ln_laplace
            }
            ln => ln,
        }
    }
}

/// c·Q_k at many points, each with its own factor c, for one k after another.
///
/// The product stays finite where Q_k alone would not, and a step across all points vectorises.
pub(crate) struct Polynomials<'a> {
    family: &'a dyn Family,
    degree: f64,
    arguments: Vec<f64>,
    previous: Vec<f64>,
    pub values: Vec<f64>,
}

impl<'a> Polynomials<'a> {
    /// Degree 0, at points given as z, t and c.
    fn new(family: &'a dyn Family, points: impl Iterator<Item = (f64, f64, f64)>) -> Self {
        let point = |(z, t, factor)| (family.argument(z, t).clamp(-HUGE, HUGE), factor);
        let (arguments, values): (Vec<_>, Vec<_>) = points.map(point).unzip();
        Self {
            family,
            degree: 0.0,
            previous: vec![0.0; values.len()],
            arguments,
            values,
        }
    }

    /// At the nodes of `law`, times their weights.
    pub fn weighted(family: &'a dyn Family, law: &Measure) -> Self {
        Self::new(family, law.nodes.iter().map(|n| (n.z, n.t, n.weight)))
    }

    /// At each z, times exp(`ln_factor`(z)).
    pub fn scaled(family: &'a dyn Family, z: &[f64], ln_factor: impl Fn(f64) -> f64) -> Self {
        Self::new(family, z.iter().map(|&z| (z, z.exp(), ln_factor(z).exp())))
    }

    /// Raises the degree by one.
    pub fn advance(&mut self) {
        let step = self.family.step(self.degree);
        let pairs = self.previous.iter_mut().zip(&self.values);
        for ((older, newer), u) in pairs.zip(&self.arguments) {
            *older = step.next(*u, *newer, *older);
        }
        std::mem::swap(&mut self.previous, &mut self.values);
        self.degree += 1.0;
    }

    /// The sum of the values.
    pub fn total(&self) -> f64 {
        sum_of(&self.values, &self.values, |value, _| value)
    }

    /// Adds `coefficient` times the values to `series`.
    pub fn add_to(&self, series: &mut [f64], coefficient: f64) {
        for (sum, value) in series.iter_mut().zip(&self.values) {
            *sum += coefficient * value;
        }
    }
}

/// E Q_k under `law`, for k = 0 to `order`.
pub(super) fn expectations(family: &dyn Family, order: usize, law: &Measure) -> Vec<f64> {
    let mut terms = Polynomials::weighted(family, law);
    let next = |_| {
        let sum = terms.total();
        terms.advance();
        sum
    };
    (0..=order).map(next).collect()
}
