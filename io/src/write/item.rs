//! A part as the writers see it.

use std::sync::Arc;

use nalgebra::{Affine3, Vector3};
use selvedge_brep::exact::Geometry;
use selvedge_brep::rounded::Rounded;
use selvedge_brep::{Brep, Mesh};
use selvedge_model::Group;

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
    /// Its material's name, and the density of that in g/cm³.
    pub material: Option<(String, Option<f64>)>,
    /// Where it goes. This keeps shapes, but for the rounding of its entries.
    pub placement: Affine3<f64>,
    /// A number that all items with this content share, if there may be others.
    pub prototype: Option<usize>,
    /// The solid.
    pub content: Arc<Content>,
    /// What to mark on a picture.
    pub marks: Vec<Mark>,
    /// Whether a picture shows it faintly, behind all that are not.
    pub is_faint: bool,
}

/// The colour of a part without one, where a format needs it.
pub(super) const PLAIN: [u8; 3] = [200, 200, 200];

impl Item {
    /// A solid in its own place, with no group, colour or mark.
    pub fn new(name: &str, content: impl Into<Arc<Content>>) -> Self {
        let (placement, content) = (Affine3::identity(), content.into());
        Self {
            name: name.into(),
            groups: Vec::new(),
            color: None,
            material: None,
            placement,
            prototype: None,
            content,
            marks: Vec::new(),
            is_faint: false,
        }
    }

    pub(super) fn is_mirrored(&self) -> bool {
        self.placement.matrix().determinant() < 0.0
    }

    pub(super) fn mesh(&self) -> Result<&Mesh, Omission> {
        let mesh = self.content.mesh.as_ref().ok_or(Omission::Unfit("the part has no mesh"))?;
        if mesh.triangles.is_empty() { Err(Omission::Vanishes("a mesh")) } else { Ok(mesh) }
    }

    pub(super) fn placed_mesh(&self) -> Result<Mesh, Omission> {
        Ok(self.mesh()?.placed(&self.placement))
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
