//! Our surfaces in doubles, each in an orthonormal frame.

mod chart;
mod lines;
mod profile;

use std::sync::Arc;

pub(crate) use chart::wrap;
use nalgebra::Matrix3;
pub(crate) use profile::Profile;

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
    /// `(ρ - ring)² + z² = 1`.
    Torus(f64),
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
}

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
    fn about(kind: Kind, origin: Vec3, axis: &Vec3, scales: [f64; 3]) -> Self {
        Self { kind, origin, axes: axes_about(axis, None), scales: scales.into() }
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
        Self::about(Kind::Torus(ring / across), origin, axis, [across, across, along])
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
        if let Kind::Torus(ring) = self.kind { ring * self.scales.x } else { 0.0 }
    }

    pub(crate) fn apex(&self) -> Option<Vec3> {
        (self.kind == Kind::Cone).then(|| self.origin - self.axis() * self.scales.z)
    }

    /// Whether it is a plane, or a round cylinder, cone, sphere or torus.
    pub(crate) fn is_round(&self) -> bool {
        let [x, y, z] = self.scales.into();
        match self.kind {
            Kind::Plane | Kind::Cylinder | Kind::Cone => x == y,
            Kind::Sphere | Kind::Torus(_) => x == y && y == z,
            _ => false,
        }
    }

    pub(crate) fn is_sound(&self) -> bool {
        let numbers = self.origin.iter().chain(&self.axes).chain(&self.scales);
        numbers.copied().chain([self.ring()]).all(|number| number.abs() < 1e15) && self.scales.min() > 1e-15
    }

    /// The scaled coordinates of a point.
    #[inline]
    pub(crate) fn local(&self, point: &Vec3) -> Vec3 {
        self.local_step(&(point - self.origin))
    }

    #[inline]
    pub(crate) fn local_step(&self, step: &Vec3) -> Vec3 {
        self.axes.tr_mul(step).component_div(&self.scales)
    }

    pub(crate) fn place(&self, local: &Vec3) -> Vec3 {
        self.origin + self.axes * local.component_mul(&self.scales)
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
            Kind::Torus(ring) => {
                let tube = root((rho - ring) * (rho - ring) + z * z);
                let across = (rho - ring) / tube;
                (tube - 1.0, [across * x / rho, across * y / rho, z / tube])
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
        let gradient = Vec3::from(gradient).component_div(&self.scales);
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

    /// About the least radius of curvature near a point. A singular point has none.
    pub(crate) fn tightest(&self, point: &Vec3) -> f64 {
        let (local, [x, y, z]) = (self.local(point), self.scales.into());
        let bend = |a: f64, b: f64| a.min(b) * a.min(b) / a.max(b);
        let about_axis = Some(local.xy().norm()).filter(|&rho| rho > 1e-7).unwrap_or(f64::INFINITY) * bend(x, y);
        match &self.kind {
            Kind::Plane => f64::INFINITY,
            Kind::Cylinder | Kind::HyperbolicCylinder | Kind::ParabolicCylinder => bend(x, y),
            Kind::Cone => about_axis,
            Kind::Torus(_) => about_axis.min(bend(x, z)),
            Kind::Swept(profile) => profile.tightest(&local.xy()),
            _ => bend(self.scales.min(), self.scales.max()),
        }
    }

    /// False only if it misses a ball, on the sheet that has the faces.
    #[inline]
    pub(crate) fn is_near(&self, centre: &Vec3, radius: f64) -> bool {
        let distance = self.distance(centre).abs();
        let may_be = match self.is_round() {
            true => distance <= radius,
            false => distance <= 4.0 * radius || radius > 0.05 * self.tightest(centre),
        };
        may_be
            && match self.kind {
                Kind::Cone => (1.0 + self.local(centre).z) * self.scales.z >= -radius,
                Kind::TwoSheets => self.local(centre).z * self.scales.z >= -radius,
                Kind::HyperbolicCylinder => self.local(centre).y * self.scales.y >= -radius,
                _ => true,
            }
    }

    /// The points at which it may reach furthest in a direction, apart from those along lines.
    pub(crate) fn extremes(&self, direction: &Vec3) -> Vec<Vec3> {
        let own = self.axes.tr_mul(direction).component_mul(&self.scales).normalize();
        let locals = match self.kind {
            Kind::Cone => vec![-Vec3::z()],
            Kind::Sphere => vec![own],
            Kind::Torus(ring) => {
                let outward = own.xy().try_normalize(1e-12).map_or(Vec3::x(), |flat| flat.push(0.0));
                let poles = [1.0, -1.0].map(|sign| Vec3::z() * sign * (1.0 - ring * ring).sqrt());
                let is_real = |sign: &f64| ring + sign * own.dot(&outward) > 0.0;
                [1.0, -1.0].into_iter().filter(is_real).map(|sign| own + outward * (sign * ring)).chain(poles).collect()
            }
            Kind::Paraboloid => {
                let flat = own.xy() / (2.0 * own.z);
                vec![flat.push(1.0 - flat.norm_squared())]
            }
            Kind::TwoSheets => vec![
                Vec3::new(-own.x, -own.y, own.z) / (own.z * own.z - own.xy().norm_squared()).sqrt() * own.z.signum(),
            ],
            _ => Vec::new(),
        };
        locals.iter().map(|local| self.place(local)).filter(|point| point.iter().all(|x| x.abs() < 1e15)).collect()
    }
}
