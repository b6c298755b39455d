//! A few terms with a well-conditioned covariance, on a lattice.
//!
//! ln T = sN + G(u), where G(u) = ln Σ exp(μᵢ + aᵢ·u), and N and u are standard normal. So ln T is
//! a mixture of normals, and the trapezoid rule over u converges geometrically. One lattice serves
//! every x, which makes this far quicker than the surface integral while s is not small.

use nalgebra::DMatrix;

use crate::base::LnEstimate;
use crate::law::Tabulated;
use crate::law::table::{Accuracy, Goal};
use crate::numeric::special::{LN_SQRT_2PI, ln_sum};

/// Past this many nodes, the surface integral is quicker.
const MOST_NODES: [f64; 4] = [0.0, 0.0, 3e5, 1.5e7];
/// The most bins on either side of G(0), which take 10 MB.
const MOST_BINS: f64 = 5e4;
/// Each lattice is checked against the one before, whose steps are this much longer.
const COARSER: f64 = 1.2;
/// The moments kept for each bin. With bins 1/reach wide, the series' remainder is below 1e-12.
const MOMENTS: usize = 12;

#[derive(Clone, Debug)]
pub(crate) struct Lattice {
    /// μᵢ less the largest, and aᵢ on the principal axes.
    terms: Vec<(f64, [f64; 3])>,
    ln_size: f64,
    /// s.
    sigma: f64,
    rank: usize,
    /// The first lattice's step along each axis.
    steps: [f64; 3],
    goal: Goal,
}

impl Lattice {
    /// `loadings` has a row aᵢ for each term, and up to three columns.
    pub fn new(mu: &[f64], loadings: &DMatrix<f64>, sigma: f64, goal: Goal) -> Self {
        let rank = loadings.ncols();
        let turned = loadings
            * (loadings.transpose() * loadings)
                .symmetric_eigen()
                .eigenvectors;
        let ln_size = mu.iter().copied().fold(f64::MIN, f64::max);
        // The last axis is the innermost loop's, so a plane leaves the first one empty.
        let row = |i: usize| {
            std::array::from_fn(|j| {
                if j + rank >= 3 {
                    turned[(i, j + rank - 3)]
                } else {
                    0.0
                }
            })
        };
        let step = |j: usize| {
            let column = turned.column((j + rank).saturating_sub(3));
            // The integrand's curvature along the axis: the normal's own, then G's slope and its bend.
            let spread = column.max() - column.min();
            let curvature =
                1.0 + (column.amax() / sigma).powi(2) + spread * spread * (1.0 + 1.0 / sigma);
            // A normal bump would need (2/ln(1/goal)/curvature)^½·π, but these extremes do not meet in one place.
            std::f64::consts::PI * (3.0 / -goal.body.ln() / curvature).sqrt()
        };
        let terms = mu
            .iter()
            .enumerate()
            .map(|(i, mu)| (mu - ln_size, row(i)))
            .collect();
        Self {
            terms,
            ln_size,
            sigma,
            rank,
            steps: std::array::from_fn(step),
            goal,
        }
    }

    /// About how many convolutions its law costs, if a lattice is the way at all.
    pub fn cost(&self) -> Option<f64> {
        let nodes = self.nodes(15.0, 1.0 / COARSER);
        (nodes < MOST_NODES[self.rank]).then_some(4.0 + nodes / 1.5e4)
    }

    /// `None` if a lattice that is fine enough would be too large.
    pub fn law(&self, accuracy: Accuracy) -> Option<Tabulated> {
        let reach = (2.0 * accuracy.depth + 8.0).sqrt();
        let affordable = |shrink: f64| {
            self.nodes(reach, shrink) < MOST_NODES[self.rank]
                && self.steepest() * reach * reach < MOST_BINS * self.sigma
        };
        let mut shrink = 1.0 / COARSER;
        let mut coarse = affordable(shrink).then(|| self.bins(reach, 1.0))?;
        let centre = self.centre();
        let accuracy = Accuracy {
            tolerance: accuracy.tolerance.max(0.02 * self.goal.body),
            ..accuracy
        };
        while affordable(shrink) {
            let fine = self.bins(reach, shrink);
            let mut missed = false;
            let mut density = |y: f64, _| {
                let ln = fine.ln_density(centre + y);
                let error = (ln - coarse.ln_density(centre + y)).abs();
                missed |= self
                    .goal
                    .is_missed(LnEstimate::new(ln, error), accuracy.toward(y.signum()));
                LnEstimate::new(if missed { f64::NEG_INFINITY } else { ln }, error)
            };
            let law = Tabulated::fit(
                0.0,
                centre.exp() * self.ln_size.exp(),
                &mut density,
                self.sigma,
                accuracy,
            );
            if !missed {
                return Some(law?.inheriting(0.0, f64::EPSILON * (4.0 + self.ln_size.abs())));
            }
            (coarse, shrink) = (fine, shrink / COARSER);
        }
        None
    }

    /// The largest slope of G.
    fn steepest(&self) -> f64 {
        self.terms.iter().fold(0.0, |most, (_, a)| {
            a.iter().map(|a| a * a).sum::<f64>().sqrt().max(most)
        })
    }

    /// G(0).
    fn centre(&self) -> f64 {
        ln_sum(self.terms.iter().map(|term| term.0))
    }

    /// The body-centred lattice is two cubic ones. Its cell is √2 steps wide, for the accuracy of a plain lattice of one step.
    fn cell(&self, shrink: f64) -> [f64; 3] {
        self.steps
            .map(|step| step * shrink * std::f64::consts::SQRT_2)
    }

