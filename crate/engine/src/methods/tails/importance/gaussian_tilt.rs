//! The normal law closest to a tilted sum with any covariance.
//!
//! Let X = μ + AN for standard normal N, and measure T = Σe^Xᵢ in units of the threshold. The closest
//! normal law to N tilted by e^(−θT), in relative entropy, has mean −Aᵀλ and precision I + AᵀΛA, where
//! λᵢ = θ·E e^Xᵢ under that law. Asking also that E T = 1 makes λ the minimiser of the convex function
//!
//! D(λ) = Σλᵢ(ln pᵢ − μᵢ) + ½|Aᵀλ|² − ½ ln det(I + AᵀΛA),   p = λ/Σλ.
//!
//! Unlike the most likely point, this law also suits many terms, and a threshold just above the least
//! value of a singular sum. Any λ gives an unbiased estimate, so a rough minimiser is enough.

use nalgebra::{DMatrix, DVector};

use crate::base::{Result, ln_sum};
use crate::methods::tilting::precision;
use crate::numeric::minimise::{Smooth, Stop, descend};

const MAX_STEPS: usize = 200;
/// How far D may end above its minimum.
const TOLERANCE: f64 = 0.01;
/// Keeps the weight of a term that plays no part from underflowing.
const MIN_LN_SHARE: f64 = -600.0;
/// An event this many standard deviations away is beyond the precision of the inputs.
const OUT_OF_REACH: f64 = 1e7;
/// An event this many standard deviations away has a probability that rounds to 0.
const UNDERFLOW: f64 = 40.0;

pub(super) struct GaussianTilt {
    /// μ, measured from the logarithm of the threshold.
    pub mu: DVector<f64>,
    /// A.
    pub factor: DMatrix<f64>,
    pub lambda: DVector<f64>,
    /// The Cholesky factor of I + AᵀΛA.
    pub root: DMatrix<f64>,
}

struct Problem {
    mu: DVector<f64>,
    factor: DMatrix<f64>,
    covariance: DMatrix<f64>,
}

struct Point {
    ln_lambda: DVector<f64>,
    value: f64,
    /// The part of D that rounding is relative to.
    size: f64,
    root: DMatrix<f64>,
}

impl GaussianTilt {
    /// `None` when T never falls to the threshold, which leaves D without a minimum.
    pub fn new(mu: DVector<f64>, factor: DMatrix<f64>) -> Result<Option<Self>> {
        let covariance = &factor * factor.transpose();
        let problem = Problem {
            mu,
            factor,
            covariance,
        };
        let cost = 3e-6 * problem.mu.len().pow(3) as f64;
        let (point, stop) = descend(&problem, problem.start(), MAX_STEPS, cost)?;
        let is_reached = stop == Stop::Converged || !problem.is_further_than(UNDERFLOW, &point);
        Ok(is_reached.then(|| Self {
            lambda: point.ln_lambda.map(f64::exp),
            root: point.root,
            mu: problem.mu,
            factor: problem.factor,
        }))
    }

    /// Whether the terms offset each other so well that T varies more through its curvature than its slope.
    /// Then {T ≤ t} surrounds the tilted mean, and no single direction leads out of it.
    pub fn is_enclosed(&self) -> bool {
        let shares = &self.lambda / self.lambda.max();
        let apart = self
            .factor
            .map(|a| a * a)
            .tr_mul(&shares.map(|p| p * p))
            .sum();
        if self.factor.ncols() == 1 || self.factor.tr_mul(&shares).norm_squared() > 0.25 * apart {
            return false;
        }
        let tilted = tilted_covariance(&self.factor, &self.root);
        let inside = ln_total(&(&self.mu - &self.factor * self.factor.tr_mul(&self.lambda))) < 0.0;
        inside && shares.dot(&(tilted.map(|v| 0.5 * v * v - v) * &shares)) > 0.0
    }
}

/// V, the covariance of X under the tilted law.
fn tilted_covariance(factor: &DMatrix<f64>, root: &DMatrix<f64>) -> DMatrix<f64> {
    let spread = root.solve_lower_triangular_unchecked(&factor.transpose());
    spread.transpose() * spread
}

fn ln_total(ln_values: &DVector<f64>) -> f64 {
    ln_sum(ln_values.iter().copied())
}

