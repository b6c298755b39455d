//! Lines on which the proportions are fixed, and the radius is integrated exactly.
//!
//! In a tail, the proportions are those of independent yᵢ with the densities exp(−λy ± θ·termᵢ(y)),
//! which is the tail's law to first order.

use std::ops::Range;

use super::curve::Curve;
use super::scores::Scores;
use super::{Copula, half_line};
use crate::base::{Result, ln_add, ln_sub, ln_sum, progress};
use crate::law::Side;
use crate::model::Term;
use crate::numeric::sobol::{branch, fill_point};
use crate::numeric::special::ln_norm_cdf;
use crate::routes::sampler::{Question, RemotePart, Scheme, Tally};

/// A kind of term is represented by this many quantiles while the tilt is fitted.
const QUANTILES: usize = 16;
const MOST_ROUNDS: usize = 8;
/// The tilted densities are raised to the power 1/(1 + this/√n), which keeps the weights from being
/// heavy-tailed, at about the same cost for any number of terms.
const TEMPERING: f64 = 1.1;
/// On the right, this many terms of a line are spread evenly over the s of a jump, out to
/// `JUMP_MARGIN` normal scores past that of the tail itself.
const JUMPS: f64 = 0.5;
const JUMP_MARGIN: f64 = 2.0;
/// The radial density is followed until it is this many e-folds above that of the typical line.
const RISE: f64 = 60.0;
/// Untilted lines are tried down to a mass of e^this.
const DEEPEST_PLAIN: f64 = -25.0;

/// The tilted law of one kind's s, with the mean of its y, and that mean's square over its variance.
struct Tilted {
    curve: Curve,
    ln_mean: f64,
    shape: f64,
}

pub(super) struct Rays<'a> {
    copula: &'a Copula,
    question: &'a Question<'a>,
    scores: Scores,
    tilts: Vec<Tilted>,
    /// The density of ln R, and a typical line's ln R at each edge.
    radial: Curve,
    typical: Vec<f64>,
    jumps: Option<RemotePart>,
}

fn exponential(u: f64) -> f64 {
    -(-u).ln_1p()
}

