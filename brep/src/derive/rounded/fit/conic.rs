//! Recognises circles and other conics from their points.

use std::f64::consts::{PI, TAU};

use nalgebra::{DMatrix, Matrix2};

use crate::derive::rounded::graph::Wire;
use crate::derive::rounded::worse;
use crate::derive::rounded::{Curve, Frame, Vec2};
use crate::geometry::space::Vec3;

/// The conic that a wire is, its range, and their distance. That is far below the tolerance for any other curve.
pub(super) fn recognise(wire: &Wire, tolerance: f64) -> Option<(Curve, [f64; 2], f64)> {
    let halves = wire.samples.windows(2).flat_map(|ends| [ends[0].1, wire.course.point(0.5 * (ends[0].0 + ends[1].0))]);
    let points: Vec<_> = halves.chain(wire.samples.last().map(|(_, point)| *point)).collect();
    through(&points, tolerance)
}

/// The same for some points along a curve.
pub(in crate::derive::rounded) fn through(points: &[Vec3], tolerance: f64) -> Option<(Curve, [f64; 2], f64)> {
    let furthest = |size: &dyn Fn(Vec3) -> f64| {
        points.iter().map(|point| point - points[0]).max_by(|a, b| size(*a).total_cmp(&size(*b)))
    };
    let along = furthest(&|offset| offset.norm())?;
    let across = furthest(&|offset| offset.cross(&along).norm())?;
    let plane = Frame::new(points[0], along.cross(&across).try_normalize(0.0)?, along);
    let (length, corner) = (along.norm(), plane.flatten(&(points[0] + across)));
    let tolerance = (1e-9 * length).clamp(0.01 * tolerance, tolerance);
    if points.iter().any(|point| (point - points[0]).dot(&plane.z).abs() > tolerance) {
        return None;
    }
    let centre = Vec2::new(0.5 * length, 0.5 * (corner.norm_squared() - length * corner.x) / corner.y);
    let circle = Curve::Circle(in_plane(&plane, centre, -centre), centre.norm());
    let is_closed = (points[0] - points[points.len() - 1]).norm() <= tolerance;
    let fitting = |curve: Curve| fitted(curve, points, is_closed).filter(|(_, _, error)| *error <= tolerance);
    let others = || general(&plane, points, Vec2::new(length, corner.y)).into_iter().find_map(fitting);
    Some(circle).filter(|_| centre.norm() < 1e6 * length).and_then(fitting).or_else(others)
}

fn in_plane(plane: &Frame, origin: Vec2, x: Vec2) -> Frame {
    Frame::new(plane.origin + plane.vector([origin.x, origin.y, 0.0]), plane.z, plane.vector([x.x, x.y, 0.0]))
}

/// The conic of least squares, as a parabola and as a central conic. `size` is about that of the points in the plane.
fn general(plane: &Frame, points: &[Vec3], size: Vec2) -> Vec<Curve> {
    let flat: Vec<_> = points.iter().map(|point| plane.flatten(point).component_div(&size)).collect();
    // The conic passes through the first point, which is the origin.
    let terms = flat.iter().flat_map(|at| [at.x * at.x, at.x * at.y, at.y * at.y, at.x, at.y]);
    let solved = DMatrix::from_row_iterator(flat.len(), 5, terms).try_svd(false, true, f64::EPSILON, 200);
    let Some(rows) = solved.and_then(|svd| svd.v_t).filter(|_| flat.len() > 8) else { return Vec::new() };
    let [a, b, c, d, e] = std::array::from_fn(|i| rows[(4, i)]);
    let mixed = 0.5 * b / (size.x * size.y);
    let quadratic = Matrix2::new(a / (size.x * size.x), mixed, mixed, c / (size.y * size.y));
    let angle = 0.5 * (2.0 * mixed).atan2(quadratic.m11 - quadratic.m22);
    // Along these axes the equation is the sum of `square x² + linear x`.
    let mut axes = [Vec2::new(angle.cos(), angle.sin()), Vec2::new(-angle.sin(), angle.cos())]
        .map(|axis| (axis, axis.dot(&(quadratic * axis)), axis.dot(&Vec2::new(d / size.x, e / size.y))));
    axes.sort_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
    let [(long, _, slope), (short, square, linear)] = axes;

    let (focal, middle) = (-0.25 * slope / square, -0.5 * linear / square);
    let vertex = short * middle - long * (middle * middle / (4.0 * focal));
    let parabola = Curve::Parabola(in_plane(plane, vertex, long * focal.signum()), focal.abs());

    let centre: Vec2 = axes.iter().map(|(axis, square, linear)| axis * (-0.5 * linear / square)).sum();
    let squares = axes.map(|(_, square, _)| centre.dot(&(quadratic * centre)) / square);
    let radii = squares.map(|square| square.abs().sqrt());
    let central = match squares.map(|square| square > 0.0) {
        [true, true] => Curve::Ellipse(in_plane(plane, centre, long), radii),
        [true, false] => Curve::Hyperbola(in_plane(plane, centre, long * -long.dot(&centre)), radii),
        _ => Curve::Hyperbola(in_plane(plane, centre, short * -short.dot(&centre)), [radii[1], radii[0]]),
    };
    let is_sound = |lengths: [f64; 2]| lengths.iter().all(|length| (1e-4 * size.x..1e4 * size.x).contains(length));
    let sound = [(parabola, [focal.abs(), vertex.norm() + size.x]), (central, radii)];
    sound.into_iter().filter(|(_, lengths)| is_sound(*lengths)).map(|(curve, _)| curve).collect()
}

/// A conic turned to run the way of the points, their range on it, and their largest distance from it.
fn fitted(mut curve: Curve, points: &[Vec3], is_closed: bool) -> Option<(Curve, [f64; 2], f64)> {
    let mut parameters: Vec<f64> = Vec::with_capacity(points.len());
    for point in points {
        let last = parameters.last().copied().unwrap_or(0.0);
        let angle = |at: Vec2| last + (at.y.atan2(at.x) - last + PI).rem_euclid(TAU) - PI;
        parameters.push(match &curve {
            Curve::Circle(frame, _) => angle(frame.flatten(point)),
            Curve::Ellipse(frame, radii) => angle(frame.flatten(point).component_div(&Vec2::from(*radii))),
            Curve::Hyperbola(frame, radii) => (frame.flatten(point).y / radii[1]).asinh(),
            Curve::Parabola(frame, focal) => frame.flatten(point).y / (2.0 * focal),
            Curve::Line(..) | Curve::Spline(_) => return None,
        });
    }
    let error = points.iter().zip(&parameters).map(|(point, &t)| (curve.point(t) - point).norm()).fold(0.0, worse);
    let mut range = [parameters[0], parameters[parameters.len() - 1]];
    if let Curve::Circle(frame, _) | Curve::Ellipse(frame, _) | Curve::Hyperbola(frame, _) | Curve::Parabola(frame, _) =
        &mut curve
        && range[0] > range[1]
    {
        (frame.z, range) = (-frame.z, range.map(|t| -t));
    }
    if let Curve::Circle(frame, _) | Curve::Ellipse(frame, _) = &mut curve {
        // Of its two axes, the one is taken that keeps the range within the first turn if either does.
        let (length, mut start) =
            (if is_closed { TAU } else { range[1] - range[0] }, (range[0] + 1e-9).rem_euclid(TAU));
        if start > PI && start + length > TAU + 2e-9 {
            (frame.x, start) = (-frame.x, start - PI);
        }
        range = [0.0, length].map(|along| (start - 1e-9).max(0.0) + along);
    }
    Some((curve, range, error))
}
