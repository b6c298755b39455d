//! Inverting the waves, from the end of the line to t = ∞.
//!
//! A wave V(t)·e^(its) is followed from panel to panel along a *track*, and integrated by Filon's method
//! at y = x − s. Once e^(−ity) turns many times on every later panel, all that those panels add is a
//! term at their common start. So a distant atom costs one panel, and the slow fall of V is no error.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::OnceLock;

use super::kind::{Factor, Frequencies, Kind, Wave, size_of};
use super::product::{Product, is_same_shift};
use super::{Batch, Claims, KIND_COST};
use crate::base::{Estimate, Result, largest, place_of_largest, progress};
use crate::law::SAME_VALUE;
use crate::numeric::complex::{Complex, turn};
use crate::numeric::filon::{GAUSS, NODES, SLOW, Series};

const EPSILON: f64 = f64::EPSILON;
/// A wave is left out if it adds less than this to a probability, and to the density times its sd.
const NEGLIGIBLE: f64 = 3e-16;
/// On a panel over whose half the phase changes by this much, only the two ends contribute.
const MANY_RADIANS: f64 = 50.0;
/// A panel ends at most this many times as far out as it starts, which the pole at t = 0 allows.
const MOST_GROWTH: f64 = 3.0;
/// The degree at which a panel's series is meant to reach its rounding.
const AIMED_DEGREE: f64 = 26.0;
/// A panel that does not fit is shortened by this factor, up to this many times.
const SHORTENING: f64 = 0.6;
const MOST_RETRIES: usize = 16;
/// The fit of a panel is judged on its largest wave, and on about this many others.
const SAMPLES: usize = 6;
/// A panel of this many widths of a peak of the transform cannot miss one between its nodes.
const PEAKS_PER_PANEL: f64 = 40.0;
/// The tracks end after this many milliseconds, panels or pieces, and what is left goes into the error. A piece
/// takes 0.6 kB, and up to 3 kB more once it is read.
const MOST_COST: f64 = 8_000.0;
const MOST_PANELS: usize = 3_000;
const MOST_PIECES: usize = 60_000;
/// The share of a jump by which the density changes within the distance that the last panel resolves.
const JUMP_ERROR: f64 = 2e-11;
/// Of the waves that were too many, this many are taken to lie right at x.
const NEAREST_WAVES: f64 = 5.0;
/// Stated errors are this many times their estimate.
const SAFETY: f64 = 3.0;

/// A stretch of t, with the slope of the phase that is taken out of every wave on it.
#[derive(Clone, Copy)]
struct Span {
    from: f64,
    to: f64,
    centre: f64,
}

impl Span {
    fn half(self) -> f64 {
        0.5 * (self.to - self.from)
    }

    fn nodes(self) -> Frequencies {
        (GAUSS.nodes).map(|u| 0.5 * (self.from + self.to) + self.half() * u)
    }

    /// e^(−it·centre) at the nodes.
    fn turns(self) -> Batch {
        self.nodes().map(|t| turn(-t * self.centre))
    }

    /// Moves the centre to the slope of this wave's phase. The two closest nodes go first, since
    /// they cannot be a whole turn apart.
    fn recentre(&mut self, values: &Batch) {
        for used in [2, NODES] {
            let (t, turns) = (self.nodes(), self.turns());
            let (mut angle, mut length) = (0.0, 0.0);
            for j in 1..used {
                let change = values[j] * turns[j] * (values[j - 1] * turns[j - 1]).conj();
                angle += change.l1_norm().sqrt() * change.arg();
                length += change.l1_norm().sqrt() * (t[j] - t[j - 1]);
            }
            if length > 0.0 {
                self.centre += angle / length;
            }
        }
    }
}

/// A wave over (it)^k on one panel.
struct Fitted {
    series: Series,
    size: f64,
    error: f64,
    /// The size of what a small change in y acts on. That leaves out a density's term in 1/t, which is a flat step.
    movable: f64,
}

