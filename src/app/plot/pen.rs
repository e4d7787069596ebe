//! The dashes and markers of `figure/style.rs` as egui shapes, for the plots and their legend.

use egui::{Color32, Pos2, Shape, Stroke, pos2};

use crate::figure::{Dash, MarkerOutline, Markers, REGION_OPACITY};

/// A screen is farther from the eye than a page, so dashes and markers are this much larger.
const MAGNIFICATION: f32 = 1.3;
/// Curves are this much broader too. Guides, which are thinner than [`THINNEST_CURVE`], stay fine.
const BROADENING: f32 = 0.7;
const THINNEST_CURVE: f32 = 1.3;

#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub colour: Color32,
    /// What the width of a curve is multiplied by.
    pub boldness: f32,
}

impl Pen {
    /// The stroke for a line that is `width` wide in print.
    pub fn stroke(self, width: f32) -> Stroke {
        let on_screen = if width < THINNEST_CURVE { width } else { width + BROADENING };
        Stroke::new(self.boldness * on_screen, self.colour)
    }

    /// A run that has blown up is drawn thin and faint, or it would hide everything else.
    pub fn blot_stroke(self) -> Stroke {
        Stroke::new(1.5, self.colour.gamma_multiply(0.5))
    }

    /// The colour of the inside of a region.
    pub fn tint(self) -> Color32 {
        self.colour.gamma_multiply(REGION_OPACITY as f32)
    }

    pub fn line(self, path: &[Pos2], width: f32, dash: Dash) -> Vec<Shape> {
        let stroke = self.stroke(width);
        let Some(pattern) = dash.pattern(width.into()) else {
            return vec![Shape::line(path.to_vec(), stroke)];
        };
        let [drawn, gap] = pattern.map(|length| length as f32 * MAGNIFICATION * self.boldness);
        // egui cuts a dash off square, so the round tips are added here. A dot is all tip.
        if dash == Dash::Dotted {
            Shape::dotted_line(path, self.colour, drawn + gap, 0.5 * stroke.width)
        } else {
            let tips = stroke.width.min(0.5 * gap);
            Shape::dashed_line(path, stroke, drawn + tips, gap - tips)
        }
    }

    pub fn markers(self, markers: &Markers) -> Vec<Shape> {
        let radius = markers.radius * f64::from(MAGNIFICATION * self.boldness.sqrt());
        let mut shapes = Vec::new();
        for &[x, y] in &markers.places {
            let at =
                |&[dx, dy]: &[f64; 2]| pos2((x + dx * radius) as f32, (y + dy * radius) as f32);
            match markers.marker.outline() {
                MarkerOutline::Disc => {
                    shapes.push(Shape::circle_filled(at(&[0.0; 2]), radius as f32, self.colour));
                }
                MarkerOutline::Polygon(corners) => {
                    let corners = corners.iter().map(at).collect();
                    shapes.push(Shape::convex_polygon(corners, self.colour, Stroke::NONE));
                }
                MarkerOutline::Strokes(strokes) => {
                    let stroke = ((MarkerOutline::STROKE_WIDTH * radius) as f32, self.colour);
                    shapes.extend(
                        strokes.map(|ends| Shape::line_segment(ends.each_ref().map(at), stroke)),
                    );
                }
            }
        }
        shapes
    }
}
