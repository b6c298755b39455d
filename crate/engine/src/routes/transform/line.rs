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
use crate::base::{Estimate, Result};
use crate::law::Side;
use crate::numeric::complex::{Complex, exponentials, turn};
use crate::numeric::filon::{GAUSS, NODES, SINE_FAR, SLOW, Series, sine_integral_beyond};

const EPSILON: f64 = f64::EPSILON;
/// The line ends where the transform has fallen to this.
const NEGLIGIBLE: f64 = 5e-16;
/// A tilted line may end at this, since its unit is of the size of the answer.
const NEGLIGIBLE_IF_TILTED: f64 = 2e-14;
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
/// The most by which rounding is believed to exceed its estimate.
const MOST_EXCESS: f64 = 1e3;
/// After this many shortenings a panel is kept, with the error that it has.
const MOST_RETRIES: usize = 12;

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
    fn integral(&self, k: usize, x: f64) -> Estimate {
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
        Estimate::new(width * sum.re, SAFETY * width * error)
    }
}

/// A panel, with what it says about the next.
struct Fit {
    panel: Panel,
    /// The error of its series over the error that is allowed.
    misfit: f64,
    /// The size of the transform at its end.
    last_size: f64,
    /// The next can end e^this times as far out as it starts.
    growth: f64,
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
        top: (f64, f64),
        centre: f64,
        first: f64,
    ) -> Result<Self> {
        Self::fitted(transform, top, centre, [first, f64::INFINITY])
    }

    /// The line through 0, up to t = `last` at most. What lies beyond that is left to the caller.
    pub fn until(transform: &dyn Transform, last: f64) -> Result<Self> {
        let scales = transform.scales();
        Self::fitted(
            transform,
            (0.0, 0.0),
            scales.mean,
            [scales.first_panel().min(last), last],
        )
    }

    fn fitted(
        transform: &dyn Transform,
        top: (f64, f64),
        centre: f64,
        [first, last]: [f64; 2],
    ) -> Result<Self> {
        let (theta, ln_top) = top;
        let mut line = Self {
            theta,
            ln_top,
            panels: Vec::new(),
            end: (0.0, 1.0),
        };
        let mut next = Span {
            ends: [if theta == 0.0 { -first } else { 0.0 }, first],
            centre,
            less_one: theta == 0.0,
        };
        let mut excess = 1.0;
        for _ in 0..MOST_PANELS {
            let Some(fit) = line.fit_within(transform, next, &mut excess)? else {
                break;
            };
            let (mut panel, last_size, growth) = (fit.panel, fit.last_size, fit.growth);
            let (span, size) = (panel.span, panel.sizes[0]);
            if let Some(before) =
                (line.panels.last_mut()).filter(|before| before.span.ends[1] == span.ends[0])
            {
                // The value at an end magnifies a series' own rounding, which is counted already.
                let gap = before.gap_to(&panel) - 3.0 * (before.errors[0] + panel.errors[0]);
                before.widen(gap.max(0.0), theta);
                panel.widen(gap.max(0.0), theta);
            }
            let end = span.ends[1];
            let outlook = transform.outlook(Complex::new(theta, end));
            let rest = outlook.map_or(last_size, |outlook| (outlook.ln_bound - ln_top).exp());
            let is_noise = outlook.is_none() && !span.less_one && rest < 2.0 * panel.errors[0];
            line.end = (end, rest);
            if span.less_one || size > 1e-3 * NEGLIGIBLE {
                line.panels.push(panel);
            }
            if end >= last {
                line.end.1 = 0.0;
                break;
            } else if rest < NEGLIGIBLE || (theta > 0.0 && rest < NEGLIGIBLE_IF_TILTED) || is_noise
            {
                break;
            }
            // The pole at 0 slows the series of M/z^k, the more so the larger M is.
            let longest = (LEAST_GROWTH - 0.12 * size.min(1.0).ln()).min(4.0);
            let widest = outlook.map_or(f64::INFINITY, |outlook| outlook.widest);
            // A tilted law is close to normal, and its transform falls as fast beyond the first panel as on it.
            let longest = if span.ends[0] == 0.0 { 0.75 } else { longest };
            let ends = [
                end,
                (end * growth.min(longest).exp())
                    .min(end + widest)
                    .min(last),
            ];
            next = Span { ends, ..span };
        }
        Ok(line)
    }

    /// Shortens a span until its series converge. If that does not help, what is left is rounding,
    /// and `excess` grows to the factor by which that exceeds its estimate.
    fn fit_within(
        &self,
        transform: &dyn Transform,
        mut span: Span,
        excess: &mut f64,
    ) -> Result<Option<Fit>> {
        let mut failed: Vec<Fit> = Vec::new();
        while let Some(mut fit) = self.fit(transform, span, *excess)? {
            if fit.misfit <= 1.0 || failed.len() == MOST_RETRIES {
                let [from, to] = span.ends;
                if from > 0.0 && !failed.is_empty() {
                    fit.growth = fit.growth.min((to / from).ln());
                }
                return Ok(Some(fit));
            }
            if let Some(index) = failed.len().checked_sub(3)
                && failed[index].misfit < 10.0 * fit.misfit
                && *excess * failed[index].misfit < MOST_EXCESS
            {
                *excess *= 2.0 * failed[index].misfit;
                span = failed[index].panel.span;
                failed.clear();
                continue;
            }
            failed.push(fit);
            span.ends = match span.ends {
                [from, to] if from > 0.0 => [from, from * (to / from).powf(0.6)],
                ends => ends.map(|t| t * 0.5f64.powi(failed.len().min(3) as i32)),
            };
        }
        Ok(None)
    }

    fn fit(&self, transform: &dyn Transform, mut span: Span, excess: f64) -> Result<Option<Fit>> {
        let Self { theta, ln_top, .. } = *self;
        let ([from, to], z) = (span.ends, span.nodes(theta));
        let Some(ln) = transform.ln_values(&z)? else {
            return Ok(None);
        };
        let stays_near_one = |values: Batch| values.iter().all(|value| value.l1_norm() < 0.5);
        span.less_one &= from < 0.0 || stays_near_one(span.values(&ln, ln_top));
        if !span.less_one {
            span.recentre(&ln, ln_top);
        }
        let mut panel = Panel::new(span, theta, span.values(&ln, ln_top));
        let size = if span.less_one { 1.0 } else { panel.sizes[0] };
        let own = EPSILON * (2.0 + ln_top.abs()) * size * f64::from(!span.less_one);
        let rounding =
            excess * (own + transform.scales().rounding(z[NODES - 1], span.centre, size));
        let (mut misfit, mut degree) = (0.0f64, 1);
        for (k, (series, &error)) in panel.series.iter().zip(&panel.errors).enumerate() {
            let noise_floor = rounding / theta.hypot(from).powi(k as i32);
            let has_levelled = error > 0.1 * series.size_before(NODES - 6);
            // Around 0 the nodes nearest the pole magnify rounding, and a shorter span only does so more.
            let slack = ROUNDING_SLACK * if from < 0.0 { (1 << k) as f64 } else { 1.0 };
            misfit = misfit.max(error / noise_floor / if has_levelled { slack } else { 2.0 });
            degree = degree.max(series.degree(noise_floor.max(2.0 * error)));
        }
        // Near 0 a rounding that is smooth in t adds up over all the panels.
        panel.widen(rounding * if span.less_one { 0.6 } else { 0.25 }, theta);
        let last_sizes = ln[NODES - 3..].iter().map(|ln| (ln.re - ln_top).exp());
        Ok(panel.errors[0].is_finite().then(|| Fit {
            panel,
            misfit,
            last_size: last_sizes.fold(0.0, f64::max),
            growth: (to / from.max(0.0)).ln() * (AIMED_DEGREE / degree as f64).min(1.6),
        }))
    }

    /// The logarithm of the unit in which [`Self::read`] answers.
    pub fn ln_unit(&self, x: f64) -> f64 {
        self.ln_top - self.theta * x
    }

    /// The density, the mass or the excess for k = 0, 1, 2. Only θ = 0 has a lower side.
    pub fn read(&self, k: usize, side: Side, x: f64) -> Estimate {
        let mut sum = self.outside_panels(k, side, x);
        let sign = if k == 1 { side.sign() } else { 1.0 };
        for panel in &self.panels {
            sum.accumulate(panel.integral(k, x), sign / PI);
        }
        sum
    }

    /// The mass on `side` of x under each of [`Transform::ln_size_biased`], in the same unit. It is
    /// summed over the `points`, each of which is an x with a weight.
    pub fn size_biased_masses(
        &self,
        transform: &dyn Transform,
        side: Side,
        points: &[(f64, f64)],
    ) -> Result<Vec<Estimate>> {
        let mut sums = Vec::new();
        for own in &self.panels {
            let span = own.span;
            let all = transform.ln_size_biased(&span.nodes(self.theta))?;
            sums.resize(all.len(), Estimate::exact(0.0));
            for (sum, ln) in sums.iter_mut().zip(&all) {
                let mut panel = Panel::new(span, self.theta, span.values(ln, self.ln_top));
                // On a tilted line each transform has the relative accuracy of M.
                let ratio = panel.sizes[0] / own.sizes[0];
                let size = if self.theta == 0.0 { 1.0 } else { ratio };
                panel.errors[1] += own.errors[1] * size;
                panel.widen(transform.scales().noise * EPSILON * size, self.theta);
                for &(x, weight) in points {
                    sum.accumulate(panel.integral(1, x), weight * side.sign() / PI);
                }
            }
        }
        for &(x, weight) in points {
            let outside = self.outside_panels(1, side, x);
            sums.iter_mut()
                .for_each(|sum| sum.accumulate(outside, weight));
        }
        Ok(sums)
    }

    /// The part of the constant that was subtracted, and the error of ending the line.
    fn outside_panels(&self, k: usize, side: Side, x: f64) -> Estimate {
        let (end, rest) = self.end;
        let Some(last) = self.panels.last() else {
            return Estimate::new(0.0, f64::INFINITY);
        };
        // A transform that was cut short may have any frequency in what is left of it.
        let length = match rest < 1e3 * NEGLIGIBLE.max(last.errors[0]) {
            true => end.min(2.0 / (x - last.span.centre).abs()),
            false if k == 0 => f64::INFINITY,
            false => 10.0 * end,
        };
        let mut sum = Estimate::new(0.0, rest * length / end.powi(k as i32));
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
            sum.accumulate(Estimate::new(value, error), 1.0 / PI);
        }
        sum
    }
}
