//! Carries what was found for a solid in its own coordinates to the place of one copy.

use nalgebra::{Affine3, Matrix3, Matrix4, Vector3};
use selvedge_brep::rounded::{Rounded, similarity};
use selvedge_brep::{MassErrors, MassProperties, Normals};
use selvedge_model::csg::Affine;

use crate::Transform;

/// An affine map that is rigid or a mirror, but for the rounding of its entries.
pub struct Motion {
    pub exact: Affine,
    linear: Matrix3<f64>,
    offset: Vector3<f64>,
}

impl Motion {
    pub fn new(affine: &Affine) -> Self {
        let matrix = Matrix4::from(Transform(affine.clone()).matrix()).transpose();
        let (linear, offset) = (matrix.fixed_view::<3, 3>(0, 0).into(), matrix.fixed_view::<3, 1>(0, 3).into());
        Self { exact: affine.clone(), linear, offset }
    }

    /// The factor by which lengths grow.
    fn scale(&self) -> f64 {
        libm::cbrt(self.linear.determinant().abs())
    }

    pub fn is_identity(&self) -> bool {
        self.exact.is_identity()
    }

    pub fn is_mirror(&self) -> bool {
        self.linear.determinant() < 0.0
    }

    /// The unit normal of the image of a plane.
    pub fn normal(&self, normal: [f64; 3]) -> [f64; 3] {
        if self.exact.is_translation() {
            return normal;
        }
        (self.linear.try_inverse().unwrap_or_default().transpose() * Vector3::from(normal)).normalize().into()
    }

    /// A rounded solid under the nearest rigid motion or mirror. Its uncertainty grows by what that differs from this.
    pub fn rounded(&self, part: Rounded) -> Rounded {
        if self.is_identity() || part.vertices.is_empty() {
            return part;
        }
        let centre = part.centre();
        let (factor, rigid) = similarity(&self.affine(), &centre);
        let rest = self.linear - rigid.rotation.to_rotation_matrix().matrix() * factor;
        let slip = part.vertices.iter().map(|vertex| (rest * (vertex - centre)).norm()).fold(0.0, f64::max);
        let uncertainty = part.uncertainty + if slip > 1e-6 * part.uncertainty { slip } else { 0.0 };
        Rounded { uncertainty, ..if factor == 1.0 { part } else { part.scaled(factor) }.moved(&rigid) }
    }

    pub fn point(&self, point: [f64; 3]) -> [f64; 3] {
        (self.linear * Vector3::from(point) + self.offset).into()
    }

    /// Whether it is so far from a similarity that what it does to an area depends on the [`Normals`].
    pub fn is_uneven(&self) -> bool {
        Normals::unknown().growth(&self.linear).1 > 1e-11
    }

    /// The measures of the true affine image.
    pub fn mass(&self, mass: &MassProperties, normals: &Normals) -> MassProperties {
        let centroid = self.point(mass.centroid);
        if self.linear == Matrix3::identity() {
            return MassProperties { centroid, ..*mass };
        }
        let growth = self.linear.determinant().abs();
        // The inertia is trace(S) - S, where the second moments S map as growth * L S Lᵀ.
        let inertia = Matrix3::from(mass.inertia);
        let moments = Matrix3::from_diagonal_element(inertia.trace() / 2.0) - inertia;
        let moments = self.linear * moments * self.linear.transpose() * growth;
        let inertia = Matrix3::from_diagonal_element(moments.trace()) - (moments + moments.transpose()) / 2.0;
        let (spread, doubt) = normals.growth(&self.linear);
        let area = mass.area * spread;
        // A turn can gather the errors of all coordinates in one, and the map adds a few roundings of its own.
        let (old, scale, rounding) = (mass.error, self.scale(), 8.0 * f64::EPSILON);
        let error = MassErrors {
            volume: (old.volume + rounding * mass.volume) * growth,
            area: old.area * spread + (doubt + rounding) * area,
            centroid: old.centroid * scale * 3f64.sqrt(),
            inertia: 3.0 * old.inertia * scale.powi(5) + rounding * inertia.trace(),
        };
        MassProperties { volume: mass.volume * growth, area, centroid, inertia: inertia.into(), error }
    }

    pub fn affine(&self) -> Affine3<f64> {
        let mut matrix = self.linear.to_homogeneous();
        matrix.fixed_view_mut::<3, 1>(0, 3).copy_from(&self.offset);
        Affine3::from_matrix_unchecked(matrix)
    }
}

#[cfg(test)]
mod tests {
    use selvedge_model::csg::Vector;

    use super::*;

    /// A box with these sides and one corner at the origin.
    fn brick([a, b, c]: [f64; 3]) -> MassProperties {
        let moments = Vector3::new(b * b + c * c, a * a + c * c, a * a + b * b) * (a * b * c / 12.0);
        MassProperties {
            volume: a * b * c,
            area: 2.0 * (a * b + b * c + c * a),
            centroid: [a / 2.0, b / 2.0, c / 2.0],
            inertia: Matrix3::from_diagonal(&moments).into(),
            error: MassErrors { volume: 0.5, ..MassErrors::default() },
        }
    }

    fn doubling_mirror() -> Motion {
        let axes = [Vector::new(0, 2, 0), Vector::new(2, 0, 0), Vector::new(0, 0, 2)];
        Motion::new(&Affine { axes, origin: Vector::new(10, 0, 0) })
    }

    #[test]
    fn a_mirrored_and_doubled_brick_has_the_properties_of_the_larger_brick() {
        let (moved, expected) =
            (doubling_mirror().mass(&brick([1.0, 2.0, 3.0]), &Normals::unknown()), brick([4.0, 2.0, 6.0]));
        assert_eq!((moved.volume, moved.area, moved.centroid), (48.0, 88.0, [12.0, 1.0, 3.0]));
        assert!((4.0..4.001).contains(&moved.error.volume));
        assert!((Matrix3::from(moved.inertia) - Matrix3::from(expected.inertia)).amax() < 1e-12);
    }
}
