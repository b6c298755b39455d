//! Each term's mean over a tail of the sum.
//!
//! A route may give them all in one pass. Otherwise, weighting by a term turns the model into another
//! of its kind, and E[termᵢ; T in the tail] = E termᵢ · P(that model's sum is in the tail).

use super::Plan;
use crate::base::{Error, Estimate, Provenance, Result, Sorting, progress};
use crate::law::{Aim, Edge, Quantity, Side, Stage};
use crate::model::{Origin, Term};
use crate::routes::Route;

/// A way to the contributions that takes more milliseconds than this is a last resort.
const AFFORDABLE: f64 = 1500.0;
/// The quantile's error and the adjustment to the total both count against a contribution. So a
/// route's own error may be this many times the aim before another is tried.
const ALLOWANCE: f64 = 100.0;

impl Plan {
    /// The mean of each of the model's terms over the tail of mass 0 < p ≤ 1.
    pub fn contributions(&self, side: Side, p: f64) -> Result<Vec<Estimate>> {
        let kinds = self.terms.kinds();
        let total = self.law.tail_mean(side, p)?;
        let mut parts = match kinds.len() {
            1 => vec![total],
            _ if p == 1.0 || self.route == Route::Constant => self.means(1.0),
            _ if kinds.iter().all(|kind| kind.limit().is_infinite()) => {
                self.beside_zero(side, p)?
            }
            _ => self.among_atoms(side, p)?,
        };
        // What they miss of the total is shared out by their errors, so that they add up to it.
        let gap = total.value - parts.iter().map(|part| part.value).sum::<f64>();
        let weight = |part: &Estimate| part.error + f64::EPSILON * part.value.abs();
        let weights: f64 = parts.iter().map(weight).sum();
        for part in parts.iter_mut().filter(|_| weights > 0.0 && gap != 0.0) {
            let step = gap * weight(part) / weights;
            *part = part.plus(Estimate::new(step, step.abs()));
        }
        let of_term = |origin: Origin| match origin {
            Origin::Constant(value) => Estimate::new(value, 4.0 * f64::EPSILON * value.abs()),
            Origin::Kind { index, copies } => {
                parts[index].scaled(copies as f64 / kinds[index].copies as f64)
            }
        };
        let of_terms = self.terms.origins().map(of_term);
        Ok(of_terms
            .map(|part| part.owing_to(total.provenance))
            .collect())
    }

    /// Each kind's mean over a tail, if no term has a limit or is a fixed amount. The only atom is then at 0,
    /// where every term is 0 too.
    fn beside_zero(&self, side: Side, p: f64) -> Result<Vec<Estimate>> {
        let share = match self.law.edge(side, p)? {
            Edge::Between { share, .. } => share,
            Edge::Atom { .. } => {
                let beyond =
                    self.law
                        .continuous
                        .read(Quantity::Mass(side), 0.0, (f64::EPSILON * p).ln())?;
                beyond.exp().value
            }
        };
        if share == 0.0 {
            return Ok(vec![Estimate::exact(0.0); self.terms.kinds().len()]);
        }
        let scaled = |part: &Estimate| part.scaled(share * self.law.rest() / p);
        Ok(self.given_tail(side, share)?.iter().map(scaled).collect())
    }

    /// The error that a contribution may have, as a share of the size of all. Under a copula they are simulated.
    pub fn contribution_aim(&self, p: f64) -> f64 {
        let aim = self.law.continuous.aim.at(p.min(1.0 - p));
        let least = self.terms.copula().map_or(0.0, |_| Aim::GENERAL.body);
        (ALLOWANCE * aim).min(Aim::TAILS.body).max(aim).max(least)
    }

    /// Each kind's mean, divided by `mass`.
    pub(super) fn means(&self, mass: f64) -> Vec<Estimate> {
        let mean = |kind: &Term| {
            let rounding = 4.0 * f64::EPSILON + kind.mean_rounding();
            Estimate::new(1.0, rounding).scaled(kind.total_mean() / mass)
        };
        self.terms.kinds().iter().map(mean).collect()
    }

