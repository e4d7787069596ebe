//! Reducing any number of points, however wild, to those that can be seen.

use super::{Axis, PlotPoint};

/// How far past the axes, as a share of their range, a line is followed.
const MARGIN: f64 = 0.02;

/// Thins points sorted by x to what `columns` pixels across `span` can show, keeping breaks and
/// the nearest point beyond each end.
pub(crate) fn thinned(
    points: impl Iterator<Item = PlotPoint>,
    span: [f64; 2],
    columns: usize,
) -> Vec<PlotPoint> {
    let mut filter = PixelColumnFilter::new(span, columns);
    let mut before = None;
    for point in points {
        if point[0] < span[0] {
            before = Some(point);
            continue;
        }
        filter.extend(before.take());
        filter.add(point);
        if point[0] > span[1] {
            break;
        }
    }
    filter.extend(before);
    filter.finish()
}

/// The unbroken stretches of a line within the axes, in scaled coordinates.
pub(crate) fn visible_runs(
    points: &[PlotPoint],
    x: &Axis,
    y: &Axis,
    columns: usize,
) -> Vec<Vec<PlotPoint>> {
    let mut filter = PixelColumnFilter::new(x.scaled_range(), columns);
    filter.extend(points.iter().map(|&point| scaled(point, x, y)));
    let edges = edges(x, y);
    let mut runs: Vec<Vec<PlotPoint>> = Vec::new();
    for stretch in filter.finish().split(|point| !is_finite(point)) {
        if let &[only] = stretch
            && edges.iter().all(|edge| edge.admits(only))
        {
            runs.push(vec![only]);
        }
        let mut joined = false;
        for pair in stretch.windows(2) {
            let clipped = edges.iter().try_fold([pair[0], pair[1]], |ends, edge| edge.clip(ends));
            match (clipped, runs.last_mut()) {
                (Some([_, end]), Some(run)) if joined => run.push(end),
                (Some(ends), _) => runs.push(ends.to_vec()),
                (None, _) => {}
            }
            joined = clipped.is_some_and(|[_, end]| end == pair[1]);
        }
    }
    runs
}

/// The part of a polygon within the axes, in scaled coordinates.
pub(super) fn visible_polygon(
    points: &[PlotPoint],
    x: &Axis,
    y: &Axis,
    columns: usize,
) -> Vec<PlotPoint> {
    let corners = points.iter().map(|&point| scaled(point, x, y).map(|v| v.clamp(-1e307, 1e307)));
    let mut filter = PixelColumnFilter::new(x.scaled_range(), columns);
    filter.extend(corners.filter(is_finite));
    edges(x, y).iter().fold(filter.finish(), |polygon, edge| {
        let sides = polygon.iter().zip(polygon.iter().cycle().skip(1));
        let mut clipped: Vec<PlotPoint> =
            sides.filter_map(|(&from, &to)| edge.clip([from, to])).flatten().collect();
        clipped.dedup();
        clipped
    })
}

pub(super) fn scaled(point: PlotPoint, x: &Axis, y: &Axis) -> PlotPoint {
    [x.scale.forward(point[0]), y.scale.forward(point[1])]
}

fn is_finite(point: &PlotPoint) -> bool {
    point.iter().all(|value| value.is_finite())
}

/// One side of the visible box.
struct Edge {
    axis: usize,
    limit: f64,
    is_upper: bool,
}

fn edges(x: &Axis, y: &Axis) -> [Edge; 4] {
    [(0, x, false), (0, x, true), (1, y, false), (1, y, true)].map(|(axis, along, is_upper)| {
        let [low, high] = along.scaled_range();
        let margin = MARGIN * (high - low);
        Edge { axis, limit: if is_upper { high + margin } else { low - margin }, is_upper }
    })
}

impl Edge {
    fn admits(&self, point: PlotPoint) -> bool {
        if self.is_upper { point[self.axis] <= self.limit } else { point[self.axis] >= self.limit }
    }

    fn clip(&self, [from, to]: [PlotPoint; 2]) -> Option<[PlotPoint; 2]> {
        match (self.admits(from), self.admits(to)) {
            (true, true) => Some([from, to]),
            (true, false) => Some([from, self.crossing(from, to)]),
            (false, true) => Some([self.crossing(to, from), to]),
            (false, false) => None,
        }
    }

    /// Measured from the inner point and in halves, so that a huge outer one neither swamps the
    /// answer nor overflows.
    fn crossing(&self, inner: PlotPoint, outer: PlotPoint) -> PlotPoint {
        let half_way = |to: f64, axis: usize| to / 2.0 - inner[axis] / 2.0;
        let share = half_way(self.limit, self.axis) / half_way(outer[self.axis], self.axis);
        let other = 1 - self.axis;
        let mut point = [self.limit; 2];
        // `min` also mends the 0/0 of two subnormal distances.
        let half_step = share.min(1.0) * half_way(outer[other], other);
        point[other] = inner[other] + half_step + half_step;
        point
    }
}

