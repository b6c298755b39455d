//! How the Xᵢ depend on each other.

use std::ops::Deref;
use std::sync::OnceLock;

use nalgebra::DMatrix;

use super::copula::Archimedean;
use super::matrix::ROUNDING;
use super::pattern::SAME;

/// Up to this many points, a Brownian path is held as any other matrix.
const SHORT_PATH: usize = 4;

/// A checked dependence, in its simplest form.
#[derive(Clone, Debug)]
pub(crate) enum Dependence {
    Independent,
    /// One correlation, not 0, between every pair. With counts, that is every pair of occurrences.
    Equal(f64),
    /// A correlation matrix with a row for each kind, every one of which has one copy.
    Matrix(Correlations),
    Copula(Archimedean),
}

/// A correlation matrix. That of a Brownian path is only written out if it is dereferenced.
#[derive(Clone, Debug)]
pub(crate) struct Correlations {
    entries: OnceLock<DMatrix<f64>>,
    /// The σ of each point of the path.
    path: Option<Vec<f64>>,
}

impl From<DMatrix<f64>> for Correlations {
    fn from(entries: DMatrix<f64>) -> Self {
        Self {
            entries: entries.into(),
            path: None,
        }
    }
}

impl Deref for Correlations {
    type Target = DMatrix<f64>;

    fn deref(&self) -> &DMatrix<f64> {
        let n = self.path().map_or(0, <[f64]>::len);
        (self.entries).get_or_init(|| DMatrix::from_fn(n, n, |i, j| self.between(i, j)))
    }
}

impl Correlations {
    /// Those of the points of a Brownian path that have these σ.
    pub(super) fn of_path(sigma: Vec<f64>) -> Self {
        Self {
            entries: OnceLock::new(),
            path: Some(sigma),
        }
    }

    /// The σ of each point, if the model was given as a Brownian path. They rise in a checked model.
    pub fn path(&self) -> Option<&[f64]> {
        self.path.as_deref()
    }

    fn between(&self, i: usize, j: usize) -> f64 {
        match self.path() {
            Some(sigma) => sigma[i].min(sigma[j]) / sigma[i].max(sigma[j]),
            None => self[(i, j)],
        }
    }

    /// The mean correlation of two different terms of a checked model.
    pub fn mean_off_diagonal(&self) -> f64 {
        let (n, total) = match self.path() {
            Some(path) => {
                let (mut earlier, mut total) = (0.0, 0.0);
                for sigma in path {
                    total += 2.0 * earlier / sigma;
                    earlier += sigma;
                }
                (path.len() as f64, total)
            }
            None => (self.nrows() as f64, self.sum() - self.nrows() as f64),
        };
        total / (n * (n - 1.0))
    }

    /// The dependence of the terms in these `rows`, which have rising σ, in its simplest form.
    pub(super) fn among(&self, rows: &[usize]) -> Dependence {
        let Some(all) = self.path() else {
            let entry = |i: usize, j: usize| self[(rows[i], rows[j])];
            return simplest(DMatrix::from_fn(rows.len(), rows.len(), entry));
        };
        let path = Self::of_path(rows.iter().map(|&row| all[row]).collect());
        if path.between(0, rows.len() - 1) == 1.0 {
            Dependence::Equal(1.0)
        } else if rows.len() <= SHORT_PATH {
            simplest(DMatrix::clone(&path))
        } else {
            Dependence::Matrix(path)
        }
    }
}

impl Dependence {
    /// The correlation of two different terms, of these kinds. It needs Gaussian dependence.
    pub fn between(&self, first: usize, second: usize) -> f64 {
        match self {
            Self::Independent | Self::Copula(_) => 0.0,
            Self::Equal(rho) => *rho,
            Self::Matrix(matrix) => matrix.between(first, second),
        }
    }

    /// Whether this makes the terms independent, in whichever form.
    pub(super) fn is_independence(&self) -> bool {
        match self {
            Self::Independent => true,
            Self::Equal(rho) => *rho == 0.0,
            Self::Matrix(matrix) => matrix.path().is_none() && matrix.is_identity(0.0),
            Self::Copula(_) => false,
        }
    }
}

/// Recognises a matrix whose correlations are all the same, but for rounding.
fn simplest(matrix: DMatrix<f64>) -> Dependence {
    let (n, rho) = (matrix.nrows(), matrix[(1, 0)]);
    let is_same = |r: &f64| (r - rho).abs() <= SAME * rho.abs();
    // A large matrix has yet to be checked, so an impossible one must stay as it is.
    let is_possible = 1.0 + (n - 1) as f64 * rho > -2.0 * ROUNDING;
    if !is_possible || !(0..n).all(|i| matrix.view_range(..i, i).iter().all(is_same)) {
        Dependence::Matrix(matrix.into())
    } else if rho == 0.0 {
        Dependence::Independent
    } else if rho > 1.0 - 4.0 * f64::EPSILON {
        Dependence::Equal(1.0)
    } else {
        Dependence::Equal(rho.max(-1.0 / (n - 1) as f64))
    }
}
