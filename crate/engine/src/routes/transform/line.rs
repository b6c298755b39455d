//! Inverting M(z) = E e^(zT) along the vertical line z = θ + it.
//!
//! With Iₖ(x) = (1/π)·Re ∫₀^∞ M(z)·e^(−zx)·z^(−k) dt and θ > 0, I₀ is the density, I₁ is P(T > x)
//! and I₂ is E (T − x)⁺. The line is cut into panels. On each, M(z)·e^(−itc) is a short Legendre
//! series for a well chosen centre c, and Filon's method integrates it for any x.
//!
//! At θ = 0 the pole is met by subtracting 1 on the first panels, and integrating that constant in
//! closed form. What is left there is small, so the error in a heavy tail falls as x grows.

use std::array::from_fn;
use std::f64::consts::PI;

use super::{Batch, Transform};
use crate::base::Result;
use crate::law::Side;
use crate::numeric::complex::{Complex, exponentials, turn};
use crate::numeric::filon::{GAUSS, NODES, SINE_FAR, SLOW, Series, sine_integral_beyond};

const EPSILON: f64 = f64::EPSILON;
/// The line ends where the transform has fallen to this.
const NEGLIGIBLE: f64 = 1e-16;
/// Bounds the memory of a line, which is 3 kB for each panel.
const MOST_PANELS: usize = 6_000;
/// The degree at which a panel's series is meant to reach its rounding.
const AIMED_DEGREE: f64 = 26.0;
/// The pole at 0 always allows a panel to end e^this times as far out as it starts.
const LEAST_GROWTH: f64 = 1.0;
/// Stated errors are this many times their estimate, which covers a rounding that is smooth in t.
const SAFETY: f64 = 3.0;
/// Coefficients that have stopped falling are rounding if within this many times its estimate.
const ROUNDING_SLACK: f64 = 30.0;
/// After this many halvings in a row a panel is kept, with the error that it has.
const MOST_HALVINGS: u32 = 10;

/// An integral with its absolute error.
#[derive(Clone, Copy, Default)]
pub(super) struct Integral {
    pub value: f64,
    pub error: f64,
}

impl Integral {
    pub fn add(&mut self, other: Self, weight: f64) {
        self.value += weight * other.value;
        self.error += weight.abs() * other.error;
    }
}

/// A stretch of t, and the form in which the transform is fitted on it.
#[derive(Clone, Copy)]
struct Span {
    /// The first span at θ = 0 runs from −t to t and counts half. That keeps its nodes off the pole.
    ends: [f64; 2],
    centre: f64,
    less_one: bool,
}

impl Span {
    fn half(self) -> f64 {
        0.5 * (self.ends[1] - self.ends[0])
    }

    fn middle(self) -> f64 {
        0.5 * (self.ends[1] + self.ends[0])
    }

    fn nodes(self, theta: f64) -> Batch {
        (GAUSS.nodes).map(|u| Complex::new(theta, self.middle() + self.half() * u))
    }

    /// A typical |z| on the span.
    fn reach(self, theta: f64) -> f64 {
        let [from, to] = self.ends.map(|t| theta.hypot(t));
        from.sqrt() * to.sqrt()
    }

    /// The function to fit, from ln M.
    fn values(self, ln: &Batch, ln_top: f64) -> Batch {
        let z = self.nodes(0.0);
        from_fn(|j| {
            let (value, less_one) = exponentials(ln[j] - ln_top - z[j] * self.centre);
            if self.less_one { less_one } else { value }
        })
    }

    /// Moves the centre to the mean slope of the phase, which leaves the least oscillation.
    fn recentre(&mut self, ln: &Batch, ln_top: f64) {
        let values = self.values(ln, ln_top);
        let (mut angle, mut length) = (0.0, 0.0);
        for j in 1..NODES {
            let change = values[j] * values[j - 1].conj();
            angle += change.l1_norm().sqrt() * change.arg();
            length += change.l1_norm().sqrt() * (GAUSS.nodes[j] - GAUSS.nodes[j - 1]);
        }
        if length > 0.0 {
            self.centre += angle / (length * self.half());
        }
    }
}

struct Panel {
    span: Span,
    /// The fitted function over z^k, for k = 0, 1, 2.
    series: [Series; 3],
    /// The error of each series, and its size.
    errors: [f64; 3],
    sizes: [f64; 3],
    /// e^(itc) at the span's ends.
    turns: [Complex; 2],
}

impl Panel {
    fn new(span: Span, theta: f64, mut values: Batch) -> Self {
        let inverses = span.nodes(theta).map(|z| z.finv());
        let series: [Series; 3] = from_fn(|_| {
            let series = Series::new(values);
            values = from_fn(|j| values[j] * inverses[j]);
            series
        });
        Self {
            span,
            errors: from_fn(|k| series[k].size_before(NODES)),
            sizes: from_fn(|k| series[k].size()),
            series,
            turns: span.ends.map(|t| turn(t * span.centre)),
        }
    }

