//! Drawing lines through the factors, and integrating the normal measure of the tail along each.

use std::ops::Range;
use std::sync::Arc;

use nalgebra::{DMatrix, DVector};

use super::controls::Controls;
use super::crossings::Pencil;
use super::family::{Family, Path};
use super::measure::ln_measure;
use super::{Factors, Gaussian};
use crate::base::{ln_add, ln_sum};
use crate::numeric::kernels::clamped_exp;
use crate::numeric::sobol::{branch, fill_point, to_normals};
use crate::numeric::special::ln_phi;
use crate::routes::sampler::{Question, RemotePart, Scheme, Tally, Wanted};

/// The lines that share one matrix product.
const BATCH: usize = 64;
/// Crossings are sought out to this multiple of a proposal's distance, and this much further. A cell
/// whose edges reach beyond that is halved for its width.
const WINDOW: (f64, f64) = (1.5, 9.0);
/// With this many factors the weights have a long tail that a sample seldom shows, so errors are
/// widened by the second share. That begins at half as many.
const MANY_FACTORS: f64 = 200.0;
const MANY_FACTORS_SAFETY: f64 = 0.5;

/// How several families divide a tail between them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sharing {
    /// Each answers for the points that lie furthest beyond its own tangent plane, so that its lines
    /// meet the edge squarely. That suits design points that are far apart.
    Partition,
    /// All have one direction and one set of scales, and a line is weighted by the mixture of their
    /// proposals: the balance heuristic of Veach and Guibas (1995).
    Mixture,
}

pub(super) struct Lines<'a> {
    question: &'a Question<'a>,
    factors: Arc<Factors>,
    families: Vec<Family>,
    sharing: Sharing,
    /// If there are several families, each has a score at ξ: its row of the matrix times ξ, plus its constant.
    scores: (DMatrix<f64>, Vec<f64>),
    seed: u32,
    pub controls: Option<Controls>,
    pub remote_parts: Vec<RemotePart>,
    /// The terms' signs and the edges, turned so that the tail is the upper one, in units of e^`ln_unit`.
    signs: &'a [f64],
    thresholds: Vec<f64>,
    ln_unit: f64,
}

impl<'a> Lines<'a> {
    pub fn new(
        model: &'a Gaussian,
        question: &'a Question,
        factors: Arc<Factors>,
        families: Vec<Family>,
        sharing: Sharing,
    ) -> Self {
        let score = |family: &Family| match (sharing, family.vector()) {
            // The logarithm of how often this family draws a line, relative to the first family.
            (Sharing::Mixture, direction) => {
                let precise = |vector: &DVector<f64>| {
                    vector.zip_map(&family.scales, |x, scale| x / (scale * scale))
                };
                let apart = precise(&(&family.mean - &families[0].mean));
                let along = precise(direction);
                let row = &apart - &along * (apart.dot(direction) / along.dot(direction));
                let constant =
                    family.share.ln() - 0.5 * row.dot(&(&family.mean + &families[0].mean));
                (row, constant)
            }
            (Sharing::Partition, direction) => (direction.clone(), -family.plane),
        };
        let several = families.iter().filter(|_| families.len() > 1);
        let (rows, constants): (Vec<_>, Vec<_>) = several.map(score).unzip();
        let rows = DMatrix::from_fn(rows.len(), factors.loadings.ncols(), |k, j| rows[k][j]);
        // Terms of both signs can be far larger than their sum.
        let least = (model.terms.sign()).map_or(factors.mu.max(), |_| f64::MIN);
        let ln_unit = (question.edges.iter()).fold(least, |most, x| x.abs().ln().max(most));
        let threshold = |x: &f64| question.side.sign() * x * (-ln_unit).exp();
        Self {
            question,
            sharing,
            scores: (rows, constants),
            factors,
            families,
            seed: model.seed,
            controls: None,
            remote_parts: Vec::new(),
            signs: &model.signs[question.side as usize],
            thresholds: question.edges.iter().map(threshold).collect(),
            ln_unit,
        }
    }

    fn outputs(&self) -> usize {
        match self.question.wanted {
            Wanted::Means => 1 + self.signs.len(),
            Wanted::Density => 2,
            _ => self.thresholds.len(),
        }
    }
}

