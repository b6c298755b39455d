//! A continuous law, read from the first of its sources that is good enough at each point.

use std::sync::OnceLock;

use super::{Aim, Bulk, Quantity, Reading, Rule, Side, Source, cover, steps_outwards};
use crate::base::{Estimate, Provenance, Result, Route, ascending, progress, refuse};

/// A tail that is subtracted from a larger number may have this share of the tolerance.
const SHARE_OF_TOLERANCE: f64 = 0.01;

/// Next to an end of the support, an error is put down to the rounding of that end if it is no more than
/// moving x by this many times that rounding would cause. No other source could then know more.
const END_ROUNDING: f64 = 64.0;
/// Past a negligible density, a mass that is e^this times as large lies beyond a gap, not in a tail.
const GAP_MARGIN: f64 = 3.0;

/// Computes a source to an aim. `None` if the route turns out not to manage this model.
pub(crate) type Build = Box<dyn Fn(Aim) -> Result<Option<Box<dyn Source>>> + Send + Sync>;

/// A source that is computed when a question first needs it.
pub(crate) struct Stage {
    /// The name that users see.
    pub route: Route,
    pub aim: Aim,
    /// In milliseconds, roughly.
    pub cost: f64,
    /// The logarithm of the least tail mass that it can serve.
    pub reach: f64,
    pub build: Build,
    pub source: OnceLock<Option<Box<dyn Source>>>,
}

impl Stage {
    pub fn source(&self) -> Result<Option<&dyn Source>> {
        let source = progress::once(&self.source, || {
            progress::expect(self.cost);
            (self.build)(self.aim)
        })?;
        Ok(source.as_deref())
    }
}

pub(crate) struct Continuous {
    /// The body's comes first.
    pub stages: Vec<Stage>,
    pub aim: Aim,
    pub mean: Estimate,
    /// The sign that all terms have, if they have one.
    pub sign: Option<f64>,
}

impl Continuous {
    /// The source of the body.
    pub fn body(&self) -> Result<&dyn Source> {
        let reason = "no route reaches a usable answer for this model";
        let mut sources = self.stages.iter().flat_map(|s| s.source().transpose());
        (sources.next()).unwrap_or_else(|| refuse("The exact distribution", reason))
    }

    pub fn bulk(&self) -> Result<Bulk> {
        Ok(self.body()?.bulk())
    }

    /// The end of the support on one side.
    pub fn end(&self, side: Side) -> Result<Estimate> {
        let is_zero = self.sign == Some(-side.sign());
        let usual = side.sign() * f64::INFINITY;
        let usual = if is_zero { 0.0 } else { usual };
        Ok(self.body()?.end(side).unwrap_or(Estimate::exact(usual)))
    }

