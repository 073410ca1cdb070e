//! One side of a plane.

use rug::Rational;

use super::Vector;

/// The points `p` with `normal · p <= offset`. The normal is not zero, and need not be a unit vector.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct HalfSpace {
    /// Points out of the solid.
    pub normal: Vector,
    /// The value of `normal · p` on the plane.
    pub offset: Rational,
}
