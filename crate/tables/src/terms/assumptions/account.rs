//! A table that has been read, with the ways to speak of its rows and to offer other readings.

use crate::error::quote;
use crate::layout::columns::Column;
use crate::report::Report;
use crate::role::Role;
use crate::terms::cells::Reader;
use crate::terms::rows::Taken;
use serde_json::{Value, json};

pub(super) struct Account<'a> {
    pub reader: &'a Reader<'a>,
    pub terms: &'a [Taken<'a>],
    /// The columns whose cells went into the terms, with their roles.
    pub used: Vec<(&'a Column, Role)>,
}

impl Account<'_> {
    pub fn used(&self, role: Role) -> Option<&Column> {
        self.used
            .iter()
            .find(|used| used.1 == role)
            .map(|used| used.0)
    }

    /// The terms whose cell in a column passes a test.
    pub fn terms_where(&self, column: &Column, test: impl Fn(&str) -> bool) -> Vec<&Taken<'_>> {
        self.terms
            .iter()
            .filter(|taken| test(taken.row.text(column.position)))
            .collect()
    }

    /// The options that give a column another role.
    pub fn with_role(&self, column: &Column, role: Role) -> Value {
        let mut roles = self.reader.options.columns.clone();
        roles.insert(column.key.clone(), role);
        json!({ "columns": roles })
    }

    /// The options that read columns under the bare names of their roles.
    pub fn with_plain_headings(&self, columns: &[(&Column, Role)]) -> Value {
        let mut headings = self.reader.options.headings.clone();
        headings.extend(
            columns
                .iter()
                .map(|&(column, role)| (column.key.clone(), role.into())),
        );
        json!({ "headings": headings })
    }

    /// Whatever was assumed of some terms, they can be left out instead.
    pub fn offer_to_leave_out(&self, report: &mut Report) {
        for assumption in report
            .assumptions
            .iter_mut()
            .filter(|assumption| !assumption.harmless)
        {
            let all = self.terms.iter().map(|taken| taken.row.line);
            let lines: Vec<u32> = all
                .filter(|line| assumption.lines.binary_search(line).is_ok())
                .collect();
            if lines.is_empty() || lines.len() == self.terms.len() {
                continue;
            }
            let mut rows = self.reader.options.rows.clone();
            rows.extend(lines.iter().map(|&line| (line, false)));
            let label = match lines[..] {
                [line] => format!("Leave out line {line}"),
                _ => format!("Leave out these {} lines", lines.len()),
            };
            assumption.or(label, json!({ "rows": rows }));
        }
    }
}

pub(super) fn lines<'a>(terms: &'a [&Taken]) -> impl Iterator<Item = u32> + 'a {
    terms.iter().map(|taken| taken.row.line)
}

/// Names some terms in a sentence: `line 4 ("Fraud") and 2 more`.
pub(super) fn named(terms: &[&Taken]) -> String {
    const SHOWN: usize = 3;
    let name = |taken: &&Taken| format!("line {} ({})", taken.row.line, quote(&taken.term.name));
    let mut parts: Vec<String> = terms.iter().take(SHOWN).map(name).collect();
    if terms.len() > SHOWN {
        parts.push(format!("{} more", terms.len() - SHOWN));
    }
    listed(&parts)
}

/// "a", "a and b", or "a, b and c".
pub(super) fn listed(parts: &[String]) -> String {
    match parts {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => parts.concat(),
    }
}
