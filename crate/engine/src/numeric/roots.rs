//! The root of a rising function of one variable.

/// Bisection alone takes an interval to its last bit in fewer steps than this.
const MOST_STEPS: usize = 300;

/// A search that ran out of steps, or met NaN.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NoRoot {
    /// The last point that was tried.
    pub last: f64,
}

/// Newton's method, kept within a bracket by bisection.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Search {
    /// The root lies between these. They may be infinite, and are never evaluated.
    bracket: [f64; 2],
    /// The longest first step. It doubles whenever it holds a step back.
    stride: f64,
    /// A step this short ends the search. Rounding ends it too, so this may be 0.
    tolerance: f64,
}

impl Search {
    /// A search between two points, to the last bits.
    pub const fn within(low: f64, high: f64) -> Self {
        Self {
            bracket: [low, high],
            stride: high - low,
            tolerance: 0.0,
        }
    }

    /// A search of the whole line, to the last bits.
    pub const fn anywhere(stride: f64) -> Self {
        Self::within(f64::NEG_INFINITY, f64::INFINITY).by(stride)
    }

    pub const fn by(self, stride: f64) -> Self {
        Self { stride, ..self }
    }

    pub const fn to(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// [`Self::root`], for a function whose slope is not known.
    pub fn secant(self, start: f64, mut f: impl FnMut(f64) -> f64) -> Result<f64, NoRoot> {
        self.root(start, |x| (f(x), f64::NAN))
    }

    /// Where `f` passes from negative to positive. It gives its value and its slope; where the slope
    /// is NaN, a secant stands in. A function that keeps one sign leads to that end of the bracket.
    pub fn root(self, start: f64, mut f: impl FnMut(f64) -> (f64, f64)) -> Result<f64, NoRoot> {
        let ([mut low, mut high], mut stride) = (self.bracket, self.stride);
        let (mut x, mut before) = (start, (f64::NAN, f64::NAN));
        // The last two steps that were proposed. Steps that do not halve in two turns are too slow.
        let mut proposed = [f64::INFINITY; 2];
        for _ in 0..MOST_STEPS {
            let (value, slope) = f(x);
            if value == 0.0 {
                return Ok(x);
            } else if value.is_nan() {
                break;
            }
            *(if value < 0.0 { &mut low } else { &mut high }) = x;
            let close = self.tolerance + 2.0 * f64::EPSILON * x.abs();
            let mut step = if slope.is_nan() {
                // A secant can be short far from the root, so only the bracket may end its search.
                let step = -value * (x - before.0) / (value - before.1);
                step + (0.5 * close).copysign(step)
            } else if (value / slope).abs() <= close && 0.0 < slope && slope < f64::INFINITY {
                return Ok(x - value / slope);
            } else {
                -value / slope
            };
            if high - low <= 2.0 * close {
                return Ok(0.5 * (low + high));
            }
            let is_slow = step.abs() > 0.5 * proposed[0];
            proposed = [proposed[1], step.abs()];
            let is_bracketed = (high - low).is_finite();
            if !(step * value.signum() < 0.0 && step.abs() < stride) || (is_slow && !is_bracketed) {
                step = -stride.copysign(value);
                stride *= 2.0;
            }
            if is_bracketed && (is_slow || !(low < x + step && x + step < high)) {
                step = 0.5 * (low + high) - x;
            }
            before = (x, value);
            x += step;
        }
        Err(NoRoot { last: x })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_roots_with_and_without_slopes() {
        for target in [1e-200, 1e-3, 0.9, 40.0, 1e250] {
            for known in [1.0, f64::NAN] {
                let f = |x: f64| (x.exp() - target, known * x.exp());
                let root = Search::anywhere(1.0).root(0.0, f).unwrap();
                assert!((root / f64::ln(target) - 1.0).abs() < 1e-14, "{target}");
            }
        }
        let step = |x: f64| ((x - 0.3).signum(), 0.0);
        assert!((Search::within(0.0, 1.0).root(0.9, step).unwrap() - 0.3).abs() < 1e-15);
    }

    #[test]
    fn says_when_there_is_none() {
        assert!(Search::anywhere(1.0).root(0.0, |_| (1.0, 0.0)).is_err());
        assert!(
            Search::anywhere(1.0)
                .root(0.0, |_| (f64::NAN, 1.0))
                .is_err()
        );
    }
}
