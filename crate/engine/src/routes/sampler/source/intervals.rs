//! Sampling an interval of the axis as one cell, or halving it.

use std::sync::OnceLock;

use super::Sampled;
use super::cell::{CHEBYSHEV, Cell};
use crate::base::{Result, progress};
use crate::law::{Reading, Side};
use crate::routes::sampler::scheme::{NODES, PRECISION, Question, Wanted, refine};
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
    inside: OnceLock<Content>,
}

enum Content {
    Whole(Box<Leaf>),
    Halves(Box<[Interval; 2]>),
    /// The lines did not reach it.
    Unknown,
}

/// A cell, with the mean excess beyond its lower end and beyond its upper end.
pub(super) type Leaf = (Cell, [OnceLock<Reading>; 2]);

impl Interval {
    pub fn new(range: [f64; 2], depth: usize) -> Self {
        let inside = OnceLock::new();
        Self {
            range,
            depth,
            inside,
        }
    }

    /// The cell that holds y.
    pub fn leaf(&self, law: &Sampled, y: f64) -> Result<Option<&Leaf>> {
        match progress::once(&self.inside, || self.sample(law))? {
            Content::Whole(leaf) => Ok(Some(leaf)),
            Content::Halves(halves) => halves[usize::from(y >= halves[1].range[0])].leaf(law, y),
            Content::Unknown => Ok(None),
        }
    }

    fn sample(&self, law: &Sampled) -> Result<Content> {
        let (axis, aim, range @ [from, to]) = (&law.axis, law.aim, self.range);
        let (wanted, middle) = match range == axis.body {
            true => (Wanted::Body, axis.centre),
            false => (Wanted::Tail, 0.5 * (from + to)),
        };
        let halves = [[from, middle], [middle, to]].map(|half| Self::new(half, self.depth + 1));
        let halves = Content::Halves(Box::new(halves));
        // The first interval of a tail may still hold some of the body.
        let tolerance = match (from - axis.body[1]).max(axis.body[0] - to) {
            ..0.0 => aim.body,
            0.0 => aim.near_tails.min(4.0 * aim.body),
            _ => aim.near_tails,
        };
        // Near a floor, the rounding at one end must not spoil the whole of a long interval.
        let in_y = range.map(|y| law.rounding(y) / axis.scale.at(y).1);
        if in_y[0] > (PRECISION * tolerance).max(10.0 * in_y[1]) {
            return Ok(halves);
        }
        let side = Side::of(middle, axis.centre);
        let ends = [range[side.other() as usize], range[side as usize]];
        let edges = CHEBYSHEV.points(ends[0], ends[1]);
        let edges = edges.map(|y| axis.scale.at(y).0);
        let question = Question::new(wanted, side, &edges, tolerance, aim);
        let is_remote =
            (ends[0] - axis.centre) / (axis.body[side as usize] - axis.centre) > REMOTE.0;
        let budget = question.budget * if is_remote { REMOTE.1 } else { 1.0 };
        let patience = question.budget * PATIENCE[usize::from(wanted == Wanted::Body)];

        // With the cell comes whether any line met the tail beyond the inner end.
        let assess = |masses: &[Average]| {
            let rounding = |slope: f64| slope * in_y[0].max(in_y[1]) + question.precision;
            let cell = Cell::fit(range, side, masses, aim, rounding);
            let shortfall = cell.as_ref().map_or(f64::INFINITY, |cell| cell.shortfall);
            ((cell, masses[0].unseen.is_finite()), shortfall)
        };
        let needs_halving = |(cell, is_reached): &(Option<Cell>, bool), work: f64| {
            let is_poor = |cell: &Cell| {
                let [low, high] = cell.scores();
                let is_slow = cell.shortfall > NEARLY_DONE && work > patience;
                let (span, share) = if is_slow { WIDEST_IF_SLOW } else { WIDEST };
                cell.unresolved > MOST_UNRESOLVED || high - low > span.max(share * high.max(-low))
            };
            self.depth < MOST_HALVINGS && *is_reached && cell.as_ref().is_none_or(is_poor)
        };
        let schemes = law.population.schemes(&question)?;
        let found = refine(schemes, NODES, tolerance, budget, assess, needs_halving)?;
        Ok(match found {
            Some(found) if needs_halving(&found, f64::INFINITY) => halves,
            Some((Some(cell), _)) => Content::Whole(Box::new((cell, Default::default()))),
            _ if wanted == Wanted::Body => halves,
            _ => Content::Unknown,
        })
    }
}
