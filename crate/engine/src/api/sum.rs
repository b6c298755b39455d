//! The sum, and its exact distribution.

use std::sync::Arc;

use super::Options;
use crate::base::{Error, Estimate, LnEstimate, Provenance, Result, Shown, check};
use crate::law::{Law, Quantity, Reading, Side};
use crate::methods::Run;
use crate::model::{Model, Terms};
use crate::numeric::random::DEFAULT_SEED;
use crate::plan::Plan;
use crate::routes::Route;

/// The most draws that one call returns, and the most terms that it draws in all.
const MOST_DRAWS: usize = 10_000_000;
const MOST_DRAWN_TERMS: f64 = 2e9;

/// A logarithm below this is of a number too small for an f64.
const UNDERFLOW: f64 = -746.0;

/// The distribution of S = shift + Σ weightᵢ·exp(Xᵢ).
///
/// Making one only checks the model. The first question computes the distribution, and later ones reuse it.
/// A clone is cheap, and shares what has been computed.
///
/// ```
/// use lnsum::{LognormalSum, Model};
///
/// let sum = LognormalSum::new(&Model::new(0.0, 1.0).with_n(4).with_rho(0.1))?;
/// let density = sum.pdf(3.0)?;
/// assert!((density.value - 0.138863932824).abs() < 1e-11);
/// assert!(density.error < 1e-10);
/// # Ok::<(), lnsum::Error>(())
/// ```
#[derive(Clone)]
pub struct LognormalSum {
    pub(crate) plan: Arc<Plan>,
    pub(crate) approximations: Arc<crate::methods::Cache>,
}

impl std::fmt::Debug for LognormalSum {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("LognormalSum")
            .field("mean", &self.mean())
            .field("route", &self.route())
            .finish_non_exhaustive()
    }
}

impl LognormalSum {
    /// Checks the model. An error names the field, its value and what is allowed.
    pub fn new(model: &Model) -> Result<Self> {
        Self::with_options(model, &Options::default())
    }

    /// Like [`Self::new`], with a tolerance or a seed.
    pub fn with_options(model: &Model, options: &Options) -> Result<Self> {
        if let Some(tolerance) = options.tolerance {
            let is_valid = tolerance > 0.0 && tolerance < 1.0;
            check::that(is_valid, "tolerance", tolerance, "above 0 and below 1")?;
        }
        let seed = options.seed.unwrap_or(DEFAULT_SEED);
        let plan = Plan::new(Terms::new(model)?, options.tolerance, seed)?;
        plan.terms.check_large_matrix(model)?;
        Ok(Self {
            plan: Arc::new(plan),
            approximations: Arc::default(),
        })
    }

    /// E S.
    pub fn mean(&self) -> f64 {
        self.terms().offset() + self.terms().mean()
    }

    /// Var S.
    pub fn variance(&self) -> f64 {
        self.terms().variance()
    }

    /// How the body of the exact distribution is computed. An answer has [its own route](Estimate::route).
    pub fn route(&self) -> Route {
        self.plan.route
    }

    /// The relative error that is aimed at in the body of the distribution: by default 1e-9 on a
    /// deterministic Gaussian route, and 1e-3 on a random one. Tails are allowed more, as the manual's
    /// page on accuracy sets out. A result that misses its aim is not [`converged`](Estimate::converged).
    pub fn tolerance(&self) -> f64 {
        self.plan.law.continuous.aim.body
    }

    /// The density at x. It leaves out the [atoms](Self::atoms), but a constant sum's is infinite at that constant.
    pub fn pdf(&self, x: f64) -> Result<Estimate> {
        self.plain(Quantity::Density, "x", x)
    }

    /// P(S ≤ x).
    pub fn cdf(&self, x: f64) -> Result<Estimate> {
        self.plain(Quantity::Mass(Side::Lower), "x", x)
    }

    /// P(S > x), with its own relative accuracy in the right tail.
    pub fn sf(&self, x: f64) -> Result<Estimate> {
        self.plain(Quantity::Mass(Side::Upper), "x", x)
    }