/// One wave on one panel.
struct Piece {
    span: Span,
    /// V(t)·e^(−it·centre), and its rounding.
    values: Batch,
    noise: f64,
    /// e^(it·centre) at the two ends.
    turns: [Complex; 2],
    /// For k = 0, 1, 2. Most pieces are never read.
    fitted: [OnceLock<Box<Fitted>>; 3],
    /// For a larger |y|, this piece and all later ones add only the term at its start.
    reach: f64,
}

impl Piece {
    fn fitted(&self, k: usize) -> &Fitted {
        self.fitted[k].get_or_init(|| {
            let t = self.span.nodes();
            let over_z = |j: usize| Complex::new(0.0, -1.0 / t[j]).powu(k as u32);
            let series = Series::new(from_fn(|j| self.values[j] * over_z(j)));
            let noise = self.noise / (self.span.from * self.span.to).sqrt().powi(k as i32);
            let step = |j: usize| self.values[j] * t[j];
            Box::new(Fitted {
                movable: match k {
                    0 => (step(NODES - 1) - step(0)).l1_norm() / (t[NODES - 1] - t[0]),
                    _ => series.size(),
                },
                size: series.size(),
                error: series.size_before(NODES) + 0.25 * noise,
                series,
            })
        })
    }

    /// The piece's part of π·Iₖ, with the terms of only those `ends` that are wanted.
    fn integral(&self, k: usize, at: Offset, ends: [bool; 2]) -> Estimate {
        let (span, fitted) = (self.span, self.fitted(k));
        let omega = span.half() * (at.y - span.centre);
        let sum = if omega.abs() < SLOW {
            let middle = 0.5 * (span.from + span.to);
            fitted.series.slow_integral(omega) * turn(middle * (span.centre - at.y))
        } else {
            // The centre's turn is rounded apart, so that neighbours agree at their common end.
            let turns = from_fn(|end| match ends[end] {
                true => self.turns[end] * at.turn([span.from, span.to][end]),
                false => Complex::ZERO,
            });
            fitted.series.fast_integral(omega, turns)
        };
        let rounding = EPSILON * (fitted.size + fitted.movable * span.from * at.gross);
        let error = (fitted.error + rounding) * (SLOW / omega.abs()).min(1.0);
        Estimate::new(span.half() * sum.re, SAFETY * span.half() * error)
    }
}

/// Where x lies from a wave's shift: y = x − shift.
#[derive(Clone, Copy)]
struct Offset {
    x: f64,
    shift: f64,
    y: f64,
    /// The size of the amounts that add up to the shift, which sets its rounding.
    gross: f64,
}

impl Offset {
    /// e^(−ity). Far from the shift, x's turn is rounded as it is for all other waves, so that its
    /// rounding cancels where they take over from each other.
    fn turn(self, t: f64) -> Complex {
        match self.shift != 0.0 && self.y.abs() > 4.0 * self.shift.abs() {
            true => turn(-t * self.x) * turn(t * self.shift),
            false => turn(-t * self.y),
        }
    }

    /// The rounding of that turn which does not cancel, over t·|y|.
    fn rounding(self) -> f64 {
        EPSILON * (4.0 * self.shift / self.y).abs().min(1.0)
    }
}

/// How a track ends.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    /// The wave has become negligible.
    Faded,
    /// A kind is expanded or folded there, and other waves take over.
    HandedOver,
    /// The wave goes on to t = ∞ as a power series in 1/t, which makes a jump in the density at its shift.
    Open,
}

/// One wave on consecutive panels.
struct Track {
    shift: f64,
    pieces: Vec<Piece>,
    ending: Ending,
}

