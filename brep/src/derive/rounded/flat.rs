//! A coedge as a curve in its face's parameters.

use super::breaks;
use super::fit::panels;
use super::gauss::{SHORT, nodes};
use super::{Coedge, Curve, Edge, Face, Surface, Vec2};

#[derive(Clone, Copy)]
pub(super) struct Flat<'a> {
    pub(super) coedge: &'a Coedge,
    pub(super) edge: &'a Edge,
    surface: &'a Surface,
}

impl Face {
    /// Each loop in the surface's parameters.
    pub(super) fn flat_loops<'a>(&'a self, edges: &'a [Edge]) -> Vec<Vec<Flat<'a>>> {
        let flat = |coedge: &'a Coedge| Flat { coedge, edge: &edges[coedge.edge], surface: &self.surface };
        self.loops.iter().map(|walk| walk.iter().map(flat).collect()).collect()
    }
}

impl Flat<'_> {
    /// The point at a parameter of the edge, and the derivative there.
    pub(super) fn evaluate(&self, t: f64) -> [Vec2; 2] {
        match (&self.coedge.trace, self.surface) {
            (None, Surface::Plane(frame)) => {
                let [point, slope] = self.edge.curve.evaluate(t);
                [frame.flatten(&point), Vec2::new(slope.dot(&frame.x), slope.dot(&frame.y()))]
            }
            (trace, _) => trace.as_ref().map_or_else(Default::default, |trace| trace.evaluate(t)),
        }
    }

    /// Where it starts and ends, in the coedge's direction.
    pub(super) fn ends(&self) -> [Vec2; 2] {
        let [start, end] = self.edge.range.map(|t| self.evaluate(t)[0]);
        if self.coedge.forward { [start, end] } else { [end, start] }
    }

    pub(super) fn is_straight(&self) -> bool {
        self.coedge.trace.as_ref().map_or(matches!(self.edge.curve, Curve::Line(..)), |trace| trace.degree == 1)
    }

    /// Parameters that cut it into pieces on which it is smooth and turns little.
    pub(super) fn spans(&self) -> Vec<f64> {
        match &self.coedge.trace {
            _ if self.is_straight() => self.edge.range.into(),
            Some(trace) => breaks(&trace.knots),
            None => panels(self.edge),
        }
    }

    /// The area that it sweeps about a point, anticlockwise and in the coedge's direction.
    pub(super) fn swept(&self, origin: &Vec2) -> f64 {
        let density = |(t, weight): (f64, f64)| {
            let [at, slope] = self.evaluate(t);
            (at - origin).perp(&slope) * weight
        };
        let spans = self.spans();
        let doubled: f64 = spans.windows(2).flat_map(|ends| nodes(&SHORT, [ends[0], ends[1]], 1)).map(density).sum();
        if self.coedge.forward { 0.5 * doubled } else { -0.5 * doubled }
    }
}

/// The ends of each gap that a loop leaves between its coedges.
pub(super) fn gaps(walk: &[Flat]) -> impl Iterator<Item = [Vec2; 2]> {
    walk.iter().zip(walk.iter().cycle().skip(1)).map(|(flat, next)| [flat.ends()[1], next.ends()[0]])
}

/// The area inside a loop, positive if it runs anticlockwise.
pub(super) fn area(walk: &[Flat]) -> f64 {
    let origin = walk[0].ends()[0];
    let closing = gaps(walk).map(|[from, to]| 0.5 * (from - origin).perp(&(to - origin)));
    walk.iter().map(|flat| flat.swept(&origin)).chain(closing).sum()
}
