//! The law from its transform M(z) = E e^(zT), which is the characteristic function at z = it.
//!
//! [`independent`], [`factor`], [`chain`], [`shock`] and [`claims`] compute M, for weights of either sign. [`line`] inverts
//! it to an absolute accuracy near 1e-15. A relative one comes from [`tail`] for independent terms, and
//! from [`far_factor`] for positive terms with one factor.

mod chain;
pub(crate) mod claims;
mod factor;
mod far_factor;
mod gaussian;
mod grid;
mod independent;
mod inversion;
mod line;
mod lumps;
mod rounded;
pub(crate) mod shock;
mod tail;
mod term;

use std::f64::consts::TAU;

use self::chain::Chain;
use self::factor::Factor;
use self::far_factor::{FarFactor, suitable_loadings};
use self::gaussian::{Gaussian, OnGrids};
use self::independent::{Independent, panel_cost};
use self::inversion::Inversion;
use self::lumps::Lumps;
use self::rounded::Gap;
use super::{Offer, Request, Route};
use crate::base::{Estimate, Result};
use crate::law::{Aim, boxed};
use crate::model::{Patterns, Structure, Term, Terms};
use crate::numeric::complex::Complex;
use crate::numeric::filon::NODES;

/// Unless a tolerance asks for more digits, simulation is the better choice for a model that would
/// take more than the first number of milliseconds, and the second for each kind of term.
const MOST_COST: [f64; 2] = [1_500.0, 20.0];
/// No model may take more milliseconds than this.
const LONGEST: f64 = 40_000.0;
/// The largest error in the body at which a rounded matrix is still offered.
const LOOSEST: f64 = 0.01;
/// An inversion that ends with this error in its cdf has failed, and the next route takes over.
const USELESS: f64 = 1e-6;
/// The milliseconds to read one panel a few hundred times.
const READING_COST: f64 = 0.25;
/// Convolution is as quick for this many kinds of positive terms, and gives their far tails too.
const FEW_KINDS: usize = 6;
/// The share of the aim that a source may use up before it turns to a tilted path.
const SHARE_OF_AIM: f64 = 0.3;

/// A number for each node of a panel.
type Batch = [Complex; NODES];

/// The transform of T, given that some term occurs.
trait Transform: Send + Sync {
    fn scales(&self) -> &Scales;

    /// ln M on a vertical line, by ascending Im z, or on the upper edge of the real axis. `None` if
    /// it cannot be computed there.
    fn ln_values(&self, z: &Batch) -> Result<Option<Batch>>;

    /// For each kind, ln E X·e^(zT)/E X, where X is its total. Empty if the transform has no way to it.
    fn ln_size_biased(&self, _z: &Batch) -> Result<Vec<Batch>> {
        Ok(Vec::new())
    }

    /// What is known of the line above z. Without this, M is taken to fall steadily.
    fn outlook(&self, _z: Complex) -> Option<Outlook> {
        None
    }
}

#[derive(Clone, Copy)]
struct Outlook {
    /// ln |M| stays below this.
    ln_bound: f64,
    /// The widest next panel that cannot step over a peak of |M|.
    widest: f64,
}

/// The sizes in a law that its inversion starts from.
#[derive(Clone)]
struct Scales {
    /// M is the transform of T less this, the mean of the kinds that are centred. Taking it out
    /// before the phase is rounded keeps a narrow law accurate.
    origin: Estimate,
    /// The mean of what is left, and the sum of the typical sizes of its terms.
    mean: f64,
    gross: f64,
    sd: f64,
    /// The mean of each kind's total.
    means: Vec<f64>,
    /// How far above its median a term can be without that being too rare to see, and the least
    /// that it spreads.
    farthest: f64,
    finest: f64,
    /// The rounding of M, in units of the last place of 1.
    noise: f64,
}