    /// Any quantity at any x. An absolute error of e^`negligible` does no harm.
    pub fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        Ok(self.trace(quantity, x, negligible)?.0)
    }

    /// [`Self::read`], with the route that gave the reading if one was needed.
    ///
    /// Sources are asked for the tail on x's own side; the other follows from
    /// P(T ≤ x) + P(T > x) = 1 and E (T − x)⁺ − E (x − T)⁺ = E T − x.
    pub fn trace(
        &self,
        quantity: Quantity,
        x: f64,
        negligible: f64,
    ) -> Result<(Reading, Option<Provenance>)> {
        let outside = x.is_infinite() || self.sign.is_some_and(|sign| sign * x <= 0.0);
        let near = match self.sign {
            Some(sign) if outside => Side::of(x, sign),
            _ if outside => Side::of(x, 0.0),
            _ => Side::of(x, self.bulk()?.centre),
        };
        let tail = |quantity: Quantity, negligible: f64| match outside {
            true => Ok((Reading::ZERO, None)),
            false => self.best(quantity, x, near, negligible),
        };
        let beside = |size: f64| negligible.max((SHARE_OF_TOLERANCE * self.aim.body * size).ln());
        Ok(match quantity {
            Quantity::Mass(side) if side != near => {
                let (other, provenance) = tail(Quantity::Mass(near), beside(1.0))?;
                (other.added_to(1.0, 0.0, -1.0), provenance)
            }
            Quantity::Excess(side) if side != near && x.is_infinite() => (Reading::INFINITE, None),
            Quantity::Excess(side) if side != near => {
                let gap = side.sign() * (self.mean.value - x);
                let (other, provenance) = tail(Quantity::Excess(near), beside(gap))?;
                (other.added_to(gap, self.mean.error, 1.0), provenance)
            }
            _ => tail(quantity, negligible)?,
        })
    }

    /// Goes on to each later source only while that aims at a smaller error than has been reached.
    /// If two sources rule each other out, the reading covers both, and so misses its aim.
    fn best(
        &self,
        quantity: Quantity,
        x: f64,
        side: Side,
        negligible: f64,
    ) -> Result<(Reading, Option<Provenance>)> {
        let mut provenance = None;
        let (mut best, mut ln_mass) = (Reading::UNKNOWN, 0.0_f64);
        for (index, stage) in self.stages.iter().enumerate() {
            if best.error() <= stage.aim.at(ln_mass.exp()) || ln_mass < stage.reach {
                continue;
            }
            let Some(source) = stage.source()? else {
                continue;
            };
            let found = source.read(quantity, x, negligible)?;
            let (route, is_sampled) = (stage.route, source.is_sampled());
            // The earlier source has the better grade, so a conflict keeps its value.
            if let Some(both) = best.covering_conflict(found) {
                best = both;
                break;
            } else if provenance.is_none() || best.or_better(found) != best {
                (best, provenance) = (
                    best.or_better(found),
                    Some(Provenance { route, is_sampled }),
                );
            }
            let explains = |end: Estimate| {
                best.error().min(1.0) * (x - end.value).abs() <= END_ROUNDING * end.error
            };
            if best.suffices(self.aim.body, negligible)
                || index + 1 == self.stages.len()
                || source
                    .end(side)
                    .is_some_and(|end| end.value != 0.0 && explains(end))
            {
                break;
            }
            let tail = match quantity {
                Quantity::Mass(_) => found,
                _ => source.read(Quantity::Mass(side), x, self.aim.body.ln() - 10.0)?,
            };
            ln_mass = tail.highest().min(ln_mass);
        }
        if let (Reading::AtMost(bound), Quantity::Mass(_)) = (best, quantity) {
            best = Reading::AtMost(bound.min(0.0));
        }
        Ok((best, provenance))
    }

    /// A rule that reaches to where Z's density is e^−`depth`, with nodes about `max_step` apart or
    /// closer. An absolute error of e^`negligible` in that density does no harm.
    pub fn rule(&self, depth: f64, max_step: f64, negligible: f64) -> Result<Rule> {
        if let Some(rule) = self.body()?.rule(depth, max_step)? {
            return Ok(rule);
        }
        let bulk = self.bulk()?;
        let (centre, spread) = (bulk.centre.ln(), (bulk.width / bulk.centre).asinh());
        let read = |z: f64| self.read(Quantity::Density, z.exp(), negligible - z);
        let point = |z: f64| (z, read(z).map_or(f64::NAN, |found| found.ln() + z));
        let mut cuts = vec![centre];
        for side in Side::BOTH {
            let mut last = f64::NEG_INFINITY;
            for (z, height) in steps_outwards(centre, spread, 700.0 * side.sign()).map(point) {
                progress::check()?;
                cuts.push(z);
                // The law of a counted sum can rise again after a gap.
                let beyond = || self.read(Quantity::Mass(side), z.exp(), negligible.max(-depth));
                if height < -depth
                    && height <= last
                    && beyond()?.ln() < GAP_MARGIN + negligible.max(-depth)
                {
                    break;
                }
                last = height;
            }
        }
        let between = |pair: &[f64]| cover(pair[0], pair[1], max_step, &point);
        let rule = ascending(cuts).windows(2).flat_map(between).collect();
        progress::check().map(|()| rule)
    }
}
