//! What calamine does not tell of a sheet: what is hidden, and which formulas have no result.

use super::archive::{Archive, damaged};
use crate::error::Result;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use std::collections::{HashMap, HashSet};
use std::io::{BufReader, Cursor};
use zip::ZipArchive;

#[derive(Default)]
pub(super) struct Marks {
    /// The hidden rows that hold something, from 1.
    pub hidden_rows: Vec<u32>,
    pub has_hidden_columns: bool,
    /// The row and the column, from 0, of each formula that has no result.
    pub uncalculated: HashSet<(u32, u32)>,
}

/// The marks of each sheet that has any, by the sheet's name.
pub(super) fn find(archive: &Archive) -> Result<HashMap<String, Marks>> {
    let mut zip = ZipArchive::new(Cursor::new(&*archive.bytes)).map_err(damaged)?;
    let (mut targets, mut sheets, mut is_stale) = (HashMap::new(), Vec::new(), false);
    elements(&mut zip, "xl/_rels/workbook.xml.rels", &mut |event| {
        if let Event::Start(link) = event {
            targets.extend(attribute(link, "Id").zip(attribute(link, "Target")));
        }
    })?;
    elements(&mut zip, "xl/workbook.xml", &mut |event| match event {
        Event::Start(sheet) if is(sheet, "sheet") => {
            sheets.extend(attribute(sheet, "name").zip(attribute(sheet, "id")));
        }
        Event::Start(settings) if is(settings, "calcPr") => {
            is_stale = flag(settings, "fullCalcOnLoad")
        }
        _ => {}
    })?;
    let mut found = HashMap::new();
    for (name, id) in sheets {
        let target = targets
            .get(&id)
            .map(|target| target.trim_start_matches(['/', '.']));
        if let Some(path) =
            target.and_then(|target| archive.marked.iter().find(|path| path.ends_with(target)))
        {
            found.insert(name, of_sheet(&mut zip, path, is_stale)?);
        }
    }
    Ok(found)
}

type Zip<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// A program that writes a formula leaves its result to the next spreadsheet that opens the file.
/// It writes none, or it writes 0 and declares that the workbook `is_stale`.
fn of_sheet(zip: &mut Zip, path: &str, is_stale: bool) -> Result<Marks> {
    let mut marks = Marks::default();
    let (mut line, mut column, mut is_hidden) = (0_u32, 0_u32, false);
    let (mut has_formula, mut has_result, mut is_text, mut in_value) = (false, false, false, false);
    elements(zip, path, &mut |event| match event {
        Event::Start(tag) => match tag.local_name().as_ref() {
            "col" => marks.has_hidden_columns |= flag(tag, "hidden"),
            "row" => {
                line = attribute(tag, "r")
                    .and_then(|r| r.parse().ok())
                    .unwrap_or(line.saturating_add(1));
                (column, is_hidden) = (0, flag(tag, "hidden"));
            }
            "c" => {
                column = attribute(tag, "r")
                    .map_or(column.saturating_add(1), |place| column_number(&place));
                is_text = attribute(tag, "t").is_some_and(|kind| kind == "str");
                (has_formula, has_result) = (false, false);
            }
            "f" => has_formula = true,
            // A formula may give an empty text.
            "v" | "is" => (in_value, has_result) = (true, is_text && !is_stale),
            _ => {}
        },
        Event::Text(text) if in_value => {
            has_result = !(is_stale && &**text == "0");
            marks
                .hidden_rows
                .extend(std::mem::take(&mut is_hidden).then_some(line));
        }
        Event::End(tag) if tag.local_name().as_ref() == "c" => {
            if has_formula && !has_result {
                marks
                    .uncalculated
                    .insert((line.saturating_sub(1), column.saturating_sub(1)));
            }
            in_value = false;
        }
        Event::End(tag) if tag.local_name().as_ref() == "v" => in_value = false,
        _ => {}
    })?;
    Ok(marks)
}

/// The column of a place such as `AB12`, from 1.
fn column_number(place: &str) -> u32 {
    let letters = place.bytes().take_while(u8::is_ascii_alphabetic).take(4);
    letters.fold(0, |number, letter| {
        26 * number + u32::from(letter.to_ascii_uppercase() - b'A' + 1)
    })
}

/// Streams a part's XML. A part that is not there has none.
fn elements(zip: &mut Zip, path: &str, take: &mut dyn FnMut(&Event)) -> Result<()> {
    let Ok(part) = zip.by_name(path) else {
        return Ok(());
    };
    let (mut reader, mut buffer) = (Reader::from_reader(BufReader::new(part)), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().check_end_names = false;
    loop {
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            event => take(&event),
        }
        buffer.clear();
    }
}

fn is(tag: &BytesStart, name: &str) -> bool {
    tag.local_name().as_ref() == name
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let found = attributes
        .with_checks(false)
        .map_while(|found| found.ok())
        .find(|found| found.key.local_name().as_ref() == name)?;
    Some(
        found
            .normalized_value(XmlVersion::Implicit1_0)
            .ok()?
            .into_owned(),
    )
}

fn flag(tag: &BytesStart, name: &str) -> bool {
    attribute(tag, name).is_some_and(|value| value == "1" || value == "true")
}
