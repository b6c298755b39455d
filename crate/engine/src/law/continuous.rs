//! A continuous law, read from the first of its sources that is good enough at each point.

use std::sync::OnceLock;

use super::{Aim, Bulk, Quantity, Reading, Side, Source};
use crate::base::{Error, Estimate, LnEstimate, Result, progress};

/// A tail that is subtracted from a larger number may have this share of the tolerance.
const SHARE_OF_TOLERANCE: f64 = 0.01;

/// Computes a source to an aim. `None` if the route turns out not to manage this model.
pub(crate) type Build = Box<dyn Fn(Aim) -> Result<Option<Box<dyn Source>>> + Send + Sync>;

/// A source that is computed when a question first needs it.
pub(crate) struct Stage {
    pub aim: Aim,
    /// In milliseconds, roughly.
    pub cost: f64,
    /// The logarithm of the least tail mass that it can serve.
    reach: f64,
    build: Build,
    source: OnceLock<Option<Box<dyn Source>>>,
}

impl Stage {
    pub fn new(aim: Aim, cost: f64, reach: f64, build: Build) -> Self {
        Self {
            aim,
            cost,
            reach,
            build,
            source: OnceLock::new(),
        }
    }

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
        let refusal = || Err(Error::not_applicable("The exact distribution", reason));
        let mut sources = self
            .stages
            .iter()
            .filter_map(|stage| stage.source().transpose());
        sources.next().unwrap_or_else(refusal)
    }

    pub fn bulk(&self) -> Result<Bulk> {
        Ok(self.body()?.bulk())
    }

    /// The end of the support on one side.
    pub fn end(&self, side: Side) -> Result<Estimate> {
        let usual = if self.sign == Some(-side.sign()) {
            0.0
        } else {
            side.sign() * f64::INFINITY
        };
        Ok(self.body()?.end(side).unwrap_or(Estimate::exact(usual)))
    }

    /// Any quantity at any x. Sources are asked for the tail on x's own side; the other follows from
    /// P(T ≤ x) + P(T > x) = 1 and E (T − x)⁺ − E (x − T)⁺ = E T − x.
    pub fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        let outside = x.is_infinite() || self.sign.is_some_and(|sign| sign * x <= 0.0);
        let near = match self.sign {
            Some(sign) if outside => Side::of(x, sign),
            _ if outside => Side::of(x, 0.0),
            _ => Side::of(x, self.bulk()?.centre),
        };
        let tail = |quantity: Quantity, negligible: f64| match outside {
            true => Ok(Reading::ZERO),
            false => self.best_reading(quantity, x, near, negligible),
        };
        let beside = |size: f64| negligible.max((SHARE_OF_TOLERANCE * self.aim.body * size).ln());
        Ok(match quantity {
            Quantity::Mass(side) if side != near => {
                tail(Quantity::Mass(near), beside(1.0))?.added_to(1.0, 0.0, -1.0)
            }
            Quantity::Excess(side) if side != near && x.is_infinite() => {
                Reading::Value(LnEstimate::new(f64::INFINITY, 0.0))
            }
            Quantity::Excess(side) if side != near => {
                let gap = side.sign() * (self.mean.value - x);
                tail(Quantity::Excess(near), beside(gap))?.added_to(gap, self.mean.error, 1.0)
            }
            _ => tail(quantity, negligible)?,
        })
    }

    /// Goes on to each later source only while that aims at a smaller error than has been reached.
    fn best_reading(
        &self,
        quantity: Quantity,
        x: f64,
        side: Side,
        negligible: f64,
    ) -> Result<Reading> {
        let (mut best, mut ln_mass) = (Reading::UNKNOWN, 0.0_f64);
        for (index, stage) in self.stages.iter().enumerate() {
            if best.error() <= stage.aim.at(ln_mass.exp()) || ln_mass < stage.reach {
                continue;
            }
            let Some(source) = stage.source()? else {
                continue;
            };
            let found = source.read(quantity, x, negligible)?;
            if (found.error(), found.highest()) < (best.error(), best.highest()) {
                best = found;
            }
            if best.error() <= self.aim.body
                || best.ln_absolute_error() <= negligible
                || index + 1 == self.stages.len()
// Within the rounding of an end of the support, no source can know more.
|| source.end(side).is_some_and(|end| end.value != 0.0 && (x - end.value).abs() <= 4.0 * end.error)
            {
                break;
            }
            let tail = match quantity {
                Quantity::Mass(_) => found,
                _ => source.read(Quantity::Mass(side), x, self.aim.body.ln() - 10.0)?,
            };
            ln_mass = tail.highest().min(ln_mass);
        }
        Ok(match best {
            Reading::AtMost(bound) if matches!(quantity, Quantity::Mass(_)) => {
                Reading::AtMost(bound.min(0.0))
            }
            _ => best,
        })
    }
}
