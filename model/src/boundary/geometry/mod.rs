//! Curves and surfaces in doubles. Their parameters are those of ISO 10303-42.

mod spline;

use nalgebra::Vector4;
pub use spline::{Spline, basis, breaks};

use super::{Vec2, Vec3};

/// An origin and right-handed orthonormal axes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "the fields are the usual ones")]
pub struct Frame {
    pub origin: Vec3,
    pub x: Vec3,
    pub z: Vec3,
}

impl Frame {
    /// The frame with this direction of `z`, and `x` as near the given one as that allows.
    pub fn new(origin: Vec3, z: Vec3, x: Vec3) -> Self {
        let z = z.normalize();
        Self { origin, z, x: z.cross(&x).normalize().cross(&z) }
    }

    /// The second axis.
    pub fn y(&self) -> Vec3 {
        self.z.cross(&self.x)
    }

    /// The vector with these coordinates.
    pub fn vector(&self, [x, y, z]: [f64; 3]) -> Vec3 {
        self.x * x + self.y() * y + self.z * z
    }

    /// The first two coordinates of a point.
    pub fn flatten(&self, point: &Vec3) -> Vec2 {
        Vec2::new((point - self.origin).dot(&self.x), (point - self.origin).dot(&self.y()))
    }
}

/// A curve in space. A conic is given by its coordinates in a frame.
#[derive(Clone, Debug)]
pub enum Curve {
    /// A point, plus `t` times a unit vector.
    Line(Vec3, Vec3),
    /// `r (cos t, sin t)`.
    Circle(Frame, f64),
    /// `(a cos t, b sin t)`, where `a > b`.
    Ellipse(Frame, [f64; 2]),
    /// `(a cosh t, b sinh t)`.
    Hyperbola(Frame, [f64; 2]),
    /// `f (t², 2 t)`.
    Parabola(Frame, f64),
    /// An approximation of any other curve.
    Spline(Spline<3>),
}

impl Curve {
    /// The point at a parameter, and the derivative there.
    #[inline]
    pub fn evaluate(&self, t: f64) -> [Vec3; 2] {
        let (frame, [x, y], [dx, dy]) = match *self {
            Self::Line(origin, direction) => return [origin + direction * t, direction],
            Self::Spline(ref spline) => return spline.evaluate(t),
            Self::Circle(frame, r) => (frame, [r * t.cos(), r * t.sin()], [-r * t.sin(), r * t.cos()]),
            Self::Ellipse(frame, [a, b]) => (frame, [a * t.cos(), b * t.sin()], [-a * t.sin(), b * t.cos()]),
            Self::Hyperbola(frame, [a, b]) => (frame, [a * t.cosh(), b * t.sinh()], [a * t.sinh(), b * t.cosh()]),
            Self::Parabola(frame, f) => (frame, [f * t * t, 2.0 * f * t], [2.0 * f * t, 2.0 * f]),
        };
        [frame.origin + frame.vector([x, y, 0.0]), frame.vector([dx, dy, 0.0])]
    }

    /// The point at a parameter.
    pub fn point(&self, t: f64) -> Vec3 {
        self.evaluate(t)[0]
    }
}

/// A surface. A round one is a profile `(ρ, z)` in `v`, turned through the angle `u` about its frame's `z`.
#[derive(Clone, Debug)]
pub enum Surface {
    /// `(u, v, 0)` in the frame.
    Plane(Frame),
    /// `(r, v)`.
    Cylinder(Frame, f64),
    /// `(r + v tan α, v)`, for the radius `r` and the acute angle `α`.
    Cone(Frame, f64, f64),
    /// `r (cos v, sin v)`.
    Sphere(Frame, f64),
    /// `(a + b cos v, b sin v)`, where `ρ` is not negative.
    Torus(Frame, [f64; 2]),
    /// Any other surface, exact but for the rounding of its numbers.
    Spline(Net),
}

/// A rational B-spline surface.
#[derive(Clone, Debug)]
pub struct Net {
    /// In `u` and in `v`.
    pub degrees: [usize; 2],
    /// In `u` and in `v`, each repeated by its multiplicity.
    pub knots: [Vec<f64>; 2],
    /// For each control index in `u`, the points along `v`, each with its positive weight.
    pub points: Vec<Vec<(Vec3, f64)>>,
}

impl Surface {
    /// The point at `(u, v)`, and the derivatives by `u` and by `v`.
    pub fn evaluate(&self, at: &Vec2) -> [Vec3; 3] {
        let (u, v) = (at.x, at.y);
        let (frame, [rho, z], [d_rho, dz]) = match *self {
            Self::Plane(frame) => return [frame.origin + frame.vector([u, v, 0.0]), frame.x, frame.y()],
            Self::Spline(ref net) => return net.evaluate(at),
            Self::Cylinder(frame, r) => (frame, [r, v], [0.0, 1.0]),
            Self::Cone(frame, r, angle) => (frame, [r + v * angle.tan(), v], [angle.tan(), 1.0]),
            Self::Sphere(frame, r) => (frame, [r * v.cos(), r * v.sin()], [-r * v.sin(), r * v.cos()]),
            Self::Torus(frame, [a, b]) => (frame, [a + b * v.cos(), b * v.sin()], [-b * v.sin(), b * v.cos()]),
        };
        let (sin, cos) = u.sin_cos();
        [
            frame.origin + frame.vector([rho * cos, rho * sin, z]),
            frame.vector([-rho * sin, rho * cos, 0.0]),
            frame.vector([d_rho * cos, d_rho * sin, dz]),
        ]
    }

    /// The point at `(u, v)`.
    pub fn point(&self, at: &Vec2) -> Vec3 {
        self.evaluate(at)[0]
    }
}

impl Net {
    fn evaluate(&self, at: &Vec2) -> [Vec3; 3] {
        let [(first_row, in_u), (first, in_v)] = [0, 1].map(|i| basis(&self.knots[i], self.degrees[i], at[i]));
        let (origin, mut sums) = (self.points[first_row][first].0, [Vector4::zeros(); 3]);
        for (row, [a, da]) in self.points[first_row..].iter().zip(in_u) {
            for ((point, weight), [b, db]) in row[first..].iter().zip(&in_v) {
                let homogeneous = (point - origin).push(1.0) * *weight;
                sums.iter_mut().zip([a * b, da * b, a * db]).for_each(|(sum, factor)| *sum += homogeneous * factor);
            }
        }
        let point = sums[0].xyz() / sums[0].w;
        let [by_u, by_v] = [sums[1], sums[2]].map(|slope| (slope.xyz() - point * slope.w) / sums[0].w);
        [origin + point, by_u, by_v]
    }
}
