//! Three or four terms of both signs with any covariance, such as a crack spread.
//!
//! Write X = μ + bz + Au, with z and u standard normal, and each bᵢ of its term's sign. Then T rises
//! with z, so given u every quantity is a closed form at the one z where T = x. That is smooth in u,
//! which a product of Gauss–Hermite rules integrates (after Choi, 2018).

use nalgebra::{DMatrix, Vector4};

use super::{Offer, Request, Route};
use crate::base::{Estimate, Result, place_of_largest, progress};
use crate::law::{Aim, Bulk, Quantity, Reading, Side, Source, boxed};
use crate::model::{Term, Terms};
use crate::numeric::linear::{pivoted_factor, principal_axes, reflected};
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
/// Where the rules converge slowly the share is larger: this power of that relative gap, since each
/// rule has about half as many digits again as the one before.
const CONVERGENCE: f64 = 0.5;
/// Three rules that agree to this relative error do not do so by chance.
const BEYOND_CHANCE: f64 = 1e-4;
/// The scores of z at which a rule is tried. The last two stand for tails of 1e-12, which need few
/// digits, so their relative errors have this weight.
const PROBES: [f64; 7] = [-3.0, -1.0, 0.0, 1.0, 3.0, -9.0, 9.0];
const OUTER_WEIGHT: f64 = 1e-6;
/// The time for one node at one x, in milliseconds.
const NODE_COST: f64 = 3e-4;

/// A number for each term, and 0 past the last.
type Each = Vector4<f64>;
/// Weights, each with the signed terms at z = 0.
type Rule = Vec<(f64, Each)>;
/// A function of the terms at z = 0, and of the z at which T = x.
type Integrand<'a> = &'a dyn Fn(&Each, f64) -> f64;

pub(crate) fn offer(request: &Request) -> Option<Offer> {
    let terms = request.terms.clone();
    let is_signed = terms.sign().is_none() && request.structure.gaussian().is_some();
    // More digits are usually cheap here, but not certain. So the grade is only the sampler's.
    (is_signed && (3..=MOST_TERMS).contains(&terms.len())).then(|| Offer {
        route: Route::FewTerms,
        grade: Aim::GENERAL,
        cost: 10.0,
        reach: 1e-12_f64.ln(),
        build: Box::new(move |aim| Ok(Spread::new(&terms, aim.body)?.map(boxed))),
    })
}

fn padded(values: &[f64]) -> Each {
    Each::from_fn(|i, _| values.get(i).copied().unwrap_or(0.0))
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
        let (factor, means) = (
            pivoted_factor(covariance),
            terms.vector(Term::mean).normalize(),
        );
        let steepest = covariance * &means / factor.tr_mul(&means).norm();
        let least = terms.vector(|term| term.sign * least_loading * term.sigma);
        let loadings = steepest.zip_map(&least, |b, least| least * (b / least).max(1.0));
        let direction = (factor.is_square()).then(|| factor.clone().lu().solve(&loadings))??;
        let rest = reflected(&factor, &direction, 0).remove_column(0);
        Some(Self {
            rates: padded(loadings.as_slice()) / direction.norm(),
            axes: &rest * principal_axes(&rest, &means.map(|mean| mean * mean)),
            medians: padded(terms.vector(Term::median).as_slice()),
        })
    }

    /// The product rule with these places in [`ORDERS`], each less `fewer`.
    fn rule(&self, steps: &[usize], fewer: usize) -> Rule {
        let mut rule = vec![(1.0, self.medians)];
        for (axis, step) in self.axes.column_iter().zip(steps) {
            let mut moved = Rule::new();
            for (u, ln_weight) in gauss_hermite(ORDERS[step - fewer]) {
                let (own, factors) = (ln_weight.exp(), (padded(axis.as_slice()) * u).map(f64::exp));
                moved.extend(
                    rule.iter()
                        .map(|(weight, sizes)| (own * weight, sizes.component_mul(&factors))),
                );
            }
            rule = moved;
        }
        rule
    }

    /// T and its slope at z.
    fn at(&self, sizes: &Each, z: f64) -> (f64, f64) {
        let terms = sizes.zip_map(&self.rates, |size, rate| size * (rate * z).exp());
        (terms.sum(), terms.dot(&self.rates))
    }

    fn density(&self, sizes: &Each, z: f64) -> f64 {
        ln_phi(z).exp() / self.at(sizes, z).1
    }

    /// Each E[term; T on `side` of x], given u.
    fn partial_means(&self, sizes: &Each, side: Side, z: f64) -> Each {
        let share = |rate: f64| (0.5 * rate * rate).exp() * norm_cdf(side.sign() * (rate - z));
        sizes.component_mul(&self.rates.map(share))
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
            let coarse = densities(&fewer)?;
            let gap = |i: usize| (coarse[i] / full[i] - 1.0).abs().min(1e3);
            let gap = (0..5).map(gap).sum::<f64>() + OUTER_WEIGHT * (gap(5) + gap(6));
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
        let probes = PROBES.map(|z| first.at(&first.medians, z).0);
        let mut steps = vec![2; first.axes.ncols()];
        let gap = |split: &Split| Ok(split.weakest_axis(&vec![4; steps.len()], &probes)?.0);
        let gaps: Vec<f64> = splits.iter().map(gap).collect::<Result<_>>()?;
        let best = place_of_largest((0..gaps.len()).rev(), |i| -gaps[i]);
        let split = splits.swap_remove(best.unwrap_or(0));
        let share = if terms.len() == 3 { tolerance } else { 0.3 };
        let (quick, _) = split.refine(&mut steps, &probes, share * tolerance)?;
        let (fine, gap) = split.refine(&mut steps, &probes, tolerance.powi(3).max(1e-12))?;
        let width = terms.variance().sqrt().min(probes[3] - probes[1]);
        let excess_mass = |x: f64| split.average(&quick[0], x, &|_, z| norm_cdf(z) - 0.5);
        let search = Search::anywhere(width).to(0.05 * width);
        let median = search.secant(probes[2], |x| excess_mass(x).unwrap_or(f64::NAN));
        let median = median.ok().filter(|_| gap <= 0.1 * MOST_ERROR);
        Ok(median.map(|centre| Self {
            split,
            copies: terms.kinds().iter().map(|kind| kind.copies).collect(),
            quick,
            fine,
            tolerance,
            bulk: Bulk { centre, width },
            rounding: terms.mean_rounding(),
        }))
    }

    fn estimate(&self, rules: &[Rule; 3], x: f64, f: Integrand) -> Result<Estimate> {
        let [value, coarse, coarser] = rules.each_ref().map(|rule| self.split.average(rule, x, f));
        let value = value?;
        // Rounding moves z, and a tail's logarithm up to ten times as far. A mean excess cancels as much again.
        let rounding = 100.0 * (self.rounding + f64::EPSILON * x.abs()) / self.bulk.width;
        let [near, far] = [coarse?, coarser?].map(|other| (value - other).abs());
        let third_rule_share = (far / value.abs()).powf(CONVERGENCE).max(THIRD_RULE_SHARE);
        let gaps = 2.0 * near + third_rule_share * far;
        let error = gaps + (rounding + 1e-12) * value.abs();
        let is_sound = error < MOST_ERROR * value.abs();
        let error = if is_sound { error } else { f64::INFINITY };
        Ok(Estimate::new(value, error))
    }
}

