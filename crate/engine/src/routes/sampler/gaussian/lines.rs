//! The lines of a Gaussian model: rays, and in the right tail a family of parallel lines for each mode.

use nalgebra::{DMatrix, DVector};
use rand::rngs::Xoshiro256PlusPlus;

use super::heuristic::Heuristic;
use super::line::Line;
use super::modes::{Mode, modes};
use super::radial::Radial;
use super::rays::Rays;
use super::tilt::Tilt;
use crate::law::Side;
use crate::numeric::special::ln_sum;
use crate::routes::sampler::kernels::normals;
use crate::routes::sampler::mixture::Mixture;
use crate::routes::sampler::profile::{NODES, Nodes};
use crate::routes::sampler::sampled::{Crossing, Lines, aimed_level, balance};

pub(super) struct GaussianLines {
    side: Side,
    tilt: Tilt,
    radial: Radial,
    rays: Rays,
    modes: Vec<Mode>,
    mixture: Mixture,
    /// Takes ξ to its *image*: X − μ, then ξ's component along each mode.
    map: DMatrix<f64>,
    /// The images of the modes' directions.
    mode_images: DMatrix<f64>,
    /// The rays' pole in ξ, its image with μ added, and Z there.
    pole: DVector<f64>,
    pole_image: DVector<f64>,
    at_pole: f64,
}

impl GaussianLines {
    pub fn new(tilt: Tilt, radial: Radial, side: Side) -> Self {
        let (map, mode_images, pole, pole_image) = Default::default();
        Self {
            side,
            tilt,
            radial,
            rays: Rays::default(),
            modes: Vec::new(),
            mixture: Mixture::new(&[]),
            map,
            mode_images,
            pole,
            pole_image,
            at_pole: 0.0,
        }
    }

    /// Draws a line, and fills `vector` with a ray's direction or a parallel line's origin, in ξ.
    fn draw(&self, point: &[f64], vector: &mut [f64]) -> Draw {
        let uniforms = &point[point.len() - vector.len()..];
        vector
            .iter_mut()
            .zip(normals(uniforms))
            .for_each(|(x, normal)| *x = normal);
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        if let Some(mode) = self.mixture.pick(point[0]).checked_sub(1) {
            let direction = self.modes[mode].direction.as_slice();
            let along = dot(vector, direction);
            vector
                .iter_mut()
                .zip(direction)
                .for_each(|(x, d)| *x -= along * d);
            return Draw::Parallel { mode };
        }
        let pole = self.rays.pole.as_slice();
        vector.iter_mut().zip(pole).for_each(|(x, p)| *x -= p);
        let distance = dot(vector, vector).sqrt();
        let (nearest, inverse) = (-dot(vector, pole) / distance, distance.recip());
        vector
            .iter_mut()
            .zip(self.tilt.scales.as_slice())
            .for_each(|(x, scale)| *x *= scale * inverse);
        Draw::Ray { distance, nearest }
    }
}

enum Draw {
    /// A ray through a point at this `distance` from the pole. It is `nearest` to the mean at that one.
    Ray {
        distance: f64,
        nearest: f64,
    },
    Parallel {
        mode: usize,
    },
}

impl Lines for GaussianLines {
    fn aim(&mut self, levels: &Nodes, rng: &mut Xoshiro256PlusPlus) {
        let aimed = aimed_level(levels, self.side);
        self.tilt.fit(aimed, self.side);
        self.rays = Rays::new(&self.tilt);
        let Tilt {
            mu, loadings, mean, ..
        } = &self.tilt;
        if self.side == Side::Upper {
            self.modes = modes(mu, loadings, [levels[0], aimed, levels[NODES - 1]], mean);
        }
        let (n, rank) = loadings.shape();
        let directions =
            DMatrix::from_fn(rank, self.modes.len(), |j, k| self.modes[k].direction[j]);
        self.map = DMatrix::from_fn(n + self.modes.len(), rank, |i, j| {
            if i < n {
                loadings[(i, j)]
            } else {
                directions[(j, i - n)]
            }
        });
        self.mode_images = &self.map * directions;
        self.pole = mean + self.rays.pole.component_mul(&self.tilt.scales);
        self.pole_image = &self.map * &self.pole;
        self.pole_image
            .iter_mut()
            .zip(mu)
            .for_each(|(x, mu)| *x += mu);
        self.at_pole = ln_sum(self.pole_image.as_slice()[..n].iter().copied());
        self.mixture = Mixture::new(
            &self
                .modes
                .iter()
                .map(|mode| mode.weight)
                .collect::<Vec<f64>>(),
        );
        balance(self, aimed, rng);
    }

    fn mixture(&mut self) -> &mut Mixture {
        &mut self.mixture
    }

    fn dimension(&self) -> usize {
        self.map.ncols() + usize::from(!self.modes.is_empty())
    }

    fn cost(&self) -> f64 {
        let (rows, rank) = self.map.shape();
        1e3 + rows as f64 * (70.0 + 0.2 * rank as f64)
    }

