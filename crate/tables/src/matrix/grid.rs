//! Finds the labels and the square of numbers among the rows of a table.

use super::remarks;
use crate::cells::{Row, Table, UNCALCULATED};
use crate::error::{Error, Result, quote, quote_all};
use crate::layout::rows::{self, counts_rows};
use crate::layout::titles;
use crate::layout::words::{self, fold};
use crate::limits;
use crate::numbers::Evidence;
use crate::options::{Decimal, Options};
use crate::report::{Report, Topic};
use std::collections::HashMap;

/// A square of numbers, with NaN where the file has a gap.
pub(super) struct Grid {
    pub values: Vec<Vec<f64>>,
    pub labels: Option<Vec<String>>,
    /// The line on which each row stands; 0 for a row that a triangle leaves out.
    pub lines: Vec<u32>,
    /// Whether a title or the corner says that these are Spearman's correlations.
    pub is_of_ranks: bool,
}

impl Grid {
    pub fn read(table: &mut dyn Table, options: &Options, report: &mut Report) -> Result<Self> {
        let mut rows = rows::all(table, "matrix")?;
        for row in &rows {
            if let Some(column) = row.cells.iter().position(|cell| cell == UNCALCULATED) {
                return Err(Error::uncalculated(
                    &format!("column {}", column + 1),
                    row.line,
                ));
            }
        }
        let is_of_ranks = rows
            .iter()
            .take(20)
            .flat_map(|row| row.cells.iter().take(2))
            .any(names_ranks);
        remarks::drop_rows(&mut rows, report);
        remarks::tidy(&mut rows, report);
        let frame = Frame::find(&rows, report)?;
        let decimal = match options.decimal {
            Some(decimal) => decimal,
            None => frame
                .evidence()
                .decide(&Evidence::default(), table.delimiter(), report)?,
        };
        let mut values = frame
            .body
            .iter()
            .map(|row| frame.numbers(row, decimal))
            .collect::<Result<Vec<_>>>()?;
        // An upper triangle typed without its leading gaps: each row is one shorter than the last.
        // Two such rows could as well be a matrix that lost its last entry.
        let n = values.len();
        let shrinks = values
            .iter()
            .enumerate()
            .all(|(i, row)| row.len() == n - i && !row[0].is_nan());
        if shrinks && (n > 2 || values.iter().all(|row| row[0] == values[0][0])) {
            for (i, row) in values.iter_mut().enumerate() {
                row.splice(0..0, vec![f64::NAN; i]);
            }
        }
        if n == 1 && values[0].len() == 1 && values[0][0] != 1.0 && frame.column_labels.is_none() {
            return Err(Error::new(
                "The table holds a single number, so it is not a matrix.",
            ));
        }
        Ok(Self {
            is_of_ranks,
            ..frame.arrange(values, report)?
        })
    }

    /// Names an entry at the start of a sentence.
    pub fn place(&self, i: usize, j: usize) -> String {
        let name = |k: usize| {
            self.labels
                .as_ref()
                .map_or_else(|| (k + 1).to_string(), |labels| quote(&labels[k]))
        };
        let line = if self.lines[i] > 0 {
            format!(" (line {})", self.lines[i])
        } else {
            String::new()
        };
        format!("Row {}, column {}{line}", name(i), name(j))
    }
}

/// Where the parts of a matrix stand.
struct Frame<'a> {
    body: &'a [Row],
    /// The column of the first number.
    left: usize,
    row_labels: Option<Vec<String>>,
    column_labels: Option<Vec<String>>,
}

