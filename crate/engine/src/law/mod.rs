//! A computed distribution, on any support and with an atom, and every query on it.
//!
//! A route provides a [`Source`], which reads the density and the nearer tail. [`Law`] derives the
//! rest, once for all routes. A route that has only a density can put it in a [`table::Table`].

mod aim;
mod continuous;

mod quantile;
mod rule;
mod source;
pub(crate) mod table;
mod tabulated;

pub(crate) use aim::Aim;
pub(crate) use continuous::{Build, Continuous, Stage};
pub(crate) use rule::{Rule, cover, steps_outwards};
pub(crate) use source::{Bulk, Negated, Quantity, Reading, Side, Source, boxed};
pub(crate) use tabulated::Tabulated;

use crate::base::{Estimate, LnEstimate, Result};

/// The law of T, the sum of the random terms: 0 if no term occurs, and otherwise continuous.
pub(crate) struct Law {
    /// ln P(no term occurs).
    pub ln_atom: f64,
    /// The law given that some term occurs. It has no stages if none ever does.
    pub continuous: Continuous,
}

/// Where a tail of some mass ends.
enum Edge {
    /// Inside the atom. The tail holds this much of the continuous part too.
    Atom(Estimate),
    /// At this share of the continuous part, which has this relative error.
    Continuous(f64, f64),
}

impl Law {
    /// P(no term occurs).
    pub fn atom(&self) -> Estimate {
        let mass = self.ln_atom.exp();
        let rounding = (f64::EPSILON * mass * (2.0 - 4.0 * self.ln_atom)).max(0.0);
        Estimate::new(mass, if self.ln_atom == 0.0 { 0.0 } else { rounding })
    }

    /// P(some term occurs).
    pub fn rest(&self) -> f64 {
        -self.ln_atom.exp_m1()
    }

    /// The `quantity` at any x. The lower mass includes the atom at x, and the density leaves it out.
    /// An absolute error of e^`negligible` does no harm, so no tail is computed to do better.
    pub fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        if self.ln_atom == f64::NEG_INFINITY {
            return self.continuous.read(quantity, x, negligible);
        }
        let ln_factor = match quantity {
            Quantity::Density => f64::NEG_INFINITY,
            Quantity::Mass(side) => f64::from(side == Side::of(-x, f64::from_bits(1))).ln(),
            Quantity::Excess(side) => (-side.sign() * x).max(0.0).ln(),
        };
        let ln = self.ln_atom + ln_factor;
        let rounding = f64::EPSILON * 4.0 * (self.ln_atom.abs() + ln.abs());
        let atom = LnEstimate::new(ln, if ln.is_finite() { rounding } else { 0.0 });
        if self.ln_atom == 0.0 || ln == f64::INFINITY {
            return Ok(Reading::Value(atom));
        }
        let ln_rest = self.rest().ln();
        let negligible = negligible.max(ln + (0.01 * self.continuous.aim.body).ln());
        let found = self.continuous.read(quantity, x, negligible - ln_rest)?;
        Ok(match found.times(ln_rest) {
            Reading::Value(found) if found.error < 1.0 => {
                let rounding = f64::EPSILON * (2.0 - ln_rest) * f64::from(found.ln.is_finite());
                Reading::Value(found.widened(rounding).plus(atom))
            }
            rough if ln == f64::NEG_INFINITY => rough,
            rough => (rough.times(-ln).added_to(1.0, rounding, 1.0)).times(ln),
        })
    }

    /// The least x with the mass `p` at or below it, or the x with the mass p above it.
    pub fn quantile(&self, side: Side, p: f64) -> Result<Estimate> {
        if p > 0.5 {
            return self.quantile(side.other(), 1.0 - p);
        }
        match self.edge(side, p)? {
            Edge::Atom(_) => Ok(Estimate::exact(0.0)),
            Edge::Continuous(share, error) => self.continuous.quantile(side, share, error),
        }
    }

    /// The mean of T over the tail of mass `p` on the given side.
    pub fn tail_mean(&self, side: Side, p: f64) -> Result<Estimate> {
        let (share, error) = self.continuous_share(side, p)?;
        if share == 0.0 {
            return match p {
                0.0 => self.quantile(side, 0.0),
                _ => Ok(Estimate::exact(0.0)),
            };
        }
        let mean = self.continuous.tail_mean(side, share, error)?;
        let rounding = Estimate::new(0.0, mean.value.abs() * error);
        Ok(mean.plus(rounding).scaled(share * self.rest() / p))
    }

    /// The share of the continuous part that lies in a tail of mass `p`, and its relative error.
    pub fn continuous_share(&self, side: Side, p: f64) -> Result<(f64, f64)> {
        Ok(match self.edge(side, p)? {
            Edge::Atom(share) if share.value == 0.0 => (0.0, 0.0),
            Edge::Atom(share) => (share.value, share.error / share.value),
            Edge::Continuous(share, error) => (share, error),
        })
    }

    fn edge(&self, side: Side, p: f64) -> Result<Edge> {
        if self.ln_atom == f64::NEG_INFINITY {
            return Ok(Edge::Continuous(p, 0.0));
        } else if self.ln_atom == 0.0 {
            return Ok(Edge::Atom(Estimate::exact(0.0)));
        }
        let (atom, rest) = (self.atom(), self.rest());
        let negligible = (f64::EPSILON * p / rest).ln();
        let outer = self
            .continuous
            .read(Quantity::Mass(side), 0.0, negligible)?;
        let (outer, rounding) = (outer.exp(), 4.0 * f64::EPSILON);
        let reaches_past_zero = self.continuous.sign != Some(-side.sign());
        Ok(if p <= rest * outer.value && reaches_past_zero {
            Edge::Continuous(p / rest, rounding)
        } else if p <= rest * outer.value + atom.value {
            Edge::Atom(outer)
        } else if p > 0.5 {
            let share = 1.0 - (1.0 - p) / rest;
            Edge::Continuous(share, rounding * (1.0 - share) / share)
        } else {
            let beside = p - atom.value;
            Edge::Continuous(beside / rest, rounding + atom.error / beside)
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
