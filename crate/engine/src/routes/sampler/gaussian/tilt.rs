//! A normal law that imitates the factors, given that Z is near a level.
//!
//! With X = μ + Lξ, it approximates the tilted density φ(ξ)·e^(−θZ), for the θ that centres Z on the
//! level. Gradients and curvatures are averaged over the law itself, since in many dimensions the
//! typical points are far from the most likely one. L is rotated to make the curvature diagonal,
//! which also orders the factors by their effect.

use nalgebra::{DMatrix, DVector};
use rand::Rng;

use crate::law::Side;
use crate::routes::sampler::kernels::{clamped_exp, normals};
use crate::routes::sampler::points::some_points;

/// The averages use this many points, and their mirror images.
const PILOT_PAIRS: usize = 128;
const MOST_STEPS: usize = 60;
/// The tilted density is skewed, so the law is made wider than its curvature says: it takes this
/// share of the curvature in the left tail, and this multiple in the right.
const NARROWING: f64 = 0.7;
const WIDENING: f64 = 2.0;

#[derive(Clone)]
pub(super) struct Tilt {
    pub mu: DVector<f64>,
    pub loadings: DMatrix<f64>,
    /// The law of ξ has this mean, and these standard deviations.
    pub mean: DVector<f64>,
    pub scales: DVector<f64>,
    /// The average gradient of Z in ξ, and the diagonal of the average Hessian of T, over T.
    pub gradient: DVector<f64>,
    pub curvature: DVector<f64>,
    theta: f64,
    /// The terms' weights in the curvature that the loadings make diagonal.
    frame: DVector<f64>,
    pilot: DMatrix<f64>,
}

/// The pilot's values of Z, and the terms' weights in the gradient and in the curvature.
struct Averages {
    levels: Vec<f64>,
    shares: DVector<f64>,
    weights: DVector<f64>,
}

impl Averages {
    fn level(&self) -> f64 {
        self.levels.iter().sum::<f64>() / self.levels.len() as f64
    }
}

impl Tilt {
    /// The untilted law, and a sample of Z from it.
    pub fn new(mu: DVector<f64>, loadings: DMatrix<f64>, rng: &mut impl Rng) -> (Self, Vec<f64>) {
        let (n, rank) = loadings.shape();
        let points = some_points(rank, PILOT_PAIRS, rng);
        let mut tilt = Self {
            mu,
            loadings,
            mean: DVector::zeros(rank),
            scales: DVector::repeat(rank, 1.0),
            gradient: DVector::zeros(rank),
            curvature: DVector::zeros(rank),
            theta: 0.0,
            frame: DVector::zeros(n),
            pilot: DMatrix::from_vec(rank, PILOT_PAIRS, normals(&points).collect()),
        };
        let Averages {
            levels, weights, ..
        } = tilt.averages();
        tilt.rotate(&weights);
        (tilt, levels)
    }

    /// Moves the law to this level.
    pub fn fit(&mut self, level: f64, side: Side) {
        match side {
            Side::Lower => self.lower(level),
            Side::Upper => self.raise(level),
        }
        self.differentiate(&self.averages());
    }

    /// Damped Newton steps from the last fit.
    fn lower(&mut self, level: f64) {
        let (mut damping, mut most, mut last_size) = (1.0f64, 1.0f64, f64::INFINITY);
        for _ in 0..MOST_STEPS {
            let averages = self.averages();
            if self.is_stale(&averages.weights) {
                self.rotate(&averages.weights);
            }
            self.differentiate(&averages);
            let theta = self
                .theta_for(level - averages.level())
                .max(0.6 * self.theta);
            let (step, scales) = self.proposal(theta);
            let size = step.component_div(&scales).norm()
                + scales.component_div(&self.scales).map(f64::ln).norm();
            if size > last_size {
                (damping, most) = ((0.5 * damping).max(0.1), (0.8 * most).max(0.3));
            } else {
                damping = most.min(1.3 * damping);
            }
            // The quadratic model holds while no term changes by much more than it already has.
            let allowed =
                (1.0 + 4.0 * self.loadings.amax()).max((&self.loadings * &self.mean).amax());
            let length = damping.min(allowed / (&self.loadings * &step).amax());
            self.mean += step * length;
            self.scales
                .zip_apply(&scales, |old, new| *old *= (new / *old).powf(length));
            self.theta += length * (theta - self.theta);
            last_size = size;
            if size < 0.15 {
                break;
            }
        }
    }

    /// Further Newton steps would pull the law toward a single term, and other lines see to those.
    /// So it keeps the untilted law's direction and curvature, and only the tilt is adjusted.
    fn raise(&mut self, level: f64) {
        self.mean.fill(0.0);
        self.scales.fill(1.0);
        self.theta = 0.0;
        let untilted = self.averages();
        self.differentiate(&untilted);
        self.theta = self.theta_for(level - untilted.level());
        (self.mean, self.scales) = self.proposal(self.theta);
    }

