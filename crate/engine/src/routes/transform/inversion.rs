//! A law read from its transform: on the imaginary axis first, and on a tilted path where that
//! leaves too large a relative error.

use std::array::from_fn;
use std::sync::OnceLock;

use super::independent::Independent;
use super::line::Line;
use super::tail::Tail;
use super::{Scales, Transform};
use crate::base::{Estimate, Result};
use crate::law::{Bulk, Quantity, Reading, Side, Source};
use crate::numeric::filon::{GAUSS, NODES, Series};
use crate::numeric::roots::Search;

/// The order k of [`Line::read`] that gives a quantity, and its side. A density is on that of x.
pub(super) fn order_and_side(quantity: Quantity, x: f64, centre: f64) -> (usize, Side) {
    match quantity {
        Quantity::Density => (0, Side::of(x, centre)),
        Quantity::Mass(side) => (1, side),
        Quantity::Excess(side) => (2, side),
    }
}

/// The median and the spread of a law with this cdf.
pub(super) fn find_bulk(scales: &Scales, mut cdf: impl FnMut(f64) -> f64) -> Bulk {
    // The search runs over a scale that is logarithmic on both sides of 0, within the reach that
    // Chebyshev's inequality gives these quantiles.
    let (unit, mean) = (scales.finest(), scales.origin.value + scales.mean);
    let ends = [-3.0, 3.0].map(|sds| ((mean + sds * scales.sd) / unit).asinh());
    let start = (mean / unit).asinh();
    let [low, centre, high] = [0.16, 0.5, 0.84].map(|p| {
        let search = Search::within(ends[0], ends[1]).to(1e-6 * (ends[1] - ends[0]));
        let root = search.secant(start, |v| cdf(unit * v.sinh()) - p);
        unit * root.unwrap_or(start).sinh()
    });
    let width = (0.5 * (high - low)).max(unit);
    Bulk { centre, width }
}

pub(super) struct Inversion<T> {
    transform: T,
    body: Line,
    /// The paths into the lower tail and the upper one, where the transform can be tilted.
    tails: Option<[Tail; 2]>,
    /// The relative error that needs no tilted path.
    tolerance: f64,
    bulk: OnceLock<Bulk>,
}

impl Inversion<Independent> {
    pub fn with_tails(transform: Independent, tolerance: f64) -> Result<Self> {
        let tails = Some(Side::BOTH.map(|side| Tail::new(transform.times(side.sign()))));
        Self::new(transform, tolerance).map(|body| Self { tails, ..body })
    }
}

impl<T: Transform> Inversion<T> {
    pub fn new(transform: T, tolerance: f64) -> Result<Self> {
        let scales = transform.scales();
        Ok(Self {
            body: Line::new(&transform, (0.0, 0.0), scales.mean, scales.first_panel())?,
            transform,
            tails: None,
            tolerance,
            bulk: OnceLock::new(),
        })
    }

    /// The error of the cdf at the median.
    pub fn error(&self) -> f64 {
        self.untilted(1, Side::Lower, self.bulk().centre).error
    }

    fn untilted(&self, k: usize, side: Side, x: f64) -> Estimate {
        (self.body).read(k, side, x - self.transform.scales().origin.value)
    }

    /// The relative error that the rounding of the origin brings, by the slope of a normal tail.
    fn origin_error(&self, x: f64) -> f64 {
        let (Bulk { centre, width }, origin) = (self.bulk(), self.transform.scales().origin);
        origin.error / width * (2.0 + ((x - centre).abs() / width).min(10.0))
    }

    /// E (x − T)⁺ of a positive sum, as the integral of its cdf. That errs in proportion to x, and
    /// the line in proportion to the mean, which a heavy upper tail makes far larger.
    fn integrated_cdf(&self, x: f64) -> Estimate {
        let Bulk { centre, width } = self.bulk();
        let (half, mut top) = ((width / centre).min(1.0), x.ln());
        let mut sum = Estimate::exact(0.0);
        loop {
            let points = GAUSS.nodes.map(|node| (top + half * (node - 1.0)).exp());
            let cdf = points.map(|x| self.untilted(1, Side::Lower, x));
            for j in 0..NODES {
                sum.accumulate(cdf[j], half * GAUSS.weights[j] * points[j]);
            }
            let series = Series::new(from_fn(|j| (cdf[j].value * points[j]).into()));
            sum.error += half * series.size_before(NODES);
            let rest = points[0] * (cdf[0].value.abs() + cdf[0].error);
            if rest <= sum.error || (rest + sum.error).is_nan() {
                sum.error += rest;
                return sum;
            }
            top -= 2.0 * half;
        }
    }

