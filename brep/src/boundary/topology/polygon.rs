//! Tells what is inside a polygon, from its corners and at any precision.

use std::array::from_fn;

use selvedge_degeneracy::SpacePoint;
use selvedge_kernel::number::vector::{cross, dot};
use selvedge_kernel::number::{Enclosure, Precision, Sign};

use super::{Brep, CoedgeId, Face, FaceId};
use crate::geometry::space::generic_direction;

/// How a ray in a plane leaves some loops.
pub(crate) enum Exit<T> {
    /// It starts outside them.
    Outside,
    /// It starts inside, and first crosses one after this distance, which is in units of no particular length.
    After(T),
}

/// Follows a ray from a point of the plane with this normal. Each precision and each `draw` has another direction.
pub(crate) fn exit_from<'a, P: Precision>(
    p: P,
    draw: u32,
    [normal, point]: [&[P::Real; 3]; 2],
    sides: impl Iterator<Item = [&'a SpacePoint; 2]>,
) -> Option<Exit<P::Real>> {
    let aside = cross(normal, &<[f64; 3]>::from(generic_direction(p.bits() + 31 * draw)).map(|entry| p.exact(entry)));
    let (ahead, mut is_inside, mut nearest) = (cross(normal, &aside), false, None::<P::Real>);
    let offset = |end: &SpacePoint| end.enclose(p).map(|end| from_fn::<_, 3, _>(|i| end[i].sub(&point[i])));
    for [start, end] in sides {
        let (start, end) = (offset(start)?, offset(end)?);
        let (from, to) = (dot(&aside, &start), dot(&aside, &end));
        if from.sign()? != to.sign()? {
            let distance = dot(&ahead, &start).mul(&to).sub(&dot(&ahead, &end).mul(&from)).div(&to.sub(&from))?;
            if distance.sign()? == Sign::Positive {
                is_inside = !is_inside;
                nearest = Some(match nearest {
                    Some(other) if other.below(&distance) => other,
                    Some(other) if !distance.below(&other) => other.hull(&distance),
                    _ => distance,
                });
            }
        }
    }
    Some(nearest.filter(|_| is_inside).map_or(Exit::Outside, Exit::After))
}

impl Brep {
    /// The points at which a coedge of a polygon starts and ends.
    pub(crate) fn corners(&self, coedge: CoedgeId) -> [&SpacePoint; 2] {
        self.ends(coedge).expect("a straight edge has ends").map(|vertex| &self.vertices[vertex].point)
    }

    /// Whether the own loops of a polygon hold a point of its plane, if the enclosures tell.
    pub(super) fn polygon_holds<P: Precision>(&self, p: P, face: &Face, point: &[P::Real; 3]) -> Option<bool> {
        let sides = face.own_loops().flat_map(|walk| &walk.coedges).map(|&coedge| self.corners(coedge));
        let exit = exit_from(p, 0, [&face.support.plane_at(p, point).0, point], sides)?;
        Some(matches!(exit, Exit::After(_)))
    }

    /// A point inside a polygon, if one is found at this precision. Each `draw` gives another.
    pub(crate) fn inside_polygon<P: Precision>(&self, p: P, id: FaceId, draw: u32) -> Option<[P::Real; 3]> {
        let face = &self.faces[id];
        let coedges = &face.loops[0].coedges;
        let [start, end] = self.corners(coedges[draw as usize % coedges.len()]).map(|end| end.enclose(p));
        let (start, end) = start.zip(end)?;
        let (step, (normal, _)) = (from_fn(|i| end[i].sub(&start[i])), face.support.plane_at(p, &start));
        let (left, size) = (cross(&normal, &step), normal.iter().map(Enclosure::log2).max()?);
        let [along, inward] =
            [0.5 + 0.3 * generic_direction(draw).x, if face.facing == Sign::Positive { 0.731 } else { -0.731 }];
        let halvings = (1..).map(|step| step * (step + 1) / 2).take_while(|&halvings| halvings < i64::from(p.bits()));
        halvings.into_iter().find_map(|halvings| {
            let point =
                from_fn(|i| start[i].add(&step[i].scale(along)).add(&left[i].scale(inward).shift(-size - halvings)));
            self.face_holds(p, id, &point)?.then_some(point)
        })
    }
}
