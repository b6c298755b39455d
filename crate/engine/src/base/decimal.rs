//! Giving an amount back the digits that its owner wrote.

/// The significant digits that an amount is taken to have at most.
const DIGITS: i32 = 12;
/// Powers of ten up to this one are exact in f64.
const EXACT_POWER: i32 = 22;

/// The number of twelve digits that differs from `value` only by this relative `rounding`, if there
/// is one, and otherwise `value`. It makes 0.3 of 0.1 + 0.2, and 5000 of exp(ln 5000).
pub(crate) fn nearest_decimal(value: f64, rounding: f64) -> f64 {
    if !value.is_normal() {
        return value;
    }
    let places = DIGITS - 1 - value.abs().log10().floor() as i32;
    let scale = 10f64.powi(places.abs());
    let decimal = match places >= 0 {
        true => (value * scale).round() / scale,
        false => (value / scale).round() * scale,
    };
    match places.abs() <= EXACT_POWER && (decimal - value).abs() <= rounding * value.abs() {
        true => decimal,
        false => value,
    }
}
