//! Listing the atoms of a sum: the totals of its fixed amounts, and of its claims that exhaust their limits.

use crate::base::{Error, Result, Sorting, nearest_decimal};
use crate::law::{Atoms, Remainder, SAME_VALUE};
use crate::model::{Chances, Term};

/// The most atoms that are listed.
pub(crate) const MOST_ATOMS: usize = 100_000;
/// A model is refused if the atoms that are not listed have more mass than this.
const MOST_UNLISTED: f64 = 1e-6;
/// The most steps that the listing may take, which is about half a second.
const MOST_WORK: usize = 100_000_000;
/// Atoms of less mass are not listed. Under a limit the continuous part has an absolute error near
/// 1e-15 in any case, so the list ends sooner.
const LEAST_MASS: f64 = 1e-40;
const LEAST_MASS_UNDER_A_LIMIT: f64 = 1e-20;

/// Rising values, with their masses.
type List = Vec<(f64, f64)>;

/// The law of the sum of these terms, given that it is at an atom. That has the chance e^`ln_discrete`.
pub(super) fn list(kinds: &[Term], ln_discrete: f64) -> Result<Atoms> {
    let capped = Vec::from_iter(kinds.iter().filter(|kind| kind.limit().is_finite()));
    if capped.is_empty() || ln_discrete == f64::NEG_INFINITY {
        return Ok(Atoms::zero());
    }
    let least = match capped.iter().all(|kind| kind.is_fixed()) {
        true => LEAST_MASS,
        false => LEAST_MASS_UNDER_A_LIMIT / ln_discrete.exp(),
    };
    let amounts = Vec::from_iter(capped.iter().map(|kind| kind.sign * kind.limit()));
    let can_cancel = amounts.iter().any(|a| *a > 0.0) && amounts.iter().any(|a| *a < 0.0);
    let mut listing = Listing {
        list: vec![(0.0, 1.0)],
        least,
        unlisted: 0.0,
        most_unlisted: MOST_UNLISTED / ln_discrete.exp(),
        cancelled: amounts.iter().filter(|_| can_cancel).map(|a| a.abs()).sum(),
        work: 0,
    };
    let (mut ends, mut size, mut rounding) = ([0.0; 2], 0.0, 0.0);
    for (kind, amount) in capped.iter().zip(&amounts) {
        let (frequency, Chances { nothing, full, .. }) = (kind.frequency(), kind.chances());
        let likely = frequency.hits(full, nothing, 1e-6 * least.min(1e-10), 10 * MOST_ATOMS);
        let likely = likely.ok_or_else(too_many_atoms)?;
        let last = (likely.first + likely.probabilities.len() - 1) as f64;
        let mut own = List::from_iter(likely.iter().map(|(k, mass)| (k as f64 * amount, mass)));
        // A tail that was cut off has less mass than its last term, times the length of the run.
        let fewest = if nothing == 0.0 {
            frequency.least()
        } else {
            0.0
        };
        for (is_cut, end) in [
            (likely.first as f64 > fewest, own[0]),
            (last < frequency.most(), own[own.len() - 1]),
        ] {
            listing.unlisted += f64::from(is_cut && full > 0.0) * end.1 * own.len() as f64;
        }
        let mut range = [fewest * amount, frequency.most() * amount];
        if *amount < 0.0 {
            own.reverse();
            range.reverse();
        }
        listing.add(own)?;
        ends = [ends[0] + range[0], ends[1] + range[1]];
        size += last * amount.abs();
        let of_chances = kind.claim().map_or(0.0, |claim| claim.rounding());
        rounding += (f64::EPSILON + of_chances)
            * (2.0 + last + frequency.mean * (1.0 - nothing) * f64::from(of_chances > 0.0));
    }
    let Listing {
        mut list,
        least,
        unlisted,
        ..
    } = listing;
    for (at, _) in &mut list {
        *at = nearest_decimal(*at, 0.25 * SAME_VALUE) + 0.0;
    }
    let mut atoms = Atoms::new(&list);
    atoms.ends = ends.map(|end| nearest_decimal(end, 0.25 * SAME_VALUE) + 0.0);
    atoms.rounding = rounding + f64::EPSILON * (list.len() as f64).sqrt();
    atoms.unlisted = Remainder {
        mass: unlisted.min(1.0),
        within: range_of_unlisted(&atoms, &amounts),
        size,
        heaviest: if unlisted > 0.0 { least } else { 0.0 },
    };
    atoms.amounts = amounts;
    Ok(atoms)
}

