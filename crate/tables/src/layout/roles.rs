//! Gives each column of a table of terms its role: from the options, else from its heading and the
//! headings beside it. A column of numbers whose role is not certain is left open, to be asked about.

use super::columns::{Column, Columns, ask, has_form};
use super::heading::{may_name_amounts, meaning, role_at};
use super::rows::{counts_rows, is_year, matching};
use super::words::{self, fold};
use crate::cells::{Row, UNCALCULATED};
use crate::error::{Error, Result, quote, quote_all};
use crate::options::{FormName, Options};
use crate::report::{Report, Topic};
use crate::role::Role::{self, *};
use std::collections::{HashMap, HashSet};

impl Columns {
    pub fn find(
        header: Option<&Row>,
        body: &[Row],
        options: &Options,
        report: &mut Report,
    ) -> Result<Self> {
        let mut columns = Self::by_headings(header, body);
        columns.take_headings(options)?;
        columns.take_given(header, options)?;
        columns.set_aside_labels(body);
        columns.read_together(body);
        columns.find_amounts(body);
        if let Some(form) = options.form {
            columns.take_form(form, header.is_some(), body, report);
        }
        columns.read_levels();
        columns.choose_names(header.is_some(), body);
        Ok(columns)
    }

    fn guesses(&mut self) -> impl Iterator<Item = &mut Column> {
        self.0.iter_mut().filter(|column| !column.is_given)
    }

    fn by_headings(header: Option<&Row>, body: &[Row]) -> Self {
        let heading = |position| header.map_or("", |row| row.text(position));
        let width = body.iter().chain(header).map(Row::width).max().unwrap_or(0);
        let mut counts = vec![(0, 0); width];
        for row in body {
            for column in row
                .filled()
                .filter(|&column| !words::is_missing(row.text(column)))
            {
                let is_figure = row.figure(column).is_some() || row.text(column) == UNCALCULATED;
                *if is_figure {
                    &mut counts[column].0
                } else {
                    &mut counts[column].1
                } += usize::from(is_figure || row.has_number());
            }
        }
        let rows = body.iter().filter(|row| row.has_number()).count();
        let mut uses: HashMap<String, usize> = HashMap::new();
        (0..width).for_each(|position| *uses.entry(fold(heading(position))).or_default() += 1);
        let column = |(position, (numbers, words)): (usize, (usize, usize))| {
            let text = heading(position);
            let key = match position.to_string() {
                _ if !text.is_empty() && uses[&fold(text)] == 1 => text.to_owned(),
                number if uses.contains_key(&number) => format!("column {}", position + 1),
                number => number,
            };
            // A few figures to the side of a table, under no heading, are remarks.
            let is_numeric = numbers > 0
                && numbers >= words
                && (!text.is_empty() || header.is_none() || 2 * numbers > rows);
            let role = header.and_then(|row| role_at(row, position));
            (numbers + words > 0 || !text.is_empty()).then(|| Column {
                position,
                heading: text.to_owned(),
                key,
                role: role.or((!is_numeric).then_some(Ignore)),
                is_given: false,
                is_guess: false,
                meaning: meaning(text),
                written_in: 0,
                given_in: 0,
                is_numeric,
                has_words: words > 0 && !is_numeric,
            })
        };
        Self(counts.into_iter().enumerate().filter_map(column).collect())
    }

    /// The place of the column that has this key.
    pub fn find_key(&self, key: &str) -> Result<usize> {
        let place = self.0.iter().position(|column| column.key == key);
        place.ok_or_else(|| Error::new(self.lacks(key)))
    }

    fn lacks(&self, key: &str) -> String {
        let keys: Vec<&str> = self.0.iter().map(|column| column.key.as_str()).collect();
        format!(
            "There is no column {}: the table has {}.",
            quote(key),
            quote_all(&keys)
        )
    }

    /// Reads columns under the headings that the options give them.
    fn take_headings(&mut self, options: &Options) -> Result<()> {
        for (key, heading) in &options.headings {
            let place = self.find_key(key)?;
            let column = &mut self.0[place];
            column.meaning = meaning(heading);
            column.role = column
                .meaning
                .role
                .or((!column.is_numeric).then_some(Ignore));
        }
        Ok(())
    }

