//! What a plot shows. Values on a logarithmic axis arrive as their base-10 logarithms, and
//! those on an axis of probabilities as their normal scores.

use plotters::style::RGBColor;

use crate::frame::Point;

/// The least height of a point mass's stem, as a share of the axis, so that a small one is seen.
const LEAST_STEM: f64 = 0.08;

pub struct Scene {
    /// The size in CSS pixels, without the legend.
    pub width: f64,
    pub height: f64,
    /// The least room to the left of the axes, by which stacked plots line up.
    pub least_left: f64,
    pub font_size: f64,
    pub font_family: String,
    pub paper: RGBColor,
    pub ink: RGBColor,
    pub x: Axis,
    pub y: Axis,
    pub layers: Vec<Layer>,
    pub heat: Option<Heat>,
    /// Whether the legend is drawn too, above the plot. On screen it is made of buttons instead.
    pub legend: bool,
    /// Drawn above the legend. Empty for none.
    pub heading: String,
}

impl Scene {
    /// The layer's x with the given heights, in the unit square.
    pub fn points(&self, layer: &Layer, heights: &[f64]) -> Vec<Point> {
        let pairs = layer.x.iter().zip(heights);
        pairs
            .map(|(x, y)| (self.x.fraction(*x), self.y.fraction(*y)))
            .collect()
    }

    /// The height in the unit square on which areas, bars and stems stand.
    pub fn ground(&self) -> f64 {
        if self.y.has_zero() {
            self.y.fraction(0.0).clamp(0.0, 1.0)
        } else {
            0.0
        }
    }

    /// The line that a layer draws, in the unit square.
    pub fn path(&self, layer: &Layer) -> Vec<Point> {
        let upright = |x: &f64, heights: [f64; 2]| heights.map(|y| (self.x.fraction(*x), y));
        match (layer.shape, layer.x.first(), layer.y.first()) {
            (Shape::Rule | Shape::Grip, Some(x), _) => upright(x, [0.0, 1.0]).into(),
            (Shape::Rule, None, Some(y)) => [0.0, 1.0].map(|x| (x, self.y.fraction(*y))).into(),
            (Shape::Mass, Some(x), Some(mass)) => {
                let (foot, share) = (self.ground(), (0.95 * mass).max(LEAST_STEM));
                upright(x, [foot, foot + share * (1.0 - foot)]).into()
            }
            _ => self.points(layer, &layer.y),
        }
    }
}

pub struct Axis {
    pub label: String,
    pub low: f64,
    pub high: f64,
    pub scale: Scale,
    /// For amounts, which are written as people say them: what goes before each, such as "$".
    pub currency: Option<String>,
    /// No tick lies beyond this position, though the axis may run on.
    pub last_tick: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    Linear,
    /// Linear, and without ticks.
    Unnumbered,
    Integer,
    Log,
    Probability,
}

impl Axis {
    /// Where a value lies along the axis: 0 at its low end and 1 at its high end.
    pub fn fraction(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    /// Whether the position 0 stands for the value 0.
    pub fn has_zero(&self) -> bool {
        matches!(
            self.scale,
            Scale::Linear | Scale::Unnumbered | Scale::Integer
        )
    }

    #[cfg(test)]
    pub fn unlabelled(low: f64, high: f64, scale: Scale) -> Self {
        Self {
            label: String::new(),
            low,
            high,
            scale,
            currency: None,
            last_tick: f64::INFINITY,
        }
    }

    pub fn is_drawable(&self) -> bool {
        (self.high - self.low).is_finite() && self.high > self.low
    }
}

pub struct Layer {
    pub shape: Shape,
    /// The legend's entry. Empty for none.
    pub label: String,
    /// What is written beside it, inside the axes. Empty for nothing.
    pub text: String,
    pub color: RGBColor,
    pub opacity: f64,
    pub width: f64,
    pub dash: Vec<f64>,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// The ends of error bars, or the lower edge of an area. Empty for none.
    pub low: Vec<f64>,
    pub high: Vec<f64>,
    /// At each point, the factor on a dot's radius or on a line's width. Empty for none.
    pub sizes: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Line,
    Points,
    Area,
    /// `x` holds the bars' edges: one more than there are heights.
    Bars,
    /// A line across the plot at `x[0]`, or else at `y[0]`.
    Rule,
    /// A vertical line that the page draws itself, to be dragged. Other labels keep clear of its text.
    Grip,
    /// The probability `y[0]` at the point `x[0]`: a stem whose height is that share of the plot's.
    Mass,
    /// A dot with its text.
    Mark,
    /// A text alone.
    Text,
}

pub struct Heat {
    pub x_edges: Vec<f64>,
    pub y_edges: Vec<f64>,
    /// One row of cells after another, from the first `y`.
    pub values: Vec<f64>,
    pub colors: Axis,
}
