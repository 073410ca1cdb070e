//! Finds the curve of each edge, and its trace on each face, and measures how far they are from the truth.

mod conic;
mod refine;

pub(super) use self::conic::through as conic_through;
use self::refine::{Node, refine};
use super::breaks;
use super::carrier::{Footing, Patch};
use super::graph::{Graph, Side, Wire};
use super::worse;
use super::{Coedge, Curve, Edge, FIT_SHARE, Spline, Vec2};
use crate::derive::track::{Station, solve};
use crate::geometry::space::{Vec3, nearest_on};

/// The edge of a wire that has ends, and its distance from the wire and from its vertices.
pub(super) fn edge(graph: &Graph, wire: &Wire) -> (Edge, f64) {
    let (tolerance, ends) = (FIT_SHARE * graph.resolution, wire.ends.unwrap_or_default());
    let [start, end] = ends.map(|end| graph.points[end]);
    let chord = [&wire.samples[0].1, &wire.samples[wire.samples.len() - 1].1];
    let is_straight = wire.samples.iter().all(|(_, point)| nearest_on(chord, point).1 <= 0.1 * tolerance);
    let (curve, range, error) = if ends[0] != ends[1] && (wire.course.is_straight() || is_straight) {
        let error = (start - chord[0]).norm().max((end - chord[1]).norm());
        (Curve::Line(start, (end - start).normalize()), [0.0, (end - start).norm()], error)
    } else {
        conic::recognise(wire, tolerance).unwrap_or_else(|| spline(wire, tolerance))
    };
    let gap = (curve.point(range[0]) - start).norm().max((curve.point(range[1]) - end).norm());
    let error = if range[0] < range[1] { worse(error, gap) } else { f64::INFINITY };
    (Edge { curve, range, ends }, error)
}

/// A spline through points of a wire, with nearly its length for a parameter.
fn spline(wire: &Wire, tolerance: f64) -> (Curve, [f64; 2], f64) {
    let (samples, mut nodes, mut start) = (&wire.samples, vec![wire.samples[0]], 0);
    let is_flat = |run: &[Station]| {
        let chord = [&run[0].1, &run[run.len() - 1].1];
        run.iter().all(|(_, point)| nearest_on(chord, point).1 <= (chord[1] - chord[0]).norm() / 16.0)
    };
    while let Some(bent) = (start + 2..samples.len()).find(|&end| !is_flat(&samples[start..=end])) {
        start = bent - 1;
        nodes.push(samples[start]);
    }
    nodes.push(samples[samples.len() - 1]);

    let between = |a: &Node<3>, b: &Node<3>| {
        let nearer_end = |point: &Vec3| (point - a.1).norm() - (point - b.1).norm();
        solve(|along| wire.course.point(along), [a.0, b.0], 0.1 * (b.1 - a.1).norm(), nearer_end)
    };
    let distance = |spline: &Spline<3>, [low, high]: [f64; 2], (_, point): &Node<3>| {
        let (mut t, mut least) = (0.5 * (low + high), f64::INFINITY);
        for _ in 0..4 {
            let [foot, slope] = spline.evaluate(t);
            least = least.min((point - foot).norm());
            t = (t + (point - foot).dot(&slope) / slope.norm_squared().max(0.01)).clamp(low, high);
        }
        least
    };
    let (spline, error) = refine(nodes, between, lengths, distance, |a, b| (b.1 - a.1).norm(), tolerance);
    let range = [spline.knots[0], spline.knots[spline.knots.len() - 1]];
    (Curve::Spline(spline), range, error)
}

/// The length up to each node, with each step taken as an arc of the curvature at its ends.
fn lengths(nodes: &[Node<3>]) -> Vec<f64> {
    let curvature = |middle: usize| {
        let middle = middle.clamp(1, nodes.len() - 2);
        let [a, b, c] = [middle - 1, middle, middle + 1].map(|index| nodes[index].1);
        (b - a).cross(&(c - b)) * (2.0 / ((b - a).norm() * (c - b).norm() * (c - a).norm()))
    };
    let steps = (1..nodes.len()).map(|end| {
        let chord = (nodes[end].1 - nodes[end - 1].1).norm();
        let turn = (0.5 * chord * (curvature(end - 1) + curvature(end)).norm()).min(1.0);
        chord * (1.0 + turn * turn / 24.0)
    });
    let mut lengths = vec![0.0];
    steps.for_each(|step| lengths.push(lengths[lengths.len() - 1] + step));
    lengths
}

/// Parameters that cut an edge into pieces on which it is smooth and turns little.
pub(super) fn panels(edge: &Edge) -> Vec<f64> {
    let [start, end] = edge.range;
    match &edge.curve {
        Curve::Spline(spline) => breaks(&spline.knots),
        _ => (0..8).map(|step| start + (end - start) * f64::from(step) / 8.0).chain([end]).collect(),
    }
}

