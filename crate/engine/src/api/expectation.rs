//! The mean of any function of the sum, by integrating it against the density and adding the atoms.

use super::{Atom, LognormalSum};
use crate::base::{Error, Estimate, Result, Shown, Sorting, brief, check, progress, refuse};
use crate::numeric::quadrature::panel;
use crate::numeric::special::norm_cdf;

/// The range is cut at the quantiles of these normal scores, on both sides of the median.
const SCORES: [f64; 19] = [
    1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.5, 11.0, 13.0, 15.0, 18.0, 21.0, 24.0, 27.0, 30.0,
    33.0, 36.0,
];
/// A tail is followed at least this far, and then until a piece of it no longer matters.
const LEAST_SCORE: f64 = 5.0;
/// Enough halvings to close in on a dozen jumps of the function.
const MOST_SPLITS: usize = 500;
/// After this many halvings, enough for one jump, an integral settles for having converged.
const AMBITIOUS_SPLITS: usize = 40;
/// The density is allowed larger errors in its tails than in its body. An integral over both has
/// converged within this many times the tolerance, or within `ALWAYS_CONVERGED` of its size.
const ALLOWANCE: f64 = 10.0;
const ALWAYS_CONVERGED: f64 = 1e-7;

/// The relative error within which an integral has converged.
fn allowed_error(sum: &LognormalSum) -> f64 {
    (ALLOWANCE * sum.tolerance()).max(ALWAYS_CONVERGED)
}

/// A function of a value of the sum and of the density there.
type Integrand<'a> = dyn FnMut(f64, f64) -> f64 + 'a;

/// What a Gauss rule finds between two points.
#[derive(Clone, Copy, Default)]
struct Sums {
    /// The integral, with the error that it inherits from the density.
    value: f64,
    inherited: f64,
    /// The integral of the function's absolute value, and the largest such value.
    size: f64,
    largest: f64,
    /// The integral of the density alone, and its inherited error.
    mass: f64,
    mass_error: f64,
}

/// A part of the range, integrated in two halves.
struct Piece {
    ends: [f64; 2],
    sums: Sums,
    /// The error that halving the piece would shrink.
    error: f64,
}

struct Integral<'a> {
    sum: &'a LognormalSum,
    function: &'a mut Integrand<'a>,
    atoms: Vec<Atom>,
    pieces: Vec<Piece>,
}

impl Integral<'_> {
    fn at(&mut self, x: f64, density: f64) -> Result<f64> {
        let value = (self.function)(x, density);
        if value.is_finite() {
            return Ok(value);
        }
        let reason = format!("the function is {} at {}", Shown(value), brief(x));
        refuse("The expectation", &reason)
    }

    fn add_panel(&mut self, sums: &mut Sums, from: f64, to: f64) -> Result<()> {
        for (x, weight) in panel(from, to) {
            let density = self.sum.pdf(x)?;
            if density.value <= 0.0 {
                continue;
            }
            let value = self.at(x, density.value)?;
            sums.value += weight * density.value * value;
            sums.inherited += weight * density.error * value.abs();
            sums.size += weight * density.value * value.abs();
            sums.largest = sums.largest.max(value.abs());
            sums.mass += weight * density.value;
            sums.mass_error += weight * density.error;
        }
        progress::check()
    }

    fn piece(&mut self, from: f64, to: f64) -> Result<Piece> {
        let (mut whole, mut halves) = (Sums::default(), Sums::default());
        let middle = 0.5 * (from + to);
        self.add_panel(&mut whole, from, to)?;
        self.add_panel(&mut halves, from, middle)?;
        self.add_panel(&mut halves, middle, to)?;
        // Both rules can miss a narrow peak of the density, but the piece's probability shows it.
        let within = self.sum.probability_between(from, to)?;
        let atoms = self
            .atoms
            .iter()
            .filter(|atom| from < atom.at && atom.at <= to);
        let continuous = within.value - atoms.map(|atom| atom.mass).sum::<f64>();
        let missed = (continuous - halves.mass).abs() - within.error - halves.mass_error;
        Ok(Piece {
            ends: [from, to],
            sums: halves,
            error: (whole.value - halves.value).abs() + missed.max(0.0) * halves.largest,
        })
    }

    fn total(&self, part: impl Fn(&Piece) -> f64) -> f64 {
        self.pieces.iter().map(part).sum()
    }

    /// Adds pieces from the median out to one end of the range. Gives a bound on what lies beyond them.
    fn follow_tail(&mut self, is_upper: bool, [low, high]: [f64; 2]) -> Result<f64> {
        let sum = self.sum;
        let quantile = |p: f64| {
            let found = if is_upper {
                sum.upper_quantile(p)
            } else {
                sum.quantile(p)
            };
            found.map(|x| x.value.clamp(low, high))
        };
        let end = quantile(0.0)?;
        let mut inner = sum.quantile(0.5)?.value.clamp(low, high);
        // The sizes of the last two pieces.
        let (mut before, mut last) = (0.0, 0.0);
        for score in SCORES {
            let outer = match quantile(norm_cdf(-score)) {
                Ok(outer) if outer.is_finite() => outer,
                Ok(_) => break,
                // Some routes go only so far into a tail.
                Err(Error::NotApplicable { .. }) if !self.pieces.is_empty() => break,
                Err(error) => return Err(error),
            };
            if outer != inner {
                let piece = self.piece(inner.min(outer), inner.max(outer))?;
                (before, last) = (last, piece.sums.size);
                self.pieces.push(piece);
                let negligible = 0.1 * sum.tolerance() * self.total(|piece| piece.sums.size);
                if score >= LEAST_SCORE && last < negligible {
                    return Ok(last);
                }
            }
            if outer == end {
                return Ok(0.0);
            }
            inner = outer;
        }
        // Pieces that have begun to shrink do so ever faster, so a geometric series bounds the rest.
        Ok(match last {
            0.0 => 0.0,
            _ if last < before => last * last / (before - last),
            _ => f64::INFINITY,
        })
    }

    /// Halves the worst piece until the rules' errors are small beside the tolerance, or the density's own.
    fn refine(&mut self) -> Result<()> {
        for split in 0..MOST_SPLITS {
            let relative = if split < AMBITIOUS_SPLITS {
                self.sum.tolerance()
            } else {
                allowed_error(self.sum)
            };
            let aim = 0.1 * relative * self.total(|piece| piece.sums.size);
            if self.total(|piece| piece.error) <= aim.max(self.total(|piece| piece.sums.inherited))
            {
                break;
            }
            self.pieces.order_by(|a, b| a.error.total_cmp(&b.error));
            let Some(Piece {
                ends: [from, to], ..
            }) = self.pieces.pop()
            else {
                break;
            };
            let middle = 0.5 * (from + to);
            let halves = [self.piece(from, middle)?, self.piece(middle, to)?];
            self.pieces.extend(halves);
        }
        Ok(())
    }
}

