//! Drawing in points, kept as SVG.

use std::fmt::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;

use super::Size;
use super::colour::Rgb;
use super::font::{FAMILY, NU, TextBlock, TextStyle, printable};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(self) -> [f64; 2] {
        [self.left.midpoint(self.right), self.top.midpoint(self.bottom)]
    }
}

/// As SVG attributes.
impl fmt::Display for Rect {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (width, height) = (self.width().max(0.0), self.height().max(0.0));
        let Self { left, top, .. } = self;
        write!(f, r#"x="{left:.3}" y="{top:.3}" width="{width:.3}" height="{height:.3}""#)
    }
}

/// Which part of a line of text lies at the given place. Vertically it is always the middle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle, reading upwards.
    Rotated,
}

/// How a path is painted.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Paint {
    pub fill: Option<Rgb>,
    /// A colour and a width.
    pub stroke: Option<(Rgb, f64)>,
    /// The lengths of a dash and of the gap after it.
    pub dashes: Option<[f64; 2]>,
    pub transparency: f64,
}

pub(super) struct Canvas {
    size: Size,
    pub pixels_per_point: f64,
    body: String,
    clips: usize,
}

impl Canvas {
    pub fn new(size: Size) -> Self {
        Self { size, pixels_per_point: size.pixels_per_point(), body: String::new(), clips: 0 }
    }

    pub fn page(&self) -> Rect {
        let [right, bottom] =
            [self.size.width, self.size.height].map(|side| f64::from(side) / self.pixels_per_point);
        Rect { left: 0.0, top: 0.0, right, bottom }
    }

    fn add(&mut self, element: fmt::Arguments) {
        // Writing to a string cannot fail.
        writeln!(self.body, "{element}").ok();
    }

    /// Moves a coordinate to the nearest pixel boundary.
    pub fn snap(&self, points: f64) -> f64 {
        (points * self.pixels_per_point).round() / self.pixels_per_point
    }

