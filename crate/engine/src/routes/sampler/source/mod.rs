//! A law read from lines, over intervals that are fixed in advance and sampled when first needed.

mod axis;
mod cell;
mod intervals;
mod means;
mod refinement;

use std::f64::consts::LN_2;
use std::sync::Arc;

use self::axis::Axis;
use self::cell::Cell;
use self::intervals::Interval;
use super::scheme::Population;
use crate::base::{Estimate, LnEstimate, Result};
use crate::law::{Aim, Bulk, Quantity, Reading, Side, Source};
use crate::model::Terms;
use crate::numeric::quadrature::ln_integral;
use crate::numeric::special::ln_norm_cdf;

/// The draws that place the intervals. Many hundreds of terms get a half or a quarter of them.
const PILOT_DRAWS: usize = 1024;
/// An interval's end is read for a bound if that could be negligible at this many times its nominal score.
const LIGHTER_TAIL: f64 = 1.3;
/// Given as the `negligible` error, this lets the first draft of any reading do.
const ANY_ERROR: f64 = f64::MAX;
/// A caller that neglects only what is below e^this wants every digit, so no draft is tried.
const UNDERFLOW: f64 = -700.0;

pub(crate) struct Sampled {
    population: Box<dyn Population>,
    terms: Arc<Terms>,
    aim: Aim,
    axis: Axis,
    body: Interval,
    /// The intervals of each tail, outwards, with the nominal scores of their inner ends.
    tails: [Vec<(Interval, f64)>; 2],
}

impl Sampled {
    /// The terms must not all be negative.
    pub fn source(population: Box<dyn Population>, terms: Arc<Terms>, aim: Aim) -> Box<dyn Source> {
        let draws = population.draws(PILOT_DRAWS >> (terms.len() / 500).min(2));
        let floor = population.floor().map_or(0.0, |floor| floor.value);
        let axis = Axis::new(&terms, floor, draws);
        let interval = |(range, score)| (Interval::new(range, 0), score);
        Box::new(Self {
            population,
            terms,
            aim,
            body: Interval::new(axis.body, 0),
            tails: Side::BOTH.map(|side| axis.tail(side).map(interval).collect()),
            axis,
        })
    }

    /// The error in x that rounding the terms leaves, at the position y.
    fn rounding(&self, y: f64) -> f64 {
        let (x, stretch) = self.axis.scale.at(y);
        let size = x.abs().max(stretch);
        let floor = self.population.floor().map_or(0.0, |floor| floor.error);
        floor + f64::EPSILON * (4.0 + size.ln().abs()) * size
    }

    /// The `quantity` at a position in an interval. A density is that of the position.
    fn read_in(
        &self,
        interval: &Interval,
        quantity: Quantity,
        y: f64,
        negligible: f64,
    ) -> Result<Reading> {
        let read = |cell: &Cell| match quantity {
            Quantity::Density => reading(cell.density(y)),
            Quantity::Mass(side) => reading(cell.mass(side, y)),
            Quantity::Excess(side) => reading(self.excess_within(cell, side, y)),
        };
        // An excess is the sum of two parts, which share the error.
        let is_excess = matches!(quantity, Quantity::Excess(_));
        let negligible = negligible - if is_excess { LN_2 } else { 0.0 };
        let suffices = |cell: &Cell| negligible > UNDERFLOW && read(cell).suffices(0.0, negligible);
        let Some((interval, cell)) = interval.cell(self, y, &suffices)? else {
            return Ok(Reading::UNKNOWN);
        };
        let Quantity::Excess(side) = quantity else {
            return Ok(read(&cell));
        };
        let (end, excess) = (cell.range[side as usize], &interval.excesses[side as usize]);
        // The goal beyond the end must not depend on which draft this question took.
        let first = interval.cell(self, end, &|_| true)?;
        let mass = first.map_or(cell.clone(), |first| first.1).mass(side, end);
        let tail = (side, self.axis.scale.at(end).0);
        let beyond = means::excess(self, excess, tail, mass.ln.exp(), negligible)?;
        if y == end {
            return Ok(beyond);
        }
        let within = self.excess_within(&cell, side, y);
        Ok(match beyond {
            Reading::Value(beyond) => reading(within.plus(beyond)),
            Reading::AtMost(bound) => reading(within.widened((bound - within.ln).exp())),
        })
    }

    /// The integral of the mass from y to a cell's end. The excess at y is that plus the excess there.
    fn excess_within(&self, cell: &Cell, side: Side, y: f64) -> LnEstimate {
        let end = cell.range[side as usize];
        if y == end {
            return LnEstimate::ZERO;
        }
        let [within, at_most] = [0.0, 1.0].map(|errors: f64| {
            let mut ln_integrand = |y: f64| {
                let mass = cell.mass(side, y);
                mass.ln + ((1.0 + errors * mass.error.min(1e3)) * self.axis.scale.at(y).1).ln()
            };
            let ends = [y.min(end), y.max(end)];
            ln_integral(&mut ln_integrand, &ends, 0.01 * self.aim.body)
        });
        within.widened((at_most.ln - within.ln).exp_m1().abs())
    }
}

/// From a logarithm and the relative error of the number.
fn reading(found: LnEstimate) -> Reading {
    Reading::from_absolute(1.0, found.error).times(found.ln)
}

impl Source for Sampled {
    fn is_sampled(&self) -> bool {
        true
    }

    fn bulk(&self) -> Bulk {
        self.axis.bulk()
    }

    /// The reading from the interval that holds x, or a bound from the last before it.
    fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        if (self.population.floor()).is_some_and(|floor| x <= floor.value - floor.error) {
            return Ok(Reading::ZERO);
        }
        let y = self.axis.scale.position(x).max(f64::MIN);
        let side = Side::of(y, self.axis.centre);
        let unit = match quantity {
            Quantity::Density => -self.axis.scale.at(y).1.ln(),
            _ => 0.0,
        };
        // Every quantity falls outwards, so its value at an interval's end bounds it beyond.
        let end = |interval: &Interval| interval.range[side as usize];
        let bound = |interval: &Interval| -> Result<f64> {
            let at_end = self.read_in(interval, quantity, end(interval), ANY_ERROR)?;
            Ok(at_end.highest() + unit)
        };
        let (mut here, mut inner) = (&self.body, None);
        let mut further = self.tails[side as usize].iter();
        while side.sign() * (y - end(here)) > 0.0 {
            let Some((next, score)) = further.next() else {
                return Ok(Reading::AtMost(bound(here)?));
            };
            let may_do = ln_norm_cdf(-LIGHTER_TAIL * score) + unit < negligible;
            if may_do && bound(here)? <= negligible {
                return Ok(Reading::AtMost(bound(here)?));
            }
            (inner, here) = (Some(here), next);
        }
        let found = self.read_in(here, quantity, y, negligible - unit)?;
        Ok(match (found, inner) {
            (Reading::UNKNOWN, Some(inner)) => Reading::AtMost(bound(inner)?),
            (found, _) => found.times(unit),
        })
    }

    fn end(&self, side: Side) -> Option<Estimate> {
        self.population.floor().filter(|_| side == Side::Lower)
    }

    fn contributions(&self, side: Side, x: f64) -> Result<Option<Vec<Estimate>>> {
        means::contributions(self, side, x)
    }
}
