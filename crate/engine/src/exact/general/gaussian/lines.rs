//! The lines of a Gaussian model: rays, and in the right tail a family of parallel lines for each mode.
//!
//! A point of a level set could have been reached by any family. Its weight is shared among them in
//! proportion to how often each reaches it (Veach and Guibas's balance heuristic, with Z's slope
//! along each family taken as constant). Any such sharing leaves the estimate unbiased.

use nalgebra::{DMatrix, DVector};
use rand::rngs::Xoshiro256PlusPlus;

use super::line::Line;
use super::modes::{Mode, modes};
use super::radial::Radial;
use super::rays::Rays;
use super::tilt::Tilt;
use crate::exact::Side;
use crate::exact::general::exp::clamped_exp;
use crate::exact::general::mixture::Mixture;
use crate::exact::general::profile::{NODES, Nodes};
use crate::exact::general::sampled::{Crossing, Lines, aimed_level, balance};
use crate::special::{LN_SQRT_2PI, ln_sum, norm_quantile};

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
}

impl GaussianLines {
    pub fn new(tilt: Tilt, radial: Radial, side: Side) -> Self {
        let (map, mode_images) = Default::default();
        Self {
            side,
            tilt,
            radial,
            rays: Rays::default(),
            modes: Vec::new(),
            mixture: Mixture::new(&[]),
            map,
            mode_images,
        }
    }

    /// The estimate at a crossing of family `own`, as a logarithm and a factor, but for Z's slope.
    /// `ln_ray` is the rays' estimate there, and `components` are ξ's along the modes.
    fn shared(
        &self,
        own: usize,
        ln_ray: f64,
        components: &[f64],
        scratch: &mut [f64],
    ) -> (f64, f64) {
        // A mode's lines count from about 2.3 standard deviations out. Nearer in, the rays do better,
        // as all of them come from one net of points.
        let gate = |t: f64| {
            let fourth = if t > 0.0 { (t * t) * (t * t) } else { 0.0 };
            fourth / (30.0 + fourth)
        };
        let farthest = components
            .iter()
            .fold(0.0, |most, &t| if t > most { t } else { most });
        let top = (0.5 * farthest * farthest).max(-ln_ray - LN_SQRT_2PI);
        for (reach, &t) in scratch.iter_mut().zip(components) {
            *reach = gate(t) * clamped_exp(0.5 * t * t - top);
        }
        let others = scratch
            .iter()
            .zip(&self.modes)
            .zip(&self.mixture.shares[1..]);
        let total = others
            .map(|((reach, mode), share)| reach * mode.slope * share)
            .sum::<f64>()
            + self.mixture.shares[0] * self.rays.slope * clamped_exp(-ln_ray - LN_SQRT_2PI - top);
        let own = own.checked_sub(1).map_or(self.rays.slope, |k| {
            self.modes[k].slope * gate(components[k])
        });
        (-top - LN_SQRT_2PI, own / total)
    }
}

