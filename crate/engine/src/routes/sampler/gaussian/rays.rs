//! Rays from a pole through points of the tilted law.
//!
//! In coordinates η that make that law standard normal, the pole is the centre of the sphere that
//! best fits the level set of Z. Far away, the rays are parallel to the gradient. At the mean, as for
//! a covariance that gives Z no gradient, they are radii. In between, moving along a ray also
//! spreads the terms apart, which is what drives a sum of many weakly dependent terms.

use nalgebra::DVector;

use super::radial::Radial;
use super::tilt::Tilt;

/// The farthest pole. Its rays are parallel for all purposes, and little is lost to rounding.
const FARTHEST: f64 = 2e3;

/// The rays fan out by this share of the level set's mean curvature. The tilted law is already
/// stretched along the curved directions, and half was measured to give the least error.
const SHARE_OF_BEND: f64 = 0.5;

#[derive(Clone, Default)]
pub(super) struct Rays {
    /// The pole, in η.
    pub pole: DVector<f64>,
    /// The typical slope of Z along a ray.
    pub slope: f64,
    pole_square: f64,
    ln_volume: f64,
}

impl Rays {
    pub fn new(tilt: &Tilt) -> Self {
        let rank = tilt.scales.len();
        let gradient = tilt.gradient.component_mul(&tilt.scales);
        let bends = DVector::from_fn(rank, |j, _| tilt.bend(j) * tilt.scales[j].powi(2));
        let steepness = gradient.norm();
        let mut pole = &gradient
            * -(SHARE_OF_BEND * bends.mean())
                .max(steepness / FARTHEST)
                .recip();
        // Rays from outside a level set can graze it, with no bound on their weight.
        if steepness < 5.0 * bends.norm() {
            pole *= share_to_lowest(tilt, &pole);
        }
        Self {
            slope: steepness.hypot(bends.norm()),
            pole_square: pole.norm_squared(),
            ln_volume: tilt.scales.iter().map(|scale| scale.ln()).sum(),
            pole,
        }
    }

    /// For a ray that passes nearest to the mean at r = `a`: the part of [`Self::ln_estimate`] that
    /// is the same all along it, without the radial law's correction.
    pub fn ln_constant(&self, radial: &Radial, a: f64) -> f64 {
        self.ln_volume + 0.5 * (self.pole_square - a * a) - radial.ln_rough(a)
    }

    /// The true density over the density of the ray, at a point that is `r` from the pole and has
    /// |ξ|² = `square`. Divided by |dZ/dr|, it estimates the density of Z there.
    pub fn ln_estimate(&self, ln_constant: f64, r: f64, square: f64) -> f64 {
        ln_constant - 0.5 * square + (self.pole.len() - 1) as f64 * r.ln()
    }
}

/// The share of the way from the mean to the pole at which Z is lowest.
fn share_to_lowest(tilt: &Tilt, pole: &DVector<f64>) -> f64 {
    let (origin, direction) = (
        &tilt.mu + &tilt.loadings * &tilt.mean,
        &tilt.loadings * pole.component_mul(&tilt.scales),
    );
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..20 {
        let middle = 0.5 * (low + high);
        let logs = &origin + &direction * middle;
        let top = logs.max();
        let falling = logs.map(|x| (x - top).exp()).dot(&direction) < 0.0;
        *(if falling { &mut low } else { &mut high }) = middle;
    }
    high
}
