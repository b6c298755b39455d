//! Control variates: polynomials in the terms, whose means are known exactly.
//!
//! On a line through the residual r ~ N(0, R), put ξᵢ = exp(rᵢ − Rᵢᵢ/2) − 1. Then S(z) − E[S | z] is
//! Σ aᵢ(z)·ξᵢ, and the vectors a(z) nearly span three dimensions, P₁ to P₃. The controls are the
//! monomials in yₖ = Pₖ·ξ. With M = exp(R) − 1, entry by entry, E ξᵢξⱼ = Mᵢⱼ and
//! E ξᵢξⱼξₖ = MᵢⱼMᵢₖ + MᵢⱼMⱼₖ + MᵢₖMⱼₖ + MᵢⱼMⱼₖMᵢₖ.

use nalgebra::{DMatrix, DVector};

/// A power k of a term has the log variance k²·Rᵢᵢ. Past this, the sample seldom reaches the values
/// that carry its mean, and correcting by that mean would do harm that the scatter does not show.
const MOST_LOG_VARIANCE: f64 = 2.5;
/// A yₖ with a smaller share of the variance that it was subtracted from is left out, since rounding
/// would spoil its moments.
const LEAST_VARIANCE: f64 = 1e-8;
/// The third moments cost n³, which more terms than this do not repay.
const MOST_CUBIC_TERMS: usize = 300;

pub(super) struct Controls {
    /// The Pₖ times exp(−Rᵢᵢ/2), as columns, and the sums of the Pₖ themselves.
    projections: DMatrix<f64>,
    offsets: Vec<f64>,
    /// Each monomial's three factors, where 0 stands for the number 1, and its mean.
    monomials: Vec<([usize; 3], f64)>,
}

impl Controls {
    /// The terms are about `terms` where the lines cross, and grow along them at the rates `slopes`.
    pub fn new(mut residual: DMatrix<f64>, terms: &DVector<f64>, slopes: &DVector<f64>) -> Self {
        let variances = residual.diagonal();
        let sigmas = variances.zip_map(slopes, |variance, b| (variance + b * b).sqrt());
        let typical = terms.abs().dot(&variances) / terms.lp_norm(1);
        let most = if terms.len() > MOST_CUBIC_TERMS { 2 } else { 3 };
        let degree = ((MOST_LOG_VARIANCE / typical).sqrt() as usize).min(most);
        let is_tame = |variance: f64| (degree * degree) as f64 * variance < 2.0 * MOST_LOG_VARIANCE;
        residual.apply(|entry| *entry = entry.exp_m1());
        let m = residual;
        // Gram and Schmidt's process on a, a′ and a″, which makes the yₖ uncorrelated.
        let mut vector = terms.zip_map(&variances, |a, v| a * f64::from(is_tame(v)));
        let (mut p, mut q): (Vec<DVector<f64>>, Vec<DVector<f64>>) = Default::default();
        for _ in 0..3 {
            let size = vector.dot(&(&m * &vector));
            for (p, q) in p.iter().zip(&q) {
                vector -= p * q.dot(&vector);
            }
            let image = &m * &vector;
            let variance = image.dot(&vector);
            if variance > LEAST_VARIANCE * size.max(vector.abs().dot(&sigmas).powi(2)) {
                p.push(&vector / variance.sqrt());
                q.push(image / variance.sqrt());
            }
            vector.component_mul_assign(slopes);
        }
        let mut monomials = Vec::new();
        for i in 0..p.len() * degree.min(1) {
            monomials.push(([i + 1, 0, 0], 0.0));
            let triangles =
                (degree == 3).then(|| (&m * DMatrix::from_diagonal(&p[i]) * &m).component_mul(&m));
            for j in (i..p.len()).filter(|_| degree >= 2) {
                monomials.push(([i + 1, j + 1, 0], p[i].dot(&q[j])));
                for (k, triangles) in (j..p.len()).zip(triangles.iter().cycle()) {
                    let star = |i: usize, j: usize, k: usize| p[i].component_mul(&q[j]).dot(&q[k]);
                    let mean = star(i, j, k)
                        + star(j, i, k)
                        + star(k, i, j)
                        + p[j].dot(&(triangles * &p[k]));
                    monomials.push(([i + 1, j + 1, k + 1], mean));
                }
            }
        }
        Self {
            projections: DMatrix::from_fn(terms.len(), p.len(), |i, k| {
                p[k][i] * (-0.5 * variances[i]).exp()
            }),
            offsets: p.iter().map(|p| p.sum()).collect(),
            monomials,
        }
    }

    pub fn len(&self) -> usize {
        1 + self.monomials.len()
    }

    /// The controls of a line whose exp(rᵢ) are `factors`. Its `weight` is one too.
    pub fn evaluate(&self, factors: &[f64], weight: f64, controls: &mut [f64]) {
        let mut y = [1.0; 4];
        let columns = self.projections.as_slice().chunks_exact(factors.len());
        for ((y, column), offset) in y[1..].iter_mut().zip(columns).zip(&self.offsets) {
            *y = super::dot(column, factors) - offset;
        }
        for (control, ([i, j, k], mean)) in controls[1..].iter_mut().zip(&self.monomials) {
            *control = weight * (y[*i] * y[*j] * y[*k] - mean);
        }
        controls[0] = weight - 1.0;
    }
}
