//! Lays a chart out and draws it with plotters.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::scale::{SUPERSCRIPTS, Scale};
use super::{Chart, Drawing, Series, Style};

/// plotters rounds to whole units, so a pixel has several of them.
const UNITS: f64 = 10.0;
/// The label of a rule is tried at this many further places along it.
const LABEL_PLACES: u32 = 24;

// The page's style sheet (www/src/styles/plot.css) recolours these values for its dark theme.
const INK: RGBColor = RGBColor(0x22, 0x25, 0x2B);
const MUTED: RGBColor = RGBColor(0x60, 0x65, 0x6E);
const GRID: RGBColor = RGBColor(0xE6, 0xE4, 0xDE);
/// After the palette of Okabe and Ito, darkened to read on white.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0x0B, 0x62, 0xA4),
    RGBColor(0xCC, 0x55, 0x00),
    RGBColor(0x00, 0x8A, 0x65),
    RGBColor(0xB5, 0x56, 0x8F),
    RGBColor(0xB8, 0x86, 0x00),
    RGBColor(0x3D, 0x9F, 0xD6),
    INK,
];

type Pixel = [f64; 2];

impl Chart {
    pub(crate) fn draw(&self) -> Drawing {
        let within = |value: f64, low, high| if value.is_nan() { low } else { value.clamp(low, high) };
        let (width, height) = (within(self.width, 160.0, 1e4).round(), within(self.height, 120.0, 1e4).round());
        let size = ((width * UNITS) as u32, (height * UNITS) as u32);

        let mut svg = String::new();
        let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        let pen = Pen { area, em: within(self.font, 6.0, 48.0) };
        let top = if self.legend { pen.legend(&self.series, width) } else { 0.0 };
        let plot = Plot::new(self, pen, [width, height], top);
        plot.draw_axes(self);
        let pixels: Vec<_> = self.series.iter().map(|series| plot.draw_series(series)).collect();
        if let Some((value, label)) = &self.rule {
            plot.label_rule(*value, label, &pixels);
        }
        let frame = plot.frame;
        drop(plot);

        let sized = |width, height| format!(r#"width="{width}" height="{height}""#);
        let svg = svg.replacen(&sized(width * UNITS, height * UNITS), &sized(width, height), 1);
        let svg = svg.replacen("<svg ", r#"<svg stroke-linejoin="round" "#, 1);
        Drawing { svg: raise_superscripts(&svg), pixels, frame }
    }
}

/// The plotting area with its scales.
struct Plot<'a> {
    pen: Pen<'a>,
    x: Scale,
    y: Scale,
    y_ticks: Vec<(f64, String)>,
    frame: [f64; 4],
}

impl<'a> Plot<'a> {
    fn new(chart: &Chart, pen: Pen<'a>, [width, height]: Pixel, top: f64) -> Self {
        let (mut xs, mut ys) = (Vec::new(), Vec::from_iter(chart.rule.as_ref().map(|rule| rule.0)));
        for series in &chart.series {
            let band = series.band.iter().flat_map(|&[x, low, high]| [[x, low], [x, high]]);
            for [x, y] in series.points.iter().chain(&series.crosses).copied().chain(band) {
                xs.push(x);
                ys.push(y);
            }
        }
        let em = pen.em;
        let bottom = height - 3.3 * em;
        let top = (top + 0.8 * em).min(bottom - em);
        let rows = (((bottom - top) / (3.0 * em)) as usize).clamp(3, 8);
        let y = Scale::fit(&chart.y, ys.into_iter()).rounded(rows);
        let y_ticks = y.ticks(rows);
        // Room for four characters at least, so that the axis stays put while the data changes.
        let widest = y_ticks.iter().map(|(_, label)| pen.width_of(label)).fold(2.3 * em, f64::max);
        let frame = [widest + 2.2 * em, top, width - 1.1 * em, bottom];
        Plot { pen, x: Scale::fit(&chart.x, xs.into_iter()), y, y_ticks, frame }
    }

    fn column(&self, x: f64) -> Option<f64> {
        Some(self.frame[0] + self.x.fraction(x)? * (self.frame[2] - self.frame[0]))
    }

    fn row(&self, y: f64) -> Option<f64> {
        Some(self.frame[3] - self.y.fraction(y)? * (self.frame[3] - self.frame[1]))
    }

    fn pixel(&self, [x, y]: [f64; 2]) -> Option<Pixel> {
        Some([self.column(x)?, self.row(y)?])
    }

