//! Puts the boundary that was found in a window into a copy of the earlier one.

use std::sync::Arc;

use selvedge_kernel::certify;
use slotmap::SecondaryMap;

use super::Edit;
use crate::boundary::topology::{Brep, Coedge, CoedgeId, Edge, Face, FaceId, Inlay, Loop, Support, VertexId};

/// What a face in the window is.
#[derive(Clone, Copy)]
enum Fate {
    Wall,
    /// A piece of this old face, which the loop with this number cuts off.
    Piece(FaceId, usize),
    /// This face of the result.
    New(FaceId),
}

impl Edit<'_> {
    /// The whole boundary without its shells, unless the edit has changed more of an old face than to make holes in it.
    pub(in crate::evaluate) fn splice(&self, mut local: Brep) -> Option<Brep> {
        let (mut whole, first_sheet) = (self.old.clone(), self.old.sheets.len());
        (whole.solids, whole.shells) = Default::default();
        let mut fates = SecondaryMap::new();
        for (id, face) in &local.faces {
            fates.insert(id, self.fate(&local, face, &mut whole)?);
        }
        let (coedges, vertices) = copy_edges(&local, &fates, &mut whole, first_sheet);
        let copy = |walk: &Loop| Loop {
            coedges: walk.coedges.iter().map(|&coedge| coedges[coedge]).collect(),
            apex: walk.apex.map(|apex| vertices[apex]),
            ..walk.clone()
        };
        for (id, face) in &local.faces {
            let rim = if let Fate::Piece(_, rim) = fates[id] { Some(rim) } else { None };
            let loops =
                face.loops.iter().enumerate().filter(|(index, _)| Some(*index) != rim).map(|(_, walk)| copy(walk));
            let support = if let Support::Sheet(sheet) = face.support {
                Support::Sheet(first_sheet + sheet)
            } else {
                face.support.clone()
            };
            let moved = || Face {
                loops: loops.collect(),
                primitives: face.primitives.iter().map(|&leaf| self.leaves[leaf]).collect(),
                support,
                ..*face
            };
            match fates[id] {
                Fate::Wall => {}
                Fate::New(new) => whole.faces[new] = moved(),
                Fate::Piece(host, _) => {
                    let charted = local.charted(face)?;
                    let own = (0..charted.faces.len()).filter(|&cell| charted.faces[cell] == Some(id));
                    add_inlay(
                        &mut whole,
                        host,
                        Inlay { holes: moved(), outside: own.chain([charted.cells.outer[0].cell]).collect() },
                    );
                }
            }
        }
        for mut charted in std::mem::take(&mut local.sheets) {
            for cell in &mut Arc::get_mut(&mut charted)?.faces {
                *cell = cell.and_then(|face| if let Fate::New(new) = fates[face] { Some(new) } else { None });
            }
            whole.sheets.push(charted);
        }
        Some(whole)
    }

    /// A new face gets its place in the `whole`.
    fn fate(&self, local: &Brep, face: &Face, whole: &mut Brep) -> Option<Fate> {
        let is_wall = |face: &Face| face.primitives.contains(&self.leaves.len());
        let is_on_wall = |&coedge: &CoedgeId| is_wall(&local.faces[local.coedges[local.coedges[coedge].mate].face]);
        if is_wall(face) {
            // An old face may be in a wall's own plane.
            return (face.primitives.len() == 1).then_some(Fate::Wall);
        }
        let Some(rim) = face.loops.iter().position(|walk| walk.coedges.iter().any(is_on_wall)) else {
            return Some(Fate::New(whole.faces.insert(face.clone())));
        };
        let (corner, plane) = (local.corners(face.loops[rim].coedges[0])[0], local.form(face));
        let is_host = |&host: &FaceId| {
            self.old.form(&self.old.faces[host]) == plane
                && certify!(|p| self.old.face_holds(p, host, &corner.enclose(p)?))
        };
        let host = self.hosts.iter().copied().find(is_host)?;
        // A leaf that the edit has taken off this piece may have been on no other.
        let stays = |leaf: &usize| self.leaves.binary_search(leaf).map_or(true, |leaf| face.primitives.contains(&leaf));
        self.old.faces[host].primitives.iter().all(stays).then_some(Fate::Piece(host, rim))
    }
}

type Copies = (SecondaryMap<CoedgeId, CoedgeId>, SecondaryMap<VertexId, VertexId>);

/// Copies the edges that are on no wall, with their coedges and their vertices, and the apexes.
fn copy_edges(local: &Brep, fates: &SecondaryMap<FaceId, Fate>, whole: &mut Brep, first_sheet: usize) -> Copies {
    let face_of = |coedge: CoedgeId| match fates[local.coedges[coedge].face] {
        Fate::Wall => None,
        Fate::Piece(face, _) | Fate::New(face) => Some(face),
    };
    let kept = || local.edges.values().filter(|edge| edge.coedges.iter().all(|&coedge| face_of(coedge).is_some()));
    let (mut coedges, mut vertices): Copies = Default::default();
    let apexes = local.faces.values().flat_map(|face| &face.loops).filter_map(|walk| walk.apex);
    for vertex in kept().flat_map(|edge| edge.ends).flatten().chain(apexes) {
        if !vertices.contains_key(vertex) {
            vertices.insert(vertex, whole.vertices.insert(local.vertices[vertex].clone()));
        }
    }
    for old in kept() {
        let [path, detour] = [&old.path, &old.detour]
            .map(|path| path.iter().map(|&(sheet, half)| (first_sheet + sheet, half)).collect());
        let ends = old.ends.map(|ends| ends.map(|end| vertices[end]));
        let edge = whole.edges.insert(Edge { ends, coedges: Default::default(), path, detour });
        for (&coedge, face) in old.coedges.iter().filter_map(|coedge| Some((coedge, face_of(*coedge)?))) {
            coedges.insert(coedge, whole.coedges.insert(Coedge { edge, face, ..local.coedges[coedge] }));
            whole.edges[edge].coedges.push(coedges[coedge]);
        }
    }
    coedges.iter().for_each(|(old, &new)| whole.coedges[new].mate = coedges[local.coedges[old].mate]);
    (coedges, vertices)
}

fn add_inlay(whole: &mut Brep, host: FaceId, inlay: Inlay) {
    let face = &mut whole.faces[host];
    face.primitives.extend(inlay.holes.primitives.iter().copied());
    face.primitives.sort_unstable();
    face.primitives.dedup();
    face.loops.extend(inlay.holes.loops.iter().map(|walk| Loop {
        halves: Box::default(),
        is_inlaid: true,
        ..walk.clone()
    }));
    if !inlay.holes.loops.is_empty() {
        whole.inlays.entry(host).or_default().push(Arc::new(inlay));
    }
}
