//! Makes a term of one row, seen through the roles of the columns.

use super::checks::{complement, is_rate, level_of, sd_may_be_relative};
use super::term::{Count, Form, Quantile, Term};
use crate::cells::Row;
use crate::layout::columns::{Column, Columns};
use crate::layout::words;
use crate::numbers::{self, units};
use crate::options::{Decimal, Options, Rates};
use crate::role::Role::{self, *};
use std::cell::RefCell;

/// A value, or why its row cannot be used.
type Usable<T> = Result<T, String>;

/// Reads the cells of rows.
pub(super) struct Reader<'a> {
    pub columns: &'a Columns,
    pub options: &'a Options,
    pub decimal: Decimal,
    /// The roles that any row has used.
    pub used: RefCell<Vec<Role>>,
}

impl Reader<'_> {
    /// A cell's number, as a fraction and in the unit of the other columns.
    pub fn number(&self, row: &Row, column: &Column) -> Option<f64> {
        let value = row.figure(column.position)?.under(self.decimal)?;
        let is_percent = column.meaning.percent
            || (self.options.rates == Some(Rates::Percent) && column.role.is_some_and(is_rate));
        // A level above 1 is in percent whatever its heading says.
        let is_bare = !row.text(column.position).contains('%') && column.role != Some(Level);
        let exponent = column.exponent - if is_percent && is_bare { 2 } else { 0 };
        Some(numbers::shift(value, exponent)).filter(|value| value.is_finite())
    }

    /// The term in a row, which is the table's `number`th.
    pub fn term(&self, row: &Row, number: usize) -> Usable<Term> {
        let cells = Cells { reader: self, row };
        let form = cells.form()?;
        let name = self
            .columns
            .get(Name)
            .map_or("", |column| row.text(column.position));
        Ok(Term {
            name: match words::name(name) {
                "" => format!("Term {number}"),
                name => name.to_owned(),
            },
            weight: cells.weight()?,
            count: cells.count()?,
            form,
        })
    }
}

struct Cells<'a> {
    reader: &'a Reader<'a>,
    row: &'a Row,
}