impl Problem {
    /// One Newton step from λ = 0, along the terms' shares of the mean.
    fn start(&self) -> Point {
        let ln_means = &self.mu + self.covariance.diagonal() / 2.0;
        let ln_mean = ln_total(&ln_means);
        let ln_shares = ln_means.add_scalar(-ln_mean);
        let shares = ln_shares.map(f64::exp);
        let bend = shares.dot(&(self.curvature(&self.covariance) * &shares));
        let mut ln_size = (ln_mean.max(1e-20) / bend).ln().min(-MIN_LN_SHARE);
        loop {
            match self.evaluate(&ln_shares.add_scalar(ln_size)) {
                Some(point) => return point,
                // A small enough λ leaves the precision at I.
                None => ln_size -= 5.0,
            }
        }
    }

    /// Σ + ½V∘V: the Hessian of the last two parts of D.
    fn curvature(&self, tilted: &DMatrix<f64>) -> DMatrix<f64> {
        &self.covariance + tilted.map(|v| 0.5 * v * v)
    }

    /// For any shares p, ln T ≥ Σpᵢ(Xᵢ − ln pᵢ), which is normal. This asks whether the terms cancel in
    /// that bound, and put the threshold `distance` standard deviations below it.
    fn is_further_than(&self, distance: f64, point: &Point) -> bool {
        let ln_shares = point.ln_lambda.add_scalar(-ln_total(&point.ln_lambda));
        let shares = ln_shares.map(f64::exp);
        let sd = self.factor.tr_mul(&shares).norm();
        let cancels = sd < 1e-4 * self.factor.abs().tr_mul(&shares).norm();
        cancels && shares.dot(&(&self.mu - ln_shares)) > distance * sd
    }

    fn evaluate(&self, ln_lambda: &DVector<f64>) -> Option<Point> {
        let floor = ln_total(ln_lambda) + MIN_LN_SHARE;
        let ln_lambda = ln_lambda.map(|value| value.max(floor));
        let lambda = ln_lambda.map(f64::exp);
        let root = precision(&self.factor, &lambda).cholesky()?.unpack();
        let entropy = lambda.dot(&(ln_lambda.add_scalar(-ln_total(&ln_lambda)) - &self.mu));
        let shift = 0.5 * self.factor.tr_mul(&lambda).norm_squared();
        let value = entropy + shift - root.diagonal().map(f64::ln).sum();
        value.is_finite().then(|| Point {
            size: lambda.dot(&self.mu.abs().add_scalar(1.0)) + shift,
            ln_lambda,
            value,
            root,
        })
    }
}

impl Smooth for Problem {
    type Point = Point;
    /// The change in each λᵢ, over λᵢ.
    type Step = DVector<f64>;

    fn step(&self, point: &Point) -> std::result::Result<DVector<f64>, Stop> {
        if self.is_further_than(OUT_OF_REACH, point) {
            return Err(Stop::Failed);
        }
        let n = self.mu.len();
        let lambda = point.ln_lambda.map(f64::exp);
        let (total, root) = (lambda.sum(), lambda.map(f64::sqrt));
        let tilted = tilted_covariance(&self.factor, &point.root);
        let ln_means =
            &self.mu - &self.factor * self.factor.tr_mul(&lambda) + tilted.diagonal() / 2.0;
        let gradient = point.ln_lambda.add_scalar(-total.ln()) - &ln_means;

        // The Hessian is Λ⁻¹ − 11ᵀ/Σλ + `bend`, solved here with √Λ on both sides.
        let bend = self.curvature(&tilted);
        let scaled = DMatrix::from_fn(n, n, |i, j| {
            let ridge = if i == j { 1.0 + 1e-13 } else { 0.0 };
            ridge + root[i] * root[j] * (bend[(i, j)] - 1.0 / total)
        });
        let hessian = scaled.cholesky().ok_or(Stop::Failed)?;
        let step = -hessian
            .solve(&gradient.component_mul(&root))
            .component_mul(&root);
        // A tiny λᵢ that ought to be large hardly shows in D, but it does in the mean.
        let miss = ln_total(&ln_means) * total.max(1.0);
        if -step.dot(&gradient) < TOLERANCE && miss * miss < TOLERANCE {
            return Err(Stop::Converged);
        }
        // step/λ, in a form that stays exact for a tiny λᵢ.
        Ok((-(gradient + bend * &step)).add_scalar(step.sum() / total))
    }

    fn moved(&self, point: &Point, step: &DVector<f64>, share: f64) -> Option<Point> {
        let growth = (step * share).map(|y| if y > 0.0 { y.ln_1p() } else { y });
        let next = self.evaluate(&(&point.ln_lambda + growth))?;
        (next.value <= point.value + 1e-14 * point.size).then_some(next)
    }
}
