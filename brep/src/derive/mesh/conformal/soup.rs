//! Triangles that know what is on their two sides.

use crate::boundary::topology::FaceId;
use crate::geometry::space::{Bounds, Vec3};

/// Stands for the lump on a side that has none.
pub(super) const OUTSIDE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct Triangle {
    pub(super) corners: [u32; 3],
    pub(super) face: FaceId,
    /// The lumps behind and before it. The first has the lower number.
    pub(super) sides: [u32; 2],
}

impl Triangle {
    pub(super) fn edges(&self) -> [[u32; 2]; 3] {
        let [a, b, c] = self.corners;
        [[a, b], [b, c], [c, a]]
    }
}

/// The triangles of each lump form closed surfaces.
pub(super) struct Soup {
    pub(super) points: Vec<Vec3>,
    pub(super) triangles: Vec<Triangle>,
}

pub(super) fn unordered([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl Soup {
    pub(super) fn point(&self, number: u32) -> &Vec3 {
        &self.points[number as usize]
    }

    pub(super) fn corners(&self, triangle: usize) -> [Vec3; 3] {
        self.triangles[triangle].corners.map(|corner| *self.point(corner))
    }

    pub(super) fn bounds(&self, triangle: usize) -> Bounds {
        Bounds::of_points(&self.corners(triangle))
    }
}
