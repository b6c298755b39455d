//! The widths of texts, and numbers as text.

const NARROW: [char; 13] = [
    '.', ',', ':', 'i', 'l', 'j', 't', 'f', 'r', ' ', '(', ')', '’',
];
const WIDE: [char; 8] = ['%', 'm', 'w', 'M', 'W', '×', '−', '='];

/// The width of a text in ems, on the wide side. An SVG file's reader chooses its own font, so
/// there is nothing to measure.
pub fn ems(text: &str) -> f64 {
    let width = |character: char| match character {
        _ if NARROW.contains(&character) => 0.36,
        _ if WIDE.contains(&character) => 0.9,
        // Scripts of East Asia, and emoji.
        '\u{2e80}'.. => 1.1,
        _ if character.is_uppercase() => 0.7,
        _ => 0.6,
    };
    text.chars().map(width).sum()
}

/// Writes a number with this many decimals, and its thousands set apart.
pub fn decimal(value: f64, decimals: i32) -> String {
    let mut text = format!("{:.*}", decimals as usize, value.abs());
    let whole = text.find('.').unwrap_or(text.len());
    for place in (1..whole).rev().skip(2).step_by(3) {
        text.insert(place, ',');
    }
    if value < 0.0 {
        text.insert(0, '−');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_rounded_and_grouped() {
        assert_eq!(decimal(0.0996, 3), "0.100");
        assert_eq!(decimal(-12345.678, 1), "−12,345.7");
        assert_eq!(decimal(999.0, 0), "999");
        assert_eq!(decimal(-1e6, 0), "−1,000,000");
        assert_eq!(decimal(1.000_000_000_002, 12), "1.000000000002");
    }
}
