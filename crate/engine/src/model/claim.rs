//! What one claim pays under a deductible d and a limit L: Y = min((e^X − d)⁺, L), with X ~ N(μ, σ²).
//!
//! Y is 0 with some chance and L with another, and has a density in between. Integrals against that
//! density are taken over the normal score v = (X − μ)/σ, by Gauss's rule.

use std::f64::consts::FRAC_PI_2;

use crate::numeric::complex::{Complex, exponentials};
use crate::numeric::quadrature::panel;
use crate::numeric::special::{LN_SQRT_2PI, norm_cdf};

/// Integrands are followed until they have fallen by this many e-folds.
const DEPTH: f64 = 40.0;
/// A path leaves the real axis by this many standard deviations at most. That magnifies rounding
/// by e^(height²/2).
const HEIGHT: f64 = 1.6;
/// Gauss's rule is exact to rounding while its integrand's exponent changes by no more than this.
const MOST_CHANGE: f64 = 10.0;

/// The cover of one term, in the units of the sum: the weight's size is folded into both amounts.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Layer {
    pub deductible: f64,
    /// Infinite if there is none.
    pub limit: f64,
    /// The law of the payment is weighted by this power of its size. Contributions and moments use that.
    pub bias: i32,
}

impl Layer {
    pub const WHOLE: Self = Self {
        deductible: 0.0,
        limit: f64::INFINITY,
        bias: 0,
    };

    /// The payment for a claim of this size.
    pub fn pays(self, size: f64) -> f64 {
        (size - self.deductible).clamp(0.0, self.limit)
    }

    /// The normal scores of the claims that just reach the deductible, and that just exhaust the limit.
    pub fn scores(self, mu: f64, sigma: f64) -> [f64; 2] {
        [self.deductible, self.deductible + self.limit].map(|size| (size.ln() - mu) / sigma)
    }
}

/// The chances that a claim pays nothing, a part of the limit, and all of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chances {
    pub nothing: f64,
    pub part: f64,
    pub full: f64,
}

/// Payments with their weights: ∫ g(y)·density(y) dy = Σ weight·g(payment). Both are complex on a
/// path that leaves the real axis.
pub(crate) type Nodes = Vec<(Complex, Complex)>;

/// A point on the real axis from which a path sets out.
#[derive(Clone, Copy)]
struct Start {
    score: f64,
    /// The size of the claim there, and what it pays.
    size: f64,
    payment: f64,
}

/// The law of one payment.
#[derive(Clone, Debug)]
pub(crate) struct Claim {
    mu: f64,
    sigma: f64,
    pub layer: Layer,
    scores: [f64; 2],
    /// The mean of the power of the payment that its law is weighted by.
    norm: f64,
    pub chances: Chances,
}

impl Claim {
    pub fn new(mu: f64, sigma: f64, layer: Layer) -> Self {
        let scores = layer.scores(mu, sigma);
        let mut claim = Self {
            mu,
            sigma,
            layer,
            scores,
            norm: 1.0,
            chances: Chances {
                nothing: norm_cdf(scores[0]),
                part: norm_cdf(-scores[0]),
                full: norm_cdf(-scores[1]),
            },
        };
        // A difference of two values of Φ would lose the digits of a thin layer.
        if layer.limit.is_finite() || layer.bias > 0 {
            claim.chances.part = claim.partial_moment(|_| 1.0);
        }
        if layer.bias > 0 {
            let at_limit = claim.at_limit(|limit| limit.powi(layer.bias));
            claim.norm = claim.chances.part + at_limit;
            claim.chances = Chances {
                nothing: 0.0,
                part: claim.chances.part / claim.norm,
                full: at_limit / claim.norm,
            };
        }
        claim
    }

    /// E Y.
    pub fn mean(&self) -> f64 {
        self.partial_moment(|y| y) + self.at_limit(|y| y)
    }

    /// Var Y.
    pub fn variance(&self) -> f64 {
        let mean = self.mean();
        let square = |y: f64| (y - mean).powi(2);
        self.chances.nothing * square(0.0) + self.partial_moment(square) + self.at_limit(square)
    }

    /// E [g(Y); 0 < Y < L], for a g that grows no faster than a square.
    pub fn partial_moment(&self, g: impl Fn(f64) -> f64) -> f64 {
        let nodes = self.real_nodes(2.0, 0.0);
        nodes.iter().map(|(y, weight)| weight.re * g(y.re)).sum()
    }

    /// E [g(Y); Y = L].
    fn at_limit(&self, g: impl Fn(f64) -> f64) -> f64 {
        match self.chances.full {
            0.0 => 0.0,
            chance => chance * g(self.layer.limit),
        }
    }

    /// The relative error in a chance that comes from rounding the scores.
    pub fn rounding(&self) -> f64 {
        let effect = |&score: &f64| match score.is_finite() {
            true => (1.0 + score.max(0.0)) * ((1.0 + self.mu.abs()) / self.sigma + score.abs()),
            false => 0.0,
        };
        let felt = self.scores.iter().filter(|score| **score > self.lowest());
        f64::EPSILON * (4.0 + felt.map(effect).sum::<f64>())
    }

