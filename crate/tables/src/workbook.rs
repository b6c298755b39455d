//! Rows of an xlsx workbook, streamed cell by cell so that a far-off cell costs no memory.

use crate::error::{Error, Result, quote};
use crate::limits;
use crate::report::Report;
use crate::table::{Options, Row, Table, Visitor, too_wide};
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use std::fmt::{Display, Write};
use std::io::{self, Cursor, Read};

/// Stands for a formula whose result the file does not hold.
pub(crate) const UNCALCULATED: &str = "a formula with no saved result";

/// Reads the sheet that was asked for, or else the only visible one that `read` accepts.
pub(crate) fn open<T>(
    bytes: &[u8],
    options: &Options,
    read: &mut dyn FnMut(&mut dyn Table, Report) -> Result<T>,
) -> Result<T> {
    check_unpacked_size(bytes)?;
    let wanted = options.sheet.as_deref();
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = book
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = sheets
        .filter(|sheet| wanted.is_some() || sheet.visible == SheetVisible::Visible)
        .map(|sheet| sheet.name.clone())
        .collect();
    if let Some(wanted) = wanted {
        return match names
            .iter()
            .find(|name| name.to_lowercase() == wanted.to_lowercase())
        {
            Some(name) => read(
                &mut Sheet {
                    book: &mut book,
                    name,
                },
                Report::default(),
            ),
            None => Err(Error::choose(
                format!("There is no sheet {}.", quote(wanted)),
                "sheet",
                names,
            )),
        };
    }
    let mut numeric = Vec::new();
    for name in &names {
        if (Sheet {
            book: &mut book,
            name,
        })
        .head(200, 1_000_000)?
        .iter()
        .any(Row::has_number)
        {
            numeric.push(name);
        }
    }
    let several = || {
        Error::choose(
            "The workbook has several sheets with numbers.",
            "sheet",
            &numeric,
        )
    };
    let mut results = numeric.iter().map(|name| {
        let mut report = Report::default();
        if numeric.len() > 1 {
            report.notes.push(format!(
                "Of the workbook's sheets, {} was read.",
                quote(name)
            ));
        }
        read(
            &mut Sheet {
                book: &mut book,
                name,
            },
            report,
        )
    });
    if numeric.len() < 2 {
        return results
            .next()
            .unwrap_or_else(|| Err(Error::new("The workbook holds no numbers.")));
    }
    // A sheet that is only ambiguous is a candidate too; one that lacks the headings is not.
    let is_open = |error: &Error| match error.option {
        Some("column") => options.column.is_none(),
        Some("form") | None => false,
        Some(_) => true,
    };
    let mut fitting = results.filter(|result| result.as_ref().err().is_none_or(is_open));
    match (fitting.next(), fitting.next()) {
        (Some(only), None) => only,
        _ => Err(several()),
    }
}

fn damaged(cause: impl Display) -> Error {
    Error::new(format!(
        "The file is damaged or is not an xlsx workbook ({cause})."
    ))
}

/// Refuses by the declared sizes at once, then unpacks each part to see that it declared the truth.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let too_large = |what: &str, size: u64, limit: u64| {
        let (size, limit) = (size.div_ceil(1_000_000), limit / 1_000_000);
        Error::new(format!(
            "{what} unpacks to {size} MB: the limit is {limit} MB. Save the columns you need as CSV."
        ))
    };
    let (mut total, mut largest) = (0_u64, 0);
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index).map_err(damaged)?;
        total = total.saturating_add(part.size());
        if !part.name_raw().starts_with(b"xl/worksheets/") {
            largest = part.size().max(largest);
        }
    }
    if total > limits::UNPACKED_BYTES {
        return Err(too_large("The workbook", total, limits::UNPACKED_BYTES));
    }
    if largest > limits::UNPACKED_PART_BYTES {
        return Err(too_large(
            "The workbook's text or styling",
            largest,
            limits::UNPACKED_PART_BYTES,
        ));
    }
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let declared = part.size();
        if io::copy(&mut part.take(declared + 1), &mut io::sink()).map_err(damaged)? > declared {
            return Err(damaged("a part unpacks to more than its stated size"));
        }
    }
    Ok(())
}

struct Sheet<'a, 'b> {
    book: &'a mut Xlsx<Cursor<&'b [u8]>>,
    name: &'a str,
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
        let last_line = f64::from(cells.dimensions().end.0) + 1.0;
        // Some writers state no size; progress is then measured against a full sheet.
        let last_line = if last_line > 1.0 {
            last_line
        } else {
            1_048_576.0
        };
        let (mut row, mut text) = (Row::default(), String::new());
        loop {
            let cell = cells.next_cell_with_formula_metadata().map_err(damaged)?;
            let line = cell.as_ref().map(|cell| cell.pos.0.saturating_add(1));
            if line != Some(row.line) {
                if row.width() > 0
                    && visitor(&row, (f64::from(row.line) / last_line).min(1.0))?.is_break()
                {
                    return Ok(());
                }
                row.cells.clear();
                row.stored.clear();
            }
            let (Some(cell), Some(line)) = (cell, line) else {
                return Ok(());
            };
            row.line = line;
            let stored = spell(&cell.value, &mut text);
            // A program that writes a formula leaves its result to the next spreadsheet that saves it.
            if cell.formula.is_some() && cell.value == DataRef::Empty {
                text.push_str(UNCALCULATED);
            }
            let column = cell.pos.1 as usize;
            if column >= limits::COLUMNS
                || row.cells.as_slice().len() + text.len() > limits::LINE_BYTES
            {
                return Err(too_wide(line));
            }
            if column < row.cells.len() {
                return Err(damaged(format!("the cells of row {line} are out of order")));
            }
            if !text.is_empty() {
                (row.cells.len()..column).for_each(|_| row.cells.push_field(""));
                row.cells.push_field(&text);
                row.stored.resize(column, false);
                row.stored.push(stored);
            }
        }
    }
}

/// Writes a cell as text, and says whether it was stored as a number.
fn spell(value: &DataRef, text: &mut String) -> bool {
    text.clear();
    // Writing to a string cannot fail.
    let _ = match value {
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Float(number) => write!(text, "{number}"),
        DataRef::String(string) => text.write_str(string),
        DataRef::SharedString(string) => text.write_str(string),
        DataRef::Bool(truth) => write!(text, "{truth}"),
        DataRef::Error(error) => write!(text, "{error}"),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
            text.write_str("a date or time")
        }
        DataRef::Empty => Ok(()),
    };
    matches!(value, DataRef::Int(_) | DataRef::Float(_))
}
