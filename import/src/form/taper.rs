//! A quartic cone, in its scaled coordinates.
//!
//! Where one semi-axis comes to nothing, its section is a segment: a fold. Its equation says nothing of distances there, so
//! all is measured from the nearest point of a section.

use crate::{Vec2, Vec3};

/// The semi-axis of a section that is flat.
const FLAT: f64 = 1e-60;

/// A fold that is further below the origin than this is not reached by the faces.
const FAR: f64 = 16.0;

/// The section at `z` has the semi-axes `1 + slope z`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Taper(pub(crate) [f64; 2]);

impl Taper {
    fn slopes(&self) -> Vec2 {
        self.0.into()
    }

    /// The heights of the lower and the upper fold, which are infinite where there is none.
    pub(crate) fn range(&self) -> [f64; 2] {
        [-1.0 / self.slopes().max().max(0.0).abs(), 1.0 / self.slopes().min().min(0.0).abs()]
    }

    /// The coordinate that vanishes on the lower or the upper fold.
    pub(super) fn flat_axis(&self, is_upper: bool) -> usize {
        usize::from((self.0[1] > self.0[0]) != is_upper)
    }

    /// The semi-axes at a height, or at the fold that it is beyond.
    pub(super) fn sizes(&self, z: f64) -> Vec2 {
        let [low, high] = self.range();
        self.slopes().map(|slope| (1.0 + slope * z.max(low).min(high)).max(FLAT))
    }

    /// The cosine and the sine of the nearest point of the section at a point's height.
    ///
    /// They are `size · coordinate / (s + size² - least²)` for one `s`. The reciprocal of their length is concave in that, so
    /// Newton's method rises to it from below, as in Moré and Sorensen's trust regions.
    pub(super) fn bearing(&self, local: &Vec3) -> Vec2 {
        let sizes = self.sizes(local.z);
        let (pull, excess) = (local.xy().component_mul(&sizes), sizes.map(|size| size * size - sizes.min().powi(2)));
        let (mut s, minor) = ((pull.abs() - excess).max(), sizes.imin());
        if s <= 1e-150 {
            let along = (pull[1 - minor] / excess[1 - minor].max(1e-150)).clamp(-1.0, 1.0);
            return Vec2::from_fn(|i, _| if i == minor { (1.0 - along * along).sqrt() } else { along });
        }
        let mut unit = Vec2::x();
        for _ in 0..100 {
            let divisors = excess.add_scalar(s);
            let own = pull.component_div(&divisors);
            unit = own.normalize();
            if own.norm() - 1.0 < 1e-15 {
                break;
            }
            s += (own.norm() - 1.0) / unit.component_div(&divisors).dot(&unit);
        }
        unit
    }

    /// How far a point is outside its section, or beyond a fold, and the gradient of that.
    pub(super) fn level(&self, local: &Vec3) -> (f64, [f64; 3]) {
        let (sizes, bearing, [low, high]) = (self.sizes(local.z), self.bearing(local), self.range());
        let (offset, beyond) = (local.xy() - sizes.component_mul(&bearing), local.z - local.z.max(low).min(high));
        let normal = bearing.component_mul(&sizes.yx()).normalize();
        let outside = offset.dot(&normal);
        match (normal * outside).push(beyond).try_normalize(1e-14).filter(|_| beyond != 0.0) {
            Some(away) => (libm::hypot(outside, beyond), away.into()),
            None => (outside, normal.push(-self.slopes().component_mul(&bearing).dot(&normal)).into()),
        }
    }

    /// A lower bound of a point's distance.
    pub(super) fn least_distance(&self, local: &Vec3) -> f64 {
        self.level(local).0.abs() / (1.0 + self.slopes().amax())
    }

    /// How far in from the nearest point of its section another part of that is as near.
    pub(super) fn room(&self, local: &Vec3) -> f64 {
        let sizes = self.sizes(local.z);
        self.bearing(local).component_mul(&sizes.yx()).norm() * sizes.min() / sizes.max()
    }

    /// How fast the angle of the bearing changes along a tangent.
    pub(super) fn rate(&self, local: &Vec3, step: &Vec3) -> f64 {
        let (sizes, bearing) = (self.sizes(local.z), self.bearing(local));
        let around = Vec2::new(-bearing.y, bearing.x).component_mul(&sizes);
        (step.xy() - self.slopes().component_mul(&bearing) * step.z).dot(&around) / around.norm_squared().max(1e-18)
    }

    /// The integrals up to a height of 1, and of the flux of the position about the origin. They start at the lower fold.
    pub(super) fn column(&self, angle: f64, z: f64) -> Vec2 {
        let ((sin, cos), start) = (libm::sincos(angle), Some(self.range()[0]).filter(|&low| low > -FAR).unwrap_or(0.0));
        let growth = self.0[1] * cos * cos + self.0[0] * sin * sin;
        Vec2::new(1.0, 1.0 + 0.5 * growth * (z + start)) * (z - start)
    }

    /// The ends of the lower fold.
    pub(super) fn tips(&self) -> Vec<Vec3> {
        let (low, along) = (self.range()[0], 1 - self.flat_axis(false));
        [1.0, -1.0].map(|side| Vec3::ith(along, side * self.sizes(low)[along]) + Vec3::z() * low).into()
    }
}
