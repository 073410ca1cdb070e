//! Recognises the elementary surfaces, and chooses the axis of a sphere.

use std::f64::consts::TAU;

use nalgebra::{Matrix2, Matrix3};

use super::range;
use crate::boundary::topology::{Brep, FaceId};
use crate::derive::rounded::{FIT_SHARE, Frame, Surface};
use crate::derive::track::Station;
use crate::geometry::space::{Bounds, Vec3, generic_direction, nearest_on};
use crate::geometry::surface::{Embedding, Outline};

/// The embedding to work in, and the elementary surface that has the same parameters, if the face is on one.
pub(super) fn recognise(
    brep: &Brep,
    face: FaceId,
    exact: &Embedding,
    boundary: &[&[Station]],
    resolution: f64,
) -> (Embedding, Option<Surface>) {
    let [a, b, height] = [0, 1, 2].map(|i| Vec3::from(exact.axes.column(i)));
    let (mut general, mut levels) = (exact.clone(), vec![0.0, 1.0, 2.0, 3.0, 4.0, 5.0]);
    let candidates = match exact.outline {
        Outline::Sphere => {
            let axis = pole_axis(exact, boundary, |point| brep.holds(face, point) != Some(false));
            let frame = upright(Vec3::zeros(), axis);
            let axes = exact.axes * Matrix3::from_columns(&[frame.x, frame.y(), frame.z]);
            general = embedding(Outline::Torus(0.0, Matrix2::identity()), exact.origin, axes);
            vec![Surface::Sphere(upright(exact.origin, exact.axes * axis), a.norm())]
        }
        Outline::Torus(ring, section) if ring > 0.0 => {
            let radii = [ring, section.row(0).norm()].map(|radius| radius * a.norm());
            vec![Surface::Torus(upright(exact.origin, a.cross(&b)), radii)]
        }
        Outline::Ruled([slope, _]) => {
            let apex = brep.faces[face].loops.iter().any(|walk| walk.apex.is_some()).then(|| -1.0 / slope);
            levels =
                range(boundary.iter().copied().flatten().map(|(_, point)| exact.locate(point)[1]).chain(apex)).into();
            let wider = levels[usize::from((1.0 + slope * levels[1]).abs() > (1.0 + slope * levels[0]).abs())];
            let (centre, size) = (exact.origin + height * wider, 1.0 + slope * wider);
            let radius = a.cross(&height.normalize()).norm();
            let (opening, angle) = (height * (slope * size).signum(), (slope.abs() * radius).atan2(height.norm()));
            vec![
                Surface::Cylinder(upright(centre, height), radius * size.abs()),
                Surface::Cone(upright(centre, opening), radius * size.abs(), angle),
            ]
        }
        _ => Vec::new(),
    };
    let grid = || (0..8).flat_map(|i| levels.iter().map(move |&level| [TAU * f64::from(i) / 8.0, level]));
    let fitting = |surface: Surface| {
        let round = of_surface(&surface)?;
        let is_near = |at: [f64; 2]| {
            let point = general.point(at);
            // The part of a spindle torus beyond its axis is not on the face's sheet.
            let is_beyond = matches!(general.outline, Outline::Torus(..));
            let own = if is_beyond { general.distance(&point) } else { 0.0 };
            own.max(FIT_SHARE * resolution) >= round.distance(&point) * (1.0 - 1e-9)
        };
        grid().all(is_near).then_some((round, Some(surface)))
    };
    candidates.into_iter().find_map(fitting).unwrap_or((general, None))
}

/// The plane that a face is on but for rounding, if it is a speck of its surface. Its `z` is the chart's normal.
pub(super) fn tangent_plane(
    brep: &Brep,
    face: FaceId,
    exact: &Embedding,
    boundary: &[&[Station]],
    resolution: f64,
) -> Option<Frame> {
    let points = || boundary.iter().copied().flatten().map(|(_, point)| point);
    let (origin, size) = (*points().next()?, Bounds::of_points(points()).diagonal().max(resolution));
    let normal_at = |point: &Vec3| exact.normal(exact.locate(point));
    let plane = upright(origin, normal_at(&origin)?);
    let most_turn = (0.1 * FIT_SHARE * resolution / size).min(1e-3);
    let is_flat = |point: &Vec3| normal_at(point).is_some_and(|normal| (normal - plane.z).norm() <= most_turn);
    let around = [plane.x, plane.y(), -plane.x, -plane.y()].map(|step| origin + step * (1.1 * size));
    // The same edges bound all the rest of the surface.
    let is_speck = || {
        let held = around.map(|point| brep.holds(face, &exact.point(exact.locate(&point))));
        held.contains(&Some(false)) && !held.contains(&Some(true))
    };
    (around.iter().chain(points()).all(is_flat) && is_speck()).then_some(plane)
}