    /// The natural logarithm of the density, which works on below 1e-308.
    pub fn log_pdf(&self, x: f64) -> Result<Estimate> {
        self.logarithm(Quantity::Density, x)
    }

    /// ln P(S ≤ x).
    pub fn log_cdf(&self, x: f64) -> Result<Estimate> {
        self.logarithm(Quantity::Mass(Side::Lower), x)
    }

    /// ln P(S > x).
    pub fn log_sf(&self, x: f64) -> Result<Estimate> {
        self.logarithm(Quantity::Mass(Side::Upper), x)
    }

    /// P(`low` < S ≤ `high`). It keeps its relative accuracy when both are far out in one tail.
    pub fn probability_between(&self, low: f64, high: f64) -> Result<Estimate> {
        let below = self.plain(Quantity::Mass(Side::Lower), "low", low)?;
        let allowed = format!("at least low, {}", Shown(low));
        if check::that(high >= low, "high", high, &allowed)? == low {
            return Ok(self.labelled(Estimate::exact(0.0)));
        }
        let (whole, part) = match below.value < 0.5 {
            true => (self.cdf(high)?, below),
            false => (self.sf(low)?, self.sf(high)?),
        };
        let between = whole.plus(part.scaled(-1.0));
        // Over a wide interval the difference loses no digit, so an integral could do no better.
        let is_narrow = part.value > 0.5 * whole.value && (high - low).is_finite();
        let integral = || match is_narrow {
            true => self
                .plan
                .law
                .mass_within(self.position(low).0, self.position(high).0),
            false => Ok(between),
        };
        self.difference(between, whole.value, integral)
    }

    /// E (S − k)⁺: a stop-loss premium, or a call's payoff.
    pub fn stop_loss(&self, k: f64) -> Result<Estimate> {
        self.plain(Quantity::Excess(Side::Upper), "k", k)
    }

    /// E (k − S)⁺: a put's payoff, with its own relative accuracy in the left tail.
    pub fn put(&self, k: f64) -> Result<Estimate> {
        self.plain(Quantity::Excess(Side::Lower), "k", k)
    }

    /// E min((S − `attachment`)⁺, `limit`): the expected loss to a layer on the total.
    pub fn layer(&self, attachment: f64, limit: f64) -> Result<Estimate> {
        check::finite("attachment", attachment)?;
        check::that(limit >= 0.0, "limit", limit, "0 or more")?;
        let top = attachment + limit;
        if limit == 0.0 {
            return Ok(self.labelled(Estimate::exact(0.0)));
        } else if top == f64::INFINITY {
            return self.stop_loss(attachment);
        }
        let (law, reached) = (&self.plan.law, self.sf(attachment)?);
        // Rounding the top of the layer moves a difference by that much, where the sum reaches it.
        let rounding = Estimate::new(0.0, f64::EPSILON * top.abs() * reached.value);
        let by_difference = match top < self.mean() && reached.value > 0.5 {
            true => Estimate::exact(limit)
                .plus(self.put(attachment)?)
                .plus(self.put(top)?.scaled(-1.0)),
            false => self
                .stop_loss(attachment)?
                .plus(self.stop_loss(top)?.scaled(-1.0)),
        };
        let integral = || law.mean_in_layer(self.position(attachment).0, limit);
        let found = self.difference(by_difference.plus(rounding), reached.value, integral)?;
        Ok(Estimate {
            value: found.value.min(limit),
            ..found
        })
    }

    /// The least x with P(S ≤ x) ≥ p.
    pub fn quantile(&self, p: f64) -> Result<Estimate> {
        self.at_mass(Law::quantile, Side::Lower, p)
    }

    /// The least x with P(S > x) ≤ p.
    pub fn upper_quantile(&self, p: f64) -> Result<Estimate> {
        self.at_mass(Law::quantile, Side::Upper, p)
    }

    /// The mean of S over its lower tail of mass p.
    pub fn lower_tail_mean(&self, p: f64) -> Result<Estimate> {
        self.at_mass(Law::tail_mean, Side::Lower, p)
    }

