//! Tangents and normals in doubles, and the two sides of a line on which a surface meets itself.

use nalgebra::{Matrix3, Matrix3x2};
use selvedge_kernel::number::{Double, Interval};

use super::{Chart, Embedding, Outline};
use crate::geometry::space::Vec3;

impl Chart {
    /// The directions of a plane's two parameters.
    pub(crate) fn plane_axes(&self) -> [Vec3; 2] {
        let tangents = self.map.tangents(Double, &[Interval::exact(0.0); 2]);
        tangents.map(|tangent| Vec3::from(tangent.map(Interval::mid)).normalize())
    }
}

impl Embedding {
    fn canonical_tangents(&self, at: [f64; 2]) -> [Vec3; 2] {
        let canonical = Self { axes: Matrix3::identity(), origin: Vec3::zeros(), ..self.clone() };
        let step = 1e-5 * if matches!(self.outline, Outline::Sphere) { 1.0 + at[0].hypot(at[1]) } else { 1.0 };
        let difference =
            |[u, v]: [f64; 2]| canonical.point([at[0] + u, at[1] + v]) - canonical.point([at[0] - u, at[1] - v]);
        [[step, 0.0], [0.0, step]].map(|offset| difference(offset) / (2.0 * step))
    }

    /// The derivatives by the natural coordinates, to about ten digits.
    pub(crate) fn tangents(&self, at: [f64; 2]) -> [Vec3; 2] {
        self.canonical_tangents(at).map(|tangent| self.axes * tangent)
    }

    /// An upper bound of a point's distance, after a step of Gauss and Newton. On a steep graph it is far below
    /// [`Embedding::distance`].
    pub(crate) fn closer_distance(&self, point: &Vec3) -> f64 {
        let at = self.locate(point);
        let (offset, slopes) = (point - self.point(at), Matrix3x2::from_columns(&self.tangents(at)));
        let step = slopes.tr_mul(&slopes).try_inverse().unwrap_or_default() * slopes.tr_mul(&offset);
        (point - self.point([at[0] + step.x, at[1] + step.y])).norm().min(offset.norm())
    }

    /// The unit normal on the side from which the natural coordinates are right-handed, at a regular point.
    pub(crate) fn normal(&self, at: [f64; 2]) -> Option<Vec3> {
        let [by_u, by_v] = self.canonical_tangents(at);
        let regular = by_u.cross(&by_v).norm() > 1e-9 * by_u.norm_squared().max(by_v.norm_squared());
        (self.axes * by_u).cross(&(self.axes * by_v)).try_normalize(0.0).filter(|_| regular)
    }

    /// The natural coordinates of a point. On a double line it has two, and those on the side of the first coordinate
    /// `side` are taken.
    pub(crate) fn locate_beside(&self, point: &Vec3, side: impl FnOnce() -> f64) -> [f64; 2] {
        if let Outline::Swept(curve) = &self.outline {
            let canonical = self.to_canonical(point);
            return [curve.locate(&canonical.xy(), side()), canonical.z];
        }
        let mut natural = self.locate(point);
        if let Outline::Ruled(slopes) = self.outline {
            let (sizes, canonical) = (slopes.map(|slope| 1.0 + slope * natural[1]), self.to_canonical(point));
            // On a huge cone, whole faces lie within a billionth of its size from that line.
            let noise = 1e-8 + 3e-14 * self.origin.amax().max(self.axes.amax());
            let is_flat =
                |&i: &usize| sizes[i].abs() < (1e-9 * sizes[1 - i].abs()).min(noise / self.axes.column(i).norm());
            if let Some(flat) = (0..2).find(is_flat) {
                let side = side();
                let mut unit = [(canonical[1 - flat] / sizes[1 - flat]).clamp(-1.0, 1.0); 2];
                unit[flat] = (1.0 - unit[flat] * unit[flat]).sqrt().copysign([side.cos(), side.sin()][flat]);
                natural[0] = unit[1].atan2(unit[0]);
            }
        }
        natural
    }
}
