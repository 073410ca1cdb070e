//! Two coordinates on each surface, in which a face is a polygon, and the integrals over it that its edges give.

use std::f64::consts::{PI, TAU};

use nalgebra::Matrix3;

use super::{Form, Kind};
use crate::{Vec2, Vec3};

/// Where the angles of a torus start, which is nowhere that models favour.
const PHASES: [f64; 2] = [0.713, 1.129];

/// The same angle, within half a turn of 0.
#[inline]
pub(crate) fn wrap(angle: f64) -> f64 {
    if angle.abs() < PI { angle } else { angle - TAU * (angle / TAU + 0.5).floor() }
}

/// The first coordinate of a direction about an axis.
#[inline]
fn angle(direction: &Vec2) -> f64 {
    wrap(libm::atan2(direction.y, direction.x) + PHASES[0])
}

/// A rotation that takes a sphere's poles to nowhere that models favour.
fn tilt() -> Matrix3<f64> {
    Matrix3::new(29.0, -82.0, 2.0, 58.0, 19.0, -62.0, 58.0, 22.0, 61.0) / 87.0
}

impl Form {
    /// Whether each coordinate is an angle that goes all round.
    pub(crate) fn periodic(&self) -> [bool; 2] {
        match self.kind {
            Kind::Cylinder | Kind::Cone | Kind::QuarticCone(_) | Kind::Sphere | Kind::OneSheet => [true, false],
            Kind::Torus(tube) => [true, tube.is_ring()],
            _ => [false; 2],
        }
    }

    /// Whether both sides of a loop are bounded.
    pub(crate) fn is_closed(&self) -> bool {
        matches!(self.kind, Kind::Sphere | Kind::Torus(_))
    }

    /// 1 if the coordinates are right-handed when seen from outside, and otherwise -1.
    pub(crate) fn handedness(&self) -> f64 {
        if matches!(self.kind, Kind::Saddle | Kind::TwoSheets | Kind::ParabolicCylinder) { -1.0 } else { 1.0 }
    }

    fn turned(&self, local: Vec3) -> Vec3 {
        if matches!(self.kind, Kind::Sphere) { tilt() * local } else { local }
    }

    /// How far a point is from where the first coordinate, if that is an angle, means nothing.
    pub(crate) fn clearance(&self, point: &Vec3) -> f64 {
        match self.kind {
            Kind::QuarticCone(taper) => taper.sizes(self.local(point).z).min(),
            _ if self.periodic()[0] => self.turned(self.local(point)).xy().norm(),
            _ => f64::INFINITY,
        }
    }

    /// The coordinates of a point that is on it, or nearly. The second rises away from an apex.
    pub(crate) fn chart(&self, point: &Vec3) -> Vec2 {
        let local = self.turned(self.local(point));
        let ([x, y, z], rho) = (local.into(), local.xy().norm());
        let around = || if rho > 1e-9 { angle(&local.xy()) } else { 0.0 };
        match &self.kind {
            Kind::Plane | Kind::Paraboloid | Kind::Saddle | Kind::TwoSheets => Vec2::new(x, y),
            Kind::ParabolicCylinder | Kind::HyperbolicCylinder => Vec2::new(x, z),
            Kind::Cylinder | Kind::OneSheet => Vec2::new(around(), z),
            Kind::Cone => Vec2::new(around(), (rho * self.slope().powi(2) + 1.0 + z) / (self.slope().powi(2) + 1.0)),
            Kind::Sphere => Vec2::new(around(), libm::atan2(z, rho)),
            Kind::QuarticCone(taper) => Vec2::new(angle(&taper.bearing(&local)), z),
            Kind::Torus(tube) => {
                let (v, middle) = (libm::atan2(z, tube.offset(rho, z)), tube.outermost());
                Vec2::new(around(), if tube.is_ring() { wrap(v + PHASES[1]) } else { middle + wrap(v - middle) })
            }
            // Even the corner of a loop is between the ends of its edges.
            Kind::Swept(profile) if profile.is_loop() => {
                Vec2::new(profile.foot(&local.xy()).0.clamp(1e-14, 1.0 - 1e-14), z)
            }
            Kind::Swept(profile) => {
                let (t, foot, along) = profile.foot(&local.xy());
                let [_, slope, bend] = profile.evaluate(t);
                Vec2::new(t + (local.xy() - foot).dot(&along) / slope.norm().max(1e-7 * bend.norm()).max(1e-30), z)
            }
        }
    }

