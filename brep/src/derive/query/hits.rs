//! Finds where a line goes into and out of the interior of a solid.

use std::array::from_fn;

use selvedge_kernel::attempt;
use selvedge_kernel::number::{Bits, Enclosure, Precision};

use crate::boundary::rays::Rays;
use crate::boundary::topology::{Brep, FaceId};
use crate::geometry::space::{Bounds, Vec3, generic_direction};

/// How many times further away a line is passed again, to see which gaps grow.
const WIDER: f64 = 64.0;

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

/// What two lines have in common.
fn common([first, second]: &[Vec<Passage>; 2], size: f64) -> Vec<Passage> {
    let end = |a: (f64, FaceId), b: (f64, FaceId), is_later: bool| match (a.0 - b.0).abs() < 1e-10 * size {
        true => (0.5 * (a.0 + b.0), a.1),
        false if (a.0 > b.0) == is_later => a,
        false => b,
    };
    let all = first.iter().flat_map(|a| second.iter().map(|b| [end(a[0], b[0], true), end(a[1], b[1], false)]));
    all.filter(|[start, end]| end.0 - start.0 > 1e-11 * size).collect()
}

/// Whether a short gap is only where the line touches the boundary. Such a gap grows with a root of the distance at which
/// the line is passed, and a real one keeps its length. `wider` has the passages at [`WIDER`] times that distance.
fn is_touch([start, end]: [f64; 2], wider: &[Passage]) -> bool {
    let (middle, length) = (0.5 * (start + end), end - start);
    let mut gaps = wider.windows(2).map(|pair| pair[0][1].0..pair[1][0].0);
    gaps.any(|gap| gap.contains(&middle) && (1.5..2.0 * WIDER).contains(&((gap.end - gap.start) / length)))
}

impl Brep {
    /// The passages of a whole line, in order. Its direction has unit length.
    ///
    /// Where the line meets an edge or grazes a face, but for rounding, they are what two lines have in common that pass it
    /// on opposite sides, about 1e-13 of the solid's size away.
    pub fn passages(&self, origin: &Vec3, direction: &Vec3) -> Vec<Passage> {
        let rays = Rays::through_faces(self, 4, self.faces.keys());
        let bounds = Bounds::union_of(self.faces.values().map(|face| face.bounds));
        let size = bounds.diagonal() + (bounds.centre() - origin).norm();
        let beside = |draw: u32, times: f64| {
            let aside = generic_direction(draw).cross(direction).normalize() * (1e-13 * size * times);
            (aside, direction + generic_direction(draw + 50) * (2e-15 * times))
        };
        let is_stable = |own: &Vec<Passage>| {
            [1.0, -1.0].map(|sign| beside(0, sign)).iter().all(|(aside, direction)| {
                attempt!(|p| passages(p, &rays, [origin, aside], direction)).is_some_and(|other| {
                    let mut ends = own.as_flattened().iter().zip(other.as_flattened());
                    own.len() == other.len() && ends.all(|(a, b)| (a.0 - b.0).abs() < 1e-6 * size)
                })
            })
        };
        if let Some(found) = attempt!(|p| passages(p, &rays, [origin, &Vec3::zeros()], direction)).filter(is_stable) {
            return found;
        }
        let [mut found, wider] = Bits::escalate(|p| {
            let line = |times: f64| {
                let (aside, direction) = beside(p.0, times);
                passages(p, &rays, [origin, &aside], &direction)
            };
            let pair = |times: f64| Some(common(&[line(times)?, line(-times)?], size));
            Some([pair(1.0)?, pair(WIDER)?])
        });
        found.dedup_by(|later, earlier| {
            let (gap, length) = ([earlier[1].0, later[0].0], later[0].0 - earlier[1].0);
            let is_one = length <= 1e-11 * size || (length < 1e-2 * size && is_touch(gap, &wider));
            earlier[1] = if is_one { later[1] } else { earlier[1] };
            is_one
        });
        found
    }
}