impl<'a> Frame<'a> {
    fn find(rows: &'a [Row], report: &mut Report) -> Result<Self> {
        // "Date: | 2024" is a title, though it has a number.
        let is_data = |row: &Row| {
            row.has_number() && !row.first_text().starts_with('#') && !is_caption(row, rows)
        };
        let (Some(mut start), Some(last)) = (
            rows.iter().position(is_data),
            rows.iter().rposition(is_data),
        ) else {
            return Err(Error::new(
                "The table holds no numbers, so it is not a matrix.",
            ));
        };
        let mut end = last + 1;
        let numbered = is_numbered_header(&rows[start..end]);
        start += usize::from(numbered);
        let edge = rows[start..end]
            .iter()
            .filter_map(|row| row.filled().next())
            .min()
            .unwrap_or(0);
        let is_label = |row: &Row| row.number(edge).is_none() && !is_blank(row.text(edge));
        let worded = rows[start..end].iter().filter(|row| is_label(row)).count();
        // One "NA" among labels is North America.
        let is_na = usize::from(rows[start..end].iter().any(|row| row.text(edge) == "NA"));
        let labelled = (worded > 0 && 2 * (worded + is_na) > end - start)
            || (numbered && repeats_header(&rows[start - 1], &rows[start..end], edge))
            || are_row_numbers(&rows[start..end], edge);
        let left = edge + usize::from(labelled);

        // A triangle without its diagonal has a first or last row with a label and no number.
        let is_bare = |row: &Row, header: &Row| {
            let own = fold(row.text(edge));
            labelled
                && row
                    .filled()
                    .all(|column| column == edge || words::is_missing(row.text(column)))
                && header
                    .filled()
                    .any(|column| fold(header.text(column)) == own)
        };
        if start > 1 && is_bare(&rows[start - 1], &rows[start - 2]) {
            start -= 1;
        }
        // With no header to repeat its label, that row shows by the column that it leaves over.
        let is_short = rows[start].width() == left + (end - start) + 1
            && words::is_gap(rows[start].text(left));
        let is_last = |row: &Row| {
            (start > 0 && is_bare(row, &rows[start - 1]))
                || (labelled && is_short && row.width() == left)
        };
        if rows.get(end).is_some_and(is_last) {
            end += 1;
        }
        let body = &rows[start..end];
        if body.len() > limits::TERMS || body.iter().any(|row| row.width() > left + limits::TERMS) {
            return Err(Error::too_many_terms("matrix"));
        }
        let width = body
            .iter()
            .map(Row::width)
            .max()
            .unwrap_or(0)
            .saturating_sub(left);
        let column_labels = start
            .checked_sub(1)
            .and_then(|above| header_labels(&rows[above], left, width, labelled));
        let above = start - usize::from(column_labels.is_some());
        titles::set_aside(&rows[..above], "a title", report);
        titles::set_aside(&rows[end..], "a remark", report);
        let corner = if above < start && labelled {
            rows[above].text(edge)
        } else {
            ""
        };
        let is_label = column_labels.iter().flatten().any(|label| label == corner);
        if !is_label && titles::is_telling(corner) {
            let note = format!(
                "The corner says {}. The figures were not converted for that.",
                quote(corner)
            );
            report.assume(Topic::Words, note);
        }
        let row_labels = labelled.then(|| {
            body.iter()
                .map(|row| words::name(row.text(edge)).to_owned())
                .collect()
        });
        Ok(Self {
            body,
            left,
            row_labels,
            column_labels,
        })
    }

    fn evidence(&self) -> Evidence {
        let mut evidence = Evidence::default();
        for row in self.body {
            for column in self.left..row.width() {
                row.number(column)
                    .inspect(|&reading| evidence.add(row.line, row.text(column), reading));
            }
        }
        evidence
    }

    fn numbers(&self, row: &Row, decimal: Decimal) -> Result<Vec<f64>> {
        let cell = |column| {
            let text = row.text(column);
            let gap = is_blank(text).then_some(f64::NAN);
            row.number(column)
                .and_then(|reading| reading.under(decimal))
                .or(gap)
                .ok_or_else(|| {
                    Error::new(format!(
                        "{} on line {} is not a number.",
                        quote(text),
                        row.line
                    ))
                })
        };
        (self.left..row.width()).map(cell).collect()
    }

