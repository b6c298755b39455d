//! The exact distribution of T, the sum of the random terms.

#[cfg(test)]
mod coverage;
#[cfg(test)]
mod crosscheck;

use crate::api::Options;
use crate::base::{Error, Result};
use crate::law::Solver;
use crate::model::{Dependence, MOST_GENERAL_TERMS, Terms};
use crate::numeric::random::DEFAULT_SEED;
use crate::routes::convolution::{recipe, structure, tiers as tabulated};
use crate::routes::{Route, copula, rank_one, sampler as general};
use rank_one::RankOne;
use recipe::Recipe;
use structure::Structure;
use tabulated::Tabulated;

/// The default tolerances of the deterministic Gaussian routes, and of the random one.
const PRECISE: f64 = 1e-9;
const GENERAL: f64 = 1e-3;
/// The default tolerance for two or three terms under a copula.
const FEW_UNDER_COPULA: f64 = 1e-6;
/// At a tolerance looser than `GENERAL`, simulation is quicker than this many convolutions.
const WORTH_SIMULATING: f64 = 100.0;
/// A law of more convolutions than this is tabulated to 1e-30 only, and simulated beyond.
const TOO_COSTLY_FOR_DEPTH: f64 = 1000.0;

/// The route chosen for a model. Choosing is cheap: a solver computes only when it is asked.
pub(crate) struct Exact {
    pub route: Route,
    /// The relative error that is aimed at in the body.
    pub tolerance: f64,
    /// `None` if no term is random.
    pub solver: Option<Box<dyn Solver>>,
}

impl Exact {
    pub fn new(terms: &Terms, options: &Options) -> Result<Self> {
        let tolerance = options.tolerance.unwrap_or(PRECISE);
        let precise = |route, solver| {
            Ok(Self {
                route,
                tolerance,
                solver,
            })
        };
        if terms.len() == 0 {
            return precise(Route::Constant, None);
        }
        if let Dependence::Copula(joined) = terms.dependence() {
            let few = terms.len() <= copula::MOST_LATTICE_TERMS;
            let tolerance =
                options
                    .tolerance
                    .unwrap_or(if few { FEW_UNDER_COPULA } else { GENERAL });
            let seed = (!few).then(|| options.seed.unwrap_or(DEFAULT_SEED));
            let solver = Some(copula::solver(terms, joined.generator, tolerance, seed));
            return Ok(Self {
                route: Route::Copula,
                tolerance,
                solver,
            });
        }
        // Simulation stands in for the tables, or goes on past them, at its own grade at best.
        let fallback = options.with_tolerance(tolerance.max(GENERAL));
        match structure::recognise(terms, tolerance) {
            Some(Structure::RankOne(line)) => {
                precise(Route::RankOne, Some(Box::new(RankOne::new(line))))
            }
            Some(Structure::Tables(route, recipe)) => match Self::general(terms, &fallback) {
                Ok(general)
                    if tolerance > GENERAL
                        && recipe.cost() > WORTH_SIMULATING
                        && recipe.has_inner_integral() =>
                {
                    Ok(general)
                }
                general => precise(
                    route,
                    Some(tabulate(
                        recipe,
                        terms.len(),
                        tolerance,
                        general.ok().and_then(|general| general.solver),
                    )),
                ),
            },
            None => Self::general(terms, options),
        }
    }

    /// The route for any Gaussian model of up to `MOST_GENERAL_TERMS` terms.
    fn general(terms: &Terms, options: &Options) -> Result<Self> {
        if terms.len() > MOST_GENERAL_TERMS {
            let allowed = format!(
                "at most {MOST_GENERAL_TERMS} for a covariance with negative rho or no structure to use"
            );
            return Err(Error::invalid("n", terms.len(), allowed));
        }
        let tolerance = options.tolerance.unwrap_or(GENERAL);
        let seed = options.seed.unwrap_or(DEFAULT_SEED);
        Ok(Self {
            route: Route::QuasiMonteCarlo,
            tolerance,
            solver: Some(general::solver(terms, tolerance, seed)),
        })
    }

    /// The relative error that is aimed at where the nearer tail has this mass.
    pub fn tolerance_at(&self, mass: f64) -> f64 {
        let (edge, allowance) = if self.tolerance < 1e-4 {
            (1e-6, 1e3)
        } else {
            (1e-3, 50.0)
        };
        if mass >= edge {
            self.tolerance
        } else {
            (allowance * self.tolerance).min(0.5).max(self.tolerance)
        }
    }
}

/// The solver that follows a recipe for `count` terms, and asks `beyond` what its tables cannot answer.
fn tabulate(
    recipe: Recipe,
    count: usize,
    tolerance: f64,
    beyond: Option<Box<dyn Solver>>,
) -> Box<dyn Solver> {
    // A factor's slices are a fixed distance apart, so they cannot follow it without end.
    let tiers = match recipe.has_factor() {
        true if recipe.cost() > TOO_COSTLY_FOR_DEPTH => 1,
        true => 2,
        false => usize::MAX,
    };
    // Errors pile up along a path, and in squares over independent terms; the bound is up to ten times their total.
    let pile = (3.5 * (count as f64).sqrt()).max(recipe.length() as f64);
    let each = (0.01 * tolerance / pile).clamp(1.2e-14, 1e-6);
    Box::new(
        Tabulated::new(Box::new(move |accuracy| recipe.law(accuracy)), count, each)
            .handing_over(tiers, beyond),
    )
}
