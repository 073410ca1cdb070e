//! The places along a line between which the tree's value cannot change.

use std::array::from_fn;

use selvedge_kernel::number::vector::dot;
use selvedge_kernel::number::{Enclosure, Precision};

use crate::boundary::rays::{Hit, Rays, sort_by_midpoints};
use crate::geometry::space::{Bounds, Ray, Vec3};
use crate::prepare::scene::{Label, NOTHING, Scene};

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

/// The label of each gap between hits. There is no answer unless each face leaves what the one before has entered.
pub(super) fn sides<T>(rays: &Rays, hits: &[Hit<T>]) -> Option<Vec<Label>> {
    let mut labels = vec![NOTHING];
    for hit in hits {
        let before = labels[labels.len() - 1];
        let [left, entered] = hit.crossing.map_or([before; 2], |crossing| rays.passage(crossing));
        labels.push((left == before).then_some(entered)?);
    }
    (labels[hits.len()] == NOTHING).then_some(labels)
}

/// The gap between hits that a distance is in, if the enclosures tell.
pub(super) fn gap_of<T: Enclosure>(hits: &[Hit<T>], distance: &T) -> Option<usize> {
    let gap = hits.partition_point(|hit| hit.distance.below(distance));
    hits.get(gap).is_none_or(|next| distance.below(&next.distance)).then_some(gap)
}