/// The part of `range` on which a family has the highest score, from the scores at a line's origin
/// and their `rates` along it.
fn own_part(own: usize, scores: &[f64], rates: &[f64], mut range: [f64; 2]) -> [f64; 2] {
    for other in (0..rates.len()).filter(|other| *other != own) {
        let rate = rates[own] - rates[other];
        let tie = (scores[other] - scores[own]) / rate;
        match rate >= 0.0 {
            true => range[0] = range[0].max(tie),
            false => range[1] = range[1].min(tie),
        }
    }
    range
}

impl Scheme for Lines<'_> {
    fn cost(&self) -> f64 {
        let (n, rank) = self.factors.loadings.shape();
        let outputs = self.outputs() as f64;
        let is_radial = self.families[0].power() > 0.0;
        let (term, output) = [(70.0, 130.0), (200.0, 600.0)][usize::from(is_radial)];
        let product = 0.35 * ((n + self.scores.1.len()) * rank) as f64;
        let lines: f64 = self.families.iter().map(|family| family.share).sum();
        1e-6 * lines * (400.0 + product + term * n as f64 + output * outputs)
    }

    fn controls(&self) -> usize {
        self.controls.as_ref().map_or(0, Controls::len)
    }

    fn scatter_safety(&self) -> f64 {
        let share = self.factors.loadings.ncols() as f64 / MANY_FACTORS;
        1.0 + MANY_FACTORS_SAFETY * (2.0 * share - 1.0).clamp(0.0, 1.0)
    }

    fn remote_parts(&self) -> &[RemotePart] {
        &self.remote_parts
    }

    fn draw(&mut self, replicate: usize, indices: Range<u32>, tally: &mut Tally) {
        let mut lines = Vec::new();
        for (own, family) in self.families.iter().enumerate() {
            let seed = branch(branch(self.seed, replicate), own);
            // A share of less than one line is drawn with that probability.
            let count = |index: u32| {
                (family.share * f64::from(index) + f64::from(seed) / 2f64.powi(32)) as u32
            };
            lines
                .extend((count(indices.start)..count(indices.end)).map(|index| (own, index, seed)));
        }
        let mut walker = Walker::new(self);
        for batch in lines.chunks(BATCH) {
            // Each run of one family has a column for its base and one for its direction, and then its lines.
            let runs: Vec<_> = batch.chunk_by(|a, b| a.0 == b.0).collect();
            let rank = self.factors.loadings.ncols();
            let mut vectors = DMatrix::zeros(rank, batch.len() + 2 * runs.len());
            let mut columns = vectors.as_mut_slice().chunks_exact_mut(rank).enumerate();
            let mut placed = Vec::with_capacity(batch.len());
            for run in runs {
                let family = &self.families[run[0].0];

                let base = family.base();
                let [first, _] = [&base, family.vector()].map(|vector| {
                    let (index, column) = columns.next().expect("there is a column for it");
                    column.copy_from_slice(vector.as_slice());
                    index
                });
                let ln_volume = family.scales.map(f64::ln).sum() - family.share.ln();
                for ((own, index, seed), (column, vector)) in run.iter().zip(&mut columns) {
                    fill_point(vector, *index, *seed);
                    to_normals(vector);
                    let (nearest, ln_weight) = family.place(vector, base.as_slice());
                    placed.push(Line {
                        own: *own,
                        first,
                        column,
                        nearest,
                        ln_weight: ln_weight + ln_volume,
                    });
                }
            }
            let images = [&self.factors.loadings * &vectors, &self.scores.0 * &vectors];
            for line in placed {
                let ln_weight = walker.integrate(&line, &images);
                tally.add(replicate, ln_weight, &walker.outputs, &walker.controls);
            }
        }
    }
}

/// A line of a batch: its family, that one's first column and its own, and what [`Family::place`] gave.
#[derive(Clone, Copy)]
struct Line {
    own: usize,
    first: usize,
    column: usize,
    nearest: f64,
    ln_weight: f64,
}

/// Integrates along one line after another.
struct Walker<'a> {
    lines: &'a Lines<'a>,
    pencil: Pencil,
    /// The family that the pencil is set to, and the terms' logarithms at its base.
    current: usize,
    logs: Vec<f64>,
    /// For the last line: its terms at its origin, over those at the base; its outputs; its controls.
    factors: Vec<f64>,
    outputs: Vec<f64>,
    controls: Vec<f64>,
}

