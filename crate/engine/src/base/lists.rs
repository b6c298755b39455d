//! Extremes, order and running sums of lists of numbers.

use std::borrow::Borrow;

/// The largest value that is not NaN; −∞ if there is none.
pub(crate) fn largest(values: impl IntoIterator<Item: Borrow<f64>>) -> f64 {
    let larger = |most: f64, next: f64| if next > most { next } else { most };
    (values.into_iter()).fold(f64::NEG_INFINITY, |most, next| larger(most, *next.borrow()))
}

/// The smallest value that is not NaN; ∞ if there is none.
pub(crate) fn smallest(values: impl IntoIterator<Item: Borrow<f64>>) -> f64 {
    -largest(values.into_iter().map(|value| -value.borrow()))
}

/// The place whose `size` is largest, and of equal ones the last.
pub(crate) fn place_of_largest(
    places: impl Iterator<Item = usize>,
    size: impl Fn(usize) -> f64,
) -> Option<usize> {
    let sized = places.map(|place| (place, size(place)));
    Some(sized.max_by(|a, b| a.1.total_cmp(&b.1))?.0)
}

pub(crate) fn ascending(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// For each edge between the parts, and at both ends: the sum of the parts below it, and of those above.
pub(crate) fn sums_from_ends<T: Copy>(parts: &[T], zero: T, add: fn(T, T) -> T) -> [Vec<T>; 2] {
    let [mut below, mut above] = [(); 2].map(|()| vec![zero; parts.len() + 1]);
    for (up, down) in (0..parts.len()).zip((0..parts.len()).rev()) {
        below[up + 1] = add(below[up], parts[up]);
        above[down] = add(above[down + 1], parts[down]);
    }
    [below, above]
}
