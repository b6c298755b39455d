//! The papers' methods: expansions, classical fits, tilting, the saddlepoint and importance sampling.
//!
//! Those that work on a sum take a [`PositiveSum`], which is their only view of the model and its law.

pub(crate) mod approximate;
mod cache;
pub(crate) mod data;
mod diagnostic;
mod expectation;
pub(crate) mod laplace;
mod measure;
mod positive;

mod simulation;
pub(crate) mod tails;
pub(crate) mod tilting;

pub(crate) use cache::Cache;
pub use diagnostic::{Diagnostic, Severity};
pub(crate) use measure::{Measure, Node};
pub(crate) use positive::PositiveSum;

pub(crate) use simulation::Run;

use crate::base::{Error, Result};
use crate::numeric::roots::NoRoot;
use approximate::{Method, Registration};

/// Every estimator. To add one, write a file that implements [`approximate::Estimator`] and defines a
/// [`Registration`], as `approximate/fenton_wilkinson.rs` does, and list that here.
const ESTIMATORS: &[Registration] = &[
    approximate::fenton_wilkinson::REGISTRATION,
    approximate::schwartz_yeh::REGISTRATION,
    approximate::mgf_matching::REGISTRATION,
    approximate::log_skew_normal::REGISTRATION,
    approximate::conditional::REGISTRATION,
    approximate::expansion::hermite::REGISTRATION,
    approximate::expansion::laguerre::REGISTRATION,
    approximate::expansion::lognormal::REGISTRATION,
    tails::saddlepoint::REGISTRATION,
    tails::left_asymptote::REGISTRATION,
    tails::right_asymptote::REGISTRATION,
];

/// The refusal of a `method` whose equation was not solved.
fn no_root(method: &str) -> impl Fn(NoRoot) -> Error {
    move |_| Error::not_applicable(method, "the search for the root of its equation failed")
}

fn registration(method: &Method) -> Result<&'static Registration> {
    let found = ESTIMATORS.iter().find(|entry| entry.name == method.name());
    found.ok_or_else(|| {
        let names: Vec<_> = ESTIMATORS.iter().map(|entry| entry.name).collect();
        let (given, allowed) = (format!("\"{}\"", method.name()), names.join(", "));
        Error::invalid("method", given, format!("one of {allowed}"))
    })
}

/// The estimator that `method` names, once its options are checked.
pub(crate) fn estimator(method: &Method) -> Result<&'static Registration> {
    let entry = registration(method)?;
    method.check(entry.options).map(|()| entry)
}
