//! Independent claims with deductibles and limits. See `docs/methods-claims.md`.
//!
//! Their law has atoms, and its density jumps at those, so its transform never dies out. The atoms are
//! exact and are taken off. For low frequencies what is left is inverted as a smooth law is, on a
//! [`Line`]. For high ones it is a sum of waves V(t)·e^(its), one for each atom s, where no V
//! oscillates. `kind` gives the waves of one kind of term, `product` those of all, and `tracks` inverts them.

mod kind;
mod product;
mod tracks;

use std::array::from_fn;

use self::kind::Kind;
use self::tracks::Tracks;
use super::inversion::{find_bulk, order_and_side};
use super::line::Line;
use super::{Batch, READING_COST, Scales, Transform};
use crate::base::{Estimate, Result, ascending, largest, progress, smallest};
use crate::law::{Aim, Bulk, Quantity, Reading, Side, Source, boxed};
use crate::model::{Structure, Terms};
use crate::numeric::complex::{Complex, exponentials, ln_1p};
use crate::numeric::filon::NODES;
use crate::numeric::quadrature::ln_integral;
use crate::routes::{Offer, Request, Route};

pub(crate) use self::product::MOST_WAVES;

/// The rounding of the transform, in units of the last place of 1.
const NOISE: f64 = 12.0;
/// A limit L is expanded into waves from t = this/L at the earliest. Below it they would cancel each other.
const FIRST_EXPANSION: f64 = 2.5;
/// Many waves cost more than following their sum's oscillation does, for up to this many radians.
const MOST_RADIANS: f64 = 4_000.0;
/// A light tail ends within this many doublings of its first length.
const MOST_DOUBLINGS: usize = 40;
/// The milliseconds for one kind on one panel, and the panels of a typical model.
const KIND_COST: f64 = 0.15;
const TYPICAL_PANELS: f64 = 45.0;

pub(crate) fn offer(request: &Request) -> Option<Offer> {
    let terms = request.terms.clone();
    matches!(request.structure, Structure::Claims).then(|| Offer {
        route: Route::Compound,
        grade: Aim::TRANSFORM,
        cost: TYPICAL_PANELS * (READING_COST + KIND_COST * terms.kinds().len() as f64),
        reach: 1e-15_f64.ln(),
        build: Box::new(move |aim| Ok(Some(boxed(Inverted::new(&terms, aim.body)?)))),
    })
}

/// The transform of the continuous part.
struct Claims {
    kinds: Vec<Kind>,
    /// ln P(T is at an atom), and the mass of the rest.
    ln_discrete: f64,
    rest: f64,
    /// The sum of the sizes of the kinds' means, atoms included.
    gross: f64,
    /// The size of what can cancel in a sum of limits.
    cancelled: f64,
    scales: Scales,
}

impl Claims {
    fn new(terms: &Terms) -> Self {
        let ln_discrete = terms.ln_discrete();
        let rest = -ln_discrete.exp_m1();
        let mut kinds = Vec::from_iter(terms.kinds().iter().map(Kind::new));
        let radians = kinds
            .iter()
            .map(Kind::waves_expected)
            .product::<f64>()
            .min(MOST_RADIANS);
        let limits = Vec::from_iter(
            kinds
                .iter()
                .map(|kind| kind.limit)
                .filter(|limit| limit.is_finite()),
        );
        // The atoms spread over this range, which sets the frequency of their sum's oscillation.
        let variance: f64 = kinds.iter().map(Kind::variance_at_limit).sum();
        let range = 8.0 * variance.sqrt() + 2.0 * largest(&limits);
        for kind in kinds.iter_mut().filter(|kind| kind.limit.is_finite()) {
            kind.expand_from = (FIRST_EXPANSION / kind.limit).max(radians / range);
        }

        let claims = || kinds.iter().filter_map(|kind| kind.claim.as_ref());
        let partial = |power: i32| {
            kinds
                .iter()
                .map(|kind| kind.partial_moment(power))
                .sum::<f64>()
                / rest
        };
        let variance = match rest > 0.5 {
            true => terms.variance() / rest,
            false => terms.variance() + 2.0 * partial(2),
        };
        let scales = Scales {
            mean: terms.continuous_mean().value,
            gross: partial(1) + kinds.iter().map(Kind::mean_at_limit).sum::<f64>(),
            sd: variance.sqrt(),
            farthest: largest(claims().map(|claim| claim.likely_payments()[1])),
            finest: smallest(claims().map(|claim| claim.finest())),
            ..Scales::new(NOISE)
        };
        Self {
            cancelled: limits.iter().filter(|_| terms.sign().is_none()).sum(),
            gross: terms
                .kinds()
                .iter()
                .map(|kind| kind.total_mean().abs())
                .sum(),
            kinds,
            ln_discrete,
            rest,
            scales,
        }
    }

    /// The t up to which no kind makes the transform oscillate.
    fn smooth_until(&self) -> f64 {
        FIRST_EXPANSION / largest(self.kinds.iter().map(Kind::typical_size))
    }
}

impl Transform for Claims {
    fn scales(&self) -> &Scales {
        &self.scales
    }

