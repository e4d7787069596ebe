//! Axes, panels and plain lines that the views share.

use crate::figure::{
    Annotation, Axis, AxisQuantity, Dash, Ink, Panel, PanelRow, PlotSeries, Scale, SeriesShape,
};
use crate::reference::Accuracy;
use crate::support::math;

/// The label of the axis of u, from which a saved zoom takes its id.
pub(crate) const U_LABEL: &str = "u";

pub(super) fn position(range: [f64; 2]) -> Axis {
    linear("x", range)
}

pub(super) fn time(range: [f64; 2]) -> Axis {
    linear("t", range).showing(AxisQuantity::Time)
}

/// An axis of u [`around`] these values.
pub(super) fn solution(values: impl IntoIterator<Item = f64>, margin: f64) -> Axis {
    around(U_LABEL, values, margin).showing(AxisQuantity::Solution)
}

pub(super) fn linear(label: &str, range: [f64; 2]) -> Axis {
    Axis { label: label.to_owned(), range, ..Axis::default() }
}

/// Holds the values, with `margin` times their spread to spare on each side.
pub(super) fn around(label: &str, values: impl IntoIterator<Item = f64>, margin: f64) -> Axis {
    let [low, high] = math::extent(values).unwrap_or_default();
    let size = math::max_abs(&[low, high]);
    let spare = match high - low {
        spread if spread > 1e-9 * size && spread > 1e-200 => margin * spread,
        _ if size > 1e-200 => 0.1 * size,
        _ => 1.0,
    };
    linear(label, [low - spare, high + spare])
}

/// A logarithmic axis that holds the positive values.
pub(super) fn logarithmic(label: &str, values: impl IntoIterator<Item = f64>) -> Axis {
    let [low, high] = math::extent(values.into_iter().map(f64::log10)).unwrap_or([-6.0, 0.0]);
    let spare = (0.06 * (high - low)).max(0.55 - 0.5 * (high - low)).max(0.08);
    let range = [low - spare, high + spare].map(|power| 10f64.powf(power.clamp(-305.0, 305.0)));
    Axis { scale: Scale::Log, ..linear(label, range) }
}

/// The least of 1, 2 or 5 times a power of ten that holds `size`. An axis of such a size seldom moves.
pub(super) fn round_size(size: f64) -> f64 {
    let size = size.clamp(1e-300, 1e300);
    let decade = 10f64.powf(size.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|step| step * decade)
        .find(|&bound| bound >= size)
        .unwrap_or(10.0 * decade)
}

pub(super) fn panel(x: Axis, y: Axis, series: Vec<PlotSeries>) -> Panel {
    Panel { x, y, series, ..Panel::default() }
}

pub(super) fn row(weight: f32, panels: Vec<Panel>) -> PanelRow {
    PanelRow { weight, panels }
}

pub(super) fn line(
    label: &str,
    points: Vec<[f64; 2]>,
    ink: Ink,
    width: f32,
    dash: Dash,
) -> PlotSeries {
    PlotSeries::new(label, points, ink, SeriesShape::Line { width, dash, marker: None })
}

/// The exact or reference curve, named for how far it can be trusted.
pub(super) fn reference_line(accuracy: Option<Accuracy>, points: Vec<[f64; 2]>) -> PlotSeries {
    let [label, note] = super::captions::reference_label(accuracy);
    line(&label, points, Ink::Reference, 4.6, Dash::Solid).noted(note)
}

pub(super) fn annotation(text: impl Into<String>, at: [f64; 2], ink: Ink) -> Annotation {
    Annotation { at, text: text.into(), ink }
}

/// At most `most` of the items, evenly spread from the first to the last.
pub(super) fn spread<T>(items: &[T], most: usize) -> Vec<&T> {
    let count = items.len().min(most);
    (0..count).map(|index| &items[index * (items.len() - 1) / (count - 1).max(1)]).collect()
}

/// The x (0) or y (1) of every point.
pub(super) fn coordinates(series: &[PlotSeries], axis: usize) -> impl Iterator<Item = f64> {
    series.iter().flat_map(move |series| series.points.iter().map(move |point| point[axis]))
}
