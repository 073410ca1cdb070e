//! Traces the one arc of a region: a step along the tangent, and inverse iteration back to the curve.
//!
//! A step is halved until it ends within the region, so on the same arc, and until neither the image nor the curve
//! itself turns much. Where the curve is near the box, each point is checked in the original equations.

use nalgebra::Vector2;

use super::projection::Eigenpair;
use super::split::{Arc, Crossing, Region};
use super::{NEAR, Scalar, Tracer, Vector, separation};
use crate::curves::TURN;

/// The most that a step may move in the plane, and that it may turn the lift's homogeneous coordinates.
const LONGEST: f64 = 0.025;

struct Node {
    pair: Eigenpair,
    heading: Vector2<f64>,
    /// The point and its unit tangent, if it is near the box.
    space: Option<(Vector, Vector)>,
}

impl Node {
    fn place(&self) -> Vector2<f64> {
        self.pair.place().into()
    }
}

impl Tracer<'_> {
    /// The point of the curve at a rough one, with one coordinate fixed, and its unit tangent.
    pub(super) fn polished(&self, rough: Vector, fixed: Option<usize>) -> Option<(Vector, Vector)> {
        let radii = Vector::repeat(rough.len(), 1e-3);
        let axis = fixed.or_else(|| self.rounded.expand(&rough, &radii).free_axis())?;
        let (point, tangent) = self.rounded.converge(rough.clone(), &radii, axis, self.accuracy)?;
        (fixed.is_some() || (&point - rough).norm() < 1e-6).then(|| (point, tangent.normalize()))
    }

    fn node(&self, pair: Eigenpair, forward: Vector2<f64>) -> Option<Node> {
        let heading = Vector2::new(-pair.gradient[1].re, pair.gradient[0].re).normalize();
        let space = match self.projection.real_lift(&pair, NEAR) {
            Some(rough) => Some(self.polished(rough, None)?),
            None => None,
        };
        Some(Node { heading: heading * heading.dot(&forward).signum(), pair, space })
    }

    /// The points of a step after its start: those on walls, and its end. `None` if it is too long.
    fn stride(&self, from: &Node, to: &Node) -> Option<Vec<Vector>> {
        let [before, after] = [from, to].map(|node| self.projection.lift(&node.pair));
        let chord = to.place() - from.place();
        if from.heading.angle(&to.heading).max(from.heading.angle(&chord)) > 0.25
            || separation(&before, &after) > LONGEST
        {
            return None;
        }
        let (Some((a, first)), Some((b, second))) = (&from.space, &to.space) else { return Some(vec![self.point(to)]) };
        let chord = b - a;
        let [first, second] = [first, second].map(|tangent| tangent * tangent.dot(&chord).signum());
        if first.angle(&second).max(first.angle(&chord)) > TURN {
            return None;
        }
        let mut points = Vec::new();
        for (axis, wall) in (0..a.len()).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]) {
            let [gap, next] = [a[axis] - wall, b[axis] - wall];
            let bulge = chord.norm() * (first[axis].abs() + second[axis].abs()) + 1e-9;
            if first[axis] * second[axis] < 1e-12 && gap.abs().min(next.abs()) < bulge && a.amax() < 1.1 {
                return None;
            }
            if (gap < 0.0) != (next < 0.0) {
                let mut guess = a.lerp(b, gap / (gap - next));
                guess[axis] = wall;
                points.push(self.polished(guess, Some(axis)).filter(|(x, _)| (x - a).norm() < 1.1 * chord.norm())?.0);
            }
        }
        points.sort_by(|x, y| chord.dot(x).total_cmp(&chord.dot(y)));
        points.push(b.clone());
        Some(points)
    }

    /// A point that is far from the box is cut off later, and any far point stands for it.
    fn point(&self, node: &Node) -> Vector {
        node.space.as_ref().map_or_else(|| Vector::repeat(self.equations.len() + 1, 10.0), |(point, _)| point.clone())
    }

    pub(super) fn follow(&mut self, region: &Region, from: &Crossing, to: &Crossing) -> Option<Arc> {
        let inward = |crossing: &Crossing| {
            let ([low, high], axis) = (region.sides[crossing.axis], crossing.axis);
            Vector2::ith(axis, low.midpoint(high) - crossing.pair.place()[axis])
        };
        let last = self.node(to.pair.clone(), -inward(to))?;
        let mut here = self.node(from.pair.clone(), inward(from))?;
        let (mut points, mut length) = (vec![self.point(&here)], LONGEST);
        while length > 1e-8 {
            if (last.place() - here.place()).norm() < 1.3 * length
                && let Some(rest) = self.stride(&here, &last)
            {
                points.extend(rest);
                return Some(Arc { ends: [Some(from.name), Some(to.name)], points });
            }
            let guess = here.place() + here.heading * length;
            let found =
                self.iterate([guess.x, guess.y].map(Scalar::from), 1 - here.heading.iamax(), Some(&here.pair))?;
            let next = found.filter(|pair| region.holds(pair.place())).and_then(|pair| self.node(pair, here.heading));
            match next.and_then(|next| Some((self.stride(&here, &next)?, next))) {
                Some((stride, next)) => {
                    points.extend(stride);
                    (here, length) = (next, (1.3 * length).min(LONGEST));
                }
                None => length /= 2.0,
            }
        }
        // A cusp has only two branches, so that only tracing runs into it.
        self.suspect(self.projection.real_lift(&here.pair, f64::MAX)?);
        None
    }
}