impl<'a> Rays<'a> {
    pub fn new(
        copula: &'a Copula,
        question: &'a Question,
        mut scores: Scores,
        is_tilted: bool,
    ) -> Result<Option<Self>> {
        let (kinds, n, sign) = (
            copula.terms.kinds(),
            copula.each.len() as f64,
            question.side.sign(),
        );
        let ln_radial = |s: f64| copula.derivatives[1].ln_scaled(s) - libm::lgamma(n);
        // The typical line has each kind at its quantiles, with a share of its weight at each.
        // None is further out than n terms would reach.
        let least = 0.7 / n;
        let uniforms =
            (0..QUANTILES).map(|k| ((k as f64 + 0.5) / QUANTILES as f64).clamp(least, 1.0 - least));
        let share = |kind: &Term| (kind.copies as f64 / QUANTILES as f64).ln();
        let parts: Vec<Term> = kinds
            .iter()
            .flat_map(|kind| {
                [Term {
                    mu: kind.mu + share(kind),
                    ..*kind
                }; QUANTILES]
            })
            .collect();
        let mut offsets: Vec<f64> = kinds
            .iter()
            .flat_map(|_| uniforms.clone().map(|u| exponential(u).ln()))
            .collect();
        let ln_radius = |offsets: &[f64]| {
            ln_sum(
                offsets
                    .iter()
                    .enumerate()
                    .map(|(i, s)| s + share(&kinds[i / QUANTILES])),
            )
        };
        let (aimed, mut tilts, mut shift) = (
            question.aimed().ln(),
            Vec::new(),
            copula.generator.level(0.0),
        );
        let (mut tilt, mut outermost) = (f64::NAN, None);
        let temper = (1.0 + TEMPERING / n.sqrt()).recip();
        for _ in 0..MOST_ROUNDS * usize::from(is_tilted) {
            progress::advance(0.05 * kinds.len() as f64)?;
            let slope;
            (shift, slope) = scores.cross(&parts, &offsets, aimed, shift, 1e-8);
            // The tail's log mass changes with ln R at about this rate. On the right, a rate near n
            // would pile the tilted law onto single terms, which the jumps see to.
            let radius = ln_radius(&offsets) + shift;
            let rate =
                (sign * (ln_radial(radius + 0.01) - ln_radial(radius - 0.01)) / 0.02).max(0.0);
            let rate = if sign > 0.0 { rate.min(0.6 * n) } else { rate };
            if !(rate / slope).is_finite() || (rate / -slope - tilt).abs() < 0.03 * tilt {
                break;
            }
            tilt = rate / -slope;
            let (ln_lambda, least) = ((n - sign * rate).ln() - radius, radius - 2.0 * n.ln() - 1.0);
            // On the right, a term may jump to about the normal score of the whole tail.
            let jump = *outermost.get_or_insert_with(|| {
                copula
                    .generator
                    .level(JUMP_MARGIN + (-2.0 * ln_radial(radius)).max(9.0).sqrt())
            });
            tilts.clear();
            for (kind, offsets) in kinds.iter().zip(offsets.chunks_mut(QUANTILES)) {
                let mut ln = |s: f64| {
                    let size = (scores
                        .log(kind, if sign > 0.0 { s.max(least) } else { s })
                        .0
                        - aimed)
                        .exp();
                    temper * (s - (s + ln_lambda).exp() + sign * tilt * size)
                };
                let start = offsets[QUANTILES / 2] + shift;
                let mut curve = Curve::new(&mut ln, [start; 2], 0.01, 0.0, f64::INFINITY);
                offsets
                    .iter_mut()
                    .zip(uniforms.clone())
                    .for_each(|(s, u)| *s = curve.quantile(u).0);
                let ln_mean = ln_sum(offsets.iter().copied()) - (QUANTILES as f64).ln();
                let [low, high] = [0.16, 0.84].map(|u| (curve.quantile(u).0 - ln_mean).exp());
                if sign > 0.0 {
                    let (top, jump) = (offsets[0], jump.min(offsets[0] - 2.0));
                    let height = curve.ln_integral(Side::Upper, f64::MIN)
                        + (JUMPS / (n * (top - jump))).ln();
                    let ln = |s: f64| ln_add(ln(s), height - (jump - s).max(0.0) - (s - top).exp());
                    curve = Curve::new(ln, [jump, top], 0.01, 0.0, f64::INFINITY);
                }
                tilts.push(Tilted {
                    curve,
                    ln_mean,
                    shape: (2.0 / (high - low)).powi(2) / temper,
                });
            }
            shift = 0.0;
        }
        let typical: Vec<f64> = (question.edges.iter())
            .map(|x| ln_radius(&offsets) + scores.cross(&parts, &offsets, x.ln(), shift, 1e-8).0)
            .collect();
        let ends = [typical[0], typical[typical.len() - 1]];
        let span = [ends[0].min(ends[1]), ends[0].max(ends[1])];
        let radial = Curve::new(
            ln_radial,
            span,
            (30.0 * question.precision).max(1e-7),
            copula.deepest_dip(),
            RISE,
        );
        let ln_mass = radial.ln_integral(question.side.other(), ends[1]);
        // On the right, untilted lines meet a tail that one term reaches alone only by chance.
        let ln_jump = ln_sum(ln_jump_masses(
            &copula.each,
            question.edges[question.edges.len() - 1],
        ));
        let share = (ln_jump - ln_add(ln_jump, ln_mass)).exp();
        let jumps = (!is_tilted && sign > 0.0).then_some(RemotePart {
            share,
            chance: ln_jump.exp(),
        });
        let is_useful = if is_tilted {
            !tilts.is_empty()
        } else {
            question.is_body || ln_mass > DEEPEST_PLAIN
        };
        Ok(is_useful.then_some(Self {
            copula,
            question,
            scores,
            tilts,
            radial,
            typical,
            jumps,
        }))
    }

