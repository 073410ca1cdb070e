//! How closely each face is followed, and what counts as rounding noise on it.

use slotmap::SecondaryMap;

use super::Detail;
use crate::boundary::topology::{Brep, Face, FaceId};
use crate::derive::track::Tracks;
use crate::geometry::space::Bounds;
use crate::geometry::surface::{Embedding, Outline};

/// The share of a coordinate that may be rounding noise.
const NOISE: f64 = 1e-14;

#[derive(Clone, Copy, Debug)]
pub(super) struct Fineness {
    pub(super) chord: f64,
    pub(super) angle: Option<f64>,
    /// The longest side of a triangle, which may be infinite.
    pub(super) size: f64,
    /// Shapes smaller than this are rounding noise.
    pub(super) floor: f64,
    /// A box with ample room around the part.
    pub(super) room: Bounds,
}

impl Fineness {
    /// `part` gives about the box of a face's part, and its chord. A face that is tiny beside that gets its own floor and
    /// chord, or else its whole outline would be noise.
    pub(super) fn of_faces(
        brep: &Brep,
        tracks: &Tracks,
        Detail { angle, size, .. }: Detail,
        part: impl Fn(FaceId) -> (Bounds, f64),
    ) -> SecondaryMap<FaceId, Self> {
        let around = Bounds::union_of(
            brep.faces.values().map(|face| brep.charted(face).map_or(face.bounds, |charted| charted.sheet.bounds)),
        );
        let (size, reach) = (size.unwrap_or(f64::INFINITY), around.reach());
        let of_face = |face: &Face, (bounds, chord): (Bounds, f64)| {
            let coarsest = (NOISE * reach).max(1e-10 * bounds.diagonal());
            let coedges = face.loops.iter().flat_map(|walk| &walk.coedges);
            let edges = coedges.map(|&coedge| &tracks.edges[brep.coedges[coedge].edge]);
            let outline = Bounds::union_of(edges.map(|track| track.rough_bounds()));
            let own = (100.0 * NOISE * outline.reach()).max(1e-7 * outline.diagonal()).max(1e-4 * coarsest);
            let floor = own.min(coarsest).max(brep.embedding(face).map_or(0.0, noise));
            let chord = chord.min(face.bounds.diagonal()).max(100.0 * floor);
            Self { chord, angle, size, floor, room: bounds.grown(bounds.diagonal()) }
        };
        brep.faces.iter().map(|(id, face)| (id, of_face(face, part(id)))).collect()
    }

    /// What suits two faces.
    pub(super) fn finer(self, other: Self) -> Self {
        Self { chord: self.chord.min(other.chord), floor: self.floor.min(other.floor), ..self }
    }
}

/// A face is laid out in its surface's own coordinates, whose rounding is relative to the whole surface.
fn noise(embedding: &Embedding) -> f64 {
    let ring = if let Outline::Torus(ring, _) = embedding.outline { ring.abs() } else { 1.0 };
    NOISE * embedding.origin.amax().max(embedding.axes.amax() * ring)
}
