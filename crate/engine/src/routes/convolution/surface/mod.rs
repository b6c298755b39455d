//! Terms that up to three standard normals drive: T = Σ exp(μᵢ + aᵢ·u).
//!
//! T is convex, so {T ≤ x} is a convex body, and the density at x is an integral of the normal
//! density over its surface. Seen from a point well inside, each ray meets the surface once and
//! never grazes it where the mass is, so the integral over the rays' directions is smooth, however
//! singular or lopsided the model.

mod excess;
mod linear;
mod ray;
mod sphere;

use nalgebra::DMatrix;

use super::CONVOLUTION_COST;
use crate::base::{LnEstimate, ascending, largest, progress, smallest};
use crate::law::Tabulated;
use crate::law::table::Accuracy;
use crate::numeric::roots::Search;
use crate::numeric::special::LN_SQRT_2PI;
use excess::{Excess, Local};
use linear::{Vector, frame};
use ray::Ray;

/// The viewpoint minimises |u|²/2 − κ·ln(x − T), with κ within a factor 2 of this. It is then
/// about √κ times as far from the surface as the surface's mass is wide.
const CLEARANCE: f64 = 8.0;
/// Two rules over the sphere can agree by chance, and be off by twenty times their gap. The bound
/// takes in this many tolerances for that.
const CHANCE_AGREEMENT: f64 = 8.0;
/// About how many densities one table takes.
const SAMPLES: f64 = 200.0;

#[derive(Clone, Debug)]
pub(crate) struct Surface {
    terms: Vec<(f64, Vector)>,
    rank: usize,
}

impl Surface {
    /// `loadings` has a row aᵢ for each term, and up to three columns.
    pub fn new(mu: &[f64], loadings: &DMatrix<f64>) -> Self {
        let row = |i: usize| Vector::from_fn(|j, _| *loadings.get((i, j)).unwrap_or(&0.0));
        Self {
            terms: mu.iter().enumerate().map(|(i, mu)| (*mu, row(i))).collect(),
            rank: loadings.ncols(),
        }
    }

    /// About how many convolutions its law costs.
    pub fn cost(&self) -> f64 {
        self.terms.len() as f64 * [0.0, 0.2, 3.0, 120.0][self.rank]
    }

    pub fn law(&self, mut accuracy: Accuracy) -> Option<Tabulated> {
        accuracy.tolerance = (accuracy.tolerance).max([0.0, 1e-13, 1e-12, 5e-12][self.rank]);
        let ln_size = largest(self.terms.iter().map(|term| term.0));
        let terms = self.terms.iter().map(|(mu, a)| (mu - ln_size, *a));
        let excess = Excess::new(terms.collect(), (2.2 * accuracy.depth).sqrt() + 8.0);
        let (centre, spread) = self.bulk(&excess);
        let mut view = View {
            excess: &excess,
            rank: self.rank,
            point: -excess.anchor,
            ln_unit: centre + 3.0,
            reach: 2.0,
        };
        // So close to a floor, no f64 x can tell, and the density is a power of the excess.
        let cut = (excess.floor.ln() - 55.0).min(centre - 30.0);
        let mut power: Option<[LnEstimate; 2]> = None;
        let mut density = |y: f64, allowed: f64| {
            // A stop is noticed by the table, at its next panel.
            progress::advance(self.cost() * CONVOLUTION_COST / SAMPLES).ok();
            if centre + y >= cut || !excess.is_bounded {
                return view.ln_density(centre + y, allowed);
            }
            let [low, high] =
                *power.get_or_insert_with(|| [cut, cut + 1.0].map(|v| view.ln_density(v, allowed)));
            LnEstimate::new(low.ln + (high.ln - low.ln) * (centre + y - cut), low.error)
        };
        let [floor, scale] = [excess.floor, centre.exp()].map(|part| part * ln_size.exp());
        let mut law = Tabulated::fit(floor, scale, &mut density, spread, accuracy)?;
        law.is_bounded = excess.is_bounded;
        let at_anchor = largest(excess.terms.iter().map(|term| term.0));
        let rounding = f64::EPSILON * (2.0 + ln_size.abs() + 0.5 * at_anchor.abs());
        let inherited = CHANCE_AGREEMENT * accuracy.tolerance;
        Some(law.inheriting(inherited, rounding + excess.floor_error))
    }