    /// The mean of S over its upper tail of mass p: the expected shortfall of a loss.
    pub fn upper_tail_mean(&self, p: f64) -> Result<Estimate> {
        self.at_mass(Law::tail_mean, Side::Upper, p)
    }

    /// Each term's mean over the lower tail of S of mass p. With the shift they add up to that tail's mean.
    pub fn lower_contributions(&self, p: f64) -> Result<Vec<Estimate>> {
        self.contributions(Side::Lower, p)
    }

    /// Each term's mean over the upper tail of S of mass p. With the shift they add up to that tail's mean.
    pub fn upper_contributions(&self, p: f64) -> Result<Vec<Estimate>> {
        self.contributions(Side::Upper, p)
    }

    /// `count` independent draws of S. The same seed gives the same draws.
    pub fn draws(&self, count: usize, seed: u64) -> Result<Vec<f64>> {
        let samples = check::limit(
            "count",
            count,
            self.most_draws(),
            "for this number of terms",
        )?;
        let terms = self.terms();
        let mut draws = Run { samples, seed }.sums(terms.sampler(), terms.draw_size())?;
        for draw in &mut draws {
            // A total of fixed amounts is rounded as the atoms are, so that it matches its atom.
            *draw = self.plan.law.atoms.value_near(*draw, 0.0).unwrap_or(*draw) + terms.offset();
        }
        Ok(draws)
    }

    pub(super) fn most_draws(&self) -> usize {
        MOST_DRAWS.min((MOST_DRAWN_TERMS / self.terms().draw_size()) as usize)
    }

    pub(crate) fn terms(&self) -> &Terms {
        &self.plan.terms
    }

    fn plain(&self, quantity: Quantity, name: &str, x: f64) -> Result<Estimate> {
        let (found, provenance) = self.trace(quantity, name, x, UNDERFLOW)?;
        let mut estimate = self.labelled(found.exp().owing_to(provenance));
        if !estimate.error.is_finite() {
            return Err(out_of_reach(x));
        } else if let Quantity::Mass(_) = quantity {
            (estimate.value, estimate.error) = (estimate.value.min(1.0), estimate.error.min(1.0));
        }
        estimate.converged = estimate.error < f64::MIN_POSITIVE || self.meets(found.error(), x)?;
        Ok(estimate)
    }

    fn logarithm(&self, quantity: Quantity, x: f64) -> Result<Estimate> {
        let (mut found, provenance) = self.trace(quantity, "x", x, f64::NEG_INFINITY)?;
        if let (Quantity::Mass(side), -0.1..) = (quantity, found.ln()) {
            // The logarithm of a probability near 1 is tiny, and the other tail gives it with relative accuracy.
            let rest = (self.read(Quantity::Mass(side.other()), "x", x, UNDERFLOW)?).exp();
            let (ln, error) = ((-rest.value).ln_1p(), 1.2 * rest.error);
            if error <= found.error() {
                found = Reading::Value(LnEstimate::new(ln + 0.0, error));
            }
        }
        let (ln, error) = (found.ln(), found.error());
        if !error.is_finite() {
            return Err(out_of_reach(x));
        }
        // Below 1e-308 only the logarithm exists, and it is held to the tolerance in its own right.
        let has_underflowed = ln < f64::MIN_POSITIVE.ln();
        let relative = if has_underflowed { error / -ln } else { error };
        Ok(Estimate {
            converged: self.meets(relative, x)?,
            ..self.labelled(Estimate::new(ln, error).owing_to(provenance))
        })
    }

    fn contributions(&self, side: Side, p: f64) -> Result<Vec<Estimate>> {
        let is_valid = check::probability("p", p)? > 0.0;
        check::that(is_valid, "p", p, "above 0, since an empty tail has no mean")?;
        let mut parts = self.plan.contributions(side, p)?;
        let allowed = self.plan.contribution_aim(p) * Estimate::totals(&parts).value;
        for part in &mut parts {
            *part = self.labelled(*part);
            part.converged = part.error <= allowed;
        }
        Ok(parts)
    }

    fn meets(&self, relative: f64, x: f64) -> Result<bool> {
        self.plan.law.meets(relative, x - self.terms().offset())
    }