impl Scales {
    fn new(noise: f64) -> Self {
        Self {
            origin: Estimate::exact(0.0),
            mean: 0.0,
            sd: 0.0,
            means: Vec::new(),
            gross: 0.0,
            farthest: 0.0,
            finest: f64::INFINITY,
            noise,
        }
    }

    /// Adds a kind whose total has this mean. One that is centred comes with the size of what is
    /// left of it, over that mean.
    fn include(&mut self, mean: f64, kind: &Term, centred: Option<f64>) {
        let (median, sigma) = (kind.mu.exp(), kind.sigma);
        self.means.push(mean);
        if centred.is_some() {
            self.origin.value += mean;
            self.origin.error += f64::EPSILON * (2.0 * mean.abs() + 0.5 * self.origin.value.abs());
        } else {
            self.mean += mean;
        }
        self.gross += mean.abs() * centred.unwrap_or(1.0);
        self.farthest = (self.farthest).max(median * (sigma * (sigma + 8.0)).exp_m1());
        self.finest = (self.finest).min(median * sigma * (-sigma * sigma).exp());
    }

    /// No feature of the law is much narrower than this.
    fn finest(&self) -> f64 {
        self.finest.min(self.sd)
    }

    /// The t up to which one polynomial is likely to fit M.
    fn first_panel(&self) -> f64 {
        (0.7 / self.sd).min(8.0 / self.farthest)
    }

    /// The rounding in a value of M of this `size`, whose phase is about t·`centre`.
    fn rounding(&self, z: Complex, centre: f64, size: f64) -> f64 {
        let (t, gross) = (z.norm(), z.norm() * self.gross);
        let phase = (t * centre.abs()).max(gross.min(8.0 * self.gross / self.sd));
        f64::EPSILON * (self.noise * gross.min(1.0) + 2.0 * size * phase)
    }
}

/// About how many panels a smooth law takes, by its largest σ.
fn typical_panels(sigma: f64) -> f64 {
    4.0 + sigma * (6.0 + 0.7 * sigma)
}

/// The milliseconds to invert independent terms, and to read them a few hundred times.
fn independent_cost(transform: &Independent) -> f64 {
    // Lumps make M rise again at multiples of 2π over their distance, for as long as its bound lasts.
    let peaks = |kind: &Term| {
        let outlook = |peak: f64| transform.outlook(Complex::new(0.0, peak * TAU / kind.mu.exp()));
        let lasts = |peak: &f64| outlook(*peak).is_some_and(|outlook| outlook.ln_bound > -37.0);
        let last = (0..20).map(|k| 4f64.powi(k)).take_while(lasts).last();
        last.unwrap_or(0.0).min(1.0 / kind.sigma)
    };
    // The kinds are in the order of their σ.
    let kinds = &transform.kinds;
    let narrowest = kinds.iter().find(|kind| kind.count.is_some());
    let panels = typical_panels(kinds[kinds.len() - 1].sigma) + 4.0 * narrowest.map_or(0.0, peaks);
    panels * (READING_COST + panel_cost(kinds))
}

/// The milliseconds to read a mixture a few hundred times.
fn lumps_cost(lumps: &Lumps) -> f64 {
    20.0 + 2.0 * lumps.len().min(500) as f64
}

/// Independent terms with counts, of both signs, or of many kinds.
pub(crate) fn offer_independent(request: &Request) -> Option<Offer> {
    let terms = request.terms.clone();
    let route = match &request.structure {
        Structure::Counted => Route::Compound,
        Structure::Gaussian(patterns) if patterns.is_independent => Route::Independent,
        _ => return None,
    };
    if terms.if_positive().is_some() && terms.kinds().len() <= FEW_KINDS {
        return None;
    }
    let transform = Independent::new(terms.kinds().to_vec());
    let cost = independent_cost(&transform);
    if Lumps::new(&transform).is_some_and(|lumps| 10.0 * lumps_cost(&lumps) < cost) {
        return None;
    }
    Some(Offer {
        route,
        grade: Aim::TRANSFORM,
        cost,
        reach: f64::NEG_INFINITY,
        build: Box::new(move |aim| {
            let transform = Independent::new(terms.kinds().to_vec());
            Ok(Some(boxed(Inversion::with_tails(
                transform,
                SHARE_OF_AIM * aim.body,
            )?)))
        }),
    })
}