    /// Takes the roles in the options. A role that one column is given, no other keeps by a guess.
    fn take_given(&mut self, header: Option<&Row>, options: &Options) -> Result<()> {
        for (key, &role) in &options.columns {
            let numbered = fold(key)
                .strip_prefix("column ")
                .and_then(|number| number.parse::<usize>().ok()?.checked_sub(1));
            let position = match header.map(|row| matching(row, key)).unwrap_or_default()[..] {
                [] => key.parse().ok().or(numbered),
                [only] => Some(only),
                _ => {
                    return Err(ask(format!(
                        "Several columns are headed {}: give their positions.",
                        quote(key)
                    )));
                }
            };
            match self
                .0
                .iter_mut()
                .find(|column| Some(column.position) == position)
            {
                Some(column) => (column.role, column.is_given) = (Some(role), true),
                None => return Err(ask(self.lacks(key))),
            }
        }
        for column in self.guesses() {
            if column.role.is_some_and(|role| {
                role != Ignore && options.columns.values().any(|&given| given == role)
            }) {
                column.role = (column.role == Some(Name) || !column.is_numeric).then_some(Ignore);
            }
        }
        Ok(())
    }

    /// Sets aside the columns that have the heading of a figure, but hold labels: "Holding" may head
    /// names, and "Level" the depths of an outline.
    fn set_aside_labels(&mut self, body: &[Row]) {
        for column in self.guesses() {
            let cells = || {
                let all = body.iter().map(|row| row.text(column.position));
                all.filter(|text| !text.is_empty())
            };
            let is_amount = |text: &&str| {
                let start = text.trim_start_matches(|c: char| !c.is_alphanumeric());
                start.starts_with(|c: char| c.is_ascii_digit()) || words::is_none(text)
            };
            let is_depth = |text: &str| text.parse::<u32>().is_ok_and(|depth| depth < 50);
            let holds_labels = match column.role {
                Some(Level) if column.is_numeric => cells().all(is_depth),
                Some(Weight | Level | Deductible | Limit | Amount | Constant) => {
                    column.has_words && 2 * cells().filter(is_amount).count() < cells().count()
                }
                _ => false,
            };
            if holds_labels {
                column.role = Some(Ignore);
            }
        }
    }

    /// Beside a probability or a frequency, "Cost" is a fixed amount in rows that have no other figures.
    fn find_amounts(&mut self, body: &[Row]) {
        if self.has(Amount) || !self.roles().iter().any(|role| role.is_count()) {
            return;
        }
        let others: Vec<usize> = self
            .0
            .iter()
            .filter(|column| column.is_numeric)
            .filter(|column| {
                !matches!(
                    column.role,
                    Some(Name | Ignore | Weight | Trials | FrequencyVariance | Deductible | Limit)
                ) && !column.role.is_some_and(Role::is_count)
            })
            .map(|column| column.position)
            .collect();
        for column in self.guesses() {
            let stands_alone = || {
                let is_apart =
                    |&other: &usize| other == column.position || column.is_apart_from(other, body);
                others.iter().all(is_apart)
            };
            if column.is_open() && may_name_amounts(&column.heading) && stands_alone() {
                (column.role, column.is_guess) = (Some(Amount), true);
            }
        }
    }

