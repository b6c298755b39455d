//! A law for the proportions yᵢ/R that can be fitted to a tail: that of scaled gamma variables.
//! With every shape and scale 1, it is the copula's own uniform law.

use std::ops::Range;

use super::inverse_cdf::InverseCdf;
use crate::model::Term;
use crate::numeric::special::ln_sum;

/// Shapes are whole powers of e^(1/`GRADES`), so that their tables can be shared.
const GRADES: f64 = 16.0;
/// The range of ln(shape).
const LN_SHAPES: (f64, f64) = (-6.0, 14.0);

/// Equal terms, which share a gamma law.
#[derive(Clone)]
struct Group {
    terms: Range<usize>,
    ln_shape: f64,
    /// The logarithm of the mean.
    location: f64,
    /// Its place among the tables.
    table: usize,
}

/// The law of ln(G/shape), where G is gamma.
#[derive(Clone)]
struct Table {
    shape: f64,
    inverse: InverseCdf,
}

#[derive(Clone)]
pub(super) struct Dirichlet {
    groups: Vec<Group>,
    tables: Vec<Table>,
    /// The sum of the shapes, and the logarithm of the density's constant.
    total_shape: f64,
    ln_constant: f64,
}

impl Dirichlet {
    pub fn uniform(kinds: &[Term]) -> Self {
        let groups = kinds.iter().scan(0, |end, kind| {
            *end += kind.copies;
            Some(Group {
                terms: *end - kind.copies..*end,
                ln_shape: 0.0,
                location: 0.0,
                table: 0,
            })
        });
        let mut law = Self {
            groups: groups.collect(),
            tables: Vec::new(),
            total_shape: 0.0,
            ln_constant: 0.0,
        };
        law.tabulate();
        law
    }

    fn tabulate(&mut self) {
        (self.total_shape, self.ln_constant) = (0.0, 0.0);
        for group in &mut self.groups {
            let shape = ((group.ln_shape * GRADES).round() / GRADES).exp();
            group.table = self
                .tables
                .iter()
                .position(|table| table.shape == shape)
                .unwrap_or_else(|| {
                    let inverse = InverseCdf::new(&|v| shape * (v - v.exp_m1()), 0.0, 4e-5, 0.0);
                    self.tables.push(Table { shape, inverse });
                    self.tables.len() - 1
                });
            let count = group.terms.len() as f64;
            self.total_shape += count * shape;
            self.ln_constant += count * (shape * shape.ln() - libm::lgamma(shape));
        }
        self.ln_constant += libm::lgamma(self.total_shape);
    }

    /// Fills `levels`, up to a common constant, from a uniform number for each.
    pub fn draw(&self, uniforms: &[f64], levels: &mut [f64]) {
        for group in &self.groups {
            let inverse = &self.tables[group.table].inverse;
            group
                .terms
                .clone()
                .for_each(|i| levels[i] = group.location + inverse.quantile(uniforms[i]));
        }
    }

    /// The log density of the differences of the levels.
    pub fn ln_density(&self, levels: &[f64]) -> f64 {
        let parts = self.groups.iter().map(|group| {
            (
                self.tables[group.table].shape,
                group,
                &levels[group.terms.clone()],
            )
        });
        let linear: f64 = parts
            .clone()
            .map(|(shape, group, own)| shape * own.iter().map(|s| s - group.location).sum::<f64>())
            .sum();
        let ln_total = ln_sum(parts.flat_map(|(shape, group, own)| {
            let shift = shape.ln() - group.location;
            own.iter().map(move |s| s + shift)
        }));
        self.ln_constant + linear - self.total_shape * ln_total
    }

    /// One step of the cross-entropy method, from weighted draws. Returns the size of the step.
    pub fn learn(&mut self, trials: &[(&[f64], f64)]) -> f64 {
        let total: f64 = trials.iter().map(|trial| trial.1).sum();
        let effective = total * total / trials.iter().map(|trial| trial.1 * trial.1).sum::<f64>();
        if effective.is_nan() {
            return 0.0;
        }
        // For each group: the changes that its own draws ask for, each with its precision.
        let (mut widenings, mut moves) = (Vec::new(), Vec::new());
        for group in &self.groups {
            let Table { shape, inverse } = &self.tables[group.table];
            let (count, mut mean, mut mean_ln) = (group.terms.len() as f64, 0.0, 0.0);
            for (uniforms, weight) in trials {
                for v in uniforms[group.terms.clone()]
                    .iter()
                    .map(|u| inverse.quantile(*u))
                {
                    mean += weight * v.exp() / (total * count);
                    mean_ln += weight * v / (total * count);
                }
            }
            // The gamma law's maximum-likelihood shape, to 1.5%.
            let gap = (mean.ln() - mean_ln).max(1e-12);
            let fitted = (3.0 - gap + ((gap - 3.0).powi(2) + 24.0 * gap).sqrt()) / (12.0 * gap);
            widenings.push((
                (fitted / shape).ln().clamp(-1.0, 1.0),
                0.5 * effective * count,
            ));
            moves.push((mean.ln().max(-2.0), shape * effective * count));
        }
        let mut size = 0.0;
        for ((group, widening), step) in self
            .groups
            .iter_mut()
            .zip(shrunk(&widenings))
            .zip(shrunk(&moves))
        {
            size += group.terms.len() as f64
                * (0.5 * widening * widening + group.ln_shape.exp() * step * step);
            group.ln_shape = (group.ln_shape + widening).clamp(LN_SHAPES.0, LN_SHAPES.1);
            group.location += step;
        }
        self.tabulate();
        size.sqrt()
    }
}

/// Noisy values with their precisions, drawn toward their mean by James and Stein's rule.
fn shrunk(values: &[(f64, f64)]) -> impl Iterator<Item = f64> {
    let mean =
        values.iter().map(|(v, p)| v * p).sum::<f64>() / values.iter().map(|(_, p)| p).sum::<f64>();
    let scatter: f64 = values.iter().map(|(v, p)| p * (v - mean).powi(2)).sum();
    let kept = (1.0 - 0.7 * values.len() as f64 / scatter).max(0.0);
    values.iter().map(move |(v, _)| mean + kept * (v - mean))
}
