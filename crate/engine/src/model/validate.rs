//! From a [`Model`] to [`Terms`]: every check, and the limits.

use nalgebra::DMatrix;

use super::matrix::{self, ROUNDING};
use super::{Count, Dependence, Model, PerTerm, Term, Terms};
use crate::base::{Error, Result, Shown, brief};

/// The most terms of any model.
const MOST_TERMS: usize = 1_000_000;
/// The most occurrences of all terms together, on average.
const MOST_OCCURRENCES: f64 = 1e7;
/// The most terms that differ from each other, and the most rows of a matrix.
const MOST_KINDS: usize = 2_000;
/// The largest |μ| and |μ + ln weight|. With `MOST_SIGMA` it keeps the variance within f64.
const MOST_MU: f64 = 200.0;
const MOST_SIGMA: f64 = 10.0;
/// The least positive σ. Below it, rounding x to f64 costs most of an answer's digits.
const LEAST_SIGMA: f64 = 1e-10;

impl Terms {
    pub fn new(model: &Model) -> Result<Self> {
        check_conflicts(model)?;
        let n = count(model)?;
        let mu = model.mu.as_ref().ok_or_else(|| missing("mu"))?;
        let allowed = format!("a number from -{MOST_MU} to {MOST_MU}");
        check_each("mu", mu, &|v| v.abs() <= MOST_MU, &|_| true, &allowed)?;
        let weights = model.weights.as_ref().unwrap_or(&PerTerm::All(1.0));
        check_each(
            "weights",
            weights,
            &f64::is_finite,
            &|_| false,
            "a finite number",
        )?;
        let counts = model
            .count
            .as_ref()
            .unwrap_or(&PerTerm::All(Count::Fixed(1)));
        let shift = model.shift.unwrap_or(0.0);
        if !shift.is_finite() {
            return Err(Error::invalid("shift", Shown(shift), "a finite number"));
        }
        let from_cov = model.cov.as_deref().map(standard_deviations).transpose()?;
        let sigma = from_cov
            .as_ref()
            .or(model.sigma.as_ref())
            .ok_or_else(|| missing("sigma"))?;
        let allowed = format!("0, or a number from {} to {MOST_SIGMA}", Shown(LEAST_SIGMA));
        check_each("sigma", sigma, &allowed_sigma, &|v| v > 0.0, &allowed)?;

        let dependence = dependence(model, n, sigma)?;
        let lengths = [
            mu.list_len(),
            sigma.list_len(),
            weights.list_len(),
            counts.list_len(),
        ];
        let listed =
            lengths.iter().any(Option::is_some) || matches!(dependence, Dependence::Matrix(_));
        let row = |i: usize| -> Result<(Term, Option<f64>)> {
            let (weight, sigmas, sigma) = (weights.get(i), sigma, sigma.get(i));
            let mut term = Term::new(mu.get(i) + weight.abs().ln(), sigma, 1);
            term.sign = weight.signum();
            if weight != 0.0 && term.mu.abs() > MOST_MU {
                let allowed = format!("such that mu + ln|weight| is from -{MOST_MU} to {MOST_MU}");
                return Err(
                    Error::invalid(entry("weights", weights, i), Shown(weight), allowed)
                        .past_limit(true),
                );
            }
            match counts.get(i) {
                Count::Fixed(1) => {}
                count => match count.checked(&entry("count", counts, i))? {
                    Count::Fixed(times) => term.copies = times as usize,
                    _ if sigma == 0.0 && weight != 0.0 => {
                        let allowed =
                            "above 0 for a term with a random count, whose law would be discrete";
                        return Err(Error::invalid(entry("sigma", sigmas, i), 0, allowed));
                    }
                    random => term.count = Some(random),
                },
            }
            // A constant is weight·e^μ as given, so that σ = 0 with μ = 0 yields the weight to the last bit.
            let is_constant = sigma == 0.0 || weight == 0.0 || term.copies == 0;
            Ok((
                term,
                is_constant.then(|| term.copies as f64 * weight * mu.get(i).exp()),
            ))
        };
        let rows: Vec<_> = (0..if listed { n } else { 1 })
            .map(row)
            .collect::<Result<_>>()?;
        let occurrences = |(term, _): &(Term, _)| {
            term.copies as f64 * term.count.map_or(1.0, |count| count.mean().max(1.0))
        };
        let total = rows.iter().map(occurrences).sum::<f64>() * (n / rows.len()) as f64;
        let fixed =
            rows.iter().map(|row| row.0.copies as f64).sum::<f64>() * (n / rows.len()) as f64;
        if fixed > MOST_TERMS as f64 || total > MOST_OCCURRENCES {
            let allowed = format!(
                "such that at most {MOST_TERMS} terms occur for sure, and {MOST_OCCURRENCES} on average"
            );
            return Err(
                Error::invalid("count", format!("{} in all", brief(total)), allowed)
                    .past_limit(true),
            );
        }
        let is_counted = |(term, _): &(Term, _)| term.copies > 1 || term.count.is_some();
        if rows.iter().any(is_counted) && !dependence.is_independence() {
            let allowed = "left out when terms are dependent: each occurrence is drawn anew, independently of all others, so no correlation or copula can join them";
            return Err(Error::invalid("count", "given", allowed));
        }
        let terms = Self::assemble(&rows, n, dependence, shift);
        if let (Dependence::Copula(_), None) = (terms.dependence(), terms.sign()) {
            let allowed =
                "all of one sign under a copula; weights of both signs need rho, corr or cov";
            return Err(Error::invalid("weights", "of both signs", allowed));
        }
        if terms.kinds().len() > MOST_KINDS {
            let value = format!("{n}, with {} different terms", terms.kinds().len());
            return Err(Error::invalid(
                "n",
                value,
                format!("at most {MOST_KINDS} unless terms repeat"),
            )
            .past_limit(true));
        }
        Ok(terms)
    }
}

