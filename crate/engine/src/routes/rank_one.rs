//! Terms that one standard normal U drives: T = Σ exp(μᵢ + aᵢU).
//!
//! ln T is convex in U, so {T ≤ x} is an interval, and every quantity is a normal probability
//! at its ends.

use crate::base::LnEstimate;
use crate::law::{Quantity, Rule, Solver};
use crate::numeric::quadrature::ln_integral;
use crate::numeric::special::{ln_add, ln_norm_cdf, ln_phi, ln_sub, ln_sum};

const EPSILON: f64 = f64::EPSILON;

/// The terms as (μᵢ, aᵢ).
pub(crate) struct RankOne {
    terms: Vec<(f64, f64)>,
    /// Where T is least: ∓∞ if all aᵢ have one sign.
    turn: f64,
    /// ln T there.
    ln_floor: f64,
}

impl RankOne {
    pub fn new(terms: Vec<(f64, f64)>) -> Self {
        let side = |sign: f64, u: f64| {
            ln_sum(
                terms
                    .iter()
                    .filter(|t| t.1 * sign > 0.0)
                    .map(|(mu, a)| mu + a * u + a.abs().ln()),
            )
        };
        let (mut turn, mut ln_floor) = (f64::INFINITY.copysign(-terms[0].1), f64::NEG_INFINITY);
        if side(1.0, 0.0).is_finite() && side(-1.0, 0.0).is_finite() {
            let (mut low, mut high) = (-1e14, 1e14);
            for _ in 0..120 {
                turn = 0.5 * (low + high);
                *(if side(1.0, turn) > side(-1.0, turn) {
                    &mut high
                } else {
                    &mut low
                }) = turn;
            }
            ln_floor = ln_sum(terms.iter().map(|(mu, a)| mu + a * turn));
        }
        Self {
            terms,
            turn,
            ln_floor,
        }
    }

    /// ln T and its slope at U = u.
    fn at(&self, u: f64) -> (f64, f64) {
        let ln = ln_sum(self.terms.iter().map(|(mu, a)| mu + a * u));
        (
            ln,
            self.terms
                .iter()
                .map(|(mu, a)| a * (mu + a * u - ln).exp())
                .sum(),
        )
    }

    /// The end of {ln T ≤ z} on the given side. Newton's method descends to it from where one term alone reaches z.
    fn end(&self, z: f64, side: f64) -> f64 {
        let alone = self
            .terms
            .iter()
            .filter(|t| t.1 * side > 0.0)
            .map(|(mu, a)| side * (z - mu) / a);
        let mut u = side * alone.fold(f64::INFINITY, f64::min);
        for _ in 0..200 {
            if !u.is_finite() {
                break;
            }
            let (ln, slope) = self.at(u);
            let next = u - (ln - z) / slope;
            if !(side * next < side * u && side * slope > 0.0) {
                break;
            }
            u = next;
        }
        u
    }

    fn at_log(&self, quantity: Quantity, z: f64) -> f64 {
        let (low, high) = if z > self.ln_floor {
            (self.end(z, -1.0), self.end(z, 1.0))
        } else {
            (self.turn, self.turn)
        };
        let ends = [(low, -1.0), (high, 1.0)]
            .into_iter()
            .filter(|end| end.0.is_finite());
        match quantity {
            Quantity::Pdf if low == high => f64::NEG_INFINITY,
            Quantity::Pdf => ln_sum(ends.map(|(u, _)| ln_phi(u) - self.at(u).1.abs().ln())) - z,
            Quantity::Cdf => ln_between(low, high),
            Quantity::Sf if low == high => 0.0,
            Quantity::Sf => ln_add(ln_norm_cdf(low), ln_norm_cdf(-high)).min(0.0),
            Quantity::PartialMean => ln_sum(
                self.terms
                    .iter()
                    .map(|(mu, a)| mu + 0.5 * a * a + ln_between(low - a, high - a)),
            ),
            Quantity::StopLoss => {
                let mean = ln_sum(self.terms.iter().map(|(mu, a)| mu + 0.5 * a * a));
                if z < mean - 1.0 || low == high {
                    // E (T − x)⁺ = E T − x + x·P(T ≤ x) − E [T; T ≤ x], and here little cancels.
                    let put = ln_sub(
                        z + ln_between(low, high),
                        self.at_log(Quantity::PartialMean, z),
                    );
                    return ln_add(ln_sub(mean, z), put);
                }
                ln_sum(
                    ends.map(|(u, side)| self.excess_beyond(u, side))
                        .collect::<Vec<f64>>()
                        .into_iter(),
                )
            }
        }
    }

