//! A sum that is checked to be positive, and what the methods may ask of it.

use std::sync::Arc;

use super::measure::Node;
use super::{Cache, Measure};
use crate::base::{Error, Result, ln_sum};
use crate::law::{Quantity, Reading, Side, Source};
use crate::model::{Count, Dependence, Sampler, Term, Terms};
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
    /// Refuses, in the name of `method`, a sum that is constant or has a negative weight.
    pub fn new(method: &str, plan: &Arc<Plan>, cache: &Arc<Cache>) -> Result<Self> {
        let refuse = |reason| Err(Error::not_applicable(method, reason));
        if plan.terms.kinds().is_empty() {
            return refuse("no term is random, so the sum is a constant and has no density");
        } else if plan.terms.sign() != Some(1.0) {
            return refuse("it needs a positive sum, and this one has a negative weight");
        }
        let (plan, cache) = (plan.clone(), cache.clone());
        Ok(Self { plan, cache })
    }

    /// The terms, for a `method` that needs a fixed number of them.
    pub fn terms(&self, method: &str) -> Result<&Terms> {
        if self.is_counted() {
            let reason = "it needs a fixed number of terms, and this sum has a random count";
            return Err(Error::not_applicable(method, reason));
        }
        Ok(&self.plan.terms)
    }

    /// The terms, for a `method` that needs their logarithms to be jointly normal too.
    pub fn gaussian_terms(&self, method: &str) -> Result<&Terms> {
        if let Dependence::Copula(_) = self.plan.terms.dependence() {
            let reason = "it needs normal logarithms, and this model has a copula";
            return Err(Error::not_applicable(method, reason));
        }
        self.terms(method)
    }

    fn is_counted(&self) -> bool {
        self.plan.terms.has_counts()
    }

    pub fn cache(&self) -> &Cache {
        &self.cache
    }

    pub fn sampler(&self) -> Result<Arc<Sampler>> {
        self.cache.get((), || Ok(self.plan.terms.sampler()))
    }

    /// The number of terms, of which a counted one is one.
    pub fn term_count(&self) -> usize {
        self.plan.terms.len()
    }

    /// How many terms a draw takes, on average.
    pub fn terms_per_draw(&self) -> usize {
        let each = |kind: &Term| kind.copies as f64 * kind.count.map_or(1.0, Count::mean).max(1.0);
        self.plan.terms.kinds().iter().map(each).sum::<f64>() as usize
    }

    /// S − T.
    pub fn offset(&self) -> f64 {
        self.plan.terms.offset()
    }

    /// ln P(no term occurs).
    pub fn ln_atom(&self) -> f64 {
        self.plan.law.ln_atom
    }

    /// P(some term occurs).
    pub fn mass(&self) -> f64 {
        -self.ln_atom().exp_m1()
    }

    pub fn mean(&self) -> f64 {
        self.plan.terms.mean() / self.mass()
    }

    pub fn sd(&self) -> f64 {
        let of_atom = (self.mean() * (0.5 * self.ln_atom()).exp()).powi(2);
        (self.plan.terms.variance() / self.mass() - of_atom)
            .max(0.0)
            .sqrt()
    }

    /// The largest σ of a term.
    pub fn widest_sigma(&self) -> f64 {
        let sigmas = self.plan.terms.kinds().iter().map(|term| term.sigma);
        sigmas.fold(0.0, f64::max)
    }

    /// The relative error that the exact law aims at in its body.
    pub fn tolerance(&self) -> f64 {
        self.plan.law.continuous.aim.body
    }

    /// The logarithm of an error, as a share of a density's peak, that no plot or L² error can show.
    pub fn ln_negligible(&self) -> f64 {
        (self.tolerance() * 1e-2).clamp(1e-15, 1e-5).ln()
    }

    /// The least value of T, which is positive for some singular covariances.
    pub fn floor(&self) -> Result<f64> {
        Ok(self.plan.law.continuous.end(Side::Lower)?.value)
    }

    /// The least value of T, if the density is infinite there.
    pub fn pole(&self) -> Result<Option<f64>> {
        Ok(Some(self.floor()?).filter(|floor| *floor > 0.0 && self.plan.route == Route::RankOne))
    }

    /// The t with the mass `p` on this side of it.
    pub fn quantile(&self, side: Side, p: f64) -> Result<f64> {
        let solve = || Ok(self.plan.law.continuous.quantile(side, p, 0.0)?.value);
        self.cache.get((side, p), solve).map(|t| *t)
    }

    /// The 0.1% and 99.9% points.
    pub fn body_range(&self) -> Result<(f64, f64)> {
        let [low, high] = Side::BOTH.map(|side| self.quantile(side, BODY_TAIL));
        Ok((low?, high?))
    }

    /// The density of Z = ln T. An absolute error of e^`negligible` in it does no harm.
    pub fn read(&self, z: f64, negligible: f64) -> Result<Reading> {
        let law = &self.plan.law.continuous;
        Ok(law
            .read(Quantity::Density, z.exp(), negligible - z)?
            .times(z))
    }

    /// The density of Z, as well as a plot needs it. No tail is computed for it.
    pub fn density(&self, z: f64) -> Result<f64> {
        Ok(self.read(z, self.ln_negligible_density()?)?.ln().exp())
    }

    /// The logarithm of an absolute error, in the density of Z, that the body's route meets.
    fn ln_negligible_density(&self) -> Result<f64> {
        let bulk = self.plan.law.continuous.bulk()?;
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
        (self.plan.law.continuous.stages.get(1)).is_some_and(|next| next.cost > SLOW)
    }

    /// The law of Z on a rule that is good for smooth functions that grow slowly.
    pub fn body(&self) -> Result<Arc<Measure>> {
        self.rule(BODY_DEPTH, f64::INFINITY)
    }

    /// The law of Z on a rule that reaches down to a density of e^−`depth`. The step is rounded
    /// down to a power of 2, so that nearby orders share a rule.
    pub fn rule(&self, depth: f64, max_step: f64) -> Result<Arc<Measure>> {
        let step = max_step.min(if self.is_counted() {
            COUNTED_STEP
        } else {
            f64::INFINITY
        });
        let step = step.log2().floor().exp2();
        self.cache.get((depth, step), || {
            let negligible = match depth {
                BODY_DEPTH => self.ln_negligible_density()?,
                _ => -depth,
            };
            let rule = self.plan.law.continuous.rule(depth, step, negligible)?;
            let lost = ln_sum(rule.ln_weight.iter().copied()).abs();
            if rule.z.is_empty() || (self.is_counted() && lost > COUNTED_MASS_ERROR) {
                let reason = "the density is a row of narrow peaks, which no smooth curve follows";
                return Err(Error::not_applicable(
                    "Integrating against this sum's density",
                    reason,
                ));
            }
            let nodes = rule.z.into_iter().zip(rule.ln_weight);
            Ok(Measure::new(
                nodes.map(|(z, ln_weight)| Node::new(z, ln_weight)),
            ))
        })
    }

    /// Whether the density from `z` outwards takes a second route, and a slow one.
    pub fn is_slow_beyond(&self, z: f64) -> bool {
        let law = &self.plan.law.continuous;
        let read =
            |body: &dyn Source| body.read(Quantity::Density, z.exp(), self.ln_negligible() - z);
        self.has_slow_tails()
            && law
                .body()
                .and_then(read)
                .is_ok_and(|found| found.error() > RUNNING_OUT)
    }
}
