//! The ways into a tail: enough proposals that every part of it that matters lies near one.
//!
//! Free searches find the design points at the threshold that the lines are aimed at. That is not
//! enough. Another way can dominate at the end of an interval and not exist in its middle, and a
//! ridge can carry mass far from every design point. So the ridges are walked at each threshold.

use nalgebra::DVector;

use super::proposal::{Proposal, SAME, Tail};
use super::ridges::{RidgePoint, Ridges};
use crate::base::{Result, Sorting, largest, ln_sum, progress};
use crate::numeric::special::{ln_norm_cdf, norm_quantile_of_ln};
use crate::routes::sampler::{Question, Wanted};

/// A way is left out if its share of the tail is below this multiple of the tolerance.
const NEGLIGIBLE: f64 = 1e-4;
/// A way's lines serve another point too, if the one through it weighs at most e^this times a typical one.
const HEAVIEST: f64 = 1.0;
/// The nominal milliseconds that the ridges at one threshold may take. The likeliest points come first.
const MOST_WORK: f64 = 150.0;

pub(super) struct Way {
    pub proposal: Proposal,
    direction: DVector<f64>,
    /// The logarithm of its largest share of the tail at any threshold, or of the tail's mean.
    pub ln_share: f64,
}

impl Way {
    pub fn new(proposal: Proposal, ln_share: f64) -> Self {
        Self {
            direction: proposal.direction(),
            proposal,
            ln_share,
        }
    }

    /// How far a point is from this way's central line, which ends at the origin.
    fn offset(&self, point: &DVector<f64>) -> f64 {
        let apart = point - &self.proposal.mean;
        let back = -self.direction.dot(&self.proposal.mean).abs();
        let along = self.direction.dot(&apart).max(back);
        (apart - &self.direction * along).norm()
    }

    /// Where its tangent plane would cross its direction, if it had its largest share of a tail
    /// with the mass e^`ln_mass`. That makes ways from different thresholds comparable.
    pub fn plane(&self, ln_mass: f64) -> f64 {
        let distance = -norm_quantile_of_ln((ln_mass + self.ln_share).min(-0.1));
        self.direction.dot(&self.proposal.mean) + distance - self.proposal.distance()
    }
}

/// Whether lines serve a point at this offset from them, whose share is e^`ln_ratio` times theirs.
fn is_served(offset: f64, ln_ratio: f64) -> bool {
    offset < SAME || ln_ratio + 0.5 * offset * offset < HEAVIEST
}

pub(super) struct Ways {
    /// The main one comes first.
    pub list: Vec<Way>,
    /// The logarithm of the tail's mass, roughly.
    pub ln_mass: f64,
    /// The logarithm of the tail's mean, if that is wanted too.
    ln_mean: Option<f64>,
    ln_negligible: f64,
}

impl Ways {
    /// The ways into a `tail` with the proposal `main`, and into those beyond `other_thresholds`.
    pub fn find(
        tail: Tail,
        main: Proposal,
        other_thresholds: &[f64],
        question: &Question,
    ) -> Result<Self> {
        let points = tail.design_points(main.clone())?;
        let ln_mass = |point: &Proposal, threshold| ln_norm_cdf(-point.distance_at(threshold));
        let thresholds = [&[tail.threshold], other_thresholds].concat();
        let ln_total = |at: &f64| ln_sum(points.iter().map(|point| ln_mass(point, *at)));
        let ln_totals: Vec<f64> = thresholds.iter().map(ln_total).collect();
        let wants_means = question.wanted == Wanted::Means;
        let mut ways = Self {
            list: Vec::new(),
            ln_mass: ln_totals[0],
            ln_mean: wants_means.then(|| ln_sum(points.iter().map(Proposal::ln_mean))),
            ln_negligible: (NEGLIGIBLE * question.tolerance).ln(),
        };
        for point in points {
            let totals = thresholds.iter().zip(&ln_totals);
            let of_mass = largest(totals.map(|(at, total)| ln_mass(&point, *at) - total));
            let ln_share = of_mass.max(ways.ln_share_of_mean(&point));
            if ways.list.is_empty() || ln_share > ways.ln_negligible {
                ways.list.push(Way::new(point, ln_share));
            }
        }
        // With no term in A the tail is convex, and has one way in.
        if !tail.signs.contains(&1.0) {
            return Ok(ways);
        }
        ways.walk_ridges(tail, main, ln_totals[0])?;
        for (&threshold, ln_total) in other_thresholds.iter().zip(&ln_totals[1..]) {
            let tail = Tail { threshold, ..tail };
            ways.walk_ridges(tail, tail.settle(tail.origin())?, *ln_total)?;
        }
        Ok(ways)
    }

