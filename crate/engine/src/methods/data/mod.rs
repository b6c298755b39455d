//! The expansions, fitted to a sample in place of a model.

mod validation;

use std::sync::Arc;

use crate::base::Shown;
use crate::methods::approximate::{
    Approximation, Family, Hermite, Laguerre, Lognormal, Measure, Method, automatic_theta, bisect,
    checked,
};
use crate::{Error, Result};
use validation::Validation;

const MAX_VALUES: usize = 10_000_000;
/// A sample has no known tail to make room for, so its gamma reference is widened only a little.
const MAX_WIDENING: f64 = 1.3;

/// Positive observations, to which a density can be fitted.
///
/// ```
/// use lnsum::{LognormalSum, Method, Model, Sample};
///
/// let sum = LognormalSum::new(&Model::new(0.0, 1.0).with_n(3))?;
/// let sample = Sample::new(&sum.draws(20_000, 1)?)?;
/// let fit = sample.approximate(&Method::hermite())?;
/// assert!((fit.pdf(3.0)? - sum.pdf(3.0)?.value).abs() < 0.01);
/// # Ok::<(), lnsum::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sample {
    /// Ascending.
    values: Vec<f64>,
    /// The empirical law of their logarithms.
    law: Measure,
}

impl Method {
    /// For a [`Sample`] only: the lognormal of greatest likelihood.
    pub fn lognormal() -> Self {
        Self::named("lognormal")
    }
}

impl Sample {
    /// Takes up to 10⁷ values from 1e-300 to 1e300, not all equal. Their order does not matter.
    pub fn new(values: &[f64]) -> Result<Self> {
        if !(2..=MAX_VALUES).contains(&values.len()) {
            let given = format!("a list of length {}", values.len());
            return Err(Error::invalid(
                "values",
                given,
                format!("a list of 2 to {MAX_VALUES} numbers"),
            ));
        }
        if let Some(index) = values
            .iter()
            .position(|value| !(1e-300..=1e300).contains(value))
        {
            let allowed = "a positive number, from 1e-300 to 1e300";
            return Err(Error::invalid(
                format!("values[{index}]"),
                Shown(values[index]),
                allowed,
            ));
        }
        let mut values = values.to_vec();
        values.sort_unstable_by(f64::total_cmp);
        if values[values.len() - 1] <= values[0] * (1.0 + 1e-10) {
            let given = format!("{} in every place", Shown(values[0]));
            return Err(Error::invalid(
                "values",
                given,
                "numbers that differ, or they have no density",
            ));
        }
        let logs: Vec<_> = values.iter().map(|value| value.ln()).collect();
        Ok(Self {
            law: Measure::of_sample(&logs),
            values,
        })
    }

    /// The number of values.
    pub fn size(&self) -> usize {
        self.values.len()
    }

    /// The mean of the values.
    pub fn mean(&self) -> f64 {
        self.values
            .iter()
            .map(|value| value / self.size() as f64)
            .sum()
    }

    /// The sample's own quantile, which joins the sorted values by straight lines.
    pub fn quantile(&self, p: f64) -> Result<f64> {
        if !(0.0..=1.0).contains(&p) {
            return Err(Error::invalid("p", Shown(p), "a probability from 0 to 1"));
        }
        let rank = p * (self.size() - 1) as f64;
        let (below, above) = (
            self.values[rank as usize],
            self.values[rank.ceil() as usize],
        );
        Ok(below + rank.fract() * (above - below))
    }

    /// Fits [`Method::hermite`], [`Method::laguerre`], [`Method::lognormal`] or
    /// [`Method::fenton_wilkinson`]. An order or a tilt that is left out is chosen by
    /// cross-validation.
    pub fn approximate(&self, method: &Method) -> Result<Approximation> {
        let (title, fit) = match method.name() {
            "lognormal" => {
                method.check(&[])?;
                let (mu, sigma) = self.law.mean_and_sd(&|z| z);
                ("The lognormal fit", Lognormal { mu, sigma }.into_fit())
            }
            "fenton-wilkinson" => {
                let (mean, sd) = self.law.mean_and_sd(&f64::exp);
                (
                    checked(method)?.title,
                    Lognormal::with_cv(mean, sd / mean).into_fit(),
                )
            }
            _ => {
                let Validation {
                    mut expansion,
                    order,
                    ..
                } = self.validated(method)?;
                expansion.truncate(order);
                (checked(method)?.title, expansion.into_fit(method)?)
            }
        };
        Ok(Approximation::new(title, fit, None))
    }

