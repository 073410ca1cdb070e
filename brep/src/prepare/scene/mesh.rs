//! Decides what is inside a closed mesh, from the triangles that a ray crosses: by their parity, or by their sum
//! with signs.
//!
//! The ray starts beside the probe's curve and beside its surface, so it may start on triangles and on their edges.
//! Each triangle is a prism along the ray, cut by the triangle's plane. The probe knows its sign on that plane, and
//! a wall of the prism that holds the curve is decided by the direction that leads away from the curve.

use std::array::from_fn;
use std::sync::Arc;

use selvedge_kernel::number::vector::{cross, dot};
use selvedge_kernel::number::{Double, Enclosure, Interval, Precision, Sign, only};
use smallvec::SmallVec;

use super::passage::Passage;
use super::{Patch, Probe, Truth};
use crate::csg::Vector;
use crate::geometry::space::{Bounds, Ray, Vec3, generic_direction};
use crate::geometry::triangles::Triangles;
use crate::prepare::draft::{self, Fill};

#[derive(Debug)]
pub(crate) struct Mesh {
    pub(crate) shape: Arc<Triangles>,
    pub(super) fill: Fill,
    /// The triangle of each patch, whose outward normal follows the order of the corners.
    triangles: Vec<u32>,
    /// The patch of each triangle, or a number that is too large.
    patches: Vec<u32>,
    pub(crate) passage: Passage,
}

/// The probe's side of the wall through one edge.
enum Wall {
    Known(Truth),
    /// The probe is on the wall, or too near to tell.
    Doubtful([u32; 2]),
}

fn difference<T: Enclosure>(a: &[T; 3], b: &[T; 3]) -> [T; 3] {
    from_fn(|i| a[i].sub(&b[i]))
}

impl Mesh {
    pub(super) fn new(draft::Mesh { shape, fill, exposed }: draft::Mesh, passage: Passage) -> Self {
        let mut patches = vec![u32::MAX; shape.len()];
        exposed.iter().zip(0..).for_each(|(&triangle, patch)| patches[triangle as usize] = patch);
        Self { shape, fill, triangles: exposed, patches, passage }
    }

    pub(crate) fn triangle(&self, patch: &Patch) -> usize {
        self.triangles[patch.index as usize] as usize
    }

