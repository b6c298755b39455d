//! Round tick positions and their labels. plotters' own logarithmic axis stops at 2e-16.

use crate::scene::{Axis, Scale};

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
    match axis.scale {
        Scale::Linear => linear(low, high, round_step((high - low) / room)),
        Scale::Integer => linear(low, high, round_step((high - low) / room).max(1.0)),
        Scale::Log => logarithmic(low, high, room),
    }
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

fn linear(low: f64, high: f64, step: f64) -> Vec<Tick> {
    let top = decade(low.abs().max(high.abs()));
    let exponent = (!(-4..8).contains(&top)).then_some(top);
    multiples(low, high, step)
        .map(|at| labelled(at, at, decade(step), exponent))
        .collect()
}

/// Writes a number with this many decimals. A long whole one has its thousands set apart.
/// Rust's own formatting of floats would be a quarter of this module.
pub fn decimal(value: f64, decimals: i32) -> String {
    let mut rest = (value.abs() * 10f64.powi(decimals)).round() as u64;
    let is_grouped = decimals == 0 && rest >= 10_000;
    let mut backwards = Vec::new();
    let mut place = 0;
    while rest > 0 || place <= decimals {
        if place > 0 && place == decimals {
            backwards.push('.');
        } else if is_grouped && place > 0 && place % 3 == 0 {
            backwards.push('\u{202f}');
        }
        backwards.push(char::from(b'0' + (rest % 10) as u8));
        (rest, place) = (rest / 10, place + 1);
    }
    if value < 0.0 {
        backwards.push('−');
    }
    backwards.into_iter().rev().collect()
}

/// Writes `value` down to the digit of 10^`last_digit`, as a multiple of 10^`exponent` if given.
fn labelled(at: f64, value: f64, last_digit: i32, exponent: Option<i32>) -> Tick {
    if value == 0.0 {
        return Tick {
            at,
            text: "0".into(),
            exponent: None,
        };
    }
    let power = exponent.unwrap_or(0);
    let decimals = (power - last_digit).clamp(0, 15);
    let times = if exponent.is_some() { "×10" } else { "" };
    Tick {
        at,
        text: decimal(value / 10f64.powf(f64::from(power)), decimals) + times,
        exponent,
    }
}

fn logarithmic(low: f64, high: f64, room: f64) -> Vec<Tick> {
    let span = high - low;
    if span < 0.8 && low.abs() < 300.0 {
        let (from, to) = (10f64.powf(low), 10f64.powf(high));
        let even = linear(from, to, round_step((to - from) / room));
        return even
            .into_iter()
            .map(|tick| Tick {
                at: tick.at.log10(),
                ..tick
            })
            .collect();
    }
    let plain = low >= -3.0 && high <= 4.0;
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
                labelled(at, 10f64.powf(at), exponent, None)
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
        let axis = Axis {
            label: String::new(),
            low,
            high,
            scale,
        };
        let write = |tick: Tick| match tick.exponent {
            Some(exponent) => format!("{}^{exponent}", tick.text),
            None => tick.text,
        };
        ticks(&axis, 5.0).into_iter().map(write).collect()
    }

    #[test]
    fn linear_labels_share_their_decimals() {
        assert_eq!(
            labels(-0.1, 0.12, Scale::Linear),
            ["−0.10", "−0.05", "0", "0.05", "0.10"]
        );
        assert_eq!(labels(0.0, 2.0, Scale::Integer), ["0", "1", "2"]);
        assert_eq!(
            labels(0.0, 5e6, Scale::Linear)[1],
            "1\u{202f}000\u{202f}000"
        );
        assert_eq!(labels(0.0, 5e22, Scale::Linear)[1], "1×10^22");
    }

    #[test]
    fn numbers_are_rounded_and_grouped() {
        assert_eq!(decimal(0.0996, 3), "0.100");
        assert_eq!(decimal(-12345.678, 1), "−12345.7");
        assert_eq!(decimal(9999.0, 0), "9999");
        assert_eq!(decimal(-10000.0, 0), "−10\u{202f}000");
        assert_eq!(decimal(1.000_000_000_002, 12), "1.000000000002");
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
