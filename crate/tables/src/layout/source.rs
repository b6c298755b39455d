//! Opens a file of any format as a table, and chooses the sheet of a workbook.

use super::delimiter::{self, Shape};
use super::{printed, rows};
use crate::cells::archive::Archive;
use crate::cells::delimited::{Delimited, check_lines};
use crate::cells::list::List;
use crate::cells::workbook::Workbook;
use crate::cells::{DATE, Row, Table, UNCALCULATED, decode};
use crate::error::{Error, Result, quote};
use crate::limits;
use crate::options::Options;
use crate::report::{Report, Topic};

type Read<'a, T> = dyn FnMut(&mut dyn Table, Report) -> Result<T> + 'a;

/// Gives a file's table to `read`, with a report to go on with.
pub(crate) fn open<T>(
    bytes: &[u8],
    options: &Options,
    shape: Shape,
    read: &mut Read<T>,
) -> Result<T> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(Error::limit(format!(
            "The file has {} MB: the limit is {} MB.",
            bytes.len().div_ceil(1_000_000),
            limits::FILE_BYTES / 1_000_000
        )));
    }
    if bytes.starts_with(b"PK\x03\x04") {
        return open_sheet(&mut Workbook::new(&Archive::open(bytes)?)?, options, read);
    }
    if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(Error::new(
            "The file is an old xls workbook or has a password. Save it as xlsx or CSV, without one.",
        ));
    }
    let (text, remark) = decode::decode(bytes)?;
    if text.trim().is_empty() {
        return Err(Error::new("The table is empty."));
    }
    let mut report = Report::default();
    if let Some(remark) = remark {
        report.note(Topic::Encoding, remark);
    }
    if let Some(mut list) = List::recognise(&text) {
        return read(&mut list, report);
    }
    check_lines(&text)?;
    let text = printed::without_rules(&text);
    let mut table = delimiter::split(&text, options.delimiter.as_deref(), shape, &mut report)?;
    if table.delimiter == Some(b' ') && shape == Shape::Grid {
        rows::check_width(&mut table)?;
    }
    if table.delimiter == Some(b' ')
        && let Some(text) = printed::with_tabs(table.text)?
    {
        return read(
            &mut Delimited {
                text: &text,
                delimiter: Some(b'\t'),
            },
            report,
        );
    }
    read(&mut table, report)
}

/// Reads the sheet that was asked for, or else the only visible one that `read` accepts.
fn open_sheet<T>(book: &mut Workbook, options: &Options, read: &mut Read<T>) -> Result<T> {
    let mut names = book.sheet_names(options.sheet.is_some());
    if let Some(wanted) = &options.sheet {
        let Some(name) = names
            .iter()
            .find(|name| name.to_lowercase() == wanted.to_lowercase())
        else {
            return Err(Error::choose(
                format!("There is no sheet {}.", quote(wanted)),
                "sheet",
                names,
            ));
        };
        names = vec![name.clone()];
    } else {
        names = with_numbers(book, names)?;
    }
    let mut results = names.iter().map(|name| {
        let (mut sheet, mut report) = (book.sheet(name), Report::default());
        if names.len() > 1 {
            let others: Vec<&str> = names
                .iter()
                .filter(|other| *other != name)
                .map(String::as_str)
                .collect();
            let note = format!("Of the workbook's sheets, {} was read.", quote(name));
            report.assume(Topic::Sheet, note).or_set("sheet", &others);
        }
        sheet.note_hidden(&mut report);
        read(&mut sheet, report)
    });
    if names.len() < 2 {
        return results
            .next()
            .unwrap_or_else(|| Err(Error::new("The workbook holds no numbers.")));
    }
    // A sheet that is only ambiguous is a candidate too; one that lacks the headings is not.
    let is_open = |error: &Error| match error.option {
        Some("column") => options.column.is_none(),
        Some("columns") => error
            .preview
            .as_deref()
            .is_some_and(super::columns::describes_terms),
        Some("form") | None => false,
        Some(_) => true,
    };
    let mut fitting = results.filter(|result| result.as_ref().err().is_none_or(is_open));
    match (fitting.next(), fitting.next()) {
        (Some(only), None) => only,
        _ => Err(Error::choose(
            "The workbook has several sheets with numbers.",
            "sheet",
            &names,
        )),
    }
}

/// The sheets with numbers; failing those, the sheets with cells that only look like numbers, so
/// that the reader can say what is wrong with them.
fn with_numbers(book: &mut Workbook, names: Vec<String>) -> Result<Vec<String>> {
    let (mut numeric, mut unreadable) = (Vec::new(), Vec::new());
    for name in names {
        let head = book.sheet(&name).head(200, 1_000_000)?;
        if head.iter().any(Row::has_number) {
            numeric.push(name);
        } else if head
            .iter()
            .flat_map(|row| &row.cells)
            .any(|cell| cell == UNCALCULATED || cell == DATE)
        {
            unreadable.push(name);
        }
    }
    Ok(if numeric.is_empty() {
        unreadable
    } else {
        numeric
    })
}
