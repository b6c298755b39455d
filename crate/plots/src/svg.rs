//! Writes plotters' primitives as SVG. plotters-svg has neither dashes nor sub-pixel positions.

use std::fmt::{Display, Formatter, Result, Write};

use plotters_backend::text_anchor::HPos;
use plotters_backend::{BackendColor, BackendCoord, BackendStyle, BackendTextStyle, FontTransform};

use crate::target::UNITS_PER_PIXEL;

/// A length in plotters' units, written in pixels.
struct Pixels<T>(T);

impl<T: Copy + Into<f64>> Display for Pixels<T> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        write!(
            out,
            "{}",
            (self.0.into() / UNITS_PER_PIXEL * 100.0).round() / 100.0
        )
    }
}

/// Text that stays text: markup is escaped, and characters that XML forbids become spaces.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut Formatter) -> Result {
        self.0.chars().try_for_each(|character| match character {
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '&' => out.write_str("&amp;"),
            '"' => out.write_str("&quot;"),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.write_char(' '),
            _ => out.write_char(character),
        })
    }
}

pub fn document(body: &str, title: &str, font_family: &str, width: f64, height: f64) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"{}\" stroke-linejoin=\"round\">\n\
         <title>{}</title>\n{body}</svg>\n",
        Escaped(font_family),
        Escaped(title)
    )
}

fn paint(out: &mut String, attribute: &str, color: BackendColor) -> Result {
    let (red, green, blue) = color.rgb;
    write!(out, " {attribute}=\"#{red:02x}{green:02x}{blue:02x}\"")?;
    if color.alpha < 1.0 {
        write!(out, " {attribute}-opacity=\"{}\"", color.alpha)?;
    }
    Ok(())
}

fn open(out: &mut String, tag: &str, points: impl IntoIterator<Item = BackendCoord>) -> Result {
    write!(out, "<{tag} points=\"")?;
    for (x, y) in points {
        write!(out, "{},{} ", Pixels(x), Pixels(y))?;
    }
    out.write_char('"')
}

pub fn path(
    out: &mut String,
    points: impl IntoIterator<Item = BackendCoord>,
    style: &impl BackendStyle,
    dash: &[i32],
) -> Result {
    open(out, "polyline", points)?;
    paint(out, "stroke", style.color())?;
    if !dash.is_empty() {
        out.write_str(" stroke-dasharray=\"")?;
        dash.iter()
            .try_for_each(|length| write!(out, "{} ", Pixels(*length)))?;
        out.write_char('"')?;
    }
    writeln!(
        out,
        " stroke-width=\"{}\" fill=\"none\"/>",
        Pixels(style.stroke_width())
    )
}

pub fn polygon(
    out: &mut String,
    corners: impl IntoIterator<Item = BackendCoord>,
    style: &impl BackendStyle,
) -> Result {
    open(out, "polygon", corners)?;
    paint(out, "fill", style.color())?;
    writeln!(out, "/>")
}

pub fn disc(
    out: &mut String,
    (x, y): BackendCoord,
    radius: u32,
    style: &impl BackendStyle,
) -> Result {
    write!(
        out,
        "<circle cx=\"{}\" cy=\"{}\" r=\"{}\"",
        Pixels(x),
        Pixels(y),
        Pixels(radius)
    )?;
    paint(out, "fill", style.color())?;
    writeln!(out, "/>")
}

/// Text centred vertically on its position.
pub fn text(
    out: &mut String,
    text: &str,
    style: &impl BackendTextStyle,
    (x, y): BackendCoord,
) -> Result {
    let anchor = match style.anchor().h_pos {
        HPos::Left => "start",
        HPos::Center => "middle",
        HPos::Right => "end",
    };
    let (x, y, size) = (Pixels(x), Pixels(y), Pixels(style.size()));
    write!(
        out,
        "<text x=\"{x}\" y=\"{y}\" dy=\"0.32em\" font-size=\"{size}\" text-anchor=\"{anchor}\""
    )?;
    if matches!(style.transform(), FontTransform::Rotate270) {
        write!(out, " transform=\"rotate(-90 {x} {y})\"")?;
    }
    paint(out, "fill", style.color())?;
    writeln!(out, ">{}</text>", Escaped(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_a_title_stays_text() {
        let svg = document("", "<b>x</b> & \u{1}", "\"Segoe UI\"", 10.0, 10.0);
        assert!(svg.contains("<title>&lt;b&gt;x&lt;/b&gt; &amp;  </title>"));
        assert!(svg.contains("font-family=\"&quot;Segoe UI&quot;\""));
    }
}
