//! One tilted term: f_θ(x) = e^(−θx) f(x)/L(θ), where f is a lognormal density and L(θ) = E e^(−θX).

use super::saddle::{TiltedSum, approximate_ln_saddlepoint};
use super::shape::{Moments, Shape};
use crate::base::{Result, Shown, check};
use crate::model::Term;

/// Within these limits every moment that is used fits in a double.
const SIGMA_RANGE: (f64, f64) = (1e-12, 12.0);
const MAX_MU: f64 = 300.0;
const MAX_POWER: f64 = 1000.0;

/// A lognormal variable X whose density is reweighted by e^(−θx), which moves it towards zero.
///
/// ```
/// let tilted = lnsum::TiltedLognormal::new(0.0, 0.25, 25.0)?;
/// assert!((tilted.mean() - 0.4805).abs() < 1e-4);
/// assert!((tilted.log_laplace(0)? + 16.586_905_493_692).abs() < 1e-10);
/// # Ok::<(), lnsum::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TiltedLognormal {
    pub(super) mu: f64,
    theta: f64,
    pub(super) shape: Shape,
    pub(super) moments: Moments,
}

/// The two closed forms for L_k(θ) = E[X^k e^(−θX)]. They agree for k = 0, and are exact for θ = 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LaplaceApproximation {
    /// Laplace's method at the peak of the integrand of L_k: the paper's L_a(k, θ).
    OwnPeak,
    /// Laplace's method at the peak of the integrand of L₀, for every k.
    SharedPeak,
}

impl TiltedLognormal {
    /// The law of e^Y, for Y normal with mean `mu` and standard deviation `sigma`, tilted by `theta`.
    ///
    /// It is refused when a parameter is out of range. L(θ) is infinite for θ < 0.
    pub fn new(mu: f64, sigma: f64, theta: f64) -> Result<Self> {
        check_term(mu, sigma)?;
        check::at_least("theta", theta, 0.0)?;
        let shape = Shape::new(sigma, theta.ln() + mu);
        Ok(Self {
            mu,
            theta,
            shape,
            moments: shape.moments(),
        })
    }

    /// The tilt whose mean is `mean`. Its θ is the saddlepoint θ(x), found by Newton's method from θ̃(x).
    ///
    /// It is refused when a parameter is out of range. Tilting only lowers the mean.
    pub fn with_mean(mu: f64, sigma: f64, mean: f64) -> Result<Self> {
        let term = term_with_mean_above(mu, sigma, mean)?;
        let tilted = TiltedSum::with_mean(&[term], mean)?;
        Self::new(mu, sigma, tilted.ln_theta.exp())
    }

    /// The tilt θ̃(x), a closed form under which the mean is close to `mean`.
    ///
    /// It is refused as for [`Self::with_mean`].
    pub fn with_approximate_mean(mu: f64, sigma: f64, mean: f64) -> Result<Self> {
        let term = term_with_mean_above(mu, sigma, mean)?;
        Self::new(mu, sigma, approximate_ln_saddlepoint(&[term], mean).exp())
    }

    /// The tilt θ.
    pub fn theta(&self) -> f64 {
        self.theta
    }

    /// E_θ X.
    pub fn mean(&self) -> f64 {
        self.scale() * (1.0 + self.moments.excess)
    }

    /// Var_θ X.
    pub fn variance(&self) -> f64 {
        self.scale() * self.moments.cumulants[0] * self.scale()
    }

    /// ln L_k(θ) = ln E[X^k e^(−θX)] under the untilted law, for k = `power`, to within rounding.
    ///
    /// It is refused when `power` is above 1000.
    pub fn log_laplace(&self, power: u32) -> Result<f64> {
        let (ln_moment, shape) = self.size_biased(power)?;
        Ok(ln_moment + shape.ln_laplace())
    }

    /// A closed form for [`Self::log_laplace`], through the Lambert W function.
    ///
    /// It is refused when `power` is above 1000.
    pub fn approximate_log_laplace(&self, power: u32, form: LaplaceApproximation) -> Result<f64> {
        let at_peak = |shape: &Shape| shape.ln_peak() - 0.5 * shape.w.ln_1p();
        let (ln_moment, own) = self.size_biased(power)?;
        let k = f64::from(power);
        Ok(match form {
            LaplaceApproximation::OwnPeak => ln_moment + at_peak(&own),
            LaplaceApproximation::SharedPeak => {
                let spread = 0.5 * (k * self.shape.width()).powi(2);
                at_peak(&self.shape) + k * self.ln_scale() + spread
            }
        })
    }

    /// μ − w, the mode of ln X.
    pub(super) fn ln_scale(&self) -> f64 {
        self.mu - self.shape.w
    }

    pub(super) fn scale(&self) -> f64 {
        self.ln_scale().exp()
    }

    /// Weighting by X^k moves μ to μ + kσ², so L_k(θ) is E X^k times the transform of that law.
    fn size_biased(&self, power: u32) -> Result<(f64, Shape)> {
        check::whole("power", power.into(), 0.0, MAX_POWER)?;
        let (k, sigma) = (f64::from(power), self.shape.sigma);
        let lift = k * sigma * sigma;
        let shape = Shape::new(sigma, self.theta.ln() + self.mu + lift);
        Ok((k * (self.mu + 0.5 * lift), shape))
    }
}

fn check_term(mu: f64, sigma: f64) -> Result<f64> {
    check::within("mu", mu, -MAX_MU, MAX_MU)?;
    check::within("sigma", sigma, SIGMA_RANGE.0, SIGMA_RANGE.1)
}

fn term_with_mean_above(mu: f64, sigma: f64, mean: f64) -> Result<Term> {
    check_term(mu, sigma)?;
    let untilted = (mu + 0.5 * sigma * sigma).exp();
    let allowed = format!(
        "a number from 1e-250 up to the untilted mean, {}",
        Shown(untilted)
    );
    check::that((1e-250..=untilted).contains(&mean), "mean", mean, &allowed)?;
    Ok(Term::new(mu, sigma, 1))
}
