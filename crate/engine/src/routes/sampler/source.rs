//! A law read from lines, over cells that are fixed in advance and sampled when first needed.

use std::sync::OnceLock;

use super::axis::{Axis, Scale};
use super::cell::{CHEBYSHEV, Cell, NODES, goal};
use super::scheme::{Population, Question, refine};
use super::tally::{Average, Replicates, error, mean};
use crate::base::{Estimate, LnEstimate, Result, progress};
use crate::law::{Aim, Bulk, Quantity, Reading, Side, Source};
use crate::model::Terms;
use crate::numeric::quadrature::ln_integral;
use crate::numeric::special::ln_norm_cdf;

/// The draws that place the cells. Many hundreds of terms get a half or a quarter of them.
const PILOT_DRAWS: usize = 1024;
/// The milliseconds that one cell may take at an aim of 1e-3, and how many times that at any aim.
const BUDGET: f64 = 2500.0;
const MOST_EFFORT: f64 = 15.0;
/// A cell that is this many times as far out as the body reaches gets this share of the budget.
const REMOTE: (f64, f64) = (4.0, 0.2);
/// Lines that are aimed at one place serve others badly. So a cell is halved if it spans more normal
/// scores than this, and more than this share of its outer one.
const WIDEST: (f64, f64) = (9.0, 0.5);
const WIDEST_IF_SLOW: (f64, f64) = (2.3, 0.1);
/// A cell is slow if it needs more than this share of the budget, in a tail or as the whole body,
/// unless its error is within `NEARLY_DONE` times the aim.
const PATIENCE: [f64; 2] = [0.2, 0.6];
const NEARLY_DONE: f64 = 2.3;
const MOST_HALVINGS: usize = 30;
/// The share of an aim that rounding and root-finding may take up.
const PRECISION: f64 = 1e-3;

/// An interval of y, which is sampled as a whole or in halves.
struct Node {
    range: [f64; 2],
    halvings: usize,
    content: OnceLock<Content>,
}

enum Content {
    Whole(Box<Leaf>),
    Halves(Box<[Node; 2]>),
    /// The lines did not reach it.
    Unknown,
}

/// A cell, with the mean excess beyond its lower end and beyond its upper end.
type Leaf = (Cell, [OnceLock<Reading>; 2]);

/// What some lines make of an interval.
struct Attempt {
    cell: Option<Cell>,
    /// See [`Cell::shortfall`].
    shortfall: f64,
    unresolved: f64,
    /// Whether any line met the tail beyond the inner end.
    is_reached: bool,
}

impl Node {
    fn new(range: [f64; 2], halvings: usize) -> Self {
        let content = OnceLock::new();
        Self {
            range,
            halvings,
            content,
        }
    }
}

pub(crate) struct Sampled {
    population: Box<dyn Population>,
    aim: Aim,
    axis: Axis,
    floor: Option<Estimate>,
    /// The sign and the number of terms of each kind.
    kinds: Vec<(f64, usize)>,
    body: Node,
    /// The intervals of each tail, outwards, with the nominal scores of their inner ends.
    tails: [Vec<(Node, f64)>; 2],
}

impl Sampled {
    /// The terms must not all be negative. `floor` is T's least value, if that is above 0.
    pub fn new(
        population: Box<dyn Population>,
        terms: &Terms,
        floor: Option<Estimate>,
        aim: Aim,
    ) -> Self {
        let median = |sign: f64| -> f64 {
            (terms.each().filter(|term| term.sign == sign))
                .map(|term| term.mu.exp())
                .sum()
        };
        let scale = match 2.0 * median(1.0).sqrt() * median(-1.0).sqrt() {
            0.0 => Scale::Logarithmic {
                floor: floor.map_or(0.0, |floor| floor.value),
            },
            unit => Scale::Signed { unit },
        };
        let axis = Axis::new(
            scale,
            population.draws(PILOT_DRAWS >> (terms.len() / 500).min(2)),
        );
        let tail = |side| {
            axis.tail(side)
                .map(|(range, score)| (Node::new(range, 0), score))
                .collect()
        };
        Self {
            population,
            aim,
            floor,
            kinds: terms
                .kinds()
                .iter()
                .map(|kind| (kind.sign, kind.copies))
                .collect(),
            body: Node::new(axis.body, 0),
            tails: Side::BOTH.map(tail),
            axis,
        }
    }

