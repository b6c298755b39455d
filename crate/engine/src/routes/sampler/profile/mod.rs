//! A distribution from noisy readings of its density.
//!
//! The log density of Y = ln(T − floor) is kept on panels that march outward from the median, each
//! built when it is first needed and from the one before it. So no answer depends on the order of
//! the questions. Every quantity is an integral of that one curve, divided by its total mass: the
//! cdf is monotone, and cdf + sf = 1.

mod integral;
mod march;
mod noisy;
mod panel;

use std::sync::{Mutex, PoisonError};

pub(crate) use noisy::{Noisy, REPLICATES};
pub(crate) use panel::{NODES, Nodes};

use self::integral::Weight;
use self::march::Flank;
use crate::base::{Estimate, LnEstimate, Result};
use crate::law::{self, Bulk, Rule, Side, Source};
use crate::numeric::special::ln_add;

/// The density of Y at the nodes of a panel.
pub(crate) type Reading = [Noisy; NODES];

/// Reads the density of Y on one side of the median, a panel at a time. Nodes are ascending.
pub(crate) trait Surveyor: Send {
    /// Prepares for these nodes, and takes a cheap first look.
    fn scout(&mut self, nodes: &Nodes) -> Reading;

    /// Reads the nodes that were last scouted, to these relative errors if its budget allows.
    fn measure(&mut self, nodes: &Nodes, goals: &Nodes) -> Reading;
}

/// What a profile starts from.
pub(crate) struct Survey {
    /// The least value of T, and its rounding.
    pub floor: (f64, f64),
    /// Y's quantiles at 5%, 50% and 95%, roughly.
    pub landmarks: [f64; 3],
    /// How far the log density may dip, relative to what lies beyond, before it rises again.
    pub deepest_valley: f64,
    /// For the lower side, and the upper.
    pub surveyors: [Box<dyn Surveyor>; 2],
}

/// The landmarks of a [`Survey`], from a sample of Y.
pub(crate) fn landmarks(mut sample: Vec<f64>) -> [f64; 3] {
    sample.sort_unstable_by(f64::total_cmp);
    [0.05, 0.5, 0.95].map(|p| sample[(p * sample.len() as f64) as usize])
}

#[derive(Clone, Copy)]
enum Quantity {
    Pdf,
    Cdf,
    Sf,
    StopLoss,
    Shortfall,
}

pub(crate) struct Profile(Mutex<Curve>);

impl Profile {
    /// `mean` is E T, and `tolerance` the relative error to aim at in the body.
    pub fn new(mean: f64, tolerance: f64, survey: Survey) -> Self {
        Self(Mutex::new(Curve::new(survey, mean, tolerance)))
    }

