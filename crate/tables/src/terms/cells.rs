//! Makes a term of one row, seen through the roles of the columns.

use super::checks::{complement, level_of, sd_may_be_relative};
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

pub(super) const MISSING: &str = "a value is missing";

/// The probabilities of the percentiles among these roles, in rising order.
pub(super) fn percentiles(roles: &[Role]) -> Vec<f64> {
    let level = |role: &Role| if let At(p) = role { Some(*p) } else { None };
    let mut levels: Vec<f64> = roles.iter().filter_map(level).collect();
    levels.sort_by(f64::total_cmp);
    levels
}

/// Reads the cells of rows.
pub(super) struct Reader<'a> {
    pub columns: &'a Columns,
    pub options: &'a Options,
    pub decimal: Decimal,
    /// "dBm" or "dBW": the unit to which levels in the other are converted.
    pub reference_level: Option<&'static str>,
    /// The roles that any row has used.
    pub used: RefCell<Vec<Role>>,
}

/// What had to be supposed to make a term of a row.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Supposed {
    /// The row has one figure, and so is a fixed amount.
    NoSpread,
    /// Its lowest percentile is zero, as no lognormal's is, and so the next one serves.
    NextPercentile,
}

impl Reader<'_> {
    /// A cell's number, as a fraction and in the unit of the other columns.
    pub fn number(&self, row: &Row, column: &Column) -> Option<f64> {
        let written = row.figure(column.position)?.under(self.decimal)?;
        let mut value = numbers::shift(written, self.power_of_rate(row, column));
        if column.is_squared() {
            value = value.sqrt();
        }
        let degree = if column.role == Some(Variance) { 2 } else { 1 };
        let exponent =
            degree * column.exponent() + row.power_to_heading(column.position, column.written_in);
        Some(numbers::shift(value, exponent)).filter(|value| value.is_finite())
    }

    /// The power of ten for a bare number that a heading or an option says is in percent or basis points.
    fn power_of_rate(&self, row: &Row, column: &Column) -> i32 {
        let (words, is_rate) = (
            &column.meaning.words,
            column.role.is_some_and(Role::is_rate),
        );
        // A level above 1 is in percent whatever its heading says.
        if row.text(column.position).contains('%') || column.role == Some(Level) {
            0
        } else if is_rate && words.is_in_basis_points() {
            -4
        } else if words.percent || (is_rate && self.options.rates == Some(Rates::Percent)) {
            -2
        } else {
            0
        }
    }

    /// The decibels to add to a cell that is in dBW among dBm, or the reverse.
    pub fn level_offset(&self, row: &Row, column: &Column) -> f64 {
        let in_cell = units::split_decibels(row.text(column.position)).map(|level| level.1);
        match (
            in_cell.or(column.meaning.words.decibels),
            self.reference_level,
        ) {
            (Some("dBW"), Some("dBm")) => 30.0,
            (Some("dBm"), Some("dBW")) => -30.0,
            _ => 0.0,
        }
    }

    /// The constant that a row adds to the sum, if it is a row for one.
    pub fn constant(&self, row: &Row) -> Option<Usable<f64>> {
        let cells = Cells { reader: self, row };
        let column = self.columns.get(Constant).filter(|_| cells.has(Constant))?;
        if self
            .columns
            .figures()
            .any(|(_, role)| role != Constant && cells.has(role))
        {
            return Some(Err("a constant needs a row of its own".into()));
        }
        let is_level = column.meaning.words.decibels.is_some()
            || units::split_decibels(row.text(column.position)).is_some();
        let linear = |level: f64| 10f64.powf((level + self.level_offset(row, column)) / 10.0);
        Some(
            cells
                .value(Constant)
                .map(|value| if is_level { linear(value) } else { value }),
        )
    }

    /// The term in a row, which is the table's `number`th.
    pub fn term(&self, row: &Row, number: usize) -> Usable<(Term, Option<Supposed>)> {
        let cells = Cells { reader: self, row };
        let (form, supposed) = cells.form()?;
        let name = self
            .columns
            .get(Name)
            .map_or("", |column| row.text(column.position));
        let term = Term {
            name: match words::name(name) {
                "" => format!("Term {number}"),
                name => name.to_owned(),
            },
            weight: cells.weight()?,
            count: cells.count()?,
            deductible: cells
                .bound(Deductible)?
                .filter(|&deductible| deductible > 0.0),
            limit: cells.bound(Limit)?,
            form,
        };
        Ok((term, supposed))
    }
}

struct Cells<'a> {
    reader: &'a Reader<'a>,
    row: &'a Row,
}

