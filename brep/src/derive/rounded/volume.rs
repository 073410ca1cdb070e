//! The volume under a rounded face, from the very numbers that will be written.

use std::f64::consts::TAU;

use super::breaks;
use super::flat::{Flat, area, gaps};
use super::gauss::{LONG, Rule, SHORT, nodes};
use super::{Edge, Face, Surface, Vec2};
use crate::geometry::space::Vec3;

/// The volume of the cone from a point to a face, and the face's area.
pub(super) fn measure(face: &Face, edges: &[Edge], apex: &Vec3) -> Vec2 {
    let loops = face.flat_loops(edges);
    match &face.surface {
        Surface::Plane(frame) => {
            let area = loops.iter().map(|walk| area(walk)).sum::<f64>();
            Vec2::new((frame.origin - apex).dot(&frame.z) * area / 3.0, area)
        }
        _ => curved(face, &loops, apex),
    }
}

/// By Green's theorem: under each step of the loops lies a strip of the parameters, down to one level of `v`.
fn curved(face: &Face, loops: &[Vec<Flat>], apex: &Vec3) -> Vec2 {
    let traces = || face.loops.iter().flatten().filter_map(|coedge| Some((coedge.forward, coedge.trace.as_ref()?)));
    let level = traces().next().map_or(0.0, |(_, trace)| trace.points[0].y);
    let (is_ruled, knots) = match &face.surface {
        Surface::Spline(net) => (net.degrees[1] == 1, net.knots.each_ref().map(|knots| breaks(knots))),
        surface => (matches!(surface, Surface::Cylinder(..) | Surface::Cone(..)), Default::default()),
    };
    // The nodes from one value of a parameter to another, span by span. A closed direction has no more than a turn.
    let across = |rule: &'static Rule, axis: usize, [from, to]: [f64; 2]| {
        let mut stops: Vec<_> =
            knots[axis].iter().copied().filter(|knot| (knot - from) * (to - knot) > 0.0).chain([from, to]).collect();
        stops.sort_by(|a, b| if from < to { a.total_cmp(b) } else { b.total_cmp(a) });
        let parts = |ends: &[f64]| {
            let turn = knots[axis].first().zip(knots[axis].last()).map_or(TAU, |(first, last)| last - first);
            if axis == 1 && is_ruled { 1 } else { 1 + (3.1 * ((ends[1] - ends[0]).abs() / turn).min(1.0)) as usize }
        };
        stops.windows(2).flat_map(|ends| nodes(rule, [ends[0], ends[1]], parts(ends))).collect::<Vec<_>>()
    };
    let strip = |at: Vec2, width: f64| -> Vec2 {
        let density = |(v, weight): (f64, f64)| {
            let [point, by_u, by_v] = face.surface.evaluate(&Vec2::new(at.x, v));
            let normal = by_u.cross(&by_v);
            Vec2::new((point - apex).dot(&normal) / 3.0, normal.norm()) * weight
        };
        across(if is_ruled { &SHORT } else { &LONG }, 1, [level, at.y]).into_iter().map(density).sum::<Vec2>() * -width
    };
    let straight = |[from, to]: [Vec2; 2]| -> Vec2 {
        let rule = if (to - from).amax() < 1e-4 { &SHORT } else { &LONG };
        let columns = across(rule, 0, [from.x, to.x]).into_iter().filter(|_| (to.x - from.x).abs() > 1e-13);
        columns.map(|(u, weight)| strip(from.lerp(&to, (u - from.x) / (to.x - from.x)), weight)).sum()
    };
    let mut total: Vec2 = loops.iter().flat_map(|walk| gaps(walk)).map(straight).sum();
    for (forward, trace) in traces() {
        let along = |(t, weight): (f64, f64)| {
            let [at, slope] = trace.evaluate(t);
            strip(at, slope.x * weight)
        };
        let under: Vec2 = match trace.points[..] {
            [from, to] => straight([from, to]),
            _ => breaks(&trace.knots).windows(2).flat_map(|ends| nodes(&SHORT, [ends[0], ends[1]], 1)).map(along).sum(),
        };
        total += if forward { under } else { -under };
    }
    Vec2::new(total.x, if face.same_sense { total.y } else { -total.y })
}
