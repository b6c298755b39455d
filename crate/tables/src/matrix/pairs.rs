//! A matrix written as a list: two labels and a number on each line.

use super::grid::{Grid, is_blank, names_ranks};
use crate::cells::{Row, Table};
use crate::error::{Error, Result, quote};
use crate::layout::words::{self, fold};
use crate::layout::{heading, titles};
use crate::limits;
use crate::numbers::{Evidence, Reading};
use crate::options::Options;
use crate::report::{Report, Topic};
use std::collections::HashMap;
use std::ops::ControlFlow;

/// What may stand between two labels in one cell.
const JOINTS: [&str; 9] = [
    " vs. ", " vs ", " - ", " – ", " / ", " & ", " and ", "/", "-",
];

/// Where each line has its two labels.
#[derive(Clone, Copy)]
enum Labels {
    /// In this column and the next.
    Apart(usize),
    /// In one column, with this between them.
    Joined(usize, &'static str),
}

impl Labels {
    fn of(self, row: &Row) -> Option<[&str; 2]> {
        let (first, second) = match self {
            Self::Apart(column) => (row.text(column), row.text(column + 1)),
            Self::Joined(column, joint) => {
                let text = row.text(column);
                text.split_once(joint)
                    .filter(|_| text.matches(joint).count() == 1)?
            }
        };
        let pair = [first, second].map(|label| words::name(label.trim()));
        pair.iter()
            .all(|label| !words::is_gap(label))
            .then_some(pair)
    }
}

struct List {
    labels: Labels,
    /// The column of the numbers.
    column: usize,
    /// How many rows stand above the first pair.
    start: usize,
}

fn is_total(row: &Row) -> bool {
    words::is_total(row.first_text()) && row.filled().count() == 2
}

fn names_entries(heading: &str) -> bool {
    let name = words::stem(heading);
    let starts = [
        "correl", "corrél", "korrel", "covarian", "spearman", "pearson",
    ];
    matches!(name.as_str(), "r" | "rho" | "ρ" | "cor" | "corr" | "cov")
        || starts.iter().any(|start| name.starts_with(start))
}

impl List {
    /// Recognises a list by its first rows.
    fn find(head: &[Row]) -> Option<Self> {
        // A title may have a number too, so the list may start a few rows down.
        let mut starts = (0..head.len().min(10)).filter(|&k| head[k].has_number());
        let first = starts.next()?;
        let after_header =
            starts.filter(|&k| !head[k - 1].has_number() && head[k - 1].filled().count() > 2);
        [first]
            .into_iter()
            .chain(after_header)
            .find_map(|start| Self::starting_at(head, start))
    }

    fn starting_at(head: &[Row], start: usize) -> Option<Self> {
        let is_pair = |row: &&Row| row.has_number() && !is_total(row);
        let body: Vec<&Row> = head[start..].iter().filter(is_pair).collect();
        let header = start.checked_sub(1).map(|above| &head[above]);
        let headed =
            header.and_then(|row| row.filled().find(|&column| names_entries(row.text(column))));
        let column = headed.or(head[start].numbers().last())?;
        let is_word =
            |row: &Row, column| row.number(column).is_none() && !is_blank(row.text(column));
        let is_index = |row: &Row, column| row.text(column).parse::<u32>().is_ok();
        // Unless a heading tells them, the entries are the only numbers but for an index.
        let is_alone = |row: &&Row| {
            row.numbers()
                .all(|other| other == column || (other == 0 && column > 2))
        };
        // In a square matrix, a term that is named "Corr" heads a column and labels a row.
        let is_label =
            |row: &&Row| header.is_some_and(|header| row.first_text() == header.text(column));
        if body.is_empty()
            || (headed.is_none() && !body.iter().all(is_alone))
            || body.iter().any(is_label)
        {
            return None;
        }
        let has_labels = |&first: &usize| {
            let all = |test: &dyn Fn(&Row, usize) -> bool| {
                body.iter()
                    .all(|row| test(row, first) && test(row, first + 1))
            };
            // Terms may go by their numbers, if the entries are headed as such.
            all(&is_word) || (headed == Some(first + 2) && all(&is_index))
        };
        let mut places =
            (0..head[start].width()).filter(|&first| first != column && first + 1 != column);
        let apart = places.find(has_labels).map(Labels::Apart);
        let joined = || {
            let before = column.checked_sub(1)?;
            let mut ways = JOINTS
                .into_iter()
                .map(|joint| Labels::Joined(before, joint));
            ways.find(|way| {
                body.iter()
                    .all(|row| is_alone(row) && is_word(row, before) && way.of(row).is_some())
            })
        };
        let labels = apart.or_else(|| joined().filter(|_| body.len() > 1 || headed.is_some()))?;
        // A first pair whose entry is spoilt has no number, but its labels show that it is no header.
        let known: Vec<&str> = body
            .iter()
            .filter_map(|row| labels.of(row))
            .flatten()
            .collect();
        let is_spoilt = |row: &&Row| {
            labels
                .of(row)
                .is_some_and(|pair| pair.iter().any(|label| known.contains(label)))
        };
        let spoilt = head[..start].iter().rev().take_while(is_spoilt).count();
        Some(Self {
            labels,
            column,
            start: start - spoilt,
        })
    }
}

/// The lines of a list, with each label as its place.
#[derive(Default)]
struct Entries {
    labels: Vec<String>,
    places: HashMap<String, usize>,
    /// Each line, with the places of its labels and its number.
    found: Vec<(u32, [usize; 2], Reading)>,
    evidence: Evidence,
}

impl Entries {
    fn place(&mut self, label: &str) -> usize {
        *self.places.entry(fold(label)).or_insert_with(|| {
            self.labels.push(label.to_owned());
            self.labels.len() - 1
        })
    }

