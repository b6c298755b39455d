//! Reads a sample, a matrix or a table of terms from a file as people save it.
//!
//! Bytes become rows in `delimited` or `workbook`, cells become numbers in `number`, and each of
//! the three readers finds its own layout in the rows. A reader never guesses silently: it reports
//! what it skipped and assumed, or refuses and names the setting that settles the question.

#[cfg(target_arch = "wasm32")]
mod bindings;
mod decode;
mod delimited;
mod error;
mod heading;
pub mod limits;
mod matrix;
mod number;
mod overflow;
mod report;
mod sample;
mod table;
mod terms;
mod workbook;

pub use error::{Error, Result};
pub use matrix::{Matrix, MatrixKind, read_matrix};
pub use number::Decimal;
pub use report::{Report, Skipped};
pub use sample::{Sample, read_sample};
pub use table::{Column, Options};
pub use terms::{Form, FormName, Quantile, Term, Terms, read_terms};
