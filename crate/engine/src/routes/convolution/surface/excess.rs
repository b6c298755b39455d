//! The convex function T(u) − floor, where T = Σ exp(μᵢ + aᵢ·u), and the path down to its minimum.

use nalgebra::Matrix3;

use super::linear::{Metric, Vector};
use crate::base::{largest, ln_sum, smallest};
use crate::numeric::special::exp_remainder;

/// T − floor, as a function of the step δ from the `anchor` at which T equals the floor.
///
/// It is summed as g·δ + Σ sᵢ(e^dᵢ − 1 − dᵢ) with dᵢ = aᵢ·δ, which does not cancel near a minimum.
pub(super) struct Excess {
    /// ln sᵢ, the terms at the anchor, and aᵢ.
    pub terms: Vec<(f64, Vector)>,
    pub anchor: Vector,
    /// 0 if T has no floor within reach; the anchor is then the origin, and the excess is T itself.
    pub floor: f64,
    /// Whether the anchor is T's minimum, so that g = 0. If not, T is only known to be above the
    /// floor within the reach.
    pub is_bounded: bool,
    /// The floor's relative uncertainty, beyond rounding.
    pub floor_error: f64,
}

/// The excess in units of e^`ln_unit`.
pub(super) struct Scaled<'a> {
    excess: &'a Excess,
    ln_unit: f64,
    /// sᵢ in those units, if there is a floor.
    sizes: Vec<f64>,
    /// g in those units.
    pub tilt: Vector,
}

/// The excess at a point, with its gradient, and the metric I + its Hessian.
pub(super) struct Local {
    pub value: f64,
    pub gradient: Vector,
    pub metric: Metric,
}

impl Excess {
    /// Finds the floor of T within `reach` of the origin.
    pub fn new(terms: Vec<(f64, Vector)>, reach: f64) -> Self {
        let whole = Self {
            terms,
            anchor: Vector::zeros(),
            floor: 0.0,
            is_bounded: true,
            floor_error: 0.0,
        };
        let steepest = largest(whole.terms.iter().map(|(_, a)| a.norm()));
        let ln_start = ln_sum(whole.terms.iter().map(|term| term.0));
        let (mut u, mut ln_unit) = (Vector::zeros(), ln_start + (steepest * steepest).ln() + 2.0);
        while ln_unit > (ln_start - 500.0).max(-650.0) {
            let local = whole.in_units(ln_unit).settle(&mut u, 1e-9);
            let distance = u.norm();
            // Beyond this pull, rounding in the gradient would move the point along a flat direction.
            let is_bounded = local.value * steepest > 1e13;
            if is_bounded || distance > reach {
                return whole.anchored(u, ln_unit, is_bounded && distance <= reach.min(1e6));
            }
            ln_unit -= 1.5;
        }
        whole
    }

    /// Sets the floor at `anchor`, the point of the path at `ln_unit`, or at the minimum next to it.
    fn anchored(mut self, mut anchor: Vector, ln_unit: f64, is_bounded: bool) -> Self {
        for pass in 0..if is_bounded { 4 } else { 0 } {
            let local = self.in_units(ln_unit).at(&anchor);
            self.floor_error = local.gradient.norm() / local.value * (anchor.norm() + 5.0);
            if pass < 3 {
                anchor -= local.metric.stretch(&local.metric.whiten(&local.gradient));
            }
        }
        for (ln_size, a) in &mut self.terms {
            *ln_size += a.dot(&anchor);
            self.floor += ln_size.exp();
        }
        (self.anchor, self.is_bounded) = (anchor, is_bounded);
        self
    }

    pub fn in_units(&self, ln_unit: f64) -> Scaled<'_> {
        let ln_sizes = self.terms.iter().map(|term| term.0 - ln_unit);
        let sizes =
            Vec::from_iter(ln_sizes.map(|ln| if self.floor > 0.0 { ln.exp() } else { 0.0 }));
        let pulls = sizes.iter().zip(&self.terms).map(|(s, (_, a))| a * *s);
        let tilt = pulls.filter(|_| !self.is_bounded).sum();
        Scaled {
            excess: self,
            ln_unit,
            sizes,
            tilt,
        }
    }
}

impl Scaled<'_> {
    /// Term i's share of the excess at dᵢ = d, and that share's first two derivatives.
    pub fn share(&self, i: usize, d: f64) -> [f64; 3] {
        let size = self.sizes[i];
        if d.abs() < 0.25 && size > 0.0 {
            let rest = size * exp_remainder(d);
            return [rest, rest + size * d, rest + size * (1.0 + d)];
        }
        let whole = (self.excess.terms[i].0 - self.ln_unit + d).min(600.0).exp();
        [whole - size * (1.0 + d), whole - size, whole]
    }

    pub fn at(&self, step: &Vector) -> Local {
        let mut local = Local {
            value: self.tilt.dot(step),
            gradient: self.tilt,
            metric: Metric(Matrix3::identity()),
        };
        for (i, (_, a)) in self.excess.terms.iter().enumerate() {
            let [value, slope, bend] = self.share(i, a.dot(step));
            local.value += value;
            local.gradient += a * slope;
            local.metric.add(a * bend.sqrt());
        }
        local
    }

    /// Moves `step` to the minimum of |u|²/2 + excess, by Newton's method, to within `close` in the metric.
    pub fn settle(&self, step: &mut Vector, close: f64) -> Local {
        for _ in 0..60 {
            let local = self.at(step);
            let pull = (local.metric).whiten(&(local.gradient + *step + self.excess.anchor));
            if pull.norm() <= close + 1e-15 * local.value.abs().sqrt() {
                return local;
            }
            let newton = local.metric.stretch(&pull);
            // No term that matters may grow by more than a factor e in one step.
            let damping = |(ln_size, a): &(f64, Vector)| {
                let ln_bend = ln_size - self.ln_unit + a.dot(step) + a.norm_squared().ln();
                (1.0 + (-2.0 - ln_bend).max(0.0)) / (-a.dot(&newton)).max(1e-300)
            };
            *step -= newton * smallest(self.excess.terms.iter().map(damping)).min(1.0);
        }
        self.at(step)
    }
}
