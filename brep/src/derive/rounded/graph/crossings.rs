//! Finds the levels at which a seam can cross a region, and where it would meet the loops.

use std::f64::consts::{PI, TAU};

use super::{Graph, Side};
use crate::derive::rounded::Vec2;
use crate::derive::rounded::carrier::{Footing, range};
use crate::derive::track::solve;

/// Levels that differ by less than this are the same, unless that is near the resolution.
const SAME: f64 = 1e-9;
/// The most that rounding changes a level.
const NEAR: f64 = 1e-6;
/// A seam that passes a corner or a turning point at less than this angle makes a needlessly narrow face.
const CLEAR: f64 = 0.05;

/// A step along a loop.
#[derive(Clone, Copy)]
struct Step {
    side: Side,
    /// The side's parameters and coordinates at the step's ends.
    ends: [Footing; 2],
    /// Whether it runs along a pole, after its side.
    at_pole: bool,
    /// The vertex at its end.
    vertex: Option<usize>,
}

/// Where a loop crosses a seam.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub(super) side: Side,
    /// The parameter inside the side, unless the crossing is at its end.
    pub(super) along: Option<f64>,
    /// Along the seam.
    pub(super) position: f64,
    /// Whether the loop goes to higher levels, so that the region lies at the higher positions.
    pub(super) rising: bool,
}

/// A region's loops, as seen by the seams across one coordinate.
pub(super) struct Survey<'a> {
    graph: &'a Graph<'a>,
    region: usize,
    axis: usize,
    /// What stands for a radian. A coordinate that is no angle is scaled so that the region spans less than two.
    unit: f64,
    /// The factor of [`SAME`] and [`NEAR`]. It is below 1 on a huge surface.
    fineness: f64,
    loops: Vec<Vec<Step>>,
}

/// An angle, the short way round.
fn wrapped(angle: f64) -> f64 {
    (angle + PI).rem_euclid(TAU) - PI
}

fn with_next<T>(cycle: &[T]) -> impl Iterator<Item = (&T, &T)> {
    cycle.iter().zip(cycle.iter().cycle().skip(1))
}

