//! Exponential tilting of lognormal terms, after Asmussen, Jensen and Rojas-Nandayapa,
//! *Exponential family techniques for the lognormal left tail*.

mod density;
mod lambert;
mod power;
mod saddle;
mod sampler;
mod shape;
mod term;

use nalgebra::{DMatrix, DVector};

pub use density::TiltedApproximation;
pub use power::LaplacePower;
pub(crate) use saddle::{TiltedSum, approximate_ln_saddlepoint};
pub use sampler::TiltedSampler;
pub(crate) use sampler::TiltedTerm;
pub(crate) use shape::Shape;
pub use term::{LaplaceApproximation, TiltedLognormal};

/// I + AᵀΛA: the precision of N near its mode, when X = μ + AN is tilted and the λᵢ are θe^Xᵢ there.
pub(super) fn precision(factor: &DMatrix<f64>, lambda: &DVector<f64>) -> DMatrix<f64> {
    let (n, rank) = factor.shape();
    let scaled = DMatrix::from_fn(n, rank, |i, j| factor[(i, j)] * lambda[i]);
    factor.transpose() * scaled + DMatrix::identity(rank, rank)
}
