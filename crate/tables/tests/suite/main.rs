//! The readers on files as people save them.

mod assumptions;
mod fuzz;
mod matrix;
mod printed;
mod roles;
mod rows;
mod sample;
mod support;
mod terms;
mod workbook;