impl Track {
    /// The track's part of π·Iₖ(x). Amounts of the size `cancelled` may have cancelled in its shift.
    fn integral(&self, k: usize, x: f64, cancelled: f64) -> Estimate {
        let (shift, mut sum) = (self.shift, Estimate::exact(0.0));
        let mut at = Offset {
            x,
            shift,
            y: x - shift,
            gross: shift.abs() + cancelled,
        };
        let (first, last) = (&self.pieces[0], &self.pieces[self.pieces.len() - 1]);
        let is_at_jump = at.y.abs() <= SAME_VALUE * x.abs();
        if self.ending == Ending::Open && k == 0 && (is_at_jump || at.y.abs() < last.reach) {
            // At its jump the density is that from the right. Nearer than the last panel resolves, it is
            // constant but for a share of the jump.
            at.y = if is_at_jump {
                last.reach
            } else {
                last.reach.copysign(at.y)
            };
            sum.error += JUMP_ERROR * last.fitted(k).size * last.span.from;
        }
        let mut is_cut_short = false;
        for piece in &self.pieces {
            is_cut_short = at.y.abs() >= piece.reach;
            sum.accumulate(piece.integral(k, at, [true, !is_cut_short]), 1.0);
            if is_cut_short {
                break;
            }
        }
        sum.error += SAFETY * at.rounding() * first.fitted(k).size * first.span.from;
        match self.ending {
            Ending::HandedOver => {
                if is_cut_short {
                    sum.accumulate(last.integral(k, at, [false, true]), 1.0);
                }
                sum.error += SAFETY * at.rounding() * last.fitted(k).size * last.span.to;
            }
            Ending::Open if !is_cut_short => sum.error += last.fitted(k).size * last.span.to,
            Ending::Open | Ending::Faded => {}
        }
        sum
    }
}

/// All waves on one panel, as shares of the continuous part.
struct Panel {
    span: Span,
    /// Each wave's shift, and its values with the centre taken out.
    waves: Vec<(f64, Batch)>,
    is_expanded: Vec<bool>,
    left_out: f64,
    /// The largest shift that a wave can have.
    extent: f64,
    /// The rounding of a wave, as a share of its size.
    noise: f64,
    /// A bound on the sum of all waves from here on.
    envelope: f64,
    cost: f64,
}

impl Panel {
    fn new(claims: &Claims, mut span: Span) -> Result<Self> {
        let (t, least) = (span.nodes(), claims.rest * negligible(claims, span.from));
        // A kind's own waves are cut off relative to its largest, whose rest falls as 1/t too.
        let factors = Vec::from_iter(
            claims
                .kinds
                .iter()
                .map(|kind| kind.factor(span.from, &t, 1e-3 * NEGLIGIBLE)),
        );
        let envelopes = (claims.kinds.iter().zip(&factors))
            .map(|(kind, factor)| kind.ln_envelope(factor.bound));
        let (ln_whole, ln_over_atoms) =
            envelopes.fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
        let is_expanded = factors.iter().map(|factor| factor.is_expanded).collect();
        let extent_of = |(kind, factor): (&Kind, &Factor)| match factor.is_expanded {
            true => largest(factor.waves.iter().map(|wave| wave.shift.abs())),
            false => kind.mean_at_limit() + 8.0 * kind.variance_at_limit().sqrt(),
        };
        let extent = claims.kinds.iter().zip(&factors).map(extent_of).sum();
        let product = Product::new(factors, least, claims.cancelled);
        let cost = product.cost + KIND_COST * claims.kinds.len() as f64;
        progress::advance(cost)?;

        let scaled = |wave: &Wave| (wave.shift, wave.rest.map(|value| value / claims.rest));
        let mut waves = Vec::from_iter(product.waves.iter().map(scaled));
        let sizes = Vec::from_iter(waves.iter().map(|wave| size_of(&wave.1)));
        if let Some(largest) = place_of_largest(0..sizes.len(), |i| sizes[i]) {
            span.recentre(&waves[largest].1);
        }
        let turns = span.turns();
        for (_, values) in &mut waves {
            *values = from_fn(|j| values[j] * turns[j]);
        }
        // Waves that were too many lie scattered over the atoms' range, and only those near x are felt there.
        let spread = claims
            .kinds
            .iter()
            .map(Kind::variance_at_limit)
            .sum::<f64>()
            .sqrt();
        let near = product.crowded_out * MANY_RADIANS / (span.half() * spread)
            + NEAREST_WAVES * product.largest_crowded_out;
        let of_phase = 2.0 * EPSILON * (4.0 + span.to * span.centre.abs());
        Ok(Self {
            span,
            waves,
            is_expanded,
            extent,
            left_out: (product.left_out + product.crowded_out.min(near)) / claims.rest,
            noise: of_phase + product.noise / claims.rest / sizes.iter().sum::<f64>(),
            envelope: ln_whole.exp() * -(-ln_over_atoms).exp_m1() / claims.rest,
            cost,
        })
    }

