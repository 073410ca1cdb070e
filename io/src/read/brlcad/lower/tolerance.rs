//! BRL-CAD's tests of validity. Its distances scale with the tolerance, down to exact equality at 0. Its angles do not.

use rug::Rational;
use selvedge_model::csg::Vector;
use selvedge_model::graph::Fault;

/// Fails with the cause unless a rule holds.
pub fn require(holds: bool, otherwise: &str) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

/// The snapping distance.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance(pub f64);

impl Tolerance {
    /// What becomes of a distance that BRL-CAD uses at its default tolerance of 0.0005 mm.
    pub fn scaled(self, distance: f64) -> f64 {
        distance * (self.0 / 0.0005)
    }

    /// Whether a vector counts as having no length.
    pub fn vanishes(self, vector: &Vector) -> bool {
        shorter(vector, self.scaled(1e-8))
    }

    /// Whether a length counts as more than zero.
    pub fn positive(self, length: &Rational) -> bool {
        length.is_positive() && length.to_f64() >= self.scaled(1e-8)
    }
}

/// Whether a vector is zero, or shorter than `limit`.
pub fn shorter(vector: &Vector, limit: f64) -> bool {
    vector.is_zero() || (limit > 0.0 && length(vector) < limit)
}

/// The length, without the underflow of squaring.
pub fn length(vector: &Vector) -> f64 {
    let rough = vector.to_f64();
    libm::hypot(libm::hypot(rough.x, rough.y), rough.z)
}

/// The cosine of the angle between two vectors, or 0 if one is zero.
pub fn cosine(a: &Vector, b: &Vector) -> f64 {
    a.direction().dot(&b.direction())
}

pub fn perpendicular(a: &Vector, b: &Vector) -> bool {
    cosine(a, b).abs() < 1e-3
}

/// Whether `a <= b`, forgiving the rounding of single precision.
pub fn at_most(a: f64, b: f64) -> bool {
    a <= b + 1e-6 * b.abs()
}