    fn draw_axes(&self, chart: &Chart) {
        let (pen, em, [left, top, right, bottom]) = (&self.pen, self.pen.em, self.frame);
        for (value, label) in &self.y_ticks {
            let Some(row) = self.row(*value) else { continue };
            pen.line(&[[left, row], [right, row]], GRID.into(), 1.0);
            pen.text(label, [left - 0.55 * em, row], HPos::Right, MUTED, FontTransform::None);
        }
        for (value, label) in self.x.ticks((((right - left) / (3.6 * em)) as usize).clamp(3, 10)) {
            let Some(column) = self.column(value) else { continue };
            pen.line(&[[column, bottom], [column, bottom + 0.35 * em]], MUTED.into(), 1.0);
            pen.text(&label, [column, bottom + 1.15 * em], HPos::Center, MUTED, FontTransform::None);
        }
        pen.line(&[[left, top], [left, bottom], [right, bottom]], MUTED.into(), 1.0);
        pen.text(&chart.x.label, [(left + right) / 2.0, bottom + 2.6 * em], HPos::Center, INK, FontTransform::None);
        pen.text(&chart.y.label, [0.7 * em, (top + bottom) / 2.0], HPos::Center, INK, FontTransform::Rotate270);
        if let Some((value, _)) = &chart.rule
            && let Some(row) = self.row(*value)
        {
            pen.dashes(&[[left, row], [right, row]], MUTED.into(), 1.0);
        }
    }

    /// Writes the rule's label at the first place along it, from the left, that the fewest curves pass through.
    fn label_rule(&self, value: f64, label: &str, curves: &[Vec<Option<Pixel>>]) {
        let Some(row) = self.row(value) else { return };
        let (em, width, [left, _, right, bottom]) = (self.pen.em, self.pen.width_of(label), self.frame);
        // Below the rule comes first, since falling curves end there.
        let rows: &[f64] =
            if row + 1.5 * em < bottom { &[row + 0.75 * em, row - 0.75 * em] } else { &[row - 0.75 * em] };
        let room = (right - left - width - 1.2 * em).max(0.0);
        let columns =
            (0..=LABEL_PLACES).map(|place| left + 0.6 * em + room * f64::from(place) / f64::from(LABEL_PLACES));
        let places = columns.flat_map(|x| rows.iter().map(move |&y| [x, y]));
        let crossings = |&[x, y]: &Pixel| {
            let with_margin = [x - 0.4 * em, y - 0.7 * em, x + width + 0.4 * em, y + 0.7 * em];
            curves.iter().filter(|curve| passes_through(curve, with_margin)).count()
        };
        if let Some(place) = places.min_by_key(crossings) {
            self.pen.text(label, place, HPos::Left, MUTED, FontTransform::None);
        }
    }

    fn draw_series(&self, series: &Series) -> Vec<Option<Pixel>> {
        let lower = series.band.iter().map(|&[x, low, _]| [x, low]);
        let upper = series.band.iter().rev().map(|&[x, _, high]| [x, high]);
        let outline: Vec<Pixel> = lower.chain(upper).filter_map(|point| self.pixel(point)).collect();
        self.pen.fill(&outline, colour(series).mix(0.16));

        let pixels: Vec<_> = series.points.iter().map(|&point| self.pixel(point)).collect();
        for piece in pixels.split(Option::is_none) {
            self.pen.curve(series, &piece.iter().flatten().copied().collect::<Vec<_>>());
        }
        let roomy = (self.frame[2] - self.frame[0]) / pixels.len() as f64 > 0.6 * self.pen.em;
        if roomy || series.style == Style::Points {
            pixels.iter().flatten().for_each(|&at| self.pen.marker(series, at));
        }
        for [x, y] in series.crosses.iter().filter_map(|&point| self.pixel(point)) {
            for arm in [0.35 * self.pen.em, -0.35 * self.pen.em] {
                self.pen.line(&[[x - arm, y - arm.abs()], [x + arm, y + arm.abs()]], colour(series), 1.6);
            }
        }
        for at in series.rings.iter().filter_map(|&point| self.pixel(point)) {
            let ring =
                Circle::new(units(at), (0.48 * self.pen.em * UNITS) as i32, self.pen.stroke(colour(series), 1.0));
            let _ = self.pen.area.draw(&ring);
        }
        pixels
    }
}

/// Whether the line through these points enters a rectangle.
fn passes_through(curve: &[Option<Pixel>], [left, top, right, bottom]: [f64; 4]) -> bool {
    curve.windows(2).any(|pair| {
        let [Some([x0, y0]), Some([x1, y1])] = *pair else { return false };
        if x0.max(x1) < left || x0.min(x1) > right {
            return false;
        }
        // The heights of the two ends, once the segment is cut to the rectangle's width.
        let cut = |x: f64, y: f64| if x0 == x1 { y } else { y + (x.clamp(left, right) - x) * (y1 - y0) / (x1 - x0) };
        let (from, to) = (cut(x0, y0), cut(x1, y1));
        from.max(to) >= top && from.min(to) <= bottom
    })
}

fn colour(series: &Series) -> RGBAColor {
    if series.style == Style::Ghost { MUTED.mix(0.45) } else { COLOURS[series.colour % COLOURS.len()].into() }
}

/// Draws in pixels. Writing SVG into a string cannot fail, so it ignores plotters' results.
struct Pen<'a> {
    area: DrawingArea<SVGBackend<'a>, Shift>,
    em: f64,
}

