//! Terms that one standard normal U drives: T = Σ sᵢ·exp(μᵢ + aᵢU), with signs sᵢ.
//!
//! T is monotone between its turning points, so {T ≤ x} is a union of intervals of U, and every
//! quantity is a normal probability or an integral over those.

use super::{Offer, Request, Route};
use crate::base::{Estimate, LnEstimate, Result, Signed, Sorting, largest, ln_add, ln_sum};
use crate::law::{Aim, Bulk, Quantity, Reading, Rule, Side, Source, boxed, cover};
use crate::model::Term;
use crate::numeric::quadrature::ln_integral;
use crate::numeric::radial::ln_between;
use crate::numeric::roots::Search;
use crate::numeric::special::ln_phi;

/// The most changes of sign among the terms, in the order of their aᵢ. Finding the turning points
/// takes one pass for each.
const MOST_SIGN_CHANGES: usize = 64;
/// An integrand is followed for this many standard deviations past its peak.
const REACH: f64 = 10.0;
/// The milliseconds that a term adds to a few hundred readings.
const TERM_COST: f64 = 0.05;

pub(crate) fn offer(request: &Request) -> Option<Offer> {
    let terms = &request.terms;
    let signs = request.structure.gaussian()?.rank_one.clone()?;
    // Two equal terms with ρ = −1 are one kind with two signs.
    let parts = signs.len() / terms.kinds().len();
    let exponential = |(kind, sign): (&Term, f64)| {
        let ln = kind.mu + ((kind.copies / parts) as f64).ln();
        let (sign, rate) = (kind.sign, sign * kind.sigma);
        Exponential { sign, ln, rate }
    };
    let kinds = Vec::from_iter(terms.kinds().iter().cycle().zip(signs).map(exponential));
    let sum = Exponentials::new(kinds.clone());
    (sum.sign_changes().count() <= MOST_SIGN_CHANGES).then(|| Offer {
        route: Route::RankOne,
        grade: Aim::PRECISE,
        cost: TERM_COST * kinds.len() as f64,
        reach: f64::NEG_INFINITY,
        build: Box::new(move |_| Ok(RankOne::new(kinds.clone(), sum.clone()).map(boxed))),
    })
}

/// The function `sign`·exp(`ln` + `rate`·u).
#[derive(Clone, Copy, Debug)]
struct Exponential {
    sign: f64,
    ln: f64,
    rate: f64,
}

impl Exponential {
    fn at(&self, u: f64) -> Signed {
        let (sign, ln) = (self.sign, self.ln + self.rate * u);
        Signed { sign, ln }
    }
}

/// A sum of exponentials with different rates, ascending.
#[derive(Clone, Debug)]
struct Exponentials(Vec<Exponential>);

impl Exponentials {
    fn new(mut terms: Vec<Exponential>) -> Self {
        terms.order_by(|a, b| a.rate.total_cmp(&b.rate));
        terms.dedup_by(|next, kept| {
            if next.rate == kept.rate {
                Signed {
                    sign: kept.sign,
                    ln: kept.ln,
                } = kept.at(0.0) + next.at(0.0);
            }
            next.rate == kept.rate
        });
        terms.retain(|term| term.ln > f64::NEG_INFINITY);
        Self(terms)
    }

    /// The logarithm of the part with one sign at u, and its slope.
    fn part(&self, sign: f64, u: f64) -> (f64, f64) {
        let terms = self.0.iter().filter(|term| term.sign == sign);
        let ln = ln_sum(terms.clone().map(|term| term.ln + term.rate * u));
        let share = |term: &Exponential| term.rate * (term.ln + term.rate * u - ln).exp();
        (ln, terms.map(share).sum())
    }

    fn at(&self, u: f64) -> Signed {
        Signed::from_ln(self.part(1.0, u).0) + -Signed::from_ln(self.part(-1.0, u).0)
    }

    /// The derivative of the sum times e^(−`shift`·u), times e^(`shift`·u) again.
    fn derivative(&self, shift: f64) -> Self {
        let derive = |term: &Exponential| Exponential {
            sign: term.sign * (term.rate - shift).signum(),
            ln: term.ln + (term.rate - shift).abs().ln(),
            rate: term.rate,
        };
        Self::new(self.0.iter().map(derive).collect())
    }

    /// A rate between each two neighbours of opposite signs.
    fn sign_changes(&self) -> impl Iterator<Item = f64> {
        let changes = (self.0.windows(2)).filter(|pair| pair[0].sign != pair[1].sign);
        changes.map(|pair| 0.5 * (pair[0].rate + pair[1].rate))
    }

