//! What stands above an exported plot: its heading, and a legend whose entries flow in rows.

use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use crate::frame::Point;
use crate::layers::FILL_OPACITY;
use crate::painter::{Painted, Painter};
use crate::scene::{Layer, Scene, Shape};
use crate::text::ems;

const SAMPLE_EMS: f64 = 2.4;

fn heading_height(scene: &Scene) -> f64 {
    match scene.heading.as_str() {
        "" => 0.0,
        _ => (2.0 * scene.font_size).ceil(),
    }
}

/// Each labelled layer, once for each label, with the left middle of its entry.
fn entries(scene: &Scene) -> Vec<(&Layer, Point)> {
    let em = scene.font_size;
    let mut entries: Vec<(&Layer, Point)> = Vec::new();
    let (mut x, mut y) = (em, heading_height(scene) + 1.2 * em);
    for layer in scene.layers.iter().filter(|_| scene.legend) {
        let is_listed = entries.iter().any(|(other, _)| other.label == layer.label);
        if is_listed || layer.label.is_empty() {
            continue;
        }
        let width = (SAMPLE_EMS + 1.6 + ems(&layer.label)) * em;
        if x > em && x + width > scene.width {
            (x, y) = (em, y + 1.6 * em);
        }
        entries.push((layer, (x, y)));
        x += width;
    }
    entries
}

pub fn height(scene: &Scene) -> f64 {
    entries(scene)
        .last()
        .map_or(heading_height(scene), |(_, (_, y))| {
            (y + scene.font_size).ceil()
        })
}

pub fn draw(painter: &Painter) -> Painted {
    let (scene, em) = (painter.scene, painter.scene.font_size);
    if !scene.heading.is_empty() {
        painter.heading(&scene.heading, (em, 1.3 * em), scene.width - 2.0 * em)?;
    }
    for (layer, (x, y)) in entries(scene) {
        let (end, color) = (x + SAMPLE_EMS * em, layer.color.mix(layer.opacity));
        match layer.shape {
            Shape::Points => painter.disc(((x + end) / 2.0, y), 1.5 * layer.width, color),
            Shape::Area | Shape::Bars => painter.block(
                (x, y - 0.4 * em),
                (end, y + 0.4 * em),
                color.mix(FILL_OPACITY),
            ),
            _ => painter.stroke(&[(x, y), (end, y)], color, layer.width, &layer.dash),
        }?;
        painter.text(
            &layer.label,
            (end + 0.5 * em, y),
            HPos::Left,
            scene.ink.to_rgba(),
        )?;
    }
    Ok(())
}
