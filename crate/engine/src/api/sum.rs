//! The sum, and its exact distribution.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::base::{Error, Result, Shown};
use crate::base::{Estimate, LnEstimate};
use crate::law::{self, Quantity, Rule, Side, Solver};
use crate::model::Sampler;
use crate::model::{Model, Terms};
use crate::numeric::random;
use crate::plan::Exact;
use crate::routes::Route;

/// The most draws that one call returns, and the most terms that it draws in all.
const MOST_DRAWS: usize = 10_000_000;
const MOST_DRAWN_TERMS: f64 = 2e9;

/// A logarithm below this is of a number too small for an f64.
const UNDERFLOW: f64 = -746.0;

/// How the exact distribution is computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The relative error to aim at in the body of the distribution. The default depends on the
    /// route: see [`LognormalSum::tolerance`].
    pub tolerance: Option<f64>,
    /// The seed of a random route.
    pub seed: Option<u64>,
}

impl Options {
    /// Sets the relative error to aim at.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self {
            tolerance: Some(tolerance),
            ..self
        }
    }

    /// Sets the seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self {
            seed: Some(seed),
            ..self
        }
    }
}

/// The constants in f(x) = O(exp(−c·ln²x)), which hold as x tends to 0 and to ∞.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TailConstants {
    /// c₁ = 1/(2 min wᵀΣw), over the simplex; infinite if the sum stays away from 0.
    pub left: f64,
    /// c₂ = 1/(2 max Σᵢᵢ).
    pub right: f64,
}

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
    terms: Arc<Terms>,
    exact: Arc<Exact>,
    sampler: Arc<OnceLock<Sampler>>,
    pub(crate) approximations: Arc<crate::methods::approximate::Cache>,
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
        if let Some(tolerance) = options
            .tolerance
            .filter(|tolerance| !(*tolerance > 0.0 && *tolerance < 1.0))
        {
            return Err(Error::invalid(
                "tolerance",
                Shown(tolerance),
                "above 0 and below 1",
            ));
        }
        let terms = Terms::new(model)?;
        let exact = Exact::new(&terms, options)?;
        Ok(Self {
            terms: Arc::new(terms),
            exact: Arc::new(exact),
            sampler: Arc::default(),
            approximations: Arc::default(),
        })
    }

    /// E S.
    pub fn mean(&self) -> f64 {
        self.terms.offset() + self.terms.mean()
    }

    /// Var S.
    pub fn variance(&self) -> f64 {
        self.terms.variance()
    }

    /// How the exact distribution is computed.
    pub fn route(&self) -> Route {
        self.exact.route
    }

    /// The relative error that is aimed at in the body of the distribution: by default 1e-9 on a
    /// deterministic Gaussian route, and 1e-3 on a random one. Tails are allowed more, as the manual's
    /// page on accuracy sets out. A result that misses its aim is not [`converged`](Estimate::converged).
    pub fn tolerance(&self) -> f64 {
        self.exact.tolerance
    }

    /// How fast the density of the random part falls at either end. It needs Gaussian dependence.
    pub fn tail_constants(&self) -> Result<TailConstants> {
        match (self.terms.min_variance(), self.terms.kinds().last()) {
            (Some(least), Some(widest)) => Ok(TailConstants {
                left: 0.5 / least.variance,
                right: 0.5 / widest.sigma.powi(2),
            }),
            _ => Err(Error::not_applicable(
                "The lemma on tail constants",
                "it needs random terms with Gaussian dependence",
            )),
        }
    }

    /// The density at x. For a constant sum it is infinite at that constant, and 0 elsewhere.
    pub fn pdf(&self, x: f64) -> Result<Estimate> {
        self.plain(Quantity::Pdf, "x", x)
    }

    /// P(S ≤ x).
    pub fn cdf(&self, x: f64) -> Result<Estimate> {
        self.plain(Quantity::Cdf, "x", x)
    }

    /// P(S > x), with its own relative accuracy in the right tail.
    pub fn sf(&self, x: f64) -> Result<Estimate> {
        self.plain(Quantity::Sf, "x", x)
    }

    /// The natural logarithm of the density, which works on below 1e-308.
    pub fn log_pdf(&self, x: f64) -> Result<Estimate> {
        self.logarithm(Quantity::Pdf, x)
    }

    /// ln P(S ≤ x).
    pub fn log_cdf(&self, x: f64) -> Result<Estimate> {
        self.logarithm(Quantity::Cdf, x)
    }

    /// ln P(S > x).
    pub fn log_sf(&self, x: f64) -> Result<Estimate> {
        self.logarithm(Quantity::Sf, x)
    }

    /// E (S − k)⁺: a stop-loss premium, or a call's payoff.
    pub fn stop_loss(&self, k: f64) -> Result<Estimate> {
        self.plain(Quantity::StopLoss, "k", k)
    }

    /// The x with P(S ≤ x) = p.
    pub fn quantile(&self, p: f64) -> Result<Estimate> {
        self.at_mass(law::quantile, Side::Lower, p)
    }

    /// The x with P(S > x) = p.
    pub fn upper_quantile(&self, p: f64) -> Result<Estimate> {
        self.at_mass(law::quantile, Side::Upper, p)
    }

    /// The mean of S over its lower tail of mass p.
    pub fn lower_tail_mean(&self, p: f64) -> Result<Estimate> {
        self.at_mass(law::tail_mean, Side::Lower, p)
    }

    /// The mean of S over its upper tail of mass p: the expected shortfall of a loss.
    pub fn upper_tail_mean(&self, p: f64) -> Result<Estimate> {
        self.at_mass(law::tail_mean, Side::Upper, p)
    }

    /// `count` independent draws of S. The same seed gives the same draws.
    pub fn draws(&self, count: usize, seed: u64) -> Result<Vec<f64>> {
        let most = MOST_DRAWS.min((MOST_DRAWN_TERMS / self.terms.len().max(1) as f64) as usize);
        if count > most {
            return Err(Error::invalid(
                "count",
                count,
                format!("at most {most} for this number of terms"),
            ));
        }
        let mut draws = self.sampler().draw_sums(&mut random::rng(seed), count);
        draws
            .iter_mut()
            .for_each(|draw| *draw += self.terms.offset());
        Ok(draws)
    }

    pub(crate) fn terms(&self) -> &Terms {
        &self.terms
    }

    pub(crate) fn sampler(&self) -> &Sampler {
        self.sampler.get_or_init(|| self.terms.sampler())
    }

    /// The distribution of T = S − offset.
    pub(crate) fn solver(&self) -> Result<&dyn Solver> {
        let refusal = || {
            Error::not_applicable(
                "A method that needs a density",
                "no term is random, so the sum is a constant",
            )
        };
        self.exact.solver.as_deref().ok_or_else(refusal)
    }

    /// A quadrature rule for ln T that reaches to where its density is e^−`depth`, with nodes
    /// about `max_step` apart or closer.
    pub(crate) fn rule(&self, depth: f64, max_step: f64) -> Result<Rule> {
        let solver = self.solver()?;
        let (centre, spread) = self.terms.bulk();
        Ok(solver.rule(centre, spread, depth, max_step))
    }

    fn plain(&self, quantity: Quantity, name: &str, x: f64) -> Result<Estimate> {
        let found = self.ln_value(quantity, name, x, UNDERFLOW)?;
        let mut estimate = found.exp();
        if matches!(quantity, Quantity::Cdf | Quantity::Sf) {
            estimate.error = estimate.error.min(1.0);
        }
        estimate.converged = estimate.error < f64::MIN_POSITIVE || self.meets(found.error, x);
        Ok(estimate)
    }

    fn logarithm(&self, quantity: Quantity, x: f64) -> Result<Estimate> {
        let mut found = self.ln_value(quantity, "x", x, f64::NEG_INFINITY)?;
        if quantity != Quantity::Pdf && found.ln > -0.1 && found.error > 0.0 {
            // The logarithm of a probability near 1 is tiny, and the other tail gives it with relative accuracy.
            let other = if quantity == Quantity::Cdf {
                Quantity::Sf
            } else {
                Quantity::Cdf
            };
            let rest = self.ln_value(other, "x", x, UNDERFLOW)?.complement();
            found = if rest.error < found.error {
                rest
            } else {
                found
            };
        }
        // Below 1e-308 only the logarithm exists, and it is held to the tolerance in its own right.
        let relative = if found.ln < f64::MIN_POSITIVE.ln() {
            found.error / -found.ln
        } else {
            found.error
        };
        Ok(Estimate {
            value: found.ln,
            error: found.error,
            converged: self.meets(relative, x),
        })
    }

    /// Whether a relative error at x is within the tolerance, which is wider in the tails.
    fn meets(&self, relative: f64, x: f64) -> bool {
        let mass = |quantity: Quantity| {
            self.of_random_part(quantity, x - self.terms.offset(), UNDERFLOW)
                .ln
                .exp()
        };
        relative <= self.exact.tolerance
            || (relative <= self.exact.tolerance_at(0.0)
                && relative
                    <= self
                        .exact
                        .tolerance_at(mass(Quantity::Cdf).min(mass(Quantity::Sf))))
    }

    fn ln_value(&self, quantity: Quantity, name: &str, x: f64, cutoff: f64) -> Result<LnEstimate> {
        if x.is_nan() {
            return Err(Error::invalid(name, x, "a number"));
        }
        let t = x - self.terms.offset();
        let mut found = self.of_random_part(quantity, t, cutoff);
        let blur = self.terms.offset_rounding();
        if blur > 0.0 && self.exact.solver.is_some() {
            let moved = [t - blur, t + blur].map(|t| self.of_random_part(quantity, t, cutoff).ln);
            found.error += moved
                .iter()
                .filter(|ln| found.ln.is_finite() && **ln != found.ln)
                .fold(0.0, |most, ln| (ln - found.ln).abs().max(most));
        }
        Ok(found)
    }

    fn of_random_part(&self, quantity: Quantity, t: f64, cutoff: f64) -> LnEstimate {
        let constant = self.exact.solver.is_none();
        match (quantity, &self.exact.solver) {
            (Quantity::Cdf | Quantity::Sf, Some(solver)) if 0.0 < t && t < f64::INFINITY => {
                let found = solver.ln_value_above(quantity, t, cutoff);
                LnEstimate::new(found.ln.min(0.0), found.error)
            }
            (_, Some(solver)) if 0.0 < t && t < f64::INFINITY => {
                solver.ln_value_above(quantity, t, cutoff)
            }
            (Quantity::Pdf, None) if t == 0.0 => LnEstimate::new(f64::INFINITY, 0.0),
            (Quantity::Cdf, _) if t > 0.0 || (constant && t == 0.0) => LnEstimate::ONE,
            (Quantity::Sf, _) if t < 0.0 || (!constant && t == 0.0) => LnEstimate::ONE,
            (Quantity::StopLoss, _) if t < 0.0 || (!constant && t == 0.0) => {
                let value = self.terms.mean() - t;
                let rounding =
                    self.terms.mean_rounding() / value + f64::EPSILON * (1.0 + value.ln().abs());
                LnEstimate::new(value.ln(), if value.is_finite() { rounding } else { 0.0 })
            }
            _ => LnEstimate::ZERO,
        }
    }

    fn at_mass(
        &self,
        solve: fn(&dyn Solver, &Terms, Side, f64) -> Estimate,
        side: Side,
        p: f64,
    ) -> Result<Estimate> {
        if !(0.0..=1.0).contains(&p) {
            return Err(Error::invalid("p", Shown(p), "a probability from 0 to 1"));
        }
        let part = self.solver().map_or(Estimate::exact(0.0), |solver| {
            solve(solver, &self.terms, side, p)
        });
        let value = self.terms.offset() + part.value;
        let added = if self.terms.offset() == 0.0 || part.error == 0.0 {
            0.0
        } else {
            f64::EPSILON * value.abs()
        };
        Ok(Estimate {
            value,
            error: part.error + self.terms.offset_rounding() + added,
            converged: part.error <= self.exact.tolerance_at(p.min(1.0 - p)) * part.value,
        })
    }
}
