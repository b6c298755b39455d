//! The random lines of a copula with more than three terms.
//!
//! There are three kinds: radial lines with the copula's own proportions; radial lines with
//! proportions fitted to the tail; and, on the right, *jumps*, which draw all terms but one and
//! solve for that one. They share each point by the balance heuristic.

use rand::rngs::Xoshiro256PlusPlus;

use super::dirichlet::Dirichlet;
use super::inverse_cdf::InverseCdf;
use super::joint::Joint;
use crate::law::Side;
use crate::model::Term;
use crate::numeric::special::{ln_add, ln_phi, ln_sub, ln_sum};
use crate::routes::sampler::kernels::clamped_exp;
use crate::routes::sampler::mixture::Mixture;
use crate::routes::sampler::points::some_points;
use crate::routes::sampler::profile::Nodes;
use crate::routes::sampler::sampled::{Crossing, Lines, aimed_level, balance, trial_weights};

const PLAIN: usize = 0;
const FITTED: usize = 1;
const JUMP: usize = 2;
/// The trials of one round of fitting, and how many of them must count for a step to be taken.
const TRIALS: usize = 512;
const FEWEST_EFFECTIVE: f64 = 25.0;

pub(super) struct CopulaLines {
    joint: Joint,
    side: Side,
    mixture: Mixture,
    fitted: Dirichlet,
    /// Which term jumps.
    jumpers: Mixture,
    /// The law of the other terms' ln R, given a typical jump.
    others: InverseCdf,
    /// ln (n − 1)! and ln (n − 2)!, the constants of the uniform laws of n and n − 1 proportions.
    ln_factorials: [f64; 2],
    /// A typical ln R at the lowest level.
    guess: f64,
}

impl CopulaLines {
    pub fn new(joint: Joint, kinds: &[Term], side: Side) -> Self {
        let n = joint.terms.len() as f64;
        Self {
            side,
            mixture: Mixture::new(&[]),
            fitted: Dirichlet::uniform(kinds),
            jumpers: Mixture::new(&[]),
            others: InverseCdf::default(),
            ln_factorials: [n, n - 1.0].map(libm::lgamma),
            guess: n.ln() + joint.generator.level(0.0),
            joint,
        }
    }

    fn aim_jumps(&mut self, z: f64) {
        let Joint {
            terms,
            radial,
            generator,
            ..
        } = &self.joint;
        let (n, mean) = (terms.len() as f64, ln_sum(terms.iter().map(|term| term.mu)));
        // What a term must reach if the others stay at their medians.
        let needed = |term: &Term| (ln_add(ln_sub(z, mean), term.mu) - term.mu) / term.sigma;
        let likelihoods: Vec<f64> = terms
            .iter()
            .map(|term| 0.8 * ln_phi(needed(term)))
            .collect();
        let total = ln_sum(likelihoods.iter().copied());
        self.jumpers = Mixture::of(
            likelihoods
                .iter()
                .map(|ln| (ln - total).exp() + 1e-3 / n)
                .collect(),
        );
        let jump = generator.level(0.9 * terms.iter().map(needed).fold(f64::INFINITY, f64::min));
        let ln_density = |radius: f64| {
            let whole = ln_add(radius, jump);
            radial.ln_scaled(whole) + (n - 1.0) * radius - n * whole
        };
        self.others = InverseCdf::new(&ln_density, jump + n.ln(), 0.01, 0.06 * n);
    }

    /// Fits the proportions to one level. Weights that are too uneven are flattened by a root.
    fn fit(&mut self, z: f64, rng: &mut Xoshiro256PlusPlus) {
        let dimension = self.dimension();
        for _ in 0..12 {
            let mut points = some_points(dimension, TRIALS, rng);
            let choice = self.mixture.shares[PLAIN] + 0.5 * self.mixture.shares[FITTED];
            points
                .iter_mut()
                .step_by(dimension)
                .for_each(|u| *u = choice);
            let mut weights = trial_weights(self, &points, z);
            for _ in 0..30 {
                let squares: f64 = weights.iter().map(|weight| weight * weight).sum();
                if weights.iter().sum::<f64>().powi(2) < FEWEST_EFFECTIVE * squares {
                    weights
                        .iter_mut()
                        .for_each(|weight| *weight = weight.powf(0.7));
                }
            }
            let trials: Vec<_> = points
                .chunks_exact(dimension)
                .map(|point| &point[1..])
                .zip(weights)
                .collect();
            if self.fitted.learn(&trials) < 0.3 {
                break;
            }
        }
    }

    /// How often radial lines have these proportions, given as logarithms, relative to their product.
    fn ln_radial_reach(&self, offsets: &[f64]) -> f64 {
        let (shares, fitted) = (
            &self.mixture.shares,
            self.fitted.ln_density(offsets) - offsets.iter().sum::<f64>(),
        );
        ln_add(
            shares[PLAIN].ln() + self.ln_factorials[0],
            shares[FITTED].ln() + fitted,
        )
    }

    /// The density of all levels but one, relative to the product of those n − 1 proportions, if
    /// their own radius is `others` and the whole one `radius`.
    fn ln_others(&self, others: f64, radius: f64) -> f64 {
        self.others.ln_density(others)
            + self.ln_factorials[1]
            + (self.joint.terms.len() - 1) as f64 * (radius - others)
    }

