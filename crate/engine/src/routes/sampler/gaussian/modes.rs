//! The ways in which the sum can be large: the local modes of the factors, given Z.
//!
//! At a mode, ξ points along Lᵀw, where w holds the terms' shares of the sum. Iterating that from
//! each term alone finds that term's own mode, or its sector's, or the one that all terms share.

use nalgebra::{DMatrix, DVector};

use super::line::Line;
use crate::numeric::special::{ln_phi, ln_sum};

/// Modes nearer to each other than this, in standard deviations, are one.
const SAME: f64 = 0.6;
/// A mode that a step moves by less than this has been found.
const SETTLED: f64 = 0.1;
/// A mode of less weight is dropped. It is e^−16 times as likely as the best.
const LEAST_WEIGHT: f64 = 3e-6;

#[derive(Clone)]
pub(super) struct Mode {
    /// A unit vector of the factors.
    pub direction: DVector<f64>,
    /// How far along it the level lies, and Z's slope there.
    pub distance: f64,
    pub slope: f64,
    /// Its likelihood against the best mode's, flattened.
    pub weight: f64,
    /// Roughly, the logarithm of the density of Z that it accounts for, at the lowest level, the
    /// one that was aimed at, and the highest.
    ln_densities: [f64; 3],
    shares: DVector<f64>,
    settled: bool,
}

impl Mode {
    fn is_within(&self, radius: f64, other: &Self) -> bool {
        let mut squares = 0.0;
        self.direction
            .iter()
            .zip(&other.direction)
            .all(|(own, theirs)| {
                squares += (self.distance * own - other.distance * theirs).powi(2);
                squares < radius * radius
            })
    }
}

/// The distinct modes at the middle one of three ascending levels. With them come some directions
/// that were passed on the way: a term can carry much of the sum well before it has a mode of its own.
/// Any that is at `common`, where the rays are aimed, is left out.
pub(super) fn modes(
    mu: &DVector<f64>,
    loadings: &DMatrix<f64>,
    levels: [f64; 3],
    common: &DVector<f64>,
) -> Vec<Mode> {
    let transposed = loadings.transpose();
    let search = Search {
        mu,
        loadings,
        variances: DVector::from_fn(mu.len(), |i, _| transposed.column(i).norm_squared()),
        transposed,
        levels,
    };
    let mut last = search.step(
        search
            .along_each(search.transposed.clone())
            .into_iter()
            .flatten()
            .collect(),
    );
    let mut passed = Vec::new();
    for steps in 1..if mu.len() > 64 { 5u32 } else { 25 } {
        if last.iter().all(|mode| mode.settled) {
            break;
        }
        if steps == 1 || (steps.is_power_of_two() && mu.len() <= 64) {
            passed.extend_from_slice(&last);
        }
        last = search.step(last);
    }
    let mut modes = distinct(last.into_iter().chain(passed));
    let best: [f64; 3] = std::array::from_fn(|i| {
        modes
            .iter()
            .fold(f64::MIN, |best, mode| best.max(mode.ln_densities[i]))
    });
    for mode in &mut modes {
        // Unlikely modes get more than their due, since their densities are rough.
        mode.weight = mode
            .ln_densities
            .iter()
            .zip(best)
            .map(|(ln, best)| (0.8 * (ln - best)).exp())
            .sum();
    }
    modes.retain(|mode| {
        mode.weight > LEAST_WEIGHT && (&mode.direction * mode.distance - common).norm() > SAME
    });
    modes
}

fn distinct(modes: impl Iterator<Item = Mode>) -> Vec<Mode> {
    let mut kept: Vec<Mode> = Vec::new();
    for mode in modes {
        if !kept.iter().any(|other| other.is_within(SAME, &mode)) {
            kept.push(mode);
        }
    }
    kept
}

struct Search<'a> {
    mu: &'a DVector<f64>,
    loadings: &'a DMatrix<f64>,
    transposed: DMatrix<f64>,
    variances: DVector<f64>,
    levels: [f64; 3],
}

impl Search<'_> {
    /// One step of the iteration, for the modes that still move.
    fn step(&self, modes: Vec<Mode>) -> Vec<Mode> {
        let (settled, moving): (Vec<Mode>, Vec<Mode>) =
            modes.into_iter().partition(|mode| mode.settled);
        let shares = DMatrix::from_fn(self.mu.len(), moving.len(), |i, k| moving[k].shares[i]);
        let moved = self
            .along_each(&self.transposed * shares)
            .into_iter()
            .zip(&moving)
            .filter_map(|(mode, before)| {
                mode.map(|mode| Mode {
                    settled: mode.is_within(SETTLED, before),
                    ..mode
                })
            });
        distinct(settled.into_iter().chain(moved))
    }

    fn along_each(&self, mut directions: DMatrix<f64>) -> Vec<Option<Mode>> {
        directions
            .column_iter_mut()
            .for_each(|mut direction| _ = direction.normalize_mut());
        let images = self.loadings * &directions;
        let each = directions.column_iter().zip(images.column_iter());
        each.map(|(direction, image)| {
            along(
                self.mu,
                &self.variances,
                direction.into_owned(),
                image.as_slice(),
                &self.levels,
            )
        })
        .collect()
    }
}

/// Where a direction meets the levels, with each term at its typical size given that direction.
fn along(
    mu: &DVector<f64>,
    variances: &DVector<f64>,
    direction: DVector<f64>,
    image: &[f64],
    levels: &[f64; 3],
) -> Option<Mode> {
    let n = mu.len();
    // A term's mean, cut off at the size that the largest of n reaches.
    let reach = (2.0 * (n as f64).ln()).sqrt();
    let lift = |sigma: f64| sigma.min(reach) * (sigma - 0.5 * sigma.min(reach));
    let origin: Vec<f64> = (0..n)
        .map(|i| mu[i] + lift((variances[i] - image[i] * image[i]).max(0.0).sqrt()))
        .collect();
    // A level that the typical sum already passes counts as one standard deviation away.
    let mut crossings = [(1.0, image.iter().copied().fold(0.0, f64::max)); 3];
    let line = Line {
        origin: &origin,
        direction: image,
    };
    line.cross(
        levels,
        Some(f64::NEG_INFINITY),
        f64::INFINITY,
        &mut vec![0.0; n],
        &mut |level, t, slope| {
            crossings[level] = (t.max(1.0), slope);
        },
    );
    let distance = crossings[1].0;
    let logs = DVector::from_fn(n, |i, _| origin[i] + distance * image[i]);
    let level = ln_sum(logs.iter().copied());
    let shares = logs.map(|x| (x - level).exp());
    let slope = shares
        .iter()
        .zip(image)
        .map(|(share, b)| share * b)
        .sum::<f64>();
    let ln_densities = crossings.map(|(t, _)| ln_phi(t) - slope.ln());
    (slope > 0.0).then_some(Mode {
        direction,
        distance,
        slope,
        ln_densities,
        weight: 0.0,
        shares,
        settled: false,
    })
}
