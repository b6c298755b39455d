//! Polynomial interpolation at Chebyshev points.

use std::f64::consts::PI;

/// The polynomials of degree below `SIZE` on [−1, 1]. Keep one in a `LazyLock`.
pub(crate) struct Chebyshev<const SIZE: usize> {
    /// The Chebyshev–Lobatto points, ascending.
    pub nodes: [f64; SIZE],
    /// Row k turns the samples into the coefficient of T_k.
    analysis: [[f64; SIZE]; SIZE],
}

impl<const SIZE: usize> Chebyshev<SIZE> {
    pub fn new() -> Self {
        let half_turn = SIZE - 1;
        // T_k at node j, with the angle reduced exactly first.
        let at_node = |k: usize, j: usize| {
            let angle = k * (half_turn - j) % (2 * half_turn);
            let angle = angle.min(2 * half_turn - angle) as f64;
            (PI * (half_turn as f64 - 2.0 * angle) / (2 * half_turn) as f64).sin()
        };
        let halved = |i: usize| if i == 0 || i == half_turn { 0.5 } else { 1.0 };
        let entry = |k, j| 2.0 * halved(k) * halved(j) * at_node(k, j) / half_turn as f64;
        Self {
            nodes: std::array::from_fn(|j| at_node(1, j)),
            analysis: std::array::from_fn(|k| std::array::from_fn(|j| entry(k, j))),
        }
    }

    /// The nodes, moved to run from `from` to `to`.
    pub fn points(&self, from: f64, to: f64) -> [f64; SIZE] {
        (self.nodes).map(|node| 0.5 * (from + to) + 0.5 * (to - from) * node)
    }

    /// The Chebyshev coefficients of the polynomial through samples at the nodes.
    pub fn series(&self, samples: &[f64; SIZE]) -> [f64; SIZE] {
        // Taking out the middle value first keeps its rounding out of the higher coefficients.
        let middle = samples[SIZE / 2];
        let mut series: [f64; SIZE] =
            (self.analysis).map(|row| row.iter().zip(samples).map(|(w, s)| w * (s - middle)).sum());
        series[0] += middle;
        series
    }
}

/// The size of a series' last three coefficients, which estimates the error of interpolation.
pub(crate) fn remainder(series: &[f64]) -> f64 {
    series.iter().rev().take(3).map(|c| c.abs()).sum()
}

/// A series' value at u, and its slope there, by Clenshaw's recurrence.
#[inline]
pub(crate) fn value_and_slope(series: &[f64], u: f64) -> (f64, f64) {
    let (mut values, mut slopes) = ([0.0; 2], [0.0; 2]);
    for c in series[1..].iter().rev() {
        slopes = [2.0 * values[0] - slopes[1] + 2.0 * u * slopes[0], slopes[0]];
        values = [c - values[1] + 2.0 * u * values[0], values[0]];
    }
    let value = series[0] - values[1] + u * values[0];
    (value, values[0] - slopes[1] + u * slopes[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn recovers_a_polynomial() {
        let basis = Chebyshev::<9>::new();
        let series = basis.series(&basis.nodes.map(|t| 2.0 + 4.0 * t * t * t - 3.0 * t));
        for (k, coefficient) in series.iter().enumerate() {
            let truth = [2.0, 0.0, 0.0, 1.0].get(k).unwrap_or(&0.0);
            assert!((coefficient - truth).abs() < 1e-15, "{k}");
        }
    }
}
