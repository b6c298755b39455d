//! The transform G(ψ) of all claims of one kind, split into its atoms and the rest.
//!
//! One claim has ψ(t) = p₀ + p_L·e^(itL) + c(t). With f the density of claim sizes, the continuous part is
//!
//! c(t) = u(t) + e^(itL)·w(t),   u = ∫₀^∞ e^(ity)·f(y + d) dy,   w = −∫₀^∞ e^(ity)·f(y + d + L) dy.
//!
//! A *folded* kind is one wave, which oscillates with e^(itL). An *expanded* kind is the power series of
//! G(ψ) in e^(itL), whose wave k is G⁽ᵏ⁾(p₀ + u)·(p_L + w)ᵏ/k!.

use std::array::from_fn;

use super::super::Batch;
use crate::base::{largest, smallest};
use crate::law::Side;
use crate::model::{Chances, Claim, Frequency, Nodes, Term};
use crate::numeric::complex::{Complex, exponentials, ln_1p, turn};
use crate::numeric::filon::NODES;

/// The values of t on a panel, which are positive.
pub(super) type Frequencies = [f64; NODES];

/// Up to this many radians, c is integrated along the real axis.
const FEW_RADIANS: f64 = 30.0;
/// Two limits, beyond which cancellation would lose digits. The first is on the total size of a kind's
/// waves, as a multiple of its continuous mass. The second is on the total size of the terms in the
/// sums for u and w, as a multiple of one claim's continuous mass.
const MOST_CANCELLATION: [f64; 2] = [3.0, 20.0];
/// The most waves of one kind.
const MOST_OWN_WAVES: usize = 20_000;

/// The function (`atoms` + `rest`)·e^(it·`shift`) on a panel.
#[derive(Clone)]
pub(super) struct Wave {
    pub shift: f64,
    pub atoms: Batch,
    pub rest: Batch,
}

/// A kind as one wave.
pub(super) struct Folded {
    pub wave: Wave,
    /// ln G(ψ), and the logarithm of the atoms' transform over its value at t = 0.
    pub ln_whole: Batch,
    pub ln_atoms_ratio: Batch,
    /// A bound on |c| from this panel on, and the rounding in the wave.
    bound: f64,
    noise: f64,
}

/// A kind on one panel.
pub(super) struct Factor {
    pub waves: Vec<Wave>,
    pub is_expanded: bool,
    /// A bound on |c| from this panel on.
    pub bound: f64,
    /// The rounding in all waves together.
    pub noise: f64,
}

/// ∫ e^(ity) over some claims.
pub(super) struct Integral {
    values: Batch,
    /// The same for e^(ity) − 1, over the nodes that were used.
    changes: Batch,
    /// The sum of the sizes of the terms, which sets the rounding.
    size: f64,
}

impl Integral {
    /// Terms are not followed below e^`ln_least`, since numbers near underflow are slow.
    fn over(nodes: &Nodes, t: &Frequencies, ln_least: f64) -> Self {
        let [mut re, mut im, mut change_re, mut change_im] = [[0.0; NODES]; 4];
        let (lowest, mut size) = (smallest(t), 0.0);
        for (y, weight) in nodes {
            for j in 0..NODES {
                let damping = -t[j] * y.im;
                let damping = if damping > ln_least {
                    damping
                } else {
                    ln_least
                };
                let (value, change) = exponentials(Complex::new(damping, t[j] * y.re));
                let (value, change) = (weight * value, weight * change);
                (re[j], im[j]) = (re[j] + value.re, im[j] + value.im);
                (change_re[j], change_im[j]) = (change_re[j] + change.re, change_im[j] + change.im);
            }
            size += weight.l1_norm() * (-lowest * y.im).exp() * (1.0 + 0.1 * lowest * y.re.abs());
        }
        Self {
            values: from_fn(|j| Complex::new(re[j], im[j])),
            changes: from_fn(|j| Complex::new(change_re[j], change_im[j])),
            size,
        }
    }
}

pub(super) fn size_of(values: &Batch) -> f64 {
    largest(values.iter().map(Complex::norm_sqr)).sqrt()
}

/// e^z, which is 0 and not a slow subnormal number far out.
fn exp(z: Complex) -> Complex {
    if z.re > -690.0 {
        exponentials(z).0
    } else {
        Complex::ZERO
    }
}

/// A total less its `atoms`, to a relative accuracy. `ln_ratio` is the logarithm of their ratio.
fn beyond_atoms(ln_total: Complex, atoms: Complex, ln_ratio: Complex) -> Complex {
    match ln_ratio.l1_norm() < 1.0 {
        true => atoms * exponentials(ln_ratio).1,
        false => exp(ln_total) - atoms,
    }
}

