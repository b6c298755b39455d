//! The points of a Brownian path, with weights of either sign, by carrying a density forwards.
//!
//! Such a sum is the final balance of an account. The term with the largest σ is the first payment,
//! and between two payments the balance grows by a lognormal factor that makes up the difference of
//! their variances. See `docs/plans.md`.

mod balance;
mod mixture;

use std::sync::OnceLock;

pub(crate) use balance::{Balance, Period, Precision};

use super::{Offer, Request, Route};
use crate::base::{Result, largest, progress};
use crate::law::{Aim, Bulk, Quantity, Reading, Side, Source, boxed};
use crate::model::Term;

/// The floors that are tried in turn, as shares of the aim. The first serves the near tails, and the
/// second tails down to 1e-30.
const FLOORS: [f64; 3] = [1e-11, 1e-38, 1e-120];
/// The least tail mass that the last floor serves.
const DEEPEST_TAIL: f64 = 1e-115;
/// The trapezoid rule's errors in the two passes, as shares of the aim. The second pass checks the first.
const ALIASING: [f64; 2] = [5e-5, 5e-2];
/// A path that would take more milliseconds than this is left to other routes.
const MOST_COST: f64 = 20_000.0;
/// Near zero, the density is read at this share of the least change that growth makes to the last payment.
const NEXT_TO_ZERO: f64 = 1e-13;

pub(crate) fn offer(request: &Request) -> Option<Offer> {
    if !request.structure.gaussian()?.is_brownian {
        return None;
    }
    let (scale, periods) = account(request.terms.kinds());
    let cost = cost(&periods);
    (cost <= MOST_COST).then(|| Offer {
        route: Route::Brownian,
        grade: Aim::PRECISE,
        cost,
        reach: DEEPEST_TAIL.ln(),
        build: Box::new(move |aim| Ok(Path::new(scale, periods.clone(), aim)?.map(boxed))),
    })
}

/// The periods of the account whose final balance, times the scale, is the sum of these terms.
fn account(kinds: &[Term]) -> (f64, Vec<Period>) {
    let ln_scale = largest(kinds.iter().map(|kind| kind.mu));
    let mut periods = Vec::new();
    let mut payment = 0.0;
    for (i, kind) in kinds.iter().enumerate().rev() {
        payment += kind.sign * (kind.mu - ln_scale).exp();
        let next = i.checked_sub(1).map_or(0.0, |next| kinds[next].sigma);
        // Terms with the same σ are paid at the same time.
        if kind.sigma > next {
            let sigma = ((kind.sigma - next) * (kind.sigma + next)).sqrt();
            periods.push(Period { payment, sigma });
            payment = 0.0;
        }
    }
    (ln_scale.exp(), periods)
}

/// The milliseconds for both passes, from a normal approximation of each balance.
fn cost(periods: &[Period]) -> f64 {
    /// The points for each σ of a period, and the standard deviations that a grid spans.
    const POINTS_PER_SIGMA: f64 = 1.3;
    const SPAN: f64 = 20.0;
    /// The length in the logarithm that a grid needs, besides, where the balance may change sign.
    const ACROSS_ZERO: f64 = 20.0;
    let (mut median, mut variance, mut total_variance, mut points) = (0.0_f64, 0.0, 0.0, 0.0);
    let is_mixed = periods.iter().any(|p| p.payment * periods[0].payment < 0.0);
    for pair in periods.windows(2) {
        let [Period { payment, sigma }, next] = [pair[0], pair[1]];
        median += payment;
        variance += (median * sigma).powi(2);
        total_variance += sigma * sigma;
        let spread = (variance / (median * median)).min(total_variance).sqrt();
        let may_cross = is_mixed && (median + next.payment).abs() < 0.5 * SPAN * variance.sqrt();
        let length = SPAN * spread + if may_cross { ACROSS_ZERO } else { 0.0 };
        // On a grid that is finer than its own σ needs, each normal reaches more points.
        let refinement = (sigma / next.sigma).max(1.0);
        points += POINTS_PER_SIGMA * length / sigma * refinement;
    }
    2.0 * balance::POINT_COST * points
}

