//! A log density on the real line, as piecewise polynomials.
//!
//! Everything that is built from tables adds positive terms only, so tails keep their relative accuracy.

mod accuracy;
mod fit;
mod panel;

pub(crate) use accuracy::{Accuracy, Goal, error_growth};
pub(crate) use fit::Density;
pub(crate) use panel::{BASIS, Panel};

use std::f64::consts::LN_2;

use super::Side;
use crate::base::{LnEstimate, ln_sum, sums_from_ends};
use crate::numeric::quadrature::{ln_batch_integral, ln_integral};
use crate::numeric::roots::Search;

/// No table goes much past ± this: a ratio of two f64 stays within e^±1500.
const FARTHEST: f64 = 1600.0;
/// How much further the parabolas that extrapolate a table fall. Without them, whatever is built on
/// the table would meet a jump at its edge.
const EXTRAPOLATED_FALL: f64 = 40.0;

/// A normalised log density.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// The panels' edges. The first and last panels are extrapolated.
    edges: Vec<f64>,
    panels: Vec<Panel>,
    /// The log mass below each edge, and above it.
    masses: [Vec<LnEstimate>; 2],
    breakpoints: Vec<f64>,
    mode: f64,
    peak: f64,
    /// The largest error of a panel, scaled back to the peak.
    error: f64,
    /// How far the total mass was from 1, in its logarithm.
    mass_error: f64,
}

impl Table {
    /// Fits a density that has its bulk near `centre`, about `spread` wide. `None` if it vanishes
    /// there, or if what was found is far from a total mass of 1.
    pub fn fit(
        density: &mut Density<'_>,
        centre: f64,
        spread: f64,
        accuracy: Accuracy,
    ) -> Option<Self> {
        let start = (centre, density(centre, 0.5 * accuracy.tolerance));
        if !start.1.ln.is_finite() {
            return None;
        }
        let [left, right] = [-1.0, 1.0].map(|direction| {
            let mut side = fit::outwards(density, start, direction, spread, accuracy);
            let (edge, last) = side.last()?;
            side.push(extrapolation(*edge, last, direction));
            Some(side)
        });
        let (mut left, right) = (left?, right?);
        left.reverse();
        let (mut edges, panels): (Vec<_>, _) = left.into_iter().chain(right).unzip();
        edges.insert(edges.partition_point(|edge| *edge < centre), centre);
        Some(Self::finish(edges, panels, centre, accuracy)).filter(|table| table.mass_error < 0.01)
    }

    fn finish(edges: Vec<f64>, mut panels: Vec<Panel>, centre: f64, accuracy: Accuracy) -> Self {
        let (mut mode, mut peak, mut error) = (0.0, f64::MIN, 0.0_f64);
        let mut masses = Vec::with_capacity(panels.len());
        for (index, (panel, span)) in panels.iter().zip(edges.windows(2)).enumerate() {
            let accuracy = accuracy.toward((panel.middle - centre).signum());
            let mut top = f64::MIN;
            let mut height = |y: f64| {
                let ln = panel.at(y);
                top = top.max(ln);
                if ln > peak {
                    (mode, peak) = (y, ln);
                }
                ln
            };
            let shallow = panel.at(span[0]).max(panel.at(span[1]));
            let rounding = 1e-13 * error_growth(shallow).powi(2);
            let tolerance = rounding.min(0.3 * accuracy.allowed(shallow));
            masses.push(ln_integral(&mut height, span, tolerance).widened(panel.error));
            if index > 0 && index + 1 < panels.len() && top > Accuracy::MARGIN - accuracy.depth {
                error = error.max(panel.error / error_growth(top));
            }
        }
        let total = ln_sum(masses.iter().map(|mass| mass.ln));
        panels.iter_mut().for_each(|panel| panel.raise(-total));
        masses.iter_mut().for_each(|mass| mass.ln -= total);
        Self {
            breakpoints: breakpoints(&edges[1..edges.len() - 1]),
            masses: sums_from_ends(&masses, LnEstimate::ZERO, LnEstimate::plus),
            edges,
            panels,
            mode,
            peak,
            error,
            mass_error: total.abs(),
        }
    }

    /// The log density; −∞ outside [`Self::span`].
    pub fn at(&self, y: f64) -> f64 {
        match self.edges.partition_point(|&edge| edge <= y) {
            index if index == 0 || index == self.edges.len() => f64::NEG_INFINITY,
            index => self.panels[index - 1].at(y),
        }
    }

    /// Replaces each y by the log density there. It is quickest if neighbours are close.
    pub fn at_each(&self, points: &mut [f64]) {
        let mut rest = points;
        while let Some(&y) = rest.first() {
            let index = self.edges.partition_point(|&edge| edge <= y);
            let (mut count, panel) = (1, self.panels.get(index.wrapping_sub(1)));
            if let Some(panel) = panel {
                let span = self.edges[index - 1]..self.edges[index];
                count += rest[1..].iter().take_while(|y| span.contains(y)).count();
                panel.at_each(&mut rest[..count]);
            } else {
                rest[0] = f64::NEG_INFINITY;
            }
            rest = &mut rest[count..];
        }
    }

    /// The log density, with the extrapolation continued without end.
    pub fn continued(&self, y: f64) -> f64 {
        self.panel(y).1.at(y)
    }