impl Cells<'_> {
    fn text(&self, role: Role) -> &str {
        let column = self.reader.columns.in_row(role, self.row);
        column.map_or("", |column| self.row.text(column.position))
    }

    fn has(&self, role: Role) -> bool {
        !self.text(role).is_empty()
    }

    fn form(&self) -> Usable<(Form, Option<Supposed>)> {
        let all = self.reader.columns.figures().map(|(_, role)| role);
        let mut given: Vec<Role> = all
            .filter(|&role| role.describes_size() && !words::is_no_spread(self.text(role)))
            .collect();
        if let [only] = given[..] {
            return Ok((
                self.fixed(only)?,
                (only != Amount).then_some(Supposed::NoSpread),
            ));
        }
        let is_zero = |role| {
            let column = self.reader.columns.get(role);
            column.and_then(|column| self.reader.number(self.row, column)) == Some(0.0)
        };
        let levels = percentiles(&given);
        let zeros = levels.iter().take_while(|&&p| is_zero(At(p))).count();
        let skips_zeros = zeros > 0 && levels.len() >= zeros + 2;
        if skips_zeros {
            given.retain(|role| !matches!(role, At(p) if *p < levels[zeros]));
        }
        let form = self.form_of(&given)?;
        let is_quantiles = matches!(form, Form::Quantiles { .. });
        Ok((
            form,
            (skips_zeros && is_quantiles).then_some(Supposed::NextPercentile),
        ))
    }

    /// The form of an amount with no spread, as near to that of its neighbours as can be.
    fn fixed(&self, role: Role) -> Usable<Form> {
        let has_column = |role| self.reader.columns.has(role);
        Ok(match role {
            Mu => Form::MuSigma {
                mu: self.value(Mu)?,
                sigma: 0.0,
            },
            MuDb => Form::Decibels {
                mu_db: self.decibels()?,
                sigma_db: 0.0,
            },
            ExpectedReturn => self.returns(0.0)?,
            Mean if has_column(Cv) => Form::MeanCv {
                mean: self.positive(Mean)?,
                cv: 0.0,
            },
            At(0.5) if has_column(Gsd) => Form::Geometric {
                median: self.positive(role)?,
                gsd: 1.0,
            },
            Amount | Mean | At(0.5) => Form::MeanSd {
                mean: self.positive(role)?,
                sd: 0.0,
            },
            _ => return Err(MISSING.into()),
        })
    }

    fn decibels(&self) -> Usable<f64> {
        let column = self.reader.columns.get(MuDb);
        let offset = column.map_or(0.0, |column| self.reader.level_offset(self.row, column));
        Ok(self.value(MuDb)? + offset)
    }

    fn returns(&self, volatility: f64) -> Usable<Form> {
        let columns = self.reader.columns;
        let per_year = |role| {
            columns
                .get(role)
                .map_or(1.0, |column| column.meaning.words.periods_per_year())
        };
        // A horizon counts periods of the rates, unless its heading gives it a unit.
        let horizon = match columns
            .get(Horizon)
            .map(|column| column.meaning.words.period_of_rate())
        {
            Some(Some(_)) => self.positive(Horizon)? * per_year(ExpectedReturn) / per_year(Horizon),
            Some(None) => self.positive(Horizon)?,
            None => self.reader.options.horizon.unwrap_or(1.0),
        };
        let expected_return = self.require(ExpectedReturn, |rate| rate > -1.0, "above -100%")?;
        Ok(Form::Returns {
            expected_return,
            volatility,
            horizon,
        })
    }

    /// The first form that the `given` figures make.
    fn form_of(&self, given: &[Role]) -> Usable<Form> {
        const MEDIAN: Role = Role::MEDIAN;
        let has = |a, b| given.contains(&a) && given.contains(&b);
        Ok(if has(Mu, Sigma) {
            Form::MuSigma {
                mu: self.value(Mu)?,
                sigma: self.at_least(Sigma, 0.0)?,
            }
        } else if has(MuDb, SigmaDb) {
            Form::Decibels {
                mu_db: self.decibels()?,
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
            self.returns(self.at_least(Volatility, 0.0)?)?
        } else if let [low, .., high] = percentiles(given)[..] {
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
            return Err(MISSING.into());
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

    /// A deductible or a limit, if the row has one.
    fn bound(&self, role: Role) -> Usable<Option<f64>> {
        self.mark_used(role);
        match self.text(role) {
            text if words::is_none(text) => Ok(None),
            text if text.contains('%') => {
                Err("a deductible or a limit must be an amount, not a percentage".into())
            }
            _ if role == Limit => self.positive(role).map(Some),
            _ => self.at_least(role, 0.0).map(Some),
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

    fn mark_used(&self, role: Role) {
        let mut used = self.reader.used.borrow_mut();
        if !used.contains(&role) {
            used.push(role);
        }
    }

    fn value(&self, role: Role) -> Usable<f64> {
        let columns = self.reader.columns;
        let column = columns
            .in_row(role, self.row)
            .ok_or("a column is missing")?;
        self.mark_used(role);
        let text = self.row.text(column.position);
        let fault = if units::split_decibels(text).is_some()
            && !matches!(role, MuDb | SigmaDb | Constant)
        {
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
