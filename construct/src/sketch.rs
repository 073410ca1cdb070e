//! Closed curves of lines and arcs as a computation leaves them, and the way from there to a tidy outline.

use std::f64::consts::{PI, TAU};

use rug::Rational;
use selvedge_model::csg::{Bend, Outline, Side, Vector};
use selvedge_model::rounding::rational_sqrt;

use crate::angles::angle_of;
use crate::numbers::{Directions, Vec3, length, shortest, slack};
use crate::polygons::area;

/// The circle that a side was meant to follow.
#[derive(Clone, Debug)]
pub(crate) struct Circle {
    pub(crate) centre: Vector,
    pub(crate) radius: Rational,
    /// The angle that the side turns through, which is positive to the left.
    pub(crate) sweep: f64,
}

impl Circle {
    /// The circle of a side that ends at this point, if it is an arc. One whose radius is irrational was moved by
    /// rounding, and gets its short numbers back.
    pub(crate) fn of(Side { start, bend }: &Side, end: &Vector) -> Option<Self> {
        let Bend::Arc { centre, left } = bend else { return None };
        let (spoke, sign) = (start - centre, if *left { 1.0 } else { -1.0 });
        let turned = (sign * (angle_of(&(end - centre)) - angle_of(&spoke))).rem_euclid(TAU);
        let sweep = sign * if start == end { TAU } else { turned };
        Some(match rational_sqrt(&spoke.norm_squared()) {
            Some(radius) => Self { centre: Vector::clone(centre), radius, sweep },
            None => {
                let (rough, radius) = (centre.to_f64(), shortest(spoke.to_f64().norm(), 1e-9));
                Self { centre: Vector::new(shortest(rough.x, 1e-9), shortest(rough.y, 1e-9), 0), radius, sweep }
            }
        })
    }

    /// Its point in a unit direction.
    pub(crate) fn at(&self, direction: &Vector) -> Vector {
        &self.centre + &(direction * &self.radius)
    }

    fn holds(&self, point: &Vector) -> bool {
        (point - &self.centre).norm_squared() == self.radius.clone().square()
    }
}

/// A side whose ends are only near its circle.
#[derive(Clone, Debug)]
pub(crate) struct Stroke {
    pub(crate) start: Vector,
    pub(crate) circle: Option<Circle>,
}

impl Stroke {
    pub(crate) fn line(start: Vector) -> Self {
        Self { start, circle: None }
    }
}

/// The sides of a closed curve, with each arc's centre moved to where it is as far from both ends.
pub(crate) fn sides(strokes: &[Stroke]) -> Vec<Side> {
    let side = |(Stroke { start, circle }, next): (&Stroke, &Stroke)| {
        let arc = |circle: &Circle| Bend::arc([start, &next.start], &circle.centre, circle.sweep > 0.0);
        let is_real = |circle: &&Circle| *start != next.start || circle.sweep.abs() > PI;
        Side { start: start.clone(), bend: circle.as_ref().filter(is_real).map_or(Bend::Line, arc) }
    };
    strokes.iter().zip(strokes.iter().cycle().skip(1)).map(side).collect()
}

/// The strokes of a closed curve of lines and arcs.
pub(crate) fn strokes_of(contour: &[Side]) -> Vec<Stroke> {
    let stroke =
        |(side, next): (&Side, &Side)| Stroke { start: side.start.clone(), circle: Circle::of(side, &next.start) };
    contour.iter().zip(contour.iter().cycle().skip(1)).map(stroke).collect()
}

/// The same curves the other way round.
pub(crate) fn reversed(outline: &Outline) -> Outline {
    let back = |contour: &Vec<Side>| {
        let side = |(index, side): (usize, &Side)| Side {
            start: contour[(index + 1) % contour.len()].start.clone(),
            bend: match &side.bend {
                Bend::Line => Bend::Line,
                Bend::Arc { centre, left } => Bend::Arc { centre: centre.clone(), left: !left },
                Bend::Bezier(inner) => Bend::Bezier(inner.iter().rev().cloned().collect()),
            },
        };
        contour.iter().enumerate().rev().map(side).collect()
    };
    Outline(outline.0.iter().map(back).collect())
}

/// The area on the left of a closed curve, and its length.
pub(crate) fn measures(strokes: &[Stroke]) -> [f64; 2] {
    let corners: Vec<_> = strokes.iter().map(|stroke| stroke.start.to_f64()).collect();
    (0..corners.len()).fold([area(&corners).z, 0.0], |[area, length], i| match &strokes[i].circle {
        None => [area, length + (corners[(i + 1) % corners.len()] - corners[i]).norm()],
        Some(Circle { radius, sweep, .. }) => {
            let radius = radius.to_f64();
            [area + radius * radius * (sweep - sweep.sin()) / 2.0, length + radius * sweep.abs()]
        }
    })
}

