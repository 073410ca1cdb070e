//! Finds the plane faces that are near each other, without going through the pairs that share a plane and cannot mate,
//! and the bodies that end near plane faces.

use rustc_hash::FxHashMap;
use selvedge_kernel::meter::checkpoint;
use smallvec::SmallVec;

use super::distance::MOST_TILT;
use crate::geometry::space::{Bounds, BoxTree};
use crate::prepare::draft::{Body, Draft, Role};

/// The faces on one plane that are no joints, as the numbers of their bodies and their own.
struct Plane {
    faces: SmallVec<[[usize; 2]; 1]>,
    bounds: Bounds,
    /// Those of the faces, if there are several.
    boxes: Option<Box<BoxTree>>,
}

impl Plane {
    fn meeting(&self, bounds: &Bounds) -> impl Iterator<Item = [usize; 2]> + use<'_> {
        let near = match &self.boxes {
            Some(boxes) => boxes.meeting(bounds),
            None => (0..usize::from(self.bounds.meets(bounds))).collect(),
        };
        near.into_iter().map(|index| self.faces[index])
    }
}

fn by_plane(draft: &Draft, bounds: impl Fn([usize; 2]) -> Bounds) -> Vec<Plane> {
    let (mut planes, mut numbers) = (Vec::new(), FxHashMap::default());
    for (member, face) in draft.real_faces().map(|member| (member, draft.face(member))) {
        if face.role != Role::Joint && face.surface.as_plane().is_some() {
            let number = *numbers.entry(&face.surface.form).or_insert(planes.len());
            planes.resize_with(planes.len().max(number + 1), || Plane {
                faces: SmallVec::new(),
                bounds: Bounds::EMPTY,
                boxes: None,
            });
            planes[number].faces.push(member);
            planes[number].bounds = planes[number].bounds.union(&bounds(member));
        }
    }
    for plane in planes.iter_mut().filter(|plane| plane.faces.len() > 1) {
        plane.boxes = Some(Box::new(BoxTree::new(plane.faces.iter().map(|&member| bounds(member)))));
    }
    planes
}

/// Hands over the pairs of plane faces whose boxes meet, and whose planes are nearly parallel. Two free faces on one
/// plane are left out.
pub(super) fn plane_pairs(draft: &Draft, bounds: impl Fn([usize; 2]) -> Bounds, mut take: impl FnMut([[usize; 2]; 2])) {
    let planes = by_plane(draft, &bounds);
    let normal =
        |plane: &Plane| draft.face(plane.faces[0]).surface.as_plane().map(|plane| plane.normal).unwrap_or_default();
    let normals: Vec<_> = planes.iter().map(normal).collect();
    let is_fixed = |member: &[usize; 2]| draft.face(*member).role != Role::Free;
    for plane in planes.iter().filter(|plane| plane.faces.len() > 1) {
        for own in plane.faces.iter().copied().filter(is_fixed) {
            checkpoint();
            let others = plane.meeting(&bounds(own)).filter(|other| *other < own || !is_fixed(other));
            others.for_each(|other| take([own.min(other), own.max(other)]));
        }
    }
    let boxes = BoxTree::new(planes.iter().map(|plane| plane.bounds));
    for pair in
        boxes.pairs().filter(|&[a, b]| normals[a].cross(&normals[b]).norm_squared() <= 2.0 * MOST_TILT * MOST_TILT)
    {
        checkpoint();
        let [a, b] = pair.map(|plane| &planes[plane]);
        let (fewer, more) = if a.faces.len() < b.faces.len() { (a, b) } else { (b, a) };
        for own in fewer.meeting(&more.bounds) {
            more.meeting(&bounds(own)).for_each(|other| take([own.min(other), own.max(other)]));
        }
    }
}

/// A body that ends within the tolerance of the plane of a face near it, and has no face on that plane.
pub(super) struct Touch {
    pub(super) flat: [usize; 2],
    pub(super) body: usize,
    /// How far from the plane it ends.
    pub(super) width: f64,
}

pub(super) fn touches(draft: &Draft, bounds: impl Fn([usize; 2]) -> Bounds, tolerance: f64) -> Vec<Touch> {
    let own = |body: &Body| {
        body.extent.as_ref().filter(|_| body.is_intersection()).map_or(Bounds::EMPTY, |extent| extent.bounds)
    };
    let (boxes, mut touches) = (BoxTree::new(draft.bodies.iter().map(own)), Vec::new());
    for plane in by_plane(draft, bounds) {
        checkpoint();
        let surface = &draft.face(plane.faces[0]).surface;
        let width = |body: &Body| {
            let (extent, plane) = body.extent.as_ref().zip(surface.as_plane())?;
            let [low, high] = extent.bare_range(&plane.normal).map(|reach| (reach - plane.offset).abs());
            let rests = || body.faces.iter().any(|face| face.surface.form == surface.form);
            Some(low.min(high)).filter(|&width| width <= tolerance && !rests())
        };
        for body in boxes.meeting(&plane.bounds) {
            if let Some(width) = width(&draft.bodies[body]) {
                touches.extend(plane.meeting(boxes.bounds(body)).map(|flat| Touch { flat, body, width }));
            }
        }
    }
    touches.sort_unstable_by_key(|touch| (touch.flat, touch.body));
    touches
}
