//! Our surfaces in doubles, each in a frame of its own.

mod chart;
mod crease;
mod lines;
mod poles;
mod profile;
mod reach;
mod roots;
mod taper;
mod tube;

use std::sync::Arc;

pub(crate) use chart::wrap;
pub(crate) use crease::Crease;
use nalgebra::Matrix3;
pub(crate) use profile::Profile;
pub(crate) use taper::Taper;
pub(crate) use tube::Tube;

use crate::Vec3;

/// Each is given by its equation in the scaled coordinates, whose left side is the less on the inside.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    /// `z = 0`.
    Plane,
    /// `x² + y² = 1`.
    Cylinder,
    /// `x² + y² = (1 + z)²`. Faces are where `1 + z` is positive.
    Cone,
    /// `x² + y² + z² = 1`.
    Sphere,
    /// `(x / a)² + (y / b)² = 1`, where `a` and `b` change with `z`, each at its own rate, and are positive.
    QuarticCone(Taper),
    /// `(ρ - ring - lean z)² + z² = 1`.
    Torus(Tube),
    /// `x² + y² = 1 - z`.
    Paraboloid,
    /// `x² - y² = z`.
    Saddle,
    /// `x² = 1 - y`.
    ParabolicCylinder,
    /// `x² + 1 = y²`. Faces are where `y` is positive.
    HyperbolicCylinder,
    /// `x² + y² + 1 = z²`. Faces are where `z` is positive.
    TwoSheets,
    /// `x² + y² = 1 + z²`.
    OneSheet,
    /// A curve swept along `z`, with the inside on its left. It has no scales.
    Swept(Arc<Profile>),
}

#[derive(Clone, Debug)]
pub(crate) struct Form {
    pub(crate) kind: Kind,
    pub(crate) origin: Vec3,
    /// Right-handed orthonormal columns.
    pub(crate) axes: Matrix3<f64>,
    /// The length of one unit of each coordinate.
    pub(crate) scales: Vec3,
    /// The units by which one of `y` also moves along the first axis, and one of `z` along the first and the second.
    pub(crate) skew: [f64; 3],
}

/// Skews and differences of scales below this are rounding.
const UPRIGHT: f64 = 1e-14;

/// Right-handed orthonormal columns that end with the direction of `z`, and start as near that of `x` as they can.
pub(crate) fn axes_about(z: &Vec3, x: Option<&Vec3>) -> Matrix3<f64> {
    let z = z.normalize();
    let y = z.cross(x.unwrap_or(&Vec3::ith(z.iamin(), 1.0))).normalize();
    Matrix3::from_columns(&[y.cross(&z), y, z])
}

/// The point near one at which two forms cross, unless that is further than a limit or they are tangent.
pub(crate) fn crossing(forms: [&Form; 2], start: &Vec3, limit: f64) -> Option<Vec3> {
    let mut point = *start;
    for _ in 0..12 {
        let [(a, m), (b, n)] = forms.map(|form| form.level(&point));
        if a.abs().max(b.abs()) <= 4e-16 * point.amax() {
            break;
        }
        let along = m.cross(&n);
        let step = (n * a - m * b).cross(&along) / along.norm_squared();
        point -= step;
        ((point - start).norm() <= limit).then_some(())?;
        if step.amax() <= 1e-9 * limit.min(1.0) {
            break;
        }
    }
    Some(point)
}

impl Form {
    pub(crate) fn upright(kind: Kind, origin: Vec3, axes: Matrix3<f64>, scales: Vec3) -> Self {
        Self { kind, origin, axes, scales, skew: [0.0; 3] }
    }

    /// One whose kind is symmetric in `y`, with any columns for its units.
    pub(crate) fn spanned(kind: Kind, origin: Vec3, mut units: Matrix3<f64>) -> Self {
        if units.determinant() < 0.0 {
            units.column_mut(1).neg_mut();
        }
        let axes = axes_about(&units.column(0).cross(&units.column(1)), Some(&units.column(0).into()));
        let own = axes.tr_mul(&units);
        let mut scales = own.diagonal();
        if (scales.y / scales.x - 1.0).abs() <= UPRIGHT {
            scales.y = scales.x;
        }
        let skew = |(i, j): (usize, usize)| {
            if own[(i, j)].abs() <= UPRIGHT * scales[j] { 0.0 } else { own[(i, j)] / scales[i] }
        };
        Self { kind, origin, axes, scales, skew: [(0, 1), (0, 2), (1, 2)].map(skew) }
    }

