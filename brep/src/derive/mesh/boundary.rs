//! A face's boundary as segments in its layout, and the further samples that it needs of its edges.

use std::cell::LazyCell;
use std::f64::consts::TAU;

use selvedge_kernel::meter::checkpoint;

use super::Fineness;
use super::layout::{Layout, Vec2};
use super::polyline::{EDGE_SHARE, Polylines, Sample};
use crate::boundary::topology::{CoedgeId, EdgeId, Loop};
use crate::derive::track::{shares_of_length, solve};
use crate::geometry::space::{Vec3, nearest_on};

/// An angle this near a seam is on it.
const ON_SEAM: f64 = 1e-9;

/// A point of the mesh, at one of its places in the layout.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) at: Vec2,
    pub(super) point: usize,
}

/// A piece of the boundary, with the face on its left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub(super) ends: [Node; 2],
    /// The edge that it follows, and between which of its parameters.
    pub(super) source: Option<(EdgeId, [f64; 2])>,
}

pub(super) struct Boundary<'a> {
    pub(super) layout: &'a Layout<'a>,
    pub(super) polylines: &'a Polylines<'a>,
    pub(super) segments: Vec<Segment>,
    /// The points of all segments, with those that are at a pole and so have no place in the layout.
    pub(super) outline: Vec<[usize; 2]>,
    /// Apexes inside the face, and the points at which other faces touch it.
    pub(super) lone: Vec<Node>,
}

/// A node, and the source of the segment that starts at it.
type Corner = (Node, Option<(EdgeId, [f64; 2])>);