/// An edge in the parameters of a curved face, and how far that is from the edge.
pub(super) fn trace(graph: &Graph, side: Side, edge: &Edge, patch: &Patch) -> (Spline<2>, f64) {
    // Open CASCADE widens an edge's tolerance to its gap with next to nothing to spare. Far out, the rounding of an
    // instance's placement uses that up, so there a conic's gap stays below the least tolerance.
    let reach = edge.curve.point(edge.range[0]).amax();
    let is_far = (5e3..1e6).contains(&reach) && !matches!(edge.curve, Curve::Spline(_));
    let (tolerance, carrier) =
        ((FIT_SHARE * graph.resolution).min(if is_far { 5e-8 } else { f64::INFINITY }), patch.carrier);
    let mut parameters = panels(edge);
    // At a singular end, the coordinates are the limit of those beside it.
    let inset = 1e-4 * (edge.range[1] - edge.range[0]);
    let inner = [edge.range[0] + inset, edge.range[1] - inset];
    parameters.retain(|t| edge.range.contains(t) || (inner[0] + inset..inner[1] - inset).contains(t));
    parameters.extend(inner);
    parameters.sort_by(f64::total_cmp);
    let stations: Vec<_> = parameters.into_iter().map(|t| (t, edge.curve.point(t))).collect();
    let mut footings = graph.trace(side, |t| edge.curve.point(t), &stations);
    footings.retain(|(t, _)| !inner.contains(t));

    let between = |a: &Footing, b: &Footing| {
        let t = 0.5 * (a.0 + b.0);
        (t, carrier.locate(&edge.curve.point(t), &a.1.lerp(&b.1, 0.5)))
    };
    let guide = Spline::through(
        1,
        &footings.iter().map(|(t, _)| *t).collect::<Vec<_>>(),
        &footings.iter().map(|(_, at)| *at).collect::<Vec<_>>(),
    );
    let node = |t: f64| (t, patch.parameters(&carrier.locate(&edge.curve.point(t), &guide.evaluate(t)[0])));
    let distance = |spline: &Spline<2>, _: [f64; 2], (t, at): &Node<2>| {
        (patch.surface.point(&spline.evaluate(*t)[0]) - patch.surface.point(at)).norm()
    };
    let middles: Vec<_> = footings.windows(2).map(|pair| between(&pair[0], &pair[1])).collect();
    let written = |&(t, at): &Footing| -> (f64, Vec2) { (t, patch.parameters(&at)) };
    let nodes: Vec<_> = footings.iter().map(written).collect();
    let line = Spline::through(1, &edge.range, &[nodes[0].1, nodes[nodes.len() - 1].1]);
    let is_line = footings.iter().chain(&middles).all(|at| distance(&line, edge.range, &written(at)) <= tolerance);
    let length = |a: &Node<2>, b: &Node<2>| (edge.curve.point(b.0) - edge.curve.point(a.0)).norm();
    let spline = if is_line {
        line
    } else {
        let own = |nodes: &[Node<2>]| nodes.iter().map(|(t, _)| *t).collect();
        refine(nodes, |a, b| node(0.5 * (a.0 + b.0)), own, distance, length, tolerance).0
    };
    let spans = if is_line { panels(edge) } else { breaks(&spline.knots) };
    let probes =
        spans.windows(2).flat_map(|span| [0.0, 0.25, 0.5, 0.75].map(|share| span[0] + share * (span[1] - span[0])));
    let gap = |t: f64| (patch.surface.point(&spline.evaluate(t)[0]) - edge.curve.point(t)).norm();
    let error = probes.chain([edge.range[1]]).map(gap).fold(0.0, worse);
    (spline, error)
}

/// Near a singular point, a gap that is nothing in space is wide in a spline's parameters. This closes such gaps at the
/// corners of a loop, and returns how far that takes the traces from the edges' ends. Other gaps stay, since tangent
/// edges would cross without them.
pub(super) fn close_corners(walk: &mut [Coedge], edges: &[Edge], vertices: &[Vec3], patch: &Patch) -> f64 {
    let mut widest = 0.0f64;
    for place in 0..walk.len() {
        // The two coedges at the corner, each with the end of its edge that is there.
        let sides = [(place, true), ((place + 1) % walk.len(), false)]
            .map(|(place, arrives)| (place, usize::from(walk[place].forward == arrives)));
        let vertex = vertices[edges[walk[place].edge].ends[sides[0].1]];
        let ends = sides.map(|(place, end)| {
            walk[place].trace.as_ref().map(|trace| (trace.degree, trace.points[end * (trace.points.len() - 1)]))
        });
        let [Some(first), Some(second)] = ends else { continue };
        let (miss, middle) = (|at: &Vec2| (patch.surface.point(at) - vertex).norm(), first.1.lerp(&second.1, 0.5));
        let gap = miss(&first.1) + miss(&second.1) + 1e-9;
        if patch.carrier.is_pole(&vertex)
            || miss(&middle) > 2.0 * gap
            || patch.longest(&(first.1 - second.1)) < 3.0 * gap
        {
            continue;
        }
        // A straight trace is likely to be a line of one parameter, and stays so.
        let corner = match [first.0 == 1, second.0 == 1] {
            [true, false] => first.1,
            [false, true] => second.1,
            _ => middle,
        };
        for (place, end) in sides {
            let edge = &edges[walk[place].edge];
            widest = widest.max((patch.surface.point(&corner) - edge.curve.point(edge.range[end])).norm());
            if let Some(Spline { points, .. }) = &mut walk[place].trace {
                let index = end * (points.len() - 1);
                points[index] = corner;
            }
        }
    }
    widest
}
