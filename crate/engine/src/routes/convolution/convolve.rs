//! Adding independent variables, and multiplying one by an independent lognormal.

use crate::base::{ln_add, ln_sub};
use crate::law::Tabulated;
use crate::law::table::{Accuracy, Table};
use crate::model::Term;
use crate::numeric::kernels::{exp_and_m1, ln_given_m1};
use crate::numeric::quadrature::{BATCH, breaks, ln_batch_integral};
use crate::numeric::special::ln_phi;

/// The function t ↦ ln(p + q·e^t), for shares p + q = 1, and its inverse.
#[derive(Clone, Copy)]
struct LogSum {
    p: f64,
    q: f64,
    ln_p: f64,
    ln_q: f64,
}

impl LogSum {
    /// The shares of a `fixed` and a `moving` amount.
    fn new(fixed: f64, moving: f64) -> Self {
        let total = fixed + moving;
        Self {
            p: fixed / total,
            q: moving / total,
            ln_p: -(moving / fixed).ln_1p(),
            ln_q: -(fixed / moving).ln_1p(),
        }
    }

    fn swapped(self) -> Self {
        Self {
            p: self.q,
            q: self.p,
            ln_p: self.ln_q,
            ln_q: self.ln_p,
        }
    }

    /// The shares once the moving amount has grown by e^t.
    fn advanced(self, t: f64) -> Self {
        let (ln_p, ln_q) = (self.ln_p - self.at(t), -self.swapped().at(-t) + self.ln_q);
        Self {
            p: ln_p.exp(),
            q: ln_q.exp(),
            ln_p,
            ln_q,
        }
    }

    fn at(self, t: f64) -> f64 {
        if self.ln_p == f64::NEG_INFINITY {
            t
        } else if self.is_near(t) {
            self.near(t)
        } else {
            ln_add(self.ln_p, self.ln_q + t)
        }
    }

    fn is_near(self, t: f64) -> bool {
        t < 600.0 && self.p.min(self.q) > 1e-280
    }

    /// The value for t below 700, if p is not tiny. It compiles to SIMD.
    #[inline(always)]
    fn near(self, t: f64) -> f64 {
        let (exp, less_one) = exp_and_m1(t);
        ln_given_m1(self.p + self.q * exp, self.q * less_one)
    }

    /// −∞ for a value that is never reached.
    fn inverse(self, value: f64) -> f64 {
        let rise = value.exp_m1() / self.q;
        if rise.abs() < 0.5 {
            rise.ln_1p()
        } else {
            ln_sub(value, self.ln_p) - self.ln_q
        }
    }
}

/// How much rounding a position by `moved` moves a log density of this width, as deep as `allowed` suggests.
fn rounding_noise(moved: f64, width: f64, allowed: f64, accuracy: Accuracy) -> f64 {
    let depth = (4.0 * allowed / accuracy.tolerance).min(accuracy.depth);
    f64::EPSILON * moved.abs() * (2.0 + depth.sqrt()) / width
}

impl Tabulated {
    /// The law of the sum of this variable and an independent one.
    ///
    /// With shares p and q of the two scales, Y = ln(p·e^A + q·e^B). Its density at y is the
    /// integral over t = B − A of a(y − ln(p + q·e^t))·b(y − ln(q + p·e^−t)).
    pub fn plus(&self, other: &Self, accuracy: Accuracy) -> Option<Self> {
        let (a, b): (&Table, &Table) = (&self.table, &other.table);
        let is_square = std::ptr::eq(self, other);
        let log_sum = LogSum::new(self.scale, other.scale);
        let mirror = log_sum.swapped();
        let narrowest = a.width().min(b.width());
        let mut density = |y: f64, allowed: f64| {
            let where_a = |at: f64| log_sum.inverse(y - at);
            let where_b = |at: f64| -mirror.inverse(y - at);
            let from = where_a(a.span().1).max(where_b(b.span().0));
            let to = where_a(a.span().0).min(where_b(b.span().1));
            let marks = a.breakpoints().iter().map(|&at| where_a(at));
            let marks = marks.chain(b.breakpoints().iter().map(|&at| where_b(at)));
            let mut integrand = |points: &mut [f64]| {
                let mut seconds = [0.0; BATCH];
                let seconds = &mut seconds[..points.len()];
                // The larger part comes from y, and the smaller from it and t, whose rounding it can bear.
                let (before, after) = points
                    .split_at_mut(points.partition_point(|t| t + log_sum.ln_q < log_sum.ln_p));
                let (early, late) = seconds.split_at_mut(before.len());
                for (t, second) in before.iter_mut().zip(early) {
                    let first = y - log_sum.near(*t);
                    (*t, *second) = (first, first + *t);
                }
                for (t, second) in after.iter_mut().zip(late) {
                    *second = y - mirror.near(-*t);
                    *t = *second - *t;
                }
                a.at_each(points);
                b.at_each(seconds);
                points.iter_mut().zip(seconds).for_each(|(a, b)| *a += *b);
            };
            let noise = rounding_noise(y, narrowest, allowed, accuracy);
            let breaks = breaks(if is_square { 0.0 } else { from }, to, marks);
            ln_batch_integral(&mut integrand, &breaks, allowed.max(noise), is_square)
                .widened(0.5 * noise)
        };
        let spread = (log_sum.p * a.width()).hypot(log_sum.q * b.width());
        let (floor, scale) = (self.floor + other.floor, self.scale + other.scale);
        let mut law = Self::fit(floor, scale, &mut density, spread, accuracy)?;
        law.is_bounded = self.is_bounded && other.is_bounded;
        let own = if is_square { 0.0 } else { 0.5 * f64::EPSILON };
        let inherited = self.total_error().hypot(other.total_error());
        Some(law.inheriting(inherited, self.rounding.max(other.rounding) + own))
    }

