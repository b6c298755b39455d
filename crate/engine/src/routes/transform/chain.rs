//! Terms whose logarithms form a Markov chain: Zₖ = rₖ·Zₖ₋₁ + qₖ·εₖ, with Xₖ = μₖ + σₖ·Zₖ.
//!
//! With gₖ the factor exp(it·(term k)), the characteristic function is v₀ in the backward recursion
//!
//! vₖ₋₁(Zₖ₋₁) = E [gₖ(Zₖ)·vₖ(Zₖ) | Zₖ₋₁].

use std::f64::consts::FRAC_PI_2;

use super::gaussian::{Gaussian, Precision};
use super::grid::{DEPTH, Grid, Integrand, Link, Row, SHIFT, range};
use crate::base::{Result, largest, progress};
use crate::model::Term;
use crate::numeric::complex::Complex;
use crate::numeric::filon::NODES;

/// The shift against neighbours that need the opposite one, in the deviations that part them.
const OPPOSED_SHIFT: f64 = 1.5;

/// How the terms on one side of a variable respond when it moves.
#[derive(Clone, Copy)]
struct Response {
    /// The largest coefficient of the variable in their X.
    sigma: f64,
    /// The precision with which the nearest term that it moves the other way knows it.
    opposed: f64,
}

struct Step {
    /// The term's place among the model's kinds.
    kind: usize,
    term: Term,
    r: f64,
    q: f64,
    /// Of this term and the later ones.
    later: Response,
    shift: f64,
}

pub(super) struct Chain {
    steps: Vec<Step>,
}

/// The responses of each term and those before it. Each comes with its correlation with the last.
fn responses<'a>(terms: impl Iterator<Item = (&'a Term, f64)>) -> Vec<Response> {
    let (mut sigma, mut opposed, mut sign) = (0.0, 0.0, 1.0);
    let next = |(term, r): (&Term, f64)| {
        let is_opposed = sign * term.sign * r < 0.0;
        let beyond = if is_opposed { 0.0 } else { 1.0 / opposed };
        opposed = r * r / (1.0 - r * r + beyond);
        (sigma, sign) = (term.sigma.max(r.abs() * sigma), term.sign);
        Response { sigma, opposed }
    };
    terms.map(next).collect()
}

impl Chain {
    /// The kinds in the chain's order, each with its correlation with the one before, or 0.
    /// `None` if one term decides the next.
    pub fn new(terms: &[Term], order: &[(usize, f64)]) -> Option<Self> {
        let r = |k: usize| order.get(k).map_or(0.0, |step| step.1);
        let term = |k: usize| &terms[order[k].0];
        let earlier = responses((0..order.len()).map(|k| (term(k), r(k))));
        let later = responses((0..order.len()).rev().map(|k| (term(k), r(k + 1))));
        let step = |(k, (earlier, &later)): (usize, (&Response, &Response))| {
            let opposed = (earlier.opposed + later.opposed) / OPPOSED_SHIFT.powi(2);
            let shift = (SHIFT.powi(-2) + opposed).powf(-0.5);
            (r(k).abs() < 1.0).then(|| Step {
                kind: order[k].0,
                term: *term(k),
                r: r(k),
                q: ((1.0 - r(k)) * (1.0 + r(k))).sqrt(),
                later,
                shift: term(k).sign * shift.min(FRAC_PI_2 / earlier.sigma.max(later.sigma)),
            })
        };
        let steps = earlier.iter().zip(later.iter().rev()).enumerate().map(step);
        steps.collect::<Option<_>>().map(|steps| Self { steps })
    }

    /// Each step with the grid of its variable.
    fn stages(&self, at: Precision) -> Vec<Stage<'_>> {
        let heaviest = largest(self.steps.iter().map(|step| step.term.sigma));
        // The steps' errors add up.
        let depth = DEPTH + 0.5 * (self.steps.len() as f64).ln();
        let is_monotone = self.steps.iter().all(|step| step.r >= 0.0);
        let ends = range(DEPTH) + at.bias(heaviest);
        let ends = [if is_monotone { -range(DEPTH) } else { -ends }, ends];
        let mut rate = 0.0;
        let mut grids: Vec<Grid> = Vec::with_capacity(self.steps.len() + 1);
        for (k, step) in self.steps.iter().enumerate().rev() {
            let inherited = step.r * self.steps[k.saturating_sub(1)].shift;
            rate += at.rate(step.term.mu, step.term.sigma);
            let integrand = Integrand {
                precision: step.q.powi(-2),
                opposed: step.later.opposed,
                shift: step.shift.abs(),
                own_shift: step.term.sign * (step.shift - inherited) / step.q,
                rate,
                sigma: step.later.sigma,
            };
            let seed = at.t * (k as f64 + 2.0).sqrt();
            let frequency = integrand.frequency(depth);
            grids.push(Grid::new(ends, frequency, step.shift, seed));
            rate *= step.r.abs();
        }
        grids.push(Grid::ORIGIN);
        let stages = self.steps.iter().zip(grids.windows(2).rev());
        (stages.map(|(step, pair)| Stage {
            step,
            link: Link {
                r: step.r,
                q: step.q,
                range: range(depth) + at.bias(heaviest * step.q),
            },
            parent: pair[1],
            grid: pair[0],
            at,
        }))
        .collect()
    }
}

