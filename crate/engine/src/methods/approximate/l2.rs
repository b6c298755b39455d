//! The L² distance between an estimator's density and the exact one, (∫ (f̂ − f)² dt)^½.
//!
//! The integral is taken over z = ln t, by Gauss–Legendre panels. The exact values are computed
//! once for each range.

use std::sync::Arc;

use crate::base::{Error, Result, refuse};
use crate::methods::PositiveSum;
use crate::numeric::quadrature::panel;

/// Panels on each side of the mean. With these, the error of an expansion of order 200 is right
/// to 0.1%.
const PANELS: usize = 16;
/// Left of the sum's own mass, the integral ends at a panel that adds less than this share.
const LAST_SHARE: f64 = 1e-7;

/// Where an L² error is measured.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Range {
    /// From the start of the support to the mean, as in the paper.
    BelowMean,
    /// Between the 0.1% and 99.9% points.
    Body,
    /// Between two values of S.
    Between(f64, f64),
}

/// The densities of Z of several estimators, at a list of points.
type Densities<'a> = &'a dyn Fn(&[f64]) -> Result<Vec<Vec<f64>>>;

/// Nodes, with the exact density at each.
pub(crate) struct Grid {
    nodes: Vec<Node>,
    /// The range's lower end, and the nodes'. Between them only the estimator has any mass.
    lowest: f64,
    start: f64,
    /// The width of the first panel below the nodes.
    width: f64,
    /// Densities are multiplied by E T, so that their squares cannot overflow.
    mean: f64,
}

/// A value of z, its weight, and the exact density of Z there.
type Node = [f64; 3];

impl Grid {
    pub fn of(sum: &PositiveSum, range: Range) -> Result<Arc<Self>> {
        let (from, to) = match range {
            Range::BelowMean => (0.0, sum.mean()),
            Range::Body => sum.body_range()?,
            Range::Between(from, to) if from < to && to < f64::INFINITY => {
                let random_part = |x: f64| (x - sum.offset()).max(0.0);
                (random_part(from), random_part(to).max(f64::MIN_POSITIVE))
            }
            Range::Between(from, to) => {
                let allowed = "two numbers in rising order, the second finite";
                return Err(Error::invalid("range", format!("[{from}, {to}]"), allowed));
            }
        };
        (sum.cache()).get((from, to), || Self::new(sum, from.ln(), to.ln()))
    }

    fn new(sum: &PositiveSum, lowest: f64, end: f64) -> Result<Self> {
        if (sum.pole()?).is_some_and(|pole| (lowest..=end).contains(&pole.ln())) {
            let reason =
                "the exact density is so steep at its least value that its square has no integral";
            return refuse("The L² error", reason);
        }
        let (body, within) = (sum.body()?, |z: f64| z.max(lowest).min(end));
        let [start, top] = [0, body.nodes.len() - 1].map(|end| within(body.nodes[end].z));
        let middle = within(sum.mean().ln());
        // The panels narrow towards the mean, near which the polynomials oscillate fastest. Past
        // the sum's own mass they widen quickly.
        let edges = |near: f64, far: f64, stretch: fn(f64) -> f64| {
            (0..=PANELS)
                .map(move |index| near + (far - near) * stretch(index as f64 / PANELS as f64))
        };
        let mut cuts = Vec::from_iter(edges(middle, start, |x| x * (0.3 + 0.7 * x)).rev());
        cuts.extend(edges(middle, top, |x| x * (0.1 + 0.9 * x * x)));
        cuts.extend(edges(top, end, |x| x.powi(3)));
        let panels = cuts.windows(2).filter(|ends| ends[0] < ends[1]);
        let nodes = panels.flat_map(|ends| panel(ends[0], ends[1]));
        let node = |(z, weight): (f64, f64)| Ok([z, weight, sum.density(z)?]);
        Ok(Self {
            nodes: nodes.map(node).collect::<Result<_>>()?,
            lowest,
            start,
            width: body.log_moments().1,
            mean: sum.mean(),
        })
    }

    /// E T · ∫ (f̂ − f)² dt over these nodes, for each estimator.
    fn squares(&self, nodes: &[Node], densities: Densities) -> Result<Vec<f64>> {
        let z = Vec::from_iter(nodes.iter().map(|node| node[0]));
        let weights = Vec::from_iter(nodes.iter().map(|[z, w, _]| w * (self.mean / z.exp())));
        let total = |values: Vec<f64>| {
            let miss = |i: usize| values[i] - nodes[i][2];
            (0..z.len()).map(|i| miss(i) * weights[i] * miss(i)).sum()
        };
        Ok(densities(&z)?.into_iter().map(total).collect())
    }

    /// The errors of several estimators at once. One that is too large for a float, or whose
    /// integral diverges at 0, is infinite.
    pub fn errors(&self, densities: Densities) -> Result<Vec<f64>> {
        let mut totals = self.squares(&self.nodes, densities)?;
        // A reference that is wider than the sum reaches further down.
        let (mut top, mut width) = (self.start, self.width);
        let (mut heights, mut open) = (vec![0.0; totals.len()], vec![true; totals.len()]);
        while open.contains(&true) && top > self.lowest.max(self.mean.ln() - 600.0).max(-660.0) {
            let bottom = (top - width).max(self.lowest);
            let nodes = Vec::from_iter(panel(bottom, top).map(|(z, weight)| [z, weight, 0.0]));
            let parts = self.squares(&nodes, densities)?;
            for (i, part) in parts.into_iter().enumerate() {
                // However small it is so far, an integrand that still rises may diverge.
                open[i] = part > LAST_SHARE * totals[i] || part / width > heights[i];
                heights[i] = part / width;
                totals[i] += part;
            }
            (top, width) = (bottom, (1.3 * width).min(40.0));
        }
        let finish = |(total, open): (&f64, bool)| {
            if (open && top > self.lowest && top < self.start) || total.is_nan() {
                f64::INFINITY
            } else {
                (total / self.mean).abs().sqrt()
            }
        };
        Ok(totals.iter().zip(open).map(finish).collect())
    }
}
