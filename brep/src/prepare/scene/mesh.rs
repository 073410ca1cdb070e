//! Decides what is inside a closed mesh, from the triangles that a ray crosses: by their parity, or by their sum
//! with signs.
//!
//! The ray starts beside the probe's curve and beside its surface, so it may start on triangles and on their edges.
//! Each triangle is a prism along the ray, cut by the triangle's plane. The probe knows its sign on that plane, and
//! a wall of the prism that holds the curve is decided by the direction that leads away from the curve.

use std::array::from_fn;

use selvedge_kernel::number::vector::{cross, dot};
use selvedge_kernel::number::{Double, Enclosure, Interval, Precision, Sign, only};
use smallvec::SmallVec;

use super::{Patch, Probe, Truth};
use crate::csg::Vector;
use crate::geometry::space::{BoxTree, Vec3, generic_direction};
use crate::prepare::draft::Fill;

#[derive(Debug)]
pub(super) struct Mesh {
    points: Vec<Vector>,
    rough: Vec<[Interval; 3]>,
    /// Each has the patch with its number, whose outward normal follows the order of the corners.
    triangles: Vec<[usize; 3]>,
    pub(super) fill: Fill,
    pub(super) boxes: BoxTree,
}

/// The probe's side of the wall through one edge.
enum Wall {
    Known(Truth),
    /// The probe is on the wall, or too near to tell.
    Doubtful([usize; 2]),
}

fn enclose<P: Precision>(p: P, point: &Vector) -> [P::Real; 3] {
    from_fn(|i| p.ratio(point[i].numer(), point[i].denom()))
}

fn difference<T: Enclosure>(a: &[T; 3], b: &[T; 3]) -> [T; 3] {
    from_fn(|i| a[i].sub(&b[i]))
}

impl Mesh {
    pub(super) fn new(points: Vec<Vector>, triangles: Vec<[usize; 3]>, fill: Fill, patches: &[Patch]) -> Self {
        let rough = points.iter().map(|point| enclose(Double, point)).collect();
        Self { points, rough, triangles, fill, boxes: BoxTree::new(patches.iter().map(|patch| *patch.bounds())) }
    }

    fn point<P: Precision>(&self, p: P, index: usize) -> [P::Real; 3] {
        let exact = &self.points[index];
        from_fn(|i| p.pick(|| self.rough[index][i], |bits| bits.ratio(exact[i].numer(), exact[i].denom())))
    }

    fn edges(&self, triangle: usize) -> [[usize; 2]; 3] {
        let [a, b, c] = self.triangles[triangle];
        [[a, b], [b, c], [c, a]]
    }

    pub(super) fn may_touch(&self, patch: &Patch, point: &[Interval; 3]) -> bool {
        let Some(plane) = patch.geometry.as_plane() else { return true };
        self.edges(patch.index).into_iter().all(|[a, b]| {
            let inward = cross(&from_fn(|i| plane.rough[i]), &difference(&self.rough[b], &self.rough[a]));
            dot(&inward, &difference(point, &self.rough[a])).sign() != Some(Sign::Negative)
        })
    }

    /// Looks for a plane through the common corner that has one triangle on one side and none of the other.
    pub(super) fn share_only_a_corner(&self, patches: [&Patch; 2]) -> bool {
        let corners = patches.map(|patch| self.triangles[patch.index]);
        let Some(common) = only(corners[0].into_iter().filter(|corner| corners[1].contains(corner))) else {
            return false;
        };
        let spokes = corners.map(|corners| {
            let first = corners.iter().position(|&corner| corner == common).unwrap_or(0);
            [1, 2].map(|step| difference(&self.rough[corners[(first + step) % 3]], &self.rough[common]))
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
        let ray = ray_of(probe);
        let met = self.boxes.passing(|bounds| bounds.meets_ray(&probe.bounds, &ray, 0.0));
        self.count(probe, patches, &met, true)
    }

    pub(super) fn contains_without_boxes<P: Precision>(&self, probe: &Probe<P>, patches: &[Patch]) -> Truth {
        self.count(probe, patches, &Vec::from_iter(0..self.triangles.len()), true)
    }

    /// On which sides of its curve the probe, which is on this plane, is over the mesh's triangles in that plane.
    pub(super) fn under<P: Precision>(&self, probe: &Probe<P>, patches: &[Patch], plane: usize) -> Truth {
        let mut near = self.boxes.meeting(&probe.bounds);
        near.retain(|&mut triangle| patches[triangle].surface == plane);
        self.count(probe, patches, &near, false)
    }

    /// Whether the prisms that hold the probe fail to cancel, where `cut` limits each to the side from which the ray hits.
    fn count<P: Precision>(&self, probe: &Probe<P>, patches: &[Patch], triangles: &[usize], cut: bool) -> Truth {
        let ray: [_; 3] = <[f64; 3]>::from(ray_of(probe)).map(|component| probe.p.exact(component));
        let mut prisms: SmallVec<[_; 8]> = SmallVec::new();
        for &triangle in triangles {
            let patch = &patches[triangle];
            let Some(slope) = dot(&patch.geometry.form.gradient(probe.p, &probe.point), &ray).sign() else {
                return Truth::UNKNOWN;
            };
            let ahead = if cut { probe.has_sign(patch.surface, -slope) } else { Truth::TRUE };
            if ahead != Truth::FALSE {
                let forward = slope == patch.geometry.outside;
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

    /// Whether the probe is to the left of an edge, seen against the ray.
    fn wall<P: Precision>(&self, probe: &Probe<P>, ray: &[P::Real; 3], edge: [usize; 2], patches: &[Patch]) -> Wall {
        let [start, end] = edge.map(|index| self.point(probe.p, index));
        let inward = cross(ray, &difference(&end, &start));
        if let Some(sign) = dot(&inward, &difference(&probe.point, &start)).sign() {
            return Wall::Known(Truth::everywhere(Some(sign == Sign::Positive)));
        }
        // The probe is on the edge's line if two distinct planes hold both.
        let mut planes: SmallVec<[&Patch; 8]> =
            self.boxes.meeting(&probe.bounds).into_iter().map(|triangle| &patches[triangle]).collect();
        planes.retain(|patch| probe.is_on(patch.surface) && self.holds_edge(patch, edge));
        let is_on_line =
            |apex: &Vector| (apex - &self.points[edge[0]]).cross(&(apex - &self.points[edge[1]])).is_zero();
        let is_known =
            planes.iter().any(|patch| patch.surface != planes[0].surface) || probe.apex.is_some_and(is_on_line);
        let is_along = |axis: &Vector| axis.cross(&(&self.points[edge[1]] - &self.points[edge[0]])).is_zero();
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

    fn holds_edge(&self, patch: &Patch, edge: [usize; 2]) -> bool {
        let Some(plane) = patch.geometry.as_plane() else { return false };
        edge.into_iter().all(|end| {
            let may_hold = || patch.geometry.form.value(Double, &self.rough[end]).sign().is_none();
            self.triangles[patch.index].contains(&end) || (may_hold() && plane.value(&self.points[end]).is_zero())
        })
    }

    /// Whether an edge has the direction of another or the opposite one, if they are exactly on one line.
    fn runs_along(&self, edge: [usize; 2], line: [usize; 2]) -> Option<bool> {
        if edge == line || edge == [line[1], line[0]] {
            return Some(edge == line);
        }
        let direction = &self.points[line[1]] - &self.points[line[0]];
        let offsets = edge.map(|end| &self.points[end] - &self.points[line[0]]);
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
