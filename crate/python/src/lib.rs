//! The engine's bindings for Python, one module for each feature.
//!
//! Only `python/lnsum` calls these, after it has checked the types and shapes of the arguments.

#![cfg(feature = "bindings")]

mod approximation;
mod convert;
mod describe;
mod paths;
mod sample;
mod sum;
mod tables;
mod work;

#[pyo3::pymodule]
mod _engine {
    #[pymodule_export]
    use crate::{
        approximation::Fit,
        describe::{
            from_spearman, log_correlation, nearest_correlation, term, term_figure, term_forms,
        },
        paths::{
            largest_withdrawal, least_deposit, model_of_average, model_of_plan, option_prices,
            plan_over_time,
        },
        sample::Data,
        sum::Sum,
        tables::{read_matrix, read_terms},
        work::provoke_panic,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const MOST_TABLE_BYTES: usize = lnsum_tables::limits::FILE_BYTES;
}
