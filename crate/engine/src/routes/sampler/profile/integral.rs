//! Integrals over one side of the curve.

use std::sync::LazyLock;

use super::march::Flank;
use super::{NODES, Noisy};
use crate::numeric::quadrature::gauss_legendre;

/// The most that the integrand's logarithm changes over one application of the rule.
const MOST_CHANGE: f64 = 4.0;
/// A slope that is too steep for the rule: over a panel, it falls by more than this.
const STEEP: f64 = 1e7;

static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss_legendre(10));

/// What the density is multiplied by.
#[derive(Clone, Copy, Debug)]
pub(super) enum Weight {
    One,
    /// |e^(Y − y) − 1|, where the integral starts at y.
    Gap,
}

impl Flank {
    /// The integral outward from `distance`.
    pub fn beyond(&mut self, distance: f64, weight: Weight) -> Noisy {
        let panel = self.panel(distance);
        let (slope, width) = (panel.slope(distance), panel.width);
        if -slope * width > STEEP.max(1e3 * width) {
            // The density is exponential, and the weight linear, over all that matters.
            let ln_weight = self.ln_weight(weight, -slope.recip());
            return self
                .density(distance)
                .scaled(ln_weight - (-slope).ln())
                .widened(0.01);
        }
        self.integral(distance, f64::INFINITY, weight)
    }

    fn ln_weight(&self, weight: Weight, past: f64) -> f64 {
        match weight {
            Weight::One => 0.0,
            Weight::Gap => (self.sign * past).max(0.0) + (-(-past).exp_m1()).ln(),
        }
    }

    /// Stops once the rest, taken as exponential, is far below the tolerance.
    fn integral(&mut self, start: f64, end: f64, weight: Weight) -> Noisy {
        let growth = if matches!(weight, Weight::One) {
            0.0
        } else {
            1.0
        };

        let (mut total, mut from) = (Noisy::ZERO, start);
        while from < end {
            let panel = self.panel(from);
            let slope = panel.slope(from);
            let reach = MOST_CHANGE / (slope.abs() + growth);
            let to = (from + reach).max(from.next_up()).min(panel.to()).min(end);
            total = total.plus(&self.stretch(start, from, to, weight));
            // The value at the stretch's end comes from its own panel, so that no other is laid.
            let panel = self.panel(from);
            let (ln_density, slope) = (panel.ln_density(&panel.basis(to)), panel.slope(to));
            let decay = -slope - growth * self.sign.max(0.0);
            let ln_rest = ln_density + self.ln_weight(weight, to - start) - decay.ln();
            if ln_rest - total.ln < self.negligible || to > 2e3 + 2.0 * start {
                let rest = if decay > 0.0 {
                    Noisy::certain(ln_rest, 1.0)
                } else {
                    Noisy::ZERO
                };
                return total.plus(&rest);
            }
            from = to;
        }
        total
    }

    /// The integral over a stretch within one panel.
    fn stretch(&mut self, start: f64, from: f64, to: f64, weight: Weight) -> Noisy {
        let half = 0.5 * (to - from);
        let (mut shares, mut sum, mut scale) = ([0.0; NODES], 0.0, None);
        for (node, size) in RULE.iter() {
            let step = half * (1.0 + node);
            let ln_weight = self.ln_weight(weight, from - start + step);
            let panel = self.panel(from);
            let basis = panel.basis(from + step);
            let ln = panel.ln_density(&basis) + ln_weight;
            let part = size * (ln - *scale.get_or_insert(ln)).min(600.0).exp();
            shares
                .iter_mut()
                .zip(basis)
                .for_each(|(share, b)| *share += part * b);
            sum += part;
        }
        let ln = scale.unwrap_or(0.0) + (half * sum).ln();
        Noisy {
            ln,
            ..self.panel(from).mix(&shares.map(|share| share / sum))
        }
    }
}
