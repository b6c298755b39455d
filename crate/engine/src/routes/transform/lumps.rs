//! Counted terms that hardly vary, as a mixture over how often they occur.
//!
//! Their law is a row of narrow lumps. Its transform goes on oscillating until t = 8/σ, and cannot
//! give the density between the lumps. Each lump alone is a smooth law, inverted when it is needed.

use std::sync::OnceLock;

use super::independent::Independent;
use super::inversion::{Inversion, find_bulk, order_and_side};
use super::{Scales, Transform};
use crate::base::progress::{self, once};
use crate::base::{Result, Sorting, largest};
use crate::law::{Bulk, Quantity, Reading, Source};
use crate::model::Term;

/// Below this σ the gap between one term and two is too deep for the transform's absolute accuracy.
const NARROW_SIGMA: f64 = 0.12;
/// Counts that are less likely than this are left out, and their mass goes into the error.
const LEAST_WEIGHT: f64 = 1e-36;
const MOST_LUMPS: usize = 50_000;
/// With other counted terms every lump is wide, and is read at every x.
const MOST_WIDE_LUMPS: usize = 100;
/// The logarithm of the share of a sum below which a lump is only bounded.
const LN_NEGLIGIBLE: f64 = -32.0;

/// The likely values of a kind's total count, with their probabilities.
fn probabilities(kind: &Term) -> Option<Vec<(u32, f64)>> {
    let likely = kind.frequency().hits(1.0, 0.0, LEAST_WEIGHT, MOST_LUMPS)?;
    let pair = |(k, probability): (usize, f64)| Some((u32::try_from(k).ok()?, probability));
    likely.iter().map(pair).collect()
}

/// The law given how often each narrow kind occurs.
struct Lump {
    counts: Vec<u32>,
    ln_weight: f64,
    mean: f64,
    sd: f64,
    law: OnceLock<Box<Inversion<Independent>>>,
}

pub(super) struct Lumps {
    narrow: Vec<Term>,
    others: Vec<Term>,
    lumps: Vec<Lump>,
    /// The largest σ, or ∞ if the other kinds have counts.
    sigma: f64,
    /// A bound on the mass that is left out.
    left_out: f64,
    scales: Scales,
    tolerance: f64,
    bulk: Option<Bulk>,
}

impl Lumps {
    /// `None` if no counted term is narrow, or there are too many ways for them to occur.
    pub fn new(whole: &Independent) -> Option<Self> {
        let is_narrow = |kind: &Term| kind.count.is_some() && kind.sigma < NARROW_SIGMA;
        let (narrow, others): (Vec<Term>, Vec<Term>) =
            whole.kinds.iter().partition(|k| is_narrow(k));
        let is_wide = others.iter().any(|kind| kind.count.is_some());
        let most = if is_wide { MOST_WIDE_LUMPS } else { MOST_LUMPS };
        let (mut ways, mut left_out) = (vec![(Vec::new(), 1.0)], 0.0);
        for kind in &narrow {
            let own = probabilities(kind)?;
            left_out += LEAST_WEIGHT * (3 * ways.len() * own.len()) as f64;
            let extended = ways.iter().flat_map(|(counts, so_far): &(Vec<u32>, f64)| {
                let likely = (own.iter()).filter(move |pair| so_far * pair.1 > LEAST_WEIGHT);
                likely.map(move |&(k, weight)| ([&counts[..], &[k]].concat(), so_far * weight))
            });
            ways = extended.take(most + 1).collect();
            (ways.len() <= most).then_some(())?;
        }
        let widest = largest(whole.kinds.iter().map(|kind| kind.sigma));
        let mut this = Self {
            narrow,
            others,
            lumps: Vec::new(),
            sigma: if is_wide { f64::INFINITY } else { widest },
            left_out: left_out / whole.some(),
            scales: whole.scales().clone(),
            tolerance: 0.0,
            bulk: None,
        };
        for (counts, weight) in ways {
            let given = this.given(&counts);
            if given.some() > 0.0 {
                this.lumps.push(Lump {
                    counts,
                    ln_weight: (weight * given.some() / whole.some()).ln(),
                    mean: given.scales().mean,
                    sd: given.scales().sd,
                    law: OnceLock::new(),
                });
            }
        }
        (!this.narrow.is_empty()).then_some(this)
    }

