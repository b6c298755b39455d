//! The engine's bindings for Python, one module for each feature.
//!
//! Only `python/lnsum` calls these, after it has checked the types and shapes of the arguments.

#![cfg(feature = "bindings")]

mod approximation;
mod convert;
mod describe;
mod sample;
mod sum;
mod work;

#[pyo3::pymodule]
mod _engine {
    #[pymodule_export]
    use crate::{
        approximation::Fit,
        describe::{
            from_spearman, log_correlation, nearest_correlation, term, term_figure, term_forms,
        },
        sample::Data,
        sum::Sum,
        work::provoke_panic,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
