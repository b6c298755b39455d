//! Averages over independent scramblings of the Sobol points, with control variates.

use nalgebra::DMatrix;

use crate::numeric::kernels::exp_below;

/// The number of independent scramblings, whose scatter gives the error.
pub(crate) const REPLICATES: usize = 16;
/// A stated error is this many standard errors. Student's t would need 2.95 to cover 99 cases in
/// 100; the rest allows for skewed replicates, and for stopping when the scatter happens to be small.
const STANDARD_ERRORS: f64 = 4.0;
/// With a smaller effective sample size, the scatter says little about the lines not yet drawn.
const LEAST_EFFECTIVE_LINES: f64 = 40.0;
/// The sums are rescaled when a value is this many e-folds above their unit, so that squares fit.
const HEADROOM: f64 = 100.0;

/// One number for each scrambling.
pub(crate) type Replicates = [f64; REPLICATES];

pub(super) fn mean(values: &Replicates) -> f64 {
    values.iter().sum::<f64>() / REPLICATES as f64
}

/// The stated error of the [`mean`].
pub(super) fn error(values: &Replicates) -> f64 {
    let mean = mean(values);
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    STANDARD_ERRORS * (squares / (REPLICATES * (REPLICATES - 1)) as f64).sqrt()
}

/// A large relative error comes from a few heavy lines. Their mean is skewed, and its scatter understates
/// its error, so that is widened: by a fifth at 4%, and more than twofold from 9% on.
pub(super) fn skewed(relative: f64) -> f64 {
    relative * (1.0 + (130.0 * relative * relative).min(1.0 + 2.0 * relative))
}

/// The average of one positive output.
pub(super) struct Average {
    /// Each scrambling's own average, in units of e^`ln_unit`.
    pub replicates: Replicates,
    pub ln_unit: f64,
    /// A relative error for what the scatter cannot show. It is infinite if no line reached the tail.
    pub unseen: f64,
}

/// Running sums of each line's outputs, and of their products with its control variates.
#[derive(Clone)]
pub(crate) struct Tally {
    ln_units: Vec<f64>,
    squares: Vec<f64>,
    /// For each scrambling, a column for 1 and for each control variate. It holds the sums of that
    /// one's products with the outputs, and then with 1 and the control variates.
    sums: Vec<DMatrix<f64>>,
    line: Vec<f64>,
    /// The replicates are moved this many times as far from their mean.
    safety: f64,
}

impl Tally {
    pub(super) fn new(outputs: usize, controls: usize, safety: f64) -> Self {
        let rows = outputs + 1 + controls;
        Self {
            ln_units: vec![f64::MIN; outputs],
            squares: vec![0.0; outputs],
            sums: vec![DMatrix::zeros(rows, 1 + controls); REPLICATES],
            line: vec![1.0; rows],
            safety,
        }
    }

    /// Adds a line, whose outputs are e^(`ln_weight` + `logs`). Its `controls` have the mean 0.
    pub fn add(&mut self, replicate: usize, ln_weight: f64, logs: &[f64], controls: &[f64]) {
        let outputs = logs.len();
        for (j, log) in logs.iter().enumerate() {
            let ln = ln_weight + log;
            if ln > self.ln_units[j] + HEADROOM {
                let shrink = (self.ln_units[j] - ln).exp();
                (self.sums.iter_mut()).for_each(|sums| sums.row_mut(j).scale_mut(shrink));
                self.squares[j] *= shrink * shrink;
                self.ln_units[j] = ln;
            }
            self.line[j] = ln - self.ln_units[j];
        }
        exp_below(&mut self.line[..outputs], 0.0);
        self.line[outputs + 1..].copy_from_slice(controls);
        for (square, value) in self.squares.iter_mut().zip(&self.line) {
            *square += value * value;
        }
        let columns = (self.sums[replicate].as_mut_slice()).chunks_exact_mut(self.line.len());
        for (column, factor) in columns.zip(&self.line[outputs..]) {
            for (sum, value) in column.iter_mut().zip(&self.line) {
                *sum += factor * value;
            }
        }
    }

    /// The averages over `count` lines for each scrambling. Each scrambling's slopes on the control
    /// variates are fitted to the others, which keeps it unbiased. The lines may have `missed` a
    /// share of each.
    pub(super) fn averages(&self, count: u32, missed: f64) -> Vec<Average> {
        let outputs = self.squares.len();
        let total: DMatrix<f64> = self.sums.iter().sum();
        let corrected = |own: &DMatrix<f64>| {
            let others = &total - own;
            let mut controls = own.column(0).rows_range(outputs..).into_owned();
            controls[0] = 0.0;
            let mut gram = others.rows_range(outputs..).into_owned();
            // Control variates may be nearly collinear, and the ridge keeps their slopes finite.
            gram.set_diagonal(&gram.diagonal().map(|entry| entry * (1.0 + 1e-10) + 1e-300));
            let weights = (gram.cholesky()).map_or(0.0 * &controls, |gram| gram.solve(&controls));
            (own.column(0).rows(0, outputs) - others.rows(0, outputs) * weights) / f64::from(count)
        };
        let columns: Vec<_> = self.sums.iter().map(corrected).collect();
        let average = |j: usize| {
            let effective = total[(j, 0)].powi(2) / self.squares[j].max(f64::MIN_POSITIVE);
            let replicates = std::array::from_fn(|replicate| columns[replicate][j]);
            let centre = mean(&replicates);
            Average {
                replicates: replicates.map(|own| centre + self.safety * (own - centre)),
                ln_unit: self.ln_units[j],
                unseen: missed + (LEAST_EFFECTIVE_LINES / effective - 1.0).max(0.0),
            }
        };
        (0..outputs).map(average).collect()
    }
}
