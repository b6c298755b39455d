//! A variable y in which the sum is roughly normal, and the fixed intervals that divide it.

use crate::base::ascending;
use crate::law::{Bulk, Side};
use crate::model::Terms;

/// The body reaches this many standard deviations each way: a little past the 0.1% points.
const BODY: f64 = 3.55;
/// A sum of both signs has two heavy tails, which a parabola falls short of by about this factor.
const SIGNED_STRETCH: f64 = 1.12;
/// The normal score of the sample's quantiles from which the body is extrapolated, and its tail.
const KNOWN: (f64, f64) = (2.0, 0.022_75);

#[derive(Clone, Copy)]
pub(super) enum Scale {
    /// y = ln(x − floor), for positive terms.
    Logarithmic { floor: f64 },
    /// y = asinh(x/unit). If P and N are the positive and negative parts, the unit 2√(PN) makes
    /// that ½·ln(P/N).
    Signed { unit: f64 },
}

impl Scale {
    pub(super) fn position(self, x: f64) -> f64 {
        match self {
            Self::Logarithmic { floor } => (x - floor).ln(),
            Self::Signed { unit } => (x / unit).clamp(-1e300, 1e300).asinh(),
        }
    }

    /// x, and dx/dy.
    pub(super) fn at(self, y: f64) -> (f64, f64) {
        match self {
            Self::Logarithmic { floor } => (floor + y.exp(), y.exp()),
            Self::Signed { unit } => (unit * y.sinh(), unit * y.cosh()),
        }
    }

    /// The positions between which x is finite, and can be told from the floor.
    fn limits(self) -> [f64; 2] {
        match self {
            Self::Logarithmic { floor } => [(1e-13 * floor).max(1e-307).ln(), self.position(1e307)],
            Self::Signed { .. } => [-1e307, 1e307].map(|x| self.position(x)),
        }
    }
}

pub(super) struct Axis {
    pub scale: Scale,
    pub centre: f64,
    pub body: [f64; 2],
}

impl Axis {
    pub fn new(terms: &Terms, floor: f64, draws: Vec<f64>) -> Self {
        let [positive, negative] = [1.0, -1.0].map(|sign| {
            let medians = terms.each().filter(|term| term.sign == sign);
            medians.map(|term| term.mu.exp()).sum::<f64>().sqrt()
        });
        let (scale, stretch) = match 2.0 * positive * negative {
            0.0 => (Scale::Logarithmic { floor }, 1.0),
            unit => (Scale::Signed { unit }, SIGNED_STRETCH),
        };
        let draws = ascending(draws);
        let [low, centre, high] = [KNOWN.1, 0.5, 1.0 - KNOWN.1]
            .map(|p| scale.position(draws[(p * draws.len() as f64) as usize]));
        // A parabola in the normal score, through those three. Its bend is held so that it rises.
        let (ratio, half) = (stretch * BODY / KNOWN.0, 0.5 * (high - low));
        let bend = (0.5 * (high + low) - centre).clamp(-0.3 * half, 0.5 * half);
        let [least, most] = scale.limits();
        let end = |sign: f64| (centre + ratio * (sign * half + ratio * bend)).clamp(least, most);
        Self {
            scale,
            centre,
            body: [end(-1.0), end(1.0)],
        }
    }

    pub fn bulk(&self) -> Bulk {
        let (centre, stretch) = self.scale.at(self.centre);
        let width = stretch * (self.body[1] - self.body[0]) / (2.0 * BODY);
        Bulk { centre, width }
    }

    /// The intervals of one tail, outwards, each with the normal score that its inner end would have
    /// if y were normal. Each takes the distance from the centre up by a half.
    pub fn tail(&self, side: Side) -> impl Iterator<Item = ([f64; 2], f64)> {
        let [least, most] = self.scale.limits();
        let (centre, reach) = (self.centre, self.body[side as usize] - self.centre);
        let edge = move |index: i32| (centre + reach * 1.5_f64.powi(index)).clamp(least, most);
        let ends =
            (0..).map(move |index| (edge(index), edge(index + 1), BODY * 1.5_f64.powi(index)));
        ends.take_while(|(inner, outer, _)| (inner - outer).abs() > 0.0)
            .map(|(inner, outer, score)| ([inner.min(outer), inner.max(outer)], score))
    }
}
