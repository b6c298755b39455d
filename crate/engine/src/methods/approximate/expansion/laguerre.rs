//! The gamma reference, of shape r and scale m, for the tilted sum, and its Laguerre polynomials:
//!
//! ```text
//! √((k+1)(k+r)) Q_(k+1) = (t/m − r − 2k) Q_k − √(k(k+r−1)) Q_(k−1).
//! ```
//!
//! The series converges if θm > 1/2 (Proposition 1.3), and the density decays if θm < 1.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::{Expansion, Family, MAX_WIDENING, Step, default_order, expectations, source};
use crate::base::{Shown, brief};
use crate::methods::approximate::measure::Measure;
use crate::methods::approximate::{Coefficients, Method, Reference, Registration, cache};
use crate::{Error, LognormalSum, Result};

pub(crate) const NAME: &str = "laguerre";

pub(crate) const REGISTRATION: Registration = Registration {
    name: NAME,
    title: "The Laguerre expansion",
    options: &[
        "order",
        "theta",
        "reference.shape",
        "reference.scale",
        "coefficients",
        "samples",
        "seed",
        "nonNegative",
    ],
    fit: |sum, method| expand(sum, method)?.into_fit(method),
};

impl Method {
    /// The expansion of the tilted sum in Laguerre polynomials, around a gamma reference.
    pub fn laguerre() -> Self {
        Self::named(NAME)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Laguerre {
    shape: f64,
    scale: f64,
    theta: f64,
    /// ln(rm).
    ln_mean: f64,
    /// The log density of the reference's logarithm at `ln_mean`.
    ln_peak: f64,
}

pub(super) fn expand(sum: &LognormalSum, method: &Method) -> Result<Expansion> {
    use Coefficients::{Exact, Moments, MonteCarlo, TiltedSampling};
    let coefficients = method.source(&[Exact, TiltedSampling, MonteCarlo, Moments])?;
    let order = method.expansion_order()?;
    let theta = match method.theta {
        Some(theta) => theta,
        None => default_theta(sum)?,
    };
    let (tilted, ln_laplace) = source::tilted_rule(sum, theta)?.tilted(theta);
    let (mean, sd) = tilted.mean_and_sd(&f64::exp);
    let given = method.reference.unwrap_or_default();
    let family = Arc::new(Laguerre::matching((mean, sd), theta, given, MAX_WIDENING)?);
    let widening = family.shape.sqrt() * family.scale / sd;
    let order = order.unwrap_or_else(|| {
        let order = default_order(40, widening, family.too_narrow().is_none());
        // Undoing the tilt magnifies the error on the right by up to e^(4K(θm − 1/2)).
        let stable = (2.5 / (theta * family.scale - 0.5).max(0.0)) as usize;
        order
            .min(stable)
            .min(if coefficients == Moments { 16 } else { order })
    });
    let mut expansion = match coefficients {
        Exact => source::exact(sum, family.clone(), order)?,
        MonteCarlo => source::simulated(sum, family.clone(), order, method)?,
        Moments => from_moments(sum, &family, order)?,
        TiltedSampling => {
            let run = cache::Run::new(sum, method)?;
            let means = expectations(&*family, order, &*cache::draws(sum, run, theta)?);
            let expansion = Expansion::new(family.clone(), means, ln_laplace);
            Expansion {
                simulation: run.parameters(),
                ..expansion
            }
        }
    };
    expansion.end = source::upper_end(sum)?;
    expansion.warnings.splice(
        0..0,
        family.too_narrow().into_iter().chain(family.too_wide()),
    );
    if widening > 1.01 * MAX_WIDENING {
        expansion.warnings.push(format!(
            "The reference is {} times as wide as the tilted sum, so no K up to 200 comes close. \
             θ has the units of 1/S, and about {} suits this sum.",
            brief(widening),
            brief(default_theta(sum)?),
        ));
    }
    Ok(expansion)
}

pub(crate) fn default_theta(sum: &LognormalSum) -> Result<f64> {
    Ok(automatic_theta(&*source::body(sum)?))
}

/// The tilt that moves the law about two standard deviations to the left. On the paper's tests it
/// is within a factor of two of the θ that the authors settled on.
pub(crate) fn automatic_theta(law: &Measure) -> f64 {
    let (mean, sd) = law.mean_and_sd(&|z| z);
    2.0 / (mean.exp() * sd.min(1.0))
}

/// The paper's formula (1.3.9). With y = T_θ/m and M_j = E y^j / r(r+1)⋯(r+j−1), it reads
///
/// ```text
/// a_k = √(r(r+1)⋯(r+k−1)/k!) Σ (−1)^(k−j) C(k, j) M_j,
/// ```
///
/// a k-th difference, whose rounding error is that of the same sum without the signs.
fn from_moments(sum: &LognormalSum, family: &Arc<Laguerre>, order: usize) -> Result<Expansion> {
    let (tilted, ln_laplace) = source::rule_for(sum, &**family, order)?
        .0
        .tilted(family.theta);
    let mut moments = vec![0.0; order + 1];
    for (z, ln_weight) in tilted.points() {
        let (y, mut term) = (z.exp() / family.scale, ln_weight.exp());
        for (j, moment) in moments.iter_mut().enumerate() {
            *moment += term;
            term *= y / (family.shape + j as f64);
        }
    }
    let (mut differences, mut sizes) = (moments.clone(), moments);
    let (mut coefficients, mut factor, mut first_lost) = (Vec::new(), 1.0, None);
    for k in 0..=order {
        coefficients.push(factor * differences[0]);
        if factor * sizes[0] * f64::EPSILON > 1e-5 {
            first_lost.get_or_insert(k);
        }
        for j in 0..order - k {
            differences[j] = differences[j + 1] - differences[j];
            sizes[j] += sizes[j + 1];
        }
        factor *= ((family.shape + k as f64) / (k as f64 + 1.0)).sqrt();
    }
    let mut expansion = Expansion::new(family.clone(), coefficients, ln_laplace);
    expansion.warnings.extend(first_lost.map(|k| {
        format!(
            "Cancellation between the moments has eaten the digits of the coefficients from \
             K = {k} on: their rounding error passes 1e-5. Lower K, or use exact coefficients."
        )
    }));
    Ok(expansion)
}

impl Laguerre {
    /// The reference for a tilted law with this mean and standard deviation.
    ///
    /// The scale is variance/mean, moved into [0.505/θ, 0.995/θ] unless that would make the
    /// reference more than `max_widening` times too wide. The shape then matches the mean.
    pub fn matching(
        (mean, sd): (f64, f64),
        theta: f64,
        given: Reference,
        max_widening: f64,
    ) -> Result<Self> {
        let matched = sd * (sd / mean);
        let clamped = matched.clamp(0.505 / theta, 0.995 / theta);
        // A weak tilt is the user's choice; only a narrow law excuses breaking the condition.
        let out_of_reach = clamped > matched * max_widening.powi(2) && sd * max_widening < mean;
        let automatic = if out_of_reach { matched } else { clamped };
        let scale = given
            .scale
            .or(given.shape.map(|shape| mean / shape))
            .unwrap_or(automatic);
        let shape = given.shape.unwrap_or(mean / scale);
        if !(shape * scale).is_normal() {
            let allowed = "closer to 1/S: this tilt leaves no spread to fit a reference to";
            return Err(Error::invalid("theta", Shown(theta), allowed));
        }
        // r ln r − r − ln Γ(r) cancels for large r, where Stirling's series takes over.
        let ln_peak = if shape < 100.0 {
            shape * shape.ln() - shape - libm::lgamma(shape)
        } else {
            (shape / TAU).ln() / 2.0 - (1.0 - 1.0 / (30.0 * shape * shape)) / (12.0 * shape)
        };
        Ok(Self {
            shape,
            scale,
            theta,
            ln_mean: (shape * scale).ln(),
            ln_peak,
        })
    }

    /// The rate at which the untilted reference decays in t/m.
    fn decay(&self) -> f64 {
        1.0 - self.theta * self.scale
    }

    fn too_narrow(&self) -> Option<String> {
        (self.theta * self.scale <= 0.5).then(|| {
            format!(
                "The integrability condition fails: the reference's scale m = {} must exceed \
                 1/(2θ) = {}. The reference's right tail is too light for the tilted sum's, so the \
                 series can diverge as K grows.",
                brief(self.scale),
                brief(0.5 / self.theta),
            )
        })
    }

    pub fn too_wide(&self) -> Option<String> {
        (!self.has_finite_mass()).then(|| {
            format!(
                "The reference's scale m = {} must be below 1/θ = {}. Undoing the tilt outruns the \
                 reference's decay, so the density grows without bound on the right.",
                brief(self.scale),
                brief(1.0 / self.theta),
            )
        })
    }
}

impl Family for Laguerre {
    fn parameters(&self) -> Vec<(&'static str, f64)> {
        vec![
            ("theta", self.theta),
            ("reference.shape", self.shape),
            ("reference.scale", self.scale),
        ]
    }

    fn ln_density(&self, z: f64) -> f64 {
        let offset = z - self.ln_mean;
        self.ln_peak + self.shape * (offset - offset.exp_m1())
    }

    /// t/m − r.
    fn argument(&self, z: f64) -> f64 {
        self.shape * (z - self.ln_mean).exp_m1()
    }

    fn step(&self, k: f64) -> Step {
        let slope = ((k + 1.0) * (k + self.shape)).sqrt().recip();
        let back = if k == 0.0 {
            0.0
        } else {
            (k * (k - 1.0 + self.shape)).sqrt() * slope
        };
        Step {
            slope,
            intercept: 2.0 * k * slope,
            back,
        }
    }

    fn body(&self, order: f64) -> (f64, f64) {
        // The roots of Q_K lie between (√(K+r) ± √K)², whose product is r². Undoing the tilt
        // stretches the right end.
        let reach = 2.0 * (((order + 9.0) / self.shape).sqrt()).asinh();
        let stretch = if self.has_finite_mass() {
            -self.decay().ln()
        } else {
            0.0
        };
        (self.ln_mean - reach, self.ln_mean + reach + stretch)
    }

    fn rate(&self, z: f64, order: f64) -> f64 {
        let y = z.exp() / self.scale;
        let oscillation = ((order + 1.0) * y).sqrt().min(2.0 * self.frequency(order));
        // Far to the left the density is the plain exponential e^(rz).
        let curvature = 6.0 / (1.0 + (-((order + 1.0) * y).ln() / 4.0).clamp(0.0, 100.0));
        (self.shape - self.decay() * y).abs() + self.shape.sqrt() + oscillation + curvature
    }

    fn frequency(&self, order: f64) -> f64 {
        order + (order.sqrt() + 3.0) * (self.shape + 4.0).sqrt()
    }

    fn tilt(&self) -> f64 {
        self.theta
    }

    fn has_finite_mass(&self) -> bool {
        self.decay() > 0.0
    }
}
