//! From a [`Model`] to [`Terms`]: every check, and the limits.

use super::matrix::{self, ROUNDING};
use super::{Count, Dependence, Model, PerTerm, Term, Terms};
use crate::base::{Error, Result, Shown, brief, check};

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
        let missing = |field| Error::invalid(field, "missing", "a number or a list of numbers");
        let mu = model.mu.as_ref().ok_or_else(|| missing("mu"))?;
        let allowed = format!("a number from -{MOST_MU} to {MOST_MU}");
        check_each("mu", mu, |v| v.abs() <= MOST_MU, |_| true, &allowed)?;
        let weights = model.weights.as_ref().unwrap_or(&PerTerm::All(1.0));
        let allowed = "a finite number";
        check_each("weights", weights, f64::is_finite, |_| false, allowed)?;
        let shift = check::finite("shift", model.shift.unwrap_or(0.0))?;
        let from_cov = model.cov.as_deref().map(standard_deviations).transpose()?;
        let sigma = (from_cov.as_ref().or(model.sigma.as_ref())).ok_or_else(|| missing("sigma"))?;
        let allowed = format!("0, or a number from {} to {MOST_SIGMA}", Shown(LEAST_SIGMA));
        check_each("sigma", sigma, allowed_sigma, |v| v > 0.0, &allowed)?;
        let dependence = dependence(model, n, sigma)?;

        let counts = (model.count.as_ref()).unwrap_or(&PerTerm::All(Count::Fixed(1)));
        let is_listed = [mu, sigma, weights]
            .iter()
            .any(|field| field.list_len().is_some())
            || counts.list_len().is_some()
            || matches!(dependence, Dependence::Matrix(_));
        let rows = (0..if is_listed { n } else { 1 }).map(|i| row([mu, sigma, weights], counts, i));
        let rows: Vec<_> = rows.collect::<Result<_>>()?;
        check_occurrences(&rows, n, &dependence)?;
        let terms = Self::assemble(&rows, n, dependence, shift);
        if terms.copula().is_some() && terms.sign().is_none() {
            let allowed =
                "all of one sign under a copula; weights of both signs need rho, corr or cov";
            return Err(Error::invalid("weights", "of both signs", allowed));
        } else if terms.kinds().len() > MOST_KINDS {
            let value = format!("{n}, with {} different terms", terms.kinds().len());
            let allowed = format!("at most {MOST_KINDS} unless terms repeat");
            return Err(Error::invalid("n", value, allowed).past_limit(true));
        }
        Ok(terms)
    }
}

/// Term i, with its value if it is a constant.
fn row(fields: [&PerTerm; 3], counts: &PerTerm<Count>, i: usize) -> Result<(Term, Option<f64>)> {
    let [mu, sigma, weight] = fields.map(|field| field.get(i));
    let mut term = Term::new(mu + weight.abs().ln(), sigma, 1);
    term.sign = weight.signum();
    if weight != 0.0 && term.mu.abs() > MOST_MU {
        let allowed = format!("such that mu + ln|weight| is from -{MOST_MU} to {MOST_MU}");
        let field = entry("weights", fields[2], i);
        return Err(Error::invalid(field, Shown(weight), allowed).past_limit(true));
    }
    if counts.get(i) != Count::Fixed(1) {
        match counts.get(i).checked(&entry("count", counts, i))? {
            Count::Fixed(times) => term.copies = times as usize,
            _ if sigma == 0.0 && weight != 0.0 => {
                let allowed = "above 0 for a term with a random count, whose law would be discrete";
                return Err(Error::invalid(entry("sigma", fields[1], i), 0, allowed));
            }
            random => term.count = Some(random),
        }
    }
    // A constant is weight·e^μ as given, so that σ = 0 with μ = 0 yields the weight to the last bit.
    let is_constant = sigma == 0.0 || weight == 0.0 || term.copies == 0;
    let value = is_constant.then(|| term.copies as f64 * weight * mu.exp());
    Ok((term, value))
}

fn check_occurrences(
    rows: &[(Term, Option<f64>)],
    n: usize,
    dependence: &Dependence,
) -> Result<()> {
    let (mut fixed, mut total, mut is_counted) = (0.0, 0.0, false);
    for (term, _) in rows {
        let copies = term.copies as f64 * (n / rows.len()) as f64;
        (fixed, total) = (
            fixed + copies,
            total + copies * term.times().mean().max(1.0),
        );
        is_counted |= term.copies > 1 || term.count.is_some();
    }
    if fixed > MOST_TERMS as f64 || total > MOST_OCCURRENCES {
        let allowed = format!(
            "such that at most {MOST_TERMS} terms occur for sure, and {MOST_OCCURRENCES} on average"
        );
        let given = format!("{} in all", brief(total));
        return Err(Error::invalid("count", given, allowed).past_limit(true));
    } else if is_counted && !dependence.is_independence() {
        let allowed = "left out when terms are dependent: each occurrence is drawn anew, independently of all others, so no correlation or copula can join them";
        return Err(Error::invalid("count", "given", allowed));
    }
    Ok(())
}