    /// The law of the sum of `count` independent copies, by repeated doubling.
    fn repeated(&self, count: usize, accuracy: Accuracy) -> Option<Self> {
        let mut sum = self.clone();
        for bit in (0..count.ilog2()).rev() {
            // A partial sum that is used fewer times can afford a larger error.
            let mut accuracy = accuracy;
            accuracy.tolerance *= (((count >> bit) as f64).sqrt() / 10.0).max(1.0);
            sum = sum.plus(&sum, accuracy)?;
            if count >> bit & 1 == 1 {
                sum = sum.plus(self, accuracy)?;
            }
        }
        Some(sum)
    }

    /// The law of this variable times exp(σN), for an independent standard normal N.
    pub fn times_lognormal(&self, sigma: f64, accuracy: Accuracy) -> Option<Self> {
        let table = &self.table;
        let log_sum = LogSum::new(self.floor, self.scale);
        let (start, end) = table.span();
        let reach = sigma * (2.1 * accuracy.depth + 100.0).sqrt();
        let ln_sigma = sigma.ln();
        let mut density = |y: f64, allowed: f64| {
            // The variable of integration starts at whichever is sharper: the normal's peak, or the table's.
            let facing = log_sum.inverse(y).clamp(start, end);
            let is_normal_sharper = y.abs() * table.width() > facing.abs() * sigma;
            let origin = if is_normal_sharper { facing } else { 0.0 };
            let (gap, local) = (y - log_sum.at(origin), log_sum.advanced(origin));
            let from = local.inverse(gap - reach).max(start - origin);
            let to = local.inverse(gap + reach).min(end - origin);
            // Where the floor takes over, the normal's argument stops moving.
            let turns = [gap - 8.0 * sigma, gap + 8.0 * sigma].map(|value| local.inverse(value));
            let is_flat = from + origin <= start && 8.0 * sigma * 40.0 < reach.max(to - from);
            let marks = table.breakpoints().iter().map(|at| at - origin);
            let marks = marks.chain(turns.into_iter().filter(|_| is_flat));
            let mut integrand = |points: &mut [f64]| {
                let mut heights = [0.0; BATCH];
                (0..points.len()).for_each(|i| heights[i] = origin + points[i]);
                table.at_each(&mut heights[..points.len()]);
                match local.is_near(points[points.len() - 1]) {
                    true => points.iter_mut().for_each(|t| *t = local.near(*t)),
                    false => points.iter_mut().for_each(|t| *t = local.at(*t)),
                }
                for (moved, height) in points.iter_mut().zip(heights) {
                    *moved = height + ln_phi((gap - *moved) / sigma);
                }
            };
            let noise = rounding_noise(origin, table.width(), allowed, accuracy)
                + rounding_noise(gap, sigma, allowed, accuracy);
            let breaks = breaks(from, to, marks);
            let found = ln_batch_integral(&mut integrand, &breaks, allowed.max(noise), false);
            found.times(-ln_sigma).widened(0.5 * noise)
        };
        let spread = sigma.hypot(log_sum.q * table.width());
        let law = Self::fit(0.0, self.floor + self.scale, &mut density, spread, accuracy)?;
        let own = 0.5 * f64::EPSILON * f64::from(self.floor > 0.0);
        Some(law.inheriting(self.total_error(), self.rounding + own))
    }
}

/// How many convolutions it takes to add up these terms.
pub(crate) fn convolutions<'a>(kinds: impl IntoIterator<Item = &'a Term>) -> f64 {
    let each = |kind: &Term| f64::from(kind.copies.ilog2() + kind.copies.count_ones());
    kinds.into_iter().map(each).sum()
}

/// The law of the sum of independent terms, from the law of `one` of each kind. They are added in a
/// balanced tree, so that few laws are held at once.
pub(crate) fn sum_of(
    kinds: &[Term],
    one: &dyn Fn(&Term) -> Option<Tabulated>,
    accuracy: Accuracy,
) -> Option<Tabulated> {
    if kinds.len() <= 1 {
        return one(kinds.first()?)?.repeated(kinds[0].copies, accuracy);
    }
    let (first, second) = kinds.split_at(kinds.len() / 2);
    sum_of(first, one, accuracy)?.plus(&sum_of(second, one, accuracy)?, accuracy)
}
