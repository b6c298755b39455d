//! Lines for the right tail on which one term moves, and is integrated exactly, while the others are
//! drawn. Each term answers for the points at which it is furthest above its median, as in the estimator of
//! Asmussen and Kroese (2006).

use std::f64::consts::LN_2;
use std::ops::Range;

use super::curve::Curve;
use super::scores::Scores;
use super::{Copula, half_line};
use crate::base::{largest, ln_add, ln_sub, ln_sum};
use crate::model::Term;
use crate::numeric::kernels::clamped_exp;
use crate::numeric::sobol::{branch, fill_point};
use crate::routes::sampler::{Question, Scheme, Tally, Wanted};

/// The lines from which the law of the others' radius is fitted.
const PILOT_LINES: u32 = 16;
/// That law is this power of the pilot's average, which widens it for the lines that the pilot lacks.
const FLATTENING: f64 = 0.33;
/// The share of the lines that is spread evenly over the terms, however unlikely they are to jump.
const EVEN_SHARE: f64 = 0.2;
/// A term that may have any size is integrated from this normal score, which leaves out 1e-19.
const LOWEST_SCORE: f64 = -9.0;
/// A second term that rises part of the way is met only by chance. That gives the lines' values a long
/// tail which a sample seldom shows, so their scatter is taken this many times.
const SCATTER_SAFETY: f64 = 1.5;

pub(super) struct Jumps<'a> {
    copula: &'a Copula,
    question: &'a Question<'a>,
    scores: Scores,
    /// The running total of the probabilities with which the terms are picked.
    chances: Vec<f64>,
    /// Laws for the logarithm of the others' radius, fitted to the first edge and to the last.
    radii: Vec<Curve>,
}

/// A line's first three coordinates pick the term, the others' radius, and the points for the means.
const LEADING: usize = 3;

impl<'a> Jumps<'a> {
    pub fn new(copula: &'a Copula, question: &'a Question, scores: Scores) -> Self {
        let (terms, edges) = (&copula.each, question.edges);
        let logs = copula.ln_jump_masses(question.aimed).map(|ln| 0.8 * ln);
        let total = ln_sum(logs.clone());
        let chances = logs.scan(0.0, |sum, ln| {
            *sum += (1.0 - EVEN_SHARE) * (ln - total).exp() + EVEN_SHARE / terms.len() as f64;
            Some(*sum)
        });
        let mut jumps = Self {
            copula,
            question,
            scores,
            chances: chances.collect(),
            radii: Vec::new(),
        };
        let pilot = Vec::from_iter((0..PILOT_LINES).map(|index| jumps.place(index, copula.seed)));
        for x in [edges[0], edges[edges.len() - 1]] {
            // The radius matters from where all terms together reach the edge to where they are typical.
            let typical = (terms.len() as f64).ln() + copula.generator.ln_inverse(0.0);
            let offsets = &pilot[0].2[LEADING..];
            let (together, _) = jumps.scores.cross(terms, offsets, x.ln(), typical, 1e-4);
            let ln = |radius: f64| {
                let masses = pilot.iter().map(|(term, ln_weight, point)| {
                    let (rest, leading) = jumps.others(*term, &point[LEADING..], radius);
                    ln_weight + jumps.ln_mass(radius, jumps.highest(*term, rest, leading, x))
                });
                FLATTENING * masses.fold(f64::NEG_INFINITY, ln_add)
            };
            let span = [together.min(typical), together.max(typical)];
            let curve = Curve::new(ln, span, 0.1, 0.0, f64::INFINITY);
            jumps.radii.push(curve);
        }
        jumps
    }

    /// A line's term, the logarithm of its weight for that choice, and its coordinates, of which all
    /// but the leading ones are the logarithms of the others' proportions.
    fn place(&self, index: u32, seed: u32) -> (usize, f64, Vec<f64>) {
        let mut point = vec![0.0; LEADING + self.chances.len()];
        fill_point(&mut point, index, seed);
        let term = self.chances[..self.chances.len() - 1].partition_point(|sum| *sum < point[0]);
        let chance = self.chances[term] - self.chances[..term].last().unwrap_or(&0.0);
        let offsets = &mut point[LEADING..];
        offsets.iter_mut().for_each(|u| *u = -(-*u).ln_1p());
        let total: f64 = offsets[..term].iter().chain(&offsets[term + 1..]).sum();
        offsets.iter_mut().for_each(|y| *y = (*y / total).ln());
        (term, -chance.ln(), point)
    }

