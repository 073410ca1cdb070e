//! Finds the loops that are too narrow for their polygons to show their sense.
//!
//! Importers tell a face from a hole by the area of a polygon with a fixed number of points on each edge. In a thin
//! crescent, that polygon cuts more off the outer edge than the loop holds. Shorter edges on that side put it right.

use std::collections::BTreeMap;

use super::fit::panels;
use super::geometry::breaks;
use super::volume::{SHORT, gaps, nodes};
use super::{Coedge, Curve, Edge, Face, Surface, Vec2};

/// As in Open CASCADE: the sides for a conic, for each span of a spline, and at most.
const SIDES: [usize; 3] = [79, 20, 1200];
const MOST_PIECES: f64 = 24.0;

/// The edges to cut, each with its number of pieces.
pub(super) fn cuts(faces: &[Face], edges: &[Edge]) -> BTreeMap<usize, usize> {
    let mut cuts = BTreeMap::new();
    for (face, (index, walk)) in
        faces.iter().flat_map(|face| face.loops.iter().enumerate().map(move |walk| (face, walk)))
    {
        let flat = |coedge: &Coedge, t: f64| match (&coedge.trace, &face.surface) {
            (None, Surface::Plane(frame)) => {
                let [point, slope] = edges[coedge.edge].curve.evaluate(t);
                [frame.flatten(&point), Vec2::new(slope.dot(&frame.x), slope.dot(&frame.y()))]
            }
            (trace, _) => trace.as_ref().map_or_else(Default::default, |trace| trace.evaluate(t)),
        };
        let is_straight = |coedge: &Coedge| {
            coedge.trace.as_ref().map_or(matches!(edges[coedge.edge].curve, Curve::Line(..)), |trace| trace.degree == 1)
        };
        if walk.len() == 1 || walk.iter().all(is_straight) {
            continue;
        }
        let (origin, sense) =
            (flat(&walk[0], edges[walk[0].edge].range[0])[0], if face.same_sense == (index == 0) { 0.5 } else { -0.5 });
        // The area that a coedge adds to its loop, and how much of that its polygon lacks.
        let swept = |coedge: &Coedge| {
            let (edge, sense) = (&edges[coedge.edge], if coedge.forward { sense } else { -sense });
            let spans = coedge.trace.as_ref().map_or_else(|| panels(edge), |trace| breaks(&trace.knots));
            let density = |(t, weight): (f64, f64)| {
                let [at, slope] = flat(coedge, t);
                (at - origin).perp(&slope) * weight
            };
            let area: f64 = spans.windows(2).flat_map(|ends| nodes(&SHORT, [ends[0], ends[1]], 1)).map(density).sum();
            let is_spline = coedge.trace.is_some() || matches!(edge.curve, Curve::Spline(_));
            let sides = if is_straight(coedge) {
                1
            } else if is_spline {
                (SIDES[1] * spans.len()).min(SIDES[2])
            } else {
                SIDES[0]
            };
            let corner = |step: usize| {
                flat(coedge, edge.range[0] + (edge.range[1] - edge.range[0]) * step as f64 / sides as f64)[0] - origin
            };
            let corners: Vec<_> = (0..=sides).map(corner).collect();
            (sense * area, sense * (area - corners.windows(2).map(|ends| ends[0].perp(&ends[1])).sum::<f64>()))
        };
        let areas: Vec<_> = walk.iter().map(swept).collect();
        let ends = |coedge: &Coedge| edges[coedge.edge].range.map(|t| flat(coedge, t)[0] - origin);
        let area = areas.iter().map(|(area, _)| area).sum::<f64>()
            + gaps(walk, ends).map(|[a, b]| sense * a.perp(&b)).sum::<f64>();
        let [lost, gained] = [1.0, -1.0].map(|sign| areas.iter().map(|(_, lack)| (sign * lack).max(0.0)).sum::<f64>());
        let allowed = 0.5 * (area + gained);
        if lost > allowed && allowed > 0.0 {
            let share = allowed / areas.iter().filter(|(_, lack)| *lack > 0.01 * allowed).count().max(1) as f64;
            for (coedge, (_, lack)) in walk.iter().zip(areas).filter(|(_, (_, lack))| *lack > share) {
                let pieces = cuts.entry(coedge.edge).or_default();
                *pieces = ((lack / share).sqrt().ceil().min(MOST_PIECES) as usize).max(*pieces);
            }
        }
    }
    cuts
}
