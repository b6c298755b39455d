//! From a [`Model`] to [`Terms`]: every check, and the limits.

use super::matrix::{self, ROUNDING};
use super::row::{MOST_MU, Row, TermFields, entry};
use super::{Correlations, Count, Dependence, Model, Payout, PerTerm, Terms};
use crate::base::{Error, Result, Shown, brief, check};

/// The most terms of any model.
const MOST_TERMS: usize = 1_000_000;
/// The most occurrences of all terms together, on average.
const MOST_OCCURRENCES: f64 = 1e7;
/// The most terms that differ from each other, and the most rows of a matrix.
const MOST_KINDS: usize = 2_000;
const MOST_SIGMA: f64 = 10.0;
/// The least positive σ. Below it, rounding x to f64 costs most of an answer's digits.
const LEAST_SIGMA: f64 = 1e-10;

impl Terms {
    pub fn new(model: &Model) -> Result<Self> {
        check_conflicts(model)?;
        let (n, is_listed) = number_of_terms(model)?;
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

        let fields = TermFields {
            mu,
            sigma,
            weights,
            count: (model.count.as_ref()).unwrap_or(&PerTerm::All(Count::Fixed(1))),
            deductible: model.deductible.as_ref().unwrap_or(&PerTerm::All(None)),
            limit: model.limit.as_ref().unwrap_or(&PerTerm::All(None)),
        };
        let is_listed = is_listed || matches!(dependence, Dependence::Matrix(_));
        let rows = (0..if is_listed { n } else { 1 }).map(|i| fields.row(i));
        let rows: Vec<Row> = rows.collect::<Result<_>>()?;
        check_occurrences(&rows, n, &dependence)?;
        let terms = Self::assemble(&rows, n, dependence, shift);
        check_layers(&terms)?;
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

    /// Finishes the check of a matrix that is too large to be factorised at once. The planner goes
    /// first, since it refuses most such matrices in less time.
    pub fn check_large_matrix(&self, model: &Model) -> Result<()> {
        let given = model.corr.as_ref().or(model.cov.as_ref());
        match self.dependence() {
            Dependence::Matrix(all) if given.is_some_and(|rows| matrix::is_large(rows.len())) => {
                let name = if model.cov.is_some() { "cov" } else { "corr" };
                matrix::check_semidefinite(name, all, all.nrows())
            }
            _ => Ok(()),
        }
    }
}

fn check_occurrences(rows: &[Row], n: usize, dependence: &Dependence) -> Result<()> {
    let (mut certain, mut total, mut is_counted) = (0.0, 0.0, false);
    for Row { term, .. } in rows {
        let copies = term.copies as f64 * (n / rows.len()) as f64;
        certain += copies;
        total += copies * term.times().mean().max(1.0);
        is_counted |= term.copies > 1 || term.count.is_some();
    }
    if certain > MOST_TERMS as f64 || total > MOST_OCCURRENCES {
        let allowed = format!(
            "such that at most {MOST_TERMS} terms occur for sure, and {MOST_OCCURRENCES} on average"
        );
        let given = format!("{} in all", brief(total));
        return Err(Error::invalid("count", given, allowed).past_limit(true));
    }
    match *dependence {
        _ if !is_counted || dependence.is_independence() => Ok(()),
        Dependence::Equal(rho) => {
            let allowed = "0 or more with a count, since any number of occurrences cannot all \
                           have a negative correlation";
            check::that(rho > 0.0, "rho", rho, allowed).map(drop)
        }
        _ => {
            let allowed = "left out when terms are dependent through a matrix, a path or a copula; \
                           the occurrences of counted terms can share one rho";
            Err(Error::invalid("count", "given", allowed))
        }
    }
}

fn check_layers(terms: &Terms) -> Result<()> {
    let layer = terms.kinds().iter().find_map(|kind| match kind.payout {
        Payout::Layer(layer) => Some(layer),
        _ => None,
    });
    match layer {
        Some(layer) if !matches!(terms.dependence(), Dependence::Independent) => {
            let field = match layer.limit.is_finite() {
                true => "limit",
                false => "deductible",
            };
            let allowed = "left out when terms are dependent: deductibles and limits need \
                           independent terms";
            Err(Error::invalid(field, "given", allowed))
        }
        _ => Ok(()),
    }
}

fn allowed_sigma(sigma: f64) -> bool {
    sigma == 0.0 || (LEAST_SIGMA..=MOST_SIGMA).contains(&sigma)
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
        ("brownian", model.brownian == Some(true)),
    ];
    let mut given = fields.iter().filter(|field| field.1).map(|field| field.0);
    if let (Some(first), Some(second)) = (given.next(), given.next()) {
        let allowed = match second {
            "brownian" => "the only one of rho, corr, cov, copula and brownian",
            _ => "the only one of rho, corr, cov and copula",
        };
        let given = format!("given together with {first}");
        return Err(Error::invalid(second, given, allowed));
    } else if model.cov.is_some() && model.sigma.is_some() {
        let allowed = "left out, since cov holds the variances";
        return Err(Error::invalid("sigma", "given together with cov", allowed));
    }
    Ok(())
}