    /// ln E [T − T(end); U beyond `end`], integrated because the closed form cancels for small aᵢ.
    fn excess_beyond(&self, end: f64, side: f64) -> f64 {
        let ln = self.at(end).0;
        let mut integrand = |step: f64| {
            let rise: f64 = self
                .terms
                .iter()
                .map(|(mu, a)| (mu + a * end - ln).exp() * (a * side * step).min(700.0).exp_m1())
                .sum();
            let rise = if step * self.steepest() < 1.0 {
                rise.ln()
            } else {
                ln_sub(self.at(end + side * step).0 - ln, 0.0)
            };
            rise - side * end * step - 0.5 * step * step
        };
        let lead = self.steepest() - side * end;
        let reach = if lead > -10.0 {
            lead.max(0.0) + 10.0
        } else {
            -50.0 / lead
        };
        let start = (-side * end - 10.0).max(0.0);
        if start > 0.0 {
            // The whole bulk lies beyond the end.
            let mean = ln_sum(self.terms.iter().map(|(mu, a)| mu + 0.5 * a * a));
            return ln_sub(mean, ln);
        }
        ln + ln_phi(end) + ln_integral(&mut integrand, &[0.0, reach], 1e-14).ln
    }

    fn steepest(&self) -> f64 {
        self.terms
            .iter()
            .fold(0.0, |most, term| term.1.abs().max(most))
    }

    /// How far rounding can move ln T near z.
    fn blur(&self, z: f64) -> f64 {
        let size = self
            .terms
            .iter()
            .fold(z.abs(), |most, term| term.0.abs().max(most));
        EPSILON * (2.0 + 3.0 * size + (self.terms.len() as f64).sqrt())
    }
}

/// ln P(low < U < high).
fn ln_between(low: f64, high: f64) -> f64 {
    if low + high > 0.0 {
        ln_between(-high, -low)
    } else if high > 1.0 {
        (-ln_add(ln_norm_cdf(low), ln_norm_cdf(-high)).exp()).ln_1p()
    } else {
        ln_sub(ln_norm_cdf(high), ln_norm_cdf(low))
    }
}

impl Solver for RankOne {
    fn ln_value(&self, quantity: Quantity, x: f64) -> LnEstimate {
        let z = x.ln();
        let [below, ln, above] =
            [-1.0, 0.0, 1.0].map(|side| self.at_log(quantity, z + side * self.blur(z)));
        match (ln.is_finite(), above.is_finite()) {
            (false, false) => LnEstimate::ZERO,
            // x is the floor, as far as rounding can tell.
            (false, true) => LnEstimate::new(above, f64::INFINITY),
            _ => {
                let rounding = if quantity == Quantity::StopLoss {
                    2e-14
                } else {
                    8.0 * EPSILON
                };
                LnEstimate::new(
                    ln,
                    (above - ln).abs().max((below - ln).abs())
                        + rounding
                        + 4.0 * EPSILON * ln.abs(),
                )
            }
        }
    }

    fn floor(&self) -> (f64, f64) {
        let floor = self.ln_floor.exp();
        (
            floor,
            if floor > 0.0 {
                floor * self.blur(self.ln_floor)
            } else {
                0.0
            },
        )
    }

    fn rule(&self, _centre: f64, _spread: f64, depth: f64, max_step: f64) -> Rule {
        let reach = (2.0 * depth).sqrt();
        let mut rule = Rule::default();
        rule.cover(-reach, reach, (max_step / self.steepest()).min(0.2), &|u| {
            (self.at(u).0, ln_phi(u))
        });
        let mut nodes: Vec<(f64, f64)> = rule.z.into_iter().zip(rule.ln_weight).collect();
        nodes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (z, ln_weight) = nodes.into_iter().unzip();
        Rule { z, ln_weight }
    }
}
