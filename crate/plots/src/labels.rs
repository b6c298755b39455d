//! Finds places for the text inside the axes, so that no label covers another.
//!
//! Each label offers its places in order of preference. It gets the first of those that are free
//! and that the fewest lines cross. One with no free place is left out.

use crate::clip::{is_inside, visible_runs};
use crate::frame::{Frame, Point};
use crate::scene::{Layer, Scene, Shape};
use crate::text::ems;

/// The height of a label, in ems.
const HEIGHT: f64 = 1.25;

/// The height of a grip's label, and the padding on its two sides (www/styles/figure.css).
const GRIP_HEIGHT: f64 = 1.75;
const GRIP_PADDING: f64 = 1.2;

/// A curve offers places beside this many of its points.
const STATIONS: usize = 24;

/// Lines are cut into pieces of at most this many ems, so that a piece's box stays close to it.
const PIECE: f64 = 0.7;

pub struct Label<'a> {
    pub layer: &'a Layer,
    pub place: Frame,
}

struct Placer<'a> {
    scene: &'a Scene,
    frame: Frame,
    /// The boxes of short pieces of every line.
    lines: Vec<Frame>,
    /// The labels so far, and the dots.
    taken: Vec<Frame>,
}

/// The labels of the scene's layers. Grips come first, in their order.
pub fn place(scene: &Scene, frame: Frame) -> Vec<Label<'_>> {
    let mut layers: Vec<&Layer> = scene.layers.iter().collect();
    layers.retain(|layer| !layer.text.is_empty());
    if layers.is_empty() {
        return Vec::new();
    }
    layers.sort_by_key(|layer| match layer.shape {
        Shape::Grip => 0,
        Shape::Mass | Shape::Mark | Shape::Text => 1,
        Shape::Rule => 2,
        _ => 3,
    });
    let mut placer = Placer::new(scene, frame);
    layers
        .into_iter()
        .filter_map(|layer| placer.place(layer).map(|place| Label { layer, place }))
        .collect()
}

impl<'a> Placer<'a> {
    fn new(scene: &'a Scene, frame: Frame) -> Self {
        let em = scene.font_size;
        let (mut lines, mut taken) = (Vec::new(), Vec::new());
        for layer in &scene.layers {
            let path = scene.path(layer);
            if let (Shape::Mark | Shape::Mass, Some(dot)) = (layer.shape, path.last()) {
                taken.push(Frame::around(frame.at(*dot), 0.6 * em, 0.6 * em));
            }
            // Text may lie over a shading, and over a line that is itself only a faint trace.
            if matches!(layer.shape, Shape::Area | Shape::Bars) || layer.opacity < 0.5 {
                continue;
            }
            for ends in visible_runs(&path).iter().flat_map(|run| run.windows(2)) {
                let (from, to) = (frame.at(ends[0]), frame.at(ends[1]));
                let count = ((to.0 - from.0).hypot(to.1 - from.1) / (PIECE * em)).ceil();
                let at = |piece: u32| {
                    let share = f64::from(piece) / count;
                    (
                        from.0 + share * (to.0 - from.0),
                        from.1 + share * (to.1 - from.1),
                    )
                };
                lines.extend((0..count as u32).map(|i| Frame::between(at(i), at(i + 1))));
            }
        }
        Self {
            scene,
            frame,
            lines,
            taken,
        }
    }

    fn is_free(&self, place: &Frame) -> bool {
        !self.taken.iter().any(|other| other.overlaps(place))
    }

    fn place(&mut self, layer: &Layer) -> Option<Frame> {
        let place = if layer.shape == Shape::Grip {
            self.grip(layer)?
        } else {
            self.clearest(layer)?
        };
        self.taken.push(place);
        Some(place)
    }

    /// A grip's label is centred on it in the middle of the axis, and flush with it at either end.
    fn grip(&self, layer: &Layer) -> Option<Frame> {
        let em = self.scene.font_size;
        let along = self.scene.x.fraction(*layer.x.first()?).clamp(0.0, 1.0);
        let (width, height) = ((ems(&layer.text) + GRIP_PADDING) * em, GRIP_HEIGHT * em);
        let x = self.frame.at((along, 0.0)).0 + (0.5 - along) * width;
        let y = |row: u8| self.frame.top + (f64::from(row) + 0.5) * height;
        (0..u8::MAX)
            .map(|row| Frame::around((x, y(row)), width, height - 1.0))
            .find(|place| self.is_free(place))
    }

    fn clearest(&self, layer: &Layer) -> Option<Frame> {
        let em = self.scene.font_size;
        let (width, height) = ((ems(&layer.text) + 0.2) * em, HEIGHT * em);
        let frame = self.frame;
        let crossings = |place: &Frame| {
            let lines = self.lines.iter();
            lines.filter(|line| line.overlaps(place)).count()
        };
        self.centres(layer, width, height)
            .into_iter()
            .map(|centre| Frame::around(centre, width, height).slid_into(&frame))
            .filter(|place| place.top >= frame.top - 0.7 * em && place.bottom <= frame.bottom)
            .filter(|place| self.is_free(place))
            .min_by_key(crossings)
    }

