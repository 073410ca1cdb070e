//! Where a line meets a surface.

use nalgebra::Vector5;
use smallvec::smallvec;

use super::roots::{Numbers, roots};
use super::{Form, Kind};
use crate::Vec3;

/// The coefficients of the square of a linear polynomial.
fn square([a, b]: [f64; 2]) -> Vec3 {
    Vec3::new(a * a, 2.0 * a * b, b * b)
}

/// Those of the product of two quadratic ones.
fn product(a: &Vec3, b: &Vec3) -> Vector5<f64> {
    Vector5::new(a.x * b.x, a.x * b.y + a.y * b.x, a.x * b.z + a.y * b.y + a.z * b.x, a.y * b.z + a.z * b.y, a.z * b.z)
}

/// The multiples of a step from a point at which a quartic vanishes, within `reach` of the point at `start`. It is given the
/// coordinates as polynomials along the line.
fn zeros(
    [from, step]: [Vec3; 2],
    start: f64,
    reach: f64,
    equation: impl Fn([[f64; 2]; 3]) -> Vector5<f64>,
) -> impl Iterator<Item = f64> {
    let (from, speed) = (from + step * start, step.norm());
    let along = equation([0, 1, 2].map(|i| [from[i], step[i] / speed]));
    roots(along.as_slice(), [-reach, reach]).into_iter().map(move |t| start + t / speed)
}

impl Form {
    /// The multiples of a unit direction that lead from a point to the surface, or to another sheet of it.
    pub(crate) fn hits(&self, origin: &Vec3, direction: &Vec3) -> Numbers {
        let (from, step) = (self.local(origin), self.local_step(direction));
        let nearest = -from.dot(&step) / step.norm_squared();
        let (squares, linear, constant, from) = match &self.kind {
            Kind::Plane => return smallvec![-from.z / step.z],
            Kind::Torus(tube) => {
                let reach = 1.1 * (tube.ring.abs() + tube.width() + 1.0);
                let all = zeros([from, step], nearest, reach, |[x, y, z]| {
                    let middle = square([tube.ring + tube.lean * z[0], tube.lean * z[1]]);
                    let radial = square(x) + square(y);
                    let even = radial + middle + square(z) - Vec3::x();
                    product(&even, &even) - product(&radial, &middle) * 4.0
                });
                return self.own(origin, direction, all);
            }
            Kind::QuarticCone(taper) => {
                // Beside a fold, only the terms about the point itself keep their digits.
                let start = if from.norm() < 10.0 { 0.0 } else { nearest };
                let all = zeros([from, step], start, 1e4, |[x, y, z]| {
                    let [a, b] = taper.0.map(|slope| square([1.0 + slope * z[0], slope * z[1]]));
                    product(&(square(x) - a), &b) + product(&square(y), &a)
                });
                let [low, high] = taper.range();
                return self.own(origin, direction, all.filter(|t| (low..=high).contains(&(from.z + step.z * t))));
            }
            Kind::Swept(curve) => {
                let mut sides = Numbers::from_iter(curve.0.iter().map(|term| term.perp(&step.xy())));
                sides[0] -= from.xy().perp(&step.xy());
                let distance = |t: f64| (curve.evaluate(t)[0] - from.xy()).dot(&step.xy()) / step.xy().norm_squared();
                return roots(&sides, curve.range()).into_iter().map(distance).collect();
            }
            Kind::Cylinder => ([1.0, 1.0, 0.0], Vec3::zeros(), -1.0, from),
            Kind::Cone => ([1.0, 1.0, -1.0], Vec3::zeros(), 0.0, from + Vec3::z()),
            Kind::Sphere => ([1.0; 3], Vec3::zeros(), -1.0, from),
            Kind::Paraboloid => ([1.0, 1.0, 0.0], Vec3::z(), -1.0, from),
            Kind::Saddle => ([1.0, -1.0, 0.0], -Vec3::z(), 0.0, from),
            Kind::ParabolicCylinder => ([1.0, 0.0, 0.0], Vec3::y(), -1.0, from),
            Kind::HyperbolicCylinder => ([1.0, -1.0, 0.0], Vec3::zeros(), 1.0, from),
            Kind::TwoSheets => ([1.0, 1.0, -1.0], Vec3::zeros(), 1.0, from),
            Kind::OneSheet => ([1.0, 1.0, -1.0], Vec3::zeros(), -1.0, from),
        };
        let product = |a: &Vec3, b: &Vec3| a.component_mul(&Vec3::from(squares)).dot(b);
        let [a, b] = [product(&step, &step), product(&from, &step) + 0.5 * linear.dot(&step)];
        let c = product(&from, &from) + linear.dot(&from) + constant;
        let far = -b - (b * b - a * c).sqrt().copysign(b);
        [far / a, c / far].into_iter().filter(|t| t.is_finite()).map(|t| self.polished(origin, direction, t)).collect()
    }

    fn polished(&self, origin: &Vec3, direction: &Vec3, t: f64) -> f64 {
        let (distance, normal) = self.level(&(origin + direction * t));
        Some(distance / normal.dot(direction))
            .filter(|step| step.abs() < 1e-4 * self.scales.min())
            .map_or(t, |step| t - step)
    }

    /// Those of some hits on its equation that are on its own sheet.
    fn own(&self, origin: &Vec3, direction: &Vec3, all: impl Iterator<Item = f64>) -> Numbers {
        let polished = all.map(|t| (0..2).fold(t, |t, _| self.polished(origin, direction, t)));
        polished.filter(|t| self.distance(&(origin + direction * *t)).abs() < 1e-6 * self.scales.min()).collect()
    }
}
