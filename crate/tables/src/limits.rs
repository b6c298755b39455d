//! The sizes past which input is refused. `docs/limits-and-formats.md` states them for users.

/// Bytes in a file or in pasted text.
pub const FILE_BYTES: usize = 200_000_000;
/// Bytes in all the parts of a workbook once unpacked: a million rows of ten columns fit.
pub const UNPACKED_BYTES: u64 = 500_000_000;
/// Bytes in any unpacked part but a worksheet. Those parts are held in memory, not streamed.
pub const UNPACKED_PART_BYTES: u64 = 100_000_000;
/// Rows of a sample.
pub const ROWS: usize = 10_000_000;
/// Cells in a row, as in a spreadsheet.
pub const COLUMNS: usize = 16_384;
/// Bytes in a line of text or a row of a sheet.
pub const LINE_BYTES: usize = 1_000_000;
/// Rows of a table of terms, and rows or columns of a matrix.
pub const TERMS: usize = 2_000;
/// Skipped rows that are listed one by one. All are counted.
pub const LISTED_ROWS: usize = 10_000;