    /// The expansion that `method` describes, at the best of the orders and tilts that it allows.
    fn validated(&self, method: &Method) -> Result<Validation> {
        let common = ["order", "nonNegative"];
        let given = method.reference.unwrap_or_default();
        match method.name() {
            "hermite" => {
                method.check(&[&common[..], &["reference.mu", "reference.sigma"]].concat())?;
                let (mean, sd) = self.law.mean_and_sd(&|z| z);
                let normal = Lognormal {
                    mu: given.mu.unwrap_or(mean),
                    sigma: given.sigma.unwrap_or(sd),
                };
                Ok(Validation::new(
                    self,
                    Arc::new(Hermite(normal)),
                    method.expansion_order()?,
                ))
            }
            "laguerre" => {
                method.check(
                    &[
                        &common[..],
                        &["theta", "reference.shape", "reference.scale"],
                    ]
                    .concat(),
                )?;
                let attempt = |theta: f64| -> Result<Validation> {
                    let moments = self.law.tilted(theta).0.mean_and_sd(&f64::exp);
                    let family = Laguerre::matching(moments, theta, given, MAX_WIDENING)?;
                    let shared: Arc<dyn Family> = Arc::new(family);
                    let mut validation = Validation::new(self, shared, method.expansion_order()?);
                    validation.expansion.warnings.extend(family.too_wide());
                    let margin = self.law.mean_and_sd(&|z| z).1 / 2.0;
                    validation.expansion.end = self.values[self.size() - 1].ln() + margin;
                    Ok(validation)
                };
                if let Some(theta) = method.theta {
                    return attempt(theta);
                }
                // Octaves below the default. The weakest tilt suits every sample.
                let theta = |octave: i32| automatic_theta(&self.law) * 2f64.powi(octave);
                let others = (-6..=1).filter_map(|octave| attempt(theta(octave)).ok());
                let weakest = attempt(theta(-7).min(1.0 / self.mean()))?;
                Ok(others.fold(weakest, |best, other| {
                    if other.score() < best.score() {
                        other
                    } else {
                        best
                    }
                }))
            }
            name => {
                let allowed = "one of hermite, laguerre, lognormal, fenton-wilkinson, for a sample";
                Err(Error::invalid("method", format!("\"{name}\""), allowed))
            }
        }
    }
}

/// The cross-validation score of each order of an expansion: lower is better.
pub fn validation_scores(sample: &Sample, method: &Method) -> Result<Vec<f64>> {
    Ok(sample.validated(method)?.scores)
}

/// The share of the sample in each bin between ascending `edges`. A bin includes its upper edge.
pub fn histogram(sample: &Sample, edges: &[f64]) -> Vec<f64> {
    let below = |edge: f64| sample.values.partition_point(|value| *value <= edge) as f64;
    edges
        .windows(2)
        .map(|bin| (below(bin[1]) - below(bin[0])) / sample.size() as f64)
        .collect()
}

/// A point at which the cdf of a fit to `sample` is `p`, if there is one near the sample.
pub fn fitted_quantile(sample: &Sample, fit: &Approximation, p: f64) -> Option<f64> {
    let is_below = |z: f64| fit.cdf(z.exp()).is_ok_and(|mass| mass < p);
    // Stepping out from the sample's own quantile finds the nearest crossing of a cdf that wavers.
    let start = sample.quantile(p).ok()?.ln();
    let (below, spread) = (is_below(start), sample.law.mean_and_sd(&|z| z).1);
    let point =
        |step: i32| start + if below { spread } else { -spread } * (1.5f64.powi(step) - 1.0) / 8.0;
    let step = (1..=11).find(|&step| is_below(point(step)) != below)?;
    Some(bisect(point(step - 1), point(step), |z| is_below(z) == below).exp())
}
