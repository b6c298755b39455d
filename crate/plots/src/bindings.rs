//! The two functions that the page calls, and the reading of its scene (www/figure/scene.ts).

use plotters::style::RGBColor;
use plotters_canvas::CanvasBackend;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

use crate::chart::{Chart, Frame};
use crate::scene::{Axis, Heat, Layer, Scale, Scene, Shape};
use crate::svg;
use crate::target::{Output, UNITS_PER_PIXEL};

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
        "integer" => Scale::Integer,
        _ => Scale::Linear,
    };
    let (low, high) = (fields.number("low"), fields.number("high"));
    Some(Axis {
        label: fields.text("label"),
        low,
        high,
        scale,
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
            _ => Shape::Line,
        },
        label: fields.text("label"),
        color: color(fields, "color"),
        width: fields.number("width"),
        dash: fields.numbers("dash"),
        x: fields.numbers("x"),
        y: fields.numbers("y"),
        low: fields.numbers("low"),
        high: fields.numbers("high"),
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
    })
}

fn not_drawn() -> JsError {
    JsError::new("the browser could not draw the plot")
}

/// Sizes the canvas to `ratio` device pixels for each CSS pixel and draws the scene on it.
/// Returns the left, top, right and bottom of the rectangle inside the axes, in CSS pixels,
/// and then the room that its own labels need on the left.
#[wasm_bindgen(js_name = drawOnCanvas)]
pub fn draw_on_canvas(
    canvas: HtmlCanvasElement,
    description: &Fields,
    ratio: f64,
) -> Result<Vec<f64>, JsValue> {
    let scene = scene(description)?;
    let chart = Chart::new(&scene);
    let [width, height] = [scene.width, chart.height].map(|length| (length * ratio).round() as u32);
    if (canvas.width(), canvas.height()) != (width, height) {
        canvas.set_width(width);
        canvas.set_height(height);
    }
    let context: CanvasRenderingContext2d = canvas
        .get_context("2d")?
        .ok_or_else(not_drawn)?
        .unchecked_into();
    let unit = ratio / UNITS_PER_PIXEL;
    context.set_transform(unit, 0.0, 0.0, unit, 0.0, 0.0)?;
    context.set_line_join("round");
    let backend = CanvasBackend::with_canvas_object(canvas).ok_or_else(not_drawn)?;
    chart
        .draw(Output::Canvas(backend, context), ratio)
        .map_err(|_| not_drawn())?;
    let Frame {
        left,
        top,
        right,
        bottom,
    } = chart.frame;
    Ok(vec![left, top, right, bottom, chart.needed_left])
}

/// The same drawing as an SVG document.
#[wasm_bindgen(js_name = drawAsSvg)]
pub fn draw_as_svg(description: &Fields, title: &str) -> Result<String, JsError> {
    let scene = scene(description)?;
    let chart = Chart::new(&scene);
    let mut body = String::new();
    chart
        .draw(Output::Svg(&mut body), 1.0)
        .map_err(|_| not_drawn())?;
    Ok(svg::document(
        &body,
        title,
        &scene.font_family,
        scene.width,
        chart.height,
    ))
}