    /// Every root, ascending. By Rolle's theorem they are separated by those of a derivative, which
    /// is taken so that it has one change of sign less.
    fn roots(&self) -> Option<Vec<f64>> {
        match self.sign_changes().next() {
            Some(shift) => self.roots_between(&self.derivative(shift).roots()?),
            None => Some(Vec::new()),
        }
    }

    /// Every root, given points that leave at most one between them.
    fn roots_between(&self, turns: &[f64]) -> Option<Vec<f64>> {
        let (first, last) = (self.0.first()?, self.0.last()?);
        let mut marks = vec![(f64::NEG_INFINITY, first.sign)];
        marks.extend(turns.iter().map(|&u| (u, self.at(u).sign)));
        marks.push((f64::INFINITY, last.sign));
        let root = |pair: &[(f64, f64)]| {
            let ((low, _), (high, sign)) = (pair[0], pair[1]);
            let margin = (0.5 * (high - low)).min(1.0);
            let search = Search::within(low, high).by(10.0 / (last.rate - first.rate));
            let start = 0_f64.max(low + margin).min(high - margin);
            let ln_ratio = |u: f64| {
                let (rising, falling) = (self.part(sign, u), self.part(-sign, u));
                (rising.0 - falling.0, rising.1 - falling.1)
            };
            search.to(f64::EPSILON).root(start, ln_ratio).ok()
        };
        let crossed = marks.windows(2).filter(|pair| pair[0].1 != pair[1].1);
        crossed.map(root).collect()
    }
}

struct RankOne {
    /// In the order of the model's kinds.
    kinds: Vec<Exponential>,
    sum: Exponentials,
    slope: Exponentials,
    turns: Vec<f64>,
    /// The largest |aᵢ|.
    steepest: f64,
}

impl RankOne {
    fn new(kinds: Vec<Exponential>, sum: Exponentials) -> Option<Self> {
        let slope = sum.derivative(0.0);
        Some(Self {
            steepest: sum.0.iter().map(|term| term.rate.abs()).reduce(f64::max)?,
            turns: slope.roots()?,
            kinds,
            sum,
            slope,
        })
    }

    /// The intervals of U on which T is on `side` of x, once the positive parts of T − x have been
    /// moved by the factor e^`nudge`.
    fn intervals(&self, side: Side, x: f64, nudge: f64) -> Option<Vec<[f64; 2]>> {
        let (Signed { sign, ln }, rate) = (Signed::new(-x), 0.0);
        let mut moved = [&self.sum.0[..], &[Exponential { sign, ln, rate }]].concat();
        for term in moved.iter_mut().filter(|term| term.sign > 0.0) {
            term.ln += nudge;
        }
        let gap = Exponentials::new(moved);
        let mut edges = vec![f64::NEG_INFINITY];
        edges.extend(gap.roots_between(&self.turns)?);
        edges.push(f64::INFINITY);
        let first = usize::from(gap.0[0].sign != side.sign());
        let pairs = edges[first..].chunks_exact(2);
        Some(pairs.map(|pair| [pair[0], pair[1]]).collect())
    }

    fn ln_value(&self, quantity: Quantity, x: f64, nudge: f64) -> Option<f64> {
        let (Quantity::Mass(side) | Quantity::Excess(side)) = quantity else {
            let ends = self.intervals(Side::Lower, x, nudge)?.concat();
            let ends = ends.iter().filter(|u| u.is_finite());
            return Some(ln_sum(ends.map(|&u| ln_phi(u) - self.slope.at(u).ln)));
        };
        let parts = self.intervals(side, x, nudge)?.into_iter();
        let parts = parts.map(|[low, high]| match quantity {
            Quantity::Mass(_) => ln_between(low, high),
            _ => self.ln_excess(side, low, high),
        });
        Some(parts.fold(f64::NEG_INFINITY, ln_add))
    }

    /// ln E[|T − x|; low < U < high], where T = x at a finite end. It is integrated from that end,
    /// because the closed form cancels for small aᵢ.
    fn ln_excess(&self, side: Side, low: f64, high: f64) -> f64 {
        let (end, direction) = match low.abs() < high.abs() {
            true => (low, 1.0),
            false => (high, -1.0),
        };
        let ln_size = ln_add(self.sum.part(1.0, end).0, self.sum.part(-1.0, end).0);
        let mut integrand = |step: f64| {
            let growth = |term: &Exponential| term.rate * direction * step;
            let ln_term = |term: &Exponential| term.ln + term.rate * end - ln_size;
            let terms = self.sum.0.iter();
            let top = largest(terms.clone().map(|t| ln_term(t) + growth(t))).max(0.0);
            let rise = terms.map(|term| match growth(term) {
                growth @ ..1.0 => term.sign * (ln_term(term) - top).exp() * growth.exp_m1(),
                growth => -term.sign * (ln_term(term) + growth - top).exp() * (-growth).exp_m1(),
            });
            (side.sign() * rise.sum::<f64>()).ln() + top - step * (direction * end + 0.5 * step)
        };
        let peak = self.steepest - direction * end;
        let reach = match peak > -REACH {
            true => peak.max(0.0) + REACH,
            false => -0.5 * REACH * REACH / peak,
        };
        let breaks = [0.0, reach.min(high - low)];
        ln_size + ln_phi(end) + ln_integral(&mut integrand, &breaks, 1e-14).ln
    }

