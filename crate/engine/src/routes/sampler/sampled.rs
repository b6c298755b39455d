//! Reading a density by averaging over random lines.
//!
//! Each line gives an unbiased estimate of the density of Z = ln T at every node, from the points
//! where it crosses them. Lines are doubled until the replicates agree, or the budget is spent.

use rand::rngs::Xoshiro256PlusPlus;

use super::mixture::Mixture;
use super::points::{BATCH, Points, some_points};
use super::profile::{NODES, Nodes, Noisy, REPLICATES, Reading, Surveyor};
use crate::law::Side;
use crate::numeric::special::ln_add;

const SCOUTING_LINES: usize = 256;
const FEWEST_LINES: usize = 512;
/// The work allowed for one panel at the default tolerance, in the units of [`Lines::cost`].
const BUDGET: f64 = 2e9;
/// What the points' 23 bits and the root-finding can leave.
const LEAST_BIAS: f64 = 3e-6;
/// In a tail, a few hundred lines can all agree, and all miss a rare way for the sum to get there.
/// So the bound is at least this share of what the goal was eased by.
const UNSEEN: f64 = 0.15;

/// The part `factor`·e^`ln` of the estimate that one line of a batch gives at one level.
pub(crate) struct Crossing {
    pub line: usize,
    pub level: usize,
    pub ln: f64,
    pub factor: f64,
}

/// A way to draw lines.
pub(crate) trait Lines: Send {
    /// Adapts to these ascending levels of Z.
    fn aim(&mut self, levels: &Nodes, rng: &mut Xoshiro256PlusPlus);

    /// The kinds of line. If there are several, the first uniform number picks one.
    fn mixture(&mut self) -> &mut Mixture;

    /// How many uniform numbers make a line.
    fn dimension(&self) -> usize;

    /// The work of one line: roughly, nanoseconds. Budgets count this, never the clock.
    fn cost(&self) -> f64;

    /// Follows a line for each of a batch of points, through ascending levels.
    fn trace(&mut self, points: &[f64], levels: &[f64], found: &mut dyn FnMut(Crossing));
}

pub(crate) struct Sampled {
    lines: Box<dyn Lines>,
    rng: Xoshiro256PlusPlus,
    ln_floor: f64,
    tolerance: f64,
}

impl Sampled {
    pub fn new(lines: Box<dyn Lines>, seed: u64, floor: f64, tolerance: f64) -> Self {
        Self {
            lines,
            rng: crate::numeric::random::rng(seed),
            ln_floor: floor.ln(),
            tolerance,
        }
    }

    fn levels(&self, nodes: &Nodes) -> Nodes {
        nodes.map(|y| ln_add(self.ln_floor, y))
    }

    /// Starts with `count` lines, and doubles them until `enough`.
    fn read(
        &mut self,
        nodes: &Nodes,
        mut count: usize,
        enough: &dyn Fn(&Reading, usize) -> bool,
    ) -> Reading {
        let levels = self.levels(nodes);
        let mut points = Points::new(self.lines.dimension(), &mut self.rng);
        let (mut tallies, mut done) = ([Tally::EMPTY; NODES], 0);
        loop {
            for _ in (done..count).step_by(BATCH) {
                self.lines
                    .trace(points.next_batch(), &levels, &mut |crossing| {
                        tallies[crossing.level].add(&crossing)
                    });
            }
            let reading =
                std::array::from_fn(|i| tallies[i].mean(count).scaled(nodes[i] - levels[i]));
            if enough(&reading, count) {
                return reading;
            }
            (done, count) = (count, 2 * count);
        }
    }
}

impl Surveyor for Sampled {
    fn scout(&mut self, nodes: &Nodes) -> Reading {
        self.lines.aim(&self.levels(nodes), &mut self.rng);
        let clear = |reading: &Reading| reading.iter().all(|value| value.error() < 0.5);
        self.read(nodes, SCOUTING_LINES, &|reading, count| {
            clear(reading) || count >= 4 * SCOUTING_LINES
        })
    }

