//! The mix of the Xᵢ with the least variance, which governs the left tail.

use nalgebra::{DMatrix, DVector};

use super::{Dependence, Terms};

/// The minimum of wᵀΣw over the simplex.
#[derive(Clone, Debug)]
pub(crate) struct MinVariance {
    pub variance: f64,
    /// For each kind, the weight of one of its terms.
    pub weights: Vec<f64>,
}

impl Terms {
    /// `None` if the model has no covariance matrix, or no random term.
    pub fn min_variance(&self) -> Option<MinVariance> {
        let kinds = self.kinds();
        let (scores, rho) = match self.dependence() {
            _ if kinds.is_empty() => return None,
            Dependence::Copula(_) => return None,
            Dependence::Independent => (self.equal_correlation(0.0), 0.0),
            Dependence::Equal(rho) => (self.equal_correlation(*rho), *rho),
            Dependence::Matrix(correlation) => {
                let scaled = nonnegative_solution(
                    correlation,
                    &DVector::from_iterator(kinds.len(), kinds.iter().map(|k| 1.0 / k.sigma)),
                )?;
                let total: f64 = scaled.iter().zip(kinds).map(|(v, k)| v / k.sigma).sum();
                return Some(MinVariance {
                    variance: ((correlation * &scaled).dot(&scaled) / (total * total)).max(0.0),
                    weights: scaled
                        .iter()
                        .zip(kinds)
                        .map(|(v, k)| v / k.sigma / total)
                        .collect(),
                });
            }
        };
        let add = |f: &dyn Fn(f64, f64) -> f64| -> f64 {
            kinds
                .iter()
                .zip(&scores)
                .map(|(k, &score)| k.copies as f64 * f(score, k.sigma))
                .sum()
        };
        let total = add(&|score, _| score);
        let spread = (1.0 - rho) * add(&|score, sigma| (score * sigma).powi(2));
        let variance = spread + rho * add(&|score, sigma| score * sigma).powi(2);
        Some(MinVariance {
            variance: if variance > 1e-14 * spread {
                variance / (total * total)
            } else {
                0.0
            },
            weights: scores.iter().map(|score| score / total).collect(),
        })
    }

    /// The weights up to a factor. Under one ρ they are (1/σᵢ − τ)⁺/σᵢ, where (1 − ρ)τ = ρ Σ (1/σᵢ − τ)⁺.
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
            _ => (1.0 / sigma - tau).max(0.0) / sigma,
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
        let block = DMatrix::from_fn(rows.len(), rows.len(), |i, j| {
            correlation[(rows[i], rows[j])] + ridge * f64::from(i == j)
        });
        let Some(factor) = block.cholesky() else {
            ridge *= 100.0;
            continue;
        };
        let solved = factor.solve(&DVector::from_fn(rows.len(), |i, _| b[rows[i]]));
        let mut v = DVector::zeros(n);
        rows.iter()
            .zip(&solved)
            .for_each(|(&i, value)| v[i] = *value);
        let gradient = correlation * &v - b;
        let slack = 1e-9 * v.amax();
        let wrong: Vec<usize> = (0..n)
            .filter(|&i| {
                if free[i] {
                    v[i] < -slack
                } else {
                    gradient[i] < -1e-9 * b[i]
                }
            })
            .collect();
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
