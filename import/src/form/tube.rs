//! The section of a torus, in its scaled coordinates.

use std::f64::consts::PI;

use crate::{Vec2, Vec3};

/// The ellipse `ρ = ring + cos v + lean sin v`, `z = sin v`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tube {
    pub(crate) ring: f64,
    pub(crate) lean: f64,
}

impl Tube {
    /// How far out a point is from the middle of the chord at its height.
    #[inline]
    pub(super) fn offset(&self, rho: f64, z: f64) -> f64 {
        rho - self.ring - self.lean * z
    }

    /// How far it reaches from its centre towards the axis.
    #[inline]
    pub(crate) fn width(&self) -> f64 {
        (1.0 + self.lean * self.lean).sqrt()
    }

    /// Whether it stays clear of the axis.
    #[inline]
    pub(super) fn is_ring(&self) -> bool {
        self.ring > self.width() + 1e-9
    }

    /// The `v` at which it is furthest from the axis.
    pub(super) fn outermost(&self) -> f64 {
        libm::atan(self.lean)
    }

    /// The range of `v`, which ends on the axis unless it is a ring.
    pub(super) fn span(&self) -> [f64; 2] {
        let half = libm::acos((-self.ring / self.width()).clamp(-1.0, 1.0));
        if self.is_ring() { [-PI, PI] } else { [-half, half].map(|end| self.outermost() + end) }
    }

    /// An integral along `v` of the flux of the position about the origin.
    pub(super) fn flux(&self, v: f64) -> f64 {
        let (Self { ring, lean }, (sin, cos)) = (*self, libm::sincos(v));
        (ring * ring + 1.0) * sin + ring * (1.5 * v + 0.5 * sin * cos) + lean * (0.5 * ring * sin * sin - cos)
    }

    /// The points of the torus that may be furthest in a direction. Those on the axis are not numbers if it has none.
    pub(super) fn extremes(&self, direction: &Vec3) -> Vec<Vec3> {
        let outward = direction.xy().try_normalize(1e-12).unwrap_or(Vec2::x());
        let furthest = |side: f64| {
            let pull = side * direction.xy().dot(&outward);
            let [cos, sin] = Vec2::new(pull, pull * self.lean + direction.z).normalize().into();
            let rho = self.ring + cos + self.lean * sin;
            (rho > 0.0).then(|| (outward * (side * rho)).push(sin))
        };
        let (square, middle) = (self.width().powi(2), -self.ring * self.lean);
        let pole = |side: f64| Vec3::z() * ((middle + side * (square - self.ring * self.ring).sqrt()) / square);
        [1.0, -1.0].into_iter().filter_map(furthest).chain([1.0, -1.0].map(pole)).collect()
    }
}
