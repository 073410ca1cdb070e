//! Gives a hyperboloid of two sheets an angle and a radius, in place of the coordinates over which it is a graph.
//!
//! One that is nearly a cone has no smooth parameters otherwise.

use std::ops::Deref;

use crate::space::Vec3;
use crate::surface::{Embedding, Outline};

/// An embedding in the coordinates that rounding uses.
#[derive(Clone)]
pub(super) struct Coordinates(pub(super) Embedding);

impl Deref for Coordinates {
    type Target = Embedding;

    fn deref(&self) -> &Embedding {
        &self.0
    }
}

impl Coordinates {
    fn is_polar(&self) -> bool {
        matches!(self.outline, Outline::TwoSheets(_))
    }

    fn natural(&self, [a, b]: [f64; 2]) -> [f64; 2] {
        if self.is_polar() { [b * a.cos(), b * a.sin()] } else { [a, b] }
    }

    pub(super) fn point(&self, at: [f64; 2]) -> Vec3 {
        self.0.point(self.natural(at))
    }

    pub(super) fn tangents(&self, at: [f64; 2]) -> [Vec3; 2] {
        let ([by_x, by_y], (sin, cos)) = (self.0.tangents(self.natural(at)), at[0].sin_cos());
        if self.is_polar() { [(by_y * cos - by_x * sin) * at[1], by_x * cos + by_y * sin] } else { [by_x, by_y] }
    }

    pub(super) fn locate_beside(&self, point: &Vec3, side: f64) -> [f64; 2] {
        let [a, b] = self.0.locate_beside(point, || side);
        if self.is_polar() { [b.atan2(a), a.hypot(b)] } else { [a, b] }
    }
}