    /// Settles the headings whose meaning depends on the others, or on what stands below them.
    fn read_together(&mut self, body: &[Row]) {
        let names: HashSet<String> = body.iter().map(|row| fold(row.first_text())).collect();
        // "Mean failure rate" is the mean if the terms have no other.
        let suggested = |column: &Column| {
            column
                .meaning
                .hint
                .filter(|_| column.is_open() && column.meaning.words.subject.is_some())
        };
        let completed: Vec<Role> = self
            .0
            .iter()
            .filter_map(|column| suggested(column).or(column.role))
            .collect();
        if !has_form(&self.roles()) && has_form(&completed) {
            for column in self.guesses() {
                if let Some(role) = suggested(column) {
                    (column.role, column.is_guess) = (Some(role), true);
                }
            }
        }
        let is_taken = self.roles();
        let has = |role| is_taken.contains(&role);
        let is_holdings = has(ExpectedReturn);
        let first = self.0.first().map(|column| column.position);
        let weights = self.get(Weight).map(|column| column.position);
        for column in self.guesses() {
            let cells = || {
                body.iter()
                    .map(|row| row.text(column.position))
                    .filter(|text| !text.is_empty())
            };
            let is_counter = counts_rows(body, column.position);
            // "Position" heads the amounts of a trading book, and the numbers of a list of items.
            let is_amounts = || {
                cells().any(|text| {
                    !text
                        .replace('.', "")
                        .parse::<u32>()
                        .is_ok_and(|number| number < 1000)
                })
            };
            let is_heading = |word: &str| words::stem(&column.heading) == word;
            let is_sides = column.has_words
                && cells().all(|text| words::side(text).is_some() || words::is_missing(text));
            // Beside a return, "Exposure" can only be what the holding is worth.
            let is_holding_value = is_holdings && column.role == Some(Weight);
            let mut is_guess = column.is_guess || (column.meaning.is_loose && !is_holding_value);
            column.role = match (column.role, column.meaning.hint) {
                (Some(Sd | Sigma), _)
                    if is_holdings && !has(Volatility) && !has(Mean) && !has(Mu) =>
                {
                    Some(Volatility)
                }
                (Some(Sd | Sigma), _) if has(MuDb) && !has(SigmaDb) && !has(Mean) && !has(Mu) => {
                    Some(SigmaDb)
                }
                (Some(Name), _) if column.is_numeric && is_heading("risk") && !is_counter => {
                    is_guess = true;
                    is_holdings.then_some(Volatility)
                }
                (Some(Name), _)
                    if column.is_numeric
                        && Some(column.position) != first
                        && !is_counter
                        && has_words_beside(body, column.position) =>
                {
                    None
                }
                (Some(Ignore), _)
                    if is_sides
                        && cells().any(|text| text.len() > 1 && words::side(text).is_some()) =>
                {
                    Some(Side)
                }
                (Some(Ignore), _) if is_sides && words::names_side(&column.heading) => {
                    is_guess = true;
                    Some(Side)
                }
                // Beside a return, a limit is likelier on the size of the position.
                (Some(Limit | Deductible), _) if is_holdings && !has(Mean) && column.is_numeric => {
                    None
                }
                (None, _)
                    if words::stem(&column.heading).ends_with(" year")
                        && cells().all(|text| is_year(text) || words::is_total(text)) =>
                {
                    Some(Ignore)
                }
                (None, Some(Weight))
                    if is_holdings
                        && !is_counter
                        && weights.is_none_or(|other| column.is_apart_from(other, body)) =>
                {
                    Some(Weight)
                }
                (None, Some(Weight)) if is_heading("position") && !has(Weight) && is_amounts() => {
                    is_guess = true;
                    Some(Weight)
                }
                (None, _) if is_holdings && !has(Horizon) && is_heading("years") => Some(Horizon),
                // A matrix beside the terms has their names for headings.
                (None, _)
                    if !column.heading.is_empty()
                        && names.contains(&fold(&column.heading))
                        && column.heading.parse::<f64>().is_err() =>
                {
                    Some(Ignore)
                }
                (role, _) => role,
            };
            column.is_guess = is_guess;
        }
    }