    /// Adds an error in the fitted function.
    fn widen(&mut self, error: f64, theta: f64) {
        for (k, stated) in self.errors.iter_mut().enumerate() {
            *stated += error / self.span.reach(theta).powi(k as i32);
        }
    }

    /// How far the next panel starts from where this one ends. Their transforms come from
    /// different grids, so this measures the error of those too.
    fn gap_to(&self, next: &Self) -> f64 {
        let (mut end, start) = (self.series[0].at_end(1.0), next.series[0].at_end(-1.0));
        if next.span.less_one {
            return (end - start).norm();
        }
        end += f64::from(self.span.less_one);
        (end * self.turns[1] - start * next.turns[0]).norm()
    }

    /// The panel's part of π·Iₖ(x).
    fn integral(&self, k: usize, x: f64) -> Integral {
        let Self { span, series, .. } = self;
        let omega = span.half() * (x - span.centre);
        // An error of the series oscillates no faster than its degree, so beyond that it cancels.
        let mut error = self.errors[k] * (8.0 / omega.abs()).min(1.0);
        let sum = if omega.abs() < SLOW {
            error += EPSILON * self.sizes[k];
            series[k].slow_integral(omega) * turn(span.middle() * (span.centre - x))
        } else {
            error += EPSILON * self.sizes[k] * (SLOW / omega.abs());
            let ends = from_fn(|end| self.turns[end] * turn(-span.ends[end] * x));
            series[k].fast_integral(omega, ends)
        };
        let width = span.half().min(0.5 * span.ends[1]);
        Integral {
            value: width * sum.re,
            error: SAFETY * width * error,
        }
    }
}

/// The transform on one line, in units of |M(θ)|.
pub(super) struct Line {
    theta: f64,
    /// ln |M(θ)|.
    ln_top: f64,
    panels: Vec<Panel>,
    /// The last t, and a bound on the transform from there on.
    end: (f64, f64),
}

impl Line {
    /// Fits panels from t = 0 until the transform has died out. `centre` is the slope of ln M at
    /// θ, and `first` a guess at the width of the first panel.
    pub fn new(
        transform: &dyn Transform,
        (theta, ln_top): (f64, f64),
        mut centre: f64,
        first: f64,
    ) -> Result<Self> {
        let (mut panels, mut less_one) = (Vec::<Panel>::new(), theta == 0.0);
        // A panel after the first ends e^`growth` times as far out as it starts.
        let (mut from, mut to, mut growth, mut halvings) = (0.0, first, f64::INFINITY, 0);
        let mut rest = 1.0;
        for _ in 0..MOST_PANELS {
            let straddles = less_one && from == 0.0;
            let mut span = Span {
                ends: [if straddles { -to } else { from }, to],
                centre,
                less_one,
            };
            let Some(ln) = transform.ln_values(&span.nodes(theta))? else {
                break;
            };
            let stays_near_one = |values: Batch| values.iter().all(|value| value.l1_norm() < 0.5);
            span.less_one &= straddles || stays_near_one(span.values(&ln, ln_top));
            if !span.less_one {
                span.recentre(&ln, ln_top);
            }
            let mut panel = Panel::new(span, theta, span.values(&ln, ln_top));
            let fitted_size = panel.sizes[0];
            let size = if span.less_one { 1.0 } else { fitted_size };
            let rounding =
                transform
                    .scales()
                    .rounding(span.nodes(theta)[NODES - 1], span.centre, size)
                    + EPSILON * ln_top.abs() * size;
            let level = |k: usize| rounding / theta.hypot(span.ends[0]).powi(k as i32);
            let is_fitted = |k: usize| {
                let has_levelled = panel.errors[k] > 0.1 * panel.series[k].size_before(NODES - 6);
                panel.errors[k] <= level(k) * if has_levelled { ROUNDING_SLACK } else { 2.0 }
            };
            if !panel.errors[0].is_finite() {
                break;
            }
            if !(0..3).all(is_fitted) && halvings < MOST_HALVINGS {
                halvings += 1;
                if from == 0.0 {
                    to *= 0.25;
                } else {
                    growth = 0.6 * (to / from).ln();
                    to = from * growth.exp();
                }
                continue;
            }
            if from > 0.0 {
                let degree = |k: usize| panel.series[k].degree(level(k).max(2.0 * panel.errors[k]));
                let room = AIMED_DEGREE / (0..3).map(degree).fold(1, usize::max) as f64;
                growth = (to / from).ln() * room.min(if halvings > 0 { 1.0 } else { 1.6 });
            }
            panel.widen(0.25 * rounding, theta);
            if let Some(last) = panels.last_mut().filter(|last| last.span.ends[1] == from) {
                let gap = last.gap_to(&panel);
                // The value at an end magnifies a series' own rounding, which is counted already.
                let gap = gap - 3.0 * (last.errors[0] + panel.errors[0]);
                last.widen(gap.max(0.0), theta);
                panel.widen(gap.max(0.0), theta);
            }
            let outlook = transform.outlook(Complex::new(theta, to));
            let last_size =
                (ln[NODES - 4..].iter()).fold(0.0, |size, ln| (ln.re - ln_top).exp().max(size));
            rest = outlook.map_or(last_size, |outlook| (outlook.ln_bound - ln_top).exp());
            let is_noise = outlook.is_none() && !span.less_one && rest < 2.0 * panel.errors[0];
            (from, centre, less_one, halvings) = (to, span.centre, span.less_one, 0);
            if size > 0.01 * NEGLIGIBLE {
                panels.push(panel);
            }
            if rest < NEGLIGIBLE || is_noise {
                break;
            }
            let widest = outlook.map_or(f64::INFINITY, |outlook| outlook.widest);
            // The pole at 0 slows the series of M/z^k, the more so the larger M is.
            let longest = (LEAST_GROWTH - 0.12 * fitted_size.min(1.0).ln()).min(4.0);
            to = (from * growth.min(longest).exp()).min(from + widest);
        }
        Ok(Self {
            theta,
            ln_top,
            panels,
            end: (from, rest),
        })
    }

