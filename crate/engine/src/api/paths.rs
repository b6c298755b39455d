//! The questions that are particular to a plan: its course over the years, and the payment that meets a goal.

use serde::Serialize;

use crate::base::{Error, Estimate, Result, Shown, check, progress, refuse};
use crate::law::{Quantity, Side};
use crate::model::paths::{Plan, Schedule};
use crate::numeric::random::{normal, rng};
use crate::numeric::roots::Search;
use crate::numeric::special::norm_quantile;
use crate::routes::forward::{Balance, Period, Precision};

/// The most percentiles that can be followed over time, and the most sample paths.
const MOST_ROWS: usize = 1_000;
/// The least mass that a percentile or a confidence may leave in its tail.
const LEAST_TAIL: f64 = 1e-12;
/// Masses are followed down to this share of the smallest tail that is asked for.
const FLOOR_SHARE: f64 = 1e-14;
/// The trapezoid rule's relative error in one period.
const ALIASING: f64 = 1e-11;
/// The relative error to which a payment is solved for.
const PAYMENT_TOLERANCE: f64 = 1e-8;
/// A payment is looked for within a factor of e^this of the plan's own amounts.
const PAYMENT_RANGE: f64 = 40.0;

/// A plan's value at the end of each year, and at its own end if that falls within a year.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PlanOverTime {
    /// The dates, in years from the start.
    pub years: Vec<f64>,
    /// A row for each probability, with its quantile at each date. It is 0 where the money has run out.
    pub quantiles: Vec<Vec<f64>>,
    /// The chance that the money has run out by each date.
    pub run_out: Vec<f64>,
}

/// A plan's value at one date.
struct Snapshot {
    periods_done: usize,
    /// In units of the median growth so far. It leaves out the paths that have run out.
    balance: Balance,
    run_out: f64,
    /// The value if it is certain: with no volatility, or before the first payment.
    certain: Option<f64>,
}

impl Snapshot {
    fn start(least_tail: f64) -> Self {
        let precision = Precision {
            floor: FLOOR_SHARE * least_tail,
            aliasing: ALIASING,
        };
        Self {
            periods_done: 0,
            balance: Balance::until_run_out(precision),
            run_out: 0.0,
            certain: Some(0.0),
        }
    }

    /// The same plan at the end of a later period.
    fn at(self, schedule: &Schedule, periods_done: usize) -> Result<Self> {
        let discounted = |index: usize| Period {
            payment: schedule.payments[index] * (-schedule.drift * index as f64).exp(),
            sigma: schedule.sigma,
        };
        let periods = Vec::from_iter((self.periods_done..periods_done).map(discounted));
        let is_idle = self.certain.is_some() && periods.iter().all(|period| period.payment == 0.0);
        if schedule.sigma == 0.0 || is_idle {
            let paid: f64 = periods.iter().map(|period| period.payment).sum();
            let certain = self.certain.unwrap_or(0.0) + paid;
            return Ok(Self {
                periods_done,
                run_out: if certain < 0.0 { 1.0 } else { 0.0 },
                certain: Some(certain),
                ..self
            });
        }
        let Some(balance) = self.balance.after(&periods)? else {
            let reason = "the volatility is too small to follow the value where the money runs out; set it to 0, or to more";
            return refuse("The plan over time", reason);
        };
        Ok(Self {
            periods_done,
            run_out: balance.run_out(),
            balance,
            certain: None,
        })
    }

    fn growth(&self, schedule: &Schedule) -> f64 {
        (schedule.drift * self.periods_done as f64).exp()
    }

    fn quantile(&self, schedule: &Schedule, p: f64) -> f64 {
        let discounted = match self.certain {
            Some(certain) => certain,
            None if p <= self.run_out => 0.0,
            None if p < 0.5 => self.balance.quantile(Side::Lower, p - self.run_out),
            None => self.balance.quantile(Side::Upper, 1.0 - p),
        };
        discounted.max(0.0) * self.growth(schedule)
    }

    /// The normal score of the chance of having `goal` or more.
    fn score(&self, schedule: &Schedule, goal: f64) -> f64 {
        let goal = goal / self.growth(schedule);
        let mass = |side: Side| self.balance.read(Quantity::Mass(side), goal);
        match self.certain {
            Some(certain) if certain >= goal => f64::INFINITY,
            Some(_) => f64::NEG_INFINITY,
            None if mass(Side::Upper) < 0.5 => norm_quantile(mass(Side::Upper)),
            None => -norm_quantile(self.run_out + mass(Side::Lower)),
        }
    }
}

impl Plan {
    /// The quantiles of the value at the probabilities `ps`, and the chance of having run out, year by year.
    ///
    /// A quantile's probability is right to nine digits. A chance of having run out is too, or to 1e-12 if it is tiny.
    pub fn over_time(&self, ps: &[f64]) -> Result<PlanOverTime> {
        let schedule = self.schedule()?;
        check::limit("ps", ps.len(), MOST_ROWS, "probabilities")?;
        let mut least_tail = 0.01_f64;
        for (index, &p) in ps.iter().enumerate() {
            least_tail = least_tail.min(tail_of(&format!("ps[{index}]"), p)?);
        }
        let mut course = PlanOverTime {
            years: Vec::new(),
            quantiles: vec![Vec::new(); ps.len()],
            run_out: Vec::new(),
        };
        let periods = schedule.payments.len();
        let mut snapshot = Snapshot::start(least_tail);
        while snapshot.periods_done < periods {
            let end = periods.min(snapshot.periods_done + self.per_year);
            snapshot = snapshot.at(&schedule, end)?;
            course.years.push(end as f64 / self.per_year as f64);
            course.run_out.push(snapshot.run_out);
            for (row, &p) in course.quantiles.iter_mut().zip(ps) {
                row.push(snapshot.quantile(&schedule, p));
            }
        }
        Ok(course)
    }

