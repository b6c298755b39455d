//! Sampling an interval of the axis as one cell, or halving it.

use std::sync::{Arc, OnceLock};

use super::Sampled;
use super::cell::{CHEBYSHEV, Cell};
use super::refinement::{Outcome, Refinement, Task};
use crate::base::{Result, largest};
use crate::law::{Reading, Side};
use crate::routes::sampler::scheme::{NODES, PRECISION, Question, Wanted};
use crate::routes::sampler::tally::Average;

/// An interval that is this many times as far out as the body reaches gets this share of the budget.
const REMOTE: (f64, f64) = (4.0, 0.2);
/// Lines that are aimed at one place serve others badly. So a cell is halved if it spans more normal
/// scores than this, and more than this share of its outer one.
const WIDEST: (f64, f64) = (9.0, 0.5);
const WIDEST_IF_SLOW: (f64, f64) = (2.3, 0.1);
/// A cell is slow if it needs more than this share of the budget, in a tail or as the whole body,
/// unless its error is within `NEARLY_DONE` times the aim.
const PATIENCE: [f64; 2] = [0.2, 0.6];
const NEARLY_DONE: f64 = 2.3;
/// A cell is halved if interpolation takes up this share of the aim.
const MOST_UNRESOLVED: f64 = 0.5;
const MOST_HALVINGS: usize = 30;

pub(super) struct Interval {
    pub range: [f64; 2],
    depth: usize,
    fits: Refinement<Fit>,
    halves: OnceLock<Box<[Interval; 2]>>,
    /// The mean excess beyond its lower end, and beyond its upper end.
    pub excesses: [Refinement<Reading>; 2],
}

/// What some lines say of an interval.
#[derive(Clone)]
struct Fit {
    cell: Option<Arc<Cell>>,
    /// Whether any line met the tail beyond the inner end.
    is_reached: bool,
}

impl Interval {
    pub fn new(range: [f64; 2], depth: usize) -> Self {
        Self {
            range,
            depth,
            fits: Refinement::default(),
            halves: OnceLock::new(),
            excesses: Default::default(),
        }
    }

    /// The cell that holds y, with its interval: the first draft that `suffices`, or else the final one.
    /// `None` if the lines do not reach y.
    pub fn cell(
        &self,
        law: &Sampled,
        y: f64,
        suffices: &dyn Fn(&Cell) -> bool,
    ) -> Result<Option<(&Self, Arc<Cell>)>> {
        let is_enough = |fit: &Fit| fit.cell.as_deref().is_some_and(suffices);
        let outcome = match self.fits.known(&is_enough) {
            Some(outcome) => Some(outcome),
            None if self.is_spoilt_by_rounding(law) => None,
            None => Some(self.sample(law, &is_enough)?),
        };
        let (cell, is_halved) = match outcome {
            None => (None, true),
            Some(Outcome::Final(fit)) if self.needs_halving(&fit, true) => (None, true),
            Some(outcome) => (outcome.result().and_then(|fit| fit.cell), self.is_body(law)),
        };
        match cell {
            Some(cell) => Ok(Some((self, cell))),
            None if is_halved => self.half_with(law, y).cell(law, y, suffices),
            None => Ok(None),
        }
    }

    fn is_body(&self, law: &Sampled) -> bool {
        self.range == law.axis.body
    }

    fn middle(&self, law: &Sampled) -> f64 {
        match self.is_body(law) {
            true => law.axis.centre,
            false => 0.5 * (self.range[0] + self.range[1]),
        }
    }

    fn half_with(&self, law: &Sampled, y: f64) -> &Self {
        let ([from, to], middle) = (self.range, self.middle(law));
        let half = |range| Self::new(range, self.depth + 1);
        let split = || Box::new([[from, middle], [middle, to]].map(half));
        &self.halves.get_or_init(split)[usize::from(y >= middle)]
    }

    /// The relative error that its masses will aim at, roughly.
    fn tolerance(&self, law: &Sampled) -> f64 {
        let (body, aim) = (law.axis.body, law.aim);
        match (self.range[0] - body[1]).max(body[0] - self.range[1]) {
            ..0.0 => aim.body,
            // The first interval of a tail may still hold some of the body.
            0.0 => aim.near_tails.min(4.0 * aim.body),
            _ => aim.near_tails,
        }
    }

    /// The error in y that rounding leaves at each end.
    fn rounding(&self, law: &Sampled) -> [f64; 2] {
        self.range.map(|y| law.rounding(y) / law.axis.scale.at(y).1)
    }

    /// Near a floor, the rounding at one end must not spoil the whole of a long interval.
    fn is_spoilt_by_rounding(&self, law: &Sampled) -> bool {
        let [low, high] = self.rounding(law);
        low > (PRECISION * self.tolerance(law)).max(10.0 * high)
    }

    /// `is_costly` says that the work that the fit still needs is more than it is worth.
    fn needs_halving(&self, fit: &Fit, is_costly: bool) -> bool {
        let is_poor = |cell: &Cell| {
            let [low, high] = cell.scores();
            let is_slow = is_costly && cell.shortfall > NEARLY_DONE;
            let (span, share) = if is_slow { WIDEST_IF_SLOW } else { WIDEST };
            cell.unresolved > MOST_UNRESOLVED || high - low > span.max(share * high.max(-low))
        };
        self.depth < MOST_HALVINGS && fit.is_reached && fit.cell.as_deref().is_none_or(is_poor)
    }

    fn sample(&self, law: &Sampled, suffices: &dyn Fn(&Fit) -> bool) -> Result<Outcome<Fit>> {
        let (axis, range, is_body) = (&law.axis, self.range, self.is_body(law));
        let side = Side::of(self.middle(law), axis.centre);
        let [inner, outer] = [side.other(), side].map(|end| range[end as usize]);
        let edges = CHEBYSHEV.points(inner, outer).map(|y| axis.scale.at(y).0);
        let wanted = if is_body { Wanted::Body } else { Wanted::Tail };
        let mut question = Question::new(wanted, side, &edges, self.tolerance(law), law.aim);
        let patience = question.budget * PATIENCE[usize::from(is_body)];
        if (inner - axis.centre) / (axis.body[side as usize] - axis.centre) > REMOTE.0 {
            question.budget *= REMOTE.1;
        }
        let in_y = largest(self.rounding(law));
        let assess = |masses: &[Average]| {
            let rounding = |slope: f64| slope * in_y + question.precision;
            let cell = Cell::fit(range, side, masses, law.aim, rounding).map(Arc::new);
            let shortfall = cell.as_ref().map_or(f64::INFINITY, |cell| cell.shortfall);
            let is_reached = masses[0].unseen.is_finite();
            (Fit { cell, is_reached }, shortfall)
        };
        let task = Task {
            population: &*law.population,
            question: &question,
            outputs: NODES,
            assess: &assess,
            is_hopeless: &|fit, work| self.needs_halving(fit, work > patience),
        };
        self.fits.until(&task, suffices)
    }
}