    /// The log density within the span, with the error of its own panel.
    pub fn density(&self, y: f64) -> LnEstimate {
        let panel = self.panel(y).1;
        LnEstimate::new(panel.at(y), panel.error + self.mass_error)
    }

    /// The log density's slope.
    pub fn slope(&self, y: f64) -> f64 {
        self.panel(y).1.jet(y).slope
    }

    /// The mass below y, or above it, for y within the span.
    pub fn mass(&self, y: f64, side: Side) -> LnEstimate {
        let (index, panel) = self.panel(y);
        let edge = index + side as usize;
        if self.masses[side.other() as usize][edge].ln < -1.0 {
            return self.mass(y, side.other()).complement();
        }
        let (rest, end) = (self.masses[side as usize][edge], self.edges[edge]);
        let tolerance = panel.error.min(1e-11 * error_growth(rest.ln));
        let part = [end.min(y), end.max(y)];
        let part = ln_batch_integral(&mut |y| panel.at_each(y), &part, tolerance, false);
        (rest.plus(part.widened(panel.error))).widened(self.mass_error)
    }

    /// The integral of the density times e^`ln_weight`, from `from` to `to`.
    pub fn integral(&self, from: f64, to: f64, ln_weight: &dyn Fn(f64) -> f64) -> LnEstimate {
        let mut total = LnEstimate::ZERO;
        for (panel, span) in self.panels.iter().zip(self.edges.windows(2)) {
            let part = [span[0].max(from), span[1].min(to)];
            let tolerance = panel.error.clamp(1e-14, 1e-10);
            let part = ln_integral(&mut |y| panel.at(y) + ln_weight(y), &part, tolerance);
            total = total.plus(part.widened(panel.error + self.mass_error));
        }
        total
    }

    /// The first and the last of [`Self::edges`].
    pub fn ends(&self) -> [f64; 2] {
        [self.edges[1], self.edges[self.edges.len() - 2]]
    }

    /// Where the log density is finite.
    pub fn span(&self) -> (f64, f64) {
        (self.edges[0], self.edges[self.edges.len() - 1])
    }

    /// The edges of the fitted panels, without the extrapolated ones.
    pub fn edges(&self) -> &[f64] {
        &self.edges[1..self.edges.len() - 1]
    }

    /// Points between which the log density has no feature much narrower than their distance.
    pub fn breakpoints(&self) -> &[f64] {
        &self.breakpoints
    }

    pub fn mode(&self) -> f64 {
        self.mode
    }

    /// The median, roughly.
    pub fn middle(&self) -> f64 {
        let index = (self.masses[0].partition_point(|mass| mass.ln < -LN_2)).max(1);
        let (from, to) = (self.edges[index - 1], self.edges[index]);
        let miss = |y: f64| (self.mass(y, Side::Lower).ln.exp() - 0.5, self.at(y).exp());
        let search = Search::within(from, to).to(0.1 * self.width());
        (search.root(self.mode.clamp(from, to), miss)).unwrap_or(self.mode)
    }

    /// The standard deviation of the normal density with the same height.
    pub fn width(&self) -> f64 {
        0.4 * (-self.peak).exp()
    }

    /// The error of the fit near the peak. Deeper down it is at most linear in the depth.
    pub fn error(&self) -> f64 {
        self.error.max(self.mass_error)
    }

    /// Becomes the table of Y − `amount`.
    pub fn shift(&mut self, amount: f64) {
        let middles = self.panels.iter_mut().map(|panel| &mut panel.middle);
        let places = self.edges.iter_mut().chain(&mut self.breakpoints);
        places.chain(middles).for_each(|place| *place -= amount);
        self.mode -= amount;
    }

    fn panel(&self, y: f64) -> (usize, &Panel) {
        let index = self.edges().partition_point(|&edge| edge <= y);
        (index, &self.panels[index])
    }
}

/// The parabola that continues the last panel.
fn extrapolation(edge: f64, last: &Panel, direction: f64) -> (f64, Panel) {
    let jet = last.jet(edge);
    let run = if direction * jet.slope < 0.0 {
        jet.run(direction, EXTRAPOLATED_FALL + 0.02 * jet.value.abs())
    } else {
        0.0
    };
    let outer = edge + direction * run.min(FARTHEST).max(1e-12 * edge.abs());
    let (from, to) = (edge.min(outer), edge.max(outer));
    let values = BASIS.points(from, to).map(|y| jet.ahead(y - edge));
    let parabola = &BASIS.series(&values)[..3];
    (outer, Panel::new(from, to, parabola, 1.0))
}

/// Splits the edges into runs that are at most forty of their narrowest panels long.
fn breakpoints(edges: &[f64]) -> Vec<f64> {
    let (mut start, mut narrowest) = (edges[0], f64::INFINITY);
    let mut marks = Vec::new();
    // A side's last panel is cut to the depth, so its width says nothing.
    for (index, span) in edges.windows(2).enumerate() {
        let is_last = index == 0 || index + 2 == edges.len();
        let width = if is_last { f64::MAX } else { span[1] - span[0] };
        narrowest = narrowest.min(width);
        if span[1] - start > 40.0 * narrowest {
            marks.push(span[0]);
            (start, narrowest) = (span[0], width);
        }
    }
    marks
}
