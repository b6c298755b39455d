//! Ways of drawing lines, and the loop that spends work on the best of them.

use std::ops::Range;

use super::tally::{Average, REPLICATES, Tally};
use crate::base::{Estimate, Result, place_of_largest, progress};
use crate::law::{Aim, Side};

/// The milliseconds that a question may take at an aim of 1e-3, and the range of multiples at any aim.
const BUDGET: f64 = 2500.0;
const EFFORTS: [f64; 2] = [0.1, 15.0];
/// The share of an aim that rounding and root-finding may take up.
pub(super) const PRECISION: f64 = 1e-3;
/// A scheme is first tried for about this many milliseconds, but within these numbers of lines for
/// each scrambling.
const FIRST_WORK: f64 = 4.0;
const FIRST_LINES: [u32; 2] = [32, 128];
/// The most lines between two reports of progress.
const PIECE: u32 = 1024;
/// Work is expected to grow as this power of the accuracy. Plain Monte Carlo would have 2.
const WORK_POWER: f64 = 1.7;
/// While a scheme is expected to need no more milliseconds than this, no other is tried.
const QUICK: f64 = 150.0;

/// Lines have missed a part of a tail until they are expected to have met it this many times.
const VISITS: f64 = 8.0;
/// The share of the tolerance that such parts may take up.
const MAY_MISS: f64 = 0.25;
/// The share of the tolerance that is always set aside, for parts that are too small to be listed.
const NEGLIGIBLE: f64 = 1e-3;

/// A part of a tail that lines meet only by chance. If all miss it, their scatter does not show it.
#[derive(Clone, Copy)]
pub(crate) struct RemotePart {
    /// Its share of the tail, roughly, and the probability that a line meets it.
    pub share: f64,
    pub chance: f64,
}

/// The share of the tail that this many lines may have missed.
fn missed(scheme: &dyn Scheme, lines: f64) -> f64 {
    let parts = scheme.remote_parts().iter();
    let unmet = parts.filter(|part| part.chance * lines < VISITS);
    unmet.map(|part| part.share).sum()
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

/// A scheme's lines so far.
struct Run<'a, T> {
    scheme: Box<dyn Scheme + 'a>,
    tally: Tally,
    count: u32,
    /// Once it has met its remote parts: what they give, and its error as a multiple of the goal.
    result: Option<(T, f64)>,
    /// The work that the scheme is expected to need in all.
    needed: f64,
}

impl<T> Run<'_, T> {
    /// The work of this many lines for each scrambling.
    fn work(&self, count: u32) -> f64 {
        self.scheme.cost() * f64::from(count) * REPLICATES as f64
    }
}

/// Doubles the lines of whichever scheme looks cheapest, until its errors are small enough, or
/// `budget` is spent, or `is_hopeless` says so from a result and the least work that is still needed.
///
/// `assess` makes a result from the averages, and gives its error as a multiple of the goal. There is
/// no result if no scheme can afford to meet its remote parts.
pub(super) fn refine<T>(
    schemes: Vec<Box<dyn Scheme + '_>>,
    outputs: usize,
    tolerance: f64,
    budget: f64,
    assess: impl Fn(&[Average]) -> (T, f64),
    is_hopeless: impl Fn(&T, f64) -> bool,
) -> Result<Option<T>> {
    let least = |scheme: &dyn Scheme| {
        let mut counts = (0..40).map(|doublings| 2f64.powi(doublings));
        let enough = counts.find(|lines| missed(scheme, *lines) <= MAY_MISS * tolerance);
        enough.unwrap_or(f64::INFINITY) * scheme.cost()
    };
    let mut runs: Vec<Run<T>> = Vec::new();
    for scheme in schemes.into_iter().filter(|s| least(&**s) < 0.5 * budget) {
        runs.push(Run {
            tally: Tally::new(outputs, scheme.controls(), scheme.scatter_safety()),
            needed: QUICK.max(least(&*scheme)),
            scheme,
            count: 0,
            result: None,
        });
    }
    let mut spent = 0.0;
    while let Some(cheapest) = least_of(&runs, |run| run.needed) {
        // A few lines foretell little, so each scheme has work in inverse proportion to its needs.
        let due = |run: &Run<T>| match run.count {
            0 => f64::INFINITY,
            count => run.needed * run.work(count),
        };
        let next = least_of(&runs, due).filter(|_| runs[cheapest].count > 0);
        let (next, needed) = (next.unwrap_or(cheapest), runs[cheapest].needed);
        let shortfall = |run: &Run<T>| run.result.as_ref().map_or(f64::INFINITY, |found| found.1);
        let (best, run) = (least_of(&runs, shortfall).unwrap_or(next), &runs[next]);
        let first = ((FIRST_WORK / run.work(1)) as u32).clamp(FIRST_LINES[0], FIRST_LINES[1]);
        let count = (2 * run.count).max(first.next_power_of_two());
        spent += run.work(count - run.count);
        let is_spent = run.count > 0 && spent > budget;
        let is_over = |(result, shortfall): &(T, f64)| {
            *shortfall <= 1.0 || is_spent || is_hopeless(result, needed)
        };
        if runs[best].result.as_ref().is_some_and(is_over) {
            return Ok(runs[best].result.take().map(|result| result.0));
        }
        let run = &mut runs[next];
        run.scheme.draw_all(run.count..count, &mut run.tally)?;
        run.count = count;
        let missed = missed(&*run.scheme, f64::from(count) * REPLICATES as f64);
        let averages = run.tally.averages(count, missed + NEGLIGIBLE * tolerance);
        let (result, shortfall) = assess(&averages);
        // A result that has failed has a shortfall of NaN, which this makes a large number.
        let (shortfall, work) = (shortfall.min(1e9), run.work(count));
        run.needed = (work * shortfall.powf(WORK_POWER)).max(least(&*run.scheme));
        run.result = (work >= least(&*run.scheme)).then_some((result, shortfall));
    }
    Ok(None)
}

fn least_of<T>(items: &[T], size: impl Fn(&T) -> f64) -> Option<usize> {
    place_of_largest((0..items.len()).rev(), |i| -size(&items[i]))
}
