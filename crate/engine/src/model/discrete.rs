//! How a sum divides into its atoms and its continuous part.
//!
//! T is at an atom if no occurrence pays an amount that has a density.

use super::{Chances, Frequency, Payout, Term, Terms};
use crate::base::{Estimate, sums_from_ends};

impl Term {
    /// The chances that an occurrence pays nothing, an amount with a density, and its limit or fixed amount.
    pub fn chances(&self) -> Chances {
        let fixed = Chances {
            nothing: 0.0,
            part: 0.0,
            full: 1.0,
        };
        self.claim().map_or(fixed, |claim| claim.chances)
    }

    /// ln P(the total of all copies is at an atom).
    fn ln_discrete(&self) -> f64 {
        match self.payout {
            Payout::Whole => self.ln_none(),
            Payout::Fixed(_) => 0.0,
            Payout::Layer(_) => {
                let Chances {
                    nothing,
                    part,
                    full,
                } = self.chances();
                self.frequency().ln_generating(nothing + full, -part)
            }
        }
    }
}

impl Terms {
    /// The number of kinds that are fixed amounts. They come first.
    pub fn fixed_kinds(&self) -> usize {
        self.kinds().partition_point(Term::is_fixed)
    }

    /// ln P(T is at an atom).
    pub fn ln_discrete(&self) -> f64 {
        self.kinds().iter().map(Term::ln_discrete).sum()
    }

    /// E [T | T is not at an atom], from positive parts alone if the terms are positive.
    ///
    /// An occurrence that pays an amount with a density always counts. One that pays its limit counts when
    /// another occurrence pays such an amount.
    pub fn continuous_mean(&self) -> Estimate {
        let ln_each = Vec::from_iter(self.kinds().iter().map(Term::ln_discrete));
        let [ln_before, ln_after] = sums_from_ends(&ln_each, 0.0, |a, b| a + b);
        let mut mean = Estimate::exact(0.0);
        for (i, kind) in self.kinds().iter().enumerate() {
            let (
                frequency,
                Chances {
                    nothing,
                    part,
                    full,
                },
            ) = (kind.frequency(), kind.chances());
            let mut size = kind
                .claim()
                .map_or(0.0, |claim| claim.partial_moment(|y| y));
            if full > 0.0 {
                // The other occurrences, as one of them sees them.
                let others = Frequency {
                    mean: frequency.mean - frequency.share,
                    ..frequency
                };
                let ln_own = match others.mean > 0.0 {
                    true => others.ln_generating(nothing + full, -part),
                    false => 0.0,
                };
                size -= full * kind.limit() * (ln_before[i] + ln_own + ln_after[i + 1]).exp_m1();
            }
            let rounding = 16.0 * f64::EPSILON + 2.0 * kind.mean_rounding();
            mean.accumulate(
                Estimate::new(size, size * rounding),
                kind.sign * frequency.mean,
            );
        }
        mean.scaled(-ln_after[0].exp_m1().recip())
    }
}
