//! Keeps the traces of two tangent edges from crossing beside their vertex.
//!
//! Far from the origin, the noise of doubles is enough to tilt one across the other for a short way, and importers then
//! refuse the face. So their ends are moved apart, by far less than an importer's least tolerance.

use super::{Coedge, Edge, Spline, Vec2};
use crate::geometry::space::Vec3;

/// How far each end moves, as a share of the vertex's largest coordinate.
const NOISE: f64 = 2e-14;
/// A shorter move is not needed, and a longer one would show as a gap.
const MOVES: [f64; 2] = [1e-9, 3e-8];

/// A trace near one of its ends.
struct Leg {
    /// The unit direction in which it leaves.
    heading: Vec2,
    /// The step to a point a little further on.
    step: Vec2,
}

impl Leg {
    fn new(trace: &Spline<2>, range: [f64; 2], end: usize) -> Self {
        let ([tip, slope], span) = (trace.evaluate(range[end]), range[1 - end] - range[end]);
        Self { heading: (slope * span).normalize(), step: trace.evaluate(range[end] + 0.02 * span)[0] - tip }
    }

    /// About half its curvature, to the left of a direction.
    fn bend(&self, heading: &Vec2) -> f64 {
        heading.perp(&self.step) / heading.dot(&self.step).powi(2)
    }
}

/// For a loop on a spline, whose parameters are about millimetres.
pub(super) fn open(walk: &mut [Coedge], edges: &[Edge], vertices: &[Vec3]) {
    for place in 0..walk.len() {
        let sides = [(place, true), ((place + 1) % walk.len(), false)]
            .map(|(place, arrives)| (place, usize::from(walk[place].forward == arrives)));
        let distance = NOISE * vertices[edges[walk[place].edge].ends[sides[0].1]].amax();
        if distance < MOVES[0] || walk[sides[0].0].edge == walk[sides[1].0].edge {
            continue;
        }
        let leg = |(place, end): (usize, usize)| {
            Some(Leg::new(walk[place].trace.as_ref()?, edges[walk[place].edge].range, end))
        };
        let [Some(first), Some(second)] = sides.map(leg) else { continue };
        if (first.heading - second.heading).norm() < 1e-3 {
            let sign = (first.bend(&first.heading) - second.bend(&first.heading)).signum();
            let aside = Vec2::new(-first.heading.y, first.heading.x) * (sign * distance.min(MOVES[1]));
            for ((place, end), shift) in sides.into_iter().zip([aside, -aside]) {
                // A straight trace is likely to be a line of one parameter, and stays so.
                if let Some(Spline { points, degree: 2.., .. }) = &mut walk[place].trace {
                    let index = end * (points.len() - 1);
                    points[index] += shift;
                }
            }
        }
    }
}
