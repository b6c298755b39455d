//! Choosing the reference and the tilt that suit one order.
//!
//! The paper's conditions make the series converge as K grows. At a given K, a reference that
//! meets them is often far too wide, and one near the sum's own width does much better. So this
//! minimises the relative squared error of the density of T, plus that of the density of ln T,
//! which gives the right tail its say:
//!
//! ```text
//! ∫ (f̂ − f)² dt / ∫ f² dt  +  ∫ (ĝ − g)² dz / ∫ g² dz.
//! ```

use std::sync::Arc;

use super::{Expansion, Family, Polynomials, source};
use crate::base::{Result, brief};
use crate::methods::approximate::{Automatic, Coefficients, Method};
use crate::methods::{Diagnostic, Measure, PositiveSum, Severity};
use crate::numeric::kernels::sum_of;
use crate::numeric::minimise::nelder_mead;

/// Even steps from a little below the body to its upper end.
const STEPS: usize = 64;
/// Past the body, each step is this much longer than the last.
const GROWTH: f64 = 1.4;
/// Trials for each coordinate. More gain less than a factor of two.
const TRIALS: usize = 30;
/// Products of a node and an order in one search: a few milliseconds, so that a slider keeps up.
/// High orders get fewer trials.
const WORK: usize = 3_000_000;
/// The paper's reference is kept unless the search cuts its error by this factor, or that error is
/// above `ROUNDING`, since it is the one that is known to converge.
const WORTHWHILE: f64 = 2.0;
pub(super) const ROUNDING: f64 = 1e-10;
/// What lies beyond a rule's outermost node is taken for this many times that node's own term, whose
/// weight is a small part of its panel's.
const BEYOND_THE_END: f64 = 30.0;
/// The error of a reference that was found is trusted if its true coefficients give no more than
/// this multiple of it. Otherwise they depend on tails that the search did not see.
const AS_PREDICTED: f64 = 3.0;
/// After an error this large, the paper's reference too is judged with all the tails that it needs.
const POOR: f64 = 0.02;
/// A curve that is off by this share of the exact peak is said to explode.
const EXPLOSION: f64 = 0.5;

/// The exact density of Z, on few points, from below the 0.1% point to the 99.9% point or twice
/// the mean, which is where a plot ends.
pub(super) struct Profile {
    z: Vec<f64>,
    exact: Vec<f64>,
    /// The weight of each squared miss in the error above.
    weights: Vec<f64>,
}

impl Profile {
    pub fn of(sum: &PositiveSum) -> Result<Arc<Self>> {
        sum.cache().get((), || {
            let (low, high) = sum.body_range()?;
            let start = low.ln() - 2.0 * sum.body()?.log_moments().1;
            let (mut z, mut widths) = (vec![start], vec![(high.ln() - start) / STEPS as f64]);
            while z.len() <= STEPS || z[z.len() - 1] < (2.0 * sum.mean()).ln() {
                let growth = if z.len() > STEPS { GROWTH } else { 1.0 };
                widths.push(growth * widths[z.len() - 1]);
                z.push(z[z.len() - 1] + widths[z.len()]);
            }
            let exact: Vec<_> = z.iter().map(|z| sum.density(*z)).collect::<Result<_>>()?;
            let mut weights = vec![0.0; z.len()];
            // As a density of T, a square has the further factor e^(−z).
            for power in [1.0, 0.0] {
                let weight = |i: usize| widths[i] * (power * (start - z[i])).exp();
                let norm: f64 = (0..z.len()).map(|i| weight(i) * exact[i].powi(2)).sum();
                (0..z.len()).for_each(|i| weights[i] += weight(i) / norm);
            }
            Ok(Self { z, exact, weights })
        })
    }

    fn norm_squared(&self, values: &[f64]) -> f64 {
        sum_of(&self.weights, values, |weight, x| weight * x * x)
    }

