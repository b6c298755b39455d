//! The distribution over one interval, as a polynomial through sampled masses.
//!
//! With y the position on the [`super::axis::Axis`], the polynomial is the normal score g(y) for
//! which P(T ≤ x) = Φ(g). That is a straight line for a lognormal law. The density is φ(g)·g′.

use std::sync::LazyLock;

use crate::base::{LnEstimate, smallest};
use crate::law::{Aim, Side};
use crate::numeric::chebyshev::{Chebyshev, value_and_slope};
use crate::numeric::special::{ln_norm_cdf, ln_phi, norm_cdf, norm_quantile_of_ln};
use crate::routes::sampler::scheme::NODES;
use crate::routes::sampler::tally::{Average, REPLICATES, error, mean, skewed};

pub(super) static CHEBYSHEV: LazyLock<Chebyshev<NODES>> = LazyLock::new(Chebyshev::new);

/// The coefficients that are kept past the last one that stands out from its noise.
const SPARE: usize = 2;
/// The unseen coefficients are taken to shrink at least by this factor from one pair to the next.
const SLOWEST_FALL: f64 = 0.6;
/// An unseen coefficient is missing, and is also mistaken for an earlier one. So it counts twice, and
/// once more as a margin.
const UNSEEN_WEIGHT: f64 = 3.0;
/// The errors are checked at this many steps across a cell. The aim at a mass is applied from
/// `AIM_MARGIN` times it, so that it holds between those too.
const CHECKS: u32 = 32;
const AIM_MARGIN: f64 = 0.5;

/// Beyond this relative error, the scatter of the replicates is a poor guide.
const LOOSEST: f64 = 0.2;

/// The relative error to aim at where the nearer tail has this mass. It eases gradually past the
/// body, since a mean excess within the body depends on the masses there.
pub(super) fn goal(aim: Aim, mass: f64) -> f64 {
    let eased = aim.body * (AIM_MARGIN * 1e-3 / mass).max(1.0).powi(2);
    smallest([aim.at(mass / AIM_MARGIN), eased, LOOSEST.max(aim.body)])
}

pub(super) struct Cell {
    pub range: [f64; 2],
    /// The largest error as a multiple of the aim, and the part of it that interpolation causes.
    pub shortfall: f64,
    pub unresolved: f64,
    /// The Chebyshev series of g, and of each scrambling's departure from it.
    series: [f64; NODES],
    departures: [[f64; NODES]; REPLICATES],
    /// How many coefficients the density uses. Later ones would add most of its noise, and little else.
    kept: usize,
    /// The error in g from interpolation, and from rounding and the crossings.
    truncation: f64,
    rounding: f64,
    /// A relative error in every mass and density, for what the scatter cannot show.
    unseen: f64,
}

impl Cell {
    /// From the masses on `side` at the nodes, running outwards. `None` if one of them is not
    /// between 0 and 1. `rounding` gives the error in g from its slope in y.
    pub fn fit(
        range: [f64; 2],
        side: Side,
        masses: &[Average],
        aim: Aim,
        rounding: impl Fn(f64) -> f64,
    ) -> Option<Self> {
        let (mut scores, mut departures) = ([0.0; NODES], [[0.0; NODES]; REPLICATES]);
        for (index, mass) in masses.iter().enumerate() {
            let node = [NODES - 1 - index, index][side as usize];
            let average = mean(&mass.replicates);
            let ln_mass =
                Some(mass.ln_unit + average.ln()).filter(|ln| ln.is_finite() && *ln < 0.0)?;
            scores[node] = -side.sign() * norm_quantile_of_ln(ln_mass);
            let rate = -side.sign() * (ln_mass - ln_phi(scores[node])).exp();
            for (departure, own) in departures.iter_mut().zip(mass.replicates) {
                departure[node] = rate * (own / average - 1.0);
            }
        }
        let series = CHEBYSHEV.series(&scores);
        let departures = departures.map(|values| CHEBYSHEV.series(&values));
        let rounding = rounding((scores[NODES - 1] - scores[0]).abs() / (range[1] - range[0]));
        // The part of each coefficient that is not noise.
        let signals: [f64; NODES] =
            std::array::from_fn(|k| (series[k].abs() - error(&departures.map(|d| d[k]))).max(0.0));
        let last = signals.iter().rposition(|signal| *signal > 0.0);
        let mut cell = Self {
            range,
            shortfall: 0.0,
            unresolved: 0.0,
            truncation: truncation(signals.map(|signal| (signal - rounding).max(0.0))),
            rounding,
            unseen: masses.iter().fold(0.0, |most, mass| mass.unseen.max(most)),
            series,
            kept: last.map_or(NODES, |last| last + 1 + SPARE),
            departures,
        };
        cell.compare_with(aim);
        Some(cell)
    }