/// A path's law, followed to as many floors as the questions need.
struct Path {
    scale: f64,
    periods: Vec<Period>,
    aim: Aim,
    bulk: Bulk,
    /// For each floor, the final balance from each pass.
    passes: [OnceLock<Option<[Balance; 2]>>; FLOORS.len()],
}

impl Path {
    fn new(scale: f64, periods: Vec<Period>, aim: Aim) -> Result<Option<Self>> {
        let mut path = Self {
            scale,
            periods,
            aim,
            bulk: Bulk {
                centre: 0.0,
                width: 0.0,
            },
            passes: Default::default(),
        };
        let Some([balance, _]) = path.balances(0)? else {
            return Ok(None);
        };
        let [low, centre, high] = [0.16, 0.5, 0.84].map(|p| balance.quantile(Side::Lower, p));
        path.bulk = Bulk {
            centre: scale * centre,
            width: scale * 0.5 * (high - low),
        };
        Ok(Some(path))
    }

    /// Both passes are finer than a loose aim asks, since that costs little.
    fn precision(&self, level: usize, pass: usize) -> Precision {
        let aim = self.aim.body.clamp(f64::EPSILON, 1e-4);
        Precision {
            floor: FLOORS[level] * aim,
            aliasing: ALIASING[pass] * aim,
        }
    }

    fn balances(&self, level: usize) -> Result<Option<&[Balance; 2]>> {
        let pass = |pass: usize| Balance::empty(self.precision(level, pass)).after(&self.periods);
        let both = || Ok(pass(0)?.zip(pass(1)?).map(<[Balance; 2]>::from));
        Ok(progress::once(&self.passes[level], both)?.as_ref())
    }

    /// A reading in units of the scale, and the part of its error that a lower floor would not remove.
    fn read_from(&self, passes: &[Balance; 2], quantity: Quantity, x: f64) -> (f64, f64) {
        let [value, check] = [0, 1].map(|pass| passes[pass].read(quantity, x));
        let periods = self.periods.len() as f64;
        // Each period rounds the masses, and the logarithms at which they lie.
        let logarithm = x.abs().ln().abs().min(50.0) + self.scale.ln().abs();
        let displacement = f64::EPSILON * (2.0 + logarithm) * periods.sqrt();
        let displaced = passes[0].read(quantity, x * (1.0 + displacement));
        let relative = 4.0 * self.precision(0, 0).aliasing + f64::EPSILON * (50.0 + 4.0 * periods);
        let cancellation = match quantity {
            Quantity::Excess(side) => {
                8.0 * f64::EPSILON * x.abs() * passes[0].read(Quantity::Mass(side), x)
            }
            _ => 0.0,
        };
        let error = (value - check).abs() + (value - displaced).abs() + relative * value;
        (value, error + cancellation)
    }
}

impl Source for Path {
    fn bulk(&self) -> Bulk {
        self.bulk
    }

    fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        let mut x = x / self.scale;
        let ln_unit = match quantity {
            Quantity::Density => -self.scale.ln(),
            Quantity::Mass(_) => 0.0,
            Quantity::Excess(_) => self.scale.ln(),
        };
        // Zero has no logarithm. Where a balance can be on both sides of it, the density is smooth there.
        let last = self.periods[self.periods.len() - 1];
        let is_mixed = self.periods.iter().any(|period| period.payment < 0.0);
        if quantity == Quantity::Density && is_mixed {
            let next_to_zero = NEXT_TO_ZERO * last.sigma * last.payment.abs();
            x = x.abs().max(next_to_zero).copysign(x);
        }
        let mut best = Reading::UNKNOWN;
        for level in 0..FLOORS.len() {
            let Some(passes) = self.balances(level)? else {
                break;
            };
            let (value, error) = self.read_from(passes, quantity, x);
            let loss = passes[0].loss(quantity, x);
            let found = Reading::from_absolute(value, error + loss).times(ln_unit);
            best = best.or_better(found);
            if best.suffices(self.aim.body, negligible) || loss < error {
                break;
            }
        }
        Ok(best)
    }
}