    /// Puts each number in its place: by its labels where rows and columns share them, else by position.
    fn arrange(self, numbers: Vec<Vec<f64>>, report: &mut Report) -> Result<Grid> {
        let (height, width) = (
            numbers.len(),
            numbers.iter().map(Vec::len).max().unwrap_or(0),
        );
        let (mut rows, mut columns): (Vec<usize>, Vec<usize>) =
            ((0..height).collect(), (0..width).collect());
        let mut labels = self.column_labels.clone().or(self.row_labels.clone());
        if let (Some(down), Some(across)) = (&self.row_labels, &self.column_labels) {
            let (mut all, mut known) = (across.clone(), positions(across)?);
            positions(down)?;
            let place = |label: &String| {
                *known.entry(fold(label)).or_insert_with(|| {
                    all.push(label.clone());
                    all.len() - 1
                })
            };
            let placed: Vec<usize> = down.iter().map(place).collect();
            let (new, absent) = (all.len() - across.len(), all.len() - down.len());
            // A triangle without its diagonal may lack the first row and the last column, or the reverse.
            let is_triangle = numbers.iter().flatten().filter(|x| !x.is_nan()).count()
                == all.len() * (all.len() - 1) / 2
                && placed
                    .iter()
                    .zip(&numbers)
                    .all(|(&i, row)| row.get(i).is_none_or(|x| x.is_nan()));
            if new + absent == 0 || (new <= 1 && absent <= 1 && is_triangle) {
                if new == 0 && !placed.is_sorted() {
                    report.note(
                        Topic::Labels,
                        "The rows were put in the order of the columns, by their labels.",
                    );
                }
                (rows, labels) = (placed, Some(all));
            } else if down.len() == across.len() && are_default(down) {
                labels = Some(across.clone());
            } else if new == down.len() && new == absent {
                if !are_default(across) {
                    report.assume(Topic::Labels, "The rows and the columns have different labels; those of the rows were used.");
                }
                labels = Some(down.clone());
            } else {
                let (down, across) = (quote_all(down), quote_all(across));
                return Err(Error::new(format!(
                    "The labels of the rows ({down}) differ from those of the columns ({across})."
                )));
            }
        } else if height != width
            || labels
                .as_ref()
                .is_some_and(|labels| !(height..=height + 1).contains(&labels.len()))
        {
            let width = labels.map_or(width, |labels| {
                if labels.len() == height {
                    width
                } else {
                    labels.len()
                }
            });
            return Err(Error::new(format!(
                "The matrix is not square: it has {height} rows and {width} columns of numbers."
            )));
        }
        let count = labels
            .as_deref()
            .map(positions)
            .transpose()?
            .map(|found| found.len());
        // A lone header may have one label more than a triangle has rows: its diagonal is left out.
        let n = count
            .filter(|_| self.row_labels.is_some())
            .unwrap_or(height);
        columns.truncate(n);
        let mut grid = Grid {
            values: vec![vec![f64::NAN; n]; n],
            labels,
            lines: vec![0; n],
            is_of_ranks: false,
        };
        for ((i, numbers), row) in rows.into_iter().zip(numbers).zip(self.body) {
            grid.lines[i] = row.line;
            columns
                .iter()
                .zip(numbers)
                .for_each(|(&j, number)| grid.values[i][j] = number);
        }
        Ok(grid)
    }
}

pub(super) fn names_ranks(text: &str) -> bool {
    let text = fold(text);
    text.contains("spearman") || text.contains("rank corr") || text.contains("rank-order")
}

/// Whether a column numbers the rows of a square of numbers to its right.
fn are_row_numbers(body: &[Row], edge: usize) -> bool {
    counts_rows(body, edge) && body.iter().map(Row::width).max() == Some(edge + 1 + body.len())
}