/// Of each unbroken visit to a pixel column, keeps the first, lowest, highest and last point, and
/// the first and last break.
struct PixelColumnFilter {
    span: [f64; 2],
    columns: f64,
    column: f64,
    visit: Vec<PlotPoint>,
    kept: Vec<PlotPoint>,
}

impl PixelColumnFilter {
    fn new(span: [f64; 2], columns: usize) -> Self {
        let columns = columns.max(1) as f64;
        Self { span, columns, column: f64::NAN, visit: Vec::new(), kept: Vec::new() }
    }

    fn extend(&mut self, points: impl IntoIterator<Item = PlotPoint>) {
        points.into_iter().for_each(|point| self.add(point));
    }

    fn add(&mut self, point: PlotPoint) {
        const LONG_VISIT: usize = 1024;
        let share = (point[0] - self.span[0]) / (self.span[1] - self.span[0]);
        let column = (share * self.columns).floor().clamp(-1.0, self.columns);
        if column != self.column && !column.is_nan() {
            self.reduce();
            self.kept.append(&mut self.visit);
            self.column = column;
        } else if self.visit.len() == LONG_VISIT {
            self.reduce();
        }
        self.visit.push(point);
    }

    fn reduce(&mut self) {
        if self.visit.len() <= 4 {
            return;
        }
        let visit = &self.visit;
        let sound = (0..visit.len()).filter(|&index| is_finite(&visit[index]));
        let mut breaks = (0..visit.len()).filter(|&index| !is_finite(&visit[index]));
        let by_height =
            |first: &usize, second: &usize| visit[*first][1].total_cmp(&visit[*second][1]);
        let wanted = [
            sound.clone().next(),
            sound.clone().min_by(by_height),
            sound.clone().max_by(by_height),
            sound.clone().next_back(),
            breaks.next(),
            breaks.next_back(),
        ];
        let mut indices = 0..;
        self.visit.retain(|_| wanted.contains(&indices.next()));
    }

    fn finish(mut self) -> Vec<PlotPoint> {
        self.reduce();
        self.kept.append(&mut self.visit);
        self.kept
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::figure::Scale;
    use crate::testing::seeded;

    fn axis(range: [f64; 2], scale: Scale) -> Axis {
        Axis { range, scale, ..Axis::default() }
    }

    #[test]
    fn sparse_points_are_kept_with_one_neighbour_each_side() {
        let points = (0..10).map(|index| [f64::from(index), 1.0]);
        let kept: Vec<f64> =
            thinned(points, [2.5, 5.0], 100).iter().map(|point| point[0]).collect();
        assert_eq!(kept, [2.0, 3.0, 4.0, 5.0, 6.0]);
    }

    #[test]
    fn thinning_keeps_spikes_and_breaks() {
        let height = |index| match index {
            12_345 => 7.0,
            12_346 => -7.0,
            54_321 => f64::NAN,
            _ => 0.0,
        };
        let kept = thinned((0..100_000).map(|index| [index.into(), height(index)]), [0.0, 1e5], 10);
        assert!(kept.len() <= 41 && kept.is_sorted_by_key(|point| point[0]));
        assert!(kept.contains(&[12_345.0, 7.0]) && kept.contains(&[12_346.0, -7.0]));
        assert_eq!(kept.iter().filter(|point| point[1].is_nan()).count(), 1);
    }

    #[test]
    fn a_line_is_cut_at_the_margin_and_at_breaks() {
        let side = axis([0.0, 100.0], Scale::Linear);
        let points = [[0.0, 50.0], [10.0, 1e300], [20.0, 50.0], [30.0, f64::NAN], [40.0, 1.0]];
        let runs = visible_runs(&points, &side, &side, 100);
        assert_eq!(runs[0][1][1], 102.0);
        assert_eq!(runs[1..], [vec![[20.0, 102.0], [20.0, 50.0]], vec![[40.0, 1.0]]]);
    }

    #[test]
    fn a_log_axis_breaks_at_zero() {
        let side = axis([1.0, 100.0], Scale::Log);
        let runs = visible_runs(&[[1.0, 10.0], [10.0, 100.0], [100.0, 0.0]], &side, &side, 100);
        assert_eq!(runs, [[[0.0, 1.0], [1.0, 2.0]]]);
    }

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn nothing_visible_is_far_outside(
            points in prop::collection::vec(
                prop::array::uniform2(prop_oneof![prop::num::f64::ANY, -2.0..2.0]), 0..12),
        ) {
            let side = axis([-1.0, 1.0], Scale::Linear);
            let mut shapes = visible_runs(&points, &side, &side, 50);
            shapes.push(visible_polygon(&points, &side, &side, 50));
            prop_assert!(shapes.concat().as_flattened().iter().all(|value| value.abs() < 1.05));
        }
    }
}
