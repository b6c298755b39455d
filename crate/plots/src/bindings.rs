//! The functions that the page calls, and the reading of its scene (www/figure/draw.ts).

use plotters::style::RGBColor;
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

use crate::backend::{Output, UNITS_PER_PIXEL};
use crate::chart::Chart;
use crate::frame::Frame;
use crate::normal;
use crate::scene::{Axis, Heat, Layer, Scale, Scene, Shape};
use crate::svg::Svg;

#[wasm_bindgen]
extern "C" {
    /// A plain JavaScript object, read field by field.
    #[wasm_bindgen(typescript_type = "object")]
    pub type Fields;
    #[wasm_bindgen(method, indexing_getter)]
    fn number(this: &Fields, name: &str) -> f64;
    #[wasm_bindgen(method, indexing_getter)]
    fn numbers(this: &Fields, name: &str) -> Vec<f64>;
    #[wasm_bindgen(method, indexing_getter)]
    fn text(this: &Fields, name: &str) -> String;
    #[wasm_bindgen(method, indexing_getter)]
    fn flag(this: &Fields, name: &str) -> bool;
    #[wasm_bindgen(method, indexing_getter)]
    fn part(this: &Fields, name: &str) -> Option<Fields>;
    #[wasm_bindgen(method, indexing_getter)]
    fn parts(this: &Fields, name: &str) -> Vec<Fields>;
}

fn color(fields: &Fields, name: &str) -> RGBColor {
    let [_, red, green, blue] = (fields.number(name) as u32).to_be_bytes();
    RGBColor(red, green, blue)
}

fn axis(parent: &Fields, name: &str) -> Option<Axis> {
    let fields = parent.part(name)?;
    let scale = match fields.text("scale").as_str() {
        "log" => Scale::Log,
        "unnumbered" => Scale::Unnumbered,
        "integer" => Scale::Integer,
        "probability" => Scale::Probability,
        _ => Scale::Linear,
    };
    let (low, high) = (fields.number("low"), fields.number("high"));
    Some(Axis {
        label: fields.text("label"),
        low,
        high,
        scale,
        last_tick: fields.number("lastTick"),
        currency: fields.flag("isAmount").then(|| fields.text("currency")),
    })
    .filter(Axis::is_drawable)
}

fn layer(fields: &Fields) -> Layer {
    Layer {
        shape: match fields.text("shape").as_str() {
            "points" => Shape::Points,
            "area" => Shape::Area,
            "bars" => Shape::Bars,
            "rule" => Shape::Rule,
            "grip" => Shape::Grip,
            "mass" => Shape::Mass,
            "mark" => Shape::Mark,
            "text" => Shape::Text,
            _ => Shape::Line,
        },
        label: fields.text("label"),
        text: fields.text("text"),
        color: color(fields, "color"),
        opacity: fields.number("opacity"),
        width: fields.number("width"),
        dash: fields.numbers("dash"),
        x: fields.numbers("x"),
        y: fields.numbers("y"),
        low: fields.numbers("low"),
        high: fields.numbers("high"),
        sizes: fields.numbers("sizes"),
    }
}

fn heat(fields: Fields) -> Option<Heat> {
    Some(Heat {
        x_edges: fields.numbers("xEdges"),
        y_edges: fields.numbers("yEdges"),
        values: fields.numbers("values"),
        colors: axis(&fields, "colors")?,
    })
}

fn scene(fields: &Fields) -> Result<Scene, JsError> {
    let no_range = || JsError::new("a plot's axes need finite, increasing ranges");
    Ok(Scene {
        width: fields.number("width"),
        height: fields.number("height"),
        least_left: fields.number("leastLeft"),
        font_size: fields.number("fontSize"),
        font_family: fields.text("fontFamily"),
        paper: color(fields, "paper"),
        ink: color(fields, "ink"),
        x: axis(fields, "x").ok_or_else(no_range)?,
        y: axis(fields, "y").ok_or_else(no_range)?,
        layers: fields.parts("layers").iter().map(layer).collect(),
        heat: fields.part("heat").and_then(heat),
        legend: fields.flag("legend"),
        heading: fields.text("heading"),
    })
}

fn not_drawn<E>(_: E) -> JsError {
    JsError::new("the browser could not draw the plot")
}

/// Draws the scene on a canvas that has `ratio` of its own pixels to each CSS pixel.
/// Returns the left, top, right and bottom of the rectangle inside the axes, in CSS pixels,
/// then the room that its own labels need on the left, and then the top of each grip's label.
#[wasm_bindgen(js_name = drawOnCanvas)]
pub fn draw_on_canvas(
    canvas: HtmlCanvasElement,
    description: &Fields,
    ratio: f64,
) -> Result<Vec<f64>, JsError> {
    let scene = scene(description)?;
    let chart = Chart::new(&scene);
    let output =
        Output::canvas(canvas, [scene.width, chart.height], ratio).ok_or_else(|| not_drawn(()))?;
    chart.draw(output, ratio).map_err(not_drawn)?;
    let Frame {
        left,
        top,
        right,
        bottom,
    } = chart.frame;
    let grips = (chart.labels.iter()).filter(|label| label.layer.shape == Shape::Grip);
    let layout = [left, top, right, bottom, chart.needed_left].into_iter();
    Ok(layout.chain(grips.map(|label| label.place.top)).collect())
}

/// The same scene as an SVG document.
#[wasm_bindgen(js_name = drawAsSvg)]
pub fn draw_as_svg(title: &str, description: &Fields) -> Result<String, JsError> {
    let scene = scene(description)?;
    let chart = Chart::new(&scene);
    let size = [scene.width, chart.height];
    let mut svg = Svg::new(title, size, &scene.font_family, UNITS_PER_PIXEL);
    chart.draw(Output::Svg(&mut svg), 1.0).map_err(not_drawn)?;
    Ok(svg.finish())
}

/// The position of a probability on probability paper.
#[wasm_bindgen(js_name = normalScore)]
pub fn normal_score(probability: f64) -> f64 {
    normal::score(probability)
}

/// The probability at a position on probability paper.
#[wasm_bindgen(js_name = normalProbability)]
pub fn normal_probability(score: f64) -> f64 {
    normal::probability(score)
}
