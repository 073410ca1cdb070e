//! Makes the vertices of the polygons, and the edges between them.

use super::joints::{Joint, Joints};
use std::sync::Arc;

use selvedge_kernel::meter::checkpoint;
use smallvec::SmallVec;

use super::graph::{Graph, Mark};
use super::links::Links;
use crate::Error;
use crate::boundary::flat::{Kind, Wing};
use crate::boundary::topology::{Brep, Edge, EdgeId, Vertex, VertexId};
use crate::evaluate::stitch::edges::Marks;
use crate::geometry::triangles::Triangles;

/// A face's use of an edge, and one of its leaves there.
pub(super) type Dart = (Wing, EdgeId);

/// All that the polygons are made from.
pub(in crate::evaluate::stitch) struct Outlines {
    pub(super) darts: Vec<Dart>,
    pub(super) marks: Vec<Mark>,
    pub(super) meshes: Vec<(u32, Arc<Triangles>)>,
}

/// Adds the vertices and edges that the sheets, whose `marks` are given, do not have already.
pub(in crate::evaluate::stitch) fn build(
    brep: &mut Brep,
    mut graph: Graph,
    joints: Joints,
    links: &Links,
    marks: &Marks,
) -> Result<Outlines, Error> {
    let stray = || Error::Failed("internal error: a polygon and a sheet disagree about an edge".into());
    brep.vertices.reserve(joints.vertex_count());
    brep.edges.reserve(graph.spans.len());
    let vertex = |(point, number)| match links.sites.get(&number) {
        Some(&site) => marks.vertices[site],
        None => matches!(joints.at(number), Joint::Vertex).then(|| brep.vertices.insert(Vertex { point })),
    };
    let vertices: Vec<Option<VertexId>> = std::mem::take(&mut graph.points).into_iter().zip(0..).map(vertex).collect();
    checkpoint();
    let (mut darts, mut taken) = (Vec::with_capacity(2 * graph.spans.len()), vec![false; graph.spans.len()]);
    let mut add_darts = |span: usize, edge: EdgeId, aligned: bool| {
        let wings = graph.wings(&graph.spans[span]).iter();
        darts.extend(wings.map(|wing| (Wing { forward: wing.forward == aligned, ..*wing }, edge)));
    };
    let point_at = |end: u32| graph.spans[end as usize / 2].ends[end as usize % 2];
    let mut steps = Vec::new();
    for (index, span) in graph.spans.iter().enumerate() {
        if span.kind == Kind::Shared {
            let &(segment, aligned) = links.segments.get(&index).ok_or_else(stray)?;
            let (edge, forward) = marks.edges[segment].ok_or_else(stray)?;
            add_darts(index, edge, aligned == forward);
            continue;
        }
        let first = [0, 1]
            .map(|end| 2 * index as u32 + end)
            .into_iter()
            .find_map(|end| Some((end, vertices[point_at(end) as usize]?)));
        let Some((mut end, start)) = first.filter(|_| !taken[index]) else { continue };
        let last = loop {
            steps.push(end);
            match (vertices[point_at(end ^ 1) as usize], joints.at(point_at(end ^ 1))) {
                (Some(vertex), _) => break vertex,
                (None, Joint::Through([a, b])) => end ^= a ^ b ^ 1,
                (None, _) => return Err(stray()),
            }
        };
        let edge = brep.edges.insert(Edge {
            ends: Some([start, last]),
            coedges: SmallVec::new(),
            path: Box::default(),
            detour: Box::default(),
        });
        for end in steps.drain(..) {
            taken[end as usize / 2] = true;
            add_darts(end as usize / 2, edge, end % 2 == 0);
        }
    }
    Ok(Outlines { darts, marks: graph.marks, meshes: graph.meshes })
}
