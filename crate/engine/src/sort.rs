//! One sort for all types and orderings.
//!
//! The standard library compiles a whole sort for each closure, at about 3 kB of the page's
//! download apiece. Plain numbers share one through `sort_unstable_by(f64::total_cmp)`.

use std::cmp::Ordering;

/// Sorts stably.
pub(crate) fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let mut sources = order(items.len(), &|a, b| compare(&items[a], &items[b]));
    // Follows each cycle of the permutation, marking a place as done by pointing it at itself.
    for start in 0..items.len() {
        let mut place = start;
        while sources[place] != start {
            let source = std::mem::replace(&mut sources[place], place);
            items.swap(place, source);
            place = source;
        }
        sources[place] = place;
    }
}

/// The indices below `len`, sorted stably.
#[inline(never)]
fn order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..len).collect();
    order.sort_by(|&a, &b| compare(a, b));
    order
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_agrees_with_the_standard_stable_sort() {
        for len in 0..60_usize {
            let mut ours: Vec<_> = (0..len).map(|i| ((i * i * 7 + len) % 11, i)).collect();
            let mut standard = ours.clone();
            super::by(&mut ours, |a, b| a.0.cmp(&b.0));
            standard.sort_by_key(|item| item.0);
            assert_eq!(ours, standard);
        }
    }
}
