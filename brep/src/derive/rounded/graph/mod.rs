//! The topology while it is being rounded: edges with two sides each, and faces with loops of those sides.

mod collapse;
mod crossings;
mod grazes;
pub(super) mod pieces;
mod pinches;
mod seams;
mod tips;
mod wire;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::f64::consts::TAU;

use slotmap::SecondaryMap;
pub(super) use wire::{Course, Wire};

use super::carrier::{Carrier, Footing};
use super::{Changes, Vec2};
use crate::boundary::topology::{Brep, CoedgeId, Face, FaceId};
use crate::derive::track::{Station, Tracks, solve};
use crate::geometry::space::Vec3;
use crate::parallel;

/// Side `2 w` of wire `w` runs along it, and side `2 w + 1` against it. So `side ^ 1` is the one across the wire.
pub(super) type Side = usize;

/// What is on the left of a side.
#[derive(Clone, Copy)]
pub(super) struct Left {
    pub(super) region: usize,
    /// On a line where the surface meets itself, coordinates on the sheet that is meant.
    pub(super) fold: Option<Vec2>,
}

/// What has become of an exact face. It may be in several pieces, or gone.
pub(super) struct Region {
    pub(super) source: FaceId,
    pub(super) loops: Vec<Vec<Side>>,
    /// Where each angle's one turn starts, once that is chosen.
    pub(super) starts: [Option<f64>; 2],
    /// Whether its loops have been joined or parted, so that more than one may be an outer one.
    pub(super) is_cut: bool,
}

pub(super) struct Graph<'a> {
    pub(super) brep: &'a Brep,
    pub(super) resolution: f64,
    pub(super) points: Vec<Vec3>,
    /// Those that are in no loop are gone.
    pub(super) wires: Vec<Wire<'a>>,
    pub(super) lefts: Vec<Left>,
    pub(super) regions: Vec<Region>,
    /// The surface of each region.
    pub(super) carriers: Vec<Carrier>,
    pub(super) changes: Changes,
}

impl<'a> Graph<'a> {
    /// Each pair of faces that bound a wedge of material gets a wire of its own.
    pub(super) fn new(brep: &'a Brep, tracks: &'a Tracks, resolution: f64) -> Self {
        let vertices: SecondaryMap<_, usize> = tracks.vertices.keys().zip(0..).collect();
        let forward: Vec<_> = brep.coedges.iter().filter(|(_, coedge)| coedge.forward).collect();
        let coedges: Vec<CoedgeId> = forward.iter().flat_map(|(id, coedge)| [*id, coedge.mate]).collect();
        let sides: SecondaryMap<_, Side> = coedges.iter().copied().zip(0..).collect();
        let wires = parallel::map(forward.len(), |index| {
            let (edge, track) = (&brep.edges[forward[index].1.edge], &tracks.edges[forward[index].1.edge]);
            Wire::new(
                Course::Exact(track),
                [0.0, track.end()],
                edge.ends.map(|ends| ends.map(|end| vertices[end])),
                resolution,
            )
        });
        let region = |(source, face): (FaceId, &Face)| {
            let walks = face.loops.iter().filter(|walk| !walk.coedges.is_empty());
            let loops = walks.map(|walk| walk.coedges.iter().map(|&coedge| sides[coedge]).collect()).collect();
            Region { source, loops, starts: [None; 2], is_cut: false }
        };
        let regions: Vec<_> = brep.faces.iter().map(region).collect();
        let carriers = parallel::map(regions.len(), |index| {
            let boundary: Vec<_> =
                regions[index].loops.iter().flatten().map(|side| &wires[side / 2].samples[..]).collect();
            let sizes = regions[index].loops.iter().flatten().map(|side| wires[side / 2].bounds().diagonal());
            let detail = sizes.filter(|&size| size > resolution).fold(f64::INFINITY, f64::min);
            Carrier::new(brep, regions[index].source, &boundary, detail, resolution)
        });
        let numbers: SecondaryMap<_, usize> = brep.faces.keys().zip(0..).collect();
        let left = |&coedge: &CoedgeId| {
            let region = numbers[brep.coedges[coedge].face];
            Left { region, fold: brep.side_of_fold(coedge).map(|side| carriers[region].beside_fold(side)) }
        };
        let lefts = coedges.iter().map(left).collect();
        let shared_edges = brep.edges.values().filter(|edge| edge.coedges.len() > 2).count();
        let (points, changes) =
            (tracks.vertices.values().copied().collect(), Changes { shared_edges, ..Changes::default() });
        let mut graph = Self { brep, resolution, points, wires, lefts, regions, carriers, changes };
        graph.cut_at_tips(&coedges);
        graph
    }

    /// The points at which a side starts and ends.
    pub(super) fn ends(&self, side: Side) -> Option<[usize; 2]> {
        self.wires[side / 2].ends.map(|ends| [ends[side % 2], ends[1 - side % 2]])
    }

    fn sides(&self, region: usize) -> impl Iterator<Item = Side> {
        self.regions[region].loops.iter().flatten().copied()
    }

    fn add_point(&mut self, point: Vec3) -> usize {
        self.points.push(point);
        self.points.len() - 1
    }

    /// A further region like a given one, to which these loops move.
    fn add_region(&mut self, like: usize, loops: Vec<Vec<Side>>) -> usize {
        let region = self.regions.len();
        loops.iter().flatten().for_each(|&side| self.lefts[side].region = region);
        self.regions.push(Region { loops, ..self.regions[like] });
        self.carriers.push(self.carriers[like].clone());
        region
    }

