//! One lognormal term, exp(X) with X ~ N(μ, σ²), in each of the forms that describe it.

use std::f64::consts::LN_10;

use crate::base::check::{self, at_least, finite, positive};
use crate::base::{Result, Shown};
use crate::model::{Count, Model, PerTerm};
use crate::numeric::special::norm_quantile;

/// ln x for one decibel of power, 10 log₁₀ x.
const DECIBEL: f64 = LN_10 / 10.0;

/// A lognormal variable. Make it from any one form and read it in any other.
///
/// It may carry its weight, count, deductible and limit in a sum, for [`model_of`]. Its other figures
/// are those of one draw, before any of these.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    mu: f64,
    sigma: f64,
    weight: f64,
    count: Option<Count>,
    deductible: Option<f64>,
    limit: Option<f64>,
}

/// The model of the sum of these terms, taken as independent. It has counts only if some term has
/// one, and the others then occur once. The same goes for deductibles and limits.
pub fn model_of(terms: &[Term]) -> Model {
    let each = |figure: fn(&Term) -> f64| terms.iter().map(figure).collect::<Vec<f64>>();
    let if_any = |amount: fn(&Term) -> Option<f64>| {
        let amounts = Vec::from_iter(terms.iter().map(amount));
        (amounts.iter().any(Option::is_some)).then_some(PerTerm::Each(amounts))
    };
    let counts = terms
        .iter()
        .map(|term| term.count.unwrap_or(Count::Fixed(1)));
    let has_counts = terms.iter().any(|term| term.count.is_some());
    Model {
        count: has_counts.then(|| PerTerm::Each(counts.collect())),
        deductible: if_any(Term::deductible),
        limit: if_any(Term::limit),
        ..Model::new(each(Term::mu), each(Term::sigma)).with_weights(each(Term::weight))
    }
}

/// The standard normal quantile at a probability between `least` and 1.
fn score(field: &str, p: f64, least: f64) -> Result<f64> {
    let allowed = format!("a probability above {least} and below 1");
    check::that(p > least && p < 1.0, field, p, &allowed).map(norm_quantile)
}

impl Term {
    /// From the mean and the standard deviation of the logarithm.
    pub fn new(mu: f64, sigma: f64) -> Result<Self> {
        Ok(Self {
            mu: finite("mu", mu)?,
            sigma: at_least("sigma", sigma, 0.0)?,
            weight: 1.0,
            count: None,
            deductible: None,
            limit: None,
        })
    }

    /// From the mean and the standard deviation of the value.
    pub fn from_mean_sd(mean: f64, sd: f64) -> Result<Self> {
        Self::from_mean_cv(positive("mean", mean)?, at_least("sd", sd, 0.0)? / mean)
    }

    /// From the mean and the coefficient of variation, sd / mean: σ² = ln(1 + cv²).
    pub fn from_mean_cv(mean: f64, cv: f64) -> Result<Self> {
        let mean = positive("mean", mean)?;
        let cv = check::within("cv", cv, 0.0, 1e150)?;
        let variance = (cv * cv).ln_1p();
        Self::new(mean.ln() - 0.5 * variance, variance.sqrt())
    }

    /// From two quantiles, each as (probability, value), in either order.
    pub fn from_quantiles(first: (f64, f64), second: (f64, f64)) -> Result<Self> {
        let z = [
            score("quantiles[0].p", first.0, 0.0)?,
            score("quantiles[1].p", second.0, 0.0)?,
        ];
        let x = [
            positive("quantiles[0].value", first.1)?.ln(),
            positive("quantiles[1].value", second.1)?.ln(),
        ];
        let allowed = "different from quantiles[0].p";
        check::that(z[0] != z[1], "quantiles[1].p", second.0, allowed)?;
        let sigma = (x[1] - x[0]) / (z[1] - z[0]);
        let side = if z[1] > z[0] { "least" } else { "most" };
        let (p, value) = (Shown(first.0), Shown(first.1));
        let allowed = format!("at {side} {value}, the quantile at {p}");
        check::that(sigma >= 0.0, "quantiles[1].value", second.1, &allowed)?;
        Self::new(0.5 * (x[0] + x[1] - sigma * (z[0] + z[1])), sigma.abs())
    }

    /// From the median and the error factor, the ratio to it of the quantile at `level`.
    /// Reliability studies mostly use the level 0.95.
    pub fn from_error_factor(median: f64, error_factor: f64, level: f64) -> Result<Self> {
        let factor = at_least("errorFactor", error_factor, 1.0)?;
        let mu = positive("median", median)?.ln();
        Self::new(mu, factor.ln() / score("level", level, 0.5)?)
    }

    /// From the mean and the error factor, which sets σ as it does beside a median.
    pub fn from_mean_error_factor(mean: f64, error_factor: f64, level: f64) -> Result<Self> {
        let sigma = Self::from_error_factor(1.0, error_factor, level)?.sigma;
        Self::new(positive("mean", mean)?.ln() - 0.5 * sigma * sigma, sigma)
    }

