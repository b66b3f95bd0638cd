//! Line charts as SVG, drawn by the same code for the page and for the command.

mod draw;
mod scale;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

/// A chart of one or more series over common axes.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(default)]
pub struct Chart {
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// The curves, drawn in this order.
    pub series: Vec<Series>,
    /// A dashed horizontal line with its label, such as the tolerance.
    pub rule: Option<(f64, String)>,
    /// Whether to list the labelled series above the plot.
    pub legend: bool,
    /// The width in pixels.
    pub width: f64,
    /// The height in pixels.
    pub height: f64,
    /// The size of the type in pixels; margins and lines grow with it.
    pub font: f64,
}

/// One axis. It covers the data, and at least `min` to `max`.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Axis {
    /// What the axis measures.
    pub label: String,
    /// Whether the scale is logarithmic.
    pub log: bool,
    /// Whether only whole numbers get ticks.
    pub integer: bool,
    /// A value that the axis reaches down to.
    pub min: Option<f64>,
    /// A value that the axis reaches up to.
    pub max: Option<f64>,
}

/// One curve.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Series {
    /// Its name in the legend.
    pub label: String,
    /// `[x, y]`. A point that is not finite breaks the line; zero on a logarithmic axis sits at its lower end.
    pub points: Vec<[f64; 2]>,
    /// `[x, low, high]`, shaded behind the line.
    pub band: Vec<[f64; 3]>,
    /// `[x, y]` to mark with a cross, such as runs that failed.
    pub crosses: Vec<[f64; 2]>,
    /// `[x, y]` to ring, such as points for which draws were rejected.
    pub rings: Vec<[f64; 2]>,
    /// Picks one of seven colours that colour-blind readers can tell apart, and the shape of the markers.
    pub colour: usize,
    /// How the points are joined.
    pub style: Style,
}

/// How a series is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Style {
    /// A line, with markers where there is room for them.
    #[default]
    Solid,
    /// A dashed line.
    Dashed,
    /// A faint grey line.
    Ghost,
    /// Markers alone.
    Points,
}

/// A drawn chart, with the positions that a page needs to answer the pointer.
#[derive(Serialize)]
pub(crate) struct Drawing {
    svg: String,
    /// For each series, the pixel of each point that is drawn.
    pixels: Vec<Vec<Option<[f64; 2]>>>,
    /// The left, top, right and bottom of the plotting area.
    frame: [f64; 4],
}

impl Default for Chart {
    fn default() -> Self {
        let (x, y) = Default::default();
        Chart { x, y, series: Vec::new(), rule: None, legend: true, width: 640.0, height: 420.0, font: 13.0 }
    }
}

impl Chart {
    /// A chart without any series yet.
    pub fn new(x: Axis, y: Axis) -> Self {
        Chart { x, y, ..Default::default() }
    }

    /// The relative residuals of one run against its iterations, with the tolerance.
    pub fn convergence(residuals: &[f64], tolerance: f64) -> Self {
        let points = residuals.iter().enumerate().map(|(step, &residual)| [step as f64, residual]).collect();
        Chart {
            series: vec![Series::new("", 0, points)],
            rule: Some((tolerance, "tolerance".into())),
            ..Chart::new(Axis::counting("Iteration"), Axis::log("Relative residual"))
        }
    }

    /// The chart as an SVG document.
    pub fn to_svg(&self) -> String {
        self.draw().svg
    }
}

impl Axis {
    /// A linear axis.
    pub fn linear(label: impl Into<String>) -> Self {
        Axis { label: label.into(), ..Default::default() }
    }

    /// A logarithmic axis.
    pub fn log(label: impl Into<String>) -> Self {
        Axis { log: true, ..Axis::linear(label) }
    }

    /// An axis of whole numbers that starts at zero.
    pub fn counting(label: impl Into<String>) -> Self {
        Axis { integer: true, min: Some(0.0), ..Axis::linear(label) }
    }
}

impl Series {
    /// A solid line through the points.
    pub fn new(label: impl Into<String>, colour: usize, points: Vec<[f64; 2]>) -> Self {
        Series { label: label.into(), colour, points, ..Default::default() }
    }
}
