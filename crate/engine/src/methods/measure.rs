//! A discrete law of Z = ln T: a quadrature rule for the exact law, or a compressed sample.
//!
//! Expansions take every expectation against one of these, so they do not care which it is.

use crate::base::largest;
use crate::numeric::kernels::{exp_below, ln_each};
/// Cells over twelve standard deviations. At order 200, compression then moves a Hermite
/// coefficient by under 1e-7: far less than the noise of any sample.
const CELLS: usize = 2048;

/// A point of a discrete law, and its probability. Each is kept with its logarithm, since a search
/// for a reference passes over them a hundred times.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub z: f64,
    pub t: f64,
    pub ln_weight: f64,
    pub weight: f64,
}

impl Node {
    pub fn new(z: f64, ln_weight: f64) -> Self {
        Self {
            z,
            t: z.exp(),
            ln_weight,
            weight: ln_weight.exp(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Measure {
    pub nodes: Vec<Node>,
    /// ln L(θ), if this is a law that was tilted by e^(−θT) and scaled back to mass 1.
    pub ln_laplace: f64,
}

impl Measure {
    pub fn new(nodes: impl IntoIterator<Item = Node>) -> Self {
        let (nodes, ln_laplace) = (nodes.into_iter().collect(), 0.0);
        Self { nodes, ln_laplace }
    }

    /// The empirical law of `values`, on a few thousand points however many there are.
    pub fn of_sample(values: &[f64]) -> Self {
        let (mut logs, count) = (values.to_vec(), values.len() as f64);
        ln_each(&mut logs);
        let node = |z: f64, times: f64| Node::new(z, (times / count).ln());
        if logs.len() <= 2 * CELLS {
            return Self::new(logs.iter().map(|z| node(*z, 1.0)));
        }
        let mean = logs.iter().sum::<f64>() / count;
        let spread = (logs.iter().map(|z| (z - mean).powi(2)).sum::<f64>() / count).sqrt();
        let (start, width) = (mean - 6.0 * spread, 12.0 * spread / CELLS as f64);
        let (mut nodes, mut cells) = (Vec::new(), vec![Cell::default(); CELLS]);
        for z in logs {
            let position = (z - start) / width;
            if (0.0..CELLS as f64).contains(&position) {
                cells[position as usize].add(position.fract());
            } else {
                nodes.push(node(z, 1.0));
            }
        }
        for (index, cell) in cells.iter().enumerate() {
            for (position, times) in cell.nodes() {
                nodes.push(node(start + (index as f64 + position) * width, times));
            }
        }
        Self::new(nodes)
    }

    /// The law tilted by e^(−θT).
    pub fn tilted(&self, theta: f64) -> Self {
        let ln_weight = |node: &Node| node.ln_weight - theta * node.t.min(f64::MAX);
        let mut weights = Vec::from_iter(self.nodes.iter().map(ln_weight));
        let top = largest(&weights);
        exp_below(&mut weights, top);
        let mass: f64 = weights.iter().sum();
        let (mut nodes, ln_laplace, scale) = (self.nodes.clone(), top + mass.ln(), mass.recip());
        for (node, weight) in nodes.iter_mut().zip(weights) {
            (node.ln_weight, node.weight) = (ln_weight(node) - ln_laplace, weight * scale);
        }
        Self { nodes, ln_laplace }
    }

    /// The mean and standard deviation of `value`.
    pub fn mean_and_sd(&self, value: impl Fn(&Node) -> f64) -> (f64, f64) {
        let nodes = || self.nodes.iter().filter(|node| node.weight > 0.0);
        let [mass, total, unit] = nodes().fold([0.0, 0.0, f64::MIN_POSITIVE], |[m, t, u], node| {
            let part = node.weight * value(node);
            [m + node.weight, t + part, u + part.abs()]
        });
        // In units of the mean size, no square overflows.
        let (mean, scale) = (total / mass, unit.recip());
        let square = |node: &Node| {
            let gap = (value(node) - mean) * scale;
            gap * node.weight * gap
        };
        (
            mean,
            unit * (nodes().map(square).sum::<f64>() / mass).sqrt(),
        )
    }

    /// The mean and standard deviation of Z.
    pub fn log_moments(&self) -> (f64, f64) {
        self.mean_and_sd(|node| node.z)
    }

    /// The mean and standard deviation of T.
    pub fn moments(&self) -> (f64, f64) {
        self.mean_and_sd(|node| node.t)
    }

    /// The tilt that moves the law about two standard deviations to the left. On the paper's tests
    /// it is within a factor of two of the θ that the authors settled on.
    pub fn natural_tilt(&self) -> f64 {
        let (mean, sd) = self.log_moments();
        2.0 / (mean.exp() * sd.min(1.0))
    }
}

/// The first four power sums of the values that fell in a cell, measured in cell widths.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cell([f64; 4]);

impl Cell {
    pub fn add(&mut self, position: f64) {
        self.0[0] += 1.0;
        self.0[1] += position;
        self.0[2] += position * position;
        self.0[3] += position * position * position;
    }

    pub fn count(&self) -> f64 {
        self.0[0]
    }

    pub fn mean(&self) -> f64 {
        self.0[1] / self.0[0]
    }

    /// The variance, or zero where rounding would swamp it.
    pub fn variance(&self) -> f64 {
        let variance = self.0[2] / self.0[0] - self.mean().powi(2);
        if variance > 1e-8 { variance } else { 0.0 }
    }

    /// The Gauss rule of the cell's values: up to two positions, each with a positive count, that
    /// have the same first three moments. Two values or fewer come back as they were.
    pub fn nodes(&self) -> impl Iterator<Item = (f64, f64)> + use<> {
        let (count, mean, variance) = (self.count(), self.mean(), self.variance());
        let nodes = if variance == 0.0 {
            [(mean, count), (mean, 0.0)]
        } else {
            let third = self.0[3] / count - mean * (3.0 * variance + mean * mean);
            let skew = third / variance / 2.0;
            let reach = (skew * skew + variance).sqrt();
            [-reach, reach].map(|side| (mean + skew + side, count * (1.0 - skew / side) / 2.0))
        };
        nodes.into_iter().filter(|node| node.1 > 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_of_two_distinct_values_returns_them() {
        let mut cell = Cell::default();
        [0.2, 0.9, 0.2]
            .into_iter()
            .for_each(|position| cell.add(position));
        let nodes: Vec<_> = cell.nodes().collect();
        for (node, expected) in nodes.iter().zip([(0.2, 2.0), (0.9, 1.0)]) {
            assert!((node.0 - expected.0).abs() < 1e-12 && (node.1 - expected.1).abs() < 1e-12);
        }
        assert_eq!(nodes.len(), 2);
    }

    #[test]
    fn compression_keeps_the_mean_of_a_fast_oscillation() {
        // The frequency is that of the Hermite polynomial of order 200.
        let logs: Vec<_> = (1..50_000).map(|i| f64::from(i).sin().atanh()).collect();
        let measure = Measure::of_sample(&logs.iter().map(|z| z.exp()).collect::<Vec<_>>());
        let frequency = 200f64.sqrt() / measure.log_moments().1;
        let wave = |z: f64| (frequency * z).cos();
        let direct = logs.iter().map(|z| wave(*z)).sum::<f64>() / logs.len() as f64;
        assert!(measure.nodes.len() < 5000);
        assert!((measure.mean_and_sd(|node| wave(node.z)).0 - direct).abs() < 1e-7);
    }
}