/// `count`·`ln`, which is 0 for a count of 0 even if the logarithm is infinite.
fn times(count: f64, ln: Complex) -> Complex {
    if count == 0.0 {
        Complex::ZERO
    } else {
        count * ln
    }
}

pub(super) struct Kind {
    frequency: Frequency,
    sign: f64,
    /// `None` for a fixed amount.
    pub claim: Option<Claim>,
    chances: Chances,
    /// Infinite if there is none, or if next to no claim reaches it.
    pub limit: f64,
    /// The most that a claim can pay.
    most: f64,
    /// The mean of a payment that is neither 0 nor the limit.
    mean_part: f64,
    /// The t from which the kind is expanded, wherever that is stable.
    pub expand_from: f64,
}

impl Kind {
    pub fn new(term: &Term) -> Self {
        let (claim, chances) = (term.claim(), term.chances());
        let is_felt = claim.as_ref().is_none_or(Claim::feels_limit);
        Self {
            frequency: term.frequency(),
            sign: term.sign,
            chances,
            limit: if is_felt { term.limit() } else { f64::INFINITY },
            most: term.limit(),
            mean_part: (claim.as_ref())
                .map_or(0.0, |claim| claim.partial_moment(|y| y) / chances.part),
            claim,
            expand_from: f64::INFINITY,
        }
    }

    /// E Σ Y^`power` over the payments that are neither 0 nor the limit.
    pub fn partial_moment(&self, power: i32) -> f64 {
        let each = |claim: &Claim| claim.partial_moment(|y| y.powi(power));
        self.frequency.mean * self.claim.as_ref().map_or(0.0, each)
    }

    /// The mean number of payments of the whole limit.
    fn hits(&self) -> f64 {
        if self.limit.is_finite() {
            self.frequency.mean * self.chances.full
        } else {
            0.0
        }
    }

    /// The mean of the total of those payments, and its variance.
    pub fn mean_at_limit(&self) -> f64 {
        if self.hits() > 0.0 {
            self.hits() * self.limit
        } else {
            0.0
        }
    }

    pub fn variance_at_limit(&self) -> f64 {
        let dispersion = 1.0 - self.frequency.share * self.chances.full;
        self.mean_at_limit() * self.limit.min(f64::MAX) * dispersion
    }

    /// About how many waves the kind has once it is expanded.
    pub fn waves_expected(&self) -> f64 {
        if self.limit.is_infinite() {
            return 1.0;
        }
        let likely = self.frequency.hits(
            self.chances.full,
            1.0 - self.chances.full,
            1e-12,
            MOST_OWN_WAVES,
        );
        likely.map_or(MOST_OWN_WAVES, |likely| likely.probabilities.len()) as f64
    }

    /// The size of payment whose turn is the first to show in the transform.
    pub fn typical_size(&self) -> f64 {
        if self.limit.is_finite() {
            self.limit
        } else {
            self.mean_part
        }
    }

    /// The least or the greatest total of the kind.
    pub fn end(&self, side: Side) -> f64 {
        self.sign
            * match (side.sign() == self.sign, &self.claim) {
                (true, _) => self.frequency.most() * self.most,
                (false, None) => self.frequency.least() * self.most,
                (false, Some(_)) => 0.0,
            }
    }

    /// The relative error in an answer that comes from rounding the kind's chances.
    pub fn rounding(&self) -> f64 {
        let paid = self.frequency.mean * (self.chances.part + self.chances.full);
        (self.claim.as_ref()).map_or(0.0, |claim| claim.rounding() * (1.0 + 4.0 * paid.sqrt()))
    }

    /// Where the transform can rise again in narrow peaks: the payments that repeat, each with the variance
    /// of their total.
    pub fn lumps(&self, t: f64, is_expanded: bool) -> impl Iterator<Item = (f64, f64)> {
        let at_limit = (self.limit.is_finite() && !is_expanded)
            .then(|| (self.limit, self.variance_at_limit()));
        let peak = self.claim.as_ref().and_then(Claim::peak);
        let Frequency { mean, share } = self.frequency;
        let at_peak = (peak.filter(|(_, spread)| t * spread < 9.0))
            .map(|(payment, _)| (payment, payment * payment * mean * (1.0 - share)));
        at_limit.into_iter().chain(at_peak)
    }

    /// If |c| is at most `bound`: ln of the most that |G(ψ)| can be, and of that over the atoms' mass.
    pub fn ln_envelope(&self, bound: f64) -> (f64, f64) {
        let Chances {
            nothing,
            part,
            full,
        } = self.chances;
        let ratio = self.ln_ratio((nothing + full).into(), bound.into(), 0.0).re;
        (
            self.frequency
                .ln_generating(nothing + full + bound, bound - part),
            ratio,
        )
    }

