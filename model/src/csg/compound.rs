//! Solids that a construction has put together from pieces which fit exactly.

use std::sync::Arc;

use rug::Rational;

use super::{Affine, HalfSpace, Outline, Vector};

/// A solid in standard coordinates.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum Stock {
    /// A convex polyhedron. Each face is exactly flat, has a plane of its own, and lists its corners counter-clockwise
    /// from outside, with no three on a line.
    Convex { points: Vec<Vector>, faces: Vec<Vec<u32>> },
    /// The points about which a closed mesh winds.
    Mesh { points: Vec<Vector>, triangles: Vec<[usize; 3]> },
    /// The unit ball.
    Ball,
    /// The hull of the ellipse `x² + weight y² = 1` at height 0, and of `top` times that at height 1. The weight is 1
    /// to 18 digits. It lets a section be exactly a circle that no rational frame fits.
    Frustum { top: Rational, weight: Rational },
    /// A figure at height 0, swept to `taper` times itself at height 1. With a Bézier side, the taper is 1.
    Prism { outline: Arc<Outline>, taper: Rational },
    /// What a figure of lines and arcs has at positive `x`, turned about its `y` axis, which becomes `z`.
    Lathe(Arc<Outline>),
}

/// One piece of a [`Compound`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Piece {
    /// What it is cut from.
    pub stock: Stock,
    /// The invertible map that takes that to its place.
    pub frame: Affine,
    /// The half-spaces that it is cut to there.
    pub cuts: Vec<HalfSpace>,
}

impl Piece {
    /// A piece without cuts.
    pub fn new(stock: Stock, frame: Affine) -> Self {
        Self { stock, frame, cuts: Vec::new() }
    }
}

/// The directions of a plane from the first to the second, counter-clockwise.
pub type Span = [Vector; 2];

/// The points within `tube` of the circle with this `radius` about the `z` axis of a frame. Either may be zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the type's text explains the fields")]
pub struct Round {
    pub frame: Affine,
    pub radius: Rational,
    pub tube: Rational,
    /// The part of the circle that counts, if not all does.
    pub around: Option<Span>,
    /// The same for the tube's section, whose coordinates are the distance from the axis and the height.
    pub across: Option<Span>,
}

/// What a convex solid is the hull of. The ends of each part of a round are among them too.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each field is what it says")]
pub struct Seeds {
    pub points: Vec<Vector>,
    pub rounds: Vec<Round>,
}

/// The union of some pieces. None of its numbers is rounded, and if it has joints then it snaps as a whole.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Compound {
    /// They may overlap.
    pub pieces: Vec<Piece>,
    /// What it is the hull of, if it was made as one.
    pub seeds: Option<Seeds>,
}

impl From<Piece> for Compound {
    fn from(piece: Piece) -> Self {
        Self { pieces: vec![piece], seeds: None }
    }
}
