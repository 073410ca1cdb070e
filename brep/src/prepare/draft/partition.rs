//! Cuts a polygon of many sides into few convex ones, along diagonals.
//!
//! Its constrained Delaunay triangles are joined wherever that leaves a convex cell (Hertel and Mehlhorn), which gives at
//! most four times the fewest cells.

use rustc_hash::FxHashMap;
use selvedge_kernel::meter::checkpoint;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use crate::csg::Vector;
use crate::geometry::space::Vec3;

/// A polygon's points, with their doubles.
pub(super) struct Turns<'a>(&'a [Vector], Vec<Vec3>);

impl<'a> Turns<'a> {
    pub(super) fn new(points: &'a [Vector]) -> Self {
        Self(points, points.iter().map(Vector::to_f64).collect())
    }

    fn is_left(&self, corners: [usize; 3]) -> bool {
        let [a, b, c] = corners.map(|corner| self.1[corner]);
        let (turn, reach) = ((b - a).cross(&(c - a)).z, a.amax().max(b.amax()).max(c.amax()));
        if turn.abs() > 64.0 * f64::EPSILON * reach * reach + f64::MIN_POSITIVE {
            return turn > 0.0;
        }
        let [a, b, c] = corners.map(|corner| &self.0[corner]);
        (b - a).cross(&(c - a))[2].is_positive()
    }

    /// The corners of a polygon counter-clockwise, if it is strictly convex.
    pub(super) fn convex(&self, polygon: &[usize]) -> Option<Vec<usize>> {
        let count = polygon.len();
        let is_below = |i: usize| self.0[polygon[i % count]].0 < self.0[polygon[(i + 1) % count]].0;
        // A star turns one way too, but goes round more than once.
        ((0..count).filter(|&i| is_below(i) && !is_below(i + 1)).count() == 1).then_some(())?;
        let turns_left =
            |order: &Vec<usize>| (0..count).all(|i| self.is_left([0, 1, 2].map(|j| order[(i + j) % count])));
        [polygon.to_vec(), polygon.iter().rev().copied().collect()].into_iter().find(turns_left)
    }

    /// The triangles inside some sides, counter-clockwise, unless those touch or cross, or doubles cannot tell.
    fn triangles(&self, sides: &[[usize; 2]]) -> Option<Vec<[usize; 3]>> {
        let (mut plan, mut handles) = (ConstrainedDelaunayTriangulation::<Point2<f64>>::new(), FxHashMap::default());
        let mut corners = Vec::new();
        for &corner in sides.iter().flatten() {
            if let std::collections::hash_map::Entry::Vacant(entry) = handles.entry(corner) {
                checkpoint();
                let handle = plan.insert(Point2::new(self.1[corner].x, self.1[corner].y)).ok()?;
                (entry.insert(handle).index() == corners.len()).then(|| corners.push(corner))?;
            }
        }
        for (count, side) in sides.iter().enumerate() {
            let [start, end]: [FixedVertexHandle; 2] = side.map(|corner| handles[&corner]);
            plan.can_add_constraint(start, end).then(|| plan.add_constraint(start, end))?;
            (plan.num_constraints() == count + 1 && plan.exists_constraint(start, end)).then_some(())?;
        }
        let (mut seen, mut triangles) = (vec![false; plan.num_all_faces()], Vec::new());
        let mut pending: Vec<_> = plan.convex_hull().map(|edge| (edge, false)).collect();
        while let Some((edge, was_inside)) = pending.pop() {
            let is_inside = was_inside != edge.is_constraint_edge();
            let Some(face) = edge.rev().face().as_inner() else { continue };
            if !std::mem::replace(&mut seen[face.index()], true) {
                triangles.extend(is_inside.then(|| face.vertices().map(|vertex| corners[vertex.index()])));
                pending.extend(face.adjacent_edges().map(|edge| (edge, is_inside)));
            }
        }
        triangles.iter().all(|&triangle| self.is_left(triangle)).then_some(triangles)
    }

    /// Strictly convex cells, counter-clockwise, whose union is what some sides enclose by the even-odd rule.
    pub(super) fn cells(&self, sides: &[[usize; 2]]) -> Option<Vec<Vec<usize>>> {
        let triangles = self.triangles(sides)?;
        // For each side of a cell, the corners before and after it.
        let turns = || triangles.iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]);
        let mut around: FxHashMap<_, _> = turns().map(|[a, b, c]| ([a, b], [c, c])).collect();
        for [a, b, _] in turns().filter(|[a, b, _]| a < b) {
            let Some((&[p, q], &[r, s])) = around.get(&[a, b]).zip(around.get(&[b, a])) else { continue };
            if self.is_left([p, a, s]) && self.is_left([r, b, q]) {
                for (side, end, corner) in [([p, a], 1, s), ([a, s], 0, p), ([r, b], 1, q), ([b, q], 0, r)] {
                    around.get_mut(&side)?[end] = corner;
                }
                around.remove(&[a, b]);
                around.remove(&[b, a]);
            }
        }
        let mut cells = Vec::new();
        for [mut a, mut b, _] in turns() {
            let mut cell = Vec::new();
            while let Some([_, next]) = around.remove(&[a, b]) {
                cell.push(a);
                (a, b) = (b, next);
            }
            cells.extend((!cell.is_empty()).then_some(cell));
        }
        Some(cells)
    }
}
