//! Samples each edge once, for all its faces.

use std::collections::BTreeSet;

use selvedge_kernel::meter::{checkpoint, give_up};
use slotmap::SecondaryMap;

use super::Fineness;
use crate::boundary::topology::{Brep, EdgeId, FaceId, VertexId};
use crate::derive::track::{MOST_STATIONS, Station, Tracks, follow};
use crate::geometry::space::{Vec3, nearest_on};
use crate::parallel;

/// The share of the chord that an edge's polyline may use. Its faces need the rest.
pub(super) const EDGE_SHARE: f64 = 0.65;
/// The most that a curve turns along one segment, in radians, so that small features keep their shape.
const MOST_TURN: f64 = 0.55;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    /// The parameter of the edge's track.
    pub(super) along: f64,
    pub(super) point: usize,
}

pub(super) struct Polylines<'a> {
    pub(super) brep: &'a Brep,
    tracks: &'a Tracks<'a>,
    pub(super) points: Vec<Vec3>,
    pub(super) of_vertex: SecondaryMap<VertexId, usize>,
    /// Each edge's samples, with both ends. A closed edge ends with its first point.
    pub(super) samples: SecondaryMap<EdgeId, Vec<Sample>>,
}

impl<'a> Polylines<'a> {
    pub(super) fn new(brep: &'a Brep, tracks: &'a Tracks, fineness: &SecondaryMap<FaceId, Fineness>) -> Self {
        let mut polylines = Self {
            brep,
            tracks,
            points: tracks.vertices.values().copied().collect(),
            of_vertex: tracks.vertices.keys().zip(0..).collect(),
            samples: SecondaryMap::new(),
        };
        let edges: Vec<_> = brep.edges.keys().collect();
        let inner = parallel::map(edges.len(), |index| {
            let faces = brep.edges[edges[index]].coedges.iter().map(|&coedge| fineness[brep.coedges[coedge].face]);
            polylines.sample(edges[index], faces.reduce(Fineness::finer).expect("an edge has faces"))
        });
        for (edge, inner) in edges.into_iter().zip(inner) {
            let ends = match brep.edges[edge].ends {
                Some(ends) => ends.map(|vertex| polylines.of_vertex[vertex]),
                None => [polylines.add(polylines.point_at(edge, 0.0)); 2],
            };
            let inner = inner.into_iter().map(|(along, point)| Sample { along, point: polylines.add(point) });
            let last = Sample { along: tracks.edges[edge].end(), point: ends[1] };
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
        self.brep.shape(face).is_none() && edges.all(|edge| self.tracks.edges[edge].is_straight())
    }

    pub(super) fn point_at(&self, edge: EdgeId, along: f64) -> Vec3 {
        self.tracks.edges[edge].point(along)
    }

    /// The inner samples of an edge: as few of a much denser polyline as keep it close.
    fn sample(&self, edge: EdgeId, fineness: Fineness) -> Vec<Station> {
        let track = &self.tracks.edges[edge];
        if track.is_straight() {
            let length = (track.point(track.end()) - track.point(0.0)).norm();
            let count = (length / fineness.size * (1.0 + 1e-9)).ceil();
            let steps = (1..count as usize).map(|step| track.end() * step as f64 / count);
            return steps.map(|along| (along, track.point(along))).collect();
        }
        let (limit, turn) =
            (EDGE_SHARE * fineness.chord, fineness.angle.map_or(MOST_TURN, |angle| (0.9 * angle).min(MOST_TURN)));
        let halves = (0..=2 * track.end() as u32).map(|step| f64::from(step) / 2.0);
        let dense = follow(
            |along| track.point(along),
            halves,
            |length, sag, shorter| {
                sag > fineness.floor.max((limit / 16.0).min(length * turn / 32.0))
                    || (shorter < 0.1 * length && length > limit)
                    || length > 0.2 * fineness.size
            },
        );
        let fits = |run: &[Station]| {
            if run.len().is_multiple_of(16) {
                checkpoint();
            }
            let ends = [&run[0].1, &run[run.len() - 1].1];
            let allowed = fineness.floor.max((0.9 * limit).min((ends[1] - ends[0]).norm() * turn / 8.0));
            (ends[1] - ends[0]).norm() <= fineness.size
                && run.iter().all(|(_, point)| nearest_on(ends, point).1 <= allowed)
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
            checkpoint();
            let (samples, point) = (&self.samples[edge], self.point_at(edge, along));
            if samples.len() > MOST_STATIONS {
                give_up(format!("an edge needs more than {MOST_STATIONS} points: choose a larger chord"));
            }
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
