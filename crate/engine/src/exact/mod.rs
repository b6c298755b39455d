//! The exact distribution of T, the sum of the random terms.

mod inverse;
mod rank_one;
mod route;

pub(crate) use inverse::{Side, quantile, tail_mean};
pub use route::Route;
pub(crate) use route::{Quantity, Rule, Solver};

use crate::error::Result;
use crate::model::Terms;
use crate::sum::Options;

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
        let tolerance = options.tolerance.unwrap_or(1e-9);
        match terms.len() {
            0 => Ok(Self {
                route: Route::Constant,
                tolerance,
                solver: None,
            }),
            1 => {
                let solver = rank_one::RankOne::new(
                    terms.each().map(|term| (term.mu, term.sigma)).collect(),
                );
                Ok(Self {
                    route: Route::RankOne,
                    tolerance,
                    solver: Some(Box::new(solver)),
                })
            }
            _ => Ok(Self {
                route: Route::Independent,
                tolerance,
                solver: None,
            }),
        }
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
