//! Brings the polylines of some faces to where those can be triangulated, and triangulates them.

use std::collections::BTreeSet;

use slotmap::SecondaryMap;

use super::boundary::Boundary;
use super::fineness::Fineness;
use super::layout::Layout;
use super::polyline::Polylines;
use super::stitching::Patch;
use super::triangulation;
use crate::boundary::topology::{Brep, EdgeId, FaceId};
use crate::derive::track::Tracks;
use crate::{Error, parallel};

/// Rounds of splitting edges for their faces. Polylines that still cross then are untangled, or the face fails.
const MOST_ROUNDS: usize = 40;

pub(super) struct Mesher<'a> {
    pub(super) polylines: Polylines<'a>,
    pub(super) layouts: SecondaryMap<FaceId, Layout<'a>>,
    pub(super) fineness: SecondaryMap<FaceId, Fineness>,
}

impl<'a> Mesher<'a> {
    pub(super) fn new(brep: &'a Brep, tracks: &'a Tracks, fineness: SecondaryMap<FaceId, Fineness>) -> Self {
        let (polylines, faces) = (Polylines::new(brep, tracks, &fineness), Vec::from_iter(brep.faces.keys()));
        let layouts = parallel::map_small(faces.len(), |index| {
            Layout::new(brep, faces[index], &polylines, fineness[faces[index]])
        });
        Self { polylines, layouts: faces.into_iter().zip(layouts).collect(), fineness }
    }

    fn boundary(&self, face: FaceId) -> Boundary<'_> {
        Boundary::new(&self.layouts[face], &self.polylines)
    }

    /// Adds samples to edges, and returns the faces of those that changed.
    pub(super) fn split(&mut self, wishes: impl Iterator<Item = (EdgeId, f64)>) -> BTreeSet<FaceId> {
        let (brep, changed) = (self.polylines.brep, self.polylines.split(wishes));
        changed.iter().flat_map(|&edge| &brep.edges[edge].coedges).map(|&coedge| brep.coedges[coedge].face).collect()
    }

    /// Gives some faces the samples that they need, and then their neighbours. Returns the faces that got any.
    pub(super) fn settle(&mut self, faces: impl Iterator<Item = FaceId>) -> Result<BTreeSet<FaceId>, Error> {
        let (mut pending, mut changed) =
            (Vec::from_iter(faces.filter(|&face| !self.polylines.is_polygon(face))), BTreeSet::new());
        for _ in 0..MOST_ROUNDS {
            let wishes = parallel::map(pending.len(), |index| {
                self.boundary(pending[index]).wanted_splits(self.fineness[pending[index]])
            });
            pending = self.split(wishes.into_iter().flatten()).into_iter().collect();
            changed.extend(&pending);
        }
        match pending.iter().any(|&face| self.boundary(face).strays(self.fineness[face])) {
            true => {
                Err(Error::Failed(format!("an edge is not within the chord after {MOST_ROUNDS} rounds of splitting")))
            }
            false => Ok(changed),
        }
    }

    pub(super) fn fill(&self, faces: &[FaceId]) -> Result<Vec<Patch>, Error> {
        let fill = |index: usize| triangulation::fill(self.boundary(faces[index]), self.fineness[faces[index]]);
        parallel::stage("meshing", faces.len(), fill).into_iter().collect()
    }
}
