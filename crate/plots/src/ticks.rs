//! Round tick positions and their labels. plotters' own logarithmic axis stops at 2e-16.

use crate::normal;
use crate::scene::{Axis, Scale};
use crate::text::decimal;

/// The words for 10⁶, 10⁹ and 10¹², as in www/ui/amounts.ts.
const POWER_NAMES: [&str; 3] = [" million", " billion", " trillion"];

#[derive(Debug, PartialEq)]
pub struct Tick {
    pub at: f64,
    pub text: String,
    /// A power of ten, set as a superscript after the text.
    pub exponent: Option<i32>,
}

/// Ticks for an axis with room for about `room` labels.
pub fn ticks(axis: &Axis, room: f64) -> Vec<Tick> {
    let room = room.clamp(2.0, 9.0);
    let (low, high) = (axis.low, axis.high);
    let currency = axis.currency.as_deref();
    let step = round_step((high - low) / room);
    let mut found = match axis.scale {
        Scale::Linear => linear(low, high, step, currency),
        Scale::Unnumbered => Vec::new(),
        Scale::Integer => linear(low, high, step.max(1.0), currency),
        Scale::Log => logarithmic(low, high, room, currency),
        Scale::Probability => probabilities(low, high, room),
    };
    found.retain(|tick| tick.at <= axis.last_tick);
    found
}

/// The least of 1, 2 or 5 times a power of ten that is not much below `step`.
fn round_step(step: f64) -> f64 {
    let unit = 10f64.powf(step.log10().floor());
    let factor = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|factor| factor * unit >= 0.85 * step);
    factor.unwrap_or(10.0) * unit
}

fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    let first = (low / step - 1e-9).ceil();
    (0..40)
        .map(move |i| (first + f64::from(i)) * step)
        .take_while(move |at| *at <= high + 1e-9 * step)
}

fn decade(value: f64) -> i32 {
    (value.abs().log10() + 1e-9).floor() as i32
}

fn linear(low: f64, high: f64, step: f64, currency: Option<&str>) -> Vec<Tick> {
    let top = decade(low.abs().max(high.abs()));
    multiples(low, high, step)
        .map(|at| labelled(at, at, top, decade(step), currency))
        .collect()
}

/// Writes `value` down to the digit of 10^`last`, in the form that suits the size 10^`top`.
fn labelled(at: f64, value: f64, top: i32, last: i32, currency: Option<&str>) -> Tick {
    // An amount takes the word for its own size, as it does in the text around the plot.
    let is_spoken = currency.is_some() && (6..15).contains(&top);
    let (power, suffix, exponent) = match top {
        _ if value == 0.0 => (last, "", None),
        _ if is_spoken => match decade(value) / 3 {
            thousands @ 2..5 => (3 * thousands, POWER_NAMES[thousands as usize - 2], None),
            _ => (0, "", None),
        },
        -4..8 => (0, "", None),
        _ => (top, "×10", Some(top)),
    };
    let digits = decimal(
        value.abs() / 10f64.powf(f64::from(power)),
        (power - last).clamp(0, 15),
    );
    let sign = if value < 0.0 { "−" } else { "" };
    let text = format!("{sign}{}{digits}{suffix}", currency.unwrap_or(""));
    Tick { at, text, exponent }
}

/// The ticks of both tails that have the probability `factor` · 10^`power`.
fn tails(factor: f64, power: i32) -> [Tick; 2] {
    let tail = factor * 10f64.powi(power);
    let at = normal::score(tail);
    let percent = |p: f64| decimal(100.0 * p, (-2 - power).max(0)) + "%";
    let (texts, exponent) = match power {
        -5.. => ([percent(tail), percent(1.0 - tail)], None),
        _ => (["10".into(), "1 − 10".into()], Some(power)),
    };
    let [lower, upper] = texts;
    [(at, lower), (-at, upper)].map(|(at, text)| Tick { at, text, exponent })
}

/// Takes the roundest probabilities first, and each only if it keeps its distance from those before.
fn probabilities(low: f64, high: f64, room: f64) -> Vec<Tick> {
    let least_gap = 0.55 * (high - low) / room;
    let powers = [-2, -4, -6, -1, -3, -9, -12, -5].into_iter();
    let far = (3..60).map(|fives| -5 * fives).chain((-30..-6).rev());
    let between = [(3.0, -1), (5.0, -2), (2.0, -1), (2.0, -2), (5.0, -3)];
    let candidates = [(5.0, -1)]
        .into_iter()
        .chain(powers.chain(far).map(|power| (1.0, power)))
        .chain(between);
    let mut ticks: Vec<Tick> = Vec::new();
    for tick in candidates.flat_map(|(factor, power)| tails(factor, power)) {
        let is_apart = |other: &Tick| (other.at - tick.at).abs() >= least_gap;
        if (low - 1e-6..=high + 1e-6).contains(&tick.at) && ticks.iter().all(is_apart) {
            ticks.push(tick);
        }
    }
    ticks.sort_by(|a, b| a.at.total_cmp(&b.at));
    if ticks.len() >= 2 {
        return ticks;
    }
    let [from, to] = [low, high].map(|score| 100.0 * normal::probability(score));
    let mut ticks = linear(from, to, round_step((to - from) / room), None);
    for tick in &mut ticks {
        tick.at = normal::score(tick.at / 100.0);
        match &mut tick.exponent {
            Some(exponent) => *exponent -= 2,
            None => tick.text.push('%'),
        }
    }
    ticks.retain(|tick| tick.at.is_finite());
    ticks
}

