//! How far a face is from another surface. Planes are measured at their furthest point, and curved faces by samples.

use std::f64::consts::TAU;
use std::mem::discriminant;

use crate::geometry::space::{Bounds, Extent, Vec3};
use crate::geometry::surface::{Embedding, Geometry, Outline, Surface};
use crate::prepare::draft::Face;

/// Samples of a curved face can miss its furthest point by this factor.
const SAMPLING: f64 = 1.04;
/// The most that a plane may turn, however small its face. A face that turned further could grow without limit.
pub(super) const MOST_TILT: f64 = 1e-3;

/// A move that counts in `snapped`, or zero for one that is only the rounding of numbers of this size.
pub(super) fn beyond_rounding(distance: f64, size: f64, tolerance: f64) -> f64 {
    if distance <= (2e-12 * size).min(1e-3 * tolerance) { 0.0 } else { distance }
}

/// How far a face is from a surface, if that is within `limit`. A half-space is measured where the `scene` is.
pub(super) fn distance(face: &Face, target: &Surface, scene: &Bounds, limit: f64) -> Option<f64> {
    match (&face.surface.geometry, &target.geometry) {
        _ if face.surface.form == target.form => Some(0.0),
        (Geometry::Plane(own), Geometry::Plane(target)) if own.normal.cross(&target.normal).norm() <= MOST_TILT => {
            let shadow = || {
                Extent::of_points(
                    scene.corners().map(|corner| corner - own.normal * (own.normal.dot(&corner) - own.offset)),
                )
            };
            let [low, high] = face
                .extent
                .as_ref()
                .map_or_else(|| shadow().bare_range(&target.normal), |extent| extent.bare_range(&target.normal));
            Some((high - target.offset).max(target.offset - low)).filter(|&distance| distance <= limit)
        }
        (Geometry::Curved(own), Geometry::Curved(target))
            if discriminant(&own.shape) == discriminant(&target.shape) =>
        {
            // A face that is thin beside the tolerance would fit surfaces of quite another shape.
            let limit = (limit / SAMPLING).min(0.1 * own.embedding.thickness());
            let mut distances = samples(&own.embedding).map(|sample| target.embedding.distance(&sample));
            distances.try_fold(0.0, |furthest: f64, distance| (distance <= limit).then(|| furthest.max(distance)))
        }
        _ => None,
    }
}

/// Points all over the part of a surface that a primitive uses.
pub(super) fn samples(embedding: &Embedding) -> impl Iterator<Item = Vec3> {
    let levels = if matches!(embedding.outline, Outline::Sphere | Outline::Torus(..)) { 9 } else { 3 };
    (0..24 * levels).filter_map(move |index| {
        let (angle, share) = (TAU * f64::from(index % 24) / 24.0, f64::from(index / 24) / f64::from(levels - 1));
        let polar = |radius: f64| [radius * libm::cos(angle), radius * libm::sin(angle)];
        Some(embedding.point(match embedding.outline {
            Outline::Sphere => polar(libm::tan(0.25 * TAU * share)),
            Outline::Ruled(_) => [angle, share],
            Outline::Paraboloid | Outline::Saddle | Outline::TwoSheets(_) => polar(1.0 - share),
            Outline::ParabolicCylinder | Outline::HyperbolicCylinder(_) => [libm::cos(angle), share],
            Outline::Swept(_) => [angle / TAU, share],
            Outline::OneSheet(_) => [angle, 2.0 * share - 1.0],
            Outline::Torus(radius, section) => {
                let around = TAU * share;
                (radius + section[(0, 0)] * libm::cos(around) + section[(0, 1)] * libm::sin(around) > 0.0)
                    .then_some([angle, around])?
            }
        }))
    })
}
