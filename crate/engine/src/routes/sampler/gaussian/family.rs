//! A *family* of lines draws a point from its proposal. It takes the line through that point with the
//! family's direction, or the ray through it from the family's pole.

use nalgebra::DVector;

use super::dot;
use super::measure::ln_measure;
use super::proposal::Proposal;

/// A narrowed factor is drawn 1 + this/(the number of factors) times as wide. With few factors that
/// costs little, and it keeps the weights in check where the tail's edge is far from a parabola.
const LESS_NARROW: f64 = 2.0;
/// A family gets lines in proportion to this power of its share of the tail, since the shares are rough.
const FLATTENING: f64 = 0.6;
/// This share of the lines is spread evenly, so that no family goes unsampled for a wrong share.
const EVEN: f64 = 0.15;

pub(super) enum Path {
    /// Lines with this unit direction.
    Parallel(DVector<f64>),
    /// Rays from this pole.
    Radial(DVector<f64>),
}

pub(super) struct Family {
    pub path: Path,
    pub mean: DVector<f64>,
    pub scales: DVector<f64>,
    /// The unit normal of a mirror in which the standard normals are reflected first.
    pub mirror: Option<DVector<f64>>,
    pub distance: f64,
    /// In a partition, where its tangent plane crosses its direction.
    pub plane: f64,
    /// The family's lines for each index: a power of 2, and at most 1.
    pub share: f64,
}

/// The mirror that reflects the first factor onto ±`axis`. Sobol points are most even in their first
/// coordinate, so that should be the one that matters most. `None` if the axis is 0.
pub(super) fn mirror_onto(axis: DVector<f64>) -> Option<DVector<f64>> {
    let mut normal = axis.try_normalize(1e-9)?;
    normal[0] += 1f64.copysign(normal[0]);
    Some(normal.normalize())
}

impl Family {
    pub fn new(path: Path, proposal: &Proposal, share: f64) -> Self {
        let widening = 1.0 + LESS_NARROW / proposal.scales.len() as f64;
        let scales = proposal.scales.map(|s| s.max(1.0).min(widening * s));
        let mean = proposal.mean.clone();
        Self {
            path,
            mean,
            scales,
            mirror: None,
            distance: proposal.distance(),
            plane: 0.0,
            share,
        }
    }

    /// The proposal's mean, moved along the lines to the plane through 0; or the pole.
    pub fn base(&self) -> DVector<f64> {
        match &self.path {
            Path::Parallel(direction) => &self.mean - direction * direction.dot(&self.mean),
            Path::Radial(pole) => pole.clone(),
        }
    }

    /// The direction, or the pole.
    pub fn vector(&self) -> &DVector<f64> {
        let (Path::Parallel(vector) | Path::Radial(vector)) = &self.path;
        vector
    }

    pub fn power(&self) -> f64 {
        match self.path {
            Path::Parallel(_) => 0.0,
            Path::Radial(_) => (self.mean.len() - 1) as f64,
        }
    }

    pub fn whole(&self) -> [f64; 2] {
        let is_ray = self.power() > 0.0;
        [if is_ray { 0.0 } else { f64::NEG_INFINITY }, f64::INFINITY]
    }

    /// Turns standard normals into a line: its origin's offset from the [`Self::base`], or a ray's
    /// direction.
    ///
    /// Returns where the line is nearest to 0, and the logarithm of its weight. The weight is the
    /// line's density under the factors' own law, over that under the proposal. It leaves out the
    /// integral of the factors' density along the line.
    pub fn place(&self, vector: &mut [f64], base: &[f64]) -> (f64, f64) {
        let (mean, scales) = (self.mean.as_slice(), self.scales.as_slice());
        if let Some(normal) = &self.mirror {
            let twice = 2.0 * dot(vector, normal.as_slice());
            (vector.iter_mut().zip(normal)).for_each(|(x, n)| *x -= twice * n);
        }
        vector.iter_mut().zip(scales).for_each(|(x, s)| *x *= s);
        // The squares and product of the direction and of the way from the origin to the mean, as
        // the proposal measures them.
        let products = |line: &dyn Fn(usize) -> (f64, f64)| {
            (0..mean.len()).fold([0.0; 4], |[a, b, c, own], j| {
                let (origin, direction) = line(j);
                let (u, m) = (direction / scales[j], (mean[j] - origin) / scales[j]);
                [a + u * u, b + u * m, c + m * m, own + origin * origin]
            })
        };
        let (nearest, [a, b, c, own]) = match &self.path {
            Path::Parallel(direction) => {
                let along = dot(vector, direction.as_slice());
                (vector.iter_mut().zip(direction)).for_each(|(x, d)| *x -= along * d);
                (0.0, products(&|j| (base[j] + vector[j], direction[j])))
            }
            Path::Radial(_) => {
                (0..mean.len()).for_each(|j| vector[j] += mean[j] - base[j]);
                let length = dot(vector, vector).sqrt();
                vector.iter_mut().for_each(|x| *x /= length);
                (-dot(vector, base), products(&|j| (base[j], vector[j])))
            }
        };
        let (power, [from, to]) = (self.power(), self.whole());
        let drawn = ln_measure(power, b / a.sqrt(), from, to)
            - 0.5 * ((power + 1.0) * a.ln() + c - b * b / a);
        (nearest, -0.5 * (own - nearest * nearest) - drawn)
    }
}

/// Each family's share of the lines, as a power of 2, from the logarithm of its share of the tail.
/// The first gets at least `least_for_first` times as many as the others together.
pub(super) fn allot(ln_shares: impl Iterator<Item = f64>, least_for_first: f64) -> Vec<f64> {
    let mut lines = DVector::from_vec(ln_shares.map(|ln| (FLATTENING * ln).exp()).collect());
    lines.add_scalar_mut(EVEN * lines.mean() + f64::MIN_POSITIVE);
    lines[0] = lines[0].max(least_for_first * (lines.sum() - lines[0]));
    lines /= lines.sum();
    let rounded = |share: &f64| share.log2().round().exp2();
    lines.iter().map(rounded).collect()
}
