//! A sum that is checked to be positive, and what the methods may ask of it.

use std::sync::Arc;

use super::measure::Node;
use super::{Cache, Measure};
use crate::base::{Result, ln_sum, refuse};
use crate::law::{Aim, Continuous, Quantity, Reading, Side, Source, Stage};
use crate::model::{Sampler, Terms};
use crate::plan::Plan;
use crate::routes::Route;

/// The first rule reaches to where the density of Z is e^−40, or as far as the body's route does.
pub(super) const BODY_DEPTH: f64 = 40.0;
/// The body is where both tails have at least this mass.
const BODY_TAIL: f64 = 1e-3;
/// A route that costs more milliseconds than this is slow. The body's is taken to end where its
/// relative error passes the second figure.
const SLOW: f64 = 100.0;
const RUNNING_OUT: f64 = 1e-6;
/// A counted sum has a peak for each count. They must be resolved by steps of this size in z, to
/// this error in their total mass, or no smooth curve has much to say about them.
const COUNTED_STEP: f64 = 0.05;
const COUNTED_MASS_ERROR: f64 = 1e-4;

/// T, the sum of the random terms, given that some term occurs. No weight is negative.
#[derive(Clone)]
pub(crate) struct PositiveSum {
    plan: Arc<Plan>,
    cache: Arc<Cache>,
}

impl PositiveSum {
    /// Refuses, in the name of `method`, a sum that is constant, has a negative weight, or has terms
    /// that are not lognormal.
    pub fn new(method: &str, plan: &Arc<Plan>, cache: &Arc<Cache>) -> Result<Self> {
        if plan.terms.kinds().is_empty() {
            return refuse(
                method,
                "no term is random, so the sum is a constant and has no density",
            );
        } else if plan.terms.has_claims() {
            let reason = "it needs whole lognormal terms, and this sum has a deductible, a limit \
                          or a fixed amount with a count";
            return refuse(method, reason);
        } else if plan.terms.sign() != Some(1.0) {
            return refuse(
                method,
                "it needs a positive sum, and this one has a negative weight",
            );
        }
        let (plan, cache) = (plan.clone(), cache.clone());
        Ok(Self { plan, cache })
    }

    /// The terms, for a `method` that needs a fixed number of them.
    pub fn terms(&self, method: &str) -> Result<&Arc<Terms>> {
        if self.has_counts() {
            let reason = "it needs a fixed number of terms, and this sum has a random count";
            return refuse(method, reason);
        }
        Ok(&self.plan.terms)
    }

    /// The terms, for a `method` that needs their logarithms to be jointly normal too.
    pub fn gaussian_terms(&self, method: &str) -> Result<&Arc<Terms>> {
        if self.plan.terms.copula().is_some() {
            let reason = "it needs normal logarithms, and this model has a copula";
            return refuse(method, reason);
        }
        self.terms(method)
    }

    pub fn has_counts(&self) -> bool {
        self.plan.terms.has_counts()
    }

    fn law(&self) -> &Continuous {
        &self.plan.law.continuous
    }

    pub fn cache(&self) -> &Cache {
        &self.cache
    }

    pub fn sampler(&self) -> &Sampler {
        self.plan.terms.sampler()
    }

    /// See [`Terms::draw_size`].
    pub fn draw_size(&self) -> f64 {
        self.plan.terms.draw_size()
    }

    /// S − T.
    pub fn offset(&self) -> f64 {
        self.plan.terms.offset()
    }

    /// ln P(no term occurs).
    pub fn ln_atom(&self) -> f64 {
        self.plan.terms.ln_none()
    }

    /// P(some term occurs).
    pub fn mass(&self) -> f64 {
        self.plan.law.rest()
    }

    pub fn mean(&self) -> f64 {
        self.plan.terms.mean() / self.mass()
    }

    pub fn sd(&self) -> f64 {
        let of_atom = (self.mean() * (0.5 * self.ln_atom()).exp()).powi(2);
        let variance = self.plan.terms.variance() / self.mass() - of_atom;
        variance.max(0.0).sqrt()
    }

    /// The largest σ of a term.
    pub fn widest_sigma(&self) -> f64 {
        self.plan.terms.widest_sigma()
    }

    /// The relative error that the exact law aims at in its body.
    pub fn tolerance(&self) -> f64 {
        self.law().aim.body
    }

    /// The logarithm of an error, as a share of a density's peak, that no plot or L² error can show.
    pub fn ln_negligible(&self) -> f64 {
        (self.tolerance() * 1e-2).clamp(1e-15, 1e-5).ln()
    }

