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
use crate::base::{Estimate, Result, largest, progress, smallest};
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
                .map(|kind| (kind.limit, kind.variance_at_limit())),
        );
        for kind in kinds.iter_mut().filter(|kind| kind.limit.is_finite()) {
            // Until then the kind's atoms spread over this range, with those of all smaller limits.
            let smaller = limits.iter().filter(|other| other.0 <= kind.limit);
            let range = 8.0 * smaller.map(|other| other.1).sum::<f64>().sqrt() + 2.0 * kind.limit;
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
        let limits = limits
            .iter()
            .map(|kind| kind.0)
            .filter(|limit| limit.is_finite());
        Self {
            cancelled: limits.filter(|_| terms.sign().is_none()).sum(),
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

    /// A mean excess, as the integral of its tail's mass from the end of the support. That errs in
    /// proportion to the distance from the end, and the inversion in proportion to the mean.
    fn integrated_mass(&self, side: Side, x: f64) -> Reading {
        let (end, mut largest_error) = (self.ends[side as usize], 0.0_f64);
        let mut ln_mass = |share: f64| {
            let mass = self.invert(1, side, end.value + share * (x - end.value));
            largest_error = largest_error.max(mass.error);
            mass.value.max(mass.error).ln()
        };
        let breaks = [0.0, 1e-9, 1e-6, 1e-4, 1e-3, 0.01, 0.1, 0.4, 1.0];
        let mean = ln_integral(&mut ln_mass, &breaks, 0.1 * self.tolerance).exp();
        let length = (x - end.value).abs();
        let error = (mean.error + 2.0 * largest_error) * length + mean.value * end.error;
        Reading::from_absolute(mean.value * length, error)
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
        let is_near_end = end.is_finite() && (x - end).abs() <= (self.bulk.centre - end).abs();
        if k == 2 && is_near_end && !found.suffices(self.tolerance, negligible) {
            return Ok(found.or_better(self.integrated_mass(side, x)));
        }
        Ok(found)
    }

    fn end(&self, side: Side) -> Option<Estimate> {
        Some(self.ends[side as usize])
    }
}
