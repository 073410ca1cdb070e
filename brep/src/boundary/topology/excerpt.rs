//! Some faces of a boundary, as a boundary of their own.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Brep, Coedge, CoedgeId, Edge, Face, FaceId, Loop, Lump, LumpId, Shell, Support};
use crate::prepare::scene::{Between, NOTHING, SOLID};

impl Brep {
    /// The boundary that has some faces in this order, each perhaps turned over, and no shells. A coedge keeps its mate if
    /// that is there too.
    pub(crate) fn excerpt(&self, faces: impl Iterator<Item = (FaceId, bool)>) -> Self {
        assert!(self.inlays.is_empty(), "an edited boundary has no excerpts");
        let (mut own, mut sheets) = (Self::default(), Vec::new());
        let (mut of_sheet, mut of_vertex, mut of_edge) =
            (FxHashMap::default(), FxHashMap::default(), FxHashMap::default());
        let (mut of_face, mut of_coedge) = (FxHashMap::default(), FxHashMap::<CoedgeId, CoedgeId>::default());
        let mut sheet = |old: usize| {
            *of_sheet.entry(old).or_insert_with(|| {
                sheets.push(old);
                sheets.len() - 1
            })
        };
        let Self { faces: new_faces, coedges, edges, vertices, .. } = &mut own;
        let mut vertex = |old| *of_vertex.entry(old).or_insert_with(|| vertices.insert(self.vertices[old].clone()));
        for (id, is_turned) in faces {
            let old = &self.faces[id];
            let face = new_faces.insert(Face {
                loops: SmallVec::new(),
                primitives: old.primitives.clone(),
                support: if old.is_polygon() { old.support.clone() } else { Support::Sheet(sheet(old.sheet())) },
                facing: if is_turned { -old.facing } else { old.facing },
                between: Between::new([SOLID, NOTHING]),
                mirrored: old.mirrored != (is_turned && !old.is_polygon()),
                bounds: old.bounds,
            });
            of_face.insert(id, face);
            for walk in &old.loops {
                let mut copy = Loop { apex: walk.apex.map(&mut vertex), ..walk.clone() };
                for coedge in &mut copy.coedges {
                    let old = &self.coedges[*coedge];
                    let edge = *of_edge.entry(old.edge).or_insert_with(|| {
                        let Edge { ends, path, detour, .. } = &self.edges[old.edge];
                        let [path, detour] =
                            [path, detour].map(|path| path.iter().map(|&(old, half)| (sheet(old), half)).collect());
                        edges.insert(Edge {
                            ends: ends.map(|ends| ends.map(&mut vertex)),
                            coedges: SmallVec::new(),
                            path,
                            detour,
                        })
                    });
                    let new = coedges.insert(Coedge { edge, face, forward: old.forward != is_turned, ..*old });
                    edges[edge].coedges.push(new);
                    of_coedge.insert(std::mem::replace(coedge, new), new);
                }
                if is_turned {
                    copy.coedges.reverse();
                }
                new_faces[face].loops.push(copy);
            }
        }
        coedges.values_mut().for_each(|coedge| coedge.mate = of_coedge.get(&coedge.mate).copied().unwrap_or_default());
        own.sheets =
            sheets.iter().map(|&old| Arc::new(self.sheets[old].renamed(|face| of_face.get(&face).copied()))).collect();
        own
    }

    /// The faces of a lump: those of its outer shell, and then those of its voids.
    pub fn faces_of(&self, lump: LumpId) -> impl Iterator<Item = FaceId> {
        let Lump { outer, voids } = &self.solids[lump];
        [outer].into_iter().chain(voids).flat_map(|&shell| self.shells[shell].faces.iter().copied())
    }

    /// One lump by itself.
    pub fn lump(&self, lump: LumpId) -> Self {
        let mut own = self.excerpt(self.faces_of(lump).map(|face| (face, false)));
        let (mut faces, Lump { outer, voids }) = (own.faces.keys(), &self.solids[lump]);
        let mut copy =
            |&shell| own.shells.insert(Shell { faces: faces.by_ref().take(self.shells[shell].faces.len()).collect() });
        own.solids.insert(Lump { outer: copy(outer), voids: voids.iter().map(copy).collect() });
        own
    }
}
