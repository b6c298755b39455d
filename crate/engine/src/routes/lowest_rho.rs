//! Equal terms at the lowest correlation, ρ = −1/(n − 1), by extrapolation from just above it.
//!
//! The covariance is singular there, and the transform cannot be computed. At (1 − δ)ρ it can, and
//! the law differs mainly by a factor exp(N), with N normal of variance δσ²/n. So each quantity q is
//! nearly linear in δ, and q(0) ≈ 2q(δ) − q(2δ). The same from 2δ and 4δ gives the error.

use std::sync::Arc;

use super::{Offer, Request, Route, transform};
use crate::base::{Estimate, Result};
use crate::law::{Aim, Bulk, Quantity, Reading, Side, Source, boxed};

/// The values of δ/σ² to try in turn, for σ up to 1. N's variance is about twice that share of ln T's.
const STEPS: [f64; 3] = [2.5e-4, 1e-3, 4e-3];
/// The most milliseconds for the dearest of the three transforms.
const MOST_COST: f64 = 250.0;

pub(crate) fn offer(request: &Request) -> Option<Offer> {
    let terms = request.terms.if_positive()?;
    let (&[kind], true) = (terms.kinds(), request.structure.gaussian()?.is_lowest_rho) else {
        return None;
    };
    let (n, rho) = (kind.copies as f64, terms.dependence().between(0, 0));
    let above = |delta: f64| {
        let terms = Arc::new(terms.clone().with_rho((1.0 - delta) * rho));
        let offer =
            transform::offer_gaussian(&Request::new(terms, request.tolerance, request.seed));
        offer.filter(|offer| offer.cost <= MOST_COST)
    };
    let mut deltas = STEPS.iter().map(|step| step * kind.sigma.min(1.0).powi(2));
    let at = |delta: f64| Some([above(delta)?, above(2.0 * delta)?, above(4.0 * delta)?]);
    let (delta, offers) = deltas.find_map(|delta| Some(delta).zip(at(delta)))?;
    let smoothing = kind.sigma * (4.0 * delta / n).sqrt();
    // The terms' product is constant, so their sum is least when all are equal.
    let floor = Estimate::new(1.0, f64::EPSILON * (2.0 + kind.mu.abs())).scaled(n * kind.mu.exp());
    Some(Offer {
        route: Route::OneFactor,
        grade: Aim::GENERAL,
        cost: offers.iter().map(|offer| offer.cost).sum(),
        reach: 1e-12_f64.ln(),
        build: Box::new(move |aim| {
            let build = |offer: &Offer| (offer.build)(aim.scaled_to(1e-3 * aim.body)).transpose();
            let sources: Vec<_> = offers.iter().map_while(build).collect::<Result<_>>()?;
            let limit = |sources| Limit {
                sources,
                floor,
                smoothing,
            };
            Ok(sources.try_into().ok().map(limit).map(boxed))
        }),
    })
}

struct Limit {
    /// The laws at δ, 2δ and 4δ.
    sources: [Box<dyn Source>; 3],
    floor: Estimate,
    /// The standard deviation of N at 4δ.
    smoothing: f64,
}

impl Source for Limit {
    fn bulk(&self) -> Bulk {
        self.sources[0].bulk()
    }

    fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        if x < self.floor.value - self.floor.error {
            return Ok(Reading::ZERO);
        }
        let read = |i: usize| Ok(self.sources[i].read(quantity, x, negligible)?.exp());
        let [near, middle, far] = [read(0)?, read(1)?, read(2)?];
        let limit = |near: Estimate, far: Estimate| near.scaled(2.0).plus(far.scaled(-1.0));
        let (found, check) = (limit(near, middle), limit(middle, far));
        // The gap is three times the error where q is smooth. It can pass through 0 where the error
        // does not, which a tenth of the whole correction covers. Within N's reach of the least
        // value q is not smooth, and the three laws say ever less.
        let nearness = self.smoothing * x / (x - self.floor.value);
        let error = (found.value - check.value).abs()
            + 0.1 * (near.value - middle.value).abs()
            + (0.02 * nearness.powi(4)).min(10.0) * far.value.max(near.value);
        let error = found.error + check.error + error;
        Ok(Reading::from_absolute(found.value, error))
    }

    fn end(&self, side: Side) -> Option<Estimate> {
        (side == Side::Lower).then_some(self.floor)
    }
}