    /// The error to expect of an expansion, at each order up to the question's. Besides the miss
    /// of the series with coefficients from `rule`, it counts the terms at the rule's ends, which
    /// stand for the tails beyond them, and the variance of simulated coefficients.
    pub fn errors(
        &self,
        family: &dyn Family,
        question: &Question,
        [rule, tilted]: [&Measure; 2],
        ends: &[usize],
    ) -> Vec<f64> {
        let envelope = |z| family.ln_envelope(z, tilted.ln_laplace);
        let mut at_nodes = Polynomials::weighted(family, tilted);
        let mut at_points = Polynomials::scaled(family, &self.z, envelope);
        let drawn = if question.draws_tilted { tilted } else { rule };
        // A node that the draws are unlikely to reach is left out of every mean. That is a bias of the
        // size of its term, and adds no more than that.
        let per_visit = |samples: usize| {
            drawn
                .nodes
                .iter()
                .map(move |node| 1.0 / (samples as f64 * node.weight).max(1.0))
        };
        let per_visit = Vec::from_iter(question.samples.into_iter().flat_map(per_visit));
        let mut misses: Vec<_> = self.exact.iter().map(|exact| -exact).collect();
        let mut doubt = 0.0;
        let next = |_| {
            let terms = &at_nodes.values;
            at_points.add_to(&mut misses, at_nodes.total());
            let beyond = |&end: &usize| (question.beyond_the_end * terms[end]).powi(2);
            let mut variance: f64 = ends.iter().map(beyond).sum();
            variance += sum_of(terms, &per_visit, |term, share| term * term * share);
            doubt += variance * self.norm_squared(&at_points.values);
            at_nodes.advance();
            at_points.advance();
            // NaN becomes ∞.
            ((self.norm_squared(&misses) + doubt).sqrt()).min(f64::INFINITY)
        };
        (0..=question.order).map(next).collect()
    }

    /// The warning for an expansion that strays from the exact density by much of its peak.
    pub fn explosion(
        &self,
        sum: &PositiveSum,
        expansion: &Expansion,
        method: &Method,
    ) -> Option<Diagnostic> {
        let (low, _) = sum.body_range().ok()?;
        let end = (method.non_negative.filter(|on| *on)).map_or(f64::INFINITY, |_| expansion.end);
        let fitted = expansion.by_order(&self.z).pop()?;
        let of_t = |value: f64, i: usize| value * (self.z[0] - self.z[i]).exp();
        let points = || (0..self.z.len()).filter(|&i| (low.ln()..end).contains(&self.z[i]));
        let peak = points().map(|i| of_t(self.exact[i], i)).fold(0.0, f64::max);
        let miss = |i: usize| of_t((fitted[i] - self.exact[i]).abs(), i) / peak;
        let first = points().find(|&i| miss(i) > EXPLOSION)?;
        let ratio = points().map(miss).fold(0.0, f64::max);
        let (family, at) = (&expansion.family, self.z[first].exp());
        let cause = if family.tilt() * at + expansion.ln_laplace > 1.0 {
            "Undoing the tilt multiplies the series by exp(θx), which magnifies its smallest ripples \
             on the right. A lower θ tames them."
        } else if !method.tunes_for_its_order()
            && family.broken_condition(sum.widest_sigma()).is_some()
        {
            "The reference's tail is lighter than the sum's, so the coefficients grow with K. Lower K, \
             or widen the reference."
        } else {
            "The sum's shape is too unlike the reference's for this many polynomials to bridge."
        };
        let at = at + sum.offset();
        let text = format!(
            "From about x = {} the curve strays far from the exact one. {cause}",
            brief(at)
        );
        let figures = [("at", at), ("ratio", ratio)];
        Some(Diagnostic::warning("explodes", &figures, text))
    }
}

/// All that a search depends on, besides the sum and the kind of reference.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Question {
    order: usize,
    theta: Option<f64>,
    /// The number of draws, if the coefficients are simulated, and whether those are tilted.
    samples: Option<usize>,
    draws_tilted: bool,
    /// What lies beyond the rule is taken for this many times its outermost term.
    beyond_the_end: f64,
}

impl Question {
    /// For exact coefficients, with `caution` times the usual doubt about the tails beyond the rule.
    pub fn exact(order: usize, caution: f64) -> Self {
        Self {
            order,
            theta: None,
            samples: None,
            draws_tilted: false,
            beyond_the_end: caution * BEYOND_THE_END,
        }
    }
}

/// The references of one kind, by coordinates that are 0 where the moments match and in which a
/// unit is a large move at any scale. A third coordinate is the logarithm of θ over the paper's.
pub(super) struct Candidates<'a, F> {
    /// The paper's choice.
    pub paper: F,
    /// The reference at a point, given the law of Z under that point's tilt.
    pub at: &'a dyn Fn(&[f64], &Measure) -> Option<F>,
    /// The search starts from the best of these. At a high order it tries only the first few.
    pub starts: Vec<Vec<f64>>,
    /// Its first step in each coordinate.
    pub steps: &'a [f64],
}

