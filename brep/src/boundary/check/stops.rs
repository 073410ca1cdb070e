//! The places along a line between which the tree's value cannot change.

use std::array::from_fn;

use selvedge_kernel::number::vector::dot;
use selvedge_kernel::number::{Enclosure, Precision};

use crate::boundary::rays::{Hit, sort_by_midpoints};
use crate::geometry::space::{Bounds, Ray, Vec3};
use crate::prepare::scene::Scene;

/// The distances of some hits, and those at which their line may cross a polygon of any body, which need not be a face.
/// They rise, and those that cannot be told apart are one.
pub(super) fn stops<P: Precision>(
    p: P,
    scene: &Scene,
    origin: &[P::Real; 3],
    direction: &Vec3,
    hits: &[Hit<P::Real>],
) -> Vec<P::Real> {
    let (from, step) = (Bounds::around(origin), from_fn(|i| p.exact(direction[i])));
    let line = Ray::new(from, direction, f64::NEG_INFINITY);
    let mut stops: Vec<_> = hits.iter().map(|hit| hit.distance.clone()).collect();
    for body in
        scene.bodies.iter().filter(|body| body.extent.as_ref().is_none_or(|extent| line.may_meet(&extent.bounds)))
    {
        if let Some(mesh) = body.mesh() {
            stops.extend(mesh.shape.boxes().passing(|bounds| line.may_meet(bounds)).into_iter().filter_map(
                |triangle| {
                    let [corner, normal] = mesh.shape.frame(p, triangle);
                    let distance = dot(&normal, &from_fn(|i| corner[i].sub(&origin[i]))).div(&dot(&normal, &step))?;
                    let point = from_fn(|i| origin[i].add(&step[i].mul(&distance)));
                    Bounds::around(&point).meets(&mesh.shape.bounds(triangle)).then_some(distance)
                },
            ));
        }
        for patch in body.patches.iter().filter(|patch| !patch.rim.is_empty() && line.may_meet(patch.bounds())) {
            let form = &patch.geometry.form;
            stops.extend(form.value(p, origin).neg().div(&dot(&form.gradient(p, origin), &step)));
        }
    }
    sort_by_midpoints(p, &mut stops, |stop| stop);
    stops.dedup_by(|later, earlier| {
        let is_one = later.meets(earlier);
        if is_one {
            *earlier = earlier.hull(later);
        }
        is_one
    });
    stops
}

/// For each gap between hits, whether it is in the solid. There is no answer unless they enter and leave in turn.
pub(super) fn sides<T>(hits: &[Hit<T>]) -> Option<Vec<bool>> {
    let mut inside = vec![false];
    for hit in hits {
        let before = inside[inside.len() - 1];
        hit.crossing.is_none_or(|crossing| crossing.enters != before).then_some(())?;
        inside.push(before ^ hit.crossing.is_some());
    }
    (!inside[hits.len()]).then_some(inside)
}

/// The gap between hits that a distance is in, if the enclosures tell.
pub(super) fn gap_of<T: Enclosure>(hits: &[Hit<T>], distance: &T) -> Option<usize> {
    let gap = hits.partition_point(|hit| hit.distance.below(distance));
    hits.get(gap).is_none_or(|next| distance.below(&next.distance)).then_some(gap)
}