    /// Without a header, takes the two figures and the weight in their order. With one, the form
    /// only says how to read the headings that name a centre and a spread.
    fn take_form(&mut self, form: FormName, has_header: bool, body: &[Row], report: &mut Report) {
        let (a, b) = match form {
            FormName::MuSigma => (Mu, Sigma),
            FormName::MeanSd => (Mean, Sd),
            FormName::MeanCv => (Mean, Cv),
            FormName::Quantiles => (Low, High),
            FormName::ErrorFactor => (Role::MEDIAN, ErrorFactor),
            FormName::Decibels => (MuDb, SigmaDb),
            FormName::Holding => (ExpectedReturn, Volatility),
            FormName::Gsd => (Role::MEDIAN, Gsd),
            FormName::MeanErrorFactor => (Mean, ErrorFactor),
        };
        if has_header {
            if let Some((centre, spread)) = self.centre_and_spread().filter(|_| a != Low) {
                (self.0[centre].role, self.0[spread].role) = (Some(a), Some(b));
            }
            return;
        }
        let first_words = self
            .0
            .iter()
            .find(|column| column.has_words)
            .map(|column| column.position);
        let mut wanted = vec![a, b, Weight];
        wanted.retain(|&role| !self.has(role));
        let mut open: Vec<&mut Column> = self
            .0
            .iter_mut()
            .filter(|column| column.is_open())
            .collect();
        if open.len() >= wanted.len().max(1) {
            let position = open[0].position;
            let is_before_names = first_words
                .is_some_and(|words| position < words && words < open[open.len() - 1].position);
            let mut labels = body
                .iter()
                .filter(|row| row.has_number())
                .map(|row| row.text(position));
            if (body.len() > 2 || is_before_names) && counts_rows(body, position) {
                report.assume(
                    Topic::Columns,
                    "The first numbers count the rows, and were not used.",
                );
                open.remove(0).role = Some(Ignore);
            } else if labels.all(is_year) || counts_rows(body, position) || is_before_names {
                // Years, codes or a short count could be labels or figures.
                return;
            }
        }
        // Three rising figures could as well be a low, a likely and a high value.
        let rises = |row: &Row| {
            open.iter()
                .map(|column| row.figure(column.position).map(|x| x.size()))
                .is_sorted()
        };
        if open.len() <= wanted.len() && !(a == Low && open.len() == 3 && body.iter().all(rises)) {
            open.into_iter()
                .zip(wanted)
                .for_each(|(column, role)| column.role = Some(role));
        }
    }

    /// "Low (5%)" and "High (95%)" are percentiles. "Lower 90%" and "Upper 90%" bound an interval.
    fn read_levels(&mut self) {
        let level = |role| {
            self.get(role)
                .filter(|column| !column.is_given)?
                .meaning
                .level
        };
        if level(Low)
            .zip(level(High))
            .is_some_and(|(low, high)| low != high)
        {
            for column in self
                .guesses()
                .filter(|column| matches!(column.role, Some(Low | High)))
            {
                column.role = column.meaning.level.map(At);
            }
        }
    }

    /// The names are in the first column of words that is headed as names, else in the first of
    /// words, else in one that numbers or dates the rows.
    fn choose_names(&mut self, has_header: bool, body: &[Row]) {
        // Data frames write their index first, under no heading.
        if let Some(index) = self
            .0
            .first_mut()
            .filter(|column| has_header && column.is_open() && column.heading.is_empty())
            && body.iter().filter(|row| row.has_number()).all(|row| {
                row.text(index.position).parse::<u32>().is_ok()
                    || row.number(index.position).is_none()
            })
        {
            index.role = Some(Ignore);
        }
        let rank = |column: &Column| match column.role {
            Some(Name) if column.is_given => Some(0),
            _ if column.is_given => None,
            Some(Name) if column.has_words => Some(1),
            Some(Ignore) if column.has_words && !words::names_index(&column.heading) => Some(3),
            Some(Name) if !column.is_numeric => Some(2),
            Some(Name) => Some(4),
            Some(Ignore) if column.has_words => Some(5),
            Some(Ignore)
                if column.is_numeric
                    && body.iter().all(|row| {
                        row.number(column.position).is_none() || is_year(row.text(column.position))
                    }) =>
            {
                Some(6)
            }
            _ => None,
        };
        let best = self
            .0
            .iter()
            .filter_map(|column| Some((rank(column)?, column.position)))
            .min();
        for column in self.guesses() {
            if best.is_some_and(|(_, position)| position == column.position) {
                column.role = Some(Name);
            } else if column.role == Some(Name) {
                column.role = Some(Ignore);
            }
        }
    }
}

/// Whether some other column could give the names.
fn has_words_beside(body: &[Row], position: usize) -> bool {
    body.iter().any(|row| {
        row.filled()
            .any(|column| column != position && row.figure(column).is_none())
    })
}
