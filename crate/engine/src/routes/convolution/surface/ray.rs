//! Where a ray from the viewpoint meets the surface.

use super::excess::Scaled;
use super::linear::Vector;
use crate::numeric::roots::Search;

/// The excess along rays from one point, in units of its value on the surface.
pub(super) struct Ray<'a> {
    excess: &'a Scaled<'a>,
    /// For each term: aᵢ, dᵢ at the point, and dᵢ's rate along the ray.
    lines: Vec<(Vector, f64, f64)>,
    /// g·δ at the point.
    base: f64,
}

impl<'a> Ray<'a> {
    pub fn new(excess: &'a Scaled<'a>, terms: &[(f64, Vector)], point: &Vector) -> Self {
        let lines = terms.iter().map(|(_, a)| (*a, a.dot(point), 0.0)).collect();
        Self {
            excess,
            lines,
            base: excess.tilt.dot(point),
        }
    }

    /// The multiple of `step`, up to `limit`, at which the excess reaches 1, and its slope there.
    pub fn hit(&mut self, step: &Vector, guess: f64, limit: f64) -> Option<(f64, f64)> {
        self.lines.iter_mut().for_each(|l| l.2 = l.0.dot(step));
        let drift = self.excess.tilt.dot(step);
        let mut hit = None;
        // The search is in the logarithm of the length, and ends as soon as one more step is certain.
        let miss = |ln_length: f64| {
            let length = ln_length.exp().min(limit);
            let (mut value, mut slope) = (self.base + length * drift, drift);
            let (mut second, mut third) = (0.0, 0.0);
            for (i, (_, start, rate)) in self.lines.iter().enumerate() {
                let share = self.excess.share(i, start + length * rate);
                value += share[0];
                slope += share[1] * rate;
                second += share[2] * rate * rate;
                third += share[2] * rate * rate * rate;
            }
            // Halley's method nearby, and Newton's on the logarithm from afar.
            let newton = (1.0 - value) / slope;
            let skew = newton * second / slope;
            let change = match skew.abs() < 0.5 {
                true => newton / (1.0 + 0.5 * skew),
                false => -value.ln() * value / slope,
            };
            // What is left after this change is of third order.
            let is_close = skew.abs() < 1e-5 && (newton * newton * third).abs() < 1e-10 * slope;
            if is_close && newton.abs() < length {
                let slope = slope + change * (second + 0.5 * change * third);
                hit = Some((length + change, slope));
                return (0.0, 1.0);
            } else if length == limit && value < 1.0 {
                return (f64::NAN, f64::NAN);
            }
            let step = (change / length).ln_1p();
            (value - 1.0, ((1.0 - value) / step).max(0.0))
        };
        let root = Search::anywhere(1.5).root(guess.min(limit).ln(), miss);
        root.ok().and(hit)
    }
}