/// Whether a round surface's angles are fine enough for a detail of this size. Importers confuse those within 1e-9.
pub(super) fn can_show(surface: &Surface, detail: f64) -> bool {
    let radius = match *surface {
        Surface::Cylinder(_, radius) | Surface::Cone(_, radius, _) | Surface::Sphere(_, radius) => radius,
        Surface::Torus(_, [ring, tube]) => ring + tube,
        Surface::Plane(_) | Surface::Spline(_) => 0.0,
    };
    radius < 1e4 || detail > 1e-6 * radius
}

fn embedding(outline: Outline, origin: Vec3, axes: Matrix3<f64>) -> Embedding {
    Embedding { outline, origin, axes, inverse: axes.try_inverse().unwrap_or_default() }
}

/// The embedding whose natural coordinates are a round surface's parameters.
fn of_surface(surface: &Surface) -> Option<Embedding> {
    let (frame, width, outline) = match *surface {
        Surface::Cylinder(frame, radius) => (frame, radius, Outline::Ruled([0.0; 2])),
        Surface::Cone(frame, radius, angle) => (frame, radius, Outline::Ruled([angle.tan() / radius; 2])),
        Surface::Sphere(frame, radius) => (frame, 1.0, Outline::Torus(0.0, Matrix2::identity() * radius)),
        Surface::Torus(frame, [ring, tube]) => (frame, 1.0, Outline::Torus(ring, Matrix2::identity() * tube)),
        Surface::Plane(_) | Surface::Spline(_) => return None,
    };
    let axes = Matrix3::from_columns(&[frame.x * width, frame.y() * width, frame.z]);
    (width > 0.0).then(|| embedding(outline, frame.origin, axes))
}

/// A frame about an axis. Parallel axes get the same `x`, so that the seams of their faces line up.
fn upright(origin: Vec3, axis: Vec3) -> Frame {
    let unit = axis.normalize();
    Frame::new(origin, unit, if unit.x.abs() < 0.9 { Vec3::x() } else { Vec3::y() })
}

/// The canonical direction of a sphere's poles. They are best on the axis of the face's circles, clear of its edges,
/// and outside it.
fn pole_axis(sphere: &Embedding, boundary: &[&[Station]], holds: impl Fn(&Vec3) -> bool) -> Vec3 {
    let canonical = |samples: &&[Station]| samples.iter().map(|(_, point)| sphere.to_canonical(point)).collect();
    let edges: Vec<Vec<Vec3>> = boundary.iter().map(canonical).collect();
    let normal = |points: &Vec<Vec3>| {
        let [a, b, c] = [0, 1, 2].map(|third| points[third * points.len() / 3]);
        (b - a).cross(&(c - a)).try_normalize(0.0)
    };
    let merit = |axis: &Vec3| {
        let is_level = |points: &&Vec<Vec3>| {
            points[0].cross(axis).norm() > 1e-4 && points.iter().all(|point| (point - points[0]).dot(axis).abs() < 1e-9)
        };
        let level = edges.iter().filter(is_level).count();
        if level == edges.len() {
            return f64::INFINITY;
        }
        let segments = edges.iter().flat_map(|points| points.windows(2));
        let distances = segments.flat_map(|ends| [*axis, -axis].map(|pole| nearest_on([&ends[0], &ends[1]], &pole).1));
        let outside = [*axis, -axis].iter().filter(|pole| !holds(&sphere.to_space(pole))).count();
        distances.fold(0.3, f64::min) * (1.0 + outside as f64 + level as f64 / edges.len() as f64)
    };
    let upright = [2, 0, 1].map(|i| sphere.inverse.column(i).normalize());
    let candidates = edges.iter().take(8).filter_map(normal).chain(upright);
    let candidates = candidates.chain((0..12).map(|draw| generic_direction(draw).normalize()));
    let best =
        candidates.map(|axis| (merit(&axis), axis)).reduce(|best, next| if next.0 > best.0 { next } else { best });
    best.map_or_else(Vec3::z, |(_, axis)| axis)
}
