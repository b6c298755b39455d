//! Tables as R, pandas and Stata print them: lined up with spaces, ruled, and wrapped into blocks.
//! Each line keeps its number through every change.

use super::words;
use crate::cells::list::{is_prompt, shortened};
use crate::error::Result;
use std::borrow::Cow;
use std::collections::HashMap;

/// A longer text was written for programs, and its spaces are plain delimiters.
const MOST_LINES: usize = 100_000;

fn is_rule(line: &str) -> bool {
    (line.contains("--") || line.contains("==="))
        && (line.contains(['|', '+']) || line.trim().len() > 5)
        && line.chars().all(|c| "-=+|: ".contains(c))
}

/// The text without the rules of a Markdown, SQL or Stata table.
pub(super) fn without_rules(text: &str) -> Cow<'_, str> {
    let top = || text.lines().take(20);
    if !top().any(is_rule) {
        return Cow::Borrowed(text);
    }
    // Stata's only bar stands after the labels, and spaces separate the other columns.
    let is_stata = top().any(|line| line.trim_start().starts_with('|'))
        && top().all(|line| line.matches('|').count() < 2);
    let lines = text.lines().map(|line| match line {
        _ if is_rule(line) => String::new(),
        _ if is_stata => line.replace('|', " "),
        _ => line.to_owned(),
    });
    Cow::Owned(lines.collect::<Vec<_>>().join("\n"))
}

/// A run of characters on a line, with the columns of the screen that it covers.
#[derive(Clone)]
struct Cell<'a> {
    text: Cow<'a, str>,
    start: usize,
    end: usize,
}

impl Cell<'_> {
    fn is_number(&self) -> bool {
        let digits = self.text.trim_start_matches(|c| "+-−.($€£".contains(c));
        digits.starts_with(|c: char| c.is_ascii_digit()) && !digits.ends_with(char::is_alphabetic)
    }

    fn is_word(&self) -> bool {
        !self.is_number() && !words::is_missing(&self.text) && !self.text.starts_with('"')
    }
}

/// The runs between spaces. One in quotation marks may hold spaces.
fn tokens(line: &str) -> Vec<Cell<'_>> {
    let (mut found, mut rest, mut column) = (Vec::new(), line.trim_end_matches([' ', '\\']), 0);
    loop {
        let text = rest.trim_start_matches([' ', '\t']);
        if text.is_empty() {
            return found;
        }
        let quoted = text
            .strip_prefix('"')
            .and_then(|inner| inner.find('"'))
            .map_or(0, |end| end + 2);
        let length = text[quoted..]
            .find([' ', '\t'])
            .map_or(text.len(), |end| quoted + end);
        let start = column + rest.len() - text.len();
        column = start + text[..length].chars().count();
        found.push(Cell {
            text: text[..length].into(),
            start,
            end: column,
        });
        rest = &text[length..];
    }
}

/// Joins each cell to the one before it where `belongs(before, cell)`.
fn joined<'a>(cells: &[Cell<'a>], belongs: impl Fn(&Cell, &Cell) -> bool) -> Vec<Cell<'a>> {
    let mut result: Vec<Cell> = Vec::with_capacity(cells.len());
    for (k, cell) in cells.iter().enumerate() {
        match result.last_mut() {
            Some(last) if belongs(&cells[k - 1], cell) => {
                *last.text.to_mut() += &format!(" {}", cell.text);
                last.end = cell.end;
            }
            _ => result.push(cell.clone()),
        }
    }
    result
}

/// Whether a line is something that a program prints around a table.
fn is_remark(line: &str) -> bool {
    let line = line.trim();
    is_prompt(line)
        || ["dtype:", "(obs=", "# A tibble"]
            .iter()
            .any(|mark| line.contains(mark))
        || (line.starts_with('[') && line.ends_with("columns]"))
        || (line.starts_with('<') && line.ends_with('>'))
}

fn is_shortened(line: &str) -> bool {
    (line.contains("...") && line.split(' ').any(|token| token == "..."))
        || (line.starts_with('#') && line.contains(" more "))
        || line.contains("[ reached ")
}

fn has_number(cells: &[Cell]) -> bool {
    cells.iter().any(Cell::is_number)
}

/// Whether a line leaves room on its left for the label of the line below.
fn has_corner(header: &[Cell], below: &[Cell]) -> bool {
    header
        .first()
        .zip(below.first())
        .is_some_and(|(heading, label)| heading.start >= label.end)
}

