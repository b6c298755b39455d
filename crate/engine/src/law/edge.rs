//! Quantiles and tail means of a law with atoms.

use super::{Law, Quantity, SHARE_OF_TOLERANCE, Side};
use crate::base::{Error, Estimate, Result, Shown};

/// A probability that is this near to the mass up to an atom is that mass, but for rounding.
const TIE: f64 = 16.0 * f64::EPSILON;

/// Where a tail of some mass ends.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Edge {
    /// Inside the atom at this place in the list. The tail holds this `fraction` of it.
    Atom {
        index: usize,
        fraction: f64,
        /// Whether the errors of the masses leave room for an edge beside the atom.
        is_doubtful: bool,
    },
    /// In the gap that has this many atoms `below` it. The tail holds this `share` of the continuous
    /// part, which has this relative `error`.
    Between {
        below: usize,
        share: f64,
        error: f64,
    },
}

impl Law {
    /// The least x with the mass `p` or more at or below it, or the least with the mass p or less above it.
    pub fn quantile(&self, side: Side, p: f64) -> Result<Estimate> {
        if p == 0.0 || p == 1.0 {
            return self.end(if p == 0.0 { side } else { side.other() });
        }
        let (side, p, rounding) = nearer_tail(side, p);
        match self.near_edge(side, p, rounding)? {
            Edge::Atom {
                index, is_doubtful, ..
            } => {
                let at = self.atoms.get(index).0;
                match is_doubtful {
                    true => self.vouch_for(side, p, at),
                    false => Ok(Estimate::exact(at)),
                }
            }
            Edge::Between {
                below,
                share,
                error,
            } => {
                let mut found = self.continuous.quantile(side, share, error)?;
                let [low, high] = self.gap(below);
                found.value = found.value.clamp(low, high);
                Ok(found)
            }
        }
    }

    /// The mean of T over the tail of mass `p` on the given side.
    pub fn tail_mean(&self, side: Side, p: f64) -> Result<Estimate> {
        if p == 0.0 {
            return self.end(side);
        } else if p == 1.0 {
            return Ok(self.mean);
        }
        match self.edge(side, p)? {
            // q ± E[excess]/p holds inside an atom too, and is stationary in q.
            Edge::Atom { index, .. } => {
                let at = self.atoms.get(index).0;
                let allowed = SHARE_OF_TOLERANCE * self.continuous.aim.body * at.abs() * p;
                let (excess, provenance) = self.trace(Quantity::Excess(side), at, allowed.ln())?;
                let beyond = excess.times(-p.ln()).exp().scaled(side.sign());
                Ok(Estimate::exact(at).plus(beyond).owing_to(provenance))
            }
            Edge::Between {
                below,
                share,
                error,
            } => {
                let of_atoms = self.atoms_moment(side, below).scaled(p.recip());
                if share == 0.0 {
                    return Ok(of_atoms);
                }
                let mean = self.continuous.tail_mean(side, share, error)?;
                let neighbours = self
                    .gap(below)
                    .map(|at| if at.is_finite() { at.abs() } else { 0.0 });
                let size = mean.value.abs() + neighbours[side as usize];
                let mean = mean.plus(Estimate::new(0.0, size * error));
                Ok(mean.scaled(share * self.rest() / p).plus(of_atoms))
            }
        }
    }

    /// Where the tail of mass 0 < `p` < 1 ends.
    pub fn edge(&self, side: Side, p: f64) -> Result<Edge> {
        if !self.has_atoms() {
            return self.near_edge(side, p, 0.0);
        }
        let (near, mass, rounding) = nearer_tail(side, p);
        Ok(match self.near_edge(near, mass, rounding)? {
            edge if near == side => edge,
            Edge::Atom {
                index,
                fraction,
                is_doubtful,
            } => Edge::Atom {
                index,
                fraction: 1.0 - fraction,
                is_doubtful,
            },
            Edge::Between {
                below,
                share,
                error,
            } => Edge::Between {
                below,
                share: 1.0 - share,
                error: error * share / (1.0 - share).max(f64::EPSILON),
            },
        })
    }

