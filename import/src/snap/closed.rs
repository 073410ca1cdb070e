//! The exact curve along which two tangent surfaces meet, with what parts their faces there.

use selvedge_model::csg::Vector;

use super::system::{Linear, Point};

/// An exact plane with an unknown offset.
pub(super) type Plane = (Vector, Linear);

/// What a contact has become.
pub(super) enum Closed {
    /// A line, with the plane that parts its faces and another plane through it.
    Line([Plane; 2]),
    /// A circle, in a plane that parts its faces.
    Flat(Plane),
    /// A circle, on the cylinder with this point and radius about a surface's axis that does.
    Round(usize, Point, Linear),
    Open,
}
