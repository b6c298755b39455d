//! The ridges along which a tail's mass runs from one design point towards another.
//!
//! In the tail A > B, hold one part a of A at the share s of it. By Jensen's inequality
//!
//! ```text
//! ln A ≥ s·ln(a/s) + (1 − s)·ln((A − a)/(1 − s)),
//! ```
//!
//! with equality at a's true share. So each s gives a piece of the tail, and the pieces make up all
//! of it. Their design points form a *ridge*, from where a plays no part to where it acts alone.
//! A ridge can hold much of the tail without having a peak, and then no free search stops on it.

use nalgebra::DVector;

use super::proposal::{Held, Part, Proposal, Tail};
use crate::base::Sorting;

/// The log odds of the shares that are tried run from minus the first number to plus it, in steps of the second.
const LOG_ODDS: (f64, f64) = (7.0, 0.25);
/// The points that are taken from one ridge are at least this many standard deviations apart.
const SPACING: f64 = 1.5;

/// One part's ridge, with g taken as linear about a design point, the anchor.
pub(super) struct Ridge<'a> {
    anchor: &'a Proposal,
    part: Part,
    /// The shares of A that the part and the rest have at the anchor.
    own: f64,
    rest: f64,
    /// The change in ∇g for each unit of the part's share.
    turn: DVector<f64>,
}

/// The design point of one piece of the tail, to first order.
#[derive(Clone, Copy)]
pub(super) struct RidgePoint {
    pub held: Held,
    pub distance: f64,
    /// The point's coordinates along the anchor's gradient, and across it.
    pub along: f64,
    pub across: f64,
}

/// The ridges through a design point: one for each part of A, if there are several.
pub(super) struct Ridges<'a> {
    tail: Tail<'a>,
    anchor: &'a Proposal,
    /// The anchor's shares of A, with 0 for the terms of B, and ∇ ln A.
    shares: DVector<f64>,
    gradient: DVector<f64>,
    /// The shares to try, each with its entropy.
    grid: Vec<(f64, f64)>,
}

impl<'a> Ridges<'a> {
    pub fn new(tail: Tail<'a>, anchor: &'a Proposal) -> Self {
        let shares = anchor.shares.map(|share| share.max(0.0));
        let with_entropy = |step: usize| {
            let share = 1.0 / (1.0 + (LOG_ODDS.0 - LOG_ODDS.1 * step as f64).exp());
            (
                share,
                -share * share.ln() - (1.0 - share) * (-share).ln_1p(),
            )
        };
        let steps = (2.0 * LOG_ODDS.0 / LOG_ODDS.1) as usize;
        Self {
            tail,
            anchor,
            gradient: tail.factors.loadings.tr_mul(&shares),
            shares,
            grid: (0..=steps).map(with_entropy).collect(),
        }
    }

    pub fn of(&self, part: Part) -> Ridge<'a> {
        let loadings = &self.tail.factors.loadings;
        let of_threshold = self.anchor.share_of_threshold(self.tail.threshold);
        let mut others = self.shares.clone();
        let (own, rest, loading) = match part {
            Part::Threshold => (of_threshold, others.sum(), 0.0 * &self.gradient),
            Part::Term(i) => {
                let own = std::mem::take(&mut others[i]);
                (
                    own,
                    others.sum() + of_threshold,
                    loadings.row(i).transpose(),
                )
            }
        };
        let [own, rest] = [own, rest].map(|share| share.max(1e-300));
        // Subtracting a part that makes up most of A would lose the rest to rounding.
        let of_rest = match own < 0.5 {
            true => &self.gradient - &loading * own,
            false => loadings.tr_mul(&others),
        };
        Ridge {
            anchor: self.anchor,
            part,
            own,
            rest,
            turn: loading - of_rest / rest,
        }
    }

    /// Well-spaced points from those of every ridge that are `wanted`, the nearest to the origin first.
    pub fn points(&self, wanted: impl Fn(&RidgePoint) -> bool) -> Vec<RidgePoint> {
        let by_distance = |a: &RidgePoint, b: &RidgePoint| a.distance.total_cmp(&b.distance);
        let mut found = Vec::new();
        let has_several = self.tail.parts().count() > 1;
        for part in self.tail.parts().filter(|_| has_several) {
            let mut points = self.of(part).points(&self.grid);
            points.retain(&wanted);
            points.order_by(by_distance);
            let first = found.len();
            for point in points {
                let is_apart = |kept: &RidgePoint| {
                    (kept.along - point.along).hypot(kept.across - point.across) > SPACING
                };
                if found[first..].iter().all(is_apart) {
                    found.push(point);
                }
            }
        }
        found.order_by(by_distance);
        found
    }
}

impl Ridge<'_> {
    /// ∇g when the part is held at a share.
    pub fn gradient(&self, share: f64) -> DVector<f64> {
        &self.anchor.gradient + &self.turn * (share - self.own)
    }

    /// The ridge lies in the plane of the anchor's gradient and the turn, so a point costs a few operations.
    fn points(&self, grid: &[(f64, f64)]) -> Vec<RidgePoint> {
        let Proposal { gradient, mean, .. } = self.anchor;
        let slope = gradient.norm();
        let turn_along = self.turn.dot(&self.anchor.direction());
        let turn_across = (self.turn.norm_squared() - turn_along.powi(2))
            .max(0.0)
            .sqrt();
        let (depth, turn_depth) = (gradient.dot(mean) - self.anchor.gap, self.turn.dot(mean));
        let (ln_own, ln_rest) = (self.own.ln(), self.rest.ln());
        let point = |&(share, entropy): &(f64, f64)| {
            let change = share - self.own;
            let (along, across) = (slope + change * turn_along, change * turn_across);
            let length = (along * along + across * across).sqrt();
            // At the anchor, Jensen's bound falls short of ln A by this.
            let shortfall = -share * ln_own - (1.0 - share) * ln_rest - entropy;
            let distance = (depth + change * turn_depth + shortfall) / length;
            let part = self.part;
            RidgePoint {
                held: Held { part, share },
                distance,
                along: distance * along / length,
                across: distance * across / length,
            }
        };
        grid.iter().map(point).collect()
    }
}
