//! A few terms with a well-conditioned covariance, on a lattice.
//!
//! ln T = sN + G(u), where G(u) = ln Σ exp(μᵢ + aᵢ·u), and N and u are standard normal. So ln T is
//! a mixture of normals, and the trapezoid rule over u converges geometrically. One lattice serves
//! every x, which makes this far quicker than the surface integral while s is not small.

use std::f64::consts::{PI, SQRT_2};

use nalgebra::{DMatrix, DVector, Matrix4x3, Vector3, Vector4};

use crate::base::{LnEstimate, largest};
use crate::law::Tabulated;
use crate::law::table::{Accuracy, Goal};
use crate::numeric::linear::principal_axes;
use crate::numeric::special::LN_SQRT_2PI;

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
    /// exp(μᵢ − `ln_size`), and aᵢ on the principal axes. Both are 0 past the last term.
    sizes: Vector4<f64>,
    loadings: Matrix4x3<f64>,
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
        let turned = loadings * principal_axes(loadings, &DVector::repeat(mu.len(), 1.0));
        let ln_size = largest(mu);
        // The last axis is the innermost loop's, so a plane leaves the first one empty.
        let mut loadings = Matrix4x3::zeros();
        loadings
            .view_mut((0, 3 - rank), turned.shape())
            .copy_from(&turned);
        let step = |j: usize| {
            let column = turned.column((j + rank).saturating_sub(3));
            // The integrand's curvature along the axis: the normal's own, then G's slope and its bend.
            let spread = column.max() - column.min();
            let curvature =
                1.0 + (column.amax() / sigma).powi(2) + spread * spread * (1.0 + 1.0 / sigma);
            // A normal bump would need (2/ln(1/goal)/curvature)^½·π, but these extremes do not meet in one place.
            PI * (3.0 / -goal.body.ln() / curvature).sqrt()
        };
        Self {
            sizes: Vector4::from_fn(|i, _| mu.get(i).map_or(0.0, |mu| (mu - ln_size).exp())),
            loadings,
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
    pub fn law(&self, mut accuracy: Accuracy) -> Option<Tabulated> {
        let reach = (2.0 * accuracy.depth + 8.0).sqrt();
        let affordable = |shrink: f64| {
            self.nodes(reach, shrink) < MOST_NODES[self.rank]
                && self.steepest() * reach * reach < MOST_BINS * self.sigma
        };
        let mut shrink = 1.0 / COARSER;
        let mut coarse = affordable(shrink).then(|| self.bins(reach, 1.0))?;
        let centre = self.centre();
        let scale = centre.exp() * self.ln_size.exp();
        accuracy.tolerance = accuracy.tolerance.max(0.02 * self.goal.body);
        while affordable(shrink) {
            let fine = self.bins(reach, shrink);
            let mut missed = false;
            let mut density = |y: f64, _| {
                let ln = fine.ln_density(centre + y);
                let error = (ln - coarse.ln_density(centre + y)).abs();
                missed |=
                    (self.goal).is_missed(LnEstimate::new(ln, error), accuracy.toward(y.signum()));
                LnEstimate::new(if missed { f64::NEG_INFINITY } else { ln }, error)
            };
            let law = Tabulated::fit(0.0, scale, &mut density, self.sigma, accuracy);
            if !missed {
                return Some(law?.inheriting(0.0, f64::EPSILON * (4.0 + self.ln_size.abs())));
            }
            (coarse, shrink) = (fine, shrink / COARSER);
        }
        None
    }

    /// The largest slope of G.
    fn steepest(&self) -> f64 {
        largest(self.loadings.row_iter().map(|row| row.norm()))
    }

    /// G(0).
    fn centre(&self) -> f64 {
        self.sizes.sum().ln()
    }

    /// The body-centred lattice is two cubic ones. Its cell is √2 steps wide, for the accuracy of a plain lattice of one step.
    fn cell(&self, shrink: f64) -> [f64; 3] {
        self.steps.map(|step| step * shrink * SQRT_2)
    }

    fn nodes(&self, reach: f64, shrink: f64) -> f64 {
        let volume: f64 = self.cell(shrink)[3 - self.rank..].iter().product();
        2.0 * reach.powi(self.rank as i32) / volume * [1.0, 2.0, 3.2, 4.2][self.rank]
    }

    fn bins(&self, reach: f64, shrink: f64) -> Bins {
        let (cell, half) = (self.cell(shrink), self.steepest() * reach);
        let mut bins = Bins::new(
            self.centre() - half,
            self.centre() + half,
            self.sigma,
            reach,
        );
        // Weights are held e^(reach²/4) too large, so that none underflows.
        let lift = 0.25 * reach * reach;
        for offset in [0.0, 0.5] {
            // An irregular shift keeps two lattices from sharing their errors.
            let [first, second, inner] = [0, 1, 2].map(|j| {
                let count = (reach / cell[j]).ceil() as i32;
                let at = |k: i32| (f64::from(k) - offset + 0.3 * shrink) * cell[j];
                match j + self.rank {
                    ..3 => vec![0.0],
                    _ => (-count..=count).map(at).collect(),
                }
            });
            // What a move multiplies the terms by, and the weight.
            let moved = |u: Vector3<f64>| {
                (
                    (self.loadings * u).map(f64::exp),
                    (0.5 * (lift - u.norm_squared())).exp(),
                )
            };
            let along = Vec::from_iter(inner.iter().map(|&c| moved(Vector3::new(0.0, 0.0, c))));
            for (&a, &b) in (first.iter()).flat_map(|a| second.iter().map(move |b| (a, b))) {
                let left = reach * reach - a * a - b * b;
                let from = inner.partition_point(|u| *u < 0.0 && u * u > left);
                let to = inner.partition_point(|u| *u < 0.0 || u * u <= left);
                let (factors, weight) = moved(Vector3::new(a, b, 0.0));
                let sizes = self.sizes.component_mul(&factors);
                for (factors, own) in &along[from..to] {
                    bins.add(sizes.dot(factors).ln(), weight * own);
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
        for moments in &mut self.moments {
            self.ln_weights.push(moments[0].ln() + ln_unit);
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
        let top = largest((near(-1.0)..near(1.0)).map(height));
        let share = |index: usize| {
            let (v, moments) = (distance(index), &self.moments[index]);
            let (mut below, mut hermite, mut sum) = (0.0, 1.0, 0.0);
            for (k, moment) in moments.iter().enumerate() {
                sum += moment * hermite;
                (below, hermite) = (hermite, v * hermite - k as f64 * below);
            }
            (height(index) - top).exp() * sum
        };
        let matter = (near(-1.0)..near(1.0)).filter(|&index| height(index) > top - 36.0);
        top + matter.map(share).sum::<f64>().ln()
    }
}