fn missing(field: &str) -> Error {
    Error::invalid(field, "missing", "a number or a list of numbers")
}

fn allowed_sigma(sigma: f64) -> bool {
    sigma == 0.0 || (LEAST_SIGMA..=MOST_SIGMA).contains(&sigma)
}

fn entry<T: Copy>(name: &str, field: &PerTerm<T>, index: usize) -> String {
    field
        .list_len()
        .map_or_else(|| name.to_owned(), |_| format!("{name}[{index}]"))
}

fn check_each(
    name: &str,
    field: &PerTerm,
    valid: &dyn Fn(f64) -> bool,
    makes_sense: &dyn Fn(f64) -> bool,
    allowed: &str,
) -> Result<()> {
    match (0..field.list_len().unwrap_or(1)).find(|&i| !valid(field.get(i))) {
        Some(i) => Err(
            Error::invalid(entry(name, field, i), Shown(field.get(i)), allowed)
                .past_limit(field.get(i).is_finite() && makes_sense(field.get(i))),
        ),
        None => Ok(()),
    }
}

fn check_conflicts(model: &Model) -> Result<()> {
    let fields = [
        ("rho", model.rho.is_some()),
        ("corr", model.corr.is_some()),
        ("cov", model.cov.is_some()),
        ("copula", model.copula.is_some()),
    ];
    let mut given = fields.iter().filter(|field| field.1).map(|field| field.0);
    if let (Some(first), Some(second)) = (given.next(), given.next()) {
        let allowed = "the only one of rho, corr, cov and copula";
        return Err(Error::invalid(
            second,
            format!("given together with {first}"),
            allowed,
        ));
    }
    if model.cov.is_some() && model.sigma.is_some() {
        return Err(Error::invalid(
            "sigma",
            "given together with cov",
            "left out, since cov holds the variances",
        ));
    }
    Ok(())
}

/// The number of terms, on which all fields must agree.
fn count(model: &Model) -> Result<usize> {
    let list = |field: &Option<PerTerm>| field.as_ref().and_then(PerTerm::list_len);
    let sizes = [
        ("n", model.n, "", MOST_TERMS),
        ("mu", list(&model.mu), "a list of length ", MOST_TERMS),
        ("sigma", list(&model.sigma), "a list of length ", MOST_TERMS),
        (
            "weights",
            list(&model.weights),
            "a list of length ",
            MOST_TERMS,
        ),
        (
            "count",
            model.count.as_ref().and_then(PerTerm::list_len),
            "a list of length ",
            MOST_TERMS,
        ),
        (
            "corr",
            model.corr.as_ref().map(Vec::len),
            "a matrix of size ",
            MOST_KINDS,
        ),
        (
            "cov",
            model.cov.as_ref().map(Vec::len),
            "a matrix of size ",
            MOST_KINDS,
        ),
    ];
    let mut agreed: Option<(&str, usize)> = None;
    for (name, size, shape, most) in sizes {
        let Some(size) = size else { continue };
        let refuse = |allowed: String| {
            Err(
                Error::invalid(name, format!("{shape}{size}"), format!("{shape}{allowed}"))
                    .past_limit(size > most),
            )
        };
        match agreed {
            _ if !(1..=most).contains(&size) => return refuse(format!("1 to {most}")),
            Some((first, n)) if n != size => return refuse(format!("{n}, to match {first}")),
            Some(_) => {}
            None => agreed = Some((name, size)),
        }
    }
    let allowed = "given when no list or matrix shows the number of terms";
    agreed
        .map(|(_, n)| n)
        .or(model.count.as_ref().map(|_| 1))
        .ok_or_else(|| Error::invalid("n", "missing", allowed))
}

fn standard_deviations(cov: &[Vec<f64>]) -> Result<PerTerm> {
    matrix::check_entries("cov", cov)?;
    let sigma: Vec<f64> = (0..cov.len()).map(|i| cov[i][i].sqrt()).collect();
    if let Some(i) = sigma.iter().position(|&sigma| !allowed_sigma(sigma)) {
        let allowed = format!(
            "0, or a variance from {:.0e} to {}",
            LEAST_SIGMA.powi(2),
            MOST_SIGMA.powi(2)
        );
        return Err(Error::invalid(
            format!("cov[{i}][{i}]"),
            Shown(cov[i][i]),
            allowed,
        ));
    }
    Ok(sigma.into())
}

fn dependence(model: &Model, n: usize, sigma: &PerTerm) -> Result<Dependence> {
    if let Some(copula) = &model.copula {
        return Ok(copula
            .joining(n)?
            .map_or(Dependence::Independent, Dependence::Copula));
    }
    let correlation: DMatrix<f64> = if let Some(corr) = &model.corr {
        matrix::check_entries("corr", corr)?;
        matrix::correlation("corr", corr, &|_| 1.0)?
    } else if let Some(cov) = &model.cov {
        matrix::correlation("cov", cov, &|i| sigma.get(i))?
    } else {
        let rho = model.rho.unwrap_or(0.0);
        let lowest = -1.0 / (n.max(2) - 1) as f64;
        if !(lowest * (1.0 + ROUNDING)..=1.0 + ROUNDING).contains(&rho) {
            let allowed = match n {
                ..=2 => "from -1 to 1".to_owned(),
                _ => format!("from -1/(n - 1) = {} to 1, for n = {n}", brief(lowest)),
            };
            return Err(Error::invalid("rho", Shown(rho), allowed));
        }
        return Ok(Dependence::Equal(rho.clamp(lowest, 1.0)));
    };
    Ok(Dependence::Matrix(correlation))
}
