//! The body of a sum under an Archimedean copula, as a mixture of independent sums.
//!
//! Given the copula's frailty V, the terms are independent, with cdfs exp(−V·ψ⁻¹(Fᵢ(x))). So each
//! quantity is E q(x | V), where q comes from a convolution, and the expectation from a [`rule`].

mod contributions;
mod rule;

use std::sync::Arc;

use super::convolution::CONVOLUTION_COST;
use super::convolution::convolve::{convolutions, sum_of};
use super::{Offer, Request, Route};
use crate::base::{Estimate, LnEstimate, Result, Sorting, largest, smallest};
use crate::law::table::Accuracy;
use crate::law::{Aim, Bulk, Quantity, Reading, Side, Source, Tabulated, boxed};
use crate::model::{CopulaFamily, Generator, Term, Terms};
use crate::numeric::special::{ln_phi, norm_cdf, norm_quantile};

const GRADE: Aim = Aim::new(1e-6, Aim::TAILS.body, Aim::TAILS.body);
/// Up to this many equal terms are always taken, and other sums only within this many milliseconds.
const ALWAYS_TAKEN: usize = 20;
const MOST_COST: f64 = 4000.0;
/// The absolute error that a cell of the rule may have, as a share of the tolerance. The body ends
/// at a mass of 1e-3, and several cells can meet there.
const CELL_SHARE: f64 = 5e-5;
/// The error of each table, as a share of the tolerance. An answer inherits it some thirty times over.
const TABLE_SHARE: f64 = 5e-3;
/// A cell's error is measured on probabilities. A density, or a value between two nodes, is given
/// this many times as much.
const CELL_SAFETY: f64 = 2.0;
/// What is left out lies in a tail, where the density is at most this many times the mass, per width of the body.
const STEEPEST_TAIL: f64 = 10.0;
/// A law whose weight is below this matters only so much, even in the body's tails, and may be that much rougher.
const MINOR_WEIGHT: f64 = 1e-4;
/// Closer to independence than this, Gumbel's frailty is too narrow for a grid of f64s.
const LEAST_GUMBEL_EXCESS: f64 = 1e-6;

pub(crate) fn offer(request: &Request) -> Option<Offer> {
    let terms = request.terms.clone();
    let (generator, n) = (terms.if_positive()?.copula()?, terms.len());
    let depth = -(CELL_SHARE * request.tolerance.unwrap_or(GRADE.body)).ln();
    let range = match generator.family {
        CopulaFamily::Gumbel if generator.theta < 1.0 + LEAST_GUMBEL_EXCESS => return None,
        // Negative dependence has no frailty.
        CopulaFamily::Frank if generator.theta < 0.0 => return None,
        CopulaFamily::Frank => 3.0 + generator.theta,
        _ => 3.0 + depth * generator.theta,
    };

    // These tables are shallow, and take about a third of the usual time.
    let cost = range * (n as f64).sqrt() * convolutions(terms.kinds()) * CONVOLUTION_COST / 3.0;
    let is_taken = cost <= MOST_COST || (n <= ALWAYS_TAKEN && terms.kinds().len() == 1);
    is_taken.then(|| Offer {
        route: Route::Copula,
        grade: GRADE,
        cost,
        reach: -depth,
        build: Box::new(move |aim| Ok(Mixture::new(&terms, &generator, aim.body, cost).map(boxed))),
    })
}

/// One node of the rule, with the sum's law given that value of V.
struct Node {
    ln_v: f64,
    weight: f64,
    accuracy: Accuracy,
    law: Tabulated,
}

struct Mixture {
    terms: Arc<Terms>,
    generator: Generator,
    tolerance: f64,
    /// The milliseconds that it took, roughly.
    cost: f64,
    /// For each cell of the rule: its error, and its nodes by descending V.
    cells: Vec<(f64, Vec<Node>)>,
    /// What the rule and the tables leave out: a mass, and a part of the mean.
    lost_mass: f64,
    lost_mean: f64,
    bulk: Bulk,
}

impl Mixture {
    fn new(terms: &Arc<Terms>, generator: &Generator, tolerance: f64, cost: f64) -> Option<Self> {
        let (kinds, n) = (terms.kinds(), terms.len());
        let tolerance = tolerance.clamp(1e-9, 1e-2);
        let negligible = CELL_SHARE * tolerance;
        // An event of probability Φ(z) holds at most the share Φ(z + σ) of a lognormal's mean.
        let sigma = terms.widest_sigma();
        let rarest = norm_cdf(norm_quantile(negligible * (0.2 * sigma).min(1.0)) - sigma);
        let allowed =
            |above: f64| negligible * (above / norm_cdf(norm_quantile(above) + sigma)).min(1.0);
        let given = |(ln_v, weight): (f64, f64), allowed: f64| {
            let ease = (MINOR_WEIGHT * allowed / (weight * negligible)).max(1.0);
            let depth = |left_out: f64| 4.0 + (n as f64 / (left_out * ease).min(1e-2)).ln();
            let accuracy = Accuracy {
                depth: depth(rarest),
                other_tail: Some((-1.0, depth(negligible))),
                tolerance: (TABLE_SHARE * tolerance * ease / (n as f64).sqrt()).min(1e-4),
            };
            let one = |term: &Term| term_given(term, generator, ln_v, None, accuracy);
            let law = sum_of(kinds, &one, accuracy)?;
            Some(Node {
                ln_v,
                weight,
                accuracy,
                law,
            })
        };
        // Strong dependence spreads V over more cells, each of which alone makes the density somewhere.
        let spread = (0.1 * generator.theta * (n as f64).sqrt()).max(1.0);
        let mut cells = Vec::new();
        let allowed = |above: f64| allowed(above) / spread;
        for mut cell in rule::cells(generator, n, [negligible, rarest], &allowed) {
            cell.nodes.order_by(|a, b| b.0.total_cmp(&a.0));
            let laws = (cell.nodes.iter()).map(|node| given(*node, cell.allowed * spread));
            cells.push((cell.error, laws.collect::<Option<Vec<_>>>()?));
        }
        let nodes = || cells.iter().flat_map(|cell| &cell.1);
        let with_mass_above = |mass: f64| {
            let mut above = 0.0;
            nodes().find_map(|node| {
                above += node.weight;
                (above >= mass).then(|| node.law.bulk())
            })
        };
        let [high, middle, low] = [0.16, 0.5, 0.84].map(with_mass_above);
        Some(Self {
            terms: terms.clone(),
            generator: *generator,
            tolerance,
            cost,
            bulk: Bulk {
                centre: middle?.centre,
                width: middle?.width.hypot(0.5 * (high?.centre - low?.centre)),
            },
            lost_mass: negligible + rarest,
            lost_mean: 2.0 * norm_cdf(norm_quantile(rarest) + sigma) * terms.mean(),
            cells,
        })
    }