    /// Puts other sides in the place of one in its loop.
    fn replace(&mut self, side: Side, others: &[Side]) {
        let loops = &mut self.regions[self.lefts[side].region].loops;
        for walk in loops.iter_mut() {
            if let Some(place) = walk.iter().position(|&other| other == side) {
                walk.splice(place..=place, others.iter().copied());
            }
        }
        loops.retain(|walk| !walk.is_empty());
    }

    /// The side that follows each of a region's.
    fn links(&self, region: usize) -> HashMap<Side, Side> {
        let pairs = self.regions[region].loops.iter().flat_map(|walk| walk.iter().zip(walk.iter().cycle().skip(1)));
        pairs.map(|(&side, &next)| (side, next)).collect()
    }

    /// Makes a region's loops anew from such links.
    fn relink(&mut self, region: usize, sides: Vec<Side>, mut next: HashMap<Side, Side>) {
        let mut loops = Vec::new();
        for mut side in sides {
            let mut walk = Vec::new();
            while let Some(onward) = next.remove(&side) {
                walk.push(std::mem::replace(&mut side, onward));
            }
            loops.extend((!walk.is_empty()).then_some(walk));
        }
        (self.regions[region].loops, self.regions[region].is_cut) = (loops, true);
    }

    /// Cuts a wire at some parameters, each with the point that is to be there.
    pub(super) fn split(&mut self, wire: usize, cuts: Vec<(f64, usize)>) {
        self.split_all(vec![(wire, cuts)]);
    }

    /// The same for several wires, each named once. The loops of each region beside them are gone through only once.
    fn split_all(&mut self, cuts: Vec<(usize, Vec<(f64, usize)>)>) {
        let all_pieces =
            parallel::map(cuts.len(), |index| self.wires[cuts[index].0].pieces(&cuts[index].1, self.resolution));
        let (mut added, mut regions) = (BTreeMap::new(), BTreeSet::new());
        for ((wire, _), pieces) in cuts.into_iter().zip(all_pieces) {
            let (first, mut pieces) = (self.wires.len(), pieces.into_iter());
            self.wires[wire] = pieces.next().expect("a wire has a piece");
            for piece in pieces {
                self.wires.push(piece);
                self.lefts.extend_from_within(2 * wire..2 * wire + 2);
            }
            added.insert(wire, first..self.wires.len());
            regions.extend([2 * wire, 2 * wire + 1].map(|side| self.lefts[side].region));
        }
        for region in regions {
            let loops = self.regions[region].loops.iter_mut();
            for walk in loops.filter(|walk| walk.iter().any(|side| added.contains_key(&(side / 2)))) {
                for side in std::mem::take(walk) {
                    let pieces = [side / 2].into_iter().chain(added.get(&(side / 2)).cloned().unwrap_or_default());
                    let sides = pieces.map(|wire| 2 * wire + side % 2);
                    if side.is_multiple_of(2) { walk.extend(sides) } else { walk.extend(sides.rev()) }
                }
            }
        }
    }

    /// Cuts a wire that has ends into pieces of about the same length.
    pub(super) fn divide(&mut self, index: usize, pieces: usize) {
        let wire = &self.wires[index];
        let length = |ends: &[Station]| (ends[1].1 - ends[0].1).norm();
        let step = wire.samples.windows(2).map(length).sum::<f64>() / pieces as f64;
        let (mut stations, mut covered) = (Vec::new(), 0.0);
        for ends in wire.samples.windows(2).filter(|_| step > 100.0 * self.resolution) {
            while stations.len() + 1 < pieces && step * (stations.len() + 1) as f64 <= covered + length(ends) {
                let rest = step * (stations.len() + 1) as f64 - covered;
                let beyond = |point: &Vec3| (point - ends[0].1).norm() - rest;
                stations.push(solve(|along| wire.course.point(along), [ends[0].0, ends[1].0], 1e-6 * step, beyond));
            }
            covered += length(ends);
        }
        let cuts = stations.into_iter().map(|(along, point)| (along, self.add_point(point))).collect();
        self.split(index, cuts);
    }

    /// A wire's coordinates on the region at one of its sides, in the wire's direction.
    pub(super) fn footings(&self, side: Side) -> Vec<Footing> {
        let wire = &self.wires[side / 2];
        self.trace(side, |along| wire.course.point(along), &wire.samples)
    }

    /// The same for a curve that stands for the wire. They are within the region's turns, where those are chosen.
    pub(super) fn trace(&self, side: Side, curve: impl Fn(f64) -> Vec3, stations: &[Station]) -> Vec<Footing> {
        let Left { region, fold, .. } = self.lefts[side];
        let mut footings = self.carriers[region].trace(&curve, stations, fold);
        for (axis, start) in self.regions[region].starts.into_iter().enumerate() {
            let Some(start) = start else { continue };
            let [low, high] = super::carrier::range(footings.iter().map(|(_, at)| at[axis]));
            match self.wires[side / 2].course {
                Course::Seam { axis: across, level, .. } if across == axis && level == start => {
                    footings
                        .iter_mut()
                        .for_each(|(_, at)| at[axis] = start + if side.is_multiple_of(2) { TAU } else { 0.0 });
                }
                _ => footings
                    .iter_mut()
                    .for_each(|(_, at)| at[axis] -= TAU * ((0.5 * (low + high) - start) / TAU).floor()),
            }
        }
        footings
    }
}
