//! The readers on files as people save them.

mod fuzz;
mod matrix;
mod sample;
mod support;
mod terms;
mod workbook;
