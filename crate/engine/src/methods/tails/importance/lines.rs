//! Importance sampling for any covariance, singular ones too.
//!
//! With X = μ + AN, the direction of N that moves the tilted sum most is integrated exactly: T is convex
//! along a line, so {T ≤ t} is one interval. The other directions are drawn from a mixture of normal laws,
//! from the narrow one that [`super::gaussian_tilt`] suggests to the original, which bounds the weights.

use super::exit::{Chord, Exit};
use super::gaussian_tilt::GaussianTilt;
use super::{Scheme, Traits};
use crate::methods::simulation::Generator;
use crate::methods::tilting::precision;
use crate::numeric::linear::reflected;
use crate::numeric::random::normal;
use crate::numeric::special::{ln_add, ln_phi};
use nalgebra::{DMatrix, DVector};
use rand::RngExt;

/// Each part of the mixture: its probability, and how much of the tilt's curvature it keeps.
const MIXTURE: [(f64, f64); 4] = [(0.7, 1.0), (0.15, 0.5), (0.1, 0.15), (0.05, 0.0)];

/// Weights with a long tail look tame in a sample too small to meet it. So their variance is predicted,
/// and the sample must be worth this many equal draws.
const EFFECTIVE_REPLICATES: f64 = 50.0;
/// The prediction overshoots when it is large. A sample of this size shows its own long tail.
const SELF_EVIDENT_REPLICATES: f64 = 5000.0;

pub(super) struct Lines {
    mu: DVector<f64>,
    /// The change in X per unit along the line.
    slopes: DVector<f64>,
    /// Where the last line crossed the threshold; the next search starts there.
    crossing: f64,
    /// The change in X per unit of each drawn coordinate.
    across: DMatrix<f64>,
    /// What the tilt adds to the precision of each drawn coordinate.
    curvatures: DVector<f64>,
    /// ln(probability·√det precision) for each part of the mixture.
    ln_heights: [f64; 4],
    /// The predicted squared coefficient of variation of the weights.
    predicted_variance: f64,
}

impl Lines {
    pub fn new(tilt: GaussianTilt) -> Self {
        let GaussianTilt {
            mu, factor, lambda, ..
        } = tilt;
        let rank = factor.ncols();
        // The first axis is turned to ±Aᵀλ. When that vanishes, any direction serves.
        let mut steepest = factor.tr_mul(&(&lambda / lambda.max()));
        steepest[0] += 1e-100;
        let turned = reflected(&factor, &steepest, 0);
        let slopes = turned.column(0) * turned.column(0).dot(&lambda).signum();
        let mut across = turned.columns(1, rank - 1).into_owned();
        let mut curvatures = DVector::zeros(0);
        if rank > 1 {
            let axes = precision(&across, &lambda).symmetric_eigen();
            curvatures = axes.eigenvalues.map(|value| (value - 1.0).max(0.0));
            across *= axes.eigenvectors;
        }
        // The first term that a normal law leaves out of the tilt is cubic, and this is its variance.
        let narrowed = DMatrix::from_fn(lambda.len(), rank - 1, |i, j| {
            across[(i, j)] / (1.0 + curvatures[j])
        });
        let cubic =
            lambda.dot(&((narrowed * across.transpose()).map(|v| v.powi(3) / 6.0) * &lambda));
        let narrowing = 0.5 * curvatures.iter().map(|c| c.ln_1p()).sum::<f64>();
        let ln_height = |(probability, kept): (f64, f64)| {
            probability.ln() + 0.5 * curvatures.iter().map(|c| (kept * c).ln_1p()).sum::<f64>()
        };
        Self {
            predicted_variance: cubic.min(narrowing).exp_m1(),
            ln_heights: MIXTURE.map(ln_height),
            crossing: -slopes.dot(&lambda),
            mu,
            slopes,
            across,
            curvatures,
        }
    }

    /// ln P(T ≤ t) and the log density of ln T at ln t, on the line through `origin`.
    fn along(&mut self, origin: &DVector<f64>) -> [f64; 2] {
        let Some(chord) = Chord::new(origin.as_slice(), self.slopes.as_slice(), self.crossing)
        else {
            return [f64::NEG_INFINITY; 2];
        };
        if chord.upper.at.is_finite() {
            self.crossing = chord.upper.at;
        }
        let ln_density = |exit: Exit| ln_phi(exit.at) - exit.slope.ln();
        let both = ln_add(ln_density(chord.upper), ln_density(chord.lower));
        [chord.ln_mass(), both]
    }
}

impl Scheme for Lines {
    fn traits(&self) -> Traits {
        let fewest = (EFFECTIVE_REPLICATES * self.predicted_variance).min(SELF_EVIDENT_REPLICATES);
        Traits {
            // A mirrored pair shares one matrix product, and cancels the odd part of the weight.
            is_antithetic: true,
            fewest_replicates: fewest,
            // The sample variance of long-tailed weights is usually too small.
            widening: 0.5 * fewest / SELF_EVIDENT_REPLICATES,
            ..Traits::default()
        }
    }

    fn replicate(&mut self, rng: &mut Generator) -> [f64; 2] {
        let (_, kept) = MIXTURE[super::pick(MIXTURE.iter().map(|part| part.0), rng.random())];
        let u = (self.curvatures).map(|c| normal(rng) / (1.0 + kept * c).sqrt());
        let bend = 0.5 * self.curvatures.dot(&u.map(|u| u * u));
        let parts = MIXTURE.iter().zip(self.ln_heights);
        let ln_ratio = parts.fold(f64::NEG_INFINITY, |total, ((_, kept), ln_height)| {
            ln_add(total, ln_height - kept * bend)
        });
        let ln_weight = -ln_ratio - std::f64::consts::LN_2;

        let offset = &self.across * u;
        let [one, other] =
            [&self.mu + &offset, &self.mu - &offset].map(|origin| self.along(&origin));
        [0, 1].map(|i| ln_weight + ln_add(one[i], other[i]))
    }
}