fn units([x, y]: Pixel) -> (i32, i32) {
    ((x * UNITS).round() as i32, (y * UNITS).round() as i32)
}

fn path(points: &[Pixel]) -> Vec<(i32, i32)> {
    points.iter().copied().map(units).collect()
}

impl Pen<'_> {
    /// `weight` is in pixels at the usual size of type.
    fn stroke(&self, colour: RGBAColor, weight: f64) -> ShapeStyle {
        colour.stroke_width((weight * self.em / 13.0 * UNITS) as u32)
    }

    fn line(&self, points: &[Pixel], colour: RGBAColor, weight: f64) {
        let _ = self.area.draw(&PathElement::new(path(points), self.stroke(colour, weight)));
    }

    fn dashes(&self, points: &[Pixel], colour: RGBAColor, weight: f64) {
        let (dash, gap) = units([0.42 * self.em, 0.3 * self.em]);
        let style = self.stroke(colour, weight);
        let _ = self.area.draw(&plotters::element::DashedPathElement::new(path(points), dash, gap, style));
    }

    fn fill(&self, outline: &[Pixel], colour: RGBAColor) {
        if !outline.is_empty() {
            let _ = self.area.draw(&Polygon::new(path(outline), colour.filled()));
        }
    }

    fn curve(&self, series: &Series, points: &[Pixel]) {
        match series.style {
            _ if points.len() < 2 => {}
            Style::Solid | Style::Ghost => self.line(points, colour(series), 1.8),
            Style::Dashed => self.dashes(points, colour(series), 1.5),
            Style::Points => {}
        }
    }

    /// Each colour has its own shape, so that a chart can be read in grey.
    fn marker(&self, series: &Series, [x, y]: Pixel) {
        if matches!(series.style, Style::Ghost | Style::Dashed) {
            return;
        }
        let r = 0.22 * self.em;
        let corners: &[Pixel] = match series.colour % 4 {
            0 => {
                let _ = self.area.draw(&Circle::new(units([x, y]), (r * UNITS) as i32, colour(series).filled()));
                return;
            }
            1 => &[[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
            2 => &[[0.0, -1.4], [1.25, 0.85], [-1.25, 0.85]],
            _ => &[[0.0, -1.3], [1.3, 0.0], [0.0, 1.3], [-1.3, 0.0]],
        };
        self.fill(&corners.iter().map(|[dx, dy]| [x + dx * r, y + dy * r]).collect::<Vec<_>>(), colour(series));
    }

    fn text(&self, text: &str, at: Pixel, align: HPos, colour: RGBColor, turn: FontTransform) {
        // XML cannot hold control characters at all, not even escaped.
        let text: String = text.chars().filter(|c| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}')).collect();
        // The SVG backend divides every font size by 1.24.
        let font = ("Source Sans 3, Helvetica, Arial, sans-serif", self.em * UNITS * 1.24).into_font().transform(turn);
        let _ = self.area.draw_text(&text, &font.color(&colour).pos(Pos::new(align, VPos::Center)), units(at));
    }

    /// An estimate, since the viewer chooses the font.
    fn width_of(&self, text: &str) -> f64 {
        text.chars().map(|c| if SUPERSCRIPTS[0].contains(c) { 0.38 } else { 0.52 }).sum::<f64>() * self.em
    }

    /// Lists the labelled series in rows, and returns the height that they take.
    fn legend(&self, all: &[Series], width: f64) -> f64 {
        let em = self.em;
        let (mut x, mut height) = (f64::INFINITY, 0.0);
        for series in all.iter().filter(|series| !series.label.is_empty()) {
            let length = 2.4 * em + self.width_of(&series.label);
            if x + length > width {
                (x, height) = (em, height + 1.5 * em);
            }
            let y = height - 0.7 * em;
            self.curve(series, &[[x, y], [x + 1.9 * em, y]]);
            self.marker(series, [x + 0.95 * em, y]);
            self.text(&series.label, [x + 2.4 * em, y], HPos::Left, INK, FontTransform::None);
            x += length + em;
        }
        height
    }
}

/// Sets superscript characters as small raised digits, because few fonts hold them all.
fn raise_superscripts(svg: &str) -> String {
    let mut result = String::with_capacity(svg.len());
    let mut raised = false;
    for c in svg.chars() {
        let mut pairs = SUPERSCRIPTS[0].chars().zip(SUPERSCRIPTS[1].chars());
        let plain = if c.is_ascii() { None } else { pairs.find(|pair| pair.0 == c) };
        match (std::mem::replace(&mut raised, plain.is_some()), plain) {
            (false, Some(_)) => result.push_str(r#"<tspan dy="-0.5em" font-size="76%">"#),
            (true, None) if c != '\n' => {
                result.push_str(&format!(r#"</tspan><tspan dy="0.38em">{}</tspan>"#, '\u{200b}'));
            }
            (true, None) => result.push_str("</tspan>"),
            _ => {}
        }
        result.push(plain.map_or(c, |pair| pair.1));
    }
    result
}
