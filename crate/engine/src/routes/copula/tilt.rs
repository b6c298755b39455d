//! A law for the proportions that imitates a tail: that of independent yᵢ with the densities
//! exp(−λy ± θ·termᵢ(y)), which is the tail's law to first order.

use super::Copula;
use super::curve::Curve;
use super::scores::Scores;
use crate::base::{Result, ln_add, ln_sum, progress};
use crate::law::Side;
use crate::model::Term;

/// A kind of term is represented by this many quantiles.
const QUANTILES: usize = 16;
const MOST_ROUNDS: usize = 8;
/// A relative change in θ that ends the fit.
const SETTLED: f64 = 0.03;
/// The error in the logarithm to which a tilted density is followed. Draws are weighted exactly anyway.
const ACCURACY: f64 = 0.01;
/// The tilted densities are raised to the power 1/(1 + this/√n), which keeps the weights from being
/// heavy-tailed, at about the same cost for any number of terms.
const TEMPERING: f64 = 1.1;
/// On the right, a rate near n would pile the tilted law onto single terms, so it is held to this share of n.
const STEEPEST: f64 = 0.6;
/// On the right, this many terms of a line are spread evenly over the s of a jump, out to
/// `JUMP_MARGIN` normal scores past that of the tail itself.
const JUMPS: f64 = 0.5;
const JUMP_MARGIN: f64 = 2.0;

/// The tilted law of one kind's s, with the mean of its y, and that mean's square over its variance.
struct Tilted {
    curve: Curve,
    ln_mean: f64,
    shape: f64,
}

pub(super) struct Tilt<'a> {
    copula: &'a Copula,
    /// Empty if the proportions are the copula's own.
    kinds: Vec<Tilted>,
    /// A typical line, which has each kind at its quantiles, with a share of its weight at each.
    parts: Vec<Term>,
    offsets: Vec<f64>,
}

/// The probability of a typical line's quantile. None is further out than n terms would reach.
fn uniform(index: usize, n: f64) -> f64 {
    (((index % QUANTILES) as f64 + 0.5) / QUANTILES as f64).clamp(0.7 / n, 1.0 - 0.7 / n)
}

fn ln_exponential(u: f64) -> f64 {
    (-(-u).ln_1p()).ln()
}

fn ln_share(kind: &Term) -> f64 {
    (kind.copies as f64 / QUANTILES as f64).ln()
}

impl<'a> Tilt<'a> {
    pub fn none(copula: &'a Copula) -> Self {
        let part = |kind: &Term| Term::new(kind.mu + ln_share(kind), kind.sigma, kind.copies);
        let kinds = copula.terms.kinds().iter();
        let parts: Vec<Term> = kinds.flat_map(|kind| [part(kind); QUANTILES]).collect();
        let offset = |index: usize| ln_exponential(uniform(index, copula.each.len() as f64));
        Self {
            copula,
            kinds: Vec::new(),
            offsets: (0..parts.len()).map(offset).collect(),
            parts,
        }
    }

    /// The typical line's own ln R.
    fn ln_radius(&self) -> f64 {
        let parts = self.parts.iter().zip(&self.offsets);
        ln_sum(parts.map(|(part, s)| s + ln_share(part)))
    }

    /// The ln R at which the typical line reaches x, and the slope of ln T there.
    pub fn typical(&self, scores: &mut Scores, x: f64) -> (f64, f64) {
        let own = self.ln_radius();
        let guess =
            self.copula.generator.ln_inverse(0.0) + (self.copula.each.len() as f64).ln() - own;
        let (shift, slope) = scores.cross(&self.parts, &self.offsets, x.ln(), guess, 1e-8);
        (own + shift, slope)
    }

