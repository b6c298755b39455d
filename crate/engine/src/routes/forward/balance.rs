//! The law of an account's balance, and how one payment and one period of growth change it.
//!
//! After a period of growth, the logarithm of the balance's size is a mixture of normals on each side
//! of zero. The trapezoid rule turns that back into point masses, the payment moves the points, and
//! the next period's growth makes a normal of each. All masses are positive, so tails keep their
//! relative accuracy down to the floor below which masses are dropped.

use std::f64::consts::PI;

use super::mixture::Mixture;
use crate::base::{Result, progress};
use crate::law::{Quantity, Side};
use crate::numeric::kernels::{clamped_exp, exp_below, ln_each};

/// The most points in one period. It takes a σ some 10,000 times smaller than the law's spread.
const MOST_POINTS: f64 = 1e6;
/// The milliseconds for one point of one period.
pub(super) const POINT_COST: f64 = 6e-5;
/// How many periods ahead are searched for growth that smooths a payment's effect.
const LOOKAHEAD: usize = 24;
/// Up to this σ, a period's growth is close enough to a normal shift for that search to hold.
const NEARLY_LINEAR: f64 = 0.15;
/// Moving points across zero may take this many times the usual sharpness. Past that, a grid on each
/// side of zero is cheaper.
const MOST_SHARPENING: f64 = 6.0;

/// A payment of either sign, and then growth by the factor exp(σZ), with σ above 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Period {
    pub payment: f64,
    pub sigma: f64,
}

/// How closely a balance is followed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    /// Masses below this are dropped.
    pub floor: f64,
    /// The trapezoid rule's relative error in one period, at worst.
    pub aliasing: f64,
}

impl Precision {
    /// How many standard deviations of a normal lie above the floor.
    fn deviations(self) -> f64 {
        (-2.0 * self.floor.ln()).sqrt()
    }

    /// The 1/σ² that a grid must resolve for a normal of this σ. A payment bends the logarithmic
    /// axis, with a curvature of at most 1/4, which sharpens the normal's flanks.
    fn sharpness(self, sigma: f64) -> f64 {
        (1.0 + 0.25 * self.deviations() * sigma) / (sigma * sigma)
    }

    /// The trapezoid rule with the step h errs by exp(−2π²/(h²·sharpness)). The step stays below 0.3
    /// or so for any σ, since ln(e^y + c) is singular at a distance of π from the real axis.
    fn step(self, sharpness: f64) -> f64 {
        let exponent = -self.aliasing.ln();
        PI * (2.0 / (exponent * (sharpness + 0.25 * exponent))).sqrt()
    }
}

/// Point masses, by the size of the balance.
#[derive(Default)]
struct Points {
    sizes: Vec<f64>,
    masses: Vec<f64>,
}

impl Points {
    fn push(&mut self, size: f64, mass: f64) {
        self.sizes.push(size);
        self.masses.push(mass);
    }

    fn reverse(&mut self) {
        self.sizes.reverse();
        self.masses.reverse();
    }
}

/// The law of the balance at the end of a period.
#[derive(Clone, Debug)]
pub(crate) struct Balance {
    positive: Mixture,
    negative: Mixture,
    precision: Precision,
    /// The mean balance if every payment had been a deposit. It is 0 until the first payment.
    gross: f64,
    /// A bound on the mass that was dropped. Each part counts 1 + size/gross times, so that this
    /// bounds the loss to a mean too.
    dropped: f64,
    /// For an account that is closed once it is overdrawn, the mass of the paths that were.
    run_out: Option<f64>,
}

impl Balance {
    /// An account before its first payment.
    pub fn empty(precision: Precision) -> Self {
        Self {
            positive: Mixture::default(),
            negative: Mixture::default(),
            precision,
            gross: 0.0,
            dropped: 0.0,
            run_out: None,
        }
    }

    /// An account whose paths end when they fall below zero. No deposit may follow a withdrawal.
    pub fn until_run_out(precision: Precision) -> Self {
        Self {
            run_out: Some(0.0),
            ..Self::empty(precision)
        }
    }

    /// Follows the balance through the periods. It is accurate at their end, but not on the way.
    /// `None` if that takes too many points.
    pub fn after(mut self, periods: &[Period]) -> Result<Option<Self>> {
        for first in 0..periods.len() {
            if self.advance(&periods[first..]).is_none() {
                return Ok(None);
            }
            let points = self.positive.masses.len() + self.negative.masses.len();
            progress::advance(POINT_COST * points as f64)?;
        }
        Ok(Some(self))
    }

    /// The mass of the paths that have ended below zero.
    pub fn run_out(&self) -> f64 {
        self.run_out.unwrap_or(0.0).min(1.0)
    }

