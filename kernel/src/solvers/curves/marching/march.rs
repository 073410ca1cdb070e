//! Follows one component from a start point, a tube at a time.

use super::{Cube, FINEST, MARGIN, Tracer};
use crate::curves::TURN;
use crate::curves::taylor::Vector;

struct Step {
    tube: Cube,
    /// The crossings of walls in order, and last the end.
    points: Vec<Vector>,
    tangent: Vector,
    closes: bool,
}

impl Tracer {
    /// One step of some length, as a share of the box's half-width, unless it cannot be proved.
    fn step(&self, from: &Vector, tangent: &Vector, length: f64, start: &Vector) -> Option<Step> {
        let scaled = tangent.component_div(&self.whole.radii);
        let (free, ahead) = (scaled.iamax(), tangent * (length / scaled.amax()));
        let mut radii = ahead.abs() * 0.6 + &self.whole.radii * (0.2 * length);
        radii[free] = 0.6 * ahead[free].abs();
        let tube = Cube { centre: from + &ahead * 0.5, radii };
        let verdict = self.expand(&tube)?.verdict(free).filter(|verdict| verdict.is_tube())?;
        let on_arc = |guess: Vector, fixed| {
            self.converge(guess, &tube.radii, fixed).filter(|(point, _)| tube.gauge(point) < 0.97)
        };

        let progress = |point: &Vector| (point[free] - from[free]) / ahead[free];
        let closes = tube.gauge(start) < 0.97 && progress(start) > 0.0;
        let (end, next) = if closes { (start.clone(), tangent.clone()) } else { on_arc(from + &ahead, free)? };
        let next = &next * (next[free] * ahead[free]).signum();
        if next.angle(tangent) > TURN {
            return None;
        }
        let mut points = Vec::new();
        for (axis, wall) in self.sides.iter().enumerate().flat_map(|(axis, side)| side.map(|wall| (axis, wall))) {
            if tube.straddles(axis, wall) && axis != free && verdict.slope[axis].abs() <= verdict.wobble {
                return None;
            }
            if (from[axis] < wall) != (end[axis] < wall) {
                let mut guess = from.lerp(&end, (wall - from[axis]) / (end[axis] - from[axis]));
                guess[axis] = wall;
                points.push(on_arc(guess, axis)?.0);
            }
        }
        points.sort_by(|a, b| progress(a).total_cmp(&progress(b)));
        points.push(end);
        Some(Step { tube, points, tangent: next, closes })
    }

    /// The points in one direction, and whether they come back to the start.
    fn march(&mut self, start: &Vector, mut tangent: Vector) -> Option<(Vec<Vector>, bool)> {
        let (mut path, mut length) = (vec![start.clone()], MARGIN / 2.0);
        while self.whole.gauge(path.last()?) < 1.0 + 2.0 * MARGIN {
            let Some(step) = self.step(path.last()?, &tangent, length, start) else {
                length = Some(length / 2.0).filter(|&length| length > FINEST)?;
                continue;
            };
            path.extend(step.points);
            self.tubes.push(step.tube);
            if step.closes {
                return Some((path, true));
            }
            (tangent, length) = (step.tangent, (length * 1.2).min(MARGIN / 2.0));
        }
        Some((path, false))
    }

    /// The whole component near the box, and whether it is a loop.
    pub(super) fn follow(&mut self, start: Vector, tangent: Vector) -> Option<(Vec<Vector>, bool)> {
        let (forward, closed) = self.march(&start, tangent.clone())?;
        if closed {
            return Some((forward, true));
        }
        let (backward, closed) = self.march(&start, -tangent)?;
        // A loop can pass the margin by so little that only one of the two marches sees it.
        Some((if closed { backward } else { backward.into_iter().skip(1).rev().chain(forward).collect() }, closed))
    }
}
