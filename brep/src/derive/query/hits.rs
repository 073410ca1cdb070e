//! Finds where a line goes into and out of the interior of a solid.

use std::array::from_fn;

use selvedge_kernel::attempt;
use selvedge_kernel::number::{Bits, Enclosure, Precision};

use crate::boundary::rays::Rays;
use crate::boundary::topology::{Brep, FaceId};
use crate::geometry::space::{Bounds, Vec3, generic_direction};

/// A stretch of a line that is in the material: at each end, the multiple of its direction, and the face.
pub type Passage = [(f64, FaceId); 2];

/// The passages of the line through the sum of two points, unless it touches a surface or meets an edge.
fn passages<P: Precision>(p: P, rays: &Rays, [origin, aside]: [&Vec3; 2], direction: &Vec3) -> Option<Vec<Passage>> {
    let hits = rays.cast(p, &from_fn(|i| p.exact(origin[i]).add(&p.exact(aside[i]))), direction)?;
    let mut crossings = Vec::new();
    for hit in hits {
        let distance = hit.distance.to_interval();
        let is_sharp = p.bits() > 64 || distance.radius() <= 1e-13 * distance.mid().abs();
        crossings.extend(is_sharp.then_some(hit.crossing)?.map(|crossing| (distance.mid(), crossing.face)));
    }
    Some(crossings.as_chunks().0.into())
}

impl Brep {
    /// The passages of a whole line, in order. Its direction has unit length.
    ///
    /// Where the line meets an edge or grazes a face, they are what two lines have in common that pass it on opposite
    /// sides, about 1e-13 of the solid's size away.
    pub fn passages(&self, origin: &Vec3, direction: &Vec3) -> Vec<Passage> {
        let rays = Rays::through_faces(self, 4, self.faces.keys());
        if let Some(found) = attempt!(|p| passages(p, &rays, [origin, &Vec3::zeros()], direction)) {
            return found;
        }
        let bounds = Bounds::union_of(self.faces.values().map(|face| face.bounds));
        let size = bounds.diagonal() + (bounds.centre() - origin).norm();
        let [first, second] = Bits::escalate(|p| {
            let aside = generic_direction(p.0).cross(direction).normalize() * (1e-13 * size);
            let tilt = generic_direction(p.0 + 50) * 2e-15;
            let [first, second] =
                [1.0, -1.0].map(|sign| passages(p, &rays, [origin, &(aside * sign)], &(direction + tilt * sign)));
            Some([first?, second?])
        });
        // A line that grazes a cavity leaves it again after the root of its distance.
        let [first, second] = [first, second].map(|mut all: Vec<Passage>| {
            all.dedup_by(|later, earlier| {
                let is_one = later[0].1 == earlier[1].1 && later[0].0 - earlier[1].0 < 1e-5 * size;
                earlier[1] = if is_one { later[1] } else { earlier[1] };
                is_one
            });
            all
        });
        let end = |a: (f64, FaceId), b: (f64, FaceId), is_later: bool| match (a.0 - b.0).abs() < 1e-10 * size {
            true => (0.5 * (a.0 + b.0), a.1),
            false if (a.0 > b.0) == is_later => a,
            false => b,
        };
        let common = first.iter().flat_map(|a| second.iter().map(|b| [end(a[0], b[0], true), end(a[1], b[1], false)]));
        common.filter(|[start, end]| end.0 - start.0 > 1e-11 * size).collect()
    }
}