    pub fn len(&self) -> usize {
        self.lumps.len()
    }

    /// Readies the mixture for questions at this relative error.
    pub fn finish(mut self, tolerance: f64) -> Result<Self> {
        self.tolerance = tolerance;
        let mass = Quantity::Mass(crate::law::Side::Lower);
        let cdf = |x| (self.read(mass, x, -10.0)).map_or(f64::NAN, |mass| mass.exp().value);
        self.bulk = Some(find_bulk(&self.scales, cdf));
        progress::check().map(|()| self)
    }

    fn given(&self, counts: &[u32]) -> Independent {
        let fixed = |(kind, &k): (&Term, &u32)| {
            (k > 0).then_some(Term {
                count: None,
                copies: k as usize,
                ..*kind
            })
        };
        let fixed = self.narrow.iter().zip(counts).filter_map(fixed);
        Independent::new(fixed.chain(self.others.iter().copied()).collect())
    }

    /// A bound on the logarithm of a lump's part of Iₖ, in its tail that begins at x. No sum of
    /// fixed terms has a heavier tail than the lognormal with its largest σ, moved out by one sd.
    fn ln_bound(&self, lump: &Lump, k: usize, x: f64) -> f64 {
        let sds = (x - lump.mean).abs() / lump.sd;
        let score = ((sds * self.sigma).ln_1p() / self.sigma - 1.0 - self.sigma).max(0.0);
        let (ln_factor, unit) = match score > 1.0 && self.sigma < 1.0 {
            true => (sds.ln() - 0.5 * score * score, lump.sd),
            false => (10.0, [self.scales.finest(), lump.sd][k / 2]),
        };
        lump.ln_weight + ln_factor + (k as f64 - 1.0) * unit.ln()
    }
}

impl Source for Lumps {
    fn bulk(&self) -> Bulk {
        self.bulk.expect("the mixture is finished")
    }

    fn read(&self, quantity: Quantity, x: f64, negligible: f64) -> Result<Reading> {
        let (k, side) = order_and_side(quantity, x, 0.0);
        // A lump whose mean is beyond x gives its whole mass or mean excess, corrected by its other tail.
        let is_beyond = |lump: &Lump| k > 0 && side.sign() * (lump.mean - x) > 0.0;
        let whole = |lump: &Lump| lump.ln_weight.exp() * (lump.mean - x).abs().powi(k as i32 - 1);
        let mut value: f64 = self.lumps.iter().filter(|l| is_beyond(l)).map(whole).sum();
        let scales = &self.scales;
        let size = [1.0 / scales.finest(), 1.0, 1e3 * (scales.gross + scales.sd)][k];
        let mut error =
            self.left_out * size + f64::EPSILON * value * (100.0 + self.len() as f64).sqrt();
        let mut pending = Vec::from_iter(self.lumps.iter().map(|l| (self.ln_bound(l, k, x), l)));
        pending.retain(|pair| pair.0 > error.ln() - 20.0);
        pending.order_by(|a, b| b.0.total_cmp(&a.0));
        for (ln_bound, lump) in pending {
            let negligible = negligible.max(value.max(error).ln() + LN_NEGLIGIBLE);
            if ln_bound < negligible {
                error += ln_bound.exp();
                continue;
            }
            let build =
                || Inversion::with_tails(self.given(&lump.counts), self.tolerance).map(Box::new);
            let (asked, sign) = match quantity {
                Quantity::Mass(side) if is_beyond(lump) => (Quantity::Mass(side.other()), -1.0),
                Quantity::Excess(side) if is_beyond(lump) => (Quantity::Excess(side.other()), 1.0),
                _ => (quantity, 1.0),
            };
            let enough = (value * self.tolerance).ln().max(negligible) - lump.ln_weight;
            let part = once(&lump.law, build)?.read(asked, x, enough)?;
            let part = part.times(lump.ln_weight).exp();
            value += sign * part.value;
            error += part.error;
        }
        Ok(Reading::from_absolute(value, error))
    }
}