impl Cells<'_> {
    fn has(&self, role: Role) -> bool {
        self.reader
            .columns
            .get(role)
            .is_some_and(|column| !self.row.text(column.position).is_empty())
    }

    fn form(&self) -> Usable<Form> {
        const MEDIAN: Role = Role::MEDIAN;
        let has = |a, b| self.has(a) && self.has(b);
        let level = |(_, role)| match role {
            At(p) if self.has(role) => Some(p),
            _ => None,
        };
        let mut levels: Vec<f64> = self.reader.columns.figures().filter_map(level).collect();
        levels.sort_by(f64::total_cmp);
        Ok(if has(Mu, Sigma) {
            Form::MuSigma {
                mu: self.value(Mu)?,
                sigma: self.at_least(Sigma, 0.0)?,
            }
        } else if has(MuDb, SigmaDb) {
            Form::Decibels {
                mu_db: self.value(MuDb)?,
                sigma_db: self.at_least(SigmaDb, 0.0)?,
            }
        } else if has(Mean, Sd) {
            Form::MeanSd {
                mean: self.positive(Mean)?,
                sd: self.at_least(Sd, 0.0)?,
            }
        } else if has(Mean, Cv) {
            Form::MeanCv {
                mean: self.positive(Mean)?,
                cv: self.at_least(Cv, 0.0)?,
            }
        } else if has(Mean, Variance) {
            Form::MeanSd {
                mean: self.positive(Mean)?,
                sd: self.at_least(Variance, 0.0)?.sqrt(),
            }
        } else if has(MEDIAN, ErrorFactor) {
            Form::ErrorFactor {
                median: self.positive(MEDIAN)?,
                error_factor: self.at_least(ErrorFactor, 1.0)?,
                level: self.level(ErrorFactor, 0.5)?,
            }
        } else if has(MEDIAN, Gsd) {
            Form::Geometric {
                median: self.positive(MEDIAN)?,
                gsd: self.at_least(Gsd, 1.0)?,
            }
        } else if has(ExpectedReturn, Volatility) {
            Form::Returns {
                expected_return: self.require(ExpectedReturn, |rate| rate > -1.0, "above -100%")?,
                volatility: self.at_least(Volatility, 0.0)?,
                horizon: if self.reader.columns.has(Horizon) {
                    self.positive(Horizon)?
                } else {
                    1.0
                },
            }
        } else if let [low, .., high] = levels[..] {
            self.quantiles([(low, At(low)), (high, At(high))])?
        } else if has(Mean, ErrorFactor) {
            Form::MeanErrorFactor {
                mean: self.positive(Mean)?,
                error_factor: self.at_least(ErrorFactor, 1.0)?,
                level: self.level(ErrorFactor, 0.5)?,
            }
        } else if has(Low, High) {
            let tail = complement(self.level(High, 0.0)?) / 2.0;
            self.quantiles([(tail, Low), (1.0 - tail, High)])?
        } else {
            return Err("a value is missing".into());
        })
    }

    fn quantiles(&self, [(p, low), (q, high)]: [(f64, Role); 2]) -> Usable<Form> {
        let low = self.positive(low)?;
        let high = self.at_least(high, low)?;
        Ok(Form::Quantiles {
            quantiles: [Quantile { p, value: low }, Quantile { p: q, value: high }],
        })
    }

    /// The weight, which is negative in a row that is called short, with or without its minus.
    fn weight(&self) -> Usable<f64> {
        let columns = self.reader.columns;
        let weight = if columns.has(Weight) {
            self.value(Weight)?
        } else {
            1.0
        };
        let Some(column) = columns
            .get(Side)
            .filter(|column| !words::is_missing(self.row.text(column.position)))
        else {
            return Ok(weight);
        };
        match words::side(self.row.text(column.position)) {
            Some(sign) if sign < 0.0 => Ok(-weight.abs()),
            Some(_) if weight >= 0.0 => Ok(weight),
            Some(_) => Err("it is called long, but is negative".into()),
            None => Err(format!("{} must be long or short", column.title())),
        }
    }

    /// How many times the term occurs. A row that does not say occurs once.
    fn count(&self) -> Usable<Option<Count>> {
        let whole = |role| {
            let is_whole = |x: f64| x.fract() == 0.0 && (0.0..=1e9).contains(&x);
            self.require(role, is_whole, "a whole number")
                .map(|x| x as u32)
        };
        Ok(Some(
            match [Role::Count, Frequency, Probability].map(|role| self.has(role)) {
                [false, false, false] => return Ok(None),
                [true, false, false] => Count::Fixed(whole(Role::Count)?),
                [false, true, false] => {
                    let mean = self.at_least(Frequency, 0.0)?;
                    let variance = if self.has(FrequencyVariance) {
                        self.at_least(FrequencyVariance, mean)?
                    } else {
                        mean
                    };
                    match (mean == 0.0, variance > mean) {
                        (true, _) => Count::Fixed(0),
                        (false, true) => Count::NegativeBinomial { mean, variance },
                        (false, false) => Count::Poisson { mean },
                    }
                }
                [false, false, true] => Count::Binomial {
                    trials: if self.has(Trials) { whole(Trials)? } else { 1 },
                    p: self.require(Probability, |p| (0.0..=1.0).contains(&p), "from 0 to 100%")?,
                },
                _ => return Err("it says twice how often the term occurs".into()),
            },
        ))
    }

    /// The row's own level, else that in the heading of the column `of`, else the option's.
    fn level(&self, of: Role, above: f64) -> Usable<f64> {
        let level = if self.has(Level) {
            self.value(Level)?
        } else {
            level_of(self.reader.columns, of)
                .or(self.reader.options.level)
                .ok_or("the level is missing")?
        };
        let level = if level > 1.0 { level / 100.0 } else { level };
        (level > above && level < 1.0)
            .then_some(level)
            .ok_or_else(|| format!("the level must be between {above} and 1"))
    }

    fn value(&self, role: Role) -> Usable<f64> {
        let columns = self.reader.columns;
        let column = columns.get(role).ok_or("a column is missing")?;
        let mut used = self.reader.used.borrow_mut();
        if !used.contains(&role) {
            used.push(role);
        }
        let text = self.row.text(column.position);
        let fault = if units::without_decibels(text).is_some() && !matches!(role, MuDb | SigmaDb) {
            "is in dB, which its heading must say"
        } else if role == Sd && sd_may_be_relative(columns, self.row) {
            "is in percent but the mean is not: head the column \"cv\" if it is relative"
        } else if let Some(value) = self.reader.number(self.row, column) {
            return Ok(value);
        } else if text.is_empty() {
            "is empty"
        } else {
            "is not a number"
        };
        Err(format!("{} {fault}", column.title()))
    }

    fn require(&self, role: Role, allowed: impl Fn(f64) -> bool, rule: &str) -> Usable<f64> {
        let value = self.value(role)?;
        let title = || {
            self.reader
                .columns
                .get(role)
                .map(Column::title)
                .unwrap_or_default()
        };
        allowed(value)
            .then_some(value)
            .ok_or_else(|| format!("{} must be {rule}", title()))
    }

    fn positive(&self, role: Role) -> Usable<f64> {
        self.require(role, |value| value > 0.0, "positive")
    }

    fn at_least(&self, role: Role, least: f64) -> Usable<f64> {
        self.require(role, |value| value >= least, &format!("at least {least}"))
    }
}