    /// The step for one unit of each coordinate.
    pub(crate) fn units(&self) -> Matrix3<f64> {
        let [xy, xz, yz] = self.skew;
        self.axes * Matrix3::from_diagonal(&self.scales) * Matrix3::new(1.0, xy, xz, 0.0, 1.0, yz, 0.0, 0.0, 1.0)
    }

    pub(crate) fn is_upright(&self) -> bool {
        self.skew == [0.0; 3]
    }

    fn about(kind: Kind, origin: Vec3, axis: &Vec3, scales: [f64; 3]) -> Self {
        Self::upright(kind, origin, axes_about(axis, None), scales.into())
    }

    pub(crate) fn plane(origin: Vec3, normal: &Vec3) -> Self {
        Self::about(Kind::Plane, origin, normal, [1.0; 3])
    }

    pub(crate) fn cylinder(origin: Vec3, axis: &Vec3, radius: f64) -> Self {
        Self::about(Kind::Cylinder, origin, axis, [radius; 3])
    }

    /// The radius is that at the origin, and grows by the slope along the axis.
    pub(crate) fn cone(origin: Vec3, axis: &Vec3, radius: f64, slope: f64) -> Self {
        Self::about(Kind::Cone, origin, &(axis * slope.signum()), [radius, radius, radius / slope.abs()])
    }

    pub(crate) fn sphere(origin: Vec3, radius: f64) -> Self {
        Self::about(Kind::Sphere, origin, &Vec3::z(), [radius; 3])
    }

    /// The tube has a radius across the axis, and one along it.
    pub(crate) fn torus(origin: Vec3, axis: &Vec3, ring: f64, [across, along]: [f64; 2]) -> Self {
        Self::about(Kind::Torus(Tube { ring: ring / across, lean: 0.0 }), origin, axis, [across, across, along])
    }

    pub(crate) fn swept(profile: Profile, origin: Vec3, axes: Matrix3<f64>) -> Self {
        Self::upright(Kind::Swept(profile.into()), origin, axes, Vec3::repeat(1.0))
    }

    pub(crate) fn axis(&self) -> Vec3 {
        self.axes.column(2).into()
    }

    /// That of a round one, or of its tube.
    pub(crate) fn radius(&self) -> f64 {
        self.scales.x
    }

    /// How fast a cone's radius grows.
    pub(crate) fn slope(&self) -> f64 {
        self.scales.x / self.scales.z
    }

    /// The radius of a torus's spine.
    pub(crate) fn ring(&self) -> f64 {
        if let Kind::Torus(tube) = self.kind { tube.ring * self.scales.x } else { 0.0 }
    }

    /// Whether it is a plane, or a round cylinder, cone, sphere or torus.
    pub(crate) fn is_round(&self) -> bool {
        let [x, y, z] = self.scales.into();
        match self.kind {
            Kind::Plane | Kind::Cylinder | Kind::Cone => x == y && self.is_upright(),
            Kind::Sphere | Kind::Torus(Tube { lean: 0.0, .. }) => x == y && y == z && self.is_upright(),
            _ => false,
        }
    }

    pub(crate) fn is_sound(&self) -> bool {
        let numbers = self.origin.iter().chain(&self.axes).chain(&self.scales).chain(&self.skew);
        let own = match self.kind {
            Kind::Torus(tube) => [self.ring(), tube.lean],
            Kind::QuarticCone(Taper(slopes)) => slopes,
            _ => [0.0; 2],
        };
        numbers.copied().chain(own).all(|number| number.abs() < 1e15) && self.scales.min() > 1e-15
    }

    /// The scaled coordinates of a point.
    #[inline]
    pub(crate) fn local(&self, point: &Vec3) -> Vec3 {
        self.local_step(&(point - self.origin))
    }

