//! Finds the header of a table of terms, and turns a table that has a column for each term.

use super::columns::has_form;
use super::heading::{is_customary, meaning, role_at};
use super::rows::{matching, with_corner};
use super::titles;
use crate::cells::Row;
use crate::numbers::units::Unit;
use crate::options::Options;
use crate::report::{Report, Topic};
use crate::role::Role;

/// How far down a header is looked for.
const MOST_TITLES: usize = 100;

/// What stands above the terms.
pub(crate) struct Top {
    pub titles: Vec<Row>,
    pub header: Option<Row>,
}

/// Takes the titles and the header off the rows.
pub(crate) fn take(rows: &mut Vec<Row>, options: &Options, report: &mut Report) -> Top {
    let mut titles = Vec::new();
    let mut known = find_known(rows);
    if known.is_none()
        && let Some((above, turned)) = transposed(rows)
    {
        report.note(Topic::Layout, "The headings run down the side, so each column was read as a term, and is called a line here.");
        // Lines that were noted so far, such as hidden ones, are no terms.
        for assumption in &mut report.assumptions {
            assumption.lines.clear();
        }
        titles = rows[..above].to_vec();
        (*rows, known) = (turned, Some(0));
    }
    let header = known
        .or_else(|| find_named(rows, options))
        .or_else(|| find_unknown(rows));
    let above = header
        .or_else(|| rows.iter().position(is_data))
        .unwrap_or(0);
    titles.extend(rows.drain(..above));
    titles::set_aside(&titles, "a title", report);
    let header = header.map(|_| take_header(rows));
    Top { titles, header }
}

/// Takes off the first row, with any row of units below it.
fn take_header(rows: &mut Vec<Row>) -> Row {
    let mut header = rows.remove(0);
    if rows.first().is_some_and(is_units) {
        header = with_units(&header, &rows.remove(0));
    }
    with_corner(&header, rows, |heading| {
        // R's row names stand before any column of names, so a word in the second cell shows them.
        !rows.iter().all(|row| row.number(1).is_none()) && is_label_heading(heading)
    })
}

fn is_data(row: &Row) -> bool {
    row.filled()
        .filter(|&column| row.figure(column).is_some())
        .nth(1)
        .is_some()
}

fn is_label_heading(text: &str) -> bool {
    meaning(text).role.is_some_and(|role| !role.is_figure())
}

/// The first row whose headings give a term in some form.
fn find_known(rows: &[Row]) -> Option<usize> {
    (0..rows.len().min(MOST_TITLES)).find(|&k| {
        let roles = || {
            rows[k]
                .filled()
                .filter_map(|column| role_at(&rows[k], column))
                .collect::<Vec<_>>()
        };
        could_be_header(&rows[k], &rows[k + 1..]) && has_form(&roles())
    })
}

/// Whether a row has no numbers, or only percentiles that cannot be data: "Task, 5%, 95%" is a
/// header, and "Shares, 5%, 20%" is not.
fn could_be_header(row: &Row, below: &[Row]) -> bool {
    // A figure that stands apart, to the right, is no part of the header.
    let words = row
        .filled()
        .skip_while(|&column| row.number(column).is_some())
        .nth(1);
    let apart =
        words.and_then(|start| (start..row.width()).find(|&column| row.text(column).is_empty()));
    let numbers: Vec<usize> = row
        .numbers()
        .filter(|&column| apart.is_none_or(|gap| column < gap))
        .collect();
    let level = |&column: &usize| match role_at(row, column) {
        Some(Role::At(p)) => Some(p),
        _ => None,
    };
    let Some(levels) = numbers.iter().map(level).collect::<Option<Vec<f64>>>() else {
        return false;
    };
    let (Some(&first), Some(next)) = (numbers.first(), below.iter().find(|row| row.has_number()))
    else {
        return numbers.is_empty();
    };
    let is_like_next = numbers.iter().all(|&column| {
        let in_percent = |row: &Row| row.text(column).ends_with('%');
        in_percent(row) == in_percent(next)
            && (in_percent(row) || next.number(column).is_some_and(|x| x.size() < 1.0))
    });
    let has_known_word = row
        .filled()
        .any(|column| row.number(column).is_none() && meaning(row.text(column)).role.is_some());
    let lacks_label = row.filled().next() == Some(first) && next.filled().next() < Some(first);
    let is_symmetric =
        levels.len() > 1 && (levels[0] + levels[levels.len() - 1] - 1.0).abs() < 1e-9;
    let in_percent = numbers
        .iter()
        .all(|&column| row.text(column).ends_with('%'));
    lacks_label
        || (has_known_word && (!is_like_next || is_symmetric))
        || (in_percent
            && !is_like_next
            && (is_symmetric || levels.iter().all(|&p| is_customary(p))))
}

