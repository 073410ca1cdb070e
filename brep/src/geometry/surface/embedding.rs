//! Curved surfaces in doubles, with natural coordinates: for measuring how far a snap moves, and for meshes.

use nalgebra::{Matrix2, Matrix3, Vector2};
use rug::Rational;

use super::Canonical;
use super::plane_curve::RoughCurve;
use crate::csg::Affine;
use crate::geometry::space::Vec3;
use crate::geometry::space::enclosed::Enclosed;

/// A [`Canonical`] with its numbers rounded.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Outline {
    Sphere,
    Ruled([f64; 2]),
    Paraboloid,
    Saddle,
    ParabolicCylinder,
    HyperbolicCylinder(f64),
    TwoSheets(f64),
    OneSheet(f64),
    Torus(f64, Matrix2<f64>),
    Swept(RoughCurve),
}

/// A curved surface in doubles.
///
/// Its natural coordinates are an angle and a height about an axis, two angles on a torus, stereographic on a sphere,
/// the parameter and the height of a swept curve, and otherwise the two canonical coordinates over which it is a graph.
#[derive(Clone, Debug)]
pub(crate) struct Embedding {
    pub(crate) outline: Outline,
    pub(crate) axes: Matrix3<f64>,
    pub(crate) origin: Vec3,
    pub(crate) inverse: Matrix3<f64>,
}

impl Embedding {
    pub(super) fn new(shape: &Canonical, frame: &Affine, inverse: &[Enclosed; 3]) -> Self {
        let outline = match shape {
            Canonical::Sphere => Outline::Sphere,
            Canonical::Ruled { slopes, .. } => Outline::Ruled(slopes.each_ref().map(Rational::to_f64)),
            Canonical::Paraboloid => Outline::Paraboloid,
            Canonical::Saddle => Outline::Saddle,
            Canonical::ParabolicCylinder => Outline::ParabolicCylinder,
            Canonical::HyperbolicCylinder { k } => Outline::HyperbolicCylinder(k.to_f64()),
            Canonical::TwoSheets { k } => Outline::TwoSheets(k.to_f64()),
            Canonical::OneSheet { k } => Outline::OneSheet(k.to_f64()),
            Canonical::Torus { radius, section, .. } => {
                Outline::Torus(radius.to_f64(), Matrix2::from_fn(|i, j| section[j][i].to_f64()))
            }
            Canonical::Swept(curve) => Outline::Swept(curve.rough()),
        };
        Self {
            outline,
            axes: Matrix3::from_columns(&frame.axes.each_ref().map(|axis| axis.to_f64())),
            origin: frame.origin.to_f64(),
            inverse: Matrix3::from_fn(|i, j| inverse[i][j].mid()),
        }
    }

    pub(crate) fn to_space(&self, canonical: &Vec3) -> Vec3 {
        self.origin + self.axes * canonical
    }

    pub(crate) fn to_canonical(&self, point: &Vec3) -> Vec3 {
        self.inverse * (point - self.origin)
    }

    /// The least distance between two planes on which a canonical coordinate differs by 1.
    pub(crate) fn thickness(&self) -> f64 {
        self.inverse.row_iter().map(|row| 1.0 / row.norm()).fold(f64::INFINITY, f64::min)
    }

    /// The point with these natural coordinates.
    pub(crate) fn point(&self, [a, b]: [f64; 2]) -> Vec3 {
        let around = |x: f64, y: f64, z: f64| Vec3::new(x * a.cos(), y * a.sin(), z);
        self.to_space(&match self.outline {
            Outline::Sphere => Vec3::new(2.0 * a, 2.0 * b, 1.0 - a * a - b * b) / (1.0 + a * a + b * b),
            Outline::Ruled([m, n]) => around(1.0 + m * b, 1.0 + n * b, b),
            Outline::Paraboloid => Vec3::new(a, b, 1.0 - a * a - b * b),
            Outline::Saddle => Vec3::new(a, b, a * a - b * b),
            Outline::ParabolicCylinder => Vec3::new(a, 1.0 - a * a, b),
            Outline::HyperbolicCylinder(k) => Vec3::new(a, (1.0 + k * a * a).sqrt(), b),
            Outline::TwoSheets(k) => Vec3::new(a, b, (1.0 + k * (a * a + b * b)).sqrt()),
            Outline::OneSheet(k) => around((1.0 + k * b * b).sqrt(), (1.0 + k * b * b).sqrt(), b),
            Outline::Torus(radius, section) => {
                let offset = section * Vector2::new(b.cos(), b.sin());
                around(radius + offset.x, radius + offset.x, offset.y)
            }
            Outline::Swept(curve) => curve.point(a).push(b),
        })
    }

    /// The natural coordinates of a point on the surface, or of a nearby one for a point off it.
    pub(crate) fn locate(&self, point: &Vec3) -> [f64; 2] {
        let canonical = self.to_canonical(point);
        let [x, y, z]: [f64; 3] = canonical.into();
        match self.outline {
            Outline::Sphere => {
                let radius = canonical.norm();
                let stretch = if z > 0.0 { 1.0 / (radius + z) } else { (radius - z) / (x * x + y * y).max(1e-200) };
                if x == 0.0 && y == 0.0 && z <= 0.0 { [1e50, 0.0] } else { [x * stretch, y * stretch] }
            }
            Outline::Ruled([m, n]) => {
                let sizes = [1.0 + m * z, 1.0 + n * z];
                let mut unit = [0, 1].map(|i| canonical[i] * sizes[1 - i].abs() * sizes[i].signum());
                // Across a very flat ellipse, a coordinate is mostly rounding. It then only tells the side.
                if let Some(flat) = (0..2).find(|&i| sizes[i].abs() < 1e-3 * sizes[1 - i].abs()) {
                    let along = (canonical[1 - flat] / sizes[1 - flat]).clamp(-1.0, 1.0);
                    let across = (1.0 - along * along).sqrt();
                    if sizes[flat].abs() <= across * sizes[1 - flat].abs() || sizes[flat].abs() < 1e-9 {
                        (unit[flat], unit[1 - flat]) = (across.copysign(unit[flat]), along);
                    }
                }
                [unit[1].atan2(unit[0]), z]
            }
            Outline::Paraboloid | Outline::Saddle | Outline::TwoSheets(_) => [x, y],
            Outline::ParabolicCylinder | Outline::HyperbolicCylinder(_) => [x, z],
            Outline::OneSheet(_) => [y.atan2(x), z],
            Outline::Torus(radius, section) => {
                let unit =
                    section.try_inverse().unwrap_or_else(Matrix2::identity) * Vector2::new(x.hypot(y) - radius, z);
                [y.atan2(x), unit.y.atan2(unit.x)]
            }
            Outline::Swept(curve) => [curve.locate(&canonical.xy(), 0.5), z],
        }
    }

    /// An upper bound of a point's distance from the surface.
    pub(crate) fn distance(&self, point: &Vec3) -> f64 {
        let [a, b] = self.locate(point);
        if let Outline::Ruled([m, n]) = self.outline {
            // The ruling through that foot lies on the surface, so only the offset across it counts.
            let (sine, cosine) = a.sin_cos();
            let foot = self.to_space(&Vec3::new((1.0 + m * b) * cosine, (1.0 + n * b) * sine, b));
            return (point - foot).cross(&(self.axes * Vec3::new(m * cosine, n * sine, 1.0)).normalize()).norm();
        }
        (point - self.point([a, b])).norm()
    }
}
