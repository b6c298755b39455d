//! Tables that reach ever deeper into a tail, each built when a question first needs it.

use std::sync::OnceLock;

use crate::base::{Estimate, LnEstimate, Result, progress};
use crate::law::table::Accuracy;
use crate::law::{Bulk, Quantity, Reading, Rule, Side, Source, Tabulated, boxed};

/// The depths to which the tables can be trusted: past 1e-30, past the least f64, and then as
/// far as any x can lie.
pub(crate) const DEPTHS: [f64; 5] = [80.0, 780.0, 1e5, 1e10, 1e27];
/// The least error that each depth's tables aim at. Deep tails need fewer digits than the body.
const LEAST_TOLERANCES: [f64; 5] = [0.0, 1e-12, 1e-11, 1e-11, 1e-11];
/// A table leaves out a mass of at most e^−(its trusted depth + this).
const LEFT_OUT: f64 = Accuracy::MARGIN - 2.0;
/// Past a table's depth, a tail's mass is at most e^this times the log density at that depth.
const TAIL_OVER_DENSITY: f64 = 3.0;

/// Builds the law to an accuracy; `None` if that fails.
pub(crate) type Builder = Box<dyn Fn(Accuracy) -> Option<Tabulated> + Send + Sync>;

pub(crate) struct Depths {
    build: Builder,
    /// The depth to which each table is trusted.
    depths: &'static [f64],
    /// Of the first table, in milliseconds.
    cost: f64,
    /// The error allowed in each table.
    tolerance: f64,
    /// How much deeper than they are trusted the tables go, for the number of terms.
    ln_count: f64,
    /// It serves both tails.
    first: Tabulated,
    bulk: Bulk,
    /// For each further depth, the laws for the lower and for the upper tail.
    deeper: Vec<[OnceLock<Option<Tabulated>>; 2]>,
}

impl Depths {
    /// The source with tables to these `depths` for a sum of `count` terms, each fitted to `tolerance`.
    pub fn source(
        build: Builder,
        cost: f64,
        depths: &'static [f64],
        count: usize,
        tolerance: f64,
    ) -> Result<Option<Box<dyn Source>>> {
        let ln_count = (count as f64).ln();
        let first = build(Accuracy {
            depth: depths[0] + ln_count + Accuracy::MARGIN,
            other_tail: None,
            tolerance,
        });
        let source = first.map(|first| Self {
            build,
            depths,
            cost,
            tolerance,
            ln_count,
            bulk: first.bulk(),
            first,
            deeper: (1..depths.len()).map(|_| Default::default()).collect(),
        });
        Ok(source.map(boxed))
    }

    fn law(&self, index: usize, side: Side) -> Result<Option<&Tabulated>> {
        if index == 0 {
            return Ok(Some(&self.first));
        }
        let reaching = |trusted: f64| trusted + self.ln_count + Accuracy::MARGIN;
        let law = progress::once(&self.deeper[index - 1][side as usize], || {
            progress::expect(1.5 * self.cost);
            Ok((self.build)(Accuracy {
                depth: reaching(self.depths[index] * if index < 2 { 1.0 } else { 1.1 }),
                // When the sum is far out on one side, no part of it is likelier than usual to be on the other.
                other_tail: Some((-side.sign(), reaching(10.0))),
                tolerance: self.tolerance.max(LEAST_TOLERANCES[index]),
            }))
        })?;
        Ok(law.as_ref())
    }

    /// What one table says, and whether a deeper one could say no more.
    fn read_from(&self, law: &Tabulated, depth: f64, asked: Quantity, x: f64) -> (Reading, bool) {
        let (table, y, [start, end]) = (&law.table, law.position(x), law.table.ends());
        if law.floor > 0.0 && x <= law.floor * (1.0 + law.rounding) && law.is_bounded {
            return (at_floor(law, asked, x), true);
        } else if !(start < y && y < end && table.at(y) > -depth) {
            return (Reading::AtMost(bound(law, depth, asked, x)), false);
        }
        let found = law.ln_value(asked, x);
        if asked != Quantity::Excess(Side::Upper) {
            let lost = (-depth - LEFT_OUT - table.at(y).min(0.0)).exp();
            return (Reading::Value(found.widened(lost)), true);
        }
        // With wide terms, much of the mean can lie beyond the table.
        let lost = (-depth - LEFT_OUT + end + law.scale.ln() - found.ln).exp();
        let allowed = self.tolerance * (-table.at(y) / 6.0).clamp(0.0, 12.0).exp();
        (Reading::Value(found.widened(lost)), lost <= allowed)
    }
}

/// All that a table can say of a point past its depth: an upper bound on the logarithm.
fn bound(law: &Tabulated, depth: f64, quantity: Quantity, x: f64) -> f64 {
    let edge = law.table.ends()[Side::of(law.position(x), law.table.mode()) as usize];
    let unit = match quantity {
        Quantity::Density => -(x - law.floor).max(law.floor * law.rounding).ln(),
        Quantity::Mass(_) => 0.0,
        Quantity::Excess(_) => x.ln(),
    };
    law.table.continued(edge).max(-depth) + TAIL_OVER_DENSITY + unit
}

/// The answer where x is below T's least value, or rounding cannot tell the two apart.
fn at_floor(law: &Tabulated, quantity: Quantity, x: f64) -> Reading {
    if x < law.floor * (1.0 - law.rounding) {
        return Reading::ZERO;
    }
    let (start, end) = law.table.span();
    let gap = 3.0 * law.floor * law.rounding;
    let y = law.position(law.floor + gap).clamp(start, end);
    let LnEstimate { ln, error } = law.table.mass(y, Side::Lower);
    match quantity {
        Quantity::Density => Reading::UNKNOWN,
        Quantity::Mass(_) => Reading::AtMost(ln + error),
        Quantity::Excess(_) => Reading::AtMost(ln + error + gap.ln()),
    }
}

impl Source for Depths {
    fn bulk(&self) -> Bulk {
        self.bulk
    }

    fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        let side = quantity.side(self.first.position(x), self.first.table.mode());
        let mut best = Reading::UNKNOWN;
        for (index, depth) in self.depths.iter().enumerate() {
            let Some(law) = self.law(index, side)? else {
                break;
            };
            let is_final;
            (best, is_final) = self.read_from(law, *depth, quantity, x);
            if is_final || best.suffices(0.0, negligible) {
                break;
            }
        }
        Ok(best)
    }

    fn end(&self, side: Side) -> Option<Estimate> {
        let law = &self.first;
        (side == Side::Lower).then_some(match law.is_bounded {
            true => Estimate::new(law.floor, law.floor * law.rounding),
            false => Estimate::new(0.0, law.floor),
        })
    }

    fn rule(&self, depth: f64, max_step: f64) -> Result<Option<Rule>> {
        let needed =
            (self.depths).partition_point(|trusted| trusted + 0.8 * Accuracy::MARGIN < depth);
        let mode = self.first.value(self.first.table.mode());
        let mut rule = Rule::default();
        for (side, within) in Side::BOTH.into_iter().zip([[0.0, mode], [mode, f64::MAX]]) {
            let mut deepest = (0..=needed.min(self.deeper.len())).rev();
            let law = deepest.find_map(|index| self.law(index, side).transpose());
            (law.unwrap_or(Ok(&self.first))?).cover(&mut rule, within, depth, max_step);
        }
        Ok(Some(rule))
    }
}
