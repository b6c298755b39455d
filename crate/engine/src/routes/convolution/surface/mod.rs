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
use crate::base::{LnEstimate, progress};
use crate::law::Tabulated;
use crate::law::table::Accuracy;
use crate::numeric::roots::Search;
use crate::numeric::special::LN_SQRT_2PI;
use excess::{Excess, Local};
use linear::{Vector, along, dot, frame, scaled};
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
        let row = |i: usize| std::array::from_fn(|j| loadings.get((i, j)).copied().unwrap_or(0.0));
        Self {
            terms: mu.iter().enumerate().map(|(i, mu)| (*mu, row(i))).collect(),
            rank: loadings.ncols(),
        }
    }

    /// About how many convolutions its law costs.
    pub fn cost(&self) -> f64 {
        self.terms.len() as f64 * [0.0, 0.2, 3.0, 120.0][self.rank]
    }

    pub fn law(&self, accuracy: Accuracy) -> Option<Tabulated> {
        let accuracy = Accuracy {
            tolerance: accuracy
                .tolerance
                .max([0.0, 1e-13, 1e-12, 5e-12][self.rank]),
            ..accuracy
        };
        let ln_size = self
            .terms
            .iter()
            .fold(f64::MIN, |most, term| term.0.max(most));
        let excess = Excess::new(
            self.terms
                .iter()
                .map(|(mu, a)| (mu - ln_size, *a))
                .collect(),
            (2.2 * accuracy.depth).sqrt() + 8.0,
        );
        let (centre, spread) = self.bulk(&excess);
        let mut view = View {
            excess: &excess,
            rank: self.rank,
            point: scaled(-1.0, &excess.anchor),
            ln_unit: centre + 3.0,
            reach: 2.0,
        };
        // So close to a floor, no f64 x can tell, and the density is a power of the excess.
        let cut = if excess.is_bounded {
            (excess.floor.ln() - 55.0).min(centre - 30.0)
        } else {
            f64::NEG_INFINITY
        };
        let mut power: Option<[LnEstimate; 2]> = None;
        let mut density = |y: f64, allowed: f64| {
            // A stop is noticed by the table, at its next panel.
            progress::advance(self.cost() * CONVOLUTION_COST / SAMPLES).ok();
            if centre + y >= cut {
                return view.ln_density(centre + y, allowed);
            }
            let [low, high] =
                *power.get_or_insert_with(|| [cut, cut + 1.0].map(|v| view.ln_density(v, allowed)));
            LnEstimate::new(low.ln + (high.ln - low.ln) * (centre + y - cut), low.error)
        };
        let law = Tabulated::fit(
            excess.floor * ln_size.exp(),
            centre.exp() * ln_size.exp(),
            &mut density,
            spread,
            accuracy,
        )?;
        let rounding = f64::EPSILON
            * (2.0
                + ln_size.abs()
                + 0.5
                    * excess
                        .terms
                        .iter()
                        .fold(f64::MIN, |most, term| term.0.max(most))
                        .abs());
        Some(Tabulated {
            is_bounded: excess.is_bounded,
            ..law.inheriting(
                CHANCE_AGREEMENT * accuracy.tolerance,
                rounding + excess.floor_error,
            )
        })
    }

    /// Roughly where the logarithm of the excess lies, and how widely, from one step along each axis.
    fn bulk(&self, excess: &Excess) -> (f64, f64) {
        let unit = excess.in_units(0.0);
        let mut heights: Vec<f64> = (0..2 * self.rank)
            .map(|k| {
                let mut step = scaled(-1.0, &excess.anchor);
                step[k / 2] += if k % 2 == 0 { 0.9 } else { -0.8 };
                unit.at(&step).value.max(1e-300).ln()
            })
            .collect();
        heights.sort_unstable_by(f64::total_cmp);
        (
            heights[self.rank],
            (0.5 * (heights[2 * self.rank - 1] - heights[0])).clamp(1e-12, 0.7),
        )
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
        local
            .metric
            .add(scaled(clearance.sqrt().recip(), &local.gradient));
        let axes = frame(&local.metric.whiten(&local.gradient), self.rank);
        let steps = axes.map(|axis| local.metric.stretch(&axis));
        let (excess, rank, point) = (self.excess, self.rank, self.point);
        let scaled_excess = excess.in_units(ln_excess);
        let eye = along(&point, 1.0, &excess.anchor);
        let mut ray = Ray::new(&scaled_excess, &excess.terms, &point);
        // Far in the right tail, each term has a narrow peak in its own direction.
        let distance = |(_, a): &(f64, Vector)| {
            ray.hit(&scaled(dot(a, a).sqrt().recip(), a), 1.0, f64::MAX)
                .map_or(f64::MAX, |hit| hit.0)
        };
        let nearest = excess.terms.iter().map(distance).fold(f64::MAX, f64::min);
        let peaks: Vec<Vector> = excess
            .terms
            .iter()
            .filter(|_| nearest > 16.0)
            .map(|(_, a)| axes.map(|axis| dot(&axis, a)))
            .collect();
        let horizon = 10.0 * (nearest + dot(&eye, &eye).sqrt() + 10.0);
        let mut integrand = |direction: Vector| {
            let step = along(
                &along(&scaled(direction[0], &steps[0]), direction[1], &steps[1]),
                direction[2],
                &steps[2],
            );
            let square = dot(&step, &step);
            let Some((length, slope)) = ray.hit(&step, self.reach, horizon / square.sqrt()) else {
                return f64::NEG_INFINITY;
            };
            self.reach = length;
            -length * (dot(&eye, &step) + 0.5 * length * square)
                + (length.powi(rank as i32 - 1) / slope).ln()
        };
        // The excess is rounded, which moves the surface; the density follows at this rate.
        let rate = (ln_excess - self.ln_unit)
            .exp()
            .min(local.value.abs() + clearance)
            * f64::from(local.value > 1.0);
        let noise = f64::EPSILON * (4.0 + rate * (2.0 + ln_excess.abs()));
        let found = sphere::ln_over_sphere(&mut integrand, rank, &peaks, allowed.max(noise));
        let constant =
            -0.5 * dot(&eye, &eye) - rank as f64 * LN_SQRT_2PI - local.metric.ln_volume();
        LnEstimate::new(found.ln + constant, found.error + noise)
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
            let miss = if is_clear {
                0.0
            } else {
                total.ln() + ln_unit - ln_excess
            };
            (miss, (dot(&pull, &pull) + CLEARANCE) / total)
        };
        if Search::anywhere(2.0).root(start, &mut miss).is_err() || found.is_none() {
            (self.point, self.ln_unit) = (scaled(-1.0, &self.excess.anchor), ln_excess.max(0.0));
        }
        found
    }
}