    pub fn fill(&mut self, rect: Rect, colour: Rgb) {
        self.add(format_args!(r#"<rect {rect} fill="{}"/>"#, hex(colour)));
    }

    /// A level or upright line on whole pixels, so that it is sharp.
    pub fn rule(&mut self, from: [f64; 2], to: [f64; 2], width: f64, colour: Rgb) {
        let width = self.snap(width).max(1.0 / self.pixels_per_point);
        let [[left, right], [top, bottom]] = [0, 1].map(|axis| {
            let (low, high) = (from[axis].min(to[axis]), from[axis].max(to[axis]));
            // The nudge makes a line centred on a pixel boundary always fall to the same side.
            let start = |centre: f64| self.snap(centre - width / 2.0 + 1e-6);
            [start(low), start(high) + width]
        });
        self.fill(Rect { left, top, right, bottom }, colour);
    }

    pub fn outline(&mut self, rect: Rect, width: f64, colour: Rgb) {
        let Rect { left, top, right, bottom } = rect;
        for [from, to] in [[left, left], [right, right]] {
            self.rule([from, top], [to, bottom], width, colour);
        }
        for level in [top, bottom] {
            self.rule([left, level], [right, level], width, colour);
        }
    }

    pub fn path(&mut self, path: &SvgPath, paint: Paint) {
        if path.0.is_empty() {
            return;
        }
        let mut style = format!(r#"fill="{}""#, paint.fill.map_or("none".to_owned(), hex));
        if let Some((colour, width)) = paint.stroke {
            style += &format!(r#" stroke="{}" stroke-width="{width:.2}""#, hex(colour));
        }
        if let Some([dash, gap]) = paint.dashes {
            style += &format!(r#" stroke-dasharray="{dash:.2} {gap:.2}""#);
        }
        if paint.transparency > 0.0 {
            let opacity = 1.0 - paint.transparency;
            style += &format!(r#" fill-opacity="{opacity:.2}" stroke-opacity="{opacity:.2}""#);
        }
        self.add(format_args!(r#"<path {style} d="{}"/>"#, path.0));
    }

    pub fn text(
        &mut self,
        text: &str,
        [x, y]: [f64; 2],
        anchor: Anchor,
        style: TextStyle,
        colour: Rgb,
    ) {
        if text.is_empty() {
            return;
        }
        let to_baseline = 0.36 * style.size;
        let level = |anchor| format!(r#"x="{x:.2}" y="{:.2}"{anchor}"#, self.snap(y + to_baseline));
        let place = match anchor {
            Anchor::Start => level(""),
            Anchor::Middle => level(r#" text-anchor="middle""#),
            Anchor::End => level(r#" text-anchor="end""#),
            Anchor::Rotated => format!(
                r#"transform="translate({:.2} {y:.2}) rotate(-90)" text-anchor="middle""#,
                self.snap(x + to_baseline)
            ),
        };
        let weight = if style.bold { r#" font-weight="bold""# } else { "" };
        let (size, colour, text) = (style.size, hex(colour), in_fonts(text, style));
        self.add(format_args!(
            r#"<text {place} font-size="{size:.2}"{weight} fill="{colour}">{text}</text>"#
        ));
    }

    pub fn block(&mut self, block: &TextBlock, [x, top]: [f64; 2], anchor: Anchor, colour: Rgb) {
        for (index, line) in block.lines.iter().enumerate() {
            let y = top + (index as f64 + 0.5) * block.style.line_height();
            self.text(line, [x, y], anchor, block.style, colour);
        }
    }

    pub fn image(&mut self, rect: Rect, png: &[u8]) {
        self.add(format_args!(
            r#"<image {rect} preserveAspectRatio="none" xlink:href="data:image/png;base64,{}"/>"#,
            BASE64.encode(png)
        ));
    }

    pub fn clipped(&mut self, rect: Rect, draw: impl FnOnce(&mut Self)) {
        self.clips += 1;
        let id = self.clips;
        self.add(format_args!(r#"<clipPath id="panel{id}"><rect {rect}/></clipPath>"#));
        self.add(format_args!(r#"<g clip-path="url(#panel{id})">"#));
        draw(self);
        self.add(format_args!("</g>"));
    }

    pub fn finish(self, title: &str, metadata: &str) -> String {
        let Self { size: Size { width, height, on_paper }, pixels_per_point, body, .. } = self;
        let [across, down] = on_paper
            .map_or([width, height].map(|pixels| pixels.to_string()), |sides| {
                sides.map(|mm| format!("{mm}mm"))
            });
        format!(
            r##"<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{across}" height="{down}" viewBox="0 0 {width} {height}" xml:space="preserve">
<title>{}</title>{metadata}
<rect width="{width}" height="{height}" fill="#ffffff"/>
<g transform="scale({pixels_per_point})" font-family="{FAMILY}" stroke-linejoin="round" stroke-linecap="round">
{body}</g>
</svg>
"##,
            escaped(title)
        )
    }
}

#[derive(Default)]
pub(super) struct SvgPath(String);

impl SvgPath {
    /// Adds an open line. A single point makes a dot.
    pub fn line(&mut self, points: impl IntoIterator<Item = [f64; 2]>) {
        let mut count = 0;
        for [x, y] in points {
            write!(self.0, "{}{x:.2} {y:.2}", if count == 0 { 'M' } else { 'L' }).ok();
            count += 1;
        }
        if count == 1 {
            self.0 += "h0.01";
        }
    }

    pub fn polygon(&mut self, points: impl IntoIterator<Item = [f64; 2]>) {
        let before = self.0.len();
        self.line(points);
        if self.0.len() > before {
            self.0.push('Z');
        }
    }

    pub fn circle(&mut self, [x, y]: [f64; 2], radius: f64) {
        let (arc, across) = (format!("a{radius:.2} {radius:.2} 0 0 0"), 2.0 * radius);
        write!(self.0, "M{:.2} {y:.2}{arc} {across:.2} 0{arc} -{across:.2} 0Z", x - radius).ok();
    }
}

fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Text as markup, with each run that needs another font in a span that names it.
fn in_fonts(text: &str, style: TextStyle) -> String {
    let characters: Vec<_> = text.chars().map(|c| (c, style.other_family(c))).collect();
    let markup = |run: &[(char, Option<&str>)]| {
        let text = escaped(&run.iter().map(|&(c, _)| c).collect::<String>());
        match run[0].1 {
            Some(family) => {
                format!(r#"<tspan font-family="'{family}', sans-serif">{text}</tspan>"#)
            }
            None => text.replace('ν', NU),
        }
    };
    characters.chunk_by(|first, second| first.1 == second.1).map(markup).collect()
}

fn escaped(text: &str) -> String {
    let text: String = text.chars().map(printable).collect();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