    /// Whether so many claims reach the limit that the mean payment feels it.
    pub fn feels_limit(&self) -> bool {
        self.scores[1] < self.highest(1.0)
    }

    /// The least and the greatest payment short of the limit that are not too rare to matter.
    pub fn likely_payments(&self) -> [f64; 2] {
        let last = (self.mu + self.sigma * self.highest(1.0)).exp();
        [self.start().payment, self.layer.pays(last)]
    }

    /// The shortest distance over which the density of a payment changes much.
    pub fn finest(&self) -> f64 {
        let Start { score, size, .. } = self.start();
        self.scale_at(score, size)
    }

    /// The t past which the transform of a payment has died out, but for the terms in 1/t of the density's
    /// jumps. Their next terms are then 1e-14 of those.
    pub fn highest_frequency(&self) -> f64 {
        let Layer {
            deductible, limit, ..
        } = self.layer;
        let jumps = [
            (self.start().score == self.scores[0]).then_some((self.scores[0], deductible)),
            self.feels_limit()
                .then_some((self.scores[1], deductible + limit)),
        ];
        let for_jump = |(score, size): (f64, f64)| 1e14 / self.scale_at(score, size);
        jumps
            .into_iter()
            .flatten()
            .map(for_jump)
            .fold(1e3 / self.finest(), f64::max)
    }

    /// The distance over which the density changes much, at a claim of this score and size.
    fn scale_at(&self, score: f64, size: f64) -> f64 {
        (size * self.sigma / (1.0 + score.abs() + self.sigma)).min(self.layer.limit)
    }

    /// The payment at the median claim and its spread, if the density has a narrow peak there.
    pub fn peak(&self) -> Option<(f64, f64)> {
        let (payment, spread) = (self.layer.pays(self.mu.exp()), self.sigma * self.mu.exp());
        (payment > 2.0 * spread && payment < self.layer.limit).then_some((payment, spread))
    }

    /// The density of a payment just above 0, plus that just below the limit.
    pub fn density_at_ends(&self) -> f64 {
        let at = |(score, payment): (f64, f64)| match score.is_finite() {
            true => {
                let slope = self.sigma * (self.layer.deductible + payment);
                self.weight(score.into(), payment.into()).re / slope
            }
            false => 0.0,
        };
        let ends = self.scores.into_iter().zip([0.0, self.layer.limit]);
        ends.map(at).sum()
    }

    /// A rule on the real axis for payments between 0 and L. It serves integrands that grow as
    /// y^`power` and oscillate at up to `frequency`.
    pub fn real_nodes(&self, power: f64, frequency: f64) -> Nodes {
        let start = self.start();
        // This is the distance to the limit's score, without the subtraction.
        let to_limit = ((self.layer.limit - start.payment) / start.size).ln_1p() / self.sigma;
        let length = to_limit.min(self.highest(power) - start.score);
        let (mut nodes, mut done) = (Nodes::new(), 0.0);
        while done < length {
            let next = length.min(done + self.step(start, done.into(), power, frequency));
            self.extend(&mut nodes, start, done.into(), next.into());
            done = next;
        }
        nodes
    }

    /// A rule for e^(ity) over all claims above the deductible, or with `from_limit` above the limit,
    /// for t within `frequencies`. It gives y less the payment where that range starts.
    ///
    /// The path rises from the real axis and then runs parallel to it, where e^(ity) dies out
    /// within a few turns, whatever t is.
    pub fn damped_nodes(&self, from_limit: bool, frequencies: [f64; 2]) -> Nodes {
        let start = match from_limit {
            true => Start {
                score: self.scores[1],
                size: self.layer.deductible + self.layer.limit,
                payment: self.layer.limit,
            },
            false => self.start(),
        };
        let height = HEIGHT.min(FRAC_PI_2 / self.sigma);
        let length = self.highest_from(start.score, 1.0) - start.score;
        let is_dead = |at: Complex| {
            let damping = frequencies[0] * self.rise(start, at).im;
            damping > DEPTH + self.depth_of_limit()
        };
        // Where the density at the start is negligible, so is the leg that rises from it.
        let has_jump = from_limit || start.score == self.scores[0];
        let mut at = Complex::new(0.0, if has_jump { 0.0 } else { height });
        let mut nodes = Nodes::new();
        while at.re < length && !is_dead(at) {
            let step = self.step(start, at, 1.0, frequencies[1]);
            let next = match at.im < height {
                true => Complex::new(0.0, height.min(at.im + step)),
                false => at + step,
            };
            self.extend(&mut nodes, start, at, next);
            at = next;
        }
        nodes
    }

    /// The e-folds by which the density at a limit below the median falls short of its peak.
    fn depth_of_limit(&self) -> f64 {
        0.5 * self.scores[1].min(0.0).powi(2)
    }

