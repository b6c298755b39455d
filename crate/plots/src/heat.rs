//! A map of coloured cells, with the key to its colours.

use plotters::style::RGBAColor;
use plotters::style::text_anchor::HPos;

use crate::frame::Frame;
use crate::painter::{Painted, Painter};
use crate::scene::Heat;
use crate::ticks::ticks;

/// The room that the key takes, to the right of the map.
pub const KEY_EMS: f64 = 7.2;

/// Five stops of viridis, whose lightness is even also for colour-blind readers. Low is light.
const STOPS: [[f64; 3]; 5] = [
    [253., 231., 37.],
    [94., 201., 98.],
    [33., 145., 140.],
    [59., 82., 139.],
    [68., 1., 84.],
];

fn color(fraction: f64) -> RGBAColor {
    let position = 4.0 * fraction.clamp(0.0, 1.0);
    let stop = (position as usize).min(3);
    let share = position - stop as f64;
    let channel = |i: usize| (STOPS[stop][i] * (1.0 - share) + STOPS[stop + 1][i] * share) as u8;
    RGBAColor(channel(0), channel(1), channel(2), 1.0)
}

pub fn draw(painter: &Painter, frame: Frame, heat: &Heat) -> Painted {
    let scene = painter.scene;
    let corner = |x: f64, y: f64| {
        frame.at((
            scene.x.fraction(x).clamp(0.0, 1.0),
            scene.y.fraction(y).clamp(0.0, 1.0),
        ))
    };
    let mut values = heat.values.iter();
    for y in heat.y_edges.windows(2) {
        for (x, value) in heat.x_edges.windows(2).zip(&mut values) {
            if !value.is_nan() {
                painter.block(
                    corner(x[0], y[0]),
                    corner(x[1], y[1]),
                    color(heat.colors.fraction(*value)),
                )?;
            }
        }
    }
    draw_key(painter, frame, heat)
}

fn draw_key(painter: &Painter, map: Frame, heat: &Heat) -> Painted {
    const STEPS: u8 = 48;
    let em = painter.scene.font_size;
    let key = Frame {
        left: map.right + 0.8 * em,
        right: map.right + 1.6 * em,
        ..map
    };
    for step in 0..STEPS {
        let [from, to] = [step, step + 1].map(|edge| f64::from(edge) / f64::from(STEPS));
        painter.block(
            key.at((0.0, from)),
            key.at((1.0, to)),
            color((from + to) / 2.0),
        )?;
    }
    for tick in ticks(&heat.colors, (key.bottom - key.top) / (3.2 * em)) {
        let (x, y) = key.at((1.0, heat.colors.fraction(tick.at)));
        painter.tick_label(&tick, (x + 0.4 * em, y), HPos::Left)?;
    }
    painter.axis_label(
        &heat.colors.label,
        (painter.scene.width - 0.8 * em, key.at((0.0, 0.5)).1),
        key.bottom - key.top + 2.0 * em,
        true,
    )
}