    /// g at the two ends.
    pub fn scores(&self) -> [f64; 2] {
        [-1.0, 1.0].map(|u| value_and_slope(&self.series, u).0)
    }

    /// The first `kept` coefficients' value and slope at y, and each scrambling's departure from them.
    fn at(&self, y: f64, kept: usize) -> ((f64, f64), [(f64, f64); REPLICATES]) {
        let u = 2.0 * (y - self.range[0]) / (self.range[1] - self.range[0]) - 1.0;
        let at = |series: &[f64; NODES]| value_and_slope(&series[..kept.min(NODES)], u);
        (at(&self.series), self.departures.each_ref().map(at))
    }

    /// The mass on `side` of y, with its relative error.
    pub fn mass(&self, side: Side, y: f64) -> LnEstimate {
        let ((score, _), own) = self.at(y, NODES);
        let ln = ln_norm_cdf(-side.sign() * score);
        let in_score = error(&own.map(|(shift, _)| shift)) + self.truncation + self.rounding;
        let relative = (ln_phi(score) - ln).exp() * in_score;
        LnEstimate::new(ln, skewed(relative) + self.unseen)
    }

    /// The density of the position at y, with its relative error.
    pub fn density(&self, y: f64) -> LnEstimate {
        let ((score, slope), own) = self.at(y, self.kept);
        let noise = error(&own.map(|(shift, tilt)| tilt / slope - score * shift));
        let fixed = (self.truncation + self.rounding) * amplification(score, slope);
        let ln = ln_phi(score) + (2.0 * slope.abs() / (self.range[1] - self.range[0])).ln();
        LnEstimate::new(ln, skewed(noise + fixed) + self.unseen)
    }

    fn compare_with(&mut self, aim: Aim) {
        for step in 0..=CHECKS {
            let y = self.range[0]
                + (self.range[1] - self.range[0]) * f64::from(step) / f64::from(CHECKS);
            let (score, slope) = self.at(y, self.kept).0;
            let error = (self.mass(Side::of(score, 0.0), y).error).max(self.density(y).error);
            // No work can bring an error below what rounding leaves.
            let factor = amplification(score, slope.abs());
            let goal = goal(aim, norm_cdf(-score.abs())).max(2.0 * self.rounding * factor);
            self.shortfall = self.shortfall.max(error / goal);
            self.unresolved = self.unresolved.max(self.truncation * factor / goal);
        }
    }
}

/// The error of interpolation, from the sizes of the Chebyshev coefficients. Where they fall slowly,
/// those that the nodes cannot see add up to several times the last ones.
fn truncation(sizes: [f64; NODES]) -> f64 {
    // They are taken in pairs, since a symmetry can make every other one vanish.
    let [last, second, third] = [1, 3, 5].map(|back| sizes[NODES - back] + sizes[NODES - back - 1]);
    let fall =
        |later: f64, earlier: f64| (later / earlier.max(f64::MIN_POSITIVE)).min(SLOWEST_FALL);
    // The last pair can also be small by chance, so it is taken to follow the trend at least.
    let trend = last.max(second * fall(second, third));
    let ratio = fall(trend, second);
    let unseen = UNSEEN_WEIGHT * trend * ratio / (1.0 - ratio);
    unseen.max(sizes[NODES - 1] + 0.5 * sizes[NODES - 2])
}

/// What an error in g does to the density. The slope of the first polynomial that the nodes cannot
/// see is at most 4 times the degree.
fn amplification(score: f64, slope: f64) -> f64 {
    score.abs() + 4.0 * (NODES - 1) as f64 / slope.max(0.0)
}