    fn averages(&self) -> Averages {
        let mut spread = self.pilot.clone();
        spread
            .column_iter_mut()
            .for_each(|mut point| point.component_mul_assign(&self.scales));
        let (centre, offsets) = (
            &self.mu + &self.loadings * &self.mean,
            &self.loadings * spread,
        );
        let n = centre.len();
        let (mut shares, mut squares) = (DVector::<f64>::zeros(n), DVector::<f64>::zeros(n));
        let (mut levels, mut terms) = (Vec::new(), vec![0.0; n]);
        for (offset, sign) in offsets
            .as_slice()
            .chunks_exact(n)
            .flat_map(|offset| [(offset, 1.0), (offset, -1.0)])
        {
            terms
                .iter_mut()
                .zip(&centre)
                .zip(offset)
                .for_each(|((x, centre), offset)| *x = centre + sign * offset);
            let top = terms.iter().copied().fold(f64::MIN, f64::max);
            terms.iter_mut().for_each(|x| *x = clamped_exp(*x - top));
            let total: f64 = terms.iter().sum();
            levels.push(top + total.ln());
            for ((share, square), term) in shares.iter_mut().zip(&mut squares).zip(&terms) {
                *share += term / total;
                *square += (term / total).powi(2);
            }
        }
        let count = levels.len() as f64;
        shares /= count;
        // A term that takes all or nothing by turns bends Z less than its mean share suggests. One
        // whose share varies widely meets a wall rather than a bowl, and is free on its other side.
        let weights = shares.zip_map(&(squares / count), |share, square| {
            let variation = (square / share / share).clamp(1.0, 1e3);
            (share + share * share - square) / (1.0 + 0.5 * variation.ln())
        });
        Averages {
            levels,
            shares,
            weights,
        }
    }

    fn differentiate(&mut self, averages: &Averages) {
        self.gradient = self.loadings.tr_mul(&averages.shares);
        for (curvature, column) in self.curvature.iter_mut().zip(self.loadings.column_iter()) {
            *curvature = column
                .iter()
                .zip(&averages.weights)
                .map(|(l, weight)| weight * l * l)
                .sum();
        }
    }

    /// A rotation costs n³, so a large model waits for one until the tilt is strong and far off.
    fn is_stale(&self, weights: &DVector<f64>) -> bool {
        let drift = (weights - &self.frame).lp_norm(1);
        match weights.len() {
            ..=64 => drift > 0.1,
            _ => drift > 0.5 && self.theta * self.curvature.mean() > 0.2,
        }
    }

    fn rotate(&mut self, weights: &DVector<f64>) {
        let gram = super::weighted_gram(&self.loadings, weights);
        let eigen = (&gram / gram.amax()).symmetric_eigen();
        let mut order: Vec<usize> = (0..self.mean.len()).collect();
        order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
        let rotation = DMatrix::from_fn(order.len(), order.len(), |i, j| {
            eigen.eigenvectors[(i, order[j])]
        });
        self.loadings = &self.loadings * &rotation;
        self.mean = rotation.tr_mul(&self.mean);
        self.scales = rotation
            .map(|entry| entry * entry)
            .tr_mul(&self.scales.map(|s| s.powi(-2)))
            .map(|p| p.sqrt().recip());
        self.frame = weights.clone();
    }

    /// The curvature of Z along a factor.
    pub fn bend(&self, j: usize) -> f64 {
        (self.curvature[j] - self.gradient[j].powi(2)).max(0.0)
    }

    /// Newton's step for the mean, and the scales, under the tilt `theta`.
    fn proposal(&self, theta: f64) -> (DVector<f64>, DVector<f64>) {
        let rank = self.mean.len();
        let stiffness = |j: usize| {
            1.0 + self.theta.max(0.0) * self.gradient[j].powi(2) + theta.max(0.0) * self.bend(j)
        };
        let step = DVector::from_fn(rank, |j, _| {
            -(self.mean[j] + theta * self.gradient[j]) / stiffness(j)
        });
        let scales = DVector::from_fn(rank, |j, _| {
            // Upward, 1/(1 − a) is cut short of its pole.
            let a = -theta * self.bend(j);
            if theta > 0.0 {
                (1.0 + NARROWING * (stiffness(j) - 1.0)).sqrt().recip()
            } else {
                (1.0 + WIDENING * a + a * a).sqrt()
            }
        });
        (step, scales)
    }

    /// The tilt that raises the mean of Z by `rise`, in the quadratic model.
    fn theta_for(&self, rise: f64) -> f64 {
        let (mut low, mut high) = (-60.0f64, 60.0f64);
        let mut theta = self.theta;
        for _ in 0..52 {
            let middle = 0.5 * (low + high);
            theta = middle.sinh();
            let (step, scales) = self.proposal(theta);
            let widening = |j: usize| self.bend(j) * (scales[j].powi(2) - self.scales[j].powi(2));
            let reached =
                self.gradient.dot(&step) + 0.5 * (0..step.len()).map(widening).sum::<f64>();
            *(if reached > rise { &mut low } else { &mut high }) = middle;
        }
        // The model may promise less than is asked, and then θ runs to its end.
        theta.min(
            30.0 * self
                .theta
                .abs()
                .max(self.curvature.sum().sqrt().recip())
                .max(self.curvature.sum().recip()),
        )
    }
}
