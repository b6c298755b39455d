//! Where the parts of a table stand: its cells, its header, the roles of its columns and the kinds of its rows.

pub(crate) mod columns;
mod delimiter;
pub(crate) mod extent;
pub(crate) mod header;
pub(crate) mod heading;
pub(crate) mod overflow;
mod printed;
mod qualifiers;
mod roles;
pub(crate) mod rows;
mod source;
pub(crate) mod titles;
pub(crate) mod totals;
pub(crate) mod words;

pub(crate) use delimiter::Shape;
pub(crate) use source::open;