/// The number of terms, on which all fields must agree, and whether any field lists them one by one.
fn number_of_terms(model: &Model) -> Result<(usize, bool)> {
    fn length<T: Copy>(field: &Option<PerTerm<T>>) -> Option<usize> {
        field.as_ref().and_then(PerTerm::list_len)
    }
    // No `..` here: a field that is added to the model must be given its place in this file.
    let Model {
        n,
        mu,
        sigma,
        rho: _,
        corr,
        cov,
        copula: _,
        brownian: _,
        weights,
        count,
        deductible,
        limit,
        shift: _,
    } = model;
    let list = ("a list of length ", MOST_TERMS);
    let matrix = ("a matrix of size ", MOST_KINDS);
    let sizes = [
        ("n", *n, ("", MOST_TERMS)),
        ("mu", length(mu), list),
        ("sigma", length(sigma), list),
        ("weights", length(weights), list),
        ("count", length(count), list),
        ("deductible", length(deductible), list),
        ("limit", length(limit), list),
        ("corr", corr.as_ref().map(Vec::len), matrix),
        ("cov", cov.as_ref().map(Vec::len), matrix),
    ];
    let is_listed = sizes[1..].iter().any(|(_, size, _)| size.is_some());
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
    let n = agreed.map(|(_, n)| n).or(count.as_ref().map(|_| 1));
    let allowed = "given when no list or matrix shows the number of terms";
    let n = n.ok_or_else(|| Error::invalid("n", "missing", allowed))?;
    Ok((n, is_listed))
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
        let checked = matrix::correlation("corr", corr, &1.0.into())?;
        return Ok(Dependence::Matrix(checked.into()));
    } else if let Some(cov) = &model.cov {
        let checked = matrix::correlation("cov", cov, sigma)?;
        return Ok(Dependence::Matrix(checked.into()));
    } else if model.brownian == Some(true) {
        check::limit("n", n, MOST_KINDS, "for a Brownian path")?;
        let path = Correlations::of_path((0..n).map(|i| sigma.get(i)).collect());
        return Ok(Dependence::Matrix(path));
    }
    let (rho, lowest) = (model.rho.unwrap_or(0.0), -1.0 / (n.max(2) - 1) as f64);
    let allowed = match n {
        ..=2 => "from -1 to 1".to_owned(),
        _ => format!("from -1/(n - 1) = {} to 1, for n = {n}", brief(lowest)),
    };
    let is_valid = (lowest * (1.0 + ROUNDING)..=1.0 + ROUNDING).contains(&rho);
    check::that(is_valid, "rho", rho, &allowed).map(|rho| Dependence::Equal(rho.clamp(lowest, 1.0)))
}
