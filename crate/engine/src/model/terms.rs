//! A validated model: S = offset + T, where T = Σ exp(Xᵢ) and every Xᵢ is random.

use nalgebra::DMatrix;

use super::MOST_GENERAL_TERMS;
use super::copula::Archimedean;
use crate::base::{Error, Result};

/// `count` terms exp(X) with X ~ N(`mu`, `sigma`²). The weight is folded into `mu`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Term {
    pub mu: f64,
    pub sigma: f64,
    pub count: usize,
}

impl Term {
    /// The mean of one of these terms.
    pub fn mean(&self) -> f64 {
        self.mu.exp() * (0.5 * self.sigma * self.sigma).exp()
    }

    /// The mean of all `count` of them, added up.
    pub fn total_mean(&self) -> f64 {
        self.count as f64 * self.mean()
    }
}

/// How the Xᵢ depend on each other, in its simplest form.
#[derive(Clone, Debug)]
pub(crate) enum Dependence {
    Independent,
    /// One correlation, not 0, between every pair.
    Equal(f64),
    /// A correlation matrix with a row for each kind, every one of which has `count` 1.
    Matrix(DMatrix<f64>),
    Copula(Archimedean),
}

/// The random terms of a model, sorted so that their given order changes nothing.
#[derive(Clone, Debug)]
pub(crate) struct Terms {
    kinds: Vec<Term>,
    dependence: Dependence,
    shift: f64,
    constants: f64,
}

impl Terms {
    /// Drops the terms that are constant or have no weight, then sorts the others and merges equal ones.
    pub(crate) fn assemble(
        all: Vec<Term>,
        dependence: Dependence,
        shift: f64,
        constants: f64,
    ) -> Self {
        let random = |term: &Term| term.sigma > 0.0 && term.mu.is_finite();
        let mut order: Vec<usize> = (0..all.len()).filter(|&i| random(&all[i])).collect();
        // Under a matrix, terms that are otherwise equal are told apart by their rows.
        let row_key: Vec<f64> = match &dependence {
            Dependence::Matrix(matrix) => matrix
                .column_iter()
                .map(|row| row.iter().map(|r| (r * 1e9).round()).sum())
                .collect(),
            _ => Vec::new(),
        };
        let key = |i: usize| {
            [
                all[i].sigma,
                all[i].mu,
                row_key.get(i).copied().unwrap_or(0.0),
            ]
        };
        order.sort_by(|&a, &b| {
            key(a)
                .partial_cmp(&key(b))
                .unwrap_or(std::cmp::Ordering::Equal)
                .then(a.cmp(&b))
        });
        let mut kinds: Vec<Term> = order.iter().map(|&i| all[i]).collect();
        let single = kinds.iter().map(|kind| kind.count).sum::<usize>() < 2;
        let dependence = match dependence {
            _ if single => Dependence::Independent,
            Dependence::Matrix(matrix) => {
                simplest(DMatrix::from_fn(order.len(), order.len(), |i, j| {
                    matrix[(order[i], order[j])]
                }))
            }
            Dependence::Equal(0.0) => Dependence::Independent,
            other => other,
        };
        if !matches!(dependence, Dependence::Matrix(_)) {
            kinds.dedup_by(|next, kept| {
                let same = (next.mu, next.sigma) == (kept.mu, kept.sigma);
                kept.count += if same { next.count } else { 0 };
                same
            });
            kinds.shrink_to_fit();
        }
        Self {
            kinds,
            dependence,
            shift,
            constants,
        }
    }

    /// The different terms, each with its count, by ascending σ. Empty if S is constant.
    pub fn kinds(&self) -> &[Term] {
        &self.kinds
    }

    /// Every term in turn, repeats included. Vectors and matrices over the terms use this order.
    pub fn each(&self) -> impl Iterator<Item = &Term> + Clone {
        self.kinds
            .iter()
            .flat_map(|kind| std::iter::repeat_n(kind, kind.count))
    }

    /// The number of random terms.
    pub fn len(&self) -> usize {
        self.kinds.iter().map(|kind| kind.count).sum()
    }

    pub fn dependence(&self) -> &Dependence {
        &self.dependence
    }