    fn tail(&self, side: Side) -> Option<&Tail> {
        self.tails.as_ref().map(|tails| &tails[side as usize])
    }
}

fn reading((Estimate { value, error, .. }, ln_unit): (Estimate, f64)) -> Reading {
    Reading::from_absolute(value, error + f64::EPSILON * value.abs()).times(ln_unit)
}

impl<T: Transform> Source for Inversion<T> {
    fn bulk(&self) -> Bulk {
        let cdf = |x| self.untilted(1, Side::Lower, x).value;
        *(self.bulk).get_or_init(|| find_bulk(self.transform.scales(), cdf))
    }

    fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        let (k, side) = order_and_side(quantity, x, self.bulk().centre);
        let widened = |mut found: Estimate| {
            found.error += found.value.abs() * self.origin_error(x);
            reading((found, 0.0))
        };
        let found = widened(self.untilted(k, side, x));
        if found.suffices(self.tolerance, negligible) {
            return Ok(found);
        }
        let Some(tail) = self.tail(side) else {
            let Bulk { centre, width } = self.bulk();
            let is_positive = self.transform.scales().means.iter().all(|&mean| mean > 0.0);
            let is_skewed = is_positive && width > 0.1 * centre;
            let may_help = quantity == Quantity::Excess(Side::Lower) && is_skewed;
            let other = may_help.then(|| widened(self.integrated_cdf(x)));
            return Ok(other.map_or(found, |other| found.or_better(other)));
        };
        let tilted = tail.read(k, side.sign() * x, negligible)?;
        Ok(tilted.map_or(found, |tilted| found.or_better(reading(tilted))))
    }

    fn size_biased_masses(
        &self,
        side: Side,
        points: &[(f64, f64)],
    ) -> Result<Option<Vec<Estimate>>> {
        let origin = self.transform.scales().origin.value;
        let points = Vec::from_iter(points.iter().map(|&(x, weight)| (x - origin, weight)));
        (self.body.size_biased_masses(&self.transform, side, &points)).map(Some)
    }

    fn contributions(&self, side: Side, x: f64) -> Result<Option<Vec<Estimate>>> {
        let mass = self.read(Quantity::Mass(side), x, f64::NEG_INFINITY)?;
        if mass.error().is_infinite() {
            return Ok(None);
        }
        let scales = self.transform.scales();
        let uncertainty = (mass.error() + self.origin_error(x)).exp_m1();
        let part = |((biased, ln_unit), mean): ((Estimate, f64), &f64)| {
            let scale = mean * (ln_unit - mass.ln()).exp();
            let error = biased.error + (biased.value.abs() + biased.error) * uncertainty;
            Estimate::new(scale * biased.value, scale.abs() * error)
        };
        let error = |parts: &[Estimate]| Estimate::totals(parts).error.min(f64::INFINITY);
        let masses = self
            .size_biased_masses(side, &[(x, 1.0)])?
            .unwrap_or_default();
        let masses = masses.into_iter().map(|mass| (mass, 0.0));
        let found: Vec<Estimate> = masses.zip(&scales.means).map(part).collect();
        let allowed = (self.tolerance * Estimate::totals(&found).value).min(f64::MAX);
        if let Some(tail) = self.tail(side).filter(|_| error(&found) > allowed)
            && let Some(masses) = tail.size_biased_masses(side.sign() * x)?
        {
            let tilted: Vec<Estimate> = masses.into_iter().zip(&scales.means).map(part).collect();
            if error(&tilted) < error(&found) {
                return Ok(Some(tilted));
            }
        }
        Ok(Some(found))
    }
}