    /// The work allowed for one cell, which grows as the aim tightens. A loose aim is for quick answers.
    fn budget(&self) -> f64 {
        let tightening = Aim::GENERAL.body / self.aim.body;
        BUDGET * (tightening.powf(0.75).min(tightening.powf(0.4))).clamp(0.1, MOST_EFFORT)
    }

    /// The error in a normal score that locating the crossings may leave.
    fn precision(&self) -> f64 {
        PRECISION * self.aim.body.min(Aim::PORTFOLIO.body)
    }

    /// The error in x that rounding the terms leaves.
    fn rounding(&self, y: f64) -> f64 {
        let (x, stretch) = self.axis.scale.at(y);
        let size = x.abs().max(stretch);
        self.floor.map_or(0.0, |floor| floor.error) + f64::EPSILON * (4.0 + size.ln().abs()) * size
    }

    /// Roughly the aim for an interval. The first of a tail may still hold some of the body.
    fn tolerance(&self, [from, to]: [f64; 2]) -> f64 {
        let [low, high] = self.axis.body;
        match (from - high).max(low - to) {
            ..0.0 => self.aim.body,
            0.0 => self.aim.near_tails.min(4.0 * self.aim.body),
            _ => self.aim.near_tails,
        }
    }

    fn sample(&self, node: &Node) -> Result<Content> {
        let Node {
            range, halvings, ..
        } = *node;
        let is_body = range == self.axis.body;
        let middle = if is_body {
            self.axis.centre
        } else {
            0.5 * (range[0] + range[1])
        };
        let side = Side::of(middle, self.axis.centre);
        let mut edges = CHEBYSHEV
            .points(range[0], range[1])
            .map(|y| self.axis.scale.at(y).0);
        if side == Side::Lower {
            edges.reverse();
        }
        let (tolerance, precision) = (self.tolerance(range), self.precision());
        let question = Question {
            side,
            edges: &edges,
            means: false,
            is_body,
            tolerance,
            precision,
        };
        let in_y = range.map(|y| self.rounding(y) / self.axis.scale.at(y).1);
        let halves = || {
            let halves = [[range[0], middle], [middle, range[1]]];
            Content::Halves(Box::new(halves.map(|range| Node::new(range, halvings + 1))))
        };
        // Near a floor, the rounding at one end must not spoil the whole of a long interval.
        if in_y[0] > (PRECISION * tolerance).max(10.0 * in_y[1]) {
            return Ok(halves());
        }
        let rounding = |slope: f64| slope * in_y[0].max(in_y[1]) + precision;
        let assess = |masses: &[Average]| {
            let cell = Cell::fit(range, side, masses, self.aim, rounding);
            let (shortfall, unresolved) = cell
                .as_ref()
                .map_or((f64::INFINITY, 0.0), |cell| cell.shortfall());
            let is_reached = masses[0].unseen.is_finite();
            (
                Attempt {
                    cell,
                    shortfall,
                    unresolved,
                    is_reached,
                },
                shortfall,
            )
        };
        let patience = self.budget() * PATIENCE[usize::from(is_body)];
        let needs_halving = |found: &Attempt, work: f64| {
            let is_too_wide = |cell: &Cell| {
                let [low, high] = cell.scores();
                let is_slow = found.shortfall > NEARLY_DONE && work > patience;
                let (span, share) = if is_slow { WIDEST_IF_SLOW } else { WIDEST };
                high - low > span.max(share * high.max(-low))
            };
            let is_poor = found.unresolved > 0.5 || found.cell.as_ref().is_none_or(is_too_wide);
            halvings < MOST_HALVINGS && found.is_reached && is_poor
        };
        let reach = self.axis.body[side as usize] - self.axis.centre;
        let is_remote = (range[side.other() as usize] - self.axis.centre) / reach > REMOTE.0;
        let schemes = self.population.schemes(&question)?;
        let found = refine(
            schemes,
            NODES,
            tolerance,
            self.budget() * if is_remote { REMOTE.1 } else { 1.0 },
            assess,
            needs_halving,
        )?;
        Ok(match found {
            Some(found) if needs_halving(&found, f64::INFINITY) => halves(),
            Some(Attempt {
                cell: Some(cell), ..
            }) => Content::Whole(Box::new((cell, Default::default()))),
            _ if is_body => halves(),
            _ => Content::Unknown,
        })
    }

