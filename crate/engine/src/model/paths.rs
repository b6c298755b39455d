//! Two sums along a Brownian path, from their own few inputs: a plan of payments, and an average of prices.

use serde::{Deserialize, Serialize};

use super::Model;
use crate::base::{Error, Result, Shown, check};

/// The most periods of a plan, and the most dates of an average.
const MOST_DATES: usize = 2_000;
/// The most that the logarithm of the growth over a whole path may have as its standard deviation,
/// and as the size of its mean. They keep the terms within the limits of a model.
const MOST_SIGMA: f64 = 10.0;
const MOST_DRIFT: f64 = 100.0;
/// The least volatility above 0, for the same reason.
const LEAST_VOLATILITY: f64 = 1e-6;
/// The largest amount of money, and the inverse of the smallest.
const MOST_AMOUNT: f64 = 1e40;
/// A stage's length may miss a whole number of periods by this much, so that 1/12 can be typed as 0.083333.
const PERIOD_ROUNDING: f64 = 1e-5;

/// An account that earns independent lognormal returns, with deposits and then withdrawals.
///
/// ```
/// use lnsum::{LognormalSum, Plan, Stage};
///
/// let plan = Plan::new(0.0, 0.06, 0.15, 12, vec![Stage::new(30.0, 500.0)]);
/// let reaches_goal = LognormalSum::new(&plan.model()?)?.sf(500_000.0)?;
/// assert!((reaches_goal.value - 0.360783921437).abs() < 1e-9);
/// # Ok::<(), lnsum::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Plan {
    /// The value at the start, before the first payment.
    pub start: f64,
    /// The mean return of one year: 0.06 makes the mean growth 1.06.
    pub expected_return: f64,
    /// The standard deviation of the logarithm of one year's growth.
    pub volatility: f64,
    /// The number of periods in a year. A payment is made at the start of each.
    pub per_year: usize,
    /// The stages, in order. No deposit may follow a withdrawal.
    pub stages: Vec<Stage>,
}

/// Some years of a [`Plan`] with regular payments.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Stage {
    /// Its length, which must be a whole number of periods.
    pub years: f64,
    /// The payment in each period of its first year. A withdrawal is negative.
    pub payment: f64,
    /// The share by which the payment rises after each whole year of the stage.
    #[serde(default)]
    pub growth: f64,
}

impl Stage {
    /// A stage with a level payment.
    pub fn new(years: f64, payment: f64) -> Self {
        Self {
            years,
            payment,
            growth: 0.0,
        }
    }

    /// Sets the share by which the payment rises each year.
    #[must_use]
    pub fn with_growth(self, growth: f64) -> Self {
        Self { growth, ..self }
    }
}

/// A checked plan, period by period.
pub(crate) struct Schedule {
    /// The starting sum is part of the first.
    pub payments: Vec<f64>,
    /// The mean and the standard deviation of the logarithm of one period's growth.
    pub drift: f64,
    pub sigma: f64,
}

impl Plan {
    /// A plan. Its fields are checked when it is used.
    pub fn new(
        start: f64,
        expected_return: f64,
        volatility: f64,
        per_year: usize,
        stages: Vec<Stage>,
    ) -> Self {
        Self {
            start,
            expected_return,
            volatility,
            per_year,
            stages,
        }
    }

    /// The model of the value at the end, with a term for each period's payment. The value is below
    /// zero where the money has run out.
    pub fn model(&self) -> Result<Model> {
        let schedule = self.schedule()?;
        let periods_left = (1..=schedule.payments.len()).rev().map(|left| left as f64);
        let mu = Vec::from_iter(periods_left.clone().map(|left| schedule.drift * left));
        let sigma = Vec::from_iter(periods_left.map(|left| schedule.sigma * left.sqrt()));
        let model = Model::new(mu, sigma).with_weights(schedule.payments);
        Ok(model.with_brownian())
    }

    pub(crate) fn schedule(&self) -> Result<Schedule> {
        let start = amount("start", check::at_least("start", self.start, 0.0)?)?;
        let per_year = check::whole("perYear", self.per_year as f64, 1.0, MOST_DATES as f64)?;
        let mut payments = self.payments()?;
        payments[0] += start;
        let years = payments.len() as f64 / per_year;
        let volatility = volatility(self.volatility, years)?;
        let rate = yearly_change("expectedReturn", self.expected_return)?.ln_1p();
        check_drift("expectedReturn", self.expected_return, rate * years)?;
        Ok(Schedule {
            payments,
            drift: (rate - 0.5 * volatility * volatility) / per_year,
            sigma: volatility / per_year.sqrt(),
        })
    }

    /// Each period's payment.
    fn payments(&self) -> Result<Vec<f64>> {
        if self.stages.is_empty() {
            let allowed = "a list of at least one stage";
            return Err(Error::invalid("stages", "empty", allowed));
        }
        let lengths = (0..self.stages.len()).map(|index| self.periods_of(index));
        let lengths: Vec<f64> = lengths.collect::<Result<_>>()?;
        let periods: f64 = lengths.iter().sum();
        if periods > MOST_DATES as f64 {
            let given = format!("{} periods long", Shown(periods));
            let allowed = format!("at most {MOST_DATES} periods in all");
            return Err(Error::invalid("stages", given, allowed).past_limit(true));
        }
        let mut payments = Vec::new();
        for (index, (stage, length)) in self.stages.iter().zip(lengths).enumerate() {
            let field = |name: &str| format!("stages[{index}].{name}");
            let payment = amount(&field("payment"), stage.payment)?;
            let is_late_deposit = payment > 0.0
                && self.stages[..index]
                    .iter()
                    .any(|earlier| earlier.payment < 0.0);
            let allowed = "0 or a withdrawal: a deposit may not follow a withdrawal, since running out would then not be final";
            check::that(!is_late_deposit, &field("payment"), payment, allowed)?;
            let rise = yearly_change(&field("growth"), stage.growth)?.ln_1p();
            check_drift(&field("growth"), stage.growth, rise * stage.years)?;
            let in_period = |period: usize| {
                let whole_years = (period / self.per_year) as i32;
                payment * (1.0 + stage.growth).powi(whole_years)
            };
            payments.extend((0..length as usize).map(in_period));
        }
        Ok(payments)
    }