impl<'a> Walker<'a> {
    fn new(lines: &'a Lines) -> Self {
        Self {
            lines,
            pencil: Pencil::default(),
            current: usize::MAX,
            logs: Vec::new(),
            factors: vec![1.0; lines.signs.len()],
            outputs: vec![0.0; lines.outputs()],
            controls: vec![0.0; lines.controls()],
        }
    }

    /// Fills the outputs and controls, and returns the line's log weight. `terms` and `scores` are the
    /// batch's vectors times L, and times the families' rows.
    fn integrate(&mut self, line: &Line, [terms, scores]: &[DMatrix<f64>; 2]) -> f64 {
        let (question, thresholds) = (self.lines.question, &self.lines.thresholds);
        let (family, ln_unit) = (&self.lines.families[line.own], self.lines.ln_unit);
        let (own, first, nearest) = (line.own, line.first, line.nearest);
        let mut ln_weight = line.ln_weight;
        let (power, mut range) = (family.power(), family.whole());
        let (along, pole) = match &family.path {
            Path::Parallel(_) => (first + 1, None),
            Path::Radial(pole) => (line.column, Some(pole)),
        };
        let slopes = column(terms, along);
        if pole.is_some() || self.current != own {
            self.logs.clear();
            let at_base = self.lines.factors.mu.iter().zip(column(terms, first));
            self.logs.extend(at_base.map(|(mu, x)| mu + x - ln_unit));
            let further = pole.map_or(0.0, |pole| pole.norm() + 2.0 * power.sqrt());
            let reach = WINDOW.0 * family.distance.abs() + WINDOW.1 + further;
            let window = [range[0].max(-reach), reach];
            let (signs, precision) = (self.lines.signs, question.precision);
            (self.pencil).reset(signs, &self.logs, slopes, window, precision);
            self.current = own;
        }
        let residual = pole.is_none().then(|| column(terms, line.column));
        for (factor, r) in self.factors.iter_mut().zip(residual.unwrap_or_default()) {
            *factor = clamped_exp(*r);
        }
        if !self.lines.scores.1.is_empty() {
            let (of_base, of_line) = (column(scores, first), column(scores, line.column));
            let score = |k: usize| of_base[k] + of_line[k] + self.lines.scores.1[k];
            let at_origin = Vec::from_iter((0..of_base.len()).map(score));
            match self.lines.sharing {
                Sharing::Partition => {
                    range = own_part(own, &at_origin, column(scores, along), range)
                }
                Sharing::Mixture => ln_weight += at_origin[own] - ln_sum(&at_origin),
            }
        }
        self.outputs.fill(f64::NEG_INFINITY);
        let ln_term = |i: usize| self.logs[i] + residual.map_or(0.0, |r| r[i]);
        let stretch = |edge: usize, from: f64, to: f64| {
            let mut add = |j: usize, ln: f64| self.outputs[j] = ln_add(self.outputs[j], ln);
            add(edge, ln_measure(power, nearest, from, to));
            if question.wanted == Wanted::Means {
                for (i, b) in slopes.iter().enumerate() {
                    // e^(bz)·φ(z − a) is a multiple of φ(z − a − b).
                    let ln_multiple = ln_term(i) + ln_unit + b * (nearest + 0.5 * b);
                    add(
                        1 + i,
                        ln_multiple + ln_measure(power, nearest + b, from, to),
                    );
                }
            } else if question.wanted == Wanted::Density {
                let is_crossing = |z: &f64| range[0] < *z && *z < range[1];
                for z in [from, to].into_iter().filter(is_crossing) {
                    let rate = |(i, b): (usize, &f64)| b * (ln_term(i) + b * z).exp();
                    let slope = slopes.iter().enumerate().map(rate).sum::<f64>() / thresholds[0];
                    add(
                        1,
                        ln_phi(z - nearest) + power * z.max(1e-300).ln() - slope.abs().ln(),
                    );
                }
            }
        };
        (self.pencil).above(&self.factors, thresholds, range, stretch);
        if let Some(controls) = &self.lines.controls {
            controls.evaluate(&self.factors, clamped_exp(ln_weight), &mut self.controls);
        }
        ln_weight
    }
}

fn column(matrix: &DMatrix<f64>, index: usize) -> &[f64] {
    &matrix.as_slice()[index * matrix.nrows()..][..matrix.nrows()]
}
