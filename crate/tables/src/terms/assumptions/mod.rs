//! Accounts for all of a table once its terms are read. Each word of a heading, unit in a cell, blank
//! and column was either used for certain, or becomes an assumption with its other readings.

mod account;
mod cells;
mod columns;
mod headings;

use super::cells::Reader;
use super::rows::Reading;
use crate::report::{Report, Topic};
use crate::role::Role;
use account::Account;

pub(super) fn state(reader: &Reader, reading: &Reading, report: &mut Report) {
    let roles = reader.used.borrow();
    let is_used = |role: &Role| *role == Role::Side || roles.contains(role);
    let used = reader
        .columns
        .0
        .iter()
        .filter_map(|column| Some((column, column.role.filter(is_used)?)));
    let account = Account {
        reader,
        terms: &reading.terms,
        used: used.collect(),
    };
    if let Some(line) = reading.perhaps_total {
        let note = format!(
            "Line {line} adds up the rows above it, but was read as a term. Leave it out if it is their total."
        );
        report.assume(Topic::Total, note).on_lines([line]);
    }
    if reading.has_negatives {
        report.assume(Topic::Columns, "A term is never negative. For a credit or a short position, give positive figures and a negative weight.");
    }
    columns::state(&account, report);
    headings::state(&account, report);
    cells::state(&account, report);
    account.offer_to_leave_out(report);
}