    /// The constant part of S: the shift, and the terms with σ = 0.
    pub fn offset(&self) -> f64 {
        self.shift + self.constants
    }

    /// A bound on the rounding in [`Self::offset`].
    pub fn offset_rounding(&self) -> f64 {
        if self.constants == 0.0 {
            0.0
        } else {
            f64::EPSILON * (4.0 * self.constants + self.offset().abs())
        }
    }

    /// The covariance matrix of the Xᵢ, for a Gaussian model that is small enough to have one built.
    pub fn covariance(&self) -> Result<DMatrix<f64>> {
        if let Dependence::Copula(_) = self.dependence {
            return Err(Error::not_applicable(
                "A method that needs Gaussian dependence",
                "the terms are joined by a copula",
            ));
        }
        let n = self.len();
        if n > MOST_GENERAL_TERMS && !matches!(self.dependence, Dependence::Matrix(_)) {
            let reason = format!(
                "it is built for at most {MOST_GENERAL_TERMS} terms, and this model has {n}"
            );
            return Err(Error::not_applicable(
                "A method that needs the covariance matrix",
                reason,
            ));
        }
        let sigma: Vec<f64> = self.each().map(|term| term.sigma).collect();
        let correlation = |i: usize, j: usize| match &self.dependence {
            _ if i == j => 1.0,
            Dependence::Independent | Dependence::Copula(_) => 0.0,
            Dependence::Equal(rho) => *rho,
            Dependence::Matrix(matrix) => matrix[(i, j)],
        };
        Ok(DMatrix::from_fn(n, n, |i, j| {
            correlation(i, j) * (sigma[i] * sigma[j])
        }))
    }

    /// E T.
    pub fn mean(&self) -> f64 {
        self.kinds
            .iter()
            .fold(0.0, |sum, kind| sum + kind.total_mean())
    }

    /// A bound on the rounding in [`Self::mean`].
    pub fn mean_rounding(&self) -> f64 {
        let size = self.kinds.iter().fold(0.0, |most, kind| {
            (kind.mu.abs() + kind.sigma * kind.sigma).max(most)
        });
        self.mean() * f64::EPSILON * (3.0 + size + (self.kinds.len() as f64).sqrt())
    }

    /// The μ and σ of the lognormal with T's mean and variance: roughly where ln T lies.
    pub fn bulk(&self) -> (f64, f64) {
        let mean = self.mean();
        let variance = (self.variance() / (mean * mean)).ln_1p().max(1e-30);
        (mean.ln() - 0.5 * variance, variance.sqrt())
    }

    /// Var T.
    pub fn variance(&self) -> f64 {
        let means: Vec<f64> = self.kinds.iter().map(Term::mean).collect();
        let mut total = 0.0;
        for (i, a) in self.kinds.iter().enumerate() {
            let count = a.count as f64;
            total += count * means[i] * means[i] * (a.sigma * a.sigma).exp_m1();
            for (j, b) in self.kinds.iter().enumerate().take(i + 1) {
                let rho = match &self.dependence {
                    Dependence::Independent => break,
                    Dependence::Copula(copula) => return copula.variance(&self.kinds),
                    Dependence::Equal(rho) => *rho,
                    Dependence::Matrix(matrix) => matrix[(i, j)],
                };
                let pairs = count
                    * if i == j {
                        count - 1.0
                    } else {
                        2.0 * b.count as f64
                    };
                total += pairs * means[i] * means[j] * (rho * a.sigma * b.sigma).exp_m1();
            }
        }
        total.max(0.0)
    }
}

/// Recognises a matrix whose correlations are all the same, up to the rounding of a division.
fn simplest(matrix: DMatrix<f64>) -> Dependence {
    let (n, rho) = (matrix.nrows(), matrix[(1, 0)]);
    if !(0..n)
        .all(|i| (0..i).all(|j| (matrix[(j, i)] - rho).abs() <= 4.0 * f64::EPSILON * rho.abs()))
    {
        Dependence::Matrix(matrix)
    } else if rho == 0.0 {
        Dependence::Independent
    } else if rho > 1.0 - 4.0 * f64::EPSILON {
        Dependence::Equal(1.0)
    } else {
        Dependence::Equal(rho.max(-1.0 / (n - 1) as f64))
    }
}