impl<F: Family + Copy + 'static> Candidates<'_, F> {
    /// The best of these orders, with the reference that suits it, and a note if that breaks the
    /// paper's condition.
    pub fn best(
        &self,
        sum: &PositiveSum,
        method: &Method,
        orders: &[usize],
        source: Coefficients,
    ) -> Result<(usize, F, Option<Diagnostic>)> {
        if method.automatic == Some(Automatic::AllOrders) {
            let family = self.for_all_orders(sum)?;
            return Ok((orders[0], family, note(sum, &family, "the usual orders")));
        }
        let draws_tilted = source == Coefficients::TiltedSampling;
        let simulated = draws_tilted || source == Coefficients::MonteCarlo;
        let run = simulated.then(|| method.run(sum)).transpose()?;
        let (mut least, mut order, mut family) = (f64::INFINITY, orders[0], self.paper);
        for &candidate in orders {
            let question = Question {
                order: candidate,
                theta: method.theta,
                samples: run.map(|run| run.samples),
                draws_tilted,
                beyond_the_end: BEYOND_THE_END,
            };
            let found = sum.cache().get(question, || self.search(sum, &question))?;
            if found.1 < least {
                (least, order, family) = (found.1, candidate, found.0);
            }
        }
        Ok((order, family, note(sum, &family, &format!("K = {order}"))))
    }

    /// A rule on which to compare references up to this order. It is not yet tilted.
    pub fn comparing_rule(&self, sum: &PositiveSum, order: usize) -> Result<Arc<Measure>> {
        let (theta, origin) = (self.paper.tilt(), vec![0.0; self.steps.len()]);
        let tilted = source::tilted_rule(sum, theta)?.tilted(theta);
        let matched = (self.at)(&origin, &tilted).unwrap_or(self.paper);
        // Half the resolution of exact coefficients is enough.
        source::shallow_rule(sum, theta, 0.5 * matched.frequency(order as f64))
    }

    /// The best reference that is found, and its error.
    fn search(&self, sum: &PositiveSum, question: &Question) -> Result<(F, f64)> {
        let (theta, origin) = (self.paper.tilt(), vec![0.0; self.steps.len()]);
        let rule = self.comparing_rule(sum, question.order)?;
        let (profile, ends) = (Profile::of(sum)?, source::ends(sum, &rule)?);
        let error = |family: F, tilted: &Measure| {
            let errors = profile.errors(&family, question, [&rule, tilted], &ends);
            (family, errors[question.order])
        };
        let as_given = rule.tilted(theta);
        let trial = |point: &[f64]| {
            let own = point.get(2).map(|x| rule.tilted(theta * x.exp()));
            let tilted = own.as_ref().unwrap_or(&as_given);
            let family = (self.at)(point, tilted).filter(F::has_finite_mass);
            family.map_or((self.paper, f64::INFINITY), |family| error(family, tilted))
        };
        let mut paper = error(self.paper, &as_given);
        if paper.1 < ROUNDING {
            return Ok(paper);
        }
        let affordable = (WORK / (rule.nodes.len() * (question.order + 1))).max(2);
        let starts = (self.starts.iter().take(affordable)).map(|start| (trial(start), start));
        let best = starts.min_by(|a, b| a.0.1.total_cmp(&b.0.1));
        let (mut found, start) = best.unwrap_or((paper, &origin));
        if affordable > 2 * self.starts.len() {
            let trials = (affordable - self.starts.len()).min(TRIALS * self.steps.len());
            found = trial(&nelder_mead(
                &mut |point| trial(point).1,
                start,
                self.steps,
                trials,
            ));
        }
        let with_all_tails = |family: F| -> Result<_> {
            let rule = source::rule_for(sum, &family, question.order)?.0;
            let rules = [&*rule, &rule.tilted(family.tilt())];
            let errors = profile.errors(&family, question, rules, &[]);
            Ok((family, errors[question.order]))
        };
        let checked = with_all_tails(found.0)?;
        if checked.1 > AS_PREDICTED * found.1 || found.1 > POOR {
            (found, paper) = (checked, with_all_tails(self.paper)?);
        }
        let is_worthwhile = WORTHWHILE * found.1 < paper.1;
        Ok(if is_worthwhile { found } else { paper })
    }
}

/// The note for a reference that was chosen to suit these `orders`, if it breaks the paper's condition.
fn note(sum: &PositiveSum, family: &dyn Family, orders: &str) -> Option<Diagnostic> {
    let warning = family.broken_condition(sum.widest_sigma())?;
    Some(Diagnostic {
        severity: Severity::Note,
        text: format!(
            "The reference that suits {orders} is narrower than the paper's condition allows. \
             That condition is about K growing without bound, not about one K."
        ),
        ..warning
    })
}
