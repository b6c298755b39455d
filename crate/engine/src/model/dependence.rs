//! How the Xᵢ depend on each other.

use nalgebra::DMatrix;

use super::copula::Archimedean;

/// A checked dependence, in its simplest form.
#[derive(Clone, Debug)]
pub(crate) enum Dependence {
    Independent,
    /// One correlation, not 0, between every pair.
    Equal(f64),
    /// A correlation matrix with a row for each kind, every one of which has one copy.
    Matrix(DMatrix<f64>),
    Copula(Archimedean),
}

impl Dependence {
    /// The correlation of two different terms, of these kinds. It needs Gaussian dependence.
    pub fn between(&self, first: usize, second: usize) -> f64 {
        match self {
            Self::Independent | Self::Copula(_) => 0.0,
            Self::Equal(rho) => *rho,
            Self::Matrix(matrix) => matrix[(first, second)],
        }
    }

    /// Whether this makes the terms independent, in whichever form.
    pub(super) fn is_independence(&self) -> bool {
        match self {
            Self::Independent => true,
            Self::Equal(rho) => *rho == 0.0,
            Self::Matrix(matrix) => matrix.is_identity(0.0),
            Self::Copula(_) => false,
        }
    }
}

/// Recognises a matrix whose correlations are all the same, up to the rounding of a division.
pub(super) fn simplest(matrix: DMatrix<f64>) -> Dependence {
    let (n, rho) = (matrix.nrows(), matrix[(1, 0)]);
    let is_same = |r: &f64| (r - rho).abs() <= 4.0 * f64::EPSILON * rho.abs();
    if !(0..n).all(|i| matrix.view_range(..i, i).iter().all(is_same)) {
        Dependence::Matrix(matrix)
    } else if rho == 0.0 {
        Dependence::Independent
    } else if rho > 1.0 - 4.0 * f64::EPSILON {
        Dependence::Equal(1.0)
    } else {
        Dependence::Equal(rho.max(-1.0 / (n - 1) as f64))
    }
}