    /// The least value of T, which is positive for some singular covariances.
    pub fn floor(&self) -> Result<f64> {
        Ok(self.law().end(Side::Lower)?.value)
    }

    /// The least value of T, if the density is infinite there.
    pub fn pole(&self) -> Result<Option<f64>> {
        Ok(Some(self.floor()?).filter(|floor| *floor > 0.0 && self.plan.route == Route::RankOne))
    }

    /// The t with the mass `p` on this side of it.
    pub fn quantile(&self, side: Side, p: f64) -> Result<f64> {
        let solve = || Ok(self.law().quantile(side, p, 0.0)?.value);
        self.cache.get((side, p), solve).map(|t| *t)
    }

    /// The 0.1% and 99.9% points.
    pub fn body_range(&self) -> Result<(f64, f64)> {
        let [low, high] = Side::BOTH.map(|side| self.quantile(side, BODY_TAIL));
        Ok((low?, high?))
    }

    /// The density of Z = ln T. An absolute error of e^`negligible` in it does no harm.
    pub fn read(&self, z: f64, negligible: f64) -> Result<Reading> {
        let found = self
            .law()
            .read(Quantity::Density, z.exp(), negligible - z)?;
        Ok(found.times(z))
    }

    /// The density of Z, as well as a plot needs it. No tail is computed for it.
    pub fn density(&self, z: f64) -> Result<f64> {
        Ok(self.read(z, self.ln_negligible_density()?)?.ln().exp())
    }

    /// The logarithm of an absolute error, in the density of Z, that the body's route meets.
    fn ln_negligible_density(&self) -> Result<f64> {
        let bulk = self.law().bulk()?;
        Ok(self.ln_negligible() + (bulk.centre / bulk.width).ln().max(0.0))
    }

    /// The logarithm of the least absolute error that the density of Z has without a slow route.
    pub fn ln_finest_at_once(&self) -> Result<f64> {
        match self.has_slow_tails() {
            true => self.ln_negligible_density(),
            false => Ok(f64::NEG_INFINITY),
        }
    }

    fn has_slow_tails(&self) -> bool {
        // Under a copula, even a route with a quick body takes seconds for the tails of three terms.
        let terms = &self.plan.terms;
        let is_copula = terms.copula().is_some() && terms.len() > 2;
        let is_slow = |stage: &Stage| stage.cost > SLOW;
        let stages = &self.law().stages;
        // The sampler starts afresh for each part of a tail, and a loose tolerance asks for speed.
        let is_slowly_sampled = self.plan.route == Route::QuasiMonteCarlo
            && self.tolerance() > Aim::GENERAL.body
            && stages.first().is_some_and(is_slow);
        is_copula || is_slowly_sampled || stages.get(1).is_some_and(is_slow)
    }

    /// The law of Z on a rule that is good for smooth functions that grow slowly.
    pub fn body(&self) -> Result<Arc<Measure>> {
        self.rule(BODY_DEPTH, f64::INFINITY)
    }

    /// The law of Z on a rule that reaches down to a density of e^−`depth`. The step is rounded
    /// down to a power of 2, so that nearby orders share a rule.
    pub fn rule(&self, depth: f64, max_step: f64) -> Result<Arc<Measure>> {
        let is_counted = self.has_counts();
        let longest = if is_counted { COUNTED_STEP } else { 1e3 };
        let step = max_step.min(longest).log2().floor().exp2();
        self.cache.get((depth, step), || {
            let negligible = match depth {
                BODY_DEPTH => self.ln_negligible_density()?,
                _ => -depth,
            };
            let rule = self.law().rule(depth, step, negligible)?;
            let lost = ln_sum(rule.iter().map(|node| node.1)).abs();
            if rule.is_empty() || (is_counted && lost > COUNTED_MASS_ERROR) {
                let reason = "the density is a row of narrow peaks, which no smooth curve follows";
                return refuse("Integrating against this sum's density", reason);
            }
            Ok(Measure::new(rule.iter().map(|&(z, ln)| Node::new(z, ln))))
        })
    }

    /// Whether the density from `z` outwards takes a second route, and a slow one.
    pub fn is_slow_beyond(&self, z: f64) -> bool {
        let read =
            |body: &dyn Source| body.read(Quantity::Density, z.exp(), self.ln_negligible() - z);
        let is_running_out = |found: Reading| found.error() > RUNNING_OUT;
        self.has_slow_tails() && self.law().body().and_then(read).is_ok_and(is_running_out)
    }
}