    /// Goes through the first of the periods that are `ahead`.
    fn advance(&mut self, ahead: &[Period]) -> Option<()> {
        let Period { payment, sigma } = ahead[0];
        let amount = payment.abs();
        // The payment adds to the size of balances with its own sign, and takes from the others.
        let (same, opposite) = match payment < 0.0 {
            true => (&self.negative, &self.positive),
            false => (&self.positive, &self.negative),
        };
        let usual = self.precision.sharpness(sigma);
        let sharpening = sharpening(ahead);
        let (mut to_same, to_opposite) = match sharpening <= MOST_SHARPENING {
            true => self.moved_towards_zero(opposite, amount, usual * sharpening)?,
            false => self.split_at_zero(opposite, amount, sigma)?,
        };
        // Moving away from zero is never sharper than the next period's growth alone makes it.
        let points = self.discretised(same, amount, usual * sharpening.min(1.0))?;
        (to_same.sizes).extend(points.sizes.iter().map(|size| size + amount));
        to_same.masses.extend(points.masses);
        if self.gross == 0.0 && amount > 0.0 {
            to_same.push(amount, 1.0);
        }
        self.gross += amount;
        let (same, opposite) = (self.grown(to_same, sigma), self.grown(to_opposite, sigma));
        (self.positive, self.negative) = match payment < 0.0 {
            true => (opposite, same),
            false => (same, opposite),
        };
        if let Some(run_out) = &mut self.run_out {
            *run_out += std::mem::take(&mut self.negative).total();
        }
        self.gross *= (0.5 * sigma * sigma).exp();
        Some(())
    }

    /// A mixture as points that are evenly spaced in the logarithm. `amount` lies midway between two
    /// of them, so that taking it away leaves none at zero.
    fn discretised(&self, mixture: &Mixture, amount: f64, sharpness: f64) -> Option<Points> {
        let Some([low, high]) = mixture.span() else {
            return Some(Points::default());
        };
        let step = (self.precision).step(self.precision.sharpness(mixture.sigma) + sharpness);
        let anchor = if amount > 0.0 { amount.ln() } else { low };
        let first = anchor + step * (((low - anchor) / step).floor() - 0.5);
        let count = point_count(high - first, step)?;
        let mut sizes = Vec::from_iter((0..count).map(|i| first + i as f64 * step));
        exp_below(&mut sizes, 0.0);
        Some(Points {
            sizes,
            masses: mixture.on_grid(first, step, count),
        })
    }

    /// Takes `amount` from each point of an even grid. Returns the points that have crossed zero, and
    /// those that have not, each by rising size.
    fn moved_towards_zero(
        &self,
        mixture: &Mixture,
        amount: f64,
        sharpness: f64,
    ) -> Option<(Points, Points)> {
        let mut crossed = self.discretised(mixture, amount, sharpness)?;
        (crossed.sizes.iter_mut()).for_each(|size| *size -= amount);
        let count = crossed.sizes.partition_point(|size| *size < 0.0);
        let stayed = Points {
            sizes: crossed.sizes.split_off(count),
            masses: crossed.masses.split_off(count),
        };
        (crossed.sizes.iter_mut()).for_each(|size| *size = -*size);
        crossed.reverse();
        Some((crossed, stayed))
    }

    /// The same as [`Self::moved_towards_zero`], with a grid on each side of zero that grows ever finer
    /// towards it. Neither the old logarithm nor the new one changes faster than the grid's variable,
    /// so this holds whatever follows, but it takes many more points.
    fn split_at_zero(
        &self,
        mixture: &Mixture,
        amount: f64,
        sigma: f64,
    ) -> Option<(Points, Points)> {
        let (mut crossed, mut stayed) = (Points::default(), Points::default());
        let Some([least, most]) = mixture.span().map(|span| span.map(f64::exp)) else {
            return Some((crossed, stayed));
        };
        let precision = self.precision;
        let step = precision.step(precision.sharpness(mixture.sigma) + precision.sharpness(sigma));
        // Within this of zero the density is about constant, so the masses fall geometrically.
        let flat = amount * mixture.sigma.min(1.0) / precision.deviations();
        let is_spent = |size: f64, mass: f64| size < flat && mass < 0.1 * step * precision.floor;
        let smallest = flat * precision.floor * 1e-3;

        if most > amount {
            // The variable is the logarithm of the new size.
            let top = (most - amount).ln();
            let bottom = (least - amount).max(smallest).ln();
            for i in 0..point_count(top - bottom, step)? {
                let size = clamped_exp(top - i as f64 * step);
                let before = size + amount;
                let mass = step * mixture.density(before.ln()) * size / before;
                stayed.push(size, mass);
                if is_spent(size, mass) {
                    break;
                }
            }
            stayed.reverse();
        }
        if self.run_out.is_some() {
            // These paths end here, so only their mass matters.
            crossed.push(amount, mixture.mass(Side::Lower, amount.ln()));
        } else if least < amount {
            // The variable is the logarithm of the new size over the old one.
            let top = ((amount - least) / least).ln();
            let bottom = ((amount - most).max(smallest) / most.min(amount)).ln();
            for i in 0..point_count(top - bottom, step)? {
                let ratio = clamped_exp(top - i as f64 * step);
                let before = amount / (1.0 + ratio);
                let size = before * ratio;
                let mass = step * mixture.density(before.ln()) * size / amount;
                crossed.push(size, mass);
                if is_spent(size, mass) {
                    break;
                }
            }
            crossed.reverse();
        }
        Some((crossed, stayed))
    }

