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

use crate::special::ln_sum;
use nalgebra::{DMatrix, DVector};

const MAX_STEPS: usize = 200;
/// How far D may end above its minimum, and the tilted mean off the threshold, in nats of the estimate.
const SLACK: f64 = 0.01;
/// Keeps the weight of a term that plays no part from underflowing.
const MIN_LN_SHARE: f64 = -600.0;
/// An event this many standard deviations away is beyond the precision of the inputs.
const OUT_OF_REACH: f64 = 1e7;

struct Point {
    ln_lambda: DVector<f64>,
    value: f64,
    /// The part of D that rounding is relative to.
    size: f64,
    /// B, with BᵀB the covariance of X under the tilted law.
    spread: DMatrix<f64>,
}

/// λ, or `None` when T never falls to the threshold.
pub(super) fn weights(mu: &DVector<f64>, factor: &DMatrix<f64>) -> Option<DVector<f64>> {
    let covariance = factor * factor.transpose();
    let ln_means = mu + covariance.diagonal() / 2.0;
    let ln_mean = ln_total(&ln_means);
    let ln_shares = ln_means.add_scalar(-ln_mean);
    let shares = ln_shares.map(f64::exp);
    let ln_start =
        (ln_mean.max(1e-300) / shares.dot(&(curvature(&covariance, &covariance) * &shares))).ln();
    let ln_lambda = ln_shares.add_scalar(ln_start);
    let Some(mut point) = evaluate(mu, factor, &ln_lambda) else {
        return Some(ln_lambda.map(f64::exp));
    };
    for _ in 0..MAX_STEPS {
        if is_out_of_reach(mu, factor, &point.ln_lambda) {
            return None;
        }
        let Some(next) = improve(mu, factor, &covariance, &point) else {
            break;
        };
        point = next;
    }
    Some(point.ln_lambda.map(f64::exp))
}

fn ln_total(ln_values: &DVector<f64>) -> f64 {
    ln_sum(ln_values.iter().copied())
}

/// Σ + ½V∘V: the Hessian of the last two parts of D, where V is the tilted covariance.
fn curvature(covariance: &DMatrix<f64>, tilted: &DMatrix<f64>) -> DMatrix<f64> {
    covariance + tilted.map(|v| 0.5 * v * v)
}

/// I + AᵀΛA.
pub(super) fn precision(factor: &DMatrix<f64>, lambda: &DVector<f64>) -> DMatrix<f64> {
    let (n, rank) = factor.shape();
    let scaled = DMatrix::from_fn(n, rank, |i, j| factor[(i, j)] * lambda[i]);
    factor.transpose() * scaled + DMatrix::identity(rank, rank)
}

/// For any shares p, ln T ≥ Σpᵢ(Xᵢ − ln pᵢ), which is normal.
fn is_out_of_reach(mu: &DVector<f64>, factor: &DMatrix<f64>, ln_lambda: &DVector<f64>) -> bool {
    let ln_shares = ln_lambda.add_scalar(-ln_total(ln_lambda));
    let shares = ln_shares.map(f64::exp);
    let sd = factor.tr_mul(&shares).norm();
    let cancels = sd < 1e-4 * factor.abs().tr_mul(&shares).norm();
    cancels && shares.dot(&(mu - ln_shares)) > OUT_OF_REACH * sd
}

fn evaluate(mu: &DVector<f64>, factor: &DMatrix<f64>, ln_lambda: &DVector<f64>) -> Option<Point> {
    let floor = ln_total(ln_lambda) + MIN_LN_SHARE;
    let ln_lambda = ln_lambda.map(|value| value.max(floor));
    let lambda = ln_lambda.map(f64::exp);
    let root = precision(factor, &lambda).cholesky()?.unpack();
    let entropy = lambda.dot(&(ln_lambda.add_scalar(-ln_total(&ln_lambda)) - mu));
    let shift = 0.5 * factor.tr_mul(&lambda).norm_squared();
    let value = entropy + shift - root.diagonal().map(f64::ln).sum();
    let spread = root.solve_lower_triangular(&factor.transpose())?;
    value.is_finite().then(|| Point {
        size: lambda.dot(&mu.abs().add_scalar(1.0)) + shift,
        ln_lambda,
        value,
        spread,
    })
}

/// One damped Newton step; `None` at the minimum, or where rounding stops the descent.
fn improve(
    mu: &DVector<f64>,
    factor: &DMatrix<f64>,
    covariance: &DMatrix<f64>,
    point: &Point,
) -> Option<Point> {
    let n = mu.len();
    let lambda = point.ln_lambda.map(f64::exp);
    let (total, root) = (lambda.sum(), lambda.map(f64::sqrt));
    let tilted = point.spread.transpose() * &point.spread;
    let ln_means = mu - factor * factor.tr_mul(&lambda) + tilted.diagonal() / 2.0;
    let gradient = point.ln_lambda.add_scalar(-total.ln()) - &ln_means;

    // The Hessian is Λ⁻¹ − 11ᵀ/Σλ + `bend`, solved here with √Λ on both sides.
    let bend = curvature(covariance, &tilted);
    let scaled = DMatrix::from_fn(n, n, |i, j| {
        let ridge = if i == j { 1.0 + 1e-13 } else { 0.0 };
        ridge + root[i] * root[j] * (bend[(i, j)] - 1.0 / total)
    });
    let step = -scaled
        .cholesky()?
        .solve(&gradient.component_mul(&root))
        .component_mul(&root);
    let gain = -step.dot(&gradient);
    if gain < SLACK && ln_total(&ln_means).abs() * total.max(1.0) < SLACK.sqrt() {
        return None;
    }
    // step/λ, in a form that stays exact for a tiny λᵢ.
    let relative = (-(gradient + bend * &step)).add_scalar(step.sum() / total);
    let mut length = 1.0;
    for _ in 0..30 {
        let change = (&relative * length).map(|y| if y > 0.0 { y.ln_1p() } else { y });
        let next = evaluate(mu, factor, &(&point.ln_lambda + change));
        if let Some(next) = next.filter(|next| next.value <= point.value + 1e-14 * point.size) {
            return Some(next);
        }
        length /= 2.0;
    }
    None
}
