//! Samples whose values were rounded, as losses are to the nearest thousand.
//!
//! A rounded value stands for a cell of true values. Taken at their word, the ties are spikes, which
//! an expansion of high order chases and no smooth density matches. So before any fit, each group of
//! ties is spread over its cell, in the shape of the lognormal that best explains the cells' counts.

use crate::methods::{Measure, Node};
use crate::numeric::special::{norm_cdf, norm_quantile};

/// With fewer values, or fewer groups of ties, the ties say too little of a step.
const LEAST_SIZE: usize = 40;
const LEAST_GROUPS: usize = 4;
/// Rounding is ignored if it adds less than this share to the variance of the logarithms.
const NEGLIGIBLE_VARIANCE: f64 = 1e-4;
/// The EM algorithm ends when a round changes μ and σ by less than this share of σ, or after this many.
const SETTLED: f64 = 1e-4;
const MOST_ROUNDS: usize = 60;
/// Within those rounds, a cell is represented by at most this many points.
const POINTS: usize = 1024;

/// The true values for which one value of a sample may stand.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub value: f64,
    /// How many times the value occurs.
    pub count: usize,
    pub low: f64,
    pub high: f64,
}

impl Cell {
    /// The cell of `value`, which is one of the ascending `values`. A value that occurs once is
    /// taken to be exact, and a tie reaches halfway to each of its neighbours.
    pub fn of(values: &[f64], value: f64) -> Self {
        let first = |x: f64| values.partition_point(|other| *other < x);
        let past = |x: f64| values.partition_point(|other| *other <= x);
        let before = |x: f64| first(x).checked_sub(1).map(|index| values[index]);
        let after = |x: f64| values.get(past(x)).copied();
        let count = past(value) - first(value);
        let mut cell = Self::exact(value, count);
        if count == 1 {
            return cell;
        }
        let (below, above) = (before(value), after(value));
        let around = [
            below.and_then(before),
            below,
            Some(value),
            above,
            above.and_then(after),
        ];
        // The least gap nearby is the step. It keeps a tie that stands far from the rest narrow.
        let gaps = around
            .windows(2)
            .filter_map(|pair| Some(pair[1]? - pair[0]?));
        let step = gaps.fold(value, f64::min);
        let half_width = |neighbour: Option<f64>| match neighbour {
            Some(neighbour) => (0.5 * (neighbour - value).abs()).min(step),
            None => 0.5 * step,
        };
        // Values are positive, so the first step above zero also holds whatever would round to zero.
        let is_first_step = below.is_none() && value <= step * (1.0 + 1e-9);
        cell.low = if is_first_step {
            0.0
        } else {
            value - half_width(below)
        };
        cell.high = value + half_width(above);
        cell
    }

    fn exact(value: f64, count: usize) -> Self {
        Self {
            value,
            count,
            low: value,
            high: value,
        }
    }

    /// The logarithms of `points` evenly spaced quantiles of the lognormal (μ, σ) within the cell.
    fn spread(self, points: usize, (mu, sigma): (f64, f64)) -> impl Iterator<Item = f64> {
        // Masses are measured from the nearer tail, where they keep their digits.
        let sign = if self.value.ln() > mu { -1.0 } else { 1.0 };
        let [start, end] = [self.low, self.high].map(|x| norm_cdf(sign * (x.ln() - mu) / sigma));
        (0..points).map(move |point| {
            if start == end {
                return self.value.ln();
            }
            let share = (point as f64 + 0.5) / points as f64;
            mu + sign * sigma * norm_quantile(start + share * (end - start))
        })
    }
}

/// The ascending `values` with their ties spread out, if most of them are ties and the step matters.
/// `law` is their empirical law.
pub(super) fn unrounded(values: &[f64], law: &Measure) -> Option<Vec<f64>> {
    let size = values.len() as f64;
    let groups = || values.chunk_by(|a, b| a == b);
    let ties = || groups().filter(|group| group.len() > 1);
    let tied: usize = ties().map(<[f64]>::len).sum();
    if values.len() < LEAST_SIZE || 2 * tied < values.len() || ties().count() < LEAST_GROUPS {
        return None;
    }
    // Sheppard's correction: rounding to a step h adds h²/12 to the variance.
    let added_variance = |group: &[f64]| {
        let cell = Cell::of(values, group[0]);
        cell.count as f64 / size * ((cell.high - cell.low) / cell.value).powi(2) / 12.0
    };
    let mut lognormal = law.log_moments();
    if ties().map(added_variance).sum::<f64>() < NEGLIGIBLE_VARIANCE * lognormal.1.powi(2) {
        return None;
    }

    let cells = Vec::from_iter(groups().map(|group| Cell::of(values, group[0])));
    for _ in 0..MOST_ROUNDS {
        let nodes = cells.iter().flat_map(|cell| {
            let points = cell.count.min(POINTS);
            let ln_weight = (cell.count as f64 / points as f64 / size).ln();
            (cell.spread(points, lognormal)).map(move |z| Node::new(z, ln_weight))
        });
        let (mu, sigma) = Measure::new(nodes).log_moments();
        let change = (mu - lognormal.0).abs() + (sigma - lognormal.1).abs();
        lognormal = (mu, sigma);
        if change < SETTLED * sigma {
            break;
        }
    }
    let logarithms = (cells.iter()).flat_map(|cell| cell.spread(cell.count, lognormal));
    Some(logarithms.map(f64::exp).collect())
}

/// The ascending `edges` of a histogram, moved so that none cuts a cell. Otherwise its bars would
/// hold unequal numbers of steps, and stand like the teeth of a comb.
pub(super) fn edges_between_cells(values: &[f64], edges: &[f64]) -> Vec<f64> {
    let cell_around = |edge: f64| {
        let next = values.partition_point(|value| *value < edge);
        let neighbours = &values[next.saturating_sub(1)..values.len().min(next + 1)];
        (neighbours.iter())
            .map(|value| Cell::of(values, *value))
            .find(|cell| (cell.low..=cell.high).contains(&edge))
    };
    let moved = |(index, &edge): (usize, &f64)| match cell_around(edge) {
        None => edge,
        Some(cell) if index > 0 => cell.high,
        // A logarithmic axis cannot start at zero.
        Some(cell) => edge.min(cell.low.max(0.5 * cell.value)),
    };
    let mut edges = Vec::from_iter(edges.iter().enumerate().map(moved));
    edges.dedup();
    edges
}
