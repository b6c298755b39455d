//! A discrete law of Z = ln T: a quadrature rule for the exact law, or a compressed sample.
//!
//! Expansions take every expectation against one of these, so they do not care which it is.

use crate::numeric::special::ln_sum;

/// Cells over twelve standard deviations. At order 200, compression then moves a Hermite
/// coefficient by under 1e-7: far less than the noise of any sample.
const CELLS: usize = 2048;

/// Weights exp(`ln_weight`) at the points `z`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Measure {
    pub z: Vec<f64>,
    pub ln_weight: Vec<f64>,
}

impl Measure {
    /// The empirical law of `logs`, on a few thousand points however many there are.
    pub fn of_sample(logs: &[f64]) -> Self {
        let count = logs.len() as f64;
        if logs.len() <= 2 * CELLS {
            return Self {
                z: logs.to_vec(),
                ln_weight: vec![-count.ln(); logs.len()],
            };
        }
        let mean = logs.iter().sum::<f64>() / count;
        let spread = (logs.iter().map(|z| (z - mean).powi(2)).sum::<f64>() / count).sqrt();
        let (start, width) = (mean - 6.0 * spread, 12.0 * spread / CELLS as f64);
        let mut measure = Self::default();
        let mut cells = vec![Cell::default(); CELLS];
        for &z in logs {
            let position = (z - start) / width;
            if (0.0..CELLS as f64).contains(&position) {
                cells[position as usize].add(position.fract());
            } else {
                measure.push(z, 1.0 / count);
            }
        }
        for (index, cell) in cells.iter().enumerate() {
            for (position, share) in cell.nodes() {
                measure.push(start + (index as f64 + position) * width, share / count);
            }
        }
        measure
    }

    fn push(&mut self, z: f64, weight: f64) {
        self.z.push(z);
        self.ln_weight.push(weight.ln());
    }

    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        self.z.iter().copied().zip(self.ln_weight.iter().copied())
    }

    /// The law tilted by exp(−θT), and ln L(θ).
    pub fn tilted(&self, theta: f64) -> (Self, f64) {
        let mut ln_weight: Vec<_> = self.points().map(|(z, ln)| ln - theta * z.exp()).collect();
        let ln_mass = ln_sum(ln_weight.iter().copied());
        ln_weight.iter_mut().for_each(|ln| *ln -= ln_mass);
        (
            Self {
                z: self.z.clone(),
                ln_weight,
            },
            ln_mass,
        )
    }

    /// The mean and standard deviation of `transform`(Z).
    pub fn mean_and_sd(&self, transform: &dyn Fn(f64) -> f64) -> (f64, f64) {
        let points: Vec<_> = self
            .points()
            .map(|(z, ln)| (transform(z), ln.exp()))
            .filter(|point| point.1 > 0.0)
            .collect();
        let mass: f64 = points.iter().map(|point| point.1).sum();
        let mean = points.iter().map(|(y, weight)| y * weight).sum::<f64>() / mass;
        // In units of the largest term, so that no square overflows.
        let terms = points
            .iter()
            .map(|(y, weight)| (y - mean).abs() * (weight / mass).sqrt());
        let unit = terms.clone().fold(f64::MIN_POSITIVE, f64::max);
        (
            mean,
            unit * terms.map(|term| (term / unit).powi(2)).sum::<f64>().sqrt(),
        )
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
        Some(self.0[2] / self.0[0] - self.mean().powi(2))
            .filter(|v| *v > 1e-8)
            .unwrap_or(0.0)
    }

    /// The Gauss rule of the cell's values: up to two positions, each with a positive count, that
    /// have the same first three moments. Two values or fewer come back as they were.
    pub fn nodes(&self) -> impl Iterator<Item = (f64, f64)> + use<> {
        let (count, mean, variance) = (self.count(), self.mean(), self.variance());
        let nodes = if variance == 0.0 {
            [(mean, count), (mean, 0.0)]
        } else {
            let third = self.0[3] / count - mean * (3.0 * variance + mean * mean);
            let lean = third / variance / 2.0;
            let reach = (lean * lean + variance).sqrt();
            [-reach, reach].map(|side| (mean + lean + side, count * (1.0 - lean / side) / 2.0))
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
        let measure = Measure::of_sample(&logs);
        let frequency = 200f64.sqrt() / measure.mean_and_sd(&|z| z).1;
        let wave = |z: f64| (frequency * z).cos();
        let direct = logs.iter().map(|z| wave(*z)).sum::<f64>() / logs.len() as f64;
        assert!(measure.z.len() < 5000);
        assert!((measure.mean_and_sd(&wave).0 - direct).abs() < 1e-7);
    }
}