    /// 1 + b·(s − 1).
    fn base(&self, s: Complex) -> Complex {
        (1.0 - self.frequency.share) + self.frequency.share * s
    }

    /// ln G(s), from s and from s − 1.
    fn ln_generating(&self, s: Complex, less_one: Complex) -> Complex {
        let Frequency { mean, share } = self.frequency;
        match share {
            0.0 => mean * less_one,
            _ if (share * less_one).l1_norm() < 0.5 => mean / share * ln_1p(share * less_one),
            _ => mean / share * self.base(s).ln(),
        }
    }

    /// ln G⁽ᵏ⁾(s + `step`)/G⁽ᵏ⁾(s).
    fn ln_ratio(&self, s: Complex, step: Complex, k: f64) -> Complex {
        let (power, ln) = self.ln_ratio_parts(s, step);
        times(power - k * f64::from(self.frequency.share != 0.0), ln)
    }

    /// That ratio's logarithm for k = 0, as a power and the logarithm of its base. Each derivative takes 1 off
    /// the power, unless the count is Poisson's.
    fn ln_ratio_parts(&self, s: Complex, step: Complex) -> (f64, Complex) {
        let Frequency { mean, share } = self.frequency;
        let power = match share {
            0.0 => return (mean, step),
            _ if share > 0.0 => self.frequency.most(),
            _ => mean / share,
        };
        match self.base(s) {
            _ if step == Complex::ZERO => (power, Complex::ZERO),
            Complex::ZERO => (power, f64::INFINITY.into()),
            base => (power, ln_1p(share * step * base.finv())),
        }
    }

    fn ln_least(&self) -> f64 {
        (self.chances.part.ln() - 100.0).max(-700.0)
    }

    /// u and −w.
    fn ends(&self, claim: &Claim, t: &Frequencies) -> [Integral; 2] {
        let frequencies = [smallest(t), largest(t)];
        [false, true].map(|from_limit| {
            Integral::over(
                &claim.damped_nodes(from_limit, frequencies),
                t,
                self.ln_least(),
            )
        })
    }

    fn is_stable(&self, ends: &[Integral; 2]) -> bool {
        ends[0].size + ends[1].size <= MOST_CANCELLATION[1] * self.chances.part
    }

    /// c, with c(t) − c(0) for its changes. `ends` may have been computed already.
    fn continuous(&self, claim: &Claim, t: &Frequencies, ends: Option<[Integral; 2]>) -> Integral {
        let (lowest, highest) = (smallest(t), largest(t));
        let with_changes = |values: Batch, size: f64| Integral {
            values,
            changes: values.map(|value| value - self.chances.part),
            size,
        };
        if self.limit.is_infinite() {
            // The changes keep their relative accuracy only if the path is followed to its end.
            let is_slow = lowest * self.mean_part < 1.0;
            let nodes = claim.damped_nodes(false, [if is_slow { 0.0 } else { lowest }, highest]);
            let found = Integral::over(&nodes, t, self.ln_least());
            return if is_slow {
                found
            } else {
                with_changes(found.values, found.size)
            };
        }
        let [least, most] = claim.likely_payments();
        if highest * (most - least) > FEW_RADIANS && lowest * self.mean_part > 0.1 {
            let ends = ends.unwrap_or_else(|| self.ends(claim, t));
            if self.is_stable(&ends) {
                let values =
                    from_fn(|j| ends[0].values[j] - turn(t[j] * self.limit) * ends[1].values[j]);
                return with_changes(
                    values,
                    ends[0].size + ends[1].size * (1.0 + highest * self.limit),
                );
            }
        }
        Integral::over(&claim.real_nodes(1.0, highest), t, self.ln_least())
    }

    /// The values for the kind's sign.
    fn signed(&self, values: Batch) -> Batch {
        values.map(|value| Complex::new(value.re, self.sign * value.im))
    }