    /// The tilt for the tail beyond x, or `None` if that tail needs none.
    pub fn fit(
        copula: &'a Copula,
        scores: &mut Scores,
        side: Side,
        x: f64,
    ) -> Result<Option<Self>> {
        let (mut tilt, mut theta) = (Self::none(copula), f64::NAN);
        let (n, sign, is_right) = (copula.each.len() as f64, side.sign(), side == Side::Upper);
        let power = (1.0 + TEMPERING / n.sqrt()).recip();
        let depth = -copula.ln_radial(tilt.typical(scores, x).0);
        let jump = (copula.generator).ln_inverse(JUMP_MARGIN + (2.0 * depth).max(9.0).sqrt());
        for _ in 0..MOST_ROUNDS {
            progress::advance(0.05 * copula.terms.kinds().len() as f64)?;
            let (radius, slope) = tilt.typical(scores, x);
            // The tail's log mass changes with ln R at about this rate.
            let rise = copula.ln_radial(radius + 0.01) - copula.ln_radial(radius - 0.01);
            let rate = (sign * rise / 0.02).max(0.0);
            let rate = rate.min(if is_right { STEEPEST * n } else { f64::MAX });
            if !(rate / slope).is_finite() || (rate / -slope - theta).abs() < SETTLED * theta {
                break;
            }
            theta = rate / -slope;
            // λ makes the mean of Σ yᵢ the radius. On the right, θ acts on no term past its usual largest.
            let ln_lambda = (n - sign * rate).ln() - radius;
            let least = radius - 2.0 * n.ln() - 1.0;
            let least = if is_right { least } else { f64::MIN };
            let shift = radius - tilt.ln_radius();
            tilt.kinds.clear();
            for (kind, offsets) in
                (copula.terms.kinds().iter()).zip(tilt.offsets.chunks_mut(QUANTILES))
            {
                let mut ln = |s: f64| {
                    let size = (scores.log(kind, s.max(least)).0 - x.ln()).exp();
                    power * (s - (s + ln_lambda).exp() + sign * theta * size)
                };
                let start = [offsets[QUANTILES / 2] + shift; 2];
                let mut curve = Curve::new(&mut ln, start, ACCURACY, 0.0, f64::INFINITY);
                for (index, s) in offsets.iter_mut().enumerate() {
                    *s = curve.quantile(uniform(index, n)).0;
                }
                let ln_mean = ln_sum(&*offsets) - (QUANTILES as f64).ln();
                let [low, high] = [0.16, 0.84].map(|u| (curve.quantile(u).0 - ln_mean).exp());
                if is_right {
                    let (top, jump) = (offsets[0], jump.min(offsets[0] - 2.0));
                    let height = curve.ln_total() + (JUMPS / (n * (top - jump))).ln();
                    let ln = |s: f64| ln_add(ln(s), height - (jump - s).max(0.0) - (s - top).exp());
                    curve = Curve::new(ln, [jump, top], ACCURACY, 0.0, f64::INFINITY);
                }
                let shape = (2.0 / (high - low)).powi(2) / power;
                tilt.kinds.push(Tilted {
                    curve,
                    ln_mean,
                    shape,
                });
            }
        }
        Ok((!tilt.kinds.is_empty()).then_some(tilt))
    }

    pub fn is_none(&self) -> bool {
        self.kinds.is_empty()
    }

    /// Turns uniform numbers into the logarithms of proportions, and returns that of their weight.
    pub fn draw(&self, point: &mut [f64]) -> f64 {
        let (mut ln_density, mut scale, mut shape, mut rest) = (0.0, 0.0, 0.0, point.iter_mut());
        for (kind, tilted) in self.copula.terms.kinds().iter().zip(&self.kinds) {
            for s in rest.by_ref().take(kind.copies) {
                let drawn = tilted.curve.quantile(*s);
                (*s, ln_density) = (drawn.0, ln_density + drawn.1);
                scale += tilted.shape * (*s - tilted.ln_mean).exp();
                shape += tilted.shape;
            }
        }
        rest.for_each(|u| *u = ln_exponential(*u));
        let ln_radius = ln_sum(&*point);
        point.iter_mut().for_each(|s| *s -= ln_radius);
        if self.is_none() {
            return 0.0;
        }
        // Independent yᵢ have a scale besides their proportions. Any law for it leaves the mean
        // unbiased, and this gamma law is near the one with which it is drawn.
        let of_scale = shape * scale.ln() - scale - libm::lgamma(shape);
        libm::lgamma(point.len() as f64) + point.iter().sum::<f64>() + of_scale - ln_density
    }
}
