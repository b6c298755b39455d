//! Independent terms, each of which may occur a random number of times.
//!
//! M(z) = Π Gᵢ(ψᵢ(z)), where Gᵢ is the generating function of the count. Given that some term
//! occurs, the transform is (M − p₀)/(1 − p₀), with p₀ = Π Gᵢ(0).

use std::array::from_fn;

use super::term::{FARTHEST_RIGHT, GROUP, ln_transforms};
use super::{Batch, Outlook, Scales, Transform};
use crate::base::{Result, progress};
use crate::model::{Count, Term};
use crate::numeric::complex::{Complex, exponentials, ln_1p};
use crate::numeric::filon::NODES;

/// Below this σ the sums of one, two, three… terms can stand apart as lumps.
const LUMPY_SIGMA: f64 = 0.5;
/// Lumps make the transform rise again in peaks of width 1/sd. A panel of this many such widths
/// cannot miss one between its nodes.
const PEAKS_PER_PANEL: f64 = 40.0;

/// All the copies of a kind of term.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    /// The term's median, with its sign.
    pub median: f64,
    pub sigma: f64,
    pub count: Count,
    pub copies: f64,
}

impl Kind {
    pub fn new(term: &Term) -> Self {
        Self {
            median: term.sign * term.mu.exp(),
            sigma: term.sigma,
            count: term.count.unwrap_or(Count::Fixed(1)),
            copies: term.copies as f64,
        }
    }

    /// The milliseconds for the nodes of a panel.
    pub fn cost(&self) -> f64 {
        0.06 + 0.05 * self.sigma
    }

    /// The mean and the variance of the kind's total.
    pub fn moments(&self) -> (f64, f64) {
        let variance = self.sigma * self.sigma;
        let mean = self.median * (0.5 * variance).exp();
        let spread = self.count.mean() * variance.exp_m1() + self.count.variance();
        (
            self.copies * self.count.mean() * mean,
            self.copies * spread * mean * mean,
        )
    }

    /// Every count has G(ψ) = (1 + b·(ψ − 1))^(mean/b). This is b: 0 in the limit for Poisson's,
    /// negative for a negative binomial, and 1 for a fixed count.
    pub fn share(&self) -> f64 {
        match self.count {
            Count::Binomial { p, .. } => p,
            count => (count.mean() - count.variance()) / count.mean(),
        }
    }

    /// ln ψ at points that are close together.
    fn ln_terms<const N: usize>(&self, z: [Complex; N], is_biased: bool) -> [Complex; N] {
        let scaled = z.map(|z| Complex::new(z.re * self.median, (z.im * self.median).abs()));
        let mut all = ln_transforms(scaled, self.sigma, is_biased);
        for (ln, z) in all.iter_mut().zip(z) {
            ln.im *= z.im.signum() * self.median.signum();
        }
        all
    }

    fn ln_term(&self, z: Complex) -> Complex {
        self.ln_terms([z], false)[0]
    }

    fn ln_batch(&self, z: &Batch, is_biased: bool) -> Batch {
        let groups = z.as_chunks::<GROUP>().0;
        let found: [_; NODES / GROUP] = from_fn(|j| self.ln_terms(groups[j], is_biased));
        from_fn(|j| found[j / GROUP][j % GROUP])
    }

    /// ln G(ψ), ln G(ψ)/G(0) and ln G′(ψ)/(G(ψ)·E N), for all copies together. They are NaN past the pole
    /// of a negative binomial.
    fn ln_generating(&self, ln_term: Complex) -> [Complex; 3] {
        let (mean, share) = (self.copies * self.count.mean(), self.share());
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
}

pub(super) struct Independent {
    pub kinds: Vec<Kind>,
    /// ln p₀.
    ln_none: f64,
    scales: Scales,
}

impl Independent {
    pub fn new(kinds: Vec<Kind>) -> Self {
        let ln_none: f64 = (kinds.iter().map(|kind| kind.copies * kind.count.ln_none())).sum();
        let some = -ln_none.exp_m1();
        let mut scales = Scales::new(4.0);
        let mut variance = 0.0;
        for kind in &kinds {
            let moments = kind.moments();
            scales.include(moments.0 / some, kind.median, kind.sigma, None);
            variance += moments.1 / some;
        }
        // The subtraction can lose all of a narrow law's variance, but never the terms' own.
        let own = |kind: &Kind| {
            kind.copies * kind.count.mean() * (kind.median * kind.sigma).powi(2) / some
        };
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
        let turned = |kind: &Kind| Kind {
            median: sign * kind.median,
            ..*kind
        };
        Self::new(self.kinds.iter().map(turned).collect())
    }

