//! Gives a nearest point all its digits. A search that compares distances finds only half of them.

use nalgebra::Matrix3;
use selvedge_kernel::number::{Bits, Enclosure, Precision};

use crate::boundary::topology::{Brep, EdgeId, FaceId};
use crate::geometry::space::Vec3;

/// The share of the size by which a search may have missed.
const DOUBT: f64 = 1e-6;

/// A zero near a point, by Newton's method with one Jacobian. There is none if the steps do not shrink.
fn zero_near(residual: impl Fn(&Vec3) -> Vec3, start: Vec3, reach: f64) -> Option<Vec3> {
    let first = residual(&start);
    let slopes = [0, 1, 2].map(|axis| (residual(&(start + Vec3::ith(axis, reach))) - first) / reach);
    let inverse = Matrix3::from_columns(&slopes).try_inverse()?;
    let end = (0..3).fold(start - inverse * first, |at, _| at - inverse * residual(&at));
    ((end - start).norm() <= reach && residual(&end).norm() <= first.norm()).then_some(end)
}

impl Brep {
    /// How far a point is from a face's surface, to first order, and the unit vector along which that grows.
    fn level(&self, face: FaceId, at: &Vec3) -> (f64, Vec3) {
        if !at.iter().all(|x| x.is_finite()) {
            return (f64::NAN, *at);
        }
        let (form, p) = (self.form(&self.faces[face]).0, Bits(0));
        let at = [0, 1, 2].map(|i| p.exact(at[i]));
        let gradient = Vec3::from(form.gradient(p, &at).map(|slope| slope.to_interval().mid()));
        let (value, gradient) = (form.value(p, &at).to_interval().mid() / gradient.amax(), gradient / gradient.amax());
        (value / gradient.norm(), gradient.normalize())
    }

    /// Improves a place on a face's surface, or on an edge of it, that is nearest to a point. Where that place is singular
    /// or not isolated, it stays.
    pub(super) fn sharpen(&self, face: FaceId, edge: Option<EdgeId>, rough: Vec3, point: &Vec3) -> Vec3 {
        let size = self.faces[face].bounds.diagonal() + (rough - point).norm();
        let ends = edge.into_iter().flat_map(|edge| self.edges[edge].ends).flatten();
        let room = ends.map(|end| (Vec3::from(self.vertices[end].position()) - rough).norm());
        let reach = room.fold(DOUBT * size, f64::min);
        // Along an edge at which faces are tangent, the nearest point is also that of either surface.
        let crosses = |&other: &FaceId| self.level(face, &rough).1.cross(&self.level(other, &rough).1).norm() > DOUBT;
        let uses = edge.into_iter().flat_map(|edge| &self.edges[edge].coedges);
        let other = uses.map(|&coedge| self.coedges[coedge].face).find(crosses);
        let residual = |at: &Vec3| {
            let ((height, normal), offset) = (self.level(face, at), at - point);
            match other.map(|other| self.level(other, at)) {
                Some((second, across)) => Vec3::new(height, second, offset.dot(&normal.cross(&across))),
                None => offset + normal * (height - offset.dot(&normal)),
            }
        };
        let is_as_near = |at: &Vec3| ((at - point).norm() - (rough - point).norm()).abs() <= 1e-11 * size;
        zero_near(residual, rough, reach).filter(is_as_near).unwrap_or(rough)
    }
}