    /// Each kind's mean over the tail that has this share of the continuous part.
    fn given_tail(&self, side: Side, share: f64) -> Result<Vec<Estimate>> {
        let law = &self.law.continuous;
        if share >= 1.0 {
            return Ok(self.means(self.law.rest()));
        } else if share > 0.5 {
            let rest = self.given_tail(side.other(), 1.0 - share)?;
            let parts = self.means(self.law.rest()).into_iter().zip(rest);
            let part = |(mean, rest): (Estimate, Estimate)| mean.plus(rest.scaled(share - 1.0));
            return Ok(parts.map(|both| part(both).scaled(share.recip())).collect());
        }
        let x = law.fine_quantile(side, share)?;
        let error = |parts: &[Estimate]| Estimate::totals(parts).error;
        let allowed = self.contribution_aim(share);
        // The ways to go, with `None` for weighting: the body's source, then the accurate and affordable, by cost.
        let weighting = law.stages[0].cost * self.terms.kinds().len() as f64;
        let mut ways = Vec::from_iter(law.stages.iter().map(Some));
        ways.extend(self.terms.copula().is_none().then_some(None));
        let rank = |way: &Option<&Stage>| {
            let (aim, cost) =
                way.map_or((0.0, weighting), |stage| (stage.aim.at(share), stage.cost));
            (aim > allowed || cost > AFFORDABLE, cost as u64)
        };
        ways[1..].order_by_key(rank);
        let mut best: Option<Vec<Estimate>> = None;
        for way in ways {
            let found = match way.map(Stage::source).transpose()? {
                Some(Some(source)) => {
                    let is_sampled = source.is_sampled();
                    let from = way.map(|&Stage { route, .. }| Provenance { route, is_sampled });
                    let label = |parts: Vec<Estimate>| {
                        parts.iter().map(|part| part.owing_to(from)).collect()
                    };
                    source.contributions(side, x.value)?.map(label)
                }
                None if best.is_none() || weighting <= AFFORDABLE => {
                    progress::expect(weighting);
                    self.by_weighting(side, x.value)?
                }
                _ => None,
            };
            let found = found.filter(|found| error(found).is_finite());
            best = (best.into_iter().chain(found)).min_by(|a, b| error(a).total_cmp(&error(b)));
            let totals = best.as_deref().map(Estimate::totals);
            if totals.is_some_and(|totals| totals.error <= allowed * totals.value) {
                break;
            }
        }
        let reason = "no route reaches this tail of this model";
        let parts = best.ok_or_else(|| Error::not_applicable("A term's contribution", reason))?;
        // No term's conditional mean moves faster with x than x itself, by much.
        let moved = Estimate::new(0.0, x.error);
        Ok(parts.into_iter().map(|part| part.plus(moved)).collect())
    }

    fn by_weighting(&self, side: Side, x: f64) -> Result<Option<Vec<Estimate>>> {
        let tail = Quantity::Mass(side);
        let mass = self.law.continuous.read(tail, x, f64::NEG_INFINITY)?;
        let tolerance = self.law.continuous.aim.body;
        let part = |(index, mean): (usize, Estimate)| -> Result<Estimate> {
            let weighted = Plan::new(self.terms.weighted_by(index), Some(tolerance), self.seed)?;
            let (found, source) =
                (weighted.law).trace(tail, x, mass.ln() + tolerance.ln() - 5.0)?;
            let ratio = found.times(-mass.ln()).exp();
            let error = ratio.error + ratio.value * mass.error().exp_m1();
            Ok(Estimate::new(ratio.value, error)
                .scaled(mean.value)
                .owing_to(source))
        };
        let means = self.means(self.law.rest()).into_iter().enumerate();
        means.map(part).collect::<Result<_>>().map(Some)
    }
}