/// Whether labels only number the rows, as a program's do when it was given none: 0, 1, 2; V1, V2;
/// Column 1, Column 2; [1,], [2,].
pub(super) fn are_default(labels: &[String]) -> bool {
    let number = |label: &str| {
        let label = fold(label).replace(['[', ']', ',', ' ', '.'], "");
        let digits = label.trim_start_matches(char::is_alphabetic);
        let stems = [
            "", "v", "x", "var", "col", "column", "row", "spalte", "zeile", "colonne", "ligne",
            "columna", "fila",
        ];
        stems
            .contains(&&label[..label.len() - digits.len()])
            .then(|| digits.parse::<usize>().ok())?
    };
    [0, 1].into_iter().any(|start| {
        (start..)
            .zip(labels)
            .all(|(k, label)| number(label) == Some(k))
    })
}

/// Whether a cell stands for an entry that is left out, as R and pandas write half a matrix.
pub(super) fn is_blank(text: &str) -> bool {
    words::is_gap(text) || matches!(text, "NA" | "NaN" | "nan" | ".")
}

fn positions(labels: &[String]) -> Result<HashMap<String, usize>> {
    let mut found = HashMap::new();
    for (position, label) in labels.iter().enumerate() {
        if found.insert(fold(label), position).is_some() {
            return Err(Error::new(format!(
                "The label {} stands twice in the matrix.",
                quote(label)
            )));
        }
    }
    Ok(found)
}

/// Whether a row of words with one number is a dated title: another title or the header follows it.
fn is_caption(row: &Row, rows: &[Row]) -> bool {
    let top = &rows[..rows.len().min(20)];
    let above_numbers =
        |pair: &[Row]| pair[0].line > row.line && !pair[0].has_number() && pair[1].has_number();
    let is_label = |above: &Row| {
        above.line < row.line
            && above
                .filled()
                .skip(1)
                .any(|c| above.text(c) == row.first_text())
    };
    row.number(0).is_none()
        && row.filled().filter_map(|column| row.number(column)).count() == 1
        && top.windows(2).any(above_numbers)
        && !top.iter().any(is_label)
}

/// Whether the first row with numbers is a header all the same: years, or the 0, 1, 2 of a data frame.
fn is_numbered_header(rows: &[Row]) -> bool {
    let [header, body @ ..] = rows else {
        return false;
    };
    let Some(edge) = body.iter().filter_map(|row| row.filled().next()).min() else {
        return false;
    };
    let counts_from = |start: usize| {
        header
            .filled()
            .enumerate()
            .all(|(k, c)| header.text(c).parse() == Ok(start + k))
    };
    let is_counter = body.len() > 1
        && header.filled().count() == body.len()
        && (counts_from(0) || counts_from(1));
    is_counter || repeats_header(header, body, edge)
}

/// Whether the column `edge` repeats the header, whose corner is no number.
fn repeats_header(header: &Row, body: &[Row], edge: usize) -> bool {
    header.number(edge).is_none()
        && header.width() == edge + 1 + body.len()
        && body
            .iter()
            .enumerate()
            .all(|(k, row)| fold(row.text(edge)) == fold(header.text(edge + 1 + k)))
}

/// The labels in the row above the numbers, unless that row is a title.
fn header_labels(row: &Row, left: usize, width: usize, has_corner: bool) -> Option<Vec<String>> {
    // R, and text separated by spaces, leave out the empty corner.
    let cornerless = left > 0
        && (row.width() == left - 1 + width || !has_corner)
        && !row.text(left - 1).is_empty()
        && width > 1;
    let columns = left - usize::from(cornerless)..row.width();
    let whole = columns.clone().all(|column| !row.text(column).is_empty());
    let fits = whole && (width.max(1)..=width + 1).contains(&columns.len());
    fits.then(|| {
        columns
            .map(|column| words::name(row.text(column).trim_start_matches("# ")).to_owned())
            .collect()
    })
}
