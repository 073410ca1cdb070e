//! The tree of boxes, for the crates above this one.

use super::{Bounds, BoxTree, Ray, Vec3};

/// A fixed list of boxes.
#[derive(Debug)]
pub struct Boxes(BoxTree);

impl Boxes {
    /// Each is given by its least and its greatest corner.
    pub fn new(boxes: impl IntoIterator<Item = [Vec3; 2]>) -> Self {
        Self(BoxTree::new(boxes.into_iter().map(|[low, high]| Bounds { low: low.into(), high: high.into() })))
    }

    /// Those that meet a box, in order.
    pub fn meeting(&self, [low, high]: [Vec3; 2]) -> impl Iterator<Item = usize> + use<> {
        self.0.meeting(&Bounds { low: low.into(), high: high.into() }).into_iter()
    }

    /// Those that meet the cube about a ball, in order.
    pub fn near(&self, centre: &Vec3, radius: f64) -> impl Iterator<Item = usize> + use<> {
        self.meeting([centre.add_scalar(-radius), centre.add_scalar(radius)])
    }

    /// Those that a ray may meet. No coordinate of its direction is zero.
    pub fn along(&self, origin: &Vec3, direction: &Vec3) -> impl Iterator<Item = usize> + use<> {
        let ray = Ray::new(Bounds::of_points([origin]), direction, 0.0);
        self.0.passing(|bounds| ray.may_meet(bounds)).into_iter()
    }
}
