//! What the sampler asks of a model: schemes that draw lines through it, for one question.

use std::ops::Range;

use super::tally::{REPLICATES, Tally};
use crate::base::{Estimate, Result, progress};
use crate::law::{Aim, Side};

/// The milliseconds that a question may take at an aim of 1e-3, and the range of multiples at any aim.
const BUDGET: f64 = 2500.0;
const EFFORTS: [f64; 2] = [0.1, 15.0];
/// The share of an aim that rounding and root-finding may take up.
pub(super) const PRECISION: f64 = 1e-3;
/// The most lines between two reports of progress.
const PIECE: u32 = 1024;

/// A part of a tail that lines meet only by chance. If all miss it, their scatter does not show it.
#[derive(Clone, Copy)]
pub(crate) struct RemotePart {
    /// Its share of the tail, roughly, and the probability that a line meets it.
    pub share: f64,
    pub chance: f64,
}

/// The edges of an interval's question.
pub(crate) const NODES: usize = 11;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    /// The mass beyond each edge. The edges span the body, or lie in one tail.
    Body,
    Tail,
    /// The mass beyond the one edge, and then each term's E [|term|; tail].
    Means,
    /// The mass beyond the one edge, and then the density of ln T there.
    Density,
}

/// What the lines are to measure.
pub(crate) struct Question<'a> {
    pub wanted: Wanted,
    pub side: Side,
    /// The edges of the tails, running outwards.
    pub edges: &'a [f64],
    /// The edge that lines are aimed at: the middle one, or past the body a further one, since a
    /// tail's outer part is the harder.
    pub aimed: f64,
    /// The relative error that will be aimed at, roughly.
    pub tolerance: f64,
    /// The error in a normal score that locating a line's crossings may leave.
    pub precision: f64,
    /// The work that is allowed, in nominal milliseconds.
    pub budget: f64,
}

impl<'a> Question<'a> {
    pub fn new(wanted: Wanted, side: Side, edges: &'a [f64], tolerance: f64, aim: Aim) -> Self {
        // A loose aim is for quick answers, so the budget falls faster than it rises.
        let tightening = Aim::GENERAL.body / aim.body;
        let effort = tightening.powf(0.75).min(tightening.powf(0.4));
        Self {
            wanted,
            side,
            edges,
            aimed: edges[edges.len() * if tolerance > aim.body { 6 } else { 5 } / 10],
            tolerance,
            precision: PRECISION * aim.body.min(Aim::PORTFOLIO.body),
            budget: BUDGET * effort.clamp(EFFORTS[0], EFFORTS[1]),
        }
    }
}

/// A way of drawing lines. The mean of their outputs is unbiased.
pub(crate) trait Scheme {
    /// The work of one line, in nominal milliseconds.
    fn cost(&self) -> f64;

    fn controls(&self) -> usize {
        0
    }

    /// The factor by which the scatter of its replicates may understate their error.
    fn scatter_safety(&self) -> f64 {
        1.0
    }

    /// The parts of the tail that the lines are not aimed at.
    fn remote_parts(&self) -> &[RemotePart] {
        &[]
    }

    /// Adds the lines with these indices, in one scrambling.
    fn draw(&mut self, replicate: usize, indices: Range<u32>, tally: &mut Tally);

    /// The same in every scrambling, with reports of progress.
    fn draw_all(&mut self, indices: Range<u32>, tally: &mut Tally) -> Result<()> {
        progress::expect(self.cost() * (indices.len() * REPLICATES) as f64);
        for replicate in 0..REPLICATES {
            for start in indices.clone().step_by(PIECE as usize) {
                let end = indices.end.min(start + PIECE);
                self.draw(replicate, start..end, tally);
                progress::advance(self.cost() * f64::from(end - start))?;
            }
        }
        Ok(())
    }
}

/// A law that can be sampled along lines.
pub(crate) trait Population: Send + Sync {
    /// A few values of T, which only place the cells.
    fn draws(&self, count: usize) -> Vec<f64>;

    /// The least value of T, if that is above 0.
    fn floor(&self) -> Option<Estimate> {
        None
    }

    /// Schemes for the question, the likeliest to be best first.
    fn schemes<'a>(&'a self, question: &'a Question) -> Result<Vec<Box<dyn Scheme + 'a>>>;
}
