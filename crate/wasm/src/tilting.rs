//! One tilted term, and importance sampling. Names of choices arrive checked, from `www/lib`.

use lnsum::unstable::{self, Pile};
use lnsum::{
    Estimate, ImportanceEstimator, ImportanceOptions, LaplaceApproximation, LaplacePower,
    TiltedApproximation, TiltedLognormal, TiltedSampler,
};
use wasm_bindgen::prelude::*;

use crate::js::{self, Fields};
use crate::refusal::Refusal;
use crate::sum::Sum;

#[wasm_bindgen]
pub struct Tilted(TiltedLognormal);

#[wasm_bindgen]
impl Tilted {
    /// `field` says what `value` is: the tilt, or the mean to reach.
    #[wasm_bindgen(constructor)]
    pub fn new(mu: f64, sigma: f64, field: &str, value: f64) -> Result<Tilted, Refusal> {
        Ok(Self(match field {
            "mean" => TiltedLognormal::with_mean(mu, sigma, value),
            "approximateMean" => TiltedLognormal::with_approximate_mean(mu, sigma, value),
            _ => TiltedLognormal::new(mu, sigma, value),
        }?))
    }

    /// θ, the mean and the variance.
    pub fn summary(&self) -> Vec<f64> {
        vec![self.0.theta(), self.0.mean(), self.0.variance()]
    }

    /// Replaces each point by the density there, or by its logarithm.
    pub fn density(
        &self,
        points: &mut [f64],
        name: Option<String>,
        log: bool,
    ) -> Result<(), Refusal> {
        let law = name.as_deref().map(law);
        for x in points {
            let ln = match law {
                Some(law) => self.0.approximate_log_pdf(*x, law),
                None => self.0.log_pdf(*x),
            }?;
            *x = if log { ln } else { ln.exp() };
        }
        Ok(())
    }

    #[wasm_bindgen(js_name = approximateMoments)]
    pub fn approximate_moments(&self, name: &str) -> Result<Vec<f64>, Refusal> {
        Ok(<[f64; 2]>::from(self.0.approximate_moments(law(name))?).into())
    }

    #[wasm_bindgen(js_name = logLaplace)]
    pub fn log_laplace(&self, power: u32, form: Option<String>) -> Result<f64, Refusal> {
        let approximate = |form| self.0.approximate_log_laplace(power, form);
        Ok(match form.as_deref() {
            None => self.0.log_laplace(power),
            Some("own-peak") => approximate(LaplaceApproximation::OwnPeak),
            Some(_) => approximate(LaplaceApproximation::SharedPeak),
        }?)
    }

    #[wasm_bindgen(js_name = simulateLogLaplace)]
    pub fn simulate_log_laplace(
        &self,
        n: usize,
        name: &str,
        samples: usize,
        seed: f64,
    ) -> Result<JsValue, Refusal> {
        let estimator = match name {
            "power" => LaplacePower::Power,
            "bias-corrected" => LaplacePower::BiasCorrected,
            "control-variate" => LaplacePower::ControlVariate,
            _ => LaplacePower::Product,
        };
        Ok(bounded(self.0.simulate_log_laplace(
            n,
            estimator,
            samples,
            seed as u64,
        )?))
    }

    #[wasm_bindgen(js_name = acceptanceRate)]
    pub fn acceptance_rate(&self, name: &str) -> f64 {
        self.0.acceptance_rate(sampler(name))
    }

    #[wasm_bindgen(js_name = isBest)]
    pub fn is_best(&self, name: &str) -> bool {
        self.0.best_sampler() == sampler(name)
    }

    pub fn draws(&self, name: &str, count: usize, seed: f64) -> Result<Vec<f64>, Refusal> {
        Ok(self.0.draws(sampler(name), count, seed as u64)?)
    }

    pub fn trial(&self, name: &str, proposals: usize, seed: f64) -> Result<Vec<f64>, Refusal> {
        Ok(self.0.trial(sampler(name), proposals, seed as u64)?)
    }
}

#[wasm_bindgen]
impl Sum {
    #[wasm_bindgen(js_name = importanceSample)]
    pub fn importance_sample(&self, x: f64, settings: &Fields) -> Result<JsValue, Refusal> {
        let mut options = ImportanceOptions::default();
        options.samples = settings.count("samples");
        options.seed = settings.seed();
        options.estimator = match settings.text("estimator").as_deref() {
            Some("tilting") => ImportanceEstimator::Tilting,
            Some("simulated-laplace") => ImportanceEstimator::SimulatedLaplace,
            _ => ImportanceEstimator::Automatic,
        };
        let found = self.0.importance_sample(x, &options)?;
        Ok(js::object(&[
            ("cdf", bounded(found.cdf)),
            ("pdf", bounded(found.pdf)),
            ("logCdf", bounded(found.log_cdf)),
            ("logPdf", bounded(found.log_pdf)),
        ]))
    }
}

fn bounded(estimate: Estimate) -> JsValue {
    js::object(&[
        ("value", estimate.value.into()),
        ("error", estimate.error.into()),
    ])
}

fn law(name: &str) -> TiltedApproximation {
    match name {
        "gamma" => TiltedApproximation::Gamma,
        "normal" => TiltedApproximation::Normal,
        _ => TiltedApproximation::Lognormal,
    }
}

fn sampler(name: &str) -> TiltedSampler {
    match name {
        "naive" => TiltedSampler::Naive,
        "gamma" => TiltedSampler::Gamma,
        _ => TiltedSampler::ShiftedLognormal,
    }
}

#[wasm_bindgen]
impl Sum {
    /// `{ offset, saddlepoint, theta, plain, tilted }`.
    #[wasm_bindgen(js_name = rareEvent)]
    pub fn rare_event(
        &self,
        x: f64,
        theta: Option<f64>,
        count: usize,
        seed: f64,
    ) -> Result<JsValue, Refusal> {
        let found = unstable::rare_event(&self.0, x, theta, count, seed as u64)?;
        Ok(js::object(&[
            ("offset", found.offset.into()),
            ("saddlepoint", found.saddlepoint.into()),
            ("theta", found.theta.into()),
            ("plain", pile(&found.plain)),
            ("tilted", pile(&found.tilted)),
        ]))
    }
}

fn pile(found: &Pile) -> JsValue {
    js::object(&[
        ("draws", js::array(&found.draws)),
        ("weights", js::array(&found.weights)),
        ("estimates", js::array(&found.estimates)),
        ("points", js::array(&found.points)),
        ("density", js::array(&found.density)),
    ])
}
