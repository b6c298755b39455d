//! Stable sorting through one copy of the standard library's algorithm.
//!
//! `sort_by` is compiled again for each place that calls it, and each copy adds about 2 kB to the
//! page's download. Call it directly only where a profile shows that the sort's speed matters.

use std::cmp::Ordering;

pub(crate) trait Sorting<T> {
    /// The same as `sort_by`.
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// The same as `sort_by_key`.
    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> Sorting<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let swaps = swaps_that_sort(self.len(), &mut |a, b| compare(&self[a], &self[b]));
        for (place, other) in swaps.into_iter().enumerate() {
            self.swap(place, other);
        }
    }
}

/// For each place in turn, the place whose item must be swapped into it.
#[inline(never)]
fn swaps_that_sort(len: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut swaps = Vec::from_iter(0..len);
    swaps.sort_by(|&a, &b| compare(a, b));
    for place in 0..len {
        // An item that began before this place has been swapped on, perhaps several times.
        let mut source = swaps[place];
        while source < place {
            source = swaps[source];
        }
        swaps[place] = source;
    }
    swaps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_standard_library_also_on_ties() {
        for len in 0..200_u64 {
            let scrambled = (0..len).map(|i| ((i * i * 7919 + i * len) % 31, i));
            let (mut ours, mut truth) =
                (Vec::from_iter(scrambled.clone()), Vec::from_iter(scrambled));
            ours.order_by_key(|item| item.0);
            truth.sort_by_key(|item| item.0);
            assert_eq!(ours, truth);
        }
    }
}
