//! Samples each edge once, for all its faces.

use std::collections::BTreeSet;

use selvedge_degeneracy::SpacePoint;
use selvedge_kernel::meter::checkpoint;
use selvedge_kernel::number::{Bits, Double, Enclosure, Interval};
use slotmap::SecondaryMap;

use super::Fineness;
use crate::course::Stretch;
use crate::parallel;
use crate::space::{Vec3, nearest_on};
use crate::topology::{Brep, EdgeId, FaceId, VertexId};

/// The share of the chord that an edge's polyline may use. Its faces need the rest.
pub(super) const EDGE_SHARE: f64 = 0.65;
/// The most that a curve turns along one segment, in radians, so that small features keep their shape.
const MOST_TURN: f64 = 0.55;

/// An edge as stretches, each with its sheet. Even ones run outwards and odd ones back. A straight edge has none.
pub(super) type Course = Vec<(usize, Stretch)>;

pub(super) fn courses(brep: &Brep) -> SecondaryMap<EdgeId, Course> {
    let edges: Vec<_> = brep.edges.iter().collect();
    let courses = parallel::map(edges.len(), |index| {
        let path = &edges[index].1.path;
        if path.iter().all(|&(sheet, half)| brep.sheets[sheet].sheet.is_straight(half.arc())) {
            return Course::new();
        }
        let stretches = path.iter().flat_map(|&(sheet, half)| {
            let [first, second] = Stretch::halves(&brep.sheets[sheet].sheet, half.arc());
            if half.is_forward() { [(sheet, first), (sheet, second)] } else { [(sheet, second), (sheet, first)] }
        });
        stretches.collect()
    });
    edges.iter().map(|(edge, _)| *edge).zip(courses).collect()
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    /// Runs from 0 to the number of stretches, or to 1 on a straight edge.
    pub(super) along: f64,
    pub(super) point: usize,
}

pub(super) struct Polylines<'a> {
    pub(super) brep: &'a Brep,
    courses: &'a SecondaryMap<EdgeId, Course>,
    pub(super) points: Vec<Vec3>,
    pub(super) of_vertex: SecondaryMap<VertexId, usize>,
    /// Each edge's samples, with both ends. A closed edge ends with its first point.
    pub(super) samples: SecondaryMap<EdgeId, Vec<Sample>>,
}

impl<'a> Polylines<'a> {
    pub(super) fn new(brep: &'a Brep, courses: &'a SecondaryMap<EdgeId, Course>, fineness: Fineness) -> Self {
        let precise =
            |point: &SpacePoint| Bits::escalate(|p| point.enclose(p)).map(|coordinate| coordinate.to_interval().mid());
        let points = brep.vertices.values().map(|vertex| precise(&vertex.point).into()).collect();
        let mut polylines = Self {
            brep,
            courses,
            points,
            of_vertex: brep.vertices.keys().zip(0..).collect(),
            samples: SecondaryMap::new(),
        };
        let edges: Vec<_> = brep.edges.keys().collect();
        let inner = parallel::map(edges.len(), |index| polylines.sample(edges[index], fineness));
        for (edge, inner) in edges.into_iter().zip(inner) {
            let ends = match brep.edges[edge].ends {
                Some(ends) => ends.map(|vertex| polylines.of_vertex[vertex]),
                None => [polylines.add(polylines.point_at(edge, 0.0)); 2],
            };
            let inner = inner.into_iter().map(|(along, point)| Sample { along, point: polylines.add(point) });
            let last = Sample { along: courses[edge].len().max(1) as f64, point: ends[1] };
            let samples = [Sample { along: 0.0, point: ends[0] }].into_iter().chain(inner).chain([last]).collect();
            polylines.samples.insert(edge, samples);
        }
        polylines
    }

    fn add(&mut self, point: Vec3) -> usize {
        self.points.push(point);
        self.points.len() - 1
    }

