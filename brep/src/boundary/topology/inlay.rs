//! Holes that a later evaluation has made in a plane face. They stay in the chart in which they were found.

use selvedge_kernel::number::Precision;
use smallvec::SmallVec;

use super::{Brep, Face, FaceId, Loop};
use crate::geometry::space::Bounds;

#[derive(Debug)]
pub(crate) struct Inlay {
    /// The holes, as the only loops of a face on their own sheet.
    pub(crate) holes: Face,
    /// The cells of that sheet that are not in them.
    pub(crate) outside: SmallVec<[usize; 4]>,
}

/// A face without its inlaid holes, or the holes of one of its inlays.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    pub(crate) id: FaceId,
    pub(crate) face: &'a Face,
    pub(crate) is_holes: bool,
}

impl Face {
    /// The loops that are on its own support.
    pub(crate) fn own_loops(&self) -> impl Iterator<Item = &Loop> + Clone {
        self.loops.iter().filter(|walk| !walk.is_inlaid)
    }
}

impl Brep {
    pub(crate) fn own_part(&self, id: FaceId) -> Part<'_> {
        Part { id, face: &self.faces[id], is_holes: false }
    }

    pub(crate) fn inlaid_parts(&self, id: FaceId) -> impl Iterator<Item = Part<'_>> {
        self.inlays.get(&id).into_iter().flatten().map(move |inlay| Part { id, face: &inlay.holes, is_holes: true })
    }

    /// Whether a point of a face's plane is in an inlaid hole, if the enclosures tell.
    pub(crate) fn is_cut_out<P: Precision>(&self, p: P, id: FaceId, point: &[P::Real; 3]) -> Option<bool> {
        for inlay in
            self.inlays.get(&id).into_iter().flatten().filter(|inlay| inlay.holes.bounds.meets(&Bounds::around(point)))
        {
            let charted = &self.sheets[inlay.holes.sheet()];
            if !inlay.outside.contains(&charted.cell_at(p, &charted.sheet.chart.invert(p, point)??)?) {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Whether a face holds a point of its surface, if the enclosures tell.
    pub(crate) fn face_holds<P: Precision>(&self, p: P, id: FaceId, point: &[P::Real; 3]) -> Option<bool> {
        let is_within = match self.charted(&self.faces[id]) {
            Some(charted) => match charted.sheet.chart.invert(p, point)? {
                Some(at) => charted.face_at(p, &at)? == Some(id),
                None => false,
            },
            None => self.polygon_holds(p, &self.faces[id], point)?,
        };
        Some(is_within && !self.is_cut_out(p, id, point)?)
    }
}
