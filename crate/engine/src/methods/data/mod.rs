//! Densities fitted to a sample in place of a model, and checked against it.

mod agreement;
mod rounding;
mod validation;

use std::sync::Arc;

use super::approximate::expansion::hermite::{self, Hermite};
use super::approximate::expansion::laguerre::{self, Laguerre};
use super::approximate::{Approximation, Fit, Lognormal, Method, Reference};
use super::{Cache, Diagnostic, Measure};
use crate::base::{Error, Result, progress};
use crate::numeric::roots::Search;
pub(crate) use agreement::interval;
use agreement::{Agreement, Quantile};
use validation::Validation;

/// A gamma reference is widened by at most this factor to meet the paper's condition, since a sample
/// has no known tail to make room for.
const MAX_WIDENING: f64 = 1.3;
/// If the normal reference that matches the logarithms misses the data, as it does a heavy tail, it is
/// tried this many times as wide.
const WIDER: [f64; 3] = [1.25, 1.6, 2.0];
/// A fit's quantile is looked for within this many standard deviations of the logarithms from the
/// sample's own.
const QUANTILE_REACH: f64 = 10.0;
/// The fits that are offered in place of one that misses, simplest first, each with its name in a
/// sentence.
const ALTERNATIVES: [(&str, &str); 3] = [
    ("lognormal", "The plain lognormal"),
    (hermite::NAME, "The automatic Hermite expansion"),
    (laguerre::NAME, "The automatic Laguerre expansion"),
];

impl Method {
    /// For a [`Sample`](crate::Sample) only: the lognormal of greatest likelihood.
    pub fn lognormal() -> Self {
        Self::named("lognormal")
    }
}

/// Positive values that are not all equal.
pub(crate) struct Data {
    /// Ascending.
    pub values: Vec<f64>,
    /// For rounded values, the same with their ties spread out. Densities are fitted to these.
    unrounded: Option<Vec<f64>>,
    /// The empirical law of the logarithms of the values that are fitted.
    law: Measure,
    /// The ties that remain among those values, as cross-validation weighs them.
    ties: Vec<(f64, f64)>,
    quantiles: Vec<Quantile>,
    cache: Cache,
}

impl Data {
    /// `values` are ascending.
    pub fn new(values: Vec<f64>) -> Self {
        let law = Measure::of_sample(&values);
        let unrounded = rounding::unrounded(&values, &law);
        let mut data = Self {
            law: unrounded.as_deref().map_or(law, Measure::of_sample),
            ties: validation::tie_weights(unrounded.as_ref().unwrap_or(&values)),
            unrounded,
            values,
            quantiles: Vec::new(),
            cache: Cache::default(),
        };
        data.quantiles = Quantile::all(&data);
        data
    }

    pub fn size(&self) -> f64 {
        self.values.len() as f64
    }

    pub fn mean(&self) -> f64 {
        self.values.iter().map(|value| value / self.size()).sum()
    }

    /// The quantile that joins the sorted values by straight lines.
    pub fn quantile(&self, p: f64) -> f64 {
        quantile_among(&self.values, p)
    }

    /// Whether the values are taken to be rounded, so that their ties are spread before a fit.
    pub fn is_rounded(&self) -> bool {
        self.unrounded.is_some()
    }

    /// The values to which densities are fitted, ascending.
    fn fitted_values(&self) -> &[f64] {
        self.unrounded.as_ref().unwrap_or(&self.values)
    }

    /// The ascending `edges` of a histogram, moved to suit the steps of rounded values.
    pub fn bin_edges(&self, edges: &[f64]) -> Vec<f64> {
        if self.is_rounded() {
            rounding::edges_between_cells(&self.values, edges)
        } else {
            edges.to_vec()
        }
    }

    /// The share of the values at or below `x`.
    pub fn cdf(&self, x: f64) -> f64 {
        self.values.partition_point(|value| *value <= x) as f64 / self.size()
    }

    /// The point nearest to the sample's own quantile at which `cdf` is `p`, if there is one.
    pub fn quantile_of(&self, cdf: &dyn Fn(f64) -> f64, p: f64) -> Option<f64> {
        let (start, spread) = (self.quantile(p).ln(), self.law.log_moments().1);
        let excess = |z: f64| cdf(z.exp()) - p;
        // An expansion's cdf can waver, so short steps come first and find the nearest crossing.
        let sign = excess(start).signum();
        let point =
            |step: i32| start - sign * spread * QUANTILE_REACH * (f64::from(step) / 16.0).powi(2);
        let step = (1..=16).find(|&step| excess(point(step)) * sign <= 0.0)?;
        let (near, far) = (point(step - 1), point(step));
        let search = Search::within(near.min(far), near.max(far));
        search.secant(0.5 * (near + far), excess).ok().map(f64::exp)
    }

    /// The fit that `method` describes, with a warning wherever it misses the sample.
    pub fn approximate(&self, method: &Method) -> Result<Approximation> {
        let (title, mut fit) = self.fit(method)?;
        let agreement = Agreement::new(self, &*fit.estimator);
        if agreement.misses() {
            fit.diagnostics.extend(agreement.warnings());
            fit.diagnostics.push(self.advice(&agreement, method)?);
        }
        Ok(Approximation::new(title, fit, None))
    }