fn logarithmic(low: f64, high: f64, room: f64, currency: Option<&str>) -> Vec<Tick> {
    let span = high - low;
    if span < 0.8 && low.abs() < 300.0 {
        let (from, to) = (10f64.powf(low), 10f64.powf(high));
        let even = linear(from, to, round_step((to - from) / room), currency);
        return even
            .into_iter()
            .map(|tick| Tick {
                at: tick.at.log10(),
                ..tick
            })
            .collect();
    }
    let plain = low >= -3.0 && high <= if currency.is_some() { 14.9 } else { 4.0 };
    let factors: &[f64] = if span < 2.0 || span * 3.0 <= room {
        &[1.0, 2.0, 5.0]
    } else {
        &[1.0]
    };
    // Any small whole number of decades reads well, and going from 2 to 5 would leave few labels.
    let decades = span / room;
    let step = if decades <= 4.0 {
        (decades - 0.15).ceil().max(1.0)
    } else {
        round_step(decades)
    };
    let mut ticks = Vec::new();
    for power in multiples(low - 1.0, high, step) {
        for &factor in factors {
            let (at, exponent) = (power + factor.log10(), power as i32);
            if at < low - 1e-9 || at > high + 1e-9 {
                continue;
            }
            ticks.push(if plain {
                labelled(at, 10f64.powf(at), exponent, exponent, currency)
            } else {
                let text = if factor == 1.0 {
                    "10".into()
                } else {
                    decimal(factor, 0) + "×10"
                };
                Tick {
                    at,
                    text,
                    exponent: Some(exponent),
                }
            });
        }
    }
    ticks
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(low: f64, high: f64, scale: Scale) -> Vec<String> {
        written(&Axis::unlabelled(low, high, scale))
    }

    fn written(axis: &Axis) -> Vec<String> {
        let write = |tick: Tick| match tick.exponent {
            Some(exponent) => format!("{}^{exponent}", tick.text),
            None => tick.text,
        };
        ticks(axis, 5.0).into_iter().map(write).collect()
    }

    #[test]
    fn linear_labels_share_their_decimals() {
        assert_eq!(
            labels(-0.1, 0.12, Scale::Linear),
            ["−0.10", "−0.05", "0", "0.05", "0.10"]
        );
        assert_eq!(labels(0.0, 2.0, Scale::Integer), ["0", "1", "2"]);
        assert_eq!(labels(0.0, 5e6, Scale::Linear)[1], "1,000,000");
        assert_eq!(labels(0.0, 5e22, Scale::Linear)[1], "1×10^22");
    }

    #[test]
    fn amounts_are_written_as_people_say_them() {
        let money = |low, high, scale| {
            written(&Axis {
                currency: Some("$".into()),
                ..Axis::unlabelled(low, high, scale)
            })
        };
        assert_eq!(
            money(6e5, 1.6e6, Scale::Linear)[1..4],
            ["$800,000", "$1.0 million", "$1.2 million"]
        );
        assert_eq!(money(9e6, 11e6, Scale::Linear)[1], "$9.5 million");
        assert_eq!(money(-2e9, 2e9, Scale::Linear)[1..3], ["−$1 billion", "$0"]);
        assert_eq!(
            money(4.0, 7.0, Scale::Log),
            ["$10,000", "$100,000", "$1 million", "$10 million"]
        );
    }

    #[test]
    fn probability_paper_has_round_labels_at_every_zoom() {
        assert_eq!(
            labels(-3.8, 3.8, Scale::Probability),
            ["0.01%", "1%", "10%", "50%", "90%", "99%", "99.99%"]
        );
        assert!(labels(-7.0, 0.0, Scale::Probability).contains(&"10^-9".into()));
        assert_eq!(labels(0.1, 0.2, Scale::Probability)[0], "54%");
    }

    #[test]
    fn logarithmic_labels_reach_below_the_smallest_float() {
        assert_eq!(
            labels(-192.0, 0.0, Scale::Log),
            ["10^-150", "10^-100", "10^-50", "10^0"]
        );
        assert_eq!(
            labels(-12.0, -1.0, Scale::Log),
            ["10^-12", "10^-9", "10^-6", "10^-3"]
        );
        assert_eq!(labels(-1000.0, -500.0, Scale::Log)[0], "10^-1000");
        assert_eq!(
            labels(-1.0, 0.5, Scale::Log),
            ["0.1", "0.2", "0.5", "1", "2"]
        );
    }

    #[test]
    fn a_range_at_the_limit_of_precision_ends() {
        assert!(labels(1e15, 1e15 + 0.125, Scale::Linear).len() <= 40);
    }
}
