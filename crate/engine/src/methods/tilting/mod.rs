//! Exponential tilting of lognormal terms, after Asmussen, Jensen and Rojas-Nandayapa,
//! *Exponential family techniques for the lognormal left tail*.

mod density;

mod power;
mod saddle;
mod sampler;
mod shape;
mod term;

pub use density::TiltedApproximation;
pub use power::LaplacePower;
pub(crate) use saddle::{TiltedSum, approximate_ln_saddlepoint};
pub use sampler::TiltedSampler;
pub(crate) use sampler::TiltedTerm;
pub(crate) use shape::Shape;
pub use term::{LaplaceApproximation, TiltedLognormal};
