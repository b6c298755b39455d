//! Normal laws that imitate the factors ξ, given that the sum is at the edge of a tail.
//!
//! Write the tail as g(ξ) = ln(A/B) > 0, where A and B each add up terms and the edge, with the signs
//! that make them positive. A proposal is a fixed point of "mean = λ·∇g and precision = 1 − λ·∇²g,
//! with λ such that g = 0": the design point of reliability analysis. Each term is taken at its mean
//! under the proposal, since in many dimensions the typical points are far from the likeliest one.

use nalgebra::DVector;

use super::Factors;
use crate::base::{Result, ln_add, ln_sum, progress};
use crate::numeric::roots::Search;
use crate::numeric::special::ln_norm_cdf;

const MOST_STEPS: usize = 60;
/// A step this short, in standard deviations, ends the search.
const SETTLED: f64 = 0.03;
/// Design points that are nearer to each other than this share one proposal.
const SAME: f64 = 1.5;
/// The law given the tail is skewed, so a proposal is made wider than the curvature says. It takes
/// this share of a curvature that narrows it, and this multiple of one that widens it.
const NARROWING: f64 = 0.75;
const WIDENING: f64 = 1.3;
/// A term that has this share of the sum of all makes it alone.
const ALONE: f64 = 0.7;
/// No search starts further out than this many times the first design point, plus as many again.
const FARTHEST_START: f64 = 30.0;
/// The work after which the search for further design points ends, if it finds only known ones.
const MOST_FRUITLESS_WORK: f64 = 600.0;

/// The event Σ `signs`·exp(X) > `threshold`.
#[derive(Clone, Copy)]
pub(super) struct Tail<'a> {
    pub factors: &'a Factors,
    pub signs: &'a [f64],
    pub threshold: f64,
}

#[derive(Clone)]
pub(super) struct Proposal {
    pub mean: DVector<f64>,
    pub scales: DVector<f64>,
    /// L times the mean.
    pub shift: DVector<f64>,
    /// ∇g, and the diagonal of ∇²g.
    pub gradient: DVector<f64>,
    pub bends: DVector<f64>,
    /// ∂g/∂Xᵢ.
    pub shares: DVector<f64>,
    /// The logarithms of the terms' parts of A and B.
    ln_parts: [f64; 2],
    pub multiplier: f64,
}

impl Proposal {
    /// A signed distance from the origin, √(2·KL). The tail's mass is roughly Φ(−distance).
    pub fn distance(&self) -> f64 {
        let spread: f64 = self.scales.iter().map(|s| s * s - 1.0 - 2.0 * s.ln()).sum();
        ((self.mean.norm_squared() + spread).sqrt()).copysign(self.multiplier)
    }

    /// The distance of the same proposal moved to another threshold, to first order.
    pub fn distance_at(&self, threshold: f64) -> f64 {
        self.distance() - gap(self.ln_parts, threshold) / self.gradient.norm().max(1e-300)
    }

    /// Whether this is a design point of the tail beyond `threshold`, rather than where a search gave up.
    fn is_on_edge(&self, threshold: f64) -> bool {
        self.multiplier > 0.0 && (self.distance_at(threshold) - self.distance()).abs() < SAME
    }

    /// Roughly, the logarithm of the mean of A over this part of the tail.
    pub fn ln_mean(&self) -> f64 {
        let (t, slope) = (self.distance(), self.gradient.norm());
        self.ln_parts[0] + slope * (0.5 * slope - t) + ln_norm_cdf(slope - t)
    }

    /// The unit vector along the gradient, or the first factor if there is no gradient.
    pub fn direction(&self) -> DVector<f64> {
        let first = || DVector::from_fn(self.mean.len(), |j, _| f64::from(j == 0));
        let least = 1e-9 * self.bends.amax().sqrt();
        self.gradient.try_normalize(least).unwrap_or_else(first)
    }
}

/// A proposal's variance along a factor, from λ times g's curvature there.
fn variance(bend: f64) -> f64 {
    match bend {
        ..0.0 => (1.0 - NARROWING * bend).recip(),
        // 1/(1 − bend) is cut short of its pole.
        _ => 1.0 + (WIDENING * bend + bend * bend).min(3.0),
    }
}

/// ln A and ln B.
fn totals(ln_parts: [f64; 2], threshold: f64) -> [f64; 2] {
    [
        ln_add(ln_parts[0], (-threshold).max(0.0).ln()),
        ln_add(ln_parts[1], threshold.max(0.0).ln()),
    ]
}

fn gap(ln_parts: [f64; 2], threshold: f64) -> f64 {
    let [a, b] = totals(ln_parts, threshold);
    a - b
}

