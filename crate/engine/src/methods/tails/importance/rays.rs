//! Importance sampling for terms that offset each other, as at the lowest ρ.
//!
//! There {T ≤ t} surrounds the tilted mean. Parallel lines graze its boundary, which gives the
//! density an infinite variance; rays from inside meet it squarely. Each ray takes a uniform direction
//! in the coordinates that make the tilted law standard, and is integrated by quadrature.

use std::f64::consts::LN_2;

use nalgebra::{DMatrix, DVector};

use super::exit::Line;
use super::gaussian_tilt::GaussianTilt;
use super::{Scheme, Traits};
use crate::methods::simulation::Generator;
use crate::numeric::radial::ln_measure;
use crate::numeric::random::normal;
use crate::numeric::special::ln_phi;

pub(super) struct Rays {
    factor: DMatrix<f64>,
    root: DMatrix<f64>,
    /// The tilted mean of N, and the X that it gives.
    centre: DVector<f64>,
    origin: DVector<f64>,
    /// The sphere's area, the Jacobian of the coordinates, and the normal density at the centre.
    ln_constant: f64,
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
            centre,
        }
    }
}

impl Scheme for Rays {
    fn traits(&self) -> Traits {
        Traits {
            bias: 1e-7,
            ..Traits::default()
        }
    }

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
        let Some(exit) = line.exit((rank as f64).sqrt()) else {
            return [f64::NEG_INFINITY; 2];
        };
        // At the distance s from the centre, the normal density is φ(s − a)/φ(a) times that at the centre.
        let (power, length) = ((rank - 1) as f64, direction.norm());
        let (a, end) = (-self.centre.dot(&direction) / length, exit.at * length);
        let ln_mass = ln_measure(power, a, 0.0, end) - ln_phi(a) - rank as f64 * length.ln();
        let ln_density = match exit.at {
            f64::INFINITY => f64::NEG_INFINITY,
            at => power * at.ln() + end * (a - 0.5 * end) - exit.slope.ln(),
        };
        [ln_mass, ln_density].map(|ln| self.ln_constant + ln)
    }
}