impl<'a> Boundary<'a> {
    pub(super) fn new(layout: &'a Layout, polylines: &'a Polylines) -> Self {
        let mut boundary = Self { layout, polylines, segments: Vec::new(), outline: Vec::new(), lone: Vec::new() };
        for walk in &polylines.brep.faces[layout.face].loops {
            let corners = boundary.corners(walk);
            for (&(start, source), &(end, _)) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                boundary.outline.push([start.point, end.point]);
                if let Some(ends) = boundary.past_poles([start, end]) {
                    boundary.segments.push(Segment { ends: boundary.unwrapped(ends), source });
                }
            }
            let apex = walk.apex.filter(|_| layout.is_pointed());
            boundary.lone.extend(apex.map(|apex| Node { at: Vec2::zeros(), point: polylines.of_vertex[apex] }));
        }
        let post = |&point: &usize| Node { at: layout.flatten(&polylines.points[point], Vec2::zeros), point };
        boundary.lone.extend(layout.demands.posts.iter().map(post));
        boundary
    }

    /// An angle means nothing at a torus's axis, so a segment gets there at the angle of its other end.
    fn past_poles(&self, ends: [Node; 2]) -> Option<[Node; 2]> {
        let Some(poles) = &self.layout.poles else { return Some(ends) };
        let arriving =
            |node: Node, other: Node| Node { at: Vec2::new(other.at.x, poles.level(node.at.y, other.at.y)), ..node };
        match ends.map(|node| poles.holds(node.at.y)) {
            [true, true] => None,
            [true, false] => Some([arriving(ends[0], ends[1]), ends[1]]),
            [false, true] => Some([ends[0], arriving(ends[1], ends[0])]),
            [false, false] => Some(ends),
        }
    }

    /// The two ends on one turn of each angle, and exactly on a seam where they are near it.
    fn unwrapped(&self, [mut start, mut end]: [Node; 2]) -> [Node; 2] {
        let middle = start.at + self.layout.step(&start.at, &end.at) / 2.0;
        for axis in (0..2).filter(|&axis| self.layout.periodic[axis]) {
            let middle = middle[axis].rem_euclid(TAU);
            for angle in [&mut start.at[axis], &mut end.at[axis]] {
                *angle += TAU * ((middle - *angle) / TAU).round();
                *angle = [0.0, TAU].into_iter().find(|seam| (*angle - seam).abs() < ON_SEAM).unwrap_or(*angle);
            }
        }
        [start, end]
    }

    /// The segments, with any that still cross a seam cut there. They cross it too near an end to get a sample.
    pub(super) fn within_seams(&self) -> Vec<Segment> {
        let cut = |segment: Segment, axis: usize| {
            let [start, end] = segment.ends;
            let [low, high] = [start.at[axis].min(end.at[axis]), start.at[axis].max(end.at[axis])];
            let Some(seam) =
                [0.0, TAU].into_iter().find(|&seam| self.layout.periodic[axis] && low < seam && seam < high)
            else {
                return vec![segment];
            };
            let share = (seam - start.at[axis]) / (end.at[axis] - start.at[axis]);
            let middle = Node { at: start.at.lerp(&end.at, share), ..if share < 0.5 { start } else { end } };
            [[start, middle], [middle, end]].map(|ends| Segment { ends: self.unwrapped(ends), source: None }).into()
        };
        self.segments.iter().flat_map(|&segment| cut(segment, 0)).flat_map(|segment| cut(segment, 1)).collect()
    }

    fn corners(&self, walk: &Loop) -> Vec<Corner> {
        let mirrored = self.polylines.brep.faces[self.layout.face].mirrored;
        let mut coedges = walk.coedges.clone();
        if mirrored {
            coedges.reverse();
        }
        coedges.into_iter().flat_map(|coedge| self.corners_along(coedge, mirrored)).collect()
    }

    /// The samples of a coedge in the chart's direction, without the last.
    fn corners_along(&self, id: CoedgeId, mirrored: bool) -> Vec<Corner> {
        checkpoint();
        let coedge = &self.polylines.brep.coedges[id];
        let mut samples = self.polylines.samples[coedge.edge].clone();
        if coedge.forward == mirrored {
            samples.reverse();
        }
        let on_fold = self.polylines.brep.side_of_fold(id).map(|side| self.layout.past_seams([side, 0.0]));
        let shares = LazyCell::new(|| {
            shares_of_length(&Vec::from_iter(samples.iter().map(|sample| self.polylines.points[sample.point])))
        });
        let angles = LazyCell::new(|| self.polylines.brep.angles_along(id));
        let by_chart = |index: usize| {
            if !self.layout.periodic[0] {
                return Vec2::zeros();
            }
            let share = 0.5 * (shares[index] + shares[index + 1]);
            let miss = |[other, _]: &&[f64; 2]| (other - if mirrored { 1.0 - share } else { share }).abs();
            let nearest = angles.iter().min_by(|a, b| miss(a).total_cmp(&miss(b)));
            self.layout.past_seams([nearest.map_or(0.0, |[_, angle]| *angle), 0.0])
        };
        let corner = |(index, pair): (usize, &[Sample])| {
            let middle = || self.polylines.point_at(coedge.edge, 0.5 * (pair[0].along + pair[1].along));
            let next = || self.layout.flatten(&middle(), || by_chart(index));
            let at = self.layout.flatten(&self.polylines.points[pair[0].point], || on_fold.unwrap_or_else(next));
            (Node { at, point: pair[0].point }, Some((coedge.edge, [pair[0].along, pair[1].along])))
        };
        samples.windows(2).enumerate().map(corner).collect()
    }

    pub(super) fn in_space(&self, segment: &Segment) -> [&Vec3; 2] {
        segment.ends.map(|node| &self.polylines.points[node.point])
    }

    fn solve(&self, (edge, range): (EdgeId, [f64; 2]), slack: f64, function: impl Fn(&Vec3) -> f64) -> (EdgeId, f64) {
        checkpoint();
        (edge, solve(|along| self.polylines.point_at(edge, along), range, slack, function).0)
    }

    /// A sample near the middle of a segment, or else one out on a hairpin that the segment cuts short.
    pub(super) fn split_in_half(&self, segment: &Segment) -> Option<(EdgeId, f64)> {
        let ends = self.in_space(segment);
        Some(self.solve(segment.source?, 0.3, |point| match nearest_on(ends, point) {
            (_, distance) if distance > (ends[1] - ends[0]).norm() => 0.0,
            (share, _) => share - 0.5,
        }))
    }

    /// How far a segment is from the middle of the line that stands for it in the layout.
    fn sag(&self, segment: &Segment) -> f64 {
        let [start, end] = segment.ends.map(|node| node.at);
        nearest_on(self.in_space(segment), &self.layout.lift(&((start + end) / 2.0))).1
    }

    /// Whether a segment that is longer than the chord is also further than that from the surface.
    pub(super) fn strays(&self, fineness: Fineness) -> bool {
        self.segments.iter().any(|segment| {
            let [start, end] = self.in_space(segment);
            self.sag(segment).min((end - start).norm()) > fineness.chord
        })
    }

    pub(super) fn split_for_layout(&self, segment: &Segment, fineness: Fineness) -> Option<(EdgeId, f64)> {
        let (source, [start, end]) = (segment.source?, segment.ends.map(|node| node.at));
        let (ends, layout) = (self.in_space(segment), self.layout);
        layout.embedding()?;
        // Inner sides come as close to a segment as refining takes them, so it has to pass their test with room to spare.
        let strays = layout.is_long(&start, &end)
            || self.sag(segment) > fineness.chord
            || layout.is_far([(start, *ends[0]), (end, *ends[1])], EDGE_SHARE * fineness.chord);
        let length = (ends[1] - ends[0]).norm();
        if (strays && length > fineness.floor)
            || length > fineness.size
            || layout.is_bent([&start, &end], length, fineness)
        {
            return self.split_in_half(segment);
        }
        let outside = |angle: f64| !(0.0..=TAU).contains(&angle);
        let axis = (0..2).find(|&axis| layout.periodic[axis] && (outside(start[axis]) || outside(end[axis])))?;
        let onward = (end[axis] - start[axis]).signum();
        let (edge, along) = self.solve(source, 0.01 * ON_SEAM, |point| {
            layout.step(&Vec2::zeros(), &layout.flatten(point, || start))[axis] * onward
        });
        let point = self.polylines.point_at(edge, along);
        ends.iter().all(|end| (point - *end).norm() > fineness.floor).then_some((edge, along))
    }

    /// A sample level with a point that lies within the chord of a segment. Close curves that are sampled level with
    /// each other have polylines that do not cross.
    pub(super) fn split_beside(&self, segment: &Segment, point: &Vec3, fineness: Fineness) -> Option<(EdgeId, f64)> {
        let ([start, end], source) = (self.in_space(segment), segment.source?);
        let (share, distance) = nearest_on([start, end], point);
        if distance > fineness.chord
            || share.min(1.0 - share) * (end - start).norm() <= fineness.floor.max(0.1 * distance)
        {
            return None;
        }
        let (edge, along) =
            self.solve(source, 0.1 * fineness.floor, |on_edge| (on_edge - point).dot(&(end - start).normalize()));
        (nearest_on([start, end], &self.polylines.point_at(edge, along)).1 > fineness.floor).then_some((edge, along))
    }
}
