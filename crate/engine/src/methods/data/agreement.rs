//! Whether a fit agrees with its sample, allowing for sampling noise.
//!
//! The number of values below the true p-quantile is binomial, whatever the law. So two order
//! statistics enclose that quantile with a known probability, and a fit misses the sample if one of
//! its own quantiles lies outside them.

use statrs::distribution::{Binomial, DiscreteCDF};

use super::rounding::Cell;
use super::{Data, quantile_among};
use crate::base::{Signed, brief};
use crate::methods::Diagnostic;
use crate::methods::approximate::Estimator;

const LEVELS: [f64; 12] = [
    0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.995, 0.999, 0.9999,
];
/// The levels from this one up are the tail's.
const TAIL: f64 = 0.95;
/// The chance that the true quantile lies beyond one end of its interval. In the tail it is just
/// enough to notice that none of an expected five values is there.
const BODY_RISK: f64 = 0.001;
const TAIL_RISK: f64 = 0.007;
/// In a large sample, every miss is significant. One of under this many standard deviations of the
/// logarithms, or this share of the quantile, is too small to matter.
const MARGIN: f64 = 0.05;
/// A fit is called better only if it has this much less deviance, which noise seldom gives.
const CLEARLY_BETTER: f64 = 6.0;

/// What a sample says of one quantile.
#[derive(Clone, Copy)]
pub(super) struct Quantile {
    level: f64,
    size: f64,
    pub observed: f64,
    /// The same, once the ties of rounded values are spread out.
    pub unrounded: f64,
    /// The true quantile lies between these.
    pub low: f64,
    pub high: f64,
}

impl Quantile {
    /// Those beyond which the sample expects at least half a value.
    pub fn all(data: &Data) -> Vec<Self> {
        let at = |level: f64| {
            let (low, high) = interval(data, level);
            Self {
                level,
                size: data.size(),
                observed: data.quantile(level),
                unrounded: quantile_among(data.fitted_values(), level),
                low,
                high,
            }
        };
        let is_seen = |p: &f64| data.size() * p.min(1.0 - p) > 0.49;
        LEVELS.into_iter().filter(is_seen).map(at).collect()
    }

    /// Twice the log likelihood ratio against a fit with this cdf. Noise alone makes it about 1.
    pub fn deviance(&self, cdf: &dyn Fn(f64) -> f64) -> f64 {
        // A mass that is negative counts as a small one, and NaN as well.
        let part = |seen: f64, fitted: f64| seen * (seen / fitted.max(1e-3 * seen).min(1.0)).ln();
        let below = cdf(self.unrounded);
        2.0 * self.size * (part(self.level, below) + part(1.0 - self.level, 1.0 - below)).max(0.0)
    }

    /// Whether this cdf passes the level inside the interval.
    pub fn admits(&self, cdf: &dyn Fn(f64) -> f64) -> bool {
        (cdf(self.low)..=cdf(self.high)).contains(&self.level)
    }

    /// An expansion's total `mass` need not be 1, and then its sf gives another quantile than its cdf.
    /// This says whether that quantile lies inside the interval too.
    pub fn admits_sf(&self, cdf: &dyn Fn(f64) -> f64, mass: f64) -> bool {
        self.level < TAIL
            || (mass - 1.0).abs() < 0.5 * (1.0 - self.level)
            || self.admits(&|x| cdf(x) + (1.0 - mass))
    }
}

/// A quantile of a fit that the sample rules out.
#[derive(Clone, Copy)]
struct Miss {
    quantile: Quantile,
    /// `None` if the fit's cdf never gets there.
    fitted: Option<f64>,
    /// The fit's total mass, if only that is at fault.
    mass: Option<f64>,
}

/// How a fit compares with its sample.
pub(super) struct Agreement {
    /// The worst miss in each part.
    body: Option<Miss>,
    tail: Option<Miss>,
    deviance: f64,
}

