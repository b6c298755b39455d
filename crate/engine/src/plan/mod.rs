//! Choosing the routes for a model's body and tails.

mod at_atoms;
mod atoms;
mod contributions;
mod fixed_amounts;

use std::sync::Arc;

pub(crate) use self::atoms::MOST_ATOMS;
use self::fixed_amounts::Parts;
use crate::base::{Error, Estimate, Result, Sorting};
use crate::law::{Aim, Atoms, Continuous, Law, Negated, Stage, boxed};
use crate::model::Terms;
use crate::routes::{self, Offer, Request, Route};

/// A route that stops short of a mass of 1e-22 often needs another behind it, which its price allows for.
const LN_DEEP: f64 = -50.0;
const SHALLOW_SURCHARGE: f64 = 1.5;

/// Makes an offer for a request, or declines it.
pub(crate) type Offering = fn(&Request) -> Option<Offer>;

/// A checked model with its law. Planning is cheap: a route computes only when it is asked.
pub(crate) struct Plan {
    pub terms: Arc<Terms>,
    /// The route of the body.
    pub route: Route,
    pub law: Law,
    /// The fixed amounts and the other terms, if the law is made from theirs.
    parts: Option<Arc<Parts>>,
    seed: u64,
}

impl Plan {
    /// Plans with every route that serves the model.
    pub fn new(terms: Terms, tolerance: Option<f64>, seed: u64) -> Result<Self> {
        Self::with_routes(terms, tolerance, seed, routes::ALL)
    }

    /// Plans with these routes alone.
    pub fn with_routes(
        terms: Terms,
        tolerance: Option<f64>,
        seed: u64,
        routes: &[Offering],
    ) -> Result<Self> {
        let terms = Arc::new(terms);
        // Terms that move as one can cancel each other exactly.
        let is_constant = terms.len() == 0 || (terms.sign().is_none() && terms.variance() == 0.0);
        let (ln_discrete, atoms) = match is_constant {
            true => (0.0, Atoms::zero()),
            false => {
                let ln_discrete = terms.ln_discrete();
                (ln_discrete, atoms::list(terms.kinds(), ln_discrete)?)
            }
        };
        let parts = match ln_discrete < 0.0 {
            true => Parts::of(&terms, &atoms, |others| {
                Self::with_routes(others, tolerance, seed, routes)
            })?,
            false => None,
        };
        let (aim, stages) = match &parts {
            Some(parts) => (parts.others.law.continuous.aim, vec![parts.stage()]),
            None if ln_discrete < 0.0 => choose_stages(&terms, tolerance, seed, routes)?,
            None => (
                Aim::PRECISE.scaled_to(tolerance.unwrap_or(Aim::PRECISE.body)),
                Vec::new(),
            ),
        };
        let route = match stages.first() {
            Some(body) => body.route,
            None if is_constant => Route::Constant,
            None => Route::Compound,
        };
        let mean = Estimate::new(terms.mean(), terms.mean_rounding());
        let continuous = Continuous {
            stages,
            aim,
            mean: match ln_discrete {
                f64::NEG_INFINITY | 0.0 => mean,
                _ if atoms.is_only_zero() => mean.scaled(-ln_discrete.exp_m1().recip()),
                _ => terms.continuous_mean(),
            },
            sign: terms.sign(),
        };
        let law = Law {
            ln_discrete,
            atoms,
            continuous,
            mean,
        };
        Ok(Self {
            terms,
            route,
            law,
            parts,
            seed,
        })
    }

    /// The milliseconds that the body should take, and the body with the far tails.
    pub fn costs(&self) -> [f64; 2] {
        let stages = &self.law.continuous.stages;
        let deep = stages.iter().position(|stage| stage.reach <= LN_DEEP);
        let cost = |count: usize| stages.iter().take(count).map(|stage| stage.cost).sum();
        [cost(1), cost(deep.map_or(stages.len(), |index| index + 1))]
    }
}

/// The aim, and the routes in the order in which they are asked.
///
/// The body goes to the cheapest route whose grade meets the tolerance, or else to the most accurate.
/// The others stand behind it, for the questions that it cannot answer well enough.
fn choose_stages(
    terms: &Arc<Terms>,
    tolerance: Option<f64>,
    seed: u64,
    routes: &[Offering],
) -> Result<(Aim, Vec<Stage>)> {
    // A sum of negative terms is a positive one, turned round.
    let is_negative = terms.sign() == Some(-1.0);
    let positive = match is_negative {
        true => Arc::new(Terms::clone(terms).negated()),
        false => terms.clone(),
    };
    let request = Request::new(positive, tolerance, seed);
    let mut offers: Vec<Offer> = routes.iter().filter_map(|offer| offer(&request)).collect();
    let grade = (offers.iter().map(|offer| offer.grade)).reduce(|a, b| a.zip(b, f64::min));
    // A route for the tails alone does not make a model answerable.
    let grade =
        (grade.filter(|grade| grade.body < Aim::TAILS.body)).ok_or_else(|| no_route(terms))?;
    let aim = grade.scaled_to(tolerance.unwrap_or(grade.body));

    let suffices = |offer: &Offer| offer.grade.body <= aim.body.max(grade.body);
    let price = |offer: &Offer| match offer.reach > LN_DEEP {
        true => SHALLOW_SURCHARGE * offer.cost,
        false => offer.cost,
    };
    let cheapest = (0..offers.len())
        .filter(|&i| suffices(&offers[i]))
        .min_by(|&a, &b| price(&offers[a]).total_cmp(&price(&offers[b])))
        .expect("the most accurate route suffices");
    // Two routes of one grade can describe the same model differently. Users see the name given by
    // the one listed first.
    let names = Vec::from_iter(offers.iter().map(|offer| (offer.grade.body, offer.route)));
    let name_of = |offer: &Offer| {
        let first = names.iter().find(|(grade, _)| *grade == offer.grade.body);
        match first {
            Some(&(_, route)) if offer.route != Route::QuasiMonteCarlo => route,
            _ => offer.route,
        }
    };
    let body = offers.remove(cheapest);
    let rank = |offer: &Offer| (offer.grade.body.max(aim.body), offer.cost);
    offers.order_by(|a, b| rank(a).partial_cmp(&rank(b)).expect("costs are numbers"));
    offers.insert(0, body);

    let stage = |offer: Offer| {
        // Simulation that stands behind a deterministic route cannot keep up with that one's aim.
        let is_outrun = offer.grade.body >= Aim::PORTFOLIO.body && grade.body < Aim::PORTFOLIO.body;
        let turned = move |source| match is_negative {
            true => boxed(Negated(source)),
            false => source,
        };
        Stage {
            route: name_of(&offer),
            aim: match is_outrun {
                true => aim.zip(offer.grade, f64::max),
                false => aim,
            },
            cost: offer.cost,
            reach: offer.reach,
            build: Box::new(move |aim| Ok((offer.build)(aim)?.map(turned))),
            source: Default::default(),
        }
    };
    Ok((aim, offers.into_iter().map(stage).collect()))
}

fn no_route(terms: &Terms) -> Error {
    let most = crate::model::MOST_GENERAL_TERMS;
    if terms.has_counts() {
        let reason = "with counts and weights of both signs, rho must be further below 1";
        return Error::not_applicable("The exact distribution", reason);
    } else if terms.len() > most {
        let allowed = format!("at most {most} for a covariance with no structure to use");
        return Error::invalid("n", terms.len(), allowed).past_limit(true);
    }
    Error::not_applicable("The exact distribution", "no route accepts this model")
}
