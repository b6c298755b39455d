//! Independent terms, each of which may occur a random number of times.
//!
//! M(z) = Π Gᵢ(ψᵢ(z)), where Gᵢ is the generating function of the count. Given that some term
//! occurs, the transform is (M − p₀)/(1 − p₀), with p₀ = Π Gᵢ(0).

use std::array::from_fn;

use super::term::{FARTHEST_RIGHT, ln_batch, ln_term};
use super::{Batch, Outlook, Scales, Transform};
use crate::base::{Result, progress};
use crate::model::Term;
use crate::numeric::complex::{Complex, exponentials, ln_1p};
use crate::numeric::filon::NODES;

/// Below this σ the sums of one, two, three… terms can stand apart as lumps.
const LUMPY_SIGMA: f64 = 0.5;
/// Lumps make the transform rise again in peaks of width 1/sd. A panel of this many such widths
/// cannot miss one between its nodes.
const PEAKS_PER_PANEL: f64 = 40.0;

/// The milliseconds for the nodes of a panel.
pub(super) fn panel_cost(kinds: &[Term]) -> f64 {
    kinds.iter().map(|kind| 0.06 + 0.05 * kind.sigma).sum()
}

/// ln G(ψ), ln G(ψ)/G(0) and ln G′(ψ)/(G(ψ)·E N), for all copies together. They are NaN past the pole
/// of a negative binomial.
pub(super) fn ln_generating(kind: &Term, ln_term: Complex) -> [Complex; 3] {
    let (mean, share) = (kind.occurrences(), kind.times().share());
    let (term, less_one) = exponentials(ln_term);
    if share == 1.0 {
        [mean * ln_term, f64::INFINITY.into(), -ln_term]
    } else if share == 0.0 {
        [mean * less_one, mean * term, Complex::ZERO]
    } else if share < 0.0 && share * less_one.re <= -1.0 {
        [f64::NAN.into(); 3]
    } else {
        // Each of ψ and ψ − 1 is used where it is small, and so accurate.
        let at_zero = (-share).ln_1p();
        let (whole, some);
        if less_one.l1_norm() < 0.5 {
            whole = ln_1p(share * less_one);
            some = whole - at_zero;
        } else {
            some = ln_1p(share / (1.0 - share) * term);
            whole = some + at_zero;
        }
        [mean / share * whole, mean / share * some, -whole]
    }
}

pub(super) struct Independent {
    pub kinds: Vec<Term>,
    /// ln p₀.
    ln_none: f64,
    scales: Scales,
}

impl Independent {
    pub fn new(kinds: Vec<Term>) -> Self {
        let ln_none: f64 = kinds.iter().map(Term::ln_none).sum();
        let some = -ln_none.exp_m1();
        let mut scales = Scales::new(4.0);
        let mut variance = 0.0;
        for kind in &kinds {
            scales.include(kind.total_mean() / some, kind, None);
            variance += kind.total_variance() / some;
        }
        // The subtraction can lose all of a narrow law's variance, but never the terms' own.
        let own = |kind: &Term| kind.occurrences() * (kind.median() * kind.sigma).powi(2) / some;
        let variance = variance - ln_none.exp() * scales.mean * scales.mean;
        scales.sd = variance.max(kinds.iter().map(own).sum()).sqrt();
        Self {
            kinds,
            ln_none,
            scales,
        }
    }

    /// The probability that some term occurs.
    pub fn some(&self) -> f64 {
        -self.ln_none.exp_m1()
    }

    /// The transform of `sign`·T.
    pub fn times(&self, sign: f64) -> Self {
        let mut kinds = self.kinds.clone();
        kinds.iter_mut().for_each(|kind| kind.sign *= sign);
        Self::new(kinds)
    }

    /// The kinds whose transform has a cut along the positive real axis.
    pub fn positive_kinds(&self) -> impl Iterator<Item = &Term> {
        self.kinds.iter().filter(|kind| kind.sign > 0.0)
    }

