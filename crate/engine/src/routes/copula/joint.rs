//! The joint law of the terms' levels sᵢ = ln yᵢ, along a line on which only the radius changes.

use super::scores::Scores;
use crate::model::{Derivative, Generator, Term, Terms};
use crate::routes::sampler::kernels::clamped_exp;

/// A last step this small, against the scale on which Z bends, leaves its slope right to 1e-8.
const LAST_STEP: f64 = 1.5e-4;
/// Levels stay within this, where a cell of [`Scores`] is still many roundings wide.
const FARTHEST: f64 = 1e11;

#[derive(Clone)]
pub(super) struct Joint {
    pub generator: Generator,
    pub terms: Vec<Term>,
    /// The levels have the density exp(`radial.ln_scaled(ln R)`)·Π(yᵢ/R).
    pub radial: Derivative,
    pub scores: Scores,
    /// −∂Z/∂sᵢ at the last crossing.
    pub pulls: Vec<f64>,
    /// Each Xᵢ with its first two derivatives in the level, at the last evaluation.
    logs: Vec<[f64; 3]>,
}

impl Joint {
    pub fn new(terms: &Terms, generator: Generator) -> Self {
        let n = terms.len();
        Self {
            generator,
            terms: terms.each().copied().collect(),
            radial: generator.derivative(n),
            scores: Scores::new(generator),
            pulls: vec![0.0; n],
            logs: vec![[0.0; 3]; n],
        }
    }

    /// The level at which term i has the logarithm `z`.
    pub fn level_of(&self, i: usize, z: f64) -> f64 {
        self.generator
            .level((z - self.terms[i].mu) / self.terms[i].sigma)
    }

    /// The ln R at which the levels ln R + `offsets` give Z = `z`, and |dZ/d ln R| there.
    /// It is Halley's method from `guess`, kept within a bracket.
    pub fn cross(&mut self, offsets: &[f64], z: f64, guess: f64) -> Option<(f64, f64)> {
        let (mut low, mut high) = (-FARTHEST, FARTHEST);
        let (mut radius, mut stride) = (guess, 2.0 + 0.5 * guess.abs());
        for _ in 0..120 {
            let [value, slope, bend] = self.evaluate(offsets, radius);
            let newton = (z - value) / slope;
            let step = newton / (1.0 + 0.5 * newton * bend / slope).clamp(0.5, 2.0);
            let sharpness = || {
                self.logs.iter().fold(0.3, |most: f64, [_, a, b]| {
                    most.max(a.abs() + (b / a).abs())
                })
            };
            if step.abs() < 4.0 * LAST_STEP
                && (step.abs() * sharpness() < LAST_STEP || high - low < 1e-9)
            {
                for (pull, [_, a, b]) in self.pulls.iter_mut().zip(&self.logs) {
                    *pull *= -(a + step * (a * (a - slope) + b));
                }
                return Some((radius + step, -(slope + step * bend)));
            }
            // A score too deep for an f64 is NaN, and lies on the low side.
            *(if value > z { &mut low } else { &mut high }) = radius;
            radius += if step.is_finite() {
                step.clamp(-stride, stride)
            } else {
                -stride
            };
            stride *= 2.0;
            if !(low < radius && radius < high) {
                radius = 0.5 * (low + high);
            }
        }
        None
    }

    /// Z and its first two derivatives in ln R. It leaves the terms' shares in `pulls`.
    fn evaluate(&mut self, offsets: &[f64], radius: f64) -> [f64; 3] {
        let mut top = f64::MIN;
        for ((log, term), offset) in self.logs.iter_mut().zip(&self.terms).zip(offsets) {
            let [x, slope, bend] = self.scores.at(radius + offset).map(|v| term.sigma * v);
            *log = [term.mu + x, slope, bend];
            top = if log[0] > top { log[0] } else { top };
        }
        let mut sums = [0.0; 3];
        for (share, [x, a, b]) in self.pulls.iter_mut().zip(&self.logs) {
            *share = clamped_exp(x - top);
            sums = [
                sums[0] + *share,
                sums[1] + *share * a,
                sums[2] + *share * (a * a + b),
            ];
        }
        let inverse = sums[0].recip();
        self.pulls.iter_mut().for_each(|share| *share *= inverse);
        let slope = sums[1] * inverse;
        [top + sums[0].ln(), slope, sums[2] * inverse - slope * slope]
    }
}