    /// Makes a normal of each point that is above the floor.
    fn grown(&mut self, mut points: Points, sigma: f64) -> Mixture {
        let (floor, per_gross) = (self.precision.floor, self.gross.recip());
        let mut kept = 0;
        for i in 0..points.sizes.len() {
            let (size, mass) = (points.sizes[i], points.masses[i]);
            let weighted = mass * (1.0 + size * per_gross);
            if weighted < floor {
                self.dropped += weighted;
            } else {
                (points.sizes[kept], points.masses[kept]) = (size, mass);
                kept += 1;
            }
        }
        points.sizes.truncate(kept);
        points.masses.truncate(kept);
        // For the normals' flanks, and for the masses beyond the finest grid near zero.
        self.dropped += floor;
        ln_each(&mut points.sizes);
        Mixture {
            centres: points.sizes,
            masses: points.masses,
            sigma,
            // Weighting by size moves a normal up by σ².
            radius: sigma * (self.precision.deviations() + sigma),
        }
    }

    /// A quantity of the balance at x, which for a density is not 0.
    pub fn read(&self, quantity: Quantity, x: f64) -> f64 {
        let (own, other, outwards) = match x < 0.0 {
            true => (&self.negative, &self.positive, Side::Lower),
            false => (&self.positive, &self.negative, Side::Upper),
        };
        let (size, y) = (x.abs(), x.abs().ln());
        match quantity {
            Quantity::Density if own.masses.is_empty() => 0.0,
            Quantity::Density => own.density(y) / size,
            Quantity::Mass(side) if side == outwards => own.mass(Side::Upper, y),
            Quantity::Mass(_) => own.mass(Side::Lower, y) + other.total(),
            Quantity::Excess(side) if side == outwards => own.excess(Side::Upper, y),
            Quantity::Excess(_) => own.excess(Side::Lower, y) + other.mean() + size * other.total(),
        }
    }

    /// The most that the dropped masses could add to a reading.
    pub fn loss(&self, quantity: Quantity, x: f64) -> f64 {
        match quantity {
            Quantity::Density => self.dropped * self.positive.peak() / x.abs(),
            Quantity::Mass(_) => self.dropped,
            Quantity::Excess(_) => self.dropped * (self.gross + x.abs()),
        }
    }

    /// The x with this `mass` on one side of it.
    pub fn quantile(&self, side: Side, mass: f64) -> f64 {
        let (outer, inner) = match side {
            Side::Lower => (&self.negative, &self.positive),
            Side::Upper => (&self.positive, &self.negative),
        };
        match mass - outer.total() {
            rest if rest > 0.0 => -side.sign() * inner.quantile(Side::Lower, rest).exp(),
            _ => side.sign() * outer.quantile(Side::Upper, mass).exp(),
        }
    }
}

/// How sharply the final law depends on the logarithm of the balance before the first of these
/// periods, as a multiple of that period's 1/σ². It is infinite if the dependence is not smooth.
///
/// Growth hardly moves a balance near zero, but later periods do. With Cⱼ the payments up to period j,
/// they add to a balance U a noise of variance Σ σⱼ²·(U + Cⱼ)². The largest ratio of U² to that
/// variance has the form of a regression's leverage.
fn sharpening(ahead: &[Period]) -> f64 {
    let Period { payment, sigma } = ahead[0];
    if payment == 0.0 {
        return 1.0;
    }
    let smoothing = ahead.iter().take(LOOKAHEAD);
    let mut paid = 0.0;
    let (mut weight, mut first_moment, mut second_moment) = (0.0, 0.0, 0.0);
    for period in smoothing.take_while(|period| period.sigma <= NEARLY_LINEAR) {
        paid += period.payment / payment;
        let variance = period.sigma * period.sigma;
        weight += variance;
        first_moment += variance * paid;
        second_moment += variance * paid * paid;
    }
    let mean = first_moment / weight;
    let scatter = second_moment - mean * first_moment;
    match scatter > 0.0 {
        true => sigma * sigma * (weight.recip() + mean * mean / scatter),
        false => f64::INFINITY,
    }
}

/// How many points of a grid cover a `length`, unless they are too many.
fn point_count(length: f64, step: f64) -> Option<usize> {
    let count = (length / step).max(0.0).ceil() + 1.0;
    (count <= MOST_POINTS).then_some(count as usize)
}