    /// The whole cell that holds y, in the interval `node`.
    fn cell<'a>(&self, node: &'a Node, y: f64) -> Result<Option<&'a Leaf>> {
        Ok(match progress::once(&node.content, || self.sample(node))? {
            Content::Whole(leaf) => Some(leaf),
            Content::Halves(halves) => {
                self.cell(&halves[usize::from(y >= halves[1].range[0])], y)?
            }
            Content::Unknown => None,
        })
    }

    /// The `quantity` at a position in `node`. A density is that of the position.
    fn read_in(&self, node: &Node, quantity: Quantity, y: f64) -> Result<Reading> {
        let Some((cell, excesses)) = self.cell(node, y)? else {
            return Ok(Reading::UNKNOWN);
        };
        let side = match quantity {
            Quantity::Density => return Ok(reading(cell.density(y))),
            Quantity::Mass(side) => return Ok(reading(cell.mass(side, y))),
            Quantity::Excess(side) => side,
        };
        // The excess is the integral of the mass, out to the cell's end, plus the excess there.
        let end = cell.range[side as usize];
        let beyond = *progress::once(&excesses[side as usize], || {
            // It is a part of the excess at every point inside, which may be aimed at more strictly.
            let mass = cell.mass(side, end).ln.exp();
            let goal = goal(self.aim, mass).min(self.aim.body * (0.7e-3 / mass).max(1.0));
            Ok(self
                .means(side, self.axis.scale.at(end).0, goal)?
                .map_or(Reading::UNKNOWN, |means| means.excess))
        })?;
        let integral = |factor: &dyn Fn(f64) -> f64| {
            let mut ln_integrand = |y: f64| {
                let mass = cell.mass(side, y);
                mass.ln + (factor(mass.error) * self.axis.scale.at(y).1).ln()
            };
            ln_integral(
                &mut ln_integrand,
                &[y.min(end), y.max(end)],
                0.01 * self.aim.body,
            )
        };
        if y == end {
            return Ok(beyond);
        }
        let within = integral(&|_| 1.0);
        let within = within.widened(
            (integral(&|error| 1.0 + error).ln - within.ln)
                .exp_m1()
                .max(0.0),
        );
        Ok(match beyond {
            Reading::Value(beyond) => reading(within.plus(beyond)),
            Reading::AtMost(bound) => reading(within.widened((bound - within.ln).exp())),
        })
    }

    /// Samples the terms' means over the tail beyond x, until the excess has the relative error `goal`.
    fn means(&self, side: Side, x: f64, goal: f64) -> Result<Option<Means>> {
        let question = Question {
            side,
            edges: &[x],
            means: true,
            is_body: false,
            tolerance: goal,
            precision: self.precision(),
        };
        let terms: usize = self.kinds.iter().map(|kind| kind.1).sum();
        let least = 10.0 * question.precision;
        let rounding = self.rounding(self.axis.scale.position(x));
        let assess = |outputs: &[Average]| {
            let (mass, mut terms) = (&outputs[0], outputs[1..].iter());
            let share = mean(&mass.replicates);
            // Each kind's sum over the tail, divided by the tail's average mass.
            let total = |(sign, copies): &(f64, usize)| -> Replicates {
                terms
                    .by_ref()
                    .take(*copies)
                    .fold(Default::default(), |total: Replicates, term| {
                        let unit = sign * (term.ln_unit - mass.ln_unit).exp() / share;
                        std::array::from_fn(|r| total[r] + unit * term.replicates[r])
                    })
            };
            let kinds: Vec<Replicates> = self.kinds.iter().map(total).collect();
            let excess: Replicates = std::array::from_fn(|r| {
                side.sign()
                    * (kinds.iter().map(|kind| kind[r]).sum::<f64>()
                        - x * mass.replicates[r] / share)
            });
            let ln_mass = mass.ln_unit + share.ln();
            let (value, rounding) = (mean(&excess), rounding * (8.0 + ln_mass.abs()));
            let noise = error(&excess) + (mass.unseen + least) * value.abs();
            let contribution = |kind: &Replicates| {
                let value = mean(kind);
                let ratio: Replicates =
                    std::array::from_fn(|r| kind[r] - value * mass.replicates[r] / share);
                Estimate::new(
                    value,
                    error(&ratio) + (mass.unseen + least) * value.abs() + rounding,
                )
            };
            let means = Means {
                excess: Reading::from_absolute(value, noise + rounding).times(ln_mass),
                contributions: kinds.iter().map(contribution).collect(),
            };
            (
                (share > 0.0).then_some(means),
                noise / (goal * value.abs()).max(rounding),
            )
        };
        let schemes = self.population.schemes(&question)?;
        Ok(
            refine(schemes, 1 + terms, goal, self.budget(), assess, |_, _| {
                false
            })?
            .flatten(),
        )
    }
}

