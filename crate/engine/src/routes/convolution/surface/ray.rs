//! Where a ray from the viewpoint meets the surface.

use super::excess::Scaled;
use super::linear::{Vector, dot};

/// The excess along rays from one point, in units of the level.
pub(super) struct Ray<'a> {
    excess: &'a Scaled<'a>,
    /// For each term: aᵢ, dᵢ at the point, and dᵢ's rate along the ray.
    lines: Vec<(Vector, f64, f64)>,
    /// g·δ at the point.
    base: f64,
}

impl<'a> Ray<'a> {
    pub fn new(excess: &'a Scaled<'a>, terms: &[(f64, Vector)], point: &Vector) -> Self {
        Self {
            excess,
            lines: terms
                .iter()
                .map(|(_, a)| (*a, dot(a, point), 0.0))
                .collect(),
            base: dot(&excess.tilt, point),
        }
    }

    /// The multiple of `step`, up to `limit`, at which the excess reaches 1, and its slope there.
    pub fn hit(&mut self, step: &Vector, guess: f64, limit: f64) -> Option<(f64, f64)> {
        self.lines
            .iter_mut()
            .for_each(|line| line.2 = dot(&line.0, step));
        let drift = dot(&self.excess.tilt, step);
        let (mut low, mut high, mut length) = (0.0, f64::INFINITY, guess.min(limit));
        for _ in 0..120 {
            let (mut value, mut slope, mut bend, mut twist) =
                (self.base + length * drift, drift, 0.0, 0.0);
            for (i, (_, start, rate)) in self.lines.iter().enumerate() {
                let share = self.excess.share(i, start + length * rate);
                value += share[0];
                slope += share[1] * rate;
                bend += share[2] * rate * rate;
                twist += share[2] * rate * rate * rate;
            }
            *(if value < 1.0 { &mut low } else { &mut high }) = length;
            // Halley's method nearby, and Newton's on the logarithm from afar.
            let newton = (1.0 - value) / slope;
            let skew = newton * bend / slope;
            let change = if skew.abs() < 0.5 {
                newton / (1.0 + 0.5 * skew)
            } else {
                -value.ln() * value / slope
            };
            // What is left after this change is of third order.
            if slope > 0.0
                && skew.abs() < 1e-5
                && (newton * newton * twist).abs() < 1e-10 * slope
                && newton.abs() < length
            {
                return Some((
                    length + change,
                    slope + change * (bend + 0.5 * change * twist),
                ));
            }
            let next = length + change;
            length = if slope > 0.0 && low < next && next < high.min(1e3 * length).min(limit) {
                next
            } else if high.is_finite() {
                if low > 0.0 {
                    (low * high).sqrt()
                } else {
                    0.1 * high
                }
            } else if length < limit {
                (length * length.clamp(4.0, 1e3)).min(limit)
            } else {
                break;
            };
        }
        None
    }
}
