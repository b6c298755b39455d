//! Simulation in the body of a sum with wide terms, where no tilt is needed.
//!
//! There T can reach t through any one term, so no single direction serves. Each sample picks a term j
//! with probability qⱼ, and integrates exactly along the line that moves Xⱼ and, by regression, the others.
//! With sⱼ the slope of ln T along that line, a crossing counts for the share qⱼsⱼ²/Σqᵢsᵢ² of the density,
//! which is small wherever the line only grazes {T = t}.

use nalgebra::{DMatrix, DVector};
use rand::RngExt;

use super::exit::{Chord, Exit};
use super::{Scheme, Traits};
use crate::methods::simulation::Generator;
use crate::numeric::random::{normal, rng};
use crate::numeric::special::{ln_add, ln_phi, ln_sum};

/// The threshold is in the body if this many of 200 plain draws fall below it.
const BODY_HITS: usize = 30;
/// The share of the picks that is spread evenly. The rest follows each term's own density at t.
const EVEN_SHARE: f64 = 0.3;

pub(super) struct Pivots {
    mu: DVector<f64>,
    factor: DMatrix<f64>,
    /// Column j is the change in X per standard deviation of Xⱼ.
    slopes: DMatrix<f64>,
    sigma: DVector<f64>,
    /// q.
    chances: DVector<f64>,
}

fn deviations(factor: &DMatrix<f64>, rng: &mut Generator) -> DVector<f64> {
    factor * DVector::from_fn(factor.ncols(), |_, _| normal(rng))
}

impl Pivots {
    /// `mu` is measured from ln t, and X = `mu` + `factor`·N.
    pub fn suits(mu: &DVector<f64>, factor: &DMatrix<f64>) -> bool {
        let mut rng = rng(0);
        let mut is_below = || (mu + deviations(factor, &mut rng)).map(f64::exp).sum() <= 1.0;
        factor.ncols() > 1 && (0..200).filter(|_| is_below()).count() >= BODY_HITS
    }

    pub fn new(mu: DVector<f64>, factor: DMatrix<f64>) -> Self {
        let n = mu.len();
        let covariance = &factor * factor.transpose();
        let sigma = covariance.diagonal().map(f64::sqrt);
        let ln_densities = DVector::from_fn(n, |j, _| ln_phi(mu[j] / sigma[j]) - sigma[j].ln());
        let ln_total = ln_sum(ln_densities.iter().copied());
        Self {
            chances: ln_densities
                .map(|ln| EVEN_SHARE / n as f64 + (1.0 - EVEN_SHARE) * (ln - ln_total).exp()),
            slopes: DMatrix::from_fn(n, n, |i, j| covariance[(i, j)] / sigma[j]),
            mu,
            factor,
            sigma,
        }
    }
}

impl Scheme for Pivots {
    fn traits(&self) -> Traits {
        Traits {
            // A rare line crosses at the peak of its density, and a small sample may hold none.
            widening: 0.25,
            has_jumps: true,
            ..Traits::default()
        }
    }

    fn replicate(&mut self, rng: &mut Generator) -> [f64; 2] {
        let j = super::pick(self.chances.as_slice().iter().copied(), rng.random());
        let slopes = self.slopes.column(j).into_owned();
        let moved = deviations(&self.factor, rng);
        let origin = &self.mu + &moved - &slopes * (moved[j] / self.sigma[j]);
        let Some(chord) = Chord::new(origin.as_slice(), slopes.as_slice(), f64::INFINITY) else {
            return [f64::NEG_INFINITY; 2];
        };
        let ln_density = |exit: Exit, sign: f64| {
            if exit.at.abs() >= 40.0 {
                return f64::NEG_INFINITY;
            }
            let shares = (&origin + &slopes * (sign * exit.at)).map(f64::exp);
            let squares = self.slopes.tr_mul(&shares).map(|s| s * s);
            ln_phi(exit.at) + (exit.slope / squares.dot(&self.chances)).ln()
        };
        let both = ln_add(ln_density(chord.upper, 1.0), ln_density(chord.lower, -1.0));
        [chord.ln_mass(), both]
    }
}
