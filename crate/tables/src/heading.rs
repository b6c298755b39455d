//! Compares headings and labels as people type them.

/// Lower case, with runs of spaces and underscores made one space.
pub(crate) fn fold(text: &str) -> String {
    let words = text
        .split(|c: char| c.is_whitespace() || c == '_')
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ").to_lowercase()
}

/// The folded heading without its unit or its marks: `# Amount (€):` gives `amount`.
pub(crate) fn stem(text: &str) -> String {
    let name = text.split(['(', '[']).next().unwrap_or(text);
    fold(name.trim_matches(|c: char| c.is_whitespace() || "#:*".contains(c)))
}

/// A name without the apostrophe that keeps a spreadsheet from running it as a formula.
pub(crate) fn name(text: &str) -> &str {
    text.strip_prefix('\'')
        .filter(|rest| rest.starts_with(['=', '+', '-', '@']))
        .unwrap_or(text)
}

fn is_any(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// Whether a cell is a usual way to write that a value is missing.
pub(crate) fn is_missing(text: &str) -> bool {
    let words = [
        "", "n/a", "na", "n.a.", "nan", "null", "none", "missing", "inf", "?", ".",
    ];
    is_any(text, &words)
        || is_gap(text)
        || text.eq_ignore_ascii_case("#N/A")
        || (text.starts_with('#') && text.ends_with(['!', '?']))
}

/// Whether a row's first cell says that the row sums up the others.
pub(crate) fn is_total(text: &str) -> bool {
    let words = [
        "total",
        "totals",
        "grand total",
        "subtotal",
        "sum",
        "summe",
        "gesamt",
        "totaal",
    ];
    is_any(text.trim_end_matches([':', ' ']), &words)
}

/// Whether a row's first cell names a statistic, as the last rows of a sheet often do.
pub(crate) fn is_statistic(text: &str) -> bool {
    let words = [
        "average",
        "mean",
        "median",
        "min",
        "max",
        "count",
        "sd",
        "stdev",
        "std dev",
        "mittelwert",
    ];
    is_any(text.trim_end_matches([':', ' ']), &words)
}

/// Whether a cell is empty, or holds only a dash.
pub(crate) fn is_gap(text: &str) -> bool {
    text.chars().all(|c| "-–—".contains(c))
}