    fn with_curve<T>(&self, ask: impl FnOnce(&mut Curve) -> T) -> T {
        ask(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Source for Profile {
    fn read(&self, quantity: law::Quantity, x: f64, negligible: f64) -> Result<law::Reading> {
        let quantity = match quantity {
            law::Quantity::Density => Quantity::Pdf,
            law::Quantity::Mass(Side::Lower) => Quantity::Cdf,
            law::Quantity::Mass(Side::Upper) => Quantity::Sf,
            law::Quantity::Excess(Side::Lower) => Quantity::Shortfall,
            law::Quantity::Excess(Side::Upper) => Quantity::StopLoss,
        };
        Ok(self.with_curve(|curve| curve.read(quantity, x, negligible)))
    }

    fn end(&self, side: Side) -> Option<Estimate> {
        let (floor, rounding) = self.with_curve(|curve| curve.floor);
        (side == Side::Lower).then(|| Estimate::new(floor, rounding))
    }

    fn bulk(&self) -> Bulk {
        self.with_curve(|curve| {
            let lower = &mut curve.lower;
            let [centre, low] = [0.0, lower.panel(0.0).width].map(|far| lower.level(far).exp());
            let width = 0.25 * (centre - low) * (1.0 + centre / low).min(1e3);
            Bulk { centre, width }
        })
    }

    fn rule(&self, depth: f64, max_step: f64) -> Result<Option<Rule>> {
        Ok(Some(self.with_curve(|curve| curve.rule(depth, max_step))))
    }
}

struct Curve {
    floor: (f64, f64),
    mean: f64,
    centre: f64,
    lower: Flank,
    upper: Flank,
    /// The curve's total mass, which is 1 up to its error.
    mass: Noisy,
}

impl Curve {
    fn new(survey: Survey, mean: f64, tolerance: f64) -> Self {
        let Survey {
            floor,
            landmarks: [low, centre, high],
            deepest_valley,
            surveyors: [below, above],
        } = survey;
        let mut lower = Flank::new(below, Side::Lower, centre, centre - low, floor.0, tolerance);
        let mut upper = Flank::new(
            above,
            Side::Upper,
            centre,
            high - centre,
            floor.0,
            tolerance,
        );
        for flank in [&mut lower, &mut upper] {
            flank.negligible -= deepest_valley;
        }
        upper.join(lower.density(0.0));
        let mass = lower
            .beyond(0.0, Weight::One)
            .plus(&upper.beyond(0.0, Weight::One));
        // A distance from 1 that noise does not explain is an error somewhere, which dividing spreads.
        let mass = mass.widened((mass.ln.abs() - mass.noise()).max(0.0));
        Self {
            floor,
            mean,
            centre,
            lower,
            upper,
            mass,
        }
    }

    fn ln_value(&mut self, quantity: Quantity, x: f64) -> LnEstimate {
        let (floor, blur) = self.floor;
        let excess = x - floor;
        if excess <= 0.0 {
            return self.at_floor(quantity, x);
        }
        let y = excess.ln();
        let below = y < self.centre;
        let distance = (y - self.centre).abs();
        let flank = if below {
            &mut self.lower
        } else {
            &mut self.upper
        };
        // Rounding moves y, and so the density by its slope.
        let shake = (4.0 * f64::EPSILON * (1.0 + x.ln().abs()) * x + blur) / excess;
        let rounding = shake * (1.0 + flank.slope(distance).abs());
        let mut tail = |weight: Weight| {
            flank
                .beyond(distance, weight)
                .over(&self.mass)
                .widened(rounding)
        };
        match (quantity, below) {
            (Quantity::Pdf, _) => flank
                .density(distance)
                .over(&self.mass)
                .scaled(-y)
                .widened(rounding),
            (Quantity::Cdf, true) | (Quantity::Sf, false) => tail(Weight::One),
            (Quantity::Cdf | Quantity::Sf, _) => return tail(Weight::One).estimate().complement(),
            (Quantity::StopLoss, true) => self.by_parity(y),
            // The mean is known, so the stop-loss at the centre is too: that calibrates the side.
            (Quantity::StopLoss, false) => {
                let direct = tail(Weight::Gap).scaled(y);
                let at_centre = self
                    .upper
                    .beyond(0.0, Weight::Gap)
                    .over(&self.mass)
                    .scaled(self.centre);
                direct.over(&at_centre.over(&self.by_parity(self.centre)))
            }
            (Quantity::Shortfall, true) => tail(Weight::Gap).scaled(y),
            (Quantity::Shortfall, false) => {
                let call = tail(Weight::Gap).scaled(y);
                call.offset(x - self.mean, self.mean_rounding())
            }
        }
        .estimate()
    }

    /// Lays no panel past the depth at which the answer stops changing in an f64.
    fn read(&mut self, quantity: Quantity, x: f64, negligible: f64) -> law::Reading {
        let y = (x - self.floor.0).ln();
        let below = y < self.centre;
        let flank = if below {
            &mut self.lower
        } else {
            &mut self.upper
        };
        let depth = (-negligible).max(0.0) + 14.0 + self.centre.abs();
        let reach = flank.reach((y - self.centre).abs(), depth);
        let nearer = flank.level(reach).exp();
        if y.is_nan() || reach >= (y - self.centre).abs() {
            return law::Reading::Value(self.ln_value(quantity, x));
        }
        let found = self.ln_value(quantity, nearer);
        law::Reading::AtMost(found.ln + found.error)
    }

    fn rule(&mut self, depth: f64, max_step: f64) -> Rule {
        let (ln_mass, mut rule) = (self.mass.ln, Rule::default());
        for flank in [&mut self.lower, &mut self.upper] {
            let (mut from, end) = (0.0, flank.reach(700.0 - self.centre.abs(), depth));
            let (sign, centre, ln_floor) = (flank.sign, flank.centre, flank.floor.ln());
            while from < end {
                let panel = flank.panel(from);
                // Sixteen points integrate a fall of 16 to the last digits.
                let fall = (panel.reading[0].ln - panel.reading[NODES - 1].ln).abs();
                let (step, to) = (max_step.min(1.6 * panel.width / fall), panel.to().min(end));
                rule.cover(from, to, step, &|distance| {
                    (
                        ln_add(ln_floor, centre + sign * distance),
                        panel.ln_density(&panel.basis(distance)) - ln_mass,
                    )
                });
                from = to;
            }
            if sign < 0.0 {
                rule.z.reverse();
                rule.ln_weight.reverse();
            }
        }
        rule
    }

    /// E (T − x)⁺ = E T − x + E (x − T)⁺, at or below the centre.
    fn by_parity(&mut self, y: f64) -> Noisy {
        let put = self
            .lower
            .beyond(self.centre - y, Weight::Gap)
            .over(&self.mass)
            .scaled(y);
        put.offset(self.mean - self.floor.0 - y.exp(), self.mean_rounding())
    }

    fn mean_rounding(&self) -> f64 {
        f64::EPSILON * (30.0 + 4.0 * self.mean.ln().abs()) * self.mean
    }

    /// At or below the floor. Within the floor's rounding, the value just above it is the error.
    fn at_floor(&mut self, quantity: Quantity, x: f64) -> LnEstimate {
        let (floor, blur) = self.floor;
        match quantity {
            Quantity::StopLoss => {
                LnEstimate::new((self.mean - x).ln(), self.mean_rounding() / (self.mean - x))
            }
            Quantity::Sf => self.at_floor(Quantity::Cdf, x).complement(),
            _ if x < floor - blur => LnEstimate::ZERO,
            _ => {
                let above = self.ln_value(quantity, floor + 2.0 * blur);
                LnEstimate::new(above.ln, above.error.max(1.0))
            }
        }
    }
}
