//! The sum given one value of the factor, as its quantile function.

use crate::base::{ln_add, smallest};
use crate::law::table::{Accuracy, BASIS, Panel, Table, error_growth};
use crate::law::{Side, Tabulated};
use crate::numeric::chebyshev::remainder;
use crate::numeric::roots::Search;
use crate::numeric::special::{ln_norm_cdf, ln_phi};

/// The most panels of one conditional law.
const MOST_PANELS: usize = 200;

/// Given the factor, ln T = `ln_size` + Q(W) for a standard normal W.
pub(super) struct Conditional {
    pub factor: f64,
    pub ln_size: f64,
    /// The relative error in the density that Q describes, near its peak.
    pub error: f64,
    edges: Vec<f64>,
    /// Q and its slope.
    panels: Vec<(Panel, Panel)>,
}

impl Conditional {
    /// For T = e^`ln_constant` + e^`ln_unit`·R, where R has the given law.
    pub fn new(
        factor: f64,
        ln_constant: f64,
        ln_unit: f64,
        law: &Tabulated,
        accuracy: Accuracy,
    ) -> Option<Self> {
        let ln_scale = ln_unit + law.scale.ln();
        let ln_size = ln_add(ln_constant, ln_scale);
        let point = |y: f64, score: f64| {
            let height = if ln_constant.is_finite() {
                ln_add(ln_constant - ln_size, ln_scale - ln_size + y)
            } else {
                y
            };
            let ln_slope = ln_phi(score) - law.table.continued(y) + ln_scale - ln_size + y - height;
            (height, ln_slope.exp())
        };
        let reach = (2.0 * (accuracy.depth - 0.5 * Accuracy::MARGIN)).sqrt();
        let mut conditional = Self {
            factor,
            ln_size,
            error: 0.0,
            edges: vec![-reach],
            panels: Vec::new(),
        };
        let trusted = (2.0 * (accuracy.depth - Accuracy::MARGIN)).sqrt();
        let mut ends = vec![reach, trusted, 0.35 * reach, 0.0, -0.35 * reach, -trusted];
        let mut start = law.table.edges()[0];
        while let (Some(&to), Some(&from)) = (ends.last(), conditional.edges.last()) {
            let (mut y, mut last) = (start, from);
            let points = BASIS.points(from, to).map(|score| {
                let guess = y + (score - last) * (ln_phi(last) - law.table.continued(y)).exp();
                let guess = if score > from { guess } else { y };
                (y, last) = (invert(&law.table, score, guess).unwrap_or(f64::NAN), score);
                point(y, score)
            });
            if points.iter().any(|point| point.0.is_nan()) {
                return None;
            }
            let heights = BASIS.series(&points.map(|point| point.0));
            let slopes = BASIS.series(&points.map(|point| point.1));
            let least = smallest(points.map(|point| point.1));
            let miss = remainder(&slopes) / least;
            let ln_density = ln_phi(from.abs().min(to.abs()));
            // Rounding y moves the slope by this much, and the table's own error is a floor too.
            let noise = 8.0 * f64::EPSILON * (slopes[0] + y.abs() * (1.0 + to.abs())) / least
                + smallest([y, start].map(|y| law.table.density(y).error));
            let allowed = accuracy.allowed(ln_density).max(1e-12) + noise.min(1e-5);
            let has_room = conditional.panels.len() + ends.len() < MOST_PANELS;
            if miss > allowed && to - from > 1e-3 && has_room {
                ends.push(0.5 * (from + to));
                continue;
            }
            if from.abs().min(to.abs()) < trusted {
                conditional.error = conditional.error.max(miss / error_growth(ln_density));
            }
            let panels = [heights, slopes].map(|series| Panel::new(from, to, &series, 0.0));
            conditional.panels.push(panels.into());
            conditional.edges.push(to);
            ends.pop();
            start = y;
        }
        conditional.error += law.total_error();
        Some(conditional)
    }

    /// Q and its slope at a score. Past the ends, Q goes straight on.
    pub fn at(&self, score: f64) -> (f64, f64) {
        let inner = &self.edges[1..self.edges.len() - 1];
        let (height, slope) = &self.panels[inner.partition_point(|&edge| edge <= score)];
        let within = score.clamp(self.edges[0], self.edges[inner.len() + 1]);
        let slope = slope.at(within);
        (height.at(within) + (score - within) * slope, slope)
    }
}

/// The y that has the same mass below it as `score` has.
fn invert(table: &Table, score: f64, guess: f64) -> Option<f64> {
    let (low, high) = table.span();
    let (side, target) = (Side::of(score, 0.0), ln_norm_cdf(-score.abs()));
    let start = Some(guess).filter(|guess| (low..high).contains(guess));
    let miss = |y: f64| {
        let mass = table.mass(y, side).ln;
        let slope = (table.continued(y) - mass).exp();
        (side.sign() * (target - mass), slope)
    };
    // Newton's last step squares this error.
    let search = Search::within(low, high).to(1e-7 * table.width() / (1.0 + score.abs()));
    search.root(start.unwrap_or(table.mode()), miss).ok()
}