    /// Turns uniform numbers into the logarithms of proportions, and returns that of their weight.
    fn place(&self, point: &mut [f64]) -> f64 {
        let (n, mut ln_weight) = (point.len() as f64, 0.0);
        if self.tilts.is_empty() {
            point.iter_mut().for_each(|u| *u = exponential(*u).ln());
        } else {
            // Independent yᵢ have a scale besides their proportions. Any law for it leaves the mean
            // unbiased, and this gamma law is near the one with which it is drawn.
            let kinds = self.copula.terms.kinds().iter().zip(&self.tilts);
            let (mut scale, mut shape) = (0.0, 0.0);
            for (s, tilted) in point
                .iter_mut()
                .zip(kinds.flat_map(|(kind, tilted)| std::iter::repeat_n(tilted, kind.copies)))
            {
                let ln_density;
                (*s, ln_density) = tilted.curve.quantile(*s);
                ln_weight -= ln_density;
                scale += tilted.shape * (*s - tilted.ln_mean).exp();
                shape += tilted.shape;
            }
            ln_weight += shape * scale.ln() - scale - libm::lgamma(shape) + libm::lgamma(n);
        }
        let ln_radius = ln_sum(point.iter().copied());
        point.iter_mut().for_each(|s| *s -= ln_radius);
        ln_weight
            + if self.tilts.is_empty() {
                0.0
            } else {
                point.iter().sum()
            }
    }
}

/// For each term, the log probability that it takes the sum past x while the others are at their medians.
pub(super) fn ln_jump_masses(terms: &[Term], x: f64) -> impl Iterator<Item = f64> + Clone {
    let ln_gap = ln_sub(x.ln(), ln_sum(terms.iter().map(|term| term.mu)));
    terms
        .iter()
        .map(move |term| ln_norm_cdf((term.mu - ln_add(ln_gap, term.mu)) / term.sigma))
}

impl Scheme for Rays<'_> {
    fn cost(&self) -> f64 {
        let each = if self.question.means { 1000.0 } else { 900.0 }
            + if self.tilts.is_empty() { 0.0 } else { 150.0 };
        1e-6 * (3000.0 + each * self.copula.each.len() as f64)
    }

    fn remote_parts(&self) -> &[RemotePart] {
        self.jumps.as_slice()
    }

    fn draw(&mut self, replicate: usize, indices: Range<u32>, tally: &mut Tally) {
        let Question {
            side,
            edges,
            precision,
            ..
        } = *self.question;
        let terms = &self.copula.each;
        let mut point = vec![0.0; terms.len() + usize::from(self.question.means)];
        let mut outputs = vec![
            0.0;
            if self.question.means {
                point.len()
            } else {
                edges.len()
            }
        ];
        for index in indices {
            fill_point(&mut point, index, branch(self.copula.seed, replicate));
            let (offsets, shift) = point.split_at_mut(terms.len());
            let ln_weight = self.place(offsets);
            let (mut radius, mut apart, mut drift) = (0.0, 0.0, 0.0);
            for (j, (x, typical)) in edges.iter().zip(&self.typical).enumerate() {
                radius = self
                    .scores
                    .cross(terms, offsets, x.ln(), typical + apart + drift, precision)
                    .0;
                (apart, drift) = (
                    radius - typical,
                    if j > 0 { radius - typical - apart } else { 0.0 },
                );
                outputs[j] = self.radial.ln_integral(side.other(), radius);
            }
            if let [shift] = shift {
                let ln_density = |s: f64| {
                    self.radial.ln_density(s) + self.radial.ln_integral(Side::Upper, f64::MIN)
                };
                let scale = 2.0
                    * (outputs[0] - ln_density(radius))
                        .exp()
                        .min(10.0 + 2.0 * self.copula.generator.theta);
                outputs.fill(f64::NEG_INFINITY);
                for (t, ln_step) in half_line(scale, *shift) {
                    let s = radius - side.sign() * t;
                    let ln = ln_step + ln_density(s);
                    if ln > f64::NEG_INFINITY {
                        self.scores.ln_total(terms, offsets, s);
                        for (output, log) in outputs
                            .iter_mut()
                            .zip([0.0].iter().chain(&self.scores.logs))
                        {
                            *output = ln_add(*output, ln + log);
                        }
                    }
                }
            }
            tally.add(replicate, ln_weight, &outputs, &[]);
        }
    }
}