    #[inline]
    pub(crate) fn local_step(&self, step: &Vec3) -> Vec3 {
        let (own, [xy, xz, yz]) = (self.axes.tr_mul(step).component_div(&self.scales), self.skew);
        let y = own.y - yz * own.z;
        Vec3::new(own.x - xy * y - xz * own.z, y, own.z)
    }

    pub(crate) fn place(&self, local: &Vec3) -> Vec3 {
        let ([x, y, z], [xy, xz, yz]) = ((*local).into(), self.skew);
        self.origin + self.axes * Vec3::new(x + xy * y + xz * z, y + yz * z, z).component_mul(&self.scales)
    }

    /// A gradient in its coordinates as one along its axes, in lengths.
    #[inline]
    fn unscaled(&self, [x, y, z]: [f64; 3]) -> Vec3 {
        let [xy, xz, yz] = self.skew;
        let y = y - xy * x;
        Vec3::new(x, y, z - xz * x - yz * y).component_div(&self.scales)
    }

    /// The direction from the axis to a point.
    pub(crate) fn radial(&self, point: &Vec3) -> Vec3 {
        let offset = point - self.origin;
        (offset - self.axis() * self.axis().dot(&offset)).try_normalize(0.0).unwrap_or(self.axes.column(0).into())
    }

    /// How far a point is outside it, and the outward unit normal. Unless it is round, both hold to first order.
    #[inline]
    pub(crate) fn level(&self, point: &Vec3) -> (f64, Vec3) {
        if matches!(self.kind, Kind::Plane) {
            return (self.axis().dot(&(point - self.origin)), self.axis());
        }
        let local = self.local(point);
        let [x, y, z] = local.into();
        let root = |square: f64| square.sqrt().max(1e-150);
        let rho = root(x * x + y * y);
        let (value, gradient) = match &self.kind {
            Kind::Plane => (z, [0.0, 0.0, 1.0]),
            Kind::Cylinder => (rho - 1.0, [x / rho, y / rho, 0.0]),
            Kind::Cone => (rho - (1.0 + z).abs(), [x / rho, y / rho, -(1.0 + z).signum()]),
            Kind::Sphere => (local.norm() - 1.0, (local / root(local.norm_squared())).into()),
            Kind::QuarticCone(taper) => taper.level(&local),
            Kind::Torus(own) => {
                let tube = root(own.offset(rho, z).powi(2) + z * z);
                let across = own.offset(rho, z) / tube;
                (tube - 1.0, [across * x / rho, across * y / rho, z / tube - own.lean * across])
            }
            Kind::Paraboloid => (x * x + y * y + z - 1.0, [2.0 * x, 2.0 * y, 1.0]),
            Kind::Saddle => (x * x - y * y - z, [2.0 * x, -2.0 * y, -1.0]),
            Kind::ParabolicCylinder => (x * x + y - 1.0, [2.0 * x, 1.0, 0.0]),
            Kind::HyperbolicCylinder => {
                let height = root(1.0 + x * x);
                (height - y.abs(), [x / height, -y.signum(), 0.0])
            }
            Kind::TwoSheets => {
                let height = root(1.0 + rho * rho);
                (height - z.abs(), [x / height, y / height, -z.signum()])
            }
            Kind::OneSheet => {
                let width = root(1.0 + z * z);
                (rho - width, [x / rho, y / rho, -z / width])
            }
            Kind::Swept(profile) => {
                let (_, foot, along) = profile.foot(&local.xy());
                ((local.xy() - foot).perp(&along), [along.y, -along.x, 0.0])
            }
        };
        let gradient = self.unscaled(gradient);
        match gradient.norm() {
            0.0 => (value * self.scales.min(), self.axes.column(0).into()),
            size => (value / size, self.axes * (gradient / size)),
        }
    }

    pub(crate) fn distance(&self, point: &Vec3) -> f64 {
        self.level(point).0
    }

    pub(crate) fn normal(&self, point: &Vec3) -> Vec3 {
        self.level(point).1
    }

    /// The point of it that is near one.
    pub(crate) fn foot(&self, point: &Vec3) -> Vec3 {
        (0..if self.is_round() { 1 } else { 3 }).fold(*point, |point, _| {
            let (distance, normal) = self.level(&point);
            point - normal * distance
        })
    }
}