impl LognormalSum {
    /// E[`function`(S)] over the values from `low` to `high`, which may be infinite. Atoms at either
    /// end count. The function must be finite, and should be smooth but for a few jumps.
    ///
    /// ```
    /// use lnsum::{LognormalSum, Model};
    ///
    /// let term = LognormalSum::new(&Model::new(0.3, 0.8).with_n(1))?;
    /// let mean_log = term.expect(f64::ln, 0.0, f64::INFINITY)?;
    /// assert!((mean_log.value - 0.3).abs() < 1e-9);
    /// # Ok::<(), lnsum::Error>(())
    /// ```
    pub fn expect(
        &self,
        mut function: impl FnMut(f64) -> f64,
        low: f64,
        high: f64,
    ) -> Result<Estimate> {
        let allowed = format!(
            "at least the lower end, {}",
            Shown(check::number("low", low)?)
        );
        check::that(high >= low, "high", high, &allowed)?;
        self.integrate(&mut |x, _| function(x), [low, high])
    }

    /// The differential entropy, −E ln f(S), of a sum that has no atoms.
    pub fn entropy(&self) -> Result<Estimate> {
        if !self.atoms().is_ok_and(|atoms| atoms.is_empty()) {
            return refuse(
                "The entropy",
                "the sum takes some values with a positive probability",
            );
        }
        self.integrate(
            &mut |_, density| -density.ln(),
            [f64::NEG_INFINITY, f64::INFINITY],
        )
    }

    /// Like [`Self::atoms`], with the lightest too: a function may give them much weight.
    fn every_atom(&self) -> Result<Vec<Atom>> {
        self.atoms()?;
        let (law, offset) = (&self.plan.law, self.terms().offset());
        let atoms = law.atoms.iter().map(|(at, mass)| Atom {
            at: at + offset,
            mass: law.ln_discrete.exp() * mass,
        });
        Ok(atoms.filter(|atom| atom.mass > 0.0).collect())
    }

    fn integrate<'a>(
        &'a self,
        function: &'a mut Integrand<'a>,
        range: [f64; 2],
    ) -> Result<Estimate> {
        let mut integral = Integral {
            sum: self,
            function,
            atoms: self.every_atom()?,
            pieces: Vec::new(),
        };
        let mut beyond = 0.0;
        if self.plan.law.has_density() {
            beyond = integral.follow_tail(true, range)? + integral.follow_tail(false, range)?;
            integral.refine()?;
        }
        let mut value = integral.total(|piece| piece.sums.value);
        let mut size = integral.total(|piece| piece.sums.size);
        for Atom { at, mass } in integral.atoms.clone() {
            if range[0] <= at && at <= range[1] {
                let part = mass * integral.at(at, f64::INFINITY)?;
                value += part;
                size += part.abs();
            }
        }
        let rounding = 64.0 * f64::EPSILON * size;
        let error = integral.total(|piece| piece.error + piece.sums.inherited) + beyond + rounding;
        let mut found = Estimate::new(value, error);
        found.converged = error <= allowed_error(self) * size;
        Ok(found)
    }
}