    /// The kinds whose transform has a cut along the positive real axis.
    pub fn positive_kinds(&self) -> impl Iterator<Item = &Kind> {
        self.kinds.iter().filter(|kind| kind.median > 0.0)
    }

    /// The largest Re z at which the transform can be computed.
    pub fn farthest_right(&self) -> f64 {
        let limit = |kind: &Kind| FARTHEST_RIGHT / (kind.median * kind.sigma * kind.sigma);
        self.positive_kinds().map(limit).fold(f64::MAX, f64::min)
    }

    pub fn ln_value(&self, z: Complex) -> Complex {
        self.ln_from_terms(self.kinds.iter().map(|kind| kind.ln_term(z)))
    }

    fn ln_from_terms(&self, ln_terms: impl Iterator<Item = Complex>) -> Complex {
        // These are ln M and ln M/p₀.
        let (mut whole, mut ratio) = (Complex::ZERO, Complex::ZERO);
        for (kind, ln_term) in self.kinds.iter().zip(ln_terms) {
            let parts = kind.ln_generating(ln_term);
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
        progress::advance(self.kinds.iter().map(Kind::cost).sum())?;
        let terms: Vec<Batch> = self
            .kinds
            .iter()
            .map(|kind| kind.ln_batch(z, false))
            .collect();
        let values: Batch = from_fn(|j| self.ln_from_terms(terms.iter().map(|ln| ln[j])));
        Ok(values.iter().all(|ln| !ln.is_nan()).then_some(values))
    }

    fn ln_size_biased(&self, z: &Batch) -> Result<Vec<Batch>> {
        let mut all: Vec<Batch> = Vec::new();
        let mut whole = [Complex::ZERO; NODES];
        for kind in &self.kinds {
            progress::advance(2.0 * kind.cost())?;
            let parts = kind.ln_batch(z, false).map(|ln| kind.ln_generating(ln));
            let biased = kind.ln_batch(z, true);
            whole = from_fn(|j| whole[j] + parts[j][0]);
            all.push(from_fn(|j| parts[j][2] + biased[j]));
        }
        let add_whole = |own: Batch| -> Batch { from_fn(|j| own[j] + whole[j]) };
        Ok(all.into_iter().map(add_whole).collect())
    }

    /// |ψ| falls as t grows, and G has positive coefficients, so |G(ψ)| ≤ G(|ψ|) from here on.
    fn outlook(&self, z: Complex) -> Option<Outlook> {
        let ln_sizes: Vec<f64> = (self.kinds.iter().map(|kind| kind.ln_term(z).re)).collect();
        let mut variance = 0.0;
        for (kind, ln_size) in self.kinds.iter().zip(&ln_sizes) {
            let (share, size) = (kind.share(), ln_size.exp());
            if kind.sigma < LUMPY_SIGMA && share < 1.0 {
                // The count's variance, once its probabilities are weighted by |ψ|^N.
                let tilted = size / (1.0 + share * (size - 1.0)).powi(2);
                variance += kind.copies * kind.count.variance() * tilted * kind.median.powi(2);
            }
        }
        Some(Outlook {
            ln_bound: self.ln_from_terms(ln_sizes.iter().map(Complex::from)).re,
            widest: PEAKS_PER_PANEL / variance.sqrt(),
        })
    }
}
