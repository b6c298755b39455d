//! Positive Gaussian sums with structure, by convolution in logarithms. See `docs/methods-exact.md`.
//!
//! `structure` turns the model into a `recipe` of operations on tabulated laws, and `depths` follows
//! that recipe again for each deeper tail. Every step adds positive terms only, so tails keep their
//! relative accuracy.

pub(crate) mod convolve;
pub(crate) mod depths;
mod lattice;
pub(crate) mod one_factor;
pub(crate) mod recipe;
pub(crate) mod structure;
mod surface;

use super::{Offer, Request, Route};
use crate::law::Aim;
use depths::{DEPTHS, Depths};
use recipe::Recipe;

/// The time of one convolution, in milliseconds.
pub(crate) const CONVOLUTION_COST: f64 = 0.8;
/// The share of the tolerance that the tables' errors may take together. It leaves room for the
/// growth of a bound with depth, which is tenfold at the body's edge.
const TABLE_SHARE: f64 = 0.01;
/// A factor model of more convolutions than this is tabulated to the first depth only.
const TOO_COSTLY_FOR_DEPTH: f64 = 1000.0;

pub(crate) fn offer(request: &Request) -> Option<Offer> {
    let terms = &request.terms;
    let tolerance = request.tolerance.unwrap_or(Aim::PRECISE.body);
    let patterns = request.structure.gaussian()?;
    let (route, recipe) = structure::recognise(terms.if_positive()?, patterns, tolerance)?;
    Some(following(route, recipe, terms.len()))
}

/// The offer to follow a recipe for `count` terms.
pub(crate) fn following(route: Route, recipe: Recipe, count: usize) -> Offer {
    // A factor's conditional laws are a fixed distance apart, so they cannot follow it without end.
    let depths = match recipe.has_factor() {
        true if recipe.cost() > TOO_COSTLY_FOR_DEPTH => 1,
        true => 2,
        false => DEPTHS.len(),
    };
    // Errors pile up along a path, and in squares over independent terms.
    let pile = (3.5 * (count as f64).sqrt()).max(recipe.length() as f64);
    let cost = CONVOLUTION_COST * recipe.cost();
    Offer {
        route,
        grade: Aim::PRECISE,
        cost,
        reach: -DEPTHS[depths - 1],
        build: Box::new(move |aim| {
            let recipe = recipe.clone();
            let each = (TABLE_SHARE * aim.body / pile).clamp(1.2e-14, 1e-6);
            let build = Box::new(move |accuracy| recipe.law(accuracy));
            Depths::source(build, cost, &DEPTHS[..depths], count, each)
        }),
    }
}