/// The first row that has every heading in [`Options::columns`].
fn find_named(rows: &[Row], options: &Options) -> Option<usize> {
    let headings = || {
        options
            .columns
            .keys()
            .filter(|key| key.parse::<usize>().is_err() && !key.starts_with("column "))
    };
    headings().next()?;
    let has_all = |row: &Row| headings().all(|heading| !matching(row, heading).is_empty());
    let last = rows.iter().position(is_data).unwrap_or(MOST_TITLES);
    rows[..rows.len().min(last + 1)].iter().rposition(has_all)
}

/// The row above the first numbers, if it has a heading over two of them.
fn find_unknown(rows: &[Row]) -> Option<usize> {
    let first = rows.iter().position(is_data)?;
    let (row, next) = (&rows[first], rows.get(first + 1));
    let heads_figures = |above: &&Row| {
        let fills = |shift: usize| {
            let is_headed = |&column: &usize| {
                row.figure(column).is_some()
                    && column >= shift
                    && !above.text(column - shift).is_empty()
            };
            row.filled().filter(is_headed).nth(1).is_some()
        };
        // "Pump, n/a, n/a" is a row that lacks its figures.
        let is_missing = above
            .filled()
            .skip(1)
            .all(|column| super::words::is_missing(above.text(column)));
        !is_missing && (fills(0) || (above.cells.len() + 1 == row.cells.len() && fills(1)))
    };
    let above = (first.saturating_sub(2)..first)
        .rev()
        .find(|&k| heads_figures(&&rows[k]) && !is_units(&rows[k]));
    // Headings may be numbers: "Task, 2024, 2025", or the 0, 1, 2 of a data frame.
    let counts = row.filled().count() > 1
        && row
            .filled()
            .zip(0..)
            .all(|(column, k)| row.text(column).parse() == Ok(k));
    let is_numbered = next.is_some_and(|next| {
        let is_whole = row
            .numbers()
            .all(|column| row.text(column).parse::<u32>().is_ok());
        is_data(next)
            && ((is_whole && is_name_of_names(row.first_text()))
                || (counts && (row.text(0).is_empty() || next.number(0).is_none())))
    });
    above.or(is_numbered.then_some(first))
}

/// Whether a word heads names, and would hardly be the name of a term.
fn is_name_of_names(text: &str) -> bool {
    ["name", "task", "item", "asset", "term"]
        .iter()
        .any(|word| text.eq_ignore_ascii_case(word))
}

/// Whether a row gives the units of the headings above it.
fn is_units(row: &Row) -> bool {
    let is_unit =
        |text: &str| matches!(text, "%" | "dB" | "dBm" | "-") || Unit::read(text).is_some();
    row.filled().any(|column| column > 0)
        && !row.has_number()
        && row
            .filled()
            .all(|column| is_unit(row.text(column).trim_matches(['(', ')', '[', ']'])))
}

fn with_units(header: &Row, units: &Row) -> Row {
    let mut joined = Row {
        line: header.line,
        ..Row::default()
    };
    for column in 0..header.cells.len() {
        match units.text(column).trim_matches(['(', ')', '[', ']']) {
            "" | "-" => joined.push(header.text(column), header.is_stored(column)),
            unit => joined.push(&format!("{} ({unit})", header.text(column)), false),
        }
    }
    joined
}

/// The number of titles, and the table with its columns as rows, if its first column has the
/// headings. Each new row takes the number of its column for a line.
fn transposed(rows: &[Row]) -> Option<(usize, Vec<Row>)> {
    let is_figures = |row: &Row| {
        let label = row.filled().next().unwrap_or(0);
        row.numbers().any(|column| column > label)
            && meaning(row.text(label)).role.is_some_and(Role::is_figure)
    };
    let (first, last) = (
        rows.iter().position(is_figures)?,
        rows.iter().rposition(Row::has_number)?,
    );
    let edge = rows[first].filled().next()?;
    let start = (0..first)
        .rev()
        .take_while(|&k| rows[k].has_number())
        .last()
        .unwrap_or(first);
    let names = start
        .checked_sub(1)
        .map(|above| &rows[above])
        .filter(|row| row.width() + 1 >= rows[first].width() && row.width() > 1);
    let names = names.map(|names| with_corner(names, &rows[start..=last], |_| false));
    let block: Vec<&Row> = names.iter().chain(&rows[start..=last]).collect();
    let roles: Vec<Role> = block
        .iter()
        .filter_map(|row| meaning(row.text(edge)).role)
        .collect();
    // Terms that happen to be named "Low" and "High" stand under headings of figures.
    let heads_figures = names.as_ref().is_some_and(|names| {
        (edge + 1..names.width()).any(|column| {
            meaning(names.text(column))
                .role
                .is_some_and(Role::is_figure)
        })
    });
    if !has_form(&roles) || heads_figures || block.len() > MOST_TITLES {
        return None;
    }
    let titles = start - usize::from(names.is_some());
    let width = block.iter().map(|row| row.width()).max()?;
    let turned = (edge..width)
        .map(|column| Row::gathered(column as u32 + 1, block.iter().map(|&row| (row, column))));
    Some((titles, turned.filter(|row| row.width() > 0).collect()))
}