    /// The farthest that the panel may end, so as not to step over a peak of the transform.
    fn farthest_end(&self, claims: &Claims) -> f64 {
        let Span { from, to, .. } = self.span;
        let lumps = (claims.kinds.iter().zip(&self.is_expanded))
            .flat_map(|(kind, &is)| kind.lumps(from, is));
        // The first peak of a repeating payment is at t = 2π over it.
        let felt = Vec::from_iter(lumps.filter(|(payment, _)| to * payment > PI));
        let before_peaks = PI / largest(felt.iter().map(|lump| lump.0));
        let variance: f64 = felt.iter().map(|lump| lump.1).sum();
        before_peaks.max(from + PEAKS_PER_PANEL / variance.abs().sqrt())
    }

    /// The degree from which the waves' series are rounding, or `None` if they do not get there.
    fn degree(&self, negligible: f64) -> Option<usize> {
        let largest = place_of_largest(0..self.waves.len(), |i| size_of(&self.waves[i].1));
        let samples = (0..self.waves.len())
            .step_by(self.waves.len() / SAMPLES + 1)
            .chain(largest);
        let degree = |i: usize| {
            let series = Series::new(self.waves[i].1);
            let (error, allowed) = (
                series.size_before(NODES),
                negligible + self.noise * series.size(),
            );
            let has_levelled = error > 0.1 * series.size_before(NODES - 6);
            let slack = if has_levelled { 100.0 } else { 2.0 };
            (error <= slack * allowed).then(|| series.degree(allowed.max(2.0 * error)))
        };
        samples
            .map(degree)
            .try_fold(1, |most, own| Some(most.max(own?)))
    }
}

/// The size of a wave that does not matter at t.
fn negligible(claims: &Claims, t: f64) -> f64 {
    NEGLIGIBLE / (t * claims.scales.sd).max(1.0)
}

/// The waves of the continuous part, from some t on.
pub(super) struct Tracks {
    tracks: Vec<Track>,
    /// The waves that were left out, as the sum of their sizes on each span.
    left_out: Vec<(f64, Span)>,
    /// No wave that matters has a larger shift.
    extent: f64,
    /// The size of what can cancel in a shift.
    cancelled: f64,
    /// The error in the density if the tracks had to end before the transform was done.
    unresolved: f64,
}

impl Tracks {
    pub fn new(claims: &Claims, from: f64) -> Result<Self> {
        let kinds = claims.kinds.iter().filter_map(|kind| kind.claim.as_ref());
        let last = largest(kinds.map(|claim| claim.highest_frequency()));
        let mut this = Self {
            tracks: Vec::new(),
            left_out: Vec::new(),
            extent: 0.0,
            cancelled: 0.0,
            unresolved: 0.0,
        };
        // The tracks that have reached the last panel, by rising shift, and which kinds it expanded.
        let (mut running, mut expanded) = (Vec::new(), Vec::new());
        let mut span = Span {
            from,
            to: 2.0 * from,
            centre: claims.scales.mean,
        };
        let (mut cost, mut pieces) = (0.0, 0);
        let ending = loop {
            let (mut panel, degree) = fit(claims, span, &mut cost)?;
            let Span { from, to, centre } = panel.span;
            if panel.is_expanded != expanded {
                this.finish(running.drain(..), Ending::HandedOver);
                expanded = std::mem::take(&mut panel.is_expanded);
            }
            pieces += panel.waves.len();
            running = this.extend(running, &panel, claims.cancelled);
            this.left_out.push((panel.left_out, panel.span));
            this.extent = this.extent.max(panel.extent);
            if claims.cancelled > 0.0 {
                this.cancelled = this.extent;
            }
            let beyond = |growth: f64| Span {
                from: to,
                to: growth * to,
                centre,
            };
            let is_spent =
                cost > MOST_COST || pieces > MOST_PIECES || this.left_out.len() >= MOST_PANELS;
            if panel.envelope < negligible(claims, to) {
                this.left_out.push((panel.envelope, beyond(4.0)));
                break Ending::Faded;
            } else if to >= last {
                break Ending::Open;
            } else if is_spent || panel.envelope.is_nan() {
                this.left_out.push((panel.envelope.min(1.0), beyond(11.0)));
                this.extent = f64::INFINITY;
                this.unresolved = 10.0 * panel.envelope.min(1.0) / claims.scales.finest;
                break Ending::HandedOver;
            }
            let width = (to - from) * (to / from) * (AIMED_DEGREE / degree as f64).min(2.0);
            span = Span {
                from: to,
                to: (to + width).min(MOST_GROWTH * to),
                centre,
            };
        };
        this.finish(running, ending);
        Ok(this)
    }