    fn ln_values(&self, z: &Batch) -> Result<Option<Batch>> {
        progress::advance(KIND_COST * self.kinds.len() as f64)?;
        let t = z.map(|z| z.im.abs());
        let folded = Vec::from_iter(self.kinds.iter().map(|kind| kind.folded(&t, None)));
        let at_node = |j: usize| {
            // Near t = 0 the difference from 1 is wanted to a relative accuracy.
            if t[j] * self.gross < self.rest {
                let whole: Complex = folded.iter().map(|kind| kind.ln_whole[j]).sum();
                let mut change = exponentials(whole).1;
                if self.ln_discrete > f64::NEG_INFINITY {
                    let of_atoms: Complex = folded.iter().map(|kind| kind.ln_atoms_ratio[j]).sum();
                    change -= self.ln_discrete.exp() * exponentials(of_atoms).1;
                }
                return ln_1p(change / self.rest);
            }
            let (mut atoms, mut rest) = (Complex::ONE, Complex::ZERO);
            for wave in folded.iter().map(|kind| &kind.wave) {
                rest = rest * (wave.atoms[j] + wave.rest[j]) + atoms * wave.rest[j];
                atoms *= wave.atoms[j];
            }
            (rest / self.rest).ln()
        };
        // The values at negative t are the conjugates.
        let values: Batch = from_fn(|j| match z[j].im < 0.0 {
            true => at_node(j).conj(),
            false => at_node(j),
        });
        Ok((0..NODES).all(|j| !values[j].is_nan()).then_some(values))
    }
}

/// The continuous part of the law.
struct Inverted {
    line: Line,
    tracks: Tracks,
    ends: [Estimate; 2],
    /// For each tail, whether every term that reaches into it has a limit.
    is_light: [bool; 2],
    bulk: Bulk,
    /// The relative error that comes from rounding the chances of a deductible and a limit.
    rounding: f64,
    tolerance: f64,
}

impl Inverted {
    fn new(terms: &Terms, tolerance: f64) -> Result<Self> {
        let claims = Claims::new(terms);
        let (scales, last) = (&claims.scales, claims.smooth_until());
        let end = |side: Side| {
            let parts = claims
                .kinds
                .iter()
                .map(|kind| Estimate::exact(kind.end(side)));
            let end = parts.fold(Estimate::exact(0.0), Estimate::plus);
            Estimate::new(
                end.value,
                if end.value.is_finite() {
                    end.error
                } else {
                    0.0
                },
            )
        };
        let mut this = Self {
            line: Line::until(&claims, last)?,
            tracks: Tracks::new(&claims, last)?,
            ends: Side::BOTH.map(end),
            is_light: Side::BOTH.map(|side| {
                let mut reaching = terms.kinds().iter().filter(|kind| kind.sign == side.sign());
                reaching.all(|kind| kind.limit().is_finite())
            }),
            bulk: Bulk {
                centre: scales.mean,
                width: scales.sd,
            },
            rounding: claims.kinds.iter().map(Kind::rounding).sum(),
            tolerance,
        };
        this.bulk = find_bulk(scales, |x| this.invert(1, Side::Lower, x).value);
        Ok(this)
    }

    /// The density, the mass or the excess for k = 0, 1, 2.
    fn invert(&self, k: usize, side: Side, x: f64) -> Estimate {
        let mut sum = self.line.read(k, side, x);
        sum.accumulate(
            self.tracks.integral(k, x),
            if k == 1 { side.sign() } else { 1.0 },
        );
        sum.error += (self.rounding + f64::EPSILON) * sum.value.abs();
        sum
    }

    /// A mean excess in a light tail, as the integral of the mass beyond x. That errs in proportion to the
    /// length of the tail, and the inversion in proportion to the width of the law, which may be far larger.
    /// `None` if it would not be well within the inversion's `error`.
    fn integrated_mass(&self, side: Side, x: f64, error: f64) -> Option<Reading> {
        let end = self.ends[side as usize];
        let mass_at = |distance: f64| self.invert(1, side, x + side.sign() * distance);
        let (here, to_end) = (mass_at(0.0), (x - end.value).abs());
        let mut breaks = vec![0.0];
        let mut distance = (here.value / self.invert(0, side, x).value).clamp(0.0, to_end);
        while distance < to_end && breaks.len() < MOST_DOUBLINGS {
            breaks.push(distance);
            let mass = mass_at(distance);
            if mass.value < mass.error {
                break;
            }
            distance *= 2.0;
        }
        // Next to a finite end the mass may change on every scale.
        if distance >= to_end {
            breaks.extend([0.5, 0.1, 1e-2, 1e-4, 0.0].map(|left| (1.0 - left) * to_end));
        }
        let (length, mut largest_error) = (largest(&breaks), here.error);
        let is_useful = length > 0.0 && 10.0 * here.error * length < error;
        if !is_useful || breaks.len() == MOST_DOUBLINGS {
            return None;
        }
        let mut ln_mass = |distance: f64| {
            let mass = mass_at(distance);
            largest_error = largest_error.max(mass.error);
            mass.value.max(mass.error).ln()
        };
        let tolerance = (0.1 * self.tolerance)
            .max(here.error / here.value.abs())
            .min(1e-3);
        let found = ln_integral(&mut ln_mass, &ascending(breaks), tolerance).exp();
        let error = found.error
            + 3.0 * largest_error * length
            + here.value.abs() * (end.error + f64::EPSILON * x.abs());
        Some(Reading::from_absolute(found.value, error))
    }
}

impl Source for Inverted {
    fn bulk(&self) -> Bulk {
        self.bulk
    }

    fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        let (k, side) = order_and_side(quantity, x, self.bulk.centre);
        let end = self.ends[side as usize].value;
        if side.sign() * (x - end) >= 0.0 {
            return Ok(Reading::ZERO);
        }
        let Estimate { value, error, .. } = self.invert(k, side, x);
        let found = Reading::from_absolute(value, error);
        if k < 2 || !self.is_light[side as usize] || found.suffices(self.tolerance, negligible) {
            return Ok(found);
        }
        Ok((self.integrated_mass(side, x, error)).map_or(found, |other| found.or_better(other)))
    }

    fn end(&self, side: Side) -> Option<Estimate> {
        Some(self.ends[side as usize])
    }
}
