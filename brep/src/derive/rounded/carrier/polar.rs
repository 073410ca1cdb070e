//! Gives a hyperboloid of two sheets that is nearly a cone an angle and a radius, in place of the coordinates over which
//! it is a graph. It has no smooth parameters otherwise.

use std::ops::Deref;

use crate::derive::track::Station;
use crate::geometry::space::Vec3;
use crate::geometry::surface::{Embedding, Outline};

/// The height of a face's edges above the asymptotes' apex, as a multiple of that of the vertex.
const NEARLY_A_CONE: f64 = 5.0;

/// An embedding in the coordinates that rounding uses.
#[derive(Clone)]
pub(super) struct Coordinates {
    embedding: Embedding,
    pub(super) is_polar: bool,
}

impl Deref for Coordinates {
    type Target = Embedding;

    fn deref(&self) -> &Embedding {
        &self.embedding
    }
}

impl Coordinates {
    pub(super) fn new(embedding: Embedding, boundary: &[&[Station]]) -> Self {
        let is_far = |(_, point): &Station| embedding.to_canonical(point).z > NEARLY_A_CONE;
        let is_polar =
            matches!(embedding.outline, Outline::TwoSheets(_)) && boundary.iter().copied().flatten().any(is_far);
        Self { embedding, is_polar }
    }

    fn natural(&self, [a, b]: [f64; 2]) -> [f64; 2] {
        if self.is_polar { [b * a.cos(), b * a.sin()] } else { [a, b] }
    }

    pub(super) fn point(&self, at: [f64; 2]) -> Vec3 {
        self.embedding.point(self.natural(at))
    }

    pub(super) fn tangents(&self, at: [f64; 2]) -> [Vec3; 2] {
        let ([by_x, by_y], (sin, cos)) = (self.embedding.tangents(self.natural(at)), at[0].sin_cos());
        if self.is_polar { [(by_y * cos - by_x * sin) * at[1], by_x * cos + by_y * sin] } else { [by_x, by_y] }
    }

    pub(super) fn locate_beside(&self, point: &Vec3, side: f64) -> [f64; 2] {
        let [a, b] = self.embedding.locate_beside(point, || side);
        if self.is_polar { [b.atan2(a), a.hypot(b)] } else { [a, b] }
    }
}
