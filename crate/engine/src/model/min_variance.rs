//! The mix of the Xᵢ with the least variance, which governs the left tail.

use nalgebra::{DMatrix, DVector};

use super::{Dependence, Terms};

/// A variance this small, relative to those that it is made from, is what the search for it leaves.
const NO_VARIANCE: f64 = 1e-12;

/// The minimum of wᵀΣw over the simplex.
#[derive(Clone, Debug)]
pub(crate) struct MinVariance {
    /// It is 0 if nothing but rounding is left.
    pub variance: f64,
    /// Whether the mix is constant, as far as a search can tell.
    pub is_constant: bool,
    /// For each kind, the weight of one of its terms.
    pub weights: DVector<f64>,
}

impl Terms {
    /// `None` if the model has no covariance matrix, or no random term.
    pub fn min_variance(&self) -> Option<MinVariance> {
        let kinds = self.kinds();
        let per_sigma = DVector::from_fn(kinds.len(), |i, _| 1.0 / kinds[i].sigma);
        let scaled = match self.dependence() {
            _ if kinds.is_empty() || self.copula().is_some() => return None,
            Dependence::Matrix(matrix) => nonnegative_solution(matrix, &per_sigma)?,
            other => self.equal_correlation(other.between(0, 0)).into(),
        };
        let copies = DVector::from_fn(kinds.len(), |i, _| kinds[i].copies as f64);
        // The vᵢ = wᵢσᵢ, with the wᵢ adding up to 1.
        let v = &scaled / scaled.component_mul(&per_sigma).dot(&copies);
        let unmixed = v.component_mul(&v).dot(&copies);
        let variance = unmixed + self.sum_over_pairs(|i, j, rho| rho * v[i] * v[j]);
        Some(MinVariance {
            variance: variance.max(0.0) * f64::from(variance > 1e-14 * unmixed),
            is_constant: variance <= NO_VARIANCE * unmixed,
            weights: v.component_mul(&per_sigma),
        })
    }

    /// The wᵢσᵢ up to a factor. Under one ρ they are (1/σᵢ − τ)⁺, where (1 − ρ)τ = ρ Σ (1/σᵢ − τ)⁺.
    fn equal_correlation(&self, rho: f64) -> Vec<f64> {
        let kinds = self.kinds();
        let (mut count, mut sum, mut tau) = (0.0, 0.0, f64::NEG_INFINITY);
        for kind in kinds {
            if 1.0 / kind.sigma <= tau {
                break;
            }
            count += kind.copies as f64;
            sum += kind.copies as f64 / kind.sigma;
            tau = rho * sum / (1.0 + (count - 1.0) * rho).max(1e-100);
        }
        let score = |sigma: f64| match rho {
            1.0 => f64::from(sigma == kinds[0].sigma),
            _ => (1.0 / sigma - tau).max(0.0),
        };
        kinds.iter().map(|kind| score(kind.sigma)).collect()
    }
}

/// The v ≥ 0 that minimises ½vᵀRv − bᵀv, by block principal pivoting (Júdice and Pires, 1994).
fn nonnegative_solution(correlation: &DMatrix<f64>, b: &DVector<f64>) -> Option<DVector<f64>> {
    let n = b.len();
    let mut free = vec![true; n];
    let (mut fewest, mut patience, mut ridge) = (n + 1, 3, 1e-13);
    let mut best = None;
    for _ in 0..50 + 2 * n {
        let rows: Vec<usize> = (0..n).filter(|&i| free[i]).collect();
        // The ridge lets a singular matrix through.
        let block = correlation.select_rows(&rows).select_columns(&rows);
        let Some(factor) = (block + DMatrix::identity(rows.len(), rows.len()) * ridge).cholesky()
        else {
            ridge *= 100.0;
            continue;
        };
        let mut v = DVector::zeros(n);
        for (&i, value) in rows.iter().zip(&factor.solve(&b.select_rows(&rows))) {
            v[i] = *value;
        }
        let gradient = correlation * &v - b;
        let slack = 1e-9 * v.amax();
        let is_wrong = |&i: &usize| match free[i] {
            true => v[i] < -slack,
            false => gradient[i] < -1e-9 * b[i],
        };
        let wrong: Vec<usize> = (0..n).filter(is_wrong).collect();
        best = Some(v.map(|value| if value > slack { value } else { 0.0 }));
        let Some(&last) = wrong.last() else { break };
        if wrong.len() < fewest {
            (fewest, patience) = (wrong.len(), 3);
        } else if patience > 0 {
            patience -= 1;
        } else {
            free[last] = !free[last];
            continue;
        }
        wrong.iter().for_each(|&i| free[i] = !free[i]);
    }
    best
}