    fn nodes(&self) -> impl Iterator<Item = &Node> {
        self.cells.iter().flat_map(|cell| &cell.1)
    }

    /// The expectation over V of a quantity that is `given` at each node. What is left out adds at most `lost`.
    fn expectation(&self, mut given: impl Iterator<Item = Estimate>, lost: f64) -> Estimate {
        let mut total = Estimate::new(0.0, lost);
        let mut values = Vec::new();
        for (_, nodes) in &self.cells {
            let mut own = Vec::with_capacity(nodes.len());
            for (node, found) in nodes.iter().zip(&mut given) {
                total = total.plus(found.scaled(node.weight));
                own.push(found.value);
            }
            values.push(own);
        }
        // A cell's rule has the right mass, so it errs only as far as the quantity varies around it.
        for (index, (error, _)) in self.cells.iter().enumerate() {
            let around = values[index.saturating_sub(1)..].iter().take(3).flatten();
            let least = smallest(around.clone()) * f64::from(self.cells.len() >= 3);
            total.error += CELL_SAFETY * error * (largest(around) - least);
        }
        total
    }
}

/// The law of one term, given ln V. Then ln ψ⁻¹(Φ(score)) + ln V is the logarithm of an exponential variable.
/// With `ln_mean`, the logarithm of its mean, that law is weighted by the term.
fn term_given(
    term: &Term,
    generator: &Generator,
    ln_v: f64,
    ln_mean: Option<f64>,
    accuracy: Accuracy,
) -> Option<Tabulated> {
    let score = |ln_e: f64| generator.score(ln_e - ln_v);
    let (centre, first) = (score(0.0), generator.derivative(1));
    let mu = term.mu + term.sigma * centre;
    let mut density = |y: f64, _| {
        let score = centre + y / term.sigma;
        let ln_y = generator.ln_inverse(score);
        let (ln_e, ln_rate) = (ln_y + ln_v, ln_phi(score) - first.ln_scaled(ln_y));
        let rounding = 8.0 * f64::EPSILON * (4.0 + score * score + ln_y.abs()) * (2.0 + ln_e.exp());
        let ln_weight = ln_mean.map_or(0.0, |ln_mean| mu + y - ln_mean);
        LnEstimate::new(
            ln_e - ln_e.exp() + ln_rate - term.sigma.ln() + ln_weight,
            rounding,
        )
    };
    let spread = 0.5 * term.sigma * (score(-1.0) - score(1.0));
    let law = Tabulated::fit(0.0, mu.exp(), &mut density, spread, accuracy)?;
    Some(law.inheriting(0.0, f64::EPSILON * (1.0 + mu.abs())))
}

/// A quantity of one law at any x. Beyond its table, the value at the table's end bounds what is left.
fn read_anywhere(law: &Tabulated, quantity: Quantity, x: f64) -> Estimate {
    let [low, high] = law.table.ends().map(|y| law.value(y));
    let within = x.clamp(low, high);
    let found = law.ln_value(quantity, within).exp();
    let side = Side::of(x, within);
    match quantity {
        _ if x == within => found,
        Quantity::Mass(far) if far != side => found,
        Quantity::Excess(far) if far != side => found.plus(Estimate::exact((x - within).abs())),
        _ => Estimate::new(0.0, found.value + found.error),
    }
}

impl Source for Mixture {
    fn bulk(&self) -> Bulk {
        self.bulk
    }

    fn read(&self, quantity: Quantity, x: f64, _negligible: f64) -> Result<Reading> {
        let lost = match quantity {
            Quantity::Density => {
                self.lost_mass * STEEPEST_TAIL / x.min(x * self.bulk.width / self.bulk.centre)
            }
            Quantity::Mass(_) => self.lost_mass,
            Quantity::Excess(Side::Lower) => self.lost_mass * x,
            Quantity::Excess(Side::Upper) => self.lost_mean,
        };
        let given = self
            .nodes()
            .map(|node| read_anywhere(&node.law, quantity, x));
        let total = self.expectation(given, lost);
        Ok(Reading::from_absolute(total.value, total.error))
    }

    fn contributions(&self, side: Side, x: f64) -> Result<Option<Vec<Estimate>>> {
        contributions::over_tail(self, side, x)
    }
}
