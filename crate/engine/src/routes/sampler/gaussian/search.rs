//! The searches for a tail's design points, by damped steps to the fixed point that
//! [`super::proposal`] describes.

use nalgebra::DVector;

use super::Factors;
use super::proposal::{Held, Proposal, SAME, Tail, variance};
use crate::base::{Result, Sorting, ln_add, progress};
use crate::numeric::roots::Search;

const MOST_STEPS: usize = 60;
/// A step this short, in standard deviations, ends the search.
const SETTLED: f64 = 0.03;
/// No search starts further out than this many times the first design point, plus as many again.
const FARTHEST_START: f64 = 30.0;
/// The work after which the search for further design points ends, if it finds only known ones.
const MOST_FRUITLESS_WORK: f64 = 600.0;

impl Tail<'_> {
    /// The fixed point that is reached from a proposal.
    pub fn settle(&self, from: Proposal) -> Result<Proposal> {
        let found = self.search(from, true, |_| false)?.0;
        let is_lost = found.multiplier > 0.0 && !found.is_on_edge();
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
            from.gap + change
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

    pub fn step_cost(&self) -> f64 {
        5e-3 + 2e-6 * self.factors.loadings.len() as f64
    }

    /// The design point of the piece of the tail in which a part is `held`, if a search comes to it.
    pub fn design_point_holding(
        &self,
        held: Held,
        start: DVector<f64>,
        multiplier: f64,
    ) -> Result<Option<Proposal>> {
        let held = Some(held);
        let piece = Tail { held, ..*self };
        let start = piece.at(start, None, multiplier);
        Ok(Some(piece.search(start, false, |_| false)?.0).filter(Proposal::is_on_edge))
    }

    /// Each term of A, with the normal score at which it alone takes the sum from its typical value
    /// to the threshold. The likeliest comes first.
    pub fn jumps(&self) -> Vec<(usize, f64)> {
        let Factors { mu, variances, .. } = self.factors;
        let typical = super::dot(mu.map(f64::exp).as_slice(), self.signs);
        let ln_rise = (self.threshold - typical).max(0.0).ln();
        let jump = |i: usize| (i, (ln_add(mu[i], ln_rise) - mu[i]) / variances[i].sqrt());
        let mut jumps = Vec::from_iter((0..mu.len()).filter(|i| self.signs[*i] > 0.0).map(jump));
        jumps.order_by(|a, b| a.1.total_cmp(&b.1));
        jumps
    }

    /// The proposal `first`, and the other design points that a search comes to from
    /// each term that could get there alone.
    pub fn design_points(&self, first: Proposal) -> Result<Vec<Proposal>> {
        let (loadings, variances) = (&self.factors.loadings, &self.factors.variances);
        let mut starts = self.jumps();
        // A term that is all but constant can only lead the search astray.
        starts.retain(|(_, score)| *score < FARTHEST_START * (1.0 + first.distance().abs()));
        let (mut found, mut fruitless) = (vec![first], 0.0);
        for (i, score) in starts {
            let sigma = variances[i].sqrt();
            // One term's shift bounds the distance from below, and is quicker to compare.
            let is_near = |a: &Proposal, b: &Proposal| {
                (a.shift[i] - b.shift[i]).abs() < SAME * sigma
                    && a.mean.metric_distance(&b.mean) < SAME
            };
            let is_known = |here: &Proposal| found.iter().any(|known| is_near(here, known));
            let mut start = self.at(loadings.row(i).transpose() * (score / sigma), None, 0.0);
            start.multiplier = score / start.gradient.norm();
            match self.search(start, false, is_known)? {
                (point, false) if point.is_on_edge() => found.push(point),
                _ => fruitless += 3.0 * self.step_cost(),
            }
            if fruitless > MOST_FRUITLESS_WORK {
                break;
            }
        }
        Ok(found)
    }
}
