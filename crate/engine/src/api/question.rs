//! The questions that the bindings can ask of a sum, as one list.

use serde::Deserialize;

use super::LognormalSum;
use super::pictures::plotted_density;
use crate::base::{Error, Estimate, Provenance, Result, Route};
use crate::methods::laplace::LaplaceOptions;

/// The most values that one call returns when it asks for every term's contribution. With their errors
/// they take 800 MB.
const MOST_CONTRIBUTIONS: usize = 50_000_000;

/// A question whose answer has an error. Each is named as its method is in JavaScript.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[allow(missing_docs)]
pub enum Question {
    Pdf,
    Cdf,
    Sf,
    LogPdf,
    LogCdf,
    LogSf,
    Quantile,
    UpperQuantile,
    StopLoss,
    Put,
    LowerTailMean,
    UpperTailMean,
    ProbabilityBetween,
    Layer,
    LowerContributions,
    UpperContributions,
    LogLaplace,
    PlottedDensity,
}

/// How a question is put to a sum.
enum Asking {
    AtOne(fn(&LognormalSum, f64) -> Result<Estimate>),
    AtTwo(fn(&LognormalSum, f64, f64) -> Result<Estimate>),
    OfEachTerm(fn(&LognormalSum, f64) -> Result<Vec<Estimate>>),
}

impl Question {
    fn asking(self) -> Asking {
        use Asking::{AtOne, AtTwo, OfEachTerm};
        match self {
            Self::Pdf => AtOne(LognormalSum::pdf),
            Self::Cdf => AtOne(LognormalSum::cdf),
            Self::Sf => AtOne(LognormalSum::sf),
            Self::LogPdf => AtOne(LognormalSum::log_pdf),
            Self::LogCdf => AtOne(LognormalSum::log_cdf),
            Self::LogSf => AtOne(LognormalSum::log_sf),
            Self::Quantile => AtOne(LognormalSum::quantile),
            Self::UpperQuantile => AtOne(LognormalSum::upper_quantile),
            Self::StopLoss => AtOne(LognormalSum::stop_loss),
            Self::Put => AtOne(LognormalSum::put),
            Self::LowerTailMean => AtOne(LognormalSum::lower_tail_mean),
            Self::UpperTailMean => AtOne(LognormalSum::upper_tail_mean),
            Self::ProbabilityBetween => AtTwo(LognormalSum::probability_between),
            Self::Layer => AtTwo(LognormalSum::layer),
            Self::LowerContributions => OfEachTerm(LognormalSum::lower_contributions),
            Self::UpperContributions => OfEachTerm(LognormalSum::upper_contributions),
            Self::LogLaplace => {
                AtOne(|sum, theta| sum.log_laplace(theta, &LaplaceOptions::default()))
            }
            Self::PlottedDensity => AtOne(plotted_density),
        }
    }

    /// Asks the question at each point in turn, for as long as `goes_on`. `arguments` has all the first
    /// arguments, and then any second ones.
    pub fn ask(
        self,
        sum: &LognormalSum,
        arguments: &[f64],
        goes_on: &dyn Fn() -> bool,
    ) -> Result<Answers> {
        let (asking, terms) = (self.asking(), sum.terms().n());
        let (count, each) = match asking {
            Asking::AtOne(_) => (arguments.len(), 1),
            Asking::AtTwo(_) => (arguments.len() / 2, 1),
            Asking::OfEachTerm(_) if arguments.len() > MOST_CONTRIBUTIONS / terms => {
                let given = format!("a list of length {}", arguments.len());
                let allowed = format!(
                    "of length {} at most for {terms} terms, since a result holds at most {MOST_CONTRIBUTIONS} contributions",
                    MOST_CONTRIBUTIONS / terms
                );
                return Err(Error::invalid("p", given, allowed).past_limit(true));
            }
            Asking::OfEachTerm(_) => (arguments.len(), terms),
        };
        let mut answers = Answers {
            values: Vec::with_capacity(count * each),
            errors: Vec::with_capacity(count * each),
            converged: true,
            planned: sum.route(),
            provenance: None,
        };
        for (i, &first) in arguments[..count].iter().enumerate() {
            match asking {
                _ if !goes_on() => return Err(Error::Stopped),
                Asking::AtOne(ask) => answers.push(ask(sum, first)?),
                Asking::AtTwo(ask) => answers.push(ask(sum, first, arguments[count + i])?),
                Asking::OfEachTerm(ask) => ask(sum, first)?
                    .into_iter()
                    .for_each(|part| answers.push(part)),
            }
        }
        Ok(answers)
    }
}

/// The answers to one question at several points.
pub struct Answers {
    /// In the order of the points. A question about each term gives all terms at one point, and then at the next.
    pub values: Vec<f64>,
    /// The error of each value.
    pub errors: Vec<f64>,
    /// Whether every value met its tolerance.
    pub converged: bool,
    planned: Route,
    provenance: Option<Provenance>,
}

impl Answers {
    fn push(&mut self, answer: Estimate) {
        self.values.push(answer.value);
        self.errors.push(answer.error);
        self.converged &= answer.converged;
        self.provenance = Provenance::of_both(self.provenance, answer.provenance);
    }

    /// The route of the first value that was sampled, or else of the first value.
    pub fn route(&self) -> Route {
        self.provenance.map_or(self.planned, |from| from.route)
    }

    /// Whether any value came from simulation.
    pub fn is_sampled(&self) -> bool {
        self.provenance.is_some_and(|from| from.is_sampled)
    }
}
