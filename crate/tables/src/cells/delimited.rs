//! Rows of text with a known delimiter.

use super::row::{Row, Table, Visitor};
use crate::error::{Error, Result};
use crate::limits;
use csv::StringRecord;

#[derive(Clone, Copy)]
pub(crate) struct Delimited<'a> {
    pub text: &'a str,
    /// `None` makes each line one cell.
    pub delimiter: Option<u8>,
}

impl Table for Delimited<'_> {
    fn delimiter(&self) -> Option<char> {
        self.delimiter.map(char::from)
    }

    fn visit(&mut self, visitor: &mut Visitor) -> Result<()> {
        let bytes = self.text.as_bytes();
        let delimiter = self.delimiter.unwrap_or(0);
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .from_reader(bytes);
        let mut row = Row {
            line: 1,
            ..Row::default()
        };
        let (mut counted, mut end) = (0, 0);
        let unreadable = |error| Error::new(format!("The table cannot be read: {error}."));
        while reader.read_record(&mut row.cells).map_err(unreadable)? {
            // The reader's own line count misses lone carriage returns and empty lines.
            let start = end
                + bytes[end..]
                    .iter()
                    .take_while(|&&byte| is_break(byte))
                    .count();
            end = reader.position().byte() as usize;
            row.line += count_lines(&bytes[counted..start]);
            counted = start;
            let text = row.cells.as_slice();
            if (text.contains('\n') || text.contains('\r'))
                && !quotes_close(&bytes[start..end], delimiter)
            {
                let line = row.line;
                return Err(Error::new(format!(
                    "A quotation mark on line {line} is never closed."
                )));
            }
            if delimiter == b' ' {
                row.cells = row
                    .cells
                    .iter()
                    .filter(|cell| !cell.is_empty())
                    .collect::<StringRecord>();
            }
            if row.cells.len() > limits::COLUMNS || end - start > limits::LINE_BYTES {
                return Err(Error::too_wide(row.line));
            }
            if row.width() > 0 && visitor(&row, end as f64 / bytes.len() as f64)?.is_break() {
                break;
            }
        }
        Ok(())
    }
}

fn is_break(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

fn count_lines(bytes: &[u8]) -> u32 {
    let ends =
        |i: &usize| bytes[*i] == b'\n' || (bytes[*i] == b'\r' && bytes.get(i + 1) != Some(&b'\n'));
    (0..bytes.len()).filter(ends).count() as u32
}

/// Refuses too many lines, or an endless one, before the CSV reader spends time and memory on them.
pub(crate) fn check_lines(text: &str) -> Result<()> {
    const TITLES: usize = 100;
    let (bytes, mut start) = (text.as_bytes(), 0);
    let starts_line = |pair: &&[u8]| is_break(pair[0]) && !is_break(pair[1]);
    if bytes.len() > 2 * limits::ROWS
        && bytes.windows(2).filter(starts_line).count() > limits::ROWS + TITLES
    {
        return Err(Error::too_long());
    }
    while let Some(window) = bytes.get(start..=start + limits::LINE_BYTES) {
        match window.iter().rposition(|&byte| is_break(byte)) {
            Some(last) => start += last + 1,
            None => return Err(Error::too_wide(count_lines(&bytes[..start]) + 1)),
        }
    }
    Ok(())
}

/// Whether each quoted cell of a record ends where a cell may end. The CSV reader is lenient here,
/// and would let one stray quotation mark swallow the rows after it.
fn quotes_close(record: &[u8], delimiter: u8) -> bool {
    let ends_cell = |byte: u8| byte == delimiter || is_break(byte);
    let (mut quoted, mut previous) = (false, delimiter);
    let mut bytes = record.iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        if byte == b'"' && !quoted {
            quoted = ends_cell(previous);
        } else if byte == b'"' && bytes.next_if_eq(&b'"').is_none() {
            if !bytes.peek().is_none_or(|&next| ends_cell(next)) {
                return false;
            }
            quoted = false;
        }
        previous = byte;
    }
    !quoted
}
