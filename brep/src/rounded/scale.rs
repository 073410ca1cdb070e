//! Scales and mirrors a rounded part, for formats whose instances can only move and turn.

use super::{Curve, Frame, Rounded, Surface, Vec2};

impl Rounded {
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
