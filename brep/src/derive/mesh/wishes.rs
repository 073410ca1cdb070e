//! Finds where a face needs more points on its edges.

use selvedge_kernel::meter::checkpoint;

use super::Fineness;
use super::boundary::Boundary;
use super::triangulation::Triangulation;
use crate::boundary::topology::EdgeId;
use crate::geometry::space::nearest_on;

impl Boundary<'_> {
    /// The samples that this face needs: where a segment strays from the surface or crosses a seam, and failing
    /// those, where polylines that follow close curves cross each other.
    pub(super) fn wanted_splits(&self, fineness: Fineness) -> Vec<(EdgeId, f64)> {
        let wishes: Vec<_> =
            self.segments.iter().filter_map(|segment| self.split_for_layout(segment, fineness)).collect();
        if !wishes.is_empty() {
            return wishes;
        }
        let triangulation = Triangulation::new(self, &self.segments, fineness);
        let mut wishes = Vec::new();
        for pair in &triangulation.crossings {
            let [a, b] = pair.map(|index| &self.segments[index]);
            let level = [(a, b), (b, a)]
                .map(|(own, other)| self.in_space(other).map(|point| self.split_beside(own, point, fineness)));
            let clear = |own, other| {
                self.in_space(other).iter().all(|point| nearest_on(self.in_space(own), point).1 > fineness.floor)
            };
            if level.as_flattened().iter().all(Option::is_none) && clear(a, b) && clear(b, a) {
                wishes.extend([a, b].into_iter().filter_map(|segment| self.split_in_half(segment)));
            }
            wishes.extend(level.into_iter().flatten().flatten());
        }
        for point in triangulation.overturned_points() {
            checkpoint();
            wishes.extend(
                self.segments
                    .iter()
                    .filter_map(|segment| self.split_beside(segment, &self.polylines.points[point], fineness)),
            );
        }
        wishes
    }
}
