//! Three or four terms of both signs with any correlations, such as a crack spread.
//!
//! Write X = μ + b·Z + R·η, where each bᵢ has the sign of its term. T then rises with Z, so it
//! crosses x once, at a z(η) that is analytic in η, and P(T > x) = E Φ(−z(η)). The trapezoid rule
//! in the two or three dimensions of η converges geometrically.

use nalgebra::{DMatrix, DVector};

use super::{Offer, Request, Route, transform};
use crate::base::{Result, progress};
use crate::law::{Aim, Bulk, Quantity, Reading, Side, Source};
use crate::model::{Dependence, Terms};
use crate::numeric::roots::Search;
use crate::numeric::special::{ln_phi, norm_cdf};

const MOST_TERMS: usize = 4;
/// Each term moves with Z by at least this share of its sd given the others, which keeps z(η) smooth.
const LEAST_LOADING: f64 = 0.3;
/// The steps that are tried in turn. A model that needs a shorter one is left to simulation.
const STEPS: [f64; 4] = [0.55, 0.45, 0.37, 0.3];
/// η is followed this far beyond where a term weighs most, and Z this far from 0.
const RANGE: f64 = 8.4;
/// The mass beyond that range, with rounding.
const LEFT_OUT: f64 = 2e-14;
/// Milliseconds for one point of a lattice.
const POINT_COST: f64 = 2.5e-4;

/// A value of η: its weight, and each term at Z = 0.
type Point = (f64, [f64; MOST_TERMS]);

#[derive(Clone)]
struct Spread {
    b: Vec<f64>,
    /// Three lattices, each a third of a step along the diagonal from the last. Their leading errors
    /// cancel in their mean, and show in their scatter at every x.
    lattices: [Vec<Point>; 3],
    bulk: Bulk,
    /// The sum of the sizes of the terms' means.
    gross: f64,
}

/// b and R, if the covariance has full rank. b is the gradient's direction as far as the signs allow.
fn split(terms: &Terms) -> Option<(DVector<f64>, DMatrix<f64>)> {
    let (kinds, n, cov) = (terms.kinds(), terms.len(), terms.covariance().ok()?);
    let precision = cov.clone().cholesky()?.inverse();
    let means = DVector::from_fn(n, |i, _| kinds[i].mean());
    let gradient = &cov * &means / means.dot(&(&cov * &means)).sqrt();
    let least = |i: usize| LEAST_LOADING / precision[(i, i)].sqrt();
    let b = DVector::from_fn(n, |i, _| {
        kinds[i].sign * (kinds[i].sign * gradient[i]).max(least(i))
    });
    let b = &b / b.dot(&(&precision * &b)).sqrt();
    let rest = (cov - &b * b.transpose()).symmetric_eigen();
    let roots = rest.eigenvalues.map(|value| value.max(0.0).sqrt());
    let rest = (rest.eigenvectors * DMatrix::from_diagonal(&roots)).remove_column(roots.imin());
    b.iter().all(|b| b.is_normal()).then_some((b, rest))
}

impl Spread {
    fn new(terms: &Terms, (b, rest): &(DVector<f64>, DMatrix<f64>), step: f64) -> Self {
        let (kinds, dimensions) = (terms.kinds(), rest.ncols());
        let radius = RANGE + rest.row_iter().fold(0.0, |most, row| row.norm().max(most));
        let side = 2 * (radius / step).ceil() as usize + 1;
        let lattice = |thirds: f64| {
            let point = |index: usize| {
                let digit =
                    |k: usize| (index / side.pow(k as u32) % side) as f64 - (side / 2) as f64;
                let eta = DVector::from_fn(dimensions, |k, _| step * (digit(k) + thirds / 3.0));
                (eta.norm() <= radius).then(|| {
                    let (moved, mut sizes) = (rest * &eta, [0.0; MOST_TERMS]);
                    for (i, kind) in kinds.iter().enumerate() {
                        sizes[i] = kind.sign * (kind.mu + moved[i]).exp();
                    }
                    (
                        eta.iter().map(|&eta| step * ln_phi(eta).exp()).product(),
                        sizes,
                    )
                })
            };
            (0..side.pow(dimensions as u32)).filter_map(point).collect()
        };
        Self {
            b: b.iter().copied().collect(),
            lattices: [-1.0, 0.0, 1.0].map(lattice),
            bulk: Bulk {
                centre: terms.mean(),
                width: terms.variance().sqrt(),
            },
            gross: kinds.iter().map(|kind| kind.mean().abs()).sum(),
        }
    }

    /// The milliseconds for one reading.
    fn cost(&self) -> f64 {
        3.0 * POINT_COST * self.lattices[0].len() as f64
    }

