//! Curved surfaces in doubles, with natural coordinates: for bounds, for measuring how far a snap moves, and for meshes.

use std::array::from_fn;

use nalgebra::{Matrix2, Matrix3, Vector2};
use rug::{Integer, Rational};
use selvedge_kernel::number::{Double, Precision};

use super::Shape;
use super::plane_curve::RoughCurve;
use crate::csg::Affine;
use crate::space::{Extent, Vec3};

/// A [`Shape`] with its numbers rounded.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Outline {
    Sphere,
    Ruled([f64; 2]),
    Paraboloid,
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
    pub(super) fn new(shape: &Shape, frame: &Affine, inverse: &[[Integer; 4]; 4]) -> Self {
        let outline = match shape {
            Shape::Sphere => Outline::Sphere,
            Shape::Ruled { slopes } => Outline::Ruled(slopes.each_ref().map(Rational::to_f64)),
            Shape::Paraboloid => Outline::Paraboloid,
            Shape::ParabolicCylinder => Outline::ParabolicCylinder,
            Shape::HyperbolicCylinder { k } => Outline::HyperbolicCylinder(k.to_f64()),
            Shape::TwoSheets { k } => Outline::TwoSheets(k.to_f64()),
            Shape::OneSheet { k } => Outline::OneSheet(k.to_f64()),
            Shape::Torus { radius, section, .. } => {
                Outline::Torus(radius.to_f64(), Matrix2::from_fn(|i, j| section[j][i].to_f64()))
            }
            Shape::Swept(curve) => Outline::Swept(curve.rough()),
        };
        Self {
            outline,
            axes: Matrix3::from_columns(&frame.axes.each_ref().map(|axis| axis.to_f64())),
            origin: frame.origin.to_f64(),
            inverse: Matrix3::from_fn(|i, j| Double.ratio(&inverse[i][j], &inverse[3][3]).mid()),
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
                let (a, b) = (1.0 + m * z, 1.0 + n * z);
                [(y * a.abs() * b.signum()).atan2(x * b.abs() * a.signum()), z]
            }
            Outline::Paraboloid | Outline::TwoSheets(_) => [x, y],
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
        let offset = point - self.point([a, b]);
        match self.outline {
            // The ruling through that foot lies on the surface, so only the offset across it counts.
            Outline::Ruled(_) => offset.cross(&(self.point([a, b + 1.0]) - self.point([a, b])).normalize()).norm(),
            _ => offset.norm(),
        }
    }

    /// Covers the rounding of canonical coordinates in an extent.
    fn slack(&self, extent: &Extent) -> f64 {
        1e-12 * self.inverse.norm() * (self.origin.norm() + extent.bounds.reach())
    }

    /// Bounds, over an extent, of the canonical coordinate along a canonical unit vector.
    pub(super) fn range(&self, extent: &Extent, direction: &Vec3) -> [f64; 2] {
        let (direction, slack) = (self.inverse.tr_mul(direction), self.slack(extent));
        let ([low, high], offset) = (extent.range(&direction), direction.dot(&self.origin));
        [low - offset - slack, high - offset + slack]
    }

    /// Whether all of an extent is outside the surface or all of it inside, where a cheap bound proves either.
    pub(super) fn is_outside(&self, extent: &Extent) -> Option<bool> {
        const SAFE: f64 = 1.0 + 1e-9;
        let (slack, range) = (self.slack(extent), |direction: Vec3| self.range(extent, &direction));
        // The least and greatest length of the first `count` canonical coordinates.
        let radii = |count: usize| {
            let flatten = |vector: Vec3| Vec3::from_fn(|i, _| if i < count { vector[i] } else { 0.0 });
            let towards = flatten(self.to_canonical(&extent.bounds.centre())).try_normalize(0.0);
            let points = extent.points.iter().map(|point| flatten(self.to_canonical(point)).norm());
            let blobs = extent.blobs.iter().map(|blob| {
                let axes = Matrix3::from_columns(&from_fn::<_, 3, _>(|i| flatten(self.inverse * blob.axes[i])));
                let stretch = axes.tr_mul(&axes).abs().row_sum().max().sqrt();
                flatten(self.to_canonical(&blob.centre)).norm() + stretch
            });
            let greatest = points.chain(blobs).fold(0.0, f64::max) + extent.margin * self.inverse.norm() + slack;
            [towards.map_or(0.0, |towards| range(towards)[0]) / SAFE, greatest * SAFE]
        };
        let decide = |[least, greatest]: [f64; 2], inner: f64, outer: f64| {
            (least > outer || greatest < inner).then_some(least > outer)
        };
        match self.outline {
            Outline::Sphere => decide(radii(3), 1.0, 1.0),
            Outline::Ruled(slopes) => {
                let sizes = range(Vec3::z()).map(|z| slopes.map(|slope| (1.0 + slope * z, 1e-12 * (slope * z).abs())));
                let inner =
                    sizes.as_flattened().iter().fold(f64::INFINITY, |inner, (size, error)| inner.min(size - error));
                let outer =
                    sizes.as_flattened().iter().fold(0.0, |outer, (size, error)| (size.abs() + error).max(outer));
                // The quartic's double lines reach beyond its ellipses.
                decide(radii(2), inner, outer).filter(|_| inner > 0.0 || slopes[0] == slopes[1])
            }
            Outline::Torus(radius, section) => {
                let ([least, greatest], [low, high]) = (radii(2), range(Vec3::z()));
                let (width, height) = (section.row(0).norm() * SAFE, section.row(1).norm() * SAFE);
                (least > radius.abs() + width || greatest < radius - width || low > height || high < -height)
                    .then_some(true)
            }
            _ => None,
        }
    }
}
