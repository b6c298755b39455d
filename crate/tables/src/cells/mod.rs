//! A file as a stream of rows of text, whatever its format.

pub(crate) mod archive;
pub(crate) mod decode;
pub(crate) mod delimited;
mod format;
pub(crate) mod list;
mod marks;
mod row;
pub(crate) mod workbook;

pub(crate) use row::{CURRENCIES, DATE, Row, Table, UNCALCULATED};
