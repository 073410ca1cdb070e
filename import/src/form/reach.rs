//! How sharply a surface bends, and how far it reaches.

use super::{Form, Kind};
use crate::Vec3;

impl Form {
    /// At most so many times its length along its axes is the length of a step in its coordinates, before they are scaled.
    fn shear(&self) -> f64 {
        let [xy, xz, yz] = self.skew.map(f64::abs);
        (1.0 + xy) * (1.0 + xz + yz)
    }

    /// About the least radius of curvature near a point. A singular point has none.
    pub(crate) fn tightest(&self, point: &Vec3) -> f64 {
        let (local, [x, y, z]) = (self.local(point), self.scales.into());
        let bend = |a: f64, b: f64| a.min(b) * a.min(b) / a.max(b);
        let regular = |size: f64| Some(size).filter(|&size| size > 1e-7).unwrap_or(f64::INFINITY);
        let about_axis = regular(local.xy().norm()) * bend(x, y);
        let upright = match &self.kind {
            Kind::Plane => f64::INFINITY,
            Kind::Cylinder | Kind::HyperbolicCylinder | Kind::ParabolicCylinder => bend(x, y),
            Kind::Cone => about_axis,
            Kind::QuarticCone(taper) if self.clearance(point) > 1e-7 => taper.room(&local) * bend(x, y),
            Kind::QuarticCone(_) => f64::INFINITY,
            Kind::Torus(tube) => about_axis.min(bend(x, z).min(bend(y, z)) / tube.width().powi(3)),
            Kind::Swept(profile) => profile.tightest(&local.xy()),
            _ => bend(self.scales.min(), self.scales.max()),
        };
        upright / self.shear().powi(2)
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
                Kind::QuarticCone(taper) => {
                    taper.least_distance(&self.local(centre)) * self.scales.min() <= radius * self.shear()
                }
                Kind::TwoSheets => self.local(centre).z * self.scales.z >= -radius,
                Kind::HyperbolicCylinder => self.local(centre).y * self.scales.y >= -radius,
                _ => true,
            }
    }

    /// The points at which it may reach furthest in a direction, apart from those along lines.
    pub(crate) fn extremes(&self, direction: &Vec3) -> Vec<Vec3> {
        let own = self.units().tr_mul(direction).normalize();
        let locals = match self.kind {
            Kind::Cone => vec![-Vec3::z()],
            Kind::QuarticCone(taper) => taper.tips(),
            Kind::Sphere => vec![own],
            Kind::Torus(tube) => tube.extremes(&own),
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