    /// Adds the panel's waves to the `running` tracks, and gives those that run on.
    fn extend(&mut self, running: Vec<Track>, panel: &Panel, cancelled: f64) -> Vec<Track> {
        let (mut earlier, mut extended) = (running.into_iter().peekable(), Vec::new());
        let turns = [panel.span.from, panel.span.to].map(|t| turn(t * panel.span.centre));
        for &(shift, values) in &panel.waves {
            let is_same = |track: &Track| is_same_shift(track.shift, shift, cancelled);
            while let Some(track) = earlier.next_if(|track| track.shift < shift && !is_same(track))
            {
                self.finish([track], Ending::Faded);
            }
            let mut track = earlier.next_if(is_same).unwrap_or(Track {
                shift,
                pieces: Vec::new(),
                ending: Ending::Faded,
            });
            track.pieces.push(Piece {
                span: panel.span,
                values,
                noise: panel.noise * size_of(&values),
                turns,
                fitted: Default::default(),
                reach: panel.span.centre.abs() + MANY_RADIANS / panel.span.half(),
            });
            extended.push(track);
        }
        self.finish(earlier, Ending::Faded);
        extended
    }

    fn finish(&mut self, tracks: impl IntoIterator<Item = Track>, ending: Ending) {
        for mut track in tracks {
            let mut farthest = 0.0_f64;
            for piece in track.pieces.iter_mut().rev() {
                farthest = farthest.max(piece.reach);
                piece.reach = farthest;
            }
            self.tracks.push(Track { ending, ..track });
        }
    }

    /// The waves' part of Iₖ(x).
    pub fn integral(&self, k: usize, x: f64) -> Estimate {
        // Far from all shifts, most of a wave that was left out would have cancelled.
        let error = |&(size, span): &(f64, Span)| {
            let distance = (x.abs() - 2.0 * (self.extent + span.centre.abs())).max(0.0);
            let length = 2.0 * span.half().min(SLOW / distance);
            size * length / (PI * span.from.powi(k as i32))
        };
        let mut sum = Estimate::new(0.0, self.left_out.iter().map(error).sum());
        sum.error += if k == 0 { self.unresolved } else { 0.0 };
        for track in &self.tracks {
            sum.accumulate(track.integral(k, x, self.cancelled), 1.0 / PI);
        }
        sum
    }
}

/// Shortens a span until its waves are fitted, and gives the panel with the degree that they needed.
fn fit(claims: &Claims, mut span: Span, cost: &mut f64) -> Result<(Panel, usize)> {
    let mut retries = 0;
    loop {
        let panel = Panel::new(claims, span)?;
        *cost += panel.cost;
        let farthest = panel.farthest_end(claims);
        let degree = panel.degree(negligible(claims, span.from));
        if span.to > farthest {
            span.to = farthest;
        } else if degree.is_none() && retries < MOST_RETRIES {
            span.to = span.from + SHORTENING * (span.to - span.from);
            retries += 1;
        } else {
            return Ok((panel, degree.unwrap_or(NODES)));
        }
    }
}
