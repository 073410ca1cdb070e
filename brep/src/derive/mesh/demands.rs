//! What other faces ask of one face's triangles, so that they do not cross their own.

use crate::geometry::space::{Bounds, BoxTree, Vec3};

#[derive(Default)]
pub(super) struct Demands {
    /// A side whose middle is in one of the boxes may be only so far from the surface.
    limits: Vec<(Bounds, f64)>,
    boxes: Option<Box<BoxTree>>,
    /// Points of the polylines that touch the inside of the face.
    pub(super) posts: Vec<usize>,
}

impl Demands {
    pub(super) fn is_empty(&self) -> bool {
        self.limits.is_empty()
    }

    pub(super) fn tighten(&mut self, limits: impl Iterator<Item = (Bounds, f64)>) {
        self.limits.extend(limits);
        self.boxes = Some(BoxTree::new(self.limits.iter().map(|(bounds, _)| *bounds)).into());
    }

    /// How far from the surface the middle of a side may be, if that is at this point.
    pub(super) fn limit(&self, point: &Vec3) -> f64 {
        let near = self.boxes.iter().flat_map(|boxes| boxes.meeting(&Bounds::of_points([point])));
        near.map(|index| self.limits[index].1).fold(f64::INFINITY, f64::min)
    }
}
