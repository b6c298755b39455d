//! An expansion taken apart, for a picture of it as a sum of corrections.
//!
//! Each part is a function of the variable in which the Q_k are polynomials: ln T for Hermite, and
//! the tilted sum itself for Laguerre.

use super::{Expansion, Polynomials, lognormal, source};
use crate::base::{Error, Result};
use crate::methods::PositiveSum;
use crate::methods::approximate::Method;

const POINTS: usize = 241;
/// The points reach this many standard deviations to either side of the target's mean, and of the
/// reference's.
const TARGET_WIDTHS: f64 = 4.5;
const REFERENCE_WIDTHS: f64 = 3.2;

/// The series is `reference` · Σ `coefficients`\[k\] · `polynomials`\[k\], and approximates `target`.
#[derive(Clone, Debug)]
pub struct ExpansionParts {
    /// Evenly spaced values: of ln T for Hermite, and of S for Laguerre.
    pub points: Vec<f64>,
    /// The exact density of ln T, or of the tilted sum.
    pub target: Vec<f64>,
    /// The reference's density.
    pub reference: Vec<f64>,
    /// Q₀ to Q_K, each at all the points.
    pub polynomials: Vec<Vec<f64>>,
    /// a₀ to a_K.
    pub coefficients: Vec<f64>,
}

/// The parts of the Hermite or Laguerre expansion that `method` describes.
pub(crate) fn parts(sum: &PositiveSum, method: &Method) -> Result<ExpansionParts> {
    if method.name() == lognormal::NAME {
        return Err(Error::invalid(
            "method",
            method.name(),
            "hermite or laguerre",
        ));
    }
    let expansion = Expansion::of(sum, method)?;
    let (family, is_tilted) = (&*expansion.family, expansion.theta().is_some());
    let values = spread_over(sum, &expansion)?;
    let z = Vec::from_iter(values.iter().map(|v| if is_tilted { v.ln() } else { *v }));
    let (mut target, mut reference) = (Vec::new(), Vec::new());
    for t in z.iter().map(|z| z.exp()) {
        let [of_target, of_reference, _] = expansion.tilted_densities(sum, t)?;
        // A density of ln T is t times that of T.
        let factor = if is_tilted { 1.0 } else { t };
        target.push(factor * of_target);
        reference.push(factor * of_reference);
    }
    let mut polynomial = Polynomials::scaled(family, &z, |_| 0.0);
    let next = |_| {
        let values = polynomial.values.clone();
        polynomial.advance();
        values
    };
    let offset = if is_tilted { sum.offset() } else { 0.0 };
    Ok(ExpansionParts {
        points: values.iter().map(|value| value + offset).collect(),
        target,
        reference,
        polynomials: (0..=expansion.order()).map(next).collect(),
        coefficients: expansion.coefficients.clone(),
    })
}

/// Values of ln T, or of the tilted T, that cover the target and the reference.
fn spread_over(sum: &PositiveSum, expansion: &Expansion) -> Result<Vec<f64>> {
    let reference = expansion.family.reference();
    let (target, reference, least) = match expansion.theta() {
        Some(theta) => {
            let (shape, scale) = reference.shape.zip(reference.scale).unwrap_or_default();
            let target = source::tilted_rule(sum, theta)?.tilted(theta).moments();
            (target, (shape * scale, shape.sqrt() * scale), 0.0)
        }
        None => {
            let normal = reference.mu.zip(reference.sigma).unwrap_or_default();
            (sum.body()?.log_moments(), normal, f64::NEG_INFINITY)
        }
    };
    let ends = |sign: f64| {
        let of_target = target.0 + sign * TARGET_WIDTHS * target.1;
        (
            of_target,
            reference.0 + sign * REFERENCE_WIDTHS * reference.1,
        )
    };
    let (low, high) = (ends(-1.0), ends(1.0));
    let (from, to) = (low.0.min(low.1).max(least), high.0.max(high.1));
    // The midpoints of equal cells stay clear of 0, where a gamma density may be infinite.
    let midpoint = |cell: usize| from + (to - from) * (cell as f64 + 0.5) / POINTS as f64;
    Ok((0..POINTS).map(midpoint).collect())
}
