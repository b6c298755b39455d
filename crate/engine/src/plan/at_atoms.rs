//! Each kind's mean over a tail, for a law that has atoms away from 0.
//!
//! A tail that ends inside an atom holds a fraction of it, and that same fraction of every way in which
//! the sum can reach the atom. So E[termᵢ; T in the tail] is still E termᵢ times the tail's mass under the
//! law that is weighted by the term.

use super::{Plan, atoms};
use crate::base::{Estimate, Result, progress};
use crate::law::{Atoms, Edge, Law, Quantity, SAME_VALUE, Side};

/// All values on one `side` of x, and this `fraction` of an atom at x.
struct Tail {
    side: Side,
    x: f64,
    fraction: f64,
    /// An absolute error in its mass that does no harm.
    allowed: f64,
}

impl Tail {
    /// The tail's mass if T is the sum of independent variables with the law `shifts` and with `law`.
    fn mass(&self, shifts: &Atoms, law: &Law) -> Result<Estimate> {
        let mut sum = Estimate::new(0.0, shifts.unlisted.mass);
        for (y, weight) in self.points(shifts, law) {
            let allowed = self.allowed / (weight * shifts.len() as f64);
            if allowed >= 1.0 {
                sum.error += weight;
                continue;
            }
            let (found, source) = law.trace(Quantity::Mass(self.side), y, allowed.ln())?;
            // The lower mass has all of the atom, and the upper none.
            let missing = self.fraction - f64::from(self.side == Side::Lower);
            sum.accumulate(
                found.exp().plus(Estimate::exact(missing * law.mass_at(y))),
                weight,
            );
            sum = sum.owing_to(source);
        }
        progress::check().map(|()| sum)
    }

    /// Where the tail ends for `law` after each of the shifts, with that shift's mass.
    fn points(&self, shifts: &Atoms, law: &Law) -> impl Iterator<Item = (f64, f64)> {
        let size = self.x.abs()
            + shifts
                .amounts
                .iter()
                .map(|amount| amount.abs())
                .sum::<f64>();
        shifts
            .iter()
            .map(move |(shift, weight)| match self.x - shift {
                y if y.abs() <= SAME_VALUE * size => (0.0, weight),
                y => (law.atoms.value_near(y, shift).unwrap_or(y), weight),
            })
    }
}

impl Plan {
    /// Each kind's mean over the tail of mass 0 < p < 1.
    pub(super) fn among_atoms(&self, side: Side, p: f64) -> Result<Vec<Estimate>> {
        let x = self.law.quantile(side, p)?.value;
        let fraction = match self.law.edge(side, p)? {
            Edge::Atom { fraction, .. } => fraction,
            // A quantile beside an atom can be rounded onto it.
            Edge::Between { below, .. } => f64::from(self.law.gap(below)[side as usize] == x),
        };
        let allowed = 0.1 * self.law.continuous.aim.at(p) * p;
        let tail = Tail {
            side,
            x,
            fraction,
            allowed,
        };
        let masses = match &self.parts {
            None => self.weighted_masses(&tail, &Atoms::zero())?,
            Some(parts) => {
                let fixed = &self.terms.kinds()[..self.terms.fixed_kinds()];
                let of_fixed = |index: usize| {
                    let weighted = self.terms.with_kinds(fixed).weighted_by(index);
                    tail.mass(&atoms::list(weighted.kinds(), 0.0)?, &parts.others.law)
                };
                let masses: Vec<Estimate> =
                    (0..fixed.len()).map(of_fixed).collect::<Result<_>>()?;
                [masses, parts.others.weighted_masses(&tail, &parts.totals)?].concat()
            }
        };
        // Where the tail's own mass misses p, the terms in that sliver are of the size of x.
        let own = tail.mass(&Atoms::zero(), &self.law)?;
        let miss = ((own.value - p).abs() + own.error) / p;
        let part = |(mass, mean): (Estimate, Estimate)| {
            let part = mass.scaled(mean.value / p);
            let error = miss * (x.abs() + part.value.abs()) + mean.error * mass.value.abs() / p;
            part.plus(Estimate::new(0.0, error))
        };
        Ok(masses.into_iter().zip(self.means(1.0)).map(part).collect())
    }

    /// For each kind, the tail's mass under the law that is weighted by that kind, once the `shifts` are added.
    fn weighted_masses(&self, tail: &Tail, shifts: &Atoms) -> Result<Vec<Estimate>> {
        if self.law.has_density() && self.law.atoms.is_only_zero() {
            let is_felt = |point: &(f64, f64)| point.1 * shifts.len() as f64 > tail.allowed;
            let (felt, others): (Vec<_>, Vec<_>) =
                tail.points(shifts, &self.law).partition(is_felt);
            let left_out = shifts.unlisted.mass + others.iter().map(|point| point.1).sum::<f64>();
            let widened = |mass: &Estimate| mass.plus(Estimate::new(0.0, left_out));
            if let Some(masses) = self
                .law
                .continuous
                .body()?
                .size_biased_masses(tail.side, &felt)?
                && masses.iter().all(|mass| mass.error <= 1e3 * tail.allowed)
            {
                return Ok(masses.iter().map(widened).collect());
            }
        }
        let tolerance = Some(self.law.continuous.aim.body);
        let mass = |index: usize| {
            let weighted = Plan::new(self.terms.weighted_by(index), tolerance, self.seed)?;
            tail.mass(shifts, &weighted.law)
        };
        (0..self.terms.kinds().len()).map(mass).collect()
    }
}
