//! The columns of a table of terms, and the sets of roles that describe a term.

use super::heading::Meaning;
use crate::cells::Row;
use crate::error::{Error, quote};
use crate::preview::Preview;
use crate::role::Role::{self, *};

/// The pairs of roles that describe a term, besides any two percentiles.
const PAIRS: [(Role, Role); 10] = [
    (Mu, Sigma),
    (MuDb, SigmaDb),
    (Mean, Sd),
    (Mean, Cv),
    (Mean, Variance),
    (Role::MEDIAN, Gsd),
    (ExpectedReturn, Volatility),
    (Role::MEDIAN, ErrorFactor),
    (Mean, ErrorFactor),
    (Low, High),
];

/// Whether columns with these roles describe a term.
pub(crate) fn has_form(roles: &[Role]) -> bool {
    let has = |role| roles.contains(&role);
    PAIRS.iter().any(|&(a, b)| has(a) && has(b))
        || roles.iter().filter(|role| matches!(role, At(_))).count() > 1
        || (has(Amount) && roles.iter().any(|role| role.is_count()))
        || ((has(ExpectedReturn) || has(MuDb)) && (has(Sd) || has(Sigma)))
}

/// Whether a table's known columns describe terms, whatever the others are.
pub(super) fn describes_terms(preview: &Preview) -> bool {
    has_form(
        &preview
            .columns
            .iter()
            .filter_map(|column| column.role)
            .collect::<Vec<_>>(),
    )
}

pub(crate) struct Column {
    pub position: usize,
    pub heading: String,
    /// What names it in [`Options::columns`].
    pub key: String,
    /// `None` while it is open.
    pub role: Option<Role>,
    /// Whether the options gave the role.
    pub is_given: bool,
    /// Whether the role is the likeliest of several that the heading allows.
    pub is_guess: bool,
    pub meaning: Meaning,
    /// The power of ten in which its figures are written: 6 under "$m".
    pub written_in: i32,
    /// The power of ten in which they are to be given.
    pub given_in: i32,
    /// Whether it holds numbers, and no fewer than words.
    pub is_numeric: bool,
    pub has_words: bool,
}

impl Column {
    /// How messages call it.
    pub fn title(&self) -> String {
        match self.heading.as_str() {
            "" => format!("column {}", self.position + 1),
            heading => quote(heading),
        }
    }

    /// The power of ten that takes its figures from the table to the result.
    pub fn exponent(&self) -> i32 {
        self.written_in - self.given_in
    }

    /// Whether its figures are the squares of what its role stands for.
    pub fn is_squared(&self) -> bool {
        self.meaning.words.is_squared && self.role.is_some_and(Role::is_spread)
    }

    /// Whether no row has a cell both here and under `other`, so that the two can share a role.
    pub fn is_apart_from(&self, other: usize, rows: &[Row]) -> bool {
        rows.iter()
            .all(|row| row.figure(self.position).is_none() || row.figure(other).is_none())
    }

    pub(super) fn is_open(&self) -> bool {
        self.role.is_none()
    }
}

/// The columns that hold anything.
pub(crate) struct Columns(pub Vec<Column>);

/// A question that [`Options::columns`] settles.
pub(crate) fn ask(cause: String) -> Error {
    let error = Error::choose(&cause, "columns", Role::names());
    let message = format!(
        "{cause} Set columns to say which is which, as in {{ \"Cost\": \"mean\", \"Code\": \"ignore\" }}."
    );
    Error { message, ..error }
}

impl Columns {
    pub fn get(&self, role: Role) -> Option<&Column> {
        self.0.iter().find(|column| column.role == Some(role))
    }

    /// The column that gives a role in this row. Columns may share a role if no row fills both.
    pub fn in_row(&self, role: Role, row: &Row) -> Option<&Column> {
        let is_filled =
            |column: &&Column| column.role == Some(role) && !row.text(column.position).is_empty();
        self.0.iter().find(is_filled).or_else(|| self.get(role))
    }

    pub fn has(&self, role: Role) -> bool {
        self.get(role).is_some()
    }

    pub fn roles(&self) -> Vec<Role> {
        self.0.iter().filter_map(|column| column.role).collect()
    }

    /// The columns that are read as numbers, with their roles.
    pub fn figures(&self) -> impl Iterator<Item = (&Column, Role)> {
        self.0
            .iter()
            .filter_map(|column| Some((column, column.role.filter(|role| role.is_figure())?)))
    }

    /// The only two columns of figures, if their headings name a centre and a spread that make no form.
    pub fn centre_and_spread(&self) -> Option<(usize, usize)> {
        let only = |roles: &[Role]| {
            let fits = |&k: &usize| {
                !self.0[k].is_given
                    && self.0[k]
                        .role
                        .or(self.0[k].meaning.hint)
                        .is_some_and(|role| roles.contains(&role))
            };
            let found: Vec<usize> = (0..self.0.len()).filter(fits).collect();
            (found.len() == 1).then(|| found[0])
        };
        let centre = only(&[Mu, Mean, MuDb, Role::MEDIAN])?;
        Some((centre, only(&[Sigma, Sd, SigmaDb])?)).filter(|_| !has_form(&self.roles()))
    }
}
