//! Turns the bytes of a text file into text.

use crate::error::{Error, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Decodes by the byte-order mark; without one as UTF-16, UTF-8 or Windows-1252, whichever fits first.
/// Gives the text, and a remark if its letters may be wrong.
pub(crate) fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, Option<&'static str>)> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(Error::new(
            "The file is in UTF-32. Save it as UTF-8, UTF-16 or Windows-1252.",
        ));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if malformed && encoding != UTF_8 {
        return Err(Error::new(
            "The file looks like UTF-16 but is damaged or cut short.",
        ));
    }
    let body = text.trim_end_matches(['\0', '\x1A']);
    if body.starts_with("%PDF-") || body.bytes().min().is_some_and(|least| least < 9) {
        return Err(Error::new(
            "The file is not a table of text. Open a CSV, TSV or xlsx file.",
        ));
    }
    let remark = if malformed {
        Some("Some bytes of the file are not UTF-8, and are shown as \u{FFFD}.")
    } else {
        (encoding == WINDOWS_1252).then_some(
            "The file was read as Windows-1252. If its letters look wrong, save it as UTF-8.",
        )
    };
    const LINE_SEPARATORS: [char; 3] = ['\u{85}', '\u{2028}', '\u{2029}'];
    if body.len() < text.len() || (!body.is_ascii() && body.contains(LINE_SEPARATORS)) {
        return Ok((Cow::Owned(body.replace(LINE_SEPARATORS, "\n")), remark));
    }
    Ok((text, remark))
}

fn unmarked(bytes: &[u8]) -> &'static Encoding {
    // A table is mostly digits and separators, so in UTF-16 most high bytes are zero.
    let start = &bytes[..bytes.len().min(4096)];
    let mostly_zero = |parity: usize| {
        start
            .iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
            * 4
            > start.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if is_mostly_utf8(bytes) => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// Letters of Windows-1252 hardly ever happen to form UTF-8, so a few stray bytes do not count against it.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if std::str::from_utf8(bytes).is_ok() {
        return true;
    }
    let (mut letters, mut strays) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        letters += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        strays += chunk.invalid().len();
    }
    letters >= strays
}
