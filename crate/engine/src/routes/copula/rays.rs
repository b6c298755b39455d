//! Lines on which the proportions are fixed, and the radius is integrated exactly.

use std::ops::Range;

use super::curve::Curve;
use super::scores::Scores;
use super::tilt::Tilt;
use super::{Copula, half_line};
use crate::base::{ln_add, ln_sum};
use crate::law::Side;
use crate::numeric::sobol::{branch, fill_point};
use crate::routes::sampler::{Question, RemotePart, Scheme, Tally, Wanted};

/// The radial density is followed until it is this many e-folds above that of the typical line.
const RISE: f64 = 60.0;
/// It may be this many times less accurate than a crossing, since its errors cancel in an integral.
const ROUGHER: f64 = 30.0;
/// Untilted lines are tried down to a mass of e^this.
const DEEPEST_UNTILTED: f64 = -25.0;

pub(super) struct Rays<'a> {
    copula: &'a Copula,
    question: &'a Question<'a>,
    scores: Scores,
    tilt: Tilt<'a>,
    /// The density of ln R, and a typical line's ln R at each edge.
    radial: Curve,
    typical: Vec<f64>,
    /// On the right, untilted lines meet a tail that one term reaches alone only by chance.
    jumps: Option<RemotePart>,
}

impl<'a> Rays<'a> {
    pub fn new(copula: &'a Copula, question: &'a Question, tilt: Tilt<'a>) -> Option<Self> {
        let (mut scores, last) = (Scores::new(copula.generator), question.edges.len() - 1);
        let edges = question.edges.iter();
        let typical: Vec<f64> = edges.map(|x| tilt.typical(&mut scores, *x).0).collect();
        let span = [typical[0].min(typical[last]), typical[0].max(typical[last])];
        let accuracy = (ROUGHER * question.precision).max(1e-7);
        let dip = copula.deepest_dip();
        let radial = Curve::new(|s| copula.ln_radial(s), span, accuracy, dip, RISE);
        let ln_mass = radial.ln_integral(question.side.other(), typical[last]);
        let ln_jump = ln_sum(copula.ln_jump_masses(question.edges[last]));
        let (share, chance) = ((ln_jump - ln_add(ln_jump, ln_mass)).exp(), ln_jump.exp());
        let may_miss = tilt.is_none() && question.side == Side::Upper;
        let is_hopeless =
            tilt.is_none() && question.wanted != Wanted::Body && ln_mass < DEEPEST_UNTILTED;
        (!is_hopeless).then_some(Self {
            copula,
            question,
            scores,
            tilt,
            radial,
            typical,
            jumps: may_miss.then_some(RemotePart { share, chance }),
        })
    }

    /// Replaces a line's log mass beyond `radius` by that and each term's mean, from points beyond it.
    fn add_means(&mut self, offsets: &[f64], radius: f64, shift: f64, outputs: &mut [f64]) {
        let ln_density = |s: f64| self.radial.ln_density(s) + self.radial.ln_total();
        // The mass over the density is about how far the tail reaches, and its slowest rate is 1/θ.
        let reach = (outputs[0] - ln_density(radius)).exp();
        let scale = 2.0 * reach.min(10.0 + 2.0 * self.copula.generator.theta.abs());
        outputs.fill(f64::NEG_INFINITY);
        for (t, ln_step) in half_line(scale, shift) {
            let s = radius - self.question.side.sign() * t;
            let ln = ln_step + ln_density(s);
            if ln > f64::NEG_INFINITY {
                self.scores.ln_total(&self.copula.each, offsets, s);
                let logs = [0.0].iter().chain(&self.scores.logs);
                for (output, log) in outputs.iter_mut().zip(logs) {
                    *output = ln_add(*output, ln + log);
                }
            }
        }
    }
}

impl Scheme for Rays<'_> {
    fn cost(&self) -> f64 {
        let each = if self.tilt.is_none() { 900.0 } else { 1050.0 };
        1e-6 * (3000.0 + each * self.copula.each.len() as f64)
    }

    fn remote_parts(&self) -> &[RemotePart] {
        self.jumps.as_slice()
    }

    fn draw(&mut self, replicate: usize, indices: Range<u32>, tally: &mut Tally) {
        let (question, terms) = (self.question, &self.copula.each);
        let means = usize::from(question.wanted == Wanted::Means);
        let mut point = vec![0.0; terms.len() + means];
        let mut outputs = vec![0.0; question.edges.len() + means * terms.len()];
        for index in indices {
            fill_point(&mut point, index, branch(self.copula.seed, replicate));
            let (offsets, shift) = point.split_at_mut(terms.len());
            let ln_weight = self.tilt.draw(offsets);
            // Each crossing is guessed from how far the last two were from the typical line's.
            let (mut radius, mut apart, mut drift) = (0.0, 0.0, 0.0);
            for (j, (x, typical)) in question.edges.iter().zip(&self.typical).enumerate() {
                let (guess, precision) = (typical + apart + drift, question.precision);
                (radius, _) = self.scores.cross(terms, offsets, x.ln(), guess, precision);
                drift = if j > 0 { radius - typical - apart } else { 0.0 };
                apart = radius - typical;
                outputs[j] = self.radial.ln_integral(question.side.other(), radius);
            }
            if let [shift] = shift {
                self.add_means(offsets, radius, *shift, &mut outputs);
            }
            tally.add(replicate, ln_weight, &outputs, &[]);
        }
    }
}
