//! Draws the explorer's plots with plotters, on a canvas or as SVG.
//!
//! The page describes a [`scene::Scene`] in axis coordinates; [`chart`] lays it out and paints it
//! through one [`backend::Backend`], so the screen and an exported file show the same drawing.

mod backend;
mod bindings;
mod chart;
mod clip;
mod frame;
mod heat;
mod labels;
mod layers;
mod legend;
mod normal;
mod painter;
mod scene;
mod svg;
mod text;
mod ticks;
