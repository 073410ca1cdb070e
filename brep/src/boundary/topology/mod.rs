//! The boundary representation: solids, shells, faces, edges and vertices behind typed keys.
//!
//! Faces are maximal and nothing is a seam, so a face may have no edge and an edge no vertex. Solids that touch share
//! the edges and vertices at which they do.

mod charted;
mod excerpt;
mod inlay;
mod polygon;
mod support;

pub(crate) use charted::Charted;
pub(crate) use inlay::{Inlay, Part};
pub(crate) use polygon::{Exit, exit_from};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use selvedge_degeneracy::SpacePoint;
use selvedge_kernel::arrangement::HalfArc;
use selvedge_kernel::number::Sign;
use slotmap::{SlotMap, new_key_type};
use smallvec::SmallVec;
pub(crate) use support::Support;

use crate::geometry::space::Bounds;
use crate::prepare::scene::Between;

new_key_type! {
    /// Names a [`Lump`].
    pub struct LumpId;
    /// Names a [`Shell`].
    pub struct ShellId;
    /// Names a [`Face`].
    pub struct FaceId;
    /// Names a [`Coedge`].
    pub struct CoedgeId;
    /// Names an [`Edge`].
    pub struct EdgeId;
    /// Names a [`Vertex`].
    pub struct VertexId;
}

/// A connected piece of material.
#[derive(Clone, Debug)]
pub struct Lump {
    /// The shell around it.
    pub outer: ShellId,
    /// The shells of the cavities in it.
    pub voids: Vec<ShellId>,
}

/// A connected, closed surface. Where faces touch along an edge, it follows the material.
#[derive(Clone, Debug, Default)]
pub struct Shell {
    /// Its faces.
    pub faces: Vec<FaceId>,
}

/// A connected part of one surface, with the material on one side.
#[derive(Clone, Debug)]
pub struct Face {
    /// Its boundary. There is no outer loop, since a face may wrap around its surface.
    pub loops: SmallVec<[Loop; 1]>,
    /// The leaves of the tree that have a part of it on their boundary, in rising order.
    pub primitives: SmallVec<[usize; 2]>,
    pub(crate) support: Support,
    /// The sign of the surface's form on the outside.
    pub(crate) facing: Sign,
    pub(crate) between: Between,
    /// Whether the chart is seen mirrored from the outside. A polygon never is.
    pub(crate) mirrored: bool,
    pub(crate) bounds: Bounds,
}

/// One closed walk along a face's boundary.
#[derive(Clone, Debug)]
pub struct Loop {
    /// In order, with the face on their left when seen from outside.
    pub coedges: SmallVec<[CoedgeId; 4]>,
    /// The singular point that a loop without coedges consists of.
    pub apex: Option<VertexId>,
    /// The same walk in the chart, with the face on its left there. A polygon has none.
    pub(crate) halves: Box<[HalfArc]>,
    /// Whether it is a hole that one of the face's [`Inlay`]s has the course of.
    pub(crate) is_inlaid: bool,
}

/// One face's use of an edge.
#[derive(Clone, Debug)]
pub struct Coedge {
    /// The edge.
    pub edge: EdgeId,
    /// Whether it runs in the edge's direction.
    pub forward: bool,
    /// The face on its left.
    pub face: FaceId,
    /// The next coedge about the edge, through the material.
    pub mate: CoedgeId,
    /// One half-arc of it in the face's chart, which no other coedge has. It means nothing on a polygon.
    pub(crate) half: HalfArc,
}

/// A smooth curve along which the same faces meet.
#[derive(Clone, Debug)]
pub struct Edge {
    /// Where it starts and ends, unless it is a closed curve without a vertex.
    pub ends: Option<[VertexId; 2]>,
    /// Its uses: two, or a larger even number where the solid is not a manifold.
    pub coedges: SmallVec<[CoedgeId; 2]>,
    /// Its course, through the simplest charts that hold it. An edge between polygons has none, and is straight.
    pub(crate) path: Box<[(usize, HalfArc)]>,
    /// The same through other charts, if it may run almost along a line of constant `u` in those.
    pub(crate) detour: Box<[(usize, HalfArc)]>,
}

/// An end of edges, or a singular point of a face.
#[derive(Clone, Debug)]
pub struct Vertex {
    pub(crate) point: SpacePoint,
}

/// The exact boundary of a part.
#[derive(Clone, Debug, Default)]
pub struct Brep {
    /// The solids.
    pub solids: SlotMap<LumpId, Lump>,
    /// The shells.
    pub shells: SlotMap<ShellId, Shell>,
    /// The faces.
    pub faces: SlotMap<FaceId, Face>,
    /// The uses of edges by faces.
    pub coedges: SlotMap<CoedgeId, Coedge>,
    /// The edges.
    pub edges: SlotMap<EdgeId, Edge>,
    /// The vertices.
    pub vertices: SlotMap<VertexId, Vertex>,
    pub(crate) sheets: Vec<Arc<Charted>>,
    pub(crate) inlays: FxHashMap<FaceId, Vec<Arc<Inlay>>>,
}

/// The sizes of a boundary representation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs, reason = "each field counts what it names")]
pub struct Counts {
    pub solids: usize,
    pub shells: usize,
    pub faces: usize,
    pub edges: usize,
    pub vertices: usize,
}

impl Brep {
    /// Whether the part has no volume.
    pub fn is_empty(&self) -> bool {
        self.faces.is_empty()
    }

    /// How many entities of each kind it has.
    pub fn counts(&self) -> Counts {
        Counts {
            solids: self.solids.len(),
            shells: self.shells.len(),
            faces: self.faces.len(),
            edges: self.edges.len(),
            vertices: self.vertices.len(),
        }
    }

    /// The course of a coedge in its face's chart, if that is on a surface that meets itself.
    pub(crate) fn halves_of(&self, id: CoedgeId) -> Vec<HalfArc> {
        let (coedge, face) = (&self.coedges[id], &self.faces[self.coedges[id].face]);
        let charted = &self.sheets[face.sheet()];
        let mut walk =
            face.loops.iter().find(|walk| walk.coedges.contains(&id)).map_or(Vec::new(), |walk| walk.halves.to_vec());
        let is_corner = |half: &HalfArc| charted.corners[charted.sheet.start(*half)];
        let first = walk.iter().position(is_corner).unwrap_or(0);
        walk.rotate_left(first);
        let run = walk.chunk_by(|_, next| !is_corner(next)).find(|run| run.contains(&coedge.half)).unwrap_or_default();
        if face.mirrored { run.iter().rev().map(|half| half.twin()).collect() } else { run.to_vec() }
    }

    /// Where a coedge starts and ends, unless its edge has no vertex.
    pub fn ends(&self, coedge: CoedgeId) -> Option<[VertexId; 2]> {
        let Coedge { edge, forward, .. } = self.coedges[coedge];
        self.edges[edge].ends.map(|[start, end]| if forward { [start, end] } else { [end, start] })
    }
}
