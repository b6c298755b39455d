//! The ways in which the sum can be large: the local modes of the factors, given Z.
//!
//! At a mode, ξ points along Lᵀw, where w holds the terms' shares of the sum. Iterating that from
//! each term alone finds that term's own mode, or its sector's, or the one that all terms share.

use nalgebra::{DMatrix, DVector};

use super::line::Line;
use crate::special::{ln_phi, ln_sum};

/// Modes nearer to each other than this, in standard deviations, are one.
const SAME: f64 = 0.6;
/// A mode this much less likely than the best, in the logarithm, is dropped.
const UNLIKELY: f64 = 16.0;

pub(super) struct Mode {
    /// A unit vector of the factors.
    pub direction: DVector<f64>,
    /// How far along it the level lies, and Z's slope there.
    pub distance: f64,
    pub slope: f64,
    /// Roughly, the logarithm of the density of Z that it accounts for, at the lowest level, the
    /// one that was aimed at, and the highest.
    pub ln_weights: [f64; 3],
    shares: DVector<f64>,
    settled: bool,
}

impl Mode {
    fn is_near(&self, point: &DVector<f64>) -> bool {
        let mut squares = 0.0;
        self.direction.iter().zip(point).all(|(direction, other)| {
            squares += (self.distance * direction - other).powi(2);
            squares < SAME * SAME
        })
    }
}

/// The distinct modes at the middle one of three ascending levels, apart from any near `common`.
pub(super) fn modes(
    mu: &DVector<f64>,
    loadings: &DMatrix<f64>,
    levels: [f64; 3],
    common: &DVector<f64>,
) -> Vec<Mode> {
    let n = mu.len();
    let transposed = loadings.transpose();
    let variances = DVector::from_fn(n, |i, _| transposed.column(i).norm_squared());
    let mut modes: Vec<Mode> = Vec::new();
    let mut moving: Vec<Option<Mode>> = (0..n).map(|_| None).collect();
    let mut directions = transposed.clone();
    for rounds_left in (0..if n > 64 { 6 } else { 25 }).rev() {
        directions
            .column_iter_mut()
            .for_each(|mut direction| _ = direction.normalize_mut());
        let images = loadings * &directions;
        for ((before, direction), image) in moving
            .drain(..)
            .zip(directions.column_iter())
            .zip(images.column_iter())
        {
            let Some(mut mode) = along(
                mu,
                &variances,
                direction.into_owned(),
                image.as_slice(),
                &levels,
            ) else {
                continue;
            };
            let point = &mode.direction * mode.distance;
            mode.settled = before
                .is_some_and(|before| (before.direction * before.distance - &point).norm() < 0.1);
            if !modes.iter().any(|other| other.is_near(&point)) {
                modes.push(mode);
            }
        }
        if rounds_left == 0 || modes.iter().all(|mode| mode.settled) {
            break;
        }
        let (settled, rest): (Vec<Mode>, Vec<Mode>) =
            modes.into_iter().partition(|mode| mode.settled);
        directions = &transposed * DMatrix::from_fn(n, rest.len(), |i, k| rest[k].shares[i]);
        (modes, moving) = (settled, rest.into_iter().map(Some).collect());
    }
    let best: [f64; 3] = std::array::from_fn(|i| {
        modes
            .iter()
            .fold(f64::MIN, |best, mode| best.max(mode.ln_weights[i]))
    });
    for mode in &mut modes {
        mode.ln_weights
            .iter_mut()
            .zip(best)
            .for_each(|(ln, best)| *ln -= best);
    }
    modes.retain(|mode| mode.ln_weights.iter().any(|ln| *ln > -UNLIKELY) && !mode.is_near(common));
    modes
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
    let ln_weights = crossings.map(|(t, _)| ln_phi(t) - slope.ln());
    (slope > 0.0).then_some(Mode {
        direction,
        distance,
        slope,
        ln_weights,
        shares,
        settled: false,
    })
}