    /// The one of the body's patches that a triangle has, if it has one.
    pub(crate) fn patch<'a>(&self, triangle: usize, patches: &'a [Patch]) -> Option<&'a Patch> {
        patches.get(self.patches[triangle] as usize)
    }

    pub(super) fn patches_near<'a>(&self, bounds: &Bounds, patches: &'a [Patch]) -> impl Iterator<Item = &'a Patch> {
        self.shape.boxes().meeting(bounds).into_iter().filter_map(|triangle| self.patch(triangle, patches))
    }

    fn exact(&self, point: u32) -> &Vector {
        &self.shape.points[point as usize]
    }

    fn edges(&self, triangle: usize) -> [[u32; 2]; 3] {
        let [a, b, c] = self.shape.corners[triangle];
        [[a, b], [b, c], [c, a]]
    }

    pub(super) fn may_touch(&self, patch: &Patch, point: &[Interval; 3]) -> bool {
        let Some(plane) = patch.geometry.as_plane() else { return true };
        self.edges(self.triangle(patch)).into_iter().all(|edge| {
            let [start, end] = edge.map(|end| self.shape.enclosed(end));
            let inward = cross(&from_fn(|i| plane.rough[i]), &difference(&end, &start));
            dot(&inward, &difference(point, &start)).sign() != Some(Sign::Negative)
        })
    }

    /// Looks for a plane through the common corner that has one triangle on one side and none of the other.
    pub(super) fn share_only_a_corner(&self, patches: [&Patch; 2]) -> bool {
        let corners = patches.map(|patch| self.shape.corners[self.triangle(patch)]);
        let Some(common) = only(corners[0].into_iter().filter(|corner| corners[1].contains(corner))) else {
            return false;
        };
        let spokes = corners.map(|corners| {
            let first = corners.iter().position(|&corner| corner == common).unwrap_or(0);
            [1, 2]
                .map(|step| difference(&self.shape.enclosed(corners[(first + step) % 3]), &self.shape.enclosed(common)))
        });
        let side = |normal: &[Interval; 3], [a, b]: &[[Interval; 3]; 2]| {
            dot(normal, a).sign().filter(|&sign| dot(normal, b).sign() == Some(sign))
        };
        let is_beside = |own: usize| {
            patches[own]
                .geometry
                .as_plane()
                .is_some_and(|plane| side(&from_fn(|i| plane.rough[i]), &spokes[1 - own]).is_some())
        };
        is_beside(0) || is_beside(1) || {
            let units = spokes.map(|pair| pair.map(|spoke| Vec3::from(spoke.map(Interval::mid)).normalize()));
            let separates = |normal: Vec3| {
                let normal = <[f64; 3]>::from(normal).map(Interval::exact);
                side(&normal, &spokes[0]).is_some_and(|sign| side(&normal, &spokes[1]) == Some(-sign))
            };
            units[0].iter().any(|own| units[1].iter().any(|other| separates(own - other)))
        }
    }

    pub(super) fn contains<P: Precision>(&self, probe: &Probe<P>, patches: &[Patch]) -> Truth {
        let ray = Ray::new(probe.bounds, &ray_of(probe), 0.0);
        let met = self.shape.boxes().passing(|bounds| ray.may_meet(bounds));
        self.count(probe, patches, &met, true)
    }

    pub(super) fn contains_without_boxes<P: Precision>(&self, probe: &Probe<P>, patches: &[Patch]) -> Truth {
        self.count(probe, patches, &self.shape.near_line(&probe.bounds, &ray_of(probe)), true)
    }

    /// On which sides of its curve the probe is over some triangles, in whose one plane it is.
    pub(super) fn under<P: Precision>(
        &self,
        probe: &Probe<P>,
        patches: &[Patch],
        is_meant: impl Fn(&Patch) -> bool,
    ) -> Truth {
        let mut near = self.shape.boxes().meeting(&probe.bounds);
        near.retain(|&mut triangle| self.patch(triangle, patches).is_some_and(&is_meant));
        self.count(probe, patches, &near, false)
    }

    /// Whether the prisms that hold the probe fail to cancel, where `cut` limits each to the side from which the ray hits.
    fn count<P: Precision>(&self, probe: &Probe<P>, patches: &[Patch], triangles: &[usize], cut: bool) -> Truth {
        let ray: [_; 3] = <[f64; 3]>::from(ray_of(probe)).map(|component| probe.p.exact(component));
        let mut prisms: SmallVec<[_; 8]> = SmallVec::new();
        for &triangle in triangles {
            let Some((forward, ahead)) = self.aspect(probe, &ray, triangle, patches) else { return Truth::UNKNOWN };
            let ahead = if cut { ahead } else { Truth::TRUE };
            if ahead != Truth::FALSE {
                let walls = self
                    .edges(triangle)
                    .map(|[a, b]| self.wall(probe, &ray, if forward { [a, b] } else { [b, a] }, patches));
                if !walls.iter().any(|wall| matches!(wall, Wall::Known(Truth::FALSE))) {
                    prisms.push((ahead, walls, forward));
                }
            }
        }
        // A line between coplanar triangles has the same on both sides, so it need not be decided.
        let mut doubts = prisms.iter().flat_map(|(_, walls, _)| walls).filter_map(|wall| match wall {
            Wall::Doubtful(edge) => Some(*edge),
            Wall::Known(_) => None,
        });
        let line = doubts.next();
        let assuming = |left: bool| {
            let side = |wall: &Wall| match wall {
                Wall::Known(truth) => *truth,
                Wall::Doubtful(edge) => {
                    Truth::everywhere(line.and_then(|line| self.runs_along(*edge, line)).map(|same| same == left))
                }
            };
            let crossings = prisms
                .iter()
                .map(|(ahead, walls, forward)| (walls.iter().map(side).fold(*ahead, |all, side| all & side), *forward));
            match self.fill {
                Fill::Parity => crossings.fold(Truth::FALSE, |parity, (crossed, _)| parity ^ crossed),
                Fill::Winding => Truth::unbalanced(crossings),
            }
        };
        if line.is_some() { assuming(true).either(assuming(false)) } else { assuming(true) }
    }

    /// Whether the ray goes the way of a triangle's normal, and where the probe has the triangle's plane ahead of it.
    fn aspect<P: Precision>(
        &self,
        probe: &Probe<P>,
        ray: &[P::Real; 3],
        triangle: usize,
        patches: &[Patch],
    ) -> Option<(bool, Truth)> {
        let Some(patch) = self.patch(triangle, patches) else {
            let [corner, normal] = self.shape.frame(probe.p, triangle);
            let (slope, height) = (dot(&normal, ray).sign()?, dot(&normal, &difference(&probe.point, &corner)).sign());
            return Some((slope == Sign::Positive, Truth::everywhere(height.map(|height| height != slope))));
        };
        let slope = dot(&patch.geometry.form.gradient(probe.p, &probe.point), ray).sign()?;
        Some((slope == patch.geometry.outside, probe.has_sign(patch.surface, -slope)))
    }

    /// Whether the probe is to the left of an edge, seen against the ray.
    fn wall<P: Precision>(&self, probe: &Probe<P>, ray: &[P::Real; 3], edge: [u32; 2], patches: &[Patch]) -> Wall {
        let [start, end] = edge.map(|index| self.shape.point(probe.p, index));
        let inward = cross(ray, &difference(&end, &start));
        if let Some(sign) = dot(&inward, &difference(&probe.point, &start)).sign() {
            return Wall::Known(Truth::everywhere(Some(sign == Sign::Positive)));
        }
        // The probe is on the edge's line if two distinct planes hold both.
        let mut planes: SmallVec<[&Patch; 8]> = self.patches_near(&probe.bounds, patches).collect();
        planes.retain(|patch| probe.is_on(patch.surface) && self.holds_edge(patch, edge));
        let is_on_line = |apex: &Vector| (apex - self.exact(edge[0])).cross(&(apex - self.exact(edge[1]))).is_zero();
        let is_known =
            planes.iter().any(|patch| patch.surface != planes[0].surface) || probe.apex.is_some_and(is_on_line);
        let is_along = |axis: &Vector| axis.cross(&(self.exact(edge[1]) - self.exact(edge[0]))).is_zero();
        if let Some((_, beside)) = probe.horn.as_ref().filter(|(axis, _)| is_known && is_along(axis)) {
            let side = dot(&inward, &difference(beside, &start)).sign();
            return Wall::Known(Truth::everywhere(side.map(|sign| sign == Sign::Positive)));
        }
        match probe.leftward.as_ref().filter(|_| is_known) {
            Some(leftward) => Wall::Known(
                dot(&inward, leftward)
                    .sign()
                    .map_or(Truth::UNKNOWN, |sign| Truth::by_side([sign == Sign::Positive, sign == Sign::Negative])),
            ),
            None => Wall::Doubtful(edge),
        }
    }

    fn holds_edge(&self, patch: &Patch, edge: [u32; 2]) -> bool {
        let Some(plane) = patch.geometry.as_plane() else { return false };
        edge.into_iter().all(|end| {
            let may_hold = || patch.geometry.form.value(Double, &self.shape.enclosed(end)).sign().is_none();
            self.shape.corners[self.triangle(patch)].contains(&end)
                || (may_hold() && plane.value(self.exact(end)).is_zero())
        })
    }

    /// Whether an edge has the direction of another or the opposite one, if they are exactly on one line.
    fn runs_along(&self, edge: [u32; 2], line: [u32; 2]) -> Option<bool> {
        if edge == line || edge == [line[1], line[0]] {
            return Some(edge == line);
        }
        let direction = self.exact(line[1]) - self.exact(line[0]);
        let offsets = edge.map(|end| self.exact(end) - self.exact(line[0]));
        offsets
            .iter()
            .all(|offset| offset.cross(&direction).is_zero())
            .then(|| (&offsets[1] - &offsets[0]).dot(&direction).is_positive())
    }
}

/// Each precision tries another direction.
fn ray_of<P: Precision>(probe: &Probe<P>) -> Vec3 {
    generic_direction(probe.p.bits())
}
