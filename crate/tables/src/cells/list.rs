//! Rows of a list as a program prints it: `[1.5, 2]`, `array([[1. , 0.2], …])`, `c(1, 2)`, `[1] 1.5 2`.
//! Each inner list is a row, and so is each value that stands in none.

use super::row::{Row, Table, Visitor};
use crate::error::{Error, Result};
use crate::limits;

const OPENING: [char; 3] = ['[', '(', '{'];
const CLOSING: [char; 3] = [']', ')', '}'];

pub(crate) struct List<'a> {
    text: &'a str,
    /// Whether R printed it, with the index of its first value at the start of each line.
    is_indexed: bool,
}

/// The refusal of a printout from which the program left out values.
pub(crate) fn shortened(line: u32) -> Error {
    Error::new(format!(
        "The printout is shortened on line {line}, so values are missing. Save the whole table as CSV."
    ))
}

/// Whether a line is a command, copied from a console with its output.
pub(crate) fn is_prompt(line: &str) -> bool {
    ["> ", ">>> ", "In [", "Out[", ". corr", ". pwcorr"]
        .iter()
        .any(|prompt| line.starts_with(prompt))
        || matches!(line.trim(), ">" | ">>>")
}

/// What follows R's `[17]`.
fn after_index(line: &str) -> Option<&str> {
    let (index, rest) = line.trim_start().strip_prefix('[')?.split_once("] ")?;
    index.parse::<u32>().is_ok().then_some(rest)
}

impl<'a> List<'a> {
    pub fn recognise(text: &'a str) -> Option<Self> {
        let is_output = |line: &&str| !line.trim().is_empty() && !is_prompt(line);
        let (first, last) = (
            text.lines().find(is_output)?.trim(),
            text.lines().rfind(is_output)?.trim(),
        );
        if after_index(first).is_some() {
            return Some(Self {
                text,
                is_indexed: true,
            });
        }
        // A copied assignment starts with its name: `x = [`, `x <- c(`.
        let is_name = |name: &str| {
            name.trim()
                .chars()
                .all(|c| c.is_alphanumeric() || "_.".contains(c))
        };
        let assigned = first
            .split_once('=')
            .or(first.split_once("<-"))
            .filter(|(name, _)| is_name(name));
        let value = assigned.map_or(first, |(_, value)| value.trim_start());
        let calls = ["np.array(", "array(", "matrix(", "tensor("];
        let start = calls
            .iter()
            .find_map(|call| value.strip_prefix(call))
            .unwrap_or(value);
        // Accounts write a negative number as (1,234), with no space.
        let opens = start.starts_with(['[', '{'])
            || start.starts_with("c(")
            || (start.starts_with('(') && start.contains(", "));
        // A title in brackets closes on the first line, and R's matrices have "[,1]" and "[1,]".
        let is_open = first.matches(OPENING).count() > first.matches(CLOSING).count();
        let closes =
            last.trim_end_matches(';').ends_with(CLOSING) && (is_open || std::ptr::eq(first, last));
        let opens_on_number = start
            .trim_start_matches(['[', ' ', '-'])
            .starts_with(|c: char| c.is_ascii_digit());
        let is_list = opens && (closes || (is_open && opens_on_number)) && !text.contains(':');
        is_list.then_some(Self {
            text,
            is_indexed: false,
        })
    }
}

impl Table for List<'_> {
    fn delimiter(&self) -> Option<char> {
        None
    }

    fn visit(&mut self, visitor: &mut Visitor) -> Result<()> {
        let mut row = Row::default();
        // MATLAB and Julia end each row with one.
        let has_semicolons = self.text.trim_end().trim_end_matches(';').contains(';');
        // For each open bracket, whether it opens a list and not a call such as `np.float64(`.
        let (mut brackets, mut depth, mut done) = (Vec::new(), 0_usize, 0);
        for (line, text) in (1..).zip(self.text.split_inclusive('\n')) {
            done += text.len();
            if text.contains("...")
                || text.contains("reached getOption")
                || text.contains("reached 'max'")
            {
                return Err(shortened(line));
            }
            let mut rest = match after_index(text) {
                _ if is_prompt(text) => "",
                Some(values) if self.is_indexed => values,
                _ => text,
            };
            while let Some((token, after)) = next_token(rest) {
                rest = after;
                let ends_row = match token {
                    ";" => true,
                    ")" | "]" | "}" => {
                        let was_list = brackets.pop() == Some(true);
                        depth -= usize::from(was_list);
                        was_list
                    }
                    _ if token.ends_with(OPENING) => {
                        let is_list = matches!(token, "(" | "c(") || token.ends_with(['[', '{']);
                        brackets.push(is_list);
                        depth += usize::from(is_list);
                        false
                    }
                    _ if depth == 0 && !self.is_indexed => false,
                    _ => {
                        if row.cells.is_empty() {
                            row.line = line;
                        }
                        let value = token.trim_matches(['"', '\'']);
                        row.push(value, value.parse::<f64>().is_ok_and(f64::is_finite));
                        depth < 2 && !has_semicolons
                    }
                };
                if row.cells.len() > limits::COLUMNS {
                    return Err(Error::too_wide(line));
                }
                if ends_row {
                    let fraction = (done - rest.len()) as f64 / self.text.len() as f64;
                    if row.width() > 0 && visitor(&row, fraction)?.is_break() {
                        return Ok(());
                    }
                    row.clear();
                    // What follows the outer list, such as `dtype=float32`, is no value.
                    if depth == 0 && !self.is_indexed {
                        return Ok(());
                    }
                }
            }
        }
        if self.is_indexed {
            return Ok(());
        }
        Err(Error::new(
            "The list is cut short: a bracket is never closed.",
        ))
    }
}

/// The next value, quoted text, closing bracket, or opening bracket with any name before it.
fn next_token(text: &str) -> Option<(&str, &str)> {
    let is_separator = |c: char| c.is_whitespace() || c == ',';
    let text = text.trim_start_matches(is_separator);
    let end = match text.chars().next()? {
        ')' | ']' | '}' | ';' => 1,
        quote @ ('"' | '\'') => text[1..].find(quote).map_or(text.len(), |end| end + 2),
        _ => match text.find(|c| is_separator(c) || "()[]{};".contains(c)) {
            Some(end) => end + usize::from(text[end..].starts_with(OPENING)),
            None => text.len(),
        },
    };
    Some(text.split_at(end))
}