    /// Where the middle of a label of this size could go, best first.
    fn centres(&self, layer: &Layer, width: f64, height: f64) -> Vec<Point> {
        let em = self.scene.font_size;
        let path = self.scene.path(layer);
        let shown = path.into_iter().filter(|point| is_inside(*point));
        let points: Vec<Point> = shown.map(|point| self.frame.at(point)).collect();
        let Some(&end) = points.last() else {
            return Vec::new();
        };
        let (across, up) = (width / 2.0 + 0.45 * em, height / 2.0 + 0.35 * em);
        let beside = |(x, y): Point, sides: &[Point]| -> Vec<Point> {
            let moved = |side: &Point| (x + side.0 * across, y - side.1 * up);
            sides.iter().map(moved).collect()
        };
        match layer.shape {
            Shape::Rule if layer.y.is_empty() => (0..8)
                .map(|row| (end.0, end.1 + (f64::from(row) + 0.55) * (height + 1.0)))
                .flat_map(|point| beside(point, &[(1.0, 0.0), (-1.0, 0.0)]))
                .collect(),
            Shape::Rule => [1.0, 0.0, 0.75, 0.5, 0.25]
                .map(|along| (self.frame.at((along, 0.0)).0, end.1))
                .into_iter()
                .flat_map(|point| beside(point, &[(0.0, 0.8), (0.0, -0.8)]))
                .collect(),
            Shape::Text => [0.0, -3.0, 3.0]
                .into_iter()
                .map(|rows| (end.0, end.1 + rows * height))
                .flat_map(|point| [vec![point], beside(point, &AROUND)].concat())
                .collect(),
            Shape::Mark | Shape::Mass => beside(end, &AROUND),
            _ => self
                .stations(layer, &points)
                .into_iter()
                .flat_map(|point| beside(point, &AROUND[..8]))
                .collect(),
        }
    }

    /// Points along a curve, starting with those that lie farthest from the other curves.
    fn stations(&self, layer: &Layer, points: &[Point]) -> Vec<Point> {
        let others: Vec<Point> = (self.scene.layers.iter())
            .filter(|other| other.shape == Shape::Line && other.opacity >= 0.5)
            .filter(|other| !std::ptr::eq(*other, layer))
            .flat_map(|other| self.scene.path(other))
            .map(|point| self.frame.at(point))
            .collect();
        let clearance = |(x, y): &Point| {
            let gaps = others.iter().map(|(u, v)| (u - x).abs() + (v - y).abs());
            gaps.fold(f64::INFINITY, f64::min)
        };
        let stride = points.len().div_ceil(STATIONS);
        let mut stations: Vec<(f64, Point)> = (points.iter().rev().step_by(stride))
            .map(|point| (clearance(point), *point))
            .collect();
        stations.sort_by(|a, b| b.0.total_cmp(&a.0));
        stations.into_iter().map(|(_, point)| point).collect()
    }
}

/// The directions from a point in which its label may lie: the eight next to it, then farther off.
const AROUND: [Point; 12] = [
    (1.0, 0.8),
    (-1.0, 0.8),
    (0.0, 1.0),
    (1.0, 0.0),
    (-1.0, 0.0),
    (1.0, -0.8),
    (-1.0, -0.8),
    (0.0, -1.0),
    (1.0, 2.2),
    (-1.0, 2.2),
    (1.0, -2.2),
    (-1.0, -2.2),
];

#[cfg(test)]
mod tests {
    use plotters::style::BLACK;

    use super::*;
    use crate::scene::{Axis, Scale};

    const FRAME: Frame = Frame {
        left: 60.0,
        top: 10.0,
        right: 350.0,
        bottom: 200.0,
    };

    fn layer(shape: Shape, text: &str, x: f64) -> Layer {
        let (x, y) = match shape {
            Shape::Line => (vec![0.0, x, 1.0], vec![0.0, 0.9, 0.1]),
            Shape::Mark | Shape::Mass => (vec![x], vec![0.9]),
            _ => (vec![x], vec![]),
        };
        Layer {
            shape,
            label: String::new(),
            text: text.into(),
            color: BLACK,
            opacity: 1.0,
            width: 1.0,
            dash: vec![],
            x,
            y,
            low: vec![],
            high: vec![],
            sizes: vec![],
        }
    }

    fn scene(layers: Vec<Layer>) -> Scene {
        Scene {
            width: 360.0,
            height: 240.0,
            least_left: 0.0,
            font_size: 12.0,
            font_family: String::new(),
            paper: BLACK,
            ink: BLACK,
            x: Axis::unlabelled(0.0, 1.0, Scale::Linear),
            y: Axis::unlabelled(0.0, 1.0, Scale::Linear),
            layers,
            heat: None,
            legend: false,
            heading: String::new(),
        }
    }

    #[test]
    fn labels_that_crowd_one_spot_are_all_shown_and_apart() {
        for (step, gap) in (0..=50).flat_map(|step| [0.0, 0.01, 0.1].map(|gap| (step, gap))) {
            let x = 0.9 * f64::from(step) / 50.0;
            let scene = scene(vec![
                layer(Shape::Line, "Exact", x),
                layer(Shape::Rule, "Tail mean", x),
                layer(Shape::Rule, "1% point at 8.31 million", x + gap),
                layer(Shape::Grip, "8.31 million", x + gap),
                layer(Shape::Grip, "8.5 million", x),
                layer(Shape::Mark, "peak", x + gap),
            ]);
            let labels = place(&scene, FRAME);
            assert_eq!(labels.len(), 6, "at {x} and {gap}");
            for (index, Label { place, .. }) in labels.iter().enumerate() {
                assert!(place.left > FRAME.left - 1e-9 && place.right < FRAME.right + 1e-9);
                assert!(!labels[..index].iter().any(|o| o.place.overlaps(place)));
            }
        }
    }

    #[test]
    fn a_rule_outside_the_axes_has_no_label() {
        assert!(place(&scene(vec![layer(Shape::Rule, "mean", 1.5)]), FRAME).is_empty());
    }
}
