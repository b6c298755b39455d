//! Conditional Monte Carlo: draw every term but one, and average the exact density of that one.
//!
//! Given the others, the last term is lognormal, so each draw gives a shifted lognormal density.
//! Draws whose shifts and locations are closer than that density can tell apart are merged into
//! two, with the same moments. 10⁵ draws become a mixture of a few thousand, and the estimate
//! moves by a small fraction of its noise.

use std::collections::BTreeMap;

use nalgebra::DMatrix;

use super::fenton_wilkinson::Lognormal;
use super::measure::Cell;
use super::{Estimator, Fit, Method, Registration, Run, Signed};
use crate::model::{Dependence, Terms};
use crate::special::{LN_SQRT_2PI, ln_norm_cdf, ln_sum};
use crate::{Error, LognormalSum, Result, sampling};

pub(crate) const REGISTRATION: Registration = Registration {
    name: "conditional-mc",
    options: &["samples", "seed"],
    fit: |sum, method| {
        let run = Run::new(sum, method)?;
        Ok(Fit::clone(
            &*sum.approximations.conditional.get(run, || fit(sum, run))?,
        ))
    },
};

impl Method {
    /// Conditional Monte Carlo: the mean, over draws, of one term's density given the others.
    pub fn conditional_mc() -> Self {
        Self::named(REGISTRATION.name)
    }
}

/// The law of one Xᵢ given the others: N(`intercept` + `slopes`·X, `sigma`²).
struct Regression {
    index: usize,
    intercept: f64,
    /// Zero at `index`.
    slopes: Vec<f64>,
    sigma: f64,
}

impl Regression {
    /// For the term that smooths the most: the one with the largest mean times conditional σ.
    fn new(terms: &Terms) -> Result<Self> {
        let each: Vec<_> = terms.each().collect();
        let n = each.len();
        // The share of each variance that the other terms leave, and the slopes between
        // standardised terms.
        type Slope = Box<dyn Fn(usize, usize) -> f64>;
        let (shares, slope): (Vec<f64>, Slope) = match terms.dependence() {
            Dependence::Independent => (vec![1.0; n], Box::new(|_, _| 0.0)),
            &Dependence::Equal(rho) => {
                let slope = rho / (1.0 + (n as f64 - 2.0) * rho);
                (
                    vec![1.0 - (n as f64 - 1.0) * rho * slope; n],
                    Box::new(move |_, _| slope),
                )
            }
            Dependence::Copula(_) => {
                let reason = "it needs Gaussian dependence, under which one term is lognormal given the others";
                return Err(Error::not_applicable("Conditional Monte Carlo", reason));
            }
            Dependence::Matrix(correlation) => {
                let ridge = correlation + DMatrix::identity(n, n) * 1e-12;
                let precision = ridge.cholesky().ok_or_else(determined)?.inverse();
                let shares = precision
                    .diagonal()
                    .iter()
                    .map(|entry| entry.recip())
                    .collect();
                (
                    shares,
                    Box::new(move |i, j| -precision[(i, j)] / precision[(i, i)]),
                )
            }
        };
        let sigma = |i: usize| each[i].sigma * shares[i].sqrt();
        let index = (0..n)
            .filter(|&i| shares[i] > 1e-8)
            .max_by(|&a, &b| (each[a].mean() * sigma(a)).total_cmp(&(each[b].mean() * sigma(b))))
            .ok_or_else(determined)?;
        let mut slopes: Vec<_> = (0..n)
            .map(|j| slope(index, j) * each[index].sigma / each[j].sigma)
            .collect();
        slopes[index] = 0.0;
        let explained: f64 = slopes
            .iter()
            .zip(&each)
            .map(|(slope, term)| slope * term.mu)
            .sum();
        Ok(Self {
            index,
            intercept: each[index].mu - explained,
            slopes,
            sigma: sigma(index),
        })
    }
}

fn determined() -> Error {
    let reason = "every term is fixed by the others, so none has a density given them";
    Error::not_applicable("Conditional Monte Carlo", reason)
}

/// The draws in one cell of the plane of shift and location, in units of the cell's sides.
#[derive(Default)]
struct Group {
    shifts: Cell,
    locations: Cell,
    /// Σ shift × location.
    cross: f64,
}

/// The density of `shift` + a lognormal, with a weight.
struct Component {
    shift: f64,
    term: Lognormal,
    ln_weight: f64,
    /// ln(weight/(σ√(2π))).
    ln_height: f64,
}

/// Components by ascending shift.
struct Mixture(Vec<Component>);