    /// The logarithm of the unit in which [`Self::read`] answers.
    pub fn ln_unit(&self, x: f64) -> f64 {
        self.ln_top - self.theta * x
    }

    /// The density, the mass or the excess for k = 0, 1, 2. Only θ = 0 has a lower side.
    pub fn read(&self, k: usize, side: Side, x: f64) -> Integral {
        let mut sum = self.outside_panels(k, side, x);
        let sign = if k == 1 { side.sign() } else { 1.0 };
        for panel in &self.panels {
            sum.add(panel.integral(k, x), sign / PI);
        }
        sum
    }

    /// The mass on `side` of x under each of [`Transform::ln_size_biased`], in the same unit.
    pub fn size_biased_masses(
        &self,
        transform: &dyn Transform,
        side: Side,
        x: f64,
    ) -> Result<Vec<Integral>> {
        let mut sums = Vec::new();
        for own in &self.panels {
            let span = own.span;
            let all = transform.ln_size_biased(&span.nodes(self.theta))?;
            sums.resize(all.len(), Integral::default());
            for (sum, ln) in sums.iter_mut().zip(&all) {
                let mut panel = Panel::new(span, self.theta, span.values(ln, self.ln_top));
                // On a tilted line each transform has the relative accuracy of M.
                let size = if self.theta == 0.0 {
                    1.0
                } else {
                    panel.sizes[0] / own.sizes[0]
                };
                panel.errors[1] += own.errors[1] * size;
                panel.widen(transform.scales().noise * EPSILON * size, self.theta);
                sum.add(panel.integral(1, x), side.sign() / PI);
            }
        }
        let outside = self.outside_panels(1, side, x);
        sums.iter_mut().for_each(|sum| sum.add(outside, 1.0));
        Ok(sums)
    }

    /// The part of the constant that was subtracted, and the error of ending the line.
    fn outside_panels(&self, k: usize, side: Side, x: f64) -> Integral {
        let (end, rest) = self.end;
        let Some(last) = self.panels.last() else {
            let error = f64::INFINITY;
            return Integral { value: 0.0, error };
        };
        // A transform that was cut short may have any frequency in what is left of it.
        let length = match rest < 1e3 * NEGLIGIBLE.max(last.errors[0]) {
            true => end.min(2.0 / (x - last.span.centre).abs()),
            false if k == 0 => f64::INFINITY,
            false => 10.0 * end,
        };
        let mut sum = Integral {
            value: 0.0,
            error: rest * length / end.powi(k as i32),
        };
        if let Some(panel) = self.panels.iter().take_while(|p| p.span.less_one).last() {
            let (t, y) = (panel.span.ends[1], side.sign() * (x - panel.span.centre));
            let mut phase = match (t * y).abs() < SLOW {
                true => turn(t * (x - panel.span.centre)),
                false => panel.turns[1].conj() * turn(t * x),
            };
            phase.im *= side.sign();
            let beyond = || sine_integral_beyond(t * y, phase);
            let (value, size) = match k {
                0 if y == 0.0 => (t, t),
                0 => (phase.im / y, t.min(1.0 / y.abs())),
                1 => (beyond(), (SINE_FAR / (t * y).max(0.0)).min(2.0)),
                _ => (
                    phase.re / t - y * beyond(),
                    1.0 / t + (-y).max(y.min(SINE_FAR / t)),
                ),
            };
            let error = 2.0 * SAFETY * EPSILON * size;
            sum.add(Integral { value, error }, 1.0 / PI);
        }
        sum
    }
}
