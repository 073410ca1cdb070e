//! Cuts open each region that wraps round its surface, so that its loops are closed in the surface's parameters.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use selvedge_kernel::meter::checkpoint;

use super::crossings::{Crossing, Survey};
use super::wire::on_seam;
use super::{Course, Graph, Left, Side, Wire};
use crate::derive::rounded::Flaw;
use crate::derive::rounded::carrier::Footing;
use crate::derive::track::Station;
use crate::geometry::space::Vec3;
use crate::parallel;

/// A piece of a seam inside a region.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) range: [f64; 2],
    /// At each end, the crossing there. Without one, the end is a pole, or the seam is a closed curve.
    pub(super) ends: [Option<Crossing>; 2],
}

/// A cut through a region, along some stretches of one level.
pub(super) struct Opening {
    pub(super) region: usize,
    pub(super) axis: usize,
    pub(super) level: f64,
    pub(super) stretches: Vec<Stretch>,
    /// The vertices that are on that level if they are near it.
    pub(super) known: Vec<usize>,
}

impl<'a> Graph<'a> {
    pub(in crate::derive::rounded) fn add_seams(&mut self) -> Result<(), Flaw> {
        for wave in self.waves() {
            checkpoint();
            for &region in &wave {
                for level in self.levels_between_folds(region) {
                    // A face that cannot be parted there is still closed, and gets an ordinary seam if it needs one.
                    let cut = |offset: f64| {
                        self.opening(region, 0, Some(level + offset)).and_then(|cut| self.open(vec![cut]))
                    };
                    [0.0, 0.03, -0.03, 0.1].into_iter().find_map(cut);
                }
            }
            for axis in 0..2 {
                let regions = Vec::from_iter(wave.iter().copied().filter(|&region| self.wraps(region, axis)));
                let openings = parallel::map(regions.len(), |index| self.opening(regions[index], axis, None));
                self.open(openings.into_iter().collect::<Option<_>>().ok_or(Flaw::Seam)?).ok_or(Flaw::Seam)?;
            }
        }
        Ok(())
    }

    /// The regions that may need a cut, in sets that share no wire and so can be cut side by side. A region comes after
    /// its neighbours with lower numbers, since a seam is best continued from the vertex that another has made.
    fn waves(&self) -> Vec<Vec<usize>> {
        let (mut waves, mut after) = (Vec::<Vec<usize>>::new(), vec![0; self.regions.len()]);
        for region in 0..self.regions.len() {
            let has_fold = || self.sides(region).any(|side| self.lefts[side].fold.is_some());
            if self.wraps(region, 0) || self.wraps(region, 1) || has_fold() {
                let wave = self.sides(region).map(|side| after[self.lefts[side ^ 1].region]).max().unwrap_or(0);
                after[region] = wave + 1;
                waves.resize_with(waves.len().max(wave + 1), Vec::new);
                waves[wave].push(region);
            }
        }
        waves
    }

    /// Kernels start a fillet at a vertex, and cannot where the faces are tangent. So an edge with no other gets one.
    pub(in crate::derive::rounded) fn part_tangent_ends(&mut self) {
        let is_flat = |side: Side| self.carriers[self.lefts[side].region].plane().is_some();
        let is_between_tangents = |&side: &Side| {
            side.is_multiple_of(2)
                && self.ends(side).is_some()
                && [side, side ^ 1].into_iter().all(|side| !is_flat(side) && self.is_tangent_at_end(side))
        };
        let of_region = |region: usize| Vec::from_iter(self.sides(region).filter(is_between_tangents));
        for side in parallel::map_small(self.regions.len(), of_region).concat() {
            self.divide(side / 2, 2);
        }
    }

    /// Importers lose their way in a loop that comes to the centre of a horn torus from both sides, unless it is only a
    /// seam. So such a region is cut in two along a parallel.
    pub(in crate::derive::rounded) fn part_horns(&mut self) {
        for region in 0..self.regions.len() {
            let [Some((low, first)), Some((high, second))] = self.carriers[region].poles else { continue };
            if (first - second).norm() > 3.0 * self.resolution || self.sides(region).count() <= 2 {
                continue;
            }
            let survey = Survey::new(self, region, 1);
            let [least, most] = survey.extent(&Vec::from_iter(self.sides(region)));
            let levels = survey.levels_within([0.7 * low + 0.3 * high, 0.3 * low + 0.7 * high]);
            let line = |level: f64| Some((level, self.stretches(region, 1, level, survey.crossings(level, &[]))?));
            let line = levels.into_iter().filter(|_| most - least > 0.999 * (high - low)).find_map(line);
            if let Some((level, stretches)) = line {
                self.open(vec![Opening { region, axis: 1, level, stretches, known: Vec::new() }]);
            }
        }
    }