    /// Whether a face is plane and all its edges straight.
    pub(super) fn is_polygon(&self, face: FaceId) -> bool {
        let face = &self.brep.faces[face];
        let mut edges = face.loops.iter().flat_map(|walk| &walk.coedges).map(|&coedge| self.brep.coedges[coedge].edge);
        self.brep.sheets[face.sheet].sheet.chart.shape().is_none() && edges.all(|edge| self.courses[edge].is_empty())
    }

    pub(super) fn point_at(&self, edge: EdgeId, along: f64) -> Vec3 {
        let course = &self.courses[edge];
        if let (true, Some(ends)) = (course.is_empty(), self.brep.edges[edge].ends) {
            let [start, end] = ends.map(|vertex| self.points[self.of_vertex[vertex]]);
            return start.lerp(&end, along);
        }
        let index = (along as usize).min(course.len() - 1);
        let (sheet, stretch) = &course[index];
        let from_end = if index.is_multiple_of(2) { along - index as f64 } else { (index + 1) as f64 - along };
        let at = stretch.at(from_end * from_end).map(Interval::exact);
        let [x, y, z, w] = self.brep.sheets[*sheet].sheet.chart.map.homogeneous(Double, &at).map(Interval::mid);
        Vec3::new(x, y, z) / w
    }

    /// The inner samples of an edge: as few of a much denser polyline as keep it close.
    fn sample(&self, edge: EdgeId, fineness: Fineness) -> Vec<(f64, Vec3)> {
        let steps = 2 * self.courses[edge].len();
        if steps == 0 {
            return Vec::new();
        }
        let at = |along: f64| (along, self.point_at(edge, along));
        let limit = EDGE_SHARE * fineness.chord;
        let mut dense = vec![at(0.0)];
        let mut pending: Vec<_> = (1..=steps).rev().map(|step| at(step as f64 / 2.0)).collect();
        while let Some(&end) = pending.last() {
            let start = dense[dense.len() - 1];
            let middle = at(0.5 * (start.0 + end.0));
            let (sag, length) = (nearest_on([&start.1, &end.1], &middle.1).1, (end.1 - start.1).norm());
            let lopsided = (middle.1 - start.1).norm().min((middle.1 - end.1).norm()) < 0.1 * length && length > limit;
            let coarse = sag > fineness.floor.max((limit / 16.0).min(length * MOST_TURN / 32.0)) || lopsided;
            if coarse && end.0 - start.0 > 1e-13 {
                pending.push(middle);
                checkpoint();
            } else {
                dense.extend([middle, end]);
                pending.pop();
            }
        }
        let fits = |run: &[(f64, Vec3)]| {
            let ends = [&run[0].1, &run[run.len() - 1].1];
            let allowed = fineness.floor.max((0.9 * limit).min((ends[1] - ends[0]).norm() * MOST_TURN / 8.0));
            run.iter().all(|(_, point)| nearest_on(ends, point).1 <= allowed)
        };
        let (mut kept, mut start) = (Vec::new(), 0);
        while let Some(misfit) = (start + 2..dense.len()).find(|&end| !fits(&dense[start..=end])) {
            start = misfit - 1;
            kept.push(dense[start]);
        }
        // Two curves between the same two vertices must not become the same segment.
        if kept.is_empty() {
            kept.push(dense[dense.len() / 2]);
        }
        kept
    }

    /// Adds samples, and returns the edges that changed.
    pub(super) fn split(&mut self, wishes: impl Iterator<Item = (EdgeId, f64)>) -> BTreeSet<EdgeId> {
        let mut changed = BTreeSet::new();
        for (edge, along) in wishes {
            let (samples, point) = (&self.samples[edge], self.point_at(edge, along));
            let position = samples.partition_point(|sample| sample.along < along);
            let is_new = |sample: &Sample| (self.points[sample.point] - point).norm() > 1e-14 * point.amax();
            if position > 0 && samples.get(position - 1..=position).is_some_and(|around| around.iter().all(is_new)) {
                let point = self.add(point);
                self.samples[edge].insert(position, Sample { along, point });
                changed.insert(edge);
            }
        }
        changed
    }
}