fn allowed_sigma(sigma: f64) -> bool {
    sigma == 0.0 || (LEAST_SIGMA..=MOST_SIGMA).contains(&sigma)
}

fn entry<T: Copy>(name: &str, field: &PerTerm<T>, index: usize) -> String {
    (field.list_len()).map_or_else(|| name.to_owned(), |_| format!("{name}[{index}]"))
}

fn check_each(
    name: &str,
    field: &PerTerm,
    is_valid: fn(f64) -> bool,
    makes_sense: fn(f64) -> bool,
    allowed: &str,
) -> Result<()> {
    let Some(i) = (0..field.list_len().unwrap_or(1)).find(|&i| !is_valid(field.get(i))) else {
        return Ok(());
    };
    let error = Error::invalid(entry(name, field, i), Shown(field.get(i)), allowed);
    Err(error.past_limit(field.get(i).is_finite() && makes_sense(field.get(i))))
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
        let given = format!("given together with {first}");
        return Err(Error::invalid(second, given, allowed));
    } else if model.cov.is_some() && model.sigma.is_some() {
        let allowed = "left out, since cov holds the variances";
        return Err(Error::invalid("sigma", "given together with cov", allowed));
    }
    Ok(())
}

/// The number of terms, on which all fields must agree.
fn count(model: &Model) -> Result<usize> {
    let length = |field: &Option<PerTerm>| field.as_ref().and_then(PerTerm::list_len);
    let (list, matrix) = (
        ("a list of length ", MOST_TERMS),
        ("a matrix of size ", MOST_KINDS),
    );
    let sizes = [
        ("n", model.n, ("", MOST_TERMS)),
        ("mu", length(&model.mu), list),
        ("sigma", length(&model.sigma), list),
        ("weights", length(&model.weights), list),
        (
            "count",
            model.count.as_ref().and_then(PerTerm::list_len),
            list,
        ),
        ("corr", model.corr.as_ref().map(Vec::len), matrix),
        ("cov", model.cov.as_ref().map(Vec::len), matrix),
    ];
    let mut agreed: Option<(&str, usize)> = None;
    for (name, size, (shape, most)) in sizes {
        let Some(size) = size else { continue };
        let allowed = match *agreed.get_or_insert((name, size)) {
            _ if !(1..=most).contains(&size) => format!("{shape}1 to {most}"),
            (first, n) if n != size => format!("{shape}{n}, to match {first}"),
            _ => continue,
        };
        return Err(Error::invalid(name, format!("{shape}{size}"), allowed).past_limit(size > most));
    }
    let n = agreed.map(|(_, n)| n).or(model.count.as_ref().map(|_| 1));
    let allowed = "given when no list or matrix shows the number of terms";
    n.ok_or_else(|| Error::invalid("n", "missing", allowed))
}

fn standard_deviations(cov: &[Vec<f64>]) -> Result<PerTerm> {
    matrix::check_symmetric("cov", cov)?;
    let sigma: Vec<f64> = (0..cov.len()).map(|i| cov[i][i].sqrt()).collect();
    if let Some(i) = sigma.iter().position(|&sigma| !allowed_sigma(sigma)) {
        let [least, most] = [LEAST_SIGMA, MOST_SIGMA].map(|sigma| sigma * sigma);
        let allowed = format!("0, or a variance from {least:.0e} to {most}");
        return matrix::refuse_entry("cov", [i, i], cov[i][i], &allowed);
    }
    Ok(sigma.into())
}

fn dependence(model: &Model, n: usize, sigma: &PerTerm) -> Result<Dependence> {
    if let Some(copula) = &model.copula {
        return Ok((copula.joining(n)?).map_or(Dependence::Independent, Dependence::Copula));
    } else if let Some(corr) = &model.corr {
        matrix::check_unit_diagonal("corr", corr)?;
        return matrix::correlation("corr", corr, &1.0.into()).map(Dependence::Matrix);
    } else if let Some(cov) = &model.cov {
        return matrix::correlation("cov", cov, sigma).map(Dependence::Matrix);
    }
    let (rho, lowest) = (model.rho.unwrap_or(0.0), -1.0 / (n.max(2) - 1) as f64);
    let allowed = match n {
        ..=2 => "from -1 to 1".to_owned(),
        _ => format!("from -1/(n - 1) = {} to 1, for n = {n}", brief(lowest)),
    };
    let is_valid = (lowest * (1.0 + ROUNDING)..=1.0 + ROUNDING).contains(&rho);
    check::that(is_valid, "rho", rho, &allowed).map(|rho| Dependence::Equal(rho.clamp(lowest, 1.0)))
}
