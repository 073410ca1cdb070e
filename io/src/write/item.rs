//! A part as the writers see it.

use std::sync::Arc;

use nalgebra::{Affine3, Isometry3, Matrix3, Point3, Rotation3, UnitQuaternion, Vector3};
use selvedge_brep::exact::Geometry;
use selvedge_brep::rounded::Rounded;
use selvedge_brep::{Brep, Mesh};

use super::Omission;

/// The forms of one solid, in its own coordinates. Each is needed only for the formats that store it.
#[derive(Debug, Default)]
pub struct Content {
    /// For the mesh formats and pictures.
    pub mesh: Option<Mesh>,
    /// For STEP.
    pub rounded: Option<Rounded>,
    /// For JSON, with the name of each leaf of the tree.
    pub exact: Option<(Arc<Brep>, Geometry, Vec<String>)>,
}

/// One use of a combination above a part.
#[derive(Clone, Debug)]
pub struct Group {
    /// The same for all parts under this use, and for no other.
    pub id: usize,
    /// The combination's name.
    pub name: String,
}

/// A point to be shown on a picture.
#[derive(Clone, Debug)]
pub struct Mark {
    /// Where it is, once the part is placed.
    pub at: [f64; 3],
    /// Its entry in the legend. Marks of one kind look alike.
    pub kind: String,
}

/// One instance of a solid.
#[derive(Clone, Debug)]
pub struct Item {
    /// Any text.
    pub name: String,
    /// The groups that it is in, from the top one down.
    pub groups: Vec<Group>,
    /// Red, green and blue, in sRGB.
    pub color: Option<[u8; 3]>,
    /// Where it goes. This keeps shapes, but for the rounding of its entries.
    pub placement: Affine3<f64>,
    /// A number that all items with this content share, if there may be others.
    pub shape: Option<usize>,
    /// The solid.
    pub content: Arc<Content>,
    /// What to mark on a picture.
    pub marks: Vec<Mark>,
}

/// The colour of a part without one, where a format needs it.
pub(super) const PLAIN: [u8; 3] = [200, 200, 200];

/// Stored matrices with a scale this near 1 are meant to have none.
const UNSCALED: f64 = 1e-5;

impl Item {
    /// A solid in its own place, with no group, colour or mark.
    pub fn new(name: &str, content: Content) -> Self {
        let (placement, content) = (Affine3::identity(), Arc::new(content));
        Self { name: name.into(), groups: Vec::new(), color: None, placement, shape: None, content, marks: Vec::new() }
    }

    fn linear(&self) -> Matrix3<f64> {
        self.placement.matrix().fixed_view::<3, 3>(0, 0).into()
    }

    pub(super) fn is_mirrored(&self) -> bool {
        self.linear().determinant() < 0.0
    }

    pub(super) fn mesh(&self) -> Result<&Mesh, Omission> {
        let mesh = self.content.mesh.as_ref().ok_or(Omission::Unfit("the part has no mesh"))?;
        if mesh.triangles.is_empty() { Err(Omission::Vanishes("a mesh")) } else { Ok(mesh) }
    }

    /// The mesh in its place. A mirror turns the triangles inside out, so it reverses them too.
    pub(super) fn placed_mesh(&self) -> Result<Mesh, Omission> {
        let (mesh, linear, is_mirrored) = (self.mesh()?, self.linear(), self.is_mirrored());
        let ordered = |&[a, b, c]: &[u32; 3]| if is_mirrored { [a, c, b] } else { [a, b, c] };
        let turned = |&normal: &[f32; 3]| (linear * Vector3::from(normal).cast()).normalize().cast().into();
        Ok(Mesh {
            points: mesh.points.iter().map(|&point| (self.placement * Point3::from(point)).into()).collect(),
            triangles: mesh.triangles.iter().map(ordered).collect(),
            normals: mesh.normals.iter().map(turned).collect(),
            shading: mesh.shading.iter().map(ordered).collect(),
            edges: mesh.edges.clone(),
        })
    }

    /// The placement as a factor, negative for a mirror, and then a rigid motion. They agree exactly at `centre`.
    pub(super) fn similarity(&self, centre: &Vector3<f64>) -> (f64, Isometry3<f64>) {
        let exact = libm::cbrt(self.linear().determinant());
        let short = format!("{exact:.8e}").parse().unwrap_or(exact);
        let factor = if (exact.abs() - 1.0).abs() < UNSCALED { exact.signum() } else { short };
        // Averaging with the inverse transpose converges quadratically to the nearest rotation.
        let nearer = |matrix: Matrix3<f64>, _| (matrix + matrix.try_inverse().unwrap_or_default().transpose()) / 2.0;
        let rotation = Rotation3::from_matrix_unchecked((0..3).fold(self.linear() / exact, nearer));
        let offset = self.placement * Point3::origin() + (self.linear() - rotation.matrix() * factor) * centre;
        (factor, Isometry3::from_parts(offset.into(), UnitQuaternion::from_rotation_matrix(&rotation)))
    }
}

/// A level of sRGB, as a share of the full light.
pub(super) fn linear_light(level: u8) -> f64 {
    let level = f64::from(level) / 255.0;
    if level <= 0.04045 { level / 12.92 } else { ((level + 0.055) / 1.055).powf(2.4) }
}

/// The corners of the box around some points.
pub(super) fn bounds(points: impl IntoIterator<Item = Vector3<f64>>) -> [Vector3<f64>; 2] {
    let empty = [f64::INFINITY, f64::NEG_INFINITY].map(Vector3::repeat);
    points.into_iter().fold(empty, |[low, high], point| [low.inf(&point), high.sup(&point)])
}