    /// Whether a coordinate of a region is an angle that has no seam yet.
    pub(super) fn wraps(&self, region: usize, axis: usize) -> bool {
        self.carriers[region].periodic[axis] && self.regions[region].starts[axis].is_none()
    }

    /// Whether the faces on the two sides of a wire are tangent at the end of a side, though not along it. Kernels
    /// that fillet such an edge need that point to be free of seams.
    pub(super) fn is_tangent_at_end(&self, side: Side) -> bool {
        let samples = &self.wires[side / 2].samples;
        let is_tangent = |point: &Vec3| {
            let [own, other] = [side, side ^ 1].map(|side| self.carriers[self.lefts[side].region].normal_at(point));
            own.cross(&other).norm() < 1e-3
        };
        let end = if side.is_multiple_of(2) { samples.len() - 1 } else { 0 };
        is_tangent(&samples[end].1) && !is_tangent(&samples[samples.len() / 2].1)
    }

    /// Importers take an edge that one face uses twice for a seam. So a face on both sides of a line where its surface
    /// meets itself is cut in two, halfway between the sides.
    fn levels_between_folds(&self, region: usize) -> Vec<f64> {
        let is_twice = |&side: &Side| self.lefts[side].fold.is_some() && self.lefts[side ^ 1].region == region;
        let Some(side) = self.sides(region).find(is_twice) else { return Vec::new() };
        let middle = [side, side ^ 1].map(|side| self.footings(side)[1].1.x).iter().sum::<f64>() / 2.0;
        if self.carriers[region].periodic[0] { vec![middle, middle + PI] } else { vec![middle] }
    }

    /// The cut at the given level, or else at the best one.
    fn opening(&self, region: usize, axis: usize, level: Option<f64>) -> Option<Opening> {
        let survey = Survey::new(self, region, axis);
        let known = if level.is_some() { Vec::from_iter(survey.vertices()) } else { Vec::new() };
        let attempt = |level: f64| Some((level, self.stretches(region, axis, level, survey.crossings(level, &known))?));
        let (level, stretches) =
            level.map_or_else(|| survey.levels(), |level| vec![level]).into_iter().find_map(attempt)?;
        Some(Opening { region, axis, level, stretches, known })
    }

    /// Cuts regions that share no wire. An angle's turn starts at its first cut.
    pub(super) fn open(&mut self, mut openings: Vec<Opening>) -> Option<()> {
        let (mut cuts, crossings) =
            (Vec::new(), parallel::map_small(openings.len(), |index| self.inside_wires(&openings[index])));
        for (opening, crossings) in openings.iter_mut().zip(&crossings) {
            let first = self.points.len();
            for (&wire, stations) in crossings {
                cuts.push((wire, stations.iter().map(|&(along, point)| (along, self.add_point(point))).collect()));
            }
            opening.known.extend(first..self.points.len());
        }
        self.split_all(cuts);
        let seams = parallel::map(openings.len(), |index| {
            let Opening { region, axis, level, ref stretches, .. } = openings[index];
            let stretches =
                if crossings[index].is_empty() { stretches.clone() } else { self.at_vertices(&openings[index])? };
            let seam = |stretch: Stretch| {
                let course = Course::Seam { carrier: self.carriers[region].clone().into(), axis, level };
                (stretch, Wire::new(course, stretch.range, None, self.resolution))
            };
            Some(Vec::from_iter(stretches.into_iter().map(seam)))
        });
        for (Opening { region, axis, level, .. }, seams) in openings.into_iter().zip(seams) {
            let seams = seams?;
            if self.carriers[region].periodic[axis] {
                self.regions[region].starts[axis].get_or_insert(level);
            }
            self.join(region, seams)?;
        }
        Some(())
    }

    /// For each wire, where a cut ends on it at no vertex.
    fn inside_wires(&self, opening: &Opening) -> BTreeMap<usize, Vec<Station>> {
        let mut stations = BTreeMap::<_, Vec<_>>::new();
        let ends: Vec<_> = opening.stretches.iter().flat_map(|stretch| stretch.ends).flatten().collect();
        for &Crossing { side, along, .. } in &ends {
            // Both sides of an earlier seam cross at the same point.
            let is_twin =
                side % 2 == 1 && self.lefts[side].fold.is_none() && ends.iter().any(|end| end.side == side ^ 1);
            if let Some(along) = along.filter(|_| !is_twin) {
                stations.entry(side / 2).or_default().push((along, self.wires[side / 2].course.point(along)));
            }
        }
        stations
    }

    /// A cut's stretches once there are vertices at their ends, if they are all found again.
    fn at_vertices(
        &self,
        &Opening { region, axis, level, ref stretches, ref known }: &Opening,
    ) -> Option<Vec<Stretch>> {
        let mut found = self.stretches(region, axis, level, Survey::new(self, region, axis).crossings(level, known))?;
        found.retain(|stretch| stretch.ends.iter().flatten().all(|crossing| crossing.along.is_none()));
        (found.len() == stretches.len()).then_some(found)
    }

