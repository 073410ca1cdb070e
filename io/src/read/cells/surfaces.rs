//! The insides of the surfaces of OpenMC and MCNP, from their numbers in centimetres.

use std::array::from_fn;
use std::sync::Arc;

use rug::Rational;
use selvedge_model::csg::{Affine, Csg, Primitive, Quadric, Vector};
use selvedge_model::zone::{Outline, Vec3, Zone};

/// A point or a vector in millimetres.
pub fn millimetres(centimetres: &Vector) -> Vector {
    centimetres * &10.into()
}

/// The vector of the first three of some numbers.
pub fn vector(numbers: &[Rational]) -> Vector {
    Vector(from_fn(|i| numbers[i].clone()))
}

/// The point that has two coordinates across an axis, in the order `x`, `y`, `z`.
pub fn across(axis: usize, numbers: &[Rational]) -> Vector {
    Vector(from_fn(|i| if i == axis { Rational::new() } else { numbers[i - usize::from(i > axis)].clone() }))
}

/// Makes the zones of one surface, whose name their faces get.
pub struct Surface(pub Arc<str>);

impl Surface {
    pub fn quadric(&self, quadric: &Quadric) -> Zone {
        let [tenth, hundredth] = [10, 100].map(Rational::from);
        let matrix = quadric.matrix.each_ref().map(|row| row / &hundredth);
        Zone::quadric(
            self.0.clone(),
            &Quadric { matrix, linear: &quadric.linear / &tenth, constant: quadric.constant.clone() },
        )
    }

    /// From the coefficients of `x², y², z², xy, yz, zx, x, y, z, 1`.
    pub fn general(&self, numbers: &[Rational]) -> Result<Zone, String> {
        match numbers[..9].iter().all(Rational::is_zero) {
            true => Err("none of its terms has a coordinate".into()),
            false => Ok(self.quadric(&Quadric::new(from_fn(|i| numbers[i].clone())))),
        }
    }

    /// The points with `normal · p <= offset`.
    pub fn plane(&self, normal: &Vector, offset: &Rational) -> Result<Zone, String> {
        match normal.is_zero() {
            true => Err("a plane's normal is zero".into()),
            false => Ok(self.quadric(&Quadric::affine(normal, &Vector::default(), -offset.clone()))),
        }
    }

    /// What is behind the plane through a point.
    pub fn behind(&self, point: &Vector, normal: &Vector) -> Result<Zone, String> {
        self.plane(normal, &normal.dot(point))
    }

    pub fn sphere(&self, centre: &Vector, radius: &Rational) -> Zone {
        self.quadric(&Quadric::about(centre, &Vector::new(1, 1, 1), -radius.clone().square()))
    }

    pub fn cylinder(&self, axis: usize, centre: &Vector, radius: &Rational) -> Zone {
        self.quadric(&Quadric::about(centre, &(&Vector::new(1, 1, 1) - &Vector::axis(axis)), -radius.clone().square()))
    }

    /// Both sheets, or the one on the side of the apex that `sheet` has the sign of.
    pub fn cone(&self, axis: usize, apex: &Vector, slope_squared: &Rational, sheet: &Rational) -> Result<Zone, String> {
        if slope_squared.is_negative() {
            return Err("the square of its slope is negative".into());
        }
        let weights = Vector(from_fn(|i| if i == axis { -slope_squared.clone() } else { 1.into() }));
        let half =
            (!sheet.is_zero()).then(|| self.behind(apex, &(&Vector::axis(axis) * &-sheet.clone()))).transpose()?;
        Ok(Zone::all([self.quadric(&Quadric::about(apex, &weights, Rational::new()))].into_iter().chain(half)))
    }

    /// From the centre, the radius, and the section's radii along the axis and across it.
    pub fn torus(&self, axis: usize, numbers: &[Rational]) -> Result<Zone, String> {
        let [radius, height, width] = millimetres(&vector(&numbers[3..])).0;
        if !height.is_positive() || !width.is_positive() || radius <= -width.clone() {
            return Err("its section has no area".into());
        }
        let ring = [&radius, &width, &height].map(Rational::to_f64);
        let end = Vec3::new(ring[0] + ring[1], ring[0] + ring[1], ring[2]) * (1.0 + 1e-14);
        let (centre, up) = (Vector::default(), Vector::axis(2));
        let primitive = match radius.cmp0() {
            std::cmp::Ordering::Equal => {
                Primitive::Ellipsoid { centre, axes: Affine::scaling(&Vector::new(&width, &width, height)).axes }
            }
            std::cmp::Ordering::Greater if height == width => {
                Primitive::Torus { centre, axis: up, radius, tube: width }
            }
            _ => Primitive::EllipticTorus { centre, major: &up * &height, axis: up, radius, minor: width },
        };
        let placement =
            Affine { axes: from_fn(|i| Vector::axis((axis + 1 + i) % 3)), origin: millimetres(&vector(numbers)) };
        let tree = Csg::alone(self.0.clone(), primitive, Affine::identity());
        Ok(Zone::solid(tree.into(), Outline { ends: [-end, end], ring: Some(ring) }, placement))
    }
}
