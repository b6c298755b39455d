//! Two terms of a sum, for the explorer's picture of their joint law.
//!
//! Points are given by the logarithms of the two terms' sizes, where a Gaussian law has elliptic
//! contours. The terms add up to x on a curve g = x, and their sum has the density ∫ f/|∇g| ds along it.

use std::f64::consts::{PI, TAU};

use super::LognormalSum;
use super::pictures::term_draws;
use crate::base::{Result, ascending, check, ln_add, refuse};
use crate::model::{Derivative, Generator, Model, PerTerm};
use crate::numeric::random;
use crate::numeric::roots::Search;
use crate::numeric::special::ln_phi;

type Point = [f64; 2];

/// The draws that are returned. A copula's contours take their levels from these, which puts the
/// share inside each within about 0.02 of the one that was asked for.
const DRAWS: usize = 1500;
/// The points on each half of a contour.
const CONTOUR_POINTS: u32 = 32;
const CURVE_POINTS: u32 = 400;
/// The curve is followed for this many of the larger σ either way, beyond which it has no mass.
const CURVE_SIGMAS: f64 = 10.0;
/// No contour comes near a normal score of this size.
const FAR_SCORE: f64 = 8.0;

/// The joint law of two terms.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PairLaw {
    /// A closed line around each of the shares of the law that were asked for.
    pub contours: Vec<Vec<Point>>,
    /// Independent draws.
    pub draws: Vec<Point>,
    /// The curve on which the sum is x. It is empty if the sum cannot be x.
    pub curve: Vec<Point>,
    /// At each point of the curve, the density of the sum at x per unit of length. It is 0 if one
    /// term fixes the other, since the law then has no density.
    pub along_curve: Vec<f64>,
}

/// The law of the two normal scores.
enum Scores {
    Gaussian(f64),
    /// The generator, with its first and second derivatives.
    Copula(Generator, [Derivative; 2]),
}

impl Scores {
    fn ln_density(&self, [first, second]: Point) -> f64 {
        match self {
            Self::Gaussian(rho) if rho.abs() >= 1.0 => f64::NEG_INFINITY,
            Self::Gaussian(rho) => {
                let spread = (1.0 - rho * rho).sqrt();
                ln_phi(first) + ln_phi((second - rho * first) / spread) - spread.ln()
            }
            // The copula has the density ψ″(y₁ + y₂)/(ψ′(y₁)·ψ′(y₂)).
            Self::Copula(generator, [slope, curvature]) => {
                let ln_y = [first, second].map(|score| generator.ln_inverse(score));
                let ln_total = ln_add(ln_y[0], ln_y[1]);
                let ln_slopes: f64 = ln_y.iter().map(|&s| slope.ln_scaled(s) - s).sum();
                let ln_curvature = curvature.ln_scaled(ln_total) - 2.0 * ln_total;
                ln_curvature - ln_slopes + ln_phi(first) + ln_phi(second)
            }
        }
    }

    /// The lines of equal density around these shares of the law, of which `draws` are a sample.
    fn contours(&self, shares: &[f64], draws: &[Point]) -> Vec<Vec<Point>> {
        let direction = match self {
            Self::Gaussian(rho) => return shares.iter().map(|&p| ellipse(*rho, p)).collect(),
            Self::Copula(generator, _) => generator.theta.signum(),
        };
        let levels = ascending(draws.iter().map(|&draw| self.ln_density(draw)));
        let level = |share: f64| levels[((1.0 - share) * (levels.len() - 1) as f64) as usize];
        let contour = |&share: &f64| self.contour(level(share), direction);
        shares.iter().map(contour).collect()
    }