    /// From the geometric mean, which is the median, and the geometric standard deviation:
    /// μ = ln median and σ = ln gsd.
    pub fn from_median_gsd(median: f64, gsd: f64) -> Result<Self> {
        let median = positive("median", median)?;
        Self::new(median.ln(), at_least("gsd", gsd, 1.0)?.ln())
    }

    /// The growth of one unit over `horizon` periods, from the expected return and the volatility
    /// of one period: σ = volatility·√horizon, and the mean is (1 + expected_return)^horizon.
    pub fn from_returns(expected_return: f64, volatility: f64, horizon: f64) -> Result<Self> {
        let is_valid = expected_return > -1.0 && expected_return.is_finite();
        let allowed = "a finite number above -1";
        let rate = check::that(is_valid, "expectedReturn", expected_return, allowed)?;
        let sigma = at_least("volatility", volatility, 0.0)? * positive("horizon", horizon)?.sqrt();
        Self::new(horizon * rate.ln_1p() - 0.5 * sigma * sigma, sigma)
    }

    /// From the mean and the standard deviation of 10 log₁₀ of the value, a power.
    pub fn from_decibels(mu_db: f64, sigma_db: f64) -> Result<Self> {
        let mu = finite("muDb", mu_db)? * DECIBEL;
        Self::new(mu, at_least("sigmaDb", sigma_db, 0.0)? * DECIBEL)
    }

    /// Sets its weight in a sum, such as the value of a holding. A short position's is negative.
    #[must_use]
    pub fn with_weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// Sets how many times it occurs in a sum.
    #[must_use]
    pub fn with_count(mut self, count: Count) -> Self {
        self.count = Some(count);
        self
    }

    /// Sets the deductible of each occurrence in a sum.
    #[must_use]
    pub fn with_deductible(mut self, deductible: f64) -> Self {
        self.deductible = Some(deductible);
        self
    }

    /// Sets the most that each occurrence pays in a sum, before its weight.
    #[must_use]
    pub fn with_limit(mut self, limit: f64) -> Self {
        self.limit = Some(limit);
        self
    }

    /// Its deductible, if that was set.
    pub fn deductible(&self) -> Option<f64> {
        self.deductible
    }

    /// Its limit, if that was set.
    pub fn limit(&self) -> Option<f64> {
        self.limit
    }

    /// Its weight in a sum; 1 by default.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// How many times it occurs in a sum, if that was set.
    pub fn count(&self) -> Option<Count> {
        self.count
    }

    /// μ, the mean of the logarithm.
    pub fn mu(&self) -> f64 {
        self.mu
    }

    /// σ, the standard deviation of the logarithm.
    pub fn sigma(&self) -> f64 {
        self.sigma
    }

    /// The mean, exp(μ + σ²/2).
    pub fn mean(&self) -> f64 {
        (self.mu + 0.5 * self.sigma * self.sigma).exp()
    }

    /// The standard deviation.
    pub fn sd(&self) -> f64 {
        (self.mu + 0.5 * self.sigma * self.sigma + self.cv().ln()).exp()
    }

    /// The coefficient of variation, sd / mean.
    pub fn cv(&self) -> f64 {
        (self.sigma * self.sigma).exp_m1().sqrt()
    }

    /// The median, exp(μ).
    pub fn median(&self) -> f64 {
        self.mu.exp()
    }

    /// The geometric standard deviation, exp(σ).
    pub fn gsd(&self) -> f64 {
        self.sigma.exp()
    }

    /// The expected return and the volatility of one period, if the term is the growth of one
    /// unit over `horizon` periods.
    pub fn returns(&self, horizon: f64) -> Result<(f64, f64)> {
        let ln_mean = self.mu + 0.5 * self.sigma * self.sigma;
        let rate = (ln_mean / positive("horizon", horizon)?).exp_m1();
        Ok((rate, self.sigma / horizon.sqrt()))
    }

    /// The value below which the term falls with probability `p`.
    pub fn quantile(&self, p: f64) -> Result<f64> {
        Ok((self.mu + self.sigma * score("p", p, 0.0)?).exp())
    }

    /// The ratio of the quantile at `level` to the median.
    pub fn error_factor(&self, level: f64) -> Result<f64> {
        Ok((self.sigma * score("level", level, 0.5)?).exp())
    }

    /// The mean of 10 log₁₀ of the value.
    pub fn mu_db(&self) -> f64 {
        self.mu / DECIBEL
    }

