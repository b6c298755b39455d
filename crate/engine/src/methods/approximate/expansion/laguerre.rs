//! The gamma reference, of shape r and scale m, for the tilted sum, and its Laguerre polynomials:
//!
//! ```text
//! √((k+1)(k+r)) Q_(k+1) = (t/m − r − 2k) Q_k − √(k(k+r−1)) Q_(k−1).
//! ```
//!
//! The series converges if θm > 1/2 (Proposition 1.3), and the density decays if θm < 1.

use std::sync::Arc;

use super::search::Candidates;
use super::{Expansion, Family, MAX_WIDENING, Step, expectations, order_for, source};
use crate::base::{Error, Result, Shown, brief};
use crate::law::Side;
use crate::methods::approximate::{Automatic, Coefficients, Method, Reference, Registration};
use crate::methods::{Diagnostic, Measure, PositiveSum, laplace};
use crate::numeric::special::{exp_remainder, ln_gamma_peak};

pub(crate) const NAME: &str = "laguerre";

pub(crate) const REGISTRATION: Registration = Registration {
    name: NAME,
    title: "The Laguerre expansion",
    options: &[
        "order",
        "theta",
        "reference.shape",
        "reference.scale",
        "automatic",
        "coefficients",
        "samples",
        "seed",
        "nonNegative",
    ],
    fit: Expansion::fit,
};

const DEFAULT_ORDER: usize = 40;
/// A search tries this order too, which suits few draws or a narrow sum of wide terms.
const LOW_ORDER: usize = 10;
/// The default order from moments, which cancel at higher ones.
const MOMENTS_ORDER: usize = 16;
/// A search keeps the shape above this, since the square of a gamma density of shape 1/2 has no integral.
const LEAST_SHAPE: f64 = 0.6;
/// The non-negative form is cut off where the sum's upper tail has this mass.
const CUT_OFF: f64 = 1e-5;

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

pub(super) fn expand(sum: &PositiveSum, method: &Method) -> Result<Expansion> {
    use Coefficients::{Exact, Moments, MonteCarlo, TiltedSampling};
    let source = method.source(&[Exact, TiltedSampling, MonteCarlo, Moments])?;
    let (order, family, mut remarks) = settings(sum, method, source)?;
    remarks.extend(family.no_decay());
    let mut expansion = match source {
        Exact => source::exact(sum, Arc::new(family), order)?,
        MonteCarlo => source::simulated(sum, Arc::new(family), order, method)?,
        Moments => from_moments(sum, family, order)?,
        TiltedSampling => {
            let (run, theta) = (method.run(sum)?, family.theta);
            let means = expectations(&family, order, &*laplace::empirical_law(sum, run, theta)?);
            let ln_laplace = source::tilted_rule(sum, theta)?.tilted(theta).ln_laplace;
            Expansion {
                simulation: run.parameters(),
                ..Expansion::new(Arc::new(family), means, ln_laplace)
            }
        }
    };
    expansion.end = sum.quantile(Side::Upper, CUT_OFF)?.ln();
    expansion.diagnostics.splice(0..0, remarks);
    Ok(expansion)
}

/// The order and the reference that `method` leads to, and what there is to say of them.
fn settings(
    sum: &PositiveSum,
    method: &Method,
    source: Coefficients,
) -> Result<(usize, Laguerre, Vec<Diagnostic>)> {
    let (order, natural) = (method.expansion_order()?, sum.body()?.natural_tilt());
    let theta = method.theta.unwrap_or(natural);
    let (mean, sd) = source::tilted_rule(sum, theta)?.tilted(theta).moments();
    let given = method.reference.unwrap_or_default();
    let paper = Laguerre::matching((mean, sd), theta, given)?;
    let highest = match source {
        Coefficients::Moments => MOMENTS_ORDER,
        _ => usize::MAX,
    };
    if method.searches() {
        // The coordinates are the shift in standard deviations of the tilted law, the log of the
        // widening, and the log of θ over the natural tilt unless θ is given.
        let at = |x: &[f64], tilted: &Measure| {
            let theta = x.get(2).map_or(theta, |x| theta * x.exp());
            let (mean, sd) = tilted.moments();
            let (mean, sd) = (mean * (x[0] * sd / mean).exp(), sd * x[1].exp());
            let shape = (mean / sd).powi(2).max(LEAST_SHAPE);
            Laguerre::new(shape, sd * (sd / mean), theta).ok()
        };
        let tilts = [0.4, 0.0, -0.4, -1.0, 1.2, -2.0, 2.0, -4.0].map(|x| vec![0.0, 0.0, x]);
        let widths = [0.0, 0.25, -0.2, 0.5].map(|x| vec![0.0, x]);
        let candidates = Candidates {
            paper,
            at: &at,
            starts: method.theta.map_or(tilts.to_vec(), |_| widths.to_vec()),
            steps: &[0.3, 0.08, 0.25][..if method.theta.is_some() { 2 } else { 3 }],
        };
        if method.automatic == Some(Automatic::AllOrders) && method.theta.is_none() {
            let tilted = method.clone().theta(candidates.tilt_for_all_orders(sum)?);
            return settings(sum, &tilted, source);
        }
        let free = [DEFAULT_ORDER.min(highest), LOW_ORDER];
        let orders = order.as_ref().map_or(&free[..], std::slice::from_ref);
        let (order, family, note) = candidates.best(sum, method, orders, source)?;
        return Ok((order, family, Vec::from_iter(note)));
    }
    let mut warnings = Vec::from_iter(paper.broken_condition(sum.widest_sigma()));
    let widening = paper.shape.sqrt() * paper.scale / sd;
    // Undoing the tilt magnifies the error on the right by up to e^(4K(θm − 1/2)).
    let stable = (2.5 / (theta * paper.scale - 0.5).max(0.0)) as usize;
    let suited = order_for(DEFAULT_ORDER, widening, warnings.is_empty());
    if widening > 1.01 * MAX_WIDENING {
        let text = format!(
            "The reference is {} times as wide as the tilted sum, so no K up to 200 comes close. \
             θ has the units of 1/S, and about {} suits this sum.",
            brief(widening),
            brief(natural),
        );
        let figures = [("ratio", widening), ("theta", natural)];
        warnings.push(Diagnostic::warning("reference-too-wide", &figures, text));
    }
    let order = order.unwrap_or(suited.min(stable).min(highest));
    Ok((order, paper, warnings))
}