    /// A copula's density has a ridge along a diagonal, and falls alike on either side of it. The
    /// search runs along the ridge and then across it, so that a thin ridge is resolved too.
    /// `direction` is the sign of the diagonal's slope.
    fn contour(&self, level: f64, direction: f64) -> Vec<Point> {
        let point = |along: f64, across: f64| [along + across, direction * (along - across)];
        let crossing = |at: &dyn Fn(f64) -> Point| {
            let search = Search::within(0.0, FAR_SCORE).to(1e-4);
            let root = search.secant(1.0, |distance| level - self.ln_density(at(distance)));
            root.unwrap_or_else(|failure| failure.last)
        };
        // The peak lies within one unit of the centre.
        let height = |along: &f64| self.ln_density(point(*along, 0.0));
        let candidates = (-10..=10).map(|step| f64::from(step) / 10.0);
        let peak = (candidates.max_by(|a, b| height(a).total_cmp(&height(b)))).unwrap_or(0.0);
        let [start, end] = [-1.0, 1.0]
            .map(|sign| peak + sign * crossing(&|distance| point(peak + sign * distance, 0.0)));
        let half = Vec::from_iter((0..=CONTOUR_POINTS).map(|step| {
            // The points crowd towards the ends, where the contour turns.
            let angle = PI * f64::from(step) / f64::from(CONTOUR_POINTS);
            let along = start + (end - start) * 0.5 * (1.0 - angle.cos());
            let is_end = step == 0 || step == CONTOUR_POINTS;
            match is_end {
                true => (along, 0.0),
                false => (along, crossing(&|across| point(along, across))),
            }
        }));
        let there = half.iter().map(|&(along, across)| point(along, across));
        let back = (half.iter().rev()).map(|&(along, across)| point(along, -across));
        there.chain(back.skip(1)).collect()
    }
}

/// The contour around this share of two standard normal variables with the correlation `rho`.
fn ellipse(rho: f64, share: f64) -> Vec<Point> {
    let radius = (-2.0 * (-share).ln_1p()).sqrt();
    let steps = 2 * CONTOUR_POINTS;
    let point = |step: u32| {
        let angle = TAU * f64::from(step) / f64::from(steps);
        [angle, angle + rho.acos()].map(|angle| radius * angle.cos())
    };
    (0..=steps).map(point).collect()
}

/// Draws of two standard normal variables. With one seed, each draw moves smoothly with `rho`.
fn gaussian_draws(rho: f64, seed: u64) -> Vec<Point> {
    let mut rng = random::rng(seed);
    let draw = |_| {
        let along = (0.5 * (1.0 + rho)).sqrt() * random::normal(&mut rng);
        let across = (0.5 * (1.0 - rho)).sqrt() * random::normal(&mut rng);
        [along + across, along - across]
    };
    (0..DRAWS).map(draw).collect()
}

/// The points at which terms of these `signs` add up to `total`, within `span` of `centre`.
fn curve(signs: Point, total: f64, centre: Point, span: f64) -> Vec<Point> {
    let offset = |step: u32| span * (2.0 * f64::from(step) / f64::from(CURVE_POINTS) - 1.0);
    let (offsets, ln_total) = ((0..=CURVE_POINTS).map(offset), total.abs().ln());
    if signs[0] != signs[1] {
        // The term with the sign of the total is the larger, by the total's size.
        let smaller = usize::from(signs[0] * total > 0.0);
        let point = |offset: f64| {
            let ln_smaller = centre[smaller] + offset;
            let mut point = [ln_add(ln_smaller, ln_total); 2];
            point[smaller] = ln_smaller;
            point
        };
        return offsets.map(point).collect();
    }
    if signs[0] * total <= 0.0 {
        return Vec::new();
    }
    let point = |offset: f64| {
        let ln_ratio = centre[0] - centre[1] + offset;
        [-ln_ratio, ln_ratio].map(|ln| ln_total - ln_add(0.0, ln))
    };
    offsets.map(point).collect()
}