    /// Finishes an answer that is a difference between the two ends of an interval. Its aim is that of
    /// the interval's place: the `tail` that holds it has this mass. If the difference has cancelled
    /// too far for that, the `integral` over the interval is tried.
    fn difference(
        &self,
        mut found: Estimate,
        tail: f64,
        integral: impl Fn() -> Result<Estimate>,
    ) -> Result<Estimate> {
        let aim = self.plan.law.continuous.aim.at(tail);
        let is_converged =
            |found: Estimate| found.error <= (2.0 * aim * found.value).max(f64::MIN_POSITIVE);
        if !is_converged(found) {
            let direct = integral()?;
            // A narrow peak can hide between the integral's nodes, but not from the difference.
            if (direct.value - found.value).abs() <= direct.error + found.error {
                found = found.or_better(direct);
            }
        }
        Ok(Estimate {
            value: found.value.max(0.0),
            converged: is_converged(found),
            ..self.labelled(found)
        })
    }

    /// Gives the body's route to an answer that needed no route, as one beyond the support does.
    fn labelled(&self, answer: Estimate) -> Estimate {
        let (route, is_sampled) = (self.route(), false);
        answer.owing_to(Some(Provenance { route, is_sampled }))
    }

    /// The value of the random terms at which S is x, and whether that is one of their amounts' atoms.
    fn position(&self, x: f64) -> (f64, bool) {
        let (atoms, offset) = (&self.plan.law.atoms, self.terms().offset());
        match atoms.value_near(x - offset, offset) {
            Some(atom) => (atom, true),
            None => (x - offset, false),
        }
    }

    /// A quantity of S. An absolute error of e^`negligible` does no harm.
    pub(crate) fn read(
        &self,
        quantity: Quantity,
        name: &str,
        x: f64,
        negligible: f64,
    ) -> Result<Reading> {
        Ok(self.trace(quantity, name, x, negligible)?.0)
    }

    /// [`Self::read`], with the route that gave the reading.
    pub(crate) fn trace(
        &self,
        quantity: Quantity,
        name: &str,
        x: f64,
        negligible: f64,
    ) -> Result<(Reading, Option<Provenance>)> {
        let (law, (t, is_atom)) = (&self.plan.law, self.position(check::number(name, x)?));
        if self.route() == Route::Constant && quantity == Quantity::Density && t == 0.0 {
            return Ok((Reading::INFINITE, None));
        }
        let (mut found, provenance) = law.trace(quantity, t, negligible)?;
        let rounding = self.terms().offset_rounding();
        if rounding > 0.0 && found.ln().is_finite() && t.abs() > rounding && !is_atom {
            let moved =
                |by: f64| Ok((law.read(quantity, t + by, negligible)?.ln() - found.ln()).abs());
            found = found.widened(f64::max(moved(-rounding)?, moved(rounding)?));
        }
        Ok((found, provenance))
    }

    fn at_mass(
        &self,
        solve: fn(&Law, Side, f64) -> Result<Estimate>,
        side: Side,
        p: f64,
    ) -> Result<Estimate> {
        let (law, terms) = (&self.plan.law, self.terms());
        let part = solve(law, side, check::probability("p", p)?)?;
        // A sum of both signs can be 0 anywhere in its body, where only its width gives an error a scale.
        let width = match terms.sign() {
            None if law.has_density() => law.continuous.bulk()?.width,
            _ => 0.0,
        };
        let allowed = law.continuous.aim.at(p.min(1.0 - p)) * part.value.abs().max(width);
        Ok(Estimate {
            converged: part.error <= allowed,
            ..self.labelled(part.plus(Estimate::new(terms.offset(), terms.offset_rounding())))
        })
    }
}

/// The milliseconds that the planner expects the body to take, and the body with the far tails.
pub fn planned_costs(sum: &LognormalSum) -> [f64; 2] {
    sum.plan.costs()
}

fn out_of_reach(x: f64) -> Error {
    let reason = format!(
        "x = {} is too far into a tail of this model, or too close to its end, for any digit to be known",
        Shown(x)
    );
    Error::not_applicable("The exact distribution", &reason)
}
