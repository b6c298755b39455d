//! Observations, and the densities fitted to them.

use std::fmt;
use std::sync::Arc;

use crate::base::{Error, Result, Shown, ascending, check};
use crate::methods::approximate::{Approximation, Method};
use crate::methods::data::{Data, interval};

const MAX_VALUES: usize = 10_000_000;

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
#[derive(Clone)]
pub struct Sample(Arc<Data>);

impl fmt::Debug for Sample {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Sample")
            .field("size", &self.size())
            .finish_non_exhaustive()
    }
}

impl Sample {
    /// Takes up to 10⁷ values from 1e-300 to 1e300, not all equal. Their order does not matter.
    pub fn new(values: &[f64]) -> Result<Self> {
        if !(2..=MAX_VALUES).contains(&values.len()) {
            let given = format!("a list of length {}", values.len());
            let allowed = format!("a list of 2 to {MAX_VALUES} numbers");
            return Err(
                Error::invalid("values", given, allowed).past_limit(values.len() > MAX_VALUES)
            );
        } else if let Some(i) = values.iter().position(|x| !(1e-300..=1e300).contains(x)) {
            let (field, allowed) = (
                format!("values[{i}]"),
                "a positive number, from 1e-300 to 1e300",
            );
            return Err(Error::invalid(field, Shown(values[i]), allowed));
        }
        let values = ascending(values.iter().copied());
        if values[values.len() - 1] <= values[0] * (1.0 + 1e-10) {
            let given = format!("{} in every place", Shown(values[0]));
            let allowed = "numbers that differ, or they have no density";
            return Err(Error::invalid("values", given, allowed));
        }
        Ok(Self(Arc::new(Data::new(values))))
    }

    /// The number of values.
    pub fn size(&self) -> usize {
        self.0.values.len()
    }

    /// The mean of the values.
    pub fn mean(&self) -> f64 {
        self.0.mean()
    }

    /// The sample's own quantile, which joins the sorted values by straight lines.
    pub fn quantile(&self, p: f64) -> Result<f64> {
        Ok(self.0.quantile(check::probability("p", p)?))
    }

    /// Fits [`Method::hermite`], [`Method::laguerre`], [`Method::lognormal`] or
    /// [`Method::fenton_wilkinson`]. An order or a tilt that is left out is chosen by
    /// cross-validation, and by how well the tail agrees. If the values were rounded to a coarse
    /// step, each is taken to stand for all that would round to it.
    ///
    /// If the fit's quantiles are further from the sample's than sampling noise explains, its
    /// [`warnings`](Approximation::warnings) say so, and name a fit that does better.
    pub fn approximate(&self, method: &Method) -> Result<Approximation> {
        self.0.approximate(method)
    }
}

/// The cross-validation score of each order of an expansion: lower is better.
pub fn validation_scores(sample: &Sample, method: &Method) -> Result<Vec<f64>> {
    sample.0.scores(method)
}

/// A sample in bins, each of which includes its upper edge.
pub struct Histogram {
    /// Ascending.
    pub edges: Vec<f64>,
    /// The share of the sample in each bin.
    pub shares: Vec<f64>,
    /// Whether the values are taken to be rounded, so that each bin holds whole steps.
    pub is_rounded: bool,
}

/// The histogram on ascending `edges`, or for rounded values on the nearest that cut no step.
pub fn histogram(sample: &Sample, edges: &[f64]) -> Histogram {
    let edges = sample.0.bin_edges(edges);
    let share = |bin: &[f64]| sample.0.cdf(bin[1]) - sample.0.cdf(bin[0]);
    Histogram {
        shares: edges.windows(2).map(share).collect(),
        edges,
        is_rounded: sample.0.is_rounded(),
    }
}

/// The ends of the interval in which sampling noise leaves the true p-quantile.
pub fn quantile_interval(sample: &Sample, p: f64) -> Result<(f64, f64)> {
    sample.quantile(p).map(|_| interval(&sample.0, p))
}

/// A point at which the cdf of a fit to `sample` is `p`, if there is one near the sample.
pub fn fitted_quantile(sample: &Sample, fit: &Approximation, p: f64) -> Option<f64> {
    sample.quantile(p).ok()?;
    sample.0.quantile_of(&|x| fit.cdf(x).unwrap_or(f64::NAN), p)
}