/// The joint law of a model's two terms, with the curve on which its sum is `x`. The model gives
/// `mu` and `sigma`, and may give `weights`, a `shift`, and `rho` or a `copula`.
pub fn pair_law(model: &Model, x: f64, shares: &[f64], seed: u64) -> Result<PairLaw> {
    const PICTURE: &str = "The joint law";
    let sum = LognormalSum::new(model)?;
    let terms = sum.terms();
    if terms.has_counts() || model.corr.is_some() || model.cov.is_some() {
        return refuse(PICTURE, "the terms have counts or a matrix");
    } else if terms.origins().count() != 2 {
        return refuse(PICTURE, "it needs exactly two terms");
    }
    for &share in shares {
        check::within("share", share, 0.1, 0.99)?;
    }
    let both = |field: &Option<PerTerm>, default: f64| {
        [0, 1].map(|index| field.as_ref().map_or(default, |values| values.get(index)))
    };
    let (mu, sigma) = (both(&model.mu, 0.0), both(&model.sigma, 0.0));
    let weights = both(&model.weights, 1.0);
    if sigma.contains(&0.0) || weights.contains(&0.0) {
        return refuse(PICTURE, "one of the two terms is constant");
    }
    let centre = [0, 1].map(|i| mu[i] + weights[i].abs().ln());
    let to_scores = |point: Point| [0, 1].map(|i| (point[i] - centre[i]) / sigma[i]);
    let from_scores = |scores: Point| [0, 1].map(|i| centre[i] + sigma[i] * scores[i]);
    let scores = match terms.copula() {
        Some(generator) => Scores::Copula(generator, [1, 2].map(|n| generator.derivative(n))),
        None => Scores::Gaussian(model.rho.unwrap_or(0.0).clamp(-1.0, 1.0)),
    };

    let draws = match scores {
        Scores::Gaussian(rho) => gaussian_draws(rho, seed),
        Scores::Copula(..) => {
            let values = term_draws(&sum, DRAWS, seed)?;
            let point = |row: &[f64]| to_scores([0, 1].map(|i| row[i].abs().ln()));
            values.chunks(2).map(point).collect()
        }
    };
    let contours = scores.contours(shares, &draws);

    let total = check::finite("x", x)? - model.shift.unwrap_or(0.0);
    let span = CURVE_SIGMAS * sigma[0].max(sigma[1]);
    let curve = curve(weights.map(f64::signum), total, centre, span);
    let per_length = |&point: &Point| {
        let ln_gradient = 0.5 * ln_add(2.0 * point[0], 2.0 * point[1]);
        let ln = scores.ln_density(to_scores(point)) - (sigma[0] * sigma[1]).ln() - ln_gradient;
        // Far from the law, both parts of a copula's density overflow.
        if ln.is_finite() { ln.exp() } else { 0.0 }
    };
    Ok(PairLaw {
        contours: (contours.into_iter())
            .map(|line| line.into_iter().map(from_scores).collect())
            .collect(),
        draws: draws.into_iter().map(from_scores).collect(),
        along_curve: curve.iter().map(per_length).collect(),
        curve,
    })
}

/// The least and the greatest correlation of two terms for which a valid correlation matrix stays
/// valid, with its other entries as they are.
///
/// Given the other terms, the two have a covariance c and variances v₁ and v₂. Moving their entry
/// moves c alike and nothing else, and c may lie anywhere within ±√(v₁v₂).
pub fn correlation_range(rows: &[Vec<f64>], first: usize, second: usize) -> Result<[f64; 2]> {
    /// A term with less variance left than this is fixed by those before it, and tells nothing new.
    const FIXED: f64 = 1e-12;
    let n = rows.len();
    if rows.iter().any(|row| row.len() != n) || first == second || first.max(second) >= n {
        let reason = "it needs two different terms of a square matrix";
        return refuse("The range of a correlation", reason);
    }
    let mut left = rows.to_vec();
    for given in (0..n).filter(|&term| term != first && term != second) {
        let pivot = left[given].clone();
        if pivot[given] <= FIXED {
            continue;
        }
        for (row, shared) in left.iter_mut().zip(&pivot) {
            for (entry, other) in row.iter_mut().zip(&pivot) {
                *entry -= shared * other / pivot[given];
            }
        }
    }
    let middle = rows[first][second] - left[first][second];
    let half = (left[first][first].max(0.0) * left[second][second].max(0.0)).sqrt();
    Ok([middle - half, middle + half].map(|end| end.clamp(-1.0, 1.0)))
}