    /// The relative rounding in the terms and in x.
    fn rounding(&self, x: f64) -> f64 {
        let logs = self.kinds.iter().map(|term| term.ln.abs());
        let size = logs.fold(x.abs().ln().abs() * f64::from(x != 0.0), f64::max);
        f64::EPSILON * (2.0 + 3.0 * size + (self.kinds.len() as f64).sqrt())
    }
}

impl Source for RankOne {
    fn bulk(&self) -> Bulk {
        // T at evenly spaced quantiles of U, set off a little so that no two are equal by symmetry.
        let mut values = [-1.5, -0.8, -0.35, 0.02, 0.4, 0.75, 1.45].map(|u| self.sum.at(u).value());
        values.sort_unstable_by(f64::total_cmp);
        Bulk {
            centre: values[3],
            width: 0.6 * (values[5] - values[1]),
        }
    }

    fn read(&self, quantity: Quantity, x: f64, _negligible: f64) -> Result<Reading> {
        let nudges = [-1.0, 0.0, 1.0].map(|side| side * self.rounding(x));
        let [Some(below), Some(ln), Some(above)] = nudges.map(|by| self.ln_value(quantity, x, by))
        else {
            return Ok(Reading::UNKNOWN);
        };
        let (least, most) = (ln.min(below).min(above), ln.max(below).max(above));
        Ok(if most == f64::NEG_INFINITY {
            Reading::ZERO
        } else if least > f64::NEG_INFINITY {
            let integration = 2e-14 * f64::from(matches!(quantity, Quantity::Excess(_)));
            let rounding = f64::EPSILON * (8.0 + 4.0 * ln.abs());
            let error = (most - ln).max(ln - least) + integration + rounding;
            Reading::Value(LnEstimate::new(ln, error))
        } else if quantity == Quantity::Density {
            // As far as rounding can tell, x is an end of the support, where the density has a pole.
            Reading::UNKNOWN
        } else {
            Reading::AtMost(most + 1.0)
        })
    }

    fn end(&self, side: Side) -> Option<Estimate> {
        let terms = &self.sum.0;
        let limits = [(terms[0], -1.0), (terms[terms.len() - 1], 1.0)].map(|(term, direction)| {
            let grows = term.rate * direction > 0.0;
            Estimate::exact(if grows {
                term.sign * f64::INFINITY
            } else {
                0.0
            })
        });
        let at_turns = self.turns.iter().map(|&u| {
            let (value, size) = (self.sum.at(u).value(), self.sum.part(1.0, u).0.exp());
            Estimate::new(value, (size + (size - value)) * self.rounding(value))
        });
        let outward = |end: &Estimate| side.sign() * end.value;
        (at_turns.chain(limits)).max_by(|a, b| outward(a).total_cmp(&outward(b)))
    }

    fn contributions(&self, side: Side, x: f64) -> Result<Option<Vec<Estimate>>> {
        let means = |nudge: f64| -> Option<Vec<f64>> {
            let intervals = self.intervals(side, x, nudge)?;
            // Weighting by a term moves U by that term's aᵢ.
            let ln_mass =
                |by: f64| ln_sum(intervals.iter().map(|u| ln_between(u[0] - by, u[1] - by)));
            let mean = |term: &Exponential| {
                let ln = term.ln + 0.5 * term.rate * term.rate + ln_mass(term.rate) - ln_mass(0.0);
                term.sign * ln.exp()
            };
            Some(self.kinds.iter().map(mean).collect())
        };
        let estimate = |(mean, moved): (f64, f64)| {
            Estimate::new(mean, 2.0 * (mean - moved).abs() + 1e-12 * mean.abs())
        };
        let both = means(0.0).zip(means(side.sign() * self.rounding(x)));
        Ok(both.map(|(means, moved)| means.into_iter().zip(moved).map(estimate).collect()))
    }

    fn rule(&self, depth: f64, max_step: f64) -> Result<Option<Rule>> {
        let reach = (2.0 * depth).sqrt();
        let point = |u: f64| (self.sum.at(u).ln, ln_phi(u));
        let mut rule = cover(-reach, reach, (max_step / self.steepest).min(0.2), &point);
        rule.order_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Some(rule))
    }
}
