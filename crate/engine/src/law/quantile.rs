//! Quantiles and tail means of a continuous law.

use super::continuous::Continuous;
use super::edge::beyond_reach;
use super::{Bulk, Quantity, Reading, Side};
use crate::base::{Estimate, LnEstimate, Provenance, Result, progress};
use crate::numeric::quadrature::ln_integral;
use crate::numeric::roots::Search;
use crate::numeric::special::norm_quantile;

/// A search needs only the direction from a point whose mass is this many e-folds below its target,
/// so no deeper tail is computed there.
const FAR_BELOW: f64 = 3.0;
/// The first guess is at most this many standard deviations out, so that it is seldom in a tail
/// that the answer does not need.
const BOLDEST_GUESS: f64 = 2.0;

/// The error in the mass may move a quantile by this share of its aim. The rest is for the interval
/// that vouches for it, which is seldom more than 1.5 times as wide.
const SHARE_OF_AIM: f64 = 0.65;
/// The error in the excess may move a tail mean by this share of the body's aim.
const EXCESS_SHARE: f64 = 0.3;
/// A mass is never asked to have an error below this share of its own aim.
const FINEST: f64 = 0.05;
/// A mass shows which way the quantile lies if it differs from the target by this many of its errors.
const DECISIVE: f64 = 4.0;
/// Where the mass is steep, it may miss its own aim by this factor before another route is computed for a quantile.
const MOST_EASING: f64 = 30.0;
/// A tail of this mass ends before any source's centre.
const SHORT_OF_CENTRE: f64 = 0.2;

/// A map from the real line onto the support, under which ln P is close to a parabola: an
/// exponential from a finite end, and otherwise a hyperbolic sine.
struct Axis {
    bulk: Bulk,
    end: Option<f64>,
}

impl Axis {
    /// The point at u, and dx/du. The bulk's centre is at 0, and its width is about 1.
    fn at(&self, u: f64) -> (f64, f64) {
        let Bulk { centre, width } = self.bulk;
        let Some(end) = self.end else {
            let u = u.clamp(-700.0, 700.0);
            return (centre + width * u.sinh(), width * u.cosh());
        };
        let rate = (width / (centre - end)).asinh();
        let growth = (centre - end) * (rate * u).exp();
        let x = match (rate * u).abs() < 0.5 {
            true => centre + (centre - end) * (rate * u).exp_m1(),
            false => end + growth,
        };
        (x, growth * rate)
    }
}

impl Continuous {
    /// The x with the mass `p` on the given side of it. `p_error` is the relative error in p.
    pub fn quantile(&self, side: Side, p: f64, p_error: f64) -> Result<Estimate> {
        self.solve(side, p, p_error, SHARE_OF_AIM)
    }

    /// The same quantile, for a caller whose result is very sensitive to x. A sampled route stops
    /// early for an ordinary quantile, but does all its work for this one.
    pub fn fine_quantile(&self, side: Side, p: f64) -> Result<Estimate> {
        match self.body()?.is_sampled() {
            true => self.solve(side, p, 0.0, 0.0),
            false => self.quantile(side, p, 0.0),
        }
    }

    /// A quantile, which the error in the mass may move by this `share` of its aim.
    fn solve(&self, side: Side, p: f64, p_error: f64, share: f64) -> Result<Estimate> {
        if p > 0.5 {
            return self.solve(side.other(), 1.0 - p, p_error * p / (1.0 - p), share);
        } else if p <= 0.0 {
            return self.end(side);
        }
        let ends = [self.end(Side::Lower)?, self.end(Side::Upper)?];
        let axis = Axis {
            bulk: self.bulk()?,
            end: ends.iter().map(|end| end.value).find(|end| end.is_finite()),
        };
        let ln_p = p.ln();
        let size_at = |x: f64| x.abs().max(axis.bulk.width * f64::from(axis.end.is_none()));
        let aim = self.aim.at(p);
        // The mass at x, with the size of its logarithm's slope. A rough reading comes first, since it
        // computes no tail and tells the direction. The slope only guides, so any reading of it will do.
        let mass = |x: f64| -> Result<(Reading, f64, Option<Provenance>)> {
            let (mut found, mut source) = self.trace(Quantity::Mass(side), x, ln_p - FAR_BELOW)?;
            let slope = (self.read(Quantity::Density, x, f64::MAX)?.ln() - found.ln()).exp();
            let slope = if slope > 0.0 { slope } else { f64::NAN };
            let needed = aim * (share * slope * size_at(x)).max(FINEST);
            let needed = needed.min(MOST_EASING * aim);
            let distance = |found: Reading| (found.ln() - ln_p).abs();
            // Near the target, finer readings follow: first one that should tell the direction.
            let is_close = |found: Reading| distance(found) < DECISIVE * found.error();
            if is_close(found) && found.highest() > ln_p - 1.0 {
                let decisive = (distance(found) / DECISIVE).min(found.error());
                if decisive.is_finite() && decisive > needed {
                    (found, source) = self.trace(Quantity::Mass(side), x, ln_p + decisive.ln())?;
                }
                if is_close(found) {
                    (found, source) = self.trace(Quantity::Mass(side), x, ln_p + needed.ln())?;
                }
            }
            Ok((found, slope, source))
        };
        // How ln P misses ln p, as a rising function of x, with its slope in x and its error.
        let miss = |(found, slope, _): (Reading, f64, _)| match found {
            Reading::Value(LnEstimate { ln, error }) => {
                (side.sign() * (ln_p - ln), slope, error + p_error)
            }
            Reading::AtMost(_) => (side.sign() * FAR_BELOW, 0.0, f64::INFINITY),
        };
        let guess = -side.sign() * norm_quantile(p).max(-BOLDEST_GUESS);
        let root = Search::anywhere(1.0).to(1e-15).root(guess, |u| {
            let (x, stretch) = axis.at(u);
            let (miss, slope, error) = mass(x).map_or((f64::NAN, 0.0, 0.0), miss);
            // Neighbouring f64s can do no better than the second bound.
            let close = (1e-3 * error)
                .min(1e-10)
                .max(0.5 * f64::EPSILON * x.abs() * slope);
            (
                if miss.abs() <= close { 0.0 } else { miss },
                slope * stretch,
            )
        });
        progress::check()?;
        // Whether or not the search ended well, the interval below is what vouches for its result.
        let x = axis.at(root.unwrap_or_else(|failure| failure.last)).0;

        // Widens the interval until the mass at each of its ends is surely on that end's side of p.
        let is_beyond = |x: f64, direction: Side| -> Result<bool> {
            let end = ends[direction as usize];
            if direction.sign() * (x - end.value) >= end.error {
                return Ok(true);
            }
            let found = mass(x)?.0;
            Ok(match direction == side {
                true => found.highest() <= ln_p - p_error,
                false => found.ln() - found.error() >= ln_p + p_error,
            })
        };
        let at_root = mass(x)?;
        let (here, slope, error) = miss(at_root);
        let size = size_at(x);
        let first = Some(1.25 * (here.abs() + error) / slope).filter(|first| first.is_finite());
        let mut error = first.unwrap_or(0.0).min(size) + 2.0 * f64::EPSILON * size;
        let mut growth = 1.2;
        while error < 1e3 * size {
            if is_beyond(x - error, Side::Lower)? && is_beyond(x + error, Side::Upper)? {
                return Ok(Estimate::new(x, error).owing_to(at_root.2));
            }
            (error, growth) = (growth * error, 2.0);
        }
        Err(beyond_reach(p))
    }