    /// The logarithms of the others' sum, and of the size from which the term has the largest excess
    /// over its median.
    fn others(&mut self, term: usize, offsets: &[f64], radius: f64) -> (f64, f64) {
        let (terms, ln_unit) = (&self.copula.each, self.question.aimed.ln());
        self.scores.ln_total(terms, offsets, radius);
        self.scores.logs[term] = f64::NEG_INFINITY;
        let (logs, size) = (&self.scores.logs, |ln: f64| clamped_exp(ln - ln_unit));
        let others = (0..terms.len()).filter(|other| *other != term);
        let excess = largest(others.map(|other| size(logs[other]) - size(terms[other].mu)));
        let ln_leading = (size(terms[term].mu) + excess).max(0.0).ln() + ln_unit;
        (ln_sum(logs), ln_leading)
    }

    /// The s below which the term has the largest excess, and takes the sum past x.
    fn highest(&self, term: usize, rest: f64, leading: f64, x: f64) -> f64 {
        let Term { mu, sigma, .. } = self.copula.each[term];
        let score = (ln_sub(x.ln(), rest).max(leading) - mu) / sigma;
        self.copula.generator.ln_inverse(score.max(LOWEST_SCORE))
    }

    /// The joint log density of the others' ln radius and the term's s.
    fn ln_density(&self, radius: f64, s: f64) -> f64 {
        let (n, whole) = (self.chances.len() as f64, ln_add(radius, s));
        self.copula.derivatives[1].ln_scaled(whole) + (n - 1.0) * (radius - whole) + (s - whole)
            - libm::lgamma(n - 1.0)
    }

    /// Its integral up to s, which is a difference of two values of ψ⁽ⁿ⁻¹⁾.
    fn ln_mass(&self, radius: f64, s: f64) -> f64 {
        let (others, whole) = (self.chances.len() as f64 - 1.0, ln_add(radius, s));
        let ln = |at: f64| {
            self.copula.derivatives[0].ln_scaled(at) + others * (radius - at) - libm::lgamma(others)
        };
        // Where that difference would cancel, the midpoint rule in y is right to 1e-9.
        let (all, midpoint) = (ln(radius), self.ln_density(radius, s - LN_2) + LN_2);
        if s < radius && midpoint < all - 9.0 {
            midpoint
        } else {
            ln_sub(all, ln(whole))
        }
    }
}

impl Scheme for Jumps<'_> {
    fn cost(&self) -> f64 {
        1e-6 * (6000.0 + 500.0 * self.chances.len() as f64)
    }

    fn scatter_safety(&self) -> f64 {
        SCATTER_SAFETY
    }

    fn draw(&mut self, replicate: usize, indices: Range<u32>, tally: &mut Tally) {
        let (edges, means) = (self.question.edges, self.question.wanted == Wanted::Means);
        for index in indices {
            let (term, ln_weight, point) = self.place(index, branch(self.copula.seed, replicate));
            let curve = &self.radii[usize::from(point[1] > 0.5)];
            let (radius, _) = curve.quantile((2.0 * point[1]).fract());
            let ln_drawn = ln_sum(self.radii.iter().map(|curve| curve.ln_density(radius))) - LN_2;
            let (rest, leading) = self.others(term, &point[LEADING..], radius);
            let ln_mass = |x: &f64| self.ln_mass(radius, self.highest(term, rest, leading, *x));
            let mut outputs = Vec::from_iter(edges.iter().map(ln_mass));
            if means {
                let highest = self.highest(term, rest, leading, edges[0]);
                let reach = (outputs[0] - self.ln_density(radius, highest)).exp();
                let (mut ln_mass, mut ln_own) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
                for (t, ln_step) in half_line(2.0 * reach.min(5.0), point[2]) {
                    let ln = ln_step + self.ln_density(radius, highest - t);
                    ln_mass = ln_add(ln_mass, ln);
                    let (own, _) = self.scores.log(&self.copula.each[term], highest - t);
                    ln_own = ln_add(ln_own, ln + own);
                }
                outputs = vec![ln_mass];
                outputs.extend(self.scores.logs.iter().map(|log| ln_mass + log));
                outputs[1 + term] = ln_own;
            }
            tally.add(replicate, ln_weight - ln_drawn, &outputs, &[]);
        }
    }
}