/// The table with a tab between its cells, and its wrapped blocks side by side again.
pub(super) fn with_tabs(text: &str) -> Result<Option<String>> {
    let text = if text.contains('\n') {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.replace('\r', "\n"))
    };
    if text.lines().nth(MOST_LINES).is_some() {
        return Ok(None);
    }
    let mut lines: Vec<(usize, Vec<Cell>)> = Vec::new();
    for (index, line) in text
        .lines()
        .enumerate()
        .filter(|(_, line)| !is_remark(line))
    {
        if is_shortened(line) {
            return Err(shortened(index as u32 + 1));
        }
        // NumPy writes a header as a comment.
        let header = line
            .strip_prefix("# ")
            .filter(|rest| !has_number(&tokens(rest)));
        lines.extend(
            Some((index, tokens(header.unwrap_or(line)))).filter(|(_, cells)| !cells.is_empty()),
        );
    }
    // pandas prints the name of the index on a line of its own, below the header.
    if let [(_, header), (_, name), (_, first), ..] = &lines[..]
        && (has_corner(header, name) || header[0].text == name[0].text)
        && !has_number(name)
        && has_number(first)
        && name.len() < first.len()
    {
        lines.remove(1);
    }
    let is_cornered_header = |k: usize| {
        lines
            .get(k + 1)
            .is_some_and(|(_, below)| has_number(below) && has_corner(&lines[k].1, below))
    };
    let first = (0..lines.len())
        .find(|&k| has_number(&lines[k].1) && !is_cornered_header(k))
        .unwrap_or(0);
    let is_wrapped = first > 0 && is_cornered_header(first - 1);
    let mut starts = vec![first];
    starts.extend(
        (first + 1..lines.len())
            .filter(|&k| is_wrapped && is_cornered_header(k))
            .map(|k| k + 1),
    );
    let (numbers, mut lines): (Vec<usize>, Vec<Vec<Cell>>) = lines.into_iter().unzip();

    let mut rows: Vec<Vec<Cell>> = Vec::new();
    let mut labelled: HashMap<String, usize> = HashMap::new();
    for (block, &start) in starts.iter().enumerate() {
        let end = starts
            .get(block + 1)
            .map_or(lines.len(), |next| next - 1)
            .max(start);
        let (above, body) = lines[..end].split_at_mut(start);
        line_up(above.last_mut(), body);
        let top = if block == 0 { 0 } else { start - 1 };
        let continues = block > 0
            && start < end
            && lines[start..end]
                .iter()
                .all(|row| !has_number(row) || labelled.contains_key(&*row[0].text));
        let width = if continues { rows[first - 1].len() } else { 0 };
        for (k, line) in (top..).zip(&mut lines[top..end]) {
            let mut row = std::mem::take(line);
            let earlier = if k < start {
                first.checked_sub(1)
            } else {
                row.first()
                    .and_then(|label| labelled.get(&*label.text).copied())
            };
            match earlier.filter(|_| continues) {
                Some(earlier) => {
                    rows[earlier].resize(width, blank());
                    rows[earlier].extend(row.drain(..).skip(1));
                }
                None if block == 0 && k >= start => labelled.extend([(row[0].text.to_string(), k)]),
                None => {}
            }
            rows.push(row);
        }
    }
    let (mut result, mut line) = (String::with_capacity(text.len()), 0);
    for (number, row) in numbers.into_iter().zip(rows) {
        (line..number).for_each(|_| result.push('\n'));
        line = number;
        for (k, cell) in row.iter().enumerate() {
            result.extend((k > 0).then_some('\t'));
            result.push_str(&cell.text);
        }
    }
    Ok(Some(result))
}

fn blank() -> Cell<'static> {
    Cell {
        text: "".into(),
        start: 0,
        end: 0,
    }
}

/// Makes one cell of each label and heading of several words, and fills the gaps in short rows.
fn line_up<'a>(header: Option<&mut Vec<Cell<'a>>>, body: &mut [Vec<Cell<'a>>]) {
    let is_close = |left: &Cell, right: &Cell| right.start == left.end + 1;
    let headings = header.as_deref().map_or(&[][..], Vec::as_slice);
    let corner = body
        .first()
        .is_some_and(|first| has_corner(headings, first));
    let is_padded = corner
        || headings
            .windows(2)
            .any(|pair| !is_close(&pair[0], &pair[1]));
    if !is_padded
        && body
            .iter()
            .all(|row| row.len() == headings.len() || !has_number(row))
    {
        return;
    }
    let is_border = |left: &Cell, right: &Cell| {
        is_padded
            && headings
                .iter()
                .any(|heading| heading.end == left.end || heading.start == right.start)
    };
    let belongs = |left: &Cell, right: &Cell| {
        (corner && right.end < headings[0].start && !left.is_number())
            || (is_close(left, right)
                && ((left.is_word() && right.is_word() && !is_border(left, right))
                    || matches!(&*left.text, "$" | "£")
                    || matches!(&*right.text, "%" | "€")))
    };
    body.iter_mut().for_each(|row| *row = joined(row, belongs));
    let widest = body
        .iter()
        .filter(|row| has_number(row))
        .max_by_key(|row| row.len());
    let (Some(header), Some(widest)) = (header, widest.cloned()) else {
        return;
    };
    if !is_padded {
        return;
    }
    if header.len() + usize::from(corner) > widest.len() {
        let apart = joined(header, is_close);
        let ends_column = |left: &Cell| widest.iter().any(|cell| cell.end == left.end);
        let by_edges = joined(header, |left, right| {
            is_close(left, right) && !ends_column(left)
        });
        let fits = |cells: &Vec<Cell>| cells.len() + usize::from(corner) == widest.len();
        if let Some(cells) = [apart, by_edges].into_iter().find(fits) {
            *header = cells;
        }
    }
    if corner {
        header.insert(0, blank());
    }
    for row in body.iter_mut().filter(|row| row.len() < widest.len()) {
        let (mut placed, mut columns) = (Vec::new(), widest.iter());
        let is_placed = row.iter().all(|cell| {
            let skipped =
                columns.position(|column| column.end == cell.end || column.start == cell.start);
            placed.resize(placed.len() + skipped.unwrap_or(0), blank());
            placed.push(cell.clone());
            skipped.is_some()
        });
        if is_placed {
            *row = placed;
        }
    }
}
