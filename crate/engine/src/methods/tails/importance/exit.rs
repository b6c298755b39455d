//! Where a straight line in the logarithms crosses the threshold.

use crate::numeric::radial::ln_measure;
use crate::numeric::roots::Search;

/// The stretch of a line on which ln T ≤ 0. It runs from −`lower.at` to `upper.at`.
pub(super) struct Chord {
    pub upper: Exit,
    pub lower: Exit,
}

impl Chord {
    /// `guess` is roughly where the upper end lies.
    pub fn new(origin: &[f64], slopes: &[f64], guess: f64) -> Option<Self> {
        let line = |sign: f64| Line {
            origin,
            slopes,
            sign,
        };
        Some(Self {
            upper: line(1.0).exit(guess)?,
            lower: line(-1.0).exit(f64::INFINITY)?,
        })
    }

    /// ln of its probability under a standard normal law.
    pub fn ln_mass(&self) -> f64 {
        ln_measure(0.0, 0.0, -self.lower.at, self.upper.at)
    }
}

/// ln T as a function of v: ln Σ exp(originᵢ + sign·slopeᵢ·v).
pub(super) struct Line<'a> {
    pub origin: &'a [f64],
    pub slopes: &'a [f64],
    pub sign: f64,
}

/// Where a line leaves {ln T ≤ 0}, and the slope of ln T there.
#[derive(Clone, Copy)]
pub(super) struct Exit {
    pub at: f64,
    pub slope: f64,
}

impl Line<'_> {
    fn terms(&self) -> impl Iterator<Item = (f64, f64)> {
        self.origin
            .iter()
            .zip(self.slopes)
            .map(|(&start, &slope)| (start, self.sign * slope))
    }

    fn value_and_slope(&self, v: f64) -> (f64, f64) {
        let peak = self
            .terms()
            .map(|(start, slope)| start + slope * v)
            .fold(f64::NEG_INFINITY, f64::max);
        let (mut total, mut rise) = (0.0, 0.0);
        for (start, slope) in self.terms() {
            let term = (start + slope * v - peak).exp();
            total += term;
            rise += term * slope;
        }
        (peak + total.ln(), rise / total)
    }

    /// The largest v with ln T ≤ 0, if there is one. On a convex function, Newton's method lands to the
    /// right of that root from wherever the slope is positive, and then descends to it.
    pub fn exit(&self, guess: f64) -> Option<Exit> {
        let rising = self.terms().filter(|term| term.1 > 0.0);
        let limit = rising
            .map(|(start, slope)| -start / slope)
            .fold(f64::INFINITY, f64::min);
        if limit == f64::INFINITY {
            return Some(Exit {
                at: limit,
                slope: 1.0,
            });
        }
        let descend = |start: f64| {
            let mut slope = f64::NAN;
            // Newton's method can only come to a falling stretch if there is no root.
            let rising = |v: f64| {
                let value;
                (value, slope) = self.value_and_slope(v);
                (if slope > 0.0 { value } else { f64::NAN }, slope)
            };
            let search = Search::within(f64::NEG_INFINITY, limit + 1.0).to(1e-11);
            let at = search.root(start, rising).ok()?;
            Some(Exit { at, slope })
        };
        (guess < limit)
            .then(|| descend(guess))
            .flatten()
            .or_else(|| descend(limit))
    }
}
