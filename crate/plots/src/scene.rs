//! What a plot shows. Values on a logarithmic axis arrive as their base-10 logarithms.

use plotters::style::RGBColor;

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
}

pub struct Axis {
    pub label: String,
    pub low: f64,
    pub high: f64,
    pub scale: Scale,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    Linear,
    Integer,
    Log,
}

impl Axis {
    /// Where a value lies along the axis: 0 at its low end and 1 at its high end.
    pub fn fraction(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    pub fn is_drawable(&self) -> bool {
        (self.high - self.low).is_finite() && self.high > self.low
    }
}

pub struct Layer {
    pub shape: Shape,
    /// The legend's entry, or the text beside a rule. Empty for none.
    pub label: String,
    pub color: RGBColor,
    pub width: f64,
    pub dash: Vec<f64>,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// The ends of error bars, or the lower edge of an area. Empty for none.
    pub low: Vec<f64>,
    pub high: Vec<f64>,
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
}

pub struct Heat {
    pub x_edges: Vec<f64>,
    pub y_edges: Vec<f64>,
    /// One row of cells after another, from the first `y`.
    pub values: Vec<f64>,
    pub colors: Axis,
}