    /// The mean of T over the tail of mass `p` on the given side.
    pub fn tail_mean(&self, side: Side, p: f64, p_error: f64) -> Result<Estimate> {
        let found = if p >= 1.0 {
            return Ok(self.mean);
        } else if p > 0.5 {
            let rest = self.tail_mean(side.other(), 1.0 - p, p_error * p / (1.0 - p))?;
            self.mean.plus(rest.scaled(p - 1.0)).scaled(p.recip())
        } else {
            self.tail_mean_by_excess(side, p, p_error)?
        };
        // Past the centre this is a difference from the mean, with few digits left if the other tail holds most of that.
        let is_sound = found.error <= self.aim.body * found.value.abs();
        if is_sound || p <= SHORT_OF_CENTRE || self.sign != Some(-side.sign()) {
            return Ok(found);
        }
        let direct = self.tail_mean_by_density(side, p)?;
        Ok(found.or_better(direct).owing_to(found.provenance))
    }

    fn tail_mean_by_excess(&self, side: Side, p: f64, p_error: f64) -> Result<Estimate> {
        let edge = self.quantile(side, p, p_error)?;
        if p <= 0.0 {
            return Ok(edge);
        }
        // The quantity over p, to within an absolute error that is `allowed`.
        let per_mass = |quantity: Quantity, allowed: f64| -> Result<Estimate> {
            let (found, source) = self.trace(quantity, edge.value, p.ln() + allowed.ln())?;
            Ok(found.times(-p.ln()).exp().owing_to(source))
        };
        // q ± E[excess]/p is stationary in q, so q's error counts only times the error in the mass.
        let mass = per_mass(Quantity::Mass(side), 0.02)?;
        let allowed = EXCESS_SHARE * self.aim.body * edge.value.abs();
        let excess = per_mass(Quantity::Excess(side), allowed)?;
        let slack = edge.error * ((mass.value - 1.0).abs() + mass.error) + excess.value * p_error;
        let found = Estimate::new(edge.value, slack).plus(excess.scaled(side.sign()));
        // Next to an end of the support the mass is ill-conditioned, but the mean lies between the two.
        let end = self.end(side)?;
        let (middle, half) = (
            0.5 * (end.value + edge.value),
            0.5 * (end.value - edge.value),
        );
        let between = Estimate::new(middle, half.abs() + edge.error + end.error);
        Ok(found.or_better(between).owing_to(edge.provenance))
    }

    /// For terms of one sign, and the tail towards 0: its outer part, plus ∫ x·f(x) dx over the rest.
    fn tail_mean_by_density(&self, side: Side, p: f64) -> Result<Estimate> {
        let (outer, sign) = (self.tail_mean(side, SHORT_OF_CENTRE, 0.0)?, -side.sign());
        let [from, to] = [SHORT_OF_CENTRE, p].map(|p| self.quantile(side, p, 0.0));
        let (ends, mut worst) = ([from?, to?], 0.0_f64);
        let mut ln_integrand = |z: f64| {
            let found = self.read(Quantity::Density, sign * z.exp(), f64::NEG_INFINITY);
            let found = found.unwrap_or(Reading::ZERO);
            worst = worst.max(found.error());
            found.ln() + 2.0 * z
        };
        let range = ends.map(|end| end.value.abs().ln());
        let at_ends = range.map(|z| (ln_integrand(z) - z).exp());
        let between = ln_integral(&mut ln_integrand, &range, 0.01 * self.aim.body);
        progress::check()?;
        let moved = at_ends[0] * ends[0].error + at_ends[1] * ends[1].error;
        let between = between.widened(worst).exp().plus(Estimate::new(0.0, moved));
        let total = outer.scaled(SHORT_OF_CENTRE).plus(between.scaled(sign));
        Ok(total.scaled(p.recip()))
    }
}