impl Source for Spread {
    fn bulk(&self) -> Bulk {
        self.bulk
    }

    fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        let split = &self.split;
        let reading = |quantity: Quantity, rules: &[Rule; 3]| -> Result<Reading> {
            let integrand = |sizes: &Each, z: f64| match quantity {
                Quantity::Density => split.density(sizes, z),
                Quantity::Mass(side) => norm_cdf(-side.sign() * z),
                Quantity::Excess(side) => {
                    let mean = split.partial_means(sizes, side, z).sum();
                    side.sign() * (mean - x * norm_cdf(-side.sign() * z))
                }
            };
            let found = self.estimate(rules, x, &integrand)?;
            Ok(Reading::from_absolute(found.value, found.error))
        };
        // Rules that are too coarse for a tail can agree by chance, but hardly on two quantities.
        let other = match quantity {
            Quantity::Density => Quantity::Mass(Side::of(x, self.bulk.centre)),
            _ => Quantity::Density,
        };
        let confirmed = |rules: &[Rule; 3]| -> Result<Reading> {
            let found = reading(quantity, rules)?;
            let may_be_chance = (BEYOND_CHANCE..f64::INFINITY).contains(&found.error());
            let is_refuted = may_be_chance && !reading(other, rules)?.error().is_finite();
            Ok(if is_refuted { Reading::UNKNOWN } else { found })
        };
        if quantity == Quantity::Density {
            let found = confirmed(&self.quick)?;
            if found.suffices(self.tolerance, negligible) {
                return Ok(found);
            }
        }
        confirmed(&self.fine)
    }

    fn contributions(&self, side: Side, x: f64) -> Result<Option<Vec<Estimate>>> {
        let mass = self.estimate(&self.fine, x, &|_, z| norm_cdf(-side.sign() * z))?;
        let mut end = 0;
        let of_kind = |copies: &usize| {
            end += copies;
            let means = |sizes: &Each, z| self.split.partial_means(sizes, side, z);
            let mean = |sizes: &Each, z| means(sizes, z).rows_range(end - copies..end).sum();
            let found = self.estimate(&self.fine, x, &mean)?;
            let error = found.error + found.value.abs() * mass.error / mass.value;
            Ok(Estimate::new(found.value, error).scaled(mass.value.recip()))
        };
        let parts: Result<_> = self.copies.iter().map(of_kind).collect();
        parts.map(Some)
    }
}
