//! Watertight triangle meshes of a boundary representation.
//!
//! Each edge is sampled once, for all its faces. Each face is laid flat and triangulated between those samples, so the
//! triangles pair up edge for edge whatever rounding does to their corners.

mod boundary;
mod conformal;
mod demands;
mod extent;
mod fineness;
mod layout;
mod manifold;
mod mesher;
mod polyline;
mod stitching;
mod triangulation;
mod untangle;
mod wishes;

use nalgebra::{Affine3, Point3, Vector3};
use selvedge_kernel::meter::Meter;

pub use self::conformal::{Interface, SharedMesh};
use self::fineness::Fineness;
use self::mesher::Mesher;
use crate::Error;
use crate::boundary::topology::{Brep, FaceId};
use crate::derive::track::Tracks;
use crate::geometry::space::Bounds;

/// Closed surfaces of triangles. They are manifold by index: where the solid touches itself, points are repeated.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// The corners.
    pub points: Vec<[f64; 3]>,
    /// Counter-clockwise when seen from outside.
    pub triangles: Vec<[u32; 3]>,
    /// Outward unit normals of the exact surfaces.
    pub normals: Vec<[f32; 3]>,
    /// For each triangle, the normals at its corners.
    pub shading: Vec<[u32; 3]>,
    /// The pairs of points that follow the edges of the boundary representation.
    pub edges: Vec<[u32; 2]>,
}

/// How closely a mesh has to follow the boundary.
#[derive(Clone, Copy, Debug, Default)]
pub struct Detail {
    /// The largest distance from it. The default is a thousandth of the part's diagonal.
    pub chord: Option<f64>,
    /// The most, in radians, that the surface's normal or an edge turns along a side of a triangle. Sides shorter
    /// than a hundredth of the chord are exempt.
    pub angle: Option<f64>,
    /// The longest side of a triangle.
    pub size: Option<f64>,
}

impl From<Option<f64>> for Detail {
    fn from(chord: Option<f64>) -> Self {
        Self { chord, ..Self::default() }
    }
}

/// The default distance of a mesh from the surface, as a share of the part's diagonal.
const DEFAULT_CHORD: f64 = 1e-3;
/// A finer mesh than this share of the diagonal would have hundreds of millions of triangles.
const FINEST_CHORD: f64 = 1e-7;
/// The same for the longest side of a triangle, even on a thin rod.
const FINEST_SIZE: f64 = 1e-5;

impl Mesh {
    /// The image under a map that keeps shapes. A mirror turns the triangles inside out, so it reverses them too.
    pub fn placed(&self, map: &Affine3<f64>) -> Self {
        let linear = map.matrix().fixed_view::<3, 3>(0, 0).into_owned();
        let is_mirrored = linear.determinant() < 0.0;
        let ordered = |&[a, b, c]: &[u32; 3]| if is_mirrored { [a, c, b] } else { [a, b, c] };
        let turned = |&normal: &[f32; 3]| (linear * Vector3::from(normal).cast()).normalize().cast().into();
        Self {
            points: self.points.iter().map(|&point| (map * Point3::from(point)).into()).collect(),
            triangles: self.triangles.iter().map(ordered).collect(),
            normals: self.normals.iter().map(turned).collect(),
            shading: self.shading.iter().map(ordered).collect(),
            edges: self.edges.clone(),
        }
    }
}

impl Brep {
    /// A mesh of the boundary.
    pub fn mesh(&self, detail: impl Into<Detail>, meter: &Meter) -> Result<Mesh, Error> {
        self.mesh_of(|_| true, detail.into(), meter)
    }

    /// A mesh of the faces that pass a test, which make whole shells.
    pub(crate) fn mesh_of(
        &self,
        is_wanted: impl Fn(FaceId) -> bool,
        detail: Detail,
        meter: &Meter,
    ) -> Result<Mesh, Error> {
        meter.run(|| {
            let tracks = Tracks::new(self);
            let bounds = self.inner_bounds(&tracks);
            check_detail(self, &bounds, detail)?;
            let chord = detail.chord.unwrap_or(DEFAULT_CHORD * bounds.diagonal());
            let mut mesher = Mesher::new(self, &tracks, Fineness::of_faces(self, &tracks, detail, |_| (bounds, chord)));
            mesher.settle(self.faces.keys())?;
            let patches = mesher.fill(&Vec::from_iter(self.faces.keys().filter(|&face| is_wanted(face))))?;
            Ok(stitching::assemble(&mesher.polylines, patches))
        })?
    }
}

/// Refuses a mesh that is too fine for a part of this size.
fn check_detail(brep: &Brep, bounds: &Bounds, Detail { chord, size, .. }: Detail) -> Result<(), Error> {
    let chord = chord.filter(|_| brep.faces.values().any(|face| brep.shape(face).is_some()));
    for (name, value, share) in [("chord", chord, FINEST_CHORD), ("size", size, FINEST_SIZE)] {
        let least = share * bounds.diagonal();
        if let Some(value) = value.filter(|&value| value < least) {
            let least = 1.05 * least;
            return Err(Error::Failed(format!(
                "a {name} of {value} mm is too fine for this part: the least is {least:.1e} mm"
            )));
        }
    }
    Ok(())
}
