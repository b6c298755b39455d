//! One term of a model, from its entry in each of the fields that can differ between terms.

use super::{Count, Layer, Payout, PerTerm, Term};
use crate::base::{Error, Result, Shown, nearest_decimal};

/// The largest |μ| and |μ + ln weight|. With the largest σ it keeps the variance within f64.
pub(super) const MOST_MU: f64 = 200.0;
/// A chance that lies this many standard deviations out is below 1e-267, and is taken for 0.
const NEVER: f64 = 35.0;
/// The range of a deductible or a limit, also after its weight.
const AMOUNTS: [f64; 2] = [1e-100, 1e100];
/// The least ratio of a limit to its deductible. Rounding their sum leaves a thinner layer few digits.
const THINNEST: f64 = 1e-9;

/// A checked term.
#[derive(Clone, Copy)]
pub(super) struct Row {
    pub term: Term,
    /// Its value, if nothing about it is random.
    pub constant: Option<f64>,
}

impl From<Term> for Row {
    fn from(term: Term) -> Self {
        let constant = None;
        Self { term, constant }
    }
}

/// The fields that can differ between terms. μ, σ and the weights have been checked, each by itself.
pub(super) struct TermFields<'a> {
    pub mu: &'a PerTerm,
    pub sigma: &'a PerTerm,
    pub weights: &'a PerTerm,
    pub count: &'a PerTerm<Count>,
    pub deductible: &'a PerTerm<Option<f64>>,
    pub limit: &'a PerTerm<Option<f64>>,
}

/// The name of one term's entry in a field, such as `sigma[2]`.
pub(super) fn entry<T: Copy>(name: &str, field: &PerTerm<T>, index: usize) -> String {
    (field.list_len()).map_or_else(|| name.to_owned(), |_| format!("{name}[{index}]"))
}

impl TermFields<'_> {
    pub fn row(&self, i: usize) -> Result<Row> {
        let [mu, sigma, weight] = [self.mu, self.sigma, self.weights].map(|field| field.get(i));
        let mut term = Term::new(mu + weight.abs().ln(), sigma, 1);
        term.sign = weight.signum();
        if weight != 0.0 && term.mu.abs() > MOST_MU {
            let allowed = format!("such that mu + ln|weight| is from -{MOST_MU} to {MOST_MU}");
            let field = entry("weights", self.weights, i);
            return Err(Error::invalid(field, Shown(weight), allowed).past_limit(true));
        }
        match (self.count.get(i)).checked(&|| entry("count", self.count, i))? {
            Count::Fixed(times) => term.copies = times as usize,
            random => term.count = Some(random),
        }
        let layer = self.layer(i, weight.abs())?;
        let [from, to] = layer.scores(mu, sigma);
        // What each occurrence pays before its weight, if that is certain.
        let payment = match sigma {
            _ if weight == 0.0 || term.copies == 0 => Some(0.0),
            0.0 => Some(layer.pays(mu.exp())),
            _ if from > NEVER => Some(0.0),
            _ if to < -NEVER => Some(layer.limit),
            _ => None,
        };
        let weighted = |amount: f64| nearest_decimal(amount * weight.abs(), 2.0 * f64::EPSILON);
        match payment {
            // A constant is weight·e^μ as given, so that σ = 0 with μ = 0 yields the weight to the last bit.
            Some(payment) if payment == 0.0 || term.count.is_none() => {
                let constant = Some(term.copies as f64 * weight * payment);
                return Ok(Row { term, constant });
            }
            Some(payment) => {
                // An amount that was given as its logarithm gets its digits back.
                let rounding = f64::EPSILON * (4.0 + 2.0 * mu.abs());
                let amount = nearest_decimal(payment * weight.abs(), rounding);
                (term.mu, term.sigma, term.payout) = (amount.ln(), 0.0, Payout::Fixed(amount));
            }
            None if layer != Layer::WHOLE => {
                term.payout = Payout::Layer(Layer {
                    deductible: weighted(layer.deductible),
                    limit: weighted(layer.limit),
                    ..layer
                });
            }
            None => {}
        }
        Ok(term.into())
    }

    /// The deductible and the limit, before the weight.
    fn layer(&self, i: usize, weight: f64) -> Result<Layer> {
        let deductible = self.deductible.get(i).unwrap_or(0.0);
        let limit = self.limit.get(i).unwrap_or(f64::INFINITY);
        let refusal = |name: &str, allowed: &str| {
            let (field, value) = match name {
                "limit" => (self.limit, limit),
                _ => (self.deductible, deductible),
            };
            Error::invalid(entry(name, field, i), Shown(value), allowed)
        };
        if !(deductible >= 0.0 && deductible.is_finite()) {
            return Err(refusal("deductible", "a finite number, 0 or more"));
        } else if limit <= 0.0 || limit.is_nan() {
            return Err(refusal("limit", "above 0, or left out for no limit"));
        } else if limit < THINNEST * deductible {
            let allowed = format!("at least {THINNEST:e} times the deductible");
            return Err(refusal("limit", &allowed).past_limit(true));
        }
        let [least, most] = AMOUNTS;
        for (name, amount) in [("deductible", deductible), ("limit", limit)] {
            let is_felt = amount > 0.0 && amount.is_finite() && weight > 0.0;
            if is_felt && !(least..=most).contains(&(amount * weight)) {
                let allowed = format!("from {least:e} to {most:e}, once multiplied by its weight");
                return Err(refusal(name, &allowed).past_limit(true));
            }
        }
        Ok(Layer {
            deductible,
            limit,
            ..Layer::WHOLE
        })
    }
}
