//! The lines along which a surface meets itself: the folds of a quartic cone, and the corner of a swept loop.
//!
//! A wall's inside ends there, so an edge between its two sides needs no rule of its own. Only its chart is torn.

use nalgebra::Matrix3;

use super::{Form, Kind, Taper};
use crate::Vec3;

pub(crate) struct Crease {
    /// They cross in it, and the first passes between the two sides.
    pub(crate) planes: [Form; 2],
    /// The unit vector that leads away from it between them.
    pub(crate) inward: Vec3,
    /// Whether the form's inside is there.
    pub(crate) is_convex: bool,
}

impl Crease {
    fn new(point: Vec3, along: &Vec3, inward: &Vec3, is_convex: bool) -> Self {
        let across = along.cross(inward);
        let inward = across.cross(along).normalize();
        Self { planes: [across, inward].map(|normal| Form::plane(point, &normal)), inward, is_convex }
    }

    /// The nearest point of its line.
    pub(crate) fn foot(&self, point: &Vec3) -> Vec3 {
        self.planes[0].foot(&self.planes[1].foot(point))
    }
}

impl Form {
    /// The crease whose line is within some distance of a point.
    #[inline]
    pub(crate) fn crease(&self, point: &Vec3, reach: f64) -> Option<Crease> {
        let own = match &self.kind {
            Kind::QuarticCone(taper) => {
                let (range, z, units) = (taper.range(), self.local(point).z, self.units());
                let end = (0..2).find(|&end| (range[end] - z).abs() * self.scales.z <= reach)?;
                let (along, inward) =
                    (units.column(1 - taper.flat_axis(end == 1)), units.column(2) * (0.5 - end as f64));
                Crease::new(self.place(&(Vec3::z() * range[end])), &along.into(), &inward, true)
            }
            Kind::Swept(profile) => {
                let [first, last] = profile.corner()?;
                let (corner, inward) = (self.place(&profile.0[0].push(0.0)), self.axes * (first - last).push(0.0));
                Crease::new(corner, &self.axis(), &inward, last.perp(&first) > 0.0)
            }
            _ => return None,
        };
        ((own.foot(point) - point).norm() <= reach).then_some(own)
    }

    /// The one that a line between two points runs along.
    pub(crate) fn crease_along(&self, [start, middle, end]: [&Vec3; 3], reach: f64) -> Option<Crease> {
        self.crease(start, reach).and(self.crease(end, reach)).and(self.crease(middle, reach))
    }

    /// Whether a direction leads inside from a point of it. The point may be some distance from it, and from a crease.
    pub(crate) fn is_entered(&self, point: &Vec3, direction: &Vec3, reach: f64) -> bool {
        match self.crease(point, 20.0 * reach) {
            Some(_) => self.distance(&(point + direction * (40.0 * reach))) < 0.0,
            None => self.normal(point).dot(direction) < 0.0,
        }
    }

    /// The same surface, with the fold that is nearer to the points of a face as its lower one. There is none if they are
    /// within some distance of both.
    pub(crate) fn rising<'a>(&self, points: impl Iterator<Item = &'a Vec3>, reach: f64) -> Option<Self> {
        let Kind::QuarticCone(taper) = self.kind else { return Some(self.clone()) };
        let ([low, high], heights) = (taper.range(), points.map(|point| self.local(point).z));
        let [below, above] = heights.fold([f64::INFINITY; 2], |[a, b], z| [a.min(z - low), b.min(high - z)]);
        let turned = || {
            let units = self.units() * Matrix3::from_diagonal(&Vec3::new(1.0, -1.0, -1.0));
            Self::spanned(Kind::QuarticCone(Taper(taper.0.map(|slope| -slope))), self.origin, units)
        };
        (below.max(above) * self.scales.z > reach).then(|| if below <= above { self.clone() } else { turned() })
    }
}
