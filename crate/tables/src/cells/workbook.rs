//! Rows of an xlsx workbook, streamed cell by cell so that a far-off cell costs no memory.
//! A cell has the text that it would have in the sheet's CSV, with all its digits.

use super::archive::{Archive, damaged};
use super::format::Format;
use super::marks::{self, Marks};
use super::row::{DATE, Row, Table, UNCALCULATED, Visitor};
use crate::error::{Error, Result};
use crate::limits;
use crate::report::{Report, Topic};
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use std::collections::HashMap;
use std::fmt::Write;
use std::io::Cursor;

pub(crate) struct Workbook<'a> {
    book: Xlsx<Cursor<&'a [u8]>>,
    marks: HashMap<String, Marks>,
}

impl<'a> Workbook<'a> {
    pub fn new(archive: &'a Archive) -> Result<Self> {
        Ok(Self {
            book: Xlsx::new(Cursor::new(&*archive.bytes)).map_err(damaged)?,
            marks: marks::find(archive)?,
        })
    }

    pub fn sheet_names(&self, with_hidden: bool) -> Vec<String> {
        let sheets = self.book.sheets_metadata().iter();
        sheets
            .filter(|sheet| sheet.typ == SheetType::WorkSheet)
            .filter(|sheet| with_hidden || sheet.visible == SheetVisible::Visible)
            .map(|sheet| sheet.name.clone())
            .collect()
    }

    pub fn sheet<'b>(&'b mut self, name: &'b str) -> Sheet<'b, 'a> {
        Sheet {
            book: &mut self.book,
            name,
            marks: self.marks.get(name),
        }
    }
}

pub(crate) struct Sheet<'a, 'b> {
    book: &'a mut Xlsx<Cursor<&'b [u8]>>,
    name: &'a str,
    marks: Option<&'a Marks>,
}

impl Sheet<'_, '_> {
    pub fn note_hidden(&self, report: &mut Report) {
        const SHOWN: usize = 12;
        let Some(marks) = self.marks else { return };
        if !marks.hidden_rows.is_empty() {
            let shown: Vec<String> = marks
                .hidden_rows
                .iter()
                .take(SHOWN)
                .map(u32::to_string)
                .collect();
            let more = match marks.hidden_rows.len() - shown.len() {
                0 => String::new(),
                more => format!(" and {more} more"),
            };
            let rows = shown.join(", ");
            let note = format!(
                "Rows that are hidden in the sheet were read with the others: {rows}{more}."
            );
            report
                .assume(Topic::Hidden, note)
                .on_lines(marks.hidden_rows.iter().copied());
        }
        if marks.has_hidden_columns {
            report.assume(
                Topic::Hidden,
                "The sheet has hidden columns, which were read with the others.",
            );
        }
    }
}

impl Table for Sheet<'_, '_> {
    fn delimiter(&self) -> Option<char> {
        None
    }

    fn visit(&mut self, visitor: &mut Visitor) -> Result<()> {
        let mut cells = self
            .book
            .worksheet_cells_reader(self.name)
            .map_err(damaged)?;
        let formats: Vec<Format> = (cells.styles().iter())
            .map(|style| {
                Format::of(
                    style
                        .number_format
                        .as_ref()
                        .map_or("", |format| &format.format_code),
                )
            })
            .collect();
        // Some writers state no size; progress is then measured against a full sheet.
        let last_line = match cells.dimensions().end.0 {
            0 => 1_048_576.0,
            last => f64::from(last) + 1.0,
        };
        let (mut row, mut text) = (Row::default(), String::new());
        loop {
            let cell = cells.next_cell_with_style_id().map_err(damaged)?;
            let line = cell
                .as_ref()
                .map(|(cell, _)| cell.get_position().0.saturating_add(1));
            if line != Some(row.line) {
                if row.width() > 0
                    && visitor(&row, (f64::from(row.line) / last_line).min(1.0))?.is_break()
                {
                    return Ok(());
                }
                row.clear();
            }
            let (Some((cell, style)), Some(line)) = (cell, line) else {
                return Ok(());
            };
            row.line = line;
            text.clear();
            let format = formats.get(style).copied().unwrap_or_default();
            let stored = if self
                .marks
                .is_some_and(|marks| marks.uncalculated.contains(&cell.get_position()))
            {
                text.push_str(UNCALCULATED);
                false
            } else {
                spell(cell.get_value(), format, &mut text)
            };
            let column = cell.get_position().1 as usize;
            if column >= limits::COLUMNS
                || row.cells.as_slice().len() + text.len() > limits::LINE_BYTES
            {
                return Err(Error::too_wide(line));
            }
            if column < row.cells.len() {
                return Err(damaged(format!("the cells of row {line} are out of order")));
            }
            if !text.is_empty() {
                (row.cells.len()..column).for_each(|_| row.push("", false));
                row.push(&text, stored);
                row.show_last_in(if stored { format.power } else { 0 });
            }
        }
    }
}

/// Writes a cell as text, and says whether it was stored as a number.
fn spell(value: &DataRef, format: Format, text: &mut String) -> bool {
    // Writing to a string cannot fail.
    let _ = match value {
        DataRef::Int(whole) => format.write(*whole as f64, text),
        DataRef::Float(float) => format.write(*float, text),
        DataRef::String(string) => text.write_str(string),
        DataRef::SharedString(string) => text.write_str(string),
        DataRef::Bool(truth) => write!(text, "{truth}"),
        DataRef::Error(error) => write!(text, "{error}"),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
            text.write_str(DATE)
        }
        DataRef::Empty => Ok(()),
    };
    matches!(value, DataRef::Int(_) | DataRef::Float(_))
}
