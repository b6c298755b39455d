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

const TOTALS: &[&str] = &[
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sub-total",
    "sum",
    "summe",
    "gesamt",
    "gesamtsumme",
    "zwischensumme",
    "insgesamt",
    "ergebnis",
    "gesamtergebnis",
    "totaal",
    "totale",
    "totalt",
    "somme",
    "suma",
    "summa",
    "razem",
    "Σ",
    "Итого",
    "合計",
    "合计",
];
const STATISTICS: &[&str] = &[
    "average",
    "avg",
    "mean",
    "median",
    "min",
    "minimum",
    "max",
    "maximum",
    "count",
    "rows",
    "records",
    "sd",
    "std",
    "stdev",
    "std dev",
    "standard deviation",
    "variance",
    "mittelwert",
    "durchschnitt",
    "anzahl",
    "moyenne",
];

/// A label without the unit, year or colon after it: `Total (EUR):` gives `Total`.
fn bare(label: &str) -> &str {
    let words = label.split('(').next().unwrap_or(label);
    let words = words.trim_end_matches([':', '=', '.', ' ']);
    match words.rsplit_once(' ') {
        Some((before, year)) if matches!(year.parse(), Ok(1900..=2100)) => before,
        _ => words,
    }
}

/// Whether a row's first cell says that the row sums up the others.
pub(crate) fn is_total(text: &str) -> bool {
    is_any(bare(text), TOTALS)
}

/// Whether a cell may name a total, as "North total" does and "Total loss" need not.
pub(crate) fn mentions_total(text: &str) -> bool {
    text.split(|c: char| !c.is_alphabetic())
        .any(|word| is_any(word, TOTALS))
}

/// Whether a row's first cell names a statistic, as the last rows of a sheet often do.
pub(crate) fn is_statistic(text: &str) -> bool {
    is_any(bare(text), STATISTICS)
}

/// Whether a cell may name a statistic, as "Average claim" does and "Max Weber" does not.
pub(crate) fn opens_with_statistic(text: &str) -> bool {
    let first = text.split(' ').next().unwrap_or(text);
    text.ends_with(':') || is_statistic(first) || is_any(first, &["number", "n"])
}

/// Whether a cell is empty, or holds only a dash.
pub(crate) fn is_gap(text: &str) -> bool {
    text.chars().all(|c| "-–—".contains(c))
}

/// Whether a label ends or starts as only a total's does: "Phase 1 total", "Subtotal north".
pub(crate) fn announces_total(text: &str) -> bool {
    let label = fold(bare(text));
    [" total", " totals", " subtotal", " sub-total", " gesamt"]
        .iter()
        .any(|end| label.ends_with(end))
        || [
            "subtotal ",
            "sub-total ",
            "sub total",
            "grand total",
            "zwischensumme ",
        ]
        .iter()
        .any(|start| label.starts_with(start))
}

/// Whether a label may stand for all the rows together.
pub(crate) fn names_whole(text: &str) -> bool {
    let openings = [
        "all",
        "overall",
        "combined",
        "aggregate",
        "whole",
        "entire",
        "everything",
        "altogether",
    ];
    is_any(bare(text), &["portfolio", "project", "net"])
        || is_any(text.split(' ').next().unwrap_or(""), &openings)
}

/// Whether a heading is that of a column which numbers or dates the rows.
pub(crate) fn names_index(text: &str) -> bool {
    let words = [
        "id",
        "no",
        "no.",
        "nr",
        "nr.",
        "index",
        "row",
        "year",
        "month",
        "day",
        "date",
        "unnamed: 0",
    ];
    let name = stem(text);
    text == "#" || is_any(&name, &words) || ends_as_index(text)
}

/// Whether a heading ends as "Claim no", "ClaimID" and "Policy #" do.
fn ends_as_index(text: &str) -> bool {
    let name = stem(text);
    let is_word = [" id", " no", " no.", " nr", " nr.", " number", " ref"]
        .iter()
        .any(|end| name.ends_with(end));
    let is_joined = ["ID", "Id", "No", "Nr", "Number", "Ref"].iter().any(|end| {
        text.strip_suffix(end)
            .is_some_and(|start| start.ends_with(char::is_lowercase))
    });
    is_word || is_joined || text.ends_with('#')
}

/// Whether a heading is that of a column which sorts the rows into kinds.
pub(crate) fn names_category(text: &str) -> bool {
    const WORDS: &str = "region country state county city area district zone branch store site office department \
        division team company customer client product category class type kind group segment sector line lob \
        peril policy account currency ticker symbol code ref wbs phase owner description note notes comment comments \
        remarks origin quarter land kategorie pays";
    let name = stem(text);
    WORDS.split(' ').any(|word| word == name)
}

/// The sign of a position that a word, or its first letter, calls long or short.
pub(crate) fn side(text: &str) -> Option<f64> {
    let long = is_any(text, &["long", "buy", "bought", "l", "b"]).then_some(1.0);
    long.or(is_any(text, &["short", "sell", "sold", "s"]).then_some(-1.0))
}

/// Whether a heading is that of a column which says long or short.
pub(crate) fn names_side(text: &str) -> bool {
    let name: String = stem(text).chars().filter(|c| c.is_alphabetic()).collect();
    is_any(
        &name,
        &[
            "side",
            "direction",
            "position",
            "ls",
            "bs",
            "longshort",
            "buysell",
        ],
    )
}

/// Whether a word says that an amount counts against the others.
pub(crate) fn reverses_sign(text: &str) -> bool {
    let words = [
        "short",
        "sell",
        "opportunity",
        "saving",
        "savings",
        "benefit",
        "income",
        "revenue",
        "inflow",
        "liability",
        "refund",
    ];
    is_any(text, &words)
}

/// Whether a cell says that there is no limit, or no deductible.
pub(crate) fn is_none(text: &str) -> bool {
    let words = [
        "none",
        "nil",
        "no limit",
        "unlimited",
        "inf",
        "infinity",
        "∞",
        "n/a",
        "na",
    ];
    is_any(text, &words) || is_gap(text)
}

/// Whether a cell gives no spread: it is empty, or says that none applies.
pub(crate) fn is_no_spread(text: &str) -> bool {
    is_gap(text) || is_any(text, &["none", "fixed", "n/a", "na"])
}

/// Whether a heading is that of a column which names each row's distribution.
pub(crate) fn names_families(text: &str) -> bool {
    let name = stem(text);
    name.contains("distribution")
        || is_any(&name, &["dist", "distr", "family", "pdf", "verteilung"])
}

pub(crate) fn is_lognormal(text: &str) -> bool {
    let name: String = text.chars().filter(|c| c.is_alphabetic()).collect();
    is_any(
        &name,
        &["lognormal", "lognorm", "lnorm", "logn", "ln", "risklognorm"],
    )
}

/// Whether a cell names a family of distributions other than the lognormal.
pub(crate) fn is_other_family(text: &str) -> bool {
    const FAMILIES: &str = "norm normal gaussian posnorm tnorm unif uniform tri triang triangle triangular \
        pert betapert beta gamma weibull pareto exponential logistic loglogistic loguniform gumbel cauchy";
    let name: String = stem(text).chars().filter(|c| c.is_alphabetic()).collect();
    FAMILIES.split(' ').any(|family| family == name)
}
