//! A solver made of tables that reach ever deeper, each built when a question first needs it.

use std::sync::OnceLock;

use crate::base::LnEstimate;
use crate::law::Law;
use crate::law::table::Accuracy;
use crate::law::{Quantity, Rule, Solver};

/// The depths to which the tables can be trusted: past 1e-30, past the least f64, and then as
/// far as any x can lie.
const DEPTHS: [f64; 5] = [80.0, 780.0, 1e5, 1e10, 1e27];

/// Builds the law to an accuracy; `None` if that fails.
pub(crate) type Builder = Box<dyn Fn(Accuracy) -> Option<Law> + Send + Sync>;

pub(crate) struct Tabulated {
    build: Builder,
    /// The error allowed in each table.
    tolerance: f64,
    /// How much deeper than they are trusted the tables go, for the number of terms.
    ln_count: f64,
    /// For each depth, the laws for the left and for the right tail. The first law serves both.
    tiers: Vec<[OnceLock<Option<Law>>; 2]>,
    /// Answers what lies beyond the last table.
    beyond: Option<Box<dyn Solver>>,
}

impl Tabulated {
    /// For a sum of `count` terms, with each table fitted to `tolerance`.
    pub fn new(build: Builder, count: usize, tolerance: f64) -> Self {
        let tiers = DEPTHS.iter().map(|_| Default::default()).collect();
        Self {
            build,
            tolerance,
            ln_count: (count as f64).ln(),
            tiers,
            beyond: None,
        }
    }

    /// Builds only the first `tiers` tables, and leaves deeper tails to another solver.
    pub fn handing_over(mut self, tiers: usize, beyond: Option<Box<dyn Solver>>) -> Self {
        self.tiers.truncate(tiers);
        Self { beyond, ..self }
    }

    fn tier(&self, index: usize, left: bool) -> Option<&Law> {
        let reaching = |trusted: f64| trusted + self.ln_count + Accuracy::MARGIN;
        let accuracy = Accuracy {
            depth: reaching(DEPTHS[index] * if index < 2 { 1.0 } else { 1.1 }),
            // When the sum is far out on one side, no part of it is likelier than usual to be on the other.
            spared: (index > 0).then_some((if left { 1.0 } else { -1.0 }, reaching(10.0))),
            tolerance: self.tolerance.max([0.0, 1e-12, 1e-11, 1e-11, 1e-11][index]),
        };
        self.tiers[index][usize::from(index > 0 && left)]
            .get_or_init(|| (self.build)(accuracy))
            .as_ref()
    }

    /// The laws that can answer for x, each with its depth, built as they are taken.
    fn laws(&self, quantity: Quantity, x: f64) -> impl Iterator<Item = (&Law, f64)> {
        let below_mode = |law: &Law| law.position(x) < law.table.mode();
        let left = quantity != Quantity::StopLoss && self.tier(0, false).is_some_and(below_mode);
        (0..self.tiers.len()).map_while(move |index| Some((self.tier(index, left)?, DEPTHS[index])))
    }

    fn read(&self, law: &Law, depth: f64, quantity: Quantity, x: f64) -> Reading {
        let (table, y) = (&law.table, law.position(x));
        let (start, end) = (table.edges()[0], table.edges()[table.edges().len() - 1]);
        let left = y < table.mode();
        let at_floor = law.floor > 0.0 && x <= law.floor * (1.0 + law.blur);
        // What the tables miss, as a mass, and as a mean on the right.
        let missed = -depth - 23.0;
        let missed_mean = missed + end + law.scale.ln();
        let inside = !at_floor && start < y && y < end && table.at(y) > -depth;
        match (quantity, left) {
            (Quantity::StopLoss, _) if inside || left => {
                let from = if inside {
                    x
                } else {
                    law.floor + law.scale * start.exp()
                };
                let mut found = if inside {
                    law.ln_value(quantity, x)
                } else {
                    mean_excess(law, from, x)
                };
                let lost = (missed_mean - found.ln).exp();
                found.error += lost;
                let tail_depth = if left { 0.0 } else { -table.continued(y) };
                if lost <= self.tolerance * (tail_depth / 6.0).clamp(0.0, 12.0).exp() {
                    Reading::Sure(found)
                } else {
                    Reading::Rough(found)
                }
            }
            (Quantity::PartialMean, false) if !inside => {
                let found = law.ln_value(quantity, x.min(law.floor + law.scale * end.exp()));
                Reading::Sure(LnEstimate::new(
                    found.ln,
                    found.error + (x.ln() - depth - found.ln).exp(),
                ))
            }
            _ if inside => {
                let found = law.ln_value(quantity, x);
                let near_one = quantity != Quantity::Pdf
                    && quantity != Quantity::PartialMean
                    && found.ln > -0.5;
                let lost = if near_one {
                    missed
                } else {
                    missed - table.at(y).min(0.0)
                };
                Reading::Sure(LnEstimate::new(found.ln, found.error + lost.exp()))
            }
            _ if at_floor && law.firm => Reading::Sure(near_floor(law, quantity, x)),
            (Quantity::Cdf, false) | (Quantity::Sf, true) => Reading::Sure(LnEstimate::new(
                0.0,
                beyond(law, depth, Quantity::Cdf, x).exp().error,
            )),
            _ => Reading::Rough(beyond(law, depth, quantity, x)),
        }
    }
}

