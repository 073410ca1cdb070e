//! Adds points inside a face until its triangles are close to the surface.

use std::collections::HashSet;

use selvedge_kernel::meter::{checkpoint, give_up};
use spade::handles::FixedVertexHandle;
use spade::{PositionInTriangulation, Triangulation as _};

use super::Triangulation;
use crate::derive::mesh::Fineness;
use crate::derive::mesh::boundary::Node;
use crate::derive::mesh::layout::Vec2;
use crate::derive::mesh::manifold::poll;

/// A quadric is at most 4/3 as far from a triangle as from the midpoint of one of its sides.
const MIDPOINT_SHARE: f64 = 0.7;

impl Triangulation<'_> {
    /// Whether the straight line between two nodes leaves the surface too far, is too long, or the surface turns too far
    /// along it.
    pub(super) fn strays(&self, a: &Node, b: &Node, chord: f64, fineness: Fineness) -> bool {
        let (layout, length) = (self.boundary.layout, (self.point(b) - self.point(a)).norm());
        let apart = layout.embedding().is_some() && (b.at - a.at).amax() > 1e-9 * a.at.amax();
        length > fineness.size
            || apart
                && (layout.is_long(&a.at, &b.at)
                    || layout.is_bent([&a.at, &b.at], length, fineness)
                    || (length > fineness.floor && self.is_far(a, b, MIDPOINT_SHARE * chord)))
    }

    fn is_far(&self, a: &Node, b: &Node, limit: f64) -> bool {
        self.boundary.layout.is_far([a, b].map(|node| (node.at, self.point(node))), limit)
    }

    /// Splits inner edges, the longest first, until none strays. Each split halves one, so this ends.
    pub(super) fn refine(&mut self, fineness: Fineness) -> Vec<i32> {
        let (mut close, mut nudged) = (HashSet::new(), HashSet::new());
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
            for (_, key) in straying {
                checkpoint();
                if self.delaunay.get_edge_from_neighbors(key[0], key[1]).is_none() {
                    continue;
                }
                let [start, end] = key.map(|vertex| self.delaunay.vertex(vertex).data().node);
                let middle = Some((start.at + end.at) / 2.0).filter(|middle| self.divides(key, middle));
                match middle.or_else(|| self.beside(key).filter(|_| nudged.insert(key))) {
                    Some(at) => {
                        let node = self.add(at);
                        self.insert(node);
                    }
                    None if self.boundary.layout.demands.is_empty() && self.is_far(&start, &end, fineness.chord) => {
                        give_up("a side of a triangle cannot be brought within the chord")
                    }
                    None => drop(close.insert(key)),
                }
            }
        }
    }

    /// Whether a point is on an inner edge or in one of this edge's triangles. Rounding can put a middle elsewhere.
    fn divides(&self, ends: [FixedVertexHandle; 2], at: &Vec2) -> bool {
        match self.delaunay.locate_with_hint(self.position(at), ends[0]) {
            PositionInTriangulation::OnFace(face) => {
                self.delaunay.face(face).vertices().iter().filter(|vertex| ends.contains(&vertex.fix())).count() == 2
            }
            PositionInTriangulation::OnEdge(edge) => !self.delaunay.is_constraint_edge(edge.as_undirected()),
            _ => false,
        }
    }

    /// A point just beside the middle of an edge, in a triangle that has room for it.
    fn beside(&self, ends: [FixedVertexHandle; 2]) -> Option<Vec2> {
        let edge = self.delaunay.get_edge_from_neighbors(ends[0], ends[1])?;
        let middle = (edge.from().data().node.at + edge.to().data().node.at) / 2.0;
        let tips = [edge, edge.rev()].into_iter().filter_map(|side| side.opposite_vertex());
        tips.map(|tip| middle.lerp(&tip.data().node.at, 0.01)).find(|at| self.divides(ends, at))
    }
}