impl<'a> Survey<'a> {
    pub(super) fn new(graph: &'a Graph, region: usize, axis: usize) -> Self {
        let directed = |&side: &Side| {
            let mut footings = graph.footings(side);
            if side % 2 == 1 {
                footings.reverse();
            }
            (side, footings)
        };
        let steps = |walk: &Vec<Side>| {
            let mut steps = Vec::new();
            for ((side, footings), (_, next)) in with_next(&walk.iter().map(directed).collect::<Vec<_>>()) {
                let step =
                    |ends: &[Footing]| Step { side: *side, ends: [ends[0], ends[1]], at_pole: false, vertex: None };
                steps.extend(footings.windows(2).map(step));
                let (last, vertex) = (steps.len() - 1, graph.ends(*side).map(|[_, end]| end));
                steps[last].vertex = vertex;
                let (along, from) = steps[last].ends[1];
                if let Some(pole) =
                    vertex.and_then(|vertex| graph.carriers[region].pole_at(&graph.points[vertex], &from))
                {
                    let turn = turn_at_pole(footings, next, if pole == 0 { 1.0 } else { -1.0 });
                    let stops = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| (along, from + Vec2::x() * (share * turn)));
                    steps.extend(stops.windows(2).map(|ends| Step { at_pole: true, ..step(ends) }));
                    steps[last + 4].vertex = vertex;
                }
            }
            steps
        };
        let loops: Vec<Vec<Step>> = graph.regions[region].loops.iter().map(steps).collect();
        let [low, high] = range(loops.iter().flatten().map(|step| step.ends[1].1[axis]));
        let carrier = &graph.carriers[region];
        let unit = if carrier.periodic[axis] { 1.0 } else { high - low };
        let speed = |step: &Step| {
            let (at, ahead) = (step.ends[0].1, Vec2::from_fn(|i, _| if i == axis { 0.1 * unit } else { 0.0 }));
            10.0 * (carrier.point(&(at + ahead)) - carrier.point(&at)).norm()
        };
        let speed = loops.iter().filter_map(|steps| steps.first()).map(speed).fold(0.0, f64::max);
        Self { graph, region, axis, unit, fineness: (0.1 * graph.resolution / (speed * SAME)).min(1.0), loops }
    }

    /// How far some coordinates are above a level, as an angle.
    fn height(&self, at: &Vec2, level: f64) -> f64 {
        wrapped((at[self.axis] - level) / self.unit)
    }

    pub(super) fn vertices(&self) -> impl Iterator<Item = usize> {
        self.loops.iter().flatten().filter_map(|step| step.vertex)
    }

    fn rise(&self, step: &Step) -> f64 {
        step.ends[1].1[self.axis] - step.ends[0].1[self.axis]
    }

    /// The levels of the corners and the turning points. With each, whether a seam can pass through it.
    fn landmarks(&self) -> Vec<(f64, bool)> {
        let carrier = &self.graph.carriers[self.region];
        let is_steep = |step: &Step| {
            let ([from, to], mut level) = (step.ends.map(|(_, at)| at), step.ends[0].1);
            level[self.axis] = to[self.axis];
            let [from, to, level] = [from, to, level].map(|at| carrier.point(&at));
            !step.at_pole && (level - from).norm() > 0.2 * (to - from).norm()
        };
        let landmark = |(step, next): (&Step, &Step)| {
            let (level, onward) = (step.ends[1].1[self.axis], self.rise(step) * self.rise(next) > 0.0);
            let is_passable = || is_steep(step) && is_steep(next) && !self.graph.is_tangent_at_end(step.side);
            (step.vertex.is_some() || !onward).then(|| (level, onward && is_passable()))
        };
        self.loops.iter().flat_map(|steps| with_next(steps).filter_map(landmark)).collect()
    }

    /// The range of levels that some sides cover.
    pub(super) fn extent(&self, sides: &[Side]) -> [f64; 2] {
        let steps = self.loops.iter().flatten().filter(|step| sides.contains(&step.side));
        range(steps.flat_map(|step| step.ends.map(|(_, at)| at[self.axis])))
    }

    /// Levels in a range that are clear of all landmarks, the clearest first.
    pub(super) fn levels_within(&self, [low, high]: [f64; 2]) -> Vec<f64> {
        let inner = self.landmarks().into_iter().map(|(level, _)| level).filter(|level| (low..high).contains(level));
        let mut stops: Vec<_> = inner.chain([low, high]).collect();
        stops.sort_by(f64::total_cmp);
        let mut gaps: Vec<_> =
            stops.windows(2).filter(|ends| ends[1] - ends[0] > 10.0 * SAME * self.fineness * self.unit).collect();
        gaps.sort_by(|a, b| (b[1] - b[0]).total_cmp(&(a[1] - a[0])));
        gaps.into_iter().map(|ends| 0.5 * (ends[0] + ends[1])).collect()
    }

    /// Levels for a seam, the best first: those that cross the loops least often, at vertices, and clear of the rest.
    pub(super) fn levels(&self) -> Vec<f64> {
        let mut landmarks = self.landmarks();
        landmarks.iter_mut().for_each(|(level, _)| *level = level.rem_euclid(TAU));
        landmarks.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut gaps: Vec<_> = with_next(&landmarks).map(|(low, high)| (low.0, high.0 - low.0)).collect();
        gaps.last_mut().into_iter().for_each(|(_, width)| *width += TAU);
        gaps.sort_by(|a, b| b.1.total_cmp(&a.1));
        let passable = landmarks.iter().filter(|(_, passable)| *passable).map(|(level, _)| *level).take(24);
        let levels = passable.chain([0.0]).chain(gaps.iter().take(24).map(|(low, width)| low + 0.5 * width));
        let cost = |level: f64| {
            let distances = landmarks.iter().map(|&(other, passable)| (wrapped(other - level).abs(), passable));
            let (through, others): (Vec<_>, Vec<_>) =
                distances.partition(|&(distance, passable)| passable && distance < SAME * self.fineness);
            let clearance = others.iter().fold(CLEAR, |least, (distance, _)| distance.min(least));
            let count = self.steps_across(level, &[]).count();
            (clearance > SAME * self.fineness)
                .then(|| (count as f64 - 0.3 * through.len() as f64 + CLEAR / clearance, level))
        };
        let mut costs: Vec<_> = levels.filter_map(cost).collect();
        costs.sort_by(|a, b| a.0.total_cmp(&b.0));
        costs.into_iter().map(|(_, level)| level).collect()
    }

    /// The steps that cross a level or end on it, with a flag for the latter. The known vertices are on it if near it.
    fn steps_across(&self, level: f64, known: &[usize]) -> impl Iterator<Item = (&Step, bool)> {
        let height = move |step: &Step| match (self.height(&step.ends[1].1, level), step.vertex) {
            (height, Some(vertex))
                if height.abs() < self.fineness * if known.contains(&vertex) { NEAR } else { SAME } =>
            {
                0.0
            }
            (height, _) => height + f64::MIN_POSITIVE,
        };
        self.loops.iter().flat_map(|steps| with_next(steps)).filter_map(move |(before, step)| {
            let (from, to) = (height(before), height(step));
            (to == 0.0 || (from != 0.0 && (from < 0.0) != (to < 0.0) && (to - from).abs() < PI))
                .then_some((step, to == 0.0))
        })
    }

    /// All crossings of a level, by position.
    pub(super) fn crossings(&self, level: f64, known: &[usize]) -> Vec<Crossing> {
        let (carrier, axis) = (&self.graph.carriers[self.region], self.axis);
        let crossing = |(step, at_vertex): (&Step, bool)| {
            let (rising, [(start, from), (end, mut at)]) = (self.rise(step) > 0.0, step.ends);
            let along = (!at_vertex && !step.at_pole).then(|| {
                let course = &self.graph.wires[step.side / 2].course;
                let height =
                    |point: &_| self.height(&carrier.locate(point, &from), level) * if rising { 1.0 } else { -1.0 };
                let (along, point) =
                    solve(|along| course.point(along), [start, end], 1e-13 * self.fineness.max(0.01), height);
                at = carrier.locate(&point, &from);
                along
            });
            let position = match axis {
                0 if self.graph.wraps(self.region, 1) => at.y.rem_euclid(TAU),
                0 => at.y,
                _ => -at.x,
            };
            Crossing { side: step.side, along, position, rising }
        };
        let mut crossings: Vec<_> = self.steps_across(level, known).map(crossing).collect();
        crossings.sort_by(|a, b| a.position.total_cmp(&b.position));
        crossings
    }
}

