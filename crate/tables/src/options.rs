//! The settings that settle what a file leaves open.

use crate::role::Role;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The decimal mark. The other of the two may group thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
pub enum Decimal {
    /// `1,234.5`
    #[serde(rename = ".")]
    Point,
    /// `1.234,5`
    #[serde(rename = ",")]
    Comma,
}

/// A column, by its heading or by its position from 0.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(untagged)]
pub enum Column {
    /// The position, from 0.
    Index(usize),
    /// The heading, in any case.
    Name(String),
}

/// What the first row of a sample holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FirstRow {
    /// The names of the columns.
    Headings,
    /// The first of the values.
    Values,
}

/// What the entries of a matrix are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum MatrixKind {
    /// The diagonal is 1, 100% or left out.
    Correlation,
    /// Any other diagonal.
    Covariance,
}

/// The form of a table that has no header. Its columns are a name if any, two numbers, and a weight if any.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FormName {
    /// μ and σ.
    MuSigma,
    /// The mean and the standard deviation.
    MeanSd,
    /// The mean and the coefficient of variation.
    MeanCv,
    /// The ends of a central interval, with [`Options::level`].
    Quantiles,
    /// The median and the error factor, with [`Options::level`].
    ErrorFactor,
    /// μ and σ in dB.
    Decibels,
    /// The expected return and the volatility.
    Holding,
    /// The geometric mean and the geometric standard deviation.
    Gsd,
    /// The mean and the error factor, with [`Options::level`].
    MeanErrorFactor,
}

/// How returns, volatilities and probabilities are written where no % sign says.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Rates {
    /// 7 is 7%.
    Percent,
    /// 0.07 is 7%.
    Fractions,
}

/// What to do with a multiple that a heading or a title states, as in `Value ($m)`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Scale {
    /// 4 stays 4, and [`Units::scale`](crate::Units::scale) is a million.
    #[default]
    Keep,
    /// 4 becomes 4,000,000.
    Apply,
}

/// What to take for the correlations that a matrix leaves out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Missing {
    /// The terms are uncorrelated.
    Zero,
}

/// Settings that settle what a file leaves open. Each reader uses those that concern it.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Options {
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// `,`, `;`, a tab, `|`, a space, or `none` for a single column.
    pub delimiter: Option<String>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// The column of a sample.
    pub column: Option<Column>,
    /// What the first row of a sample holds.
    pub first_row: Option<FirstRow>,
    /// The names to which a matrix's labels are matched, in the order wanted.
    pub names: Option<Vec<String>>,
    /// What a matrix holds.
    pub kind: Option<MatrixKind>,
    /// What to take for the correlations that a matrix leaves out.
    pub missing: Option<Missing>,
    /// The form of a table of terms that has no header.
    pub form: Option<FormName>,
    /// The level of error factors, or the probability between `low` and `high`, where a table has none.
    pub level: Option<f64>,
    /// The roles of columns of a table of terms, each by its heading or else by its position from 0.
    pub columns: BTreeMap<String, Role>,
    /// Whether these lines of a table of terms are terms, whatever they look like.
    pub rows: BTreeMap<u32, bool>,
    /// How a table of terms writes its rates.
    pub rates: Option<Rates>,
    /// Headings to read in place of the table's own, by the keys of [`Terms::columns`](crate::Terms::columns).
    pub headings: BTreeMap<String, String>,
    /// The keys of the columns in which an empty cell repeats the one above, as merged cells do.
    pub fill_down: Vec<String>,
    /// For how many periods holdings are held, where the table does not say. The default is 1.
    pub horizon: Option<f64>,
    /// What to do with a multiple such as "millions" in a heading or a title.
    pub scale: Scale,
}
