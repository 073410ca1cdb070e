//! The points at which a surface meets its axis at an angle.

use super::{Form, Kind};
use crate::Vec3;

/// A point that is within so many units of where a torus touches its axis is there.
const AT_PINCH: f64 = 1e-6;

impl Form {
    pub(crate) fn apex(&self) -> Option<Vec3> {
        (self.kind == Kind::Cone).then(|| self.origin - self.axis() * self.scales.z)
    }

    /// The point at which a torus touches its axis, from both sides.
    #[inline]
    pub(crate) fn pinch(&self) -> Option<Vec3> {
        let Kind::Torus(tube) = self.kind else { return None };
        (!tube.is_ring() && tube.ring >= tube.width() - 1e-9)
            .then(|| self.place(&(Vec3::z() * (-tube.lean / tube.width()))))
    }

    #[inline]
    pub(crate) fn is_pinched_at(&self, point: &Vec3) -> bool {
        self.pinch().is_some_and(|pinch| self.local_step(&(point - pinch)).norm() <= AT_PINCH)
    }

    /// The point on both sides of which it has a sheet, if there is one.
    pub(crate) fn waist(&self) -> Option<Vec3> {
        self.apex().or_else(|| self.pinch())
    }
}