    fn measure(&mut self, nodes: &Nodes, goals: &Nodes) -> Reading {
        let strictest = goals.iter().copied().fold(f64::INFINITY, f64::min);
        // Tails get less of the budget, and those past the stated range very little.
        let easing = strictest / self.tolerance;
        let share = if easing > 40.0 {
            0.04
        } else {
            easing.max(1.0).powf(-0.25)
        };
        let effort = share * (1e-3 / self.tolerance).powf(1.5).min(30.0);
        let most = BUDGET * effort / self.lines.cost();
        let mut reading = self.read(nodes, FEWEST_LINES, &|reading, count| {
            1.5 * count as f64 > most
                || reading
                    .iter()
                    .zip(goals)
                    .all(|(value, goal)| value.error() <= *goal)
        });
        for (value, goal) in reading.iter_mut().zip(goals) {
            value.bias = value.bias.max(UNSEEN * (goal - self.tolerance));
        }
        reading
    }
}

/// The sums at one level, in units of e^`scale`.
#[derive(Clone, Copy)]
struct Tally {
    scale: f64,
    sums: [f64; REPLICATES],
    squares: f64,
    largest: f64,
}

impl Tally {
    const EMPTY: Self = Self {
        scale: f64::NEG_INFINITY,
        sums: [0.0; REPLICATES],
        squares: 0.0,
        largest: 0.0,
    };

    fn add(&mut self, crossing: &Crossing) {
        if !(crossing.ln.is_finite() && crossing.factor.is_finite()) {
            return;
        }
        if crossing.ln > self.scale + 100.0 {
            let shrink = (self.scale - crossing.ln).exp();
            self.sums = self.sums.map(|sum| sum * shrink);
            self.squares *= shrink * shrink;
            self.largest *= shrink;
            self.scale = crossing.ln;
        }
        let value = crossing.factor * (crossing.ln - self.scale).exp();
        self.sums[crossing.line % REPLICATES] += value;
        self.squares += value * value;
        self.largest = self.largest.max(value);
    }

    fn mean(&self, count: usize) -> Noisy {
        let total: f64 = self.sums.iter().sum();
        if total <= 0.0 {
            return Noisy::certain(f64::NEG_INFINITY, f64::INFINITY);
        }
        let ln = self.scale + (total / count as f64).ln();
        // A few lines that carry much of the sum hint at heavier ones that were not drawn. The
        // heaviest one's excess is counted as error; when only a handful matter, all is in doubt.
        let heavy = (self.largest / total - 10.0 / count as f64).max(0.0);
        let effective = total * total / self.squares;
        let doubt = (20.0 / effective - 1.0).max(0.0) * (0.2 + 0.02 * ln.abs());
        Noisy {
            ln,
            deviations: self.sums.map(|sum| REPLICATES as f64 * sum / total - 1.0),
            bias: LEAST_BIAS + heavy + doubt,
        }
    }
}

/// The level that a sampler adapts to. It is past the middle, as a panel's outer part is the harder.
pub(crate) fn aimed_level(levels: &Nodes, side: Side) -> f64 {
    levels[if side == Side::Lower {
        NODES / 2 - 1
    } else {
        NODES / 2 + 1
    }]
}

/// Each line's estimate at one level, relative to the largest, for a sampler to learn from.
pub(crate) fn trial_weights(lines: &mut dyn Lines, points: &[f64], level: f64) -> Vec<f64> {
    let mut logs = vec![f64::NEG_INFINITY; points.len() / lines.dimension()];
    for (batch, logs) in points
        .chunks(BATCH * lines.dimension())
        .zip(logs.chunks_mut(BATCH))
    {
        lines.trace(batch, &[level], &mut |crossing| {
            let ln = crossing.ln + crossing.factor.ln();
            if ln.is_finite() {
                logs[crossing.line] = ln_add(logs[crossing.line], ln);
            }
        });
    }
    let top = logs.iter().copied().fold(f64::MIN, f64::max);
    logs.iter().map(|ln| (ln - top).exp()).collect()
}

/// Tunes the shares of the kinds of line, by trials at one level.
pub(crate) fn balance(lines: &mut dyn Lines, level: f64, rng: &mut Xoshiro256PlusPlus) {
    let rounds = if lines.mixture().shares.len() > 1 {
        3
    } else {
        0
    };
    for _ in 0..rounds {
        let dimension = lines.dimension();
        let points = some_points(dimension, SCOUTING_LINES, rng);
        let weights = trial_weights(lines, &points, level);
        lines
            .mixture()
            .learn(points.iter().step_by(dimension).copied().zip(weights));
    }
}
