//! Quantiles and tail means of T, from any solver.

use super::source::{Quantity, Solver};
use crate::base::{Estimate, LnEstimate};
use crate::model::Terms;
use crate::numeric::special::norm_quantile;

/// Which tail a probability belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    fn other(self) -> Self {
        if self == Self::Lower {
            Self::Upper
        } else {
            Self::Lower
        }
    }
}

/// The x with mass `p` on the given side of it, for 0 ≤ p ≤ 1.
pub(crate) fn quantile(solver: &dyn Solver, terms: &Terms, side: Side, p: f64) -> Estimate {
    if p > 0.5 {
        return quantile(solver, terms, side.other(), 1.0 - p);
    }
    let (floor, floor_error) = solver.floor();
    let (quantity, sign) = match (side, p == 0.0) {
        (Side::Lower, true) => return Estimate::new(floor, floor_error),
        (Side::Upper, true) => return Estimate::exact(f64::INFINITY),
        (Side::Lower, false) => (Quantity::Cdf, 1.0),
        (Side::Upper, false) => (Quantity::Sf, -1.0),
    };
    // The miss in ln p, which rises with x, and its error.
    let miss = |x: f64| {
        let mass = solver.ln_value_above(quantity, x, p.ln() - 3.0);
        LnEstimate::new(sign * (mass.ln - p.ln()), mass.error)
    };
    let (centre, spread) = solver.bulk(side).unwrap_or_else(|| terms.bulk());
    let mut x = (centre + sign * spread * norm_quantile(p).max(-3.0))
        .exp()
        .max(floor * (1.0 + 0.3 * spread));
    let (mut low, mut high) = (floor.max(f64::MIN_POSITIVE), f64::MAX);
    let (mut stride, mut run) = (spread * x / (x - floor), 0.0);
    for _ in 0..300 {
        let here = miss(x);
        *(if here.ln < 0.0 { &mut low } else { &mut high }) = x;
        // Below the cutoff the mass may be a mere bound, which tells the direction and nothing more.
        // Far out in the other tail, the density would need deeper tables for no gain.
        let ln_mass = sign * here.ln + p.ln();
        let near = ln_mass > p.ln() - 3.0 && ln_mass < -1e-6;
        let cutoff = if near { -1e4 } else { f64::INFINITY };
        run = (ln_mass - solver.ln_value_above(Quantity::Pdf, x, cutoff).ln).exp();
        // Newton's method in ln(x − floor). The stride keeps it out of needlessly deep tails.
        let newton = -here.ln * run / (x - floor);
        let step = if near && newton.is_finite() {
            newton.clamp(-stride, stride)
        } else {
            -stride.copysign(here.ln)
        };
        stride *= if step.abs() == stride { 2.0 } else { 1.0 };
        let mut next = x + (x - floor) * step.exp_m1();
        if (near && (next - x).abs() <= f64::EPSILON * x)
            || here.ln.abs() <= (1e-3 * here.error).min(1e-10)
        {
            break;
        }
        let bracketed = low > floor.max(f64::MIN_POSITIVE) && high < f64::MAX;
        if !(low < next && next < high) || (!near && bracketed) {
            next = floor + (low - floor).max(f64::EPSILON * floor).sqrt() * (high - floor).sqrt();
        }
        if !(low < next && next < high) {
            break;
        }
        x = next;
    }
    // Widens the interval until the mass at each of its ends is surely on that end's side of p.
    let here = miss(x);
    let first = 1.25 * (here.ln.abs() + here.error) * run;
    let mut error = if first.is_finite() { first.min(x) } else { 0.0 } + 2.0 * f64::EPSILON * x;
    let surely = |x: f64, side: f64| {
        let at = miss(x);
        side * at.ln >= at.error
    };
    while error < 1e3 * x
        && !((x - error <= floor - floor_error || surely(x - error, -1.0))
            && surely(x + error, 1.0))
    {
        error *= 2.0;
    }
    Estimate::new(
        x,
        if error < 1e3 * x {
            error
        } else {
            f64::INFINITY
        },
    )
}

/// The mean of T over the tail of mass `p` on the given side, for 0 ≤ p ≤ 1.
pub(crate) fn tail_mean(solver: &dyn Solver, terms: &Terms, side: Side, p: f64) -> Estimate {
    let mean = terms.mean();
    let mean_error = terms.mean_rounding();
    if p == 1.0 {
        return Estimate::new(mean, mean_error);
    }
    if side == Side::Lower && p > 0.5 {
        let upper = tail_mean(solver, terms, Side::Upper, 1.0 - p);
        if (1.0 - p) * upper.value < 0.7 * mean {
            return Estimate::new(
                (mean - (1.0 - p) * upper.value) / p,
                (mean_error + (1.0 - p) * upper.error) / p,
            );
        }
    }
    let edge = quantile(solver, terms, side, p);
    if p == 0.0 {
        return edge;
    }
    let q = edge.value;
    let per_mass = |quantity: Quantity| {
        let found = solver.ln_value(quantity, q);
        LnEstimate::new(found.ln - p.ln(), found.error).exp()
    };
    // Both forms are stationary in q, so its error counts only times the error in the mass.
    let mass = per_mass(if side == Side::Lower {
        Quantity::Cdf
    } else {
        Quantity::Sf
    });
    let slack = edge.error * ((mass.value - 1.0).abs() + mass.error) + 2.0 * f64::EPSILON * q;
    if side == Side::Upper {
        let excess = per_mass(Quantity::StopLoss);
        return Estimate::new(q + excess.value, excess.error + slack);
    }
    let part = per_mass(Quantity::PartialMean);
    let direct = Estimate::new(
        part.value + q * (1.0 - mass.value),
        part.error + q * mass.error + slack,
    );
    // Next to a floor the mass is ill-conditioned, but the mean is pinned between the floor and q.
    let (floor, floor_error) = solver.floor();
    let pinned = Estimate::new(
        0.5 * (floor + q),
        0.5 * (q - floor) + edge.error + floor_error,
    );
    let short = solver
        .ln_shortfall(q)
        .map(|found| found.times(-p.ln()).exp());
    let short = short.map(|short| Estimate::new(q - short.value, short.error + slack));
    [pinned]
        .into_iter()
        .chain(short)
        .fold(direct, |best, other| {
            if best.error <= other.error {
                best
            } else {
                other
            }
        })
}