    /// [`Self::edge`] for a tail whose mass `p` is at most a half, and has this absolute `rounding`.
    fn near_edge(&self, side: Side, p: f64, rounding: f64) -> Result<Edge> {
        if !self.has_atoms() {
            return Ok(Edge::Between {
                below: 0,
                share: p,
                error: 0.0,
            });
        }
        let (discrete, count) = (self.ln_discrete.exp(), self.atoms.len());
        let mass_rounding =
            self.atoms.rounding + f64::EPSILON * (2.0 - 4.0 * self.ln_discrete.max(-750.0));
        let tie = (rounding + p * (TIE + mass_rounding)).min(1e-6 * p);
        // Atoms are ranked from the outer end of the tail. This is the gap before the one of a rank.
        let gap_before = |rank: usize| {
            if side == Side::Lower {
                rank
            } else {
                count - rank
            }
        };
        let index_of = |rank: usize| gap_before(rank).min(gap_before(rank + 1));
        let of_atoms = |rank: usize| discrete * self.atoms.mass_beyond(side, gap_before(rank));

        // Bisection finds the first atom up to which the tail has the mass p. A quantile is the least
        // x that will do, so a tie goes to the lower value.
        let (mut rank, mut last) = (0, count);
        let mut found = None;
        while rank < last {
            let middle = (rank + last) / 2;
            let beside = self.unlisted_or_continuous(side, index_of(middle), p)?;
            let spare = of_atoms(middle + 1) + beside.value - p;
            if spare > side.sign() * (tie + beside.error).min(0.5 * p) {
                (last, found) = (middle, Some(beside));
            } else {
                rank = middle + 1;
            }
        }
        if let Some(beside) = found {
            let (index, taken) = (index_of(rank), p - of_atoms(rank) - beside.value);
            if taken >= -(tie + beside.error) || !self.has_density() {
                let mass = discrete * self.atoms.get(index).1;
                return Ok(Edge::Atom {
                    index,
                    fraction: if mass > 0.0 {
                        (taken / mass).clamp(0.0, 1.0)
                    } else {
                        0.0
                    },
                    is_doubtful: beside.error > tie && taken.min(mass - taken) <= beside.error,
                });
            }
        } else if !self.has_density() {
            return Err(beyond_reach(p));
        }
        let left = p - of_atoms(rank);
        let error = of_atoms(rank) * mass_rounding + discrete * self.atoms.unlisted.mass;
        let is_empty = left <= tie && rank > 0;
        Ok(Edge::Between {
            below: gap_before(rank),
            share: if is_empty {
                0.0
            } else {
                (left / self.rest()).min(1.0)
            },
            error: if is_empty {
                0.0
            } else {
                4.0 * f64::EPSILON + error / left
            },
        })
    }

    /// The mass beyond an atom, without that of listed atoms, to the accuracy that a tail of mass `p` needs.
    fn unlisted_or_continuous(&self, side: Side, index: usize, p: f64) -> Result<Estimate> {
        let at = self.atoms.get(index).0;
        let unlisted = self.ln_discrete.exp() * self.atoms.unlisted_beyond(side, at);
        if !self.has_density() {
            return Ok(Estimate::new(0.0, unlisted));
        }
        let negligible = (SHARE_OF_TOLERANCE * self.continuous.aim.body * p / self.rest()).ln();
        let share = self
            .continuous
            .read(Quantity::Mass(side), at, negligible)?
            .exp();
        let error = match share.value {
            1.0 => 0.0,
            _ => self.rest() * share.error,
        };
        Ok(Estimate::new(self.rest() * share.value, error + unlisted))
    }

    /// The quantile `at` an atom, with an interval whose ends are surely on either side of the mass `p`.
    fn vouch_for(&self, side: Side, p: f64, at: f64) -> Result<Estimate> {
        let width = match self.has_density() {
            true => self.continuous.bulk()?.width,
            false => 0.0,
        };
        let size = at.abs().max(width).max(f64::MIN_POSITIVE);
        let negligible = (SHARE_OF_TOLERANCE * self.continuous.aim.body * p).ln();
        let mass = |x: f64| Ok(self.read(Quantity::Mass(side), x, negligible)?.exp());
        let mut error = 1e-14 * size;
        while error < 1e3 * size {
            let (outer, inner) = (
                mass(at + side.sign() * error)?,
                mass(at - side.sign() * error)?,
            );
            if outer.value + outer.error <= p && inner.value - inner.error >= p {
                return Ok(Estimate::new(at, error));
            }
            error *= 3.0;
        }
        Err(beyond_reach(p))
    }

    /// The atoms on either side of the gap that has this many `below` it, or infinity where there is none.
    pub fn gap(&self, below: usize) -> [f64; 2] {
        let at = |index: Option<usize>| {
            let index = index.filter(|&index| self.has_atoms() && index < self.atoms.len())?;
            Some(self.atoms.get(index).0)
        };
        [
            at(below.checked_sub(1)).unwrap_or(f64::NEG_INFINITY),
            at(Some(below)).unwrap_or(f64::INFINITY),
        ]
    }

    /// E [T; T is at an atom on this side of the gap].
    fn atoms_moment(&self, side: Side, below: usize) -> Estimate {
        if !self.has_atoms() || self.atoms.is_only_zero() {
            return Estimate::exact(0.0);
        }
        let (skipped, taken) = match side {
            Side::Lower => (0, below),
            Side::Upper => (below, self.atoms.len()),
        };
        let parts = self
            .atoms
            .iter()
            .skip(skipped)
            .take(taken)
            .map(|(at, mass)| at * mass);
        let rounding = self.atoms.rounding - 4.0 * f64::EPSILON * self.ln_discrete;
        let unlisted = self.atoms.unlisted.mass * self.atoms.unlisted.size;
        let error = rounding * parts.clone().map(f64::abs).sum::<f64>() + unlisted;
        Estimate::new(parts.sum(), error).scaled(self.ln_discrete.exp())
    }
}

/// Of the two tails that meet at a quantile, the smaller: its side, its mass and the rounding of that.
fn nearer_tail(side: Side, p: f64) -> (Side, f64, f64) {
    match p > 0.5 {
        true => (side.other(), 1.0 - p, f64::EPSILON),
        false => (side, p, 0.0),
    }
}

/// The refusal of a quantile whose tail is too small for its place to be known.
pub(super) fn beyond_reach(p: f64) -> Error {
    let reason = format!("a tail of {} is beyond this model's reach", Shown(p));
    Error::not_applicable("The quantile", &reason)
}
