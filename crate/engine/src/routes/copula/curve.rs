//! A positive function whose logarithm is taken as piecewise linear, to integrate or to draw from.

use crate::base::{ln_add, sums_from_ends};
use crate::law::Side;

/// A curve is followed until it is this many e-folds below its peak.
const DEPTH: f64 = 26.0;
/// The most segments each way, which a smooth function never needs.
const MOST_SEGMENTS: usize = 100_000;

struct Segment {
    from: f64,
    to: f64,
    /// The logarithm at the two ends.
    heights: [f64; 2],
}

impl Segment {
    fn height(&self, x: f64) -> f64 {
        self.heights[0]
            + (self.heights[1] - self.heights[0]) * (x - self.from) / (self.to - self.from)
    }

    fn ln_integral(&self, from: f64, to: f64) -> f64 {
        let [a, b] = [from, to].map(|x| self.height(x));
        let fall = (a - b).abs().max(1e-300);
        a.max(b) + ((to - from) * -(-fall).exp_m1() / fall).ln()
    }
}

pub(super) struct Curve {
    segments: Vec<Segment>,
    /// The logarithms of the integrals below each segment, and above each, with the total last or first.
    integrals: [Vec<f64>; 2],
}

impl Curve {
    /// Follows the logarithm `ln` to within `accuracy`, over all of `span` and on through any dip that
    /// is shallower than `dip`. Beyond the span it also stops once it has risen by `rise`.
    pub fn new(
        mut ln: impl FnMut(f64) -> f64,
        span: [f64; 2],
        accuracy: f64,
        dip: f64,
        rise: f64,
    ) -> Self {
        let mut ln = |x: f64| ln(x).max(-1e100);
        let mut segments = Vec::new();
        for (sign, end) in [(-1.0, span[0]), (1.0, span[1])] {
            let (mut step, mut last) = (0.01 * sign, (span[0], ln(span[0])));
            let (mut peak, mut at_end) = (last.1, last.1);
            for _ in 0..MOST_SEGMENTS {
                let next = (last.0 + step, ln(last.0 + step));
                let bulge = ln(last.0 + 0.5 * step) - 0.5 * (last.1 + next.1);
                let allowed = accuracy * if last.1 < peak - 12.0 { 30.0 } else { 1.0 };
                if bulge.abs() > allowed && step.abs() > 1e-9 * (1.0 + last.0.abs()) {
                    step *= 0.6;
                    continue;
                }
                // A parabola's mean is 2/3 of its bulge above its chord.
                let [from, to] = if sign > 0.0 {
                    [last, next]
                } else {
                    [next, last]
                };
                let heights = [from.1, to.1].map(|height| height + bulge.min(allowed) * 2.0 / 3.0);
                let (from, to) = (from.0, to.0);
                segments.push(Segment { from, to, heights });
                if sign * (next.0 - end) < 0.0 {
                    (peak, at_end) = (next.1, next.1);
                } else if next.1 < (peak - DEPTH - dip).min(last.1)
                    || next.1 > at_end + rise
                    || next.0.abs() > 1e11
                {
                    break;
                }
                peak = peak.max(next.1);
                step *= if bulge.abs() < allowed / 2.0 {
                    1.3
                } else {
                    1.0
                };
                last = next;
            }
            if sign < 0.0 {
                segments.reverse();
            }
        }
        let parts = Vec::from_iter(segments.iter().map(|s| s.ln_integral(s.from, s.to)));
        Self {
            integrals: sums_from_ends(&parts, f64::NEG_INFINITY, ln_add),
            segments,
        }
    }

    fn find(&self, x: f64) -> (usize, &Segment) {
        let index = self.segments[..self.segments.len() - 1].partition_point(|s| s.to < x);
        (index, &self.segments[index])
    }

    pub fn ln_total(&self) -> f64 {
        self.integrals[1][0]
    }

    /// The logarithm of the integral on one side of x.
    pub fn ln_integral(&self, side: Side, x: f64) -> f64 {
        let (index, segment) = self.find(x);
        let x = x.clamp(segment.from, segment.to);
        let (from, to) = [(segment.from, x), (x, segment.to)][side as usize];
        let rest = self.integrals[side as usize][index + side as usize];
        ln_add(rest, segment.ln_integral(from, to))
    }

    /// The place with the share `u` of the integral below it, and the log density of such places.
    pub fn quantile(&self, u: f64) -> (f64, f64) {
        let (below, target) = (&self.integrals[0], u.ln() + self.ln_total());
        let index = 1 + below[1..self.segments.len()].partition_point(|sum| *sum < target);
        let segment = &self.segments[index - 1];
        let before = (below[index - 1] - below[index]).exp();
        let share = (((target - below[index]).exp() - before) / (1.0 - before)).min(1.0);
        let rise = (segment.heights[1] - segment.heights[0]).min(700.0);
        let part = if rise.abs() < 1e-9 {
            share
        } else {
            (share * rise.exp_m1()).ln_1p() / rise
        };
        let x = segment.from + part.min(1.0) * (segment.to - segment.from);
        (x, segment.height(x) - self.ln_total())
    }

    /// The log density of what [`Self::quantile`] draws.
    pub fn ln_density(&self, x: f64) -> f64 {
        match self.find(x).1 {
            segment if (segment.from..=segment.to).contains(&x) => {
                segment.height(x) - self.ln_total()
            }
            _ => f64::NEG_INFINITY,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::special::{ln_norm_cdf, ln_phi, norm_quantile};

    #[test]
    fn integrates_and_inverts_a_normal_law_from_a_start_in_its_tail() {
        let curve = Curve::new(ln_phi, [9.0, 12.0], 1e-5, 0.0, f64::INFINITY);
        for u in [1e-4, 0.3, 0.5, 0.99] {
            let (x, ln_density) = curve.quantile(u);
            assert!((x - norm_quantile(u)).abs() < 1e-6, "{u}");
            assert!((ln_density - ln_phi(x)).abs() < 1e-5, "{u}");
        }
        assert!((curve.ln_integral(Side::Upper, 11.0) - ln_norm_cdf(-11.0)).abs() < 1e-6);
    }
}