    /// The pieces of a seam that are inside a region, unless its crossings are too close to be told apart.
    pub(super) fn stretches(
        &self,
        region: usize,
        axis: usize,
        level: f64,
        mut crossings: Vec<Crossing>,
    ) -> Option<Vec<Stretch>> {
        let carrier = &self.carriers[region];
        let (closed, poles) = (axis == 0 && self.wraps(region, 1), carrier.poles.map(|pole| Some(pole?.0)));
        let point = |position: f64| carrier.point(&on_seam(axis, level, position));
        if crossings.is_empty() {
            let whole = if closed { Some([0.0, TAU]) } else { poles[0].zip(poles[1]).map(Into::into) };
            // A level may run along a curve that the exact face has dissolved, so points beside it are asked too.
            // It may also run along a face that has collapsed, and then any other level tells as much.
            let [a, b, c] = if self.regions[region].loops.is_empty() { [0.7, 2.9, 4.3] } else { [0.0, 1e-10, -1e-10] };
            let is_inside = |&[low, high]: &[f64; 2]| {
                let votes = [(0.23, a), (0.52, b), (0.81, c)].map(|(share, offset)| {
                    let at = on_seam(axis, level + offset, low + share * (high - low));
                    self.brep.holds(self.regions[region].source, &carrier.point(&at))
                });
                match votes.iter().flatten().map(|&inside| if inside { 1 } else { -1 }).sum::<i32>() {
                    0 => axis == 0 && self.area_from(region, level) <= 0.0,
                    majority => majority > 0,
                }
            };
            return Some(whole.filter(is_inside).map(|range| Stretch { range, ends: [None; 2] }).into_iter().collect());
        }
        if closed && !crossings[0].rising {
            crossings[0].position += TAU;
            crossings.rotate_left(1);
        }
        let mut stops: Vec<_> = crossings.iter().map(|&crossing| (crossing.position, Some(crossing))).collect();
        if !crossings[0].rising {
            stops.insert(0, (poles[0]?, None));
        }
        if crossings[crossings.len() - 1].rising {
            stops.push((poles[1]?, None));
        }
        let apart = |pair: &[(f64, _)]| {
            (point(0.5 * (pair[0].0 + pair[1].0)) - point(pair[0].0)).norm() > 0.3 * self.resolution
        };
        let alternate = crossings.windows(2).all(|pair| pair[0].rising != pair[1].rising);
        let stretch = |pair: &[(f64, _)]| Stretch { range: [pair[0].0, pair[1].0], ends: [pair[0].1, pair[1].1] };
        (alternate && stops.windows(2).all(apart)).then(|| stops.chunks(2).map(stretch).collect())
    }

    /// The area inside a region's loops, over the turn from a level that they do not cross. It is negative if they are
    /// all holes.
    fn area_from(&self, region: usize, level: f64) -> f64 {
        let swept = |side: Side| {
            let strip = |ends: &[Footing]| {
                (0.5 * (ends[0].1.x + ends[1].1.x) - level).rem_euclid(TAU) * (ends[1].1.y - ends[0].1.y)
            };
            self.footings(side).windows(2).map(strip).sum::<f64>() * if side.is_multiple_of(2) { 1.0 } else { -1.0 }
        };
        self.sides(region).map(swept).sum()
    }

    /// Adds the wire of each stretch, and leads the loops up one side of it and down the other.
    fn join(&mut self, region: usize, seams: Vec<(Stretch, Wire<'a>)>) -> Option<()> {
        if seams.is_empty() {
            return Some(());
        }
        let mut order: Vec<_> = self.sides(region).collect();
        let mut next = self.links(region);
        for (Stretch { range, ends }, wire) in seams {
            let (up, down) = (2 * self.wires.len(), 2 * self.wires.len() + 1);
            let closed = self.carriers[region].periodic[1] && ends[0].is_none();
            let mut points = [0; 2];
            for (end, arriving, leaving) in [(0, down, up), (1, up, down)] {
                points[end] = match ends[end] {
                    Some(Crossing { side, .. }) => {
                        let onward = next.insert(side, leaving)?;
                        next.insert(arriving, onward);
                        self.ends(side)?[1]
                    }
                    None => {
                        next.insert(arriving, if closed { arriving } else { leaving });
                        if closed && end == 1 { points[0] } else { self.add_point(wire.course.point(range[end])) }
                    }
                };
            }
            self.wires.push(Wire { ends: Some(points), ..wire });
            self.lefts.extend([Left { region, fold: None }; 2]);
            order.extend([up, down]);
        }
        self.relink(region, order, next);
        Some(())
    }
}
