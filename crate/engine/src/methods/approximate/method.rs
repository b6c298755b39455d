//! The choice of an estimator, and its options.

use serde::{Deserialize, Serialize};

use crate::base::{Error, Result, Shown, check};
use crate::methods::simulation::MAX_SAMPLES;
use crate::methods::{PositiveSum, Run};

/// The highest order of an expansion. The recurrences hold their accuracy to here in `f64`.
pub(crate) const MAX_ORDER: usize = 200;

/// An estimator and its options. Every option has a default, and one that the estimator does not
/// take is an error.
///
/// ```
/// use lnsum::{Coefficients, Method, Reference};
///
/// let method = Method::laguerre()
///     .order(18)
///     .theta(1.0)
///     .reference(Reference::gamma(4.699, 0.505))
///     .coefficients(Coefficients::MonteCarlo);
/// assert_eq!(method.name(), "laguerre");
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub struct Method {
    method: String,
    // Whole numbers are read as floats, so that 2.5 and −1 get a message that names the field.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) order: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) theta: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) reference: Option<Reference>,
    #[serde(skip_serializing_if = "Option::is_none")]
    coefficients: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    samples: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seed: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) non_negative: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) automatic: Option<Automatic>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) points: Option<[f64; 2]>,
}

/// How an expansion chooses a reference and a tilt that are left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Automatic {
    /// By a search for the least error at this order, over the whole body of the distribution.
    #[default]
    Best,
    /// By the paper's rule: match the moments, and widen the reference until the series converges.
    Paper,
    /// By a search for one reference that is good at all orders up to 60. It depends neither on the
    /// order nor on how the coefficients are found, so fits of different orders belong to one series.
    AllOrders,
}

/// The reference distribution of an expansion. What is left out is chosen automatically.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Reference {
    /// The mean of the logarithm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mu: Option<f64>,
    /// The standard deviation of the logarithm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sigma: Option<f64>,
    /// The shape r of a gamma reference.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shape: Option<f64>,
    /// The scale m of a gamma reference.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scale: Option<f64>,
}

impl Reference {
    /// The mean and standard deviation of the logarithm, for the Hermite and the lognormal
    /// expansion.
    pub fn normal(mu: f64, sigma: f64) -> Self {
        Self {
            mu: Some(mu),
            sigma: Some(sigma),
            ..Self::default()
        }
    }

    /// The shape r and the scale m of the Laguerre expansion's gamma reference.
    pub fn gamma(shape: f64, scale: f64) -> Self {
        Self {
            shape: Some(shape),
            scale: Some(scale),
            ..Self::default()
        }
    }

    /// The fields that are set, by the names that they have as options and as parameters.
    pub(crate) fn fields(self) -> impl Iterator<Item = (&'static str, f64)> {
        let fields = [
            ("reference.mu", self.mu),
            ("reference.sigma", self.sigma),
            ("reference.shape", self.shape),
            ("reference.scale", self.scale),
        ];
        (fields.into_iter()).filter_map(|(name, value)| Some((name, value?)))
    }
}

/// Where an expansion's coefficients come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coefficients {
    /// Integrals against the exact density.
    Exact,
    /// Means over draws of the sum. For Laguerre, with a change of measure: the paper's method 2.
    MonteCarlo,
    /// Laguerre only: means over draws of the tilted sum, the paper's method 1.
    TiltedSampling,
    /// Laguerre only: from the moments of the tilted sum, the paper's method 3.
    Moments,
}

impl Coefficients {
    /// The name in the JavaScript API, such as `"monte-carlo"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::MonteCarlo => "monte-carlo",
            Self::TiltedSampling => "tilted-sampling",
            Self::Moments => "moments",
        }
    }
}

impl Method {
    /// The estimator with this name, such as `"log-skew-normal"`. An unknown name is refused when
    /// the method is used.
    pub fn named(name: &str) -> Self {
        Self {
            method: name.to_owned(),
            order: None,
            theta: None,
            reference: None,
            coefficients: None,
            samples: None,
            seed: None,
            non_negative: None,
            automatic: None,
            points: None,
        }
    }

    /// The estimator's name, such as `"log-skew-normal"`.
    pub fn name(&self) -> &str {
        &self.method
    }

    /// The degree K of an expansion's last polynomial, from 0 to 200; or the saddlepoint's order.
    #[must_use]
    pub fn order(mut self, order: usize) -> Self {
        self.order = Some(order as f64);
        self
    }

    /// The tilt θ of the Laguerre expansion, in units of 1/S.
    #[must_use]
    pub fn theta(mut self, theta: f64) -> Self {
        self.theta = Some(theta);
        self
    }

    /// Overrides an expansion's automatic reference.
    #[must_use]
    pub fn reference(mut self, reference: Reference) -> Self {
        self.reference = Some(reference);
        self
    }