    /// How often jumps reach a point, on the scale of [`Self::ln_radial_reach`] times Z's slope; and
    /// the stand-in that this uses for [`Self::ln_others`], which is right for the largest jump.
    fn ln_jump_reach(&self, offsets: &[f64], radius: f64) -> (f64, f64) {
        let least = offsets.iter().copied().fold(f64::INFINITY, f64::min);
        let stand_in = self.ln_others(radius + (-least.exp()).ln_1p(), radius);
        let each = self
            .jumpers
            .shares
            .iter()
            .zip(&self.joint.pulls)
            .zip(offsets);
        let total: f64 = each
            .map(|((share, pull), offset)| share * pull * clamped_exp(least - offset))
            .sum();
        (
            (self.mixture.shares[JUMP] * total).ln() - least + stand_in,
            stand_in,
        )
    }

    fn trace_radial(
        &mut self,
        offsets: &mut [f64],
        levels: &[f64],
        found: &mut dyn FnMut(usize, f64),
    ) {
        let total = ln_sum(offsets.iter().copied());
        offsets.iter_mut().for_each(|offset| *offset -= total);
        let (ln_reach, mut guess) = (self.ln_radial_reach(offsets), self.guess);
        for (level, &z) in levels.iter().enumerate() {
            let Some((radius, slope)) = self.joint.cross(offsets, z, guess) else {
                continue;
            };
            let mut ln_reach = ln_reach + slope.ln();
            if self.side == Side::Upper {
                ln_reach = ln_add(ln_reach, self.ln_jump_reach(offsets, radius).0);
            }
            found(level, self.joint.radial.ln_scaled(radius) - ln_reach);
            self.guess = if level == 0 { radius } else { self.guess };
            guess = radius
                - levels
                    .get(level + 1)
                    .map_or(0.0, |next| ((next - z) / slope).min(20.0 + radius.abs()));
        }
    }

    /// `uniforms[jumper]` draws the others' radius.
    fn trace_jump(
        &mut self,
        jumper: usize,
        uniforms: &[f64],
        levels: &[f64],
        found: &mut dyn FnMut(usize, f64),
    ) {
        let others = self.others.quantile(uniforms[jumper]);
        let mut own: Vec<f64> = uniforms.iter().map(|u| -(-u).ln_1p()).collect();
        let scale = others - (own.iter().sum::<f64>() - own[jumper]).ln();
        own.iter_mut().for_each(|level| *level = level.ln() + scale);
        let Joint { terms, scores, .. } = &mut self.joint;
        // Each term's logarithm, and how fast it falls with its level.
        let mut log = |i: usize, level: f64| {
            let [x, slope, _] = scores.at(level);
            (terms[i].mu + terms[i].sigma * x, -terms[i].sigma * slope)
        };
        let mut logs: Vec<(f64, f64)> = own
            .iter()
            .enumerate()
            .map(|(i, level)| log(i, *level))
            .collect();
        logs[jumper].0 = f64::NEG_INFINITY;
        let rest = ln_sum(logs.iter().map(|log| log.0));
        let mut offsets = own.clone();
        for (level, &z) in levels.iter().enumerate().filter(|(_, z)| **z > rest) {
            let jump = ln_sub(z, rest);
            own[jumper] = self.joint.level_of(jumper, jump);
            logs[jumper] = (
                jump,
                -self.joint.terms[jumper].sigma * self.joint.scores.at(own[jumper])[1],
            );
            self.joint
                .pulls
                .iter_mut()
                .zip(&logs)
                .for_each(|(pull, (x, fall))| *pull = clamped_exp(x - z) * fall);
            let radius = ln_add(others, own[jumper]);
            offsets
                .iter_mut()
                .zip(&own)
                .for_each(|(offset, level)| *offset = level - radius);
            let (ln_jumps, stand_in) = self.ln_jump_reach(&offsets, radius);
            let ln_radial =
                self.ln_radial_reach(&offsets) + self.joint.pulls.iter().sum::<f64>().ln();
            let ln_reach = ln_add(ln_radial, ln_jumps) + self.ln_others(others, radius) - stand_in;
            found(level, self.joint.radial.ln_scaled(radius) - ln_reach);
        }
    }
}

impl Lines for CopulaLines {
    fn aim(&mut self, levels: &Nodes, rng: &mut Xoshiro256PlusPlus) {
        let aimed = aimed_level(levels, self.side);
        if self.side == Side::Upper {
            self.aim_jumps(aimed);
        }
        self.mixture = Mixture::of(if self.side == Side::Upper {
            vec![0.1, 0.6, 0.3]
        } else {
            vec![0.1, 0.9]
        });
        self.fit(aimed, rng);
        balance(self, aimed, rng);
    }

    fn mixture(&mut self) -> &mut Mixture {
        &mut self.mixture
    }

    fn dimension(&self) -> usize {
        self.joint.terms.len() + 1
    }

    fn cost(&self) -> f64 {
        2e3 + 400.0 * self.joint.terms.len() as f64
    }

    fn trace(&mut self, points: &[f64], levels: &[f64], found: &mut dyn FnMut(Crossing)) {
        let mut offsets = vec![0.0; self.joint.terms.len()];
        for (line, point) in points.chunks_exact(self.dimension()).enumerate() {
            let mut found = |level, ln| {
                found(Crossing {
                    line,
                    level,
                    ln,
                    factor: 1.0,
                })
            };
            let (choice, uniforms) = (point[0], &point[1..]);
            match self.mixture.pick(choice) {
                PLAIN => offsets
                    .iter_mut()
                    .zip(uniforms)
                    .for_each(|(offset, u)| *offset = (-(-u).ln_1p()).ln()),
                FITTED => self.fitted.draw(uniforms, &mut offsets),
                _ => {
                    let jumper = self
                        .jumpers
                        .pick((1.0 - choice) / self.mixture.shares[JUMP]);
                    self.trace_jump(jumper, uniforms, levels, &mut found);
                    continue;
                }
            }
            self.trace_radial(&mut offsets, levels, &mut found);
        }
    }
}