fn fit(sum: &LognormalSum, run: Run) -> Result<Fit> {
    let given = Regression::new(sum.terms())?;
    let sigma = given.sigma;
    // A row of cells is σ/2 high. Its cells are as wide as the finest feature of its lognormal,
    // the steep rise on the left.
    let height = sigma / 2.0;
    let width = |row: f64| 0.8 * sigma * (row * height - 2.0 * sigma).exp();

    let mut groups = BTreeMap::<(i64, i64), Group>::new();
    let (sampler, mut rng) = (sum.sampler(), sampling::rng(run.seed));
    let mut logs = vec![0.0; given.slopes.len()];
    for _ in 0..run.samples {
        sampler.draw_logs(&mut rng, &mut logs);
        let explained: f64 = given
            .slopes
            .iter()
            .zip(&logs)
            .map(|(slope, x)| slope * x)
            .sum();
        let (before, after) = (&logs[..given.index], &logs[given.index + 1..]);
        let shift: f64 = before.iter().chain(after).map(|x| x.exp()).sum();
        let up = (given.intercept + explained) / height;
        let across = shift / width(up.floor());
        // A column can pass the largest integer, so it is keyed by its bits.
        let key = (up.floor() as i64, across.floor().to_bits() as i64);
        let group = groups.entry(key).or_default();
        let (across, up) = (across - across.floor(), up - up.floor());
        group.shifts.add(across);
        group.locations.add(up);
        group.cross += across * up;
    }

    let mut components = Vec::new();
    for (
        &(row, column),
        Group {
            shifts,
            locations,
            cross,
        },
    ) in &groups
    {
        let (row, column) = (row as f64, f64::from_bits(column as u64));
        // The location follows the shift along its regression line, and what is left of its
        // variance joins the lognormal's own.
        let covariance = cross / shifts.count() - shifts.mean() * locations.mean();
        let slope = if shifts.variance() > 0.0 {
            covariance / shifts.variance()
        } else {
            0.0
        };
        let left = (locations.variance() - slope * covariance).max(0.0);
        let sigma = sigma.hypot(left.sqrt() * height);
        for (across, count) in shifts.nodes() {
            let mu = (row + locations.mean() + slope * (across - shifts.mean())) * height;
            let ln_weight = (count / run.samples as f64).ln();
            components.push(Component {
                shift: (column + across) * width(row),
                term: Lognormal { mu, sigma },
                ln_weight,
                ln_height: ln_weight - sigma.ln() - LN_SQRT_2PI,
            });
        }
    }
    components.sort_unstable_by(|a, b| a.shift.total_cmp(&b.shift));
    let mut fit = Fit::new(Mixture(components), &run.parameters());
    let typical = given.intercept
        + given
            .slopes
            .iter()
            .zip(sum.terms().each())
            .map(|(slope, term)| slope * term.mu)
            .sum::<f64>();
    let (centre, spread) = sum.terms().bulk();
    if run.samples as f64 * sigma * typical.exp() < 30.0 * spread * centre.exp() {
        let warning = "One term's density is narrow beside the sum's, so the estimate is a row of \
                       spikes. It needs far more samples.";
        fit.warnings.push(warning.into());
    }
    Ok(fit)
}

impl Mixture {
    /// Σ exp(`ln_term`(component, ln(t − shift))) over the components that start below `t`, and
    /// the components that are left.
    fn below(&self, t: f64, ln_term: impl Fn(&Component, f64) -> f64) -> (Signed, &[Component]) {
        let (below, above) = self
            .0
            .split_at(self.0.partition_point(|part| part.shift < t));
        let terms: Vec<_> = below
            .iter()
            .map(|part| ln_term(part, (t - part.shift).ln()))
            .collect();
        (Signed::from_ln(ln_sum(terms.iter().copied())), above)
    }
}

impl Estimator for Mixture {
    fn pdf(&self, t: f64) -> Result<Signed> {
        Ok(self
            .below(t, |part, z| {
                part.ln_height - z - part.term.standardise(z).powi(2) / 2.0
            })
            .0)
    }

    fn cdf(&self, t: f64) -> Result<Signed> {
        let total = self
            .below(t, |part, z| {
                part.ln_weight + ln_norm_cdf(part.term.standardise(z))
            })
            .0;
        Ok(Signed::from_ln(total.ln.min(0.0)))
    }

    fn sf(&self, t: f64) -> Result<Signed> {
        let (total, above) = self.below(t, |part, z| {
            part.ln_weight + ln_norm_cdf(-part.term.standardise(z))
        });
        let total = total + Signed::from_ln(ln_sum(above.iter().map(|part| part.ln_weight)));
        Ok(Signed::from_ln(total.ln.min(0.0)))
    }
}