    /// The coordinates of a point of a crease or a pinch, on the side that another point is on.
    pub(crate) fn chart_beside(&self, point: &Vec3, other: &Vec3) -> Vec2 {
        let (local, beside) = (self.local(point), self.local(other));
        match &self.kind {
            Kind::QuarticCone(taper) => {
                let (mut bearing, flat) = (taper.bearing(&local), taper.sizes(local.z).imin());
                bearing[flat] = bearing[flat].copysign(beside[flat]);
                Vec2::new(angle(&bearing), local.z)
            }
            Kind::Torus(tube) => Vec2::new(0.0, tube.span()[usize::from(self.chart(other).y > tube.outermost())]),
            _ => Vec2::new(self.chart(other).x.round(), local.z),
        }
    }

    /// On a closed surface, the point that parities are counted towards.
    pub(crate) fn base(&self) -> Option<Vec3> {
        match self.kind {
            Kind::Sphere => Some(self.place(&tilt().row(2).transpose())),
            Kind::Torus(tube) if tube.is_ring() => {
                let [(sin, cos), (z, across)] = PHASES.map(|phase| libm::sincos(PI - phase));
                let rho = tube.ring + across + tube.lean * z;
                Some(self.place(&Vec3::new(rho * cos, rho * sin, z)))
            }
            _ => None,
        }
    }

    /// About how far the surface and its coordinates turn between two points.
    pub(crate) fn turn(&self, points: [&Vec3; 2], coordinates: [&Vec2; 2]) -> f64 {
        match self.periodic()[0] {
            _ if matches!(self.kind, Kind::Plane) => 0.0,
            true if self.is_round() && !self.is_closed() => wrap(coordinates[1].x - coordinates[0].x).abs(),
            true if self.is_round() => (coordinates[1] - coordinates[0]).map(wrap).abs().sum(),
            is_angle => {
                let around = if is_angle { wrap(coordinates[1].x - coordinates[0].x).abs() } else { 0.0 };
                2.0 * (around + (self.normal(points[0]) - self.normal(points[1])).norm())
            }
        }
    }

    /// How fast the first coordinate changes along a tangent.
    pub(crate) fn rate(&self, point: &Vec3, tangent: &Vec3) -> f64 {
        let [local, step] = [self.local(point), self.local_step(tangent)].map(|own| self.turned(own).xy());
        match &self.kind {
            Kind::Swept(profile) => {
                let [_, slope, bend] = profile.evaluate(profile.foot(&local).0);
                slope.dot(&step) / slope.norm_squared().max(1e-12 * bend.norm_squared()).max(1e-300)
            }
            Kind::QuarticCone(taper) => taper.rate(&self.local(point), &self.local_step(tangent)),
            _ if self.periodic()[0] => local.perp(&step) / local.norm_squared().max(1e-18),
            _ => step.x,
        }
    }

    /// The range of the second coordinate on a closed surface.
    pub(crate) fn span(&self) -> [f64; 2] {
        if let Kind::Torus(tube) = self.kind { tube.span() } else { [-0.5 * PI, 0.5 * PI] }
    }

    /// Two integrals along the second coordinate: of 1, and of the flux of the position about the origin. They start at
    /// an apex or a pole, where there is one.
    pub(crate) fn column(&self, at: &Vec2) -> Vec2 {
        let (u, v) = (at.x, at.y);
        let closed =
            |integral: &dyn Fn(f64) -> f64| Vec2::new(v - self.span()[0], integral(v) - integral(self.span()[0]));
        let unscaled = match &self.kind {
            Kind::Plane => Vec2::new(v, 0.0),
            Kind::Cylinder | Kind::OneSheet => Vec2::new(v, v),
            Kind::Cone => Vec2::new(v, 0.5 * v * v),
            Kind::Sphere => closed(&libm::sin),
            Kind::QuarticCone(taper) => taper.column(u - PHASES[0], v),
            Kind::Torus(tube) => closed(&|v| tube.flux(if tube.is_ring() { v - PHASES[1] } else { v })),
            Kind::Paraboloid => Vec2::new(v, (1.0 + u * u + v * v / 3.0) * v),
            Kind::Saddle => Vec2::new(v, (v * v / 3.0 - u * u) * v),
            Kind::TwoSheets => Vec2::new(v, libm::asinh(v / (1.0 + u * u).sqrt())),
            Kind::ParabolicCylinder => Vec2::new(v, -(1.0 + u * u) * v),
            Kind::HyperbolicCylinder => Vec2::new(v, -v / (1.0 + u * u).sqrt()),
            Kind::Swept(profile) => {
                let [point, slope, _] = profile.evaluate(u);
                Vec2::new(v, point.perp(&slope) * v)
            }
        };
        Vec2::new(unscaled.x, unscaled.y * self.scales.product())
    }
}
