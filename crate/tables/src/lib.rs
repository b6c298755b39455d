//! Reads a sample, a matrix or a table of terms from a file as people save it.
//!
//! Each layer uses only those before it:
//!
//! 1. `limits`, `role`, `options`, `preview`, `error`, `report`: what goes in and comes out.
//! 2. `cells`: bytes become rows of text.
//! 3. `numbers`: cells become numbers.
//! 4. `layout`: the delimiter, the header, the role of each column and the kind of each row.
//! 5. `sample`, `terms`, `matrix`: the three readers.
//!
//! A reader never guesses silently: it reports what it skipped and assumed, or refuses and names
//! the option that settles the question.

#[cfg(target_arch = "wasm32")]
mod bindings;
mod cells;
mod error;
mod layout;
pub mod limits;
mod matrix;
mod numbers;
mod options;
mod preview;
mod report;
mod role;
mod sample;
mod terms;

pub use error::{Error, ErrorKind, Result};
pub use matrix::{Matrix, read_matrix};
pub use options::{
    Column, Decimal, FirstRow, FormName, MatrixKind, Missing, Options, Rates, Scale,
};
pub use preview::{Preview, PreviewColumn, PreviewRow};
pub use report::{Alternative, Assumption, Report, Skipped, Topic};
pub use role::Role;
pub use sample::{Sample, read_sample};
pub use terms::{Count, Form, Quantile, Term, Terms, Units, read_terms};