    /// The largest Re z at which the transform can be computed.
    pub fn farthest_right(&self) -> f64 {
        let limit = |kind: &Term| FARTHEST_RIGHT / (kind.median() * kind.sigma * kind.sigma);
        self.positive_kinds().map(limit).fold(f64::MAX, f64::min)
    }

    pub fn ln_value(&self, z: Complex) -> Complex {
        self.ln_from_terms(self.kinds.iter().map(|kind| ln_term(kind, z)))
    }

    /// The outlook from ln |ψ| of each kind.
    pub fn outlook_from(&self, ln_sizes: &[f64]) -> Outlook {
        let mut variance = 0.0;
        for (kind, ln_size) in self.kinds.iter().zip(ln_sizes) {
            let (share, size) = (kind.times().share(), ln_size.exp());
            if kind.sigma < LUMPY_SIGMA && share < 1.0 {
                // The count's variance, once its probabilities are weighted by |ψ|^N.
                let tilted = size / (1.0 + share * (size - 1.0)).powi(2);
                variance += kind.occurrences() * (1.0 - share) * tilted * kind.median().powi(2);
            }
        }
        Outlook {
            ln_bound: self.ln_from_terms(ln_sizes.iter().map(Complex::from)).re,
            widest: PEAKS_PER_PANEL / variance.sqrt(),
        }
    }

    /// ln M, from ln ψ of each kind.
    pub fn ln_from_terms(&self, ln_terms: impl Iterator<Item = Complex>) -> Complex {
        // These are ln M and ln M/p₀.
        let (mut whole, mut ratio) = (Complex::ZERO, Complex::ZERO);
        for (kind, ln_term) in self.kinds.iter().zip(ln_terms) {
            let parts = ln_generating(kind, ln_term);
            (whole, ratio) = (whole + parts[0], ratio + parts[1]);
        }
        let some = self.some();
        let less_one = exponentials(whole).1 / some;
        if self.ln_none < -40.0 && ratio.re > 40.0 {
            whole
        } else if less_one.l1_norm() < 0.5 {
            ln_1p(less_one)
        } else if ratio.re > 1.0 {
            whole + ln_1p(-exponentials(-ratio).0) - some.ln()
        } else if ratio.l1_norm() > 1e-290 {
            exponentials(ratio).1.ln() + self.ln_none - some.ln()
        } else {
            // Every term's transform has underflowed.
            f64::NEG_INFINITY.into()
        }
    }
}

impl Transform for Independent {
    fn scales(&self) -> &Scales {
        &self.scales
    }

    fn ln_values(&self, z: &Batch) -> Result<Option<Batch>> {
        progress::advance(panel_cost(&self.kinds))?;
        let terms = Vec::from_iter(self.kinds.iter().map(|kind| ln_batch(kind, z, false)));
        let values: Batch = from_fn(|j| self.ln_from_terms(terms.iter().map(|ln| ln[j])));
        Ok(values.iter().all(|ln| !ln.is_nan()).then_some(values))
    }

    fn ln_size_biased(&self, z: &Batch) -> Result<Vec<Batch>> {
        let mut all: Vec<Batch> = Vec::new();
        let mut whole = [Complex::ZERO; NODES];
        for kind in &self.kinds {
            progress::advance(2.0 * panel_cost(&[*kind]))?;
            let parts = ln_batch(kind, z, false).map(|ln| ln_generating(kind, ln));
            let biased = ln_batch(kind, z, true);
            whole = from_fn(|j| whole[j] + parts[j][0]);
            all.push(from_fn(|j| parts[j][2] + biased[j]));
        }
        let add_whole = |own: Batch| -> Batch { from_fn(|j| own[j] + whole[j]) };
        Ok(all.into_iter().map(add_whole).collect())
    }

    /// |ψ| falls as t grows, and G has positive coefficients, so |G(ψ)| ≤ G(|ψ|) from here on.
    fn outlook(&self, z: Complex) -> Option<Outlook> {
        self.kinds.iter().find(|kind| kind.count.is_some())?;
        let ln_sizes: Vec<f64> = (self.kinds.iter().map(|kind| ln_term(kind, z).re)).collect();
        Some(self.outlook_from(&ln_sizes))
    }
}