enum Reading {
    Sure(LnEstimate),
    /// A deeper table would do better.
    Rough(LnEstimate),
}

/// E (T − x)⁺ for an x below `from`, under which T has no mass to speak of.
fn mean_excess(law: &Law, from: f64, x: f64) -> LnEstimate {
    let (start, end) = law.table.span();
    let lowest = law.position(from).max(start);
    let rest = (law.floor + law.scale * lowest.exp() - x).max(0.0);
    let rise = law
        .table
        .integral(lowest, end, &|u| crate::numeric::special::ln_sub(u, lowest))
        .times(law.scale.ln());
    let found = rise.plus(LnEstimate::new(rest.ln(), 0.0));
    let moved = 4.0 * law.blur * (1.0 + x / found.ln.exp());
    LnEstimate::new(
        found.ln,
        found.error + 8.0 * law.inherited + moved + f64::EPSILON * found.ln.abs(),
    )
}

/// All that a table can say of a point past its depth: an upper bound, and a guess under it.
fn beyond(law: &Law, depth: f64, quantity: Quantity, x: f64) -> LnEstimate {
    let y = law.position(x);
    let unit = match quantity {
        Quantity::Pdf => -(x - law.floor).max(law.floor * law.blur).ln(),
        Quantity::Cdf | Quantity::Sf => 0.0,
        Quantity::StopLoss | Quantity::PartialMean => x.ln(),
    };
    let edges = law.table.edges();
    let reached = law
        .table
        .continued(if y < law.table.mode() {
            edges[0]
        } else {
            edges[edges.len() - 1]
        })
        .max(-depth);
    let guess = law.table.continued(y.max(-1e4)).min(reached);
    // A density this low has a tail of less than e³ times itself.
    LnEstimate::new(guess + unit, 3.0 + reached - guess)
}

/// The answer where rounding cannot tell x from T's least value, or x is below it.
fn near_floor(law: &Law, quantity: Quantity, x: f64) -> LnEstimate {
    if x < law.floor * (1.0 - law.blur) {
        return if quantity == Quantity::Sf {
            LnEstimate::ONE
        } else {
            LnEstimate::ZERO
        };
    }
    let (start, end) = law.table.span();
    let mass = law
        .table
        .mass(
            law.position(law.floor * (1.0 + 3.0 * law.blur))
                .clamp(start, end),
            true,
        )
        .ln;
    match quantity {
        Quantity::Sf => LnEstimate::new(0.0, -(-mass.exp()).ln_1p()),
        Quantity::Pdf => LnEstimate::new(mass - (law.floor * law.blur).ln(), f64::INFINITY),
        Quantity::Cdf => LnEstimate::new(mass - 1.0, 1.0),
        Quantity::StopLoss | Quantity::PartialMean => LnEstimate::new(mass - 1.0 + x.ln(), 1.0),
    }
}

impl Solver for Tabulated {
    fn ln_value(&self, quantity: Quantity, x: f64) -> LnEstimate {
        self.ln_value_above(quantity, x, f64::NEG_INFINITY)
    }

    /// The value from the first table that reaches it, or a bound once that is below `cutoff`.
    fn ln_value_above(&self, quantity: Quantity, x: f64, cutoff: f64) -> LnEstimate {
        let mut best = LnEstimate::new(-1.0, f64::INFINITY);
        for (law, depth) in self.laws(quantity, x) {
            match self.read(law, depth, quantity, x) {
                Reading::Sure(found) => return found,
                Reading::Rough(found) => best = found,
            }
            if best.ln + best.error < cutoff {
                return best;
            }
        }
        let other = self
            .beyond
            .as_ref()
            .map(|solver| solver.ln_value_above(quantity, x, cutoff));
        other
            .filter(|other| other.error < best.error)
            .unwrap_or(best)
    }

    fn ln_shortfall(&self, x: f64) -> Option<LnEstimate> {
        let mut laws = self.laws(Quantity::Cdf, x).take(2);
        laws.find(|(law, depth)| law.table.at(law.position(x)) > -depth)
            .map(|(law, _)| law.ln_shortfall(x))
    }

    fn floor(&self) -> (f64, f64) {
        match self.tier(0, false) {
            Some(law) if law.firm => (law.floor, law.floor * law.blur),
            Some(law) => (0.0, law.floor),
            None => self
                .beyond
                .as_ref()
                .map_or((0.0, 0.0), |solver| solver.floor()),
        }
    }

    fn rule(&self, centre: f64, spread: f64, depth: f64, max_step: f64) -> Rule {
        let needed = DEPTHS
            .partition_point(|trusted| trusted + 0.8 * Accuracy::MARGIN < depth)
            .min(self.tiers.len() - 1);
        let Some(first) = self.tier(0, false) else {
            return self
                .beyond
                .as_ref()
                .map(|solver| solver.rule(centre, spread, depth, max_step))
                .unwrap_or_default();
        };
        let mode = first.floor + first.scale * first.table.mode().exp();
        let mut rule = Rule::default();
        for (left, within) in [(true, [0.0, mode]), (false, [mode, f64::INFINITY])] {
            let law = (1..=needed)
                .rev()
                .find_map(|index| self.tier(index, left))
                .unwrap_or(first);
            law.cover(&mut rule, within, depth, max_step);
        }
        rule
    }
}
