//! Importance sampling for terms that offset each other, as at the lowest ρ.
//!
//! There {T ≤ t} surrounds the tilted mean. Parallel lines graze its boundary, which gives the
//! density an infinite variance; rays from inside meet it squarely. Each ray takes a uniform direction
//! in the coordinates that make the tilted law standard, and is integrated by quadrature.

use std::f64::consts::LN_2;

use nalgebra::{DMatrix, DVector};

use super::Scheme;
use super::exit::Line;
use super::gaussian_tilt::GaussianTilt;
use crate::methods::simulation::Generator;
use crate::numeric::quadrature::gauss_legendre;
use crate::numeric::random::normal;

/// A ray is integrated down to e^-30 of its peak, on each side by a rule that is exact to about that.
const DEPTH: f64 = 30.0;
const NODES: usize = 24;

pub(super) struct Rays {
    factor: DMatrix<f64>,
    root: DMatrix<f64>,
    /// The tilted mean of N, and the X that it gives.
    centre: DVector<f64>,
    origin: DVector<f64>,
    /// The sphere's area, the Jacobian of the coordinates, and the normal density at the centre.
    ln_constant: f64,
    rule: Vec<(f64, f64)>,
}

impl Rays {
    pub fn new(tilt: &GaussianTilt) -> Self {
        let centre = -tilt.factor.tr_mul(&tilt.lambda);
        let half_rank = centre.len() as f64 / 2.0;
        let ln_sphere = (1.0 - half_rank) * LN_2 - libm::lgamma(half_rank);
        Self {
            ln_constant: ln_sphere
                - tilt.root.diagonal().map(f64::ln).sum()
                - 0.5 * centre.norm_squared(),
            origin: &tilt.mu + &tilt.factor * &centre,
            factor: tilt.factor.clone(),
            root: tilt.root.clone(),
            rule: gauss_legendre(NODES),
            centre,
        }
    }

    /// ln ∫ e^`ray.ln_height` from 0 to `end`.
    fn ln_mass(&self, ray: &Ray, end: f64) -> f64 {
        let mode = ((ray.drift.powi(2) + 4.0 * ray.power * ray.bend).sqrt() - ray.drift)
            / (2.0 * ray.bend);
        let peak = mode.min(end);
        // Below the peak the integrand falls at least as fast as its slope and curvature there imply.
        let slope = ray.power / peak - ray.drift - ray.bend * peak;
        let curvature = ray.power / (peak * peak) + ray.bend;
        let below = 2.0 * DEPTH / (slope + (slope * slope + 2.0 * DEPTH * curvature).sqrt());
        let above = (2.0 * DEPTH / ray.bend).sqrt();
        let ln_peak = ray.ln_height(peak);
        let mut total = 0.0;
        for width in [-below.min(peak), above.min(end - peak)]
            .into_iter()
            .filter(|width| *width != 0.0)
        {
            for (node, weight) in &self.rule {
                let height = (ray.ln_height(peak + 0.5 * width * (1.0 + node)) - ln_peak).exp();
                total += 0.5 * width.abs() * weight * height;
            }
        }
        ln_peak + total.ln()
    }
}

/// The normal density along a ray, in polar coordinates and up to a constant.
struct Ray {
    power: f64,
    drift: f64,
    bend: f64,
}

impl Ray {
    fn ln_height(&self, radius: f64) -> f64 {
        self.power * radius.ln() - radius * (self.drift + 0.5 * self.bend * radius)
    }
}

impl Scheme for Rays {
    fn replicate(&mut self, rng: &mut Generator) -> [f64; 2] {
        let rank = self.centre.len();
        let mut direction = DVector::from_fn(rank, |_, _| normal(rng)).normalize();
        self.root.tr_solve_lower_triangular_mut(&mut direction);
        let slopes = &self.factor * &direction;
        let line = Line {
            origin: self.origin.as_slice(),
            slopes: slopes.as_slice(),
            sign: 1.0,
        };
        let ray = Ray {
            power: (rank - 1) as f64,
            drift: self.centre.dot(&direction),
            bend: direction.norm_squared(),
        };
        let Some(exit) = line.exit((rank as f64).sqrt()) else {
            return [f64::NEG_INFINITY; 2];
        };
        let ln_density = match exit.at {
            f64::INFINITY => f64::NEG_INFINITY,
            at => ray.ln_height(at) - exit.slope.ln(),
        };
        [self.ln_mass(&ray, exit.at), ln_density].map(|ln| self.ln_constant + ln)
    }
}