struct Tidier {
    slack: f64,
    /// The noise of the coordinates.
    noise: f64,
    /// The arcs that turned out to be whole circles.
    circles: Vec<Circle>,
}

impl Tidier {
    /// Makes one side of two that follow each other, if the first is tiny or the second continues it or goes back.
    fn join(&mut self, first: &mut Stroke, second: &Stroke, end: &Vec3) -> bool {
        let [a, b] = [&first.start, &second.start].map(Vector::to_f64);
        if (b - a).norm() <= self.slack {
            self.circles.extend(first.circle.take().filter(|circle| circle.sweep.abs() > PI));
            let digits = |point: &Vector| length(&point[0]) + length(&point[1]);
            let start = std::cmp::min_by_key(&first.start, &second.start, |point| digits(point)).clone();
            *first = Stroke { start, circle: second.circle.clone() };
            return true;
        }
        match (&mut first.circle, &second.circle) {
            (None, None) => (b - a).cross(&(end - b)).norm() <= self.noise * (b - a).norm().max((end - b).norm()),
            (Some(own), Some(next)) => {
                let miss =
                    (&own.centre - &next.centre).to_f64().norm() + (own.radius.to_f64() - next.radius.to_f64()).abs();
                if miss <= self.slack {
                    let surer = if own.sweep.abs() < next.sweep.abs() { next } else { &*own };
                    *own = Circle { sweep: own.sweep + next.sweep, ..surer.clone() };
                }
                miss <= self.slack
            }
            _ => false,
        }
    }

    /// Each round takes a side away, or is one of the last two.
    fn simplify(&mut self, mut strokes: Vec<Stroke>) -> Vec<Stroke> {
        let mut idle = 0;
        while idle < 2 && strokes.len() > 1 {
            strokes.rotate_left(1);
            let ends: Vec<_> =
                strokes.iter().cycle().skip(1).take(strokes.len()).map(|next| next.start.to_f64()).collect();
            let mut kept: Vec<Stroke> = Vec::with_capacity(ends.len());
            for (stroke, end) in strokes.into_iter().zip(&ends) {
                if !kept.last_mut().is_some_and(|last| self.join(last, &stroke, end)) {
                    kept.push(stroke);
                }
            }
            idle = if kept.len() == ends.len() { idle + 1 } else { 0 };
            strokes = kept;
        }
        if let [only] = &mut strokes[..] {
            self.circles.extend(only.circle.take().filter(|circle| circle.sweep.abs() > PI));
            strokes.clear();
        }
        strokes
    }
}

/// Puts the ends of arcs exactly on their circles, but for those that would tilt a level or upright line.
fn settle(strokes: &mut [Stroke], directions: &mut Directions, slack: f64) {
    let count = strokes.len();
    for index in 0..count {
        let [before, own, next] = [count - 1, 0, 1].map(|step| &strokes[(index + step) % count]);
        let is_square =
            |line: &Stroke, end: &Stroke| line.circle.is_none() && (0..2).any(|i| line.start[i] == end.start[i]);
        let mut circles = own.circle.iter().chain(&before.circle);
        if !(is_square(before, own) || is_square(own, next) || circles.clone().any(|circle| circle.holds(&own.start)))
            && let Some(circle) = circles.next()
        {
            let place = circle.at(&directions.unit(&(&own.start - &circle.centre)));
            if (&place - &own.start).to_f64().norm() <= slack {
                strokes[index].start = place;
            }
        }
    }
}

/// Makes each line level or upright that is so within the slack, by moving an end which no curve holds.
pub(crate) fn square_up(contour: &mut [Side], slack: f64) {
    let count = contour.len();
    for (own, axis) in (0..count).flat_map(|own| [(own, 0), (own, 1)]) {
        let ends = [own, (own + 1) % count];
        let [start, end] = ends.map(|corner| &contour[corner].start[axis]);
        let is_free = [own + count - 1, own + 1].map(|beside| contour[beside % count].bend == Bend::Line);
        if contour[own].bend == Bend::Line
            && start != end
            && is_free.contains(&true)
            && (start.to_f64() - end.to_f64()).abs() <= slack
        {
            let [kept, moved] =
                if is_free[1] && (!is_free[0] || length(start) <= length(end)) { ends } else { [ends[1], own] };
            contour[moved].start.0[axis] = contour[kept].start[axis].clone();
        }
    }
}