    fn periods_of(&self, index: usize) -> Result<f64> {
        let field = format!("stages[{index}].years");
        let years = check::positive(&field, self.stages[index].years)?;
        let periods = years * self.per_year as f64;
        let is_whole = periods > 0.5 && (periods - periods.round()).abs() <= PERIOD_ROUNDING;
        let allowed = format!("a whole number of periods, at {} a year", self.per_year);
        check::that(is_whole, &field, years, &allowed)?;
        Ok(periods.round())
    }
}

/// The mean of an asset's prices on some dates, under the risk-neutral law of Black and Scholes.
///
/// ```
/// use lnsum::{Average, LognormalSum};
///
/// let quarterly = Average::new(100.0, 0.05, 0.2, vec![0.25, 0.5, 0.75, 1.0]);
/// let forward = LognormalSum::new(&quarterly.model()?)?.mean();
/// assert!((forward - 103.1844).abs() < 1e-4);
/// # Ok::<(), lnsum::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Average {
    /// Today's price.
    pub spot: f64,
    /// The risk-free rate for a year, continuously compounded.
    pub rate: f64,
    /// The asset's yield for a year, continuously compounded.
    #[serde(default)]
    pub dividend_yield: f64,
    /// The standard deviation of the logarithm of one year's growth.
    pub volatility: f64,
    /// The dates, in years from today.
    pub times: Vec<f64>,
}

impl Average {
    /// An average of an asset that pays no dividend. Its fields are checked when it is used.
    pub fn new(spot: f64, rate: f64, volatility: f64, times: Vec<f64>) -> Self {
        Self {
            spot,
            rate,
            dividend_yield: 0.0,
            volatility,
            times,
        }
    }

    /// Sets the asset's yield.
    #[must_use]
    pub fn with_dividend_yield(mut self, dividend_yield: f64) -> Self {
        self.dividend_yield = dividend_yield;
        self
    }

    /// The model of the average, with a term for each date.
    pub fn model(&self) -> Result<Model> {
        let spot = amount("spot", check::positive("spot", self.spot)?)?;
        let maturity = self.maturity()?;
        let volatility = volatility(self.volatility, maturity)?;
        for (field, rate) in [("rate", self.rate), ("dividendYield", self.dividend_yield)] {
            check_drift(field, rate, check::finite(field, rate)? * maturity)?;
        }
        let drift = self.rate - self.dividend_yield - 0.5 * volatility * volatility;
        let mu = Vec::from_iter(self.times.iter().map(|time| drift * time));
        let sigma = Vec::from_iter(self.times.iter().map(|time| volatility * time.sqrt()));
        let model = Model::new(mu, sigma).with_weights(spot / self.times.len() as f64);
        Ok(model.with_brownian())
    }

    /// The last date.
    pub(crate) fn maturity(&self) -> Result<f64> {
        let dates = self.times.len();
        if !(1..=MOST_DATES).contains(&dates) {
            let given = format!("a list of length {dates}");
            let allowed = format!("a list of 1 to {MOST_DATES} dates");
            return Err(Error::invalid("times", given, allowed).past_limit(dates > 0));
        }
        let mut last = 0.0_f64;
        for (index, &time) in self.times.iter().enumerate() {
            last = last.max(check::at_least(&format!("times[{index}]"), time, 0.0)?);
        }
        Ok(last)
    }
}

fn amount(field: &str, value: f64) -> Result<f64> {
    let size = check::finite(field, value)?.abs();
    let is_valid = size == 0.0 || (MOST_AMOUNT.recip()..=MOST_AMOUNT).contains(&size);
    let (least, most) = (Shown(MOST_AMOUNT.recip()), Shown(MOST_AMOUNT));
    let allowed = format!("0, or of a size from {least} to {most}");
    check::that(is_valid, field, value, &allowed).map_err(|error| error.past_limit(true))
}

fn volatility(value: f64, years: f64) -> Result<f64> {
    let value = check::at_least("volatility", value, 0.0)?;
    let is_valid = value == 0.0 || (value >= LEAST_VOLATILITY && value * years.sqrt() < MOST_SIGMA);
    let allowed = format!(
        "0, or at least {} and such that volatility·√years is below {MOST_SIGMA}",
        Shown(LEAST_VOLATILITY)
    );
    check::that(is_valid, "volatility", value, &allowed).map_err(|error| error.past_limit(true))
}

/// A share by which an amount changes in a year.
fn yearly_change(field: &str, value: f64) -> Result<f64> {
    let is_valid = value > -1.0 && value.is_finite();
    check::that(is_valid, field, value, "a finite number above -1")
}

/// Refuses a rate that, over a whole path, changes an amount by a factor of e^`ln_factor` that is too far from 1.
fn check_drift(field: &str, rate: f64, ln_factor: f64) -> Result<f64> {
    let allowed = format!("such that it changes an amount by a factor of at most e^{MOST_DRIFT}");
    let is_valid = ln_factor.abs() <= MOST_DRIFT;
    check::that(is_valid, field, rate, &allowed).map_err(|error| error.past_limit(true))
}
