//! Moves, scales and mirrors a rounded part.

use nalgebra::{Affine3, Isometry3, Matrix3, Point3, Rotation3, UnitQuaternion};

use super::{Curve, Frame, Rounded, Surface, Vec2};
use crate::geometry::space::Vec3;

/// Stored matrices with a scale this near 1 are meant to have none.
const UNSCALED: f64 = 1e-5;

/// A map that keeps shapes, as a factor, negative for a mirror, and then a rigid motion. They agree exactly at `centre`.
pub fn similarity(map: &Affine3<f64>, centre: &Vec3) -> (f64, Isometry3<f64>) {
    let linear: Matrix3<f64> = map.matrix().fixed_view::<3, 3>(0, 0).into();
    let exact = libm::cbrt(linear.determinant());
    let short = format!("{exact:.8e}").parse().unwrap_or(exact);
    let factor = if (exact.abs() - 1.0).abs() < UNSCALED { exact.signum() } else { short };
    // Averaging with the inverse transpose converges quadratically to the nearest rotation.
    let nearer = |matrix: Matrix3<f64>, _| (matrix + matrix.try_inverse().unwrap_or_default().transpose()) / 2.0;
    let rotation = Rotation3::from_matrix_unchecked((0..3).fold(linear / exact, nearer));
    let offset = map * Point3::origin() + (linear - rotation.matrix() * factor) * centre;
    (factor, Isometry3::from_parts(offset.into(), UnitQuaternion::from_rotation_matrix(&rotation)))
}

impl Rounded {
    /// The centre of the box around the vertices.
    pub fn centre(&self) -> Vec3 {
        let extreme = |pick: fn(&Vec3, &Vec3) -> Vec3| self.vertices.iter().copied().reduce(|a, b| pick(&a, &b));
        (extreme(Vec3::inf).unwrap_or_default() + extreme(Vec3::sup).unwrap_or_default()) / 2.0
    }

    /// The part after a rigid motion.
    pub fn moved(mut self, motion: &Isometry3<f64>) -> Self {
        let shift = |point: &mut Vec3| *point = (motion * Point3::from(*point)).coords;
        let carry = |frame: &mut Frame| {
            shift(&mut frame.origin);
            (frame.x, frame.z) = (motion * frame.x, motion * frame.z);
        };
        self.vertices.iter_mut().for_each(shift);
        for face in &mut self.faces {
            match &mut face.surface {
                Surface::Plane(frame)
                | Surface::Cylinder(frame, _)
                | Surface::Cone(frame, ..)
                | Surface::Sphere(frame, _)
                | Surface::Torus(frame, _) => carry(frame),
                Surface::Spline(net) => net.points.iter_mut().flatten().for_each(|(point, _)| shift(point)),
            }
        }
        for edge in &mut self.edges {
            match &mut edge.curve {
                Curve::Line(origin, direction) => {
                    shift(origin);
                    *direction = motion * *direction;
                }
                Curve::Circle(frame, _)
                | Curve::Ellipse(frame, _)
                | Curve::Hyperbola(frame, _)
                | Curve::Parabola(frame, _) => carry(frame),
                Curve::Spline(spline) => spline.points.iter_mut().for_each(shift),
            }
        }
        self
    }

    /// The part with every point multiplied by a factor. A negative one gives a mirror image.
    pub fn scaled(&self, factor: f64) -> Self {
        let (mut part, size, sign) = (self.clone(), factor.abs(), factor.signum());
        part.uncertainty *= size;
        part.vertices.iter_mut().for_each(|point| *point *= factor);
        for face in &mut part.faces {
            // A mirrored frame stays right-handed by reversing `y`, and so the parameter `u`.
            let placed = |frame: Frame| Frame { origin: frame.origin * factor, x: frame.x * sign, z: frame.z * sign };
            let stretch;
            (face.surface, stretch) = match face.surface.clone() {
                Surface::Plane(frame) => (Surface::Plane(placed(frame)), [1.0; 2]),
                Surface::Cylinder(frame, radius) => (Surface::Cylinder(placed(frame), radius * size), [sign, size]),
                Surface::Cone(frame, radius, angle) => {
                    (Surface::Cone(placed(frame), radius * size, angle), [sign, size])
                }
                Surface::Sphere(frame, radius) => (Surface::Sphere(placed(frame), radius * size), [sign, 1.0]),
                Surface::Torus(frame, radii) => (Surface::Torus(placed(frame), radii.map(|r| r * size)), [sign, 1.0]),
                Surface::Spline(mut net) => {
                    net.points.iter_mut().flatten().for_each(|(point, _)| *point *= factor);
                    face.same_sense ^= factor < 0.0;
                    (Surface::Spline(net), [1.0; 2])
                }
            };
            for coedge in face.loops.iter_mut().flatten() {
                coedge.forward ^= factor < 0.0;
                let Some(trace) = &mut coedge.trace else { continue };
                trace.points.iter_mut().for_each(|at| at.component_mul_assign(&Vec2::from(stretch)));
                if matches!(part.edges[coedge.edge].curve, Curve::Line(..)) {
                    trace.knots.iter_mut().for_each(|knot| *knot *= size);
                }
            }
            face.loops.iter_mut().filter(|_| factor < 0.0).for_each(|walk| walk.reverse());
        }
        for edge in &mut part.edges {
            let placed = |frame: Frame| Frame { origin: frame.origin * factor, x: frame.x * sign, z: frame.z };
            edge.curve = match edge.curve.clone() {
                Curve::Line(origin, direction) => {
                    edge.range = edge.range.map(|t| t * size);
                    Curve::Line(origin * factor, direction * sign)
                }
                Curve::Circle(frame, radius) => Curve::Circle(placed(frame), radius * size),
                Curve::Ellipse(frame, radii) => Curve::Ellipse(placed(frame), radii.map(|r| r * size)),
                Curve::Hyperbola(frame, radii) => Curve::Hyperbola(placed(frame), radii.map(|r| r * size)),
                Curve::Parabola(frame, focal) => Curve::Parabola(placed(frame), focal * size),
                Curve::Spline(mut spline) => {
                    spline.points.iter_mut().for_each(|point| *point *= factor);
                    Curve::Spline(spline)
                }
            };
        }
        part
    }
}
