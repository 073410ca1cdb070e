//! Adds points inside a face until its triangles are close to the surface.

use std::collections::HashSet;

use selvedge_kernel::meter::checkpoint;
use spade::{PositionInTriangulation, Triangulation as _};

use super::Triangulation;
use crate::mesh::Fineness;
use crate::mesh::boundary::Node;
use crate::mesh::layout::Vec2;
use crate::mesh::manifold::poll;
use crate::sheet::is_folded;

/// A quadric is at most 4/3 as far from a triangle as from the midpoint of one of its sides.
const MIDPOINT_SHARE: f64 = 0.7;

impl Triangulation<'_> {
    /// Whether the straight line between two nodes leaves the surface too far.
    pub(super) fn strays(&self, a: &Node, b: &Node, chord: f64, fineness: Fineness) -> bool {
        let (layout, [start, end]) = (self.boundary.layout, [a, b].map(|node| self.point(node)));
        let Some(embedding) = layout.embedding() else { return false };
        let apart = (b.at - a.at).amax() > 1e-9 * a.at.amax();
        // The second bound is looser, but holds on the part of a spindle torus that is beyond its axis too.
        let far = |share: f64| {
            let (point, limit) = (start.lerp(&end, share), MIDPOINT_SHARE * chord);
            embedding.distance(&point) > limit && (layout.lift(&a.at.lerp(&b.at, share)) - point).norm() > limit
        };
        let quartic = layout.is_angle(1) || is_folded(&layout.charted.sheet.chart);
        apart
            && (layout.is_long(&a.at, &b.at)
                || layout.is_bent([&a.at, &b.at], (end - start).norm(), fineness)
                || ((end - start).norm() > fineness.floor && (far(0.5) || (quartic && (far(0.25) || far(0.75))))))
    }

    /// Splits inner edges, the longest first, until none strays. Each split halves one, so this ends.
    pub(super) fn refine(&mut self, fineness: Fineness) -> Vec<i32> {
        let mut close = HashSet::new();
        loop {
            checkpoint();
            let windings = self.windings();
            let inner = self.delaunay.undirected_edges().filter(|edge| {
                !edge.is_constraint_edge()
                    && !edge.is_part_of_convex_hull()
                    && windings[edge.as_directed().face().fix().index()] > 0
            });
            let mut straying = Vec::new();
            for edge in inner {
                poll(edge.fix().index());
                let ends = edge.vertices();
                let key = ends.map(|vertex| vertex.fix());
                if !close.contains(&key) {
                    match self.strays(&ends[0].data().node, &ends[1].data().node, fineness.chord, fineness) {
                        true => straying.push((edge.length_2(), key)),
                        false => drop(close.insert(key)),
                    }
                }
            }
            if straying.is_empty() {
                return windings;
            }
            straying.sort_by(|a, b| b.0.total_cmp(&a.0));
            for (_, key @ [start, end]) in straying {
                checkpoint();
                let middle =
                    (self.delaunay.vertex(start).data().node.at + self.delaunay.vertex(end).data().node.at) / 2.0;
                match (
                    self.delaunay.get_edge_from_neighbors(start, end).is_some(),
                    self.delaunay.locate_with_hint(self.position(&middle), start),
                ) {
                    (false, _) => {}
                    (_, PositionInTriangulation::OnFace(face))
                        if self
                            .delaunay
                            .face(face)
                            .vertices()
                            .iter()
                            .filter(|vertex| key.contains(&vertex.fix()))
                            .count()
                            == 2 =>
                    {
                        self.split_at(middle)
                    }
                    (_, PositionInTriangulation::OnEdge(edge))
                        if !self.delaunay.is_constraint_edge(edge.as_undirected()) =>
                    {
                        self.split_at(middle)
                    }
                    _ => drop(close.insert(key)),
                }
            }
        }
    }

    fn split_at(&mut self, at: Vec2) {
        let node = self.add(at);
        self.insert(node);
    }
}
