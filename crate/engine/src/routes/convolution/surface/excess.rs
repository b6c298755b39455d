//! The convex function T(u) − floor, where T = Σ exp(μᵢ + aᵢ·u), and the path down to its minimum.

use super::linear::{Metric, ORIGIN, Vector, along, dot, scaled};
use crate::numeric::special::ln_sum;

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
            anchor: ORIGIN,
            floor: 0.0,
            is_bounded: true,
            floor_error: 0.0,
        };
        let steepest = whole
            .terms
            .iter()
            .fold(0.0, |most, (_, a)| dot(a, a).sqrt().max(most));
        let ln_start = ln_sum(whole.terms.iter().map(|term| term.0));
        let (mut u, mut ln_unit) = (ORIGIN, ln_start + (steepest * steepest).ln() + 2.0);
        while ln_unit > (ln_start - 500.0).max(-650.0) {
            let local = whole.in_units(ln_unit).settle(&mut u, 1e-9);
            let distance = dot(&u, &u).sqrt();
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
    fn anchored(&self, mut anchor: Vector, ln_unit: f64, is_bounded: bool) -> Self {
        let mut floor_error = 0.0;
        for pass in 0..if is_bounded { 4 } else { 0 } {
            let Local {
                value,
                gradient,
                metric,
            } = self.in_units(ln_unit).at(&anchor);
            floor_error =
                dot(&gradient, &gradient).sqrt() / value * (dot(&anchor, &anchor).sqrt() + 5.0);
            if pass < 3 {
                anchor = along(&anchor, -1.0, &metric.stretch(&metric.whiten(&gradient)));
            }
        }
        let terms: Vec<(f64, Vector)> = self
            .terms
            .iter()
            .map(|(mu, a)| (mu + dot(a, &anchor), *a))
            .collect();
        Self {
            floor: terms.iter().map(|term| term.0.exp()).sum(),
            terms,
            anchor,
            is_bounded,
            floor_error,
        }
    }

    pub fn in_units(&self, ln_unit: f64) -> Scaled<'_> {
        let size = |term: &(f64, Vector)| {
            if self.floor > 0.0 {
                (term.0 - ln_unit).exp()
            } else {
                0.0
            }
        };
        let sizes: Vec<f64> = self.terms.iter().map(size).collect();
        let pull = |sum: Vector, (size, term): (&f64, &(f64, Vector))| along(&sum, *size, &term.1);
        let tilt = if self.is_bounded {
            ORIGIN
        } else {
            sizes.iter().zip(&self.terms).fold(ORIGIN, pull)
        };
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
            const SERIES: [f64; 11] = {
                let mut series = [0.5; 11];
                let mut k = 1;
                while k < series.len() {
                    series[k] = series[k - 1] / (k + 2) as f64;
                    k += 1;
                }
                series
            };
            let rest = size * d * d * SERIES.iter().rev().fold(0.0, |sum, c| sum * d + c);
            return [rest, rest + size * d, rest + size * (1.0 + d)];
        }
        let whole = (self.excess.terms[i].0 - self.ln_unit + d).min(600.0).exp();
        [whole - size * (1.0 + d), whole - size, whole]
    }

    pub fn at(&self, step: &Vector) -> Local {
        let mut local = Local {
            value: dot(&self.tilt, step),
            gradient: self.tilt,
            metric: Metric::IDENTITY,
        };
        for (i, (_, a)) in self.excess.terms.iter().enumerate() {
            let [value, slope, bend] = self.share(i, dot(a, step));
            local.value += value;
            local.gradient = along(&local.gradient, slope, a);
            local.metric.add(scaled(bend.sqrt(), a));
        }
        local
    }

    /// Moves `step` to the minimum of |u|²/2 + excess, by Newton's method, to within `close` in the metric.
    pub fn settle(&self, step: &mut Vector, close: f64) -> Local {
        for _ in 0..60 {
            let local = self.at(step);
            let pull = local.metric.whiten(&along(
                &along(&local.gradient, 1.0, step),
                1.0,
                &self.excess.anchor,
            ));
            if dot(&pull, &pull).sqrt() <= close + 1e-15 * local.value.abs().sqrt() {
                return local;
            }
            let newton = local.metric.stretch(&pull);
            // No term that matters may grow by more than a factor e in one step.
            let damping = self
                .excess
                .terms
                .iter()
                .fold(1.0_f64, |damping, (ln_size, a)| {
                    let ln_bend = ln_size - self.ln_unit + dot(a, step) + dot(a, a).ln();
                    damping.min((1.0 + (-2.0 - ln_bend).max(0.0)) / (-dot(a, &newton)).max(1e-300))
                });
            *step = along(step, -damping, &newton);
        }
        self.at(step)
    }
}
