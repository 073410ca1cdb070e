//! Tells the vertices from the points at which a span only continues another.

use smallvec::SmallVec;

use super::graph::Graph;
use crate::boundary::flat::{Kind, Wing};

/// What ends at a point. End `2 s` is the start of span `s`, and `2 s + 1` its end.
#[derive(Clone, Copy)]
pub(super) enum Joint {
    Unused,
    /// Two spans with the same faces, which are therefore on one line.
    Through([u32; 2]),
    Vertex,
}

pub(in crate::evaluate::stitch) struct Joints(Vec<Joint>);

impl Joints {
    pub(in crate::evaluate::stitch) fn new(graph: &Graph) -> Self {
        let mut joints = vec![Joint::Unused; graph.points.len()];
        for (point, end) in graph.spans.iter().flat_map(|span| span.ends).zip(0..) {
            let joint = &mut joints[point as usize];
            *joint = match *joint {
                Joint::Unused => Joint::Through([end; 2]),
                Joint::Through([first, second]) if first == second => Joint::Through([first, end]),
                _ => Joint::Vertex,
            };
        }
        // The faces along a span, for a walk that arrives at one end or leaves from it.
        let faces = |end: u32, arrives: bool| {
            let span = &graph.spans[end as usize / 2];
            let wings = graph
                .wings(span)
                .iter()
                .map(|wing| Wing { forward: wing.forward == (arrives == (end % 2 == 1)), ..*wing });
            let mut faces: SmallVec<[_; 4]> = wings.map(|wing| wing.face()).collect();
            faces.sort_unstable();
            faces.dedup();
            (span.kind == Kind::Shared, faces)
        };
        for joint in &mut joints {
            if matches!(*joint, Joint::Through([a, b]) if a == b || faces(a, true) != faces(b, false)) {
                *joint = Joint::Vertex;
            }
        }
        Self(joints)
    }

    pub(super) fn at(&self, point: u32) -> Joint {
        self.0[point as usize]
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.0.iter().filter(|joint| matches!(joint, Joint::Vertex)).count()
    }
}