impl Tail<'_> {
    /// The proposal N(`mean`, `scales`²), with g's derivatives there. Without `scales` it has the
    /// factors' own, and its curvature is not computed.
    pub fn at(
        &self,
        mean: DVector<f64>,
        scales: Option<DVector<f64>>,
        multiplier: f64,
    ) -> Proposal {
        let (factors, mu) = (self.factors, &self.factors.mu);
        let (loadings, variances) = (&factors.loadings, &factors.variances);
        let (shift, length) = (loadings * &mean, mean.norm_squared().max(f64::MIN_POSITIVE));
        let mut spread = variances.clone();
        if let Some(scales) = &scales {
            spread.fill(0.0);
            for (column, scale) in loadings.column_iter().zip(scales) {
                spread.zip_apply(&column, |v, loading| *v += (loading * scale).powi(2));
            }
        }
        // The variance along the mean is spent on reaching the edge. A term's mean is cut off at the
        // size that the largest of n draws would have.
        let largest = (2.0 * (mu.len() as f64).ln()).sqrt();
        let logs = DVector::from_fn(mu.len(), |i, _| {
            spread[i] *= (1.0 - shift[i] * shift[i] / length / variances[i]).max(0.0);
            let (sigma, cut) = (spread[i].sqrt(), spread[i].sqrt().min(largest));
            mu[i] + shift[i] + cut * (sigma - 0.5 * cut)
        });
        let ln_parts = [1.0, -1.0].map(|sign| {
            let part = (0..mu.len()).filter(|i| self.signs[*i] == sign);
            ln_sum(part.map(|i| logs[i]))
        });
        let totals = totals(ln_parts, self.threshold);
        let shares = DVector::from_fn(mu.len(), |i, _| {
            self.signs[i] * (logs[i] - totals[usize::from(self.signs[i] < 0.0)]).exp()
        });
        let gradient = loadings.tr_mul(&shares);
        let mut bends = DVector::zeros(mean.len());
        if scales.is_some() {
            // A widely spread term of B meets a wall rather than a bowl, and is free on its other side.
            let weights = shares.zip_map(&spread, |share, v| {
                share / if share < 0.0 { 1.0 + 0.5 * v } else { 1.0 }
            });
            let of_a = loadings.tr_mul(&shares.map(|share| share.max(0.0)));
            for (j, column) in loadings.column_iter().enumerate() {
                let second = column.zip_fold(&weights, 0.0, |sum, l, weight| sum + weight * l * l);
                bends[j] = second - of_a[j].powi(2) + (gradient[j] - of_a[j]).powi(2);
                if ln_parts[0] == f64::NEG_INFINITY {
                    bends[j] = bends[j].min(0.0);
                }
            }
        }
        let scales = scales.unwrap_or_else(|| DVector::repeat(mean.len(), 1.0));
        Proposal {
            mean,
            scales,
            shift,
            gradient,
            bends,
            shares,
            ln_parts,
            multiplier,
        }
    }

    /// The factors' own law.
    pub fn origin(&self) -> Proposal {
        let rank = self.factors.loadings.ncols();
        self.at(DVector::zeros(rank), Some(DVector::repeat(rank, 1.0)), 0.0)
    }

    /// The fixed point that is reached from a proposal.
    pub fn settle(&self, from: Proposal) -> Result<Proposal> {
        let found = self.search(from, true, |_| false)?.0;
        let is_lost = found.multiplier > 0.0 && !found.is_on_edge(self.threshold);
        if !is_lost || self.signs.contains(&1.0) {
            return Ok(found);
        }
        // The fixed point can be lost in a long, narrow valley. The lower tail of a positive sum is
        // convex, though, so Newton's method finds its likeliest point.
        let mut point = DVector::zeros(found.mean.len());
        let root = Search::within(-10.0, 40.0)
            .by(2.0)
            .to(1e-7)
            .secant(0.0, |ln_multiplier| {
                let Ok(Some(lowest)) = self.factors.lowest((-ln_multiplier).exp(), point.clone())
                else {
                    return f64::NAN;
                };
                point = lowest.point;
                (-self.threshold).ln() - self.factors.ln_total(&point)
            });
        progress::check()?;
        let Ok(multiplier) = root.map(f64::exp) else {
            return Ok(found);
        };
        let bends = self.at(point.clone(), Some(0.0 * &point), multiplier).bends;
        let scales = bends.map(|bend| variance(multiplier * bend).sqrt());
        Ok(self.at(point, Some(scales), multiplier))
    }

    /// The step to the fixed point of the quadratic model at `from`: in the mean, the new scales, and λ.
    fn step(&self, from: &Proposal) -> (DVector<f64>, DVector<f64>, f64) {
        let (mean, scales) = (&from.mean, &from.scales);
        let (gradient, bends) = (&from.gradient, &from.bends);
        let stiffness = |j: usize, multiplier: f64| 1.0 + (-multiplier * bends[j]).max(0.0);
        let step = |j: usize, multiplier: f64| {
            (multiplier * gradient[j] - mean[j]) / stiffness(j, from.multiplier)
        };
        let variance = |j: usize, multiplier: f64| variance(multiplier * bends[j]);
        let unit = (gradient.norm() + bends.norm()).recip();
        let miss = |u: f64| {
            let multiplier = unit * u.sinh();
            let change = |j: usize| {
                gradient[j] * step(j, multiplier)
                    + 0.5 * bends[j] * (variance(j, multiplier) - scales[j].powi(2))
            };
            let change: f64 = (0..mean.len()).map(change).sum();
            gap(from.ln_parts, self.threshold) + change
        };
        // The model may never reach the edge, and then λ grows only by a bounded factor.
        let start = (from.multiplier / unit).asinh();
        let search = Search::within(start - 3.0, start + 3.0).by(0.5);
        let root = search.to(1e-4 / start.cosh()).secant(start, miss);
        let multiplier = unit * root.unwrap_or(start).sinh();
        let each = |f: &dyn Fn(usize) -> f64| DVector::from_fn(mean.len(), |j, _| f(j));
        let scales = each(&|j| variance(j, multiplier).sqrt());
        (each(&|j| step(j, multiplier)), scales, multiplier)
    }

    /// Damped steps from a proposal until it settles, and whether it came first to one that `is_known`.
    fn search(
        &self,
        mut here: Proposal,
        rescale: bool,
        is_known: impl Fn(&Proposal) -> bool,
    ) -> Result<(Proposal, bool)> {
        let (mut damping, mut last) = (1.0_f64, DVector::zeros(here.mean.len()));
        for _ in 0..MOST_STEPS {
            progress::advance(self.step_cost())?;
            let (step, scales, multiplier) = self.step(&here);
            let growth = scales.zip_map(&here.scales, |new, old| (new / old).ln());
            let scaled = step.component_div(&scales);
            let size = scaled.norm() + growth.norm();
            // Steps that reverse have overshot.
            let motion = scaled + &growth;
            let has_overshot = motion.dot(&last) < -0.3 * last.norm_squared();
            damping = (damping * if has_overshot { 0.5 } else { 1.2 }).min(1.0);
            // The model holds while no term changes by much more than it already has.
            let length =
                damping.min(here.shift.amax().max(3.0) / (&self.factors.loadings * &step).amax());
            if !size.is_finite() {
                break;
            }
            let scales =
                rescale.then(|| here.scales.zip_map(&growth, |s, g| s * (length * g).exp()));
            here = self.at(&here.mean + step * length, scales, multiplier);
            if is_known(&here) {
                return Ok((here, true));
            } else if size < SETTLED {
                break;
            }
            last = motion;
        }
        Ok((here, false))
    }

    fn step_cost(&self) -> f64 {
        5e-3 + 2e-6 * self.factors.loadings.len() as f64
    }

    /// The ways to reach the tail: `first`, and the other design points that a search comes to from
    /// each term that could get there alone.
    pub fn design_points(&self, first: Proposal) -> Result<Vec<Proposal>> {
        let (factors, mu) = (self.factors, &self.factors.mu);
        let (loadings, variances) = (&factors.loadings, &factors.variances);
        let typical = super::dot(mu.map(f64::exp).as_slice(), self.signs);
        let alone = |i: usize| {
            (ln_add(mu[i], (self.threshold - typical).max(0.0).ln()) - mu[i]) / variances[i].sqrt()
        };
        let mut starts: Vec<usize> = (0..mu.len()).filter(|i| self.signs[*i] > 0.0).collect();
        // A term that is all but constant can only lead the search astray.
        starts.retain(|i| alone(*i) < FARTHEST_START * (1.0 + first.distance().abs()));
        starts.sort_by(|a, b| alone(*a).total_cmp(&alone(*b)));
        let (mut found, mut fruitless) = (vec![first], 0.0);
        for i in starts {
            let sigma = variances[i].sqrt();
            // One term's shift bounds the distance from below, and is quicker to compare.
            let is_near = |a: &Proposal, b: &Proposal| {
                (a.shift[i] - b.shift[i]).abs() < SAME * sigma
                    && a.mean.metric_distance(&b.mean) < SAME
            };
            let is_known = |here: &Proposal| found.iter().any(|known| is_near(here, known));
            let mut start = self.at(loadings.row(i).transpose() * (alone(i) / sigma), None, 0.0);
            start.multiplier = alone(i) / start.gradient.norm();
            let (logs, is_new) = (mu + &start.shift, !is_known(&start));
            match self.search(start.clone(), false, is_known)? {
                (point, false) if point.is_on_edge(self.threshold) => found.push(point),
                // A wider term can draw the search away from a part of the tail that this one makes alone.
                _ if is_new && alone(i) > 0.0 && logs[i] > ln_sum(&logs) + ALONE.ln() => {
                    start.gradient = loadings.row(i).transpose();
                    start.ln_parts[0] = logs[i];
                    found.push(start);
                }
                _ => fruitless += 3.0 * self.step_cost(),
            }
            if fruitless > MOST_FRUITLESS_WORK {
                break;
            }
        }
        Ok(found)
    }
}
