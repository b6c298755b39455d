//! A computed distribution, with its atoms and its continuous part, and every query on it.
//!
//! A route provides a [`Source`], which reads the density and the nearer tail. [`Law`] derives the
//! rest, once for all routes. A route that has only a density can put it in a [`table::Table`].

mod aim;
mod atoms;
mod continuous;
mod edge;
mod interval;
mod log_moments;
mod quantile;
mod rule;
mod source;
pub(crate) mod table;
mod tabulated;

pub(crate) use aim::Aim;
pub(crate) use atoms::{Atoms, Remainder, SAME_VALUE};
pub(crate) use continuous::{Build, Continuous, Stage};
pub(crate) use edge::Edge;
pub(crate) use rule::{Rule, cover, steps_outwards};
pub(crate) use source::{Bulk, Negated, Quantity, Reading, Side, Source, boxed};
pub(crate) use tabulated::Tabulated;

use crate::base::{Estimate, Provenance, Result};

/// The continuous part need not be known to better than this share of the atoms' error allowance.
const SHARE_OF_TOLERANCE: f64 = 0.01;

/// The law of T, the sum of the random terms.
///
/// T is at an atom if no occurrence pays an amount that has a density. That is so when no term occurs,
/// or only fixed amounts do, or claims that stay below their deductibles or exhaust their limits.
pub(crate) struct Law {
    /// ln P(T is at an atom).
    pub ln_discrete: f64,
    /// The law of T, given that it is at an atom.
    pub atoms: Atoms,
    /// The law of T, given that it is not at an atom. It has no stages if that cannot happen.
    pub continuous: Continuous,
    /// E T.
    pub mean: Estimate,
}

impl Law {
    /// P(T = x), as far as the atoms are listed.
    pub fn mass_at(&self, x: f64) -> f64 {
        self.ln_discrete.exp() * self.atoms.mass_at(x)
    }

    /// The mass of the continuous part.
    pub fn rest(&self) -> f64 {
        -self.ln_discrete.exp_m1()
    }

    pub fn has_atoms(&self) -> bool {
        self.ln_discrete > f64::NEG_INFINITY
    }

    pub fn has_density(&self) -> bool {
        self.ln_discrete < 0.0
    }

    /// The `quantity` at any x. The lower mass includes an atom at x, and the density leaves the atoms out.
    /// An absolute error of e^`negligible` does no harm, so no tail is computed to do better.
    pub fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        Ok(self.trace(quantity, x, negligible)?.0)
    }

    /// [`Self::read`], with the route that gave the reading if one was needed.
    pub fn trace(
        &self,
        quantity: Quantity,
        x: f64,
        negligible: f64,
    ) -> Result<(Reading, Option<Provenance>)> {
        if !self.has_atoms() {
            return self.continuous.trace(quantity, x, negligible);
        }
        let mut of_atoms = self.atoms.read(quantity, x).times(self.ln_discrete);
        if of_atoms.ln().is_finite() {
            let rounding = 4.0 * f64::EPSILON * (self.ln_discrete.abs() + of_atoms.ln().abs());
            of_atoms = of_atoms.widened(rounding);
        }
        if !self.has_density() || of_atoms == Reading::INFINITE {
            return Ok((of_atoms, None));
        }
        let ln_rest = self.rest().ln();
        let beside_atoms = of_atoms.ln() + (SHARE_OF_TOLERANCE * self.continuous.aim.body).ln();
        let negligible = negligible.max(beside_atoms) - ln_rest;
        let (mut found, provenance) = self.continuous.trace(quantity, x, negligible)?;
        if found.ln().is_finite() {
            found = found.widened(f64::EPSILON * (2.0 - ln_rest));
        }
        Ok((found.times(ln_rest).plus(of_atoms), provenance))
    }

    /// The least or the greatest value of T.
    pub fn end(&self, side: Side) -> Result<Estimate> {
        let of_atoms = Estimate::exact(self.atoms.ends[side as usize]);
        if !self.has_density() {
            return Ok(of_atoms);
        }
        let end = self.continuous.end(side)?;
        let is_outermost = side.sign() * of_atoms.value >= side.sign() * end.value - end.error;
        Ok(if self.has_atoms() && is_outermost {
            of_atoms
        } else {
            end
        })
    }

    /// Whether a relative error at x is within the aim, which is wider in the tails.
    pub fn meets(&self, relative: f64, x: f64) -> Result<bool> {
        let aim = self.continuous.aim;
        if relative <= aim.body || relative > aim.far_tails {
            return Ok(relative <= aim.body);
        }
        let mass = |side: Side| -> Result<f64> {
            let found = self.read(Quantity::Mass(side), x, aim.body.min(1e-3).ln() - 14.0)?;
            Ok(found.exp().value)
        };
        Ok(relative <= aim.at(mass(Side::Lower)?.min(mass(Side::Upper)?)))
    }
}