    /// The score below which claims are too rare to matter to the payments between 0 and L.
    fn lowest(&self) -> f64 {
        -(2.0 * (DEPTH + self.depth_of_limit()) + HEIGHT * HEIGHT).sqrt()
    }

    /// The same above, for an integrand that grows as y^`power`.
    fn highest(&self, power: f64) -> f64 {
        self.highest_from(self.scores[0], power)
    }

    fn highest_from(&self, score: f64, power: f64) -> f64 {
        let peak = self.sigma * (power + f64::from(self.layer.bias));
        peak + ((score - peak).max(0.0).powi(2) + 2.0 * DEPTH + HEIGHT * HEIGHT).sqrt()
    }

    fn start(&self) -> Start {
        let (score, size) = match self.scores[0] >= self.lowest() {
            true => (self.scores[0], self.layer.deductible),
            false => (self.lowest(), (self.mu + self.sigma * self.lowest()).exp()),
        };
        let payment = self.layer.pays(size);
        Start {
            score,
            size,
            payment,
        }
    }

    /// How much more a claim pays when its score is `offset` past the start.
    fn rise(&self, start: Start, offset: Complex) -> Complex {
        start.size * exponentials(self.sigma * offset).1
    }

    /// The density of the score, size-biased if the law is.
    fn weight(&self, score: Complex, payment: Complex) -> Complex {
        let density = exponentials(-0.5 * score * score - LN_SQRT_2PI).0;
        match self.layer.bias {
            0 => density,
            power => density * payment.powi(power) / self.norm,
        }
    }

    /// The longest panel that may follow the point `offset` past the start.
    fn step(&self, start: Start, offset: Complex, power: f64, frequency: f64) -> f64 {
        let steepness = (start.score + offset.re).abs()
            + (power + 1.0 + f64::from(self.layer.bias)) * self.sigma;
        let longest = (MOST_CHANGE / steepness).min(1.6 / self.sigma).min(3.0);
        let slope = self.sigma * start.size * (self.sigma * offset.re).exp();
        let by_phase = MOST_CHANGE / (frequency * slope);
        let by_phase = by_phase * (-self.sigma * by_phase.min(longest)).exp();
        // Off the axis, a frequency that is too high for a panel of this length is damped away.
        let ease = (16.0 / self.depth_of_limit()).min(1.2);
        let by_damping = ease * (self.sigma * offset.im).sin() / self.sigma;
        longest.min(by_phase.max(by_damping))
    }

    /// Adds the nodes of one panel.
    fn extend(&self, nodes: &mut Nodes, start: Start, from: Complex, to: Complex) {
        // Above the limit, payments are measured from it.
        let origin = match start.payment == self.layer.limit {
            true => 0.0,
            false => start.payment,
        };
        nodes.extend(panel(0.0, 1.0).map(|(share, weight)| {
            let offset = from + share * (to - from);
            let rise = self.rise(start, offset);
            let density = self.weight(start.score + offset, start.payment + rise);
            (origin + rise, weight * (to - from) * density)
        }));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn claim(mu: f64, sigma: f64, deductible: f64, limit: f64) -> Claim {
        let layer = Layer {
            deductible,
            limit,
            ..Layer::WHOLE
        };
        Claim::new(mu, sigma, layer)
    }

    #[test]
    fn the_mean_is_a_difference_of_limited_expected_values() {
        for (sigma, deductible, limit) in [(1.2, 1.0, 9.0), (2.5, 0.0, 1e4), (0.1, 0.5, 0.6)] {
            let limited = |cap: f64| {
                let score = cap.ln() / sigma;
                (0.5 * sigma * sigma).exp() * norm_cdf(score - sigma) + cap * norm_cdf(-score)
            };
            let truth = limited(deductible + limit) - limited(deductible);
            let mean = claim(0.0, sigma, deductible, limit).mean();
            assert!((mean / truth - 1.0).abs() < 1e-14, "{mean} is not {truth}");
        }
    }

    #[test]
    fn the_damped_paths_agree_with_the_real_axis() {
        let covers = [(0.0, 3.0), (1.0, 9.0), (0.9, 0.3), (1e-3, 1.5)];
        for sigma in [0.05, 0.4, 1.0, 2.5, 6.0] {
            for ((deductible, limit), t) in covers.iter().flat_map(|c| [(*c, 1.0), (*c, 40.0)]) {
                let claim = claim(0.0, sigma, deductible, limit);
                let transform = |nodes: Nodes| -> Complex {
                    let part =
                        |(y, weight): &(Complex, Complex)| weight * (Complex::I * t * y).exp();
                    nodes.iter().map(part).sum()
                };
                let damped = |from_limit| transform(claim.damped_nodes(from_limit, [t, 3.0 * t]));
                let found = damped(false) - (Complex::I * t * limit).exp() * damped(true);
                let miss = (found - transform(claim.real_nodes(0.0, t))).norm();
                assert!(
                    miss < 1e-14,
                    "{sigma}, {deductible}, {limit}, {t}: {miss:e}"
                );
            }
        }
    }
}
