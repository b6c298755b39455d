//! The zip archive around a workbook.

use crate::error::{Error, Result};
use crate::limits;
use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Cursor, Read, Write};
use zip::ZipArchive;

/// An archive whose parts are known to unpack within the limits.
pub(crate) struct Archive<'a> {
    pub(super) bytes: Cow<'a, [u8]>,
    /// The parts that may have a formula or something hidden. The others need no second look.
    pub(super) marked: Vec<String>,
}

pub(super) fn damaged(cause: impl Display) -> Error {
    Error::new(format!(
        "The file is damaged or is not an xlsx workbook ({cause})."
    ))
}

impl<'a> Archive<'a> {
    /// Refuses by the declared sizes at once, then unpacks each part to see that it declared the truth.
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let bytes = with_agreeing_headers(bytes)?;
        let mut zip = ZipArchive::new(Cursor::new(&*bytes)).map_err(damaged)?;
        let too_large = |what: &str, size: u64, limit: u64| {
            let (size, limit) = (size.div_ceil(1_000_000), limit / 1_000_000);
            Error::limit(format!(
                "{what} unpacks to {size} MB: the limit is {limit} MB. Save the columns you need as CSV."
            ))
        };
        let (mut total, mut largest) = (0_u64, 0);
        for index in 0..zip.len() {
            let part = zip.by_index_raw(index).map_err(damaged)?;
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
        let mut marked = Vec::new();
        for index in 0..zip.len() {
            let part = zip.by_index(index).map_err(damaged)?;
            let (declared, name) = (
                part.size(),
                String::from_utf8_lossy(part.name_raw()).into_owned(),
            );
            let mut search = Search::default();
            if io::copy(&mut part.take(declared + 1), &mut search).map_err(damaged)? > declared {
                return Err(damaged("a part unpacks to more than its stated size"));
            }
            marked.extend(search.found.then_some(name));
        }
        drop(zip);
        Ok(Self { bytes, marked })
    }
}

/// A zip describes each part twice: before its data, and in the directory at the end. Most programs
/// read the directory alone, and some writers let the two differ, which the `zip` crate refuses. So
/// the directory's description is copied over the other. The checksum still guards the data.
fn with_agreeing_headers(original: &[u8]) -> Result<Cow<'_, [u8]>> {
    // The flags, method, time, date, checksum and sizes, and where they start in each header.
    const LENGTH: usize = 20;
    const IN_LOCAL: usize = 6;
    const IN_DIRECTORY: usize = 8;
    const SIZES: usize = 12;
    let zip = ZipArchive::new(Cursor::new(original)).map_err(damaged)?;
    let mut bytes = Cow::Borrowed(original);
    let mut at = zip.central_directory_start() as usize;
    while let Some(entry) = original
        .get(at..)
        .and_then(|rest| rest.get(..46))
        .filter(|entry| entry.starts_with(b"PK\x01\x02"))
    {
        let short = |i: usize| usize::from(u16::from_le_bytes([entry[i], entry[i + 1]]));
        let local = short(42) | short(44) << 16;
        at += entry.len() + short(28) + short(30) + short(32);
        let header = original
            .get(local..)
            .and_then(|rest| rest.get(IN_LOCAL..IN_LOCAL + LENGTH));
        let Some(header) = header.filter(|_| original[local..].starts_with(b"PK\x03\x04")) else {
            continue;
        };
        let wanted = &entry[IN_DIRECTORY..IN_DIRECTORY + LENGTH];
        // Sizes of all ones refer to a zip64 field, which each header has or lacks on its own.
        let is_zip64 = |fields: &[u8]| fields[SIZES..].chunks(4).any(|size| size == [0xFF; 4]);
        let length = if is_zip64(header) || is_zip64(wanted) {
            SIZES
        } else {
            LENGTH
        };
        if header[..length] != wanted[..length] {
            bytes.to_mut()[local + IN_LOCAL..][..length].copy_from_slice(&wanted[..length]);
        }
    }
    Ok(bytes)
}

/// Looks through a stream of XML for the end of a formula, or the word "hidden".
#[derive(Default)]
struct Search {
    /// The last eight bytes.
    recent: u64,
    found: bool,
}

impl Write for Search {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const HIDDEN: u64 = u64::from_be_bytes(*b"\0\0hidden");
        const FORMULA: u64 = u16::from_be_bytes(*b"f>") as u64;
        for &byte in bytes {
            self.recent = self.recent << 8 | u64::from(byte);
            self.found |=
                self.recent & 0xFFFF == FORMULA || self.recent & 0xFFFF_FFFF_FFFF == HIDDEN;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
