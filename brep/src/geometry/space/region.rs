//! Boxes that also know how far they are from a focus, which tells concentric things apart.

use nalgebra::Vector4;

use super::Bounds;
use super::box_tree::Volume;

/// A closed range of distances from the nearest focus of a part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ring {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

/// The points of a box that are in a ring.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Region {
    pub(crate) bounds: Bounds,
    pub(crate) ring: Ring,
}

impl Ring {
    pub(crate) const ALL: Self = Self { low: -1e300, high: 1e300 };
    const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };

    pub(crate) fn intersection(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }
}

impl From<Bounds> for Region {
    fn from(bounds: Bounds) -> Self {
        Self { bounds, ring: Ring::ALL }
    }
}

impl Region {
    pub(crate) fn intersection(&self, other: &Self) -> Self {
        let common = Self { bounds: self.bounds.intersection(&other.bounds), ring: self.ring.intersection(other.ring) };
        if common.is_empty() { Self::EMPTY } else { common }
    }

    /// No distance from a focus changes faster than a point moves.
    pub(crate) fn grown(&self, margin: f64) -> Self {
        Self {
            bounds: self.bounds.grown(margin),
            ring: Ring { low: self.ring.low - margin, high: self.ring.high + margin },
        }
    }

    pub(crate) fn contains(&self, other: &Self) -> bool {
        self.bounds.contains(&other.bounds) && self.ring.low <= other.ring.low && other.ring.high <= self.ring.high
    }
}

impl Volume for Region {
    const EMPTY: Self = Self { bounds: Bounds::EMPTY, ring: Ring::EMPTY };

    fn is_empty(&self) -> bool {
        self.bounds.is_empty() || self.ring.low > self.ring.high
    }

    fn union(&self, other: &Self) -> Self {
        let ring = Ring { low: self.ring.low.min(other.ring.low), high: self.ring.high.max(other.ring.high) };
        Self { bounds: self.bounds.union(&other.bounds), ring }
    }

    #[inline]
    fn meets(&self, other: &Self) -> bool {
        self.bounds.meets(&other.bounds) & (self.ring.low <= other.ring.high) & (other.ring.low <= self.ring.high)
    }

    fn place(&self) -> Vector4<f64> {
        let middle = 0.5 * (self.ring.low + self.ring.high);
        self.bounds.centre().push(if middle.abs() < 1e200 { middle } else { 0.0 })
    }
}