/// Counted terms with a small σ.
pub(crate) fn offer_lumps(request: &Request) -> Option<Offer> {
    let terms = matches!(request.structure, Structure::Counted).then(|| request.terms.clone())?;
    let mixture = move || Lumps::new(&Independent::new(terms.kinds().to_vec()));
    Some(Offer {
        route: Route::Compound,
        grade: Aim::TRANSFORM,
        cost: lumps_cost(&mixture()?),
        reach: f64::NEG_INFINITY,
        build: Box::new(move |aim| {
            let finish = |lumps: Lumps| lumps.finish(SHARE_OF_AIM * aim.body);
            Ok(mixture().map(finish).transpose()?.map(boxed))
        }),
    })
}

/// The transforms for the patterns that a model's dependence has, or nearly has.
fn structures(
    terms: &Terms,
    patterns: &Patterns,
) -> impl Iterator<Item = (Route, Box<dyn Gaussian>, Gap)> {
    let kinds = terms.kinds();
    let factor = patterns.factor.as_ref().and_then(|near| {
        let factor = Factor::new(kinds, &near.pattern.b, near.pattern.is_imaginary)?;
        Some((
            Route::OneFactor,
            Box::new(factor) as _,
            Gap::new(near, terms)?,
        ))
    });
    let chain = patterns.chain.as_ref().and_then(|near| {
        let route = match terms.len() {
            2 => Route::OneFactor,
            _ => Route::MarkovChain,
        };
        let chain = Chain::new(kinds, &near.pattern.0)?;
        Some((route, Box::new(chain) as _, Gap::new(near, terms)?))
    });
    factor.into_iter().chain(chain)
}

/// The most milliseconds that a factor model or a chain may take.
fn most_cost(terms: &Terms, tolerance: Option<f64>) -> f64 {
    match tolerance {
        Some(tolerance) if tolerance < Aim::PORTFOLIO.body => LONGEST,
        _ => LONGEST.min(MOST_COST[0] + MOST_COST[1] * terms.kinds().len() as f64),
    }
}

/// One factor or a Markov chain.
pub(crate) fn offer_gaussian(request: &Request) -> Option<Offer> {
    let terms = &request.terms;
    let (most_cost, patterns) = (
        most_cost(terms, request.tolerance),
        request.structure.gaussian()?,
    );
    let offer = |(route, structure, gap): (Route, _, Gap)| {
        // Simulation can reach a tolerance that the gap rules out.
        let loosest = request.tolerance.unwrap_or(LOOSEST);
        let is_near = gap.grade().body <= loosest.max(Aim::TRANSFORM.body);
        let (transform, cost) = is_near.then(|| OnGrids::new(structure, terms))?;
        let exact_factor =
            (patterns.factor.as_ref()).filter(|near| near.is_exact && route == Route::OneFactor);
        let loadings = exact_factor.and_then(|near| suitable_loadings(terms, &near.pattern));
        let terms = terms.clone();
        (cost <= most_cost).then(|| Offer {
            route,
            grade: gap.grade(),
            cost,
            reach: 1e-15f64.ln(),
            build: Box::new(move |aim| {
                let inversion = Inversion::new(transform.clone(), aim.body)?;
                Ok(
                    (inversion.error() < USELESS).then(|| match loadings.clone() {
                        Some(loadings) => {
                            boxed(FarFactor::new(inversion, terms.clone(), loadings, aim))
                        }
                        None => gap.widen(inversion),
                    }),
                )
            }),
        })
    };
    let rank = |offer: &Offer| (offer.grade.body, offer.cost);
    let offers = structures(terms, patterns).filter_map(offer);
    offers.reduce(|a, b| if rank(&b) < rank(&a) { b } else { a })
}