    /// Names the automatic fit that agrees best with the sample, if it clearly does better than `rival`.
    fn advice(&self, rival: &Agreement, method: &Method) -> Result<Diagnostic> {
        let (mut to_beat, mut better) = (rival.to_beat(), None);
        let mut text =
            "No other fit does clearly better, so prefer the data's own quantiles.".to_owned();
        for (name, title) in ALTERNATIVES {
            let mut other = Method::named(name);
            other.non_negative = method.non_negative.filter(|_| name != "lognormal");
            let fit = self.fit(&other).ok().filter(|_| other != *method);
            let agreement = fit.map(|(_, fit)| Agreement::new(self, &*fit.estimator));
            if let Some(agreement) = agreement.filter(|agreement| agreement.rank() < to_beat) {
                (to_beat, better) = (agreement.to_beat(), Some(name));
                text = match agreement.misses() {
                    true => format!(
                        "{title} fits better, but misses too: prefer the data's own quantiles."
                    ),
                    false => format!("{title} fits better, and agrees with the data."),
                };
            }
        }
        progress::check()?;
        Ok(Diagnostic {
            better,
            ..Diagnostic::warning("other-fits", &[], text)
        })
    }

    fn fit(&self, method: &Method) -> Result<(&'static str, Fit)> {
        let lognormal = |title, law: Lognormal| method.check(&[]).map(|()| (title, law.into_fit()));
        match method.name() {
            "lognormal" => {
                let (mu, sigma) = self.law.log_moments();
                lognormal("The lognormal fit", Lognormal { mu, sigma })
            }
            "fenton-wilkinson" => {
                let (mean, sd) = self.law.moments();
                lognormal("Fenton–Wilkinson", Lognormal::with_moments(mean, sd))
            }
            _ => {
                let validation = self.validated(method)?;
                let mut expansion = validation.expansion.clone();
                expansion.truncate(validation.order);
                Ok((
                    super::registration(method)?.title,
                    expansion.into_fit(method)?,
                ))
            }
        }
    }

    /// The cross-validation score of each order of an expansion: lower is better.
    pub fn scores(&self, method: &Method) -> Result<Vec<f64>> {
        Ok(self.validated(method)?.scores.clone())
    }

    /// The expansion that `method` describes, at the best of the orders and tilts that it allows.
    fn validated(&self, method: &Method) -> Result<Arc<Validation>> {
        let allow = |own: &[&str]| method.check(&[&["order", "nonNegative"], own].concat());
        let (given, (mean, sd)) = (method.reference.unwrap_or_default(), self.law.log_moments());
        let hermite = || {
            let widened = |factor: f64| {
                let (mu, sigma) = (given.mu.unwrap_or(mean), given.sigma.unwrap_or(factor * sd));
                Validation::new(self, Arc::new(Hermite(Lognormal { mu, sigma })), method)
            };
            let matched = widened(1.0)?;
            let is_free = given.sigma.is_none() && method.order != Some(0.0);
            let others = WIDER.into_iter().filter(|_| is_free && matched.misses);
            least_loss(others.map(widened).collect(), matched)
        };
        let tilted = |theta: f64| -> Result<Validation> {
            let (mean, sd) = self.law.tilted(theta).moments();
            let matched = (given == Reference::default()).then(|| sd * (sd / mean));
            let scale = matched.filter(|scale| MAX_WIDENING.powi(2) * scale * theta < 0.5);
            let scale = scale.or(given.scale);
            let given = Reference { scale, ..given };
            let family = Laguerre::matching((mean, sd), theta, given)?;
            let mut validation = Validation::new(self, Arc::new(family), method)?;
            validation.expansion.diagnostics.extend(family.no_decay());
            Ok(validation)
        };
        let laguerre = || {
            if let Some(theta) = method.theta {
                return tilted(theta);
            }
            // Octaves below the natural tilt. The weakest tilt suits every sample.
            let theta = |octave: i32| self.law.natural_tilt() * 2f64.powi(octave);
            let weakest = tilted(theta(-7).min(1.0 / self.mean()))?;
            let others = (-6..=1).map(|octave| tilted(theta(octave)));
            least_loss(others.collect(), weakest)
        };
        match method.name() {
            hermite::NAME => {
                allow(&["reference.mu", "reference.sigma"])?;
                self.cache.get(method.clone(), hermite)
            }
            laguerre::NAME => {
                allow(&["theta", "reference.shape", "reference.scale"])?;
                self.cache.get(method.clone(), laguerre)
            }
            name => {
                let allowed = "one of hermite, laguerre, lognormal, fenton-wilkinson, for a sample";
                Err(Error::invalid("method", format!("\"{name}\""), allowed))
            }
        }
    }
}

fn quantile_among(ascending: &[f64], p: f64) -> f64 {
    let rank = p * (ascending.len() - 1) as f64;
    let [below, above] = [rank.floor(), rank.ceil()].map(|rank| ascending[rank as usize]);
    below + rank.fract() * (above - below)
}

/// Settings that could not be computed are just not a candidate.
fn least_loss(others: Vec<Result<Validation>>, first: Validation) -> Result<Validation> {
    progress::check()?;
    let better = |a: Validation, b: Validation| if b.loss < a.loss { b } else { a };
    Ok(others.into_iter().flatten().fold(first, better))
}