    pub fn folded(&self, t: &Frequencies, ends: Option<[Integral; 2]>) -> Folded {
        let Chances {
            nothing,
            part,
            full,
        } = self.chances;
        let c = match &self.claim {
            Some(claim) => self.continuous(claim, t, ends),
            None => Integral::over(&Nodes::new(), t, 0.0),
        };
        let [mut atoms, mut rest, mut ln_whole, mut ln_atoms_ratio] = [[Complex::ZERO; NODES]; 4];
        let mut noise = 0.0_f64;
        for j in 0..NODES {
            let phase = if self.limit.is_finite() {
                t[j] * self.limit
            } else {
                0.0
            };
            let change = full * exponentials(Complex::new(0.0, phase)).1;
            let (discrete, less_one) = (nothing + full + change, change + c.changes[j]);
            ln_whole[j] = self.ln_generating(discrete + c.values[j], less_one);
            ln_atoms_ratio[j] = self.ln_ratio((nothing + full).into(), change, 0.0);
            atoms[j] = exp(self.ln_generating(discrete, change - part));
            rest[j] = beyond_atoms(
                ln_whole[j],
                atoms[j],
                self.ln_ratio(discrete, c.values[j], 0.0),
            );

            // The rounding in c reaches the wave through G′(ψ), and that in the exponent through G(ψ).
            let slope = self.frequency.mean * exp(ln_whole[j]).norm()
                / self.base(discrete + c.values[j]).norm();
            let of_c = c
                .size
                .min(4.0 * less_one.norm() + 4.0 * part * t[j] * self.mean_part);
            let of_exponent = 4.0 + ln_whole[j].l1_norm().min(1e300) + self.hits() * phase;
            noise = noise.max(2.0 * of_c * slope + of_exponent * rest[j].norm());
        }
        let jumps = self.claim.as_ref().map_or(0.0, Claim::density_at_ends);
        Folded {
            wave: Wave {
                shift: 0.0,
                atoms: self.signed(atoms),
                rest: self.signed(rest),
            },
            ln_whole: self.signed(ln_whole),
            ln_atoms_ratio: self.signed(ln_atoms_ratio),
            bound: size_of(&c.values).max(jumps / smallest(t)).min(part),
            noise: f64::EPSILON * noise,
        }
    }

    /// The kind's waves on the panel that starts at `from`. Those below `least` of the largest are left out.
    pub fn factor(&self, from: f64, t: &Frequencies, least: f64) -> Factor {
        let mut ends = None;
        if from >= self.expand_from {
            let none = || Integral::over(&Nodes::new(), t, 0.0);
            let found =
                (self.claim.as_ref()).map_or_else(|| [none(), none()], |claim| self.ends(claim, t));
            if let Some(expanded) = self.expanded(&found, least) {
                return expanded;
            }
            ends = Some(found);
        }
        let Folded {
            wave, bound, noise, ..
        } = self.folded(t, ends);
        Factor {
            waves: vec![wave],
            is_expanded: false,
            bound,
            noise,
        }
    }

    /// `None` if the waves would cancel each other, or be too many.
    fn expanded(&self, ends: &[Integral; 2], least: f64) -> Option<Factor> {
        let Chances {
            nothing,
            part,
            full,
        } = self.chances;
        let (u, w) = (ends[0].values, ends[1].values.map(|value| -value));
        // The waves are measured against those that u and w would give if they were positive.
        let (u_size, w_size) = (size_of(&u), size_of(&w));
        let (miss, hit) = (nothing + u_size, full + w_size);
        let ln_sizes = self
            .frequency
            .ln_generating(miss + hit, u_size + w_size - part);
        let continuous_mass = -self.ln_envelope(0.0).0.exp_m1();
        if !self.is_stable(ends)
            || ln_sizes.exp_m1() > (MOST_CANCELLATION[0] - 1.0) * continuous_mass
        {
            return None;
        }
        let likely = self.frequency.hits(hit, miss, least, MOST_OWN_WAVES)?;

        let is_poisson = self.frequency.share == 0.0;
        // For a step of p₀ + u and one of p_L + w: the logarithm of the factor on wave k.
        let factor_for = |[from_miss, from_hit]: [f64; 2], u: Complex, w: Complex| {
            let (power, ln_miss) = self.ln_ratio_parts(from_miss.into(), u);
            let ln_hit = ln_1p(w / from_hit);
            move |k: f64| {
                times(if is_poisson { power } else { power - k }, ln_miss) + times(k, ln_hit)
            }
        };
        let to_totals: [_; NODES] =
            from_fn(|j| factor_for([miss, hit], u[j] - u_size, w[j] - w_size));
        let from_atoms: [_; NODES] = from_fn(|j| factor_for([nothing, full], u[j], w[j]));
        let to_atom = factor_for([miss, hit], (-u_size).into(), (-w_size).into());
        let wave = |(k, share): (usize, f64)| {
            let (k, ln_size) = (k as f64, ln_sizes + share.ln());
            let atom = exp(ln_size + to_atom(k)).re.into();
            let rest = from_fn(|j| beyond_atoms(ln_size + to_totals[j](k), atom, from_atoms[j](k)));
            Wave {
                shift: self.sign * k * self.limit,
                atoms: [atom; NODES],
                rest: self.signed(rest),
            }
        };
        let slope = self.frequency.mean * ln_sizes.exp() / self.frequency.base(miss + hit);
        Some(Factor {
            waves: likely.iter().map(wave).collect(),
            is_expanded: true,
            bound: (u_size + w_size).min(part),
            noise: 4.0 * f64::EPSILON * slope * (ends[0].size + ends[1].size),
        })
    }
}
