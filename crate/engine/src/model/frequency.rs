//! The number N of occurrences of all copies of a kind of term.
//!
//! Every family of counts has the generating function G(s) = E s^N = (1 + b·(s − 1))^(E N/b), with
//! Poisson's as the limit b → 0. A sum of equal counts keeps b.

/// The law of N.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frequency {
    pub mean: f64,
    /// b = 1 − Var N/E N: a binomial's p, negative for a negative binomial, and 1 if N is certain.
    pub share: f64,
}

/// The probabilities of a run of consecutive numbers.
pub(crate) struct Likely {
    pub first: usize,
    pub probabilities: Vec<f64>,
}

impl Likely {
    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> {
        (self.first..).zip(self.probabilities.iter().copied())
    }
}

impl Frequency {
    /// The greatest value of N.
    pub fn most(self) -> f64 {
        match self.share > 0.0 {
            true => (self.mean / self.share).round(),
            false => f64::INFINITY,
        }
    }

    /// The least value of N.
    pub fn least(self) -> f64 {
        if self.share == 1.0 { self.mean } else { 0.0 }
    }

    /// 1 + b·(s − 1), which keeps its digits for a small s also when b is 1.
    pub fn base(self, s: f64) -> f64 {
        (1.0 - self.share) + self.share * s
    }

    /// ln G(s). `less_one` is s − 1, which the caller may know more precisely. It is infinite past the
    /// pole of a negative binomial.
    pub fn ln_generating(self, s: f64, less_one: f64) -> f64 {
        let step = self.share * less_one;
        match self.share {
            0.0 => self.mean * less_one,
            _ if step > -0.5 => self.mean / self.share * step.ln_1p(),
            _ => self.mean / self.share * self.base(s).max(0.0).ln(),
        }
    }

    /// Each occurrence has the weight `hit` if it is a hit, and `miss` if it is not. This gives the law
    /// of the number k of hits, which is proportional to G⁽ᵏ⁾(miss)·hitᵏ/k!.
    ///
    /// The run ends on either side at the first probability below `least` times the largest. `None` if it
    /// would be longer than `most`.
    pub fn hits(self, hit: f64, miss: f64, least: f64, most: usize) -> Option<Likely> {
        let (odds, top) = (hit / self.base(miss), self.most());
        if hit == 0.0 || odds == f64::INFINITY {
            return Some(Likely {
                first: if hit == 0.0 { 0 } else { top as usize },
                probabilities: vec![1.0],
            });
        }
        let next_over_this = |k: f64| match top.is_finite() {
            true => self.share * (top - k) * odds / (k + 1.0),
            false => (self.mean - self.share * k) * odds / (k + 1.0),
        };
        let mode = ((self.mean + self.share) * odds / (1.0 + self.share * odds)).clamp(0.0, top);
        let (mut first, mut last) = (mode.floor(), mode.floor());
        let mut weights = vec![1.0];
        while first > 0.0 && weights[weights.len() - 1] > least && weights.len() <= most {
            first -= 1.0;
            weights.push(weights[weights.len() - 1] / next_over_this(first));
        }
        weights.reverse();
        while last < top && weights[weights.len() - 1] > least && weights.len() <= most {
            weights.push(weights[weights.len() - 1] * next_over_this(last));
            last += 1.0;
        }
        let total: f64 = weights.iter().sum();
        (weights.len() <= most && total.is_finite()).then(|| Likely {
            first: first as usize,
            probabilities: weights.iter().map(|weight| weight / total).collect(),
        })
    }
}
