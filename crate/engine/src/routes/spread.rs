//! Three or four terms of both signs with any covariance, such as a crack spread.
//!
//! Write X = μ + bz + Au, with z and u standard normal, and each bᵢ of its term's sign. Then T rises
//! with z, so given u every quantity is a closed form at the one z where T = x. That is smooth in u,
//! which a product of Gauss–Hermite rules integrates (after Choi, 2018).

use nalgebra::{DMatrix, DVector};

use super::{Offer, Request, Route};
use crate::base::{Estimate, Result, progress};
use crate::law::{Aim, Bulk, Quantity, Reading, Side, Source};
use crate::model::Terms;
use crate::numeric::linear::{pivoted_factor, reflected};
use crate::numeric::quadrature::gauss_hermite;
use crate::numeric::roots::Search;
use crate::numeric::special::{ln_phi, norm_cdf};

const MOST_TERMS: usize = 4;
/// Each |bᵢ| is raised to one of these shares of σᵢ before b is scaled, whichever integrates best.
/// A term that z hardly moves makes the integrand steep where that term is large.
const LEAST_LOADINGS: [f64; 4] = [0.02, 0.15, 0.4, 1.0];
/// The numbers of nodes that an axis may have. The two before the chosen one give its error.
const ORDERS: [usize; 10] = [2, 3, 4, 6, 9, 13, 19, 28, 42, 63];
/// A rule grows no further once it has this many nodes.
const MOST_NODES: usize = 12_000;
/// Rules whose relative gap is larger than this are too far from converging for it to be their error.
const MOST_ERROR: f64 = 0.02;
/// Two rules can agree by chance, so this share of the gap to a third counts too.
const THIRD_RULE_SHARE: f64 = 0.01;
/// The scores of z at which a rule is tried, each with the weight of its relative error. The outer
/// two stand for tails of 1e-12, which need few digits.
const PROBES: [(f64, f64); 7] = [
    (-3.0, 1.0),
    (-1.0, 1.0),
    (0.0, 1.0),
    (1.0, 1.0),
    (3.0, 1.0),
    (-9.0, 1e-6),
    (9.0, 1e-6),
];
/// The time for one node at one x, in milliseconds.
const NODE_COST: f64 = 3e-4;

/// A number for each term, and 0 past the last.
type Each = [f64; MOST_TERMS];
/// Weights, each with the signed terms at z = 0.
type Rule = Vec<(f64, Each)>;
/// A function of the terms at z = 0, and of the z at which T = x.
type Integrand<'a> = &'a dyn Fn(&Each, f64) -> f64;

pub(crate) fn offer(request: &Request) -> Option<Offer> {
    let terms = request.terms.clone();
    let is_signed = terms.sign().is_none() && !terms.has_counts();
    // More digits are usually cheap here, but not certain. So the grade is only the sampler's.
    (is_signed && (3..=MOST_TERMS).contains(&terms.len())).then(|| Offer {
        route: Route::FewTerms,
        grade: Aim::GENERAL,
        cost: 10.0,
        reach: 1e-12_f64.ln(),
        build: Box::new(move |aim| {
            let spread = Spread::new(&terms, aim.body)?;
            Ok(spread.map(|spread| Box::new(spread) as Box<dyn Source>))
        }),
    })
}

/// X − μ, split into bz and Au.
struct Split {
    rates: Each,
    /// A, on the principal axes of its effect on T.
    axes: DMatrix<f64>,
    medians: Each,
}

impl Split {
    /// b is close to the direction in which T grows fastest. `None` if the covariance is singular.
    fn new(terms: &Terms, covariance: &DMatrix<f64>, least_loading: f64) -> Option<Self> {
        let (each, factor): (Vec<_>, _) = (terms.each().collect(), pivoted_factor(covariance));
        let means = DVector::from_fn(each.len(), |i, _| each[i].mean()).normalize();
        let steepest = covariance * &means / factor.tr_mul(&means).norm();
        let loading = |i: usize, _| {
            each[i].sign * (each[i].sign * steepest[i]).max(least_loading * each[i].sigma)
        };
        let loadings = DVector::from_fn(each.len(), loading);
        let direction = factor
            .is_square()
            .then(|| factor.clone().lu().solve(&loadings))??;
        let rest = reflected(&factor, &direction, 0).remove_column(0);
        let effect = DMatrix::from_diagonal(&means) * &rest;
        Some(Self {
            rates: std::array::from_fn(|i| loadings.get(i).map_or(0.0, |b| b / direction.norm())),
            axes: rest * effect.tr_mul(&effect).symmetric_eigen().eigenvectors,
            medians: std::array::from_fn(|i| {
                each.get(i).map_or(0.0, |term| term.sign * term.mu.exp())
            }),
        })
    }

