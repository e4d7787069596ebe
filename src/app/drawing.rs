//! Drawing the initial data with the pointer.

use std::sync::Arc;

use super::App;
use crate::figure::id_of;
use crate::problem::Samples;
use crate::scenario::{Key, Scenario, Setup, View};
use crate::support::{math, rounding};
use crate::view::U_LABEL;

const INTERVALS: usize = 200;

/// The initial data with a straight stroke in place of what lay under it.
fn stroked(scenario: &Scenario, mut stroke: [[f64; 2]; 2]) -> Option<Samples> {
    let (problem, domain) = (&scenario.problem, scenario.grid.domain);
    stroke.sort_by(|first, second| first[0].total_cmp(&second[0]));
    let [from, to] = stroke.map(|[x, _]| {
        (((x - domain.a) / domain.length() * INTERVALS as f64).round() as usize).min(INTERVALS)
    });
    let point = |(index, x): (usize, f64)| match index {
        _ if (from..=to).contains(&index) => {
            let u = math::linspace_point([stroke[0][1], stroke[1][1]], index - from, to - from);
            [x, rounding::round(u, 5)]
        }
        _ => [x, problem.initial_value(x, scenario.nu)],
    };
    let mut points: Vec<[f64; 2]> =
        math::linspace(domain.ends(), INTERVALS).enumerate().map(point).collect();
    if problem.is_periodic() {
        let seam = points[if to == INTERVALS { INTERVALS } else { 0 }][1];
        [points[0][1], points[INTERVALS][1]] = [seam; 2];
    }
    Samples::new(points).ok()
}

impl App {
    /// Goes to the start, so that the curve follows the pen.
    pub(super) fn start_drawing(&mut self) {
        let scenario = self.document.scenario.clone();
        self.playback.seek(&scenario, scenario.problem.t_start);
        self.show_view(View::Profile);
        self.is_drawing = true;
        // The axis follows the data, so it is held while they are drawn. There is room for either sign.
        let range = self.workers.diagnostics.as_ref().map_or([0.0; 2], |found| found.u_range);
        let size = Some(math::max_abs(&range)).filter(|&size| size > 0.0).unwrap_or(1.0);
        let height = rounding::round_up(1.5 * size, 2);
        self.framing.zoom.entry(id_of(U_LABEL)).or_insert([-height, height]);
    }

    pub(super) fn stop_drawing(&mut self) {
        if std::mem::take(&mut self.is_drawing) {
            self.framing.zoom.remove(&id_of(U_LABEL));
        }
    }

    pub(super) fn draw(&mut self, stroke: [[f64; 2]; 2]) {
        let scenario = self.document.scenario.clone();
        let mut layer = Setup::default().with(Key::Exact, "").with(Key::Times, "");
        if scenario.setup.derives_source() {
            layer.set(Key::Source, "");
        }
        layer.samples = stroked(&scenario, stroke).map(Arc::new);
        self.document.change(layer);
    }
}
