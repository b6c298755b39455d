//! The law of a normal point's distance from a pole, given the ray from the pole that it lies on.

use std::f64::consts::PI;

use crate::numeric::quadrature::ln_integral;
use crate::numeric::special::LN_SQRT_2PI;

const TERMS: usize = 32;

/// In d dimensions that distance has the density rᵈ⁻¹·exp(−(r − a)²/2)/J(a), where the ray passes
/// nearest to the mean at r = a. J is Laplace's approximation in ln r, times a smooth correction.
#[derive(Clone, Debug)]
pub(super) struct Radial {
    dimension: f64,
    /// The correction's logarithm, as a Chebyshev series in a/√(a² + 4d). It is right to 1e-6.
    series: [f64; TERMS],
}

impl Radial {
    pub fn new(dimension: usize) -> Self {
        let d = dimension as f64;
        let angle = |i: usize| PI * (i as f64 + 0.5) / TERMS as f64;
        let values: [f64; TERMS] = std::array::from_fn(|i| {
            let mode = mode(d, 2.0 * d.sqrt() / angle(i).tan());
            let width = (mode * mode + d).sqrt().recip();
            // The integrand in v = ln(r/mode), relative to its peak.
            let mut ln_height = |v: f64| d * (v - v.exp_m1()) - 0.5 * (mode * v.exp_m1()).powi(2);
            let breaks = [-40.0, -8.0 * width, 0.0, 8.0 * width];
            ln_integral(&mut ln_height, &breaks, 1e-9).ln - width.ln() - LN_SQRT_2PI
        });
        let series = std::array::from_fn(|k| {
            let sum: f64 = (0..TERMS)
                .map(|i| values[i] * (k as f64 * angle(i)).cos())
                .sum();
            sum * if k == 0 { 1.0 } else { 2.0 } / TERMS as f64
        });
        Self {
            dimension: d,
            series,
        }
    }

    /// Laplace's approximation to ln J(a).
    pub fn ln_rough(&self, a: f64) -> f64 {
        let (d, mode) = (self.dimension, mode(self.dimension, a));
        d * mode.ln() - 0.5 * (d / mode).powi(2) - 0.5 * (mode * mode + d).ln() + LN_SQRT_2PI
    }

    /// What [`Self::ln_rough`] lacks.
    pub fn ln_correction(&self, a: f64) -> f64 {
        let x = a / (a * a + 4.0 * self.dimension).sqrt();
        let (first, second) = self
            .series
            .iter()
            .rev()
            .fold((0.0, 0.0), |(first, second), c| {
                (c + 2.0 * x * first - second, first)
            });
        first - x * second
    }
}

/// The root of r·(r − a) = d.
fn mode(d: f64, a: f64) -> f64 {
    let larger = 0.5 * (a.abs() + (a * a + 4.0 * d).sqrt());
    if a > 0.0 { larger } else { d / larger }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::special::{ln_norm_cdf, ln_phi, norm_cdf};

    #[test]
    fn matches_the_closed_forms_in_one_and_two_dimensions() {
        for a in [-6.0, -1.0, 0.0, 0.7, 3.0, 5.0, 400.0] {
            let truths = [ln_norm_cdf(a), (ln_phi(a).exp() + a * norm_cdf(a)).ln()];
            for (dimension, truth) in (1..).zip(truths) {
                let radial = Radial::new(dimension);
                let miss = radial.ln_rough(a) + radial.ln_correction(a) - truth - LN_SQRT_2PI;
                assert!(miss.abs() < 1e-6, "{dimension} at {a}: {miss}");
            }
        }
    }
}