    /// The standard deviation of 10 log₁₀ of the value.
    pub fn sigma_db(&self) -> f64 {
        self.sigma / DECIBEL
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    fn assert_is(term: Result<Term>, mu: f64, sigma: f64) {
        let term = term.unwrap();
        let close = (term.mu - mu).abs() < 1e-12 * (1.0 + mu.abs())
            && (term.sigma - sigma).abs() < 1e-12 * (1.0 + sigma);
        assert!(close, "{term:?} is not ({mu}, {sigma})");
    }

    /// The values are from mpmath, at 30 digits.
    #[test]
    fn each_form_gives_its_parameters() {
        assert_is(
            Term::from_mean_sd(1.07, 0.18),
            0.05370545639662258,
            0.16705204025807183,
        );
        assert_is(
            Term::from_mean_cv(5000.0, 3.0),
            7.365900644919215,
            1.5174271293851465,
        );
        assert_is(
            Term::from_quantiles((0.1, 4.5), (0.95, 12.0)),
            1.9336089148149558,
            0.3351652243943462,
        );
        assert_is(
            Term::from_error_factor(1e-3, 3.0, 0.95),
            -6.907755278982137,
            0.6679088465180018,
        );
        assert_is(
            Term::from_decibels(-95.0, 8.0),
            -21.874558383443436,
            1.8420680743952365,
        );
        assert_is(
            Term::from_mean_error_factor(2e-4, 10.0, 0.95),
            -9.497014473246482,
            1.399872338343926,
        );
        assert_is(
            Term::from_median_gsd(12.0, 1.8),
            2.4849066497880004,
            0.5877866649021191,
        );
        assert_is(
            Term::from_returns(0.07, 0.18, 2.5),
            0.128646621184537,
            0.28460498941515416,
        );
        assert_is(Term::from_quantiles((0.9, 3.0), (0.1, 3.0)), 3f64.ln(), 0.0);
    }

    #[test]
    fn every_form_gives_the_term_back() {
        let mut rng = crate::numeric::random::rng(5);
        for _ in 0..500 {
            let (mu, sigma) = (
                rng.random_range(-50.0..50.0),
                10f64.powf(rng.random_range(-4.0..0.7)),
            );
            let (p, q) = (rng.random_range(0.001..0.4), rng.random_range(0.6..0.999));
            let term = Term::new(mu, sigma).unwrap();
            let at = |p| (p, term.quantile(p).unwrap());
            assert_is(Term::from_mean_sd(term.mean(), term.sd()), mu, sigma);
            assert_is(Term::from_mean_cv(term.mean(), term.cv()), mu, sigma);
            assert_is(Term::from_quantiles(at(q), at(p)), mu, sigma);
            assert_is(Term::from_median_gsd(term.median(), term.gsd()), mu, sigma);
            assert_is(
                Term::from_mean_error_factor(term.mean(), term.error_factor(q).unwrap(), q),
                mu,
                sigma,
            );
            let (rate, volatility) = term.returns(30.0).unwrap();
            assert_is(Term::from_returns(rate, volatility, 30.0), mu, sigma);
            assert_is(
                Term::from_error_factor(term.median(), term.error_factor(q).unwrap(), q),
                mu,
                sigma,
            );
            assert_is(
                Term::from_decibels(term.mu_db(), term.sigma_db()),
                mu,
                sigma,
            );
        }
    }

    #[test]
    fn a_model_takes_the_weights_and_any_counts() {
        let (a, b) = (
            Term::new(1.0, 0.5).unwrap(),
            Term::new(2.0, 0.25).unwrap().with_weight(-3.0),
        );
        let plain = Model::new([1.0, 2.0], [0.5, 0.25]).with_weights([1.0, -3.0]);
        assert_eq!(model_of(&[a, b]), plain);
        let claims = Count::Poisson { mean: 0.1 };
        assert_eq!(
            model_of(&[a, b.with_count(claims)]),
            plain.with_count(vec![Count::Fixed(1), claims])
        );
    }

    #[test]
    fn a_refusal_names_the_field_and_its_value() {
        for (result, start) in [
            (Term::from_mean_sd(-1.0, 1.0), "mean is -1,"),
            (Term::from_mean_sd(1.0, f64::NAN), "sd is NaN,"),
            (Term::from_median_gsd(1.0, 0.5), "gsd is 0.5,"),
            (Term::from_returns(-1.0, 0.2, 1.0), "expectedReturn is -1,"),
            (Term::from_returns(0.1, 0.2, 0.0), "horizon is 0,"),
            (
                Term::from_quantiles((0.05, 9.0), (0.95, 4.0)),
                "quantiles[1].value is 4, but must be at least 9",
            ),
            (
                Term::from_quantiles((5.0, 1.0), (95.0, 4.0)),
                "quantiles[0].p is 5,",
            ),
            (
                Term::from_quantiles((0.5, 1.0), (0.5, 4.0)),
                "quantiles[1].p is 0.5,",
            ),
            (
                Term::from_error_factor(1.0, 0.5, 0.95),
                "errorFactor is 0.5,",
            ),
            (Term::from_error_factor(1.0, 3.0, 0.5), "level is 0.5,"),
        ] {
            let message = result.unwrap_err().to_string();
            assert!(message.starts_with(start), "{message}");
        }
    }
}
