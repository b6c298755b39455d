//! The distribution of a positive variable, T = floor + scale·e^Y, with Y's log density tabulated.

use super::table::{Accuracy, Density, Table};
use super::{Bulk, Quantity, Rule, Side, cover};
use crate::base::{LnEstimate, ln_add, ln_sub};
use crate::numeric::special::ln_phi;

/// An inherited error ε moves a value at the depth d by at most ε·(2 + √(2d) + d/4): once through the
/// value and once through the normalisation, by Pinsker's inequality, and as the tables' own errors grow.
fn amplification(depth: f64) -> f64 {
    2.0 + (2.0 * depth).sqrt() + 0.25 * depth
}

/// Y is kept centred on its mode, so that a narrow density loses nothing to rounding.
#[derive(Clone, Debug)]
pub(crate) struct Tabulated {
    pub floor: f64,
    /// If not, T can be below the floor, though less likely than the table reaches.
    pub is_bounded: bool,
    pub scale: f64,
    pub table: Table,
    /// The errors of the tables that this one was computed from: see [`Self::total_error`].
    pub inherited: f64,
    /// The relative rounding in `floor` and `scale`.
    pub rounding: f64,
}

impl Tabulated {
    /// Tabulates Y from its log `density`, whose bulk is near 0 and about `spread` wide.
    pub fn fit(
        floor: f64,
        scale: f64,
        density: &mut Density<'_>,
        spread: f64,
        accuracy: Accuracy,
    ) -> Option<Self> {
        let mut table = Table::fit(density, 0.0, spread, accuracy)?;
        let mut centred = scale;
        if table.mode().abs() > 3.0 * table.width() {
            centred *= table.mode().exp();
            table.shift(ln_ratio(centred, scale));
        }
        Some(Self {
            floor,
            is_bounded: true,
            scale: centred,
            table,
            inherited: 0.0,
            rounding: f64::EPSILON,
        })
    }

    /// The law of exp(μ + σN).
    pub fn lognormal(mu: f64, sigma: f64, accuracy: Accuracy) -> Option<Self> {
        let ln_sigma = sigma.ln();
        let mut density = |y: f64, _| LnEstimate::new(ln_phi(y / sigma) - ln_sigma, 0.0);
        let law = Self::fit(0.0, mu.exp(), &mut density, sigma, accuracy)?;
        Some(law.inheriting(0.0, f64::EPSILON * (1.0 + 0.5 * mu.abs())))
    }

    /// Records the error and the rounding of what this law was computed from.
    pub fn inheriting(mut self, inherited: f64, rounding: f64) -> Self {
        (self.inherited, self.rounding) = (inherited, rounding);
        self
    }

    /// The size of all the errors in and behind this table.
    ///
    /// The errors of independent parts add in squares. Conditioning on an event of probability
    /// e^−d moves the parts' laws by relative entropies that add up to d at most, so by Pinsker's
    /// inequality their errors εᵢ move the event's probability by √(2d·Σεᵢ²) at most.
    pub fn total_error(&self) -> f64 {
        self.inherited + self.table.error()
    }

    /// The value of Y at which T = x; −∞ at and below the floor.
    pub fn position(&self, x: f64) -> f64 {
        ln_ratio((x - self.floor).max(0.0), self.scale)
    }

    /// The value of T at which Y = y.
    pub fn value(&self, y: f64) -> f64 {
        self.floor + self.scale * y.exp()
    }

    pub fn bulk(&self) -> Bulk {
        let middle = self.table.middle();
        Bulk {
            centre: self.value(middle),
            width: self.scale * middle.exp() * self.table.width().sinh(),
        }
    }

    /// `quantity` at an x whose position is within the table's span.
    pub fn ln_value(&self, quantity: Quantity, x: f64) -> LnEstimate {
        let (table, y) = (&self.table, self.position(x));
        let (start, end) = table.span();
        let (ln_scale, ln_rise) = (self.scale.ln(), (x - self.floor).ln());
        let units = ln_rise.abs() + ln_scale.abs();
        // No tail's logarithm is steeper than this, in y. It caps a slope that rounding has spoilt.
        let steepest = table.slope(y).abs() + 1.0 + 9.0 / table.width();
        match quantity {
            Quantity::Density => {
                let slope = (table.slope(y) - 1.0).abs();
                self.with_errors(table.density(y).times(-ln_rise), x, slope, units)
            }
            Quantity::Mass(side) => {
                let mass = table.mass(y, side);
                let slope = (table.density(y).ln - mass.ln).exp();
                self.with_errors(mass, x, slope.min(steepest), 0.0)
            }
            Quantity::Excess(side) => {
                let excess = match side {
                    Side::Lower => table.integral(start, y, &|u| ln_sub(y, u)),
                    Side::Upper => table.integral(y, end, &|u| ln_sub(u, y)),
                };
                let slope = (y + table.mass(y, side).ln - excess.ln).exp();
                let found = excess.times(ln_scale).widened(self.rounding);
                self.with_errors(found, x, slope.min(steepest), units)
            }
        }
    }

    /// Adds what a value at x inherits, and the rounding of its position and of the `units` in its logarithm.
    fn with_errors(&self, found: LnEstimate, x: f64, slope: f64, units: f64) -> LnEstimate {
        let y = self.position(x);
        let depth = (-self.table.continued(y) - self.table.width().min(1.0).ln()).max(0.0);
        let inherited = self.inherited * amplification(depth);
        let moved = self.rounding * x / (x - self.floor) + f64::EPSILON * (0.5 + y.abs());
        let rounding = f64::EPSILON * (2.0 * found.ln.abs() + units);
        LnEstimate::new(found.ln, found.error + inherited + moved * slope + rounding)
    }

    /// Extends a rule for ln T over the x `within` a range, down to where Y's density is e^−`depth`.
    pub fn cover(&self, rule: &mut Rule, within: [f64; 2], depth: f64, max_step: f64) {
        let [low, high] = within.map(|x| self.position(x));
        let (ln_floor, ln_scale) = (self.floor.ln(), self.scale.ln());
        let point = |y: f64| (ln_add(ln_floor, ln_scale + y), self.table.continued(y));

        let cell = |span: &[f64]| (span[0].max(low), span[1].min(high));
        let mut cells = Vec::from_iter(self.table.edges().windows(2).rev().map(cell));
        while let Some((from, to)) = cells.pop() {
            let middle = 0.5 * (from + to);
            let [a, b, c] = [from, middle, to].map(|y| self.table.continued(y));
            let top = a.max(b).max(c);
            // Within these bounds, sixteen points integrate the density to 1e-14 of its peak.
            let gentle = (a - c).abs() <= 12.0 + 0.1 * top.abs()
                && (a + c - 2.0 * b).abs() <= 3.0 + 0.1 * top.abs();
            if top < -depth || from >= to {
                continue;
            }
            if gentle || !(from < middle && middle < to) {
                let share = (ln_scale + to - point(to).0).exp();
                rule.extend(cover(from, to, max_step / share, &point));
            } else {
                cells.extend([(middle, to), (from, middle)]);
            }
        }
    }
}

/// ln(a/b), to a small relative error also when a is close to b, and when a/b overflows.
fn ln_ratio(a: f64, b: f64) -> f64 {
    match a / b {
        0.5..2.0 => ((a - b) / b).ln_1p(),
        ratio if ratio.is_normal() => ratio.ln(),
        _ => a.ln() - b.ln(),
    }
}