/// The atom at 0 is always listed if it has any mass, so that it keeps its relative accuracy at an end
/// of the support. The others are then at least one amount away.
fn range_of_unlisted(atoms: &Atoms, amounts: &[f64]) -> [f64; 2] {
    let least = amounts
        .iter()
        .fold(f64::INFINITY, |least, a| least.min(a.abs()));
    match atoms.ends {
        [0.0, top] if atoms.mass_at(0.0) > 0.0 => [least, top],
        [bottom, 0.0] if atoms.mass_at(0.0) > 0.0 => [bottom, -least],
        ends => ends,
    }
}

fn too_many_atoms() -> Error {
    let value =
        format!("such that the fixed amounts and limits have over {MOST_ATOMS} likely totals");
    let allowed = "such that they have fewer, as they do when all are multiples of one round sum";
    Error::invalid("count", value, allowed).past_limit(true)
}

/// The law of a sum of independent discrete variables, as more of them are added.
struct Listing {
    list: List,
    /// Values of less mass are dropped. It rises whenever the list grows too long.
    least: f64,
    /// The mass that has been dropped, and the most that may be.
    unlisted: f64,
    most_unlisted: f64,
    /// The size of what can cancel in a value.
    cancelled: f64,
    work: usize,
}

impl Listing {
    /// Adds an independent variable with this law.
    fn add(&mut self, own: List) -> Result<()> {
        let mut pair = [std::mem::take(&mut self.list), own];
        pair.order_by_key(Vec::len);
        let [mut short, long] = pair;
        // With the likeliest first, `least` rises early and spares most of the later work.
        short.order_by(|a, b| b.1.total_cmp(&a.1));
        for (shift, weight) in short {
            let mut moved = List::new();
            for &(at, mass) in &long {
                // Many small masses can meet at one value, so they are kept to a thousandth of the least.
                match mass * weight >= 1e-3 * self.least || at + shift == 0.0 {
                    true => moved.push((at + shift, mass * weight)),
                    false => self.unlisted += mass * weight,
                }
            }
            self.work += long.len() / 4;
            if !moved.is_empty() {
                self.merge(&moved);
            }
            if self.list.len() > 2 * MOST_ATOMS {
                self.prune();
            }
            if self.work > MOST_WORK || self.unlisted > self.most_unlisted {
                return Err(too_many_atoms());
            }
        }
        self.prune();
        match self.unlisted > self.most_unlisted {
            true => Err(too_many_atoms()),
            false => Ok(()),
        }
    }

    fn merge(&mut self, other: &[(f64, f64)]) {
        let mut merged = List::with_capacity(self.list.len() + other.len());
        let mut rest = self.list.iter().copied().peekable();
        for &(at, mass) in other {
            let tolerance = 0.5 * SAME_VALUE * (at.abs() + self.cancelled);
            while let Some(earlier) = rest.next_if(|own| own.0 < at - tolerance) {
                merged.push(earlier);
            }
            merged.push(match rest.next_if(|own| own.0 <= at + tolerance) {
                Some(same) => (same.0, same.1 + mass),
                None => (at, mass),
            });
        }
        merged.extend(rest);
        self.work += merged.len();
        self.list = merged;
    }

    /// Drops the values of too little mass, and as many more as it takes to leave [`MOST_ATOMS`].
    fn prune(&mut self) {
        if self.list.len() > MOST_ATOMS {
            let mut masses = Vec::from_iter(self.list.iter().map(|atom| atom.1));
            let (_, first_dropped, _) =
                masses.select_nth_unstable_by(MOST_ATOMS, |a, b| b.total_cmp(a));
            self.least = self.least.max(*first_dropped);
        }
        self.list.retain(|&(at, mass)| {
            let is_kept = mass > self.least || (at == 0.0 && mass > 0.0);
            self.unlisted += if is_kept { 0.0 } else { mass };
            is_kept
        });
    }
}