/// The coefficients of |`origin` + t·`direction`|², from the constant up.
fn square(origin: &DVector<f64>, direction: &DVector<f64>) -> [f64; 3] {
    [
        origin.norm_squared(),
        2.0 * origin.dot(direction),
        direction.norm_squared(),
    ]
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
        let Tilt {
            mu, mean, scales, ..
        } = &self.tilt;
        let (n, rank, dimension) = (mu.len(), mean.len(), self.dimension());
        let families: Vec<usize> = points
            .chunks_exact(dimension)
            .map(|u| self.mixture.pick(u[0]))
            .collect();
        // A ray's direction, or a line's origin, in ξ; and the distance of a ray's point from the pole.
        let mut vectors = DMatrix::from_fn(rank, families.len(), |j, line| {
            norm_quantile(points[(line + 1) * dimension - rank + j])
        });
        let mut rays = vec![(0.0, 0.0); families.len()];
        for ((mut vector, family), ray) in vectors.column_iter_mut().zip(&families).zip(&mut rays) {
            if let Some(k) = family.checked_sub(1) {
                let direction = &self.modes[k].direction;
                vector.axpy(-vector.dot(direction), direction, 1.0);
            } else {
                vector -= &self.rays.pole;
                *ray = (vector.normalize_mut(), -vector.dot(&self.rays.pole));
                vector.component_mul_assign(scales);
            }
        }
        let images = &self.map * &vectors;
        let pole = mean + self.rays.pole.component_mul(scales);
        let mut pole_image = &self.map * &pole;
        pole_image.iter_mut().zip(mu).for_each(|(x, mu)| *x += mu);
        let at_pole = ln_sum(pole_image.iter().take(n).copied());
        let (mut vector, mut moved, mut turned) = (pole.clone(), pole.clone(), pole.clone());
        let mut origin = pole_image.clone();
        let mut terms = vec![0.0; n];
        let (mut components, mut scratch) =
            (vec![0.0; self.modes.len()], vec![0.0; self.modes.len()]);
        for (line, &family) in families.iter().enumerate() {
            vector.copy_from(&vectors.column(line));
            let image = images.column(line);
            let mut shared = |origin: &[f64], direction: &[f64], t: f64, ln_ray: f64| {
                components
                    .iter_mut()
                    .zip(&origin[n..])
                    .zip(&direction[n..])
                    .for_each(|((c, x), b)| *c = x + t * b);
                self.shared(family, ln_ray, &components, &mut scratch)
            };
            let at = |c: &[f64; 3], t: f64| c[0] + t * (c[1] + t * c[2]);
            let Some(k) = family.checked_sub(1) else {
                let (distance, a) = rays[line];
                let (origin, direction) = (pole_image.as_slice(), image.as_slice());
                let ln_constant = self.rays.ln_constant(&self.radial, a);
                let (correction, size) = (self.radial.ln_correction(a), square(&pole, &vector));
                let ray = Line {
                    origin: &origin[..n],
                    direction: &direction[..n],
                };
                ray.cross(
                    levels,
                    Some(at_pole),
                    distance,
                    &mut terms,
                    &mut |level, r, slope| {
                        let ln_ray = self.rays.ln_estimate(ln_constant, r, at(&size, r));
                        let (ln, factor) = if self.modes.is_empty() {
                            (ln_ray, 1.0)
                        } else {
                            shared(origin, direction, r, ln_ray)
                        };
                        found(Crossing {
                            line,
                            level,
                            ln: ln - correction,
                            factor: factor / slope,
                        });
                    },
                );
                continue;
            };
            let mode = &self.modes[k];
            origin.copy_from(&image);
            origin.iter_mut().zip(mu).for_each(|(x, mu)| *x += mu);
            // The same line in η, seen from the pole.
            for j in 0..rank {
                moved[j] = (vector[j] - pole[j]) / scales[j];
                turned[j] = mode.direction[j] / scales[j];
            }
            let (size, from_pole) = (square(&vector, &mode.direction), square(&moved, &turned));
            let toward = [
                -moved.dot(&self.rays.pole),
                -turned.dot(&self.rays.pole),
                0.0,
            ];
            let direction = self.mode_images.column(k);
            let (origin, direction) = (origin.as_slice(), direction.as_slice());
            let parallel = Line {
                origin: &origin[..n],
                direction: &direction[..n],
            };
            parallel.cross(
                levels,
                None,
                mode.distance,
                &mut terms,
                &mut |level, t, slope| {
                    let r = at(&from_pole, t).sqrt();
                    let ln_constant = self.rays.ln_constant(&self.radial, at(&toward, t) / r);
                    let (ln, factor) = shared(
                        origin,
                        direction,
                        t,
                        self.rays.ln_estimate(ln_constant, r, at(&size, t)),
                    );
                    found(Crossing {
                        line,
                        level,
                        ln,
                        factor: factor / slope,
                    });
                },
            );
        }
    }
}