    fn trace(&mut self, points: &[f64], levels: &[f64], found: &mut dyn FnMut(Crossing)) {
        let (n, rank) = self.tilt.loadings.shape();
        let mut vectors = DMatrix::zeros(rank, points.len() / self.dimension());
        let each = points
            .chunks_exact(self.dimension())
            .zip(vectors.as_mut_slice().chunks_exact_mut(rank));
        let draws: Vec<Draw> = each
            .map(|(point, vector)| self.draw(point, vector))
            .collect();
        let images = &self.map * &vectors;
        let slopes =
            std::iter::once(self.rays.slope).chain(self.modes.iter().map(|mode| mode.slope));
        let mut walk = Walk {
            lines: self,
            heuristic: Heuristic::new(slopes.collect(), &self.mixture.shares),
            levels,
            terms: vec![0.0; n],
            found,
        };
        let mut origin = self.pole_image.clone();
        for (line, draw) in draws.into_iter().enumerate() {
            let (vector, image) = (column(&vectors, line), column(&images, line));
            match draw {
                Draw::Ray { distance, nearest } => walk.ray(line, vector, image, distance, nearest),
                Draw::Parallel { mode } => {
                    origin.as_mut_slice().copy_from_slice(image);
                    origin
                        .iter_mut()
                        .zip(&self.tilt.mu)
                        .for_each(|(x, mu)| *x += mu);
                    walk.parallel(line, mode, vector, origin.as_slice());
                }
            }
        }
    }
}

/// What following the lines of one batch needs.
struct Walk<'a> {
    lines: &'a GaussianLines,
    heuristic: Heuristic,
    levels: &'a [f64],
    terms: Vec<f64>,
    found: &'a mut dyn FnMut(Crossing),
}

impl Walk<'_> {
    /// Follows the ray whose direction in ξ is `vector`.
    fn ray(&mut self, line: usize, vector: &[f64], image: &[f64], distance: f64, nearest: f64) {
        let GaussianLines {
            rays,
            radial,
            pole,
            pole_image,
            at_pole,
            ..
        } = self.lines;
        let (origin, modes_origin) = pole_image.as_slice().split_at(self.terms.len());
        let (direction, modes_direction) = image.split_at(self.terms.len());
        let (ln_constant, correction) = (
            rays.ln_constant(radial, nearest),
            radial.ln_correction(nearest),
        );
        let size = Square::of(pole.iter().copied().zip(vector.iter().copied()));
        Line { origin, direction }.cross(
            self.levels,
            Some(*at_pole),
            distance,
            &mut self.terms,
            &mut |level, r, slope| {
                let ln_ray = rays.ln_estimate(ln_constant, r, size.at(r));
                let (ln, factor) =
                    self.heuristic
                        .estimate(0, [modes_origin, modes_direction], r, ln_ray);
                (self.found)(Crossing {
                    line,
                    level,
                    ln: ln - correction,
                    factor: factor / slope,
                });
            },
        );
    }

    /// Follows the line along a mode whose origin in ξ is `vector`.
    fn parallel(&mut self, line: usize, mode: usize, vector: &[f64], image: &[f64]) {
        let GaussianLines {
            rays,
            radial,
            pole,
            tilt,
            modes,
            mode_images,
            ..
        } = self.lines;
        let (origin, modes_origin) = image.split_at(self.terms.len());
        let (direction, modes_direction) = column(mode_images, mode).split_at(self.terms.len());
        let Mode {
            direction: along,
            distance,
            ..
        } = &modes[mode];
        let size = Square::of(vector.iter().copied().zip(along.iter().copied()));
        // The same line in η, seen from the pole.
        let seen = (0..vector.len()).map(|j| {
            (
                (vector[j] - pole[j]) / tilt.scales[j],
                along[j] / tilt.scales[j],
            )
        });
        let from_pole = Square::of(seen.clone());
        let toward = seen.zip(&rays.pole).fold((0.0, 0.0), |sum, ((x, b), p)| {
            (sum.0 - x * p, sum.1 - b * p)
        });
        Line { origin, direction }.cross(
            self.levels,
            None,
            *distance,
            &mut self.terms,
            &mut |level, t, slope| {
                let r = from_pole.at(t).sqrt();
                let ln_constant = rays.ln_constant(radial, (toward.0 + t * toward.1) / r);
                let ln_ray = rays.ln_estimate(ln_constant, r, size.at(t));
                let (ln, factor) =
                    self.heuristic
                        .estimate(mode + 1, [modes_origin, modes_direction], t, ln_ray);
                (self.found)(Crossing {
                    line,
                    level,
                    ln,
                    factor: factor / slope,
                });
            },
        );
    }
}

fn column(matrix: &DMatrix<f64>, index: usize) -> &[f64] {
    &matrix.as_slice()[index * matrix.nrows()..][..matrix.nrows()]
}

/// |origin + t·direction|², as a polynomial in t.
struct Square([f64; 3]);

impl Square {
    /// From each coordinate of the origin and of the direction.
    fn of(line: impl Iterator<Item = (f64, f64)>) -> Self {
        Self(line.fold([0.0; 3], |sum, (x, b)| {
            [sum[0] + x * x, sum[1] + x * b, sum[2] + b * b]
        }))
    }

    fn at(&self, t: f64) -> f64 {
        self.0[0] + t * (2.0 * self.0[1] + t * self.0[2])
    }
}
