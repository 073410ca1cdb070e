//! Triangles that know what is on their two sides.

use rustc_hash::FxHashSet;
use selvedge_kernel::meter::checkpoint;

use crate::boundary::topology::FaceId;
use crate::geometry::space::{Bounds, BoxTree, Vec3};
use crate::parallel;

/// Stands for the lump on a side that has none.
pub(super) const OUTSIDE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct Triangle {
    pub(super) corners: [u32; 3],
    pub(super) face: FaceId,
    /// The triangle of the face that it is, or is a piece of.
    pub(super) source: u32,
    /// The lumps behind and before it. The first has the lower number.
    pub(super) sides: [u32; 2],
}

impl Triangle {
    pub(super) fn has_any(&self, points: &FxHashSet<u32>) -> bool {
        self.corners.iter().any(|corner| points.contains(corner))
    }

    pub(super) fn edges(&self) -> [[u32; 2]; 3] {
        let [a, b, c] = self.corners;
        [[a, b], [b, c], [c, a]]
    }
}

/// The triangles of each lump form closed surfaces.
#[derive(Clone)]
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

    /// Gathers what a test finds in each pair of triangles whose boxes are within a margin, and of which one is suspect.
    pub(super) fn test_pairs<T: Send>(
        &self,
        is_suspect: impl Fn(&Triangle) -> bool + Sync,
        margin: f64,
        test: impl Fn([usize; 2], &mut Vec<T>) + Sync,
    ) -> Vec<T> {
        let suspects = Vec::from_iter((0..self.triangles.len()).filter(|&own| is_suspect(&self.triangles[own])));
        let boxes = BoxTree::new(suspects.iter().map(|&own| self.bounds(own).grown(margin)));
        parallel::gather(self.triangles.len(), 512, |triangles, found| {
            checkpoint();
            for own in triangles {
                let near = boxes.meeting(&self.bounds(own));
                let last = if near.is_empty() || is_suspect(&self.triangles[own]) { own } else { usize::MAX };
                near.into_iter()
                    .map(|index| suspects[index])
                    .take_while(|&other| other <= last)
                    .for_each(|other| test([other, own], found));
            }
        })
    }

    pub(super) fn bounds(&self, triangle: usize) -> Bounds {
        Bounds::of_points(&self.corners(triangle))
    }
}