    /// The least deposit in one stage with which the plan ends at `goal` or more, with the given
    /// `confidence`. It is 0 if the rest of the plan is enough.
    pub fn least_deposit(&self, stage: usize, goal: f64, confidence: f64) -> Result<Estimate> {
        self.payment_for_goal(stage, 1.0, goal, confidence)
    }

    /// The size of the largest withdrawal in one stage with which the plan ends at `goal` or more, with
    /// the given `confidence`. A goal of 0 asks for the money to last.
    pub fn largest_withdrawal(&self, stage: usize, goal: f64, confidence: f64) -> Result<Estimate> {
        self.payment_for_goal(stage, -1.0, goal, confidence)
    }

    /// The size of the payment with this `sign` at which the chance of the goal equals the confidence.
    fn payment_for_goal(
        &self,
        stage: usize,
        sign: f64,
        goal: f64,
        confidence: f64,
    ) -> Result<Estimate> {
        let schedule = self.schedule()?;
        check::whole("stage", stage as f64, 0.0, self.stages.len() as f64 - 1.0)?;
        check::at_least("goal", goal, 0.0)?;
        let tail = tail_of("confidence", confidence)?;
        let schedule_with = |size: f64| {
            let mut plan = self.clone();
            plan.stages[stage].payment = sign * size;
            plan.schedule()
        };
        // This refuses a sign that would put a deposit after a withdrawal.
        schedule_with(1.0)?;

        // By how much the chance with this payment exceeds the confidence, as a normal score.
        let margin = |size: f64| -> Result<f64> {
            let schedule = schedule_with(size)?;
            let end = Snapshot::start(tail).at(&schedule, schedule.payments.len())?;
            Ok(end.score(&schedule, goal).clamp(-40.0, 40.0) - norm_quantile(confidence))
        };
        match (margin(0.0)? >= 0.0, sign < 0.0) {
            (true, false) => return Ok(Estimate::exact(0.0)),
            (false, true) => {
                let reason =
                    "the plan misses the goal too often even with no withdrawal in this stage";
                return refuse("A payment that meets the goal", reason);
            }
            _ => {}
        }

        let turnover: f64 = schedule.payments.iter().map(|payment| payment.abs()).sum();
        let typical = match self.stages[stage].payment.abs() {
            0.0 => (turnover + goal) / schedule.payments.len() as f64,
            stated => stated,
        };
        let payment_at = |u: f64| typical * u.exp();
        let mut failure: Option<Error> = None;
        let search = Search::within(-PAYMENT_RANGE, PAYMENT_RANGE).by(1.0);
        let root = search.to(0.25 * PAYMENT_TOLERANCE).secant(0.0, |u| {
            let found = margin(payment_at(u)).map_err(|error| failure = Some(error));
            found.map_or(f64::NAN, |margin| sign * margin)
        });
        progress::check()?;
        match (root, failure) {
            (_, Some(error)) => Err(error),
            (Ok(u), _) if u < 1.0 - PAYMENT_RANGE => Ok(Estimate::new(0.0, payment_at(u))),
            (Ok(u), _) if u < PAYMENT_RANGE - 1.0 => {
                Ok(Estimate::new(1.0, PAYMENT_TOLERANCE).scaled(payment_at(u)))
            }
            _ => {
                let reason = format!("no payment reaches {} that often", Shown(goal));
                refuse("A payment that meets the goal", &reason)
            }
        }
    }

    /// For the explorer: `count` draws of the value at the start and at the end of each period, which
    /// stays at 0 once the money has run out.
    #[doc(hidden)]
    pub fn sample_paths(&self, count: usize, seed: u64) -> Result<Vec<Vec<f64>>> {
        let schedule = self.schedule()?;
        let mut rng = rng(seed);
        let draw_path = |_| {
            let mut path = vec![self.start];
            let mut value = 0.0_f64;
            for payment in &schedule.payments {
                let growth = (schedule.drift + schedule.sigma * normal(&mut rng)).exp();
                value = (value + payment).max(0.0) * growth;
                path.push(value);
            }
            path
        };
        let count = check::limit("count", count, MOST_ROWS, "paths")?;
        Ok((0..count).map(draw_path).collect())
    }
}

/// The mass of the smaller tail that a probability leaves.
fn tail_of(field: &str, p: f64) -> Result<f64> {
    let tail = check::probability(field, p)?.min(1.0 - p);
    let allowed = format!("at least {} away from 0 and from 1", Shown(LEAST_TAIL));
    check::that(tail >= 0.5 * LEAST_TAIL, field, p, &allowed)?;
    Ok(tail)
}