    fn nodes(&self, reach: f64, shrink: f64) -> f64 {
        let across: f64 = self.cell(shrink)[3 - self.rank..]
            .iter()
            .map(|width| reach / width)
            .product();
        2.0 * across * [1.0, 2.0, 3.2, 4.2][self.rank]
    }

    fn bins(&self, reach: f64, shrink: f64) -> Bins {
        let cell = self.cell(shrink);
        let steepest = self.steepest();
        let mut bins = Bins::new(
            self.centre() - steepest * reach,
            self.centre() + steepest * reach,
            self.sigma,
            reach,
        );
        // Weights are held e^(reach²/4) too large, so that none underflows.
        let lift = 0.25 * reach * reach;
        for offset in [0.0, 0.5] {
            // An irregular shift keeps two lattices from sharing their errors.
            let axis = |j: usize| -> Vec<f64> {
                let count = (reach / cell[j]).ceil() as i32;
                if j + self.rank < 3 {
                    vec![0.0]
                } else {
                    (-count..=count)
                        .map(|k| (f64::from(k) - offset + 0.3 * shrink) * cell[j])
                        .collect()
                }
            };
            let (second, inner) = (axis(1), axis(2));
            let point = |u: &f64| {
                (
                    std::array::from_fn(|i| {
                        self.terms.get(i).map_or(0.0, |term| (term.1[2] * u).exp())
                    }),
                    (0.5 * (lift - u * u)).exp(),
                )
            };
            let along: Vec<([f64; 4], f64)> = inner.iter().map(point).collect();
            for (a, b) in axis(0)
                .into_iter()
                .flat_map(|a| second.iter().map(move |b| (a, *b)))
            {
                let left = reach * reach - a * a - b * b;
                let within = inner.partition_point(|u| *u < 0.0 && u * u > left)
                    ..inner.partition_point(|u| *u < 0.0 || u * u <= left);
                if within.is_empty() {
                    continue;
                }
                let sizes: [f64; 4] = std::array::from_fn(|i| {
                    self.terms
                        .get(i)
                        .map_or(0.0, |(mu, row)| (mu + row[0] * a + row[1] * b).exp())
                });
                let weight = (0.5 * (lift - a * a - b * b)).exp();
                for (factors, own) in &along[within] {
                    bins.add(
                        sizes
                            .iter()
                            .zip(factors)
                            .map(|(size, factor)| size * factor)
                            .sum::<f64>()
                            .ln(),
                        weight * own,
                    );
                }
            }
        }
        let volume: f64 = cell[3 - self.rank..].iter().product();
        bins.close((0.5 * volume).ln() - lift - self.rank as f64 * LN_SQRT_2PI);
        bins
    }
}

/// A mixture of normals of one width, with the components' means gathered into narrow bins.
///
/// A bin keeps Σ weight·δᵏ for the means' offsets δ, in units of the width, since
/// φ(v − δ) = φ(v)·Σ Heₖ(v)·δᵏ/k!. That series keeps its relative accuracy in the tails.
struct Bins {
    start: f64,
    sigma: f64,
    /// The bins per σ.
    density: f64,
    moments: Vec<[f64; MOMENTS]>,
    ln_weights: Vec<f64>,
}

impl Bins {
    fn new(from: f64, to: f64, sigma: f64, reach: f64) -> Self {
        let count = ((to - from) / sigma * reach) as usize + 2;
        Self {
            start: from,
            sigma,
            density: reach,
            moments: vec![[0.0; MOMENTS]; count],
            ln_weights: Vec::new(),
        }
    }

    fn add(&mut self, mean: f64, weight: f64) {
        let place = (mean - self.start) * (self.density / self.sigma);
        let index = ((place + 0.5) as usize).min(self.moments.len() - 1);
        let offset = (place - index as f64) * self.density.recip();
        let (square, mut pair) = (offset * offset, [weight, weight * offset]);
        for moments in self.moments[index].chunks_exact_mut(2) {
            moments[0] += pair[0];
            moments[1] += pair[1];
            pair = pair.map(|power| power * square);
        }
    }

    /// Ends the gathering, and multiplies all weights by e^`ln_unit`.
    fn close(&mut self, ln_unit: f64) {
        let ln_unit = ln_unit - LN_SQRT_2PI - self.sigma.ln();
        self.ln_weights = self
            .moments
            .iter()
            .map(|moments| moments[0].ln() + ln_unit)
            .collect();
        for moments in &mut self.moments {
            let mut divisor = moments[0];
            for (k, moment) in moments.iter_mut().enumerate() {
                divisor *= k.max(1) as f64;
                *moment /= divisor;
            }
        }
    }

    fn ln_density(&self, z: f64) -> f64 {
        let place = (z - self.start) / self.sigma;
        let distance = |index: usize| place - index as f64 * self.density.recip();
        let height = |index: usize| self.ln_weights[index] - 0.5 * distance(index).powi(2);
        let near = |side: f64| {
            (((place + side * 1.2 * self.density) * self.density) as usize).min(self.moments.len())
        };
        let top = (near(-1.0)..near(1.0)).map(height).fold(f64::MIN, f64::max);
        let share = |index: usize| {
            let (v, moments) = (distance(index), &self.moments[index]);
            let (mut below, mut hermite, mut sum) = (0.0, 1.0, 0.0);
            for (k, moment) in moments.iter().enumerate() {
                sum += moment * hermite;
                (below, hermite) = (hermite, v * hermite - k as f64 * below);
            }
            (height(index) - top).exp() * sum
        };
        top + (near(-1.0)..near(1.0))
            .filter(|&index| height(index) > top - 36.0)
            .map(share)
            .sum::<f64>()
            .ln()
    }
}