    /// The product rule with these places in [`ORDERS`], each less `fewer`.
    fn rule(&self, steps: &[usize], fewer: usize) -> Rule {
        let mut rule = vec![(1.0, self.medians)];
        for (axis, step) in self.axes.column_iter().zip(steps) {
            let moved = |(u, ln_weight): (f64, f64)| {
                let factors: Each =
                    std::array::from_fn(|i| axis.get(i).map_or(0.0, |a| (a * u).exp()));
                let node = move |node: &(f64, Each)| {
                    (
                        ln_weight.exp() * node.0,
                        std::array::from_fn(|i| node.1[i] * factors[i]),
                    )
                };
                rule.iter().map(node)
            };
            rule = gauss_hermite(ORDERS[step - fewer])
                .into_iter()
                .flat_map(moved)
                .collect();
        }
        rule
    }

    /// T and its slope at z.
    fn at(&self, sizes: &Each, z: f64) -> (f64, f64) {
        let terms = sizes
            .iter()
            .zip(self.rates)
            .map(|(size, rate)| (size * (rate * z).exp(), rate));
        terms.fold((0.0, 0.0), |sum, (term, rate)| {
            (sum.0 + term, sum.1 + rate * term)
        })
    }

    fn density(&self, sizes: &Each, z: f64) -> f64 {
        ln_phi(z).exp() / self.at(sizes, z).1
    }

    /// E[term i; T on `side` of x], given u.
    fn partial_mean(&self, i: usize, sizes: &Each, side: Side, z: f64) -> f64 {
        let rate = self.rates[i];
        sizes[i] * (0.5 * rate * rate).exp() * norm_cdf(side.sign() * (rate - z))
    }

    /// The rule's average of f at x. It is NaN if a root is not found.
    fn average(&self, rule: &Rule, x: f64, f: Integrand) -> Result<f64> {
        progress::advance(NODE_COST * rule.len() as f64)?;
        // Past ±40 the normal density is 0 in an f64. Newton's last step squares the tolerance.
        let (search, mut z) = (Search::within(-40.0, 40.0).to(1e-7), 0.0);
        let part = |(weight, sizes): &(f64, Each)| {
            let miss = |z: f64| {
                let (value, slope) = self.at(sizes, z);
                (value - x, slope)
            };
            z = search.root(z, miss).unwrap_or(f64::NAN);
            weight * f(sizes, z)
        };
        Ok(rule.iter().map(part).sum())
    }

    /// How far the densities at `probes` move when one axis has fewer nodes, and the axis that moves them most.
    fn weakest_axis(&self, steps: &[usize], probes: &[f64]) -> Result<(f64, usize)> {
        let densities = |steps: &[usize]| -> Result<Vec<f64>> {
            let rule = self.rule(steps, 0);
            let density = |x: &f64| self.average(&rule, *x, &|sizes, z| self.density(sizes, z));
            probes.iter().map(density).collect()
        };
        let (full, mut weakest) = (densities(steps)?, (0.0, 0));
        for axis in 0..steps.len() {
            let mut fewer = steps.to_vec();
            fewer[axis] -= 1;
            let gaps = full
                .iter()
                .zip(densities(&fewer)?)
                .zip(PROBES)
                .map(|((a, b), (_, weight))| weight * (b / a - 1.0).abs().min(1e3));
            let gap = gaps.sum::<f64>().min(f64::MAX);
            weakest = if gap > weakest.0 {
                (gap, axis)
            } else {
                weakest
            };
        }
        Ok(weakest)
    }

    /// Adds nodes to the weakest axis until the `goal` is met or the rule is too large. Gives the rule
    /// with two coarser ones, and the gap that is left.
    fn refine(&self, steps: &mut [usize], probes: &[f64], goal: f64) -> Result<([Rule; 3], f64)> {
        loop {
            let (gap, axis) = self.weakest_axis(steps, probes)?;
            let nodes: usize = steps.iter().map(|step| ORDERS[*step]).product();
            if gap <= goal || steps[axis] + 1 == ORDERS.len() || nodes > MOST_NODES {
                return Ok(([0, 1, 2].map(|fewer| self.rule(steps, fewer)), gap));
            }
            steps[axis] += 1;
        }
    }
}

struct Spread {
    split: Split,
    /// The copies of each kind of term.
    copies: Vec<usize>,
    /// Densities are asked for by the hundred, so their rules aim only at the tolerance, or with
    /// three terms at its square. The rules of the other quantities aim at its cube.
    quick: [Rule; 3],
    fine: [Rule; 3],
    tolerance: f64,
    bulk: Bulk,
    /// The absolute rounding of T.
    rounding: f64,
}