    /// T − x and its slope at Z = z.
    fn along(&self, sizes: &[f64], z: f64, x: f64) -> (f64, f64) {
        self.b
            .iter()
            .zip(sizes)
            .fold((-x, 0.0), |(value, slope), (b, size)| {
                let term = size * (b * z).exp();
                (value + term, slope + b * term)
            })
    }

    fn reading(&self, quantity: Quantity, x: f64) -> Reading {
        let reach = RANGE + self.b.iter().fold(0.0, |most, b| b.abs().max(most));
        let search = Search::within(-reach, reach).to(1e-8);
        let sums = self.lattices.each_ref().map(|lattice| {
            let mut z = 0.0f64;
            let part = |(weight, sizes): &Point| {
                let start = z.clamp(-RANGE, RANGE);
                z = (search.root(start, |z| self.along(sizes, z, x))).unwrap_or(f64::NAN);
                let beyond = |side: Side, b: f64| norm_cdf(side.sign() * (b - z));
                weight
                    * match quantity {
                        Quantity::Density if z.abs() > RANGE => 0.0,
                        Quantity::Density => ln_phi(z).exp() / self.along(sizes, z, x).1,
                        Quantity::Mass(side) => beyond(side, 0.0),
                        Quantity::Excess(side) => {
                            let mean = |(b, size): (&f64, &f64)| {
                                size * (0.5 * b * b).exp() * beyond(side, *b)
                            };
                            let total: f64 = self.b.iter().zip(sizes).map(mean).sum();
                            side.sign() * (total - x * beyond(side, 0.0))
                        }
                    }
            };
            lattice.iter().map(part).sum::<f64>()
        });
        let mean = sums.iter().sum::<f64>() / 3.0;
        let scatter: f64 = sums.iter().map(|sum| (sum - mean).abs()).sum();
        // Terms that cancel magnify rounding.
        let rounding = 100.0 * f64::EPSILON * (1.0 + self.gross / self.bulk.width) * mean.abs();
        let unit = match quantity {
            Quantity::Density => 10.0 / self.bulk.width,
            Quantity::Mass(_) => 1.0,
            Quantity::Excess(_) => self.bulk.width + (x - self.bulk.centre).abs(),
        };
        Reading::from_absolute(mean, scatter + rounding + LEFT_OUT * unit)
    }

    /// The point with about this mass on one side of it.
    fn quantile(&self, side: Side, mass: f64) -> f64 {
        let Bulk { centre, width } = self.bulk;
        let at = |sds: f64| centre + side.sign() * sds * width;
        let miss = |sds| {
            (
                mass.ln() - self.reading(Quantity::Mass(side), at(sds)).highest(),
                f64::NAN,
            )
        };
        at(Search::anywhere(2.0)
            .to(0.01)
            .root(0.0, miss)
            .unwrap_or(0.0))
    }
}

impl Source for Spread {
    fn bulk(&self) -> Bulk {
        self.bulk
    }

    fn read(&self, quantity: Quantity, x: f64, _negligible: f64) -> Result<Reading> {
        progress::advance(self.cost())?;
        Ok(self.reading(quantity, x))
    }
}

pub(crate) fn offer(request: &Request) -> Option<Offer> {
    let terms = &request.terms;
    let has_structure = || transform::offer_gaussian(request).is_some();
    // Four terms take seconds for a curve, which only a tolerance beyond simulation's is worth.
    let most = match request.tolerance {
        Some(tolerance) if tolerance >= Aim::GENERAL.body => 0,
        Some(tolerance) if tolerance < Aim::PORTFOLIO.body && !has_structure() => MOST_TERMS,
        _ => 3,
    };
    let is_general = terms.sign().is_none() && matches!(terms.dependence(), Dependence::Matrix(_));
    let split = (is_general && terms.len() <= most).then(|| split(terms))??;
    let rough = Spread::new(terms, &split, 1.0);
    let [low, centre, high] = [(Side::Lower, 1e-3), (Side::Lower, 0.5), (Side::Upper, 1e-3)]
        .map(|(side, mass)| rough.quantile(side, mass));
    let grade = Aim::TRANSFORM.zip(
        Aim::TRANSFORM.scaled_to(request.tolerance.unwrap_or(0.0)),
        f64::max,
    );
    let suffices = |spread: &Spread| {
        let is_met = |x: f64| spread.reading(Quantity::Density, x).error() <= 0.5 * grade.body;
        [
            low,
            high,
            centre,
            0.5 * (low + centre),
            0.5 * (centre + high),
        ]
        .into_iter()
        .all(is_met)
    };
    let mut spread = STEPS
        .into_iter()
        .map(|step| Spread::new(terms, &split, step))
        .find(suffices)?;
    spread.bulk.centre = centre;
    Some(Offer {
        route: Route::FewTerms,
        grade,
        cost: 500.0 * spread.cost(),
        reach: LEFT_OUT.ln(),
        build: Box::new(move |_| Ok(Some(Box::new(spread.clone())))),
    })
}
