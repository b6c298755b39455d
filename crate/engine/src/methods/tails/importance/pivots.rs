//! Simulation in the body of a sum with wide terms, where no tilt is needed.
//!
//! There T can reach t through any one term, so no single direction serves. Each sample picks a term j
//! with probability qⱼ, and integrates exactly along the line that moves Xⱼ and, by regression, the others.
//! With sⱼ the slope of ln T along that line, a crossing counts for the share qⱼsⱼ²/Σqᵢsᵢ² of the density,
//! which is small wherever the line only grazes {T = t}.

use nalgebra::{DMatrix, DVector};
use rand::RngExt;

use super::exit::Chord;
use super::{Averages, Scheme};
use crate::methods::tails::Generator;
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
    /// A rare line crosses at the peak of its density, and a small sample may hold none.
    fn caution(&self) -> f64 {
        1.25
    }

    fn has_jumps(&self) -> bool {
        true
    }

    fn replicate(&mut self, rng: &mut Generator, averages: &mut Averages) {
        let j = super::pick(self.chances.as_slice().iter().copied(), rng.random());
        let slopes = self.slopes.column(j).into_owned();
        let moved = deviations(&self.factor, rng);
        let origin = &self.mu + &moved - &slopes * (moved[j] / self.sigma[j]);
        let (mut ln_mass, mut ln_density) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        if let Some(chord) = Chord::new(origin.as_slice(), slopes.as_slice(), f64::INFINITY) {
            ln_mass = chord.ln_mass();
            for (exit, sign) in [(chord.upper, 1.0), (chord.lower, -1.0)] {
                if exit.at.abs() < 40.0 {
                    let shares = (&origin + &slopes * (sign * exit.at)).map(f64::exp);
                    let steepness = self
                        .slopes
                        .tr_mul(&shares)
                        .map(|s| s * s)
                        .dot(&self.chances);
                    ln_density =
                        ln_add(ln_density, ln_phi(exit.at) + (exit.slope / steepness).ln());
                }
            }
        }
        averages.cdf.add(ln_mass);
        averages.pdf.add(ln_density);
    }
}