    /// Roughly where the logarithm of the excess lies, and how widely, from one step along each axis.
    fn bulk(&self, excess: &Excess) -> (f64, f64) {
        let unit = excess.in_units(0.0);
        let heights = ascending((0..2 * self.rank).map(|k| {
            let mut step = -excess.anchor;
            step[k / 2] += if k % 2 == 0 { 0.9 } else { -0.8 };
            unit.at(&step).value.max(1e-300).ln()
        }));
        let spread = 0.5 * (heights[2 * self.rank - 1] - heights[0]);
        (heights[self.rank], spread.clamp(1e-12, 0.7))
    }
}

/// The viewpoint, which each surface inherits from the last as a first guess.
struct View<'a> {
    excess: &'a Excess,
    rank: usize,
    /// It minimises |u|²/2 + excess·e^−`ln_unit`. Like every point here, it is a step from the anchor.
    point: Vector,
    ln_unit: f64,
    /// The length of the last ray.
    reach: f64,
}

impl View<'_> {
    /// The log density of ln(excess) at `ln_excess`.
    fn ln_density(&mut self, ln_excess: f64, allowed: f64) -> LnEstimate {
        let Some((mut local, clearance)) = self.approach(ln_excess) else {
            return LnEstimate::ZERO;
        };
        local.metric.add(local.gradient / clearance.sqrt());
        let axes = frame(&local.metric.whiten(&local.gradient), self.rank);
        let steps = local.metric.0.solve_upper_triangular_unchecked(&axes);
        let (excess, rank, point) = (self.excess, self.rank, self.point);
        let scaled_excess = excess.in_units(ln_excess);
        let eye = point + excess.anchor;
        let mut ray = Ray::new(&scaled_excess, &excess.terms, &point);
        // Far in the right tail, each term has a narrow peak in its own direction.
        let rows = excess.terms.iter().map(|(_, a)| a);
        let hits = rows
            .clone()
            .filter_map(|a| ray.hit(&a.normalize(), 1.0, f64::MAX));
        let nearest = smallest(hits.map(|hit| hit.0)).min(f64::MAX);
        let peaks = Vec::from_iter(rows.filter(|_| nearest > 16.0).map(|a| axes.tr_mul(a)));
        let horizon = 10.0 * (nearest + eye.norm() + 10.0);
        let mut integrand = |direction: Vector| {
            let step = steps * direction;
            let square = step.norm_squared();
            let Some((length, slope)) = ray.hit(&step, self.reach, horizon / square.sqrt()) else {
                return f64::NEG_INFINITY;
            };
            self.reach = length;
            -length * (eye.dot(&step) + 0.5 * length * square)
                + (length.powi(rank as i32 - 1) / slope).ln()
        };
        // The excess is rounded, which moves the surface; the density follows at this rate.
        let most = local.value.abs() + clearance;
        let rate = (ln_excess - self.ln_unit).exp().min(most) * f64::from(local.value > 1.0);
        let noise = f64::EPSILON * (4.0 + rate * (2.0 + ln_excess.abs()));
        let found = sphere::ln_over_sphere(&mut integrand, rank, &peaks, allowed.max(noise));
        let ln_volume = local.metric.0.diagonal().map(f64::ln).sum();
        let constant = -0.5 * eye.norm_squared() - rank as f64 * LN_SQRT_2PI - ln_volume;
        found.times(constant).widened(noise)
    }

    /// Moves the viewpoint along its path until it clears the surface by about [`CLEARANCE`].
    fn approach(&mut self, ln_excess: f64) -> Option<(Local, f64)> {
        let mut found = None;
        let start = self.ln_unit;
        let mut miss = |ln_unit: f64| {
            self.ln_unit = ln_unit;
            let local = self.excess.in_units(ln_unit).settle(&mut self.point, 1e-2);
            let clearance = (ln_excess - ln_unit).exp() - local.value;
            // ln(excess + κ·unit) rises along the path.
            let pull = local.metric.whiten(&local.gradient);
            let total = local.value.max(0.0) + CLEARANCE;
            let is_clear = (0.5 * CLEARANCE..2.0 * CLEARANCE).contains(&clearance);
            found = is_clear.then_some((local, clearance));
            let miss = (total.ln() + ln_unit - ln_excess) * f64::from(!is_clear);
            (miss, (pull.norm_squared() + CLEARANCE) / total)
        };
        if Search::anywhere(2.0).root(start, &mut miss).is_err() || found.is_none() {
            (self.point, self.ln_unit) = (-self.excess.anchor, ln_excess.max(0.0));
        }
        found
    }
}