    fn ln_share_of_mean(&self, point: &Proposal) -> f64 {
        let ln_share = |ln_mean: f64| point.ln_mean() - ln_mean;
        self.ln_mean.map_or(f64::NEG_INFINITY, ln_share)
    }

    /// Whether a point with this share of the tail needs lines of its own.
    fn lacks(&self, point: &DVector<f64>, ln_share: f64) -> bool {
        let serves = |way: &Way| is_served(way.offset(point), ln_share - way.ln_share);
        ln_share > self.ln_negligible && !self.list.iter().any(serves)
    }

    /// Adds what the ways lack of an `anchor` and the ridges through it. The tail's mass is thought
    /// to be e^`ln_total`.
    fn walk_ridges(&mut self, tail: Tail, anchor: Proposal, mut ln_total: f64) -> Result<()> {
        let ln_mass = |point: &Proposal| ln_norm_cdf(-point.distance());
        let mut found = Vec::new();
        if anchor.is_on_edge() {
            ln_total = ln_total.max(ln_mass(&anchor));
            found.push(anchor.clone());
        }
        let ridges = Ridges::new(tail, &anchor);
        let farthest = -norm_quantile_of_ln(ln_total + self.ln_negligible);
        let is_new = |point: &RidgePoint| {
            let ln_ratio = 0.5 * (anchor.mean.norm_squared() - point.distance.powi(2));
            let offset = point.across.hypot(point.along.min(0.0));
            !is_served(offset, ln_ratio)
        };
        let wanted =
            |point: &RidgePoint| (0.0..farthest).contains(&point.distance) && is_new(point);
        let mut work = 0.0;
        for RidgePoint { held, distance, .. } in ridges.points(wanted) {
            let gradient = ridges.of(held.part).gradient(held.share);
            let multiplier = distance / gradient.norm();
            let start = gradient * multiplier;
            let comparisons = 2e-6 * (self.list.len() * start.len()) as f64;
            progress::advance(comparisons)?;
            work += comparisons;
            if self.lacks(&start, ln_norm_cdf(-distance) - ln_total) {
                found.extend(tail.design_point_holding(held, start, multiplier)?);
                work += 4.0 * tail.step_cost();
            }
            if work > MOST_WORK {
                break;
            }
        }
        ln_total = ln_total.max(largest(found.iter().map(ln_mass)));
        found.order_by(|a, b| a.distance().total_cmp(&b.distance()));
        for point in found {
            let ln_share = (ln_mass(&point) - ln_total).max(self.ln_share_of_mean(&point));
            self.offer(point, ln_share.min(0.0));
        }
        Ok(())
    }

    /// Adds a way if it is lacking. One that has nearly the same lines takes on its share instead.
    fn offer(&mut self, point: Proposal, ln_share: f64) {
        if let Some(same) = (self.list.iter_mut()).find(|way| way.offset(&point.mean) < SAME) {
            same.ln_share = same.ln_share.max(ln_share);
        } else if self.lacks(&point.mean, ln_share) {
            self.list.push(Way::new(point, ln_share));
        }
    }
}
