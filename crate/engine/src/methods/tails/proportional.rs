//! Terms with one σ and a correlation of 1 are multiples of each other, and act as one term in the tails.

use crate::base::ln_add;
use crate::model::{SAME_SIGMA, Term, Terms};

pub(super) struct Merged {
    pub kinds: Vec<Term>,
    /// For each merged kind, the first of the model's kinds that went into it.
    pub first: Vec<usize>,
    /// For each of the model's kinds, the merged kind that it went into.
    pub home: Vec<usize>,
}

pub(super) fn merged(terms: &Terms) -> Merged {
    let locked = |i: usize, j: usize| terms.dependence().between(i, j) > 1.0 - 1e-14;
    let (mut kinds, mut first, mut home) = (Vec::<Term>::new(), Vec::new(), Vec::new());
    for (i, &(mut kind)) in terms.kinds().iter().enumerate() {
        if locked(i, i) {
            kind.mu += (kind.copies as f64).ln();
            kind.copies = 1;
        }
        let same = (0..kinds.len())
            .find(|&j| kind.sigma <= kinds[j].sigma * SAME_SIGMA && locked(i, first[j]));
        home.push(same.unwrap_or(kinds.len()));
        if let Some(j) = same {
            kinds[j].mu = ln_add(kinds[j].mu, kind.mu);
        } else {
            kinds.push(kind);
            first.push(i);
        }
    }
    Merged { kinds, first, home }
}