impl Agreement {
    pub fn new(data: &Data, fit: &dyn Estimator) -> Self {
        let cdf = |x: f64| fit.cdf(x).map_or(f64::NAN, Signed::value);
        let mass = fit.mass().map_or(f64::INFINITY, Signed::value);
        let miss = |&quantile: &Quantile| {
            let fitted = data.quantile_of(&cdf, quantile.level);
            let is_right = fitted.is_some_and(|x| (quantile.low..=quantile.high).contains(&x));
            let is_sound = is_right && quantile.admits_sf(&cdf, mass);
            let mass = is_right.then_some(mass);
            (!is_sound).then_some(Miss {
                quantile,
                fitted,
                mass,
            })
        };
        let worst = |in_tail: bool| {
            // A wrong quantile comes first, since it looks right; then the lowest that is missing.
            let size = |miss: &Miss| match miss.fitted {
                _ if miss.mass.is_some() => -1.0,
                fitted => fitted.map_or(0.0, |x| (x / miss.quantile.observed).ln().abs()),
            };
            let part = (data.quantiles.iter()).filter(|at| (at.level >= TAIL) == in_tail);
            (part.filter_map(miss)).min_by(|a, b| size(b).total_cmp(&size(a)))
        };
        Self {
            body: worst(false),
            tail: worst(true),
            deviance: data.quantiles.iter().map(|at| at.deviance(&cdf)).sum(),
        }
    }

    pub fn misses(&self) -> bool {
        self.body.is_some() || self.tail.is_some()
    }

    /// Lower is better: fits that do not miss come first.
    pub fn rank(&self) -> (bool, f64) {
        (self.misses(), self.deviance)
    }

    /// The rank below which another fit is clearly better.
    pub fn to_beat(&self) -> (bool, f64) {
        (self.misses(), self.deviance - CLEARLY_BETTER)
    }

    /// A warning for each part that is missed.
    pub fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        let parts = [
            ("misses-body", "body", &self.body),
            ("misses-tail", "tail", &self.tail),
        ];
        parts.into_iter().filter_map(|(code, part, miss)| {
            let miss = miss.as_ref()?;
            let (level, observed) = (miss.quantile.level, miss.quantile.observed);
            let (percent, seen) = ((level * 1e4).round() / 100.0, brief(observed));
            let what = match (
                miss.fitted.map(brief),
                miss.mass.map(|mass| brief(mass - 1.0)),
            ) {
                (_, Some(off)) => {
                    format!("its total mass is off by {off}, too much for the {percent}% point")
                }
                (Some(x), _) => format!("its {percent}% point is {x}, and the data's is {seen}"),
                _ => format!("its cdf never reaches {percent}%, which the data do at {seen}"),
            };
            let mut figures = vec![("level", level), ("observed", observed)];
            figures.extend(miss.fitted.map(|x| ("fitted", x)));
            figures.extend(miss.mass.map(|mass| ("mass", mass)));
            let text = format!("The fit misses the {part}: {what}.");
            Some(Diagnostic::warning(code, &figures, text))
        })
    }
}

/// Where the true p-quantile may lie, for all that the sample says. 0 < p < 1.
pub(crate) fn interval(data: &Data, p: f64) -> (f64, f64) {
    let (values, risk) = (&data.values, if p < TAIL { BODY_RISK } else { TAIL_RISK });
    let below = Binomial::new(p, values.len() as u64).expect("a level is a probability");
    // If too few values are expected past the quantile, no order statistic bounds it. Then reflect an
    // inner quantile in the extreme value, on the log scale. For a power-law tail the bound fails
    // with the chance exp(−√(mk)), if m values are expected past the quantile and k past the inner one.
    let inner = (risk.ln() / data.size()).powi(2) / p.min(1.0 - p);
    let reflected =
        |end: f64| 2.0 * data.quantile(end).ln() - data.quantile((end - inner.min(0.5)).abs()).ln();
    let low = values.get((below.inverse_cdf(risk) as usize).wrapping_sub(1));
    let high = values.get(below.inverse_cdf(1.0 - risk) as usize);
    let margin = MARGIN * data.law.log_moments().1.min(1.0);
    // A tie may have been rounded, so it bounds the quantile only by the far end of its cell.
    let cell = |value: &f64| Cell::of(values, *value);
    let [least, most] = [&values[0], &values[values.len() - 1]].map(cell);
    let low = low.map_or_else(|| reflected(0.0).min(least.low.ln()), |x| cell(x).low.ln());
    let high = high.map_or_else(|| reflected(1.0).max(most.high.ln()), |x| cell(x).high.ln());
    let (low, high) = (low - margin, high + margin);
    (low.exp(), high.exp().min(f64::MAX))
}