/// How far a loop runs along a pole, in the given direction, between arriving and leaving. If it leaves the way it
/// came, that is no turn or a whole one, and points at some distance from the pole tell which.
fn turn_at_pole(arriving: &[Footing], leaving: &[Footing], direction: f64) -> f64 {
    let pole = leaving[0].1.y;
    let turn = |from: f64, to: f64| (direction * (to - from)).rem_euclid(TAU);
    let near = turn(arriving[arriving.len() - 1].1.x, leaving[0].1.x);
    let depth = |(_, at): &Footing| (at.y - pole).abs();
    let reach = 0.3 * arriving.iter().map(depth).fold(0.0, f64::max).min(leaving.iter().map(depth).fold(0.0, f64::max));
    let angle = |(inner, outer): (&Footing, &Footing)| {
        let share = (reach - depth(inner)) / (depth(outer) - depth(inner));
        (depth(outer) >= reach).then(|| inner.1.lerp(&outer.1, share).x)
    };
    let from = arriving.iter().rev().zip(arriving.iter().rev().skip(1)).find_map(angle);
    let to = leaving.iter().zip(&leaving[1..]).find_map(angle);
    let far = from.zip(to).filter(|_| wrapped(near).abs() < 0.1).map(|(from, to)| turn(from, to));
    direction * far.map_or(near, |far| (wrapped(near) + if far > PI { TAU } else { 0.0 }).clamp(0.0, TAU))
}