    /// How an expansion gets its coefficients. They are exact by default.
    #[must_use]
    pub fn coefficients(mut self, coefficients: Coefficients) -> Self {
        self.coefficients = Some(coefficients.name().to_owned());
        self
    }

    /// How many draws a simulation makes, up to 10⁷.
    #[must_use]
    pub fn samples(mut self, samples: usize) -> Self {
        self.samples = Some(samples as f64);
        self
    }

    /// The seed of a simulation, below 2⁵³. It is 1 by default.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed as f64);
        self
    }

    /// Whether to set an expansion's negative values to zero and rescale it to mass 1.
    #[must_use]
    pub fn non_negative(mut self, non_negative: bool) -> Self {
        self.non_negative = Some(non_negative);
        self
    }

    /// How an expansion chooses a reference and a tilt that are left out.
    #[must_use]
    pub fn automatic(mut self, automatic: Automatic) -> Self {
        self.automatic = Some(automatic);
        self
    }

    /// The two values of s, in units of 1/S, at which [`Self::mgf_matching`] matches E exp(−sS).
    #[must_use]
    pub fn points(mut self, points: [f64; 2]) -> Self {
        self.points = Some(points);
        self
    }

    /// Refuses options outside `allowed`, and values that no estimator could use.
    pub(crate) fn check(&self, allowed: &[&str]) -> Result<()> {
        let reference = self.reference.unwrap_or_default();
        let number = |value: Option<f64>| value.map(|value| Shown(value).to_string());
        let pair = |[one, other]: [f64; 2]| format!("[{}, {}]", Shown(one), Shown(other));
        let rule = |automatic| format!("{automatic:?}").to_lowercase();
        let given = [
            ("order", number(self.order)),
            ("theta", number(self.theta)),
            ("coefficients", self.coefficients.clone()),
            ("samples", number(self.samples)),
            ("seed", number(self.seed)),
            ("nonNegative", self.non_negative.map(|on| on.to_string())),
            ("automatic", self.automatic.map(rule)),
            ("points", self.points.map(pair)),
        ];
        let nested = reference.fields().map(|(name, x)| (name, number(Some(x))));
        for (field, value) in given.into_iter().chain(nested) {
            if let Some(value) = value.filter(|_| !allowed.contains(&field)) {
                let takes = allowed.join(", ");
                let takes = if takes.is_empty() {
                    "no options"
                } else {
                    &takes
                };
                let allowed = format!("left out, since {} takes {takes}", self.method);
                return Err(Error::invalid(field, value, allowed));
            }
        }
        if let Some(points @ [one, other]) = self.points
            && !(one != other && points.iter().all(|s| *s > 0.0 && s.is_finite()))
        {
            let allowed = "two different finite numbers above 0";
            return Err(Error::invalid("points", pair(points), allowed));
        }
        for (field, value) in reference.fields().chain(self.theta.map(|x| ("theta", x))) {
            match field {
                "reference.mu" => check::within(field, value, -700.0, 700.0)?,
                _ => check::positive(field, value)?,
            };
        }
        check::whole(
            "samples",
            self.samples.unwrap_or(1.0),
            1.0,
            MAX_SAMPLES as f64,
        )?;
        check::whole("seed", self.seed.unwrap_or(0.0), 0.0, 2f64.powi(53) - 1.0)?;
        Ok(())
    }

    /// The order of an expansion, if one is given.
    pub(crate) fn expansion_order(&self) -> Result<Option<usize>> {
        let whole = |order| Ok(check::whole("order", order, 0.0, MAX_ORDER as f64)? as usize);
        self.order.map(whole).transpose()
    }

    /// The source of the coefficients, which must be one of `allowed`.
    pub(crate) fn source(&self, allowed: &[Coefficients]) -> Result<Coefficients> {
        let Some(name) = &self.coefficients else {
            return Ok(Coefficients::Exact);
        };
        let names = Vec::from_iter(allowed.iter().map(|source| source.name()));
        let found = names.iter().position(|known| known == name);
        let unknown =
            || Error::invalid("coefficients", name, format!("one of {}", names.join(", ")));
        found.map(|index| allowed[index]).ok_or_else(unknown)
    }

    /// The size and seed of the simulation that it asks for.
    pub(crate) fn run(&self, sum: &PositiveSum) -> Result<Run> {
        let samples = self.samples.map(|samples| samples as usize);
        Run::new(sum, samples, self.seed.map(|seed| seed as u64))
    }

    /// Whether an expansion searches for its reference. Giving any part of it turns the search off.
    pub(crate) fn searches(&self) -> bool {
        self.automatic != Some(Automatic::Paper)
            && self.reference.unwrap_or_default() == Reference::default()
    }

    /// Whether that search is for this order alone.
    pub(crate) fn tunes_for_its_order(&self) -> bool {
        self.searches() && self.automatic != Some(Automatic::AllOrders)
    }
}