struct Means {
    excess: Reading,
    /// Each kind's mean, given the tail.
    contributions: Vec<Estimate>,
}

/// From a logarithm and the relative error of the number.
fn reading(found: LnEstimate) -> Reading {
    Reading::from_absolute(1.0, found.error).times(found.ln)
}

impl Source for Sampled {
    fn bulk(&self) -> Bulk {
        self.axis.bulk()
    }

    fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        if self
            .floor
            .is_some_and(|floor| x <= floor.value - floor.error)
        {
            return Ok(Reading::ZERO);
        }
        let y = self.axis.scale.position(x).max(f64::MIN);
        let side = Side::of(y, self.axis.centre);
        let unit = match quantity {
            Quantity::Density => -self.axis.scale.at(y).1.ln(),
            _ => 0.0,
        };
        // Every quantity falls outwards, so its value at an interval's end bounds it beyond.
        let (mut node, mut inner) = (&self.body, None);
        let bound = |node: &Node| -> Result<f64> {
            Ok(self
                .read_in(node, quantity, node.range[side as usize])?
                .highest()
                + unit)
        };
        let is_beyond = |node: &Node| side.sign() * (y - node.range[side as usize]) > 0.0;
        for (next, score) in &self.tails[side as usize] {
            if !is_beyond(node) {
                break;
            }
            if ln_norm_cdf(-1.3 * score) + unit < negligible && bound(node)? <= negligible {
                return Ok(Reading::AtMost(bound(node)?));
            }
            (inner, node) = (Some(node), next);
        }
        if is_beyond(node) {
            return Ok(Reading::AtMost(bound(node)?));
        }
        Ok(match (self.read_in(node, quantity, y)?, inner) {
            (Reading::UNKNOWN, Some(inner)) => Reading::AtMost(bound(inner)?),
            (found, _) => found.times(unit),
        })
    }

    fn end(&self, side: Side) -> Option<Estimate> {
        self.floor.filter(|_| side == Side::Lower)
    }

    fn contributions(&self, side: Side, x: f64) -> Result<Option<Vec<Estimate>>> {
        let mass = self.read(
            Quantity::Mass(Side::of(x, self.bulk().centre)),
            x,
            f64::NEG_INFINITY,
        )?;
        let means = self.means(side, x, goal(self.aim, mass.highest().exp()))?;
        Ok(means.map(|means| means.contributions))
    }
}
