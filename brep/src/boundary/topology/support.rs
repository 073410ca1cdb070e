//! What a face lies on: a sheet with its chart, or a plane that has none.

use std::array::from_fn;
use std::sync::Arc;

use selvedge_kernel::number::vector::dot;
use selvedge_kernel::number::{Enclosure, Precision, Sign};
use selvedge_kernel::polynomial::Form;

use super::{Brep, Charted, Face, FaceId};
use crate::geometry::space::Vec3;
use crate::geometry::surface::{Canonical, Embedding};
use crate::geometry::triangles::Triangles;

/// A face that is not on a sheet is a polygon.
#[derive(Clone, Debug)]
pub(crate) enum Support {
    Sheet(usize),
    /// A plane of the scene, with its number there.
    Plane(Arc<Form>, u32),
    /// The plane of a mesh's triangle. Its form is positive on the side of the triangle's normal.
    Triangle(Arc<Triangles>, u32),
}

impl Support {
    /// For a polygon: the gradient of its plane's form, and the form's value at a point.
    pub(crate) fn plane_at<P: Precision>(&self, p: P, point: &[P::Real; 3]) -> ([P::Real; 3], P::Real) {
        match self {
            Self::Sheet(_) => unreachable!("only a polygon is asked for its plane"),
            Self::Plane(form, _) => (form.gradient(p, point), form.value(p, point)),
            Self::Triangle(shape, triangle) => {
                let [corner, normal] = shape.frame(p, *triangle as usize);
                let height = dot(&normal, &from_fn(|i| point[i].sub(&corner[i])));
                (normal, height)
            }
        }
    }
}

impl Face {
    pub(crate) fn is_polygon(&self) -> bool {
        !matches!(self.support, Support::Sheet(_))
    }

    /// The sheet of a face that is no polygon.
    pub(crate) fn sheet(&self) -> usize {
        let Support::Sheet(sheet) = self.support else { unreachable!("a polygon has no sheet") };
        sheet
    }
}

impl Brep {
    pub(crate) fn charted(&self, face: &Face) -> Option<&Charted> {
        if let Support::Sheet(sheet) = face.support { Some(&*self.sheets[sheet]) } else { None }
    }

    /// What a face's surface is, unless it is a plane.
    pub(crate) fn shape(&self, face: &Face) -> Option<&Canonical> {
        self.charted(face)?.sheet.chart.shape()
    }

    /// A face's surface in doubles, unless it is a plane.
    pub(crate) fn embedding(&self, face: &Face) -> Option<&Embedding> {
        self.charted(face)?.sheet.chart.embedding()
    }

    /// The number of a face's surface in its scene, unless it has passed through from a mesh.
    pub(crate) fn surface_number(&self, face: &Face) -> Option<usize> {
        match face.support {
            Support::Sheet(sheet) => Some(self.sheets[sheet].sheet.surface),
            Support::Plane(_, number) => Some(number as usize),
            Support::Triangle(..) => None,
        }
    }

    /// The normalised form of a face's surface, and its sign just outside the face.
    pub(crate) fn form(&self, face: &Face) -> (Arc<Form>, Sign) {
        match &face.support {
            Support::Sheet(sheet) => (self.sheets[*sheet].sheet.form.clone(), face.facing),
            Support::Plane(form, _) => (form.clone(), face.facing),
            Support::Triangle(shape, triangle) => {
                let plane = shape.plane(*triangle as usize);
                (plane.form, plane.outside * face.facing)
            }
        }
    }

    /// Two unit vectors in a plane face. They are right-handed from outside, unless the face is mirrored.
    pub(crate) fn plane_axes(&self, id: FaceId) -> [Vec3; 2] {
        let face = &self.faces[id];
        if let Some(charted) = self.charted(face) {
            return charted.sheet.chart.plane_axes();
        }
        let (form, facing) = self.form(face);
        let (rough, _) = form.rough_plane().expect("a polygon is on a plane");
        let normal = Vec3::from_fn(|i, _| rough[i].mid() * if facing == Sign::Positive { 1.0 } else { -1.0 });
        let normal = (normal / normal.amax()).normalize();
        let first = Vec3::ith((normal.iamax() + 2) % 3, 1.0).cross(&normal).normalize();
        [first, normal.cross(&first)]
    }
}