/// A step, ready for one panel.
struct Stage<'a> {
    step: &'a Step,
    link: Link,
    parent: Grid,
    grid: Grid,
    at: Precision,
}

impl Stage<'_> {
    fn amounts(&self) -> impl Iterator<Item = (Complex, Complex)> {
        (self.at).amounts(self.step.term, self.step.term.sigma, &self.grid)
    }

    /// Multiplies a function on the grid by g. Both are held less `base`.
    fn multiply(&self, rows: &mut [Row], t: &[f64; NODES], base: f64) -> Result<()> {
        for (row, (amount, _)) in rows.iter_mut().zip(self.amounts()) {
            *row = row.times(base, &Row::factor(t, amount, base, false), base);
        }
        progress::advance(self.link.cost(&self.parent, &self.grid))
    }

    /// vₖ₋₁ from vₖ.
    fn back(&self, mut rows: Vec<Row>, t: &[f64; NODES], base: f64) -> Result<Vec<Row>> {
        self.multiply(&mut rows, t, base)?;
        Ok(self.link.expect(&self.parent, &self.grid, rows))
    }
}

/// The last v, which is 1.
fn ones(stages: &[Stage], base: f64) -> Vec<Row> {
    vec![Row::all(1.0 - base); stages[stages.len() - 1].grid.len]
}

impl Gaussian for Chain {
    fn cost(&self, at: Precision) -> f64 {
        let cost = |stage: &Stage| stage.link.cost(&stage.parent, &stage.grid);
        self.stages(at).iter().map(cost).sum()
    }

    fn rows(&self, at: Precision) -> usize {
        let longest = (self.stages(at).iter()).fold(0, |most, stage| stage.grid.len.max(most));
        2 * longest * (self.steps.len().isqrt() + 2)
    }

    fn transform(&self, t: &[f64; NODES], at: Precision) -> Result<Row> {
        let stages = self.stages(at);
        let back = |rows, stage: &Stage| stage.back(rows, t, at.base);
        Ok(stages.iter().try_rfold(ones(&stages, at.base), back)?[0])
    }

    /// Term k's is the sum over its grid of e^(σZ − σ²/2)·vₖ times the weights that a forward
    /// recursion brings there. To save memory only every √n-th v is kept, and the rest computed again.
    fn size_biased(&self, t: &[f64; NODES], at: Precision) -> Result<Vec<Row>> {
        let stages = self.stages(at);
        let blocks = stages.chunks(stages.len().isqrt());
        let mut kept = vec![ones(&stages, 0.0)];
        for block in blocks.clone().skip(1).rev() {
            let back = |rows, stage: &Stage| stage.back(rows, t, 0.0);
            kept.push(block.iter().try_rfold(kept[kept.len() - 1].clone(), back)?);
        }
        let mut found = vec![Row::all(0.0); stages.len()];
        let mut weights = vec![Row::all(1.0)];
        for (block, last) in blocks.zip(kept.into_iter().rev()) {
            let mut later = vec![last];
            for stage in block[1..].iter().rev() {
                later.push(stage.back(later[later.len() - 1].clone(), t, 0.0)?);
            }
            for (stage, later) in block.iter().zip(later.iter().rev()) {
                weights = stage.link.spread(&stage.parent, &stage.grid, weights);
                stage.multiply(&mut weights, t, 0.0)?;
                let sum = &mut found[stage.step.kind];
                for ((weight, later), (_, ratio)) in weights.iter().zip(later).zip(stage.amounts())
                {
                    *sum = Row::from_fn(|j| sum.get(j) + weight.get(j) * later.get(j) * ratio);
                }
            }
        }
        Ok(found)
    }
}