    fn take(&mut self, row: &Row, list: &List, in_percent: bool) -> Result<()> {
        let (line, text) = (row.line, row.text(list.column));
        let Some(labels) = list.labels.of(row) else {
            let cause = format!(
                "Line {line}, {}, does not name two terms.",
                quote(&row.joined())
            );
            return Err(Error::new(cause));
        };
        let places = labels.map(|label| self.place(label));
        if self.labels.len() > limits::TERMS || self.found.len() > limits::TERMS.pow(2) {
            return Err(Error::too_many_terms("matrix"));
        }
        match row.number(list.column) {
            Some(reading) => {
                self.evidence.add(line, text, reading);
                let power = if in_percent && !text.contains('%') {
                    -2
                } else {
                    0
                };
                self.found.push((line, places, reading.shifted(power)));
            }
            None if is_blank(text) => {}
            None => {
                return Err(Error::new(format!(
                    "{} on line {line} is not a number.",
                    quote(text)
                )));
            }
        }
        Ok(())
    }
}

/// The matrix, if the table is a list of pairs.
pub(super) fn read(
    table: &mut dyn Table,
    options: &Options,
    report: &mut Report,
) -> Result<Option<Grid>> {
    let head = table.head(50, 100_000)?;
    let Some(list) = List::find(&head) else {
        return Ok(None);
    };
    let (titles, heading) = match &head[..list.start] {
        [titles @ .., header] if !header.text(list.column).is_empty() => {
            (titles, header.text(list.column))
        }
        titles => (titles, ""),
    };
    titles::set_aside(titles, "a title", report);
    if titles::is_telling(heading) {
        let note = format!(
            "The entries are headed {}. They were not converted for that.",
            quote(heading)
        );
        report.assume(Topic::Words, note);
    }
    let in_percent = heading::meaning(heading).words.percent;
    let (mut entries, mut remarks) = (Entries::default(), Vec::new());
    table.visit(&mut |row, _| {
        if row.line >= head[list.start].line {
            if (row.filled().count() > 1 || row.has_number()) && !is_total(row) {
                entries.take(row, &list, in_percent)?;
            } else if remarks.len() < limits::LISTED_ROWS {
                remarks.push(row.clone());
            }
        }
        Ok(ControlFlow::Continue(()))
    })?;
    for remark in remarks.chunks(1).take(5) {
        titles::set_aside(remark, "a remark", report);
    }
    let decimal = match options.decimal {
        Some(decimal) => decimal,
        None => entries
            .evidence
            .decide(&Evidence::default(), table.delimiter(), report)?,
    };

    let n = entries.labels.len();
    let mut grid = Grid {
        values: vec![vec![f64::NAN; n]; n],
        labels: Some(entries.labels),
        lines: vec![0; n],
        is_of_ranks: names_ranks(heading) || titles.iter().any(|row| names_ranks(&row.joined())),
    };
    for (line, [i, j], reading) in entries.found {
        let value = reading
            .under(decimal)
            .ok_or_else(|| Error::new(format!("Line {line} has the other decimal mark.")))?;
        let earlier = std::mem::replace(&mut grid.values[i][j], value);
        if !earlier.is_nan() && earlier != value {
            return Err(Error::new(format!(
                "{} is given twice: as {earlier}, and on line {line} as {value}.",
                grid.place(i, j)
            )));
        }
    }
    complete(&mut grid, fold(heading).starts_with("cov"), report)?;
    order_by_number(&mut grid);
    Ok(Some(grid))
}

/// Fills in what a list need not say: the 1s of correlations, and zeros for the other pairs.
fn complete(grid: &mut Grid, is_covariance: bool, report: &mut Report) -> Result<()> {
    let n = grid.values.len();
    let absent: Vec<usize> = (0..n).filter(|&i| grid.values[i][i].is_nan()).collect();
    if let Some(&i) = absent.first().filter(|_| is_covariance) {
        return Err(Error::new(format!(
            "{} is not listed, but a covariance needs every variance.",
            grid.place(i, i)
        )));
    }
    let has_ones = (0..n).filter(|&i| grid.values[i][i] == 1.0).count();
    if has_ones > 0 && has_ones + absent.len() == n {
        absent.iter().for_each(|&i| grid.values[i][i] = 1.0);
    }
    let (mut count, mut first) = (0, None);
    for i in 0..n {
        for j in 0..i {
            if grid.values[i][j].is_nan() && grid.values[j][i].is_nan() {
                grid.values[i][j] = 0.0;
                count += 1;
                first.get_or_insert((j, i));
            }
        }
    }
    if let (Some((i, j)), Some(labels)) = (first, &grid.labels) {
        let pair = format!("{} with {}", quote(&labels[i]), quote(&labels[j]));
        let note = match count {
            1 => format!("The list leaves out {pair}, so they were taken as uncorrelated."),
            _ => format!(
                "The list leaves out {count} pairs, such as {pair}. They were taken as uncorrelated."
            ),
        };
        report.assume(Topic::Blanks, note);
    }
    Ok(())
}

/// Puts terms that go by their numbers in the order of those.
fn order_by_number(grid: &mut Grid) {
    let labels = grid.labels.iter().flatten();
    let Some(numbers) = labels
        .map(|label| label.parse().ok())
        .collect::<Option<Vec<u32>>>()
    else {
        return;
    };
    let mut order: Vec<usize> = (0..numbers.len()).collect();
    order.sort_by_key(|&i| numbers[i]);
    let row = |&i: &usize| order.iter().map(|&j| grid.values[i][j]).collect();
    grid.values = order.iter().map(row).collect();
    grid.labels = Some(order.iter().map(|&i| numbers[i].to_string()).collect());
}