/// The paper's formula (1.3.9). With y = T_θ/m and M_j = E y^j / r(r+1)⋯(r+j−1), it reads
///
/// ```text
/// a_k = √(r(r+1)⋯(r+k−1)/k!) Σ (−1)^(k−j) C(k, j) M_j,
/// ```
///
/// a k-th difference, whose rounding error is that of the same sum without the signs.
fn from_moments(sum: &PositiveSum, family: Laguerre, order: usize) -> Result<Expansion> {
    let tilted = (source::rule_for(sum, &family, order)?.0).tilted(family.theta);
    let mut moments = vec![0.0; order + 1];
    for node in &tilted.nodes {
        let (y, mut term) = (node.t / family.scale, node.weight);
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
    let mut expansion = Expansion::new(Arc::new(family), coefficients, tilted.ln_laplace);
    expansion.diagnostics.extend(first_lost.map(|k| {
        let text = format!(
            "Cancellation between the moments has eaten the digits of the coefficients from \
             K = {k} on: their rounding error passes 1e-5. Lower K, or use exact coefficients."
        );
        Diagnostic::warning("cancellation", &[("order", k as f64)], text)
    }));
    Ok(expansion)
}

impl Laguerre {
    fn new(shape: f64, scale: f64, theta: f64) -> Result<Self> {
        if !(shape * scale).is_normal() {
            let allowed = "closer to 1/S: this tilt leaves no spread to fit a reference to";
            return Err(Error::invalid("theta", Shown(theta), allowed));
        }
        Ok(Self {
            shape,
            scale,
            theta,
            ln_mean: (shape * scale).ln(),
            ln_peak: ln_gamma_peak(shape),
        })
    }

    /// The paper's reference for a tilted law with this mean and standard deviation.
    ///
    /// The scale is variance/mean, moved into [0.505/θ, 0.995/θ] unless that would make the
    /// reference more than [`MAX_WIDENING`] times too wide. The shape then matches the mean.
    pub fn matching((mean, sd): (f64, f64), theta: f64, given: Reference) -> Result<Self> {
        let matched = sd * (sd / mean);
        let clamped = matched.clamp(0.505 / theta, 0.995 / theta);
        // A weak tilt is the user's choice; only a narrow law excuses breaking the condition.
        let out_of_reach = clamped > matched * MAX_WIDENING.powi(2) && sd * MAX_WIDENING < mean;
        let automatic = if out_of_reach { matched } else { clamped };
        let of_shape = given.shape.map(|shape| mean / shape);
        let scale = given.scale.or(of_shape).unwrap_or(automatic);
        Self::new(given.shape.unwrap_or(mean / scale), scale, theta)
    }

    /// The rate at which the untilted reference decays in t/m.
    fn decay(&self) -> f64 {
        1.0 - self.theta * self.scale
    }

    /// The warning for θm ≥ 1.
    pub fn no_decay(&self) -> Option<Diagnostic> {
        let (scale, most) = (self.scale, 1.0 / self.theta);
        (!self.has_finite_mass()).then(|| {
            let text = format!(
                "The reference's scale m = {} must be below 1/θ = {}. Undoing the tilt outruns the \
                 reference's decay, so the density grows without bound on the right.",
                brief(scale),
                brief(most),
            );
            Diagnostic::warning("no-decay", &[("scale", scale), ("most", most)], text)
        })
    }
}

impl Family for Laguerre {
    fn reference(&self) -> Reference {
        Reference::gamma(self.shape, self.scale)
    }

    fn ln_density(&self, z: f64) -> f64 {
        self.ln_peak - self.shape * exp_remainder(z - self.ln_mean)
    }

    fn argument(&self, _: f64, t: f64) -> f64 {
        t / self.scale - self.shape
    }

    fn step(&self, k: f64) -> Step {
        let slope = ((k + 1.0) * (k + self.shape)).sqrt().recip();
        let back = (k * (k - 1.0 + self.shape)).abs().sqrt() * slope;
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

    fn broken_condition(&self, _: f64) -> Option<Diagnostic> {
        let (scale, least) = (self.scale, 0.5 / self.theta);
        (scale <= least).then(|| {
            let text = format!(
                "The integrability condition fails: the reference's scale m = {} must exceed \
                 1/(2θ) = {}. The reference's right tail is too light for the tilted sum's, so the \
                 series can diverge as K grows.",
                brief(scale),
                brief(least),
            );
            let figures = [("scale", scale), ("least", least)];
            Diagnostic::warning("scale-too-small", &figures, text)
        })
    }

    fn tilt(&self) -> f64 {
        self.theta
    }

    fn has_finite_mass(&self) -> bool {
        self.decay() > 0.0
    }
}