/// Tidies an outline that is to be turned about its `y` axis, where noise would make a cone of a plane, or a ring of a ball.
pub(crate) fn true_up(outline: &mut Outline, slack: f64) {
    for contour in &mut outline.0 {
        for before in 0..contour.len() {
            let [own, next] = [1, 2].map(|step| (before + step) % contour.len());
            let [start, end] = [own, next].map(|corner| contour[corner].start.clone());
            let is_free = contour[before].bend == Bend::Line;
            match &mut contour[own].bend {
                Bend::Line if is_free && start[0].to_f64().abs() <= slack => contour[own].start.0[0] = Rational::new(),
                Bend::Arc { centre, .. }
                    if centre[0].to_f64().abs() <= slack
                        && (start[1].to_f64() - end[1].to_f64()).abs() > 100.0 * slack =>
                {
                    let height = (end.norm_squared() - start.norm_squared()) / (end[1].clone() - &start[1]) / 2u32;
                    **centre = Vector::new(0, height, 0);
                }
                _ => {}
            }
        }
        square_up(contour, slack);
    }
}

/// The outline of some closed curves, without the sides, spikes and slivers that are noise at a tolerance.
pub(crate) fn tidy(contours: Vec<Vec<Stroke>>, tolerance: f64) -> Outline {
    let reach = contours.iter().flatten().fold(0.0, |reach, stroke| stroke.start.to_f64().amax().max(reach));
    let mut tidier = Tidier { slack: slack(tolerance, reach), noise: slack(0.0, reach), circles: Vec::new() };
    let (mut outline, mut directions) = (Outline::default(), Directions::default());
    for strokes in contours {
        let mut strokes = tidier.simplify(strokes);
        let [area, length] = measures(&strokes);
        if area.abs() > 0.25 * tidier.slack * length {
            settle(&mut strokes, &mut directions, tidier.slack);
            let mut contour = sides(&strokes);
            square_up(&mut contour, 10.0 * tidier.noise);
            outline.0.push(contour);
        }
    }
    let circles = tidier.circles.into_iter().filter(|circle| circle.radius > tidier.slack);
    outline
        .0
        .extend(circles.map(|circle| sides(&[Stroke { start: circle.at(&Vector::axis(0)), circle: Some(circle) }])));
    outline
}

/// A side of a closed curve, with rational unit normals on its right.
pub(crate) struct Leg {
    pub(crate) ends: [Vector; 2],
    pub(crate) normals: [Vector; 2],
    pub(crate) circle: Option<Circle>,
}

/// The legs of a closed curve of lines and arcs. Where it is smooth, neighbours have the same normal.
pub(crate) fn legs(contour: &[Side], directions: &mut Directions) -> Vec<Leg> {
    let leg = |(side, next): (&Side, &Side)| {
        let (ends, circle) = ([side.start.clone(), next.start.clone()], Circle::of(side, &next.start));
        let normal = |end: &Vector| match &circle {
            Some(circle) if circle.sweep > 0.0 => directions.unit(&(end - &circle.centre)),
            Some(circle) => directions.unit(&(&circle.centre - end)),
            None => Vector::default(),
        };
        Leg { normals: ends.each_ref().map(normal), ends, circle }
    };
    let mut legs: Vec<_> = contour.iter().zip(contour.iter().cycle().skip(1)).map(leg).collect();
    // The arcs went first, so that a tangent takes the normal at which its end is exactly on the circle.
    for Leg { ends: [start, end], normals, .. } in legs.iter_mut().filter(|leg| leg.circle.is_none()) {
        normals.fill(directions.unit(&crate::numbers::left_of(&(&*start - end))));
    }
    legs
}

/// Whether a closed curve of lines and arcs, which does not cross itself, never turns right.
pub(crate) fn is_convex(contour: &[Side]) -> bool {
    let tangents = |(side, next): (&Side, &Side)| match &side.bend {
        Bend::Line => Some([(&next.start - &side.start).direction(); 2]),
        Bend::Arc { centre, left: true } => {
            Some([&side.start, &next.start].map(|end| Vec3::z().cross(&(end - centre).direction())))
        }
        _ => None,
    };
    let tangents: Option<Vec<_>> = contour.iter().zip(contour.iter().cycle().skip(1)).map(tangents).collect();
    let turns_left =
        |([_, last], [next, _]): (&[Vec3; 2], &[Vec3; 2])| last.cross(next).z > -1e-9 && last.dot(next) > -1.0 + 1e-12;
    tangents.is_some_and(|all| all.iter().zip(all.iter().cycle().skip(1)).all(turns_left))
}
