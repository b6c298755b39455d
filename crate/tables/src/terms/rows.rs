//! Decides for each row whether it is a term, a constant, or neither.

use super::cells::{MISSING, Reader, Supposed};
use super::term::Term;
use crate::cells::Row;
use crate::layout::totals::{self, Figures, Verdict};
use crate::layout::words;
use crate::role::Role;

/// Why a row is not a term.
pub(super) struct LeftOut {
    pub reason: String,
    pub is_faulty: bool,
}

impl LeftOut {
    pub fn fault(reason: impl Into<String>) -> Self {
        Self {
            reason: reason.into(),
            is_faulty: true,
        }
    }

    /// A reason that [`Options::rows`](crate::Options::rows) can overrule.
    pub fn choice(reason: &str) -> Self {
        Self {
            reason: reason.to_owned(),
            is_faulty: false,
        }
    }
}

/// A term, with the row that it came from.
pub(super) struct Taken<'a> {
    pub row: &'a Row,
    pub term: Term,
    pub supposed: Option<Supposed>,
}

#[derive(Default)]
pub(super) struct Reading<'a> {
    pub terms: Vec<Taken<'a>>,
    pub shift: Option<f64>,
    /// The line of the last term, if its figures are the sums of those above.
    pub perhaps_total: Option<u32>,
    /// Whether any row has a negative value.
    pub has_negatives: bool,
}

/// Reads the rows that are not yet `left_out`, and gives a reason there for each that is no term.
pub(super) fn read<'a>(
    reader: &Reader,
    body: &'a [Row],
    left_out: &mut [Option<LeftOut>],
) -> Reading<'a> {
    let figures_of = |(row, left_out): (&Row, &Option<LeftOut>)| -> Figures {
        let columns = reader.columns.figures().filter(|_| left_out.is_none());
        columns
            .filter_map(|(column, role)| Some((role, reader.number(row, column)?)))
            .collect()
    };
    let figures: Vec<Figures> = body.iter().zip(&*left_out).map(figures_of).collect();
    let verdicts = totals::judge(body, &figures, reader.columns);
    let mut reading = Reading {
        has_negatives: figures
            .iter()
            .flatten()
            .any(|&(role, value)| role.is_value() && value < 0.0),
        ..Reading::default()
    };
    for (k, row) in body.iter().enumerate() {
        if left_out[k].is_some() {
            continue;
        }
        let is_wanted = reader.options.rows.contains_key(&row.line);
        let verdict = if is_wanted {
            Verdict::Term
        } else {
            verdicts[k]
        };
        if let Verdict::Summary(reason) = verdict {
            left_out[k] = Some(LeftOut::choice(reason));
            continue;
        }
        if let Some(constant) = reader.constant(row) {
            match constant {
                Ok(constant) => *reading.shift.get_or_insert(0.0) += constant,
                Err(reason) => left_out[k] = Some(LeftOut::fault(reason)),
            }
            continue;
        }
        let is_total = words::is_total(row.first_text());
        left_out[k] = match reader.term(row, reading.terms.len() + 1) {
            Ok((_, Some(Supposed::NoSpread)))
                if !is_wanted && !is_fixed_amount(body, &figures, &verdicts, k) =>
            {
                Some(LeftOut::choice(if is_total { "a total" } else { MISSING }))
            }
            Ok((term, supposed)) => {
                reading.terms.push(Taken {
                    row,
                    term,
                    supposed,
                });
                reading.perhaps_total = (verdict == Verdict::Doubtful).then_some(row.line);
                None
            }
            Err(_) if is_total => Some(LeftOut::fault("a total")),
            Err(reason) => Some(LeftOut::fault(reason)),
        };
    }
    reading
}

/// Whether row `k`, which has one figure, is a term. It could be a subtotal, or a remark below the table.
fn is_fixed_amount(body: &[Row], figures: &[Figures], verdicts: &[Verdict], k: usize) -> bool {
    let size = |figures: &Figures| {
        figures
            .iter()
            .filter(|figure| figure.0.describes_size())
            .count()
    };
    let Some(&(role, value)) = figures[k].iter().find(|figure| figure.0.describes_size()) else {
        return false;
    };
    let label = body[k].first_text();
    let is_labelled_so =
        words::mentions_total(label) || words::is_statistic(label) || label.ends_with(':');
    let is_share = role.is_value() && figures[k].len() == 1 && body[k].joined().contains('%');

    let is_full_term =
        |j: usize| size(&figures[j]) > 1 && !matches!(verdicts[j], Verdict::Summary(_));
    let is_below_table = (0..k).rfind(|&j| is_full_term(j)).is_some_and(|last| {
        let gap = |j: usize| body[j].line - body[j - 1].line;
        let is_break = |j: usize| gap(j) > gap(1) || matches!(verdicts[j], Verdict::Summary(_));
        !(k + 1..body.len()).any(is_full_term) && (last + 1..=k).any(is_break)
    });
    let is_subtotal = role.is_value()
        && (adds_up(figures[..k].iter().rev(), role, value)
            || adds_up(figures[k + 1..].iter(), role, value));
    !(is_labelled_so || is_share || is_below_table || is_subtotal)
}

/// Whether the first two or more of these rows add up to `total`.
fn adds_up<'a>(rows: impl Iterator<Item = &'a Figures>, role: Role, total: f64) -> bool {
    let parts = rows.map_while(|row| row.iter().find(|figure| figure.0 == role));
    let sums = parts.scan(0.0, |sum, part| {
        *sum += part.1;
        Some(*sum)
    });
    sums.skip(1).any(|sum| (sum - total).abs() <= 1e-9 * total)
}
