//! Finds the edges of the faces on planes that no curved surface comes near, with no chart and no arrangement.
//!
//! Such an edge lies where two polygons cross, or along a side of one. Each of those segments is cut where another
//! polygon touches it, and the tree's value all round one point of each piece tells which faces it has. That is the
//! question that a sheet asks of its arcs, but here one answer serves all the planes through the piece.

mod candidates;
mod classify;
mod pieces;
mod planes;
mod spot;
mod untouched;

pub(crate) use planes::Planes;
use selvedge_kernel::number::Sign;
use smallvec::SmallVec;
pub(crate) use spot::{Place, Spot};
pub(crate) use untouched::Untouched;

use crate::prepare::scene::Between;

/// A face along one side of a piece, and one leaf that has a patch there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Wing {
    /// A surface of the scene, or after those a facet of untouched triangles.
    pub(crate) support: u32,
    /// The sign of the plane's form on the outside.
    pub(crate) facing: Sign,
    pub(crate) between: Between,
    /// Whether the face is on the piece's left, seen from outside.
    pub(crate) forward: bool,
    pub(crate) leaf: u32,
}

/// The leaf of the horizon.
pub(crate) const NO_LEAF: u32 = u32::MAX;

/// Sorted, and only those on planes that have no chart.
pub(crate) type Wings = SmallVec<[Wing; 2]>;

impl Wing {
    /// What it has in common with the wings of the other leaves on the same face.
    pub(crate) fn face(&self) -> (u32, Sign, Between, bool) {
        (self.support, self.facing, self.between, self.forward)
    }
}

/// What a piece is to its faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// An edge that only its own bodies come near.
    Lone,
    /// An edge that other bodies come near.
    Crowded,
    /// An edge that also has a face on a charted plane.
    Shared,
    /// It is inside one face, and only tells of the leaves that are there.
    Inner,
}

/// A straight segment that has the same faces all along.
pub(crate) struct Piece {
    pub(crate) ends: [Spot; 2],
    /// Two distinct planes that hold it.
    pub(crate) planes: [u32; 2],
    pub(crate) wings: Wings,
    pub(crate) kind: Kind,
}
