//! Choosing the routes for a model's body and tails.

mod contributions;

use std::sync::Arc;

use crate::base::{Error, Estimate, Result};
use crate::law::{Aim, Continuous, Law, Negated, Stage, boxed};
use crate::model::Terms;
use crate::routes::{self, Offer, Request, Route};

/// A route that stops short of a mass of 1e-22 often needs another behind it, which its price allows for.
const LN_DEEP: f64 = -50.0;
const SHALLOW_SURCHARGE: f64 = 1.5;

/// A checked model with its law. Planning is cheap: a route computes only when it is asked.
pub(crate) struct Plan {
    pub terms: Arc<Terms>,
    pub route: Route,
    pub law: Law,
}

impl Plan {
    /// Plans with every route that accepts the model.
    pub fn new(terms: Terms, tolerance: Option<f64>, seed: u64) -> Result<Self> {
        Self::with_routes(terms, tolerance, seed, routes::ALL)
    }

    /// The body goes to the cheapest route whose grade meets the tolerance, or else to the most
    /// accurate. The others stand behind it, for the questions that it cannot answer well enough.
    pub fn with_routes(
        terms: Terms,
        tolerance: Option<f64>,
        seed: u64,
        routes: &[fn(&Request) -> Option<Offer>],
    ) -> Result<Self> {
        let terms = Arc::new(terms);
        // A sum of negative terms is a positive one, turned round.
        let is_negative = terms.sign() == Some(-1.0);
        let request = Request {
            terms: match is_negative {
                true => Arc::new(Terms::clone(&terms).negated()),
                false => terms.clone(),
            },
            tolerance,
            seed,
        };
        // Terms that move as one can cancel each other exactly.
        let is_constant = terms.len() == 0 || (terms.sign().is_none() && terms.variance() == 0.0);
        let mut offers: Vec<Offer> = match is_constant {
            true => Vec::new(),
            false => routes.iter().filter_map(|offer| offer(&request)).collect(),
        };
        let grade = (offers.iter().map(|offer| offer.grade)).reduce(|a, b| a.zip(b, f64::min));
        // A route for the tails alone does not make a model answerable.
        let grade = match grade.filter(|grade| grade.body < Aim::TAILS.body) {
            None if !is_constant => return Err(no_route(&terms)),
            grade => grade.unwrap_or(Aim::PRECISE),
        };
        let aim = grade.scaled_to(tolerance.unwrap_or(grade.body));

        let suffices = |offer: &Offer| offer.grade.body <= aim.body.max(grade.body);
        let price = |offer: &Offer| match offer.reach > LN_DEEP {
            true => SHALLOW_SURCHARGE * offer.cost,
            false => offer.cost,
        };
        let cheapest = (0..offers.len())
            .filter(|&i| suffices(&offers[i]))
            .min_by(|&a, &b| price(&offers[a]).total_cmp(&price(&offers[b])));
        let mut route = Route::Constant;
        if let Some(index) = cheapest {
            // Routes of one grade may know a structure by different names, of which the first stands.
            let body = offers.remove(index);
            let mut earlier = offers[..index].iter();
            let namesake = earlier.find(|offer| offer.grade.body == body.grade.body);
            route = namesake.unwrap_or(&body).route;
            let rank = |offer: &Offer| (offer.grade.body.max(aim.body), offer.cost);
            offers.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).expect("costs are numbers"));
            offers.insert(0, body);
        }
        let stage = |offer: Offer| {
            // Simulation that stands behind a deterministic route cannot keep up with that one's aim.
            let is_outrun =
                offer.grade.body >= Aim::PORTFOLIO.body && grade.body < Aim::PORTFOLIO.body;
            let turned = move |source| match is_negative {
                true => boxed(Negated(source)),
                false => source,
            };
            Stage {
                aim: if is_outrun {
                    aim.zip(offer.grade, f64::max)
                } else {
                    aim
                },
                cost: offer.cost,
                reach: offer.reach,
                build: Box::new(move |aim| Ok((offer.build)(aim)?.map(turned))),
                source: Default::default(),
            }
        };
        let ln_atom = if is_constant { 0.0 } else { terms.ln_none() };
        let mean = Estimate::new(terms.mean(), terms.mean_rounding());
        let continuous = Continuous {
            stages: offers.into_iter().map(stage).collect(),
            aim,
            mean: match ln_atom {
                f64::NEG_INFINITY | 0.0 => mean,
                _ => mean.scaled(-ln_atom.exp_m1().recip()),
            },
            sign: terms.sign(),
        };
        let law = Law {
            ln_atom,
            continuous,
        };
        Ok(Self { terms, route, law })
    }
}

fn no_route(terms: &Terms) -> Error {
    let most = crate::model::MOST_GENERAL_TERMS;
    if terms.len() > most {
        let allowed = format!("at most {most} for a covariance with no structure to use");
        return Error::invalid("n", terms.len(), allowed).past_limit(true);
    }
    Error::not_applicable("The exact distribution", "no route accepts this model")
}