impl Spread {
    /// `None` if the covariance is singular, or no rule of a bearable size converges.
    fn new(terms: &Terms, tolerance: f64) -> Result<Option<Self>> {
        let covariance = terms.covariance()?;
        let mut splits: Vec<Split> = (LEAST_LOADINGS.iter())
            .filter_map(|least| Split::new(terms, &covariance, *least))
            .collect();
        let Some(first) = splits.first() else {
            return Ok(None);
        };
        let probes = PROBES.map(|(z, _)| first.at(&first.medians, z).0);
        let mut steps = vec![2; first.axes.ncols()];
        let gap = |split: &Split| Ok(split.weakest_axis(&vec![4; steps.len()], &probes)?.0);
        let gaps: Vec<f64> = splits.iter().map(gap).collect::<Result<_>>()?;
        let best = (0..gaps.len()).fold(0, |best, i| if gaps[i] < gaps[best] { i } else { best });
        let split = splits.swap_remove(best);
        let goal = if terms.len() < MOST_TERMS {
            tolerance.powi(2)
        } else {
            0.3 * tolerance
        };
        let (quick, _) = split.refine(&mut steps, &probes, goal)?;
        let (fine, gap) = split.refine(&mut steps, &probes, tolerance.powi(3).max(1e-12))?;
        let width = terms.variance().sqrt().min(probes[3] - probes[1]);
        let excess_mass = |x: f64| split.average(&quick[0], x, &|_, z| norm_cdf(z) - 0.5);
        let median = (Search::anywhere(width).to(0.05 * width)).root(probes[2], |x| {
            (excess_mass(x).unwrap_or(f64::NAN), f64::NAN)
        });
        let rounding = terms.mean_rounding();
        Ok(median
            .ok()
            .filter(|_| gap <= 0.1 * MOST_ERROR)
            .map(|centre| Self {
                split,
                copies: terms.kinds().iter().map(|kind| kind.copies).collect(),
                quick,
                fine,
                tolerance,
                bulk: Bulk { centre, width },
                rounding,
            }))
    }

    fn estimate(&self, rules: &[Rule; 3], x: f64, f: Integrand) -> Result<Estimate> {
        let [value, coarse, coarser] = rules.each_ref().map(|rule| self.split.average(rule, x, f));
        let value = value?;
        // Rounding moves z, and a tail's logarithm up to ten times as far. A mean excess cancels as much again.
        let rounding = 100.0 * (self.rounding + f64::EPSILON * x.abs()) / self.bulk.width;
        let gaps = 2.0 * (value - coarse?).abs() + THIRD_RULE_SHARE * (value - coarser?).abs();
        let error = gaps + (rounding + 1e-12) * value.abs();
        Ok(Estimate::new(
            value,
            if error < MOST_ERROR * value.abs() {
                error
            } else {
                f64::INFINITY
            },
        ))
    }
}

impl Source for Spread {
    fn bulk(&self) -> Bulk {
        self.bulk
    }

    fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        let split = &self.split;
        let integrand = |sizes: &Each, z: f64| match quantity {
            Quantity::Density => split.density(sizes, z),
            Quantity::Mass(side) => norm_cdf(-side.sign() * z),
            Quantity::Excess(side) => {
                let mean: f64 = (0..MOST_TERMS)
                    .map(|i| split.partial_mean(i, sizes, side, z))
                    .sum();
                side.sign() * (mean - x * norm_cdf(-side.sign() * z))
            }
        };
        let reading = |rules: &[Rule; 3]| {
            let found = self.estimate(rules, x, &integrand)?;
            Ok(Reading::from_absolute(found.value, found.error))
        };
        if quantity == Quantity::Density {
            let found = reading(&self.quick)?;
            if found.error() <= self.tolerance || found.ln_absolute_error() <= negligible {
                return Ok(found);
            }
        }
        reading(&self.fine)
    }

    fn contributions(&self, side: Side, x: f64) -> Result<Option<Vec<Estimate>>> {
        let mass = self.estimate(&self.fine, x, &|_, z| norm_cdf(-side.sign() * z))?;
        let mut end = 0;
        let of_kind = |copies: &usize| {
            end += copies;
            let mean = |sizes: &Each, z| {
                (end - copies..end)
                    .map(|i| self.split.partial_mean(i, sizes, side, z))
                    .sum()
            };
            let found = self.estimate(&self.fine, x, &mean)?;
            let error = found.error + found.value.abs() * mass.error / mass.value;
            Ok(Estimate::new(found.value, error).scaled(mass.value.recip()))
        };
        self.copies
            .iter()
            .map(of_kind)
            .collect::<Result<_>>()
            .map(Some)
    }
}
